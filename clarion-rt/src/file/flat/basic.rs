//! The fields in a line of the BASIC driver.
//!
//! The `csv` crate does not fit: delimiters may be several bytes long, and spaces may come before a quote.

use super::Settings;
use crate::file::table::Table;
use crate::value::AsValue;
use crate::value::strings::{clipped, unindented};

/// Where a reader is, as far as quotes go. A quote opens a string only at the start of a field.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Quoting {
    #[default]
    FieldStart,
    Bare,
    Open,
    /// After a quote that ends the string unless another follows.
    Closed,
}

impl Quoting {
    pub fn is_open(self) -> bool {
        self == Self::Open
    }

    /// Moves past `byte`, the last one of `line`.
    pub fn follow(&mut self, byte: u8, line: &[u8], settings: &Settings) {
        let is_quote = byte == settings.quote;
        *self = match *self {
            Self::Open if is_quote => Self::Closed,
            Self::Open => Self::Open,
            Self::FieldStart | Self::Closed if is_quote => Self::Open,
            _ if line.ends_with(&settings.delimiter) => Self::FieldStart,
            Self::FieldStart if byte == b' ' => Self::FieldStart,
            _ => Self::Bare,
        }
    }
}

/// Takes the first field, and the delimiter after it, off `rest`.
fn take_field(rest: &mut &[u8], settings: &Settings) -> Vec<u8> {
    let mut field = Vec::new();
    let start = if settings.delimiter[0] == b' ' {
        *rest
    } else {
        unindented(rest)
    };
    if let Some(mut inside) = start.strip_prefix(&[settings.quote]) {
        loop {
            let end = memchr::memchr(settings.quote, inside).unwrap_or(inside.len());
            field.extend_from_slice(&inside[..end]);
            inside = inside.get(end + 1..).unwrap_or_default();
            match inside.strip_prefix(&[settings.quote]) {
                Some(after) => inside = after,
                None => break,
            }
            field.push(settings.quote);
        }
        *rest = inside;
    }
    let end = memchr::memmem::find(rest, &settings.delimiter).unwrap_or(rest.len());
    field.extend_from_slice(clipped(&rest[..end]));
    *rest = rest
        .get(end + settings.delimiter.len()..)
        .unwrap_or_default();
    field
}

/// Fields that the line lacks are blank, and those that the record lacks are ignored.
pub(super) fn parse(mut line: &[u8], table: &Table, settings: &Settings) -> Vec<u8> {
    let mut record = table.blank_record();
    for column in &table.columns {
        let text = crate::Text::from(take_field(&mut line, settings));
        let is_numeric =
            |picture: &crate::Picture| matches!(picture.as_str().as_bytes(), [_, b'N' | b'n', ..]);
        match table
            .fields
            .get(column.field)
            .and_then(|field| field.picture)
            .filter(is_numeric)
        {
            // A number from another program is brought into the picture, or it would be misread.
            Some(picture)
                if (1..column.slot.size).contains(&text.as_bytes().len())
                    && crate::numeric(&text) =>
            {
                column.slot.set(&mut record, &text.format(picture));
            }
            _ => column.slot.set(&mut record, &text),
        }
    }
    record
}

fn string(text: &[u8], settings: &Settings) -> Vec<u8> {
    let is_special = |byte: &u8| {
        *byte == settings.quote
            || *byte == b'\n'
            || settings.delimiter.contains(byte)
            || settings.end_of_record.contains(byte)
    };
    if !settings.always_quote && !text.iter().any(is_special) {
        return text.to_vec();
    }
    let quote = [settings.quote];
    let pieces: Vec<_> = text.split(|&byte| byte == settings.quote).collect();
    [&quote, &*pieces.join(&[settings.quote; 2][..]), &quote].concat()
}

pub(super) fn line(record: &[u8], table: &Table, settings: &Settings) -> Vec<u8> {
    let fields = table.columns.iter().map(|column| match column.slot {
        slot if slot.kind.is_text() => string(clipped(slot.content(record)), settings),
        slot => slot.get(record).to_text().as_bytes().to_vec(),
    });
    fields.collect::<Vec<_>>().join(&*settings.delimiter)
}

/// What a new file starts with: the line that FIRSTROWHEADER will skip.
pub(super) fn heading(table: &Table, settings: &Settings) -> Vec<u8> {
    if !settings.first_row_is_header {
        return Vec::new();
    }
    let name = |name: &str| {
        string(
            crate::Text::from(name.trim_matches('"')).as_bytes(),
            settings,
        )
    };
    let names: Vec<_> = table
        .columns
        .iter()
        .map(|column| name(&column.name))
        .collect();
    [
        names.join(&*settings.delimiter),
        settings.end_of_record.clone(),
    ]
    .concat()
}
