//! Several processes on one store. Each test starts itself again as the other station.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdout, Command, Stdio};
use std::time::Duration;

use clarion_rt::prelude::*;

use crate::support::*;

crate::on_every_store!(two_processes_see_locks_holds_and_changes);

const FOLDER: &str = "CLARION_TEST_STATION";
/// Tells the station's lines from the test harness's.
const MARK: &str = "station: ";

struct Station {
    process: Child,
    output: BufReader<ChildStdout>,
}

impl Station {
    fn start(site: &Site) -> Self {
        let test = std::thread::current().name().unwrap().to_owned();
        let mut command = Command::new(std::env::current_exe().unwrap());
        command
            .args([&test, "--exact", "--nocapture", "--include-ignored"])
            .env(FOLDER, &site.folder);
        let mut process = command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        Self {
            output: BufReader::new(process.stdout.take().unwrap()),
            process,
        }
    }

    fn answer(&mut self) -> Option<i32> {
        let mut lines = (&mut self.output).lines().map_while(Result::ok);
        lines.find_map(|line| line.split_once(MARK)?.1.strip_suffix('.')?.parse().ok())
    }

    fn ask(&mut self, request: &str) -> i32 {
        writeln!(self.process.stdin.as_ref().unwrap(), "{request}").unwrap();
        self.answer().expect("the station has ended")
    }

    fn kill(&mut self) {
        self.process.kill().unwrap();
        self.process.wait().unwrap();
    }
}

impl Drop for Station {
    fn drop(&mut self) {
        self.kill();
    }
}

/// The site of the process that started this one, if one did.
fn parents_site(own: &Site) -> Option<Site> {
    Some(Site::at(
        own.server,
        own.driver,
        std::env::var_os(FOLDER)?.into(),
    ))
}

fn serve(site: &Site) {
    let items = site.opened("item");
    for request in std::io::stdin().lines().map_while(Result::ok) {
        match request.as_str() {
            "lock" => items.file.lock_within(0),
            "unlock" => items.file.unlock(),
            "hold" => {
                items.file.hold_within(0);
                items.fetch(1);
            }
            "release" => items.file.release(),
            "change" => {
                items.fetch(1);
                items.shelf.add(10);
                items.file.put();
            }
            "logout" => logout(0, [items.file]),
            "count" => (0..100).for_each(|_| count_one(&items)),
            other => panic!("no such request: {other}"),
        }
        println!("{MARK}{}.", errorcode());
    }
}

fn count_one(items: &Items) {
    items.file.hold();
    assert_eq!(items.fetch(3), 0);
    items.shelf.add(1);
    items.file.put();
    succeeded();
}

fn two_processes_see_locks_holds_and_changes(site: &Site) {
    if let Some(site) = parents_site(site) {
        return serve(&site);
    }
    let (items, mut other) = (site.stocked(), Station::start(site));

    items.file.lock();
    assert_eq!(other.ask("lock"), 32);
    items.file.unlock();
    assert_eq!(other.ask("lock"), 0);
    items.file.lock_within(0);
    failed(32);
    assert_eq!(other.ask("unlock"), 0);

    assert_eq!(other.ask("hold"), 0);
    items.file.hold_within(0);
    assert_eq!(items.fetch(1), 43);
    assert_eq!(items.fetch(1), 0);
    items.file.put();
    failed(43);
    items.file.delete();
    failed(33);
    other.ask("release");
    items.file.hold_within(0);
    assert_eq!(items.fetch(1), 0);
    assert_eq!((other.ask("hold"), other.ask("change")), (43, 43));

    items.file.watch();
    items.fetch(1);
    assert_eq!(other.ask("change"), 0);
    items.name.set("lost");
    items.file.put();
    failed(89);
    items.fetch(1);
    assert_eq!((items.shelf.get(), items.name.clip()), (11, "Apple".into()));

    writeln!(other.process.stdin.as_ref().unwrap(), "count").unwrap();
    (0..100).for_each(|_| count_one(&items));
    assert_eq!(
        (other.answer(), items.fetch(3), items.shelf.get()),
        (Some(0), 0, 202)
    );

    assert_eq!(
        ["lock", "hold", "logout", "change", "hold"].map(|request| other.ask(request)),
        [0; 5]
    );
    if site.driver == Driver::TopSpeed {
        logout(0, [items.file]);
        failed(32);
        items.file.close();
        items.file.open_with(EXCLUSIVE);
        failed(5);
        items.file.open_with(SHARED);
    }
    other.kill();
    items.file.lock_within(30);
    succeeded();
    items.file.hold_within(30);
    assert_eq!((items.fetch(1), items.shelf.get()), (0, 11));
}

