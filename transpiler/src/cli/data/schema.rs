//! `data schema`: the declaration that opens a file.

use std::io::{self, Write};
use std::ops::Range;

use clarion_rt::data::{FieldType, KeyDef, Table};
use clarion_rt::legacy::Member;

use super::{DataFile, Failure};

/// A label, how deep it is nested, and what it declares.
type Line = (String, usize, String);

pub fn print(file: &DataFile, out: &mut impl Write) -> Result<(), Failure> {
    for (index, member) in file.members()?.into_iter().enumerate() {
        let separator = if index > 0 { "\n" } else { "" };
        write!(out, "{separator}")
            .and_then(|()| write_lines(&declaration(file, member), out))
            .map_err(Failure::Output)?;
    }
    Ok(())
}

fn write_lines(lines: &[Line], out: &mut impl Write) -> io::Result<()> {
    let width = lines
        .iter()
        .map(|(label, ..)| label.len())
        .max()
        .unwrap_or(0);
    lines
        .iter()
        .try_for_each(|(label, depth, text)| writeln!(out, "{label:0$} {text}", width + 2 * depth))
}

/// The nearest valid label.
fn label(text: &str) -> String {
    let valid = |letter: char| {
        if letter.is_ascii_alphanumeric() || letter == ':' {
            letter
        } else {
            '_'
        }
    };
    let start = if text.starts_with(|letter: char| letter.is_ascii_digit()) {
        "_"
    } else {
        ""
    };
    start.chars().chain(text.chars().map(valid)).collect()
}

fn literal(text: &str) -> String {
    let escaped = text.chars().map(|letter| match letter {
        '\'' | '<' | '{' => format!("{letter}{letter}"),
        _ if letter.is_control() => format!("<{}>", u32::from(letter)),
        _ => letter.into(),
    });
    format!("'{}'", escaped.collect::<String>())
}

fn name_attribute(name: &str) -> String {
    if name.is_empty() {
        String::new()
    } else {
        format!(",NAME({})", literal(name))
    }
}

fn declaration(file: &DataFile, member: &Member) -> Vec<Line> {
    let table = &member.table;
    let stem = file.path.file_stem().unwrap_or_default().to_string_lossy();
    let mut name = file
        .path
        .file_name()
        .unwrap_or_default()
        .to_string_lossy()
        .into_owned();
    name.extend(member.name.iter().map(|member| format!("\\!{member}")));
    let mut head = format!(
        "FILE,DRIVER('{}'){}",
        file.source.driver(),
        name_attribute(&name)
    );
    let own_label = label(member.name.as_deref().unwrap_or(&stem));
    let prefix = if table.prefix.is_empty() {
        own_label.clone()
    } else {
        label(&table.prefix)
    };
    head += &format!(",PRE({prefix})");
    if file.source.is_enciphered() {
        head += ",OWNER('password'),ENCRYPT";
    }

    let mut lines = vec![(
        own_label,
        0,
        format!("{head}  ! {}", super::counted_rows(member.row_count)),
    )];
    lines.extend(
        table
            .keys
            .iter()
            .map(|key| (label(&key.label), 1, key_text(key, table, &prefix))),
    );
    lines.extend(table.memos.iter().map(|memo| {
        let kind = memo
            .size
            .map_or("BLOB".into(), |size| format!("MEMO({size})"));
        let binary = if memo.binary { ",BINARY" } else { "" };
        (
            label(&memo.label),
            1,
            format!("{kind}{binary}{}", name_attribute(&memo.name)),
        )
    }));
    lines.push(("Record".into(), 1, "RECORD".into()));
    add_fields(table, 0..table.fields.len(), 2, &mut lines);
    lines.extend([1, 0].map(|depth| (String::new(), depth, "END".into())));
    lines
}

fn key_text(key: &KeyDef, table: &Table, prefix: &str) -> String {
    let parts = key.parts.iter().filter_map(|part| {
        let field = &table.fields[table.field_at(part.slot)?];
        Some(format!(
            "{}{prefix}:{}",
            if part.descending { "-" } else { "" },
            label(&field.label)
        ))
    });
    let attributes = [
        (key.dup && !key.is_index, ",DUP"),
        (key.nocase, ",NOCASE"),
        (key.opt, ",OPT"),
        (key.primary, ",PRIMARY"),
    ];
    format!(
        "{}({}){}{}",
        if key.is_index { "INDEX" } else { "KEY" },
        parts.collect::<Vec<_>>().join(","),
        attributes
            .iter()
            .filter(|(is_set, _)| *is_set)
            .map(|(_, text)| *text)
            .collect::<String>(),
        name_attribute(&key.name)
    )
}

fn add_fields(table: &Table, mut indexes: Range<usize>, depth: usize, lines: &mut Vec<Line>) {
    while let Some(index) = indexes.next() {
        let field = &table.fields[index];
        let (keyword, size) = (field.slot.kind.keyword(), field.slot.size);
        let mut text = match (field.slot.kind, field.picture) {
            (FieldType::Decimal { digits, places }, _) => format!("{keyword}({digits},{places})"),
            (FieldType::Group, _) if field.descendants > 0 => keyword.into(),
            (FieldType::Group, _) => format!("STRING({size})"),
            (FieldType::String, Some(picture)) if picture.width() == size => {
                format!("{keyword}({picture})")
            }
            (kind, _) if kind.is_text() => format!("{keyword}({size})"),
            _ => keyword.into(),
        };
        if field.elements > 0 {
            text += &format!(",DIM({})", field.elements);
        }
        if let Some(under) = field.over {
            text += &format!(",OVER({})", label(&table.fields[under].label));
        }
        lines.push((label(&field.label), depth, text));
        if field.descendants > 0 {
            let inner = index + 1..index + 1 + field.descendants;
            indexes.start = inner.end;
            add_fields(table, inner, depth + 1, lines);
            lines.push((String::new(), depth, "END".into()));
        }
    }
}
