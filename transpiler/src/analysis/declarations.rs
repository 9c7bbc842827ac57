//! Moves the declaration of a local from the top of its procedure to where it is first used.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Capture, Storage, Storages, Usage};
use crate::sema::ids::VariableId;
use crate::sema::program::Program;
use crate::sema::tree::{Block, Stmt, StmtKind};
use crate::sema::visit::{self, Access, Visitor};

type Variables = FxHashSet<VariableId>;

/// What has an address, or a destructor, keeps the lifetime of its procedure.
pub fn declare_late(program: &mut Program, storage: &Storages, usage: &Usage) {
    for id in program.bodies.ids() {
        let locals = &program.bodies[id].locals;
        let mut in_declarations = Mentions::default();
        locals.iter().for_each(|&local| {
            visit::walk_declaration(&mut in_declarations, &program.variables[local])
        });
        let is_movable = |&local: &VariableId| {
            let (variable, used) = (&program.variables[local], usage.variables[local]);
            storage.variable(local) != Storage::Arena
                && used.is_used()
                && used.capture == Capture::No
                && !in_declarations.0.contains(&local)
                && variable
                    .initial
                    .as_ref()
                    .is_none_or(|initial| program.fold(initial.unconverted()).is_some())
        };
        let movable: Variables = locals.iter().copied().filter(is_movable).collect();
        let mut block = std::mem::take(&mut program.bodies[id].block);
        let unplaced = Placer { program, storage }.place(&mut block, movable.clone(), false);
        let body = &mut program.bodies[id];
        body.block = block;
        body.locals
            .retain(|local| !movable.contains(local) || unplaced.contains(local));
    }
}

#[derive(Default)]
struct Mentions(Variables);

impl Visitor for Mentions {
    fn variable(&mut self, variable: VariableId, _: Access) {
        self.0.insert(variable);
    }
}

/// What a statement mentions outside its blocks, and then in each of them.
fn mentions(statement: &mut Stmt) -> (Variables, Vec<Variables>) {
    let of = |statements: &[Stmt]| {
        let mut found = Mentions::default();
        found.statements(statements);
        found.0
    };
    let blocks: Vec<Block> = statement
        .blocks_mut()
        .into_iter()
        .map(std::mem::take)
        .collect();
    let found = (
        of(std::slice::from_ref(statement)),
        blocks.iter().map(|block| of(&block.statements)).collect(),
    );
    statement
        .blocks_mut()
        .into_iter()
        .zip(blocks)
        .for_each(|(place, block)| *place = block);
    found
}

/// Where a variable is mentioned in a block.
#[derive(Clone, Copy)]
struct Reach {
    first: usize,
    /// The one inner block of that statement, if no other code mentions it.
    only_in: Option<usize>,
}

struct Placer<'a> {
    program: &'a Program,
    storage: &'a Storages,
}

impl Placer<'_> {
    /// Declares variables that only `block` mentions. Returns those that must outlive it.
    fn place(&self, block: &mut Block, mut variables: Variables, repeats: bool) -> Variables {
        let mut reaches: FxHashMap<VariableId, Reach> = FxHashMap::default();
        for (first, statement) in block
            .statements
            .iter_mut()
            .enumerate()
            .take_while(|_| !variables.is_empty())
        {
            let (own, inner) = mentions(statement);
            let inner = inner
                .into_iter()
                .enumerate()
                .map(|(position, found)| (Some(position), found));
            for (only_in, found) in inner.chain([(None, own)]) {
                for &variable in found.intersection(&variables) {
                    reaches
                        .entry(variable)
                        .and_modify(|reach| reach.only_in = None)
                        .or_insert(Reach { first, only_in });
                }
            }
        }
        let mut by_statement: FxHashMap<usize, Vec<VariableId>> = FxHashMap::default();
        reaches.iter().for_each(|(&variable, reach)| {
            by_statement.entry(reach.first).or_default().push(variable)
        });
        for (index, mut statement) in std::mem::take(&mut block.statements)
            .into_iter()
            .enumerate()
        {
            let mut here = by_statement.remove(&index).unwrap_or_default();
            here.sort();
            here.iter()
                .for_each(|variable| _ = variables.remove(variable));
            let inner_repeats = repeats || matches!(statement.kind, StmtKind::Loop(_));
            // The controls of a window are grouped for the reader, and stay together.
            let is_entered = !matches!(statement.kind, StmtKind::Group(_));
            for (position, inner) in statement
                .blocks_mut()
                .into_iter()
                .enumerate()
                .filter(|_| is_entered)
            {
                let inside: Variables = here
                    .iter()
                    .copied()
                    .filter(|variable| reaches[variable].only_in == Some(position))
                    .collect();
                if !inside.is_empty() {
                    let unplaced = self.place(inner, inside.clone(), inner_repeats);
                    here.retain(|variable| {
                        !inside.contains(variable) || unplaced.contains(variable)
                    });
                }
            }
            if let Some(position) = here
                .iter()
                .position(|&variable| self.is_defined_by(variable, &statement))
                && let StmtKind::Assign(_, value) = statement.kind
            {
                statement.kind = StmtKind::Declare(here.remove(position), Some(value));
            }
            // In a loop, the others may carry a value from one pass to the next.
            if repeats {
                variables.extend(here);
            } else {
                block.statements.extend(here.into_iter().map(|variable| {
                    StmtKind::Declare(variable, None)
                        .at(self.program.variables[variable].origin.span)
                }));
            }
            block.statements.push(statement);
        }
        variables
    }

    fn is_defined_by(&self, variable: VariableId, statement: &Stmt) -> bool {
        let StmtKind::Assign(place, value) = &statement.kind else {
            return false;
        };
        let mut read = Mentions::default();
        read.expr(value);
        place.as_variable() == Some(variable)
            && self.storage.variable(variable) == Storage::Plain
            && !read.0.contains(&variable)
    }
}
