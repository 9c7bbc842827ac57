//! What ERRORCODE and its relatives report: the outcome of this thread's last file or queue statement.

use std::cell::Cell;

thread_local! {
    static CODE: Cell<i32> = const { Cell::new(0) };
}

/// Posts the outcome of a statement; 0 is success.
#[inline]
pub fn set_error(code: i32) {
    CODE.set(code);
}

/// ERRORCODE: the number of the last error, or 0.
#[inline]
pub fn errorcode() -> i32 {
    CODE.get()
}
