//! The `data` commands.

#[allow(dead_code)]
#[path = "../../../clarion-rt/src/legacy/tests/tps_writer.rs"]
mod tps_writer;

use std::path::Path;

use serde_json::{Value, json};
use tempfile::TempDir;

use self::tps_writer::*;
use crate::support::{Outcome, clarion2rust, write};

fn orders() -> TpsTable {
    TpsTable::default()
        .field(LONG, "ORD:Id", 0, 4, 1)
        .field(STRING, "ORD:Name", 4, 6, 1)
        .field(GROUP, "ORD:Parts", 4, 6, 1)
        .field(STRING, "ORD:Half", 4, 3, 2)
        .field(DECIMAL, "ORD:Total", 10, 3, 1)
        .field(DATE, "ORD:Due", 13, 4, 1)
        .field(SHORT, "ORD:Size", 17, 2, 2)
        .memo("ORD:Note", 100)
        .memo("ORD:Scan", 0)
        .key("ORD:ById", 0x12, &[[0, 0]])
        .key("ORD:ByName", 0x05, &[[1, 0], [0, 1]])
        .row(
            &[
                &[1, 0, 0, 0],
                b"Caf\xE9  ",
                &[0xF0, 0, 0x50],
                &[4, 7, 0xE8, 7],
                &[2, 0, 0xFF, 0xFF],
            ],
            &[b"say \"a,b\"", &[0, 1, 2]],
        )
        .row(
            &[&[2, 0, 0, 0], b"=1+2  ", &[0x01, 0x20, 0], &[0; 8]],
            &[b" @home"],
        )
}

fn tags(count: u16) -> TpsTable {
    let table = TpsTable::default().field(SHORT, "Tag", 0, 2, 1);
    (0..count).fold(table, |table, tag| table.row(&[&tag.to_le_bytes()], &[]))
}

/// Holds `orders.tps`, and `shop.tps` with two tables.
fn folder() -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    write(&folder.path().join("orders.tps"), orders().file());
    write(
        &folder.path().join("shop.tps"),
        file(entries(&[("ORDERS", &orders()), ("TAGS", &tags(3))])),
    );
    folder
}

fn data(folder: impl AsRef<Path>, arguments: &str) -> Outcome {
    Outcome::of(
        clarion2rust()
            .current_dir(folder.as_ref())
            .arg("data")
            .args(arguments.split(' ')),
    )
}

#[test]
fn schema_prints_a_declaration_that_parses() {
    let folder = folder();
    let schema = data(&folder, "schema orders.tps").expect_status(0).stdout;
    let lines: Vec<_> = schema
        .lines()
        .map(|line| line.split_whitespace().collect::<Vec<_>>().join(" "))
        .collect();
    assert_eq!(
        lines,
        [
            "orders FILE,DRIVER('TOPSPEED'),NAME('orders.tps'),PRE(ORD) ! 2 rows",
            "ById KEY(ORD:Id),OPT,PRIMARY",
            "ByName KEY(ORD:Name,-ORD:Id),DUP,NOCASE",
            "Note MEMO(100)",
            "Scan BLOB",
            "Record RECORD",
            "Id LONG",
            "Name STRING(6)",
            "Parts GROUP,OVER(Name)",
            "Half STRING(3),DIM(2)",
            "END",
            "Total DECIMAL(5,2)",
            "Due DATE",
            "Size SHORT,DIM(2)",
            "END",
            "END",
        ]
    );
    let both = data(&folder, "schema shop.tps").expect_status(0).stdout;
    assert!(
        both.contains(r"NAME('shop.tps\!ORDERS')") && both.contains(r"NAME('shop.tps\!TAGS')"),
        "{both}"
    );
    write(&folder.path().join("shop.inc"), both);
    Outcome::of(
        clarion2rust()
            .current_dir(&folder)
            .args(["check", "--syntax-only", "shop.inc"]),
    )
    .expect_status(0);
}

