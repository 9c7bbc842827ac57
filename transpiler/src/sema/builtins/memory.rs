//! Built-ins that take a variable itself, and not its value.

use super::Intrinsic;
use crate::sema::check::{Given, Operand};
use crate::sema::program::{Parameter, Procedure, Role};
use crate::sema::tree::*;
use crate::sema::types::{Base, DynamicKind, Type};
use crate::sema::{Checked, Checker};
use crate::source::Span;
use crate::syntax::ast;

pub static INTRINSICS: &[(&str, Intrinsic)] = &[
    ("ADDRESS", address),
    ("BIND", bind),
    ("CLEAR", clear),
    ("DISPOSE", dispose),
    ("ISSTRING", is_string),
    ("MAXIMUM", maximum),
    ("PEEK", |checker, given, span| {
        transfer(checker, "peek", given, span)
    }),
    ("POKE", |checker, given, span| {
        transfer(checker, "poke", given, span)
    }),
];

pub static DIRECTIVES: [&str; 4] = ["DEBUGHOOK", "OMITTED", "PRAGMA", "SIZE"];

impl Checker<'_> {
    /// The forms that the compiler itself answers, whose arguments need be no values.
    pub(in crate::sema) fn directive(
        &mut self,
        name: &ast::Name,
        arguments: &[Option<ast::Expr>],
        span: Span,
    ) -> Option<Checked<Operand>> {
        Some(match arguments {
            // These speak to Clarion's compiler and its debugger.
            _ if name.is("PRAGMA") || name.is("DEBUGHOOK") => {
                Ok(Operand::Statement(vec![StmtKind::Nothing]))
            }
            [Some(subject)] if name.is("SIZE") => self.size(subject).map(Operand::Value),
            [Some(parameter)] if name.is("OMITTED") => {
                self.is_omitted(parameter).map(Operand::Value)
            }
            _ if name.is("SIZE") => self.misused("SIZE(variable)", span),
            _ if name.is("OMITTED") => self.misused("OMITTED(parameter)", span),
            _ => return None,
        })
    }

    fn size(&mut self, subject: &ast::Expr) -> Checked<Expr> {
        let named =
            crate::sema::declare::type_expression(subject).filter(|(name, _)| !self.is_data(name));
        let ty = match named.and_then(|(name, arguments)| self.find_type(name, arguments)) {
            Some(typed) => typed?.ty,
            None => match self.allowing_types(true, |checker| checker.operand(subject))? {
                Operand::Place(place) => match self.program.size_of(&place.clone().followed().ty) {
                    Some(_) => place.followed().ty,
                    None => return Ok(run_time_size(place.followed())),
                },
                other => {
                    let value = self.value_of(other, subject.span)?;
                    match self.program.fold(&value).map(|literal| literal.kind) {
                        Some(ExprKind::Picture(picture)) => {
                            return Ok(Expr::long(
                                self.picture(&picture, subject.span)?.width() as i32
                            ));
                        }
                        _ if matches!(value.base, Base::Text | Base::Value) => {
                            let length = Call::runtime(
                                Runtime::Method("length"),
                                [Argument::Operand(value)],
                            )
                            .value(Base::Long);
                            return Ok(self.program.fold(&length).unwrap_or(length));
                        }
                        _ => Type::holding(value.base),
                    }
                }
            },
        };
        match self.program.size_of(&ty) {
            Some(size) => Ok(Expr::long(size as i32)),
            None => self.fail(
                subject.span,
                "this has no size of its own",
                "take the SIZE of a variable",
            ),
        }
    }

    fn is_omitted(&mut self, parameter: &ast::Expr) -> Checked<Expr> {
        let definition = self
            .procedure
            .and_then(|procedure| self.program.procedures[procedure].definition.as_ref());
        let passed: Vec<_> = definition
            .iter()
            .flat_map(|definition| definition.this.iter().chain(&definition.parameters))
            .copied()
            .collect();
        let operand = self.operand(parameter)?;
        let named = match &operand {
            Operand::Place(Place {
                kind: PlaceKind::Part(inner, Part::Passed),
                ..
            }) => inner.as_variable(),
            Operand::Place(place) => place.as_variable(),
            _ => None,
        };
        if let Some(variable) =
            named.filter(|&variable| self.program.variables[variable].home.is_passed())
        {
            return Ok(self.omitted(variable).unwrap_or(Expr::bool(false)));
        }
        let position = self.value_of(operand, parameter.span)?;
        let position = self.program.convert(position, Base::Long);
        let mut answer = |variable| self.omitted(variable).unwrap_or(Expr::bool(false));
        match position.kind {
            ExprKind::Integer(position, _) => Ok(passed
                .get((position as usize).wrapping_sub(1))
                .map_or(Expr::bool(true), |&variable| answer(variable))),
            _ => {
                let answers = passed
                    .into_iter()
                    .map(answer)
                    .chain([Expr::bool(true)])
                    .collect();
                Ok(Expr::new(
                    ExprKind::Choose(Box::new(position), answers),
                    Base::Bool,
                ))
            }
        }
    }

    fn given_place(&mut self, given: Given) -> Checked<Place> {
        self.place_of(given.operand, given.span)
    }
}

