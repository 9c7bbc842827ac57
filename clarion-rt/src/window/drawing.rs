//! The drawing built-ins. What they draw stays with the target until BLANK.

use super::control::Feq;
use super::desktop::{with_desktop, with_target};
use super::frontend::frontend;
use super::geometry::Rect;
use crate::cell::{ArrayView, Long};
use crate::value::{AsValue, Text};

const COLOR_WINDOW_TEXT: i32 = 0x8000_0008_u32 as i32;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Pen {
    pub(crate) color: i32,
    /// In dialog units; 0 is one pixel.
    pub(crate) width: i32,
    /// A `PEN:` equate.
    pub(crate) style: i32,
    /// Where TYPE writes.
    at: (i32, i32),
}

impl Default for Pen {
    fn default() -> Self {
        Self {
            color: COLOR_WINDOW_TEXT,
            width: 0,
            style: 0,
            at: (0, 0),
        }
    }
}

/// Angles are in tenths of a degree, anticlockwise from three o'clock.
#[derive(Clone, Debug)]
pub(crate) enum Figure {
    Line,
    Box,
    RoundBox,
    Ellipse,
    Arc {
        start: i32,
        end: i32,
    },
    Chord {
        start: i32,
        end: i32,
    },
    /// Each slice has a size and a colour. A `whole` of 0 is their sum.
    Pie {
        slices: Vec<(i32, i32)>,
        depth: i32,
        whole: i32,
        start: i32,
    },
    Polygon(Vec<(f32, f32)>),
    /// A size of 0 is the picture's own.
    Image(Text),
    Text(String),
}

#[derive(Clone, Debug)]
pub(crate) struct Drawing {
    pub(crate) figure: Figure,
    pub(crate) rect: Rect,
    pub(crate) fill: Option<i32>,
    pub(crate) pen: Pen,
    /// The IMAGE or band that SETTARGET named, whose corner is the origin; 0 for the window.
    pub(crate) on: Feq,
}

fn surface() -> Feq {
    with_desktop(|desktop| desktop.own_thread().target.map_or(0, |(_, band)| band))
}

fn draw(figure: Figure, place: [i32; 4], fill: i32) {
    let on = surface();
    with_target(|model| {
        let rect = Rect::of([0, 1, 2, 3].map(|part| place[part] as f32 / model.scale(part)));
        model.live.drawings.push(Drawing {
            figure,
            rect,
            fill: Some(fill).filter(|&fill| fill != -1),
            pen: model.live.pen,
            on,
        });
        frontend().repaint();
    });
}

/// LINE.
pub fn line(x: i32, y: i32, width: i32, height: i32) {
    draw(Figure::Line, [x, y, width, height], -1);
}

/// BOX.
pub fn box_(x: i32, y: i32, width: i32, height: i32, fill: i32) {
    draw(Figure::Box, [x, y, width, height], fill);
}

/// ROUNDBOX.
pub fn round_box(x: i32, y: i32, width: i32, height: i32, fill: i32) {
    draw(Figure::RoundBox, [x, y, width, height], fill);
}

/// ELLIPSE.
pub fn ellipse(x: i32, y: i32, width: i32, height: i32, fill: i32) {
    draw(Figure::Ellipse, [x, y, width, height], fill);
}

/// ARC.
pub fn arc(x: i32, y: i32, width: i32, height: i32, start: i32, end: i32) {
    draw(Figure::Arc { start, end }, [x, y, width, height], -1);
}

/// CHORD.
pub fn chord(x: i32, y: i32, width: i32, height: i32, start: i32, end: i32, fill: i32) {
    draw(Figure::Chord { start, end }, [x, y, width, height], fill);
}

/// IMAGE.
pub fn image(x: i32, y: i32, width: i32, height: i32, file: impl AsValue) {
    draw(Figure::Image(file.clip()), [x, y, width, height], -1);
}

/// PIE.
#[allow(clippy::too_many_arguments, reason = "they are Clarion's")]
pub fn pie(
    x: i32,
    y: i32,
    width: i32,
    height: i32,
    slices: ArrayView<Long>,
    colors: ArrayView<Long>,
    depth: i32,
    whole: i32,
    start: i32,
) {
    let slices = slices
        .iter()
        .map(Long::get)
        .zip(colors.iter().map(Long::get))
        .collect();
    draw(
        Figure::Pie {
            slices,
            depth,
            whole,
            start,
        },
        [x, y, width, height],
        -1,
    );
}

/// POLYGON: the array holds each corner's x and then its y.
pub fn polygon(corners: ArrayView<Long>, fill: i32) {
    let scale = with_target(|model| (model.scale(0), model.scale(1))).unwrap_or((1.0, 1.0));
    let numbers: Vec<i32> = corners.iter().map(Long::get).collect();
    let points = numbers
        .chunks_exact(2)
        .map(|pair| (pair[0] as f32 / scale.0, pair[1] as f32 / scale.1));
    let least = |part: usize| {
        numbers
            .iter()
            .skip(part)
            .step_by(2)
            .copied()
            .min()
            .unwrap_or(0)
    };
    draw(
        Figure::Polygon(points.collect()),
        [least(0), least(1), 0, 0],
        fill,
    );
}

/// SHOW.
pub fn show(x: i32, y: i32, text: impl AsValue) {
    let text = text.to_text().to_string();
    let width = with_target(|model| {
        frontend().text_width(&model.font(0), &text) / model.unit().0 * model.scale(0)
    });
    let width = width.unwrap_or(0.0) as i32;
    draw(Figure::Text(text), [x, y, width, 0], -1);
    with_target(|model| model.live.pen.at = (x.saturating_add(width), y));
}

/// TYPE: writes where the last text ended.
pub fn type_(text: impl AsValue) {
    let (x, y) = pen().at;
    show(x, y, text);
}

/// BLANK: erases the drawings that start inside an area.
pub fn blank(
    x: impl Into<Option<i32>>,
    y: impl Into<Option<i32>>,
    width: impl Into<Option<i32>>,
    height: impl Into<Option<i32>>,
) {
    let (on, starts, lengths) = (
        surface(),
        [x.into(), y.into()],
        [width.into(), height.into()],
    );
    with_target(|model| {
        let [across, down] = [0, 1].map(|part| {
            let start = starts[part].unwrap_or(0) as f32 / model.scale(part);
            starts[part].map_or(f32::MIN, |_| start)
                ..lengths[part].map_or(f32::MAX, |length| start + length as f32 / model.scale(part))
        });
        model.live.drawings.retain(|drawing| {
            drawing.on != on || !across.contains(&drawing.rect.x) || !down.contains(&drawing.rect.y)
        });
    });
}

fn pen() -> Pen {
    with_target(|model| model.live.pen).unwrap_or_default()
}

/// PENCOLOR.
pub fn pen_color() -> i32 {
    pen().color
}

/// PENWIDTH.
pub fn pen_width() -> i32 {
    pen().width
}

/// PENSTYLE.
pub fn pen_style() -> i32 {
    pen().style
}

/// SETPENCOLOR.
pub fn set_pen_color(color: i32) {
    with_target(|model| model.live.pen.color = color);
}

/// SETPENWIDTH.
pub fn set_pen_width(width: i32) {
    with_target(|model| model.live.pen.width = width);
}

/// SETPENSTYLE.
pub fn set_pen_style(style: i32) {
    with_target(|model| model.live.pen.style = style);
}
