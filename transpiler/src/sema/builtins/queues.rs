//! The queue statements that take a position or a sort order.

use super::Intrinsic;
use crate::sema::check::{Callable, Given, Operand};
use crate::sema::program::Role;
use crate::sema::tree::*;
use crate::sema::types::{Base, Type};
use crate::sema::{Checked, Checker};
use crate::source::Span;

/// The runtime's methods for one statement: with no more arguments, with a position, with an order.
struct Forms {
    usage: &'static str,
    bare: Option<&'static str>,
    at: Option<&'static str>,
    by: &'static str,
}

const ADD: Forms = Forms {
    usage: "ADD(queue), ADD(queue, position) or ADD(queue, +key...)",
    bare: Some("add"),
    at: Some("add_at"),
    by: "add_by",
};
const GET: Forms = Forms {
    usage: "GET(queue, position) or GET(queue, +key...)",
    bare: None,
    at: Some("get"),
    by: "get_by",
};
const PUT: Forms = Forms {
    usage: "PUT(queue) or PUT(queue, +key...)",
    bare: Some("put"),
    at: Some("put_at"),
    by: "put_by",
};
const DELETE: Forms = Forms {
    usage: "DELETE(queue) or DELETE(queue, +key...)",
    bare: Some("delete"),
    at: None,
    by: "delete_by",
};
const SORT: Forms = Forms {
    usage: "SORT(queue, +key...)",
    bare: None,
    at: None,
    by: "sort",
};

pub static INTRINSICS: &[(&str, Intrinsic)] = &[
    ("ADD", |checker, given, span| {
        statement(checker, &ADD, given, span)
    }),
    ("DELETE", |checker, given, span| {
        statement(checker, &DELETE, given, span)
    }),
    ("GET", |checker, given, span| {
        statement(checker, &GET, given, span)
    }),
    ("PUT", |checker, given, span| {
        statement(checker, &PUT, given, span)
    }),
    ("SORT", |checker, given, span| {
        statement(checker, &SORT, given, span)
    }),
];

fn statement(
    checker: &mut Checker,
    forms: &Forms,
    mut given: Vec<Given>,
    span: Span,
) -> Checked<Operand> {
    let queue = match given.first().map(|first| first.operand.clone()) {
        Some(Operand::Place(place)) if matches!(place.clone().followed().ty, Type::Queue(_)) => {
            place.followed()
        }
        _ => return checker.misused(forms.usage, span),
    };
    given.remove(0);
    let keys: Option<Vec<_>> = given
        .iter()
        .map(|key| sort_field(checker, &queue, &key.operand))
        .collect();
    let (method, argument) = match (keys, given.as_slice()) {
        (_, []) => (forms.bare, None),
        (Some(mut keys), _) => (
            Some(forms.by),
            Some(if keys.len() == 1 {
                keys.remove(0)
            } else {
                Argument::List(keys)
            }),
        ),
        (
            None,
            [
                Given {
                    operand: Operand::Callable(function),
                    span,
                },
            ],
        ) => (Some(forms.by), Some(comparison(checker, function, *span)?)),
        (None, [only]) => match checker.given_value(only.clone())? {
            names if names.base == Base::Text || forms.at.is_none() => (
                Some(forms.by),
                Some(Argument::Made(Call::function(
                    "Order::named",
                    [Argument::Operand(names)],
                ))),
            ),
            position => (
                forms.at,
                Some(Argument::Value(
                    checker.program.convert(position, Base::Long),
                )),
            ),
        },
        (None, _) => {
            return checker.fail(
                span,
                "not all of these keys are fields of the queue",
                "name only the queue's own fields",
            );
        }
    };
    match method {
        Some(method) => Ok(Call::method(queue, method, argument).into()),
        None => checker.misused(forms.usage, span),
    }
}

/// `asc(&field)` or `desc(&field)`, if the argument is a field of the queue.
fn sort_field(checker: &Checker, queue: &Place, key: &Operand) -> Option<Argument> {
    let (function, field) = match key {
        Operand::Place(field) => ("asc", field.clone()),
        Operand::Value(Expr {
            kind: ExprKind::Negate(inner),
            ..
        }) => ("desc", whole_variable(inner.unconverted())?),
        Operand::Value(value) => ("asc", whole_variable(value)?),
        _ => return None,
    };
    let is_dynamic =
        queue.ty == Type::Queue(None) && matches!(field.ty, Type::Any | Type::Dynamic(_));
    let field = if is_dynamic {
        field
    } else {
        within(checker, queue, field)?
    };
    Some(Argument::Made(Call::function(
        function,
        [Argument::Place(field, Lend::BORROWED)],
    )))
}

fn whole_variable(value: &Expr) -> Option<Place> {
    match &value.as_place()?.kind {
        PlaceKind::Part(group, Part::Chars) => Some((**group).clone()),
        _ => value.as_place().cloned(),
    }
}

/// The field in this queue's buffer. Through a reference, the same field of the queue that gave it its type will do.
fn within(checker: &Checker, queue: &Place, field: Place) -> Option<Place> {
    let PlaceKind::Part(whole, part) = field.kind else {
        return None;
    };
    let is_same_type = matches!((&whole.ty, &part), (Type::Queue(Some(_)), Part::Field(..)))
        && whole.ty == queue.ty
        && queue
            .root()
            .is_none_or(|root| checker.program.variables[root].home.is_passed());
    let whole = if *whole == *queue || (is_same_type && whole.as_variable().is_some()) {
        queue.clone()
    } else {
        within(checker, queue, *whole)?
    };
    Some(whole.part(part, field.ty))
}

fn comparison(checker: &mut Checker, function: &Callable, span: Span) -> Checked<Argument> {
    let program = &checker.program;
    let compares = |&procedure: &_| {
        let procedure = &program.procedures[procedure];
        let parameters = &procedure.signature.parameters;
        procedure.role == Role::Free
            && procedure.signature.returns.as_ref().and_then(Type::base) == Some(Base::Long)
            && parameters.len() == 2
            && parameters.iter().all(|parameter| {
                matches!(parameter.ty, Type::Group(_) | Type::Dynamic(_)) && !parameter.omittable
            })
    };
    match function
        .overloads
        .iter()
        .map(|&each| program.target(each))
        .find(compares)
    {
        Some(procedure) => Ok(Argument::Made(Call::function(
            "Order::function",
            [Argument::Adapted(procedure, Adapter::Comparison)],
        ))),
        None => checker.fail(
            span,
            "this procedure cannot compare rows",
            "give it two GROUP parameters and a SIGNED result",
        ),
    }
}
