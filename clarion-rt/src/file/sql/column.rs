//! A field's bytes as an SQL value, and back.

use std::borrow::Cow;

use super::connection::{Datum, Dialect};
use crate::code_page::CodePage;
use crate::file::driver::Row;
use crate::file::table::{FieldType, Slot, Table};
use crate::value::strings::clipped;
use crate::value::{AsValue, Number, Value};

/// The digits that a double holds exactly. SQLite keeps a wider decimal as text.
const EXACT_DIGITS: usize = 15;

const POWERS: [i64; EXACT_DIGITS + 1] = {
    let (mut powers, mut digits) = ([1; EXACT_DIGITS + 1], 1);
    while digits <= EXACT_DIGITS {
        powers[digits] = powers[digits - 1] * 10;
        digits += 1;
    }
    powers
};

/// A column of the record as a database has it.
#[derive(Clone, Copy)]
pub(super) struct Codec {
    pub slot: Slot,
    /// A DATE and a TIME that make one SQL timestamp.
    pub is_timestamp: bool,
}

/// Text in the program's code page as SQL text, and whether it would come back the same.
pub(super) fn encode_text(bytes: &[u8]) -> (Datum<'_>, bool) {
    let end = memchr::memchr(0, bytes).unwrap_or(bytes.len());
    if bytes.is_ascii()
        && let Ok(text) = str::from_utf8(&bytes[..end])
    {
        return (Datum::Text(text.into()), end == bytes.len());
    }
    let text = CodePage::current().decode(&bytes[..end]);
    let is_exact = end == bytes.len() && *CodePage::current().encode(&text) == *bytes;
    (Datum::Text(text), is_exact)
}

/// Any value as bytes in the program's code page.
pub(super) fn decode_text<'a>(datum: &'a Datum) -> Cow<'a, [u8]> {
    match datum {
        Datum::Null => Cow::Borrowed(&[]),
        Datum::Integer(integer) => integer.to_string().into_bytes().into(),
        Datum::Real(real) => real.to_text().as_bytes().to_vec().into(),
        Datum::Text(text) => CodePage::current().encode_aloud(text),
        Datum::Bytes(bytes) => Cow::Borrowed(bytes),
    }
}

/// The low digits, as many as a decimal's bytes hold.
fn within(units: i128, slot: Slot) -> i128 {
    let most = 10_i128.pow(slot.size as u32 * 2 - 1);
    if units.abs() < most {
        units
    } else {
        units % most
    }
}

fn date_text(bytes: &[u8]) -> Option<String> {
    let (day, month, year) = (bytes[0], bytes[1], i16::from_le_bytes([bytes[2], bytes[3]]));
    let date = jiff::civil::Date::new(year, month as i8, day as i8)
        .ok()
        .filter(|_| year > 0)?;
    Some(date.to_string())
}

fn time_text(bytes: &[u8]) -> Option<String> {
    match *bytes {
        [0, second @ ..60, minute @ ..60, hour @ ..24] => {
            Some(format!("{hour:02}:{minute:02}:{second:02}"))
        }
        [part @ ..100, second @ ..60, minute @ ..60, hour @ ..24] => {
            Some(format!("{hour:02}:{minute:02}:{second:02}.{part:02}"))
        }
        _ => None,
    }
}

fn digits_at<T: std::str::FromStr>(text: &str, at: usize, count: usize) -> Option<T> {
    text.get(at..at + count)?.parse().ok()
}

/// From `2024-07-03`, with anything after it.
fn parse_date(text: &str) -> Option<[u8; 4]> {
    let [low, high] = digits_at::<u16>(text, 0, 4)
        .filter(|_| text.get(4..5) == Some("-"))?
        .to_le_bytes();
    Some([digits_at(text, 8, 2)?, digits_at(text, 5, 2)?, low, high])
}

/// From `16:47:18.25`, with anything before it.
fn parse_time(text: &str) -> Option<[u8; 4]> {
    let text = text.get(text.find(':')?.checked_sub(2)?..)?;
    let fraction = text
        .get(8..)
        .and_then(|rest| rest.strip_prefix('.'))
        .unwrap_or_default();
    let hundredths =
        digits_at(fraction, 0, 2).or_else(|| Some(digits_at::<u8>(fraction, 0, 1)? * 10));
    Some([
        hundredths.unwrap_or(0),
        digits_at(text, 6, 2).unwrap_or(0),
        digits_at(text, 3, 2)?,
        digits_at(text, 0, 2)?,
    ])
}

/// Stores a value of PROP:SQL's result.
pub(crate) fn assign_result(table: &Table, slot: Slot, value: &Value, record: &mut [u8]) {
    match value {
        Value::Text(text) if slot.kind == FieldType::Group => slot.set(record, text),
        Value::Text(text) => Codec {
            slot,
            is_timestamp: table.is_timestamp(slot),
        }
        .decode(&Datum::Text(text.decoded()), record),
        number => slot.set(record, number),
    }
}

