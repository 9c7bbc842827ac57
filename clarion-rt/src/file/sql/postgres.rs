//! PostgreSQL through its own protocol. Values travel as text, so that the server converts them to any column's type.

use std::collections::HashMap;
use std::error::Error;
use std::fmt::Write;
use std::time::Duration;

use postgres::types::private::BytesMut;
use postgres::types::{Format, FromSql, IsNull, ToSql, Type, to_sql_checked};
use postgres::{Client, Config, NoTls, SimpleQueryMessage, Statement};

use super::connection::{Connection, Datum, Dialect, POSTGRES_SETUP, Visit, server_error};
use crate::file::error::{Code, FileError, FileResult};

const MOST_STATEMENTS: usize = 512;

struct Postgres {
    client: Client,
    statements: HashMap<String, Statement>,
}

pub(super) fn connect(string: &str) -> FileResult<Box<dyn Connection>> {
    // The parser's own message quotes the string.
    let mut config: Config = string.parse().map_err(|_| {
        Code::Driver.because("the PostgreSQL connection is not of the form `host=.. user=.. dbname=..` or `postgres://user@host/database`")
    })?;
    if config.get_connect_timeout().is_none() {
        config.connect_timeout(Duration::from_secs(15));
    }
    let password = String::from_utf8_lossy(config.get_password().unwrap_or_default()).into_owned();
    let mut client = config
        .connect(NoTls)
        .map_err(|error| FileError::from(error).in_connecting(&[&password]))?;
    client.batch_execute(POSTGRES_SETUP)?;
    Ok(Box::new(Postgres {
        client,
        statements: HashMap::new(),
    }))
}

impl From<postgres::Error> for FileError {
    fn from(error: postgres::Error) -> Self {
        match (error.as_db_error(), error.source()) {
            (Some(error), _) => server_error(error.code().code(), error.message()),
            (None, Some(cause)) => Code::Driver.because(format_args!("{error}: {cause}")),
            (None, None) => Code::Driver.because(error),
        }
    }
}

impl ToSql for Datum<'_> {
    fn to_sql(&self, _: &Type, out: &mut BytesMut) -> Result<IsNull, Box<dyn Error + Sync + Send>> {
        match self {
            Self::Null => return Ok(IsNull::Yes),
            Self::Integer(integer) => write!(out, "{integer}")?,
            Self::Real(real) => write!(out, "{real}")?,
            Self::Text(text) => out.extend_from_slice(text.as_bytes()),
            Self::Bytes(bytes) => out.extend_from_slice(bytes),
        }
        Ok(IsNull::No)
    }

    fn accepts(_: &Type) -> bool {
        true
    }

    fn encode_format(&self, _: &Type) -> Format {
        if matches!(self, Self::Bytes(_)) {
            Format::Binary
        } else {
            Format::Text
        }
    }

    to_sql_checked!();
}

impl FromSql<'_> for Datum<'static> {
    fn from_sql(kind: &Type, raw: &[u8]) -> Result<Self, Box<dyn Error + Sync + Send>> {
        Ok(match *kind {
            Type::BYTEA => Self::Bytes(raw.to_vec().into()),
            Type::INT8 => Self::Integer(i64::from_sql(kind, raw)?),
            _ => Self::Text(String::from_utf8(raw.to_vec())?.into()),
        })
    }

    fn from_sql_null(_: &Type) -> Result<Self, Box<dyn Error + Sync + Send>> {
        Ok(Self::Null)
    }

    fn accepts(_: &Type) -> bool {
        true
    }
}

impl Postgres {
    fn prepared(&mut self, sql: &str) -> FileResult<Statement> {
        if let Some(statement) = self.statements.get(sql) {
            return Ok(statement.clone());
        }
        // A statement keeps the parameter types of a table that has since been replaced.
        if self.statements.len() >= MOST_STATEMENTS || sql.starts_with("CREATE") {
            self.statements.clear();
        }
        let statement = self.client.prepare(sql)?;
        if !sql.starts_with("CREATE") {
            self.statements.insert(sql.into(), statement.clone());
        }
        Ok(statement)
    }
}

fn bound<'a>(parameters: &'a [Datum]) -> Vec<&'a (dyn ToSql + Sync)> {
    parameters.iter().map(|parameter| parameter as _).collect()
}

impl Connection for Postgres {
    fn dialect(&self) -> Dialect {
        Dialect::Postgres { is_native: true }
    }

    fn execute(&mut self, sql: &str, parameters: &[Datum]) -> FileResult<u64> {
        let statement = self.prepared(sql)?;
        Ok(self.client.execute(&statement, &bound(parameters))?)
    }

    fn query(&mut self, sql: &str, parameters: &[Datum], visit: Visit) -> FileResult<()> {
        let statement = self.prepared(sql)?;
        for row in self.client.query(&statement, &bound(parameters))? {
            let values = (0..row.len())
                .map(|column| row.try_get(column))
                .collect::<Result<Vec<Datum<'static>>, _>>()?;
            if visit(&values).is_break() {
                break;
            }
        }
        Ok(())
    }

    fn column_names(&mut self, sql: &str) -> FileResult<Vec<String>> {
        Ok(self
            .client
            .prepare(sql)?
            .columns()
            .iter()
            .map(|column| column.name().into())
            .collect())
    }

    fn run(&mut self, sql: &str, visit: Visit) -> FileResult<()> {
        self.statements.clear();
        for message in self.client.simple_query(sql)? {
            if let SimpleQueryMessage::Row(row) = message {
                let value = |column| {
                    row.get(column).map_or(Datum::Null, |text: &str| {
                        Datum::Text(text.to_owned().into())
                    })
                };
                if visit(&(0..row.len()).map(value).collect::<Vec<_>>()).is_break() {
                    break;
                }
            }
        }
        Ok(())
    }

    fn begin(&mut self) -> FileResult<()> {
        self.execute("BEGIN", &[]).map(drop)
    }
}
