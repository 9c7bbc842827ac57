//! The `check` command.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use super::reporter::{Reporter, counted};
use super::translate_input;
use crate::assessment::Assessment;
use crate::diagnostics::Diagnostic;
use crate::project::{Options, Session, has_extension, is_project};
use crate::source::Sources;
use crate::syntax::ast::ModuleKind;

const SOURCE_EXTENSIONS: [&str; 5] = ["clw", "inc", "equ", "int", "trn"];

struct Input {
    path: PathBuf,
    /// Named on the command line, not found in a folder.
    named: bool,
}

pub fn check(paths: &[PathBuf], syntax_only: bool, options: &Options, reporter: &mut Reporter) {
    let mut inputs: Vec<_> = paths
        .iter()
        .flat_map(|path| inputs_at(path, reporter))
        .collect();
    let files = counted(inputs.len(), "file");
    if syntax_only {
        let faulty = check_syntax(&inputs, options, reporter);
        reporter.status(&format!(
            "parsed {files}, {faulty} with errors: {}",
            reporter.totals()
        ));
    } else {
        let mut assessment = Assessment::default();
        let covered = check_programs(&inputs, options, &mut assessment, reporter);
        inputs.retain(|input| !covered.contains(&identity(&input.path)));
        check_syntax(&inputs, options, reporter);
        let others = match inputs.len() {
            0 => String::new(),
            count => format!(", {count} of them in no program and for syntax only"),
        };
        reporter.status(&format!("checked {files}{others}: {}", reporter.totals()));
        if !assessment.is_empty() {
            reporter.assessment(&assessment);
        }
    }
}

fn inputs_at(path: &Path, reporter: &mut Reporter) -> Vec<Input> {
    if !path.is_dir() {
        return vec![Input {
            path: path.to_owned(),
            named: true,
        }];
    }
    let mut inputs = Vec::new();
    let mut problems = Vec::new();
    let walk = WalkDir::new(path)
        .sort_by_key(|entry| (entry.file_type().is_dir(), entry.file_name().to_owned()));
    let visible = walk.into_iter().filter_entry(|entry| {
        entry.depth() == 0 || !entry.file_name().as_encoded_bytes().starts_with(b".")
    });
    for entry in visible {
        match entry {
            Ok(entry)
                if has_extension(entry.path(), &SOURCE_EXTENSIONS) && entry.path().is_file() =>
            {
                inputs.push(Input {
                    path: entry.into_path(),
                    named: false,
                });
            }
            Ok(_) => {}
            Err(error) => problems.push(
                Diagnostic::general_error(error.to_string()).help("check the folder's permissions"),
            ),
        }
    }
    if inputs.is_empty() {
        let error =
            Diagnostic::general_error(format!("{} holds no Clarion source", path.display()));
        problems.push(error.help(
            "source files end in .clw, .inc, .equ, .int or .trn; an .app must be generated first",
        ));
    }
    reporter.report(&problems, &Sources::default());
    inputs
}

/// The files of one folder mostly include the same files, so they share a session.
fn by_folder(inputs: &[Input]) -> impl Iterator<Item = &[Input]> {
    inputs.chunk_by(|left, right| left.path.parent() == right.path.parent())
}

fn session_for(folder: &[Input], options: &Options, reporter: &mut Reporter) -> Session {
    let own = options
        .with_settings_of(&folder[0].path)
        .inspect_err(|error| reporter.report([error], &Sources::default()));
    Session::for_single_files(own.as_ref().unwrap_or(options))
}

/// Returns the number of files with errors.
fn check_syntax(inputs: &[Input], options: &Options, reporter: &mut Reporter) -> usize {
    let mut faulty = 0;
    for folder in by_folder(inputs) {
        let mut session = session_for(folder, options, reporter);
        for input in folder {
            let diagnostics = session.check_syntax(&input.path);
            faulty += usize::from(diagnostics.iter().any(Diagnostic::is_error));
            reporter.report(&diagnostics, session.sources());
        }
    }
    faulty
}

/// Translates every PROGRAM, and every MEMBER that was named. Returns the files that took part.
fn check_programs(
    inputs: &[Input],
    options: &Options,
    assessment: &mut Assessment,
    reporter: &mut Reporter,
) -> HashSet<PathBuf> {
    let mut roots = Vec::new();
    for folder in by_folder(inputs) {
        let mut session = session_for(folder, options, reporter);
        for input in folder {
            match session.module_kind(&input.path) {
                _ if is_project(&input.path) => roots.push((false, &input.path)),
                Some(ModuleKind::Program) => roots.push((false, &input.path)),
                Some(ModuleKind::Member(_)) if input.named => roots.push((true, &input.path)),
                _ => {}
            }
        }
    }
    roots.sort_by_key(|(is_member, _)| *is_member);
    let mut covered = HashSet::new();
    for (is_member, path) in roots {
        if !covered.insert(identity(path)) && is_member {
            continue;
        }
        let Some((loaded, _)) = translate_input(path, options, Some(assessment), reporter) else {
            continue;
        };
        covered.extend(
            loaded
                .sources
                .files()
                .map(|file| identity(loaded.sources.path(file))),
        );
    }
    covered
}

fn identity(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.to_owned())
}
