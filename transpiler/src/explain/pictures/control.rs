//! A declared control, with the values of its attributes.

use rustc_hash::FxHashMap;

use crate::explain::walk;
use crate::sema::program::{Constant, Program};
use crate::source::{Sources, Span};
use crate::syntax::ast::{ArithmeticOp, Decl, DeclKind, Expr, ExprKind, Name, UnaryOp};

pub struct Equates<'a> {
    program: &'a Program,
    sources: &'a Sources,
    /// By label in upper case.
    constants: FxHashMap<String, Vec<&'a Constant>>,
}

impl<'a> Equates<'a> {
    pub fn of(program: &'a Program, sources: &'a Sources) -> Self {
        let mut constants: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for (_, constant) in program.constants.iter() {
            constants
                .entry(constant.label.as_str().to_uppercase())
                .or_default()
                .push(constant);
        }
        Self {
            program,
            sources,
            constants,
        }
    }

    /// The nearest one above it in its file, or else the last global one.
    fn find(&self, name: &Name) -> Option<&'a Constant> {
        let mut all = self
            .constants
            .get(name.text.to_uppercase().as_str())?
            .iter()
            .copied();
        let is_above = |span: Span| span.file == name.span.file && span < name.span;
        let above = all
            .clone()
            .filter(|constant| is_above(constant.origin.span));
        let nearest = above.max_by_key(|constant| constant.origin.span);
        nearest.or_else(|| all.rfind(|constant| constant.origin.within.is_none()))
    }

    fn number(&self, written: &Expr) -> Option<i32> {
        match &written.kind {
            ExprKind::Integer { value, .. } => Some(value.cast_signed()),
            ExprKind::Name(name) => self.program.fold_integer(&self.find(name)?.value),
            ExprKind::Unary(UnaryOp::Plus, inner) => self.number(inner),
            ExprKind::Unary(UnaryOp::Minus, inner) => self.number(inner)?.checked_neg(),
            ExprKind::Arithmetic(operator, left, right) => {
                let (left, right) = (self.number(left)?, self.number(right)?);
                match operator {
                    ArithmeticOp::Add => left.checked_add(right),
                    ArithmeticOp::Subtract => left.checked_sub(right),
                    ArithmeticOp::Multiply => left.checked_mul(right),
                    ArithmeticOp::Divide => left.checked_div(right),
                    ArithmeticOp::Modulo | ArithmeticOp::Power => None,
                }
            }
            _ => None,
        }
    }

    /// What is no constant stays as it is written.
    fn text(&self, written: &Expr) -> String {
        match &written.kind {
            ExprKind::String(literal) => literal.to_name(),
            ExprKind::Concat(parts) => parts.iter().map(|part| self.text(part)).collect(),
            ExprKind::Name(name)
                if let Some(text) = self
                    .find(name)
                    .and_then(|found| self.program.fold_text(&found.value)) =>
            {
                text.to_name()
            }
            _ => self.sources.snippet(written.span).into(),
        }
    }
}

/// Also a window, a report or a band.
#[derive(Clone, Copy)]
pub struct Control<'a> {
    pub declaration: &'a Decl,
    equates: &'a Equates<'a>,
}

impl<'a> Control<'a> {
    pub fn new(declaration: &'a Decl, equates: &'a Equates<'a>) -> Self {
        Self {
            declaration,
            equates,
        }
    }

    /// In upper case.
    pub fn keyword(self) -> String {
        match &self.declaration.kind {
            DeclKind::Item { keyword, .. } => keyword.text.as_str().to_uppercase(),
            DeclKind::Structure(structure) => format!("{:?}", structure.kind).to_uppercase(),
            _ => String::new(),
        }
    }

    pub fn children(self) -> impl Iterator<Item = Self> {
        let body = walk::structure(self.declaration)
            .into_iter()
            .flat_map(|structure| &structure.body);
        body.map(move |declaration| Self {
            declaration,
            ..self
        })
    }

    pub fn holds(self, inner: Span) -> bool {
        self.declaration.span == inner || self.children().any(|child| child.holds(inner))
    }

    fn first_argument(self) -> Option<&'a Expr> {
        match &self.declaration.kind {
            DeclKind::Item { arguments, .. } => walk::argument(arguments, 0),
            DeclKind::Structure(structure) => walk::argument(&structure.arguments, 0),
            _ => None,
        }
    }

    pub fn text(self) -> String {
        self.first_argument()
            .map(|first| self.equates.text(first))
            .unwrap_or_default()
    }

    /// The text without the mark of its accelerator.
    pub fn caption(self) -> String {
        Vec::from_iter(self.text().split("&&").map(|part| part.replace('&', ""))).join("&")
    }

    /// Whether it shows a variable through a picture.
    pub fn is_pictured(self) -> bool {
        self.first_argument()
            .is_some_and(|first| matches!(first.kind, ExprKind::Picture(_)))
    }

    /// Its USE variable, or else its picture.
    pub fn variable(self) -> String {
        match self.argument("USE", 0) {
            Some(used) if !matches!(used.kind, ExprKind::FieldEquate(_)) => {
                self.equates.sources.snippet(used.span).into()
            }
            _ => self.text(),
        }
    }

    fn argument(self, attribute: &str, position: usize) -> Option<&'a Expr> {
        walk::argument(walk::attribute(self.declaration, attribute)?, position)
    }

    pub fn has(self, attribute: &str) -> bool {
        walk::attribute(self.declaration, attribute).is_some()
    }

    pub fn number(self, attribute: &str, position: usize) -> Option<i32> {
        self.equates.number(self.argument(attribute, position)?)
    }

    pub fn text_of(self, attribute: &str) -> Option<String> {
        Some(self.equates.text(self.argument(attribute, 0)?))
    }

    /// `None` also for the colours of the system.
    pub fn colour(self, attribute: &str, position: usize) -> Option<String> {
        match self.number(attribute, position)?.to_le_bytes() {
            [red, green, blue, 0] => Some(format!("#{red:02x}{green:02x}{blue:02x}")),
            _ => None,
        }
    }
}
