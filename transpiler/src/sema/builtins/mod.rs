//! The built-in procedures: a table of plain calls, and the few whose form depends on their arguments.

mod exchange;
mod file_table;
mod memory;
mod numbers;
mod queues;
mod reports;
mod table;
mod threads;
mod window_table;

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::check::{Cost, Given, Operand};
use super::program::Parameter;
use super::scope::Key;
use super::tree::{Argument, Call, Callee, Expr, ExprKind, Lend, Runtime};
use super::types::{Base, DynamicKind, Entity, Type};
use super::{Checked, Checker};
use crate::source::Span;
use crate::syntax::ast;

struct Builtin {
    name: &'static str,
    slots: &'static [Slot],
    gives: Gives,
    rust: Runtime,
}

#[derive(Clone, Copy)]
struct Slot {
    takes: Takes,
    omitted: Omitted,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Omitted {
    Refused,
    /// This number stands in, or blank for a text.
    Default(i32),
    /// The runtime takes an `Option`.
    Absent,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Takes {
    Long,
    Real,
    Text,
    Value,
    /// A number that is on or off.
    Flag,
    Condition,
    /// Any variable, by address.
    Var,
    Group,
    Queue,
    /// A queue without its record type.
    DynQueue,
    File,
    /// A file without its record type.
    DynFile,
    Key,
    Window,
    /// A number that needs no `Some` around it.
    Position,
    /// An array of LONGs.
    Longs,
    /// Anything; the runtime is not given it.
    Unused,
    /// Anything; the runtime is told that it is absent.
    Unsupplied,
    /// An argument that this form leaves out.
    Gap,
}

#[derive(Clone, Copy)]
enum Gives {
    Nothing,
    Value(Base),
    Variable(DynamicKind),
}

/// A built-in that works out its own form from its arguments.
type Intrinsic = fn(&mut Checker<'_>, Vec<Given>, Span) -> Checked<Operand>;

#[derive(Default)]
struct Forms {
    rows: Vec<&'static Builtin>,
    intrinsic: Option<Intrinsic>,
}

static BY_NAME: LazyLock<FxHashMap<Key, Forms>> = LazyLock::new(|| {
    let mut forms: FxHashMap<Key, Forms> = table::UNSUPPORTED
        .iter()
        .map(|name| (Key::new(name), Forms::default()))
        .collect();
    for row in [
        table::BUILTINS,
        exchange::BUILTINS,
        file_table::BUILTINS,
        window_table::BUILTINS,
        reports::BUILTINS,
    ]
    .into_iter()
    .flatten()
    {
        forms.entry(Key::new(row.name)).or_default().rows.push(row);
    }
    for &(name, intrinsic) in [
        exchange::INTRINSICS,
        memory::INTRINSICS,
        numbers::INTRINSICS,
        queues::INTRINSICS,
        reports::INTRINSICS,
        threads::INTRINSICS,
    ]
    .into_iter()
    .flatten()
    {
        forms.entry(Key::new(name)).or_default().intrinsic = Some(intrinsic);
    }
    forms
});

#[cfg(test)]
pub fn names() -> impl Iterator<Item = String> {
    BY_NAME.keys().map(|key| key.as_str().into())
}

pub fn exists(name: &str) -> bool {
    BY_NAME.contains_key(&Key::new(name))
}

/// Whether the translator has a meaning of its own for the name.
pub fn is_known(name: &str) -> bool {
    exists(name)
        || memory::DIRECTIVES
            .iter()
            .any(|directive| directive.eq_ignore_ascii_case(name))
}

pub fn is_intrinsic(name: &str) -> bool {
    BY_NAME
        .get(&Key::new(name))
        .is_some_and(|forms| forms.intrinsic.is_some())
}

impl Slot {
    fn parameter(self) -> Parameter {
        let (ty, by_address) = match self.takes {
            Takes::File | Takes::DynFile => (Type::Entity(Entity::File), true),
            Takes::Key => (Type::Entity(Entity::Key), true),
            Takes::Window => (Type::Entity(Entity::Window), true),
            Takes::Longs => (Type::ArrayView(Box::new(Type::LONG), 1), true),
            Takes::Long | Takes::Flag | Takes::Position => (Type::LONG, false),
            Takes::Real => (Type::REAL, false),
            Takes::Text | Takes::Gap => (Type::TEXT, false),
            Takes::Value | Takes::Unused | Takes::Unsupplied => (Type::Any, false),
            Takes::Condition => (Type::Bool, false),
            Takes::Var => (Type::Dynamic(DynamicKind::Untyped), true),
            Takes::Group => (Type::Dynamic(DynamicKind::Group), true),
            Takes::Queue | Takes::DynQueue => (Type::Queue(None), true),
        };
        let default = match self.omitted {
            Omitted::Default(_) if ty == Type::TEXT => Some(Expr::text("")),
            Omitted::Default(number) => Some(Expr::long(number)),
            Omitted::Refused | Omitted::Absent => None,
        };
        Parameter {
            label: None,
            ty,
            by_address,
            constant: false,
            is_decimal: false,
            omittable: self.omitted == Omitted::Absent,
            default,
        }
    }
}

impl Checker<'_> {
    fn best_row(&self, name: &ast::Name, given: &[Given]) -> Option<(Cost, &'static Builtin)> {
        let cost = |row: &'static Builtin| {
            let is_too_long = given
                .iter()
                .skip(row.slots.len())
                .any(|extra| !matches!(extra.operand, Operand::Omitted));
            let costs = row.slots.iter().enumerate().map(|(position, slot)| {
                match (
                    slot.takes,
                    given
                        .get(position)
                        .map_or(&Operand::Omitted, |given| &given.operand),
                ) {
                    (Takes::Unused | Takes::Unsupplied, _) | (Takes::Gap, Operand::Omitted) => {
                        Some(1)
                    }
                    (Takes::Gap, _) => None,
                    (_, operand) => self.cost(&slot.parameter(), operand),
                }
            });
            Some((costs.sum::<Option<Cost>>().filter(|_| !is_too_long)?, row))
        };
        BY_NAME
            .get(&Key::new(&name.text))?
            .rows
            .iter()
            .copied()
            .filter_map(cost)
            .min_by_key(|(cost, _)| *cost)
    }

    pub(super) fn builtin_cost(&self, name: &ast::Name, given: &[Given]) -> Option<Cost> {
        self.best_row(name, given).map(|(cost, _)| cost)
    }

    pub(super) fn call_builtin(
        &mut self,
        name: &ast::Name,
        given: Vec<Given>,
        span: Span,
    ) -> Checked<Operand> {
        let key = Key::new(&name.text);
        let forms = &BY_NAME[&key];
        match (self.best_row(name, &given), forms.intrinsic) {
            (Some((_, row)), _) => self.call_row(row, given, span),
            (None, Some(intrinsic)) => intrinsic(self, given, span),
            (None, None) if forms.rows.is_empty() => self.unsupported(name.span, key.as_str()),
            (None, None) => {
                let usage: Vec<_> = forms.rows.iter().map(|row| self.usage(row)).collect();
                self.fail(
                    span,
                    format!("{} does not take these arguments", key.as_str()),
                    format!("write {}", usage.join(" or ")),
                )
            }
        }
    }

    fn usage(&self, row: &Builtin) -> String {
        let slot = |slot: &Slot| match (slot.takes, self.program.describe(&slot.parameter().ty)) {
            (Takes::Gap, _) => String::new(),
            (_, ty) if slot.omitted != Omitted::Refused => format!("<{ty}>"),
            (_, ty) => ty,
        };
        format!(
            "{}({})",
            row.name,
            row.slots.iter().map(slot).collect::<Vec<_>>().join(", ")
        )
    }

    fn call_row(&mut self, row: &Builtin, given: Vec<Given>, span: Span) -> Checked<Operand> {
        let mut given = given.into_iter();
        let mut arguments = Vec::new();
        for slot in row.slots {
            let given = given.next().unwrap_or(Given {
                operand: Operand::Omitted,
                span,
            });
            arguments.push(match (slot.takes, given.operand.clone()) {
                (Takes::Gap | Takes::Unused, _) => continue,
                (Takes::Unsupplied, _) => Argument::Absent,
                (Takes::File, Operand::Place(file))
                    if file.clone().followed().ty != Type::Entity(Entity::Key) =>
                {
                    Argument::Place(file.followed(), Lend::BORROWED)
                }
                (Takes::Queue, Operand::Place(queue)) => {
                    Argument::Place(queue.followed(), Lend::BORROWED)
                }
                (takes, _) => match self.pass(&slot.parameter(), given)? {
                    Argument::Present(position) if takes == Takes::Position => *position,
                    Argument::Value(flag) if takes == Takes::Flag => {
                        Argument::Value(self.program.convert(flag, Base::Bool))
                    }
                    Argument::Value(value) if takes == Takes::Value => {
                        Argument::Operand(value.unconverted_from(Base::Value))
                    }
                    Argument::Value(value) if takes == Takes::Text => Argument::Operand(value),
                    other => other,
                },
            });
        }
        let call = shortened(Call::runtime(row.rust, arguments));
        Ok(match row.gives {
            Gives::Nothing => call.into(),
            Gives::Value(base) => Operand::Value(call.value(base)),
            Gives::Variable(kind) => Operand::Place(call.place(Type::Dynamic(kind))),
        })
    }

    /// The arguments of an intrinsic that takes exactly this many.
    fn exactly<const N: usize>(
        &mut self,
        given: Vec<Given>,
        usage: &str,
        span: Span,
    ) -> Checked<[Given; N]> {
        given.try_into().or_else(|_| self.misused(usage, span))
    }

    fn misused<T>(&mut self, usage: &str, span: Span) -> Checked<T> {
        let name = usage.split('(').next().unwrap_or(usage);
        self.fail(
            span,
            format!("{name} does not take these arguments"),
            format!("write {usage}"),
        )
    }

    fn given_value(&mut self, given: Given) -> Checked<Expr> {
        self.value_of(given.operand, given.span)
    }

    fn given_as(&mut self, given: Given, base: Base) -> Checked<Expr> {
        let value = self.given_value(given)?;
        Ok(self.program.convert(value, base))
    }
}

impl Expr {
    /// Drops a conversion that the runtime would do itself. A formatted string counts as its number.
    fn unconverted_from(self, base: Base) -> Self {
        let inner = match self.kind {
            ExprKind::Convert(inner) if self.base == base => *inner,
            _ => self,
        };
        super::convert::deformatted(&inner).unwrap_or(inner)
    }
}

/// `LEN(CLIP(s))` needs no copy of the string.
fn shortened(call: Call) -> Call {
    match (&call.callee, call.arguments.as_slice()) {
        (
            Callee::Runtime(Runtime::Method("length"), _),
            [
                Argument::Operand(Expr {
                    kind: ExprKind::Call(inner),
                    ..
                }),
            ],
        ) if inner.callee == Callee::Runtime(Runtime::Method("clip"), None) => {
            Call::runtime(Runtime::Method("clipped_length"), inner.arguments.clone())
        }
        _ => call,
    }
}
