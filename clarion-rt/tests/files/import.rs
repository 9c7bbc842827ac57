//! OPEN of a file that is still a `.tps` file.

#[allow(dead_code)]
#[path = "../../src/legacy/tests/tps_writer.rs"]
mod tps_writer;

use std::fs;
use std::path::PathBuf;
use std::time::{Duration, SystemTime};

use clarion_rt::prelude::*;
use tempfile::TempDir;

use self::tps_writer::*;

const SHARE: i32 = 0x42;

thread_local! {
    static FOLDER: TempDir = tempfile::tempdir().unwrap();
}

fn original() -> PathBuf {
    FOLDER.with(|folder| folder.path().join("PETS.TPS"))
}

fn named(name: &str) -> Text {
    original().with_file_name(name).to_str().unwrap().into()
}

#[derive(Group)]
#[repr(C)]
struct Pet {
    id: Long,
    name: Str<4>,
}

macro_rules! pet_file {
    ($static:ident: $type:ident($($setting:tt)*)) => {
        #[derive(File)]
        #[repr(C)]
        #[clarion(driver = "TOPSPEED", create, $($setting)*)]
        struct $type {
            base: DynFile,
            #[clarion(key(-id))]
            newest: Key,
            notes: Memo<600>,
            photo: Blob,
            record: Pet,
        }
        static $static: Threaded<$type> = Threaded::new();
    };
}

pet_file!(PETS: PetFile(name = named("pets")));
pet_file!(CATS: CatFile(name = named("pets\\!cats"), oem));

fn with_name(code: u8, count: u8) -> TpsTable {
    let table = TpsTable::default()
        .field(LONG, "P:ID", 0, 4, 1)
        .field(code, "P:CALLED", 4, 4, 1)
        .memo("P:NOTES", 600)
        .memo("P:PHOTO", 0);
    (1..=count).fold(table, |table, id| {
        table.row(&[&[id, 0, 0, 0], b"Zo\x82 "], &[&[b'n'; 300], &[id, 0, 32]])
    })
}

fn pets(count: u8) -> TpsTable {
    with_name(STRING, count)
}

/// The error of OPEN, or the count of records.
fn opened() -> Result<i32, i32> {
    PETS.open_with(SHARE);
    if errorcode() != 0 {
        return Err(errorcode());
    }
    let count = PETS.records();
    PETS.close();
    Ok(count)
}

#[test]
fn open_imports_once_and_leaves_the_original() {
    fs::write(original(), pets(20).file()).unwrap();
    PETS.open_with(SHARE);
    assert_eq!(errorcode(), 0, "{}", fileerror());
    PETS.newest.set();
    PETS.next();
    assert_eq!(
        (PETS.id.get(), PETS.pointer(), PETS.notes.clip().as_bytes()),
        (20, 40, &[b'n'; 300][..])
    );
    assert_eq!(
        (
            PETS.name.to_text().as_bytes(),
            PETS.photo.slice(0, 2).as_bytes()
        ),
        (&b"Zo\x82 "[..], &[20, 0, 32][..])
    );
    PETS.delete();
    PETS.close();
    assert_eq!(opened(), Ok(19));
    assert_eq!(fs::read(original()).unwrap(), pets(20).file());
}

#[test]
fn a_changed_original_is_refused_but_a_touched_one_is_not() {
    fs::write(original(), pets(2).file()).unwrap();
    assert_eq!(opened(), Ok(2));
    let file = fs::File::options().write(true).open(original()).unwrap();
    file.set_modified(SystemTime::now() - Duration::from_secs(100))
        .unwrap();
    drop(file);
    assert_eq!(opened(), Ok(2));
    fs::write(original(), pets(3).file()).unwrap();
    assert_eq!(opened(), Err(90));
    assert!(
        fileerror()
            .to_string()
            .contains("has changed since it was imported")
    );
    fs::remove_file(original()).unwrap();
    assert_eq!(opened(), Ok(2));
}

#[test]
fn an_original_that_comes_late_replaces_only_an_empty_table() {
    PETS.create();
    PETS.open_with(SHARE);
    PETS.add();
    PETS.close();
    fs::write(original(), pets(2).file()).unwrap();
    assert_eq!(opened(), Err(90));
    fs::remove_file(original()).unwrap();
    PETS.create();
    fs::write(original(), pets(2).file()).unwrap();
    assert_eq!(opened(), Ok(2));
}

#[test]
fn a_different_declaration_names_the_field() {
    fs::write(original(), with_name(LONG, 1).file()).unwrap();
    assert_eq!(opened(), Err(47));
    assert_eq!(
        fileerror(),
        "the program declares NAME STRING(4) at byte 4 where the file has CALLED LONG at byte 4"
    );
    fs::write(original(), pets(0).memo("P:MORE", 10).file()).unwrap();
    assert_eq!(opened(), Err(47));
    assert_eq!(
        fileerror(),
        "the program declares nothing where the file has MORE MEMO(10)"
    );
}

#[test]
fn damage_leaves_nothing_imported() {
    let mut damaged = entries(&[("UNNAMED", &pets(20))]);
    damaged
        .remove(&b"\0\0\0\x07\xFC\0\0\0\x26\0\0\0"[..])
        .unwrap();
    for bytes in [
        file(damaged),
        pets(20).file()[..3000].to_vec(),
        b"not data".to_vec(),
    ] {
        fs::write(original(), bytes).unwrap();
        assert_eq!(opened(), Err(36));
        fs::remove_file(original()).unwrap();
        assert_eq!(opened(), Err(2));
    }
    fs::write(original(), pets(20).file()).unwrap();
    assert_eq!(opened(), Ok(20));
}

#[test]
fn a_table_of_several_is_imported_by_its_name_and_oem_is_converted() {
    fs::write(
        original(),
        file(entries(&[("CATS", &pets(3)), ("DOGS", &pets(5))])),
    )
    .unwrap();
    assert_eq!(opened(), Err(2));
    CATS.open_with(SHARE);
    CATS.get_at(2);
    assert_eq!((CATS.records(), CATS.name.clip()), (3, "Zoé".into()));
    CATS.close();
}
