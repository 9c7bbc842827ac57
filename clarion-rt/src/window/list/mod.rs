//! LIST, and the lists of COMBO and SPIN. Rows and columns count from 1; only those on the screen are read.

pub(crate) mod format;
mod navigation;
mod properties;
mod source;

use format::{Column, Format};
use source::{Answers, Source};

use super::binding::still_exists;
use super::codes::{prop, proplist, propstyle};
use super::control::{ControlKind, Feq};
use super::desktop::with_top;
use super::handlers::call_list_source;
use super::model::Model;
use crate::cell::{Region, Var};
use crate::picture::entry;
use crate::value::{AsValue, Text, Value};

/// Stands for the buffer of the queue, which is the row that a LIST in a report prints.
pub(crate) const BUFFER_ROW: usize = 1 << 30;

#[derive(Clone, Default)]
pub(crate) struct List {
    pub(crate) format: Format,
    source: Source,
    /// One for each column.
    fields: Vec<Fields>,
    /// The last field that the columns use.
    width: usize,
    selected: usize,
    /// The rows scrolled off the top.
    skipped: usize,
    /// The selection has moved, and is to be scrolled into view.
    follows: bool,
    mark: Option<Var>,
    /// IMM of the list alone, set through the number that PROP:ListFeq gave it.
    paged: Option<bool>,
}

/// The fields of the source that a column reads; 0 for none.
#[derive(Clone, Copy, Default)]
struct Fields {
    data: usize,
    /// The first of four.
    colors: usize,
    icon: usize,
    level: usize,
    style: usize,
    tip: usize,
}

/// What one cell shows.
#[derive(Clone, Debug, Default)]
pub(crate) struct Cell {
    pub(crate) text: String,
    /// Text, background, selected text and selected background.
    pub(crate) colors: [Option<i32>; 4],
    /// The index of its `PROPSTYLE:` font among the control's properties; 0 for none.
    pub(crate) style: i32,
    pub(crate) icon: Option<Text>,
    pub(crate) tip: String,
    pub(crate) node: Option<Node>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Node {
    /// 0 for a root.
    pub(crate) depth: i32,
    pub(crate) is_expanded: bool,
    pub(crate) has_children: bool,
}

impl List {
    /// Works out which fields each column reads.
    fn bind(&mut self) {
        let (mut next, source) = (1, &self.source);
        let bound = self.format.columns.iter().map(|column| {
            let given = column
                .properties
                .number(proplist::FIELD_NO)
                .filter(|&field| field > 0);
            let data = given.map_or_else(|| source.data_field(next), |field| field as usize);
            next = data + 1;
            let mut take = |properties: &[i32], count: usize| {
                if !properties.iter().any(|&property| column.flag(property)) {
                    return 0;
                }
                let field = source.data_field(next);
                next = field + count;
                field
            };
            let colors = take(&[proplist::COLOR], 4);
            let icon = take(&[proplist::ICON, proplist::ICON_TRN], 1);
            let level = take(&[proplist::TREE], 1);
            (
                Fields {
                    data,
                    colors,
                    icon,
                    level,
                    style: take(&[proplist::CELL_STYLE], 1),
                    tip: take(&[proplist::TIP], 1),
                },
                next - 1,
            )
        });
        let (fields, lasts): (Vec<_>, Vec<_>) = bound.unzip();
        (self.fields, self.width) = (fields, lasts.into_iter().max().unwrap_or(1));
        if self.fields.is_empty() {
            self.fields.push(Fields {
                data: self.source.data_field(1),
                ..Fields::default()
            });
        }
    }

    fn len(&self) -> usize {
        self.source.len(self.width.max(1))
    }

    fn value(&self, row: usize, field: usize) -> Option<Value> {
        self.source.value(row, field, self.width.max(1))
    }

    /// The column whose text stands for the row.
    fn locator(&self) -> usize {
        self.format
            .columns
            .iter()
            .position(|column| column.flag(proplist::LOCATOR))
            .unwrap_or(0)
            + 1
    }

    /// What choosing a row gives the USE variable.
    fn row_value(&self, row: usize) -> Option<Value> {
        if let Source::Items(items) = &self.source
            && let Some((_, Some(value))) = items.get(row.checked_sub(1)? * self.width.max(1))
        {
            return Some(value.to_value());
        }
        self.value(row, self.fields.get(self.locator() - 1)?.data)
    }

    fn level_field(&self) -> Option<usize> {
        self.fields
            .iter()
            .map(|fields| fields.level)
            .find(|&field| field != 0)
    }

    /// Negative for a contracted node, and 0 in a list that is no tree.
    fn level(&self, row: usize) -> i32 {
        self.level_field()
            .and_then(|field| self.value(row, field))
            .map_or(0, |level| level.to_long().max(-i32::MAX))
    }

