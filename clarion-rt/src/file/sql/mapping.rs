//! How a file's structure is laid out as an SQL table.

use std::sync::Arc;

use super::column::{Codec, decode_text, encode_text};
use super::connection::{Datum, Dialect, Sql, Values};
use crate::file::collation::Collation;
use crate::file::driver::Row;
use crate::file::error::{Code, FileResult};
use crate::file::table::{FieldType, KeyDef, MemoDef, Table, external_name};
use crate::value::strings::clipped;

pub(super) const NUMBER: &str = "clarion_record";
pub(super) const RAW: &str = "clarion_bytes";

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
    pub collation: &'static Collation,
    pub codecs: Vec<Codec>,
    /// The names of the columns and then the memos.
    pub names: Vec<String>,
    /// The column of each key, in an exact table, unless it is dynamic.
    pub key_columns: Vec<Option<String>>,
    /// In a plain table, the columns of the primary key, or all of them if it has no unique key.
    pub identity: Vec<usize>,
    pub is_keyless: bool,
    pub unique_key: Option<usize>,
    blank: Vec<u8>,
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
            blank: table.blank_record(),
        }
    }

    pub(super) fn quoted(&self, column: usize) -> String {
        self.dialect.quoted(&self.names[column])
    }

    fn is_text_memo(&self, memo: &MemoDef) -> bool {
        !memo.binary && (memo.size.is_some() || self.layout == Layout::Plain)
    }

    pub(super) fn is_bytes(&self, column: usize) -> bool {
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
    pub(super) fn has_primary_key(&self) -> bool {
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
            record: self.blank.clone(),
            ..Row::default()
        };
        values.store(&self.codecs, &mut row);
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
