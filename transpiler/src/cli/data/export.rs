//! `data export`: a table as CSV or JSON, one row at a time.

use std::borrow::Cow;
use std::io::{self, Write};

use clap::ValueEnum;
use clarion_rt::data::Row;

use super::cells::{Cell, Column, columns};
use super::{DataFile, Failure};

#[derive(Clone, Copy, ValueEnum)]
pub enum Format {
    /// With a header row
    Csv,
    /// An array with an object for each row
    Json,
}

pub fn export(
    file: &DataFile,
    format: Format,
    raw: bool,
    out: &mut impl Write,
) -> Result<(), Failure> {
    let member = file.only_member()?;
    let columns = columns(&member.table);
    let rows = file
        .source
        .rows(member)
        .map_err(|error| file.failure(error))?;
    let rows = rows.map(|row| row.map_err(|error| file.failure(error)));
    match format {
        Format::Csv => write_csv(&columns, rows, raw, out),
        Format::Json => write_json(&columns, rows, out),
    }
}

/// Puts an apostrophe before what a spreadsheet would run, even once it has dropped leading white space.
fn guarded(text: Cow<str>) -> Cow<str> {
    let is_formula =
        text.starts_with(['\t', '\r', '\n']) || text.trim_start().starts_with(['=', '+', '-', '@']);
    if is_formula {
        format!("'{text}").into()
    } else {
        text
    }
}

fn write_csv(
    columns: &[Column],
    rows: impl Iterator<Item = Result<Row, Failure>>,
    raw: bool,
    out: impl Write,
) -> Result<(), Failure> {
    let mut writer = csv::Writer::from_writer(out);
    let mut write = |cells: &mut dyn Iterator<Item = Cell>| {
        let fields = cells.map(|cell| match cell {
            Cell::Missing => String::new(),
            Cell::Number(text) | Cell::Encoded(text) => text,
            Cell::Text(text) if raw => text.into_owned(),
            Cell::Text(text) => guarded(text).into_owned(),
        });
        writer
            .write_record(fields)
            .map_err(|error| match error.into_kind() {
                csv::ErrorKind::Io(error) => Failure::Output(error),
                other => Failure::Output(io::Error::other(format!("{other:?}"))),
            })
    };
    write(
        &mut columns
            .iter()
            .map(|column| Cell::Text(column.name.as_str().into())),
    )?;
    for row in rows {
        let row = row?;
        write(&mut columns.iter().map(|column| column.cell(&row)))?;
    }
    writer.flush().map_err(Failure::Output)
}

fn write_json(
    columns: &[Column],
    rows: impl Iterator<Item = Result<Row, Failure>>,
    out: &mut impl Write,
) -> Result<(), Failure> {
    out.write_all(b"[").map_err(Failure::Output)?;
    for (index, row) in rows.enumerate() {
        let before = if index > 0 { ",\n" } else { "\n" };
        write_object(before, columns, &row?, out).map_err(Failure::Output)?;
    }
    out.write_all(b"\n]\n").map_err(Failure::Output)
}

/// Numbers are written as text, since a DECIMAL has more digits than `serde_json` keeps.
fn write_object(
    before: &str,
    columns: &[Column],
    row: &Row,
    out: &mut impl Write,
) -> io::Result<()> {
    write!(out, "{before}{{")?;
    for (index, column) in columns.iter().enumerate() {
        out.write_all(if index > 0 { b"," } else { b"" })?;
        serde_json::to_writer(&mut *out, &column.name)?;
        out.write_all(b":")?;
        match column.cell(row) {
            Cell::Missing => out.write_all(b"null")?,
            Cell::Number(number) => out.write_all(number.as_bytes())?,
            Cell::Text(text) => serde_json::to_writer(&mut *out, &text)?,
            Cell::Encoded(text) => serde_json::to_writer(&mut *out, &text)?,
        }
    }
    out.write_all(b"}")
}
