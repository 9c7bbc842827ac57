//! One walk over the typed tree, for every pass that only reads it.

use super::ids::VariableId;
use super::program::Variable;
use super::tree::*;

/// What is done with a place.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    Read,
    Write,
    /// A reference to it is used for the length of a call.
    Borrow,
    /// Its address may outlive the statement.
    Keep,
}

pub trait Visitor: Sized {
    fn statement(&mut self, statement: &Stmt) {
        walk_statement(self, statement);
    }
    fn expr(&mut self, expr: &Expr) {
        walk_expr(self, expr);
    }
    fn place(&mut self, place: &Place, access: Access) {
        walk_place(self, place, access);
    }
    fn call(&mut self, call: &Call) {
        walk_call(self, call);
    }
    fn argument(&mut self, argument: &Argument) {
        walk_argument(self, argument);
    }
    fn variable(&mut self, _: VariableId, _: Access) {}

    fn statements(&mut self, statements: &[Stmt]) {
        statements
            .iter()
            .for_each(|statement| self.statement(statement));
    }
}

/// Visits what a declaration computes.
pub fn walk_declaration(visitor: &mut impl Visitor, variable: &Variable) {
    variable
        .initial
        .iter()
        .chain(&variable.extent)
        .for_each(|value| visitor.expr(value));
    if let Some(under) = &variable.over {
        visitor.place(under, Access::Keep);
    }
}

pub fn walk_statement(visitor: &mut impl Visitor, statement: &Stmt) {
    match &statement.kind {
        StmtKind::Let(variable, value) => {
            visitor.expr(value);
            visitor.variable(*variable, Access::Read);
        }
        StmtKind::Declare(variable, value) => {
            value.iter().for_each(|value| visitor.expr(value));
            visitor.variable(*variable, Access::Read);
        }
        StmtKind::Assign(place, value) => {
            visitor.expr(value);
            visitor.place(place, Access::Write);
        }
        StmtKind::Call(call) => visitor.call(call),
        StmtKind::Discard(value) => visitor.expr(value),
        StmtKind::Match { subject, arms, .. } => {
            visitor.expr(subject);
            for (low, high) in arms.iter().flat_map(|arm| &arm.patterns) {
                visitor.expr(low);
                high.iter().for_each(|high| visitor.expr(high));
            }
        }
        StmtKind::If(branches, _) => branches
            .iter()
            .for_each(|branch| visitor.expr(&branch.condition)),
        StmtKind::Loop(repeat) => {
            visitor.statements(&repeat.setup);
            match &repeat.head {
                LoopHead::Forever | LoopHead::Accept => {}
                LoopHead::While(value) | LoopHead::Times(value) => visitor.expr(value),
                LoopHead::For(range) => {
                    visitor.expr(&range.from);
                    visitor.expr(&range.to);
                }
            }
            visitor.statements(&repeat.advance);
        }
        StmtKind::Return(Some(result)) => visitor.argument(result),
        StmtKind::Nothing
        | StmtKind::Labelled(..)
        | StmtKind::Group(_)
        | StmtKind::Break(_)
        | StmtKind::Continue(_)
        | StmtKind::Label(_)
        | StmtKind::Goto(_)
        | StmtKind::Do(_)
        | StmtKind::Exit
        | StmtKind::Return(None) => {}
    }
    for block in statement.blocks() {
        visitor.statements(&block.statements);
    }
}

pub fn walk_expr(visitor: &mut impl Visitor, expr: &Expr) {
    match &expr.kind {
        ExprKind::Read(place) => visitor.place(place, Access::Read),
        ExprKind::Convert(inner) | ExprKind::Negate(inner) | ExprKind::Not(inner) => {
            visitor.expr(inner)
        }
        ExprKind::Arithmetic(_, left, right)
        | ExprKind::Bitwise(_, left, right)
        | ExprKind::Compare(_, left, right)
        | ExprKind::Logical(_, left, right) => {
            visitor.expr(left);
            visitor.expr(right);
        }
        ExprKind::Concat(parts) => parts.iter().for_each(|part| visitor.expr(part)),
        ExprKind::If(parts) => parts.iter().for_each(|part| visitor.expr(part)),
        ExprKind::Choose(selector, choices) => {
            visitor.expr(selector);
            choices.iter().for_each(|choice| visitor.expr(choice));
        }
        ExprKind::Call(call) => visitor.call(call),
        ExprKind::Bool(_)
        | ExprKind::Integer(..)
        | ExprKind::Decimal(_)
        | ExprKind::Real(_)
        | ExprKind::Text(_)
        | ExprKind::Picture(_)
        | ExprKind::Constant(_) => {}
    }
}

