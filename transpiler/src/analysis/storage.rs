//! Where each variable lives. Aliasing costs only the variables that Clarion aliases.
//!
//! Two facts spread through by-address parameters. *Shared* (it must be a cell) goes both ways
//! between a parameter and its arguments, since `&mut i32` and `&Long` are different types.
//! *Escapes* (its address is needed) goes from a parameter to its arguments.

use rustc_hash::FxHashMap;

use super::{Capture, Usage, visit_body, visit_statics};
use crate::sema::ids::{Id, ProcedureId, Table, VariableId};
use crate::sema::program::{Home, Parameter, Program, Role};
use crate::sema::tree::{Argument, Call, Callee, Place};
use crate::sema::types::Type;
use crate::sema::visit::{self, Access, Visitor};

/// A larger local goes to the arena, so that recursion does not exhaust the stack.
const LARGEST_ON_STACK: u64 = 4096;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Storage {
    /// A Rust value, `&mut` to one, or a static `Scalar`.
    Plain,
    /// Cells on the Rust stack, or a reference to cells.
    Cells,
    /// Cells with a Clarion address.
    Arena,
}

#[derive(Clone, Copy, Debug, Default)]
struct Facts {
    shared: bool,
    escapes: bool,
}

#[derive(Debug)]
pub struct Storages {
    variables: Table<VariableId, Storage>,
    /// By the procedure that heads a family, and position.
    parameters: FxHashMap<(ProcedureId, usize), Facts>,
}

/// The local numbers whose address nothing takes.
#[derive(Clone, Copy, Debug, Default)]
pub struct LocalCounts {
    pub all: usize,
    pub plain: usize,
}

impl Storages {
    pub fn count_locals(&self, program: &Program) -> LocalCounts {
        let is_counted = |(id, variable): (VariableId, &crate::sema::program::Variable)| {
            let is_local = matches!(variable.home, Home::Local(body) if program.procedures[program.bodies[body].procedure].definition.is_some());
            (is_local && (is_native(&variable.ty) || matches!(variable.ty, Type::Decimal { .. })))
                .then_some(self.variables[id])
        };
        let unbound = Vec::from_iter(
            program
                .variables
                .iter()
                .filter_map(is_counted)
                .filter(|storage| *storage != Storage::Arena),
        );
        LocalCounts {
            all: unbound.len(),
            plain: unbound
                .iter()
                .filter(|storage| **storage == Storage::Plain)
                .count(),
        }
    }
    pub fn of(program: &Program, usage: &Usage) -> Self {
        let mut graph = Graph::new(program);
        for body in program.bodies.ids() {
            visit_body(program, body, &mut graph);
        }
        visit_statics(program, &mut graph);
        for id in program.variables.ids() {
            graph.seed_variable(id, usage);
        }
        for procedure in program.procedures.ids() {
            graph.seed_procedure(procedure, usage);
        }
        graph.spread();
        Self {
            variables: program
                .variables
                .map(|id, _| storage(program, id, graph.facts[id.index()])),
            parameters: graph
                .slots
                .iter()
                .map(|(&slot, &node)| (slot, graph.facts[node]))
                .collect(),
        }
    }

    pub fn variable(&self, variable: VariableId) -> Storage {
        self.variables[variable]
    }

    fn parameter(&self, program: &Program, procedure: ProcedureId, position: usize) -> Facts {
        self.parameters
            .get(&(program.family(procedure), position))
            .copied()
            .unwrap_or_default()
    }

    /// Whether a by-address parameter is `&mut` to a plain value.
    pub fn is_exclusive(&self, program: &Program, procedure: ProcedureId, position: usize) -> bool {
        can_be_exclusive(&program.procedures[procedure].signature.parameters[position])
            && !self.parameter(program, procedure, position).shared
    }

    /// Whether the procedure looks at the address of a parameter, and so can cope with null.
    pub fn keeps(&self, program: &Program, procedure: ProcedureId, position: usize) -> bool {
        self.parameter(program, procedure, position).escapes
    }
}

fn is_native(ty: &Type) -> bool {
    matches!(ty, Type::Integer(_) | Type::ULong | Type::Real(_))
}

fn can_be_exclusive(parameter: &Parameter) -> bool {
    parameter.by_address && !parameter.omittable && is_native(&parameter.ty)
}

fn storage(program: &Program, id: VariableId, Facts { shared, escapes }: Facts) -> Storage {
    let variable = &program.variables[id];
    let is_number = is_native(&variable.ty) || matches!(variable.ty, Type::Decimal { .. });
    let parameter = program.parameter(id);
    match (variable.home, &variable.ty) {
        (Home::Temporary(_) | Home::Omitted(..), _) | (_, Type::Bool | Type::Number) => {
            Storage::Plain
        }
        (Home::Parameter(..), _) if parameter.is_some_and(can_be_exclusive) && !shared => {
            Storage::Plain
        }
        (Home::This(_) | Home::Parameter(..), _) if !parameter.is_some_and(Parameter::is_value) => {
            Storage::Cells
        }
        _ if variable.over.is_some() => Storage::Arena,
        (Home::Static, _) if is_number && !shared => Storage::Plain,
        (Home::Static | Home::Threaded | Home::TypeOnly, _) => Storage::Arena,
        (_, Type::Any | &Type::TEXT) if !shared && variable.extent.is_empty() => Storage::Plain,
        _ if is_number && !shared => Storage::Plain,
        // These own something that must be released.
        (_, Type::Any | Type::BString | Type::Entity(_) | Type::Queue(_) | Type::Object(_)) => {
            Storage::Arena
        }
        (_, Type::Array(..)) if variable.initial.is_some() => Storage::Arena,
        _ if escapes
            || program
                .size_of(&variable.ty)
                .is_none_or(|size| size > LARGEST_ON_STACK) =>
        {
            Storage::Arena
        }
        _ => Storage::Cells,
    }
}

