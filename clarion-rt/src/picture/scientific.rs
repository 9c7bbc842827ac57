//! `@E` pictures.

use super::filled;
use super::numeric::push_grouped;
use crate::value::numeral::{push_digits, real_digits};
use crate::value::{AsValue, Text};

/// The sign, the point and `E+000`.
const FIXED_CHARACTERS: usize = 7;
const REAL_DIGITS: usize = 15;

#[derive(Clone, Copy)]
pub(super) struct ScientificPicture {
    pub width: usize,
    pub whole_digits: usize,
    pub point: u8,
    pub grouping: u8,
    pub blank_zero: bool,
}

impl ScientificPicture {
    /// The digits after the point; `None` if the width has no room for the picture.
    pub const fn places(&self) -> Option<usize> {
        let separators = self.whole_digits.saturating_sub(1) / 3;
        match self
            .width
            .checked_sub(FIXED_CHARACTERS + self.whole_digits + separators)
        {
            Some(0) if self.whole_digits == 0 => None,
            places => places,
        }
    }

    pub fn format(&self, real: f64) -> Text {
        if self.blank_zero && real == 0.0 {
            return filled(b' ', self.width);
        }
        let Some(places) = self.places().filter(|_| real.is_finite()) else {
            return filled(b'#', self.width);
        };
        let wanted = self.whole_digits + places;
        let kept = wanted.min(REAL_DIGITS);
        let (all, mut exponent) = real_digits(real);
        let step = 10_u64.pow((REAL_DIGITS - kept) as u32);
        let mut rounded = (all + step / 2) / step;
        if rounded == 10_u64.pow(kept as u32) {
            (rounded, exponent) = (rounded / 10, exponent + 1);
        }
        let exponent = if real == 0.0 {
            0
        } else {
            exponent + 1 - self.whole_digits as i32
        };
        let mut digits = Text::new();
        push_digits(&mut digits, rounded.into(), kept);
        digits.push_repeated(b'0', wanted - kept);
        let (whole, fraction) = digits.as_bytes().split_at(self.whole_digits);

        let mut text = Text::from(if real < 0.0 { b"-" } else { b" " });
        push_grouped(&mut text, whole, self.grouping);
        text.push_bytes(&[self.point]);
        text.push_bytes(fraction);
        text.push_bytes(if exponent < 0 { b"E-" } else { b"E+" });
        push_digits(&mut text, exponent.unsigned_abs().into(), 3);
        text
    }

    pub fn deformat(&self, shown: &[u8]) -> Text {
        let point = shown.iter().rposition(|&byte| byte == self.point);
        let plain: Vec<u8> = (shown.iter().enumerate())
            .filter_map(|(at, &byte)| match byte {
                _ if point == Some(at) => Some(b'.'),
                b'0'..=b'9' | b'+' | b'-' | b'e' | b'E' => Some(byte),
                _ => None,
            })
            .collect();
        plain.to_real().to_text()
    }
}
