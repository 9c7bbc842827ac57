//! What PRINT and ENDPAGE do: group breaks, totals, and the bands that print by themselves.

use std::collections::BTreeSet;
use std::rc::Rc;

use super::band::{self, Block, Values};
use super::flow::{Flow, PageBreak, Printed, Sheet};
use super::page::{Item, Page, Point, Rgb};
use super::paper::{Paper, Unit, font_of};
use super::shapes;
use super::totals::{Change, Function, Totals, band_of, counts_at};
use crate::value::{AsValue, Value};
use crate::window::binding::still_exists;
use crate::window::codes::prop;
use crate::window::control::{Control, ControlKind, Feq, is_on};
use crate::window::model::Model;

/// A BREAK whose HEADER has printed, and whose FOOTER has not.
struct Group {
    feq: Feq,
    key: Value,
    /// As they were when its last DETAIL printed.
    values: Rc<Values>,
    /// The same of the variables of the totals that are counted when it ends.
    tallied: Values,
}

#[derive(Default)]
pub(super) struct Job {
    pub(super) flow: Flow,
    /// Outermost first.
    groups: Vec<Group>,
    /// Those without PAGE.
    totals: Totals,
    /// What the next band carries to the totals with PAGE.
    page_changes: Vec<Change>,
    /// As the last page's FOOTER had them, for a HEADER to bring forward.
    carried: Rc<Values>,
    /// It is composed once.
    form: Option<Block>,
    printed: BTreeSet<Feq>,
}

fn child(model: &Model, parent: Feq, kind: ControlKind) -> Option<Feq> {
    (model[parent].children.iter().copied()).find(|&feq| model[feq].kind == kind)
}

fn groups_around(model: &Model, band: Feq) -> Vec<Feq> {
    let mut groups: Vec<_> = model.lineage(band).skip(1).collect();
    groups.reverse();
    groups
}

fn all_totals(model: &Model) -> Vec<(Feq, Function)> {
    let total = |feq| Some((feq, Function::of(&model[feq])?));
    model.controls.numbers().filter_map(total).collect()
}

fn break_key(model: &Model, group: Feq) -> Value {
    match model.variable_value(group).unwrap_or_default() {
        Value::Text(text) if model[group].flag(prop::NO_CASE) => text.upper().into(),
        value => value,
    }
}

/// The number is the property after the switch. A program may set either without the other.
fn page_break(band: &Control, switch: i32) -> PageBreak {
    let is_on = band.properties.at(switch, 0).map(is_on);
    match (is_on, band.properties.number(switch + 1)) {
        (Some(false), _) | (None, None) | (_, Some(0)) => PageBreak::None,
        (_, Some(number @ 1..)) => PageBreak::Numbered(number),
        _ => PageBreak::Next,
    }
}

fn set_result(model: &Model, total: Feq, value: Value) {
    if let Some(result) = model[total].result.filter(still_exists) {
        result.set(value);
    }
}

/// A variable that receives a total is the engine's own, and is always up to date.
fn without_results(model: &Model, totals: &[(Feq, Function)], remembered: &Values) -> Values {
    let results: Vec<_> = (totals.iter())
        .filter_map(|(total, _)| Some(model[*total].result?.extent()))
        .collect();
    let mut values = remembered.clone();
    values.retain(|&feq, _| {
        !model[feq]
            .variable
            .is_some_and(|own| results.contains(&own.extent()))
    });
    values
}

impl Job {
    /// Takes a step, and gives the pages that it finished.
    pub(super) fn advance(
        &mut self,
        model: &mut Model,
        step: impl FnOnce(&mut Self, &mut Model),
    ) -> Vec<Page> {
        let unit = Unit::of(model);
        self.flow.use_paper(Paper::of(model, unit));
        let own: Vec<_> = model
            .live
            .drawings
            .extract_if(.., |drawing| drawing.on == 0)
            .collect();
        for drawing in own {
            (self.flow.current.drawn).extend(shapes::drawn(&drawing, unit, &font_of(model, 0)));
        }
        step(self, model);

        let finished = std::mem::take(&mut self.flow.finished);
        let pages = finished
            .into_iter()
            .map(|sheet| self.finish(model, sheet))
            .collect();
        if self.flow.current.header.is_none() && !self.flow.current.placed.is_empty() {
            let mut sheet = std::mem::take(&mut self.flow.current);
            sheet.header = Some(self.begin(model, &sheet));
            self.flow.current = sheet;
        }
        pages
    }

