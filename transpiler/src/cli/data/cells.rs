//! A table as plain columns, and its values as text.

use std::borrow::Cow;
use std::collections::HashSet;
use std::ops::Range;

use base64::prelude::{BASE64_STANDARD, Engine};
use clarion_rt::data::{FieldType, Row, Slot, Table};
use clarion_rt::{AsValue, CodePage};

pub enum Cell<'a> {
    /// A date of all zeros, or a REAL that is no number.
    Missing,
    /// Valid in JSON.
    Number(String),
    /// What a person typed, and so might be anything.
    Text(Cow<'a, str>),
    /// A date, a time or Base64.
    Encoded(String),
}

enum Place {
    Field(Slot),
    Memo { index: usize, is_text: bool },
}

pub struct Column {
    pub name: String,
    place: Place,
}

/// Every element of every field that has bytes of its own, then the memos. No two names are alike.
pub fn columns(table: &Table) -> Vec<Column> {
    let mut columns = Vec::new();
    add_fields(table, 0..table.fields.len(), 0, "", &mut columns);
    columns.extend(table.memos.iter().enumerate().map(|(index, memo)| Column {
        name: memo.label.clone(),
        place: Place::Memo {
            index,
            is_text: memo.size.is_some() && !memo.binary,
        },
    }));
    let mut taken = HashSet::new();
    for (number, column) in (1..).zip(&mut columns) {
        while column.name.is_empty() || !taken.insert(column.name.to_lowercase()) {
            column.name += &format!("_{number}");
        }
    }
    columns
}

fn add_fields(
    table: &Table,
    mut indexes: Range<usize>,
    shift: usize,
    suffix: &str,
    columns: &mut Vec<Column>,
) {
    while let Some(index) = indexes.next() {
        let field = &table.fields[index];
        let inner = index + 1..index + 1 + field.descendants;
        indexes.start = inner.end;
        if field.over.is_some() {
            continue;
        }
        for element in 0..field.elements.max(1) {
            let shift = shift + element * field.slot.size;
            let suffix = if field.elements > 0 {
                format!("{suffix}_{}", element + 1)
            } else {
                suffix.into()
            };
            if inner.is_empty() {
                let slot = Slot {
                    offset: field.slot.offset + shift,
                    ..field.slot
                };
                columns.push(Column {
                    name: format!("{}{suffix}", field.label),
                    place: Place::Field(slot),
                });
            } else {
                add_fields(table, inner.clone(), shift, &suffix, columns);
            }
        }
    }
}

fn text(bytes: &[u8]) -> Cell<'_> {
    Cell::Text(CodePage::current().decode(bytes))
}

fn real(number: impl std::fmt::Debug, is_finite: bool) -> Cell<'static> {
    // Unlike Display, Debug writes very large and very small numbers with an exponent.
    let shortest = || format!("{number:?}").trim_end_matches(".0").to_owned();
    if is_finite {
        Cell::Number(shortest())
    } else {
        Cell::Missing
    }
}

/// With all its places, and a digit before the point.
fn decimal(shown: &str, places: usize) -> String {
    let (sign, digits) = shown.split_at(usize::from(shown.starts_with('-')));
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    let point = if places > 0 { "." } else { "" };
    format!("{sign}{whole:0>1}{point}{fraction:0<places$}")
}

impl Column {
    pub fn cell<'a>(&self, row: &'a Row) -> Cell<'a> {
        let slot = match self.place {
            Place::Field(slot) => slot,
            Place::Memo {
                index,
                is_text: true,
            } => return text(&row.memos[index]),
            Place::Memo { index, .. } => {
                return Cell::Encoded(BASE64_STANDARD.encode(&row.memos[index]));
            }
        };
        let value = || slot.get(&row.record);
        match (slot.kind, slot.content(&row.record)) {
            (FieldType::String | FieldType::Group, bytes) => {
                let last = bytes.iter().rposition(|byte| !matches!(byte, b' ' | 0));
                text(&bytes[..last.map_or(0, |last| last + 1)])
            }
            (FieldType::CString | FieldType::PString, bytes) => text(bytes),
            (FieldType::Date, [0, 0, 0, 0]) => Cell::Missing,
            (FieldType::Date, &[day, month, low, high]) => Cell::Encoded(format!(
                "{:04}-{month:02}-{day:02}",
                u16::from_le_bytes([low, high])
            )),
            (FieldType::Time, &[hundredths, second, minute, hour]) => {
                Cell::Encoded(format!("{hour:02}:{minute:02}:{second:02}.{hundredths:02}"))
            }
            (FieldType::SReal, _) => real(value().to_real() as f32, value().to_real().is_finite()),
            (FieldType::Real, _) => real(value().to_real(), value().to_real().is_finite()),
            (kind, _) => Cell::Number(decimal(&value().to_string(), kind.places().into())),
        }
    }
}
