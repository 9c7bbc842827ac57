//! A FILE declaration as `derive(File)` describes it.

use std::fmt;
use std::sync::{Arc, OnceLock};

use super::table::{FieldType, KeyDef, MemoDef, Part, Slot, Table, list_fields};
use crate::cell::{Str, Var};
use crate::failure::fail;
use crate::memory::shape::Kind;
use crate::memory::{self, Cells, Shape};
use crate::value::Text;

#[derive(Default)]
pub struct TableCache(OnceLock<Arc<Table>>);

impl TableCache {
    pub const fn new() -> Self {
        Self(OnceLock::new())
    }
}

pub struct FileShape {
    pub label: &'static str,
    pub driver: &'static str,
    pub prefix: &'static str,
    pub create: bool,
    pub reclaim: bool,
    pub encrypt: bool,
    pub oem: bool,
    pub thread: bool,
    pub name: Option<fn() -> Text>,
    pub owner: Option<fn() -> Text>,
    pub driver_string: Option<fn() -> Text>,
    pub keys: &'static [KeyShape],
    pub memos: &'static [MemoShape],
    pub record_offset: usize,
    pub record: &'static Shape,
    pub table: TableCache,
}

/// Gives a key's components in a record, each with whether it descends.
pub type Components = fn(&Cells) -> Vec<(Var, bool)>;

pub struct KeyShape {
    pub offset: usize,
    pub label: &'static str,
    pub name: &'static str,
    pub components: Components,
    pub is_index: bool,
    pub primary: bool,
    pub dup: bool,
    pub nocase: bool,
    pub opt: bool,
}

pub struct MemoShape {
    pub offset: usize,
    pub label: &'static str,
    pub name: &'static str,
    /// `None` for a BLOB.
    pub size: Option<usize>,
    pub binary: bool,
}

#[diagnostic::on_unimplemented(
    message = "a file's fields are its base, keys with `key(..)` or `index(..)`, memos, blobs and its record"
)]
pub trait MemoOrBlob: memory::Data {
    const SIZE: Option<usize>;
}

impl<const N: usize> MemoOrBlob for Str<N> {
    const SIZE: Option<usize> = Some(N);
}

impl MemoOrBlob for super::Blob {
    const SIZE: Option<usize> = None;
}

impl fmt::Debug for FileShape {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(self.label)
    }
}

impl Shape {
    #[doc(hidden)]
    pub const fn of_file(file: &'static FileShape, size: usize) -> Self {
        Self::new(size, Kind::File(file))
    }
}

/// The place of a variable in a record, if it is there.
pub(crate) fn slot_in(record: Var, field: Var) -> Option<Slot> {
    let ((start, length), (address, size)) = (record.extent(), field.extent());
    let offset = address
        .checked_sub(start)
        .filter(|offset| offset + size <= length)?;
    let kind = match field.shape().kind {
        Kind::Array { .. } => FieldType::Group,
        _ => FieldType::of(field.shape()),
    };
    Some(Slot {
        offset: offset as usize,
        size: size as usize,
        kind,
    })
}

impl FileShape {
    pub(super) fn table(&self, record: Var) -> Arc<Table> {
        Arc::clone(self.table.0.get_or_init(|| Arc::new(self.describe(record))))
    }

    fn describe(&self, record: Var) -> Table {
        let mut fields = Vec::new();
        if let Some(group) = self.record.group() {
            list_fields(group, 0, &mut fields);
        }
        let part = |(field, descending)| match slot_in(record, field) {
            Some(slot) => Part { slot, descending },
            None => fail(format_args!(
                "a key of {} has a component outside its record",
                self.label
            )),
        };
        let keys = self.keys.iter().map(|key| KeyDef {
            label: key.label.into(),
            name: key.name.into(),
            parts: (key.components)(record.cells().cells)
                .into_iter()
                .map(part)
                .collect(),
            is_index: key.is_index,
            primary: key.primary,
            dup: key.dup,
            nocase: key.nocase,
            opt: key.opt,
        });
        let memos = self.memos.iter().map(|memo| MemoDef {
            label: memo.label.into(),
            name: memo.name.into(),
            size: memo.size,
            binary: memo.binary,
        });
        Table::new(
            self.prefix,
            self.record.size,
            fields,
            keys.collect(),
            memos.collect(),
        )
        .unwrap_or_else(|error| fail(format_args!("{}: {error}", self.label)))
    }
}
