//! Fitting text into a control: justification, rotation and wrapping.

use super::page::{Anchor, Font, Line, Point};
use crate::window::geometry::Rect;
use crate::window::list::format::Justification;

/// A font may be this much wider than the one that the report was designed for. Such text is squeezed, not cut.
const WIDER_FONT: f32 = 1.2;

/// How a value stands in its control.
#[derive(Clone, Copy)]
pub(super) struct Setting {
    pub(super) justification: Justification,
    pub(super) offset: f32,
    /// What DECIMAL lines up.
    pub(super) point: char,
    /// Digits are never cut off.
    pub(super) is_number: bool,
    /// Tenths of a degree.
    pub(super) angle: i32,
}

impl Setting {
    pub(super) fn new(justification: Justification, offset: f32, picture: &[u8]) -> Self {
        let is_picture = picture.first() == Some(&b'@');
        Self {
            justification,
            offset,
            point: if picture.contains(&b'`') { ',' } else { '.' },
            is_number: is_picture && !crate::picture::entry::is_string(picture),
            angle: 0,
        }
    }
}

pub(super) fn printable(text: &str) -> String {
    text.replace(char::is_control, " ")
}

/// The longest start of the text that is no wider than `room`.
fn fitting<'a>(text: &'a str, font: &Font, room: f32) -> &'a str {
    let mut width = 0.0;
    let over = text.char_indices().find(|&(_, character)| {
        width += font.face.advance(character) * font.size;
        width > room + 0.01
    });
    &text[..over.map_or(text.len(), |(end, _)| end)]
}

/// How many characters stand before the decimal point, or before where it would be.
fn before_point(text: &str, point: char) -> usize {
    let digit = |character: char| character.is_ascii_digit();
    let stated = (text.rmatch_indices(point)).find(|&(at, _)| text[at + 1..].starts_with(digit));
    let end = stated
        .map(|(at, _)| at)
        .or(text.rfind(digit).map(|at| at + 1));
    text[..end.unwrap_or(text.len())].chars().count()
}

/// The size that text takes up when it is turned.
pub(super) fn turned((width, height): Point, angle: i32) -> Point {
    let (sine, cosine) = (angle as f32 / 10.0).to_radians().sin_cos();
    let (sine, cosine) = (sine.abs(), cosine.abs());
    (
        width * cosine + height * sine,
        width * sine + height * cosine,
    )
}

/// One line at the top of `rect`, as the text is turned. At an odd angle it is in the middle.
pub(super) fn line(text: &str, font: &Font, rect: Rect, setting: Setting) -> Option<Line> {
    use Justification::*;
    let Setting { offset, angle, .. } = setting;
    let text = printable(text);
    let is_left = setting.justification == Left;
    let text = if is_left {
        text.trim_end()
    } else {
        text.trim()
    };
    let needed = font.width(text);
    let (length, depth) = match angle.rem_euclid(1800) {
        0 => (rect.width, rect.height),
        900 => (rect.height, rect.width),
        _ => (needed, font.line_height()),
    };
    let (along, anchor, room) = match setting.justification {
        Left => (offset, Anchor::Left, length - offset),
        Center => (length / 2.0 + offset, Anchor::Center, length),
        Decimal if offset > 0.0 => {
            let before = before_point(text, setting.point);
            (length - offset, Anchor::Before(before), length)
        }
        Right | Decimal => (length - offset, Anchor::Right, length - offset),
    };
    let text = match !setting.is_number && needed > room * WIDER_FONT {
        true => fitting(text, font, room).trim_end(),
        false => text,
    };
    let (sine, cosine) = (angle as f32 / 10.0).to_radians().sin_cos();
    let (along, up) = (along - length / 2.0, depth / 2.0);
    (!text.is_empty() && room > 0.0).then(|| Line {
        text: text.into(),
        font: font.clone(),
        at: (
            rect.x + rect.width / 2.0 + along * cosine - up * sine,
            rect.y + rect.height / 2.0 - along * sine - up * cosine,
        ),
        anchor,
        room: Some(room),
        angle,
    })
}

/// Lines end at line breaks and between words. A word that is wider than `room` is broken.
pub(super) fn wrap(text: &str, font: &Font, room: f32) -> Vec<String> {
    let mut lines = Vec::new();
    for paragraph in text.trim_end().lines() {
        let paragraph = printable(&paragraph.replace('\t', "    "));
        let mut rest = paragraph.trim_end();
        loop {
            let fits = fitting(rest, font, room);
            let end = match fits.trim_start().rfind(' ') {
                _ if rest[fits.len()..].is_empty() || rest[fits.len()..].starts_with(' ') => {
                    fits.len()
                }
                Some(space) => space + fits.len() - fits.trim_start().len(),
                None => fits.len(),
            };
            let end = end.max(rest.chars().next().map_or(0, char::len_utf8));
            lines.push(rest[..end].trim_end().to_owned());
            rest = rest[end..].trim_start();
            if rest.is_empty() {
                break;
            }
        }
    }
    lines
}

#[cfg(test)]
mod tests {
    use super::super::page::Rgb;
    use super::*;

    /// Its characters are 6 points wide, whichever font stands in.
    fn courier() -> Font {
        Font::new("Courier New".into(), 10.0, 400, Rgb::BLACK)
    }

    #[test]
    fn text_wraps_between_words_and_breaks_long_ones() {
        let lines = wrap(
            "one two three\r\n\r\n  abcdefghijkl é\r\n  ",
            &courier(),
            43.0,
        );
        assert_eq!(lines, ["one two", "three", "", "  abcde", "fghijkl", "é"]);
        assert_eq!(wrap("ab", &courier(), 0.0), ["a", "b"]);
        assert!(wrap("  ", &courier(), 50.0).is_empty());
    }

    #[test]
    fn the_decimal_point_is_the_one_before_digits() {
        let cases = [
            ("1,234.50", '.'),
            ("(12.5)", '.'),
            ("1.234,50", ','),
            ("17 kr.", '.'),
            ("é", '.'),
        ];
        assert_eq!(
            cases.map(|(text, point)| before_point(text, point)),
            [5, 3, 5, 2, 1]
        );
    }

    #[test]
    fn words_are_cut_at_the_edge_and_numbers_are_squeezed() {
        let shown = |text, picture: &str| {
            let setting = Setting::new(Justification::Left, 0.0, picture.as_bytes());
            let line = line(text, &courier(), Rect::of([0.0, 0.0, 37.0, 12.0]), setting).unwrap();
            let end = line.baseline().point(line.font.width(&line.text), 0.0);
            assert!(end.0 < 37.01);
            line.text
        };
        assert_eq!(shown("abcdefg", "@s20"), "abcdefg");
        assert_eq!(shown("abcdefghij", "@s20"), "abcdef");
        assert_eq!(shown("1234567890", "@n_10"), "1234567890");
    }
}
