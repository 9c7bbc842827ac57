//! What a picture lets the user type, and what the typed text means.

use super::numeric::NumericPicture;
use super::{Layout, format, time};
use crate::value::strings::{clipped, trimmed};
use crate::value::{AsValue, Reading, Text, Value};

/// One column of a picture whose columns are fixed.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) enum Slot {
    Literal(u8),
    Digit,
    Any,
    Upper,
    Lower,
}

/// What MASK lets through.
pub(crate) enum Mask {
    Anything,
    /// Digits, signs and separators, anywhere.
    Number,
    Columns(Vec<Slot>),
}

pub(crate) fn width(token: &[u8]) -> usize {
    Layout::of(token).width()
}

pub(crate) fn is_string(token: &[u8]) -> bool {
    matches!(Layout::of(token), Layout::String(_))
}

/// How many characters the user may type. Dates and times may be typed in a longer form than they show in.
pub(crate) fn capacity(token: &[u8]) -> usize {
    match Layout::of(token) {
        layout @ (Layout::Date(_) | Layout::Time(_)) => layout.width().max(11),
        layout => layout.width(),
    }
}

pub(crate) fn mask(token: &[u8]) -> Mask {
    /// 28 December 1999 and 12:34:56, which fill every column.
    const SAMPLES: (i32, i32) = (72_683, 4_529_601);
    let columns_of = |sample| {
        let slot = |&byte: &u8| match byte {
            b'0'..=b'9' => Slot::Digit,
            _ if byte.is_ascii_alphabetic() => Slot::Any,
            _ => Slot::Literal(byte),
        };
        let shown = format(Reading::Long(sample), token);
        Mask::Columns(trimmed(shown.as_bytes()).iter().map(slot).collect())
    };
    match Layout::of(token) {
        Layout::String(_) | Layout::Scientific(_) => Mask::Anything,
        Layout::Numeric(_) => Mask::Number,
        Layout::Date(_) => columns_of(SAMPLES.0),
        Layout::Time(_) => columns_of(SAMPLES.1),
        Layout::Pattern(picture) => Mask::Columns(picture.slots(false)),
        Layout::KeyIn(picture) => Mask::Columns(picture.slots(true)),
    }
}

/// The value that was typed, or `None` if it does not suit the picture.
pub(crate) fn read(typed: &[u8], token: &[u8]) -> Option<Value> {
    let layout = Layout::of(token);
    let is_empty = !typed.iter().any(u8::is_ascii_alphanumeric);
    match layout {
        Layout::String(_) => Some(clipped(typed).into()),
        Layout::KeyIn(picture) => Some(picture.deformat_key_in(typed).into()),
        _ if is_empty => Some(Value::Long(0)),
        Layout::Date(picture) => picture.read(typed).map(Value::Long),
        Layout::Time(_) => time::read(typed).map(Value::Long),
        Layout::Numeric(picture) => read_number(trimmed(typed), &picture),
        Layout::Scientific(_) => {
            let text = String::from_utf8_lossy(trimmed(typed)).replace(',', ".");
            let real = text.parse().ok().filter(|real: &f64| real.is_finite());
            real.map(Value::Real)
        }
        Layout::Pattern(picture) => {
            let fits = |byte: &u8| {
                byte.is_ascii_digit() || *byte == b' ' || picture.template.contains(byte)
            };
            let digits = picture.deformat(typed);
            let room = picture
                .slots(false)
                .into_iter()
                .filter(|&slot| slot == Slot::Digit);
            (typed.iter().all(fits) && digits.as_bytes().len() <= room.count())
                .then(|| Value::Decimal(digits.to_number()))
        }
    }
}

fn read_number(typed: &[u8], picture: &NumericPicture) -> Option<Value> {
    let point = picture.point.unwrap_or(if picture.grouping == Some(b'.') {
        b','
    } else {
        b'.'
    });
    let (mut plain, mut negative, mut has_point) = (Text::new(), false, false);
    for &byte in typed {
        match byte {
            b'0'..=b'9' => plain.push_bytes(&[byte]),
            _ if picture.prefix.contains(&byte) || picture.suffix.contains(&byte) => {
                if byte == point && !std::mem::replace(&mut has_point, true) {
                    plain.push(".");
                }
            }
            _ if byte == point && !has_point => {
                has_point = true;
                plain.push(".");
            }
            _ if byte == point => return None,
            b'-' | b'(' => negative = true,
            b' ' | b'+' | b')' | b'*' | b',' | b'.' | b'$' => {}
            _ => return None,
        }
    }
    let size = crate::builtins::math::round(plain.to_number(), rounding_unit(picture.places));
    let number = if negative { -size } else { size };
    let shown = picture.format(number);
    let overflows =
        !shown.as_bytes().iter().any(u8::is_ascii_digit) && shown.as_bytes().contains(&b'#');
    let lacks_sign = negative && matches!(picture.sign, super::numeric::Sign::None);
    (!overflows && !lacks_sign).then_some(Value::Decimal(number))
}

fn rounding_unit(places: usize) -> crate::value::Number {
    crate::value::Number::from_units(1, places.min(31) as _)
}