#[test]
fn csv_has_a_header_and_guards_formulas_unless_raw() {
    let start = "Id,Name,Total,Due,Size_1,Size_2,Note,Scan\n1,Café,-0.50,2024-07-04,2,-1,\"say \"\"a,b\"\"\",AAEC\n";
    let csv = |options| {
        data(folder(), &format!("export orders.tps {options}"))
            .expect_status(0)
            .stdout
    };
    assert_eq!(
        csv("--format csv"),
        format!("{start}2,'=1+2,120.00,,0,0,' @home,\n")
    );
    assert_eq!(csv("--raw"), format!("{start}2,=1+2,120.00,,0,0, @home,\n"));
    assert!(csv("--encoding 1251").contains("Cafй"));
}

#[test]
fn json_has_typed_values_and_no_guard() {
    let text = data(folder(), "export orders.tps --format json")
        .expect_status(0)
        .stdout;
    assert_eq!(
        serde_json::from_str::<Value>(&text).unwrap(),
        json!([
            {"Id": 1, "Name": "Café", "Total": -0.5, "Due": "2024-07-04", "Size_1": 2, "Size_2": -1, "Note": "say \"a,b\"", "Scan": "AAEC"},
            {"Id": 2, "Name": "=1+2", "Total": 120.0, "Due": null, "Size_1": 0, "Size_2": 0, "Note": " @home", "Scan": ""},
        ])
    );
}

#[test]
fn a_file_with_several_tables_needs_one_chosen() {
    assert_eq!(
        data(folder(), "export shop.tps --table tags")
            .expect_status(0)
            .stdout,
        "Tag\n0\n1\n2\n"
    );
    for arguments in ["export shop.tps", "export shop.tps --table other"] {
        let outcome = data(folder(), arguments).expect_status(1);
        assert!(
            outcome.stderr.contains("one of: ORDERS, TAGS") && outcome.stdout.is_empty(),
            "{outcome:?}"
        );
    }
}

#[test]
fn what_cannot_be_read_is_an_error_that_hides_the_password() {
    let folder = folder();
    write(&folder.path().join("cut.tps"), &orders().file()[..700]);
    write(&folder.path().join("noise.tps"), [0x55; 1024]);
    for (arguments, expected) in [
        ("export cut.tps", "cut.tps: the file is damaged"),
        ("schema noise.tps", "--password"),
        (
            "export noise.tps --password hunter2",
            "the password is wrong",
        ),
        ("schema absent.tps", "absent.tps"),
    ] {
        let stderr = data(&folder, arguments).expect_status(1).stderr;
        assert!(
            stderr.contains(expected) && !stderr.contains("hunter2"),
            "{stderr}"
        );
    }
}

#[test]
#[ignore = "needs the sample files"]
fn samples_export_their_known_values() {
    let samples = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../shared/formats/tps-samples");
    for (arguments, expected) in [
        (
            "ctrl-alt-dev+tps-parse/encrypted-a.tps --password a",
            "\n76751,11:59:00.00,60,L\n",
        ),
        (
            "Trinitek+TpsParser/table-with-time.TPS",
            "ClockIn,ClockOut\n06:23:15.00,12:59:59.00\n",
        ),
        (
            "Trinitek+TpsParser/frb_demo/INVHIST.TPS",
            "\n82134,Sale,25,-7.00,0,8.00,\n",
        ),
        (
            "Trinitek+TpsParser/table-with-memos.tps",
            "\nJoe Smith,2016-02-09,He also likes sushi.,Joe is a great guy to work with.\n",
        ),
        (
            "Trinitek+TpsParser/array-of-groups.TPS",
            ",Sixth,1,2,3,4,5,6,123456,Field B in Group D,ESubA 1,",
        ),
    ] {
        let csv = data(&samples, &format!("export {arguments}"))
            .expect_status(0)
            .stdout;
        assert!(csv.contains(expected), "{csv}");
    }
}

#[cfg(feature = "import")]
mod import {
    use std::fs;

    use rusqlite::Connection;

    use super::*;

    const STORE: &str = "clarion-data.sqlite";

