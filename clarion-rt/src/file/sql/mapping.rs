//! How a file's structure is laid out as an SQL table.

use std::sync::Arc;

use super::column::{Codec, decode_text, encode_text};
use super::connection::{Datum, Dialect, Sql, Values};
use crate::file::collation::{Collation, HASH_SEED, stable_hash};
use crate::file::driver::Row;
use crate::file::error::{Code, FileResult};
use crate::file::table::{FieldType, KeyDef, MemoDef, Table, external_name};
use crate::value::strings::clipped;

pub(super) const NUMBER: &str = "clarion_record";
const RAW: &str = "clarion_bytes";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layout {
    /// With columns of its own for the record number, each key's order, and bytes that no SQL value holds.
    Exact,
    /// Only the declared columns, as an SQL driver has them. Rows go by their primary key, in the database's order.
    Plain,
}

/// A column that rows are ordered by.
#[derive(Clone)]
pub(super) struct Term {
    pub column: usize,
    pub expression: String,
    /// What goes before and after a value that is compared with it.
    pub around: (&'static str, &'static str),
    pub descending: bool,
    pub nullable: bool,
    /// The part of the key that it belongs to, or `usize::MAX` if it only tells equal keys apart.
    pub part: usize,
}

pub(super) struct Mapping {
    pub table: Arc<Table>,
    pub layout: Layout,
    pub dialect: Dialect,
    pub collation: Arc<Collation>,
    pub codecs: Vec<Codec>,
    /// The names of the columns and then the memos.
    pub names: Vec<String>,
    /// The column of each key, in an exact table, unless it is dynamic.
    pub key_columns: Vec<Option<String>>,
    /// In a plain table, the columns of the primary key, or all of them if it has no unique key.
    pub identity: Vec<usize>,
    pub is_keyless: bool,
    unique_key: Option<usize>,
}

fn key_signature(key: &KeyDef) -> String {
    let parts = key.parts.iter().map(|part| {
        format!(
            "{}{}:{} ",
            if part.descending { '-' } else { '+' },
            part.slot.offset,
            part.slot.size
        )
    });
    let has_text = key.parts.iter().any(|part| part.slot.kind.is_text());
    let flags = [
        (key.is_unique(), "unique"),
        (key.nocase && has_text, "nocase"),
        (key.opt, "opt"),
    ];
    parts
        .chain(flags.map(|(is_set, word)| {
            if is_set {
                format!("{word} ")
            } else {
                String::new()
            }
        }))
        .collect::<String>()
        .trim()
        .into()
}

fn memo_signature(memo: &MemoDef) -> &'static str {
    match memo.size {
        Some(_) if memo.binary => "MEMO,BINARY",
        Some(_) => "MEMO",
        None => "BLOB",
    }
}

impl Mapping {
    pub(super) fn new(table: &Arc<Table>, layout: Layout, dialect: Dialect) -> Self {
        let is_plain = layout == Layout::Plain;
        let codecs = table.columns.iter().map(|column| Codec {
            slot: column.slot,
            is_timestamp: is_plain && table.is_timestamp(column.slot),
        });
        let columns = table.columns.iter().map(|column| column.name.clone());
        let names = columns.chain(
            table
                .memos
                .iter()
                .map(|memo| external_name(&memo.name, &memo.label)),
        );
        let unique = || {
            table
                .keys
                .iter()
                .enumerate()
                .filter(|(_, key)| key.is_unique())
        };
        let unique_key = unique()
            .find(|(_, key)| key.primary)
            .or_else(|| unique().min_by_key(|(_, key)| key.opt))
            .map(|(number, _)| number);
        let mut identity: Vec<_> = match unique_key {
            Some(key) => table.keys[key]
                .parts
                .iter()
                .flat_map(|part| table.columns_in(part.slot))
                .collect(),
            None => (0..table.columns.len()).collect(),
        };
        identity.dedup();
        let key_column = |(number, key): (usize, &KeyDef)| {
            (!is_plain && !key.parts.is_empty()).then(|| format!("clarion_key_{}", number + 1))
        };
        Self {
            table: Arc::clone(table),
            layout,
            dialect,
            collation: Collation::current(),
            codecs: codecs.collect(),
            names: names.map(|name| dialect.folded(&name)).collect(),
            key_columns: table.keys.iter().enumerate().map(key_column).collect(),
            identity,
            is_keyless: is_plain && unique_key.is_none(),
            unique_key,
        }
    }

