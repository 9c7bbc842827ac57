//! Exact conversions to and from `rust_decimal`, the decimal type of Rust callers and SQL.

use std::fmt;

use rust_decimal::Decimal;

use super::wide::{PLACES, power_of_ten};
use super::{Fixed, Number, Value};

/// A decimal has more digits than the type it was converted to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct DecimalRangeError;

impl fmt::Display for DecimalRangeError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("the decimal has more digits than its destination holds")
    }
}

impl std::error::Error for DecimalRangeError {}

impl From<Decimal> for Number {
    fn from(decimal: Decimal) -> Self {
        Number::from_units(decimal.mantissa(), decimal.scale())
    }
}

impl From<Decimal> for Value {
    fn from(decimal: Decimal) -> Self {
        Value::Decimal(decimal.into())
    }
}

impl TryFrom<Number> for Decimal {
    type Error = DecimalRangeError;

    fn try_from(number: Number) -> Result<Self, DecimalRangeError> {
        let parts = number.parts();
        let (mut fraction, mut scale) = (parts.fraction, PLACES);
        while scale > 0 && fraction.is_multiple_of(10) {
            (fraction, scale) = (fraction / 10, scale - 1);
        }
        let magnitude = (parts.whole.checked_mul(power_of_ten(scale)))
            .and_then(|whole| i128::try_from(whole.checked_add(fraction)?).ok())
            .ok_or(DecimalRangeError)?;
        let units = if parts.negative {
            -magnitude
        } else {
            magnitude
        };
        Decimal::try_from_i128_with_scale(units, scale).map_err(|_| DecimalRangeError)
    }
}

impl<const P: usize, const S: usize> TryFrom<Decimal> for Fixed<P, S> {
    type Error = DecimalRangeError;

    fn try_from(decimal: Decimal) -> Result<Self, DecimalRangeError> {
        let number = Number::from(decimal);
        Some(Self::new(number))
            .filter(|fixed| *fixed == number)
            .ok_or(DecimalRangeError)
    }
}

impl<const P: usize, const S: usize> TryFrom<Fixed<P, S>> for Decimal {
    type Error = DecimalRangeError;

    /// Keeps the scale `S` where `Decimal` has room for it.
    fn try_from(fixed: Fixed<P, S>) -> Result<Self, DecimalRangeError> {
        Decimal::try_from_i128_with_scale(fixed.units(), S as u32)
            .or_else(|_| Number::from(fixed).try_into())
    }
}
