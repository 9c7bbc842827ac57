//! Files that Clarion wrote, against the list of their contents that lies beside them.

use std::path::{Path, PathBuf};

use regex_lite::Regex;
use sha2::{Digest, Sha256};

use super::{read_path, survives_damage};
use crate::file::table::{Field, FieldType, Table};

fn folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../../shared/formats/tps-samples")
}

fn short_hash(bytes: &[u8]) -> String {
    Sha256::digest(bytes)[..8]
        .iter()
        .map(|byte| format!("{byte:02x}"))
        .collect()
}

fn matches<'a, const N: usize>(pattern: &str, text: &'a str) -> Vec<[&'a str; N]> {
    Regex::new(pattern)
        .unwrap()
        .captures_iter(text)
        .map(|found| found.extract().1)
        .collect()
}

/// The list's line with this heading, without prefixes.
fn listed(section: &str, heading: &str, table: &Table) -> String {
    let line = matches::<1>(&format!(r"\* {heading}: (.*)"), section)
        .concat()
        .concat();
    line.replace(&format!("{}:", table.prefix), "")
}

fn declaration(field: &Field) -> String {
    let size = match field.slot.kind {
        FieldType::Decimal { places, .. } => format!("[{}B,{places}]", field.slot.size),
        kind if kind.is_text() => format!("({})", field.slot.size),
        _ => String::new(),
    };
    let dimension = if field.elements > 0 {
        format!(" DIM({})", field.elements)
    } else {
        String::new()
    };
    format!(
        "{} {}{size}{dimension}",
        field.label,
        field.slot.kind.keyword()
    )
}

fn keys(table: &Table) -> Vec<String> {
    let keys = table.keys.iter().map(|key| {
        let labels: Vec<_> = key
            .parts
            .iter()
            .map(|part| &*table.fields[table.field_at(part.slot).unwrap()].label)
            .collect();
        let flags = [
            (key.dup, " DUP"),
            (key.opt, " OPT"),
            (key.nocase, " NOCASE"),
            (key.primary, " PRIMARY"),
        ];
        let flags: String = flags
            .iter()
            .filter(|flag| flag.0)
            .map(|flag| flag.1)
            .collect();
        format!("{}({}){flags}", key.label, labels.join(","))
    });
    keys.collect()
}

#[test]
#[ignore = "needs the sample files"]
fn every_sample_has_the_listed_content() {
    let list = std::fs::read_to_string(folder().join("EXPECTED.md")).unwrap();
    let sections: Vec<_> = list.split("\n### ").skip(1).collect();
    assert_eq!(sections.len(), 9);
    for section in sections {
        let name = section.lines().next().unwrap();
        let password = matches::<1>("Password: `(.*)`", section).concat().concat();
        let [(member, rows)] = &read_path(&folder().join(name), &password).unwrap()[..] else {
            panic!("{name} has one table");
        };
        let table = &member.table;
        let records: Vec<_> = rows.iter().flat_map(|row| row.record.clone()).collect();
        let (number, count, size, hash) = (
            member.number,
            rows.len(),
            table.record_size,
            short_hash(&records),
        );
        let summary =
            format!("(number {number}): **{count} rows** of {size} bytes, row hash `{hash}`");
        assert!(section.contains(&summary), "{name}: {summary}");

        let fields: Vec<_> = table.fields.iter().map(declaration).collect();
        assert_eq!(fields.join(", "), listed(section, "Fields", table));
        assert_eq!(keys(table).join("; "), listed(section, "Keys", table));
        let memos = table.memos.iter().map(|memo| match memo.size {
            Some(size) => format!("{} MEMO({size})", memo.label),
            None => format!("{} BLOB", memo.label),
        });
        assert_eq!(
            memos.collect::<Vec<_>>().join(", "),
            listed(section, "Memos", table)
        );

        for [number, line] in matches(r"\* Row (\d+): (.*)", section) {
            let row = rows
                .iter()
                .find(|row| row.number.to_string() == number)
                .unwrap();
            let memos = row
                .memos
                .iter()
                .enumerate()
                .filter(|(_, memo)| !memo.is_empty());
            let found = memos.map(|(index, memo)| {
                format!(
                    "{index}: {} bytes, SHA-256 {}",
                    memo.len(),
                    short_hash(memo)
                )
            });
            assert_eq!(
                found.collect::<Vec<_>>(),
                matches::<1>(r"; memo ([^.]*)", line).concat(),
                "{name}"
            );
        }
    }
}

#[test]
#[ignore = "needs the sample files"]
fn damage_to_a_sample_is_refused_or_harmless() {
    let scratch = tempfile::tempdir().unwrap();
    let path = scratch.path().join("sample.tps");
    for name in [
        "array-of-groups.TPS",
        "table-with-memos.tps",
        "frb_demo/Products.tps",
    ] {
        std::fs::write(
            &path,
            std::fs::read(folder().join("Trinitek+TpsParser").join(name)).unwrap(),
        )
        .unwrap();
        survives_damage(&path, &path, "", 1000);
    }
}
