//! Which methods may be called through a null reference.
//!
//! Clarion allows that until the method touches its object. A call checks for null only where the
//! method is sure to touch it.

use crate::sema::ids::{ProcedureId, Table, VariableId};
use crate::sema::program::Program;
use crate::sema::tree::*;
use crate::sema::visit::{self, Access, Visitor};

/// `dispatched` says of a method whether calling it reads the object's class.
pub fn needing_an_object(
    program: &Program,
    dispatched: impl Fn(ProcedureId) -> bool,
) -> Table<ProcedureId, bool> {
    let mut needs = program.procedures.map(|id, _| dispatched(id));
    let mut is_settled = false;
    while !std::mem::replace(&mut is_settled, true) {
        for (id, method) in program.procedures.iter() {
            let Some((definition, this)) = method
                .definition
                .as_ref()
                .and_then(|definition| Some((definition, definition.this?)))
            else {
                continue;
            };
            if !needs[id] && Touches::at_start(this, &program.bodies[definition.body].block, &needs)
            {
                (needs[id], is_settled) = (true, false);
            }
        }
    }
    needs
}

struct Touches<'a> {
    this: VariableId,
    needs: &'a Table<ProcedureId, bool>,
    found: bool,
}

impl Touches<'_> {
    /// Looks at what runs before the first chance to return.
    fn at_start(this: VariableId, body: &Block, needs: &Table<ProcedureId, bool>) -> bool {
        let mut touches = Touches {
            this,
            needs,
            found: false,
        };
        for statement in &body.statements {
            match &statement.kind {
                StmtKind::If(branches, _) => touches.expr(&branches[0].condition),
                StmtKind::Match { subject, .. } => touches.expr(subject),
                StmtKind::Loop(_) | StmtKind::Labelled(..) => {}
                _ => touches.statement(statement),
            }
            if touches.found
                || statement.any(&mut |kind| matches!(kind, StmtKind::Return(_) | StmtKind::Do(_)))
            {
                break;
            }
        }
        touches.found
    }
}

impl Visitor for Touches<'_> {
    fn expr(&mut self, expr: &Expr) {
        match &expr.kind {
            ExprKind::Logical(_, first, _) | ExprKind::Choose(first, _) => self.expr(first),
            ExprKind::If(parts) => self.expr(&parts[0]),
            _ => visit::walk_expr(self, expr),
        }
    }

    fn place(&mut self, place: &Place, access: Access) {
        self.found |= matches!(place.kind, PlaceKind::Part(_, Part::Field(..)))
            && place.root() == Some(self.this);
        visit::walk_place(self, place, access);
    }

    fn call(&mut self, call: &Call) {
        if let Callee::Method {
            receiver, method, ..
        } = &call.callee
        {
            self.found |= self.needs[*method] && receiver.root() == Some(self.this);
        }
        visit::walk_call(self, call);
    }
}
