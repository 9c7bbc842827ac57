//! Values whose type is known only when the program runs.

use std::fmt;

use super::{AsValue, Fixed, Number, Quotient, Text};

/// What a `?` parameter, an ANY or a property holds: one of Clarion's four base types.
///
/// Two values compare as text if both are text, and otherwise as numbers.
#[derive(Clone, Debug)]
pub enum Value {
    /// An integer, date or time.
    Long(i32),
    /// A floating-point number.
    Real(f64),
    /// A decimal or a ULONG.
    Decimal(Number),
    /// A string.
    Text(Text),
}

impl Value {
    /// Text becomes the number that it starts with.
    #[inline]
    pub(crate) fn into_numeric(self) -> Self {
        match self {
            Self::Text(text) => Self::Decimal(text.to_number()),
            number => number,
        }
    }
}

impl Default for Value {
    /// The empty string, which is also zero and false.
    fn default() -> Self {
        Self::Text(Text::new())
    }
}

impl From<Text> for Value {
    #[inline]
    fn from(text: Text) -> Self {
        Self::Text(text)
    }
}

macro_rules! from_values {
    ($([$($generics:tt)*] $source:ty),*) => {$(
        impl<$($generics)*> From<$source> for Value {
            #[inline]
            fn from(source: $source) -> Self {
                source.to_value()
            }
        }
    )*};
}

from_values!(
    [] i32, [] u32, [] f64, [] bool, [] Number, [] Quotient, [] &str, [] String, [] &[u8],
    [const N: usize] &[u8; N], [const P: usize, const S: usize] Fixed<P, S>
);

impl fmt::Display for Value {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.to_text(), formatter)
    }
}
