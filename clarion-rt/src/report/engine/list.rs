//! A LIST in a DETAIL: one row for each PRINT, from the buffer of its queue.

use super::page::{Font, Item, Point, Rgb};
use super::paper::dialog_unit;
use super::shapes::{filled, rule};
use super::text::{self, Setting};
use crate::window::codes::{prop, proplist};
use crate::window::control::Feq;
use crate::window::geometry::Rect;
use crate::window::list::BUFFER_ROW;
use crate::window::list::format::{Column, Format};
use crate::window::model::Model;

pub(super) struct Row {
    pub(super) items: Vec<Item>,
    /// What the headings add to the band.
    pub(super) heading_height: f32,
    pub(super) size: Point,
}

struct Table<'a> {
    model: &'a Model,
    feq: Feq,
    font: &'a Font,
    /// FORMAT is in dialog units, whatever the report's are.
    unit: f32,
    grid: Rgb,
    items: Vec<Item>,
}

impl Table<'_> {
    fn write(
        &mut self,
        words: &str,
        column: &Column,
        is_heading: bool,
        rect: Rect,
        color: Option<i32>,
    ) {
        let (justification, offset) = column.justification(is_heading);
        let picture = column.properties.text(proplist::PICTURE);
        let picture = if is_heading { &[] } else { picture.as_bytes() };
        let setting = Setting::new(justification, offset as f32 * self.unit, picture);
        let font = Font {
            color: color.map_or(self.font.color, Rgb::of),
            ..self.font.clone()
        };
        self.items
            .extend(text::line(words, &font, rect, setting).map(Item::Text));
        let (right, bottom) = (rect.x + rect.width, rect.y + rect.height);
        if column.flag(proplist::RIGHT_BORDER) {
            self.items
                .push(rule((right, rect.y), (right, bottom), self.grid));
        }
        if !is_heading && column.flag(proplist::UNDERLINE) {
            self.items
                .push(rule((rect.x, bottom), (right, bottom), self.grid));
        }
    }

    fn heading(&mut self, column: &Column, rect: Rect) {
        let words = column.properties.text(proplist::HEADER).to_string();
        let color = column.properties.color(proplist::HDR_TEXT_COLOR);
        self.write(&words, column, true, rect, color);
    }

    fn cell(&mut self, number: usize, column: &Column, rect: Rect) {
        let cell = self.model.cell(self.feq, BUFFER_ROW, number);
        self.items
            .extend(cell.colors[1].map(|color| filled(rect, Rgb::of(color))));
        self.write(&cell.text, column, false, rect, cell.colors[0]);
    }

    /// Each column's rectangle in a row whose lines are `step` apart. The last block takes what is left.
    fn cells<'f>(&self, format: &'f Format, row: Rect, step: f32) -> Vec<(&'f Column, Rect)> {
        let (mut cells, mut left) = (Vec::new(), row.x);
        let count = format.blocks().count();
        for (index, block) in format.blocks().enumerate() {
            let right = match index + 1 == count {
                true => row.x + row.width,
                false => left + format.block_width(block) as f32 * self.unit,
            };
            for (down, line) in Format::lines(block).enumerate() {
                let mut x = left;
                for (place, column) in line.iter().enumerate() {
                    let own = column.width() as f32 * self.unit;
                    let width = if place + 1 == line.len() {
                        right - x
                    } else {
                        own
                    };
                    cells.push((
                        column,
                        Rect::of([x, row.y + down as f32 * step, width, step]),
                    ));
                    x += width;
                }
            }
            left = right;
        }
        cells
    }
}

/// The row at `corner`, beneath the headings if it is the first.
pub(super) fn row(
    model: &Model,
    feq: Feq,
    font: &Font,
    corner: Point,
    width: Option<f32>,
    is_first: bool,
) -> Row {
    let plain = Format::parse("100L(2)");
    let own = model[feq].list.as_ref().map(|list| &list.format);
    let format = own
        .filter(|format| !format.columns.is_empty())
        .unwrap_or(&plain);
    let mut table = Table {
        model,
        feq,
        font,
        unit: dialog_unit(model).0,
        grid: (model[feq].properties.color(prop::GRID)).map_or(Rgb::BLACK, Rgb::of),
        items: Vec::new(),
    };
    let natural = || {
        format
            .blocks()
            .map(|block| format.block_width(block) as f32)
            .sum::<f32>()
    };
    let (width, step) = (
        width.unwrap_or_else(|| natural() * table.unit),
        font.line_height(),
    );
    let ((left, top), right) = (corner, corner.0 + width);
    let row_height = format.lines_per_row() as f32 * step;
    let heading_height = if is_first {
        format.header_lines() as f32 * step
    } else {
        0.0
    };

    if heading_height > 0.0 {
        let row = Rect::of([
            left,
            top + (heading_height - row_height).max(0.0),
            width,
            0.0,
        ]);
        let cells = table.cells(format, row, step);
        for block in
            cells.chunk_by(|one, next| one.0.group.is_some() && one.0.group == next.0.group)
        {
            let (first, far) = (block[0], block.iter().map(|(_, rect)| rect.x + rect.width));
            let whole = Rect::of([first.1.x, top, far.fold(0.0, f32::max) - first.1.x, step]);
            format
                .heading(first.0)
                .inspect(|group| table.heading(group, whole));
            let shown = block
                .iter()
                .filter(|(_, rect)| rect.y < top + heading_height - step / 2.0);
            shown.for_each(|&(column, rect)| table.heading(column, rect));
        }
        let below = top + heading_height;
        table
            .items
            .push(rule((left, below), (right, below), table.grid));
    }
    let row = Rect::of([left, top + heading_height, width, row_height]);
    for (index, (column, rect)) in table.cells(format, row, step).into_iter().enumerate() {
        table.cell(index + 1, column, rect);
    }
    Row {
        items: table.items,
        heading_height,
        size: (width, heading_height + row_height),
    }
}
