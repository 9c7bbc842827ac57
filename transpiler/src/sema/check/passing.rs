//! How well an argument suits a parameter, and what is passed for it.

use super::{Callable, Given, Operand};
use crate::sema::ids::{ProcedureId, RecordId, VariableId};
use crate::sema::program::{Home, Parameter, Role};
use crate::sema::tree::*;
use crate::sema::types::{Base, DynamicKind, Entity, StringKind, Type};
use crate::sema::{Checked, Checker};
use crate::source::Span;

/// Lower suits better. A step of inheritance adds one.
pub type Cost = usize;

const EXACT: Cost = 0;
const LEFT_OUT: Cost = 1;
const ANY_QUEUE: Cost = 200;
const QUEUE_AS_GROUP: Cost = 300;
const ANY_GROUP: Cost = 400;
const GROUP_AS_STRING: Cost = 800;
const UNTYPED: Cost = 900;
const SAME_VALUE: Cost = 1000;
const SAME_BASE: Cost = 1010;
const OTHER_NUMBER: Cost = 1020;
const UNTYPED_VALUE: Cost = 1030;
const OTHER_BASE: Cost = 1040;
/// What Clarion allows by treating the memory as another type.
const REINTERPRETED: Cost = 1100;
const COPIED: Cost = 1200;

