//! Decides the simplest Rust form that is right: who is aliased, mutated or captured, and which
//! jumps and loops have a structured twin.

mod gotos;
mod ranges;
mod storage;
mod usage;

use crate::sema::ids::{BodyId, ProcedureId, Table, VariableId};
use crate::sema::program::{Home, Program};
use crate::sema::tree::{Argument, StmtKind};
use crate::sema::visit::{Visitor, walk_declaration};
pub use storage::{Storage, Storages};
pub use usage::{Capture, Usage};

#[derive(Debug)]
pub struct Analysis {
    pub storage: Storages,
    pub usage: Usage,
    /// The routines that may RETURN from their procedure.
    pub returning: Table<BodyId, bool>,
    /// The virtual methods that some class overrides.
    pub overridden: Table<ProcedureId, bool>,
}

/// Also rewrites the bodies: afterwards they hold no GOTO, and every function ends in a RETURN.
pub fn analyse(program: &mut Program) -> Analysis {
    for body in program.bodies.ids() {
        gotos::structure(program, body);
        end_with_result(program, body);
    }
    localize_globals(program, &Usage::of(program));
    let storage = Storages::of(program, &Usage::of(program));
    ranges::prefer_ranges(program, &storage);
    let mut overridden = program.procedures.map(|_, _| false);
    for root in program
        .procedures
        .iter()
        .filter_map(|(_, procedure)| procedure.overrides)
    {
        overridden[root] = true;
    }
    Analysis {
        usage: Usage::of(program),
        storage,
        returning: returning_routines(program),
        overridden,
    }
}

/// Visits a body's statements and what its declarations compute.
fn visit_body(program: &Program, body: BodyId, visitor: &mut impl Visitor) {
    for &local in &program.bodies[body].locals {
        walk_declaration(visitor, &program.variables[local]);
    }
    visitor.statements(&program.bodies[body].block.statements);
}

fn end_with_result(program: &mut Program, id: BodyId) {
    let body = &program.bodies[id];
    let procedure = &program.procedures[body.procedure];
    if let (Some(returns), Some(definition), None) = (
        &procedure.signature.returns,
        &procedure.definition,
        &body.routine,
    ) && !body.block.diverges()
    {
        let end = StmtKind::Return(Some(Argument::blank(returns))).at(definition.span);
        program.bodies[id].block.statements.push(end);
    }
}

/// Global data that only the main program uses becomes its local data.
fn localize_globals(program: &mut Program, usage: &Usage) {
    let Some((main, definition)) = program
        .main
        .and_then(|main| Some((main, program.procedures[main].definition.as_ref()?)))
    else {
        return;
    };
    let (body, file) = (definition.body, definition.span.file);
    let overlaid: Vec<_> = program
        .variables
        .iter()
        .filter_map(|(_, variable)| variable.over.as_ref()?.root())
        .collect();
    let is_private = |(id, variable): (VariableId, &crate::sema::program::Variable)| {
        let is_movable =
            variable.home == Home::Static && variable.over.is_none() && !overlaid.contains(&id);
        // Objects keep their place in the order of construction.
        let is_object = matches!(variable.ty, crate::sema::types::Type::Object(_));
        (is_movable
            && !is_object
            && variable.origin.span.file == file
            && usage.only_user(id) == Some(main))
        .then_some(id)
    };
    let private: Vec<_> = program.variables.iter().filter_map(is_private).collect();
    for &variable in &private {
        program.variables[variable].home = Home::Local(body);
    }
    program.bodies[body].locals.splice(0..0, private);
}

fn returning_routines(program: &Program) -> Table<BodyId, bool> {
    let mut returning = program.bodies.map(|_, _| false);
    loop {
        let returns = |kind: &StmtKind| {
            matches!(kind, StmtKind::Return(_))
                || matches!(kind, StmtKind::Do(routine) if returning[*routine])
        };
        let routines = program
            .bodies
            .iter()
            .filter(|(id, body)| body.routine.is_some() && !returning[*id]);
        let found: Vec<_> = routines
            .filter(|(_, body)| body.block.any(&mut |kind| returns(kind)))
            .map(|(id, _)| id)
            .collect();
        if found.is_empty() {
            return returning;
        }
        found
            .into_iter()
            .for_each(|routine| returning[routine] = true);
    }
}
