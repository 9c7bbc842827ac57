//! Built-ins that take a procedure, or a list of files.

use super::Intrinsic;
use crate::sema::check::{Given, Operand};
use crate::sema::ids::ProcedureId;
use crate::sema::program::Role;
use crate::sema::tree::*;
use crate::sema::types::{Base, Entity, Type};
use crate::sema::{Checked, Checker};
use crate::source::Span;

pub static INTRINSICS: &[(&str, Intrinsic)] = &[
    ("IDLE", idle),
    ("INSTANCE", instance),
    ("LOGOUT", logout),
    ("SHUTDOWN", shutdown),
    ("START", start),
];

/// The overload that takes this many strings.
fn taking_strings(checker: &mut Checker, given: &Given, count: usize) -> Checked<ProcedureId> {
    let program = &checker.program;
    let overloads = if let Operand::Callable(callable) = &given.operand {
        callable.overloads.as_slice()
    } else {
        &[]
    };
    let fits = |&id: &ProcedureId| {
        let parameters = &program.procedures[id].signature.parameters;
        program.procedures[id].role == Role::Free
            && parameters.len() == count
            && parameters.iter().all(|parameter| parameter.is_value())
    };
    match overloads
        .iter()
        .map(|&each| program.target(each))
        .find(fits)
    {
        Some(procedure) => Ok(procedure),
        None => checker.fail(
            given.span,
            format!("this is not a procedure with {count} parameters"),
            "name a procedure of the MAP that takes one STRING for each value given",
        ),
    }
}

fn start(checker: &mut Checker, given: Vec<Given>, span: Span) -> Checked<Operand> {
    let Some(first) = given.first() else {
        return checker.misused("START(procedure, stack, values...)", span);
    };
    let procedure = taking_strings(checker, first, given.len().saturating_sub(2))?;
    let values = given
        .into_iter()
        .skip(2)
        .map(|value| checker.given_as(value, Base::Text).map(Argument::Value))
        .collect::<Checked<Vec<_>>>()?;
    let body = Argument::Adapted(procedure, Adapter::Thread);
    let call = if values.is_empty() {
        Call::function("start", [body])
    } else {
        Call::function("start_with", [body, Argument::List(values)])
    };
    Ok(Operand::Value(call.value(Base::Long)))
}

/// A procedure without parameters, which may be left out.
fn procedure_or_none(checker: &mut Checker, given: Option<Given>) -> Checked<Argument> {
    match given.filter(|given| !matches!(given.operand, Operand::Omitted)) {
        Some(given) => Ok(Argument::Present(Box::new(Argument::Adapted(
            taking_strings(checker, &given, 0)?,
            Adapter::Thread,
        )))),
        None => Ok(Argument::Absent),
    }
}

fn shutdown(checker: &mut Checker, mut given: Vec<Given>, span: Span) -> Checked<Operand> {
    if given.len() > 1 {
        return checker.misused("SHUTDOWN(procedure)", span);
    }
    Ok(Call::function("shutdown", [procedure_or_none(checker, given.pop())?]).into())
}

fn idle(checker: &mut Checker, given: Vec<Given>, _: Span) -> Checked<Operand> {
    let mut given = given.into_iter();
    let procedure = procedure_or_none(checker, given.next())?;
    let seconds = given.next().map_or(Ok(Expr::long(1)), |seconds| {
        checker.given_as(seconds, Base::Long)
    })?;
    Ok(Call::function("idle", [procedure, Argument::Value(seconds)]).into())
}

fn instance(checker: &mut Checker, given: Vec<Given>, span: Span) -> Checked<Operand> {
    let [variable, thread] = checker.exactly(given, "INSTANCE(variable, thread)", span)?;
    let address = checker.place_of(variable.operand, variable.span)?.address();
    let arguments = [address, checker.given_as(thread, Base::Long)?].map(Argument::Value);
    Ok(Operand::Value(
        Call::function("instance", arguments).value(Base::Long),
    ))
}

fn logout(checker: &mut Checker, given: Vec<Given>, span: Span) -> Checked<Operand> {
    const USAGE: &str = "LOGOUT(seconds, files...)";
    let mut given = given.into_iter();
    let Some(timeout) = given.next() else {
        return checker.misused(USAGE, span);
    };
    let timeout = Argument::Value(checker.given_as(timeout, Base::Long)?);
    let file = |given: Given| match given.operand {
        Operand::Place(file) => checker
            .adapt(file, &Type::Entity(Entity::File))
            .map(|(_, file)| Argument::Place(file, Lend::BORROWED.exact())),
        _ => None,
    };
    match given.map(file).collect() {
        Some(files) => Ok(Call::function("logout", [timeout, Argument::List(files)]).into()),
        None => checker.misused(USAGE, span),
    }
}
