//! SUM, CNT, AVE, MIN and MAX, in exact decimals.

use std::collections::BTreeMap;

use crate::value::{AsValue, Number, Value, divide};
use crate::window::codes::prop;
use crate::window::control::{Control, ControlKind, Feq};
use crate::window::model::Model;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Function {
    Sum,
    Count,
    Average,
    Least,
    Greatest,
}

impl Function {
    pub(super) fn of(control: &Control) -> Option<Self> {
        let all = [
            (prop::SUM, Self::Sum),
            (prop::CNT, Self::Count),
            (prop::AVE, Self::Average),
            (prop::MIN, Self::Least),
            (prop::MAX, Self::Greatest),
        ];
        let is_string = matches!(
            control.kind,
            ControlKind::String | ControlKind::PictureString
        );
        let chosen = |&(property, _): &(i32, Self)| is_string && control.flag(property);
        all.into_iter().find(chosen).map(|(_, function)| function)
    }
}

/// What happens to the total of one control.
#[derive(Clone, Copy)]
pub(super) enum Change {
    Add(Feq, Number),
    Reset(Feq),
}

#[derive(Clone, Copy)]
struct Total {
    sum: Number,
    count: i32,
    least: Number,
    greatest: Number,
}

#[derive(Clone, Default)]
pub(super) struct Totals(BTreeMap<Feq, Total>);

impl Totals {
    pub(super) fn apply(&mut self, change: Change) {
        let (feq, number) = match change {
            Change::Add(feq, number) => (feq, number),
            Change::Reset(feq) => {
                self.0.remove(&feq);
                return;
            }
        };
        let total = self.0.entry(feq).or_insert(Total {
            sum: Number::ZERO,
            count: 0,
            least: number,
            greatest: number,
        });
        total.sum += number;
        total.count = total.count.saturating_add(1);
        if number < total.least {
            total.least = number;
        }
        if number > total.greatest {
            total.greatest = number;
        }
    }

    pub(super) fn value(&self, feq: Feq, function: Function) -> Value {
        self.0
            .get(&feq)
            .map_or(Value::Long(0), |total| match function {
                Function::Sum => total.sum.to_value(),
                Function::Count => total.count.into(),
                Function::Average => divide(total.sum, total.count).to_value(),
                Function::Least => total.least.to_value(),
                Function::Greatest => total.greatest.to_value(),
            })
    }
}

/// The band that a control is in.
pub(super) fn band_of(model: &Model, feq: Feq) -> Feq {
    use ControlKind::{Detail, Footer, Form, Header};
    let is_band = |&feq: &Feq| matches!(model[feq].kind, Detail | Header | Footer | Form);
    model.lineage(feq).find(is_band).unwrap_or(0)
}

/// Whether a total is counted when a DETAIL prints, or when a BREAK ends.
pub(super) fn counts_at(model: &Model, total: Feq, point: Feq) -> bool {
    let properties = &model[total].properties;
    let listed = properties
        .elements(prop::TALLY)
        .map(|(_, point)| point.to_long());
    // A program that sets PROP:Tally replaces the list.
    let points: Vec<Feq> = properties
        .number(prop::TALLY)
        .map_or_else(|| listed.collect(), |set| vec![set]);
    if points.iter().any(|&point| point != 0) {
        return points.contains(&point);
    }
    let band = band_of(model, total);
    let is_group = |&feq: &Feq| model[feq].kind == ControlKind::Break;
    match (model[band].kind, model[band].parent) {
        _ if model[point].kind != ControlKind::Detail => false,
        (ControlKind::Detail, _) => band == point,
        (_, 0) => model[point].parent != 0 || !model[0].children.iter().any(is_group),
        (_, group) => model.lineage(point).any(|around| around == group),
    }
}
