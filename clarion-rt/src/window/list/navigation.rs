//! What keys, clicks and scroll bars do to a list.

use super::List;
use crate::value::AsValue;
use crate::window::codes::{event, key, prop, proplist};
use crate::window::control::{ControlKind, Feq};
use crate::window::input::{Scroll, Spot, Zone};
use crate::window::model::Model;

const CTRL_PG_UP: i32 = key::CTRL + key::PG_UP;
const CTRL_PG_DN: i32 = key::CTRL + key::PG_DN;
const ALT_DOWN: i32 = key::ALT + key::DOWN;

impl Model {
    /// The user moves the bar to a row.
    fn pick(&mut self, feq: Feq, row: usize, is_final: bool) {
        self.select_row(feq, row);
        self.assign_selected_row(feq);
        let part = self[feq]
            .properties
            .number(prop::LIST_FEQ)
            .filter(|&part| part != 0);
        self.raise(event::NEW_SELECTION, part.unwrap_or(feq));
        if is_final {
            self.live.dropped = None;
            self.raise(event::ACCEPTED, feq);
        } else if self[feq].kind == ControlKind::Combo {
            self[feq].editor.touched = true;
        }
    }

    pub(in crate::window) fn toggle_drop(&mut self, feq: Feq) {
        if self.live.dropped.take() != Some(feq) && self[feq].drops() {
            self.propose(event::DROPPING_DOWN, feq, move |model| {
                model.live.dropped = Some(feq);
                model.raise(event::DROPPED_DOWN, feq);
            });
        }
    }

    /// False if the key means nothing to the list.
    pub(in crate::window) fn list_key(
        &mut self,
        feq: Feq,
        code: i32,
        character: Option<char>,
    ) -> bool {
        let (is_down, is_list, row) = (
            self.live.dropped == Some(feq),
            self[feq].kind == ControlKind::List,
            self.selected_row(feq),
        );
        if code == key::DOWN && !is_down && self[feq].drops() && self[feq].flag(prop::ALWAYS_DROP) {
            self.toggle_drop(feq);
            return true;
        }
        let by = match code {
            key::UP => Scroll::Lines(-1),
            key::DOWN => Scroll::Lines(1),
            key::PG_UP => Scroll::Pages(-1),
            key::PG_DN => Scroll::Pages(1),
            CTRL_PG_UP => Scroll::Top,
            CTRL_PG_DN => Scroll::Bottom,
            key::HOME if is_list => Scroll::Top,
            key::END if is_list => Scroll::Bottom,
            _ => {
                match (code, character) {
                    (ALT_DOWN | key::F4, _) if self[feq].drops() => self.toggle_drop(feq),
                    (key::ESC, _) if is_down => self.live.dropped = None,
                    (key::ENTER, _) if is_down && row > 0 => self.pick(feq, row, true),
                    _ if !is_list => return false,
                    (key::LEFT | key::RIGHT, _) => self.move_across(feq, code == key::RIGHT),
                    (key::SPACE, _) if self.list(feq).is_some_and(|list| list.mark.is_some()) => {
                        self.toggle_mark(feq, row);
                        self.raise(event::NEW_SELECTION, feq);
                    }
                    (_, Some(typed)) if !self.is_paged(feq) => {
                        if let Some(found) = self.find_row(feq, &typed.to_string(), row) {
                            self.pick(feq, found, self[feq].drops() && !is_down);
                        }
                    }
                    (_, typed) => return typed.is_some(),
                }
                return true;
            }
        };
        self.move_bar(feq, by);
        true
    }

    /// The next row after `after`, going round, whose text starts so.
    fn find_row(&self, feq: Feq, start: &str, after: usize) -> Option<usize> {
        let start = start.to_lowercase();
        (after + 1..=self.row_count(feq))
            .chain(1..=after)
            .find(|&row| self.row_text(feq, row).to_lowercase().starts_with(&start))
    }

    /// Moves a COMBO's bar to what has been typed.
    pub(in crate::window) fn locate_typed(&mut self, feq: Feq) {
        if let Some(row) = self
            .find_row(feq, &self[feq].editor.text(), 0)
            .filter(|_| !self.is_paged(feq))
        {
            self.select_row(feq, row);
        }
    }

