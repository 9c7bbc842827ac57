//! One printing of a band, as a block of items whose origin is the band's corner.

use std::collections::BTreeMap;

use super::list;
use super::page::{Font, Item, Point, Rgb, Shape, Stroke};
use super::paper::{Unit, font_of};
use super::shapes::{self, Fit, HAIRLINE};
use super::text::{self, Setting};
use crate::picture::entry;
use crate::value::{AsValue, Value};
use crate::window::codes::prop;
use crate::window::control::{ControlKind, Feq};
use crate::window::geometry::Rect;
use crate::window::list::format::Justification;
use crate::window::model::Model;

/// The width of a TEXT that has none, in characters.
const USUAL_TEXT_WIDTH: f32 = 40.0;
/// Between the frame of a BOXED control and its text.
const PADDING: f32 = 2.0;

/// What controls are to show instead of their variables as they are now.
pub(super) type Values = BTreeMap<Feq, Value>;

#[derive(Clone, Default)]
pub(super) struct Block {
    pub(super) items: Vec<Item>,
    /// The STRINGs whose values depend on the page that they come to be on.
    pub(super) late: Vec<(Feq, Rect)>,
    /// The line under a LIST, for when no further row follows.
    pub(super) closing: Vec<Item>,
    pub(super) height: f32,
    /// It has grown with its text, and so may go on to the next page.
    pub(super) flows: bool,
}

/// What a control shows: its variable, or for a CHECK or a RADIO whether it is on.
pub(super) fn reading(model: &mut Model, feq: Feq) -> Option<Value> {
    match model[feq].kind {
        ControlKind::Check => model.display(feq),
        ControlKind::Radio => model.display(model[feq].parent),
        _ => return model.variable_value(feq),
    }
    Some(Value::Long(model.is_checked(feq).into()))
}

fn is_late(model: &Model, feq: Feq) -> bool {
    let control = &model[feq];
    control.flag(prop::PAGE_NO)
        || (control.flag(prop::PAGE) && super::totals::Function::of(control).is_some())
}

/// The words of a STRING.
fn words(model: &Model, feq: Feq, value: Option<&Value>) -> String {
    let written = model[feq].text();
    match (value, written.as_bytes().first()) {
        (Some(value), Some(b'@')) if entry::is_string(written.as_bytes()) => {
            value.format(&written).to_string()
        }
        (Some(value), Some(b'@')) => value.format(&written).left().to_string(),
        (Some(value), None) => value.to_text().to_string(),
        _ => written.to_string(),
    }
}

fn setting(model: &Model, feq: Feq, unit: Unit) -> Setting {
    use Justification::*;
    let control = &model[feq];
    let all = [
        (prop::RIGHT, Right),
        (prop::CENTER, Center),
        (prop::DECIMAL, Decimal),
    ];
    let (property, justification) = (all.into_iter())
        .find(|&(property, _)| control.flag(property))
        .unwrap_or((prop::LEFT, Left));
    let offset = control.properties.number(property + 1).unwrap_or(0) as f32 * unit.0.0;
    Setting {
        angle: control.properties.number(prop::ANGLE).unwrap_or(0),
        ..Setting::new(justification, offset, control.text().as_bytes())
    }
}

/// A STRING of [`Block::late`], now that its value is known.
pub(super) fn late_string(model: &Model, feq: Feq, rect: Rect, value: &Value) -> Option<Item> {
    let setting = setting(model, feq, Unit::of(model));
    text::line(
        &words(model, feq, Some(value)),
        &font_of(model, feq),
        rect,
        setting,
    )
    .map(Item::Text)
}

/// One control's part of a block, where the declaration puts it.
#[derive(Default)]
struct Piece {
    feq: Feq,
    rect: Rect,
    items: Vec<Item>,
    /// How much taller it has turned out than `rect`, or with a minus shorter.
    growth: f32,
    /// SKIP has left it out.
    is_skipped: bool,
    /// Text over it has a white background, unless that text is TRN.
    is_backdrop: bool,
}