impl Checker<'_> {
    pub(in crate::sema) fn cost(&self, parameter: &Parameter, operand: &Operand) -> Option<Cost> {
        match operand {
            Operand::Omitted => {
                (parameter.omittable || parameter.default.is_some()).then_some(LEFT_OUT)
            }
            Operand::Statement(_) => None,
            Operand::Property(_) if parameter.is_value() => {
                Some(value_cost(Base::Value, parameter))
            }
            Operand::Property(_) if matches!(parameter.ty, Type::Entity(_)) => Some(COPIED),
            Operand::Property(_) => takes_copy(parameter).then_some(COPIED),
            Operand::Null => Some(if parameter.by_address {
                ANY_GROUP
            } else {
                OTHER_BASE
            }),
            Operand::Callable(callable) => match parameter.ty {
                Type::Procedure(wanted) => self.procedure_like(callable, wanted).map(|_| EXACT),
                _ => parameter.is_value().then_some(COPIED),
            },
            Operand::Place(place) if !parameter.is_value() => {
                let copied = || {
                    (takes_copy(parameter) && place.clone().followed().ty.base().is_some())
                        .then_some(COPIED)
                };
                self.adapt(place.clone(), &parameter.ty)
                    .map(|(cost, _)| cost)
                    .or_else(copied)
            }
            Operand::Place(place) => match place.clone().followed().ty {
                ty if ty.without_size() == parameter.ty => Some(SAME_VALUE),
                Type::Interface(_) | Type::Procedure(_) | Type::Entity(_) | Type::File(_) => None,
                ty => Some(ty.base().map_or(
                    OTHER_BASE + value_cost(Base::Text, parameter) - SAME_VALUE,
                    |base| value_cost(base, parameter),
                )),
            },
            Operand::Value(value) if parameter.is_value() => {
                Some(if Type::holding(value.base) == parameter.ty {
                    SAME_VALUE
                } else {
                    value_cost(value.base, parameter)
                })
            }
            Operand::Value(_) => takes_copy(parameter).then_some(COPIED),
        }
    }

    pub(in crate::sema) fn pass(
        &mut self,
        parameter: &Parameter,
        Given { operand, span }: Given,
    ) -> Checked<Argument> {
        let present = |argument| {
            if parameter.omittable {
                Argument::Present(Box::new(argument))
            } else {
                argument
            }
        };
        match (operand, &parameter.default) {
            (Operand::Omitted, Some(default)) => Ok(present(Argument::Value(
                self.program.narrow(default.clone(), &parameter.ty),
            ))),
            (Operand::Omitted, None) => Ok(Argument::Absent),
            (operand, _) if parameter.is_value() => self.pass_value(parameter, operand, span),
            (Operand::Null, _) if parameter.omittable => Ok(Argument::Absent),
            (Operand::Null, _) if parameter.by_address => {
                Ok(Argument::Place(null(&parameter.ty), Lend::BORROWED))
            }
            (Operand::Callable(callable), _) if !parameter.by_address => {
                let found = if let Type::Procedure(wanted) = parameter.ty {
                    self.procedure_like(&callable, wanted)
                } else {
                    None
                };
                match found {
                    Some(procedure) => Ok(present(Argument::Procedure(procedure))),
                    None => self.fail(
                        span,
                        "this procedure has other parameters than the one that is wanted",
                        "make its prototype the same as the parameter's type",
                    ),
                }
            }
            (Operand::Place(place), _) if self.adapt(place.clone(), &parameter.ty).is_some() => {
                Ok(self.pass_place(parameter, place.followed()))
            }
            // Some properties are references, which the runtime gives as addresses.
            (Operand::Property(property), _) if matches!(parameter.ty, Type::Entity(_)) => {
                let address = Argument::Value(property.read().converted(Base::Long));
                Ok(present(Argument::Place(
                    Call::function("at_address", [address])
                        .with_type(parameter.ty.clone())
                        .place(parameter.ty.clone()),
                    Lend::BORROWED,
                )))
            }
            (operand, _) if takes_copy(parameter) => {
                let value = self.value_of(operand, span)?;
                Ok(present(Argument::Place(
                    self.copy(value, &parameter.ty),
                    Lend::BORROWED,
                )))
            }
            (operand, _) => {
                let wanted = self.program.describe(&parameter.ty);
                let found = match operand {
                    Operand::Place(place) => {
                        format!("a {}", self.program.describe(&place.followed().ty))
                    }
                    _ => "a value".into(),
                };
                self.fail(
                    span,
                    format!("this is {found}, and the parameter takes a {wanted} by address"),
                    format!("pass a variable declared as {wanted}"),
                )
            }
        }
    }

    fn pass_value(
        &mut self,
        parameter: &Parameter,
        operand: Operand,
        span: Span,
    ) -> Checked<Argument> {
        let value = self.value_of(operand, span)?;
        let base = parameter
            .ty
            .base()
            .expect("a value parameter has a base type");
        // Clarion passes strings and untyped values by address, so an omitted one stays omitted.
        let source = value
            .as_place()
            .filter(|_| parameter.omittable && matches!(base, Base::Text | Base::Value));
        let given = match source.map(|place| &place.kind) {
            Some(&PlaceKind::Variable(variable))
                if matches!(value.base, Base::Text | Base::Value) =>
            {
                self.omitted(variable).map(Expr::negated)
            }
            Some(PlaceKind::Part(variable, Part::Passed)) => {
                Some(Call::method((**variable).clone(), "is_some", []).value(Base::Bool))
            }
            _ => None,
        };
        let argument = Argument::Value(
            self.program
                .narrow(self.program.convert(value, base), &parameter.ty),
        );
        Ok(match given {
            Some(given) => Argument::PresentIf(given, Box::new(argument)),
            None if parameter.omittable => Argument::Present(Box::new(argument)),
            None => argument,
        })
    }

    fn pass_place(&mut self, parameter: &Parameter, place: Place) -> Argument {
        let adapted = self
            .adapt(place.clone(), &parameter.ty)
            .map_or_else(|| place.clone(), |(_, adapted)| adapted);
        let argument = Box::new(Argument::Place(adapted, Lend::BORROWED));
        let is_same = place.ty == parameter.ty;
        match place.kind {
            _ if !parameter.omittable => *argument,
            PlaceKind::Part(variable, Part::Passed) if is_same => {
                Argument::Place(*variable, Lend::BORROWED)
            }
            PlaceKind::Part(variable, Part::Passed) => Argument::PresentIf(
                Call::method(*variable, "is_some", []).value(Base::Bool),
                argument,
            ),
            PlaceKind::Target(reference) if is_same && parameter.by_address => {
                Argument::Made(Call::method(*reference, "as_option", []))
            }
            PlaceKind::Target(reference) => Argument::PresentIf(
                Call::method(*reference, "is_null", [])
                    .value(Base::Bool)
                    .negated(),
                argument,
            ),
            _ => Argument::Present(argument),
        }
    }

    /// Whether the parameter that a variable stands for was omitted; `None` if it cannot be.
    pub(in crate::sema) fn omitted(&mut self, variable: VariableId) -> Option<Expr> {
        let parameter = self
            .program
            .parameter(variable)
            .filter(|parameter| parameter.omittable)?;
        if !parameter.is_value() {
            return Some(
                Call::method(self.program.place_of(variable), "is_none", []).value(Base::Bool),
            );
        }
        let declared = &self.program.variables[variable];
        let Home::Parameter(body, position) = declared.home else {
            return None;
        };
        let (label, span) = (format!("{}:Omitted", declared.label), declared.origin.span);
        let flag = match self.code.omitted_flags.get(&variable) {
            Some(&flag) => flag,
            None => self.new_variable(&label, Type::Bool, Home::Omitted(body, position), span),
        };
        self.code.omitted_flags.insert(variable, flag);
        Some(Expr::read(self.program.place_of(flag), Base::Bool))
    }

    /// A value in memory of its own, until the end of the statement.
    fn copy(&self, value: Expr, ty: &Type) -> Place {
        let text = |value| [Argument::Operand(self.program.convert(value, Base::Text))];
        match ty {
            Type::String(StringKind::Terminated, _) => {
                Call::function("Local::cstr_copy_of", text(value)).place(ty.clone())
            }
            Type::String(..) => Call::function("Local::copy_of", text(value)).place(ty.clone()),
            _ => {
                let holder = Call::function(
                    "Local::holding",
                    [Argument::Operand(self.program.convert(value, Base::Value))],
                )
                .place(Type::Any);
                as_variable(holder, DynamicKind::Untyped)
            }
        }
    }

    pub(in crate::sema) fn procedure_like(
        &self,
        callable: &Callable,
        wanted: ProcedureId,
    ) -> Option<ProcedureId> {
        let shape = |id: ProcedureId| {
            let signature = &self.program.procedures[id].signature;
            (
                signature.returns.as_ref().map(|ty| ty.base().ok_or(ty)),
                signature
                    .parameters
                    .iter()
                    .map(|parameter| parameter.omittable)
                    .collect::<Vec<_>>(),
            )
        };
        let mut procedures = callable
            .overloads
            .iter()
            .map(|&each| self.program.target(each))
            .filter(|&each| self.program.procedures[each].role == Role::Free);
        procedures.find(|&each| {
            self.program.procedures[each]
                .signature
                .matches(&self.program.procedures[wanted].signature)
                && shape(each) == shape(wanted)
        })
    }

    /// The place as a by-address parameter or a reference of type `wanted` sees it.
    pub(in crate::sema) fn adapt(&self, place: Place, wanted: &Type) -> Option<(Cost, Place)> {
        let place = place.followed();
        let same_size = || self.program.size_of(&place.ty) == self.program.size_of(wanted);
        Some(match (&place.ty, wanted) {
            (found, _) if found == wanted => (EXACT, place),
            (Type::String(..) | Type::Pictured(..), Type::String(..))
                if place.ty.without_size() == *wanted =>
            {
                (EXACT, place)
            }
            (Type::Decimal { .. }, Type::Dynamic(DynamicKind::Decimal)) => {
                (EXACT, as_variable(place, DynamicKind::Decimal))
            }
            (Type::Queue(_), Type::Dynamic(DynamicKind::Group)) => (
                QUEUE_AS_GROUP + ANY_GROUP,
                as_variable(place, DynamicKind::Group),
            ),
            (Type::Group(_) | Type::Object(_), Type::Dynamic(DynamicKind::Group)) => {
                (ANY_GROUP, as_variable(place, DynamicKind::Group))
            }
            (
                Type::Any | Type::Dynamic(DynamicKind::Untyped),
                Type::Dynamic(DynamicKind::Group),
            ) => (REINTERPRETED, as_variable(place, DynamicKind::Group)),
            (Type::Entity(Entity::File), Type::Entity(Entity::View)) => {
                (REINTERPRETED, place.viewed_as(wanted.clone()))
            }
            (Type::File(_), Type::Entity(Entity::File)) => {
                (EXACT, place.part(Part::AnyFile, wanted.clone()))
            }
            (Type::Entity(Entity::View | Entity::Key), Type::Entity(Entity::File)) => {
                (ANY_QUEUE, place.part(Part::AnyFile, wanted.clone()))
            }
            (
                Type::Interface(_)
                | Type::Procedure(_)
                | Type::Forward(_)
                | Type::Entity(_)
                | Type::File(_),
                Type::Dynamic(_),
            ) => {
                return None;
            }
            (_, Type::Dynamic(DynamicKind::Untyped)) => {
                (UNTYPED, as_variable(place, DynamicKind::Untyped))
            }
            // Clarion passes a group with its size.
            (Type::Group(_), &Type::TEXT)
                if place
                    .as_variable()
                    .is_some_and(|variable| self.program.parameter(variable).is_some()) =>
            {
                (
                    GROUP_AS_STRING,
                    Call::method_on(place, Lend::KEPT, "passed_chars", []).place(Type::TEXT),
                )
            }
            (found, &Type::TEXT) if found.is_group_like() || matches!(found, Type::Array(..)) => {
                (GROUP_AS_STRING, place.chars())
            }
            (Type::String(..) | Type::Dynamic(DynamicKind::Untyped), &Type::TEXT) => {
                (REINTERPRETED, place.chars())
            }
            (&Type::Object(class), &Type::Object(ancestor)) => {
                self.upcast(place, class, ancestor, Type::Object)?
            }
            (Type::Queue(_), Type::Group(_)) => self
                .adapt(place.buffer(), wanted)
                .map(|(cost, place)| (cost + QUEUE_AS_GROUP, place))?,
            (&Type::Group(record), &Type::Group(ancestor))
                if self.program.distance(record, ancestor).is_some() =>
            {
                self.upcast(place, record, ancestor, Type::Group)?
            }
            (found, Type::Group(_)) if found.is_group_like() => {
                (REINTERPRETED, place.viewed_as(wanted.clone()))
            }
            (Type::Queue(_), Type::Queue(None)) => {
                (ANY_QUEUE, place.part(Part::AnyQueue, wanted.clone()))
            }
            (&Type::Queue(found), &Type::Queue(Some(ancestor))) => {
                let cost = found
                    .and_then(|record| self.program.distance(record, ancestor))
                    .unwrap_or(REINTERPRETED);
                (
                    cost,
                    Call::method_on(place, Lend::KEPT, "cast", [])
                        .with_type(wanted.clone())
                        .place(wanted.clone()),
                )
            }
            (&Type::Interface(found), Type::Interface(ancestor)) => (
                self.program
                    .interface_lineage(found)
                    .position(|each| each == *ancestor)?,
                place.viewed_as(wanted.clone()),
            ),
            (Type::Array(..) | Type::ArrayView(..), Type::ArrayView(element, dimensions))
                if matches!(**element, Type::Dynamic(_)) =>
            {
                let (found, count) = place.ty.innermost();
                let (cost, _) = self
                    .adapt(null(found), element)
                    .filter(|_| count == *dimensions)?;
                (
                    cost,
                    Call::method_on(place, Lend::KEPT, "as_var", []).place(wanted.clone()),
                )
            }
            (Type::Array(..), Type::ArrayView(element, dimensions)) => {
                let (found, count) = place.ty.innermost();
                let fits = count == *dimensions
                    && (found == &**element || found.without_size() == **element);
                (
                    fits.then_some(EXACT)?,
                    place.part(Part::AnyArray, wanted.clone()),
                )
            }
            (Type::Integer(_) | Type::ULong, Type::Integer(_) | Type::ULong) if same_size() => {
                (REINTERPRETED, place.viewed_as(wanted.clone()))
            }
            (&Type::Procedure(found), &Type::Procedure(wanted)) => (
                self.program.procedures[found]
                    .signature
                    .matches(&self.program.procedures[wanted].signature)
                    .then_some(EXACT)?,
                place,
            ),
            _ => return None,
        })
    }

    fn upcast(
        &self,
        place: Place,
        record: RecordId,
        ancestor: RecordId,
        ty: fn(RecordId) -> Type,
    ) -> Option<(Cost, Place)> {
        let distance = self.program.distance(record, ancestor)?;
        let steps = self.program.lineage(record).skip(1).take(distance);
        Some((
            distance,
            steps.fold(place, |place, parent| place.part(Part::Parent, ty(parent))),
        ))
    }
}

