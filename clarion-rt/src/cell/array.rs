//! Arrays, whose subscripts start at 1.

use std::marker::PhantomData;
use std::ops::Index;

use super::{Place, Referent, Region};
use crate::failure::fail;
use crate::memory::Data;
use crate::memory::shape::Kind;

/// DIM(`N`). More dimensions nest: DIM(2,3) is `Array<Array<T, 3>, 2>`.
#[repr(transparent)]
pub struct Array<T, const N: usize>([T; N]);

cell!([T: Data, const N: usize] Array<T, N> => Kind::Array { element: T::SHAPE, count: N });

#[inline]
#[track_caller]
fn checked(subscript: i32, count: usize) -> usize {
    #[cold]
    #[track_caller]
    fn outside(subscript: i32, count: usize) -> ! {
        fail(format_args!(
            "subscript {subscript} is outside an array of {count}"
        ))
    }
    let index = (subscript as u32).wrapping_sub(1) as usize;
    if index >= count {
        outside(subscript, count);
    }
    index
}

impl<T: Data, const N: usize> Array<T, N> {
    /// The elements of the first dimension.
    pub fn iter(&self) -> std::slice::Iter<'_, T> {
        self.0.iter()
    }

    /// The array as a parameter. `E` is the type of the innermost elements, or its unsized form for strings.
    #[inline]
    pub fn as_array<E: Referent + ?Sized>(&self) -> ArrayView<'_, E> {
        ArrayView {
            array: Region::of(self),
            stride: T::SHAPE.innermost().size,
            element: PhantomData,
        }
    }
}

impl<T, const N: usize> Index<i32> for Array<T, N> {
    type Output = T;

    #[inline]
    #[track_caller]
    fn index(&self, subscript: i32) -> &T {
        &self.0[checked(subscript, N)]
    }
}

impl<'a, T, const N: usize> IntoIterator for &'a Array<T, N> {
    type Item = &'a T;
    type IntoIter = std::slice::Iter<'a, T>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.iter()
    }
}

/// An array parameter: an array of any extent. One subscript counts through all the elements.
pub struct ArrayView<'a, T: ?Sized> {
    array: Region<'a>,
    stride: usize,
    element: PhantomData<&'a T>,
}

impl<T: ?Sized> Clone for ArrayView<'_, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T: ?Sized> Copy for ArrayView<'_, T> {}

impl<'a, T: Referent + ?Sized> ArrayView<'a, T> {
    pub(super) fn new(array: Region<'a>) -> Self {
        Self {
            array,
            stride: array.shape.innermost().size,
            element: PhantomData,
        }
    }

    /// MAXIMUM: the extent of a dimension, counted from 1; 0 if there is no such dimension.
    pub fn maximum(&self, dimension: i32) -> i32 {
        self.array
            .shape
            .dimensions()
            .nth((dimension as usize).wrapping_sub(1))
            .unwrap_or(0) as i32
    }

    /// The same array, for passing on.
    #[inline]
    pub fn as_array<E: Referent + ?Sized>(&self) -> ArrayView<'a, E> {
        ArrayView {
            array: self.array,
            stride: self.stride,
            element: PhantomData,
        }
    }

    /// All the innermost elements.
    pub fn iter(&self) -> impl Iterator<Item = &'a T> + use<'a, T> {
        self.array
            .cells
            .chunks_exact(self.stride.max(1))
            .map(T::over_cells)
    }

    #[inline]
    #[track_caller]
    fn element(&self, index: usize) -> &'a T {
        T::over_cells(&self.array.cells[index * self.stride..][..self.stride])
    }
}

impl<T: Referent + ?Sized> Index<i32> for ArrayView<'_, T> {
    type Output = T;

    #[inline]
    #[track_caller]
    fn index(&self, subscript: i32) -> &T {
        let count = match self.array.shape.kind {
            Kind::Array { element, count } if element.size == self.stride => count,
            _ => self.array.cells.len() / self.stride.max(1),
        };
        self.element(checked(subscript, count))
    }
}

impl<T: Referent + ?Sized, const N: usize> Index<[i32; N]> for ArrayView<'_, T> {
    type Output = T;

    #[inline]
    #[track_caller]
    fn index(&self, subscripts: [i32; N]) -> &T {
        self.element(flat_index(self.array, &subscripts))
    }
}

#[track_caller]
pub(super) fn flat_index(array: Region, subscripts: &[i32]) -> usize {
    if array.shape.dimensions().count() != subscripts.len() {
        fail(format_args!(
            "the array does not have {} dimensions",
            subscripts.len()
        ));
    }
    let mut index = 0;
    for (count, &subscript) in array.shape.dimensions().zip(subscripts) {
        index = index * count + checked(subscript, count);
    }
    index
}

impl<T: ?Sized> Place for ArrayView<'_, T> {
    #[inline]
    fn region(this: &Self) -> Region<'_> {
        this.array
    }
}