/// A value of PROP:SQL's result; `None` for null.
pub(super) fn result_value(datum: &Datum) -> Option<Value> {
    Some(match datum {
        Datum::Null => return None,
        Datum::Integer(integer) => Value::Decimal(Number::from_units((*integer).into(), 0)),
        Datum::Real(real) => Value::Real(*real),
        text => Value::Text(decode_text(text).as_ref().into()),
    })
}

impl Codec {
    fn digits(self) -> usize {
        (self.slot.size * 2 - 1).max(self.slot.kind.places().into())
    }

    pub(super) fn is_decimal_as_text(self, dialect: Dialect) -> bool {
        let is_decimal = matches!(
            self.slot.kind,
            FieldType::Decimal { .. } | FieldType::PDecimal { .. }
        );
        is_decimal && dialect == Dialect::Sqlite && self.digits() > EXACT_DIGITS
    }

    pub(super) fn is_string(self) -> bool {
        self.slot.kind.is_text() && self.slot.kind != FieldType::Group && !self.is_timestamp
    }

    /// Whether a blank is written as null.
    pub(super) fn is_temporal(self) -> bool {
        self.is_timestamp || matches!(self.slot.kind, FieldType::Date | FieldType::Time)
    }

    pub(super) fn sql_type(self, dialect: Dialect) -> String {
        let is_sql_server = dialect == Dialect::SqlServer;
        match self.slot.kind {
            _ if self.is_timestamp => if is_sql_server {
                "DATETIME2"
            } else {
                "TIMESTAMP"
            }
            .into(),
            _ if self.is_decimal_as_text(dialect) => "TEXT".into(),
            FieldType::Byte | FieldType::Short => "SMALLINT".into(),
            // In SQLite a lone INTEGER PRIMARY KEY would number a null by itself.
            FieldType::UShort | FieldType::Long => "INT".into(),
            FieldType::ULong => "BIGINT".into(),
            FieldType::Date => "DATE".into(),
            FieldType::Time => "TIME".into(),
            FieldType::SReal | FieldType::Real | FieldType::BFloat4 | FieldType::BFloat8 => {
                "DOUBLE PRECISION".into()
            }
            FieldType::Decimal { places, .. } | FieldType::PDecimal { places, .. } => {
                format!("DECIMAL({},{places})", self.digits())
            }
            FieldType::Group => dialect.bytes_type().into(),
            _ if is_sql_server && self.slot.size > 4000 => dialect.text_type().into(),
            _ => format!(
                "{}VARCHAR({})",
                if is_sql_server { "N" } else { "" },
                self.slot.size
            ),
        }
    }

    /// The value, and whether decoding it gives the same bytes.
    pub(super) fn encode(self, dialect: Dialect, record: &[u8]) -> (Datum<'_>, bool) {
        let (slot, bytes) = (self.slot, &record[self.slot.range()]);
        let temporal = |text: Option<String>| match text {
            _ if bytes.iter().all(|&byte| byte == 0) => (Datum::Null, true),
            Some(text) => (Datum::Text(text.into()), true),
            None => (Datum::Null, false),
        };
        // Whether storing a value in an empty field gives these bytes.
        let is_made_by = |store: &dyn Fn(Slot, &mut [u8])| {
            let mut copy = [0; 16];
            store(Slot { offset: 0, ..slot }, &mut copy);
            copy[..slot.size] == *bytes
        };
        match slot.kind {
            _ if self.is_timestamp => temporal(
                date_text(bytes)
                    .zip(time_text(&bytes[4..]))
                    .map(|(date, time)| format!("{date} {time}")),
            ),
            FieldType::Byte
            | FieldType::Short
            | FieldType::UShort
            | FieldType::Long
            | FieldType::ULong => {
                let unsigned = bytes
                    .iter()
                    .rev()
                    .fold(0, |sum, &byte| sum << 8 | i64::from(byte));
                let spare = if matches!(slot.kind, FieldType::Short | FieldType::Long) {
                    64 - 8 * slot.size
                } else {
                    0
                };
                (Datum::Integer(unsigned << spare >> spare), true)
            }
            FieldType::Date => temporal(date_text(bytes)),
            FieldType::Time => temporal(time_text(bytes)),
            FieldType::SReal | FieldType::Real | FieldType::BFloat4 | FieldType::BFloat8 => {
                match slot.get(record).to_real() + 0.0 {
                    real if real.is_finite() => (
                        Datum::Real(real),
                        is_made_by(&|slot, copy| slot.set(copy, &real)),
                    ),
                    _ => (Datum::Null, false),
                }
            }
            FieldType::Decimal { places, .. } | FieldType::PDecimal { places, .. } => {
                let units = within(slot.units(record), slot);
                let datum = match dialect {
                    Dialect::Sqlite if self.digits() <= EXACT_DIGITS => {
                        Datum::Real(units as i64 as f64 / 10_i64.pow(places.into()) as f64)
                    }
                    _ => {
                        let (sign, places) =
                            (if units < 0 { "-" } else { "" }, usize::from(places));
                        let digits =
                            format!("{:0width$}", units.unsigned_abs(), width = places + 1);
                        let (whole, fraction) = digits.split_at(digits.len() - places);
                        Datum::Text(
                            format!(
                                "{sign}{whole}{}{fraction}",
                                if places > 0 { "." } else { "" }
                            )
                            .into(),
                        )
                    }
                };
                (datum, is_made_by(&|slot, copy| slot.set_units(copy, units)))
            }
            FieldType::String => encode_text(clipped(bytes)),
            FieldType::CString | FieldType::PString => {
                let content = slot.content(record);
                let (datum, is_exact) = encode_text(content);
                let has_length =
                    slot.kind == FieldType::CString || usize::from(bytes[0]) == content.len();
                let is_tidy = bytes
                    .get(content.len() + 1..)
                    .is_some_and(|rest| rest.iter().all(|&byte| byte == 0));
                (datum, is_exact && has_length && is_tidy)
            }
            FieldType::Group => (Datum::Bytes(bytes.into()), true),
        }
    }