fn value_cost(base: Base, parameter: &Parameter) -> Cost {
    let is_text = |base| matches!(base, Base::Text | Base::Picture);
    match parameter.ty.base() {
        Some(wanted) if wanted == base => SAME_BASE,
        Some(Base::Value) => UNTYPED_VALUE,
        Some(Base::Real) if base == Base::Decimal => SAME_BASE,
        Some(Base::Long) if base == Base::Bool => SAME_BASE,
        Some(wanted) if is_text(wanted) == (is_text(base) || base == Base::Value) => OTHER_NUMBER,
        _ => OTHER_BASE,
    }
}

/// Whether a by-address parameter also takes a value, which is then copied.
fn takes_copy(parameter: &Parameter) -> bool {
    match parameter.ty {
        Type::String(StringKind::Padded | StringKind::Terminated, _) => {
            parameter.by_address && parameter.constant
        }
        Type::Dynamic(DynamicKind::Untyped) => true,
        _ => false,
    }
}

impl Place {
    /// The place as a variable that carries its type at run time.
    pub fn into_dynamic(self, kind: DynamicKind) -> Self {
        as_variable(self, kind)
    }
}

fn as_variable(place: Place, kind: DynamicKind) -> Place {
    let (place, ty) = (place.buffer(), Type::Dynamic(kind));
    match place.ty {
        Type::Dynamic(_) => Place { ty, ..place },
        Type::Any => Call::method_on(place, Lend::KEPT, "var", []).place(ty),
        _ => Call::method_on(place, Lend::KEPT, "as_var", []).place(ty),
    }
}

pub(super) fn null(ty: &Type) -> Place {
    match ty {
        Type::Dynamic(_) => Call::function("Var::default", []).place(ty.clone()),
        _ => Call::function("null", [])
            .with_type(ty.clone())
            .place(ty.clone()),
    }
}