    /// What the catalog keeps of an exact table: a line for each column and key, with its kind, type and name.
    pub(super) fn description(&self) -> String {
        let fields = self
            .codecs
            .iter()
            .map(|codec| ("field", codec.slot.to_string()));
        let memos = self
            .table
            .memos
            .iter()
            .map(|memo| ("memo", memo_signature(memo).into()));
        let columns = fields
            .chain(memos)
            .zip(&self.names)
            .map(|((kind, signature), name)| format!("{kind}\t{signature}\t{name}\n"));
        let keys = self.table.keys.iter().zip(&self.key_columns);
        columns
            .chain(keys.filter_map(|(key, name)| {
                Some(format!("key\t{}\t{}\n", key_signature(key), name.as_ref()?))
            }))
            .collect()
    }

    /// Takes the names of a stored exact table, whose fields must have the same places and types.
    pub(super) fn adopt_description(&mut self, description: &str) -> FileResult<()> {
        let stored = |kind: &str| -> Vec<(&str, &str)> {
            description
                .lines()
                .filter_map(|line| {
                    line.strip_prefix(kind)?
                        .strip_prefix('\t')?
                        .split_once('\t')
                })
                .collect()
        };
        let differs = |what: String| Err(Code::InvalidDeclaration.because(what));
        let (table, fields) = (Arc::clone(&self.table), stored("field"));
        for (index, column) in table.columns.iter().enumerate() {
            let (label, slot) = (
                &table
                    .fields
                    .get(column.field)
                    .map_or("", |field| &field.label),
                column.slot,
            );
            match fields.get(index) {
                Some(&(signature, name)) if signature == slot.to_string() => {
                    self.names[index] = name.into()
                }
                Some((signature, name)) => {
                    return differs(format!(
                        "field {label} is declared {slot}, but the data has {name}, {signature}"
                    ));
                }
                None => return differs(format!("field {label} is not in the data")),
            }
        }
        if let Some((_, name)) = fields.get(table.columns.len()) {
            return differs(format!("field {name} is not declared"));
        }
        let claim = |others: &mut Vec<(&str, &str)>, signature: &str| {
            Some(
                others
                    .remove(others.iter().position(|other| other.0 == signature)?)
                    .1
                    .to_owned(),
            )
        };
        let (mut memos, mut keys) = (stored("memo"), stored("key"));
        for (memo, name) in table
            .memos
            .iter()
            .zip(&mut self.names[table.columns.len()..])
        {
            let Some(stored) = claim(&mut memos, memo_signature(memo)) else {
                return differs(format!(
                    "{} {} is not in the data",
                    memo_signature(memo),
                    memo.label
                ));
            };
            *name = stored;
        }
        for (key, name) in table
            .keys
            .iter()
            .zip(&mut self.key_columns)
            .filter(|(key, _)| !key.parts.is_empty())
        {
            *name = claim(&mut keys, &key_signature(key));
            if name.is_none() {
                return differs(format!(
                    "key {} is not in the data as it is declared",
                    key.label
                ));
            }
        }
        match memos.first().or(keys.first()) {
            Some((signature, name)) => differs(format!("{name} ({signature}) is not declared")),
            None => Ok(()),
        }
    }

