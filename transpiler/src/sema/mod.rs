//! From syntax trees to one typed program: names, types, layouts, overloads and conversions.

pub mod build;
mod builtins;
mod check;
mod convert;
mod declare;
pub mod fold;
pub mod ids;
pub mod program;
mod salvage;
mod scope;
pub mod tree;
pub mod types;
pub mod visit;

use crate::diagnostics::{Cause, Diagnostic, Diagnostics};
use crate::project::Loaded;
use crate::source::Span;
#[cfg(test)]
pub use builtins::names as builtin_names;
use ids::{ErrorId, Id, ProcedureId, RecordId, ScopeId, Table, UnitId};
use program::{Origin, Program};
use scope::{Key, Scopes};

/// An error that is already among the diagnostics.
#[derive(Clone, Copy, Debug)]
struct Reported;

type Checked<T> = Result<T, Reported>;

/// The state of the stage. `declare` fills its tables, then `check` goes through the code.
struct Checker<'a> {
    loaded: &'a Loaded,
    program: Program,
    diagnostics: Diagnostics,
    scopes: Scopes<'a>,
    /// Every error that was found, reported or not.
    errors: Table<ErrorId, Diagnostic>,
    /// The error behind the latest `Reported`.
    last_error: Option<ErrorId>,
    declared: declare::Declared<'a>,
    scope: ScopeId,
    /// The procedure whose data or code is being read.
    procedure: Option<ProcedureId>,
    code: check::CodeState,
    /// The records whose fields are being declared, the innermost last.
    open_records: Vec<RecordId>,
    /// Inside LIKE, SIZE and NEW, where a TYPE may stand for a variable.
    types_allowed: bool,
    /// How many EQUATEs are being expanded, to stop a cycle.
    alias_depth: u32,
    /// How many were expanded for the outermost one.
    alias_count: u32,
}

/// Checks a program. A procedure with an error is listed as untranslated, and keeps the code that has none.
pub fn check(loaded: &Loaded) -> (Program, Diagnostics) {
    let mut scopes = Scopes::default();
    let scope = scopes.open(None);
    let mut checker = Checker {
        loaded,
        program: Program {
            code_page: loaded.code_page,
            ..Program::default()
        },
        diagnostics: Diagnostics::default(),
        scopes,
        errors: Table::default(),
        last_error: None,
        declared: declare::Declared::default(),
        scope,
        procedure: None,
        code: check::CodeState::default(),
        open_records: Vec::new(),
        types_allowed: false,
        alias_depth: 0,
        alias_count: 0,
    };
    for code in checker.declare_program() {
        checker.check_body(&code);
    }
    checker.spoil_by_syntax_errors();
    (checker.program, checker.diagnostics)
}

impl Checker<'_> {
    fn report(&mut self, diagnostic: Diagnostic) -> Reported {
        self.last_error = Some(self.errors.push(diagnostic.clone()));
        self.diagnostics.push(diagnostic);
        Reported
    }

    /// For the use of a label whose declaration had this error.
    fn broken<T>(&mut self, error: Option<ErrorId>) -> Checked<T> {
        self.last_error = error;
        Err(Reported)
    }

    fn undeclared<T>(&mut self, label: &str, error: Diagnostic) -> Checked<T> {
        Err(self.report(error.caused_by(Cause::Undeclared(label.into()))))
    }

    fn unit(&self) -> UnitId {
        self.scopes.0[self.scope].unit.unwrap_or(UnitId::new(0))
    }

    /// The value of a symbol of the project or the command line.
    fn define_value(&self, key: &Key) -> Option<i32> {
        let defines = &self.loaded.units.get(self.unit().index())?.defines;
        defines
            .iter()
            .find(|(name, _)| name == key.as_str())
            .map(|&(_, value)| value)
    }

    fn fail<T>(
        &mut self,
        span: Span,
        message: impl Into<String>,
        help: impl Into<String>,
    ) -> Checked<T> {
        Err(self.report(Diagnostic::error(span, message).help(help)))
    }

    fn unsupported<T>(&mut self, span: Span, what: &str) -> Checked<T> {
        let error = Diagnostic::error(span, format!("{what} is not supported"))
            .caused_by(Cause::Unsupported(what.into()));
        Err(self.report(error.help("rewrite this part without it, or leave it out with OMIT")))
    }

    fn origin(&self, span: Span) -> Origin {
        Origin {
            span,
            within: self.procedure,
        }
    }

    /// Tries something whose errors are not to be reported.
    fn quietly<T>(&mut self, action: impl FnOnce(&mut Self) -> T) -> T {
        let diagnostics = std::mem::take(&mut self.diagnostics);
        let result = action(self);
        self.diagnostics = diagnostics;
        result
    }

    fn allowing_types<T>(&mut self, allowed: bool, action: impl FnOnce(&mut Self) -> T) -> T {
        let before = std::mem::replace(&mut self.types_allowed, allowed);
        let result = action(self);
        self.types_allowed = before;
        result
    }

    /// Reads the value of an EQUATE in the scope that declares it.
    fn expanding<T>(
        &mut self,
        scope: ScopeId,
        span: Span,
        action: impl FnOnce(&mut Self) -> Checked<T>,
    ) -> Checked<T> {
        const DEEPEST: u32 = 64;
        const MOST: u32 = 1000;
        if self.alias_depth == DEEPEST {
            return self.fail(
                span,
                "this EQUATE is defined by itself",
                "give one EQUATE of the circle a value",
            );
        }
        self.alias_count = if self.alias_depth == 0 {
            1
        } else {
            self.alias_count + 1
        };
        if self.alias_count > MOST {
            let help = "it must be a constant of at most 1,048,576 characters, declared after those that it uses";
            return self.fail(span, "this EQUATE is too large", help);
        }
        let before = std::mem::replace(&mut self.scope, scope);
        self.alias_depth += 1;
        let result = action(self);
        self.alias_depth -= 1;
        self.scope = before;
        result
    }
}
