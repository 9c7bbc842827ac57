//! Runaway recursion must end with its Clarion line, so each cycle of calls checks the stack in one place.

use rustc_hash::FxHashMap;

use super::visit_body;
use crate::sema::ids::{BodyId, ProcedureId};
use crate::sema::program::Program;
use crate::sema::tree::{Adapter, Argument, Call, Callee, Dispatch, Stmt, StmtKind};
use crate::sema::visit::{self, Visitor};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Node {
    Body(BodyId),
    /// Every body of a virtual method or an interface's.
    Family(ProcedureId),
    /// Every procedure that is used as a value.
    Indirect,
}

struct Graph<'a> {
    program: &'a Program,
    from: Node,
    edges: FxHashMap<Node, Vec<Node>>,
}

impl Graph<'_> {
    fn link(&mut self, from: Node, to: Option<Node>) {
        self.edges.entry(from).or_default().extend(to);
    }

    fn body_of(&self, procedure: ProcedureId) -> Option<Node> {
        let procedure = &self.program.procedures[self.program.target(procedure)];
        Some(Node::Body(procedure.definition.as_ref()?.body))
    }
}

impl Visitor for Graph<'_> {
    fn statement(&mut self, statement: &Stmt) {
        if let StmtKind::Do(routine) = statement.kind {
            self.link(self.from, Some(Node::Body(routine)));
        }
        visit::walk_statement(self, statement);
    }

    fn call(&mut self, call: &Call) {
        let callee = match call.callee {
            Callee::Method {
                method,
                dispatch: Dispatch::Virtual,
                ..
            } => Some(Node::Family(self.program.family(method))),
            Callee::Method {
                method: procedure, ..
            }
            | Callee::Procedure(procedure) => self.body_of(procedure),
            Callee::Indirect(_) => Some(Node::Indirect),
            Callee::Runtime(..) => None,
        };
        self.link(self.from, callee);
        visit::walk_call(self, call);
    }

    fn argument(&mut self, argument: &Argument) {
        match *argument {
            Argument::Procedure(procedure) | Argument::Adapted(procedure, Adapter::Pointer) => {
                self.link(Node::Indirect, self.body_of(procedure));
            }
            Argument::Adapted(procedure, Adapter::Comparison) => {
                self.link(self.from, self.body_of(procedure))
            }
            _ => visit::walk_argument(self, argument),
        }
    }
}

/// At least one body of each cycle: an end of each edge that leads back into a depth-first search.
fn cycle_breakers(
    edges: &FxHashMap<Node, Vec<Node>>,
    roots: impl Iterator<Item = Node>,
) -> Vec<BodyId> {
    let (mut is_on_path, mut found) = (FxHashMap::default(), Vec::new());
    let successors = |node| edges.get(&node).into_iter().flatten().copied();
    for root in roots {
        if is_on_path.contains_key(&root) {
            continue;
        }
        is_on_path.insert(root, true);
        let mut path = vec![(root, successors(root))];
        while let Some((node, rest)) = path.last_mut() {
            let node = *node;
            match rest
                .next()
                .map(|next| (next, is_on_path.get(&next).copied()))
            {
                None => {
                    is_on_path.insert(node, false);
                    path.pop();
                }
                Some((next, None)) => {
                    is_on_path.insert(next, true);
                    path.push((next, successors(next)));
                }
                // Of two linked nodes, one is always a body.
                Some((next, Some(true))) => {
                    if let (Node::Body(body), _) | (_, Node::Body(body)) = (next, node) {
                        found.push(body);
                    }
                }
                Some((_, Some(false))) => {}
            }
        }
    }
    found.sort();
    found.dedup();
    found
}

pub fn check_stack(program: &mut Program) {
    let mut graph = Graph {
        program,
        from: Node::Indirect,
        edges: FxHashMap::default(),
    };
    for procedure in program.procedures.ids() {
        graph.link(
            Node::Family(program.family(procedure)),
            graph.body_of(procedure),
        );
    }
    for body in program.bodies.ids() {
        graph.from = Node::Body(body);
        visit_body(program, body, &mut graph);
    }
    for body in cycle_breakers(&graph.edges, program.bodies.ids().map(Node::Body)) {
        let statements = &mut program.bodies[body].block.statements;
        if let Some(span) = statements.first().map(|first| first.span) {
            statements.insert(
                0,
                StmtKind::Call(Call::function("check_stack", [])).at(span),
            );
        }
    }
}
