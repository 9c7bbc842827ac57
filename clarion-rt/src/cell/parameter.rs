//! What passing parameters needs: omitted ones, copies of values, and arrays of any type.

use super::{
    Any, Array, DynCStr, Local, Located, Place, Ref, Referent, Region, Var, VarRef, at_address,
    null,
};
use crate::failure::fail;
use crate::memory::{self, Data, lifetime};
use crate::value::{AsValue, Text, Value};

/// A parameter that may be omitted, and that is not passed by value.
pub trait Passed<T>: Sized {
    /// What was passed. Using an omitted parameter is a run-time failure.
    fn passed(self) -> T;

    /// What was passed, or else a stand-in whose address is 0.
    fn or_null(self) -> T
    where
        T: Nullable;
}

impl<T> Passed<T> for Option<T> {
    #[inline]
    #[track_caller]
    fn passed(self) -> T {
        match self {
            Some(passed) => passed,
            None => fail("a parameter that was omitted was used"),
        }
    }

    #[track_caller]
    fn or_null(self) -> T
    where
        T: Nullable,
    {
        self.unwrap_or_else(T::null)
    }
}

pub trait Nullable {
    fn null() -> Self;
}

impl<T: Referent + ?Sized> Nullable for &T {
    fn null() -> Self {
        null()
    }
}

impl Nullable for Var {
    fn null() -> Self {
        Self::NULL
    }
}

impl<T: Referent + ?Sized> Ref<T> {
    /// The target, for a parameter that may be omitted: a null reference omits it.
    #[track_caller]
    pub fn as_option(&self) -> Option<&'static T> {
        (!self.is_null()).then(|| self.or_null())
    }

    /// `&=` with an address, or with `address:size`.
    #[track_caller]
    pub fn point_at_text(&self, location: impl AsValue) {
        match address_and_size(&location.to_text()) {
            (address, Some(size)) => self.point_at_sized(address, size),
            (address, None) => self.point_at(address),
        }
    }
}

impl VarRef {
    /// The target, for a parameter that may be omitted: a null reference omits it.
    pub fn as_option(&self) -> Option<Var> {
        (!self.is_null()).then(|| self.var())
    }

    /// `&=` with an address, or with `address:size`.
    #[track_caller]
    pub fn point_at_text(&self, location: impl AsValue) {
        match address_and_size(&location.to_text()) {
            (address, None) => self.point_at(address),
            (..) => {
                let bytes = Ref::<super::DynStr>::new();
                bytes.point_at_text(location);
                self.point_to(bytes.or_null().as_var());
            }
        }
    }
}

fn address_and_size(location: &Text) -> (i32, Option<i32>) {
    let mut numbers = location
        .as_bytes()
        .split(|&byte| byte == b':')
        .map(AsValue::to_long);
    (numbers.next().unwrap_or(0), numbers.next())
}

impl Local<Any> {
    /// An untyped value with an address, for a `*?` parameter.
    #[track_caller]
    pub fn holding(value: impl AsValue) -> Self {
        Self::with(|any| any.set(value))
    }
}

impl Local<DynCStr> {
    /// A CSTRING that is just long enough for the value.
    #[track_caller]
    pub fn cstr_copy_of(value: impl AsValue) -> Self {
        let copy = Self::sized_cstr(value.length() + 1);
        copy.set(value);
        copy
    }
}

impl<T: Data, const N: usize> Array<T, N> {
    /// Assigns the value to every element, in all dimensions.
    #[track_caller]
    pub fn fill(&self, value: impl AsValue) {
        let element = T::SHAPE.innermost();
        for cells in Region::of(self).cells.chunks_exact(element.size.max(1)) {
            Region::new(cells, element).set(&value);
        }
    }
}

impl Var {
    /// MAXIMUM of an array: the extent of a dimension, counted from 1; 0 if there is no such dimension.
    pub fn maximum(&self, dimension: i32) -> i32 {
        self.shape()
            .dimensions()
            .nth((dimension as usize).wrapping_sub(1))
            .unwrap_or(0) as i32
    }

    /// `&=` on a `*?` parameter, which must have been given an ANY: that then refers to the target.
    #[track_caller]
    pub fn point_to(&self, target: Var) {
        match self.any() {
            Some(any) => any.point_to(target),
            None => fail("&= on a *? parameter needs an ANY that refers to nothing yet"),
        }
    }

    /// An element of an array whose type is known only at run time.
    #[track_caller]
    pub fn element<const N: usize>(&self, subscripts: [i32; N]) -> Self {
        let (array, element) = (self.cells(), self.shape().innermost());
        let offset = super::array::flat_index(array, &subscripts) * element.size;
        Region::new(&array.cells[offset..][..element.size], element).var()
    }
}

/// ISSTRING, of a value whose type is known only at run time.
#[track_caller]
pub fn is_string(value: impl AsValue) -> bool {
    matches!(value.to_value(), Value::Text(_))
}

/// DISPOSE of SELF or of a parameter, which NEW made.
#[track_caller]
pub fn dispose<T: Located + ?Sized>(variable: &T) {
    lifetime::dispose(memory::address(T::locate_or_null(variable).cells));
}

/// The CSTRING that a C function returned the address of; empty for 0.
#[track_caller]
pub fn cstr_at(address: i32) -> &'static DynCStr {
    at_address(address)
}