/// A variable, or one parameter of a family of procedures.
type Node = usize;

struct Graph<'a> {
    program: &'a Program,
    facts: Vec<Facts>,
    slots: FxHashMap<(ProcedureId, usize), Node>,
    /// From the callee's side to the caller's.
    edges: Vec<(Node, Node)>,
}

impl<'a> Graph<'a> {
    fn new(program: &'a Program) -> Self {
        let facts = vec![Facts::default(); program.variables.next_id().index()];
        Self {
            program,
            facts,
            slots: FxHashMap::default(),
            edges: Vec::new(),
        }
    }

    fn slot(&mut self, procedure: ProcedureId, position: usize) -> Node {
        *self
            .slots
            .entry((self.program.family(procedure), position))
            .or_insert_with(|| {
                self.facts.push(Facts::default());
                self.facts.len() - 1
            })
    }

    fn seed_variable(&mut self, id: VariableId, usage: &Usage) {
        let (variable, used) = (&self.program.variables[id], usage.variables[id]);
        let is_lent = self
            .program
            .parameter(id)
            .is_some_and(|parameter| parameter.by_address);
        if used.capture == Capture::ByProcedure
            || (used.capture == Capture::ByRoutine && self.is_in_scope(variable.home, usage))
        {
            // Such data is reached through a shared handle that borrows nothing.
            self.facts[id.index()].shared |= used.is_changed || is_lent;
            self.facts[id.index()].escapes |= is_lent;
        }
        if let (Home::Parameter(body, position), true) = (variable.home, is_lent) {
            let slot = self.slot(self.program.bodies[body].procedure, position);
            self.edges.push((id.index(), slot));
        }
    }

    fn is_in_scope(&self, home: Home, usage: &Usage) -> bool {
        home.body()
            .is_some_and(|body| usage.procedures[self.program.bodies[body].procedure].is_scope)
    }

    /// Where callers or the callee are unknown, parameters take the most general form.
    fn seed_procedure(&mut self, id: ProcedureId, usage: &Usage) {
        let procedure = &self.program.procedures[id];
        let is_external = procedure.role == Role::Free
            && procedure.definition.is_none()
            && procedure.same_as.is_none();
        if is_external || usage.procedures[id].is_value {
            for position in 0..procedure.signature.parameters.len() {
                let slot = self.slot(id, position);
                self.facts[slot] = Facts {
                    shared: true,
                    escapes: true,
                };
            }
        }
    }

    fn spread(&mut self) {
        let mut neighbours: Vec<Vec<(Node, bool)>> = vec![Vec::new(); self.facts.len()];
        for &(callee, caller) in &self.edges {
            neighbours[callee].push((caller, true));
            neighbours[caller].push((callee, false));
        }
        let mut pending: Vec<Node> = (0..self.facts.len()).collect();
        while let Some(node) = pending.pop() {
            let Facts { shared, escapes } = self.facts[node];
            for &(other, is_caller) in &neighbours[node] {
                let known = &mut self.facts[other];
                if (shared && !known.shared) || (escapes && is_caller && !known.escapes) {
                    *known = Facts {
                        shared: known.shared || shared,
                        escapes: known.escapes || (escapes && is_caller),
                    };
                    pending.push(other);
                }
            }
        }
    }

    fn lend(&mut self, place: &Place, slot: Node, call: &Call) {
        let is_alone = |variable: VariableId| {
            call.mentions(variable) == 1 && self.program.variables[variable].home.body().is_some()
        };
        match place
            .as_variable()
            .filter(|&variable| is_native(&place.ty) && is_alone(variable))
        {
            Some(_) => {}
            None => {
                self.facts[slot].shared = true;
                self.place(place, Access::Borrow);
            }
        }
        self.edges
            .extend(place.root().map(|root| (slot, root.index())));
    }
}

impl Visitor for Graph<'_> {
    fn variable(&mut self, variable: VariableId, access: Access) {
        let is_string = self.program.variables[variable].ty == Type::TEXT;
        let facts = &mut self.facts[variable.index()];
        facts.shared |= matches!(access, Access::Borrow | Access::Keep)
            || (access == Access::Write && is_string);
        facts.escapes |= access == Access::Keep;
    }

    fn call(&mut self, call: &Call) {
        let procedure = match call.callee {
            Callee::Procedure(procedure)
            | Callee::Method {
                method: procedure, ..
            } => Some(procedure),
            Callee::Indirect(_) => None,
            Callee::Runtime(..) => return visit::walk_call(self, call),
        };
        visit::walk_callee(self, &call.callee);
        for (position, argument) in call.arguments.iter().enumerate() {
            let inner = match argument {
                Argument::PresentIf(condition, inner) => {
                    self.expr(condition);
                    inner
                }
                Argument::Present(inner) => inner,
                other => other,
            };
            match (inner, procedure) {
                (Argument::Place(place, _), Some(procedure)) => {
                    let slot = self.slot(procedure, position);
                    self.facts[slot].shared |= !can_be_exclusive(
                        &self.program.procedures[procedure].signature.parameters[position],
                    );
                    self.lend(place, slot, call);
                }
                (Argument::Place(place, _), None) => self.place(place, Access::Keep),
                (other, _) => self.argument(other),
            }
        }
    }
}
