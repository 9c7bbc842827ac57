//! Between Clarion's fields and dBase's, all of which are text.

use std::ops::Range;

use crate::Picture;
use crate::builtins::calendar::CivilDate;
use crate::file::error::{Code, FileResult};
use crate::file::table::{Column, FieldType, Slot, Table, external_name};
use crate::value::strings::{clipped, trimmed};
use crate::value::{AsValue, Text, Value};

const LONGEST_NAME: usize = 10;
const WIDEST_FIELD: usize = 255;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Character,
    Numeric,
    Date,
    Logical,
    Memo,
    /// Of a later dialect, and not text. A program can leave such a field undeclared.
    Other(u8),
}

const LETTERS: [(u8, Kind); 6] = [
    (b'C', Kind::Character),
    (b'N', Kind::Numeric),
    (b'F', Kind::Numeric),
    (b'D', Kind::Date),
    (b'L', Kind::Logical),
    (b'M', Kind::Memo),
];

impl Kind {
    fn of(letter: u8) -> Self {
        LETTERS
            .iter()
            .find(|known| known.0 == letter)
            .map_or(Self::Other(letter), |known| known.1)
    }

    fn letter(self) -> u8 {
        match self {
            Self::Other(letter) => letter,
            kind => LETTERS
                .iter()
                .find(|known| known.1 == kind)
                .map_or(b'C', |known| known.0),
        }
    }
}

#[derive(Clone)]
pub(super) struct Descriptor {
    name: Vec<u8>,
    kind: Kind,
    pub width: usize,
    places: u8,
}

impl Descriptor {
    pub const SIZE: usize = 32;

    pub fn from_bytes(bytes: &[u8; Self::SIZE]) -> Self {
        let name = bytes[..=LONGEST_NAME]
            .split(|&byte| byte == 0)
            .next()
            .unwrap_or_default();
        Self {
            name: trimmed(name).to_ascii_uppercase(),
            kind: Kind::of(bytes[11]),
            width: bytes[16].into(),
            places: bytes[17],
        }
    }

    pub fn to_bytes(&self) -> [u8; Self::SIZE] {
        let mut bytes = [0; Self::SIZE];
        bytes[..self.name.len()].copy_from_slice(&self.name);
        (bytes[11], bytes[16], bytes[17]) = (self.kind.letter(), self.width as u8, self.places);
        bytes
    }
}

/// The dBase name in a column's name, which a NAME attribute may follow with `=` and a type.
fn stored_name(name: &str) -> Vec<u8> {
    let name = Text::from(name.split('=').next().unwrap_or(name).trim());
    name.as_bytes()
        .iter()
        .take(LONGEST_NAME)
        .map(u8::to_ascii_uppercase)
        .collect()
}

/// A type such as `N(9.2)`, `C(30)` or `L`.
fn named_type(text: &str) -> Option<(Kind, usize, u8)> {
    let (letter, size) = text.trim().split_at_checked(1)?;
    let size = size.trim().trim_start_matches('(').trim_end_matches(')');
    let (width, places) = size.split_once(['.', ',']).unwrap_or((size, "0"));
    match Kind::of(letter.as_bytes()[0].to_ascii_uppercase()) {
        Kind::Date => Some((Kind::Date, 8, 0)),
        Kind::Logical => Some((Kind::Logical, 1, 0)),
        kind @ (Kind::Character | Kind::Numeric) => Some((
            kind,
            width.trim().parse().ok()?,
            places.trim().parse().ok()?,
        )),
        Kind::Memo | Kind::Other(_) => None,
    }
}

