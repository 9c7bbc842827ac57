//! Reference assignment, reference comparison and NEW.

use super::Operand;
use crate::sema::declare::type_expression;
use crate::sema::tree::*;
use crate::sema::types::{Base, DynamicKind, Entity, StringKind, Type};
use crate::sema::{Checked, Checker};
use crate::source::Span;
use crate::syntax::ast;

impl Checker<'_> {
    pub(super) fn reference_assignment(
        &mut self,
        target: &ast::Expr,
        source: &ast::Expr,
    ) -> Checked<Vec<StmtKind>> {
        let reference = self.place(target)?;
        if !matches!(
            reference.ty,
            Type::Reference(_) | Type::Any | Type::Dynamic(DynamicKind::Untyped)
        ) {
            return self.fail(
                target.span,
                "this is not a reference variable",
                "declare it with & or as ANY, or assign with =",
            );
        }
        let operand = match (self.operand(source)?, &source.kind) {
            (Operand::Place(place), ast::ExprKind::Parenthesized(_))
                if place.clone().followed().ty.base().is_some() =>
            {
                Operand::Value(self.read(place, source.span)?)
            }
            (operand, _) => operand,
        };
        self.point(reference, operand, source.span)
    }

    pub(super) fn point(
        &mut self,
        reference: Place,
        source: Operand,
        span: Span,
    ) -> Checked<Vec<StmtKind>> {
        let wanted = match &reference.ty {
            Type::Reference(target) => (**target).clone(),
            _ => Type::Dynamic(DynamicKind::Untyped),
        };
        let method = |name, arguments: Vec<Argument>| {
            StmtKind::Call(Call::method(reference.clone(), name, arguments))
        };
        let adapted = if let Operand::Place(place) = &source {
            self.adapt(place.clone(), &wanted)
        } else {
            None
        };
        let assignment = match (source, adapted, &wanted) {
            (Operand::Null, ..) if matches!(reference.ty, Type::Dynamic(_)) => method(
                "point_to",
                vec![Argument::Place(super::passing::null(&wanted), Lend::KEPT)],
            ),
            (Operand::Null, ..) => method("set_null", Vec::new()),
            (.., Type::Forward(forward)) => return self.unknown_type(self.forward_name(*forward)),
            (_, Some((_, place)), Type::Procedure(_)) => {
                method("set", vec![Argument::Place(place, Lend::BORROWED)])
            }
            (_, Some((_, place)), _) => {
                method("point_to", vec![Argument::Place(place, Lend::KEPT)])
            }
            (Operand::Callable(callable), _, &Type::Procedure(prototype)) => {
                match self.procedure_like(&callable, prototype) {
                    Some(procedure) => method("set", vec![Argument::Procedure(procedure)]),
                    None => {
                        return self.fail(
                            span,
                            "this procedure has other parameters than the reference's type",
                            "make their prototypes the same",
                        );
                    }
                }
            }
            (Operand::Place(place), ..)
                if !matches!(
                    place.clone().followed().ty.base(),
                    Some(Base::Long | Base::ULong | Base::Value)
                ) =>
            {
                let (found, wanted) = (
                    self.program.describe(&place.followed().ty),
                    self.program.describe(&wanted),
                );
                return self.fail(
                    span,
                    format!("a reference to {wanted} cannot refer to a {found}"),
                    "make the types agree, or assign an address: Ref &= ADDRESS(Variable)",
                );
            }
            (source, ..) if matches!(reference.ty, Type::Dynamic(_)) => {
                let value = self.value_of(source, span)?;
                StmtKind::Assign(reference, self.program.convert(value, Base::Value))
            }
            (source, ..) if reference.ty == Type::Any => {
                let value = self.value_of(source, span)?;
                return Ok(vec![
                    method("set_null", Vec::new()),
                    StmtKind::Assign(reference, self.program.convert(value, Base::Value)),
                ]);
            }
            (source, _, Type::String(..) | Type::Dynamic(_)) => method(
                "point_at_text",
                vec![Argument::Operand(self.value_of(source, span)?)],
            ),
            (source, ..) => {
                let address = self.value_of(source, span)?;
                method(
                    "point_at",
                    vec![Argument::Value(self.program.convert(address, Base::Long))],
                )
            }
        };
        Ok(vec![assignment])
    }

    pub(super) fn same_reference(&mut self, left: &ast::Expr, right: &ast::Expr) -> Checked<Expr> {
        match (self.operand(left)?, self.operand(right)?) {
            (Operand::Place(place), Operand::Null) | (Operand::Null, Operand::Place(place)) => {
                Ok(is_null(place))
            }
            (Operand::Place(left), Operand::Place(right)) => {
                let (left, right) = (left.followed(), right.followed());
                let is_typed = |place: &Place| {
                    !matches!(
                        place.ty,
                        Type::Any
                            | Type::Dynamic(_)
                            | Type::Queue(_)
                            | Type::File(_)
                            | Type::ArrayView(..)
                            | Type::Procedure(_)
                    )
                };
                Ok(if is_typed(&left) && is_typed(&right) {
                    Call::function(
                        "same",
                        [left, right].map(|side| Argument::Place(side, Lend::KEPT.exact())),
                    )
                    .value(Base::Bool)
                } else {
                    Expr::compare(CompareOp::Equal, left.address(), right.address())
                })
            }
            (Operand::Place(place), Operand::Property(address)) => {
                Ok(self
                    .program
                    .compare(CompareOp::Equal, place.address(), address.read()))
            }
            (Operand::Place(place), Operand::Value(address)) => {
                Ok(self
                    .program
                    .compare(CompareOp::Equal, place.address(), address))
            }
            _ => self.fail(
                left.span,
                "&= compares variables and references",
                "compare values with =",
            ),
        }
    }

    pub(super) fn allocate(&mut self, ty: &ast::Expr) -> Checked<Place> {
        let typed = match type_expression(ty)
            .and_then(|(name, arguments)| self.find_type(name, arguments))
        {
            Some(typed) => typed?,
            None => self
                .allowing_types(true, |checker| checker.place(ty))?
                .followed()
                .ty
                .into(),
        };
        let sizes = |typed: Vec<Expr>| typed.into_iter().map(Argument::Value);
        let call = match &typed.ty {
            Type::String(kind, size) if size.is_some() || !typed.extent.is_empty() => {
                let function = match kind {
                    StringKind::Padded => "new_str",
                    StringKind::Terminated => "new_cstr",
                    StringKind::Counted => "new_pstr",
                };
                if typed.initial.is_some() {
                    return self.fail(
                        ty.span,
                        "NEW takes a length, not a text",
                        "allocate with the length, then assign the text",
                    );
                }
                Call::function(
                    function,
                    sizes(size.map_or(typed.extent, |size| vec![Expr::long(size as i32)])),
                )
            }
            Type::Decimal { .. } => Call::function("Var::allocate", []).with_type(typed.ty.clone()),
            Type::Dynamic(DynamicKind::Decimal) if !typed.extent.is_empty() => {
                Call::function("Var::allocate_decimal", sizes(typed.extent))
            }
            allocated
                if self.program.size_of(allocated).is_some()
                    && !matches!(allocated, Type::Interface(_) | Type::Procedure(_)) =>
            {
                return Ok(Call::function("new", [])
                    .with_type(typed.ty.clone())
                    .place(typed.ty));
            }
            _ => {
                return self.fail(
                    ty.span,
                    "NEW cannot tell the size of this",
                    "name a CLASS, a QUEUE, a GROUP or a type with its size, as in STRING(20)",
                );
            }
        };
        Ok(call.place(typed.ty.without_size()))
    }

    pub(in crate::sema) fn dispose(&mut self, reference: Place, span: Span) -> Checked<Call> {
        match reference.ty {
            Type::Reference(_) => Ok(Call::method(reference, "dispose", [])),
            Type::Any => Ok(Call::method(reference, "set_null", [])),
            Type::Object(_) | Type::Queue(_) | Type::Group(_)
                if reference
                    .root()
                    .is_some_and(|root| self.program.variables[root].home.is_passed()) =>
            {
                Ok(Call::function(
                    "dispose",
                    [Argument::Place(reference, Lend::KEPT.exact())],
                ))
            }
            _ => self.fail(
                span,
                "this is not a reference variable",
                "DISPOSE frees what NEW made, through the reference to it",
            ),
        }
    }
}

