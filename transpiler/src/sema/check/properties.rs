//! Property expressions and field equates.

use super::Operand;

use crate::sema::scope::{Key, Symbol};
use crate::sema::tree::*;
use crate::sema::types::{Base, DynamicKind, Entity, Type};
use crate::sema::{Checked, Checker};
use crate::source::Span;
use crate::syntax::ast;

/// `Owner{Property,Element}`
#[derive(Clone, Debug)]
pub struct Property {
    owner: Argument,
    /// A text for a property that the program names itself.
    number: Expr,
    element: Option<Expr>,
}

impl Property {
    fn call(self, [whole, of_element, named]: [&'static str; 3], value: Option<Argument>) -> Call {
        let (method, is_named) = match (self.number.base, &self.element) {
            (Base::Text, _) => (Runtime::Method(named), true),
            (_, Some(_)) => (Runtime::Method(of_element), false),
            (_, None) => (Runtime::Method(whole), false),
        };
        let number = if is_named {
            Argument::Operand(self.number)
        } else {
            Argument::Value(self.number)
        };
        Call::runtime(
            method,
            [
                Some(self.owner),
                Some(number),
                self.element.map(Argument::Value),
                value,
            ]
            .into_iter()
            .flatten(),
        )
    }

    pub fn read(self) -> Expr {
        self.call(["property", "property_at", "named_property"], None)
            .value(Base::Value)
    }
}

/// The key of a field equate. `?Queue.Field` and `?Queue:Field` are one label.
pub fn field_equate_label(label: &str) -> String {
    format!("?{}", label.replace('.', ":"))
}

impl Checker<'_> {
    pub(super) fn property(
        &mut self,
        owner: &ast::Expr,
        selectors: &[ast::Expr],
        span: Span,
    ) -> Checked<Operand> {
        let owner = self.property_owner(owner)?;
        let (number, element) = match selectors {
            [number] => (self.value(number)?, None),
            [number, element] => (
                self.value(number)?,
                Some(self.value_as(element, Base::Long)?),
            ),
            _ => {
                return self.fail(
                    span,
                    "a property takes one element at most",
                    "write {Property} or {Property, element}",
                );
            }
        };
        if number.base == Base::Text {
            let owner = match owner {
                Argument::Place(
                    window @ Place {
                        ty: Type::Entity(Entity::Window),
                        ..
                    },
                    _,
                ) => Argument::Made(Call::method(
                    window,
                    "control",
                    [Argument::Value(Expr::long(0))],
                )),
                Argument::Made(
                    control @ Call {
                        callee:
                            Callee::Runtime(
                                Runtime::Function("control") | Runtime::Method("control"),
                                _,
                            ),
                        ..
                    },
                ) => Argument::Made(control),
                _ => {
                    return self.fail(
                        span,
                        "only a control has properties that are named by a text",
                        "use a PROP: equate",
                    );
                }
            };
            return Ok(Operand::Property(Box::new(Property {
                owner,
                number,
                element: None,
            })));
        }
        Ok(Operand::Property(Box::new(Property {
            owner,
            number: self.program.convert(number, Base::Long),
            element,
        })))
    }

    fn property_owner(&mut self, owner: &ast::Expr) -> Checked<Argument> {
        match &owner.kind {
            ast::ExprKind::Name(name) if let Some(function) = self.built_in_owner(name) => {
                return Ok(Argument::Made(Call::function(function, [])));
            }
            ast::ExprKind::ControlOf(window, control) => {
                let control = Argument::Value(self.value_as(control, Base::Long)?);
                return Ok(Argument::Made(match &window.kind {
                    ast::ExprKind::Name(name) if self.built_in_owner(name).is_some() => {
                        Call::function("control", [control])
                    }
                    _ => match self.place(window)?.followed() {
                        window @ Place {
                            ty: Type::Entity(Entity::Window),
                            ..
                        } => Call::method(window, "control", [control]),
                        _ => {
                            return self.fail(
                                window.span,
                                "this is not a WINDOW or a REPORT",
                                "write Window$?Control",
                            );
                        }
                    },
                }));
            }
            _ => {}
        }
        match self.operand(owner)? {
            Operand::Place(place)
                if matches!(place.clone().followed().ty, Type::Entity(_) | Type::File(_)) =>
            {
                Ok(Argument::Place(place.followed(), Lend::BORROWED))
            }
            Operand::Value(band)
                if let Some(report) = self
                    .report_of(&band)
                    .filter(|_| !matches!(owner.kind, ast::ExprKind::FieldEquate(_))) =>
            {
                Ok(Argument::Made(Call::method(
                    report,
                    "control",
                    [Argument::Value(band)],
                )))
            }
            other => {
                let number = self.value_of(other, owner.span)?;
                Ok(Argument::Made(Call::function(
                    "control",
                    [Argument::Value(self.program.convert(number, Base::Long))],
                )))
            }
        }
    }