pub fn walk_place(visitor: &mut impl Visitor, place: &Place, access: Access) {
    match &place.kind {
        PlaceKind::Variable(variable) => visitor.variable(*variable, access),
        PlaceKind::Part(whole, part) => {
            visitor.place(
                whole,
                if access == Access::Write {
                    Access::Borrow
                } else {
                    access
                },
            );
            match part {
                Part::Element(subscripts) => subscripts
                    .iter()
                    .for_each(|subscript| visitor.expr(subscript)),
                Part::Slice(from, to) => {
                    visitor.expr(from);
                    to.iter().for_each(|to| visitor.expr(to));
                }
                _ => {}
            }
        }
        PlaceKind::Target(reference) => visitor.place(reference, Access::Read),
        PlaceKind::Call(call) => visitor.call(call),
    }
}

pub fn walk_call(visitor: &mut impl Visitor, call: &Call) {
    walk_callee(visitor, &call.callee);
    call.arguments
        .iter()
        .for_each(|argument| visitor.argument(argument));
}

pub fn walk_callee(visitor: &mut impl Visitor, callee: &Callee) {
    match callee {
        Callee::Method { receiver, .. } => visitor.place(receiver, Access::Borrow),
        Callee::Indirect(procedure) => visitor.place(procedure, Access::Read),
        Callee::Procedure(_) | Callee::Runtime(..) => {}
    }
}

pub fn walk_argument(visitor: &mut impl Visitor, argument: &Argument) {
    match argument {
        Argument::Value(value) | Argument::Operand(value) => visitor.expr(value),
        Argument::Place(place, lend) => visitor.place(
            place,
            if lend.kept {
                Access::Keep
            } else {
                Access::Borrow
            },
        ),
        Argument::Present(inner) => visitor.argument(inner),
        Argument::PresentIf(condition, inner) => {
            visitor.expr(condition);
            visitor.argument(inner);
        }
        Argument::Made(call) => visitor.call(call),
        Argument::List(items) => items.iter().for_each(|item| visitor.argument(item)),
        Argument::Absent | Argument::Procedure(_) | Argument::Adapted(..) => {}
    }
}

/// Finds the calls in a piece of the tree that pass a test.
struct CallFinder<F>(F, bool);

impl<F: Fn(&Call) -> bool> Visitor for CallFinder<F> {
    fn call(&mut self, call: &Call) {
        self.1 |= self.0(call);
        walk_call(self, call);
    }
}

impl Expr {
    /// Whether computing it twice could differ from computing it once.
    pub fn has_calls(&self) -> bool {
        let mut finder = CallFinder(|_: &Call| true, false);
        finder.expr(self);
        finder.1
    }

    /// Whether it runs the program's own code, which may change any shared variable.
    pub fn calls_program(&self) -> bool {
        let mut finder = CallFinder(
            |call: &Call| !matches!(call.callee, Callee::Runtime(..)),
            false,
        );
        finder.expr(self);
        finder.1
    }
}

impl Place {
    pub fn has_calls(&self) -> bool {
        let mut finder = CallFinder(|_: &Call| true, false);
        finder.place(self, Access::Read);
        finder.1
    }
}

/// Counts the mentions of a variable.
struct Mentions(VariableId, usize);

impl Visitor for Mentions {
    fn variable(&mut self, variable: VariableId, _: Access) {
        self.1 += usize::from(variable == self.0);
    }
}

impl Call {
    pub fn mentions(&self, variable: VariableId) -> usize {
        let mut mentions = Mentions(variable, 0);
        mentions.call(self);
        mentions.1
    }
}

impl Block {
    pub fn mentions(&self, variable: VariableId) -> bool {
        let mut mentions = Mentions(variable, 0);
        mentions.statements(&self.statements);
        mentions.1 > 0
    }
}

impl Variable {
    /// Whether its declaration names another variable.
    pub fn mentions(&self, other: VariableId) -> bool {
        let mut mentions = Mentions(other, 0);
        walk_declaration(&mut mentions, self);
        mentions.1 > 0
    }
}
