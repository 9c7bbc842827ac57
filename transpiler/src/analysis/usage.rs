//! Which code uses each variable and procedure.

use super::{visit_body, visit_statics};
use crate::sema::ids::{BodyId, ProcedureId, Table, VariableId};
use crate::sema::program::{Home, Program};
use crate::sema::tree::{Argument, Call, Callee, Stmt, StmtKind};
use crate::sema::visit::{self, Access, Visitor};

/// How far from its own body a local variable is used.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Capture {
    #[default]
    No,
    ByRoutine,
    /// By a method of a local class, or a procedure of a local MAP.
    ByProcedure,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Users {
    #[default]
    None,
    One(ProcedureId),
    Several,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct VariableUse {
    users: Users,
    pub capture: Capture,
    /// Assigned, or lent to something that may assign it.
    pub is_changed: bool,
}

impl VariableUse {
    pub fn is_used(&self) -> bool {
        self.users != Users::None
    }
}

#[derive(Clone, Debug, Default)]
pub struct ProcedureUse {
    pub is_called: bool,
    /// Passed as a value, so that its callers are unknown.
    pub is_value: bool,
    /// Procedures declared inside it reach its data or its routines.
    pub is_scope: bool,
    /// The flags that say which of its parameters were omitted.
    pub omitted_flags: Vec<VariableId>,
}

#[derive(Debug)]
pub struct Usage {
    pub variables: Table<VariableId, VariableUse>,
    pub procedures: Table<ProcedureId, ProcedureUse>,
    /// The enclosing procedures whose data each body reaches.
    pub scopes: Table<BodyId, Vec<ProcedureId>>,
}

impl Usage {
    pub fn of(program: &Program) -> Self {
        let mut usage = Self {
            variables: program.variables.map(|_, _| VariableUse::default()),
            procedures: program.procedures.map(|_, _| ProcedureUse::default()),
            scopes: program.bodies.map(|_, _| Vec::new()),
        };
        for body in program.bodies.ids() {
            let mut collector = Collector {
                program,
                usage: &mut usage,
                body: Some(body),
                is_dead: false,
            };
            visit_body(program, body, &mut collector);
            // A method finds the enclosing data through its object.
            let this = program.procedures[program.bodies[body].procedure]
                .definition
                .as_ref()
                .and_then(|definition| definition.this);
            if let Some(this) = this.filter(|_| !collector.usage.scopes[body].is_empty()) {
                collector.variable(this, Access::Read);
            }
        }
        visit_statics(
            program,
            &mut Collector {
                program,
                usage: &mut usage,
                body: None,
                is_dead: false,
            },
        );
        for (id, variable) in program.variables.iter() {
            if let Home::Omitted(body, _) = variable.home {
                usage.procedures[program.bodies[body].procedure]
                    .omitted_flags
                    .push(id);
            }
        }
        usage
    }

    pub fn only_user(&self, variable: VariableId) -> Option<ProcedureId> {
        match self.variables[variable].users {
            Users::One(procedure) => Some(procedure),
            Users::None | Users::Several => None,
        }
    }
}

struct Collector<'a> {
    program: &'a Program,
    usage: &'a mut Usage,
    body: Option<BodyId>,
    /// After a statement that never ends, where rustc sees no assignment.
    is_dead: bool,
}

impl Collector<'_> {
    /// How the current body reaches something that belongs to `owner`.
    fn reach(&mut self, owner: BodyId) -> Capture {
        let Some(body) = self.body.filter(|&body| body != owner) else {
            return Capture::No;
        };
        let procedure = self.program.bodies[owner].procedure;
        if self.program.bodies[body].procedure == procedure {
            return Capture::ByRoutine;
        }
        self.usage.procedures[procedure].is_scope = true;
        if !self.usage.scopes[body].contains(&procedure) {
            self.usage.scopes[body].push(procedure);
        }
        Capture::ByProcedure
    }
}

impl Visitor for Collector<'_> {
    fn variable(&mut self, variable: VariableId, access: Access) {
        let capture = match self.program.variables[variable].home {
            Home::Temporary(_) => Capture::No,
            home => home.body().map_or(Capture::No, |owner| self.reach(owner)),
        };
        let user = self.body.map_or(Users::Several, |body| {
            Users::One(self.program.bodies[body].procedure)
        });
        let known = &mut self.usage.variables[variable];
        known.users = if known.users == Users::None || known.users == user {
            user
        } else {
            Users::Several
        };
        known.capture = known.capture.max(capture);
        known.is_changed |= access != Access::Read && !self.is_dead;
    }

    fn statements(&mut self, statements: &[Stmt]) {
        let was_dead = self.is_dead;
        for statement in statements {
            self.statement(statement);
            self.is_dead |= statement.diverges();
        }
        self.is_dead = was_dead;
    }

    fn statement(&mut self, statement: &Stmt) {
        match statement.kind {
            StmtKind::Do(routine) => drop(self.reach(routine)),
            StmtKind::Let(variable, _)
                if matches!(self.program.variables[variable].home, Home::Local(_)) =>
            {
                self.variable(variable, Access::Write)
            }
            _ => {}
        }
        visit::walk_statement(self, statement);
    }

    fn call(&mut self, call: &Call) {
        if let Callee::Procedure(procedure)
        | Callee::Method {
            method: procedure, ..
        } = call.callee
        {
            self.usage.procedures[procedure].is_called = true;
        }
        visit::walk_call(self, call);
    }

    fn argument(&mut self, argument: &Argument) {
        if let Argument::Procedure(procedure) | Argument::Adapted(procedure, _) = argument {
            let usage = &mut self.usage.procedures[*procedure];
            (usage.is_called, usage.is_value) = (true, true);
        }
        visit::walk_argument(self, argument);
    }
}