impl Piece {
    fn bottom(&self) -> f32 {
        self.rect.y + self.rect.height.max(0.0)
    }
}

struct Composer<'a> {
    model: &'a Model,
    unit: Unit,
    /// The band has no height of its own.
    is_elastic: bool,
    is_first: bool,
    pieces: Vec<Piece>,
}

fn overlap(one: Rect, other: Rect) -> bool {
    one.x < other.x + other.width
        && other.x < one.x + one.width
        && one.y < other.y + other.height
        && other.y < one.y + one.height
}

impl Composer<'_> {
    /// Where AT is silent, a control is below the one before and has its natural size.
    fn rect(&self, feq: Feq, natural: impl FnOnce() -> Point) -> Rect {
        let [x, y, width, height] = self.unit.at(self.model, feq);
        let y = y.unwrap_or_else(|| self.pieces.last().map_or(0.0, Piece::bottom));
        let natural = width.zip(height).unwrap_or_else(natural);
        Rect::of([
            x.unwrap_or(0.0),
            y,
            width.unwrap_or(natural.0),
            height.unwrap_or(natural.1),
        ])
    }

    fn background(&self, feq: Feq, rect: Rect) -> Vec<Item> {
        let control = &self.model[feq];
        let covers = |piece: &Piece| piece.is_backdrop && overlap(piece.rect, rect);
        let color = match control.properties.color(prop::COLOR) {
            _ if control.flag(prop::TRN) => None,
            Some(own) => Some(Rgb::of(own)),
            None => self.pieces.iter().any(covers).then(|| {
                let mut around = self.model.lineage(feq).chain([0]);
                let color = around.find_map(|feq| self.model[feq].properties.color(prop::COLOR));
                color.map_or(Rgb::WHITE, Rgb::of)
            }),
        };
        Vec::from_iter(color.map(|color| shapes::filled(rect, color)))
    }

    fn string(&self, feq: Feq, value: Option<&Value>) -> Piece {
        let (font, setting) = (
            font_of(self.model, feq),
            setting(self.model, feq, self.unit),
        );
        let words = words(self.model, feq, value);
        let rect = self.rect(feq, || {
            let picture = self.model[feq].text();
            let is_pictured = picture.as_bytes().starts_with(b"@");
            let characters = if is_pictured {
                entry::width(picture.as_bytes())
            } else {
                0
            };
            let width = font.width(words.trim_end()) + setting.offset.abs();
            let width = width.max(characters as f32 * font.character_width());
            text::turned((width, font.line_height()), setting.angle)
        });
        let mut items = self.background(feq, rect);
        if !is_late(self.model, feq) {
            items.extend(text::line(&words, &font, rect, setting).map(Item::Text));
        }
        Piece {
            rect,
            items,
            ..Piece::default()
        }
    }

    fn text(&self, feq: Feq, value: Option<&Value>) -> Piece {
        let (control, font) = (&self.model[feq], font_of(self.model, feq));
        let step = font.line_height();
        let rect = self.rect(feq, || (USUAL_TEXT_WIDTH * font.character_width(), step));
        let padding = if control.flag(prop::BOXED) {
            PADDING
        } else {
            0.0
        };
        let (setting, room) = (
            setting(self.model, feq, self.unit),
            rect.width - 2.0 * padding,
        );
        let words = value
            .map(|value| value.clip().to_string())
            .unwrap_or_default();
        let mut lines = text::wrap(&words, &font, room - setting.offset.max(0.0));
        let has_height = control.at[3].is_some();
        if has_height {
            // A line that is nearly all inside counts, since its font may be a little taller here.
            lines.truncate((rect.height / step + 0.25).max(1.0) as usize);
        }
        let needed = lines.len().max(1) as f32 * step + 2.0 * padding;
        let resizes = !has_height || (self.is_elastic && control.flag(prop::RESIZE));
        let whole = Rect {
            height: if resizes { needed } else { rect.height },
            ..rect
        };
        let mut items = self.background(feq, whole);
        items.extend(
            control
                .flag(prop::BOXED)
                .then(|| shapes::frame(whole, Rgb::BLACK)),
        );
        for (index, words) in lines.iter().enumerate() {
            let top = rect.y + padding + index as f32 * step;
            let place = Rect::of([rect.x + padding, top, room, step]);
            items.extend(text::line(words, &font, place, setting).map(Item::Text));
        }
        Piece {
            rect,
            items,
            growth: whole.height - rect.height,
            ..Piece::default()
        }
    }

    fn caption(&self, feq: Feq, font: &Font, rect: Rect) -> Option<Item> {
        let setting = Setting::new(Justification::Left, 0.0, b"");
        text::line(&self.model[feq].caption(), font, rect, setting).map(Item::Text)
    }

    /// CHECK and RADIO.
    fn mark(&self, feq: Feq, is_on: bool) -> Piece {
        let (control, font) = (&self.model[feq], font_of(self.model, feq));
        let (step, side) = (font.line_height(), font.size * 0.8);
        let rect = self.rect(feq, || (step + font.width(&control.caption()), step));
        let (mark_x, words_x) = match control.flag(prop::LEFT) {
            true => (rect.x + rect.width - side, rect.x),
            false => (rect.x, rect.x + step),
        };
        let top = rect.y + (step - side) / 2.0;
        let inside = |x: f32, y: f32| (mark_x + x * side, top + y * side);
        let (outline, pen) = (
            Rect::of([mark_x, top, side, side]),
            Stroke::solid(HAIRLINE, font.color),
        );
        let (outline, sign) = if control.kind == ControlKind::Check {
            let tick = [inside(0.2, 0.55), inside(0.42, 0.78), inside(0.82, 0.22)];
            (
                shapes::rectangle(outline),
                Shape::open(
                    tick,
                    Stroke {
                        width: side / 8.0,
                        ..pen
                    },
                ),
            )
        } else {
            let (x, y) = inside(0.25, 0.25);
            let dot = shapes::ellipse(Rect::of([x, y, side / 2.0, side / 2.0]));
            (
                shapes::ellipse(outline),
                Shape::closed(dot, None, Some(font.color)),
            )
        };
        let mut items = vec![Item::Shape(Shape::closed(outline, Some(pen), None))];
        items.extend(is_on.then_some(Item::Shape(sign)));
        items.extend(self.caption(
            feq,
            &font,
            Rect {
                x: words_x,
                width: rect.width - step,
                ..rect
            },
        ));
        Piece {
            rect,
            items,
            ..Piece::default()
        }
    }

    /// GROUP and OPTION: a frame, broken by the caption.
    fn group(&self, feq: Feq) -> Piece {
        let (control, font) = (&self.model[feq], font_of(self.model, feq));
        let rect = self.rect(feq, || (0.0, 0.0));
        let color = control
            .properties
            .color(prop::COLOR)
            .filter(|_| !control.flag(prop::TRN));
        let mut items = Vec::from_iter(color.map(|color| shapes::filled(rect, Rgb::of(color))));
        if control.flag(prop::BOXED) {
            let (width, left) = (font.width(&control.caption()), rect.x + 3.0 * PADDING);
            let top = rect.y
                + if width > 0.0 {
                    font.line_height() / 2.0
                } else {
                    0.0
                };
            let corners = shapes::rectangle(Rect {
                y: top,
                height: rect.y + rect.height - top,
                ..rect
            });
            let gap = if width > 0.0 { PADDING } else { 0.0 };
            let (after, before) = ((left + width + gap, top), (left - gap, top));
            let around = [
                after, corners[1], corners[2], corners[3], corners[0], before,
            ];
            items.push(Item::Shape(Shape::open(
                around,
                Stroke::solid(HAIRLINE, Rgb::BLACK),
            )));
            items.extend(self.caption(feq, &font, Rect { x: left, ..rect }));
        }
        Piece {
            rect,
            items,
            ..Piece::default()
        }
    }

    /// LINE, BOX and ELLIPSE. One that is filled has a border only with COLOR.
    fn figure(&self, feq: Feq) -> Piece {
        let (control, rect) = (&self.model[feq], self.rect(feq, || (0.0, 0.0)));
        let own = &control.properties;
        let (color, fill) = (
            own.color(prop::COLOR).map(Rgb::of),
            own.color(prop::FILL).map(Rgb::of),
        );
        let width = shapes::line_width(own.number(prop::LINE_WIDTH).unwrap_or(0), self.unit);
        let pen = Stroke::solid(width, color.unwrap_or(Rgb::BLACK));
        let border = (color.is_some() || fill.is_none()).then_some(pen);
        let shape = match control.kind {
            ControlKind::Line => Shape::open(shapes::diagonal(rect), pen),
            ControlKind::Ellipse => Shape::closed(shapes::ellipse(rect), border, fill),
            _ if control.flag(prop::ROUND) => Shape::closed(shapes::rounded(rect), border, fill),
            _ => Shape::closed(shapes::rectangle(rect), border, fill),
        };
        Piece {
            rect,
            is_backdrop: shape.fill.is_some(),
            items: vec![Item::Shape(shape)],
            ..Piece::default()
        }
    }

    fn image(&self, feq: Feq) -> Piece {
        let (control, [_, _, width, height]) = (&self.model[feq], self.unit.at(self.model, feq));
        let fit = match (control.flag(prop::TILED), control.flag(prop::CENTERED)) {
            (true, _) => Fit::Tiled,
            (_, true) => Fit::Centered,
            _ => Fit::Stretched,
        };
        let mut rect = self.rect(feq, || (0.0, 0.0));
        let items = shapes::image(&control.text(), (rect.x, rect.y), [width, height], fit);
        if let (Fit::Stretched, Some(Item::Image(shown, _))) = (fit, items.first()) {
            rect = *shown;
        }
        Piece {
            rect,
            is_backdrop: !items.is_empty(),
            items,
            ..Piece::default()
        }
    }

    fn list(&self, feq: Feq) -> Piece {
        let (corner, width) = (
            self.rect(feq, || (0.0, 0.0)),
            self.unit.at(self.model, feq)[2],
        );
        let font = font_of(self.model, feq);
        let row = list::row(
            self.model,
            feq,
            &font,
            (corner.x, corner.y),
            width,
            self.is_first,
        );
        let rect = Rect {
            width: row.size.0,
            height: row.size.1 - row.heading_height,
            ..corner
        };
        let [top_left, top_right, bottom_right, bottom_left] = [0, 1, 2, 3].map(|index| {
            shapes::rectangle(Rect {
                height: row.size.1,
                ..rect
            })[index]
        });
        let sides = [
            (top_left, bottom_left),
            (top_right, bottom_right),
            (top_left, top_right),
        ];
        let sides = sides.into_iter().take(if self.is_first { 3 } else { 2 });
        let mut items = row.items;
        items.extend(sides.map(|(from, to)| shapes::rule(from, to, Rgb::BLACK)));
        Piece {
            rect,
            items,
            growth: row.heading_height,
            ..Piece::default()
        }
    }

    fn add(&mut self, feq: Feq, value: Option<&Value>) {
        use ControlKind::*;
        let control = &self.model[feq];
        let piece = match control.kind {
            String | PictureString | Prompt | Entry => self.string(feq, value),
            Text => self.text(feq, value),
            Check | Radio => self.mark(feq, value.is_some_and(AsValue::is_true)),
            Group | Option => self.group(feq),
            Line | Box | Ellipse => self.figure(feq),
            Image => self.image(feq),
            List => self.list(feq),
            kind => {
                return crate::property::warn_once(format_args!(
                    "a {} in a report is not supported",
                    format!("{kind:?}").to_uppercase()
                ));
            }
        };
        let is_skipped = control.flag(prop::SKIP) && value.is_some_and(|value| !value.is_true());
        self.pieces.push(Piece {
            feq,
            is_skipped,
            ..piece
        });
    }

    /// How far each piece moves down, for those above it that have grown or been skipped.
    fn shifts(&self) -> Vec<f32> {
        let pieces = &self.pieces;
        let mut shifts = vec![0.0; pieces.len()];
        if pieces
            .iter()
            .all(|piece| piece.growth == 0.0 && !piece.is_skipped)
        {
            return shifts;
        }
        let mut order: Vec<usize> = (0..pieces.len()).collect();
        order.sort_by(|&one, &other| pieces[one].rect.y.total_cmp(&pieces[other].rect.y));
        let rows: Vec<&[usize]> = order
            .chunk_by(|&one, &next| pieces[one].rect.y == pieces[next].rect.y)
            .collect();
        let (mut skipped, mut grown) = (0.0, Vec::<(f32, f32)>::new());
        for (number, row) in rows.iter().enumerate() {
            let top = pieces[row[0]].rect.y;
            // Each has its bottom as declared and as printed; the lowest of those above decides.
            let above = grown.iter().filter(|(declared, _)| *declared <= top + 0.01);
            let lowest = above
                .copied()
                .reduce(|one, other| (one.0.max(other.0), one.1.max(other.1)));
            let shift = lowest.map_or(0.0, |(declared, printed)| printed - declared);
            for &index in *row {
                let piece = &pieces[index];
                shifts[index] = shift - skipped;
                if piece.growth != 0.0 && !piece.is_skipped {
                    grown.push((piece.bottom(), piece.bottom() + shift + piece.growth));
                }
            }
            if let Some(next) = rows
                .get(number + 1)
                .filter(|_| row.iter().all(|&index| pieces[index].is_skipped))
            {
                skipped += pieces[next[0]].rect.y - top;
            }
        }
        shifts
    }
}

