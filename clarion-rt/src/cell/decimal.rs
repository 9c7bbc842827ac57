//! Packed decimals: two digits a byte, and a nibble for the sign.

use std::cell::Cell;
use std::fmt;

use crate::memory::Cells;
use crate::memory::raw::{self, Plain};
use crate::memory::shape::Kind;
use crate::value::{AsValue, Fixed, Operand, Reading, Token};

/// A count of decimal digits, as a type.
pub struct Digits<const P: usize>;

/// The storage for a count of digits.
#[diagnostic::on_unimplemented(message = "a DECIMAL has from 1 to 31 digits")]
pub trait Packed {
    type Bytes: Plain;
}

macro_rules! packed {
    ($($digits:literal)*) => {$(
        impl Packed for Digits<$digits> {
            type Bytes = Cell<[u8; $digits / 2 + 1]>;
        }
    )*};
}
packed!(1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26 27 28 29 30 31);

/// Cells of up to this many bytes hold at most 17 digits, which 64-bit arithmetic handles.
const NARROW: usize = 9;

/// The number in pairs of digits, where the first byte is taken through `first_mask`.
#[inline]
fn read_pairs(cells: &Cells, first_mask: u8) -> i128 {
    let pairs = cells.iter().enumerate().map(|(index, cell)| {
        let byte = if index == 0 {
            cell.get() & first_mask
        } else {
            cell.get()
        };
        (byte >> 4) * 10 + (byte & 15)
    });
    if cells.len() <= NARROW {
        pairs
            .fold(0, |sum, pair| sum * 100 + i64::from(pair))
            .into()
    } else {
        pairs.fold(0, |sum, pair| sum * 100 + i128::from(pair))
    }
}

#[inline]
fn write_pairs(cells: &Cells, magnitude: u128) {
    let (high, low) = cells.split_at(cells.len().saturating_sub(NARROW));
    let (upper, lower) = match u64::try_from(magnitude) {
        Ok(narrow) if high.is_empty() => (0, narrow),
        _ => (
            (magnitude / 10_u128.pow(18)) as u64,
            (magnitude % 10_u128.pow(18)) as u64,
        ),
    };
    for (cells, mut rest) in [(low, lower), (high, upper)] {
        for cell in cells.iter().rev() {
            let pair = (rest % 100) as u8;
            cell.set(((pair / 10) << 4) | (pair % 10));
            rest /= 100;
        }
    }
}

/// DECIMAL has its sign in the first nibble: zero for plus.
#[inline]
pub(crate) fn read_decimal(cells: &Cells) -> i128 {
    let magnitude = read_pairs(cells, 0x0F);
    if cells[0].get() > 0x0F {
        -magnitude
    } else {
        magnitude
    }
}

#[inline]
pub(crate) fn write_decimal(cells: &Cells, units: i128) {
    write_pairs(cells, units.unsigned_abs());
    if units < 0 {
        cells[0].update(|first| first | 0xF0);
    }
}

/// PDECIMAL has its sign in the last nibble: D for minus.
#[inline]
pub(crate) fn read_pdecimal(cells: &Cells) -> i128 {
    let (pairs, last) = (&cells[..cells.len() - 1], cells[cells.len() - 1].get());
    let magnitude = read_pairs(pairs, 0xFF) * 10 + i128::from(last >> 4);
    if last & 15 == 0x0D {
        -magnitude
    } else {
        magnitude
    }
}

#[inline]
pub(crate) fn write_pdecimal(cells: &Cells, units: i128) {
    write_pairs(cells, units.unsigned_abs() * 10);
    cells[cells.len() - 1].update(|last| last | if units < 0 { 0x0D } else { 0x0F });
}

macro_rules! decimal_cell {
    ($(#[$doc:meta])* $name:ident, $kind:ident, $read:ident, $write:ident) => {
        $(#[$doc])*
        #[repr(transparent)]
        pub struct $name<const P: usize, const S: usize>(<Digits<P> as Packed>::Bytes)
        where
            Digits<P>: Packed;

        cell!([const P: usize, const S: usize] $name<P, S> where [Digits<P>: Packed]
            => Kind::$kind { digits: P as u8, places: S as u8 });

        impl<const P: usize, const S: usize> $name<P, S>
        where
            Digits<P>: Packed,
        {
            /// A cell with an initial value.
            #[inline]
            pub fn with(initial: impl Operand) -> Self {
                let cell = Self::new();
                cell.set(initial);
                cell
            }

            /// The value.
            #[inline]
            pub fn get(&self) -> Fixed<P, S> {
                Fixed::from_units($read(raw::cells_of(self)))
            }

            /// Stores the value, rounded and wrapped to fit.
            #[inline]
            pub fn set(&self, value: impl Operand) {
                $write(raw::cells_of(self), Fixed::<P, S>::new(value).units());
            }

            /// `+=`.
            #[inline]
            pub fn add(&self, amount: impl Operand) {
                self.set(self.get() + amount);
            }
        }

        impl<const P: usize, const S: usize> AsValue for $name<P, S>
        where
            Digits<P>: Packed,
        {
            #[inline]
            fn read(&self, _: Token) -> Reading<'_> {
                Reading::Decimal(self.get().into())
            }
        }

        impl<const P: usize, const S: usize> fmt::Debug for $name<P, S>
        where
            Digits<P>: Packed,
        {
            fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
                self.get().fmt(out)
            }
        }
    };
}

decimal_cell! {
    /// DECIMAL(`P`, `S`).
    Dec, Decimal, read_decimal, write_decimal
}
decimal_cell! {
    /// PDECIMAL(`P`, `S`), the packed decimal of Btrieve and IBM.
    PDec, PDecimal, read_pdecimal, write_pdecimal
}
