use super::tps_writer::*;
use super::{read, survives_damage};
use crate::file::table::FieldType;
use crate::legacy::Error;
use crate::legacy::tps::cipher::Cipher;

fn note(index: u32) -> Vec<u8> {
    b"note".repeat(index as usize % 3 * 100)
}

fn photo(index: u32) -> Vec<u8> {
    (0..index % 4 * 170).map(|byte| byte as u8).collect()
}

fn people(count: u32) -> TpsTable {
    let table = TpsTable::default()
        .field(LONG, "PEO:ID", 0, 4, 1)
        .field(STRING, "PEO:NAME", 4, 200, 1)
        .memo("PEO:NOTE", 1000)
        .memo("PEO:PHOTO", 0)
        .key("PEO:BY_ID", 0x12, &[[0, 0]])
        .key("BY_NAME", 0x05, &[[1, 0], [0, 1]])
        .key("PEO:ANY", 0x65, &[]);
    (0..count).fold(table, |table, index| {
        table.row(
            &[&index.to_le_bytes(), &[b' '; 200]],
            &[&note(index), &photo(index)],
        )
    })
}

fn enciphered(mut file: Vec<u8>, password: &str) -> Vec<u8> {
    let Cipher(key) = Cipher::new(password.as_bytes());
    for block in file.chunks_mut(64) {
        let mut words: Vec<_> = block
            .as_chunks()
            .0
            .iter()
            .map(|word| u32::from_le_bytes(*word))
            .collect();
        for (index, key) in key.into_iter().enumerate() {
            let (own, other) = (words[index], words[key as usize % 16]);
            words[index] = key.wrapping_add(own & key | other & !key);
            words[key as usize % 16] = key.wrapping_add(other & key | own & !key);
        }
        block.copy_from_slice(
            &words
                .into_iter()
                .flat_map(u32::to_le_bytes)
                .collect::<Vec<_>>(),
        );
    }
    file
}

fn damage(file: &[u8]) -> String {
    match read(file, "") {
        Err(Error::Damaged(what)) => what,
        other => panic!("{other:?}"),
    }
}

#[test]
fn rows_come_in_order_with_their_memos_and_blobs() {
    let (member, rows) = &read(&people(60).file(), "").unwrap()[0];
    assert_eq!(
        (&member.name, &*member.table.prefix, rows.len()),
        (&None, "PEO", 60)
    );
    for (index, row) in (0u32..).zip(rows) {
        assert_eq!(row.number, i64::from(2 * index + 2));
        assert_eq!(
            row.record,
            [&index.to_le_bytes()[..], &[b' '; 200]].concat()
        );
        assert_eq!(row.memos, [note(index), photo(index)]);
    }
}

#[test]
fn keys_keep_their_attributes() {
    let table = &read(&people(0).file(), "").unwrap()[0].0.table;
    let keys = table.keys.iter().map(|key| {
        (
            &*key.label,
            [key.primary, key.dup, key.opt, key.nocase, key.is_index],
        )
    });
    assert_eq!(
        keys.collect::<Vec<_>>(),
        [
            ("BY_ID", [true, false, true, false, false]),
            ("BY_NAME", [false, true, false, true, false]),
            ("ANY", [false, true, false, true, true]),
        ]
    );
    let parts = table.keys[1]
        .parts
        .iter()
        .map(|part| (part.slot.offset, part.descending));
    assert_eq!(parts.collect::<Vec<_>>(), [(4, false), (0, true)]);
}

#[test]
fn each_table_of_a_file_has_its_own_rows() {
    let content = read(
        &file(entries(&[
            ("STAFF", &people(9)),
            ("NOBODY", &people(0)),
            ("GUESTS", &people(31)),
        ])),
        "",
    )
    .unwrap();
    let counts = content
        .iter()
        .map(|(member, rows)| (member.name.as_deref().unwrap(), rows.len()));
    assert_eq!(
        counts.collect::<Vec<_>>(),
        [("GUESTS", 31), ("NOBODY", 0), ("STAFF", 9)]
    );
}

#[test]
fn the_rarer_types_have_their_values() {
    let table = TpsTable::default()
        .field(0x03, "A", 0, 2, 1)
        .field(0x07, "B", 2, 4, 1)
        .field(0x08, "C", 6, 4, 1)
        .field(0x09, "D", 10, 8, 1)
        .field(0x13, "E", 18, 4, 1)
        .field(0x14, "F", 22, 4, 1)
        .field(DECIMAL, "G", 26, 4, 1)
        .field(DATE, "H", 30, 4, 1)
        .row(
            &[
                &[0xFF; 6],
                &1.5f32.to_le_bytes(),
                &(-0.25f64).to_le_bytes(),
                b"a \0x\x02bcd\xF0\0\0\x26",
                &[4, 7, 0xE8, 7],
            ],
            &[],
        );
    let (member, rows) = &read(&table.file(), "").unwrap()[0];
    let values = member
        .table
        .columns
        .iter()
        .map(|column| column.slot.get(&rows[0].record).to_string());
    assert_eq!(
        values.collect::<Vec<_>>(),
        [
            "65535",
            "4294967295",
            "1.5",
            "-0.25",
            "a ",
            "bc",
            "-0.26",
            "81638"
        ]
    );
}

