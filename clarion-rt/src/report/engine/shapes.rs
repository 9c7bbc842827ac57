//! Outlines, pictures, and what the drawing built-ins drew, as items of a page.

use super::page::{Anchor, Font, Item, Line, Point, Rgb, Shape, Stroke};
use super::paper::Unit;
use crate::media::images;
use crate::property::warn_once;
use crate::report::PIXELS_PER_POINT;
use crate::value::{AsValue, Text};
use crate::window::drawing::{Drawing, Figure};
use crate::window::geometry::Rect;

/// The width of a line that was given none.
pub(super) const HAIRLINE: f32 = 0.5;
/// A dot of a printer of 300 to the inch.
const THINNEST: f32 = 0.24;
const PEN_NULL: i32 = 5;
/// Tenths of a degree.
const TURN: i32 = 3600;
const CURVE_STEP: i32 = 30;
const CORNER_RADIUS: f32 = 6.0;
const MOST_TILES: usize = 4096;

pub(super) fn line_width(units: i32, unit: Unit) -> f32 {
    match units {
        1.. => (units as f32 * unit.0.0).max(THINNEST),
        _ => HAIRLINE,
    }
}

pub(super) fn rectangle(rect: Rect) -> Vec<Point> {
    let (right, bottom) = (rect.x + rect.width, rect.y + rect.height);
    vec![
        (rect.x, rect.y),
        (right, rect.y),
        (right, bottom),
        (rect.x, bottom),
    ]
}

pub(super) fn filled(rect: Rect, color: Rgb) -> Item {
    Item::Shape(Shape::closed(rectangle(rect), None, Some(color)))
}

pub(super) fn frame(rect: Rect, color: Rgb) -> Item {
    let stroke = Stroke::solid(HAIRLINE, color);
    Item::Shape(Shape::closed(rectangle(rect), Some(stroke), None))
}

pub(super) fn rule(from: Point, to: Point, color: Rgb) -> Item {
    Item::Shape(Shape::open([from, to], Stroke::solid(HAIRLINE, color)))
}

pub(super) fn diagonal(rect: Rect) -> [Point; 2] {
    [
        (rect.x, rect.y),
        (rect.x + rect.width, rect.y + rect.height),
    ]
}

fn centre(rect: Rect) -> Point {
    (rect.x + rect.width / 2.0, rect.y + rect.height / 2.0)
}

/// Anticlockwise from three o'clock; equal angles make the whole ellipse.
fn arc(rect: Rect, start: i32, end: i32) -> Vec<Point> {
    let start = start.rem_euclid(TURN);
    let sweep = (end.rem_euclid(TURN) - start - 1).rem_euclid(TURN) + 1;
    let (steps, (x, y)) = (sweep / CURVE_STEP + 1, centre(rect));
    let point = |step| {
        let tenths = start as f32 + (sweep * step) as f32 / steps as f32;
        let (sine, cosine) = (tenths / 10.0).to_radians().sin_cos();
        (x + cosine * rect.width / 2.0, y - sine * rect.height / 2.0)
    };
    (0..=steps).map(point).collect()
}

pub(super) fn ellipse(rect: Rect) -> Vec<Point> {
    let mut points = arc(rect, 0, 0);
    points.pop();
    points
}

