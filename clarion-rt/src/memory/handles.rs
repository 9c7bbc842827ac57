//! Rust-owned state that Clarion data holds by a 4-byte handle: queue rows, ANY values.

use std::cell::RefCell;
use std::collections::VecDeque;

use super::raw::Locked;
use crate::failure::fail;

const INDEX_BITS: u32 = 24;

/// An index and the generation of its slot, so that a stale copy finds nothing. Zero is null.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Handle(pub(crate) u32);

impl Handle {
    #[inline]
    fn index(self) -> usize {
        (self.0 % (1 << INDEX_BITS)) as usize
    }
}

struct Slots<T> {
    entries: Vec<(Handle, Option<T>)>,
    /// Oldest first, so that a generation comes round as late as it can.
    free: VecDeque<Handle>,
}

pub(crate) struct HandleTable<T>(Locked<RefCell<Slots<T>>>);

impl<T> HandleTable<T> {
    pub(crate) const fn new() -> Self {
        Self(Locked::new(RefCell::new(Slots {
            entries: Vec::new(),
            free: VecDeque::new(),
        })))
    }

    #[track_caller]
    pub(crate) fn insert(&self, value: T) -> Handle {
        let mut slots = self.0.get().borrow_mut();
        if let Some(old) = slots.free.pop_front() {
            let generation = (old.0 >> INDEX_BITS) % 255 + 1;
            let handle = Handle(generation << INDEX_BITS | old.index() as u32);
            slots.entries[old.index()] = (handle, Some(value));
            return handle;
        }
        if slots.entries.len() >> INDEX_BITS != 0 {
            fail("out of memory: over 16 million queues or ANY values are in use");
        }
        let handle = Handle(1 << INDEX_BITS | slots.entries.len() as u32);
        slots.entries.push((handle, Some(value)));
        handle
    }

    /// Works on an entry. `work` must not use this table.
    #[inline]
    pub(crate) fn with<R>(&self, handle: Handle, work: impl FnOnce(&mut T) -> R) -> Option<R> {
        let mut slots = self.0.get().borrow_mut();
        let entry = slots
            .entries
            .get_mut(handle.index())
            .filter(|entry| entry.0 == handle)?;
        entry.1.as_mut().map(work)
    }

    pub(crate) fn remove(&self, handle: Handle) -> Option<T> {
        let mut slots = self.0.get().borrow_mut();
        let value = slots
            .entries
            .get_mut(handle.index())
            .filter(|entry| entry.0 == handle)?
            .1
            .take()?;
        slots.free.push_back(handle);
        Some(value)
    }
}