fn natural_type(slot: Slot, picture: Option<Picture>) -> (Kind, usize, u8) {
    use FieldType::*;
    let token = picture
        .map(|picture| picture.as_str().to_ascii_uppercase())
        .unwrap_or_default();
    match slot.kind {
        String if token.starts_with("@D12") => (Kind::Date, 8, 0),
        String if token.starts_with("@N") => {
            let fraction = token
                .rsplit_once(['.', '`'])
                .map_or("", |(_, fraction)| fraction);
            let places = fraction
                .split(|letter: char| !letter.is_ascii_digit())
                .next()
                .and_then(|digits| digits.parse().ok());
            // In `@N.9` the dot groups thousands, and 9 is the width.
            (
                Kind::Numeric,
                slot.size,
                places
                    .filter(|&places| usize::from(places) < slot.size)
                    .unwrap_or(0),
            )
        }
        String | Group => (Kind::Character, slot.size, 0),
        CString | PString => (Kind::Character, slot.size - 1, 0),
        Date => (Kind::Date, 8, 0),
        Byte => (Kind::Numeric, 3, 0),
        Short | UShort => (Kind::Numeric, 6, 0),
        Long | ULong | Time => (Kind::Numeric, 11, 0),
        SReal | Real | BFloat4 | BFloat8 => (Kind::Numeric, 20, 4),
        Decimal { digits, places } | PDecimal { digits, places } => (
            Kind::Numeric,
            usize::from(digits.max(places + 1)) + 1 + usize::from(places > 0),
            places,
        ),
    }
}

fn picture_of(column: &Column, table: &Table) -> Option<Picture> {
    table.fields.get(column.field)?.picture
}

/// The fields that CREATE gives a file.
pub(super) fn declare(table: &Table) -> FileResult<Vec<Descriptor>> {
    let mut descriptors = Vec::new();
    for column in &table.columns {
        let chosen = match column.name.split_once('=') {
            Some((_, named)) => named_type(named),
            None => Some(natural_type(column.slot, picture_of(column, table))),
        };
        let (kind, width, places) = chosen
            .filter(|(_, width, _)| (1..=WIDEST_FIELD).contains(width))
            .ok_or_else(|| {
                Code::UnsupportedType
                    .because(format_args!("dBase has no field like {}", column.name))
            })?;
        descriptors.push(Descriptor {
            name: stored_name(&column.name),
            kind,
            width,
            places,
        });
    }
    descriptors.extend(memo_names(table)?.into_iter().map(|name| Descriptor {
        name,
        kind: Kind::Memo,
        width: 10,
        places: 0,
    }));
    Ok(descriptors)
}

fn memo_names(table: &Table) -> FileResult<Vec<Vec<u8>>> {
    let names = table.memos.iter().map(|memo| match memo.size {
        Some(_) => Ok(stored_name(&external_name(&memo.name, &memo.label))),
        None => Err(Code::UnsupportedType
            .because(format_args!("{} is a BLOB, which dBase lacks", memo.label))),
    });
    names.collect()
}

/// Where each declared column and memo is in a stored record.
pub(super) struct Binding {
    columns: Vec<(Range<usize>, Descriptor)>,
    pub memos: Vec<Range<usize>>,
}

impl Binding {
    pub fn new(table: &Table, descriptors: &[Descriptor]) -> FileResult<Self> {
        let mut end = 1;
        let placed = descriptors.iter().map(|descriptor| {
            end += descriptor.width;
            (end - descriptor.width..end, descriptor.clone())
        });
        // Each is taken once, since two long labels may be cut to the same name.
        let mut unused: Vec<_> = placed.collect();
        let mut take = |name: Vec<u8>, is_memo: bool| {
            let problem = |what| {
                Code::InvalidDeclaration.because(format_args!("{} {what}", Text::from(&*name)))
            };
            let index = unused
                .iter()
                .position(|(_, descriptor)| descriptor.name == name);
            let found = unused.remove(index.ok_or_else(|| problem("is not a field of the file"))?);
            match found.1.kind {
                Kind::Other(_) => Err(problem("has a type that dBase III and IV lack")),
                kind if (kind == Kind::Memo) != is_memo => Err(problem(
                    "is a MEMO in only one of the file and its declaration",
                )),
                _ => Ok(found),
            }
        };
        Ok(Self {
            columns: table
                .columns
                .iter()
                .map(|column| take(stored_name(&column.name), false))
                .collect::<FileResult<_>>()?,
            memos: memo_names(table)?
                .into_iter()
                .map(|name| Ok(take(name, true)?.0))
                .collect::<FileResult<_>>()?,
        })
    }

