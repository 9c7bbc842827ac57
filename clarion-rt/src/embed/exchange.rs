//! Ordinary Rust values as Clarion values and variables, and back.

use std::ops::{Deref, DerefMut};

use rust_decimal::Decimal;

use crate::cell::{
    BFloat4, BFloat8, Byte, Date, Dec, DynCStr, DynPStr, DynStr, Local, Long, Place, Real, SReal,
    Short, Time, ULong, UShort, Var,
};
use crate::failure::fail;
use crate::value::{AsValue, Value};

/// The least size of the string variable that stands for a `&mut String`.
const STRING_ROOM: i32 = 255;

/// A Rust type that stands for a Clarion type.
pub trait Native: Clone + PartialEq {
    /// Converts as an assignment does.
    #[track_caller]
    fn from_clarion(value: impl AsValue) -> Self;

    /// The same value in Clarion's terms.
    #[track_caller]
    fn to_clarion(&self) -> Value;
}

macro_rules! native_numbers {
    ($($native:ty: $wide:ty, $read:ident;)*) => {$(
        impl Native for $native {
            fn from_clarion(value: impl AsValue) -> Self {
                value.$read() as $native
            }

            fn to_clarion(&self) -> Value {
                <$wide>::from(*self).into()
            }
        }
    )*};
}

native_numbers! {
    u8: i32, to_long;
    i16: i32, to_long;
    u16: i32, to_long;
    i32: i32, to_long;
    u32: u32, to_ulong;
    f32: f64, to_real;
    f64: f64, to_real;
}

impl Native for Decimal {
    fn from_clarion(value: impl AsValue) -> Self {
        let number = value.to_number();
        match number.try_into() {
            Ok(decimal) => decimal,
            // A quotient has more places than `Decimal`, whose parser rounds them and refuses too large a whole part.
            Err(_) => match number.to_string().parse() {
                Ok(rounded) => rounded,
                Err(_) => fail(format_args!("{number} is too large for a Rust Decimal")),
            },
        }
    }

    fn to_clarion(&self) -> Value {
        (*self).into()
    }
}

impl Native for String {
    fn from_clarion(value: impl AsValue) -> Self {
        value.to_text().to_string()
    }

    fn to_clarion(&self) -> Value {
        self.as_str().into()
    }
}

/// What a procedure takes by address.
pub trait Variable: AsValue {
    /// Whether it fills itself with spaces that are no part of its value.
    const IS_PADDED: bool = false;

    /// A new one with this value. A string has room for at least `room` bytes.
    fn holding(value: Value, room: i32) -> Self;
}

macro_rules! numbers {
    ($($($variable:ty),* => |$value:ident| $make:expr;)*) => {$($(
        impl Variable for $variable {
            fn holding($value: Value, _: i32) -> Self {
                $make
            }
        }
    )*)*};
}

fn filled<T: Deref<Target: Place>>(variable: T, value: &Value) -> T {
    variable.as_var().set(value);
    variable
}

numbers! {
    i32 => |value| value.to_long();
    u32 => |value| value.to_ulong();
    f64 => |value| value.to_real();
    Local<Byte>, Local<Short>, Local<UShort>, Local<Long>, Local<Date>, Local<Time>, Local<ULong>,
    Local<SReal>, Local<Real>, Local<BFloat4>, Local<BFloat8> => |value| filled(Self::new(), &value);
    Local<Dec<28, 10>> => |value| {
        if value.to_real().abs() >= 1e18 {
            fail(format_args!("{value} is too large for a DECIMAL(28,10)"));
        }
        filled(Self::new(), &value)
    };
}

impl Variable for Local<DynStr> {
    const IS_PADDED: bool = true;

    fn holding(value: Value, room: i32) -> Self {
        filled(Local::blank(value.length().max(room)), &value)
    }
}

impl Variable for Local<DynCStr> {
    fn holding(value: Value, room: i32) -> Self {
        filled(Local::sized_cstr(value.length().max(room) + 1), &value)
    }
}

impl Variable for Local<DynPStr> {
    fn holding(value: Value, room: i32) -> Self {
        let length = value.length();
        if length > i32::from(u8::MAX) {
            fail(format_args!("a PSTRING cannot hold {length} bytes"));
        }
        filled(Local::sized_pstr(length.max(room) + 1), &value)
    }
}

/// The variable for a CONST parameter.
pub fn constant<V: Variable>(value: impl Into<Value>) -> V {
    V::holding(value.into(), 0)
}

#[track_caller]
fn read<R: Native>(variable: &impl AsValue, is_padded: bool) -> R {
    if is_padded {
        R::from_clarion(variable.clip())
    } else {
        R::from_clarion(variable)
    }
}

/// A Clarion variable that stands for a Rust one during a call. A change goes back on drop.
pub struct Lent<'a, R: Native, V: Variable> {
    owner: &'a mut R,
    variable: V,
    before: R,
}

impl<'a, R: Native, V: Variable> Lent<'a, R, V> {
    /// Starts with the owner's value.
    pub fn new(owner: &'a mut R) -> Self {
        let variable = V::holding(owner.to_clarion(), STRING_ROOM);
        Self {
            before: read(&variable, V::IS_PADDED),
            owner,
            variable,
        }
    }

    /// The variable, to pass.
    pub fn variable(&mut self) -> &mut V {
        &mut self.variable
    }
}

impl<R: Native, V: Variable> Drop for Lent<'_, R, V> {
    fn drop(&mut self) {
        if !std::thread::panicking() {
            let after = read(&self.variable, V::IS_PADDED);
            if after != self.before {
                *self.owner = after;
            }
        }
    }
}

/// A Rust variable that stands for a Clarion one during a call of an external. A change goes back on drop.
pub struct Borrowed<R: Native> {
    owner: Var,
    value: R,
    before: R,
}

impl<R: Native> Borrowed<R> {
    /// Starts with the owner's value, clipped if that is a STRING.
    #[track_caller]
    pub fn new(owner: Var, is_padded: bool) -> Self {
        let value: R = read(&owner, is_padded);
        Self {
            owner,
            before: value.clone(),
            value,
        }
    }
}

impl<R: Native> Deref for Borrowed<R> {
    type Target = R;

    fn deref(&self) -> &R {
        &self.value
    }
}

impl<R: Native> DerefMut for Borrowed<R> {
    fn deref_mut(&mut self) -> &mut R {
        &mut self.value
    }
}

impl<R: Native> Drop for Borrowed<R> {
    fn drop(&mut self) {
        if !std::thread::panicking() && self.value != self.before {
            self.owner.set(self.value.to_clarion());
        }
    }
}