    /// With IMM the program scrolls. True if it has been told to.
    fn delegate(&mut self, feq: Feq, by: Scroll) -> bool {
        let (code, times) = match by {
            _ if !self.is_paged(feq) => return false,
            Scroll::Lines(lines) => (
                if lines < 0 {
                    event::SCROLL_UP
                } else {
                    event::SCROLL_DOWN
                },
                lines.unsigned_abs(),
            ),
            Scroll::Pages(pages) => (
                if pages < 0 {
                    event::PAGE_UP
                } else {
                    event::PAGE_DOWN
                },
                pages.unsigned_abs(),
            ),
            Scroll::Top => (event::SCROLL_TOP, 1),
            Scroll::Bottom => (event::SCROLL_BOTTOM, 1),
            Scroll::Thumb { position, released } => {
                self[feq]
                    .properties
                    .put(prop::VSCROLL_POS, 0, position.clamp(0, 100).into());
                (
                    if released {
                        event::SCROLL_DRAG
                    } else {
                        event::SCROLL_TRACK
                    },
                    1,
                )
            }
            _ => return false,
        };
        (0..times.min(100)).for_each(|_| self.raise(code, feq));
        true
    }

    fn destination(&self, list: &List, feq: Feq, from: usize, by: Scroll) -> usize {
        match by {
            Scroll::Lines(lines) => list.away(from, lines),
            Scroll::Pages(pages) => {
                list.away(from, pages.saturating_mul(self.page_size(feq) as i32))
            }
            Scroll::Thumb { position, .. } => position.max(0) as usize + 1,
            Scroll::Bottom => list.last(),
            _ => 1,
        }
    }

    fn move_bar(&mut self, feq: Feq, by: Scroll) {
        let (row, is_closed) = (
            self.selected_row(feq),
            self[feq].drops() && self.live.dropped != Some(feq),
        );
        if !self.delegate(feq, by)
            && let Some(next) = self
                .list(feq)
                .filter(|list| list.len() > 0)
                .map(|list| self.destination(list, feq, row, by).max(1))
            && next != row
        {
            self.pick(feq, next, is_closed && self[feq].kind == ControlKind::List);
        }
    }

    /// Left and Right: in a tree they contract and expand, and with COLUMN they change the column.
    fn move_across(&mut self, feq: Feq, rightwards: bool) {
        let (row, step) = (self.selected_row(feq), if rightwards { 1 } else { -1 });
        let column = self[feq].properties.number(prop::COLUMN).unwrap_or(0);
        if column > 0 {
            let next = column
                .saturating_add(step)
                .clamp(1, self.column_count(feq).max(1) as i32);
            self[feq].properties.put(prop::COLUMN, 0, next.into());
            self.raise(event::NEW_SELECTION, feq);
        } else if let Some(node) = self.node(feq, row) {
            if node.is_expanded != rightwards {
                self.note_cell(
                    feq,
                    Spot::Cell {
                        row: row as i32,
                        column: 1,
                        zone: Zone::ExpandBox,
                    },
                    Some(key::MOUSE_LEFT),
                );
                self.toggle_node(feq, row);
            }
        } else if self[feq].flag(prop::HSCROLL) {
            let position = self[feq].properties.number(prop::HSCROLL_POS).unwrap_or(0);
            self.scroll_list(feq, Scroll::Across(position.saturating_add(step * 20)));
        }
    }

    pub(crate) fn node(&self, feq: Feq, row: usize) -> Option<super::Node> {
        let column = self
            .list(feq)?
            .fields
            .iter()
            .position(|fields| fields.level != 0)?;
        self.cell(feq, row, column + 1).node
    }

    fn toggle_node(&mut self, feq: Feq, row: usize) {
        let Some(node) = self.node(feq, row).filter(|node| node.has_children) else {
            return;
        };
        let (before, after) = if node.is_expanded {
            (event::CONTRACTING, event::CONTRACTED)
        } else {
            (event::EXPANDING, event::EXPANDED)
        };
        self.propose(before, feq, move |model| {
            if let Some((list, field)) = model
                .list(feq)
                .and_then(|list| Some((list, list.level_field()?)))
            {
                list.source.store(
                    row,
                    field,
                    list.level(row).abs() * if node.is_expanded { -1 } else { 1 },
                );
            }
            model.raise(after, feq);
        });
    }

