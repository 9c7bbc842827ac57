//! Turns the statements of each body into the typed tree.

mod assignments;
mod calls;
mod cases;
mod expressions;
mod loops;
mod names;
mod passing;
mod properties;
mod references;
mod statements;
mod subscripts;

use rustc_hash::FxHashMap;

use super::declare::PendingCode;
use super::ids::{BodyId, ConstantId, JumpId, ProcedureId, ScopeId, VariableId};
use super::program::Home;
use super::scope::Key;
use super::tree::{Call, Dispatch, Expr, Place, Stmt, StmtKind};
use super::types::Type;
use super::{Checked, Checker};
use crate::source::Span;
use crate::syntax::ast;
pub(super) use names::suffixes;
pub(super) use passing::Cost;
pub(super) use properties::field_equate_label;

/// What a piece of an expression turned out to be, before its use says what is wanted of it.
#[derive(Clone, Debug)]
pub(super) enum Operand {
    Place(Place),
    Value(Expr),
    Callable(Callable),
    Property(Box<properties::Property>),
    /// A call that gives nothing.
    Statement(Vec<StmtKind>),
    Null,
    Omitted,
}

/// A name that can be called, before its arguments choose an overload.
#[derive(Clone, Debug)]
pub(super) struct Callable {
    pub name: ast::Name,
    pub overloads: Vec<ProcedureId>,
    pub receiver: Option<(Place, Dispatch)>,
}

/// An argument of a call.
#[derive(Clone, Debug)]
pub(super) struct Given {
    pub operand: Operand,
    pub span: Span,
}

impl From<Call> for Operand {
    fn from(call: Call) -> Self {
        Self::Statement(vec![StmtKind::Call(call)])
    }
}

#[derive(Default)]
pub(super) struct CodeState {
    body: Option<BodyId>,
    procedure_scope: Option<ScopeId>,
    /// The loops around the statement, the innermost last.
    loops: Vec<(JumpId, Option<Key>)>,
    accept_loops: Vec<JumpId>,
    /// The labels that the body's GOTOs name.
    targets: FxHashMap<Key, Target>,
    omitted_flags: FxHashMap<VariableId, VariableId>,
    debug_flag: Option<ConstantId>,
}

struct Target {
    id: JumpId,
    goto: Span,
    is_placed: bool,
}

impl Checker<'_> {
    pub(super) fn check_body(&mut self, code: &PendingCode) {
        self.scope = code.scope;
        self.procedure = Some(self.program.bodies[code.body].procedure);
        (self.code.body, self.code.procedure_scope) = (Some(code.body), Some(code.procedure_scope));
        self.find_targets(code.statements);
        let block = self.block(code.statements, None);
        // The declarations of views and windows are there already.
        self.program.bodies[code.body]
            .block
            .statements
            .extend(block.statements);
        let mut missing: Vec<Span> = self
            .code
            .targets
            .drain()
            .filter(|(_, target)| !target.is_placed)
            .map(|(_, target)| target.goto)
            .collect();
        missing.sort();
        for goto in missing {
            let _: Checked<()> = self.fail(
                goto,
                "no statement has this label",
                "GOTO reaches only labels of its own procedure or routine",
            );
            self.spoil_procedure();
        }
    }

    /// The data of a procedure may name implicit variables too, as in `USE(Count#)`.
    pub(super) fn allow_implicit_variables(&mut self, procedure_scope: ScopeId) {
        self.code.procedure_scope = Some(procedure_scope);
    }

    fn body(&self) -> BodyId {
        self.code
            .body
            .expect("statements are checked inside a body")
    }

    /// A variable of the translator's own.
    fn temporary(&mut self, label: &str, ty: Type, span: Span) -> VariableId {
        self.new_variable(label, ty, Home::Temporary(self.body()), span)
    }

    /// Computes a value once, for code that reads it several times.
    fn hold(&mut self, label: &str, value: Expr, span: Span, out: &mut Vec<Stmt>) -> Expr {
        if self.program.fold(&value).is_some() {
            return value;
        }
        let base = value.base;
        let variable = self.temporary(label, Type::holding(base), span);
        out.push(StmtKind::Let(variable, value).at(span));
        Expr::read(self.program.place_of(variable), base)
    }
}
