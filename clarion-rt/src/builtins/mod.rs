//! The built-in procedures that need no window, data file or queue.

pub(crate) mod calendar;
pub(crate) mod math;
