//! Local variables that have an address.

use std::cell::RefCell;
use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::ops::Deref;

use super::GlobalOver;
use super::reference::string_size;
use super::{
    ArrayView, DynCStr, DynPStr, DynStr, Global, Located, Ref, Referent, Region, Threaded,
};
use crate::failure::fail;
use crate::memory::heap::State;
use crate::memory::raw::Locked;
use crate::memory::shape::Kind;
use crate::memory::{Cells, Data, Shape, lifetime};
use crate::object;
use crate::value::{AsValue, Reading, Token};

/// A variable in the arena that ends with its procedure. It dereferences to the variable.
pub struct Local<T: Referent + ?Sized> {
    variable: &'static T,
    block: Owned,
}

/// The part of a `Local` that does not depend on its type.
struct Owned {
    cells: &'static Cells,
    shape: &'static Shape,
    constructed: bool,
}

impl Owned {
    #[track_caller]
    fn new(shape: &'static Shape, size: usize) -> Self {
        Self {
            cells: lifetime::create(shape, size, State::Declared),
            shape,
            constructed: false,
        }
    }

    fn construct(&mut self) {
        object::construct(self.shape, self.cells);
        self.constructed = true;
    }
}

impl Drop for Owned {
    fn drop(&mut self) {
        // A destructor that failed while a failure unwinds would abort the process.
        if self.constructed && !std::thread::panicking() {
            object::destruct(self.shape, self.cells);
        }
        lifetime::destroy(self.shape, self.cells);
    }
}

impl<T: Referent + ?Sized> Local<T> {
    #[inline]
    #[track_caller]
    fn sized(size: usize) -> Self {
        let block = Owned::new(T::TARGET, size);
        Self {
            variable: T::over_cells(block.cells),
            block,
        }
    }
}

impl<T: Data> Local<T> {
    /// A blank variable, or one with its declared initial values. An object is constructed, and destructed on drop.
    #[inline]
    #[track_caller]
    pub fn new() -> Self {
        Self::with(|_| ())
    }

    /// A variable that `initialize` gives its first value.
    #[inline]
    #[track_caller]
    pub fn with(initialize: impl FnOnce(&T)) -> Self {
        let mut local = Self::unconstructed();
        initialize(local.variable);
        local.block.construct();
        local
    }

    /// An object whose construction and destruction are left to [`Scope::construct`](crate::Scope::construct).
    #[inline]
    #[track_caller]
    pub fn unconstructed() -> Self {
        Self::sized(size_of::<T>())
    }
}

impl<T: Data> Default for Local<T> {
    #[track_caller]
    fn default() -> Self {
        Self::new()
    }
}

impl Local<DynStr> {
    /// A STRING value parameter: a copy that is as long as the value.
    #[track_caller]
    pub fn copy_of(value: impl AsValue) -> Self {
        let copy = Self::blank(value.length());
        copy.set(value);
        copy
    }

    /// A STRING whose size is known only at run time.
    #[track_caller]
    pub fn blank(size: i32) -> Self {
        Self::sized(string_size(size))
    }
}

impl Local<DynCStr> {
    /// A CSTRING whose size is known only at run time.
    #[track_caller]
    pub fn sized_cstr(size: i32) -> Self {
        Self::sized(string_size(size))
    }
}

impl Local<DynPStr> {
    /// A PSTRING whose size is known only at run time.
    #[track_caller]
    pub fn sized_pstr(size: i32) -> Self {
        Self::sized(string_size(size))
    }
}

impl<T: Referent + ?Sized> Deref for Local<T> {
    type Target = T;

    #[inline]
    fn deref(&self) -> &T {
        self.variable
    }
}

/// A local array whose dimensions are known only at run time. It dereferences to an [`ArrayView`].
pub struct LocalArray<T: Data> {
    view: ArrayView<'static, T>,
    _block: Owned,
}

impl<T: Data> LocalArray<T> {
    /// An array of blank elements with these extents, outermost first.
    #[track_caller]
    pub fn new(extents: &[i32]) -> Self {
        let shape = array_shape(T::SHAPE, extents);
        let block = Owned::new(shape, shape.size);
        Self {
            view: ArrayView::new(Region::new(block.cells, shape)),
            _block: block,
        }
    }
}

#[track_caller]
fn array_shape(mut element: &'static Shape, extents: &[i32]) -> &'static Shape {
    type Shapes = BTreeMap<(*const Shape, usize), &'static Shape>;
    static SHAPES: Locked<RefCell<Shapes>> = Locked::new(RefCell::new(BTreeMap::new()));
    for &extent in extents.iter().rev() {
        let Ok(count) = usize::try_from(extent) else {
            fail(format_args!("an array cannot have {extent} elements"));
        };
        let shape = Shape::new(
            element.size.saturating_mul(count),
            Kind::Array { element, count },
        );
        element = SHAPES
            .get()
            .borrow_mut()
            .entry((element, count))
            .or_insert_with(|| Box::leak(Box::new(shape)));
    }
    element
}

impl<T: Data> Deref for LocalArray<T> {
    type Target = ArrayView<'static, T>;

    #[inline]
    fn deref(&self) -> &Self::Target {
        &self.view
    }
}

/// Lets a wrapper stand for its variable in expressions.
macro_rules! stands_for_target {
    ($($wrapper:ident [$($bounds:tt)*]),*) => {$(
        impl<T: AsValue + $($bounds)*> AsValue for $wrapper<T> {
            #[inline]
            fn read(&self, _: Token) -> Reading<'_> {
                (**self).read(Token)
            }

            #[inline]
            fn prepare(&self, _: Token) {
                (**self).prepare(Token);
            }
        }

        impl<U: AsValue + ?Sized, T: PartialEq<U> + $($bounds)*> PartialEq<U> for $wrapper<T> {
            #[inline]
            #[track_caller]
            fn eq(&self, other: &U) -> bool {
                **self == *other
            }
        }

        impl<U: AsValue + ?Sized, T: PartialOrd<U> + $($bounds)*> PartialOrd<U> for $wrapper<T> {
            #[inline]
            #[track_caller]
            fn partial_cmp(&self, other: &U) -> Option<Ordering> {
                (**self).partial_cmp(other)
            }
        }
    )*};
}
stands_for_target!(Local[Referent + ?Sized], Ref[Referent + ?Sized], Global[Data], Threaded[Data], GlobalOver[Data]);

macro_rules! located_at_target {
    ($($wrapper:ident [$($bounds:tt)*]),*) => {$(
        impl<T: Located + $($bounds)*> Located for $wrapper<T> {
            #[inline]
            fn locate(this: &Self) -> Region<'_> {
                T::locate(this)
            }

            #[inline]
            fn locate_or_null(this: &Self) -> Region<'_> {
                T::locate_or_null(this)
            }
        }
    )*};
}
located_at_target!(Local[Referent + ?Sized], Global[Data], Threaded[Data], GlobalOver[Data]);
