//! All the `unsafe` of the runtime. The book's memory page has the argument in full; in short:
//!
//! 1. Data is [`Plain`]: nothing but byte cells, so any bytes are a value and any aliasing is sound.
//! 2. The arena is never unmapped, so a bounds-checked reference into it never dangles.
//! 3. A thread's [`Window`] on the arena is open only while the thread holds the runtime lock, and
//!    references to cells cannot cross threads, so there are no data races.

#![allow(unsafe_code)]

use std::cell::Cell;
use std::marker::PhantomData;
use std::mem::MaybeUninit;
use std::{ptr, slice};

use super::lock;
use crate::cell::{self, Referent};
use crate::failure::fail;
use crate::object::{Interface, Object};
use crate::queue::{DynQueue, Queue};

/// Shared bytes: what every Clarion variable is made of.
pub type Cells = [Cell<u8>];

/// Addresses below this are null. They are readable, so that a null reference can be passed on.
pub(crate) const NULL_ZONE: u32 = 1 << 16;
/// No data lives at or above this address; procedure addresses do.
pub(crate) const ARENA_END: u32 = 0x7FF0_0000;
const COMMIT_STEP: usize = 1 << 20;

/// A type made only of byte cells.
///
/// # Safety
/// The type has alignment 1 and no padding, every byte is inside a `Cell`, and any bytes are valid.
#[doc(hidden)]
pub unsafe trait Plain: Sized + 'static {}

macro_rules! plain {
    ($([$($generics:tt)*] $name:ty $(where [$($bounds:tt)*])?;)*) => {$(
        // SAFETY: each type listed is `repr(C)` or `repr(transparent)` over `Plain` fields and markers.
        unsafe impl<$($generics)*> Plain for $name $(where $($bounds)*)? {}
    )*};
}

