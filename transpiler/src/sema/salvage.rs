//! Makes a program with errors whole again, for `--keep-going`.

use super::Checker;
use super::program::{Home, Program};
use super::tree::{Argument, Block, Call, Expr, StmtKind};
use crate::source::Span;
use crate::syntax::ast;

impl Checker<'_> {
    /// Notes that the procedure being read has an error.
    pub(super) fn spoil_procedure(&mut self) {
        let Some(procedure) = self.procedure else {
            return;
        };
        self.program.untranslated.entry(procedure).or_default();
        if let Some(definition) = &self.program.procedures[procedure].definition {
            self.blame(definition.span);
        }
    }

    fn blame(&mut self, header: Span) {
        self.program.blocked.extend(
            self.last_error
                .map(|error| (header, self.errors[error].clone())),
        );
    }

    /// Keeps as a comment a definition that nothing can call.
    pub(super) fn leave_out(&mut self, definition: &ast::Procedure) {
        self.blame(definition.span);
        self.program
            .skipped
            .push(definition.span.to(last_line(&definition.code)));
    }

    /// The parser drops what it cannot read, so the procedure around it would silently do less.
    pub(super) fn spoil_by_syntax_errors(&mut self) {
        for error in self
            .loaded
            .diagnostics
            .iter()
            .filter(|error| error.is_error())
        {
            let Some(at) = error.span else { continue };
            let headers = self
                .program
                .procedures
                .iter()
                .filter_map(|(id, procedure)| Some((procedure.definition.as_ref()?.span, id)));
            if let Some((header, id)) = headers
                .filter(|(header, _)| header.file == at.file && header.start <= at.start)
                .max()
            {
                self.program.untranslated.entry(id).or_default();
                self.program.blocked.push((header, error.clone()));
            }
        }
    }
}

impl Program {
    /// Replaces the code of each procedure that has an error with a call that stops the program.
    pub fn stub_untranslated(&mut self) {
        let program = &mut *self;
        for (&id, source) in &mut program.untranslated {
            let procedure = &mut program.procedures[id];
            let Some(definition) = &mut procedure.definition else {
                continue;
            };
            let name = Argument::Operand(Expr::text(&procedure.label));
            for body in definition.routines.drain(..).chain([definition.body]) {
                let body = &mut program.bodies[body];
                body.block = Block::default();
                body.locals
                    .drain(..)
                    .for_each(|local| program.variables[local].home = Home::TypeOnly);
            }
            let stop = StmtKind::Call(Call::function("untranslated", [name]));
            program.bodies[definition.body].block = Block::of(vec![stop.at(definition.last)]);
            *source = Some(definition.span.to(definition.last));
        }
        // What is declared inside such a procedure has lost the data that it sees.
        let inner = self.procedures.iter().filter(|(id, procedure)| {
            let around = procedure
                .definition
                .as_ref()
                .and_then(|definition| definition.enclosing);
            !self.untranslated.contains_key(id)
                && around.is_some_and(|around| self.untranslated.contains_key(&around))
        });
        let inner: Vec<_> = inner.map(|(id, _)| (id, None)).collect();
        if !inner.is_empty() {
            self.untranslated.extend(inner);
            self.stub_untranslated();
        }
    }
}

/// The last line of a code section that is in the file where it starts.
pub(super) fn last_line(code: &ast::Code) -> Span {
    let statements = code
        .routines
        .iter()
        .flat_map(|routine| &routine.statements)
        .chain(&code.statements);
    let ends = statements.map(|statement| match statement.kind {
        ast::StmtKind::If { end, .. }
        | ast::StmtKind::Case { end, .. }
        | ast::StmtKind::Execute { end, .. }
        | ast::StmtKind::Loop { end, .. }
        | ast::StmtKind::Accept { end, .. }
        | ast::StmtKind::Begin { end, .. } => end,
        _ => statement.span,
    });
    ends.filter(|end| end.file == code.span.file)
        .max()
        .unwrap_or(code.span)
}
