//! A ledger of 1,000 pages and one of 10,000, each into a PDF file: `cargo bench -p clarion-rt --bench reports`.
//!
//! Each run is a process of its own, which first prints a page to load its fonts. Ten short runs go one after another
//! beside the long one, so that a busy machine affects both alike. The time is CPU time from OPEN to CLOSE. The memory
//! is the most that a process held, looked at every 5 ms.

use std::error::Error;
use std::process::Command;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;
use std::{env, fs, thread};

use clarion_rt::prelude::*;
use cpu_time::ProcessTime;

const PAGES: &str = "CLARION_BENCH_PAGES";
/// With its header and footer, an account fills a page.
const ENTRIES: i32 = 48;
const GROUP: i32 = 1;
const ENTRY: i32 = 2;

type Outcome<T> = Result<T, Box<dyn Error + Send + Sync>>;

fn print_ledger(pages: i32) {
    let (account, date) = (Local::<Long>::new(), Local::<Long>::new());
    let (words, amount) = (Local::<Str<40>>::new(), Local::<Dec<11, 2>>::new());
    let report = Local::<Window>::new();
    let money = |x| {
        report
            .string(0, "@n-14.2")
            .at(x, 0, 90, 13)
            .using(amount.as_var())
            .right()
    };
    report
        .declare_report("Ledger")
        .at(40, 60, 500, 14 * (ENTRIES + 2))
        .points();
    report.header(0).at(40, 30, 500, 20);
    report.string(0, "@n6").at(400, 0, 100, 13).pageno().right();
    report.line(0).at(0, 16, 500, 0);
    report.end();
    report.break_on(GROUP, account.as_var());
    report
        .header(0)
        .at(0, 0, None, 14)
        .withnext(1)
        .font("", None, None, 700, None);
    report.string(0, "@n6").using(account.as_var());
    report.end();
    report.detail(ENTRY).at(0, 0, None, 14);
    report
        .string(0, "@d10-")
        .at(0, 0, 70, 13)
        .using(date.as_var());
    report
        .string(0, "@s40")
        .at(80, 0, 230, 13)
        .using(words.as_var());
    money(320);
    money(410).sum().reset(GROUP);
    report.end();
    report.footer(0).at(0, 0, None, 14).withprior(1);
    money(320).sum().reset(GROUP);
    report.end();
    report.end();
    report.footer(0).at(40, 780, 500, 14);
    money(320).sum().page();
    report.end();

    report.open();
    for entry in 0..pages * ENTRIES {
        account.set(entry / ENTRIES);
        date.set(80_000 + entry % 365);
        words.set(text!("Payment of invoice {}", 1_000_000 + entry));
        amount.set(divide(entry % 100_000 * 7_919 % 100_000, 100));
        report.print(ENTRY);
    }
    report.close();
}

fn measure() {
    static PEAK: AtomicUsize = AtomicUsize::new(0);
    thread::spawn(|| {
        while let Some(memory) = memory_stats::memory_stats() {
            PEAK.fetch_max(memory.physical_mem, Ordering::Relaxed);
            thread::sleep(Duration::from_millis(5));
        }
    });
    print_ledger(1);
    let start = ProcessTime::now();
    print_ledger(env::var(PAGES).map_or(0, |pages| pages.as_str().to_long()));
    println!(
        "{} {}",
        start.elapsed().as_secs_f64(),
        PEAK.load(Ordering::Relaxed)
    );
}

/// Seconds, megabytes of memory, and megabytes of PDF.
fn run(pages: usize) -> Outcome<[f64; 3]> {
    let folder = tempfile::tempdir()?;
    let output = Command::new(env::current_exe()?)
        .env(PAGES, pages.to_string())
        .env("CLARION_HEADLESS", "1")
        .env("CLARION_PRINT_DIR", folder.path())
        .output()?;
    let pdf = fs::read(folder.path().join("Ledger (2).pdf"))?;
    assert_eq!(
        memchr::memmem::find_iter(&pdf, b"/Type /Page\n").count(),
        pages
    );
    let figures = String::from_utf8(output.stdout)?;
    let (seconds, bytes) = figures.trim().split_once(' ').ok_or("no figures")?;
    Ok([
        seconds.parse()?,
        bytes.parse::<f64>()? / 1e6,
        pdf.len() as f64 / 1e6,
    ])
}

/// Prints the figures, and gives the mean time.
fn series(pages: usize, runs: u8) -> Outcome<f64> {
    let (mut mean, mut peak, mut size) = (0.0, 0.0_f64, 0.0);
    for _ in 0..runs {
        let [seconds, memory, file] = run(pages)?;
        (mean, peak, size) = (mean + seconds / f64::from(runs), peak.max(memory), file);
    }
    println!(
        "{pages:>6} pages: {mean:6.2} s, {peak:5.1} MB of memory at most, {size:5.1} MB of PDF"
    );
    Ok(mean)
}

fn main() -> Outcome<()> {
    if env::var_os(PAGES).is_some() {
        Program::new("reports").run(measure);
        return Ok(());
    }
    let [short, long] = thread::scope(|scope| {
        [(1_000, 10), (10_000, 1)]
            .map(|(pages, runs)| scope.spawn(move || series(pages, runs)))
            .map(|series| series.join().expect("a run failed"))
    });
    println!("ratio of the times: {:.2}", long? / short?);
    Ok(())
}
