//! NULL, SETNULL and SETNONNULL. A field is null while it is marked so and has been given no value.

use std::rc::Rc;

use super::entity::{DynFile, post_error};
use super::error::{Code, FileResult};
use super::shape::slot_in;
use super::state::{File, State};
use super::table::{FieldType, Slot, Table};
use crate::cell::{Var, at_address};
use crate::error::set_error;
use crate::memory::shape::Kind;
use crate::memory::{heap, raw};
use crate::value::Text;

impl Table {
    /// The columns that share bytes with a place.
    pub(crate) fn columns_in(&self, slot: Slot) -> impl Iterator<Item = usize> {
        let overlaps =
            move |other: Slot| other.offset < slot.range().end && slot.offset < other.range().end;
        (0..self.columns.len()).filter(move |&column| overlaps(self.columns[column].slot))
    }

    /// Whether a place is the STRING(8) under a DATE and a TIME, by which Clarion declares an SQL timestamp.
    pub(crate) fn is_timestamp(&self, slot: Slot) -> bool {
        let has = |offset, kind| {
            self.fields.iter().any(|field| {
                field.slot
                    == Slot {
                        offset,
                        size: 4,
                        kind,
                    }
            })
        };
        (slot.kind, slot.size) == (FieldType::String, 8)
            && has(slot.offset, FieldType::Date)
            && has(slot.offset + 4, FieldType::Time)
    }

    pub(crate) fn clear_slot(&self, slot: Slot, record: &mut [u8]) {
        if self.is_timestamp(slot) {
            record[slot.range()].fill(0);
        } else {
            slot.clear(record);
        }
    }

    pub(crate) fn is_blank_column(&self, column: usize, record: &[u8]) -> bool {
        self.columns
            .get(column)
            .is_some_and(|&super::table::Column { slot, .. }| {
                slot.is_blank(record) || (record[slot.range()] == [0; 8] && self.is_timestamp(slot))
            })
    }

    /// The places that the columns of an SQL result go to.
    pub(crate) fn result_slots(&self) -> impl Iterator<Item = Slot> {
        self.columns.iter().map(|column| column.slot)
    }
}

#[track_caller]
fn file_of(field: Var) -> FileResult<(Rc<File>, Slot)> {
    let block =
        heap::block_at(field.extent().0).filter(|block| matches!(block.shape.kind, Kind::File(_)));
    let file = block.and_then(|block| {
        at_address::<DynFile>(block.address as i32)
            .entity()
            .primary()
            .ok()
    });
    let found = file.and_then(|file| Some((slot_in(file.record, field)?, file)));
    let (slot, file) = found.ok_or_else(|| {
        Code::Unsupported.because("only the fields of a file's RECORD can be null")
    })?;
    Ok((file, slot))
}

#[track_caller]
fn with_field<T: Default>(field: Var, work: impl FnOnce(&File, &mut State, Slot) -> T) -> T {
    let outcome =
        file_of(field).and_then(|(file, slot)| file.with(|state| Ok(work(&file, state, slot))));
    outcome.unwrap_or_else(|error| {
        post_error(error, Text::new());
        T::default()
    })
}

/// NULL: whether a field, or every field of a group or record, is null.
#[track_caller]
pub fn null_field(field: Var) -> bool {
    with_field(field, |file, state, slot| {
        let record = raw::frozen(file.record_cells());
        state.table.columns_in(slot).all(|column| {
            state.nulls.contains(&column) && state.table.is_blank_column(column, record)
        })
    })
}

/// SETNULL, which also clears the field.
#[track_caller]
pub fn set_null_field(field: Var) {
    set_error(0);
    with_field(field, |file, state, slot| {
        let mut record = file.probe().record;
        for column in state.table.columns_in(slot) {
            state
                .table
                .clear_slot(state.table.columns[column].slot, &mut record);
            state.nulls.push(column);
        }
        state.nulls.sort_unstable();
        state.nulls.dedup();
        raw::write(&record, file.record_cells());
    });
}

/// SETNONNULL.
#[track_caller]
pub fn set_non_null_field(field: Var) {
    set_error(0);
    with_field(field, |_, state, slot| {
        state
            .nulls
            .retain(|&null| state.table.columns_in(slot).all(|column| column != null))
    });
}

impl File {
    /// GETNULLS: four bytes for each column.
    pub(super) fn nulls(&self) -> FileResult<Text> {
        self.with(|state| {
            let nulls = self.buffers(state).nulls;
            let flags = (0..state.table.columns.len())
                .flat_map(|column| (-i32::from(nulls.contains(&column))).to_le_bytes());
            Ok(flags.collect::<Vec<_>>()[..].into())
        })
    }

    pub(super) fn set_nulls(&self, flags: &[u8]) -> FileResult<()> {
        self.with(|state| {
            let flags = flags.chunks(4).take(state.table.columns.len()).enumerate();
            state.nulls = flags
                .filter(|(_, flag)| **flag == [0xFF; 4])
                .map(|(column, _)| column)
                .collect();
            Ok(())
        })
    }
}
