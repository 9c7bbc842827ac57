//! The arena: all data whose address a program can see, under 32-bit addresses.

pub(crate) mod handles;
pub(crate) mod heap;
pub(crate) mod layout;
pub(crate) mod lifetime;
mod lock;
pub(crate) mod raw;
#[cfg(test)]
mod raw_tests;
pub(crate) mod shape;

pub use lock::enter;
pub(crate) use lock::{is_wanted, unlocked};
pub use raw::Cells;
pub use shape::{Data, Shape};

use crate::failure::fail;

#[inline]
pub(crate) fn is_null(address: u32) -> bool {
    address < raw::NULL_ZONE
}

/// The cells at an address that must not be null.
#[inline]
#[track_caller]
pub(crate) fn cells(address: u32, size: usize) -> &'static Cells {
    #[cold]
    #[inline(never)]
    #[track_caller]
    fn slowly(address: u32, size: usize) -> &'static Cells {
        if is_null(address) {
            fail("a null reference was used");
        }
        cells_or_null(address, size)
    }
    match raw::cells_in_window(address, size) {
        Some(cells) => cells,
        // The slice tells the optimizer the length on both paths.
        None => &slowly(address, size)[..size],
    }
}

/// As [`cells`], for an address that the program kept: debug builds check it against DISPOSE.
#[inline]
#[track_caller]
pub(crate) fn live_cells(address: u32, size: usize) -> &'static Cells {
    if cfg!(debug_assertions)
        && heap::block_at(address).is_some_and(|block| block.state == heap::State::Disposed)
    {
        fail("memory was used after DISPOSE");
    }
    cells(address, size)
}

/// The cells at an address, which are in the null zone if it is null.
#[inline]
#[track_caller]
pub(crate) fn cells_or_null(address: u32, size: usize) -> &'static Cells {
    #[cold]
    #[inline(never)]
    #[track_caller]
    fn slowly(address: u32, size: usize) -> &'static Cells {
        match raw::cells_at(address, size) {
            Some(cells) => cells,
            None => fail(format_args!(
                "the {size} bytes at address {} are outside the program's memory",
                address as i32
            )),
        }
    }
    match raw::cells_in_window(address, size) {
        Some(cells) => cells,
        None => &slowly(address, size)[..size],
    }
}

/// The address of cells in the arena; 0 anywhere in the null zone.
#[inline]
#[track_caller]
pub(crate) fn address(cells: &Cells) -> u32 {
    #[cold]
    #[inline(never)]
    #[track_caller]
    fn slowly(cells: &Cells) -> u32 {
        match raw::address_of(cells) {
            Some(address) if is_null(address) => 0,
            Some(address) => address,
            None => fail("this variable has no address: keep it in a `Local` or a `Global`"),
        }
    }
    match raw::address_in_window(cells) {
        Some(address) => address,
        None => slowly(cells),
    }
}
