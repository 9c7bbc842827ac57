//! The grammar of picture tokens, as `const fn`s so that `picture!` can use it.

use super::numeric::{Fill, Sign};
use super::{
    DatePicture, Layout, NumericPicture, PatternPicture, PictureError, ScientificPicture,
    TimePicture,
};
use crate::builtins::calendar::DEFAULT_YEARS_AHEAD;

/// Bounds what a picture made at run time can allocate.
const WIDEST: usize = 4 << 20;

struct Cursor<'a>(&'a [u8]);

impl<'a> Cursor<'a> {
    /// The byte `ahead` places on, in upper case; 0 past the end.
    const fn peek(&self, ahead: usize) -> u8 {
        if ahead < self.0.len() {
            self.0[ahead].to_ascii_uppercase()
        } else {
            0
        }
    }

    const fn take(&mut self, count: usize) -> &'a [u8] {
        let (taken, rest) = self.0.split_at(count);
        self.0 = rest;
        taken
    }

    const fn eat(&mut self, byte: u8) -> bool {
        let found = self.peek(0) == byte;
        if found {
            self.take(1);
        }
        found
    }

    const fn number(&mut self) -> Option<usize> {
        if !self.peek(0).is_ascii_digit() {
            return None;
        }
        let mut value = 0;
        while self.peek(0).is_ascii_digit() {
            value = value * 10 + (self.take(1)[0] - b'0') as usize;
            if value > WIDEST {
                return None;
            }
        }
        Some(value)
    }

    /// `$`, or any text between tildes.
    const fn currency(&mut self) -> &'a [u8] {
        if self.peek(0) == b'$' {
            return self.take(1);
        }
        let mut length = 0;
        while self.peek(0) == b'~' && length + 1 < self.0.len() {
            if self.0[length + 1] == b'~' {
                self.take(1);
                let text = self.take(length);
                self.take(1);
                return text;
            }
            length += 1;
        }
        &[]
    }

    /// The separator of a date or time.
    const fn separator(&mut self) -> Option<u8> {
        let separator = match self.peek(0) {
            b'`' | b'\'' => b',',
            b'_' => b' ',
            other @ (b'.' | b'-' | b'/' | b':') => other,
            _ => return None,
        };
        self.take(1);
        Some(separator)
    }
}

pub(super) const fn layout(token: &[u8]) -> Result<Layout<'_>, PictureError> {
    let mut cursor = Cursor(token);
    cursor.eat(b'@');
    if cursor.0.is_empty() {
        return Err(PictureError(
            "a picture is @ and one of N, E, S, D, T, P and K",
        ));
    }
    let kind = cursor.take(1)[0];
    let parsed = match kind.to_ascii_uppercase() {
        b'N' => numeric(&mut cursor),
        b'E' => scientific(&mut cursor),
        b'D' => date(&mut cursor),
        b'T' => time(&mut cursor),
        b'P' | b'K' => pattern(&mut cursor, kind),
        b'S' => match cursor.number() {
            Some(width @ 1..) => {
                cursor.eat(b'B');
                Ok(Layout::String(width))
            }
            _ => Err(PictureError("a string picture needs a length, as in @S20")),
        },
        _ => Err(PictureError(
            "a picture is @ and one of N, E, S, D, T, P and K",
        )),
    };
    // In a LIST's format a picture ends with a second @.
    cursor.eat(b'@');
    if parsed.is_ok() && !cursor.0.is_empty() {
        return Err(PictureError("the picture has characters after its end"));
    }
    parsed
}

