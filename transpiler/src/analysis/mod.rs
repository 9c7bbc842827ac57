//! Decides the simplest Rust form that is right: who is aliased, mutated or captured, and which
//! jumps and loops have a structured twin.

mod declarations;
mod gotos;
mod ranges;
mod reach;
mod receivers;
mod recursion;
mod storage;
mod time_slices;
mod usage;

use crate::sema::ids::{BodyId, ProcedureId, Table, VariableId};
use crate::sema::program::{Home, Program, Role};
use crate::sema::tree::{Argument, StmtKind};
use crate::sema::types::Type;
use crate::sema::visit::{Visitor, walk_declaration};
pub use reach::prune;
pub use storage::{LocalCounts, Storage, Storages};
pub use usage::{Capture, Usage};

#[derive(Debug)]
pub struct Analysis {
    pub storage: Storages,
    pub usage: Usage,
    /// The routines that may RETURN from their procedure.
    pub returning: Table<BodyId, bool>,
    /// The virtual methods that have more than one body.
    pub dispatched: Table<ProcedureId, bool>,
    /// The methods that cannot be called through a null reference.
    pub needs_object: Table<ProcedureId, bool>,
}

/// Also rewrites the bodies: afterwards they hold no GOTO, and every function ends in a RETURN.
pub fn analyse(program: &mut Program) -> Analysis {
    for body in program.bodies.ids() {
        gotos::structure(program, body);
        end_with_result(program, body);
    }
    time_slices::share_time(program);
    let usage = Usage::of(program);
    for main in program.mains.clone() {
        localize_globals(program, main, &usage);
    }
    let storage = Storages::of(program, &Usage::of(program));
    ranges::prefer_ranges(program, &storage);
    declarations::declare_late(program, &storage, &Usage::of(program));
    let mut dispatched = program
        .procedures
        .map(|_, method| method.overrides.is_some());
    for root in program
        .procedures
        .iter()
        .filter_map(|(_, method)| method.overrides)
    {
        dispatched[root] = true;
    }
    let is_by_class = |method| {
        dispatched[method] || matches!(program.procedures[method].role, Role::InterfaceMethod(_))
    };
    let needs_object = receivers::needing_an_object(program, is_by_class);
    recursion::check_stack(program);
    Analysis {
        usage: Usage::of(program),
        storage,
        returning: returning_routines(program),
        dispatched,
        needs_object,
    }
}

/// Visits a body's statements and what its declarations compute.
pub fn visit_body(program: &Program, body: BodyId, visitor: &mut impl Visitor) {
    for &local in &program.bodies[body].locals {
        walk_declaration(visitor, &program.variables[local]);
    }
    visitor.statements(&program.bodies[body].block.statements);
}

/// Visits what the declarations of static data compute.
fn visit_statics(program: &Program, visitor: &mut impl Visitor) {
    for (_, variable) in program
        .variables
        .iter()
        .filter(|(_, variable)| matches!(variable.home, Home::Static | Home::Threaded))
    {
        walk_declaration(visitor, variable);
        visitor.statements(&variable.setup);
    }
    let files = program
        .records
        .iter()
        .filter_map(|(_, record)| record.file.as_ref());
    files
        .flat_map(|file| file.expressions())
        .for_each(|setting| visitor.expr(setting));
}

fn end_with_result(program: &mut Program, id: BodyId) {
    let body = &program.bodies[id];
    let procedure = &program.procedures[body.procedure];
    if let (Some(returns), Some(definition), None) = (
        &procedure.signature.returns,
        &procedure.definition,
        &body.routine,
    ) && !body.block.diverges()
        && !program.untranslated.contains_key(&body.procedure)
    {
        let end = StmtKind::Return(Some(Argument::blank(returns))).at(definition.span);
        program.bodies[id].block.statements.push(end);
    }
}

/// Global data that only the main program uses becomes its local data.
fn localize_globals(program: &mut Program, main: ProcedureId, usage: &Usage) {
    let Some(definition) = &program.procedures[main].definition else {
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
        // Objects keep their place in the order of construction, and a file is never local.
        let is_object = matches!(variable.ty, Type::Object(_) | Type::File(_));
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