/// `width` is the band's, and `is_first` whether it has not printed before.
pub(super) fn compose(
    model: &mut Model,
    band: Feq,
    values: &Values,
    width: f32,
    is_first: bool,
) -> Block {
    if model.is_hidden(band) {
        return Block::default();
    }
    let mut controls = model.descendants(band);
    controls.retain(|&feq| !model.is_hidden(feq));
    let value = |&feq: &Feq| values.get(&feq).cloned().or_else(|| reading(model, feq));
    let values: Vec<_> = controls.iter().map(value).collect();

    let unit = Unit::of(model);
    let own_height = unit.at(model, band)[3];
    let mut composer = Composer {
        model,
        unit,
        is_elastic: own_height.is_none(),
        is_first,
        pieces: Vec::new(),
    };
    for (&feq, value) in controls.iter().zip(&values) {
        composer.add(feq, value.as_ref());
    }

    let mut block = Block::default();
    let (shifts, mut extent, mut headings) = (composer.shifts(), 0.0_f32, 0.0_f32);
    for (mut piece, shift) in composer
        .pieces
        .into_iter()
        .zip(shifts)
        .filter(|(piece, _)| !piece.is_skipped)
    {
        piece.rect.y += shift;
        piece
            .items
            .iter_mut()
            .for_each(|item| item.shift((0.0, shift)));
        let (rect, bottom) = (piece.rect, piece.bottom() + piece.growth);
        extent = extent.max(bottom);
        match model[piece.feq].kind {
            ControlKind::Text => block.flows |= own_height.is_none() && piece.growth != 0.0,
            ControlKind::List => {
                headings = headings.max(piece.growth);
                block.closing.push(shapes::rule(
                    (rect.x, bottom),
                    (rect.x + rect.width, bottom),
                    Rgb::BLACK,
                ));
            }
            _ if is_late(model, piece.feq) => block.late.push((piece.feq, rect)),
            _ => {}
        }
        block.items.append(&mut piece.items);
    }
    block.height = own_height.map_or(extent, |height| height.max(0.0) + headings);

    let whole = Rect::of([0.0, 0.0, width, block.height]);
    let background = (model[band].properties.color(prop::COLOR))
        .map(|color| shapes::filled(whole, Rgb::of(color)));
    let drawings = model
        .live
        .drawings
        .iter()
        .filter(|drawing| drawing.on == band);
    let drawn = drawings.flat_map(|drawing| shapes::drawn(drawing, unit, &font_of(model, band)));
    block.items.splice(..0, background.into_iter().chain(drawn));
    block
}