    /// Takes the spelling of a plain table's columns, of which it may have more.
    pub(super) fn adopt_names(&mut self, stored: &[String]) -> FileResult<()> {
        for name in &mut self.names {
            let found = stored.iter().find(|other| *other == name).or_else(|| {
                stored
                    .iter()
                    .find(|other| other.to_lowercase() == name.to_lowercase())
            });
            *name = found
                .ok_or_else(|| {
                    Code::InvalidDeclaration.because(format_args!("the table has no column {name}"))
                })?
                .clone();
        }
        Ok(())
    }

    pub(super) fn quoted(&self, column: usize) -> String {
        self.dialect.quoted(&self.names[column])
    }

    fn is_text_memo(&self, memo: &MemoDef) -> bool {
        !memo.binary && (memo.size.is_some() || self.layout == Layout::Plain)
    }

    fn is_bytes(&self, column: usize) -> bool {
        match self.codecs.get(column) {
            Some(codec) => codec.slot.kind == FieldType::Group,
            None => !self.is_text_memo(&self.table.memos[column - self.codecs.len()]),
        }
    }

    /// Whether the NAME attribute leaves a column to the database.
    pub(super) fn is_read_only(&self, column: usize) -> bool {
        let field = self
            .table
            .columns
            .get(column)
            .and_then(|column| self.table.fields.get(column.field));
        self.layout == Layout::Plain
            && field.is_some_and(|field| {
                field
                    .name
                    .split('|')
                    .skip(1)
                    .any(|option| option.trim().eq_ignore_ascii_case("READONLY"))
            })
    }

    /// Whether the unique key can be an SQL primary key, which takes no nulls and no expressions.
    fn has_primary_key(&self) -> bool {
        let is_simple =
            |key: &KeyDef, codec: Codec| !(codec.is_temporal() || key.nocase && codec.is_string());
        let key = self.unique_key.map(|key| &self.table.keys[key]);
        key.is_some_and(|key| {
            key.primary
                && self
                    .identity
                    .iter()
                    .all(|&column| is_simple(key, self.codecs[column]))
        })
    }

    /// The order of a plain table's key, or of its identity alone. `alias` goes before each column.
    pub(super) fn terms(&self, key: Option<&KeyDef>, alias: &str) -> Vec<Term> {
        let mut terms: Vec<Term> = Vec::new();
        let parts = key.iter().flat_map(|key| key.parts.iter().enumerate());
        let of_key = parts.flat_map(|(index, part)| {
            self.table
                .columns_in(part.slot)
                .map(move |column| (column, index, part.descending))
        });
        for (column, part, descending) in of_key.chain(
            self.identity
                .iter()
                .map(|&column| (column, usize::MAX, false)),
        ) {
            let codec = self.codecs[column];
            let around = match key {
                Some(key) if key.nocase && part != usize::MAX && codec.is_string() => {
                    ("UPPER(", ")")
                }
                _ if codec.is_decimal_as_text(self.dialect) && part != usize::MAX => {
                    ("CAST(", " AS NUMERIC)")
                }
                _ => ("", ""),
            };
            if !terms.iter().any(|term| {
                term.column == column && (term.around == around || term.around.0.is_empty())
            }) {
                let nullable = !(self.has_primary_key() && self.identity.contains(&column));
                terms.push(Term {
                    column,
                    expression: format!("{}{alias}{}{}", around.0, self.quoted(column), around.1),
                    around,
                    descending,
                    nullable,
                    part,
                });
            }
        }
        terms
    }

