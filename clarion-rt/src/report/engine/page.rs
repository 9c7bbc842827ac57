//! A finished page: what PDF and the screen both draw. Lengths are in points, from the top left corner.

use std::sync::Arc;

use crate::media::fonts::{self, Face};
use crate::media::images::Picture;
use crate::window::geometry::Rect;

const FONT_UNDERLINE: i32 = 0x2000;
const FONT_STRIKEOUT: i32 = 0x4000;

pub(crate) type Point = (f32, f32);

#[derive(Clone)]
pub(crate) struct Page {
    pub(crate) size: Point,
    /// From back to front.
    pub(crate) items: Vec<Item>,
}

#[derive(Clone)]
pub(crate) enum Item {
    Text(Line),
    Shape(Shape),
    Image(Rect, Arc<Picture>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Rgb(pub(crate) [u8; 3]);

impl Rgb {
    pub(super) const BLACK: Self = Self([0; 3]);
    pub(super) const WHITE: Self = Self([0xFF; 3]);

    /// A `COLOR:` value. The system's colours are those of a plain light theme.
    pub(super) fn of(color: i32) -> Self {
        match color.to_le_bytes() {
            [5 | 14 | 20 | 24, _, _, 0x80] => Self::WHITE,
            [2 | 13 | 26, _, _, 0x80] => Self([0x00, 0x78, 0xD7]),
            [12 | 16 | 17 | 21, _, _, 0x80] => Self([0x80; 3]),
            [0 | 3 | 10 | 11, _, _, 0x80] => Self([0xC0; 3]),
            [4 | 15 | 22 | 27.., _, _, 0x80] => Self([0xF0; 3]),
            [_, _, _, 0x80] => Self::BLACK,
            [red, green, blue, _] => Self([red, green, blue]),
        }
    }
}

#[derive(Clone)]
pub(crate) struct Font {
    /// As the program named it.
    pub(crate) typeface: String,
    pub(crate) face: &'static Face,
    pub(crate) size: f32,
    /// A weight plus the `FONT:` flags.
    pub(crate) style: i32,
    pub(crate) color: Rgb,
}

impl Font {
    pub(super) fn new(typeface: String, size: f32, style: i32, color: Rgb) -> Self {
        let (bold, italic) = fonts::bold_and_italic(style);
        Self {
            face: fonts::face(&typeface, bold, italic),
            typeface,
            size,
            style,
            color,
        }
    }

    pub(crate) fn width(&self, text: &str) -> f32 {
        self.face.width(text) * self.size
    }

    pub(super) fn line_height(&self) -> f32 {
        self.face.line_height() * self.size
    }

    pub(super) fn character_width(&self) -> f32 {
        self.face.average_width() * self.size
    }
}

/// Which point of a line's top edge its position is that of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Anchor {
    Left,
    Center,
    Right,
    /// The left edge of the character with so many before it.
    Before(usize),
}

/// One line of text.
#[derive(Clone)]
pub(crate) struct Line {
    pub(crate) text: String,
    pub(crate) font: Font,
    pub(crate) at: Point,
    pub(crate) anchor: Anchor,
    /// A line that is wider is squeezed to this.
    pub(crate) room: Option<f32>,
    /// In tenths of a degree, anticlockwise about its position.
    pub(crate) angle: i32,
}

/// Where the glyphs of a line go.
#[derive(Clone, Copy)]
pub(crate) struct Baseline {
    pub(crate) start: Point,
    /// The step on the page for a point along the text, which squeezing shortens.
    pub(crate) along: Point,
    /// The step for a point towards the top of the letters.
    pub(crate) up: Point,
}

impl Baseline {
    pub(crate) fn point(self, along: f32, up: f32) -> Point {
        (
            self.start.0 + self.along.0 * along + self.up.0 * up,
            self.start.1 + self.along.1 * along + self.up.1 * up,
        )
    }
}

impl Line {
    pub(crate) fn baseline(&self) -> Baseline {
        let width = self.font.width(&self.text);
        let before = match self.anchor {
            Anchor::Left => 0.0,
            Anchor::Center => width / 2.0,
            Anchor::Right => width,
            Anchor::Before(count) => {
                (self.font).width(&self.text.chars().take(count).collect::<String>())
            }
        };
        let squeeze = (self.room).map_or(1.0, |room| (room / width).clamp(0.1, 1.0));
        let (sine, cosine) = (self.angle as f32 / 10.0).to_radians().sin_cos();
        let from_anchor = Baseline {
            start: self.at,
            along: (cosine * squeeze, -sine * squeeze),
            up: (-sine, -cosine),
        };
        Baseline {
            start: from_anchor.point(-before, -self.font.face.ascent * self.font.size),
            ..from_anchor
        }
    }

