//! The values of numeric and string constants.

use super::ast::{ExprKind, Radix, StringLiteral, StringUnit};

/// The most characters a string constant may expand to.
pub const LONGEST_STRING: usize = 1 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NumberError {
    Malformed,
    TooLarge,
}

pub fn number(text: &str) -> Result<ExprKind, NumberError> {
    let (digits, radix) = split_radix(text);
    if !digits.is_empty() && digits.chars().all(|digit| digit.is_digit(base(radix))) {
        return match (u32::from_str_radix(digits, base(radix)), radix) {
            (Ok(value), _) => Ok(ExprKind::Integer { value, radix }),
            (Err(_), Radix::Decimal) => Ok(ExprKind::Decimal(text.into())),
            (Err(_), _) => u64::from_str_radix(digits, base(radix))
                .map(|wide| ExprKind::Integer {
                    value: wide as u32,
                    radix,
                })
                .map_err(|_| NumberError::TooLarge),
        };
    }
    if text
        .bytes()
        .all(|byte| byte.is_ascii_digit() || byte == b'.')
    {
        return Ok(ExprKind::Decimal(text.into()));
    }
    match text.parse::<f64>() {
        Ok(value) if value.is_finite() => Ok(ExprKind::Real(value)),
        Ok(_) => Err(NumberError::TooLarge),
        Err(_) => Err(NumberError::Malformed),
    }
}

/// Whether an integer constant is changed by cutting it to 32 bits, read as signed or unsigned.
pub fn loses_bits(text: &str) -> bool {
    let (digits, radix) = split_radix(text);
    u64::from_str_radix(digits, base(radix)).is_ok_and(|wide| {
        u32::try_from(wide).is_err() && i32::try_from(wide.cast_signed()).is_err()
    })
}

/// A whole number in any of Clarion's four bases, with an optional minus sign.
pub fn integer(text: &str) -> Option<i32> {
    let magnitude = text.strip_prefix('-');
    let (digits, radix) = split_radix(magnitude.unwrap_or(text));
    if !digits.starts_with(|first: char| first.is_ascii_digit()) {
        return None;
    }
    let value = u32::from_str_radix(digits, base(radix)).ok()?.cast_signed();
    Some(if magnitude.is_some() {
        value.wrapping_neg()
    } else {
        value
    })
}

fn split_radix(text: &str) -> (&str, Radix) {
    let radix = match text.bytes().last() {
        Some(b'h' | b'H') => Radix::Hex,
        Some(b'o' | b'O') => Radix::Octal,
        Some(b'b' | b'B') => Radix::Binary,
        _ => return (text, Radix::Decimal),
    };
    (&text[..text.len() - 1], radix)
}

fn base(radix: Radix) -> u32 {
    match radix {
        Radix::Binary => 2,
        Radix::Octal => 8,
        Radix::Decimal => 10,
        Radix::Hex => 16,
    }
}

/// The text between the quotes of a string token, for file names and terminators, which have no escapes.
pub fn unquoted(token: &str) -> String {
    token[1..token.len() - 1].replace("''", "'")
}

/// Expands a string token; `None` if it would be longer than [`LONGEST_STRING`].
///
/// A `<` or `{` that starts no list of codes or repeat count stands for itself, as in `'<html>'`.
pub fn string(token: &str) -> Option<StringLiteral> {
    let mut rest = &token[1..token.len() - 1];
    let mut units = Vec::with_capacity(rest.len());
    while let Some(character) = rest.chars().next() {
        rest = &rest[character.len_utf8()..];
        if matches!(character, '\'' | '<' | '{') && rest.starts_with(character) {
            rest = &rest[1..];
        } else if character == '<'
            && let Some((list, after)) = enclosed(rest, '>')
            && let Some(codes) = list.split(',').map(code).collect::<Option<Vec<_>>>()
        {
            units.extend(codes);
            rest = after;
            continue;
        } else if character == '{'
            && let Some((count, after)) = enclosed(rest, '}')
            && let Some(count) = repeat_count(count.trim())
            && let Some(repeated) = units.pop()
        {
            if count > LONGEST_STRING.saturating_sub(units.len()) {
                return None;
            }
            units.resize(units.len() + count, repeated);
            rest = after;
            continue;
        }
        units.push(StringUnit::Char(character));
    }
    (units.len() <= LONGEST_STRING).then_some(StringLiteral(units))
}

/// Splits off numbers up to `close`. The scan stops at any other character, which keeps it linear.
fn enclosed(text: &str, close: char) -> Option<(&str, &str)> {
    let length = text.find(|c: char| !(c.is_ascii_alphanumeric() || c == ',' || c == ' '))?;
    Some((&text[..length], text[length..].strip_prefix(close)?))
}

fn code(text: &str) -> Option<StringUnit> {
    let byte = u8::try_from(integer(text.trim())?).ok()?;
    Some(if byte.is_ascii() {
        StringUnit::Char(byte.into())
    } else {
        StringUnit::Byte(byte)
    })
}

fn repeat_count(text: &str) -> Option<usize> {
    let all_digits = !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    let beyond_32_bits = all_digits.then_some(usize::MAX);
    integer(text)
        .map(|count| count.cast_unsigned() as usize)
        .or(beyond_32_bits)
}

impl StringLiteral {
    /// The text of a constant that names something, such as a file. A code from 128 up reads as Latin-1.
    pub fn to_name(&self) -> String {
        let character = |unit: &StringUnit| match *unit {
            StringUnit::Char(character) => character,
            StringUnit::Byte(byte) => byte.into(),
        };
        self.0.iter().map(character).collect()
    }
}
