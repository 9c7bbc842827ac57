//! Expressions, by precedence climbing.

use compact_str::CompactString;

use super::{CLOSE, COMMA, DOT, EQUALS, OPEN, Parse, Parser};
use crate::diagnostics::Diagnostic;
use crate::source::Span;
use crate::syntax::ast::{
    Arguments, ArithmeticOp, CompareOp, Expr, ExprKind, ImplicitType, LogicalOp, Name, Radix,
    StringLiteral, Subscript, UnaryOp,
};
use crate::syntax::literal::{self, LONGEST_STRING, NumberError};
use crate::syntax::token::{Keyword, Kind};

/// For one module, after repeat counts are expanded.
const MOST_STRING_CHARACTERS: usize = 32 << 20;

const LESS: Kind = Kind::Mark(b'<');
const GREATER: Kind = Kind::Mark(b'>');
const AMPERSAND: Kind = Kind::Mark(b'&');
const NOT: Kind = Kind::Keyword(Keyword::Not);
const TILDE: Kind = Kind::Mark(b'~');

/// From the loosest binding to the tightest. NOT takes an operand of `Comparison` and tighter.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    Or,
    And,
    Comparison,
    Concatenation,
    Sum,
    Product,
    Power,
    Operand,
}

#[derive(Clone, Copy)]
enum Operator {
    Logical(LogicalOp),
    Compare(CompareOp),
    SameReference,
    OtherReference,
    Concatenate,
    Arithmetic(ArithmeticOp),
}

impl Operator {
    /// The operator's own level and that of its right operand.
    fn levels(self) -> (Level, Level) {
        match self {
            Self::Logical(LogicalOp::And) => (Level::And, Level::Comparison),
            Self::Logical(_) => (Level::Or, Level::And),
            Self::Compare(_) | Self::SameReference | Self::OtherReference => {
                (Level::Comparison, Level::Concatenation)
            }
            Self::Concatenate => (Level::Concatenation, Level::Sum),
            Self::Arithmetic(ArithmeticOp::Add | ArithmeticOp::Subtract) => {
                (Level::Sum, Level::Product)
            }
            Self::Arithmetic(ArithmeticOp::Power) => (Level::Power, Level::Operand),
            Self::Arithmetic(_) => (Level::Product, Level::Power),
        }
    }
}

pub fn arithmetic_operator(kind: Kind) -> Option<ArithmeticOp> {
    Some(match kind {
        Kind::Mark(b'+') => ArithmeticOp::Add,
        Kind::Mark(b'-') => ArithmeticOp::Subtract,
        Kind::Mark(b'*') => ArithmeticOp::Multiply,
        Kind::Mark(b'/') => ArithmeticOp::Divide,
        Kind::Mark(b'%') => ArithmeticOp::Modulo,
        Kind::Mark(b'^') => ArithmeticOp::Power,
        _ => return None,
    })
}

/// The number 0, which is the current window as an owner of properties, and stands in for a faulty expression.
pub fn zero(span: Span) -> Expr {
    Expr {
        kind: ExprKind::Integer {
            value: 0,
            radix: Radix::Decimal,
        },
        span,
    }
}

