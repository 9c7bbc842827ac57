//! Calls between crates that cannot depend on each other.

use std::ops::Deref;
use std::sync::OnceLock;

use crate::failure::fail;

/// A table of functions, for a `static`, that the program fills when it starts.
///
/// ```
/// use clarion_rt::prelude::*;
///
/// struct Table {
///     double: fn(i32) -> i32,
/// }
/// static TABLE: Linked<Table> = Linked::new();
///
/// TABLE.fill(Table { double: |number| number * 2 });
/// assert_eq!((TABLE.double)(4), 8);
/// ```
#[derive(Default)]
pub struct Linked<T>(OnceLock<T>);

impl<T> Linked<T> {
    /// A table that is not yet filled.
    pub const fn new() -> Self {
        Self(OnceLock::new())
    }

    /// The first table stays.
    pub fn fill(&self, table: T) {
        self.0.get_or_init(|| table);
    }
}

impl<T> Deref for Linked<T> {
    type Target = T;

    #[track_caller]
    fn deref(&self) -> &T {
        match self.0.get() {
            Some(table) => table,
            None => fail("a procedure of another crate was called before `link()`"),
        }
    }
}
