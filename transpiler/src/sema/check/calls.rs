//! Calls, and the choice among overloads.

use super::{Callable, Cost, Given, Operand};
use crate::diagnostics::Diagnostic;
use crate::sema::builtins;
use crate::sema::ids::ProcedureId;
use crate::sema::program::{Parameter, Role};
use crate::sema::scope::Key;
use crate::sema::tree::*;
use crate::sema::types::Type;
use crate::sema::{Checked, Checker};
use crate::source::Span;
use crate::syntax::ast;

/// One way to read a call.
struct Reading {
    procedure: ProcedureId,
    receiver: Option<(Place, Dispatch)>,
    arguments: Vec<Given>,
}

impl Checker<'_> {
    pub(super) fn call_expression(
        &mut self,
        callee: &ast::Expr,
        arguments: &[Option<ast::Expr>],
        span: Span,
    ) -> Checked<Operand> {
        let target = match &callee.kind {
            ast::ExprKind::Name(name) => {
                let callable = self.free_callable(name);
                if let Some(result) = callable
                    .overloads
                    .is_empty()
                    .then(|| self.directive(name, arguments, span))
                    .flatten()
                {
                    return result;
                }
                let is_declared = self
                    .scopes
                    .symbol(self.scope, &Key::new(&name.text))
                    .is_some();
                match (is_declared || name.text.contains(':'))
                    .then(|| self.find_data(name))
                    .flatten()
                {
                    Some(Ok(Operand::Place(place)))
                        if matches!(place.clone().followed().ty, Type::Procedure(_)) =>
                    {
                        Operand::Place(place)
                    }
                    Some(Ok(Operand::Callable(aliased))) => Operand::Callable(aliased),
                    _ => Operand::Callable(callable),
                }
            }
            ast::ExprKind::Member(owner, name) => self.member(owner, name, true)?,
            _ => self.operand(callee)?,
        };
        let given: Vec<_> = arguments
            .iter()
            .map(|argument| self.given(argument.as_ref(), span))
            .collect();
        let given = given.into_iter().collect::<Checked<_>>()?;
        self.call_operand(target, given, span)
    }

    fn given(&mut self, argument: Option<&ast::Expr>, call: Span) -> Checked<Given> {
        match argument {
            Some(expr) => Ok(Given {
                operand: self.operand(expr)?,
                span: expr.span,
            }),
            None => Ok(Given {
                operand: Operand::Omitted,
                span: call,
            }),
        }
    }

    pub(super) fn call_operand(
        &mut self,
        target: Operand,
        given: Vec<Given>,
        span: Span,
    ) -> Checked<Operand> {
        match target {
            Operand::Callable(callable) => self.call(callable, given, span),
            Operand::Place(place) => match place.followed() {
                place @ Place {
                    ty: Type::Procedure(prototype),
                    ..
                } => {
                    let arguments = self.arguments(prototype, given, span)?;
                    Ok(self.result(
                        prototype,
                        Call {
                            callee: Callee::Indirect(place),
                            arguments,
                        },
                    ))
                }
                _ => self.fail(
                    span,
                    "this is a variable, not a procedure",
                    "assign to it with =, or subscript it with [ ]",
                ),
            },
            _ => self.fail(
                span,
                "this is not a procedure",
                "a statement is a call, an assignment or a control structure",
            ),
        }
    }

    pub(in crate::sema) fn call(
        &mut self,
        callable: Callable,
        given: Vec<Given>,
        span: Span,
    ) -> Checked<Operand> {
        let mut readings = self.readings(&callable, &given);
        let costs = readings.iter().enumerate().filter_map(|(index, reading)| {
            Some((
                self.cost_of_call(
                    &self.program.procedures[reading.procedure]
                        .signature
                        .parameters,
                    &reading.arguments,
                )?,
                index,
            ))
        });
        let best = costs
            .min()
            .map(|(cost, index)| (cost, self.nearest_method(&readings, index, cost)));
        if callable.receiver.is_none() && builtins::exists(&callable.name.text) {
            let is_builtin = match (self.builtin_cost(&callable.name, &given), best) {
                (Some(builtin), Some((own, _))) => builtin < own,
                (Some(_), None) => true,
                (None, Some(_)) => false,
                (None, None) => readings.is_empty() || builtins::is_intrinsic(&callable.name.text),
            };
            if is_builtin {
                return self.call_builtin(&callable.name, given, span);
            }
        }
        let Reading {
            procedure,
            receiver,
            arguments,
        } = match (best, readings.len()) {
            (Some((_, index)), _) => readings.swap_remove(index),
            (None, 0) => return self.unknown(&callable.name),
            // The only candidate can say what is wrong with which argument.
            (None, 1) => readings.remove(0),
            (None, _) => return Err(self.no_overload(&callable.name, &readings, span)),
        };
        if self.program.procedures[procedure].role == Role::TypeOnly {
            return self.fail(
                span,
                "this prototype is a TYPE, and has no code",
                "call a procedure parameter of this type",
            );
        }
        if let Some((name, count)) = self.builtin_behind(procedure) {
            let name = ast::Name {
                text: name.into(),
                ..callable.name
            };
            return self.call_builtin(&name, arguments.into_iter().take(count).collect(), span);
        }
        let arguments = self.arguments(procedure, arguments, span)?;
        let callee = match receiver {
            Some((receiver, dispatch)) => {
                self.method_callee(receiver, procedure, dispatch, span)?
            }
            None => Callee::Procedure(self.program.target(procedure)),
        };
        Ok(self.result(self.program.target(procedure), Call { callee, arguments }))
    }

    /// A prototype may give an entry point of Clarion's runtime another label. Returns how many arguments count, too.
    fn builtin_behind(&self, procedure: ProcedureId) -> Option<(&'static str, usize)> {
        const ENTRY_POINTS: [(&str, &str, usize); 8] = [
            ("Cla$ADDqueuefkey", "ADD", 2),
            ("Cla$GETqueuefkey", "GET", 2),
            ("Cla$PUTqueuefkey", "PUT", 2),
            ("Cla$SORTqueuefunc", "SORT", 2),
            ("Cla$FILE_DESTROY", "CLOSE", 1),
            ("Cla$FASTCLIP", "CLIP", 1),
            ("Cla$LOCKTHREAD", "LOCKTHREAD", 0),
            ("Cla$UNLOCKTHREAD", "UNLOCKTHREAD", 0),
        ];
        let link = self.program.procedures[procedure].link_name.as_deref()?;
        ENTRY_POINTS
            .iter()
            .find(|(entry, ..)| entry.eq_ignore_ascii_case(link))
            .map(|&(_, name, count)| (name, count))
    }

    /// `Object.Name(A)` and `Name(Object, A)` are the same call, of a method or of a procedure.
    fn readings(&self, callable: &Callable, given: &[Given]) -> Vec<Reading> {
        let reading =
            |procedure, receiver: Option<(Place, Dispatch)>, arguments: &[Given]| Reading {
                procedure,
                receiver,
                arguments: arguments.to_vec(),
            };
        let mut readings: Vec<_> = callable
            .overloads
            .iter()
            .map(|&procedure| reading(procedure, callable.receiver.clone(), given))
            .collect();
        match (&callable.receiver, given) {
            (Some((receiver, _)), _) => {
                let first = Given {
                    operand: Operand::Place(receiver.clone()),
                    span: callable.name.span,
                };
                let takes_receiver = |procedure: &ProcedureId| {
                    let parameter = self.program.procedures[*procedure]
                        .signature
                        .parameters
                        .first();
                    parameter.is_some_and(|parameter| {
                        parameter.ty.base().is_none()
                            && self.cost(parameter, &first.operand).is_some()
                    })
                };
                for procedure in self
                    .free_callable(&callable.name)
                    .overloads
                    .into_iter()
                    .filter(takes_receiver)
                {
                    readings.push(reading(
                        procedure,
                        None,
                        &[std::slice::from_ref(&first), given].concat(),
                    ));
                }
            }
            (
                None,
                [
                    Given {
                        operand: Operand::Place(first),
                        ..
                    },
                    rest @ ..,
                ],
            ) if first.ty.base().is_none() && !builtins::is_intrinsic(&callable.name.text) => {
                let receiver = first.clone().followed();
                for method in self.methods(&receiver.ty, &callable.name.text) {
                    readings.push(reading(
                        method,
                        Some((receiver.clone(), Dispatch::Virtual)),
                        rest,
                    ));
                }
            }
            (None, _) => {}
        }
        readings
    }

    /// A nearer class's method wins over the best reading if only its defaults make it dearer.
    fn nearest_method(&self, readings: &[Reading], best: usize, cost: Cost) -> usize {
        let role = |reading: &Reading| self.program.procedures[reading.procedure].role;
        let is_as_good = |reading: &Reading| {
            let (all, given) = (
                &self.program.procedures[reading.procedure]
                    .signature
                    .parameters,
                &reading.arguments,
            );
            matches!((role(reading), role(&readings[best])), (Role::Method(near), Role::Method(far)) if near != far)
                && self.cost_of_call(all, given).is_some()
                && self.cost_of_call(&all[..given.len().min(all.len())], given) <= Some(cost)
        };
        readings[..best].iter().position(is_as_good).unwrap_or(best)
    }

    fn cost_of_call(&self, parameters: &[Parameter], given: &[Given]) -> Option<Cost> {
        let operand = |position: usize| {
            given
                .get(position)
                .map_or(&Operand::Omitted, |given| &given.operand)
        };
        let is_too_long = given
            .iter()
            .skip(parameters.len())
            .any(|extra| !matches!(extra.operand, Operand::Omitted));
        let costs = parameters
            .iter()
            .enumerate()
            .map(|(position, parameter)| self.cost(parameter, operand(position)));
        if is_too_long { None } else { costs.sum() }
    }

    fn no_overload(
        &mut self,
        name: &ast::Name,
        readings: &[Reading],
        span: Span,
    ) -> crate::sema::Reported {
        const SHOWN: usize = 4;
        let mut error = Diagnostic::error(
            span,
            format!("no prototype of `{}` takes these arguments", name.text),
        );
        for reading in readings.iter().take(SHOWN) {
            error = error.note_at(
                self.program.procedures[reading.procedure].origin.span,
                "a prototype",
            );
        }
        self.report(
            error.help("match the number and the types of the arguments to one of its prototypes"),
        )
    }

    fn arguments(
        &mut self,
        procedure: ProcedureId,
        given: Vec<Given>,
        span: Span,
    ) -> Checked<Vec<Argument>> {
        let seen = &self.program.procedures[procedure];
        let (label, prototype) = (seen.label.clone(), seen.origin.span);
        // Defaults come from the prototype in sight, and the rest from the one that has the code.
        let mut parameters = self.program.procedures[self.program.target(procedure)]
            .signature
            .parameters
            .clone();
        for (parameter, seen) in parameters.iter_mut().zip(&seen.signature.parameters) {
            let blank = parameter
                .ty
                .base()
                .filter(|_| seen.omittable && !parameter.omittable && parameter.is_value())
                .map(Expr::blank);
            parameter.default = seen.default.clone().or(blank);
        }
        let is_given = |position: usize| {
            given
                .get(position)
                .is_some_and(|given| !matches!(given.operand, Operand::Omitted))
        };
        let missing = (0..parameters.len()).find(|&position| {
            !is_given(position)
                && self
                    .cost(&parameters[position], &Operand::Omitted)
                    .is_none()
        });
        let message = match missing {
            _ if (parameters.len()..given.len()).any(is_given) => format!(
                "`{label}` takes {} arguments, not {}",
                parameters.len(),
                given.len()
            ),
            Some(position) => format!("argument {} of `{label}` cannot be omitted", position + 1),
            None => {
                let mut given = given.into_iter();
                let mut next = || {
                    given.next().unwrap_or(Given {
                        operand: Operand::Omitted,
                        span,
                    })
                };
                return parameters
                    .iter()
                    .map(|parameter| self.pass(parameter, next()))
                    .collect();
            }
        };
        Err(self.report(
            Diagnostic::error(span, message)
                .note_at(prototype, "its prototype")
                .help("make the call agree with the prototype"),
        ))
    }

    fn method_callee(
        &mut self,
        receiver: Place,
        method: ProcedureId,
        dispatch: Dispatch,
        span: Span,
    ) -> Checked<Callee> {
        if let (Type::Interface(_), Dispatch::Direct, PlaceKind::Part(object, _)) =
            (&receiver.ty, dispatch, &receiver.kind)
        {
            let found = object
                .ty
                .record()
                .and_then(|class| self.program.implementation(class, method));
            let Some(method) = found else {
                return self.fail(
                    span,
                    "the parent class does not define this method",
                    "call it through SELF, or define it in the parent",
                );
            };
            return Ok(Callee::Method {
                receiver: (**object).clone(),
                method,
                dispatch,
            });
        }
        Ok(Callee::Method {
            receiver,
            method,
            dispatch,
        })
    }

    fn result(&self, procedure: ProcedureId, call: Call) -> Operand {
        match &self.program.procedures[procedure].signature.returns {
            None => call.into(),
            Some(Type::Reference(target)) => Operand::Place(call.place((**target).clone())),
            Some(ty) => Operand::Value(
                call.value(
                    ty.base()
                        .expect("what is not returned by address has a value"),
                ),
            ),
        }
    }
}