    pub(super) fn print(&mut self, model: &mut Model, detail: Feq) {
        let (around, totals) = (groups_around(model, detail), all_totals(model));
        let has_changed =
            |group: &Group| around.contains(&group.feq) && group.key != break_key(model, group.feq);
        if let Some(changed) = self.groups.iter().find(|group| has_changed(group)) {
            let changed = changed.feq;
            self.end_groups(model, |model, feq| {
                model.lineage(feq).any(|outer| outer == changed)
            });
        }

        for &feq in &around {
            if self.groups.iter().all(|group| group.feq != feq) {
                let values = self.remember(model, &totals);
                self.groups.push(Group {
                    feq,
                    key: break_key(model, feq),
                    values: values.clone(),
                    tallied: Values::new(),
                });
                if let Some(header) = child(model, feq, ControlKind::Header) {
                    self.add(model, header, &self.running(model, &totals), values);
                }
            }
        }

        self.count(model, &totals, detail, &Values::new());
        let values = self.remember(model, &totals);
        for group in self
            .groups
            .iter_mut()
            .filter(|group| around.contains(&group.feq))
        {
            group.values = values.clone();
            let tallied = totals
                .iter()
                .filter(|(total, _)| counts_at(model, *total, group.feq));
            group.tallied = tallied
                .filter_map(|&(total, _)| Some((total, model.variable_value(total)?)))
                .collect();
        }
        self.add(model, detail, &self.running(model, &totals), values);
    }

    pub(super) fn end_page(&mut self, model: &mut Model, keep_groups: bool) {
        self.end_groups(model, |_, _| !keep_groups);
        self.flow.current.was_ended = !self.flow.current.is_empty();
        self.flow.turn();
    }

    /// Prints their footers, innermost first.
    fn end_groups(&mut self, model: &mut Model, ends: impl Fn(&Model, Feq) -> bool) {
        let ending: Vec<_> = self
            .groups
            .extract_if(.., |group| ends(model, group.feq))
            .collect();
        let totals = all_totals(model);
        for group in ending.into_iter().rev() {
            self.count(
                model,
                &totals,
                group.feq,
                &without_results(model, &totals, &group.tallied),
            );
            if let Some(footer) = child(model, group.feq, ControlKind::Footer) {
                let mut values = without_results(model, &totals, &group.values);
                values.append(&mut self.running(model, &totals));
                self.add(model, footer, &values, Rc::new(values.clone()));
            }
            for &(total, _) in &totals {
                if model[total].properties.number(prop::RESET) == Some(group.feq) {
                    self.change(model, Change::Reset(total), total);
                }
            }
        }
    }

    fn change(&mut self, model: &Model, change: Change, total: Feq) {
        match model[total].flag(prop::PAGE) {
            true => self.page_changes.push(change),
            false => self.totals.apply(change),
        }
    }

    /// Counts a DETAIL or the end of a BREAK. `before` has the variables that are not to be read now.
    fn count(&mut self, model: &Model, totals: &[(Feq, Function)], point: Feq, before: &Values) {
        for &(total, function) in totals
            .iter()
            .filter(|(total, _)| counts_at(model, *total, point))
        {
            let value = before
                .get(&total)
                .cloned()
                .or_else(|| model.variable_value(total));
            self.change(
                model,
                Change::Add(total, value.unwrap_or_default().to_number()),
                total,
            );
            if !model[total].flag(prop::PAGE) {
                set_result(model, total, self.totals.value(total, function));
            }
        }
    }

    /// The totals without PAGE, as they stand.
    fn running(&self, model: &Model, totals: &[(Feq, Function)]) -> Values {
        let running = totals
            .iter()
            .filter(|(total, _)| !model[*total].flag(prop::PAGE));
        running
            .map(|&(total, function)| (total, self.totals.value(total, function)))
            .collect()
    }

    /// What the headers and footers would show now.
    fn remember(&self, model: &mut Model, totals: &[(Feq, Function)]) -> Rc<Values> {
        let mut values = self.running(model, totals);
        let mut parents = vec![0];
        while let Some(parent) = parents.pop() {
            for feq in model[parent].children.clone() {
                if model[feq].kind == ControlKind::Break {
                    parents.push(feq);
                } else if matches!(model[feq].kind, ControlKind::Header | ControlKind::Footer) {
                    for feq in model.descendants(feq) {
                        if !values.contains_key(&feq) {
                            values.extend(band::reading(model, feq).map(|value| (feq, value)));
                        }
                    }
                }
            }
        }
        Rc::new(values)
    }

    fn compose(
        &mut self,
        model: &mut Model,
        band: Feq,
        values: &Values,
        paper: Paper,
    ) -> (Block, f32) {
        let [x, _, width, _] = Unit::of(model).at(model, band);
        let is_placed = model[band].flag(prop::ABSOLUTE)
            || model[band].kind != ControlKind::Detail && model[band].parent == 0;
        let width = width.unwrap_or(paper.area.width - x.filter(|_| !is_placed).unwrap_or(0.0));
        (
            band::compose(model, band, values, width, self.printed.insert(band)),
            width,
        )
    }

    fn add(&mut self, model: &mut Model, band: Feq, shown: &Values, values: Rc<Values>) {
        let (block, width) = self.compose(model, band, shown, self.flow.current.paper);
        let ([x, y, ..], control) = (Unit::of(model).at(model, band), &model[band]);
        let count = |property| control.properties.number(property).unwrap_or(0).max(0) as usize;
        self.flow.add(Printed {
            band,
            block,
            offset: (x.unwrap_or(0.0), y.unwrap_or(0.0)),
            width,
            is_absolute: control.flag(prop::ABSOLUTE),
            is_alone: control.flag(prop::ALONE),
            is_together: control.flag(prop::TOGETHER),
            before: page_break(control, prop::PAGE_BEFORE),
            after: page_break(control, prop::PAGE_AFTER),
            with_next: count(prop::WITH_NEXT),
            with_prior: count(prop::WITH_PRIOR),
            groups: groups_around(model, band),
            changes: std::mem::take(&mut self.page_changes),
            values,
        });
    }

