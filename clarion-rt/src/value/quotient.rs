//! Decimal division, put off until the number of places wanted is known.

use std::fmt;

use super::number::{Form, divide_rounding, scale_up, wrap};
use super::{Number, Operand, Token};

/// Up to this many places, rounding once gives the same as rounding to 31 places first.
const SINGLE_ROUNDING_PLACES: u32 = 12;

/// The result of a decimal `/`. It behaves as the [`Number`] with 31 places that Clarion computes,
/// but storing it takes one machine division.
#[derive(Clone, Copy)]
pub struct Quotient {
    pub(super) dividend: Number,
    pub(super) divisor: Number,
}

impl Operand for Quotient {
    #[inline]
    fn number(self, _: Token) -> Number {
        // Many quotients end within a few places, and then stay narrow.
        const PLACES: u32 = 4;
        if let Some((dividend, divisor, _)) = self.dividend.aligned(self.divisor)
            && let Some(dividend) = scale_up(dividend, PLACES)
            && dividend.checked_rem(divisor) == Some(0)
        {
            return Number::narrow(dividend / divisor, PLACES);
        }
        Number(Form::Wide(
            self.dividend.wide().divided_by(self.divisor.wide()),
        ))
    }

    #[inline(always)]
    fn stored(self, digits: u32, scale: u32, _: Token) -> i128 {
        if let (
            Form::Narrow {
                units: dividend,
                scale: above,
            },
            Form::Narrow {
                units: divisor,
                scale: below,
            },
        ) = (self.dividend.0, self.divisor.0)
            && scale <= SINGLE_ROUNDING_PLACES
            && divisor != 0
            && let Some(dividend) = scale_up(dividend, (scale + below).saturating_sub(above))
            && let Some(divisor) = scale_up(divisor, above.saturating_sub(scale + below))
        {
            return wrap(divide_rounding(dividend, divisor), digits);
        }
        self.dividend
            .wide()
            .divided_by(self.divisor.wide())
            .to_units(digits, scale)
    }

    #[inline(always)]
    fn whole_part(self, _: Token) -> Number {
        if let Some((dividend, divisor, _)) = self.dividend.aligned(self.divisor)
            && let Some(whole) = dividend.checked_div(divisor)
        {
            return Number::narrow(whole, 0);
        }
        Number(Form::Wide(
            self.dividend
                .wide()
                .divided_by(self.divisor.wide())
                .truncated(),
        ))
    }
}

impl From<Quotient> for Number {
    #[inline]
    fn from(quotient: Quotient) -> Self {
        quotient.number(Token)
    }
}

impl fmt::Display for Quotient {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.number(Token), formatter)
    }
}

impl fmt::Debug for Quotient {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}
