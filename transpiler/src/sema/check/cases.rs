//! CASE and EXECUTE: a `match` where the values are distinct constants, otherwise a chain of tests.

use crate::sema::tree::*;
use crate::sema::types::Base;
use crate::sema::{Checked, Checker};
use crate::source::Span;
use crate::syntax::ast;

/// A value, with the upper end of its range.
type Pattern = (Expr, Option<Expr>);

/// An OF or OROF.
struct Choice {
    pattern: Pattern,
    body: Block,
    span: Span,
}

/// What a constant pattern covers.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Covered {
    Numbers(i32, i32),
    Text(String),
}

impl Checker<'_> {
    pub(super) fn case(
        &mut self,
        subject: &ast::Expr,
        arms: &[ast::CaseArm],
        otherwise: Option<&ast::Else>,
        spans: (Span, Span),
        out: &mut Vec<Stmt>,
    ) -> Checked<()> {
        let subject = self.value(subject);
        let mut groups: Vec<Vec<Choice>> = Vec::new();
        let mut outcome = Ok(());
        for arm in arms {
            let (value, through) = (
                self.value(&arm.value),
                arm.through
                    .as_ref()
                    .map(|through| self.value(through))
                    .transpose(),
            );
            let body = self.block(&arm.body, None);
            match (
                value.and_then(|value| {
                    Ok(Choice {
                        pattern: (value, through?),
                        body,
                        span: arm.span,
                    })
                }),
                groups.last_mut(),
            ) {
                (Ok(choice), Some(group)) if arm.continues => group.push(choice),
                (Ok(choice), _) => groups.push(vec![choice]),
                (Err(reported), _) => outcome = Err(reported),
            }
        }
        let otherwise = otherwise.map(|otherwise| self.otherwise(otherwise, spans.1));
        outcome?;
        self.select(subject?, groups, otherwise, spans, out);
        Ok(())
    }

    pub(super) fn execute(
        &mut self,
        selector: &ast::Expr,
        choices: &[ast::Stmt],
        otherwise: Option<&ast::Else>,
        spans: (Span, Span),
        out: &mut Vec<Stmt>,
    ) -> Checked<()> {
        let selector = self.value_as(selector, Base::Long);
        let choice = |(position, statement): (i32, &ast::Stmt)| {
            vec![Choice {
                pattern: (Expr::long(position), None),
                body: self.block(std::slice::from_ref(statement), None),
                span: statement.span,
            }]
        };
        let groups = (1..).zip(choices).map(choice).collect();
        let otherwise = otherwise.map(|otherwise| self.otherwise(otherwise, spans.1));
        self.select(selector?, groups, otherwise, spans, out);
        Ok(())
    }

    fn select(
        &mut self,
        subject: Expr,
        groups: Vec<Vec<Choice>>,
        otherwise: Option<Block>,
        (span, end): (Span, Span),
        out: &mut Vec<Stmt>,
    ) {
        let choices = || groups.iter().flatten();
        let mut subject = if subject.base == Base::Bool {
            subject.converted(Base::Long)
        } else {
            subject
        };
        let has_labels = choices()
            .map(|choice| &choice.body)
            .chain(&otherwise)
            .any(Block::has_labels);
        let is_match = groups.len() > 1
            && !has_labels
            && self.are_distinct_constants(subject.base, choices().map(|choice| &choice.pattern));
        let falls_through = groups.iter().any(|group| {
            group
                .iter()
                .rev()
                .skip(1)
                .any(|choice| !choice.body.is_empty())
        });
        let tests: usize = choices()
            .map(|choice| 1 + usize::from(choice.pattern.1.is_some()))
            .sum();
        let is_stable = subject.as_place().is_some_and(|place| !place.has_calls())
            && !choices().any(|choice| choice.pattern.0.calls_program());
        if falls_through || groups.is_empty() || (!is_match && tests > 1 && !is_stable) {
            subject = self.hold("Subject", subject, span, out);
        }
        let mut arms: Vec<Arm> = groups
            .into_iter()
            .map(|group| self.arm(&subject, group))
            .collect();
        let kind = if is_match {
            StmtKind::Match {
                subject,
                arms,
                otherwise: otherwise.unwrap_or_default(),
            }
        } else if arms.is_empty() {
            out.extend(otherwise.into_iter().flat_map(|block| block.statements));
            StmtKind::Nothing
        } else {
            let branch = |arm: Arm| Branch {
                condition: self.matches_any(&subject, &arm.patterns),
                body: arm.body,
                span: arm.span,
            };
            StmtKind::If(arms.drain(..).map(branch).collect(), otherwise)
        };
        out.extend([kind.at(span), StmtKind::Nothing.at(end)]);
    }

    /// An OF with its OROFs. Statements between them run only for the values listed so far.
    fn arm(&self, subject: &Expr, group: Vec<Choice>) -> Arm {
        let (span, last) = (group[0].span, group.len() - 1);
        let (mut patterns, mut statements) = (Vec::new(), Vec::new());
        for (index, choice) in group.into_iter().enumerate() {
            patterns.push(choice.pattern);
            statements.push(StmtKind::Nothing.at(choice.span));
            if index == last || choice.body.is_empty() {
                statements.extend(choice.body.statements);
            } else {
                statements.push(Stmt::when(
                    self.matches_any(subject, &patterns),
                    choice.body.statements,
                    choice.span,
                ));
            }
        }
        Arm {
            patterns,
            body: Block::of(statements),
            span,
        }
    }

    fn matches_any(&self, subject: &Expr, patterns: &[Pattern]) -> Expr {
        let compare = |op, value: &Expr| self.program.compare(op, subject.clone(), value.clone());
        let tests = patterns.iter().map(|pattern| match pattern {
            (value, None) => compare(CompareOp::Equal, value),
            (low, Some(high)) => {
                compare(CompareOp::GreaterOrEqual, low).and(compare(CompareOp::LessOrEqual, high))
            }
        });
        tests.reduce(Expr::or).unwrap_or(Expr::bool(false))
    }

    fn are_distinct_constants<'p>(
        &self,
        base: Base,
        patterns: impl Iterator<Item = &'p Pattern>,
    ) -> bool {
        let Some(mut covered) = patterns
            .map(|pattern| self.covered(base, pattern))
            .collect::<Option<Vec<_>>>()
        else {
            return false;
        };
        covered.sort();
        covered.windows(2).all(|pair| match pair {
            [Covered::Numbers(_, high), Covered::Numbers(low, _)] => high < low,
            _ => pair[0] != pair[1],
        })
    }

    fn covered(&self, base: Base, (value, through): &Pattern) -> Option<Covered> {
        let number = |value: &Expr| {
            self.program
                .fold_integer(value)
                .filter(|_| value.base == Base::Long)
        };
        match base {
            Base::Long => {
                let (low, high) = (number(value)?, number(through.as_ref().unwrap_or(value))?);
                (low <= high).then_some(Covered::Numbers(low, high))
            }
            Base::Text if value.base == Base::Text && through.is_none() && value.is_literal() => {
                let text = crate::sema::fold::literal_string(&self.program.fold_text(value)?);
                text.is_ascii()
                    .then(|| Covered::Text(text.trim_end_matches(' ').into()))
            }
            _ => None,
        }
    }
}
