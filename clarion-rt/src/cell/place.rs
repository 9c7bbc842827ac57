//! What can be done with any variable, whatever its type.

use std::marker::PhantomData;

use super::{DynStr, Fill, Referent, Region, Var};
use crate::memory::shape::{Kind, Shape};
use crate::memory::{self, Cells, Data, raw};

/// A variable: any cell, array, group, object or queue record.
///
/// [`Ref`](super::Ref) is not one, so that these methods reach its target. Methods that need an
/// address fail for a variable on the Rust stack.
pub trait Place {
    #[doc(hidden)]
    #[track_caller]
    fn region(this: &Self) -> Region<'_>;

    #[doc(hidden)]
    #[inline]
    #[track_caller]
    fn own_region(this: &Self) -> Region<'_> {
        Self::region(this)
    }

    /// CLEAR: zero, spaces and null references.
    #[inline]
    #[track_caller]
    fn clear(&self) {
        Self::region(self).clear(Fill::Blank);
    }

    /// CLEAR with 1: the highest value of each field.
    #[track_caller]
    fn clear_high(&self) {
        Self::region(self).clear(Fill::Highest);
    }

    /// CLEAR with -1: the lowest value of each field.
    #[track_caller]
    fn clear_low(&self) {
        Self::region(self).clear(Fill::Lowest);
    }

    /// ADDRESS.
    #[inline]
    #[track_caller]
    fn address(&self) -> i32 {
        memory::address(Self::region(self).cells) as i32
    }

    /// SIZE, in bytes.
    #[inline]
    #[track_caller]
    fn size(&self) -> i32 {
        Self::region(self).cells.len() as i32
    }

    /// The bytes as a STRING, which is how a GROUP takes part in expressions.
    #[inline]
    #[track_caller]
    fn as_chars(&self) -> &DynStr {
        Self::region(self).chars()
    }

    /// For a parameter of a GROUP type: the bytes of the group that was passed, which may be of a larger type.
    #[track_caller]
    fn passed_chars(&self) -> &DynStr {
        let own = Self::region(self);
        let address = memory::address(own.cells);
        let passed = memory::heap::block_at(address).and_then(|block| {
            block
                .shape
                .group_at((address - block.address) as usize, own.shape)
        });
        DynStr::wrap(memory::cells(address, passed.unwrap_or(own.cells.len())))
    }

    /// The variable as an untyped parameter. Needs an address.
    #[inline]
    #[track_caller]
    fn as_var(&self) -> Var {
        Self::region(self).var()
    }

    /// OVER: the same bytes as another type, which must be no larger.
    #[inline]
    #[track_caller]
    fn over<U: Data>(&self) -> &U {
        raw::cast(Self::region(self).cells)
    }

    /// The memory at this variable's address as another type of any size.
    #[inline]
    #[track_caller]
    fn view<U: Data>(&self) -> &'static U {
        super::at_address(self.address())
    }

    /// The variable for as long as the program likes, as a reference result needs. Needs an address.
    #[inline]
    #[track_caller]
    fn kept(&self) -> &'static Self
    where
        Self: Referent,
    {
        let cells = Self::cells(self);
        Self::over_cells(memory::cells_or_null(memory::address(cells), cells.len()))
    }
}

/// A [`Place`], or a wrapper or reference that leads to one.
pub trait Located {
    #[doc(hidden)]
    #[track_caller]
    fn locate(this: &Self) -> Region<'_>;

    /// As `locate`, but a null reference gives cells in the null zone.
    #[doc(hidden)]
    #[inline]
    #[track_caller]
    fn locate_or_null(this: &Self) -> Region<'_> {
        Self::locate(this)
    }

    /// As `locate`, but an ANY gives its own bytes rather than its target's.
    #[doc(hidden)]
    #[inline]
    #[track_caller]
    fn locate_own(this: &Self) -> Region<'_> {
        Self::locate(this)
    }
}

impl<T: Place + ?Sized> Located for T {
    #[inline]
    fn locate(this: &Self) -> Region<'_> {
        T::region(this)
    }

    #[inline]
    fn locate_own(this: &Self) -> Region<'_> {
        T::own_region(this)
    }
}

/// Where the variable starts; `None` in the null zone.
#[inline]
fn identity(region: Region) -> Option<*const u8> {
    let is_null = raw::address_of(region.cells).is_some_and(memory::is_null);
    (!is_null).then(|| region.cells.as_ptr().cast())
}

/// `&=` as a condition: whether both are the same variable, or both null.
#[inline]
#[track_caller]
pub fn same<A: Located + ?Sized, B: Located + ?Sized>(left: &A, right: &B) -> bool {
    identity(A::locate_or_null(left)) == identity(B::locate_or_null(right))
}

/// `&= NULL` as a condition, for a parameter or a result.
#[inline]
#[track_caller]
pub fn is_null<T: Located + ?Sized>(variable: &T) -> bool {
    identity(T::locate_or_null(variable)).is_none()
}

/// PEEK: fills a variable from memory.
#[track_caller]
pub fn peek<T: Located + ?Sized>(address: i32, destination: &T) {
    let destination = T::locate(destination).cells;
    raw::copy(
        memory::live_cells(address as u32, destination.len()),
        destination,
    );
}

/// POKE: copies a variable to memory.
#[track_caller]
pub fn poke<T: Located + ?Sized>(address: i32, source: &T) {
    let source = T::locate(source).cells;
    raw::copy(source, memory::live_cells(address as u32, source.len()));
}

/// Marks a field with the OVER attribute. It has no bytes; the derives make a method of its name that gives the `T`.
#[repr(transparent)]
pub struct Over<T>(PhantomData<fn() -> T>);

impl<T: Data> Data for Over<T> {
    const SHAPE: &'static Shape = &Shape::new(0, Kind::String);
}

/// Gives the derives the `T` of an `Over<T>`.
#[diagnostic::on_unimplemented(message = "a field with `over` must have the type `Over<T>`")]
pub trait Overlay: Data {
    type Target: Data;
}

impl<T: Data> Overlay for Over<T> {
    type Target = T;
}

#[inline]
#[track_caller]
pub fn overlay<Group: Data, T: Data>(group: &Group, offset: usize) -> &T {
    let cells: &Cells = raw::cells_of(group);
    raw::cast(&cells[offset..])
}
