//! What OMIT, COMPILE and ONCE know at a point in the source.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use compact_str::CompactString;

use super::ast::{ArithmeticOp, CompareOp, Expr, ExprKind, LogicalOp, UnaryOp};
use super::literal;
use crate::source::FileId;

/// The integer equates and the included files of one scope, on top of those of the scopes around it.
#[derive(Debug, Default)]
pub struct Symbols {
    outer: Option<Rc<Symbols>>,
    values: HashMap<CompactString, i32>,
    /// With the name of the section, in upper case, where only that was included.
    included: HashSet<(FileId, Option<String>)>,
}

impl Symbols {
    pub fn inside(outer: &Rc<Symbols>) -> Self {
        Self {
            outer: Some(Rc::clone(outer)),
            ..Self::default()
        }
    }

    pub fn define(&mut self, name: &str, value: i32) {
        self.values.insert(key(name), value);
    }

    /// Applies `define(A=>1,B=>off)`; other pragmas define nothing.
    pub(super) fn apply_pragma(&mut self, pragma: &str) {
        let pragma = pragma.to_ascii_lowercase().replace(' ', "");
        let list = pragma
            .strip_prefix("define(")
            .and_then(|rest| rest.strip_suffix(')'));
        for (name, value) in list.unwrap_or_default().split(',').filter_map(parse_define) {
            self.define(&name, value);
        }
    }

    fn scopes(&self) -> impl Iterator<Item = &Symbols> {
        std::iter::successors(Some(self), |scope| scope.outer.as_deref())
    }

    pub(super) fn set_outer(&mut self, outer: &Rc<Symbols>) {
        self.outer = Some(Rc::clone(outer));
    }

    /// Forgets this scope's equates, as at the end of a procedure.
    pub(super) fn clear_values(&mut self) {
        self.values.clear();
    }

    pub(super) fn mark_included(&mut self, file: FileId, section: Option<String>) {
        self.included.insert((file, section));
    }

    pub(super) fn was_included(&self, file: FileId, section: &Option<String>) -> bool {
        let parts = [(file, None), (file, section.clone())];
        self.scopes()
            .any(|scope| parts.iter().any(|part| scope.included.contains(part)))
    }

    /// The value of an integer expression. `unknown` stands in for a name that is no integer equate.
    pub(super) fn evaluate(&self, expr: &Expr, unknown: Option<i32>) -> Option<i32> {
        let value = |operand| self.evaluate(operand, unknown);
        Some(match &expr.kind {
            ExprKind::Integer { value, .. } => value.cast_signed(),
            ExprKind::Name(name) => {
                let key = key(&name.text);
                self.scopes()
                    .find_map(|scope| scope.values.get(&key).copied())
                    .or(unknown)?
            }
            ExprKind::Unary(UnaryOp::Plus, operand) => value(operand)?,
            ExprKind::Unary(UnaryOp::Minus, operand) => value(operand)?.wrapping_neg(),
            ExprKind::Unary(UnaryOp::Not, operand) => (value(operand)? == 0).into(),
            ExprKind::Arithmetic(operator, left, right) => {
                arithmetic(*operator, value(left)?, value(right)?)?
            }
            ExprKind::Compare(operator, left, right) => {
                compare(*operator, value(left)?, value(right)?).into()
            }
            ExprKind::Logical(operator, left, right) => {
                let (left, right) = (value(left)? != 0, value(right)? != 0);
                i32::from(match operator {
                    LogicalOp::And => left && right,
                    LogicalOp::Or => left || right,
                    LogicalOp::Xor => left != right,
                })
            }
            _ => return None,
        })
    }
}

/// Reads `NAME=VALUE`, `NAME=>VALUE` or `NAME`, which is 1. A value is an integer, `on` or `off`.
pub fn parse_define(text: &str) -> Option<(String, i32)> {
    let (name, value) = text.split_once('=').unwrap_or((text, "1"));
    let value = match value
        .trim_start_matches('>')
        .trim()
        .to_ascii_lowercase()
        .as_str()
    {
        "on" | "true" => 1,
        "off" | "false" => 0,
        number => literal::integer(number)?,
    };
    let name = name.trim();
    let is_label = name.starts_with(|first: char| first.is_alphabetic() || first == '_')
        && name
            .chars()
            .all(|c| c.is_alphanumeric() || c == '_' || c == ':');
    is_label.then(|| (name.to_owned(), value))
}

fn key(name: &str) -> CompactString {
    let mut key = CompactString::from(name);
    key.make_ascii_uppercase();
    key
}

fn arithmetic(operator: ArithmeticOp, left: i32, right: i32) -> Option<i32> {
    match operator {
        ArithmeticOp::Add => Some(left.wrapping_add(right)),
        ArithmeticOp::Subtract => Some(left.wrapping_sub(right)),
        ArithmeticOp::Multiply => Some(left.wrapping_mul(right)),
        ArithmeticOp::Divide => left.checked_div(right),
        ArithmeticOp::Modulo => left.checked_rem_euclid(right),
        ArithmeticOp::Power => left.checked_pow(right.try_into().ok()?),
    }
}

fn compare(operator: CompareOp, left: i32, right: i32) -> bool {
    match operator {
        CompareOp::Equal => left == right,
        CompareOp::NotEqual => left != right,
        CompareOp::Less => left < right,
        CompareOp::LessOrEqual => left <= right,
        CompareOp::Greater => left > right,
        CompareOp::GreaterOrEqual => left >= right,
    }
}