plain! {
    [] ();
    [const N: usize] Cell<[u8; N]>;
    [] cell::Byte; [] cell::Short; [] cell::UShort; [] cell::Long; [] cell::ULong;
    [] cell::Date; [] cell::Time;
    [] crate::window::Window;
    [] cell::SReal; [] cell::Real; [] cell::BFloat4; [] cell::BFloat8;
    [const P: usize, const S: usize] cell::Dec<P, S> where [cell::Digits<P>: cell::Packed];
    [const P: usize, const S: usize] cell::PDec<P, S> where [cell::Digits<P>: cell::Packed];
    [const N: usize] cell::Str<N>; [const N: usize] cell::CStr<N>; [const N: usize] cell::PStr<N>;
    [const N: usize, P: 'static] cell::Pictured<N, P>;
    [] cell::AStr; [] cell::BStr; [] cell::Any; [] cell::VarRef;
    [T: Plain, const N: usize] cell::Array<T, N>;
    [T: 'static] cell::Over<T>;
    [T: Referent + ?Sized] cell::Ref<T>;
    [F: 'static] cell::ProcRef<F>;
    [] Object; [I: ?Sized + 'static] Interface<I>;
    [] crate::DynFile; [] crate::Key; [] crate::Blob; [] crate::View;
    [] DynQueue; [R: Plain] Queue<R>;
}

macro_rules! unsized_string {
    ($($name:ty),*) => {$(
        impl $name {
            #[inline]
            pub(crate) fn wrap(cells: &Cells) -> &Self {
                // SAFETY: the type is `repr(transparent)` over `Cells`.
                unsafe { &*(ptr::from_ref(cells) as *const Self) }
            }
        }
    )*};
}
unsized_string!(cell::DynStr, cell::DynCStr, cell::DynPStr);

#[inline]
pub(crate) fn cells_of<T: Plain>(data: &T) -> &Cells {
    // SAFETY: `Plain` data is exactly `size_of::<T>()` byte cells.
    unsafe { slice::from_raw_parts(ptr::from_ref(data).cast(), size_of::<T>()) }
}

/// Sees the start of `cells` as a `T`.
#[inline]
#[track_caller]
pub fn cast<T: Plain>(cells: &Cells) -> &T {
    const { assert!(align_of::<T>() == 1) };
    if cells.len() < size_of::<T>() {
        too_small(size_of::<T>(), cells.len());
    }
    // SAFETY: there are enough cells, and any cells are a valid `Plain` value.
    unsafe { &*cells.as_ptr().cast() }
}

#[cold]
#[track_caller]
fn too_small(wanted: usize, present: usize) -> ! {
    fail(format_args!(
        "{wanted} bytes do not fit over a variable of {present}"
    ))
}

#[inline]
pub(crate) fn zeroed<T: Plain>() -> T {
    // SAFETY: any bytes are a valid `Plain` value.
    unsafe { std::mem::zeroed() }
}

/// Copies as many cells as both sides have. They may overlap.
#[inline]
pub(crate) fn copy(from: &Cells, to: &Cells) {
    // SAFETY: both ranges are in bounds, and cells may be written through a shared reference.
    unsafe {
        ptr::copy(
            from.as_ptr(),
            to.as_ptr().cast_mut(),
            from.len().min(to.len()),
        )
    }
}

/// Copies as many bytes as both sides have.
#[inline]
pub(crate) fn write(from: &[u8], to: &Cells) {
    // SAFETY: as for `copy`; `Cell<u8>` has the layout of `u8`.
    unsafe {
        ptr::copy(
            from.as_ptr(),
            to.as_ptr() as *mut u8,
            from.len().min(to.len()),
        )
    }
}

#[inline]
pub(crate) fn fill(cells: &Cells, byte: u8) {
    // SAFETY: as for `write`.
    unsafe { ptr::write_bytes(cells.as_ptr() as *mut u8, byte, cells.len()) }
}

/// Reads cells in place.
///
/// This is the one function here that trusts the rest of the crate: while the result is in use,
/// the caller must not write these cells, call translated code or give up the runtime lock.
#[inline]
pub(crate) fn frozen(cells: &Cells) -> &[u8] {
    // SAFETY: the layouts are the same, and by the rule above nothing writes during the borrow.
    unsafe { slice::from_raw_parts(cells.as_ptr().cast(), cells.len()) }
}

/// State that only the holder of the runtime lock can reach.
pub(crate) struct Locked<T>(T);

// SAFETY: `get` takes the lock. The crate never takes its result out of `enter` or into the
// wait of `unlocked`, the only two places where a thread runs after giving the lock up.
unsafe impl<T> Sync for Locked<T> {}

impl<T> Locked<T> {
    pub(crate) const fn new(state: T) -> Self {
        Self(state)
    }

    #[inline]
    pub(crate) fn get(&self) -> &T {
        if !window_is_open() {
            open_window();
        }
        &self.0
    }
}

/// What a thread knows of the arena. `span` counts committed bytes above the null zone and is 0
/// without the lock, so that one comparison checks null, bounds and lock.
#[derive(Clone, Copy)]
struct Window {
    base: *mut u8,
    span: usize,
}

const CLOSED: Window = Window {
    base: ptr::null_mut(),
    span: 0,
};

thread_local! {
    static WINDOW: Cell<Window> = const { Cell::new(CLOSED) };
}

#[derive(Clone, Copy)]
struct Mapping {
    base: *mut u8,
    reserved: usize,
    committed: usize,
}

static MAPPING: Locked<Cell<Option<Mapping>>> = Locked::new(Cell::new(None));

#[inline]
fn window_is_open() -> bool {
    WINDOW.get().span != 0
}

/// Takes the lock if this thread lacks it, and brings the window up to date.
#[cold]
pub(super) fn open_window() {
    lock::hold();
    let mapping = MAPPING.0.get().unwrap_or_else(map_arena);
    MAPPING.0.set(Some(mapping));
    WINDOW.set(Window {
        base: mapping.base,
        span: mapping.committed - NULL_ZONE as usize,
    });
}

/// Must come before the lock is given up.
pub(super) fn close_window() {
    WINDOW.set(CLOSED);
}

fn map_arena() -> Mapping {
    let mut reserved = ARENA_END as usize;
    while reserved >= COMMIT_STEP {
        if let Some(base) = system::reserve(reserved) {
            // SAFETY: the range is the start of the reservation.
            if unsafe { system::commit(base, COMMIT_STEP) } {
                return Mapping {
                    base,
                    reserved,
                    committed: COMMIT_STEP,
                };
            }
            break;
        }
        reserved = reserved / 2 / COMMIT_STEP * COMMIT_STEP;
    }
    fail("the system gave no memory for the program's data")
}

/// Makes the addresses below `end` usable; false when memory has run out.
pub(super) fn commit(end: usize) -> bool {
    let Some(mut mapping) = MAPPING
        .get()
        .get()
        .filter(|mapping| end <= mapping.reserved)
    else {
        return false;
    };
    if end > mapping.committed {
        let end = end.next_multiple_of(COMMIT_STEP);
        // SAFETY: `reserved` is a multiple of the step, so the range is inside the reservation.
        if !unsafe { system::commit(mapping.base.add(mapping.committed), end - mapping.committed) }
        {
            return false;
        }
        mapping.committed = end;
        MAPPING.get().set(Some(mapping));
        open_window();
    }
    true
}

/// The fast path of [`cells_at`]: `None` may only mean that the window is closed or out of date.
#[inline]
pub(crate) fn cells_in_window(address: u32, size: usize) -> Option<&'static Cells> {
    let Window { base, span } = WINDOW.get();
    let end = u64::from(address.wrapping_sub(NULL_ZONE)) + u64::from(u32::try_from(size).ok()?);
    if end >= span as u64 {
        return None;
    }
    // SAFETY: an open window has a base and means that the lock is held, and the range is
    // committed and stays so. The hint spares callers a second test for `None`.
    unsafe {
        let start = base.add(address as usize);
        std::hint::assert_unchecked(!start.is_null());
        Some(slice::from_raw_parts(start.cast(), size))
    }
}

/// The cells at an address, null zone included; `None` beyond the committed memory.
#[cold]
pub(crate) fn cells_at(address: u32, size: usize) -> Option<&'static Cells> {
    open_window();
    let Window { base, span } = WINDOW.get();
    let end = (address as usize).checked_add(size)?;
    // SAFETY: as for `cells_in_window`; the null zone is committed too.
    (end <= span + NULL_ZONE as usize)
        .then(|| unsafe { slice::from_raw_parts(base.add(address as usize).cast(), size) })
}

/// The fast path of [`address_of`], for cells above the null zone.
#[inline]
pub(crate) fn address_in_window(cells: &Cells) -> Option<u32> {
    let Window { base, span } = WINDOW.get();
    let offset = cells.as_ptr().addr().wrapping_sub(base.addr());
    (offset.wrapping_sub(NULL_ZONE as usize) < span).then_some(offset as u32)
}

/// The address of cells that are in the arena.
#[inline]
pub(crate) fn address_of(cells: &Cells) -> Option<u32> {
    #[cold]
    fn after_opening(pointer: usize) -> Option<u32> {
        open_window();
        let Window { base, span } = WINDOW.get();
        let offset = pointer.wrapping_sub(base.addr());
        (offset <= span + NULL_ZONE as usize).then_some(offset as u32)
    }
    address_in_window(cells).or_else(|| after_opening(cells.as_ptr().addr()))
}

/// The `T` that starts where some smaller data does, if all of it is in the window.
#[inline]
pub(crate) fn widened<T: Plain>(start: &Cells) -> Option<&'static T> {
    let Window { base, span } = WINDOW.get();
    let offset = start.as_ptr().addr().wrapping_sub(base.addr());
    if offset >= span.saturating_sub(size_of::<T>()) {
        return None;
    }
    // SAFETY: as for `cells_in_window`, and any cells are a valid `Plain` value.
    Some(unsafe { &*base.add(offset).cast() })
}

/// A table of function pointers of one type, indexed by class, whose code does not depend on the type.
pub(crate) struct FunctionTable<F> {
    entries: Locked<Cell<&'static [Cell<Option<Word>>]>>,
    invariant: PhantomData<fn(F) -> F>,
}

type Word = MaybeUninit<*const ()>;

impl<F: Copy + Send + Sync + 'static> FunctionTable<F> {
    pub(crate) const fn new() -> Self {
        assert!(size_of::<F>() == size_of::<Word>());
        Self {
            entries: Locked::new(Cell::new(&[])),
            invariant: PhantomData,
        }
    }

    #[inline]
    pub(crate) fn get(&self, index: usize) -> Option<F> {
        let word = self.entries.get().get().get(index)?.get()?;
        // SAFETY: only `set` fills entries, from an `F` of the same size.
        Some(unsafe { std::mem::transmute_copy(&word) })
    }

    #[inline]
    pub(crate) fn set(&self, index: usize, function: F) {
        // SAFETY: the sizes are equal, and any bytes are a `MaybeUninit`.
        set_word(self.entries.get(), index, unsafe {
            std::mem::transmute_copy(&function)
        });
    }
}

