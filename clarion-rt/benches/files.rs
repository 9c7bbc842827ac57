//! FILE statements beside hand-written rusqlite: `cargo bench -p clarion-rt --bench files [ROWS]`.
//!
//! Both sides have the same columns, two indexes, journal mode and rows. Times are CPU time, the best of three rounds
//! that take turns, so that a busy machine affects both alike.

use std::path::Path;
use std::time::Duration;

use clarion_rt::prelude::*;
use cpu_time::ProcessTime;
use rusqlite::{Connection, params};

const ROUNDS: usize = 3;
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

/// The time of each step, and a sum of what it read.
type Results = [(Duration, i64); 4];

fn timed(work: impl FnOnce() -> i64) -> (Duration, i64) {
    let start = ProcessTime::now();
    let sum = work();
    (start.elapsed(), sum)
}

fn megabytes() -> f64 {
    memory_stats::memory_stats().map_or(f64::NAN, |stats| stats.physical_mem as f64 / 1e6)
}

fn by_hand(folder: &Path, rows: i32) -> rusqlite::Result<Results> {
    let database = Connection::open(folder.join("hand.sqlite"))?;
    database.execute_batch(
        "PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL;
         CREATE TABLE customer (number INT, name TEXT, city TEXT, cents INT, joined INT);
         CREATE UNIQUE INDEX by_number ON customer (number);
         CREATE INDEX by_name ON customer (name COLLATE NOCASE);",
    )?;
    let read = |row: &rusqlite::Row| {
        let customer = Customer {
            number: row.get(0)?,
            name: row.get(1)?,
            city: row.get(2)?,
            cents: row.get(3)?,
            joined: row.get(4)?,
        };
        rusqlite::Result::Ok(i64::from(std::hint::black_box(customer).joined))
    };
    let mut insert = database.prepare("INSERT INTO customer VALUES (?, ?, ?, ?, ?)")?;
    let add = timed(|| {
        database.execute_batch("BEGIN").unwrap();
        for new in (0..rows).map(|number| customer(number, rows)) {
            insert
                .execute(params![
                    new.number, new.name, new.city, new.cents, new.joined
                ])
                .unwrap();
        }
        database.execute_batch("COMMIT").unwrap();
        rows.into()
    });
    let [by_number, by_name] = ["number", "name COLLATE NOCASE"].map(|order| {
        let mut all = database
            .prepare(&format!("SELECT * FROM customer ORDER BY {order}"))
            .unwrap();
        timed(|| all.query_map([], read).unwrap().map(Result::unwrap).sum())
    });
    let mut one = database.prepare("SELECT * FROM customer WHERE number = ?")?;
    let get = timed(|| {
        (0..rows)
            .map(|index| one.query_row([scattered(index, rows)], read).unwrap())
            .sum()
    });
    Ok([add, by_number, by_name, get])
}

/// Also gives the most memory that the process had at the end of a step.
fn by_clarion(folder: &Path, rows: i32) -> (Results, f64) {
    let file = Local::<CustomerFile>::new();
    file.set_property(PROP_NAME, folder.join("customer").to_str().unwrap());
    file.create();
    file.open(0x42);
    let mut memory = 0.0;
    let mut step = |work: &dyn Fn() -> i64| {
        let result = timed(work);
        memory = megabytes().max(memory);
        result
    };
    let add = step(&|| {
        logout(1, [file.as_file()]);
        let mut added = 0;
        for new in (0..rows).map(|number| customer(number, rows)) {
            file.number.set(new.number);
            file.name.set(new.name.as_str());
            file.city.set(new.city.as_str());
            file.balance
                .set(Fixed::<11, 2>::from_units(new.cents.into()));
            file.joined.set(new.joined);
            file.add();
            added += i64::from(errorcode() == 0);
        }
        commit();
        added
    });
    let joined = || (errorcode() == 0).then(|| i64::from(file.joined.get()));
    let [by_number, by_name] = [&file.by_number, &file.by_name].map(|key| {
        key.set();
        step(&|| {
            let next = || {
                file.next();
                joined()
            };
            std::iter::from_fn(next).sum()
        })
    });
    let get = step(&|| {
        let get = |index| {
            file.number.set(scattered(index, rows));
            file.get(&file.by_number);
            joined()
        };
        (0..rows).filter_map(get).sum()
    });
    ([add, by_number, by_name, get], memory)
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let rows = std::env::args()
        .find_map(|argument| argument.parse().ok())
        .unwrap_or(1_000_000);
    let (_, small) = by_clarion(tempfile::tempdir()?.path(), rows / 10);
    let (mut best, mut large) = ([[Duration::MAX; 2]; 4], 0.0);
    for _ in 0..ROUNDS {
        let folder = tempfile::tempdir()?;
        let ((ours, memory), theirs) = (
            by_clarion(folder.path(), rows),
            by_hand(folder.path(), rows)?,
        );
        large = memory.max(large);
        for (best, (ours, theirs)) in best.iter_mut().zip(ours.into_iter().zip(theirs)) {
            assert_eq!(ours.1, theirs.1, "the two sides did not see the same rows");
            *best = [best[0].min(ours.0), best[1].min(theirs.0)];
        }
    }
    println!(
        "{rows} rows{:>24}{:>10}{:>7}",
        "Clarion", "rusqlite", "ratio"
    );
    for (step, times) in [
        "ADD inside LOGOUT",
        "NEXT by a unique key",
        "NEXT by a NOCASE DUP key",
        "GET by key",
    ]
    .into_iter()
    .zip(best)
    {
        let [ours, theirs] = times.map(|time| time.as_secs_f64());
        println!(
            "{step:<26}{ours:>8.2} s{theirs:>8.2} s{:>7.2}",
            ours / theirs
        );
    }
    println!(
        "memory: {small:.1} MB with {} rows, {large:.1} MB with {rows}",
        rows / 10
    );
    Ok(())
}