    /// The next row that no contracted node hides.
    fn after(&self, row: usize) -> Option<usize> {
        let level = self.level(row);
        (row + 1..=self.len()).find(|&next| level >= 0 || self.level(next).abs() <= -level)
    }

    fn before(&self, row: usize) -> Option<usize> {
        let mut shown = Some(row.checked_sub(1)?).filter(|&shown| shown > 0)?;
        let (floor, mut ceiling) = (self.level(row).abs(), self.level(shown).abs());
        for earlier in (1..shown).rev() {
            if ceiling <= floor {
                break;
            }
            let level = self.level(earlier);
            if level.abs() < ceiling {
                ceiling = level.abs();
                shown = if level < 0 { earlier } else { shown };
            }
        }
        Some(shown)
    }

    /// The row some visible rows away, or as far as the list goes.
    fn away(&self, row: usize, rows: i32) -> usize {
        let step = |&row: &usize| {
            if rows < 0 {
                self.before(row)
            } else {
                self.after(row)
            }
        };
        std::iter::successors(Some(row), step)
            .take(rows.unsigned_abs() as usize + 1)
            .last()
            .unwrap_or(row)
    }

    fn last(&self) -> usize {
        self.before(self.len() + 1).unwrap_or(0)
    }
}

impl Model {
    fn list(&self, feq: Feq) -> Option<&List> {
        self[feq].list.as_deref()
    }

    pub(crate) fn row_count(&self, feq: Feq) -> usize {
        self.list(feq).map_or(0, List::len)
    }

    /// 0 for none.
    pub(crate) fn selected_row(&self, feq: Feq) -> usize {
        self.list(feq)
            .map_or(0, |list| list.selected.min(list.len()))
    }

    /// Of one line of a row, in dialog units.
    pub(crate) fn line_height(&self, feq: Feq) -> f32 {
        let given = self[feq]
            .properties
            .number(prop::LINE_HEIGHT)
            .filter(|&height| height > 0);
        given.map_or_else(
            || self.character_size(feq).1.round(),
            |height| height as f32,
        )
    }

    pub(crate) fn row_height(&self, feq: Feq) -> f32 {
        self.line_height(feq) * self.list(feq).map_or(1, |list| list.format.lines_per_row()) as f32
    }

    pub(crate) fn header_height(&self, feq: Feq) -> f32 {
        let lines = self.list(feq).map_or(0, |list| list.format.header_lines());
        let given = self[feq]
            .properties
            .number(prop::HEADER_HEIGHT)
            .map(|height| height as f32);
        given.unwrap_or(if lines == 0 {
            0.0
        } else {
            lines as f32 * self.character_size(feq).1.round() + 3.0
        })
    }

    /// The height of the strip at the bottom that holds the horizontal scroll bar and the VCR buttons.
    pub(crate) fn footer_height(&self, feq: Feq) -> f32 {
        if self[feq].flag(prop::HSCROLL) || self[feq].flag(prop::VCR) {
            8.0
        } else {
            0.0
        }
    }

    /// PROP:Items: the rows that fit inside a border of one dialog unit.
    pub(crate) fn page_size(&self, feq: Feq) -> usize {
        let control = &self[feq];
        let entry = if control.kind == ControlKind::Combo {
            self.line_height(feq) + 3.0
        } else {
            0.0
        };
        let room =
            self.rect(feq).height - entry - self.header_height(feq) - self.footer_height(feq) - 2.0;
        let dropped = control
            .properties
            .number(prop::DROP)
            .filter(|&rows| rows > 0);
        let fitting = self.live.room_to_drop.map_or(i32::MAX, |pixels| {
            ((pixels / self.unit().1 - self.header_height(feq) - 2.0) / self.row_height(feq)) as i32
        });
        dropped
            .map(|rows| rows.min(fitting).max(1))
            .map_or((room / self.row_height(feq).max(1.0)) as usize, |rows| {
                rows as usize
            })
            .max(1)
    }

    /// The first row on the screen.
    pub(crate) fn top_row(&self, feq: Feq) -> usize {
        let Some(list) = self.list(feq) else { return 1 };
        let (back, selected) = (1 - self.page_size(feq) as i32, self.selected_row(feq));
        let mut top = list.skipped + 1;
        if list.follows && selected > 0 {
            top = top.min(selected).max(list.away(selected, back));
        }
        top.min(list.away(list.last(), back)).max(1)
    }

    pub(crate) fn visible_rows(&self, feq: Feq) -> Vec<usize> {
        let Some(list) = self.list(feq).filter(|list| list.len() > 0) else {
            return Vec::new();
        };
        std::iter::successors(Some(self.top_row(feq)), |&row| list.after(row))
            .take(self.page_size(feq))
            .collect()
    }

