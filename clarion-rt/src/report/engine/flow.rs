//! Pagination: blocks go side by side and then down the detail area, and overflow to the next sheet.

use std::rc::Rc;

use super::band::{Block, Values};
use super::page::{Item, Point};
use super::paper::Paper;
use super::totals::Change;
use crate::window::control::Feq;

/// Lengths that differ by less are equal.
const SLACK: f32 = 0.02;

/// What PAGEBEFORE or PAGEAFTER asks for.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum PageBreak {
    #[default]
    None,
    Next,
    Numbered(i32),
}

/// A band that has been printed, with all that decides where it goes.
#[derive(Clone, Default)]
pub(super) struct Printed {
    pub(super) band: Feq,
    pub(super) block: Block,
    /// From its place in the flow, or if it is absolute from the paper's corner.
    pub(super) offset: Point,
    pub(super) width: f32,
    pub(super) is_absolute: bool,
    pub(super) is_alone: bool,
    pub(super) is_together: bool,
    pub(super) before: PageBreak,
    pub(super) after: PageBreak,
    pub(super) with_next: usize,
    pub(super) with_prior: usize,
    /// The BREAKs that it is in, outermost first.
    pub(super) groups: Vec<Feq>,
    /// What it does to the totals that have PAGE.
    pub(super) changes: Vec<Change>,
    /// The variables of the headers and footers when its DETAIL printed.
    pub(super) values: Rc<Values>,
}

#[derive(Default)]
pub(super) struct Sheet {
    pub(super) number: i32,
    pub(super) paper: Paper,
    /// Each with its corner.
    pub(super) placed: Vec<(Point, Printed)>,
    /// What was drawn on the report itself.
    pub(super) drawn: Vec<Item>,
    /// The page HEADER, once the sheet has something on it.
    pub(super) header: Option<Block>,
    /// ENDPAGE or CLOSE finished it.
    pub(super) was_ended: bool,
}

impl Sheet {
    pub(super) fn is_empty(&self) -> bool {
        self.placed.is_empty() && self.drawn.is_empty()
    }

    pub(super) fn is_alone(&self) -> bool {
        self.placed
            .first()
            .is_some_and(|(_, printed)| printed.is_alone)
    }
}

/// The row that is being filled, from the corner of the detail area.
#[derive(Clone, Copy, Default)]
struct Cursor {
    right: f32,
    top: f32,
    bottom: f32,
}

#[derive(Default)]
pub(super) struct Flow {
    /// For sheets from the next on.
    paper: Paper,
    pub(super) current: Sheet,
    pub(super) finished: Vec<Sheet>,
    /// How many pages the numbering has counted before the current one.
    counted: i32,
    /// The number that the page after the current one is to have.
    renumbered: Option<i32>,
    cursor: Option<Cursor>,
}

impl Printed {
    /// Whether WITHNEXT and WITHPRIOR of this band count the other.
    fn is_kin(&self, other: &Self) -> bool {
        other.groups.starts_with(&self.groups)
    }

    /// Keeps what is within `room` of its top, and gives the rest. No line of text and no picture is cut.
    fn split_off(&mut self, room: f32) -> Option<Self> {
        let solid = self
            .block
            .items
            .iter()
            .filter(|item| !matches!(item, Item::Shape(_)));
        let late = self
            .block
            .late
            .iter()
            .map(|(_, rect)| (rect.y, rect.y + rect.height));
        let spans: Vec<_> = solid.map(Item::span).chain(late).collect();
        let beyond = spans.iter().filter(|(_, bottom)| *bottom > room + SLACK);
        let cut = beyond.map(|(top, _)| *top).reduce(f32::min)?.min(room) - SLACK;
        if cut <= 0.0 || (self.block.flows && spans.iter().all(|(top, _)| *top >= cut)) {
            return None;
        }

        let mut rest = Block {
            closing: std::mem::take(&mut self.block.closing),
            height: self.block.height - cut - SLACK,
            flows: self.block.flows,
            ..Block::default()
        };
        rest.late
            .extend(self.block.late.extract_if(.., |(_, rect)| rect.y >= cut));
        for item in std::mem::take(&mut self.block.items) {
            match (item.span(), item) {
                ((top, _), item) if top >= cut => rest.items.push(item),
                ((_, bottom), Item::Shape(mut upper)) if bottom > cut + 2.0 * SLACK => {
                    let mut lower = upper.clone();
                    upper
                        .points
                        .iter_mut()
                        .for_each(|point| point.1 = point.1.min(cut + SLACK));
                    lower
                        .points
                        .iter_mut()
                        .for_each(|point| point.1 = point.1.max(cut + SLACK));
                    self.block.items.push(Item::Shape(upper));
                    rest.items.push(Item::Shape(lower));
                }
                (_, item) => self.block.items.push(item),
            }
        }
        let cut = cut + SLACK;
        (rest.items.iter_mut().chain(&mut rest.closing)).for_each(|item| item.shift((0.0, -cut)));
        rest.late.iter_mut().for_each(|(_, rect)| rect.y -= cut);
        self.block.height = cut;
        Some(Self {
            block: rest,
            offset: (self.offset.0, 0.0),
            with_next: std::mem::take(&mut self.with_next),
            with_prior: 0,
            groups: self.groups.clone(),
            changes: Vec::new(),
            values: self.values.clone(),
            ..*self
        })
    }
}

