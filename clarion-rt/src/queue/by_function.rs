//! Queue statements ordered by a function of the program.
//!
//! The function may do anything, even read this queue, so the queue is never borrowed across a call.

use std::cmp::Ordering;

use super::DynQueue;
use super::order::{Comparison, merge_sort};
use super::rows::Outcome;
use super::sequence::Row;
use crate::cell::Var;
use crate::failure::fail;
use crate::memory::heap::{self, State};
use crate::memory::raw;

pub(super) struct Comparer<'a> {
    queue: &'a DynQueue,
    function: Comparison,
    /// Two records with addresses, for the function's arguments.
    arguments: [Var; 2],
    changes: u32,
}

impl<'a> Comparer<'a> {
    #[track_caller]
    pub(super) fn new(queue: &'a DynQueue, function: Comparison) -> Self {
        let (shape, changes) = queue.with_rows(|rows| {
            rows.active = None;
            (rows.record.shape(), rows.changes)
        });
        let argument = || {
            Var::new(
                heap::allocate(shape.size, shape, State::Declared),
                shape.size,
                shape,
            )
        };
        Self {
            queue,
            function,
            arguments: [argument(), argument()],
            changes,
        }
    }

    /// `None` stands for the queue's buffer.
    #[track_caller]
    fn compare(&self, left: Option<Row>, right: Row) -> Ordering {
        let [first, second] = self.arguments;
        self.queue.with_rows(|rows| {
            raw::copy(
                left.map_or(rows.buffer(), |row| rows.store.row(row)),
                first.cells().cells,
            );
            raw::copy(rows.store.row(right), second.cells().cells);
        });
        let ordering = (self.function)(first, second).cmp(&0);
        if self.queue.with_rows(|rows| rows.changes) != self.changes {
            fail("a comparison function changed the queue that it was ordering");
        }
        ordering
    }

    /// The position of the first row that equals the buffer, or else of the first higher one, not counting the row at `skip`.
    /// A default order that the function did not make is scanned.
    #[track_caller]
    fn search(&self, skip: Option<usize>) -> (usize, bool) {
        let (count, sorted) = self
            .queue
            .with_rows(|rows| (rows.order.len(), rows.is_sorted_by_function(self.function)));
        let count = count - usize::from(skip.is_some());
        let against = |position: usize| {
            let position = position + usize::from(skip.is_some_and(|skip| position >= skip));
            let row = self.queue.with_rows(|rows| rows.order.get(position));
            row.map_or(Ordering::Less, |row| self.compare(None, row))
        };
        if !sorted {
            let mut first_higher = None;
            for position in 0..count {
                match against(position) {
                    Ordering::Equal => return (position, true),
                    Ordering::Less => first_higher = first_higher.or(Some(position)),
                    Ordering::Greater => {}
                }
            }
            return (first_higher.unwrap_or(count), false);
        }
        let (mut low, mut high, mut equal) = (0, count, false);
        while low < high {
            let middle = low.midpoint(high);
            match against(middle) {
                Ordering::Greater => low = middle + 1,
                ordering => (high, equal) = (middle, ordering.is_eq()),
            }
        }
        (low, equal)
    }

    /// Makes the first row that equals the buffer the current one.
    #[track_caller]
    pub(super) fn find(&self) -> Outcome {
        let (position, equal) = self.search(None);
        self.queue.with_rows(|rows| {
            if equal {
                rows.seek(position)
            } else {
                Err(rows.miss(position + 1))
            }
        })
    }

    /// A record that equals a row is not added.
    #[track_caller]
    pub(super) fn add(&self) -> Outcome {
        let (position, equal) = self.search(None);
        self.queue.with_rows(|rows| {
            if equal {
                return rows.seek(position);
            }
            let sorted = rows.is_sorted_by_function(self.function);
            rows.add(position)?;
            if sorted {
                rows.note_sorted_by_function(self.function);
            }
            Ok(())
        })
    }

    /// A record that equals another row is not written.
    #[track_caller]
    pub(super) fn put(&self) -> Outcome {
        let (_, old) = self.queue.with_rows(|rows| rows.current())?;
        let (position, equal) = self.search(Some(old));
        self.queue.with_rows(|rows| {
            rows.seek(old)?;
            if !equal {
                let sorted = rows.is_sorted_by_function(self.function);
                rows.put_at(position)?;
                if sorted {
                    rows.note_sorted_by_function(self.function);
                }
            }
            Ok(())
        })
    }

    /// Always sorts afresh, since the function may depend on data that has changed.
    #[track_caller]
    pub(super) fn sort(&self) {
        let mut order: Vec<_> = self.queue.with_rows(|rows| rows.order.iter().collect());
        merge_sort(&mut order, &mut |left, right| {
            self.compare(Some(left), right)
        });
        self.queue.with_rows(|rows| {
            rows.reorder(order.into_iter().collect());
            rows.note_sorted_by_function(self.function);
        });
    }
}

impl Drop for Comparer<'_> {
    fn drop(&mut self) {
        for argument in self.arguments {
            heap::free(argument.extent().0);
        }
    }
}