pub(super) fn rounded(rect: Rect) -> Vec<Point> {
    let side = (2.0 * CORNER_RADIUS).min(rect.width.abs().min(rect.height.abs()) / 2.0);
    let (right, bottom) = (rect.x + rect.width - side, rect.y + rect.height - side);
    let corners = [
        (right, rect.y),
        (rect.x, rect.y),
        (rect.x, bottom),
        (right, bottom),
    ];
    let quarter = |((x, y), start)| arc(Rect::of([x, y, side, side]), start, start + TURN / 4);
    (corners.into_iter().zip((0..).step_by(TURN as usize / 4)))
        .flat_map(quarter)
        .collect()
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Fit {
    Stretched,
    Centered,
    Tiled,
}

/// A size that is not given is the picture's own, at 96 pixels to the inch.
pub(super) fn image(name: &Text, corner: Point, size: [Option<f32>; 2], fit: Fit) -> Vec<Item> {
    let Some(picture) = images::picture_for(name.as_bytes(), 256) else {
        if !name.is_blank() {
            warn_once(format_args!("the picture {} cannot be read", name.clip()));
        }
        return Vec::new();
    };
    let own = [picture.size.0, picture.size.1].map(|side| side.max(1) as f32 / PIXELS_PER_POINT);
    let [width, height] = [0, 1].map(|side| size[side].unwrap_or(own[side]));
    let rects = match fit {
        Fit::Stretched => vec![[0.0, 0.0, width, height]],
        Fit::Centered => {
            let [across, down] =
                own.map(|side| side * (width / own[0]).min(height / own[1]).min(1.0));
            vec![[(width - across) / 2.0, (height - down) / 2.0, across, down]]
        }
        // Whole tiles, stretched a little to fill the space.
        Fit::Tiled => {
            let [columns, rows] =
                [width / own[0], height / own[1]].map(|count| count.round().max(1.0));
            let (across, down) = (width / columns, height / rows);
            let tile = |index: usize| {
                let (column, row) = (index % columns as usize, index / columns as usize);
                [column as f32 * across, row as f32 * down, across, down]
            };
            (0..((columns * rows) as usize).min(MOST_TILES))
                .map(tile)
                .collect()
        }
    };
    let item = |[x, y, width, height]: [f32; 4]| {
        Item::Image(
            Rect::of([corner.0 + x, corner.1 + y, width, height]),
            picture.clone(),
        )
    };
    rects.into_iter().map(item).collect()
}

/// With a depth, the slices are drawn twice: darker beneath, where their rims show.
fn pie(
    rect: Rect,
    slices: &[(i32, i32)],
    depth: f32,
    whole: i32,
    start: i32,
    stroke: Option<Stroke>,
) -> Vec<Shape> {
    let sum: i64 = slices.iter().map(|&(size, _)| i64::from(size.max(0))).sum();
    let whole = if whole > 0 {
        i64::from(whole).max(sum)
    } else {
        sum.max(1)
    };
    let top = Rect {
        height: rect.height - depth,
        ..rect
    };
    let (mut before, mut rims, mut faces) = (0, Vec::new(), Vec::new());
    for &(size, color) in slices.iter().filter(|(size, _)| *size > 0) {
        let angle = |part: i64| start.rem_euclid(TURN) + (part * i64::from(TURN) / whole) as i32;
        let (from, to) = (angle(before), angle(before + i64::from(size)));
        before += i64::from(size);
        if from == to {
            continue;
        }
        let (edge, color) = (arc(top, from, to), Rgb::of(color));
        let is_near = |point: &Point| point.1 >= centre(top).1;
        for near in edge
            .split(|point| !is_near(point))
            .filter(|near| depth > 0.0 && near.len() > 1)
        {
            let lower = near.iter().rev().map(|&(x, y)| (x, y + depth));
            let shade = Rgb(color.0.map(|part| part / 3 * 2));
            rims.push(Shape::closed(
                near.iter().copied().chain(lower).collect(),
                stroke,
                Some(shade),
            ));
        }
        faces.push(Shape::closed(
            [edge, vec![centre(top)]].concat(),
            stroke,
            Some(color),
        ));
    }
    [rims, faces].concat()
}

pub(super) fn drawn(drawing: &Drawing, unit: Unit, font: &Font) -> Vec<Item> {
    let (rect, pen) = (unit.rect(drawing.rect), drawing.pen);
    let stroke = (pen.style != PEN_NULL).then(|| Stroke {
        width: line_width(pen.width, unit),
        color: Rgb::of(pen.color),
        style: pen.style,
    });
    let closed = |points| vec![Shape::closed(points, stroke, drawing.fill.map(Rgb::of))];
    let open =
        |points: Vec<Point>| Vec::from_iter(stroke.map(|stroke| Shape::open(points, stroke)));
    let shapes = match &drawing.figure {
        Figure::Line => open(diagonal(rect).into()),
        Figure::Box => closed(rectangle(rect)),
        Figure::RoundBox => closed(rounded(rect)),
        Figure::Ellipse => closed(ellipse(rect)),
        &Figure::Arc { start, end } => open(arc(rect, start, end)),
        &Figure::Chord { start, end } => closed(arc(rect, start, end)),
        Figure::Pie {
            slices,
            depth,
            whole,
            start,
        } => pie(
            rect,
            slices,
            *depth as f32 * unit.0.1,
            *whole,
            *start,
            stroke,
        ),
        Figure::Polygon(corners) => closed(
            corners
                .iter()
                .map(|(x, y)| (x * unit.0.0, y * unit.0.1))
                .collect(),
        ),
        Figure::Image(name) => {
            let size = [rect.width, rect.height].map(|side| Some(side).filter(|&side| side > 0.0));
            return image(name, (rect.x, rect.y), size, Fit::Stretched);
        }
        Figure::Text(text) => {
            return vec![Item::Text(Line {
                text: super::text::printable(text),
                font: font.clone(),
                at: (rect.x, rect.y),
                anchor: Anchor::Left,
                room: None,
                angle: 0,
            })];
        }
    };
    shapes.into_iter().map(Item::Shape).collect()
}
