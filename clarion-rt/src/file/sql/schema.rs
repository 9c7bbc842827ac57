//! Making a table for a file, and matching a file with a table that is there.

use std::sync::Arc;

use super::connection::Dialect;
use super::mapping::{Layout, Mapping, NUMBER, RAW, Term};
use crate::file::collation::{HASH_SEED, stable_hash};
use crate::file::error::{Code, FileResult};
use crate::file::table::{KeyDef, MemoDef};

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
    ///
    /// If its keys are not the declared ones, gives their columns.
    pub(super) fn adopt_description(
        &mut self,
        description: &str,
    ) -> FileResult<Option<Vec<String>>> {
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
        let is_ours = |column: &str| {
            column
                .strip_prefix("clarion_key_")
                .is_some_and(|number| number.parse::<u16>().is_ok())
        };
        if !keys.iter().all(|key| is_ours(key.1)) {
            return Err(
                Code::InvalidDataFile.because("the store's description of the table is damaged")
            );
        }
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
        if let Some((signature, name)) = memos.first() {
            return differs(format!("{name} ({signature}) is not declared"));
        }
        let stored_keys = keys.iter().map(|key| key.1.to_owned()).collect();
        let declared = table.keys.iter().map(|key| {
            if key.parts.is_empty() {
                Some(None)
            } else {
                claim(&mut keys, &key_signature(key)).map(Some)
            }
        });
        match declared.collect::<Option<Vec<_>>>() {
            Some(columns) if keys.is_empty() => self.key_columns = columns,
            _ => return Ok(Some(stored_keys)),
        }
        Ok(None)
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
        let table = format!("CREATE TABLE {name} ({})", columns.join(", "));
        [vec![table], self.index_definitions(name)].concat()
    }

    /// Index names are shared by all tables, and PostgreSQL cuts them short.
    fn index_name(&self, table: &str, column: &str) -> String {
        let hash = stable_hash(HASH_SEED, table.to_lowercase().as_bytes()) >> 16;
        self.dialect.quoted(&format!("{column}_{hash:012x}"))
    }

    /// The statements that put empty columns for the declared keys in place of the stored ones.
    pub(super) fn key_replacement(&self, name: &str, stored: &[String]) -> Vec<String> {
        let old = stored.iter().flat_map(|column| {
            [
                format!("DROP INDEX IF EXISTS {}", self.index_name(name, column)),
                format!(
                    "ALTER TABLE {name} DROP COLUMN {}",
                    self.dialect.quoted(column)
                ),
            ]
        });
        let new = self.key_columns.iter().flatten().map(|column| {
            format!(
                "ALTER TABLE {name} ADD COLUMN {column} {}",
                self.dialect.bytes_type()
            )
        });
        old.chain(new).chain(self.index_definitions(name)).collect()
    }

    fn index_definitions(&self, name: &str) -> Vec<String> {
        let (dialect, mut statements) = (self.dialect, Vec::new());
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
            let index = self.index_name(name, &format!("clarion_key_{}", number + 1));
            statements.push(format!(
                "CREATE {}INDEX {index} ON {name} ({order})",
                if key.is_unique() { "UNIQUE " } else { "" }
            ));
        }
        statements
    }
}
