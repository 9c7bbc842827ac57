//! The numbers of controls, and the `?Label` constants that stand for them.

use rustc_hash::FxHashSet;

use super::Attributes;
use crate::sema::Checker;
use crate::sema::check::field_equate_label;
use crate::sema::ids::VariableId;
use crate::sema::scope::{Key, Symbol};
use crate::sema::tree::{Expr, ExprKind, Place};
use crate::sema::types::Base;
use crate::syntax::ast::{self, DeclKind, StructureKind};

/// What the USE attribute of a control gives it.
#[derive(Clone, Debug)]
pub struct Identity {
    pub number: Expr,
    pub label: Option<String>,
}

struct Numbering {
    next: i32,
    step: i32,
    labels: FxHashSet<Key>,
    window: VariableId,
    /// What may stand before the label of a report's band.
    prefixes: Vec<String>,
}

impl<'a> Checker<'a> {
    /// Controls count up from 1 in the order of their declaration; those of an APPLICATION count down from -1.
    pub(super) fn number_controls(
        &mut self,
        window: VariableId,
        prefix: Option<&str>,
        structure: &'a ast::Structure,
    ) {
        let step = if structure.kind == StructureKind::Application {
            -1
        } else {
            1
        };
        let own = self.program.variables[window].label.as_str();
        let prefixes = prefix
            .into_iter()
            .chain([own])
            .map(|prefix| format!("{prefix}:"))
            .collect();
        self.number_each(
            &structure.body,
            &mut Numbering {
                next: step,
                step,
                labels: FxHashSet::default(),
                window,
                prefixes,
            },
        );
    }

    fn number_each(&mut self, controls: &'a [ast::Decl], numbering: &mut Numbering) {
        for control in controls {
            let arguments = Attributes(&control.attributes)
                .get("USE")
                .map_or(&[][..], |attribute| &attribute.arguments);
            let argument = |position: usize| arguments.get(position).and_then(Option::as_ref);
            let mut number = 0;
            // The templates' report previewer counts on a bare separator taking no number.
            if !arguments.is_empty() || Attributes(&control.attributes).get("SEPARATOR").is_none() {
                number = argument(1)
                    .and_then(|number| self.constant_integer(number).ok())
                    .unwrap_or(numbering.next);
                numbering.next = number.saturating_add(numbering.step);
            }
            let label = argument(2)
                .or(argument(0))
                .and_then(|used| self.label_of_use(used))
                .map(|label| field_equate_label(&label));
            // Where several controls use one variable, the label names the first.
            let label = label.filter(|label| numbering.labels.insert(Key::new(label)));
            let band = control.label.as_ref().map(|band| band.text.as_str());
            let constant = label.clone().or(band.map(field_equate_label)).map(|label| {
                self.declare_constant(
                    label.into(),
                    control.span,
                    Expr::long(number),
                    Expr::long(number),
                )
            });
            // The label of a band, and an equate that USE names without `?`, give way to a variable.
            let plain = argument(2).and_then(|equate| {
                if let ast::ExprKind::Name(name) = &equate.kind {
                    Some(name.text.as_str())
                } else {
                    None
                }
            });
            if let (Some(plain), Some(constant)) = (plain.or(band), constant)
                && self
                    .scopes
                    .symbol(self.scope, &Key::new(plain))
                    .is_none_or(|known| matches!(known, Symbol::Constant(_)))
            {
                self.define(plain, control.span, Symbol::Constant(constant));
            }
            if let (Some(band), Some(constant)) = (band, constant) {
                self.declared.bands.insert(constant, numbering.window);
                numbering.prefixes.iter().for_each(|prefix| {
                    self.define(
                        &format!("{prefix}{band}"),
                        control.span,
                        Symbol::Constant(constant),
                    )
                });
            }
            let number = constant.map_or(Expr::long(number), |constant| {
                Expr::new(ExprKind::Constant(constant), Base::Long)
            });
            self.declared
                .controls
                .insert(control.span, Identity { number, label });
            if let DeclKind::Structure(container) = &control.kind {
                self.number_each(&container.body, numbering);
            }
        }
    }

    /// The report that a band's label belongs to.
    pub(in crate::sema) fn report_of(&self, band: &Expr) -> Option<Place> {
        let ExprKind::Constant(constant) = band.kind else {
            return None;
        };
        self.declared
            .bands
            .get(&constant)
            .map(|&report| self.program.place_of(report))
    }

    fn label_of_use(&mut self, used: &ast::Expr) -> Option<String> {
        match &used.kind {
            ast::ExprKind::Name(name)
            | ast::ExprKind::FieldEquate(name)
            | ast::ExprKind::Implicit(name, _) => {
                Some(name.text.to_string()).filter(|label| !label.is_empty())
            }
            ast::ExprKind::Member(owner, name) => {
                Some(format!("{}:{}", self.label_of_use(owner)?, name.text))
            }
            ast::ExprKind::Index(array, subscripts) => self
                .label_of_use(array)
                .and_then(|label| self.element_label(&label, subscripts)),
            _ => None,
        }
    }
}