/// Whether a page may end between these bands and those.
fn may_part(before: &[&Printed], after: &[&Printed]) -> bool {
    let kin =
        |of: &Printed, others: &[&Printed]| others.iter().filter(|other| of.is_kin(other)).count();
    let holds_next = |(index, band): (usize, &&Printed)| {
        band.with_next > 0
            && kin(band, &before[index + 1..]) < band.with_next
            && kin(band, after) > 0
    };
    let holds_prior = |(index, band): (usize, &&Printed)| {
        band.with_prior > 0 && kin(band, &after[..index]) < band.with_prior && kin(band, before) > 0
    };
    !before.iter().enumerate().any(holds_next) && !after.iter().enumerate().any(holds_prior)
}

impl Flow {
    pub(super) fn use_paper(&mut self, paper: Paper) {
        self.paper = paper;
        if self.current.placed.is_empty() {
            self.current.paper = paper;
        }
    }

    /// PROP:NextPageNo.
    pub(super) fn next_number(&self) -> i32 {
        match self.current.placed.is_empty() {
            true => self.counted.saturating_add(1),
            false => self.renumbered.unwrap_or(self.counted.saturating_add(2)),
        }
    }

    pub(super) fn number_next(&mut self, number: i32) {
        match self.current.placed.is_empty() {
            true => self.counted = number.saturating_sub(1),
            false => self.renumbered = Some(number),
        }
    }

    /// Finishes the sheet, unless there is nothing on it.
    pub(super) fn turn(&mut self) {
        if !self.current.is_empty() {
            let next = Sheet {
                paper: self.paper,
                ..Sheet::default()
            };
            let number = self.counted.saturating_add(1);
            self.finished.push(Sheet {
                number,
                ..std::mem::replace(&mut self.current, next)
            });
            self.counted = self
                .renumbered
                .take()
                .map_or(number, |next| next.saturating_sub(1));
            self.cursor = None;
        }
    }

    fn obey(&mut self, page_break: PageBreak) {
        if page_break != PageBreak::None && !self.current.placed.is_empty() {
            self.turn();
        }
        if let PageBreak::Numbered(number) = page_break {
            self.number_next(number);
        }
    }

    pub(super) fn add(&mut self, printed: Printed) {
        self.obey(printed.before);
        if !self.current.placed.is_empty() && self.current.is_alone() != printed.is_alone {
            self.turn();
        }
        let after = printed.after;
        // The last is the next to place.
        let mut waiting = vec![printed];
        while let Some(printed) = waiting.pop() {
            waiting.extend(self.place(printed).into_iter().rev());
        }
        self.obey(after);
    }

    /// Gives what has to go on the next sheet, which it has then begun.
    fn place(&mut self, mut printed: Printed) -> Vec<Printed> {
        let (area, (across, down)) = (self.current.paper.area, printed.offset);
        if printed.is_absolute {
            self.current.placed.push((printed.offset, printed));
            return Vec::new();
        }
        let bottom = self.cursor.map_or(0.0, |row| row.bottom);
        let row = (self.cursor)
            .filter(|row| row.right + across + printed.width <= area.width + SLACK)
            .unwrap_or(Cursor {
                right: 0.0,
                top: bottom,
                bottom,
            });
        let (left, top) = (row.right + across, row.top + down);

        let (height, room) = (printed.block.height, area.height - top);
        let mut rest = None;
        if height > room + SLACK && height > 0.0 {
            let is_at_top = bottom <= 0.0;
            if !printed.is_together && (printed.block.flows || is_at_top) {
                rest = printed.split_off(room);
            }
            if rest.is_none() && !is_at_top {
                return self.overflow(printed);
            }
        }
        self.cursor = Some(Cursor {
            right: left + printed.width,
            top: row.top,
            bottom: match row.right > 0.0 {
                true => row.bottom.max(top + printed.block.height),
                false => top + printed.block.height,
            },
        });
        self.current
            .placed
            .push(((area.x + left, area.y + top), printed));
        if rest.is_some() {
            self.turn();
        }
        Vec::from_iter(rest)
    }

    /// Ends the sheet as late as WITHNEXT and WITHPRIOR allow. If they allow nothing, it ends full.
    fn overflow(&mut self, printed: Printed) -> Vec<Printed> {
        let placed = self.current.placed.iter().map(|(_, printed)| printed);
        let all: Vec<&Printed> = placed.chain([&printed]).collect();
        let full = all.len() - 1;
        let kept = (1..=full)
            .rev()
            .find(|&count| may_part(&all[..count], &all[count..]));
        let moved = self.current.placed.split_off(kept.unwrap_or(full));
        self.turn();
        moved
            .into_iter()
            .map(|(_, printed)| printed)
            .chain([printed])
            .collect()
    }
}