fn set_word(entries: &Cell<&'static [Cell<Option<Word>>]>, index: usize, word: Word) {
    if index >= entries.get().len() {
        // Doubling bounds what is left behind by the size of the live table.
        let mut grown = entries.get().to_vec();
        grown.resize((index + 1).next_power_of_two(), Cell::new(None));
        entries.set(grown.leak());
    }
    entries.get()[index].set(Some(word));
}

/// A number that can be kept in two machine words.
///
/// # Safety
/// The type has at most 16 bytes and no padding, and any bytes are valid.
#[doc(hidden)]
pub unsafe trait Bits: Copy {}

// SAFETY (all four): primitive numbers, and `Fixed`, which wraps one.
unsafe impl Bits for i32 {}
unsafe impl Bits for u32 {}
unsafe impl Bits for f64 {}
unsafe impl<const P: usize, const S: usize> Bits for crate::value::Fixed<P, S> {}

#[repr(C)]
union Words<T: Bits> {
    number: T,
    words: [u64; 2],
}

#[inline]
pub(crate) const fn to_words<T: Bits>(number: T) -> [u64; 2] {
    let mut both = Words { words: [0; 2] };
    both.number = number;
    // SAFETY: all 16 bytes were zeroed, and `number` has no padding to undo that.
    unsafe { both.words }
}