fn run_time_size(place: Place) -> Expr {
    match place.ty {
        Type::TEXT => Call::runtime(
            Runtime::Method("length"),
            [Argument::Operand(Expr::read(place, Base::Text))],
        ),
        _ => Call::method(place, "size", []),
    }
    .value(Base::Long)
}

pub(super) fn address(checker: &mut Checker, given: Vec<Given>, span: Span) -> Checked<Operand> {
    let [subject] = checker.exactly(given, "ADDRESS(variable) or ADDRESS(procedure)", span)?;
    let Operand::Callable(callable) = subject.operand else {
        return Ok(Operand::Value(checker.given_place(subject)?.address()));
    };
    match callable
        .overloads
        .first()
        .map(|&first| checker.program.target(first))
    {
        Some(procedure) if checker.program.procedures[procedure].role == Role::Free => {
            Ok(Operand::Value(
                Call::function(
                    "procedure_address",
                    [Argument::Adapted(procedure, Adapter::Pointer)],
                )
                .value(Base::Long),
            ))
        }
        Some(method)
            if takes_values(&checker.program.procedures[method])
                && matches!(checker.program.procedures[method].role, Role::Method(_)) =>
        {
            Ok(Operand::Value(
                Call::function(
                    "method_address",
                    [Argument::Adapted(method, Adapter::Bound)],
                )
                .value(Base::Long),
            ))
        }
        _ => checker.unsupported(
            subject.span,
            "the ADDRESS of a built-in, or of a method with a parameter passed by address,",
        ),
    }
}

fn clear(checker: &mut Checker, mut given: Vec<Given>, span: Span) -> Checked<Operand> {
    let direction = match given.len() {
        1 => Expr::long(0),
        2 => checker.given_as(given.remove(1), Base::Long)?,
        _ => {
            return checker.misused(
                "CLEAR(variable), CLEAR(variable, 1) or CLEAR(variable, -1)",
                span,
            );
        }
    };
    let place = checker.given_place(given.remove(0))?;
    let place = match &place.ty {
        // There is nothing to clear in what these refer to.
        Type::Reference(target)
            if matches!(
                **target,
                Type::Interface(_) | Type::Procedure(_) | Type::Forward(_)
            ) =>
        {
            return Ok(Call::method(place, "set_null", []).into());
        }
        _ => place.followed(),
    };
    let is_number = matches!(
        place.ty,
        Type::Integer(_) | Type::ULong | Type::Real(_) | Type::Decimal { .. }
    );
    let method = |name| StmtKind::Call(Call::method(place.clone(), name, []));
    let statement = match checker.program.fold_integer(&direction) {
        Some(0) if is_number => checker.assign(place, Expr::long(0), span)?,
        Some(0) => method("clear"),
        Some(1..) => method("clear_high"),
        Some(_) => method("clear_low"),
        None => {
            let branch = |op, name| Branch {
                condition: Expr::compare(op, direction.clone(), Expr::long(0)),
                body: Block::of(vec![method(name).at(span)]),
                span,
            };
            let branches = vec![
                branch(CompareOp::Greater, "clear_high"),
                branch(CompareOp::Less, "clear_low"),
            ];
            StmtKind::If(branches, Some(Block::of(vec![method("clear").at(span)])))
        }
    };
    Ok(Operand::Statement(vec![statement]))
}

fn dispose(checker: &mut Checker, given: Vec<Given>, span: Span) -> Checked<Operand> {
    let [reference] = checker.exactly(given, "DISPOSE(reference)", span)?;
    let (span, reference) = (reference.span, checker.given_place(reference)?);
    Ok(checker.dispose(reference, span)?.into())
}