    pub fn read(&self, stored: &[u8], table: &Table) -> Vec<u8> {
        let mut record = table.blank_record();
        for (column, (place, descriptor)) in table.columns.iter().zip(&self.columns) {
            let (slot, text) = (column.slot, &stored[place.clone()]);
            let picture = picture_of(column, table);
            let value = match descriptor.kind {
                Kind::Numeric | Kind::Date if trimmed(text).is_empty() => continue,
                Kind::Character => Value::Text(clipped(text).into()),
                _ if slot.kind.is_text() && picture.is_none() => Value::Text(trimmed(text).into()),
                Kind::Logical => Value::Long(is_true(text).into()),
                Kind::Date => Value::Long(read_date(text).unwrap_or(0)),
                _ => Value::Text(trimmed(text).into()),
            };
            match picture.filter(|_| descriptor.kind != Kind::Character) {
                Some(picture) => slot.set(&mut record, &value.format(picture)),
                None => slot.set(&mut record, &value),
            }
        }
        record
    }

    /// Changes only the fields whose values differ, so that what the declaration cannot hold is not lost.
    pub fn write(&self, record: &[u8], stored: &mut [u8], table: &Table) -> FileResult<()> {
        let is_new = trimmed(stored).is_empty();
        let before = (!is_new).then(|| self.read(stored, table));
        for (column, (place, descriptor)) in table.columns.iter().zip(&self.columns) {
            let bytes = column.slot.range();
            if before
                .as_ref()
                .is_some_and(|before| before[bytes.clone()] == record[bytes])
            {
                continue;
            }
            let text = descriptor.text(column.slot, picture_of(column, table), record);
            let padding = descriptor.width.checked_sub(text.len());
            let field = &mut stored[place.clone()];
            field.fill(b' ');
            match (descriptor.kind, padding) {
                (Kind::Numeric, Some(padding)) => field[padding..].copy_from_slice(&text),
                (Kind::Numeric, None) => {
                    let (number, name) = (Text::from(text), Text::from(&*descriptor.name));
                    return Err(Code::Driver.because(format_args!(
                        "{number} is too wide for the dBase field {name}"
                    )));
                }
                _ => field
                    .iter_mut()
                    .zip(text)
                    .for_each(|(place, byte)| *place = byte),
            }
        }
        Ok(())
    }
}

impl Descriptor {
    /// What this field holds for a declared one, before it is padded.
    fn text(&self, slot: Slot, picture: Option<Picture>, record: &[u8]) -> Vec<u8> {
        let raw = slot.get(record);
        let is_plain_text = slot.kind.is_text() && picture.is_none();
        let value = || picture.map_or_else(|| raw.clone(), |picture| picture.value_of(&raw));
        match self.kind {
            Kind::Numeric | Kind::Date | Kind::Logical
                if slot.kind.is_text() && slot.is_blank(record) =>
            {
                Vec::new()
            }
            Kind::Numeric => fixed_point(
                value().to_number().to_units(31, self.places.min(31).into()),
                self.places.min(31).into(),
            ),
            Kind::Date if !is_plain_text => {
                let date = CivilDate::from_standard(value().to_long());
                date.map(|date| format!("{:04}{:02}{:02}", date.year, date.month, date.day))
                    .unwrap_or_default()
                    .into()
            }
            Kind::Logical => {
                let is_set = if is_plain_text {
                    is_true(slot.content(record))
                } else {
                    value().to_long() != 0
                };
                vec![if is_set { b'T' } else { b'F' }]
            }
            _ => raw.to_text().as_bytes().to_vec(),
        }
    }
}

fn is_true(text: &[u8]) -> bool {
    matches!(trimmed(text), [b'T' | b't' | b'Y' | b'y' | b'1', ..])
}

fn read_date(text: &[u8]) -> Option<i32> {
    let digits: i32 = str::from_utf8(text).ok()?.parse().ok()?;
    CivilDate {
        year: digits / 10_000,
        month: digits / 100 % 100,
        day: digits % 100,
    }
    .to_standard()
}

fn fixed_point(units: i128, places: usize) -> Vec<u8> {
    let sign = if units < 0 { "-" } else { "" };
    let mut text = format!("{sign}{:01$}", units.unsigned_abs(), places + 1);
    if places > 0 {
        text.insert(text.len() - places, '.');
    }
    text.into()
}