#[inline]
pub(crate) fn from_words<T: Bits>(words: [u64; 2]) -> T {
    // SAFETY: `T` is no larger than the words, and any bytes are valid.
    unsafe { Words { words }.number }
}

#[cfg(unix)]
mod system {
    pub(super) fn reserve(size: usize) -> Option<*mut u8> {
        let flags = libc::MAP_PRIVATE | libc::MAP_ANON;
        // SAFETY: a new anonymous mapping at an address of the system's choice disturbs nothing.
        let base = unsafe { libc::mmap(std::ptr::null_mut(), size, libc::PROT_NONE, flags, -1, 0) };
        (base != libc::MAP_FAILED).then_some(base.cast())
    }

    /// # Safety
    /// The range is whole pages of a reservation.
    pub(super) unsafe fn commit(start: *mut u8, size: usize) -> bool {
        // SAFETY: the caller owns the range.
        unsafe { libc::mprotect(start.cast(), size, libc::PROT_READ | libc::PROT_WRITE) == 0 }
    }
}

#[cfg(windows)]
mod system {
    const MEM_COMMIT: u32 = 0x1000;
    const MEM_RESERVE: u32 = 0x2000;
    const PAGE_NOACCESS: u32 = 1;
    const PAGE_READWRITE: u32 = 4;

    #[link(name = "kernel32")]
    unsafe extern "system" {
        fn VirtualAlloc(start: *mut u8, size: usize, action: u32, protection: u32) -> *mut u8;
    }

    pub(super) fn reserve(size: usize) -> Option<*mut u8> {
        // SAFETY: a new reservation at an address of the system's choice disturbs nothing.
        let base = unsafe { VirtualAlloc(std::ptr::null_mut(), size, MEM_RESERVE, PAGE_NOACCESS) };
        (!base.is_null()).then_some(base)
    }

    /// # Safety
    /// The range is whole pages of a reservation.
    pub(super) unsafe fn commit(start: *mut u8, size: usize) -> bool {
        // SAFETY: the caller owns the range.
        !unsafe { VirtualAlloc(start, size, MEM_COMMIT, PAGE_READWRITE) }.is_null()
    }
}
