//! The stages after parsing, in order.

use crate::diagnostics::{Diagnostic, Diagnostics};
pub use crate::emit::{GeneratedFile, Unfilled};
use crate::project::{Loaded, Options};
use crate::sema::program::Program;
use crate::sema::types::{Entity, Type};
use crate::source::Span;
use crate::{analysis, emit, sema};

pub struct Translation {
    /// The program's name in lower case.
    pub name: String,
    /// Empty if there are errors.
    pub files: Vec<GeneratedFile>,
    pub needs: Needs,
    pub unfilled_externals: Vec<Unfilled>,
    /// With `keep_going`: the procedures that have errors, by their headers.
    pub untranslated: Vec<Span>,
    pub diagnostics: Diagnostics,
}

/// What the program asks of the runtime beyond its core.
pub struct Needs {
    pub drivers: Vec<String>,
    pub windows: bool,
    pub reports: bool,
}

impl Needs {
    fn of(program: &Program) -> Self {
        let files = program
            .records
            .iter()
            .filter_map(|(_, record)| record.file.as_ref());
        let windows = program.variables.iter().any(|(_, variable)| {
            variable.ty == Type::Entity(Entity::Window) && !variable.home.is_passed()
        });
        Self {
            drivers: files.map(|file| file.driver.clone()).collect(),
            windows,
            reports: program.has_reports,
        }
    }
}

pub fn translate(loaded: &Loaded, options: &Options) -> Translation {
    let stem = loaded
        .modules
        .first()
        .and_then(|first| loaded.sources.path(first.span.file).file_stem());
    let name = stem.unwrap_or_default().to_string_lossy().to_lowercase();
    let (mut program, mut diagnostics) = sema::check(loaded);
    if options.keep_going {
        let errors = std::mem::take(&mut diagnostics);
        diagnostics.extend(errors.into_iter().map(Diagnostic::into_warning));
    }
    let untranslated = program.untranslated.values().flatten().copied().collect();
    let mut translation = Translation {
        name,
        files: Vec::new(),
        needs: Needs::of(&program),
        unfilled_externals: Vec::new(),
        untranslated,
        diagnostics,
    };
    if translation.diagnostics.has_errors() || loaded.diagnostics.has_errors() {
        return translation;
    }
    let analysis = analysis::analyse(&mut program);
    match emit::emit(&translation.name, &program, &analysis, loaded) {
        Ok(emitted) => {
            (translation.files, translation.unfilled_externals) = (emitted.files, emitted.unfilled)
        }
        Err(error) => {
            let error =
                Diagnostic::general_error(format!("the translation is not valid Rust: {error}"));
            translation.diagnostics.push(
                error.help("this is a fault of clarion2rust; please report it with the program"),
            );
        }
    }
    translation
}