    fn built_in_owner(&self, name: &ast::Name) -> Option<&'static str> {
        ["system", "target", "printer"]
            .into_iter()
            .find(|function| name.is(function))
            .filter(|_| {
                self.scopes
                    .symbol(self.scope, &Key::new(&name.text))
                    .is_none()
            })
    }

    pub(super) fn assign_property(
        &mut self,
        property: Property,
        source: Operand,
        span: Span,
    ) -> Checked<StmtKind> {
        let is_preview = self.is_standard("PROP:PREVIEW", &property.number);
        let takes_variable = is_preview
            || ["PROP:USE", "PROP:MARK"]
                .into_iter()
                .any(|label| self.is_standard(label, &property.number));
        let owner = &match property.owner.clone() {
            Argument::Place(report, _)
                if is_preview && report.ty == Type::Entity(Entity::Window) =>
            {
                let itself = Argument::Value(Expr::long(0));
                Argument::Made(Call::method(report, "control", [itself]))
            }
            owner => owner,
        };
        let is_control = matches!(
            owner,
            Argument::Made(Call {
                callee: Callee::Runtime(
                    Runtime::Function("control") | Runtime::Method("control"),
                    _
                ),
                ..
            })
        );
        if is_control && self.is_standard("PROP:CREATE", &property.number) {
            self.warn_of_ole(span);
        }
        let by_address = |method, place| {
            Call::runtime(
                Runtime::Method(method),
                [
                    owner.clone(),
                    Argument::Value(property.number.clone()),
                    Argument::Place(place, Lend::KEPT),
                ],
            )
        };
        let value = match source {
            Operand::Place(place) => match place.followed() {
                queue
                    if is_control
                        && let Some((_, queue)) = self.adapt(queue.clone(), &Type::Queue(None)) =>
                {
                    return Ok(StmtKind::Call(by_address("set_property_queue", queue)));
                }
                place
                    if is_control
                        && place.ty.innermost().0.base().is_some()
                        && (takes_variable
                            || (self.is_standard("PROP:FROM", &property.number)
                                && place.queue().is_some())) =>
                {
                    return Ok(StmtKind::Call(by_address(
                        "set_property_variable",
                        place.into_dynamic(DynamicKind::Untyped),
                    )));
                }
                place @ Place {
                    ty: Type::Entity(_) | Type::File(_) | Type::Interface(_),
                    ..
                } => place.address(),
                place => self.read(place, span)?,
            },
            other => self.value_of(other, span)?,
        };
        let value = Argument::Operand(self.program.convert(value, Base::Value));
        Ok(StmtKind::Call(property.call(
            ["set_property", "set_property_at", "set_named_property"],
            Some(value),
        )))
    }

    /// Whether the value is that of a standard equate.
    fn is_standard(&self, label: &str, value: &Expr) -> bool {
        match self.scopes.symbol(self.scope, &Key::new(label)) {
            Some(Symbol::Constant(constant)) => {
                self.program.fold_integer(value).is_some_and(|value| {
                    self.program
                        .fold_integer(&self.program.constants[constant].value)
                        == Some(value)
                })
            }
            _ => false,
        }
    }

    pub(super) fn field_equate(&mut self, name: &ast::Name) -> Checked<Operand> {
        if name.text.is_empty() {
            return Ok(Operand::Value(
                Call::function("field", []).value(Base::Long),
            ));
        }
        let label = ast::Name {
            text: field_equate_label(&name.text).into(),
            span: name.span,
        };
        self.find_data(&label)
            .unwrap_or_else(|| self.unknown(&label))
    }

    /// `?Array[1]` is the control that uses that element.
    pub(in crate::sema) fn element_label(
        &mut self,
        label: &str,
        subscripts: &[ast::Subscript],
    ) -> Option<String> {
        subscripts
            .iter()
            .try_fold(label.to_owned(), |label, subscript| match subscript {
                ast::Subscript::One(index) => Some(format!(
                    "{label}_{}",
                    self.quietly(|checker| checker.constant_integer(index))
                        .ok()?
                )),
                ast::Subscript::Range(..) => None,
            })
    }
}

impl Place {
    /// The queue whose buffer this is a field of.
    pub fn queue(&self) -> Option<&Place> {
        match &self.kind {
            PlaceKind::Part(whole, _) if matches!(whole.ty, Type::Queue(_)) => Some(whole),
            PlaceKind::Part(whole, _) => whole.queue(),
            _ => None,
        }
    }
}