#[test]
fn a_picture_is_kept_and_does_not_shift_the_next_field() {
    let table = TpsTable::default()
        .field(STRING, "PRICE", 0, 7, 1)
        .picture("@N7.2")
        .field(STRING, "UNIT", 7, 2, 1)
        .row(&[b"  12.50", b"kg"], &[]);
    let table = &read(&table.file(), "").unwrap()[0].0.table;
    let pictures = (table.fields.iter())
        .map(|field| (&*field.label, field.picture.map(|picture| picture.as_str())));
    assert_eq!(
        pictures.collect::<Vec<_>>(),
        [("PRICE", Some("@N7.2")), ("UNIT", None)]
    );
}

#[test]
fn offsets_tell_groups_arrays_and_over() {
    let table = TpsTable::default()
        .field(STRING, "STAMP", 0, 8, 1)
        .field(GROUP, "PARTS", 0, 8, 1)
        .field(DATE, "DAY", 0, 4, 1)
        .field(LONG, "TICK", 4, 4, 1)
        .field(GROUP, "LINES", 8, 6, 2)
        .field(SHORT, "SIZES", 8, 2, 3)
        .field(STRING, "FLAT", 8, 12, 1)
        .field(LONG, "OLD:LAST", 20, 4, 1);
    let table = &read(&table.file(), "").unwrap()[0].0.table;
    let fields = table
        .fields
        .iter()
        .map(|field| (field.descendants, field.over));
    assert_eq!(
        fields.collect::<Vec<_>>(),
        [
            (0, None),
            (2, Some(0)),
            (0, None),
            (0, None),
            (1, None),
            (0, None),
            (0, Some(4)),
            (0, None)
        ]
    );
    let columns: Vec<_> = table.columns.iter().map(|column| &*column.name).collect();
    assert_eq!(
        columns.join(" "),
        "stamp sizes_1_1 sizes_1_2 sizes_1_3 sizes_2_1 sizes_2_2 sizes_2_3 old_last"
    );
}

#[test]
fn a_definition_of_more_than_256_pieces_is_joined_in_order() {
    let label = |index| format!("FIELD_{index:0>90}");
    let table = (0..1400).fold(TpsTable::default(), |table, index| {
        table.field(SHORT, &label(index), 2 * index, 2, 1)
    });
    let fields = &read(&table.file(), "").unwrap()[0].0.table.fields;
    assert!(
        fields
            .iter()
            .map(|field| field.label.clone())
            .eq((0..1400).map(label))
    );
    assert_eq!(fields[1399].slot.kind, FieldType::Short);
}

#[test]
fn the_key_schedule_gives_the_known_words() {
    assert_eq!(Cipher::new(b"a").0[..2], [0x7052a480, 0x68dd1890]);
    assert_eq!(
        Cipher::new(b"Password").0[..4],
        [0xac555540, 0x961c10a1, 0x576ac324, 0xdd29f685]
    );
}

#[test]
fn only_the_right_password_opens_an_owned_file() {
    let plain = people(20).file();
    let owned = enciphered(plain.clone(), "Sesame");
    assert_eq!(
        read(&owned, "Sesame").unwrap()[0].1,
        read(&plain, "unneeded").unwrap()[0].1
    );
    assert!(matches!(read(&owned, "sesame"), Err(Error::WrongPassword)));
    assert!(matches!(read(&owned, ""), Err(Error::Unrecognised)));
}

#[test]
fn what_is_missing_is_noticed() {
    let without = |key: &[u8]| {
        let mut entries = entries(&[("UNNAMED", &people(5))]);
        entries.remove(key).unwrap();
        damage(&file(entries))
    };
    assert_eq!(
        without(b"\0\0\0\x07\xF3\0\0\0\x06"),
        "it should have 5 rows but has 4"
    );
    assert_eq!(
        without(b"\0\0\0\x07\xFC\0\0\0\x06\0\0\x01"),
        "a memo of row 6 is incomplete"
    );
    assert_eq!(
        without(b"\0\0\0\x07\xFC\0\0\0\x06\x01\0\x01"),
        "a memo of row 6 is incomplete"
    );
    assert_eq!(
        without(b"\0\0\0\x07\xFA\0\0"),
        "a table's definition is malformed"
    );
    assert_eq!(without(b"\xFEUNNAMED"), "its tables have no names");
}

#[test]
fn an_unknown_type_is_not_guessed() {
    let error = read(&TpsTable::default().field(0x0B, "ODD", 0, 4, 1).file(), "").unwrap_err();
    assert_eq!(
        error.to_string(),
        "the field \"ODD\", of type 11, cannot be read"
    );
}

#[test]
fn a_page_that_is_its_own_child_is_refused() {
    let mut file = people(5).file();
    let root: [u8; 4] = file[0x1C..0x20].try_into().unwrap();
    let first_child = 0x200 + 0x100 * u32::from_le_bytes(root) as usize + 13;
    file[first_child..][..4].copy_from_slice(&root);
    assert_eq!(damage(&file), "its pages do not form a tree");
}

#[test]
fn every_truncation_is_refused() {
    let file = people(4).file();
    for length in (0..file.len()).step_by(29) {
        assert!(read(&file[..length], "").is_err(), "{length}");
    }
}

#[test]
fn random_damage_is_refused_or_harmless() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("people.tps");
    for (file, password) in [
        (people(7).file(), ""),
        (enciphered(people(3).file(), "x"), "x"),
    ] {
        std::fs::write(&path, file).unwrap();
        survives_damage(&path, &path, password, 2000);
    }
}
