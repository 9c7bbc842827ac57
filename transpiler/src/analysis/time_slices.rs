//! One Clarion thread runs at a time, so a loop that may run for long lets the others have a turn.

use crate::sema::program::Program;
use crate::sema::tree::{Block, Call, Callee, LoopHead, Runtime, StmtKind};
use crate::sema::visit::{self, Visitor};

/// Changes nothing in a program that starts no thread.
pub fn share_time(program: &mut Program) {
    let mut starts = Starts(false);
    program
        .bodies
        .iter()
        .for_each(|(_, body)| starts.statements(&body.block.statements));
    for body in program.bodies.ids().filter(|_| starts.0) {
        share_in(&mut program.bodies[body].block);
    }
}

/// A counted loop comes to an end by itself, and ACCEPT hands over anyway.
fn share_in(block: &mut Block) {
    for statement in &mut block.statements {
        statement.blocks_mut().into_iter().for_each(share_in);
        if let StmtKind::Loop(repeat) = &mut statement.kind
            && matches!(repeat.head, LoopHead::Forever | LoopHead::While(_))
            && repeat.advance.is_empty()
        {
            repeat.body.statements.insert(
                0,
                StmtKind::Call(Call::function("share_time", [])).at(statement.span),
            );
        }
    }
}

struct Starts(bool);

impl Visitor for Starts {
    fn call(&mut self, call: &Call) {
        self.0 |= matches!(
            call.callee,
            Callee::Runtime(Runtime::Function("start" | "start_with"), _)
        );
        visit::walk_call(self, call);
    }
}
