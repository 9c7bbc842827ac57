use std::fs;
use std::path::{Path, PathBuf};

use super::{read_path, survives_damage};
use crate::legacy::Error;

const PLAIN: u8 = 0x08;
const OWNED: u8 = 0x0A;
const ENCRYPTED: u8 = 0x0E;

fn long_memo() -> Vec<u8> {
    b"0123456789".repeat(30)
}

/// Three records, of which the second is deleted and the third has a memo of two blocks.
fn write(folder: &Path, attributes: u8) -> PathBuf {
    let masked = |attribute: u8, parts: &[&[u8]]| {
        let mut unit = parts.concat();
        for pair in unit
            .chunks_exact_mut(2)
            .filter(|_| attributes & attribute != 0)
        {
            pair[0] ^= 0x5A;
            pair[1] ^= 0xC3;
        }
        unit
    };
    let label = |text: &str| format!("{text:16}").into_bytes();
    let descriptors = [
        masked(
            2,
            &[&[6], &label("BIN:SIZES"), &[0, 0, 4, 0, 0, 0, 1, 0, 0, 0]],
        ),
        masked(
            2,
            &[&[8], &label("BIN:PRICE"), &[4, 0, 3, 0, 3, 2, 0, 0, 0, 0]],
        ),
        masked(
            2,
            &[&[4], &label("BIN:CODE"), &[7, 0, 2, 0, 0, 0, 0, 0, 1, 0]],
        ),
        masked(2, &[&[1], &label("BIN:BY_CODE"), &[0x30, 2]]),
        masked(2, &[&[4, 3, 0, 7, 0, 2]]),
        vec![3, 0],
        masked(2, &[b"@N2"]),
        masked(2, &[&[1, 0, 1, 0, 4, 0]]),
        masked(2, &[&[2, 0, 2, 0]]),
    ]
    .concat();
    let counts = [1, 3, 0, 0, 0, 1, 0, 0, 0, 3, 0, 1, 0, 1, 0, 14, 0];
    let places = [85 + descriptors.len() as u32, 3, 1, 2].map(u32::to_le_bytes);
    let labels = b"RECORD      NOTES       BIN   ";
    let data = [
        vec![b'C', b'3', attributes, 0],
        masked(
            2,
            &[
                &counts,
                places.as_flattened(),
                labels,
                &[0xF4, 1, 50, 0],
                &[0; 14],
            ],
        ),
        descriptors,
        vec![1, 0, 0, 0, 0],
        masked(4, &[b"\x01\0\xFF\xFF\x80\x03\x03 7"]),
        vec![0x10; 14],
        vec![4, 1, 0, 0, 0],
        masked(4, &[b"\x02\0\x03\0\x01\x23\x4542"]),
    ];
    let memos = [
        b"M3\0\0\0\0\x01\0\0\0".to_vec(),
        masked(4, &[&long_memo()[..252]]),
        vec![0; 4],
        masked(4, &[&long_memo()[252..], &[0; 204]]),
    ];
    fs::write(folder.join("BINS.MEM"), memos.concat()).unwrap();
    fs::write(folder.join("bins.dat"), data.concat()).unwrap();
    folder.join("bins.dat")
}

#[test]
fn plain_owned_and_encrypted_files_read_alike() {
    let folder = tempfile::tempdir().unwrap();
    for attributes in [PLAIN, OWNED, ENCRYPTED] {
        let (member, rows) = &read_path(&write(folder.path(), attributes), "").unwrap()[0];
        let table = &member.table;
        let shown = rows.iter().map(|row| {
            let values = table
                .columns
                .iter()
                .map(|column| column.slot.get(&row.record).to_string());
            (
                row.number,
                values.collect::<Vec<_>>().join("|"),
                row.memos.concat(),
            )
        });
        assert_eq!(
            shown.collect::<Vec<_>>(),
            [
                (1, "1|-1|-3.03| 7".into(), vec![]),
                (3, "2|3|123.45|42".into(), long_memo())
            ]
        );
        assert_eq!(
            (&*table.prefix, &*table.memos[0].label, table.memos[0].size),
            ("BIN", "NOTES", Some(500))
        );
        assert_eq!(table.fields[2].picture.unwrap().as_str(), "@N2");
        let key = &table.keys[0];
        assert_eq!(
            (&*key.label, key.parts[0].slot.offset, key.dup, key.nocase),
            ("BY_CODE", 7, true, true)
        );
    }
}

#[test]
fn a_memo_file_that_is_missing_or_loops_is_an_error() {
    let folder = tempfile::tempdir().unwrap();
    let (path, memo_path) = (write(folder.path(), PLAIN), folder.path().join("BINS.MEM"));
    let mut memos = fs::read(&memo_path).unwrap();
    memos[6 + 256] = 1;
    fs::write(&memo_path, memos).unwrap();
    assert_eq!(
        read_path(&path, "").unwrap_err().to_string(),
        "the file is damaged: the memo of record 3 is incomplete"
    );
    fs::remove_file(memo_path).unwrap();
    assert!(matches!(
        read_path(&path, ""),
        Err(Error::MemoFileMissing(_))
    ));
}

#[test]
fn every_truncation_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    let path = write(folder.path(), PLAIN);
    let whole = fs::read(&path).unwrap();
    for length in 0..whole.len() {
        fs::write(&path, &whole[..length]).unwrap();
        assert!(read_path(&path, "").is_err(), "{length}");
    }
}

#[test]
fn random_damage_is_refused_or_harmless() {
    let folder = tempfile::tempdir().unwrap();
    for attributes in [PLAIN, ENCRYPTED] {
        let path = write(folder.path(), attributes);
        survives_damage(&path, &path, "", 2000);
        survives_damage(&path, &folder.path().join("BINS.MEM"), "", 300);
    }
}
