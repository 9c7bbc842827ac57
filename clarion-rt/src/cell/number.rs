//! Integer, date, time and floating-point cells. All are little-endian.

use std::cell::Cell;
use std::fmt;

use crate::memory::shape::Kind;
use crate::value::{AsValue, Reading, Token};

macro_rules! number_cell {
    ($(#[$doc:meta])* $name:ident[$size:literal]: $value:ty, $sum:expr, $decode:expr, $encode:expr) => {
        $(#[$doc])*
        #[repr(transparent)]
        pub struct $name(Cell<[u8; $size]>);

        cell!([] $name => Kind::$name);

        impl $name {
            /// A cell with an initial value.
            #[inline]
            pub fn with(initial: $value) -> Self {
                Self(Cell::new($encode(initial)))
            }

            /// The value.
            #[inline]
            pub fn get(&self) -> $value {
                $decode(self.0.get())
            }

            /// Stores as much of the value as the cell holds.
            #[inline]
            pub fn set(&self, value: $value) {
                self.0.set($encode(value));
            }

            /// `+=`. Integers wrap.
            #[inline]
            pub fn add(&self, amount: $value) {
                self.set($sum(self.get(), amount));
            }
        }

        impl AsValue for $name {
            #[inline]
            fn read(&self, _: Token) -> Reading<'_> {
                self.get().to_value().into()
            }
        }

        impl fmt::Debug for $name {
            fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
                self.get().fmt(out)
            }
        }
    };
}

macro_rules! narrow_integer {
    ($(#[$doc:meta])* $name:ident[$size:literal] as $stored:ty) => {
        number_cell!($(#[$doc])* $name[$size]: i32, i32::wrapping_add,
            |bytes| i32::from(<$stored>::from_le_bytes(bytes)), |value| (value as $stored).to_le_bytes());
    };
}

narrow_integer! {
    /// BYTE: 0 to 255.
    Byte[1] as u8
}
narrow_integer! {
    /// SHORT: 16 bits with a sign.
    Short[2] as i16
}
narrow_integer! {
    /// USHORT: 16 bits.
    UShort[2] as u16
}
number_cell! {
    /// LONG: 32 bits with a sign.
    Long[4]: i32, i32::wrapping_add, i32::from_le_bytes, i32::to_le_bytes
}
number_cell! {
    /// ULONG: 32 bits.
    ULong[4]: u32, u32::wrapping_add, u32::from_le_bytes, u32::to_le_bytes
}
number_cell! {
    /// DATE: day, month and year in the bytes, a standard date as the value.
    Date[4]: i32, i32::wrapping_add, decode_date, encode_date
}
number_cell! {
    /// TIME: hundredths, seconds, minutes and hours in the bytes, a standard time as the value.
    Time[4]: i32, i32::wrapping_add, decode_time, encode_time
}
number_cell! {
    /// SREAL: IEEE single precision.
    SReal[4]: f64, std::ops::Add::add, |bytes| f64::from(f32::from_le_bytes(bytes)), |value| (value as f32).to_le_bytes()
}
number_cell! {
    /// REAL: IEEE double precision.
    Real[8]: f64, std::ops::Add::add, f64::from_le_bytes, f64::to_le_bytes
}
number_cell! {
    /// BFLOAT4: Microsoft BASIC single precision.
    BFloat4[4]: f64, std::ops::Add::add, |bytes| decode_basic(u64::from(u32::from_le_bytes(bytes)) << 32), encode_basic_single
}
number_cell! {
    /// BFLOAT8: Microsoft BASIC double precision.
    BFloat8[8]: f64, std::ops::Add::add, |bytes| decode_basic(u64::from_le_bytes(bytes)), |value| encode_basic(value).to_le_bytes()
}

/// Days from 1 March of the year 0, where the leap rules start, to standard date 0 (28 December 1800).
const DATE_ORIGIN: i32 = 657_738;
const DAYS_IN_400_YEARS: i32 = 146_097;
/// 31 December 9999.
pub(super) const LAST_DATE: i32 = 2_994_626;
/// 23:59:59.99.
pub(super) const LAST_TIME: i32 = 8_640_000;

fn decode_date(bytes @ [day, month, year_low, year_high]: [u8; 4]) -> i32 {
    if bytes == [0; 4] {
        return 0;
    }
    let months = i32::from(u16::from_le_bytes([year_low, year_high])) * 12 + i32::from(month) - 3;
    let (year, month) = (months.div_euclid(12), months.rem_euclid(12));
    let leap_days = year / 4 - year / 100 + year / 400;
    year * 365 + leap_days + (153 * month + 2) / 5 + i32::from(day) - 1 - DATE_ORIGIN
}

fn encode_date(date: i32) -> [u8; 4] {
    if date == 0 || !(-DATE_ORIGIN..=LAST_DATE).contains(&date) {
        return [0; 4];
    }
    let days = date + DATE_ORIGIN;
    let (era, day) = (days / DAYS_IN_400_YEARS, days % DAYS_IN_400_YEARS);
    let year = (day - day / 1460 + day / 36_524 - day / 146_096) / 365;
    let day = day - (year * 365 + year / 4 - year / 100);
    let month = (5 * day + 2) / 153;
    let [year_low, year_high] = ((era * 400 + year + (month + 2) / 12) as u16).to_le_bytes();
    [
        (day - (153 * month + 2) / 5 + 1) as u8,
        ((month + 2) % 12 + 1) as u8,
        year_low,
        year_high,
    ]
}

/// Zero bytes are "no time", so midnight, whose bytes are the same, also reads as 0.
fn decode_time(bytes: [u8; 4]) -> i32 {
    let [hundredths, seconds, minutes, hours] = bytes.map(i32::from);
    ((hours * 60 + minutes) * 60 + seconds) * 100 + hundredths + i32::from(bytes != [0; 4])
}

fn encode_time(time: i32) -> [u8; 4] {
    let time = time.max(1) - 1;
    [
        time % 100,
        time / 100 % 60,
        time / 6000 % 60,
        time / 360_000,
    ]
    .map(|part| part as u8)
}

/// Microsoft's format is an exponent byte, a sign bit and 55 bits of mantissa. This turns its exponent into IEEE's.
const EXPONENT_SHIFT: u64 = 1023 - 129;
const IEEE_MANTISSA: u64 = (1 << 52) - 1;
/// The largest BFLOAT4; BFLOAT8 goes only a little further.
pub(super) const LARGEST_BASIC: f64 = f32::MAX as f64 / 2.0;

fn decode_basic(bits: u64) -> f64 {
    match bits >> 56 {
        0 => 0.0,
        exponent => f64::from_bits(
            (bits >> 55 & 1) << 63 | (exponent + EXPONENT_SHIFT) << 52 | bits >> 3 & IEEE_MANTISSA,
        ),
    }
}

fn encode_basic(value: f64) -> u64 {
    let bits = value.to_bits();
    let sign = bits >> 63 << 55;
    match (bits >> 52 & 0x7FF).saturating_sub(EXPONENT_SHIFT) {
        0 => 0,
        exponent @ 1..=255 => exponent << 56 | sign | (bits & IEEE_MANTISSA) << 3,
        _ => !(1 << 55) | sign,
    }
}

fn encode_basic_single(value: f64) -> [u8; 4] {
    ((encode_basic(f64::from(value as f32)) >> 32) as u32).to_le_bytes()
}