const fn numeric<'a>(cursor: &mut Cursor<'a>) -> Result<Layout<'a>, PictureError> {
    let mut prefix = cursor.currency();
    let mut sign = match cursor.peek(0) {
        b'-' => Sign::Leading { plus: false },
        b'+' => Sign::Leading { plus: true },
        b'(' => Sign::Parentheses,
        _ => Sign::None,
    };
    let signed = !matches!(sign, Sign::None);
    cursor.take(signed as usize);
    let sign_first = prefix.is_empty();
    if sign_first {
        prefix = cursor.currency();
    }
    let mut fill = Fill::None;
    loop {
        fill = match cursor.peek(0) {
            b'0' if cursor.peek(1).is_ascii_digit() => Fill::Zeros,
            b'_' => Fill::Spaces,
            b'*' => Fill::Stars,
            _ => break,
        };
        cursor.take(1);
    }
    let Some(width @ 1..) = cursor.number() else {
        return Err(PictureError("a numeric picture needs a size, as in @N9.2"));
    };

    let explicit_grouping = match (cursor.peek(0), cursor.peek(1)) {
        (b'.', next) if !next.is_ascii_digit() => Some(b'.'),
        (b'_', _) => Some(b' '),
        (b',', _) => Some(b','),
        (b'-', b'.' | b'`' | b'\'' | b'V' | b'-') => Some(b'-'),
        (b'-', _) if signed => Some(b'-'),
        _ => None,
    };
    cursor.take(explicit_grouping.is_some() as usize);
    let (point, has_places) = match cursor.peek(0) {
        b'.' => (Some(b'.'), true),
        b'`' | b'\'' => (Some(b','), true),
        b'V' => (None, true),
        _ => (None, false),
    };
    cursor.take(has_places as usize);
    let places = match cursor.number() {
        Some(places) if has_places && places <= 31 && places <= width => places,
        None => 0,
        Some(_) => {
            return Err(PictureError(
                "a numeric picture has at most 31 places, and no more than its size",
            ));
        }
    };
    let grouping = match (explicit_grouping, fill, point) {
        (Some(_), _, _) => explicit_grouping,
        (None, Fill::None, Some(b',')) => Some(b'.'),
        (None, Fill::None, _) => Some(b','),
        _ => None,
    };

    let mut suffix = cursor.currency();
    if matches!(sign, Sign::Parentheses) {
        if !cursor.eat(b')') {
            return Err(PictureError(
                "the picture opens a parenthesis and does not close it",
            ));
        }
    } else if !signed && matches!(cursor.peek(0), b'-' | b'+') {
        sign = Sign::Trailing {
            plus: cursor.take(1)[0] == b'+',
        };
    }
    let sign_last = !suffix.is_empty();
    if !sign_last {
        suffix = cursor.currency();
    }
    Ok(Layout::Numeric(NumericPicture {
        width,
        places,
        prefix,
        suffix,
        sign,
        sign_first,
        sign_last,
        fill,
        grouping,
        point: if places > 0 { point } else { None },
        blank_zero: cursor.eat(b'B'),
    }))
}

const fn scientific<'a>(cursor: &mut Cursor<'a>) -> Result<Layout<'a>, PictureError> {
    const MALFORMED: PictureError =
        PictureError("a scientific picture needs a size and room for its digits, as in @E12.1");
    let Some(width) = cursor.number() else {
        return Err(MALFORMED);
    };
    let (point, grouping, length) = match (cursor.peek(0), cursor.peek(1)) {
        (b'.', b'.') => (b'.', b'.', 2),
        (b'_', b'.') => (b'.', b' ', 2),
        (b'.', _) => (b'.', b',', 1),
        (b'`' | b'\'', _) => (b',', b'.', 1),
        _ => (b'.', b',', 0),
    };
    cursor.take(length);
    let whole_digits = match cursor.number() {
        Some(digits) => digits,
        None => 1,
    };
    let picture = ScientificPicture {
        width,
        whole_digits,
        point,
        grouping,
        blank_zero: cursor.eat(b'B'),
    };
    if picture.places().is_none() {
        Err(MALFORMED)
    } else {
        Ok(Layout::Scientific(picture))
    }
}

const fn date<'a>(cursor: &mut Cursor<'a>) -> Result<Layout<'a>, PictureError> {
    let zero_fill = cursor.eat(b'0');
    let Some(style @ 1..=18) = cursor.number() else {
        return Err(PictureError("date pictures are @D1 to @D18"));
    };
    let separator = cursor.separator();
    let mut blank_zero = cursor.eat(b'B');
    let mut years_ahead = DEFAULT_YEARS_AHEAD;
    if let direction @ (b'<' | b'>') = cursor.peek(0) {
        cursor.take(1);
        let range = match cursor.number() {
            Some(range @ 0..=99) => range as i32,
            Some(_) => return Err(PictureError("a date picture's range is 0 to 99 years")),
            None => 80,
        };
        years_ahead = if direction == b'>' { range } else { 99 - range };
    }
    blank_zero |= cursor.eat(b'B');
    Ok(Layout::Date(DatePicture {
        style,
        zero_fill,
        separator,
        years_ahead,
        blank_zero,
    }))
}

const fn time<'a>(cursor: &mut Cursor<'a>) -> Result<Layout<'a>, PictureError> {
    let zero_fill = cursor.eat(b'0');
    let Some(style @ 1..=8) = cursor.number() else {
        return Err(PictureError("time pictures are @T1 to @T8"));
    };
    let separator = cursor.separator();
    Ok(Layout::Time(TimePicture {
        style,
        zero_fill,
        separator,
        blank_zero: cursor.eat(b'B'),
    }))
}

/// `delimiter` is the picture's own letter, whose last use in the same case ends it.
const fn pattern<'a>(cursor: &mut Cursor<'a>, delimiter: u8) -> Result<Layout<'a>, PictureError> {
    let mut end = cursor.0.len();
    while end > 0 && cursor.0[end - 1] != delimiter {
        end -= 1;
    }
    if end == 0 {
        return Err(PictureError(
            "a pattern ends with the letter that it starts with, in the same case",
        ));
    }
    let template = cursor.take(end - 1);
    cursor.take(1);
    let picture = PatternPicture {
        template,
        blank_zero: cursor.eat(b'B'),
    };
    Ok(if delimiter.eq_ignore_ascii_case(&b'P') {
        Layout::Pattern(picture)
    } else {
        Layout::KeyIn(picture)
    })
}
