//! LOOP in all its forms.

use crate::sema::ids::JumpId;
use crate::sema::scope::Key;
use crate::sema::tree::*;
use crate::sema::types::{Base, Type};
use crate::sema::{Checked, Checker};
use crate::source::Span;
use crate::syntax::ast::{self, LoopTest};

struct Count {
    counter: Place,
    from: Expr,
    to: Expr,
    step: Expr,
}

impl Block {
    /// Whether a GOTO may land inside.
    pub fn has_labels(&self) -> bool {
        self.any(&mut |kind| matches!(kind, StmtKind::Label(_)))
    }
}

impl Checker<'_> {
    pub(super) fn repetition(
        &mut self,
        statement: &ast::Stmt,
        head: &ast::LoopHead,
        body: &[ast::Stmt],
        tail: Option<&LoopTest>,
        end: Span,
    ) -> Checked<StmtKind> {
        let (span, id) = (statement.span, self.enter_loop(statement));
        let mut repeat = Loop::new(id, LoopHead::Forever, self.block(body, Some(end)));
        self.code.loops.pop();
        if let Some(tail) = tail {
            let stop = self.continues(tail)?.negated();
            repeat
                .body
                .statements
                .push(Stmt::when(stop, vec![StmtKind::Break(id).at(end)], end));
        }
        match head {
            ast::LoopHead::Forever => {}
            ast::LoopHead::Test(test) => repeat.head = LoopHead::While(self.continues(test)?),
            // A `for` cannot be entered in the middle, so such a loop counts in a variable.
            ast::LoopHead::Times(count) if repeat.body.has_labels() => {
                let counter = self.temporary("Pass", Type::LONG, span);
                repeat
                    .setup
                    .push(StmtKind::Let(counter, Expr::long(0)).at(span));
                let count = Count {
                    counter: self.program.place_of(counter),
                    from: Expr::long(1),
                    to: self.value_as(count, Base::Long)?,
                    step: Expr::long(1),
                };
                self.count(&mut repeat, count, span)?;
            }
            ast::LoopHead::Times(count) => {
                repeat.head = LoopHead::Times(self.value_as(count, Base::Long)?)
            }
            ast::LoopHead::Counted {
                counter,
                from,
                to,
                by,
            } => {
                let step = by.as_ref().map_or(Ok(Expr::long(1)), |by| self.value(by))?;
                let count = Count {
                    counter: self.place(counter)?.followed(),
                    from: self.value(from)?,
                    to: self.value(to)?,
                    step,
                };
                self.count(&mut repeat, count, span)?;
            }
        }
        Ok(repeat.into())
    }

    pub(super) fn accept(
        &mut self,
        statement: &ast::Stmt,
        body: &[ast::Stmt],
        end: Span,
    ) -> StmtKind {
        let id = self.enter_loop(statement);
        self.code.accept_loops.push(id);
        let body = self.block(body, Some(end));
        self.code.accept_loops.pop();
        self.code.loops.pop();
        Loop::new(id, LoopHead::Accept, body).into()
    }

    fn enter_loop(&mut self, statement: &ast::Stmt) -> JumpId {
        let label = statement.label.as_ref().map(|label| &label.text);
        let id = self.program.jumps.push(label.cloned());
        self.code
            .loops
            .push((id, label.map(|label| Key::new(label))));
        id
    }

    /// The condition under which the loop goes on.
    fn continues(&mut self, test: &LoopTest) -> Checked<Expr> {
        match test {
            LoopTest::While(condition) => self.value_as(condition, Base::Bool),
            LoopTest::Until(condition) => Ok(self.value_as(condition, Base::Bool)?.negated()),
        }
    }

    fn count(
        &mut self,
        repeat: &mut Loop,
        Count {
            counter,
            from,
            to,
            step,
        }: Count,
        span: Span,
    ) -> Checked<()> {
        let current = self.read(counter.clone(), span)?;
        let base = if current.base == Base::Long {
            Base::Long
        } else {
            crate::sema::convert::common_numeric(current.base, to.base)
        };
        let (to, step) = (
            self.program.convert(to, base),
            self.program.convert(step, base),
        );
        repeat.range = self
            .range(&counter, &from, &to, &step)
            .filter(|_| !repeat.body.has_labels());
        let to = self.hold("Limit", to, span, &mut repeat.setup);
        let step = self.hold("Step", step, span, &mut repeat.setup);
        repeat
            .setup
            .push(self.assign(counter.clone(), from, span)?.at(span));
        let test = |op| self.program.compare(op, current.clone(), to.clone());
        let is_down = self
            .program
            .fold(&self.program.convert(step.clone(), Base::Real))
            .map(|step| matches!(step.kind, ExprKind::Real(step) if step < 0.0));
        repeat.head = LoopHead::While(match is_down {
            Some(true) => test(CompareOp::GreaterOrEqual),
            Some(false) => test(CompareOp::LessOrEqual),
            None => Expr::choice(
                self.program
                    .compare(CompareOp::Less, step.clone(), Expr::long(0)),
                test(CompareOp::GreaterOrEqual),
                test(CompareOp::LessOrEqual),
            ),
        });
        let next = match step.kind {
            ExprKind::Integer(step, _) if step < 0 => self.program.arithmetic(
                ArithmeticOp::Subtract,
                current,
                Expr::long(step.wrapping_neg()),
            ),
            _ => self.program.arithmetic(ArithmeticOp::Add, current, step),
        };
        repeat
            .advance
            .push(self.assign(counter, next, span)?.at(span));
        Ok(())
    }

    /// The loop as a range, if its step is constant and its counter can hold every value of it.
    fn range(&self, counter: &Place, from: &Expr, to: &Expr, step: &Expr) -> Option<Range> {
        let Type::Integer(kind) = counter.ty else {
            return None;
        };
        let step = self.program.fold_integer(step).filter(|&step| step != 0)?;
        let from = self.program.convert(from.clone(), Base::Long);
        let holds = |value: &Expr, beyond: i32| {
            let known = self.program.range_of(value);
            [*known.start(), *known.end()]
                .iter()
                .all(|end| kind.range().contains(&end.saturating_add(beyond)))
        };
        // Clippy refuses a range that is plainly empty.
        let ends = self
            .program
            .fold_integer(&from)
            .zip(self.program.fold_integer(to));
        let is_empty = ends.is_some_and(|(from, to)| from != to && (from < to) != (step > 0));
        (holds(&from, 0) && holds(to, step) && !is_empty).then_some(Range {
            counter: counter.as_variable()?,
            from,
            to: to.clone(),
            step,
        })
    }

    pub(super) fn enclosing_loop(
        &mut self,
        label: Option<&ast::Name>,
        span: Span,
    ) -> Checked<JumpId> {
        let key = label.map(|label| Key::new(&label.text));
        match (
            self.code
                .loops
                .iter()
                .rev()
                .find(|(_, own)| key.is_none() || *own == key),
            label,
        ) {
            (Some((id, _)), _) => Ok(*id),
            (None, Some(label)) => self.fail(
                label.span,
                format!("no loop around this statement is labelled `{}`", label.text),
                "put the label in column 1 of the LOOP's line",
            ),
            (None, None) => self.fail(
                span,
                "this statement is outside a loop",
                "leave a routine with EXIT, and a procedure with RETURN",
            ),
        }
    }
}
