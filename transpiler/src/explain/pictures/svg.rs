//! Writes shapes and text as SVG.

use std::fmt::Write;

/// In pixels.
#[derive(Clone, Copy, Default)]
pub struct Area {
    pub x: f64,
    pub y: f64,
    pub width: f64,
    pub height: f64,
}

impl Area {
    pub fn new(x: f64, y: f64, width: f64, height: f64) -> Self {
        Self {
            x,
            y,
            width,
            height,
        }
    }

    /// Without its first `amount` pixels.
    pub fn indented(self, amount: f64) -> Self {
        Self {
            x: self.x + amount,
            width: self.width - amount,
            ..self
        }
    }

    pub fn right(self) -> f64 {
        self.x + self.width
    }

    pub fn bottom(self) -> f64 {
        self.y + self.height
    }
}

#[derive(Clone)]
pub struct Font {
    /// In pixels.
    pub size: f64,
    pub colour: String,
    pub is_bold: bool,
    pub is_italic: bool,
    pub is_monospaced: bool,
}

impl Font {
    pub fn plain(size: f64, colour: &str) -> Self {
        Self {
            size,
            colour: colour.into(),
            is_bold: false,
            is_italic: false,
            is_monospaced: false,
        }
    }

    /// A generous guess, since the browser chooses the typeface.
    pub fn width_of(&self, text: &str) -> f64 {
        text.chars().count() as f64
            * self.size
            * if self.is_monospaced || self.is_bold {
                0.62
            } else {
                0.56
            }
    }

    pub fn line_height(&self) -> f64 {
        self.size * 1.3
    }
}

#[derive(Clone, Copy)]
pub enum Align {
    Left,
    Centre,
    Right,
}

/// The attributes that put an element in an area. SVG refuses a negative size.
fn placement(area: Area) -> String {
    let Area { x, y, .. } = area;
    let (width, height) = (area.width.max(0.0), area.height.max(0.0));
    format!(r#"x="{x:.0}" y="{y:.0}" width="{width:.0}" height="{height:.0}""#)
}

#[derive(Default)]
pub struct Svg(String);

impl Svg {
    pub fn rectangle(&mut self, area: Area, fill: &str, stroke: &str, radius: f64) {
        let placement = placement(area);
        let _ = writeln!(
            self.0,
            r#"<rect {placement} rx="{radius:.0}" fill="{fill}" stroke="{stroke}"/>"#
        );
    }

    pub fn ellipse(&mut self, area: Area, fill: &str, stroke: &str) {
        let (across, down) = (area.width.abs() / 2.0, area.height.abs() / 2.0);
        let (x, y) = (area.x + across, area.y + down);
        let _ = writeln!(
            self.0,
            r#"<ellipse cx="{x:.1}" cy="{y:.1}" rx="{across:.1}" ry="{down:.1}" fill="{fill}" stroke="{stroke}"/>"#
        );
    }

    /// From the area's first corner to the opposite one.
    pub fn line(&mut self, area: Area, stroke: &str) {
        let Area {
            x,
            y,
            width,
            height,
        } = area;
        let _ = writeln!(
            self.0,
            r#"<path d="M{x:.0} {y:.0}l{width:.0} {height:.0}" stroke="{stroke}"/>"#
        );
    }

    /// One line, in the middle of the area's height and cut off at its edges.
    pub fn text(&mut self, area: Area, text: &str, font: &Font, align: Align) {
        let Area {
            x,
            y,
            width,
            height,
        } = area;
        if text.trim().is_empty() || width <= 0.0 || height <= 0.0 {
            return;
        }
        let (start, anchor) = match align {
            Align::Left => (0.0, "start"),
            Align::Centre => (width / 2.0, "middle"),
            Align::Right => (width, "end"),
        };
        let (baseline, Font { size, colour, .. }) = (height / 2.0 + font.size * 0.35, font);
        let _ = write!(
            self.0,
            r#"<svg x="{x:.0}" y="{y:.0}" width="{width:.0}" height="{height:.0}"><text x="{start:.0}" y="{baseline:.0}" text-anchor="{anchor}" font-size="{size:.1}" fill="{colour}""#
        );
        let styles = [
            (font.is_bold, r#" font-weight="bold""#),
            (font.is_italic, r#" font-style="italic""#),
            (
                font.is_monospaced,
                r#" font-family="Courier New,monospace""#,
            ),
        ];
        self.0.extend(
            styles
                .into_iter()
                .filter_map(|(is_on, style)| is_on.then_some(style)),
        );
        let _ = writeln!(self.0, ">{}</text></svg>", escaped(text));
    }

    /// Draws another picture in an area, cut off at its edges.
    pub fn insert(&mut self, area: Area, inner: &Self) {
        let placement = placement(area);
        let _ = writeln!(self.0, "<svg {placement}>\n{}</svg>", inner.0);
    }

    /// The half pixel puts thin lines on whole pixels.
    pub fn finish(self, width: f64, height: f64) -> String {
        let (width, height) = (width + 1.0, height + 1.0);
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width:.0}\" height=\"{height:.0}\" viewBox=\"-0.5 -0.5 {width:.0} {height:.0}\" \
             font-family=\"Arial,Helvetica,sans-serif\" xml:space=\"preserve\">\n{}</svg>\n",
            self.0
        )
    }
}

fn escaped(text: &str) -> String {
    // XML cannot hold these at all.
    let is_forbidden = |each: char| each.is_control() || matches!(each, '\u{fffe}' | '\u{ffff}');
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace(is_forbidden, " ")
}
