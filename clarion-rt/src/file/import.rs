//! Brings a `.tps` or `.dat` file into its store, the first time that a program opens it.

use std::path::Path;
use std::sync::Arc;

use super::driver::{Declared, Row};
use super::error::{Code, FileError, FileResult};
use super::oem::Recoding;
use super::settings::{self, Mapped};
use super::sql::{Database, Layout, Origin, Store};
use super::table::{Column, FieldType, MemoDef, Slot, Table};
use super::{flat, locate};
use crate::builtins::path::full_path;
use crate::legacy::{self, Source};

impl From<legacy::Error> for FileError {
    fn from(error: legacy::Error) -> Self {
        match error {
            legacy::Error::Io(error) => error.into(),
            legacy::Error::MemoFileMissing(_) => Code::MemoFileMissing.because(error),
            _ => Code::InvalidDataFile.because(error),
        }
    }
}

/// Makes sure that the store holds what `original` does, or what programs have made of that since.
pub(crate) fn before_open(
    store: &Store,
    original: &Path,
    member: Option<&str>,
    declared: &Declared,
    table: &Table,
) -> FileResult<()> {
    let name = format!(
        "{}{}",
        original.display(),
        member
            .map(|member| format!("\\!{member}"))
            .unwrap_or_default()
    );
    match store.origin()? {
        Some(known) if known.is_stamp_of(original) => return Ok(()),
        Some(known) => {
            let now = Origin::of(original)?;
            if (now.size, now.hash) == (known.size, known.hash) {
                return store.set_origin(&now);
            }
            return Err(conflict(&format!(
                "{name} has changed since it was imported into {store}"
            )));
        }
        None => {}
    }
    let origin = Origin::of(original)?;
    let source = Source::open(original, declared.owner.as_bytes())?;
    let Some(found) = source.member(member) else {
        return Ok(());
    };
    // The origin is asked for again, since another station may just have done this import.
    if store.exists()? && store.count()? > 0 {
        return match store.origin()? {
            Some(_) => Ok(()),
            None => Err(conflict(&format!(
                "{name} was never imported, but {store} already has rows"
            ))),
        };
    }
    check_declaration(table, &found.table)?;
    let oem = declared.oem.then(Recoding::from_oem).flatten();
    let rows = source.rows(found)?.map(|row| {
        let mut row = row?;
        oem.iter().for_each(|oem| oem.apply(table, &mut row));
        Ok(row)
    });
    let count = store.load(
        table,
        Layout::Exact,
        Some(&origin),
        &mut rows.chain(change(original, &origin)),
    )?;
    let noun = if count == 1 { "row" } else { "rows" };
    eprintln!(
        "imported {count} {noun} of {name} into {store}; the original is unchanged and no longer used"
    );
    Ok(())
}

/// To follow the last row: an error if the file is no longer as it was, which undoes the import.
fn change(original: &Path, origin: &Origin) -> impl Iterator<Item = FileResult<Row>> {
    let has_changed = std::iter::once_with(|| !origin.is_stamp_of(original));
    let error =
        |_| Err(Code::AccessDenied.because("another program changed the file during its import"));
    has_changed.filter(|&has_changed| has_changed).map(error)
}

/// Where `data import` puts a table.
pub struct Destination {
    pub store: Store,
    pub layout: Layout,
}

impl Destination {
    pub fn layout_of(driver: &str) -> Layout {
        if locate::is_sql_driver(driver) {
            Layout::Plain
        } else {
            Layout::Exact
        }
    }

    /// Where a program with this declaration looks, or would if its settings named `database`.
    pub fn of(
        declared: &Declared,
        database: Option<Database>,
        original: &Path,
    ) -> FileResult<Self> {
        let folder = full_path(original.parent().unwrap_or(original));
        let mapped = match database {
            Some(database) => Some(Mapped {
                database,
                table: None,
                folder,
            }),
            None => settings::mapping(declared)?,
        };
        if mapped.is_none() && (declared.driver == "MEMORY" || flat::backend(declared).is_some()) {
            return Err(Code::Unsupported.because(format_args!(
                "{} files are not kept in a database",
                declared.driver
            )));
        }
        Ok(Self {
            store: locate::store(declared, mapped)?,
            layout: Self::layout_of(&declared.driver),
        })
    }

    /// Replaces the table with the rows of `original`, in one transaction.
    pub fn replace(
        &self,
        table: &Table,
        original: &Path,
        origin: &Origin,
        rows: impl Iterator<Item = FileResult<Row>>,
    ) -> FileResult<()> {
        // OPEN never looks for the original of an SQL driver's table, so the database gets no catalog for it.
        let recorded = (self.layout == Layout::Exact).then_some(origin);
        let mut rows = rows.chain(change(original, origin));
        self.store
            .replace(&Arc::new(table.clone()), self.layout, recorded, &mut rows)
            .map(drop)
    }
}

/// Two versions of the data exist, and only a person can choose. It is also printed, as many programs ignore errors.
fn conflict(what: &str) -> FileError {
    let message = format!(
        "{what}. To use the store, move the file away; to use the file, run `clarion2rust data import --replace` on it"
    );
    crate::property::warn_once(format_args!("{message}"));
    Code::Driver.because(message)
}

/// What must agree is what decides the meaning of the bytes. Labels and keys do not.
fn check_declaration(declared: &Table, found: &Table) -> FileResult<()> {
    fn layout(slot: Slot) -> (usize, usize, &'static str, u8) {
        let kind = if slot.kind == FieldType::Group {
            FieldType::String
        } else {
            slot.kind
        };
        (slot.offset, slot.size, kind.keyword(), kind.places())
    }
    let field = |table: &Table, column: &Column| {
        let label = table
            .fields
            .get(column.field)
            .map_or("", |field| &field.label);
        format!("{label} {}", column.slot)
    };
    let memo = |_: &Table, memo: &MemoDef| match memo.size {
        Some(size) => format!("{} MEMO({size})", memo.label),
        None => format!("{} BLOB", memo.label),
    };
    let tables = [declared, found];
    compare(
        tables,
        |table| &table.columns,
        |column| layout(column.slot),
        field,
    )?;
    compare(tables, |table| &table.memos, |memo| memo.size, memo)
}

fn compare<T, Essence: PartialEq>(
    tables: [&Table; 2],
    list: impl Fn(&Table) -> &[T],
    essence: impl Fn(&T) -> Essence,
    describe: impl Fn(&Table, &T) -> String,
) -> FileResult<()> {
    let [declared, found] = tables.map(&list);
    let differs =
        |&index: &usize| declared.get(index).map(&essence) != found.get(index).map(&essence);
    let Some(index) = (0..declared.len().max(found.len())).find(differs) else {
        return Ok(());
    };
    let [declared, found] = tables.map(|table| {
        list(table)
            .get(index)
            .map_or("nothing".into(), |item| describe(table, item))
    });
    Err(Code::InvalidDeclaration.because(format_args!(
        "the program declares {declared} where the file has {found}"
    )))
}
