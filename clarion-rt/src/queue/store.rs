//! The bytes of a queue's rows.

use std::cell::Cell;

use super::order::{Key, merge_sort};
use super::sequence::{Row, Sequence};
use crate::memory::{Cells, raw};

pub(super) struct Store {
    cells: Vec<Cell<u8>>,
    row_size: usize,
    slots: u32,
    free: Vec<Row>,
}

impl Store {
    pub(super) fn new(row_size: usize) -> Self {
        Self {
            cells: Vec::new(),
            row_size,
            slots: 0,
            free: Vec::new(),
        }
    }

    #[inline]
    pub(super) fn row(&self, row: Row) -> &Cells {
        &self.cells[row as usize * self.row_size..][..self.row_size]
    }

    /// `None` when memory has run out.
    #[inline]
    pub(super) fn add(&mut self, record: &Cells) -> Option<Row> {
        let row = match self.free.pop() {
            Some(row) => row,
            None => {
                (self.slots < i32::MAX as u32).then_some(())?;
                self.cells.try_reserve(self.row_size).ok()?;
                self.cells
                    .resize(self.cells.len() + self.row_size, Cell::new(0));
                self.slots += 1;
                self.slots - 1
            }
        };
        raw::copy(record, self.row(row));
        Some(row)
    }

    pub(super) fn remove(&mut self, row: Row) {
        self.free.push(row);
    }

    /// The rows in the order of a key, equal ones staying as they are.
    pub(super) fn sorted(&self, rows: &Sequence, key: &Key) -> Sequence {
        // Most comparisons end at the ranks, without a visit to the rows.
        let mut ranked: Vec<_> = rows
            .iter()
            .map(|row| (key.rank(self.row(row)), row))
            .collect();
        let mut compare = |a: (u64, Row), b: (u64, Row)| {
            a.0.cmp(&b.0)
                .then_with(|| key.compare(self.row(a.1), self.row(b.1)))
        };
        if key.is_indirect() {
            merge_sort(&mut ranked, &mut compare);
        } else {
            ranked.sort_by(|&a, &b| compare(a, b));
        }
        ranked.into_iter().map(|(_, row)| row).collect()
    }

    /// The position of the first row that is not lower than a record.
    #[inline]
    pub(super) fn before_equals(&self, rows: &Sequence, key: &Key, record: &Cells) -> usize {
        rows.partition_point(|row| key.compare(self.row(row), record).is_lt())
    }

    /// The position of the first row that is higher than a record.
    #[inline]
    pub(super) fn after_equals(&self, rows: &Sequence, key: &Key, record: &Cells) -> usize {
        rows.partition_point(|row| key.compare(self.row(row), record).is_le())
    }
}