    /// The digits of a number that fits a decimal which SQLite holds as a double.
    #[inline]
    fn narrow_units(self, datum: &Datum, places: u8) -> Option<i64> {
        let scale = *POWERS.get(usize::from(places))?;
        let units = match *datum {
            Datum::Integer(integer) => integer.checked_mul(scale)?,
            Datum::Real(real) => (real * scale as f64 + 0.5_f64.copysign(real)) as i64,
            _ => return None,
        };
        (units.unsigned_abs() < POWERS.get(self.slot.size * 2 - 1)?.unsigned_abs()).then_some(units)
    }

    /// Stores the value of this column, which may be null.
    pub(super) fn store(self, column: usize, datum: &Datum, row: &mut Row) {
        if matches!(datum, Datum::Null) {
            row.nulls.push(column);
        }
        self.decode(datum, &mut row.record);
    }

    /// Stores a double in a decimal that holds it exactly, or else does nothing and gives false.
    #[cfg(feature = "sqlite")]
    #[inline]
    pub(super) fn store_narrow(self, real: f64, record: &mut [u8]) -> bool {
        let units = self.narrow_units(&Datum::Real(real), self.slot.kind.places());
        units
            .map(|units| self.slot.set_units(record, units.into()))
            .is_some()
    }

    /// Stores a value of any SQL type, as Clarion would convert it.
    #[inline]
    pub(super) fn decode(self, datum: &Datum, record: &mut [u8]) {
        let (slot, bytes) = (self.slot, &mut record[self.slot.range()]);
        let mut put = |content: &[u8], padding: u8| {
            let size = content.len().min(bytes.len());
            bytes[..size].copy_from_slice(&content[..size]);
            bytes[size..].fill(padding);
        };
        use FieldType::*;
        match (slot.kind, datum) {
            _ if self.is_timestamp => {
                let text = datum.text().unwrap_or_default();
                put(
                    [parse_date(text), parse_time(text)]
                        .map(Option::unwrap_or_default)
                        .as_flattened(),
                    0,
                );
            }
            (_, Datum::Null) => slot.clear(record),
            (Byte | Short | UShort | Long | ULong, Datum::Integer(integer)) => {
                put(&integer.to_le_bytes(), 0)
            }
            (String, _) => put(&decode_text(datum), b' '),
            (Group, _) => put(&decode_text(datum), 0),
            (CString | PString, _) => {
                put(&[], 0);
                slot.set(record, &*decode_text(datum));
            }
            (Date, Datum::Text(text)) if let Some(date) = parse_date(text) => put(&date, 0),
            (Time, Datum::Text(text)) if let Some(time) = parse_time(text) => put(&time, 0),
            (Decimal { places, .. } | PDecimal { places, .. }, _)
                if let Some(units) = self.narrow_units(datum, places) =>
            {
                slot.set_units(record, units.into())
            }
            (Decimal { places, .. } | PDecimal { places, .. }, _) => {
                let units = match datum {
                    Datum::Real(real) => real.to_number().to_units(31, places.into()),
                    Datum::Integer(integer) => {
                        Number::from_units((*integer).into(), 0).to_units(31, places.into())
                    }
                    text => decode_text(text).to_number().to_units(31, places.into()),
                };
                slot.set_units(record, within(units, slot));
            }
            (_, Datum::Integer(integer)) => slot.set(record, &(*integer as f64)),
            (_, Datum::Real(real)) => slot.set(record, real),
            (_, Datum::Text(text)) if matches!(&**text, "t" | "true") => slot.set(record, &1),
            (SReal | Real | BFloat4 | BFloat8, Datum::Text(text))
                if let Ok(real) = text.parse::<f64>() =>
            {
                slot.set(record, &real)
            }
            (_, text) => slot.set(record, &*decode_text(text)),
        }
    }
}