    pub(in crate::window) fn scroll_list(&mut self, feq: Feq, by: Scroll) {
        let Some(list) = self.list(feq) else { return };
        match by {
            Scroll::Vcr(code) => self.visit(feq, move |model| _ = model.list_key(feq, code, None)),
            Scroll::Locate => {
                self.live.wanted_focus = self[feq]
                    .properties
                    .number(prop::VCR_FEQ)
                    .filter(|&locator| locator != 0);
                self.raise(event::LOCATE, feq);
            }
            Scroll::Across(position) => {
                let total = list
                    .format
                    .blocks()
                    .map(|block| list.format.block_width(block))
                    .fold(0, i32::saturating_add);
                self[feq]
                    .properties
                    .put(prop::HSCROLL_POS, 0, position.min(total).max(0).into());
            }
            _ => {
                let top = self.destination(list, feq, self.top_row(feq), by);
                if !self.delegate(feq, by) {
                    self.scroll_to(feq, top.saturating_sub(1));
                }
            }
        }
    }

    pub(super) fn scroll_to(&mut self, feq: Feq, skipped: usize) {
        if let Some(list) = &mut self[feq].list {
            (list.skipped, list.follows) = (skipped, false);
        }
    }

    /// Records where a mouse button went down or up, or with none where the pointer is.
    pub(in crate::window) fn note_cell(&mut self, feq: Feq, spot: Spot, code: Option<i32>) {
        let Spot::Cell { row, column, zone } = spot else {
            return;
        };
        let action = code.map_or(1, |code| {
            if code & !key::MODIFIERS >= key::MOUSE_LEFT_UP {
                2
            } else {
                0
            }
        });
        for (property, number) in [
            (proplist::MOUSE_DOWN_ROW, row),
            (proplist::MOUSE_DOWN_FIELD, column),
            (proplist::MOUSE_DOWN_ZONE, zone as i32),
        ] {
            self[feq]
                .properties
                .put(property + action, 0, number.into());
        }
    }

    pub(in crate::window) fn click_cell(
        &mut self,
        feq: Feq,
        code: i32,
        row: i32,
        column: i32,
        zone: Zone,
    ) {
        let is_left = [key::MOUSE_LEFT, key::MOUSE_LEFT2].contains(&(code & !key::MODIFIERS));
        match usize::try_from(row)
            .ok()
            .filter(|&row| row <= self.row_count(feq))
        {
            Some(0) if is_left && self[feq].flag(proplist::HAS_SORT_COLUMN) => {
                self[feq]
                    .properties
                    .put(proplist::SORT_COLUMN, 0, column.into());
                self.raise(event::HEADER_PRESSED, feq);
            }
            // Programs show their menu on a right click, even in an empty list.
            None if !is_left => self.raise(event::NEW_SELECTION, feq),
            None | Some(0) => {}
            Some(row) if zone == Zone::ExpandBox && is_left => self.toggle_node(feq, row),
            Some(row) => {
                if self[feq].flag(prop::COLUMN) {
                    self[feq]
                        .properties
                        .put(prop::COLUMN, 0, column.max(1).into());
                }
                if code & !key::MODIFIERS == key::MOUSE_LEFT {
                    self.toggle_mark(feq, row);
                }
                self.pick(feq, row, is_left);
            }
        }
    }

    pub(in crate::window) fn resize_column(&mut self, feq: Feq, column: usize, width: i32) {
        self.note_cell(
            feq,
            Spot::Cell {
                row: 0,
                column: column as i32,
                zone: Zone::Right,
            },
            Some(key::MOUSE_LEFT),
        );
        // The last column of a line fills its group, so its edge is the group's.
        let (index, places) = (column.wrapping_sub(1), self.column_rects(feq));
        let group_width = self.list(feq).and_then(|list| {
            let (format, own) = (&list.format, list.format.columns.get(index)?);
            let next = format
                .columns
                .get(column)
                .filter(|next| next.group == own.group);
            let is_last = next.is_none() || own.flag(proplist::LAST_ON_LINE);
            format.heading(own).filter(|_| is_last)?;
            let given = self
                .load(feq, proplist::WIDTH + proplist::GROUP, column as i32)
                .to_long();
            Some(given + width - places.get(index)?.width as i32)
        });
        if let Some(width) = group_width {
            self.store(
                feq,
                proplist::WIDTH + proplist::GROUP,
                column as i32,
                width.max(1).into(),
            );
        }
        self.store(feq, proplist::WIDTH, column as i32, width.max(0).into());
        self.raise(event::COLUMN_RESIZE, feq);
    }
}
