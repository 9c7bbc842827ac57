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

    /// Reads a variable that was passed by address.
    fn from_variable(variable: &impl AsValue) -> Self {
        Self::from_clarion(variable)
    }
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

    fn from_variable(variable: &impl AsValue) -> Self {
        variable.clip().to_string()
    }
}

/// What a procedure takes by address.
pub trait Variable: AsValue {
    /// A new one with this value.
    fn holding(value: Value) -> Self;
}

macro_rules! variables {
    ($($($variable:ty),* => |$value:ident| $make:expr;)*) => {$($(
        impl Variable for $variable {
            fn holding($value: Value) -> Self {
                $make
            }
        }
    )*)*};
}

fn room_for(value: &Value) -> i32 {
    value.length().max(STRING_ROOM)
}

fn filled<T: Deref<Target: Place>>(variable: T, value: &Value) -> T {
    variable.as_var().set(value);
    variable
}

variables! {
    i32 => |value| value.to_long();
    u32 => |value| value.to_ulong();
    f64 => |value| value.to_real();
    Local<Byte>, Local<Short>, Local<UShort>, Local<Long>, Local<Date>, Local<Time>, Local<ULong>,
    Local<SReal>, Local<Real>, Local<BFloat4>, Local<BFloat8> => |value| filled(Self::new(), &value);
    Local<DynStr> => |value| filled(Local::blank(room_for(&value)), &value);
    Local<DynCStr> => |value| filled(Local::sized_cstr(room_for(&value) + 1), &value);
    Local<DynPStr> => |value| match room_for(&value) {
        STRING_ROOM => filled(Local::sized_pstr(STRING_ROOM + 1), &value),
        length => fail(format_args!("a PSTRING cannot hold {length} characters")),
    };
    Local<Dec<28, 10>> => |value| {
        if value.to_real().abs() >= 1e18 {
            fail(format_args!("{value} is too large for a DECIMAL(28,10)"));
        }
        filled(Self::new(), &value)
    };
}

/// A Clarion variable that stands for a Rust one during a call. What the call stores in it goes back on drop.
pub struct Lent<'a, R: Native, V: Variable> {
    owner: &'a mut R,
    variable: V,
    before: Value,
}

impl<'a, R: Native, V: Variable> Lent<'a, R, V> {
    /// Starts with the owner's value.
    pub fn new(owner: &'a mut R) -> Self {
        let variable = V::holding(owner.to_clarion());
        Self {
            before: variable.to_value(),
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
        if !std::thread::panicking() && self.variable.to_value() != self.before {
            *self.owner = R::from_variable(&self.variable);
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
    /// Starts with the owner's value.
    #[track_caller]
    pub fn new(owner: Var) -> Self {
        let value = R::from_variable(&owner);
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