    /// The FORM, the page HEADER or the page FOOTER, at its place on the paper.
    fn furniture(
        &mut self,
        model: &mut Model,
        kind: ControlKind,
        values: &Values,
        paper: Paper,
    ) -> Block {
        let Some(band) = child(model, 0, kind) else {
            return Block::default();
        };
        let (mut block, _) = self.compose(model, band, values, paper);
        let ([x, y, ..], area) = (Unit::of(model).at(model, band), paper.area);
        let usual = match kind {
            ControlKind::Header => (area.x, (area.y - block.height).max(0.0)),
            ControlKind::Footer => (area.x, area.y + area.height),
            _ => (0.0, 0.0),
        };
        shift(&mut block, (x.unwrap_or(usual.0), y.unwrap_or(usual.1)));
        block
    }

    /// The page HEADER has the variables of the sheet's first band, and the totals of the page before.
    fn begin(&mut self, model: &mut Model, sheet: &Sheet) -> Block {
        if self.form.is_none() {
            self.form = Some(self.furniture(model, ControlKind::Form, &Values::new(), sheet.paper));
        }
        let first = sheet
            .placed
            .first()
            .map(|(_, printed)| (*printed.values).clone());
        let mut values = first.unwrap_or_default();
        for (total, _) in all_totals(model)
            .into_iter()
            .filter(|&(total, _)| model[band_of(model, total)].parent == 0)
        {
            values.insert(
                total,
                self.carried.get(&total).cloned().unwrap_or(Value::Long(0)),
            );
        }
        self.furniture(model, ControlKind::Header, &values, sheet.paper)
    }

    fn finish(&mut self, model: &mut Model, mut sheet: Sheet) -> Page {
        let header = sheet
            .header
            .take()
            .unwrap_or_else(|| self.begin(model, &sheet));
        let totals = all_totals(model);
        if let Some((_, last)) = sheet.placed.last() {
            self.carried = last.values.clone();
        }
        // The totals with PAGE are only now settled, and with them the variables that receive them.
        let of_page: Vec<_> = totals
            .iter()
            .copied()
            .filter(|(total, _)| model[*total].flag(prop::PAGE))
            .collect();
        let mut values = without_results(model, &of_page, &self.carried);
        if sheet.was_ended {
            // The program may have set the footer's variables since its last PRINT.
            values.retain(|&feq, _| model.variable_value(feq).is_none());
            values.append(&mut self.running(model, &totals));
        }

        let background = model[0].properties.color(prop::COLOR);
        let mut page = Finishing {
            number: sheet.number,
            totals: Totals::default(),
            items: Vec::from_iter(
                background.map(|color| shapes::filled(sheet.paper.area, Rgb::of(color))),
            ),
        };
        let is_alone = sheet.is_alone();
        page.add(
            model,
            self.form.clone().filter(|_| !is_alone).unwrap_or_default(),
        );
        page.items.append(&mut sheet.drawn);
        if !is_alone {
            page.add(model, header);
        }
        let mut placed = sheet.placed.into_iter().peekable();
        while let Some((corner, mut printed)) = placed.next() {
            printed
                .changes
                .iter()
                .for_each(|&change| page.totals.apply(change));
            if placed
                .peek()
                .is_some_and(|(_, next)| next.band == printed.band)
            {
                printed.block.closing.clear();
            }
            shift(&mut printed.block, corner);
            page.add(model, printed.block);
        }
        for &(total, function) in &of_page {
            set_result(model, total, page.totals.value(total, function));
        }
        if !is_alone {
            let footer = self.furniture(model, ControlKind::Footer, &values, sheet.paper);
            page.add(model, footer);
        }
        Page {
            size: sheet.paper.size,
            items: page.items,
        }
    }
}

fn shift(block: &mut Block, by: Point) {
    (block.items.iter_mut().chain(&mut block.closing)).for_each(|item| item.shift(by));
    for (_, rect) in &mut block.late {
        (rect.x, rect.y) = (rect.x + by.0, rect.y + by.1);
    }
}

/// A page whose number and contents are settled.
struct Finishing {
    number: i32,
    /// Those with PAGE, up to the last band added.
    totals: Totals,
    items: Vec<Item>,
}

impl Finishing {
    fn add(&mut self, model: &Model, block: Block) {
        self.items
            .extend(block.items.into_iter().chain(block.closing));
        for (feq, rect) in block.late {
            let value = match Function::of(&model[feq]) {
                Some(function) if !model[feq].flag(prop::PAGE_NO) => {
                    self.totals.value(feq, function)
                }
                _ => Value::Long(self.number),
            };
            self.items
                .extend(band::late_string(model, feq, rect, &value));
        }
    }
}