    /// The statements that make the table, whose name is quoted, and its indexes.
    pub(super) fn definition(&self, name: &str) -> Vec<String> {
        let (dialect, bytes) = (self.dialect, self.dialect.bytes_type());
        let sql_type = |column: usize| match self.codecs.get(column) {
            Some(codec) => codec.sql_type(dialect),
            None => if self.is_bytes(column) {
                bytes
            } else {
                dialect.text_type()
            }
            .into(),
        };
        let mut columns: Vec<_> = (0..self.names.len())
            .map(|column| format!("{} {}", self.quoted(column), sql_type(column)))
            .collect();
        if self.layout == Layout::Exact {
            // A number is never given twice, so that a stale pointer finds no record instead of another.
            let numbering = if dialect.is_postgres() {
                "BIGINT GENERATED BY DEFAULT AS IDENTITY PRIMARY KEY"
            } else {
                "INTEGER PRIMARY KEY AUTOINCREMENT"
            };
            columns.push(format!("{NUMBER} {numbering}"));
            columns.push(format!("{RAW} {bytes}"));
            columns.extend(
                self.key_columns
                    .iter()
                    .flatten()
                    .map(|key| format!("{key} {bytes}")),
            );
        } else if self.has_primary_key() {
            columns.push(format!(
                "PRIMARY KEY ({})",
                self.identity
                    .iter()
                    .map(|&column| self.quoted(column))
                    .collect::<Vec<_>>()
                    .join(", ")
            ));
        }
        let mut statements = vec![format!("CREATE TABLE {name} ({})", columns.join(", "))];
        for (number, key) in self
            .table
            .keys
            .iter()
            .enumerate()
            .filter(|(_, key)| !key.parts.is_empty())
        {
            let order = match &self.key_columns[number] {
                Some(column) if key.is_unique() || dialect == Dialect::Sqlite => column.clone(),
                Some(column) => format!("{column}, {NUMBER}"),
                None if self.has_primary_key() && self.unique_key == Some(number) => continue,
                None => {
                    let terms = self.terms(Some(key), "").into_iter().filter(|term| {
                        term.part != usize::MAX || !(key.is_unique() || self.is_keyless)
                    });
                    let has_expressions = dialect == Dialect::Sqlite || dialect.is_postgres();
                    let is_lossy = |term: &Term| {
                        key.is_unique() && self.codecs[term.column].is_decimal_as_text(dialect)
                    };
                    let expression = |term: &Term| {
                        if has_expressions && !is_lossy(term) {
                            term.expression.clone()
                        } else {
                            self.quoted(term.column)
                        }
                    };
                    terms
                        .map(|term| {
                            dialect.ordered(&expression(&term), term.descending, term.nullable)
                        })
                        .collect::<Vec<_>>()
                        .join(", ")
                }
            };
            // Index names are shared by all tables, and PostgreSQL cuts them short.
            let label: String = key.label.to_lowercase().chars().take(30).collect();
            let index = dialect.quoted(&format!(
                "{label}_{:012x}",
                stable_hash(HASH_SEED, format!("{name}{number}").as_bytes()) >> 16
            ));
            statements.push(format!(
                "CREATE {}INDEX {index} ON {name} ({order})",
                if key.is_unique() { "UNIQUE " } else { "" }
            ));
        }
        statements
    }

    /// What [`decode`](Self::decode) reads, of a table with the alias A.
    pub(super) fn select_list(&self) -> String {
        let item = |column| {
            let name = format!("A.{}", self.quoted(column));
            if self.is_bytes(column) {
                name
            } else {
                self.dialect.selected(&name)
            }
        };
        let own = [format!("A.{NUMBER}"), format!("A.{RAW}")]
            .into_iter()
            .filter(|_| self.layout == Layout::Exact);
        (0..self.names.len())
            .map(item)
            .chain(own)
            .collect::<Vec<_>>()
            .join(", ")
    }

    /// The quoted names of what [`encode`](Self::encode) gives.
    pub(super) fn written_columns(&self) -> Vec<String> {
        let own = (self.layout == Layout::Exact).then(|| RAW.to_owned());
        (0..self.names.len())
            .map(|column| self.quoted(column))
            .chain(own)
            .chain(self.key_columns.iter().flatten().cloned())
            .collect()
    }

    /// An INSERT of some columns, with no values bound yet.
    pub(super) fn insert_statement(&self, name: &str, columns: &[String]) -> String {
        let mut sql = Sql::new(
            self.dialect,
            &format!("INSERT INTO {name} ({}) VALUES (", columns.join(", ")),
        );
        for index in 0..columns.len() {
            sql.push(if index > 0 { ", " } else { "" })
                .bind(Datum::Null);
        }
        sql.text + ")"
    }

