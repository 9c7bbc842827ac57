//! Static data that lies OVER other static data.

use std::ops::Deref;

use crate::memory::Data;

/// A global with OVER. It dereferences to the memory under it, found anew each time, since that may be THREAD data.
pub struct GlobalOver<T: 'static>(fn() -> &'static T);

impl<T: Data> GlobalOver<T> {
    /// `view` gives the variable underneath as a `T`.
    pub const fn new(view: fn() -> &'static T) -> Self {
        Self(view)
    }
}

impl<T: Data> Deref for GlobalOver<T> {
    type Target = T;

    #[inline]
    fn deref(&self) -> &T {
        (self.0)()
    }
}
