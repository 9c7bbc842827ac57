//! A queue as a LIST sees it: rows are read in place, and the buffer and ERRORCODE are left alone.

use super::{DynQueue, QUEUES};
use crate::cell::{Region, Var};
use crate::memory::handles::Handle;
use crate::memory::shape::Kind;
use crate::memory::{self, Shape, heap, raw};

/// A queue that may have ceased to exist, in which case it has no rows.
#[derive(Clone, Copy)]
pub(crate) struct QueueViewer(Handle);

impl QueueViewer {
    pub(crate) fn of(queue: &DynQueue) -> Self {
        Self(queue.handle())
    }

    /// The queue whose buffer holds a variable.
    pub(crate) fn containing(field: Var) -> Option<Self> {
        Self::queue_containing(field).map(Self::of)
    }

    pub(crate) fn queue_containing(field: Var) -> Option<&'static DynQueue> {
        let block = heap::block_at(field.extent().0)?;
        matches!(block.shape.kind, Kind::Queue { .. })
            .then(|| raw::cast(memory::cells(block.address, size_of::<DynQueue>())))
    }

    pub(crate) fn len(self) -> usize {
        QUEUES.with(self.0, |rows| rows.order.len()).unwrap_or(0)
    }

    pub(crate) fn record(self) -> Option<Var> {
        QUEUES.with(self.0, |rows| rows.record)
    }

    /// Works on a field of the row at a position from 0. `work` must not use a queue.
    pub(crate) fn with_field<R>(
        self,
        position: usize,
        offset: usize,
        shape: &'static Shape,
        work: impl FnOnce(Region) -> R,
    ) -> Option<R> {
        QUEUES.with(self.0, |rows| {
            let row = rows.store.row(rows.order.get(position)?);
            Some(work(Region::new(
                row.get(offset..offset + shape.size)?,
                shape,
            )))
        })?
    }
}
