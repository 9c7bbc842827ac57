//! FILE statements beside hand-written rusqlite: `cargo bench -p clarion-rt --bench files [ROWS]`.
//!
//! Both sides have the same columns, two indexes, journal mode and rows. Times are CPU time, and the sides take short
//! turns, so that a busy machine affects both alike. Memory is the whole process's, after each step.

use std::path::Path;
use std::time::Duration;

use clarion_rt::prelude::*;
use cpu_time::ProcessTime;
use rusqlite::{Connection, params};

const TURN: i32 = 5_000;
const PROP_NAME: i32 = 0x7316;

#[derive(Group)]
#[repr(C)]
struct CustomerRecord {
    number: Long,
    name: Str<30>,
    city: Str<20>,
    balance: Dec<11, 2>,
    joined: Long,
}

#[derive(File)]
#[repr(C)]
#[clarion(driver = "TOPSPEED", create)]
struct CustomerFile {
    base: DynFile,
    #[clarion(key(number), primary)]
    by_number: Key,
    #[clarion(key(name), dup, nocase)]
    by_name: Key,
    record: CustomerRecord,
}

struct Customer {
    number: i32,
    name: String,
    city: String,
    cents: i64,
    joined: i32,
}

fn scattered(index: i32, rows: i32) -> i32 {
    (i64::from(index) * 7_919 % i64::from(rows)) as i32
}

fn customer(number: i32, rows: i32) -> Customer {
    Customer {
        number,
        name: format!("Customer {}", scattered(number, rows) / 2),
        city: format!("City {}", number % 500),
        cents: (number % 100_000).into(),
        joined: 80_000 + number % 1_000,
    }
}

/// Has each side do `rows` operations, in turns, and gives its time. Both must give the same sum.
fn race(
    rows: i32,
    mut ours: impl FnMut(i32) -> i64,
    mut theirs: impl FnMut(i32) -> i64,
) -> [Duration; 2] {
    let (mut times, mut sums) = ([Duration::ZERO; 2], [0; 2]);
    for first in (0..rows).step_by(TURN as usize) {
        let (turn, start) = (first..rows.min(first + TURN), ProcessTime::now());
        sums[0] += turn.clone().map(&mut ours).sum::<i64>();
        let middle = ProcessTime::now();
        sums[1] += turn.map(&mut theirs).sum::<i64>();
        times = [
            times[0] + middle.duration_since(start),
            times[1] + middle.elapsed(),
        ];
    }
    assert_eq!(sums[0], sums[1], "the two sides did not see the same rows");
    times
}

fn read(row: &rusqlite::Row) -> rusqlite::Result<i64> {
    let customer = Customer {
        number: row.get(0)?,
        name: row.get(1)?,
        city: row.get(2)?,
        cents: row.get(3)?,
        joined: row.get(4)?,
    };
    Ok(std::hint::black_box(customer).joined.into())
}

fn compare(folder: &Path, rows: i32) -> rusqlite::Result<()> {
    let database = Connection::open(folder.join("hand.sqlite"))?;
    database.execute_batch(
        "PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL;
         CREATE TABLE customer (number INT, name TEXT, city TEXT, cents INT, joined INT);
         CREATE UNIQUE INDEX by_number ON customer (number);
         CREATE INDEX by_name ON customer (name COLLATE NOCASE);",
    )?;
    let file = Local::<CustomerFile>::new();
    file.set_property(PROP_NAME, &*folder.join("customer").to_string_lossy());
    file.create();
    file.open_with(0x42);
    let joined = || {
        if errorcode() == 0 {
            file.joined.get().into()
        } else {
            0
        }
    };

    println!(
        "{:<26}{:>10}{:>10}{:>7}{:>11}",
        format!("{rows} rows"),
        "Clarion",
        "rusqlite",
        "ratio",
        "memory"
    );
    let report = |step: &str, times: [Duration; 2]| {
        let [ours, theirs] = times.map(|time| time.as_secs_f64());
        let megabytes =
            memory_stats::memory_stats().map_or(f64::NAN, |stats| stats.physical_mem as f64 / 1e6);
        println!(
            "{step:<26}{ours:>8.2} s{theirs:>8.2} s{:>7.2}{megabytes:>8.1} MB",
            ours / theirs
        );
    };

    let mut insert = database.prepare("INSERT INTO customer VALUES (?, ?, ?, ?, ?)")?;
    logout(1, [file.as_file()]);
    database.execute_batch("BEGIN")?;
    let add = |number| {
        let new = customer(number, rows);
        file.number.set(new.number);
        file.name.set(new.name.as_str());
        file.city.set(new.city.as_str());
        file.balance
            .set(Fixed::<11, 2>::from_units(new.cents.into()));
        file.joined.set(new.joined);
        file.add();
        if number == rows - 1 {
            commit();
        }
        (errorcode() == 0).into()
    };
    let add_by_hand = |number| {
        let new = customer(number, rows);
        let added = insert
            .execute(params![
                new.number, new.name, new.city, new.cents, new.joined
            ])
            .unwrap();
        if number == rows - 1 {
            database.execute_batch("COMMIT").unwrap();
        }
        added as i64
    };
    report("ADD inside LOGOUT", race(rows, add, add_by_hand));

    for (step, key, order) in [
        ("NEXT by a unique key", &file.by_number, "number"),
        (
            "NEXT by a NOCASE DUP key",
            &file.by_name,
            "name COLLATE NOCASE",
        ),
    ] {
        let mut all = database.prepare(&format!("SELECT * FROM customer ORDER BY {order}"))?;
        let mut all = all.query_map([], read)?;
        key.set();
        let next = |_| {
            file.next();
            joined()
        };
        report(step, race(rows, next, |_| all.next().unwrap().unwrap()));
    }

    let mut one = database.prepare("SELECT * FROM customer WHERE number = ?")?;
    let get = |index| {
        file.number.set(scattered(index, rows));
        file.get(&file.by_number);
        joined()
    };
    report(
        "GET by key",
        race(rows, get, |index| {
            one.query_row([scattered(index, rows)], read).unwrap()
        }),
    );
    Ok(())
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let rows = std::env::args()
        .find_map(|argument| argument.parse().ok())
        .unwrap_or(1_000_000);
    // The smaller table shows whether memory grows with the rows.
    for rows in [rows / 10, rows] {
        compare(tempfile::tempdir()?.path(), rows)?;
    }
    Ok(())
}