    fn select(folder: &TempDir, database: &str, query: &str) -> String {
        let database = Connection::open(folder.path().join(database)).unwrap();
        database.query_row(query, [], |row| row.get(0)).unwrap()
    }

    #[test]
    fn every_table_goes_to_the_store_beside_its_file() {
        let folder = folder();
        let stderr = data(&folder, "import orders.tps shop.tps")
            .expect_status(0)
            .stderr;
        assert!(
            stderr.contains("imported 2 rows of orders.tps")
                && stderr.contains("imported 3 rows of shop.tps"),
            "{stderr}"
        );
        assert_eq!(
            select(
                &folder,
                STORE,
                "SELECT name || due || size_2 || hex(scan) FROM orders WHERE id = 1"
            ),
            "Café2024-07-04-1000102"
        );
        assert_eq!(
            select(
                &folder,
                STORE,
                "SELECT group_concat(tag) FROM \"shop!tags\""
            ),
            "0,1,2"
        );
        assert_eq!(
            fs::read(folder.path().join("orders.tps")).unwrap(),
            orders().file()
        );
    }

    #[test]
    fn rows_are_replaced_only_when_asked_and_never_by_half() {
        let folder = folder();
        let path = folder.path().join("tags.tps");
        let count = || select(&folder, STORE, "SELECT count(*) || '' FROM tags");
        write(&path, tags(3).file());
        data(&folder, "import tags.tps").expect_status(0);
        assert!(
            data(&folder, "import tags.tps")
                .expect_status(0)
                .stderr
                .contains("already")
        );

        let mut damaged = entries(&[("UNNAMED", &tags(50))]);
        damaged.remove(&b"\0\0\0\x07\xF3\0\0\0\x60"[..]).unwrap();
        write(&path, file(damaged));
        assert!(
            data(&folder, "import tags.tps --replace")
                .expect_status(1)
                .stderr
                .contains("50 rows but has 49")
        );
        write(&path, tags(5).file());
        assert!(
            data(&folder, "import tags.tps")
                .expect_status(1)
                .stderr
                .contains("--replace")
        );
        assert_eq!(count(), "3");
        data(&folder, "import tags.tps --replace").expect_status(0);
        assert_eq!(count(), "5");
    }

    #[test]
    fn the_store_of_an_sql_driver_gets_only_the_declared_columns() {
        let folder = folder();
        let seed = "import shop.tps --table tags --driver odbc --as Labels";
        assert!(
            data(&folder, seed)
                .expect_status(1)
                .stderr
                .contains("clarion.toml")
        );
        write(
            &folder.path().join("clarion.toml"),
            "[drivers.ODBC]\nsqlite = 'mapped.db'",
        );
        data(&folder, seed).expect_status(0);
        data(&folder, &format!("{seed} --to given.db")).expect_status(0);
        for database in ["mapped.db", "given.db"] {
            assert_eq!(
                select(
                    &folder,
                    database,
                    "SELECT group_concat(name) FROM pragma_table_info('Labels')"
                ),
                "tag"
            );
            assert_eq!(
                select(&folder, database, "SELECT group_concat(tag) FROM Labels"),
                "0,1,2"
            );
        }
    }

    #[test]
    fn one_bad_file_does_not_stop_the_others() {
        let folder = folder();
        write(&folder.path().join("old/orders.tps"), tags(1).file());
        let stderr = data(
            &folder,
            "import absent.tps orders.tps old/orders.tps --to all.db --replace",
        )
        .expect_status(1)
        .stderr;
        assert!(
            stderr.contains("absent.tps") && stderr.contains("another of these files"),
            "{stderr}"
        );
        assert_eq!(
            select(&folder, "all.db", "SELECT group_concat(id) FROM orders"),
            "1,2"
        );
    }

    #[test]
    fn a_faulty_url_is_not_shown() {
        let stderr = data(
            folder(),
            "import orders.tps --to postgres://me:hunter2@127.0.0.1:port/shop",
        )
        .expect_status(1)
        .stderr;
        assert!(!stderr.contains("hunter2"), "{stderr}");
    }
}
