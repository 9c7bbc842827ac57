//! How much of an application translates, and what stands in the way of the rest.

mod json;
mod text;

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use rustc_hash::FxHashSet;

use crate::analysis::visit_body;
use crate::diagnostics::{Cause, Diagnostic};
use crate::emit::is_filled;
use crate::project::Loaded;
use crate::sema::ids::ProcedureId;
use crate::sema::program::{Declaration, Program, Role};
use crate::sema::tree::{Argument, Call, Callee};
use crate::sema::visit::{self, Visitor};
use crate::source::{Sources, Span};
use crate::translate::Checked;

/// A line of source. Several programs may share it, and it counts once.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Line {
    file: PathBuf,
    line: u32,
}

impl Line {
    fn of(span: Span, sources: &Sources) -> Self {
        Self {
            file: sources.path(span.file).to_owned(),
            line: sources.line(span),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    MissingFile,
    Undeclared,
    Unsupported,
    Error,
}

/// One thing to remedy.
#[derive(Debug, Default)]
struct Finding {
    /// As first written.
    subject: String,
    places: BTreeSet<Line>,
    /// The headers of the procedures that it keeps from being translated.
    blocks: BTreeSet<Line>,
}

#[derive(Debug)]
struct External {
    at: Line,
    callers: BTreeSet<Line>,
}

/// The findings of one or more programs.
#[derive(Debug, Default)]
pub struct Assessment {
    projects: BTreeSet<String>,
    /// The lines in each of the user's files.
    files: BTreeMap<PathBuf, usize>,
    /// The label of each procedure and method of the user's, and of the library's that are in use.
    procedures: BTreeMap<Line, String>,
    blocked: BTreeSet<Line>,
    findings: BTreeMap<(Kind, String), Finding>,
    /// By library, then by name.
    externals: BTreeMap<String, BTreeMap<String, External>>,
    /// The FILE declarations of each driver.
    drivers: BTreeMap<String, BTreeSet<Line>>,
}

impl Assessment {
    pub fn is_empty(&self) -> bool {
        self.projects.is_empty()
    }

    pub fn add(&mut self, loaded: &Loaded, checked: &Checked) {
        let (sources, program) = (&loaded.sources, &checked.program);
        self.projects
            .extend(loaded.units.iter().map(|unit| unit.name.clone()));
        let own = sources
            .files()
            .filter(|file| !loaded.vendor.contains(file) && sources.path(*file).is_file());
        self.files
            .extend(own.map(|file| (sources.path(file).to_owned(), sources.line_count(file))));
        let defined = program.procedures.iter().filter_map(|(id, procedure)| {
            Some((procedure.definition.as_ref()?.span, program.full_name(id)))
        });
        self.procedures
            .extend(defined.map(|(header, name)| (Line::of(header, sources), name)));
        for diagnostic in loaded.diagnostics.iter().chain(checked.diagnostics.iter()) {
            if diagnostic.is_error() || diagnostic.cause.is_some() {
                self.finding(diagnostic)
                    .places
                    .extend(diagnostic.span.map(|span| Line::of(span, sources)));
            }
        }
        for (header, error) in &program.blocked {
            let (line, label) = (
                Line::of(*header, sources),
                sources.snippet(*header).split_whitespace().next(),
            );
            self.procedures
                .entry(line.clone())
                .or_insert_with(|| label.unwrap_or_default().to_owned());
            self.finding(error).blocks.insert(line.clone());
            self.blocked.insert(line);
        }
        for (_, record) in program
            .records
            .iter()
            .filter(|(id, _)| !program.unreached.contains(&Declaration::Record(*id)))
        {
            if let Some(file) = &record.file {
                self.drivers
                    .entry(file.driver.trim().to_uppercase())
                    .or_default()
                    .insert(Line::of(record.origin.span, sources));
            }
        }
        self.add_externals(program, sources);
    }

    fn finding(&mut self, diagnostic: &Diagnostic) -> &mut Finding {
        let (kind, subject) = match &diagnostic.cause {
            Some(Cause::MissingFile(name)) => (Kind::MissingFile, &**name),
            Some(Cause::Undeclared(label)) => (Kind::Undeclared, &**label),
            Some(Cause::Unsupported(what)) => (Kind::Unsupported, &**what),
            None => (Kind::Error, diagnostic.message.as_str()),
        };
        self.findings
            .entry((kind, subject.to_uppercase()))
            .or_insert_with(|| Finding {
                subject: subject.into(),
                ..Finding::default()
            })
    }

    fn add_externals(&mut self, program: &Program, sources: &Sources) {
        for (id, body) in program.bodies.iter() {
            let Some(caller) = &program.procedures[body.procedure].definition else {
                continue;
            };
            let mut callees = Callees::default();
            visit_body(program, id, &mut callees);
            for (id, callee) in callees
                .0
                .into_iter()
                .map(|id| (id, &program.procedures[id]))
            {
                let library = match callee.role {
                    _ if callee.definition.is_some() || is_filled(program, callee) => continue,
                    Role::Method(class) => format!("class {}", program.records[class].label),
                    Role::Free => callee
                        .module
                        .as_deref()
                        .filter(|name| !name.trim().is_empty())
                        .unwrap_or("no library named")
                        .to_lowercase(),
                    _ => continue,
                };
                let new = || External {
                    at: Line::of(callee.origin.span, sources),
                    callers: BTreeSet::new(),
                };
                let external = self
                    .externals
                    .entry(library)
                    .or_default()
                    .entry(program.full_name(id))
                    .or_insert_with(new);
                external.callers.insert(Line::of(caller.span, sources));
            }
        }
    }

    /// Those that block the most procedures first.
    fn findings(&self, wanted: impl Fn(Kind) -> bool) -> Vec<(Kind, &Finding)> {
        let mut findings: Vec<_> = self
            .findings
            .iter()
            .filter(|((kind, _), _)| wanted(*kind))
            .map(|((kind, _), finding)| (*kind, finding))
            .collect();
        findings.sort_by_key(|(_, finding)| Reverse((finding.blocks.len(), finding.places.len())));
        findings
    }

    /// Each library that has no source with the callers of its procedures, the most called first.
    fn libraries(&self) -> Vec<(&str, BTreeSet<&Line>)> {
        let libraries = self.externals.iter().map(|(library, externals)| {
            (
                library.as_str(),
                externals
                    .values()
                    .flat_map(|external| &external.callers)
                    .collect::<BTreeSet<_>>(),
            )
        });
        let mut libraries: Vec<_> = libraries.collect();
        libraries.sort_by_key(|(_, callers)| Reverse(callers.len()));
        libraries
    }
}

/// Where the files of a driver go.
fn store_of(driver: &str) -> &'static str {
    use clarion_rt::data::DriverFamily;
    match DriverFamily::of(driver) {
        Some(DriverFamily::Flat) => "files of the same format",
        Some(DriverFamily::Embedded) => "SQLite; existing data is imported",
        Some(DriverFamily::Server) => "the server in OWNER or clarion.toml",
        None => "not supported; clarion.toml can send it to a database",
    }
}

#[derive(Default)]
struct Callees(FxHashSet<ProcedureId>);

impl Visitor for Callees {
    fn call(&mut self, call: &Call) {
        if let Callee::Procedure(procedure)
        | Callee::Method {
            method: procedure, ..
        } = call.callee
        {
            self.0.insert(procedure);
        }
        visit::walk_call(self, call);
    }

    fn argument(&mut self, argument: &Argument) {
        if let Argument::Procedure(procedure) | Argument::Adapted(procedure, _) = argument {
            self.0.insert(*procedure);
        }
        visit::walk_argument(self, argument);
    }
}
