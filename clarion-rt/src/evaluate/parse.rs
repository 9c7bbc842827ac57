//! Tokens to a tree, by precedence climbing.

use std::iter::Peekable;
use std::vec;

use super::ExpressionError::Illegal;
use super::Outcome;
use super::scan::{self, Token};
use super::tree::{Expression, Operator};
use crate::value::Value;

const DEEPEST: usize = 128;

/// Loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Precedence {
    Lowest,
    Or,
    And,
    Comparison,
    Concatenation,
    Sum,
    Product,
    Power,
}

impl Operator {
    fn precedence(self) -> Precedence {
        use Operator::*;
        match self {
            Or | Xor => Precedence::Or,
            And => Precedence::And,
            Equal | NotEqual | Less | LessOrEqual | Greater | GreaterOrEqual => {
                Precedence::Comparison
            }
            Concatenate => Precedence::Concatenation,
            Add | Subtract => Precedence::Sum,
            Multiply | Divide | Modulo => Precedence::Product,
            Power => Precedence::Power,
        }
    }
}

struct Parser {
    tokens: Peekable<vec::IntoIter<Token>>,
    depth: usize,
}

pub(super) fn parse(source: &[u8]) -> Outcome<Expression> {
    let mut parser = Parser {
        tokens: scan::tokens(source)?.into_iter().peekable(),
        depth: 0,
    };
    let expression = parser.expression()?;
    parser
        .tokens
        .next()
        .map_or(Ok(expression), |_| Err(Illegal))
}

impl Parser {
    fn eat(&mut self, mark: u8) -> bool {
        self.tokens.next_if_eq(&Token::Mark(mark)).is_some()
    }

    fn expect(&mut self, mark: u8) -> Outcome<()> {
        self.eat(mark).then_some(()).ok_or(Illegal)
    }

    fn expression(&mut self) -> Outcome<Expression> {
        self.tighter_than(Precedence::Lowest)
    }

    fn tighter_than(&mut self, floor: Precedence) -> Outcome<Expression> {
        self.depth += 1;
        if self.depth > DEEPEST {
            return Err(Illegal);
        }
        let first = self.operand()?;
        let mut rest = Vec::new();
        while let Some(&Token::Operator(operator)) = self.tokens.peek()
            && operator.precedence() > floor
        {
            self.tokens.next();
            rest.push((operator, self.tighter_than(operator.precedence())?));
        }
        self.depth -= 1;
        Ok(if rest.is_empty() {
            first
        } else {
            Expression::Chain(first.into(), rest)
        })
    }

    fn operand(&mut self) -> Outcome<Expression> {
        Ok(match self.tokens.next().ok_or(Illegal)? {
            Token::Constant(value) => Expression::Constant(value),
            Token::Not => Expression::Not(self.tighter_than(Precedence::And)?.into()),
            Token::Operator(Operator::Subtract) => {
                Expression::Negate(self.tighter_than(Precedence::Power)?.into())
            }
            Token::Operator(Operator::Add) => self.tighter_than(Precedence::Power)?,
            Token::Mark(b'(') => {
                let inner = self.expression()?;
                self.expect(b')')?;
                inner
            }
            Token::Name(name) if self.eat(b'(') => Expression::Call(name, self.arguments()?),
            // An element of an array of strings can be sliced in turn.
            Token::Name(name) => self
                .subscript(Expression::Name(name))
                .and_then(|once| self.subscript(once))?,
            Token::Operator(_) | Token::Mark(_) => return Err(Illegal),
        })
    }

    fn subscript(&mut self, subject: Expression) -> Outcome<Expression> {
        if !self.eat(b'[') {
            return Ok(subject);
        }
        let first = self.expression()?;
        let selection = match self.eat(b':') {
            true => Expression::Slice([subject, first, self.expression()?].into()),
            false => Expression::Subscript(subject.into(), first.into()),
        };
        self.expect(b']').map(|()| selection)
    }

    fn arguments(&mut self) -> Outcome<Vec<Expression>> {
        let mut arguments = Vec::new();
        while !self.eat(b')') {
            if !arguments.is_empty() {
                self.expect(b',')?;
            }
            let omitted = matches!(self.tokens.peek(), Some(Token::Mark(b',' | b')')));
            arguments.push(if omitted {
                Expression::Constant(Value::default())
            } else {
                self.expression()?
            });
        }
        Ok(arguments)
    }
}
