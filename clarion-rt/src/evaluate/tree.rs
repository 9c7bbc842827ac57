//! A parsed run-time expression.

use crate::value::strings::{trimmed, upper};
use crate::value::{Text, Value};

/// A name in upper case.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Name(Text);

impl Name {
    pub fn new(written: &[u8]) -> Self {
        Self(upper(trimmed(written)))
    }

    pub fn as_bytes(&self) -> &[u8] {
        self.0.as_bytes()
    }
}

/// The parser bounds the depth, so that walking a tree may recurse.
#[derive(Debug)]
pub(crate) enum Expression {
    Constant(Value),
    Name(Name),
    Call(Name, Vec<Expression>),
    /// An element of an array, or a character of a string.
    Subscript(Box<Expression>, Box<Expression>),
    /// A string, and the first and last positions.
    Slice(Box<[Expression; 3]>),
    Negate(Box<Expression>),
    Not(Box<Expression>),
    /// Each operator takes the result so far as its left operand. Long filters thus stay shallow.
    Chain(Box<Expression>, Vec<(Operator, Expression)>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operator {
    Or,
    Xor,
    And,
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Concatenate,
    Add,
    Subtract,
    Multiply,
    Divide,
    Modulo,
    Power,
}
