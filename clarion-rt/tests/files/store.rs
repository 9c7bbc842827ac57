//! What is in a database, what happens when it is not as expected, and the settings that choose it.

use clarion_rt::prelude::*;
use rusqlite::Connection;

use crate::support::*;

crate::on_every_store!(values_of_every_type_come_back, another_programs_table);

#[derive(Group)]
#[repr(C)]
struct EverythingRecord {
    byte: Byte,
    short: Short,
    unsigned_short: UShort,
    unsigned_long: ULong,
    date: Date,
    time: Time,
    single: SReal,
    real: Real,
    basic: BFloat8,
    money: Dec<15, 4>,
    wide: Dec<31, 10>,
    packed: PDec<6, 2>,
    string: Str<6>,
    terminated: CStr<6>,
    counted: PStr<6>,
    many: Array<Byte, 300>,
}

#[derive(Group)]
#[repr(C)]
struct Moment {
    date: Date,
    time: Time,
}

#[derive(Group)]
#[repr(C)]
struct EventRecord {
    #[clarion(name = "Serial | READONLY")]
    serial: Long,
    happened: Str<8>,
    #[clarion(over = happened)]
    moment: Over<Moment>,
    what: Str<4>,
}

macro_rules! file {
    ($name:ident, $driver:literal, $record:ty, $($field:tt)*) => {
        #[derive(File)]
        #[repr(C)]
        #[clarion(label = "Sample", driver = $driver, create)]
        struct $name {
            base: DynFile,
            $($field)*
            record: $record,
        }
    };
}

