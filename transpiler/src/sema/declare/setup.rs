//! VIEW, WINDOW and REPORT are declared to the runtime by statements, which run when their data comes into being.

use crate::sema::ids::VariableId;
use crate::sema::program::{Home, Program};
use crate::sema::tree::Stmt;
use crate::sema::visit::{Access, Visitor};
use crate::sema::{Checked, Checker};
use crate::syntax::ast::{DeclKind, StructureKind};

impl Checker<'_> {
    pub(super) fn resolve_setups(&mut self) {
        for (variable, declaration, scope) in std::mem::take(&mut self.declared.setups) {
            let DeclKind::Structure(structure) = &declaration.kind else {
                continue;
            };
            self.scope = scope;
            let mut statements = Vec::new();
            let outcome = match structure.kind {
                StructureKind::View => {
                    self.view_setup(variable, declaration, structure, &mut statements)
                }
                _ => self.window_setup(variable, declaration, structure, &mut statements),
            };
            match (outcome, self.program.variables[variable].home) {
                (Ok(()), Home::Local(body)) => self.program.bodies[body]
                    .block
                    .statements
                    .append(&mut statements),
                (Ok(()), _) if self.require_static(&statements).is_ok() => {
                    // Each thread has its own buffers of a THREAD file, and so its own view of it.
                    let variable = &mut self.program.variables[variable];
                    if structure.kind == StructureKind::View && variable.home == Home::Static {
                        variable.home = Home::Threaded;
                    }
                    variable.setup = statements;
                }
                _ => self.spoil_procedure(),
            }
        }
    }

    /// What outlives a procedure cannot use that procedure's data.
    pub(super) fn require_static(&mut self, statements: &[Stmt]) -> Checked<()> {
        for statement in statements {
            let mut finder = LocalFinder {
                program: &self.program,
                found: None,
            };
            finder.statement(statement);
            if let Some(local) = finder.found {
                let message = format!(
                    "`{}` ends with its procedure, and this structure does not",
                    self.program.variables[local].label
                );
                return self.fail(
                    statement.span,
                    message,
                    "declare the variable with STATIC or THREAD",
                );
            }
        }
        Ok(())
    }
}

struct LocalFinder<'a> {
    program: &'a Program,
    found: Option<VariableId>,
}

impl Visitor for LocalFinder<'_> {
    fn variable(&mut self, variable: VariableId, _: Access) {
        self.found = self.found.or(self.program.variables[variable]
            .home
            .body()
            .map(|_| variable));
    }
}