fn is_string(checker: &mut Checker, given: Vec<Given>, span: Span) -> Checked<Operand> {
    let [subject] = checker.exactly(given, "ISSTRING(value)", span)?;
    let value = checker.given_value(subject)?;
    Ok(Operand::Value(match value.base {
        Base::Value => Call::function("is_string", [Argument::Operand(value)]).value(Base::Bool),
        base => Expr::bool(base == Base::Text),
    }))
}

fn maximum(checker: &mut Checker, given: Vec<Given>, span: Span) -> Checked<Operand> {
    let [array, dimension] = checker.exactly(given, "MAXIMUM(array, dimension)", span)?;
    let (array, dimension) = (
        checker.given_place(array)?.followed(),
        checker.given_as(dimension, Base::Long)?,
    );
    let lengths = std::iter::successors(Some(&array.ty), |ty| {
        if let Type::Array(element, _) = ty {
            Some(element)
        } else {
            None
        }
    });
    let lengths: Vec<_> = lengths
        .map(|ty| {
            Expr::long(if let Type::Array(_, length) = ty {
                *length as i32
            } else {
                0
            })
        })
        .collect();
    Ok(Operand::Value(
        match (&array.ty, checker.program.fold_integer(&dimension)) {
            (Type::ArrayView(..) | Type::Dynamic(DynamicKind::Untyped), _) => {
                Call::method(array, "maximum", [Argument::Value(dimension)]).value(Base::Long)
            }
            (_, Some(dimension)) => lengths
                .get((dimension as usize).wrapping_sub(1))
                .cloned()
                .unwrap_or(Expr::long(0)),
            (_, None) => Expr::new(ExprKind::Choose(Box::new(dimension), lengths), Base::Long),
        },
    ))
}

fn transfer(
    checker: &mut Checker,
    function: &'static str,
    given: Vec<Given>,
    span: Span,
) -> Checked<Operand> {
    let [address, variable] = checker.exactly(
        given,
        &format!("{}(address, variable)", function.to_uppercase()),
        span,
    )?;
    let address = Argument::Value(checker.given_as(address, Base::Long)?);
    let variable = checker.given_place(variable)?.followed().buffer();
    Ok(Call::function(
        function,
        [address, Argument::Place(variable, Lend::BORROWED)],
    )
    .into())
}

fn bind(checker: &mut Checker, mut given: Vec<Given>, span: Span) -> Checked<Operand> {
    const USAGE: &str = "BIND(name, variable), BIND(name, procedure) or BIND(group)";
    if given.len() == 1 {
        let group = checker.given_place(given.remove(0))?;
        return match checker.adapt(group, &Type::Dynamic(DynamicKind::Group)) {
            Some((_, group)) => {
                Ok(Call::function("bind_group", [Argument::Place(group, Lend::BORROWED)]).into())
            }
            None => checker.misused(USAGE, span),
        };
    }
    let [name, bound] = checker.exactly(given, USAGE, span)?;
    let name = Argument::Operand(checker.given_as(name, Base::Text)?);
    let call = match bound.operand {
        Operand::Place(place)
            if let Some((_, variable)) =
                checker.adapt(place.clone(), &Type::Dynamic(DynamicKind::Untyped)) =>
        {
            Call::function("bind", [name, Argument::Place(variable, Lend::BORROWED)])
        }
        Operand::Callable(callable) => {
            let program = &checker.program;
            let signatures = callable
                .overloads
                .iter()
                .map(|&each| program.target(each))
                .map(|each| (each, &program.procedures[each]));
            let mut bindable = signatures.filter(|(_, procedure)| {
                procedure.role == Role::Free
                    && procedure.signature.returns.is_some()
                    && takes_values(procedure)
            });
            let Some((procedure, count)) = bindable
                .next()
                .map(|(id, procedure)| (id, procedure.signature.parameters.len()))
            else {
                return checker.fail(
                    bound.span,
                    "this procedure cannot be bound",
                    "give it a result, and only parameters passed by value",
                );
            };
            Call::function(
                "bind_procedure",
                [
                    name,
                    Argument::Value(Expr::long(count as i32)),
                    Argument::Adapted(procedure, Adapter::Bound),
                ],
            )
        }
        _ => Call::function(
            "bind_value",
            [name, Argument::Operand(checker.given_value(bound)?)],
        ),
    };
    Ok(call.into())
}

/// Whether the runtime can call it with a list of values.
fn takes_values(procedure: &Procedure) -> bool {
    let signature = &procedure.signature;
    signature
        .returns
        .as_ref()
        .is_none_or(|ty| ty.base().is_some())
        && signature.parameters.iter().all(Parameter::is_value)
}
