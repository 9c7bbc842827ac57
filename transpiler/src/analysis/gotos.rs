//! Replaces GOTO with structured control flow.
//!
//! A jump forwards leaves a labelled block, and a jump backwards continues a loop. A jump into the
//! middle of a structure has no such form: the statements around it go into a loop that starts
//! again with a variable saying which label to skip to.

use rustc_hash::FxHashMap;

use crate::sema::ids::{BodyId, JumpId, VariableId};
use crate::sema::program::{Home, Origin, Program, Variable};
use crate::sema::tree::*;
use crate::sema::types::{Base, Type};
use crate::source::Span;

pub fn structure(program: &mut Program, body: BodyId) {
    let mut block = std::mem::take(&mut program.bodies[body].block);
    let mut mentions = FxHashMap::default();
    block.any(&mut |kind| {
        if let StmtKind::Goto(label) | StmtKind::Label(label) = kind {
            *mentions.entry(*label).or_insert(0) += 1;
        }
        false
    });
    if !mentions.is_empty() {
        Structurer {
            program,
            body,
            mentions,
        }
        .block(&mut block);
    }
    program.bodies[body].block = block;
}

struct Structurer<'a> {
    program: &'a mut Program,
    body: BodyId,
    /// How often each label stands in the body, as itself or in a GOTO.
    mentions: FxHashMap<JumpId, usize>,
}

/// A run of statements to wrap in a block or a loop.
#[derive(Clone, Copy)]
struct Region {
    label: JumpId,
    start: usize,
    end: usize,
    is_loop: bool,
}

fn jumps_to(statement: &Stmt, label: JumpId) -> bool {
    statement.any(&mut |kind| matches!(kind, StmtKind::Goto(target) if *target == label))
}

fn replace_gotos(statement: &mut Stmt, label: JumpId, replacement: &[StmtKind]) {
    for block in statement.blocks_mut() {
        replace_gotos_in(&mut block.statements, label, replacement);
    }
}

fn replace_gotos_in(statements: &mut Vec<Stmt>, label: JumpId, replacement: &[StmtKind]) {
    for mut statement in std::mem::take(statements) {
        if matches!(statement.kind, StmtKind::Goto(target) if target == label) {
            statements.extend(
                replacement
                    .iter()
                    .map(|kind| kind.clone().at(statement.span)),
            );
        } else {
            replace_gotos(&mut statement, label, replacement);
            statements.push(statement);
        }
    }
}

impl Structurer<'_> {
    /// Inner blocks first, so that what is left here are the labels that no inner block contains wholly.
    fn block(&mut self, block: &mut Block) {
        for statement in &mut block.statements {
            statement
                .blocks_mut()
                .into_iter()
                .for_each(|inner| self.block(inner));
        }
        let mut found: FxHashMap<JumpId, usize> = FxHashMap::default();
        block.any(&mut |kind| {
            if let StmtKind::Goto(label) | StmtKind::Label(label) = kind {
                *found.entry(*label).or_default() += 1;
            }
            false
        });
        let mut own: Vec<JumpId> = found
            .keys()
            .copied()
            .filter(|label| found[label] == self.mentions[label])
            .collect();
        if own.is_empty() {
            return;
        }
        own.sort();
        let statements = std::mem::take(&mut block.statements);
        block.statements = match regions(&statements, &own) {
            Some(regions) => self.wrap(statements, 0, &regions, &own),
            None => self.skip(statements, &own),
        };
    }

    /// `regions` are ordered outermost first; `offset` is the position of the first statement.
    fn wrap(
        &mut self,
        mut statements: Vec<Stmt>,
        offset: usize,
        regions: &[Region],
        own: &[JumpId],
    ) -> Vec<Stmt> {
        let Some((region, others)) = regions.split_first() else {
            statements.retain(|statement| !matches!(statement.kind, StmtKind::Label(label) if own.contains(&label)));
            return statements;
        };
        let (inner, later) =
            others.split_at(others.partition_point(|other| other.start < region.end));
        let after = statements.split_off(region.end - offset);
        let mut inside = statements.split_off(region.start - offset);
        let (span, last) = (inside[0].span, inside[inside.len() - 1].span);
        let id = self
            .program
            .jumps
            .push(self.program.jumps[region.label].clone());
        let jump = [if region.is_loop {
            StmtKind::Continue(id)
        } else {
            StmtKind::Break(id)
        }];
        replace_gotos_in(&mut inside, region.label, &jump);
        let mut body = Block::of(self.wrap(inside, region.start, inner, own));
        let mut statements = self.wrap(statements, offset, &[], own);
        statements.push(if region.is_loop {
            if !body.diverges() {
                body.statements.push(StmtKind::Break(id).at(last));
            }
            StmtKind::from(Loop::new(id, LoopHead::Forever, body)).at(span)
        } else {
            StmtKind::Labelled(id, body).at(span)
        });
        statements.extend(self.wrap(after, region.end, later, own));
        statements
    }

    fn skip(&mut self, mut statements: Vec<Stmt>, labels: &[JumpId]) -> Vec<Stmt> {
        let span = statements[0].span;
        let origin = Origin {
            span,
            within: Some(self.program.bodies[self.body].procedure),
        };
        let variable = Variable::new("SkipTo", origin, Type::LONG, Home::Local(self.body));
        let variable = self.program.variables.push(variable);
        self.program.bodies[self.body].locals.push(variable);
        let skip = Skip {
            place: self.program.place_of(variable),
            labels: labels.to_vec(),
        };
        let id = self.program.jumps.push(Some("Goto".into()));
        for &label in labels {
            replace_gotos_in(
                &mut statements,
                label,
                &[skip.set(skip.number(label)), StmtKind::Continue(id)],
            );
        }
        let mut body = self.guard(statements, &skip);
        if !body.iter().any(Stmt::diverges) {
            body.push(StmtKind::Break(id).at(span));
        }
        vec![StmtKind::from(Loop::new(id, LoopHead::Forever, Block::of(body))).at(span)]
    }

    /// Makes the statements before the last label run only when nothing is being skipped to.
    fn guard(&mut self, statements: Vec<Stmt>, skip: &Skip) -> Vec<Stmt> {
        let (mut guarded, mut run) = (Vec::new(), Vec::new());
        for mut statement in statements {
            let Some(arrives) = skip.arrives_in(&statement) else {
                run.push(statement);
                continue;
            };
            if let StmtKind::Loop(repeat) = &mut statement.kind {
                run.append(&mut repeat.setup);
            }
            for variable in run.iter().filter_map(|earlier| {
                if let StmtKind::Let(variable, _) = earlier.kind {
                    Some(variable)
                } else {
                    None
                }
            }) {
                self.hoist(variable);
            }
            if !run.is_empty() {
                let span = run[0].span;
                guarded.push(Stmt::when(skip.is(0), std::mem::take(&mut run), span));
            }
            guarded.push(self.enter(statement, arrives, skip));
        }
        guarded.append(&mut run);
        guarded
    }

    /// A variable that is set under a guard must be declared outside it.
    fn hoist(&mut self, variable: VariableId) {
        self.program.variables[variable].home = Home::Local(self.body);
        self.program.bodies[self.body].locals.push(variable);
    }

    /// Lets control into a statement that holds the label being skipped to.
    fn enter(&mut self, mut statement: Stmt, arrives: Expr, skip: &Skip) -> Stmt {
        let span: Span = statement.span;
        let towards = |block: &Block, condition: Expr| {
            let usual = skip.is(0).and(condition);
            match block
                .statements
                .iter()
                .filter_map(|inner| skip.arrives_in(inner))
                .reduce(Expr::or)
            {
                Some(arrives) => arrives.or(usual),
                None => usual,
            }
        };
        match &mut statement.kind {
            StmtKind::Label(_) => return Stmt::when(arrives, vec![skip.set(0).at(span)], span),
            StmtKind::If(branches, _) => branches.iter_mut().for_each(|branch| {
                branch.condition = towards(&branch.body, branch.condition.clone())
            }),
            StmtKind::Loop(repeat) => {
                if let LoopHead::While(condition) = &mut repeat.head {
                    *condition = skip.is(0).negated().or(condition.clone());
                }
            }
            _ => {}
        }
        for block in statement.blocks_mut() {
            block.statements = self.guard(std::mem::take(&mut block.statements), skip);
        }
        Stmt::when(skip.is(0).or(arrives), vec![statement], span)
    }
}

