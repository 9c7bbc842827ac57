//! Built-ins whose result takes its type from their arguments.

use super::Intrinsic;
use crate::sema::check::{Given, Operand};
use crate::sema::convert::{common_numeric, truncated_quotient};
use crate::sema::tree::*;
use crate::sema::types::Base;
use crate::sema::{Checked, Checker};
use crate::source::Span;

pub static INTRINSICS: &[(&str, Intrinsic)] = &[
    ("ABS", abs),
    ("BAND", |checker, given, span| {
        bitwise(checker, BitwiseOp::And, given, span)
    }),
    ("BOR", |checker, given, span| {
        bitwise(checker, BitwiseOp::Or, given, span)
    }),
    ("BXOR", |checker, given, span| {
        bitwise(checker, BitwiseOp::Xor, given, span)
    }),
    ("CHOOSE", choose),
    ("INLIST", inlist),
    ("INT", int),
    ("ROUND", round),
];

/// The one argument, as a number.
fn number(checker: &mut Checker, given: Vec<Given>, usage: &str, span: Span) -> Checked<Expr> {
    let [value] = checker.exactly(given, usage, span)?;
    let value = checker.given_value(value)?;
    let base = common_numeric(value.base, value.base);
    Ok(checker.program.convert(value, base))
}

fn applied(function: &'static str, value: Expr) -> Operand {
    let base = value.base;
    Operand::Value(Call::function(function, [Argument::Operand(value)]).value(base))
}

fn abs(checker: &mut Checker, given: Vec<Given>, span: Span) -> Checked<Operand> {
    let value = number(checker, given, "ABS(number)", span)?;
    Ok(match value.base {
        Base::Long => applied("long_abs", value),
        Base::Real => applied("real_abs", value),
        _ => applied("abs", value),
    })
}

fn int(checker: &mut Checker, given: Vec<Given>, span: Span) -> Checked<Operand> {
    let value = number(checker, given, "INT(number)", span)?;
    Ok(match (value.base, truncated_quotient(&value)) {
        (_, Some(quotient)) => Operand::Value(quotient.converted(Base::Decimal)),
        (Base::Long, _) => Operand::Value(value),
        (Base::Real, _) => applied("real_int", value),
        _ => applied("int", value),
    })
}

fn round(checker: &mut Checker, given: Vec<Given>, span: Span) -> Checked<Operand> {
    let [value, order] = checker.exactly(given, "ROUND(number, order)", span)?;
    let (value, order) = (checker.given_value(value)?, checker.given_value(order)?);
    let (function, base) = if common_numeric(order.base, Base::Long) == Base::Real {
        ("real_round", Base::Real)
    } else {
        ("round", Base::Decimal)
    };
    // A REAL is rounded from its own digits, which the runtime reads itself.
    let value = if value.base == Base::Real {
        value
    } else {
        checker.program.convert(value, base)
    };
    let arguments = [value, checker.program.convert(order, base)].map(Argument::Operand);
    Ok(Operand::Value(
        Call::function(function, arguments).value(base),
    ))
}

fn bitwise(
    checker: &mut Checker,
    op: BitwiseOp,
    given: Vec<Given>,
    span: Span,
) -> Checked<Operand> {
    let [value, mask] = checker.exactly(
        given,
        &format!("B{}(value, mask)", format!("{op:?}").to_uppercase()),
        span,
    )?;
    let (value, mask) = (
        checker.given_as(value, Base::Long)?,
        checker.given_as(mask, Base::Long)?,
    );
    Ok(Operand::Value(Expr::new(
        ExprKind::Bitwise(op, Box::new(value), Box::new(mask)),
        Base::Long,
    )))
}

fn values(checker: &mut Checker, given: Vec<Given>) -> Checked<Vec<Expr>> {
    given
        .into_iter()
        .map(|given| checker.given_value(given))
        .collect()
}

fn choose(checker: &mut Checker, given: Vec<Given>, span: Span) -> Checked<Operand> {
    let mut choices = values(checker, given)?;
    if !matches!(choices.len(), 1 | 3..) {
        return checker.misused(
            "CHOOSE(condition, if true, if false) or CHOOSE(position, first, second...)",
            span,
        );
    }
    let (program, selector) = (&checker.program, choices.remove(0));
    let of_choice = |choice: &Expr| {
        if choice.base == Base::Picture {
            Base::Text
        } else {
            choice.base
        }
    };
    let common = |a: Base, b: Base| match (a, b) {
        _ if a == b => a,
        (Base::Value, _) | (_, Base::Value) => Base::Value,
        _ => common_numeric(a, b),
    };
    let Some(base) = choices.iter().map(of_choice).reduce(common) else {
        return Ok(Operand::Value(program.convert(selector, Base::Bool)));
    };
    let choices: Vec<_> = choices
        .into_iter()
        .map(|choice| program.convert(choice, base))
        .collect();
    let first_two = |choices: Vec<Expr>, condition| {
        Expr::choice(
            condition,
            choices[0].clone(),
            choices[choices.len() - 1].clone(),
        )
    };
    Ok(Operand::Value(match (selector.base, choices.as_slice()) {
        (Base::Bool, [yes, no]) if (yes, no) == (&Expr::long(1), &Expr::long(0)) => selector,
        (Base::Bool, [yes, no]) if (yes, no) == (&Expr::long(0), &Expr::long(1)) => {
            selector.negated()
        }
        (Base::Bool, _) => first_two(choices, selector),
        (_, [_, _]) => first_two(
            choices,
            program.compare(
                CompareOp::Equal,
                program.convert(selector, Base::Long),
                Expr::long(1),
            ),
        ),
        _ => Expr::new(
            ExprKind::Choose(Box::new(program.convert(selector, Base::Long)), choices),
            base,
        ),
    }))
}

fn inlist(checker: &mut Checker, given: Vec<Given>, span: Span) -> Checked<Operand> {
    let mut texts = values(checker, given)?
        .into_iter()
        .map(|value| checker.program.convert(value, Base::Text))
        .collect::<Vec<_>>();
    if texts.len() < 2 {
        return checker.misused("INLIST(wanted, first, second...)", span);
    }
    let wanted = Argument::Operand(texts.remove(0));
    let is_str = |text: &Expr| matches!(&text.kind, ExprKind::Text(literal) if literal.0.iter().all(|unit| matches!(unit, StringUnit::Char(_))));
    let spelling = if texts.iter().all(is_str) {
        Argument::Operand
    } else {
        Argument::Value
    };
    Ok(Operand::Value(
        Call::function(
            "inlist",
            [
                wanted,
                Argument::List(texts.into_iter().map(spelling).collect()),
            ],
        )
        .value(Base::Long),
    ))
}