    /// The underline and the strikeout, if the font has them.
    pub(crate) fn rules(&self) -> impl Iterator<Item = Shape> {
        let size = self.font.size;
        let heights = [(FONT_UNDERLINE, -0.12), (FONT_STRIKEOUT, 0.28)].into_iter();
        let wanted = heights.filter(|(flag, _)| self.font.style & flag != 0);
        wanted.map(move |(_, height)| {
            let ends = [0.0, self.font.width(&self.text)];
            Shape::open(
                ends.map(|end| self.baseline().point(end, height * size)),
                Stroke::solid(size / 16.0, self.font.color),
            )
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Stroke {
    pub(crate) width: f32,
    pub(crate) color: Rgb,
    /// A `PEN:` equate.
    pub(crate) style: i32,
}

impl Stroke {
    pub(super) fn solid(width: f32, color: Rgb) -> Self {
        Self {
            width,
            color,
            style: 0,
        }
    }

    /// The lengths of dashes and gaps by turns; none for a solid line.
    pub(crate) fn dashes(self) -> Vec<f32> {
        let pattern: &[f32] = match self.style {
            1 => &[6.0, 2.0],
            2 => &[1.0, 1.0],
            3 => &[4.0, 2.0, 1.0, 2.0],
            4 => &[4.0, 1.0, 1.0, 1.0, 1.0, 1.0],
            _ => &[],
        };
        pattern
            .iter()
            .map(|length| length * self.width.max(1.0))
            .collect()
    }
}

/// Straight lines through some points. Curves are many short ones.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Shape {
    pub(crate) points: Vec<Point>,
    pub(crate) is_closed: bool,
    pub(crate) stroke: Option<Stroke>,
    pub(crate) fill: Option<Rgb>,
}

impl Shape {
    pub(super) fn open(points: impl Into<Vec<Point>>, stroke: Stroke) -> Self {
        Self {
            points: points.into(),
            is_closed: false,
            stroke: Some(stroke),
            fill: None,
        }
    }

    pub(super) fn closed(points: Vec<Point>, stroke: Option<Stroke>, fill: Option<Rgb>) -> Self {
        Self {
            points,
            is_closed: true,
            stroke,
            fill,
        }
    }
}

impl Item {
    pub(super) fn shift(&mut self, (across, down): Point) {
        let shift = |point: &mut Point| *point = (point.0 + across, point.1 + down);
        match self {
            Self::Text(line) => shift(&mut line.at),
            Self::Shape(shape) => shape.points.iter_mut().for_each(shift),
            Self::Image(rect, _) => (rect.x, rect.y) = (rect.x + across, rect.y + down),
        }
    }

    /// Its top and its bottom.
    pub(super) fn span(&self) -> (f32, f32) {
        match self {
            Self::Text(line) => (line.at.1, line.at.1 + line.font.line_height()),
            Self::Shape(shape) => (shape.points.iter())
                .fold((f32::MAX, f32::MIN), |(top, bottom), &(_, y)| {
                    (top.min(y), bottom.max(y))
                }),
            Self::Image(rect, _) => (rect.y, rect.y + rect.height),
        }
    }
}