/// The variable that says which label is being skipped to, or 0.
struct Skip {
    place: Place,
    labels: Vec<JumpId>,
}

impl Skip {
    fn number(&self, label: JumpId) -> i32 {
        self.labels
            .iter()
            .position(|&each| each == label)
            .map_or(0, |index| index as i32 + 1)
    }

    fn set(&self, number: i32) -> StmtKind {
        StmtKind::Assign(self.place.clone(), Expr::long(number))
    }

    fn is(&self, number: i32) -> Expr {
        Expr::compare(
            CompareOp::Equal,
            Expr::read(self.place.clone(), Base::Long),
            Expr::long(number),
        )
    }

    /// The condition that the skip ends inside the statement; `None` if it holds no label.
    fn arrives_in(&self, statement: &Stmt) -> Option<Expr> {
        let inside = self.labels.iter().filter(|&&label| {
            statement.any(&mut |kind| matches!(kind, StmtKind::Label(own) if *own == label))
        });
        inside
            .map(|&label| self.is(self.number(label)))
            .reduce(Expr::or)
    }
}

/// Properly nested regions for the labels, outermost first; `None` if a jump enters a structure.
fn regions(statements: &[Stmt], labels: &[JumpId]) -> Option<Vec<Region>> {
    let mut regions = Vec::new();
    for &label in labels {
        let at = statements
            .iter()
            .position(|statement| matches!(statement.kind, StmtKind::Label(own) if own == label))?;
        if let Some(start) = statements[..at]
            .iter()
            .position(|statement| jumps_to(statement, label))
        {
            regions.push(Region {
                label,
                start: with_its_lets(statements, start),
                end: at,
                is_loop: false,
            });
        }
        if let Some(last) = statements[at..]
            .iter()
            .rposition(|statement| jumps_to(statement, label))
        {
            regions.push(Region {
                label,
                start: at,
                end: at + last + 1,
                is_loop: true,
            });
        }
    }
    // A block may start earlier and a loop end later, which changes nothing.
    let crosses = |first: &Region, second: &Region| {
        first.start < second.start && second.start < first.end && first.end < second.end
    };
    while let Some((first, second)) = (0..regions.len()).find_map(|a| {
        (0..regions.len())
            .find(|&b| crosses(&regions[a], &regions[b]))
            .map(|b| (a, b))
    }) {
        match (regions[first].is_loop, regions[second].is_loop) {
            (_, false) => regions[second].start = regions[first].start,
            (true, true) => regions[first].end = regions[second].end,
            (false, true) => return None,
        }
    }
    regions.sort_by_key(|region| (region.start, std::cmp::Reverse(region.end), region.is_loop));
    Some(regions)
}

/// Where a statement starts, counting the variables that were made for it.
fn with_its_lets(statements: &[Stmt], at: usize) -> usize {
    at - statements[..at]
        .iter()
        .rev()
        .take_while(|statement| matches!(statement.kind, StmtKind::Let(..)))
        .count()
}
