//! SQLite, built into the program.

use std::path::Path;
use std::time::Duration;

use rusqlite::types::{Assign, ValueRef};
use rusqlite::{ErrorCode, OpenFlags, ffi, params_from_iter};

use super::column::Codec;
use super::connection::{Connection, Datum, Dialect, Values, Visit};
use crate::file::driver::Row;
use crate::file::error::{Code, FileError, FileResult};
use crate::file::table::FieldType;

struct Sqlite(rusqlite::Connection);

pub(super) fn connect(path: Option<&Path>) -> FileResult<Box<dyn Connection>> {
    let Some(path) = path else {
        return Ok(Box::new(Sqlite(rusqlite::Connection::open_in_memory()?)));
    };
    let connection = rusqlite::Connection::open_with_flags(
        path,
        OpenFlags::default() - OpenFlags::SQLITE_OPEN_URI,
    )?;
    // The statements do the waiting, so that other threads run meanwhile.
    connection.busy_timeout(Duration::ZERO)?;
    connection.set_prepared_statement_cache_capacity(256);
    // A database that someone else made keeps its journal mode.
    let is_new = connection.query_row("PRAGMA page_count", [], |row| row.get::<_, i64>(0))? == 0;
    let journal = if is_new {
        "PRAGMA journal_mode = WAL"
    } else {
        "PRAGMA journal_mode"
    };
    if connection.query_row(journal, [], |row| row.get::<_, String>(0))? == "wal" {
        connection.execute_batch("PRAGMA synchronous = NORMAL")?;
    }
    Ok(Box::new(Sqlite(connection)))
}

impl From<rusqlite::Error> for FileError {
    fn from(error: rusqlite::Error) -> Self {
        let message = error.to_string();
        let native = match &error {
            rusqlite::Error::SqlInputError { error, .. } => Some(error),
            other => other.sqlite_error(),
        };
        let Some(native) = native else {
            return Code::Driver.because(message);
        };
        let code = match (native.code, native.extended_code.get()) {
            (_, ffi::SQLITE_CONSTRAINT_UNIQUE | ffi::SQLITE_CONSTRAINT_PRIMARYKEY) => {
                Code::DuplicateKey
            }
            (ErrorCode::DatabaseBusy | ErrorCode::FileLockingProtocolFailed, _) => Code::Locked,
            (
                ErrorCode::DiskFull
                | ErrorCode::ReadOnly
                | ErrorCode::PermissionDenied
                | ErrorCode::CannotOpen,
                _,
            ) => Code::AccessDenied,
            (ErrorCode::DatabaseCorrupt | ErrorCode::NotADatabase, _) => Code::InvalidDataFile,
            _ if message.starts_with("no such table") => Code::FileNotFound,
            _ => Code::Driver,
        };
        Self {
            code,
            native_code: native.extended_code.to_string(),
            message,
            is_busy: code == Code::Locked,
        }
    }
}

impl rusqlite::ToSql for Datum<'_> {
    fn to_sql(&self, to: Assign) -> rusqlite::Result<()> {
        match self {
            Self::Null => to.assign_null(),
            Self::Integer(integer) => to.assign_int(*integer),
            Self::Real(real) => to.assign_real(*real),
            Self::Text(text) => to.assign_transient_text(text),
            Self::Bytes(bytes) => to.assign_transient_blob(bytes),
        }
    }
}

#[inline]
fn datum(value: ValueRef<'_>) -> Datum<'_> {
    match value {
        ValueRef::Null => Datum::Null,
        ValueRef::Integer(integer) => Datum::Integer(integer),
        ValueRef::Real(real) => Datum::Real(real),
        ValueRef::Text(text) => {
            str::from_utf8(text).map_or(Datum::Bytes(text.into()), |text| Datum::Text(text.into()))
        }
        ValueRef::Blob(bytes) => Datum::Bytes(bytes.into()),
    }
}

impl Values for rusqlite::Row<'_> {
    fn count(&self) -> usize {
        self.as_ref().column_count()
    }

    fn at(&self, column: usize) -> Datum<'_> {
        self.get_ref(column).map_or(Datum::Null, datum)
    }

    /// Most of the time of NEXT is spent here, so the commonest columns skip the general conversion.
    fn store(&self, codecs: &[Codec], row: &mut Row) {
        for (column, codec) in codecs.iter().enumerate() {
            let (offset, record) = (codec.slot.offset, &mut row.record[..]);
            match (
                codec.slot.kind,
                self.get_ref(column).unwrap_or(ValueRef::Null),
            ) {
                (FieldType::Long, ValueRef::Integer(integer)) => {
                    record[offset..offset + 4].copy_from_slice(&(integer as i32).to_le_bytes())
                }
                (FieldType::String, ValueRef::Text(text))
                    if !codec.is_timestamp && text.len() <= codec.slot.size && text.is_ascii() =>
                {
                    record[offset..offset + text.len()].copy_from_slice(text)
                }
                (FieldType::Decimal { .. }, ValueRef::Real(real))
                    if codec.store_narrow(real, record) => {}
                (_, value) => codec.store(column, &datum(value), row),
            }
        }
    }
}

fn visit_rows(mut rows: rusqlite::Rows, visit: Visit) -> FileResult<()> {
    while let Some(row) = rows.next()? {
        if visit(row).is_break() {
            break;
        }
    }
    Ok(())
}

impl Connection for Sqlite {
    fn dialect(&self) -> Dialect {
        Dialect::Sqlite
    }

    fn execute(&mut self, sql: &str, parameters: &[Datum]) -> FileResult<u64> {
        Ok(self
            .0
            .prepare_cached(sql)?
            .execute(params_from_iter(parameters))? as u64)
    }

    fn query(&mut self, sql: &str, parameters: &[Datum], visit: Visit) -> FileResult<()> {
        visit_rows(
            self.0
                .prepare_cached(sql)?
                .query(params_from_iter(parameters))?,
            visit,
        )
    }

    fn column_names(&mut self, sql: &str) -> FileResult<Vec<String>> {
        let mut statement = self.0.prepare(sql)?;
        // Only running it notices that another connection has changed the table.
        statement.query([])?.next()?;
        Ok(statement.column_names().map(String::from).collect())
    }

    fn run(&mut self, sql: &str, visit: Visit) -> FileResult<()> {
        use rusqlite::fallible_iterator::FallibleIterator;
        let (mut batch, mut is_first) = (rusqlite::Batch::new(&self.0, sql), true);
        // What has been run must not be run again.
        let settled = |error: FileError, is_first| FileError {
            is_busy: error.is_busy && is_first,
            ..error
        };
        while let Some(mut statement) = batch
            .next()
            .map_err(|error| settled(error.into(), is_first))?
        {
            visit_rows(statement.query([])?, visit).map_err(|error| settled(error, is_first))?;
            is_first = false;
        }
        Ok(())
    }

    fn insert(&mut self, sql: &str, parameters: &[Datum]) -> FileResult<i64> {
        self.execute(sql, parameters)
            .map(|_| self.0.last_insert_rowid())
    }

    fn begin(&mut self) -> FileResult<()> {
        self.execute("BEGIN IMMEDIATE", &[]).map(drop)
    }

    fn has_rolled_back(&self) -> bool {
        self.0.is_autocommit()
    }
}
