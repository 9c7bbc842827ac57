//! Reference variables and NEW.

use std::marker::PhantomData;
use std::ops::Deref;

use super::{DynCStr, DynPStr, DynStr, Located, Place, Region, ULong};
use crate::failure::fail;
use crate::memory::heap::{self, State};
use crate::memory::raw::{self, Plain};
use crate::memory::shape::Kind;
use crate::memory::{self, Cells, Data, Shape, lifetime};
use crate::object;

/// What a reference can refer to: any [`Data`], and the unsized strings.
pub trait Referent: 'static {
    #[doc(hidden)]
    type Length: Length;
    #[doc(hidden)]
    const TARGET: &'static Shape;
    #[doc(hidden)]
    fn cells(this: &Self) -> &Cells;
    #[doc(hidden)]
    #[track_caller]
    fn over_cells(cells: &Cells) -> &Self;
}

impl<T: Data> Referent for T {
    type Length = ();
    const TARGET: &'static Shape = T::SHAPE;

    #[inline]
    fn cells(this: &Self) -> &Cells {
        raw::cells_of(this)
    }

    #[inline]
    fn over_cells(cells: &Cells) -> &Self {
        raw::cast(cells)
    }
}

/// The part of a reference that has the size of its target, where the type does not tell.
pub trait Length: Plain {
    fn load(&self) -> Option<usize>;
    fn store(&self, size: usize);
}

impl Length for () {
    #[inline]
    fn load(&self) -> Option<usize> {
        None
    }

    #[inline]
    fn store(&self, _: usize) {}
}

impl Length for ULong {
    #[inline]
    fn load(&self) -> Option<usize> {
        Some(self.get() as usize)
    }

    #[inline]
    fn store(&self, size: usize) {
        self.set(size as u32);
    }
}

/// A reference variable. It dereferences to its target, and fails there if it is null.
#[repr(C)]
pub struct Ref<T: Referent + ?Sized> {
    address: ULong,
    length: T::Length,
    target: PhantomData<fn(&T)>,
}

impl<T: Referent + ?Sized> Data for Ref<T> {
    const SHAPE: &'static Shape = &Shape::new(size_of::<Self>(), Kind::Reference);
}

blank_constructors!([T: Referent + ?Sized] Ref<T>);

impl<T: Referent + ?Sized> Ref<T> {
    #[inline]
    fn target_size(&self) -> usize {
        self.length.load().unwrap_or(T::TARGET.size)
    }

    #[inline]
    fn store(&self, address: u32, size: usize) {
        self.address.set(address);
        self.length.store(if address == 0 { 0 } else { size });
    }

    /// `&=`.
    #[inline]
    #[track_caller]
    pub fn point_to(&self, target: &T) {
        let cells = T::cells(target);
        self.store(memory::address(cells), cells.len());
    }

    /// `&=` with an address. A string reaches to the end of the variable that the address is in.
    pub fn point_at(&self, address: i32) {
        let address = address as u32;
        let block = self.length.load().and_then(|_| heap::block_at(address));
        self.store(
            address,
            block.map_or(0, |block| {
                (block.address + block.size).saturating_sub(address)
            }) as usize,
        );
    }

    /// `&=` with an address and the size of the string there.
    pub fn point_at_sized(&self, address: i32, size: i32) {
        self.store(address as u32, size.max(0) as usize);
    }

    /// `&= NULL`.
    #[inline]
    pub fn set_null(&self) {
        self.store(0, 0);
    }

    /// `&= NULL` as a condition.
    #[inline]
    pub fn is_null(&self) -> bool {
        self.address.get() == 0
    }

    /// DISPOSE: destructs and frees the target, if there is one, and leaves the reference null.
    #[track_caller]
    pub fn dispose(&self) {
        dispose_through(raw::cells_of(self));
    }

    /// The target without the check for null, for passing it on. Null gives a stand-in whose address is 0.
    #[inline]
    #[track_caller]
    pub fn or_null(&self) -> &'static T {
        T::over_cells(memory::cells_or_null(
            self.address.get(),
            self.target_size(),
        ))
    }

    /// The bytes of the reference itself.
    pub fn own_bytes(this: &Self) -> &DynStr {
        DynStr::wrap(raw::cells_of(this))
    }
}

/// DISPOSE of the reference in these cells, which start with the address.
#[track_caller]
pub(super) fn dispose_through(reference: &Cells) {
    // Destructors may still go through this reference.
    lifetime::dispose(raw::cast::<ULong>(reference).get());
    raw::fill(reference, 0);
}

impl<T: Referent + ?Sized> Deref for Ref<T> {
    type Target = T;

    #[inline]
    #[track_caller]
    fn deref(&self) -> &T {
        // A null window stands for the current target.
        if const { matches!(T::TARGET.kind, Kind::Window) } {
            return self.or_null();
        }
        T::over_cells(memory::live_cells(self.address.get(), self.target_size()))
    }
}

impl<T: Referent + Place + ?Sized> Located for Ref<T> {
    #[inline]
    fn locate(this: &Self) -> Region<'_> {
        T::region(this)
    }

    #[inline]
    fn locate_or_null(this: &Self) -> Region<'_> {
        T::region(this.or_null())
    }
}

/// NEW: a variable with its initial values, constructed if it is an object.
#[track_caller]
pub fn new<T: Data>() -> &'static T {
    raw::cast(new_cells(T::SHAPE, size_of::<T>()))
}

#[track_caller]
pub(super) fn new_cells(shape: &'static Shape, size: usize) -> &'static Cells {
    let cells = lifetime::create(shape, size, State::New);
    object::construct(shape, cells);
    cells
}

#[track_caller]
pub(super) fn string_size(size: i32) -> usize {
    match size.try_into() {
        Ok(size) => size,
        Err(_) => fail(format_args!("a string cannot have {size} bytes")),
    }
}

/// NEW(STRING(size)).
#[track_caller]
pub fn new_str(size: i32) -> &'static DynStr {
    DynStr::wrap(new_cells(DynStr::TARGET, string_size(size)))
}

/// NEW(CSTRING(size)).
#[track_caller]
pub fn new_cstr(size: i32) -> &'static DynCStr {
    DynCStr::wrap(new_cells(DynCStr::TARGET, string_size(size)))
}

/// NEW(PSTRING(size)).
#[track_caller]
pub fn new_pstr(size: i32) -> &'static DynPStr {
    DynPStr::wrap(new_cells(DynPStr::TARGET, string_size(size)))
}

/// NULL as an argument or a result: a stand-in whose address is 0.
#[inline]
#[track_caller]
pub fn null<T: Referent + ?Sized>() -> &'static T {
    T::over_cells(memory::cells_or_null(0, T::TARGET.size))
}

/// The variable at an address, as [`Ref::point_at`] finds it.
#[inline]
#[track_caller]
pub fn at_address<T: Referent + ?Sized>(address: i32) -> &'static T {
    let reference = Ref::<T>::new();
    reference.point_at(address);
    reference.or_null()
}