impl Parser<'_> {
    pub(super) fn expression(&mut self) -> Parse<Expr> {
        self.expression_from(Level::Or)
    }

    /// An expression whose operators bind at least as tightly as `loosest`.
    pub(super) fn expression_from(&mut self, loosest: Level) -> Parse<Expr> {
        let start = self.span();
        let mut left = self.nested(Self::prefixed)?;
        let mut is_chain = false;
        while let Some((operator, length)) = self.operator() {
            let (level, operand_level) = operator.levels();
            if level < loosest {
                break;
            }
            self.input.position += length;
            let right = self.expression_from(operand_level)?;
            let span = self.since(start);
            if let (Operator::Concatenate, ExprKind::Concat(parts), true) =
                (operator, &mut left.kind, is_chain)
            {
                parts.push(right);
                left.span = span;
                continue;
            }
            self.count_operator()?;
            is_chain = true;
            left = Expr {
                kind: combine(operator, left, right, span),
                span,
            };
        }
        Ok(left)
    }

    /// The binary operator that stands here, and the number of its tokens.
    fn operator(&self) -> Option<(Operator, usize)> {
        let compare = |operator, length| Some((Operator::Compare(operator), length));
        match (self.kind(), self.ahead(1).kind) {
            (Kind::Keyword(Keyword::And), _) => Some((Operator::Logical(LogicalOp::And), 1)),
            (Kind::Keyword(Keyword::Or), _) => Some((Operator::Logical(LogicalOp::Or), 1)),
            (Kind::Keyword(Keyword::Xor), _) => Some((Operator::Logical(LogicalOp::Xor), 1)),
            (AMPERSAND, EQUALS) => Some((Operator::SameReference, 2)),
            (AMPERSAND, _) => Some((Operator::Concatenate, 1)),
            (NOT | TILDE, AMPERSAND) if self.ahead(2).kind == EQUALS => {
                Some((Operator::OtherReference, 3))
            }
            (LESS, GREATER) | (NOT | TILDE, EQUALS) => compare(CompareOp::NotEqual, 2),
            (LESS, EQUALS) | (EQUALS, LESS) | (NOT | TILDE, GREATER) => {
                compare(CompareOp::LessOrEqual, 2)
            }
            (GREATER, EQUALS) | (EQUALS, GREATER) | (NOT | TILDE, LESS) => {
                compare(CompareOp::GreaterOrEqual, 2)
            }
            (LESS, _) => compare(CompareOp::Less, 1),
            (GREATER, _) => compare(CompareOp::Greater, 1),
            (EQUALS, _) => compare(CompareOp::Equal, 1),
            (other, _) => Some((Operator::Arithmetic(arithmetic_operator(other)?), 1)),
        }
    }

    fn prefixed(&mut self) -> Parse<Expr> {
        let (operator, operand_level) = match self.kind() {
            Kind::Mark(b'-') => (UnaryOp::Minus, Level::Operand),
            Kind::Mark(b'+') => (UnaryOp::Plus, Level::Operand),
            NOT | TILDE => (UnaryOp::Not, Level::Comparison),
            _ => return self.operand(),
        };
        let start = self.advance();
        let operand = self.expression_from(operand_level)?;
        Ok(self.node(start, ExprKind::Unary(operator, operand.into())))
    }

    fn node(&self, start: Span, kind: ExprKind) -> Expr {
        Expr {
            kind,
            span: self.since(start),
        }
    }

    /// A value with its members, calls, subscripts and properties.
    pub(super) fn operand(&mut self) -> Parse<Expr> {
        let start = self.span();
        // The window may be left out: `$?Control{..}` and `{..}`.
        self.eat(Kind::Mark(b'$'));
        let mut operand = if self.at(Kind::Mark(b'{')) {
            zero(start)
        } else {
            self.selection()?
        };
        if self.eat(Kind::Mark(b'$')) && !self.at(Kind::Mark(b'{')) {
            let control = self.selection()?;
            operand = self.node(start, ExprKind::ControlOf(operand.into(), control.into()));
        }
        while self.eat(Kind::Mark(b'{')) {
            self.count_operator()?;
            let mut selectors = vec![self.expression()?];
            while self.eat(COMMA) {
                selectors.push(self.expression()?);
            }
            self.expect_mark(b'}')?;
            operand = self.node(start, ExprKind::Property(operand.into(), selectors));
        }
        Ok(operand)
    }

    /// An operand without `$` and properties.
    fn selection(&mut self) -> Parse<Expr> {
        let start = self.span();
        let mut value = self.primary()?;
        let takes_selectors = matches!(
            value.kind,
            ExprKind::Name(_)
                | ExprKind::Implicit(..)
                | ExprKind::FieldEquate(_)
                | ExprKind::String(_)
        );
        if !takes_selectors {
            return Ok(value);
        }
        loop {
            let kind = match self.kind() {
                DOT if self.at_member() => {
                    self.advance();
                    ExprKind::Member(value.into(), self.take_name())
                }
                OPEN if matches!(value.kind, ExprKind::Name(_) | ExprKind::Member(..)) => {
                    ExprKind::Call(value.into(), self.arguments()?)
                }
                // `Array[]` is the whole array.
                Kind::Mark(b'[') if self.ahead(1).kind == Kind::Mark(b']') => {
                    self.advance();
                    self.advance();
                    continue;
                }
                Kind::Mark(b'[') => ExprKind::Index(value.into(), self.subscripts()?),
                _ => return Ok(value),
            };
            self.count_operator()?;
            value = self.node(start, kind);
        }
    }

    /// At a dot that selects a member, not one that ends a structure.
    pub(super) fn at_member(&self) -> bool {
        use Keyword::{Else, Elsif, End, Of, Orof};
        let next = self.ahead(1);
        self.at(DOT)
            && next.attached
            && next.kind.is_word()
            && !matches!(next.kind, Kind::Keyword(End | Else | Elsif | Of | Orof))
    }

    fn primary(&mut self) -> Parse<Expr> {
        let start = self.span();
        let kind = match self.kind() {
            Kind::Name => self.name_or_implicit(),
            Kind::Number => self.number()?,
            Kind::String => ExprKind::String(self.string()?),
            Kind::Picture => ExprKind::Picture(self.take_name().text),
            Kind::Mark(b'?') => self.field_equate(),
            Kind::Keyword(Keyword::New) => {
                self.advance();
                ExprKind::New(self.nested(Self::selection)?.into())
            }
            OPEN => {
                self.advance();
                let inner = self.expression()?;
                self.expect_mark(b')')?;
                return Ok(inner);
            }
            _ => return Err(self.expected("a value")),
        };
        Ok(self.node(start, kind))
    }

    fn name_or_implicit(&mut self) -> ExprKind {
        let mut name = self.take_name();
        let implicit = match self.kind() {
            _ if !self.token().attached => None,
            Kind::Mark(b'#') => Some(ImplicitType::Long),
            Kind::Mark(b'"') => Some(ImplicitType::String),
            // In `Window$?Control` the sign joins two operands.
            Kind::Mark(b'$')
                if !matches!(
                    self.ahead(1).kind,
                    Kind::Name | Kind::Number | Kind::Mark(b'?' | b'(' | b'{')
                ) =>
            {
                Some(ImplicitType::Real)
            }
            _ => None,
        };
        match implicit {
            Some(ty) => {
                self.append_to(&mut name);
                ExprKind::Implicit(name, ty)
            }
            None => ExprKind::Name(name),
        }
    }

    fn append_to(&mut self, name: &mut Name) {
        name.text.push_str(self.text());
        name.span = name.span.to(self.advance());
    }

    fn field_equate(&mut self) -> ExprKind {
        let mut name = Name {
            text: CompactString::default(),
            span: self.advance(),
        };
        if self.token().attached && self.kind().is_word() {
            self.append_to(&mut name);
            while self.at_member() {
                self.append_to(&mut name);
                self.append_to(&mut name);
            }
            if self.token().attached && matches!(self.kind(), Kind::Mark(b'#' | b'"')) {
                self.append_to(&mut name);
            }
        }
        ExprKind::FieldEquate(name)
    }

    fn number(&mut self) -> Parse<ExprKind> {
        let number = literal::number(self.text());
        let span = self.advance();
        if let Ok(ExprKind::Integer { value, .. }) = number
            && literal::loses_bits(self.files.sources.snippet(span))
        {
            let warning =
                Diagnostic::warning(span, "only the low 32 bits of this constant are kept");
            self.report(warning.help(format!("write 0{value:X}h if that is meant")));
        }
        number.map_err(|problem| {
            let text = self.files.sources.snippet(span);
            let error = match problem {
                NumberError::Malformed => Diagnostic::error(span, format!("`{text}` is not a number"))
                    .help("write numbers as 12, 1.5, 1.5E3, 0FFh, 17o or 101b; a label cannot start with a digit"),
                NumberError::TooLarge => Diagnostic::error(span, format!("`{text}` is too large"))
                    .help("a binary, octal or hexadecimal constant has at most 64 bits, and a REAL reaches 1.79E308"),
            };
            self.report(error)
        })
    }

    pub(super) fn string(&mut self) -> Parse<StringLiteral> {
        let string = literal::string(self.text());
        let span = self.advance();
        let help = "build long strings when the program runs, with ALL or `&`";
        let Some(string) = string else {
            let error = Diagnostic::error(
                span,
                format!("this string is longer than {LONGEST_STRING} characters"),
            );
            return Err(self.report(error.help(help)));
        };
        self.spent.string_characters += string.0.len();
        if self.spent.string_characters > MOST_STRING_CHARACTERS {
            let message = format!(
                "the strings of this module hold more than {MOST_STRING_CHARACTERS} characters"
            );
            return Err(self.give_up(Diagnostic::error(span, message).help(help)));
        }
        Ok(string)
    }

    /// The list in parentheses that stands here, if any.
    pub(super) fn arguments(&mut self) -> Parse<Arguments> {
        let mut arguments = Vec::new();
        if !self.eat(OPEN) || self.eat(CLOSE) {
            return Ok(arguments);
        }
        arguments.reserve_exact(1);
        loop {
            arguments.push(match self.kind() {
                COMMA | CLOSE => None,
                // A reserved word can be a prefix, as in `PRE(TO)`.
                Kind::Keyword(_) if self.ahead(1).kind == CLOSE => {
                    let name = self.take_name();
                    Some(Expr {
                        span: name.span,
                        kind: ExprKind::Name(name),
                    })
                }
                _ => Some(self.expression()?),
            });
            if self.eat(CLOSE) {
                arguments.shrink_to_fit();
                return Ok(arguments);
            }
            if !self.eat(COMMA) {
                return Err(self.expected("`,` or `)`"));
            }
        }
    }

    fn subscripts(&mut self) -> Parse<Vec<Subscript>> {
        self.advance();
        let mut subscripts = Vec::new();
        loop {
            let first = self.expression()?;
            subscripts.push(if self.eat(Kind::Mark(b':')) {
                Subscript::Range(first, self.expression()?)
            } else {
                Subscript::One(first)
            });
            if !self.eat(COMMA) {
                self.expect_mark(b']')?;
                return Ok(subscripts);
            }
        }
    }
}

fn combine(operator: Operator, left: Expr, right: Expr, span: Span) -> ExprKind {
    match operator {
        Operator::Concatenate => ExprKind::Concat(vec![left, right]),
        Operator::Logical(operator) => ExprKind::Logical(operator, left.into(), right.into()),
        Operator::Compare(operator) => ExprKind::Compare(operator, left.into(), right.into()),
        Operator::Arithmetic(operator) => ExprKind::Arithmetic(operator, left.into(), right.into()),
        Operator::SameReference => ExprKind::SameReference(left.into(), right.into()),
        Operator::OtherReference => {
            let kind = ExprKind::SameReference(left.into(), right.into());
            ExprKind::Unary(UnaryOp::Not, Expr { kind, span }.into())
        }
    }
}
