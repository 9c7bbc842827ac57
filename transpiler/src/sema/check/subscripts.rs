//! Array elements and string slices.

use super::Operand;
use crate::sema::tree::{Argument, Call, Expr, Part, Place, PlaceKind, Runtime};
use crate::sema::types::{Base, DynamicKind, Entity, Type};
use crate::sema::{Checked, Checker};
use crate::source::Span;
use crate::syntax::ast::{self, Subscript};

impl Checker<'_> {
    pub(super) fn subscripted(
        &mut self,
        whole: &ast::Expr,
        subscripts: &[Subscript],
    ) -> Checked<Operand> {
        if let ast::ExprKind::FieldEquate(name) = &whole.kind
            && let Some(label) = self.element_label(&name.text, subscripts)
        {
            return self.field_equate(&ast::Name {
                text: label.into(),
                span: name.span,
            });
        }
        let mut operand = self.unchecked_operand(whole)?;
        let mut rest = subscripts;
        while let [first, later @ ..] = rest {
            if let Operand::Place(place) = operand {
                operand = Operand::Place(place.followed());
            }
            (operand, rest) = match operand {
                Operand::Place(array) if array.ty.innermost().1 > 0 => {
                    let count = dimensions_taken(&array);
                    if rest.len() < count {
                        return self.fail(
                            whole.span,
                            format!("this array needs {count} subscripts"),
                            "give one for each dimension",
                        );
                    }
                    let indexes = rest[..count]
                        .iter()
                        .map(|subscript| self.index(subscript, whole.span))
                        .collect::<Checked<_>>()?;
                    (Operand::Place(self.element(array, indexes)), &rest[count..])
                }
                other => (self.slice(other, first, whole.span)?, later),
            };
        }
        Ok(operand)
    }

    fn index(&mut self, subscript: &Subscript, span: Span) -> Checked<Expr> {
        match subscript {
            Subscript::One(index) => self.position(index),
            Subscript::Range(..) => self.fail(
                span,
                "an array cannot be sliced",
                "give a subscript for each dimension before the slice",
            ),
        }
    }

    fn position(&mut self, expr: &ast::Expr) -> Checked<Expr> {
        self.allowing_types(false, |checker| checker.value_as(expr, Base::Long))
    }

    pub(in crate::sema) fn element(&self, array: Place, indexes: Vec<Expr>) -> Place {
        match array.kind {
            PlaceKind::Part(groups, Part::FieldOfEach(record, index)) => {
                self.field_place(self.element(*groups, indexes), record, index)
            }
            _ => {
                let (Type::Array(element, _) | Type::ArrayView(element, _)) = &array.ty else {
                    return array;
                };
                let ty = (**element).clone();
                array.part(Part::Element(indexes), ty)
            }
        }
    }

    fn slice(&mut self, whole: Operand, subscript: &Subscript, span: Span) -> Checked<Operand> {
        let (from, to) = match subscript {
            Subscript::Range(from, to) => (self.position(from)?, Some(self.position(to)?)),
            Subscript::One(only) => match self.joined_range(only) {
                Some((from, to)) => (self.position(&from)?, Some(self.position(&to)?)),
                None => (self.position(only)?, None),
            },
        };
        let string = match whole {
            Operand::Place(blob) if blob.ty == Type::Entity(Entity::Blob) => {
                let ends = [from.clone(), to.unwrap_or(from)].map(Argument::Value);
                return Ok(Operand::Value(
                    Call::method(blob, "slice", ends).value(Base::Text),
                ));
            }
            Operand::Place(place) if matches!(place.ty, Type::String(..) | Type::Pictured(..)) => {
                place
            }
            Operand::Place(place)
                if place.ty.is_group_like() || place.ty == Type::Dynamic(DynamicKind::Untyped) =>
            {
                place.chars()
            }
            other => {
                let value = self.value_of(other, span)?;
                if !matches!(value.base, Base::Text | Base::Value) {
                    return self.fail(
                        span,
                        "this is neither an array nor a string",
                        "remove the subscript, or declare it with DIM",
                    );
                }
                let method = Runtime::Method(if to.is_some() { "slice" } else { "at" });
                let arguments = [Some(value.converted(Base::Text)), Some(from), to]
                    .into_iter()
                    .flatten()
                    .map(Argument::Value);
                return Ok(Operand::Value(
                    Call::runtime(method, arguments).value(Base::Text),
                ));
            }
        };
        Ok(Operand::Place(string.part(
            Part::Slice(Box::new(from), to.map(Box::new)),
            Type::TEXT,
        )))
    }

    /// In `S[A:B+1]`, `A:B` reads as one label. It is the middle of a range if nothing has that label.
    fn joined_range(&mut self, expr: &ast::Expr) -> Option<(ast::Expr, ast::Expr)> {
        use ast::ExprKind::*;
        let node = |kind| ast::Expr {
            kind,
            span: expr.span,
        };
        match &expr.kind {
            Name(name)
                if self.find_data(name).is_none()
                    && self.free_callable(name).overloads.is_empty() =>
            {
                halves(name).find_map(|(from, to)| {
                    let from = self.range_end(from)?;
                    Some((from, self.range_end(to)?))
                })
            }
            Call(callee, arguments) => self
                .joined_range(callee)
                .map(|(from, to)| (from, node(Call(Box::new(to), arguments.clone())))),
            Member(owner, name) => match self.joined_range(owner) {
                Some((from, to)) => Some((from, node(Member(Box::new(to), name.clone())))),
                None if self.quietly(|checker| checker.operand(expr)).is_ok() => None,
                None => halves(name).find_map(|(field, to)| {
                    Some((node(Member(owner.clone(), field)), self.range_end(to)?))
                }),
            },
            Arithmetic(op, left, right) => match self.joined_range(left) {
                Some((from, to)) => {
                    Some((from, node(Arithmetic(*op, Box::new(to), right.clone()))))
                }
                None => self
                    .joined_range(right)
                    .map(|(from, to)| (node(Arithmetic(*op, left.clone(), Box::new(from))), to)),
            },
            _ => None,
        }
    }

    fn range_end(&mut self, half: ast::Name) -> Option<ast::Expr> {
        let span = half.span;
        let kind = match half.text.parse() {
            Ok(value) => ast::ExprKind::Integer {
                value,
                radix: ast::Radix::Decimal,
            },
            Err(_) => self
                .quietly(|checker| checker.name(&half))
                .ok()
                .map(|_| ast::ExprKind::Name(half))?,
        };
        Some(ast::Expr { kind, span })
    }
}

/// The label split at each of its colons.
fn halves(name: &ast::Name) -> impl Iterator<Item = (ast::Name, ast::Name)> {
    let half = |text: &str| ast::Name {
        text: text.into(),
        span: name.span,
    };
    name.text
        .match_indices(':')
        .map(move |(at, _)| (half(&name.text[..at]), half(&name.text[at + 1..])))
}

fn dimensions_taken(array: &Place) -> usize {
    match array.ty {
        Type::ArrayView(_, dimensions) => dimensions.into(),
        _ => 1,
    }
}
