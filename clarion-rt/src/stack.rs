//! The stacks of a program's threads, and the end of runaway recursion.

use std::cell::Cell;

use crate::failure::fail;

/// Only the pages that a program touches cost memory. A system that refuses the first size gets the second.
pub(crate) const STACK_SIZES: [usize; 2] = [256 << 20, 16 << 20];
/// For the calls between two checks, and for the report.
const RESERVE: usize = 4 << 20;

thread_local! {
    /// Stacks grow downwards. It is 0 on a thread that the runtime did not start.
    static LOWEST: Cell<usize> = const { Cell::new(0) };
    static HIGHEST: Cell<usize> = const { Cell::new(0) };
}

#[inline(always)]
fn position() -> usize {
    let marker = 0_u8;
    std::ptr::from_ref(&marker).addr()
}

/// Called first on a new thread.
pub(crate) fn note_size(size: usize) {
    HIGHEST.set(position());
    LOWEST.set(position().saturating_sub(size - RESERVE));
}

/// Whether there may be so many frames that listing them would take minutes.
pub(crate) fn is_deep() -> bool {
    HIGHEST.get().saturating_sub(position()) > 2 << 20
}

/// Fails if the stack is nearly used up. Each cycle of calls has one of these.
#[inline]
#[track_caller]
pub fn check_stack() {
    #[cold]
    #[track_caller]
    fn exhausted() -> ! {
        // A hook for the failure may check too.
        LOWEST.set(0);
        fail("the stack is used up: procedures call each other without end")
    }
    if position() < LOWEST.get() {
        exhausted();
    }
}