    pub(super) fn value<'a>(&self, column: usize, row: &'a Row) -> Datum<'a> {
        if row.nulls.contains(&column) {
            Datum::Null
        } else {
            self.codecs[column].encode(self.dialect, &row.record).0
        }
    }

    pub(super) fn key_values<'a>(&self, row: &Row) -> impl Iterator<Item = Datum<'a>> {
        let keys = self
            .table
            .keys
            .iter()
            .zip(&self.key_columns)
            .filter(|(_, column)| column.is_some());
        keys.map(|(key, _)| {
            if key.excludes(&row.record) {
                Datum::Null
            } else {
                Datum::Bytes(self.collation.whole_key(key, &row.record).into())
            }
        })
    }

    pub(super) fn encode<'a>(&self, row: &'a Row) -> FileResult<Vec<Datum<'a>>> {
        if row.record.len() != self.table.record_size {
            return Err(Code::InvalidDeclaration.because("a record is not of the table's size"));
        }
        let mut values = Vec::with_capacity(self.names.len() + 2 + self.key_columns.len());
        let mut is_exact = true;
        for (column, codec) in self.codecs.iter().enumerate() {
            let (value, is_same) = codec.encode(self.dialect, &row.record);
            let is_null = row.nulls.contains(&column);
            is_exact &= is_same;
            values.push(if is_null { Datum::Null } else { value });
        }
        let memos = self
            .table
            .memos
            .iter()
            .enumerate()
            .map(|(index, memo)| (memo, row.memos.get(index).map_or(&[][..], Vec::as_slice)));
        for (memo, bytes) in memos.clone() {
            let (value, is_same) = if self.is_text_memo(memo) {
                encode_text(bytes)
            } else {
                (Datum::Bytes(bytes.into()), true)
            };
            is_exact &= is_same;
            values.push(value);
        }
        if self.layout == Layout::Exact {
            values.push(if is_exact {
                Datum::Null
            } else {
                let mut raw = row.record.clone();
                for (_, bytes) in memos.filter(|(memo, _)| self.is_text_memo(memo)) {
                    raw.extend((bytes.len() as u32).to_le_bytes().iter().chain(bytes));
                }
                Datum::Bytes(raw.into())
            });
            values.extend(self.key_values(row));
        }
        Ok(values)
    }

    pub(super) fn decode(&self, values: &dyn Values) -> Row {
        let mut row = Row {
            record: vec![0; self.table.record_size],
            ..Row::default()
        };
        for (column, codec) in self.codecs.iter().enumerate() {
            let value = values.at(column);
            if matches!(value, Datum::Null) {
                row.nulls.push(column);
            }
            codec.decode(&value, &mut row.record);
        }
        for (column, memo) in (self.codecs.len()..).zip(&self.table.memos) {
            let value = values.at(column);
            let bytes = decode_text(&value);
            row.memos.push(if memo.size.is_some() {
                clipped(&bytes).to_vec()
            } else {
                bytes.into_owned()
            });
        }
        if self.layout == Layout::Exact {
            row.number = values.at(self.names.len()).integer().unwrap_or(0);
            if let Datum::Bytes(raw) = values.at(self.names.len() + 1) {
                self.decode_raw(&raw, &mut row);
            }
        }
        row
    }

    fn decode_raw(&self, mut raw: &[u8], row: &mut Row) -> Option<()> {
        row.record
            .copy_from_slice(raw.split_off(..self.table.record_size)?);
        row.nulls
            .retain(|&column| self.table.is_blank_column(column, &row.record));
        for (bytes, _) in row
            .memos
            .iter_mut()
            .zip(&self.table.memos)
            .filter(|(_, memo)| self.is_text_memo(memo))
        {
            let length = u32::from_le_bytes(raw.split_off(..4)?.try_into().ok()?);
            *bytes = clipped(raw.split_off(..length as usize)?).to_vec();
        }
        Some(())
    }
}