    /// A list without FORMAT has one column.
    pub(crate) fn cell(&self, feq: Feq, row: usize, column: usize) -> Cell {
        let Some((list, fields)) = self
            .list(feq)
            .and_then(|list| Some((list, *list.fields.get(column.wrapping_sub(1))?)))
        else {
            return Cell::default();
        };
        let (plain, own) = (Column::default(), &self[feq].properties);
        let column = &list
            .format
            .columns
            .get(column - 1)
            .unwrap_or(&plain)
            .properties;
        let number = |field| list.value(row, field).map(|value| value.to_long());
        let style = number(fields.style)
            .filter(|&style| style > 0)
            .or(column.number(proplist::COL_STYLE))
            .unwrap_or(0);
        let styled = |property| own.at(property, style).filter(|_| style > 0);
        let color = |index: i32| {
            let in_row = (fields.colors != 0)
                .then(|| number(fields.colors + index as usize))
                .flatten();
            let candidates = [
                in_row,
                styled(propstyle::TEXT_COLOR + index).map(AsValue::to_long),
                column.color(proplist::TEXT_COLOR + index),
            ];
            candidates.into_iter().flatten().find(|&color| color != -1)
        };
        let value = list.value(row, fields.data).unwrap_or_default();
        let picture = styled(propstyle::PICTURE)
            .map_or_else(|| column.text(proplist::PICTURE), AsValue::to_text);
        let text = if picture.is_blank() {
            value.to_text()
        } else {
            value.format(&picture)
        }
        .clip()
        .to_string();
        let tip = list
            .value(row, fields.tip)
            .map(|tip| tip.clip())
            .filter(|tip| !tip.is_blank());
        let level = list.level(row);
        Cell {
            text: if entry::is_string(picture.as_bytes()) {
                text
            } else {
                text.trim_start().to_owned()
            },
            colors: [0, 1, 2, 3].map(color),
            style,
            icon: number(fields.icon)
                .and_then(|icon| own.at(prop::ICON_LIST, icon))
                .map(AsValue::to_text),
            tip: tip
                .unwrap_or_else(|| column.text(proplist::DEFAULT_TIP))
                .to_string(),
            node: (fields.level != 0).then(|| Node {
                depth: (level.abs() - i32::from(column.flag(proplist::TREE_OFFSET))).max(0),
                is_expanded: level >= 0,
                has_children: level < 0 || list.level(row + 1).abs() > level,
            }),
        }
    }

    pub(crate) fn column_count(&self, feq: Feq) -> usize {
        self.list(feq).map_or(0, |list| list.fields.len())
    }

    /// The text that stands for a row, as in a closed drop list.
    pub(crate) fn row_text(&self, feq: Feq, row: usize) -> String {
        self.cell(feq, row, self.list(feq).map_or(1, List::locator))
            .text
    }

    pub(crate) fn selected_text(&self, feq: Feq) -> String {
        match self.selected_row(feq) {
            0 => String::new(),
            row => self.row_text(feq, row),
        }
    }

    /// The element for a row of a MARK array.
    fn mark_element(&self, feq: Feq, row: usize) -> Option<Region<'static>> {
        let array = self.list(feq)?.mark.filter(still_exists)?.cells();
        let shape = array.shape.innermost();
        Some(Region::new(
            array
                .cells
                .chunks_exact(shape.size.max(1))
                .nth(row.checked_sub(1)?)?,
            shape,
        ))
    }

    pub(crate) fn has_marks(&self, feq: Feq) -> bool {
        self.list(feq).is_some_and(|list| list.mark.is_some())
    }

    pub(crate) fn is_marked(&self, feq: Feq, row: usize) -> bool {
        match self
            .list(feq)
            .and_then(|list| Some((list, list.source.field_of(list.mark?)?)))
        {
            Some((list, field)) => list
                .value(row, field)
                .is_some_and(|mark| mark.to_long() != 0),
            None => self
                .mark_element(feq, row)
                .is_some_and(|element| element.read().to_long() != 0),
        }
    }

    fn toggle_mark(&mut self, feq: Feq, row: usize) {
        let mark = i32::from(!self.is_marked(feq, row));
        match self
            .list(feq)
            .and_then(|list| Some((list, list.source.field_of(list.mark?)?)))
        {
            Some((list, field)) => list.source.store(row, field, mark),
            None => self
                .mark_element(feq, row)
                .into_iter()
                .for_each(|element| element.set(&mark)),
        }
    }

    pub(super) fn select_row(&mut self, feq: Feq, row: usize) {
        let skipped = self.top_row(feq) - 1;
        if let Some(list) = &mut self[feq].list {
            (list.selected, list.skipped, list.follows) = (row, skipped, true);
        }
    }

