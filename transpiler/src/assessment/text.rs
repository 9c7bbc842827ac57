//! The assessment for people: the head of each list, so that it fits two screens.

use std::cmp::Reverse;
use std::fmt::{self, Display, Formatter};

use super::{Assessment, Finding, Kind, Line, store_of};

const MOST_ROWS: usize = 12;
const NAMES_IN_A_ROW: usize = 3;

/// With commas between the thousands.
fn figure(number: usize) -> String {
    match (number / 1000, number % 1000) {
        (0, units) => units.to_string(),
        (thousands, units) => format!("{},{units:03}", figure(thousands)),
    }
}

fn counted(count: usize, noun: &str) -> String {
    format!(
        "{} {noun}{}",
        figure(count),
        if count == 1 { "" } else { "s" }
    )
}

fn first_few<'a>(names: impl ExactSizeIterator<Item = &'a str>) -> String {
    let more = names.len().saturating_sub(NAMES_IN_A_ROW);
    let listed = Vec::from_iter(names.take(NAMES_IN_A_ROW)).join(", ");
    if more == 0 {
        listed
    } else {
        format!("{listed} and {more} more")
    }
}

impl Display for Line {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        write!(
            out,
            "{}:{}",
            self.file.file_name().unwrap_or_default().display(),
            self.line
        )
    }
}

fn section(out: &mut Formatter, title: &str, rows: Vec<(usize, String)>) -> fmt::Result {
    if rows.is_empty() {
        return Ok(());
    }
    write!(out, "\n\n{title}")?;
    for (count, text) in rows.iter().take(MOST_ROWS) {
        write!(out, "\n{:>8}  {text}", figure(*count))?;
    }
    match rows.len().saturating_sub(MOST_ROWS) {
        0 => Ok(()),
        more => write!(
            out,
            "\n{:>8}  and {} more, which --message-format json lists",
            "",
            figure(more)
        ),
    }
}

fn described(kind: Kind, finding: &Finding) -> String {
    let (subject, at) = (
        &finding.subject,
        finding
            .places
            .first()
            .map_or(String::new(), |at| format!(" ({at})")),
    );
    match kind {
        Kind::MissingFile => format!("{subject} is missing{at}"),
        Kind::Undeclared => format!("`{subject}` is not declared{at}"),
        Kind::Unsupported => format!("{subject} is not supported{at}"),
        Kind::Error => format!("{subject}{at}"),
    }
}

impl Display for Assessment {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        let (projects, lines) = (
            first_few(self.projects.iter().map(String::as_str)),
            self.files.values().sum(),
        );
        writeln!(
            out,
            "Assessment of {projects}: {} in {}",
            counted(lines, "line"),
            counted(self.files.len(), "file")
        )?;
        match (self.procedures.len(), self.blocked.len()) {
            (all, 0) => write!(
                out,
                "Procedures and methods that translate: all {}",
                figure(all)
            )?,
            (all, blocked) => write!(
                out,
                "Procedures and methods that translate: {} of {} ({}%)",
                figure(all - blocked),
                figure(all),
                (all - blocked) * 100 / all
            )?,
        }

        let mut missing = Vec::from_iter(
            self.findings(|kind| kind == Kind::MissingFile)
                .into_iter()
                .map(|(_, file)| (file.places.len().max(1), file.subject.clone())),
        );
        missing.sort_by_key(|(places, _)| Reverse(*places));
        let title = "Missing source files, by the lines that name them. Give their folders with -I or --clarion-root:";
        let has_missing = !missing.is_empty();
        section(out, title, missing)?;

        let (blocking, others): (Vec<_>, Vec<_>) = self
            .findings(|kind| kind != Kind::MissingFile)
            .into_iter()
            .partition(|(_, finding)| !finding.blocks.is_empty());
        let hint = if has_missing {
            " A label that is not declared is probably in a missing file"
        } else {
            ""
        };
        let title = format!(
            "Causes, by the procedures that each blocks{}{hint}:",
            if has_missing { "." } else { "" }
        );
        section(
            out,
            &title,
            blocking
                .into_iter()
                .map(|(kind, finding)| (finding.blocks.len(), described(kind, finding)))
                .collect(),
        )?;
        let others = others
            .into_iter()
            .filter(|(kind, _)| !(has_missing && *kind == Kind::Undeclared));
        section(
            out,
            "Findings that block no procedure, by their lines:",
            others
                .map(|(kind, finding)| (finding.places.len(), described(kind, finding)))
                .collect(),
        )?;

        let library = |(library, callers): (&str, std::collections::BTreeSet<_>)| {
            let mut externals = Vec::from_iter(&self.externals[library]);
            externals.sort_by_key(|(_, external)| Reverse(external.callers.len()));
            (
                callers.len(),
                format!(
                    "{library}: {}",
                    first_few(externals.into_iter().map(|(name, _)| name.as_str()))
                ),
            )
        };
        section(
            out,
            "External procedures to write in Rust, by library and by their callers:",
            self.libraries().into_iter().map(library).collect(),
        )?;

        let mut drivers = Vec::from_iter(
            self.drivers
                .iter()
                .map(|(driver, files)| (files.len(), format!("{driver}: {}", store_of(driver)))),
        );
        drivers.sort_by_key(|(files, _)| Reverse(*files));
        section(out, "Drivers, by their files:", drivers)
    }
}
