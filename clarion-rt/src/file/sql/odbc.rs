//! Any database with an ODBC driver.

use odbc_api::parameter::{InputParameter, VarBinaryBox, VarWCharBox};
use odbc_api::{ConnectionOptions, Cursor, DataType, ResultSetMetadata};

use super::connection::{Connection, Datum, Dialect, POSTGRES_SETUP, Visit, server_error};
use crate::file::error::{Code, FileError, FileResult};

struct Odbc {
    connection: odbc_api::Connection<'static>,
    dialect: Dialect,
}

/// The passwords in a connection string, as written and as meant.
fn passwords(string: &str) -> Vec<String> {
    let lower = string.to_ascii_lowercase();
    let starts = ["pwd", "password"]
        .into_iter()
        .flat_map(|keyword| lower.match_indices(keyword));
    let values = starts.filter_map(|(at, keyword)| {
        Some(
            string[at + keyword.len()..]
                .trim_start()
                .strip_prefix('=')?
                .trim_start(),
        )
    });
    let written = values.map(|value| match value.strip_prefix('{') {
        Some(braced) => braced
            .split("};")
            .next()
            .unwrap_or_default()
            .trim_end_matches('}'),
        None => value.split(';').next().unwrap_or_default(),
    });
    written
        .flat_map(|value| [value.to_owned(), value.replace("}}", "}")])
        .collect()
}

pub(super) fn connect(string: &str) -> FileResult<Box<dyn Connection>> {
    let options = ConnectionOptions {
        login_timeout_sec: Some(15),
        ..ConnectionOptions::default()
    };
    let connection = odbc_api::environment()?
        .connect_with_connection_string(string, options)
        .map_err(|error| {
            FileError::from(error).in_connecting(
                &passwords(string)
                    .iter()
                    .map(String::as_str)
                    .collect::<Vec<_>>(),
            )
        })?;
    let dialect = match connection.database_management_system_name()?.as_str() {
        "PostgreSQL" => Dialect::Postgres { is_native: false },
        "Microsoft SQL Server" => Dialect::SqlServer,
        _ => Dialect::Other {
            quote: connection.identifier_quote_char()?.unwrap_or('"'),
        },
    };
    if dialect.is_postgres() {
        connection.execute(POSTGRES_SETUP, (), None)?;
    }
    Ok(Box::new(Odbc {
        connection,
        dialect,
    }))
}

impl From<odbc_api::Error> for FileError {
    fn from(error: odbc_api::Error) -> Self {
        match error {
            odbc_api::Error::Diagnostics { record, .. } => {
                server_error(record.state.as_str(), &record.to_string())
            }
            other => Code::Driver.because(other),
        }
    }
}

fn bound(parameters: &[Datum]) -> Vec<Box<dyn InputParameter>> {
    let bind = |parameter: &Datum| -> Box<dyn InputParameter> {
        match parameter {
            Datum::Null => Box::new(VarWCharBox::null()),
            Datum::Integer(integer) => Box::new(*integer),
            Datum::Real(real) => Box::new(*real),
            Datum::Text(text) => Box::new(VarWCharBox::from_str_slice(text)),
            Datum::Bytes(bytes) => Box::new(VarBinaryBox::from_vec(bytes.to_vec())),
        }
    };
    parameters.iter().map(bind).collect()
}

impl Connection for Odbc {
    fn dialect(&self) -> Dialect {
        self.dialect
    }

    fn execute(&mut self, sql: &str, parameters: &[Datum]) -> FileResult<u64> {
        let mut statement = self.connection.preallocate()?;
        statement.execute(sql, &bound(parameters)[..])?;
        Ok(statement.row_count()?.unwrap_or(0) as u64)
    }

    fn query(&mut self, sql: &str, parameters: &[Datum], visit: Visit) -> FileResult<()> {
        let Some(mut cursor) = self.connection.execute(sql, &bound(parameters)[..], None)? else {
            return Ok(());
        };
        let columns = 1..=cursor.num_result_cols()? as u16;
        let types = columns
            .map(|column| cursor.col_data_type(column))
            .collect::<Result<Vec<_>, _>>()?;
        while let Some(mut row) = cursor.next_row()? {
            let mut values = Vec::with_capacity(types.len());
            for (column, kind) in (1..).zip(&types) {
                let (mut bytes, mut text) = (Vec::new(), Vec::new());
                let is_binary = matches!(
                    kind,
                    DataType::Binary { .. }
                        | DataType::Varbinary { .. }
                        | DataType::LongVarbinary { .. }
                );
                values.push(match is_binary {
                    true if row.get_binary(column, &mut bytes)? => Datum::Bytes(bytes.into()),
                    false if row.get_wide_text(column, &mut text)? => {
                        Datum::Text(String::from_utf16_lossy(&text).into())
                    }
                    _ => Datum::Null,
                });
            }
            if visit(&values).is_break() {
                break;
            }
        }
        Ok(())
    }

    fn column_names(&mut self, sql: &str) -> FileResult<Vec<String>> {
        match self.connection.execute(sql, (), None)? {
            Some(mut cursor) => Ok(cursor.column_names()?.collect::<Result<_, _>>()?),
            None => Ok(Vec::new()),
        }
    }

    fn begin(&mut self) -> FileResult<()> {
        Ok(self.connection.set_autocommit(false)?)
    }

    fn end(&mut self, commit: bool) -> FileResult<()> {
        if commit {
            self.connection.commit()
        } else {
            self.connection.rollback()
        }?;
        Ok(self.connection.set_autocommit(true)?)
    }
}
