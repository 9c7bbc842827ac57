//! Run-time failures, reported with the Clarion line they come from.

use std::borrow::Cow;
use std::fmt::{Display, Write as _};
use std::io::Write as _;
use std::panic::{self, Location};
use std::sync::{Once, PoisonError, RwLock};

/// The exit status of a program that failed (`EX_SOFTWARE`).
pub(crate) const FAILURE_STATUS: u8 = 70;

/// Where the lines of one generated Rust file come from.
#[derive(Clone, Copy, Debug)]
pub struct LineMap {
    /// The path of the Rust file inside its crate.
    pub rust_file: &'static str,
    /// False once the file differs from what was generated, so that its line numbers mean nothing.
    pub unedited: bool,
    /// Rows of `rust_line<TAB>clarion_file<TAB>clarion_line<TAB>procedure`, ascending.
    /// An empty file or procedure repeats the one before. With no line, the Rust from there on has no Clarion.
    pub lines: &'static str,
}

impl LineMap {
    fn covers(&self, path: &str) -> bool {
        let path = path.replace('\\', "/");
        let folder = path.strip_suffix(self.rust_file);
        self.unedited && folder.is_some_and(|folder| folder.is_empty() || folder.ends_with('/'))
    }

    /// The Clarion file, line and procedure of the last row that starts at or before `rust_line`.
    fn row(&self, rust_line: u32) -> Option<[&'static str; 3]> {
        let (mut file, mut procedure, mut line) = ("", "", None);
        for row in self.lines.lines() {
            let mut columns = row.split('\t');
            let Some(start) = columns.next().and_then(|n| n.trim().parse::<u32>().ok()) else {
                continue;
            };
            if start > rust_line {
                break;
            }
            file = columns.next().filter(|f| !f.is_empty()).unwrap_or(file);
            line = columns.next();
            procedure = columns
                .next()
                .filter(|p| !p.is_empty())
                .unwrap_or(procedure);
        }
        Some([file, line.filter(|line| !line.is_empty())?, procedure])
    }

    fn origin(&self, rust_line: u32) -> Option<String> {
        let [file, line, procedure] = self.row(rust_line)?;
        Some(if procedure.is_empty() {
            format!("{file}:{line}")
        } else {
            format!("{procedure}, {file}:{line}")
        })
    }
}

/// The line maps of the running program; `None` when the caller is ordinary Rust.
static PROGRAM_LINES: RwLock<Option<&'static [LineMap]>> = RwLock::new(None);

fn program_lines() -> Option<&'static [LineMap]> {
    *PROGRAM_LINES.read().unwrap_or_else(PoisonError::into_inner)
}

/// Those of the program, or else of the libraries that Rust has called.
fn known_lines() -> Cow<'static, [LineMap]> {
    program_lines().map_or_else(|| crate::embed::line_maps().into(), Cow::Borrowed)
}

pub(crate) fn is_in_program() -> bool {
    program_lines().is_some()
}

/// With `Some`, failures and panics end the process with a report; with `None` they unwind.
pub(crate) fn report_as_program(lines: Option<&'static [LineMap]>) {
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let ordinary = panic::take_hook();
        panic::set_hook(Box::new(move |info| match program_lines() {
            Some(lines) => {
                let what = info.payload_as_str().unwrap_or("the program panicked");
                exit_with_report(&what, info.location(), lines)
            }
            None => ordinary(info),
        }));
    });
    *PROGRAM_LINES
        .write()
        .unwrap_or_else(PoisonError::into_inner) = lines;
}

fn map_of<'a>(file: &str, maps: &'a [LineMap]) -> Option<&'a LineMap> {
    maps.iter()
        .filter(|map| map.covers(file))
        .max_by_key(|map| map.rust_file.len())
}

fn clarion_place(file: &str, line: u32, maps: &[LineMap]) -> Option<String> {
    let map = map_of(file, maps)?;
    Some(format!("{} ({}:{line})", map.origin(line)?, map.rust_file))
}

/// The Clarion lines in a printed backtrace, which has lines only where the build has debug information.
fn callers(backtrace: &str, maps: &[LineMap]) -> Vec<String> {
    let place = |frame: &str| {
        let mut parts = frame.trim().strip_prefix("at ")?.rsplitn(3, ':').skip(1);
        let (line, file) = (parts.next()?.parse().ok()?, parts.next()?);
        // The runtime and the standard library have files of the same names as modules.
        let is_program = !file.contains("clarion-rt") && !file.starts_with("/rustc/");
        clarion_place(file, line, maps).filter(|_| is_program)
    };
    let mut places: Vec<_> = backtrace.lines().filter_map(place).collect();
    places.dedup();
    places
}

fn report(what: &dyn Display, place: Option<(&str, u32)>, maps: &[LineMap]) -> String {
    let mut text = format!("error: {what}\n");
    if let Some((file, line)) = place {
        // Writing to a `String` cannot fail.
        let _ = writeln!(
            text,
            "  in {}",
            clarion_place(file, line, maps).unwrap_or_else(|| format!("{file}:{line}"))
        );
    }
    text
}