fn is_null(place: Place) -> Expr {
    let call = match (&place.kind, &place.ty) {
        (PlaceKind::Part(parameter, Part::Passed), _) => {
            Call::method((**parameter).clone(), "is_none", [])
        }
        (_, Type::Reference(_) | Type::Any | Type::Dynamic(_)) => {
            Call::method(place, "is_null", [])
        }
        (_, Type::Procedure(_) | Type::ArrayView(..)) => return Expr::bool(false),
        _ => Call::function("is_null", [Argument::Place(place, Lend::KEPT.exact())]),
    };
    call.value(Base::Bool)
}

impl Place {
    pub fn address(self) -> Expr {
        let place = self.followed();
        let call = match place.ty {
            Type::Procedure(_) => Call::function(
                "procedure_address",
                [Argument::Place(place, Lend::BORROWED)],
            ),
            Type::File(_) => Call::method_on(
                place.part(Part::AnyFile, Type::Entity(Entity::File)),
                Lend::KEPT,
                "address",
                [],
            ),
            Type::Queue(_) => Call::method_on(place, Lend::KEPT, "queue_address", []),
            Type::Any => Call::method(place.into_dynamic(DynamicKind::Untyped), "address", []),
            _ => Call::method_on(place, Lend::KEPT, "address", []),
        };
        call.value(Base::Long)
    }
}