    pub(super) fn select_row_by_value(&mut self, feq: Feq) {
        let (Some(list), value) = (self.list(feq), &self[feq].value) else {
            return;
        };
        let holds = |&row: &usize| list.row_value(row).is_some_and(|own| own == *value);
        // A browse's variable need not be in its rows, and searching them all would be slow.
        let is_searched =
            self[feq].drops() || matches!(list.source, Source::Items(_)) || !value.is_blank();
        if self[feq].variable.is_some() && is_searched && !holds(&list.selected) {
            let row = (1..=list.len()).find(holds);
            row.or(self[feq].drops().then_some(0))
                .into_iter()
                .for_each(|row| self.select_row(feq, row));
        }
    }

    pub(super) fn assign_selected_row(&mut self, feq: Feq) {
        if let Some(value) = self
            .list(feq)
            .and_then(|list| list.row_value(self.selected_row(feq)))
        {
            self.assign(feq, value);
        }
    }

    fn valued_items(&self, feq: Feq) -> impl Iterator<Item = (&Text, &Text)> {
        let items = self.list(feq).into_iter().flat_map(|list| {
            if let Source::Items(items) = &list.source {
                &items[..]
            } else {
                &[]
            }
        });
        items.filter_map(|(shown, value)| Some((shown, value.as_ref()?)))
    }

    /// What a SPIN or a COMBO shows for a value that FROM gave with `#`.
    pub(super) fn item_for_value(&self, feq: Feq) -> Option<String> {
        self.valued_items(feq)
            .find(|item| self[feq].value == *item.1)
            .map(|item| item.0.to_string())
    }

    pub(super) fn value_for_item(&self, feq: Feq, typed: &Text) -> Option<Value> {
        self.valued_items(feq)
            .find(|item| item.0 == typed)
            .map(|item| item.1.to_value())
    }

    fn answers(&mut self, feq: Feq) -> Option<&mut Answers> {
        if let Source::Virtual(answers) = &mut self[feq].list.as_mut()?.source {
            Some(answers)
        } else {
            None
        }
    }

    /// The rows of a virtual list that are needed and not known. A tree needs them all, for their levels.
    fn unknown_rows(&mut self, feq: Feq) -> Vec<usize> {
        let is_tree = self
            .list(feq)
            .is_some_and(|list| list.level_field().is_some());
        let mut rows = if is_tree {
            (1..=self.row_count(feq)).collect()
        } else {
            self.visible_rows(feq)
        };
        rows.extend(Some(self.selected_row(feq)).filter(|&row| row > 0 && !rows.contains(&row)));
        if let Some(answers) = self.answers(feq) {
            answers.known.retain(|row, _| is_tree || rows.contains(row));
            rows.retain(|row| !answers.known.contains_key(row));
        }
        rows
    }
}

/// Fetches the visible rows of this thread's virtual lists, first asking for changes if `poll`. True if it fetched any.
pub(super) fn refresh_virtual(poll: bool) -> bool {
    let lists = with_top(|model| {
        let virtuals = model.controls.numbers().filter(|&feq| {
            model
                .list(feq)
                .is_some_and(|list| matches!(list.source, Source::Virtual(_)))
        });
        let number = |feq: Feq, property| model[feq].properties.number(property).unwrap_or(0);
        virtuals
            .map(|feq| (feq, number(feq, prop::VLB_PROC), number(feq, prop::VLB_VAL)))
            .collect::<Vec<_>>()
    });
    let mut fetched = false;
    for (feq, procedure, object) in lists.unwrap_or_default() {
        let ask = |row: i32, field: usize| call_list_source(procedure, object, row, field as i32);
        let is_new = with_top(|model| {
            model
                .answers(feq)
                .is_some_and(|answers| answers.rows.is_none())
        }) == Some(true);
        if (poll && ask(-3, 0).to_long() != 0) || is_new {
            let [rows, fields] =
                [-1, -2].map(|question| ask(question, 0).to_long().max(0) as usize);
            with_top(|model| {
                model.answers(feq).map(|answers| {
                    *answers = Answers {
                        rows: Some(rows),
                        fields,
                        ..Answers::default()
                    }
                })
            });
            fetched = true;
        }
        let wanted =
            with_top(|model| Some((model.unknown_rows(feq), model.answers(feq)?.fields))).flatten();
        let (rows, fields) = wanted.unwrap_or_default();
        for row in rows {
            let values = (1..=fields).map(|field| ask(row as i32, field)).collect();
            with_top(|model| {
                model
                    .answers(feq)
                    .map(|answers| answers.known.insert(row, values))
            });
            fetched = true;
        }
    }
    fetched
}