/// The report that [`fail`] would print, for a problem that the program survives.
pub(crate) fn describe(what: &dyn Display, place: &Location) -> String {
    report(what, Some((place.file(), place.line())), &known_lines())
}

/// The Clarion file and line of a place, or else its own.
pub(crate) fn source_line<'a>(place: &Location<'a>) -> (&'a str, i32) {
    let maps = known_lines();
    let map = map_of(place.file(), &maps);
    let origin = map.and_then(|map| map.row(place.line()));
    (origin.and_then(|[file, line, _]| Some((file, line.parse().ok()?))))
        .unwrap_or((place.file(), place.line() as i32))
}

fn exit_with_report(what: &dyn Display, place: Option<&Location>, maps: &[LineMap]) -> ! {
    const MOST_CALLERS: usize = 16;
    let mut text = report(what, place.map(|at| (at.file(), at.line())), maps);
    let backtrace = (!crate::stack::is_deep()).then(std::backtrace::Backtrace::force_capture);
    let mut callers = backtrace.map_or(Vec::new(), |trace| callers(&trace.to_string(), maps));
    callers.retain(|caller| !text.contains(caller));
    text.extend(
        callers
            .iter()
            .take(MOST_CALLERS)
            .map(|caller| format!("  called from {caller}\n")),
    );
    // There is nowhere left to report a closed stream.
    let _ = std::io::stdout().flush();
    let _ = std::io::stderr().write_all(text.as_bytes());
    std::process::exit(FAILURE_STATUS.into())
}

/// Stops the program with a message and the Clarion line of the caller.
///
/// # Panics
/// Outside [`Program::run`](crate::prelude::Program::run) it panics instead, so that tests and Rust callers can recover.
#[cold]
#[track_caller]
pub fn fail(what: impl Display) -> ! {
    stop(&what)
}

#[cold]
#[inline(never)]
#[track_caller]
fn stop(what: &dyn Display) -> ! {
    if is_in_program() {
        let report = describe(what, Location::caller());
        crate::builtins::hooks::fatal_error(report.trim_end(), FAILURE_STATUS.into());
    }
    match program_lines() {
        Some(lines) => exit_with_report(what, Some(Location::caller()), lines),
        None => {
            let at = Location::caller();
            match clarion_place(at.file(), at.line(), &known_lines()) {
                Some(place) => panic!("{what}\n  in {place}"),
                None => panic!("{what}"),
            }
        }
    }
}

/// The body of an external procedure that nobody has written yet.
#[cold]
#[track_caller]
pub fn unfilled_external(name: &str, declared_at: &str) -> ! {
    fail(format_args!(
        "the external procedure {name} ({declared_at}) has no Rust body: write it where the README of the translation says"
    ))
}

/// The body of a constructor or destructor that has no source. Merely declaring such an object must not stop the program,
/// so this warns, once.
#[cold]
#[track_caller]
pub fn unfilled_hook(name: &str, declared_at: &str) {
    crate::property::warn_once(format_args!(
        "{name} ({declared_at}) has no Rust body, and is skipped"
    ));
}

/// The body of a procedure that had errors when it was translated with `--keep-going`.
#[track_caller]
pub fn untranslated(name: &str) -> ! {
    fail(format_args!(
        "{name} was called, but it could not be translated"
    ))
}

#[cfg(test)]
mod tests {
    use super::*;

    const ORDERS: LineMap = LineMap {
        rust_file: "src/orders.rs",
        unedited: true,
        lines: "10\torders.clw\t5\tMain\n20\t\t9\t\n30\tlib.inc\t2\tTotal\n",
    };

    fn place(file: &str, line: u32, map: LineMap) -> String {
        let text = report(&"oops", Some((file, line)), &[map]);
        text.strip_prefix("error: oops\n  in ")
            .unwrap()
            .trim_end()
            .to_owned()
    }

    #[test]
    fn a_rust_line_maps_to_the_row_before_it() {
        assert_eq!(
            place("src/orders.rs", 25, ORDERS),
            "Main, orders.clw:9 (src/orders.rs:25)"
        );
        assert_eq!(
            place("C:\\app\\src\\orders.rs", 30, ORDERS),
            "Total, lib.inc:2 (src/orders.rs:30)"
        );
    }

    #[test]
    fn unmapped_and_edited_files_give_only_the_rust_place() {
        let edited = LineMap {
            unedited: false,
            ..ORDERS
        };
        assert_eq!(place("src/orders.rs", 25, edited), "src/orders.rs:25");
        assert_eq!(place("src/orders.rs", 9, ORDERS), "src/orders.rs:9");
        assert_eq!(place("mysrc/orders.rs", 25, ORDERS), "mysrc/orders.rs:25");
    }
}