file!(Everything, "TOPSPEED", EverythingRecord, notes: Memo<8>,);
file!(SqlEverything, "ODBC", EverythingRecord, notes: Memo<8>,);
file!(Events, "ODBC", EventRecord, #[clarion(key(serial), primary)] by_serial: Key, #[clarion(key(moment().date, moment().time), dup)] by_time: Key,);
file!(OtherKeys, "TOPSPEED", ItemRecord, #[clarion(key(-price), dup)] by_price: Key, notes: Memo<200>, photo: Blob,);
file!(SqliteFile, "SQLITE", Moment,);

fn values_of_every_type_come_back(site: &Site) {
    let (exact, plain) = (Local::<Everything>::new(), Local::<SqlEverything>::new());
    let (file, record, notes) = match site.driver {
        Driver::TopSpeed => (exact.as_file(), &exact.record, &exact.notes),
        Driver::Sql => (plain.as_file(), &plain.record, &plain.notes),
    };
    file.set_property(prop::NAME, site.name("everything").as_str());
    file.create();
    file.open_with(SHARED);
    succeeded();
    let (mut random, mut written) = (fastrand::Rng::with_seed(1), Vec::new());
    let content = || text!("{}{}", record.as_chars(), notes).as_bytes().to_vec();
    for round in 0..60 {
        file.clear();
        if round % 2 == 0 && site.driver == Driver::TopSpeed {
            // Any bytes at all: NaNs, dates that do not exist, what follows a terminator.
            let bytes: Vec<u8> = std::iter::repeat_with(|| random.u8(..))
                .take(record.size() as usize)
                .collect();
            record.as_chars().set(&bytes[..]);
            notes.set(&bytes[..8]);
        } else if round > 1 {
            let digits = |random: &mut fastrand::Rng, count: u32| {
                random.i128(1 - 10_i128.pow(count)..10_i128.pow(count))
            };
            record.byte.set(random.i32(..));
            record.short.set(random.i32(..));
            record.unsigned_short.set(random.i32(..));
            record.unsigned_long.set(random.u32(..));
            record.date.set(random.i32(4..200_000));
            record.time.set(random.i32(2..=8_640_000));
            record.single.set(random.f64());
            record.real.set(random.f64() * 1e200);
            record.basic.set(random.f64());
            record
                .money
                .set(Fixed::<15, 4>::from_units(digits(&mut random, 15)));
            record
                .wide
                .set(Fixed::<31, 10>::from_units(digits(&mut random, 31)));
            record
                .packed
                .set(Fixed::<6, 2>::from_units(digits(&mut random, 6)));
            record.string.set(" né");
            record.terminated.set("ß ");
            record.counted.set("12");
            record.many[300].set(round);
        }
        file.add();
        succeeded();
        written.push(content());
    }
    // Rows that are the same in every column are still two rows.
    file.add();
    written.push(content());
    file.set();
    let mut read = read_all(|| file.next(), content);
    written.sort();
    read.sort();
    assert!(
        read == written,
        "{} rows came back, of which {} differ",
        read.len(),
        read.iter().filter(|row| !written.contains(row)).count()
    );
}

fn another_programs_table(site: &Site) {
    let (helper, table, events) = (
        Site::at(site.server, Driver::Sql, site.folder.clone()).created("helper"),
        site.table("event"),
        Local::<Events>::new(),
    );
    let serial = if site.server == Server::Sqlite {
        "INTEGER"
    } else {
        "SERIAL"
    };
    for statement in [
        format!(
            "CREATE TABLE {table} (\"SERIAL\" {serial} PRIMARY KEY, happened TIMESTAMP, what VARCHAR(20), extra INT)"
        ),
        format!(
            "INSERT INTO {table} (happened, what) VALUES ('2024-07-03 16:47:18.256', 'too long'), ('2024-07-03 16:47:18.251', 'b'), (NULL, 'c')"
        ),
    ] {
        helper.file.set_property(prop::SQL, statement.as_str());
        succeeded();
    }
    events.set_property(prop::NAME, table.as_str());
    events.open_with(SHARED);
    succeeded();
    events.moment().date.set(date(1, 1, 2030));
    events.moment().time.set(0);
    events.add();
    succeeded();
    events.by_time.set();
    assert_eq!(
        read_all(|| events.next(), || events.serial.get()),
        [3, 2, 1, 4]
    );
    events.serial.set(1);
    events.get(&events.by_serial);
    assert_eq!(
        (events.moment().date.get(), events.moment().time.get()),
        (81_637, 6_043_826)
    );
    events.moment().date.add(1);
    events.put();
    helper.file.set_property(
        prop::SQL,
        format!(
            "SELECT 0, what FROM {table} WHERE happened > '2024-07-04' AND happened < '2025-01-01'"
        )
        .as_str(),
    );
    helper.file.next();
    assert_eq!(
        helper.name, "too long",
        "PUT leaves the columns that did not change"
    );

    events.close();
    events.set_property_at(prop::NAME, 6, "missing");
    events.open_with(SHARED);
    assert_eq!(
        (errorcode(), fileerror()),
        (47, "the table has no column missing".into())
    );
}

fn embedded(site: &Site) -> Connection {
    Connection::open(site.folder.join("clarion-data.sqlite")).unwrap()
}

#[test]
fn any_sql_tool_reads_typed_columns_through_indexes() {
    let site = Site::embedded();
    let items = site.stocked();
    items.due.set(date(7, 3, 2024));
    items.file.put();
    let (database, table) = (embedded(&site), site.table("item"));
    let row = database.query_row(
        &format!("SELECT number, name, price, due FROM {table} WHERE price < 0"),
        [],
        |row| row.try_into(),
    );
    assert_eq!(
        row,
        Ok((4, "Kiwi".to_owned(), -0.25, "2024-07-03".to_owned()))
    );
    let count = |sql: &str| {
        database
            .query_row(sql, [], |row| row.get::<_, i32>(0))
            .unwrap()
    };
    assert_eq!(
        count(&format!(
            "SELECT COUNT(*) FROM pragma_index_list('{table}')"
        )),
        4
    );
    assert_eq!(count("SELECT format FROM clarion_tables"), 1);

    items.file.close();
    database
        .execute(
            &format!("INSERT INTO {table} (number, name) VALUES (0, 'outside')"),
            [],
        )
        .unwrap();
    items.file.build();
    items.file.open_with(SHARED);
    assert_eq!(items.all(items.by_name), [1, 2, 5, 4, 0, 3]);

    items.file.close();
    database
        .execute("UPDATE clarion_tables SET format = 2", [])
        .unwrap();
    items.file.open_with(SHARED);
    failed(36);
    assert!(fileerror().to_string().contains("has format 2"));
}

#[test]
fn other_fields_are_error_47_and_other_keys_are_built() {
    let site = Site::embedded();
    let items = site.stocked();
    let (wrong, other) = (Local::<Everything>::new(), Local::<OtherKeys>::new());
    wrong.set_property(prop::NAME, site.name("item").as_str());
    wrong.open_with(SHARED);
    assert_eq!(
        (errorcode(), fileerror()),
        (
            47,
            "field BYTE is declared BYTE at byte 0, but the data has number, LONG at byte 0".into()
        )
    );
    other.set_property(prop::NAME, site.name("item").as_str());
    other.open_with(SHARED);
    failed(46);
    items.file.close();
    other.open_with(SHARED);
    succeeded();
    other.by_price.set();
    assert_eq!(
        read_all(|| other.next(), || other.number.get()),
        [5, 3, 1, 2, 4]
    );
}

#[test]
fn a_damaged_store_is_error_36() {
    let site = Site::embedded();
    drop(site.stocked());
    let path = site.folder.join("clarion-data.sqlite");
    let whole = std::fs::read(&path).unwrap();
    for damaged in [&whole[..5_000], &whole[100..]] {
        std::fs::write(&path, damaged).unwrap();
        site.declared("item").file.open_with(SHARED);
        failed(36);
    }
}

#[test]
fn a_full_disk_is_error_5_and_leaves_no_half_transaction() {
    let site = Site::embedded();
    let items = site.stocked();
    items
        .file
        .set_property(prop::SQL, "PRAGMA max_page_count = 40");
    logout(1, [items.file]);
    let failure = (6..100_000).find_map(|number| {
        items.insert(number, "filler", 0, 0);
        (errorcode() != 0).then(errorcode)
    });
    assert_eq!(failure, Some(5));
    items.fetch(1);
    items.file.delete();
    rollback();
    succeeded();
    assert_eq!(items.all(items.by_number), [1, 2, 3, 4, 5]);
}

#[test]
fn tables_of_one_file_are_apart_and_the_file_seems_to_exist() {
    let site = Site::embedded();
    let (path, items) = (site.folder.join("Stock.TPS"), site.declared("item"));
    let path = path.to_str().unwrap();
    assert!(!exists(path));
    for (member, rows) in [("\\!Fruit", 1), ("\\!Nuts", 2), ("", 3)] {
        items.file.set_property(prop::NAME, text!("{path}{member}"));
        items.file.create();
        items.file.open_with(SHARED);
        (0..rows).for_each(|number| items.insert(number, "", 0, 0));
        items.file.close();
    }
    assert!(exists(path));
    copy_file(path, text!("{path}.bak"));
    failed(90);
    remove_file(path);
    succeeded();
    assert!(!exists(path));
    items.file.set_property(
        prop::NAME,
        text!("{}\\!NUTS", site.folder.join("stock").to_str().unwrap()),
    );
    items.file.open_with(SHARED);
    assert_eq!(items.file.records(), 2);
}

#[test]
fn the_sqlite_driver_takes_its_database_from_owner() {
    let (site, file) = (Site::embedded(), Local::<SqliteFile>::new());
    file.open_with(SHARED);
    failed(90);
    assert!(
        fileerror()
            .to_string()
            .contains("[drivers.SQLITE] in clarion.toml")
    );
    file.set_property(prop::OWNER, site.folder.join("own").to_str().unwrap());
    file.open_with(SHARED);
    failed(2);
    assert!(!site.folder.join("own.sqlite").exists());
    file.create();
    assert_eq!(
        Connection::open(site.folder.join("own.sqlite"))
            .unwrap()
            .execute("DELETE FROM Sample", []),
        Ok(0)
    );

    site.write_settings("[drivers.sqlite]\nsqlite = 'driver.db'\n[files.SAMPLE]\nsqlite = 'file.db'\ntable = 'renamed'");
    file.create();
    assert_eq!(
        Connection::open(site.folder.join("file.db"))
            .unwrap()
            .execute("DELETE FROM renamed", []),
        Ok(0)
    );
}

#[test]
fn faulty_settings_are_explained_without_their_passwords() {
    let site = Site::embedded();
    for (settings, expected) in [
        (
            "[drivers.TOPSPEED]\npostgres = 'password=hunter2",
            "line 2 is not valid TOML",
        ),
        (
            "[drivers.TOPSPEED]\npostgress = 'password=hunter2'",
            "cannot have `postgress`",
        ),
        ("[drivers.TOPSPEED]", "needs exactly one of"),
        ("[driver.TOPSPEED]\nsqlite = 'a'", "not `driver`"),
        (
            "[files.Item]\nodbc = 'PWD=hunter2${CLARION_TEST_UNSET}'",
            "CLARION_TEST_UNSET is not set",
        ),
        (
            "[files.Item]\npostgres = 'password=hunter2 hunter2'",
            if cfg!(feature = "postgres") {
                "is not of the form"
            } else {
                "`postgres` feature"
            },
        ),
    ] {
        site.write_settings(settings);
        site.declared("item").file.open_with(SHARED);
        failed(90);
        let message = fileerror().to_string();
        assert!(
            message.contains(expected) && !message.contains("hunter2"),
            "{message}"
        );
    }
}

#[test]
#[cfg(all(feature = "postgres", feature = "odbc"))]
#[ignore = "needs the server that .ci/databases starts"]
fn a_refused_password_is_not_repeated() {
    let site = Site::embedded();
    // The user's name is the password too, since the server's refusal quotes that.
    for settings in [
        "postgres = '${CLARION_TEST_POSTGRES} user=hunter2 password=hunter2'",
        "odbc = 'UID=hunter2;PWD=hunter2;${CLARION_TEST_ODBC};UID=hunter2;PWD=hunter2'",
    ] {
        site.write_settings(&format!("[files.Item]\n{settings}"));
        site.declared("item").file.open_with(SHARED);
        failed(90);
        let message = fileerror().to_string();
        assert!(
            message.contains("authentication failed") && !message.contains("hunter2"),
            "{message}"
        );
    }
}