const LINES: i32 = 5;

/// Writes numbered orders for ever, each in a transaction over two files, and then notes it outside one.
fn write_orders(site: &Site) {
    let [orders, lines, notes] = ["order", "line", "note"].map(|name| site.opened(name));
    println!("{MARK}0.");
    for order in orders.file.records() + 1.. {
        logout(5, [orders.file, lines.file]);
        orders.insert(order, "open", 0, 0);
        for line in 0..LINES {
            lines.fill(order * LINES + line, "line", 0, order);
            lines.photo.set_slice(0, 999, "");
            lines.file.add();
        }
        orders.name.set("done");
        orders.file.put();
        commit();
        succeeded();
        notes.insert(order, "", 0, 0);
        succeeded();
        println!("{MARK}{order}.");
    }
}

#[test]
fn two_hundred_kills_lose_nothing_committed() {
    if let Some(folder) = std::env::var_os(FOLDER) {
        return write_orders(&Site::at(Server::Sqlite, Driver::TopSpeed, folder.into()));
    }
    let (site, mut random) = (Site::embedded(), fastrand::Rng::with_seed(3));
    drop(["order", "line", "note"].map(|name| site.created(name)));
    for _ in 0..200 {
        let mut writer = Station::start(&site);
        assert_eq!(writer.answer(), Some(0));
        std::thread::sleep(Duration::from_micros(random.u64(..8_000)));
        writer.kill();
        let reported: Vec<_> = std::iter::from_fn(|| writer.answer()).collect();
        let [orders, lines, notes] = ["order", "line", "note"].map(|name| site.opened(name));
        let count = orders.file.records();
        assert_eq!(
            (lines.file.records(), lines.by_shelf.records()),
            (count * LINES, count * LINES)
        );
        assert!(
            reported
                .iter()
                .all(|&order| order <= count && notes.fetch(order) == 0)
        );
        orders.name.set("open");
        orders.file.get(orders.by_name);
        failed(35);
    }
    let orders = site.opened("order");
    assert!(
        orders.file.records() > 0
            && orders
                .all(orders.by_number)
                .into_iter()
                .eq(1..=orders.file.records())
    );
    orders.file.set_property(
        prop::SQL,
        "SELECT 0, integrity_check FROM pragma_integrity_check",
    );
    orders.file.next();
    assert_eq!(orders.name, "ok");
}

/// The collating sequence belongs to the process, so another one changes it.
#[test]
fn keys_follow_the_environment_file() {
    if let Some(folder) = std::env::var_os(FOLDER) {
        let site = Site::at(Server::Sqlite, Driver::TopSpeed, folder.into());
        clarion_rt::data::use_environment(&site.folder.join("program.env")).unwrap();
        let items = site.opened("item");
        return println!(
            "{MARK}{}.",
            items
                .all(items.by_name)
                .iter()
                .fold(0, |digits, number| digits * 10 + number)
        );
    }
    let site = Site::embedded();
    drop(site.stocked());
    std::fs::write(
        site.folder.join("program.env"),
        "CLACHARSET=WINDOWS\r\nCLACOLSEQ=\"pa\"\r\n",
    )
    .unwrap();
    let mut other = Station::start(&site);
    assert_eq!((other.answer(), other.answer()), (Some(35_412), None));
    let items = site.opened("item");
    assert_eq!(items.all(items.by_name), [1, 2, 5, 4, 3]);
}

#[test]
fn a_thread_that_waits_for_a_transaction_lets_its_owner_finish() {
    let site = Site::embedded();
    let (began, has_begun) = std::sync::mpsc::channel();
    std::thread::scope(|scope| {
        scope.spawn(|| {
            let items = site.stocked();
            logout(1, [items.file]);
            items.insert(6, "first", 0, 0);
            began.send(()).unwrap();
            // Waits, as ACCEPT would, until the other thread has the lock and so is about to write.
            loop {
                items.file.lock_within(0);
                if errorcode() != 0 {
                    break;
                }
                items.file.unlock();
                clarion_rt::yield_now();
            }
            commit();
            succeeded();
        });
        let site = &site;
        scope.spawn(move || {
            has_begun.recv().unwrap();
            let items = site.opened("item");
            items.file.lock();
            items.insert(6, "second", 0, 0);
            failed(40);
        });
    });
}
