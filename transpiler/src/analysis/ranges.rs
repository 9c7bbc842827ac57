//! Turns counted loops into `for` loops where nothing else sees their counter.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Storage, Storages, visit_body};
use crate::sema::ids::{BodyId, VariableId};
use crate::sema::program::{Home, Program};
use crate::sema::tree::{Block, LoopHead, Stmt, StmtKind};
use crate::sema::visit::{self, Access, Visitor};

pub fn prefer_ranges(program: &mut Program, storage: &Storages) {
    let mut counters = Counters::default();
    for body in program.bodies.ids() {
        counters.body = Some(body);
        visit_body(program, body, &mut counters);
    }
    let mut private = FxHashSet::default();
    for (&counter, loops) in &counters.loops {
        let Home::Local(owner) = program.variables[counter].home else {
            continue;
        };
        let is_own =
            |body: BodyId| program.bodies[body].procedure == program.bodies[owner].procedure;
        let reenters = |counted: &Counted| {
            counters
                .reachable(&counted.routines)
                .any(|routine| loops.iter().any(|other| other.body == routine))
        };
        if storage.variable(counter) == Storage::Plain
            && !counters.seen_outside.contains(&counter)
            && loops
                .iter()
                .all(|counted| is_own(counted.body) && !reenters(counted))
        {
            private.insert(counter);
        }
    }
    for body in program.bodies.ids() {
        program.bodies[body]
            .locals
            .retain(|local| !private.contains(local));
        rewrite(&mut program.bodies[body].block, &private);
    }
    for counter in private {
        if let Home::Local(body) = program.variables[counter].home {
            program.variables[counter].home = Home::Temporary(body);
        }
    }
}

fn rewrite(block: &mut Block, private: &FxHashSet<VariableId>) {
    for mut statement in std::mem::take(&mut block.statements) {
        statement
            .blocks_mut()
            .into_iter()
            .for_each(|inner| rewrite(inner, private));
        if let StmtKind::Loop(repeat) = &mut statement.kind {
            let setup = std::mem::take(&mut repeat.setup);
            match repeat
                .range
                .take()
                .filter(|range| private.contains(&range.counter))
            {
                Some(range) => (repeat.head, repeat.advance) = (LoopHead::For(range), Vec::new()),
                None => block.statements.extend(setup),
            }
        }
        block.statements.push(statement);
    }
}

/// One counted loop.
struct Counted {
    body: BodyId,
    /// The routines that it calls.
    routines: Vec<BodyId>,
}

#[derive(Default)]
struct Counters {
    body: Option<BodyId>,
    active: Vec<VariableId>,
    loops: FxHashMap<VariableId, Vec<Counted>>,
    /// Changed by hand, or used outside its loops.
    seen_outside: FxHashSet<VariableId>,
    calls: FxHashMap<BodyId, Vec<BodyId>>,
}

impl Counters {
    fn reachable(&self, routines: &[BodyId]) -> impl Iterator<Item = BodyId> {
        let (mut pending, mut seen) = (routines.to_vec(), FxHashSet::default());
        while let Some(routine) = pending.pop() {
            if seen.insert(routine) {
                pending.extend(self.calls.get(&routine).into_iter().flatten());
            }
        }
        seen.into_iter()
    }
}

impl Visitor for Counters {
    fn variable(&mut self, variable: VariableId, access: Access) {
        if access != Access::Read || !self.active.contains(&variable) {
            self.seen_outside.insert(variable);
        }
    }

    fn statement(&mut self, statement: &Stmt) {
        let Some(body) = self.body else { return };
        match &statement.kind {
            StmtKind::Do(routine) => self.calls.entry(body).or_default().push(*routine),
            StmtKind::Loop(repeat) if let Some(range) = &repeat.range => {
                self.expr(&range.from);
                self.expr(&range.to);
                if self.active.contains(&range.counter) {
                    self.seen_outside.insert(range.counter);
                }
                let calls_before = self.calls.entry(body).or_default().len();
                self.active.push(range.counter);
                self.statements(&repeat.body.statements);
                self.active.pop();
                let routines = self.calls[&body][calls_before..].to_vec();
                self.loops
                    .entry(range.counter)
                    .or_default()
                    .push(Counted { body, routines });
            }
            _ => visit::walk_statement(self, statement),
        }
    }
}
