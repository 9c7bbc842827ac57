//! What a linker does: joins EXTERNAL data and prototypes to their definitions, within a project and between projects.

use rustc_hash::FxHashMap;

use super::Attributes;
use crate::diagnostics::Diagnostic;
use crate::sema::Checker;
use crate::sema::ids::{Id, ProcedureId, RecordId, UnitId, VariableId};
use crate::sema::program::{Home, Procedure, Role, Variable};
use crate::sema::scope::Key;
use crate::sema::types::Type;
use crate::source::Span;
use crate::syntax::ast;

/// Static data that an EXTERNAL declaration can stand for.
#[derive(Clone, Copy)]
pub(super) struct Exported {
    variable: VariableId,
    unit: UnitId,
    is_defined: bool,
}

impl<'a> Checker<'a> {
    fn is_visible(&self, label: &str, owner: UnitId, user: UnitId) -> bool {
        owner == user || self.loaded.units[owner.index()].exports(label)
    }

    /// Adds the variable, unless it is one more declaration of the same EXTERNAL data.
    pub(super) fn enter_variable(
        &mut self,
        variable: Variable,
        attributes: Attributes<'a>,
    ) -> VariableId {
        let (is_defined, unit) = (!attributes.has("EXTERNAL"), self.unit());
        let is_exportable = matches!(variable.home, Home::Static | Home::Threaded)
            && (self.at_module_level() || !is_defined);
        // The NAME of a file is its name on disk.
        let name = self.constant_string(
            attributes
                .argument("NAME")
                .filter(|_| !matches!(variable.ty, Type::File(_))),
        );
        let key = Key::new(name.as_deref().unwrap_or(&variable.label));
        let fits = |known: &Exported| {
            let is_linked = match (known.is_defined, is_defined) {
                (true, true) => false,
                (true, false) => self.is_visible(key.as_str(), known.unit, unit),
                (false, true) => self.is_visible(key.as_str(), unit, known.unit),
                (false, false) => true,
            };
            is_linked
                && self
                    .program
                    .size_of(&self.program.variables[known.variable].ty)
                    == self.program.size_of(&variable.ty)
        };
        let namesakes = self
            .declared
            .exported
            .get(&key)
            .filter(|_| is_exportable)
            .into_iter()
            .flatten();
        if let Some(known) = namesakes
            .filter(|known| fits(known))
            .min_by_key(|known| (!known.is_defined, known.unit != unit))
            .copied()
        {
            if is_defined {
                self.define_late(&key, known.variable, variable, attributes);
            }
            return known.variable;
        }
        let home = variable.home;
        let id = self.program.variables.push(variable);
        if is_exportable {
            self.declared
                .exported
                .entry(key)
                .or_default()
                .push(Exported {
                    variable: id,
                    unit,
                    is_defined,
                });
        }
        if let Home::Local(body) = home {
            self.program.bodies[body].locals.push(id);
        }
        id
    }

    /// The variable keeps the type of its EXTERNAL declaration, which is already in use.
    fn define_late(
        &mut self,
        key: &Key,
        id: VariableId,
        definition: Variable,
        attributes: Attributes<'a>,
    ) {
        let unit = self.unit();
        for known in self
            .declared
            .exported
            .get_mut(key)
            .into_iter()
            .flatten()
            .filter(|known| known.variable == id)
        {
            (known.unit, known.is_defined) = (unit, true);
        }
        let known = &mut self.program.variables[id];
        (known.initial, known.origin, known.home) =
            (definition.initial, definition.origin, definition.home);
        if let (&Type::File(declared), Type::File(defined)) = (&known.ty, definition.ty) {
            self.program.records[declared].file = self.program.records[defined].file.clone();
            self.declared.files.push((declared, attributes, self.scope));
        }
    }

    pub(super) fn warn_of_undefined_data(&mut self) {
        let undefined = self
            .declared
            .exported
            .values()
            .flatten()
            .filter(|known| !known.is_defined);
        let mut variables: Vec<_> = undefined.map(|known| known.variable).collect();
        variables.sort();
        for variable in variables.into_iter().map(|id| &self.program.variables[id]) {
            if !self.loaded.vendor.contains(&variable.origin.span.file) {
                let message = format!(
                    "no project defines and exports the EXTERNAL `{}` with this size, so it is defined here",
                    variable.label
                );
                let help = "translate the solution (.sln), or a project that links the one with the definition";
                self.diagnostics
                    .push(Diagnostic::warning(variable.origin.span, message).help(help));
            }
        }
    }

    /// What a TYPE is known by between projects, each of which declares it again: its text without comments.
    pub(super) fn type_text(&self, declaration: &ast::Decl) -> Option<String> {
        fn add(declaration: &ast::Decl, spans: &mut Vec<Span>) {
            spans.push(declaration.span);
            if let ast::DeclKind::Structure(structure) = &declaration.kind {
                structure.body.iter().for_each(|member| add(member, spans));
            }
        }
        if self.loaded.units.len() == 1
            || !self.at_module_level()
            || !Attributes(&declaration.attributes).has("TYPE")
        {
            return None;
        }
        let mut spans = Vec::new();
        add(declaration, &mut spans);
        let words = spans
            .into_iter()
            .flat_map(|span| self.loaded.sources.snippet(span).split_whitespace());
        Some(Vec::from_iter(words).join(" ").to_ascii_uppercase())
    }

    pub(super) fn type_of_another_project(&self, text: &str) -> Option<RecordId> {
        self.declared
            .types
            .get(text)
            .filter(|(unit, _)| *unit != self.unit())
            .map(|&(_, record)| record)
    }

    /// A procedure may have a prototype in the MAP of each module that calls it.
    pub(super) fn link_prototypes(&mut self) {
        let procedures = &self.program.procedures;
        let mut free: Vec<ProcedureId> = procedures
            .iter()
            .filter(|(_, each)| each.role == Role::Free)
            .map(|(id, _)| id)
            .collect();
        free.sort_by_key(|&id| {
            procedures[id]
                .definition
                .as_ref()
                .map_or(2, |definition| u8::from(definition.enclosing.is_some()))
        });
        let (mut by_name, mut links): (FxHashMap<Key, Vec<ProcedureId>>, _) =
            (FxHashMap::default(), Vec::new());
        for id in free {
            let procedure = &procedures[id];
            let keys: Vec<_> = procedure
                .link_name
                .as_deref()
                .into_iter()
                .chain([&*procedure.label])
                .map(Key::new)
                .collect();
            let namesakes = keys
                .iter()
                .filter_map(|key| by_name.get(key))
                .flatten()
                .copied();
            let same = namesakes.filter(|&other| {
                procedure.definition.is_none() && self.stands_for(procedure, &procedures[other])
            });
            match same.min_by_key(|&other| {
                (
                    procedures[other].definition.is_none(),
                    procedures[other].unit != procedure.unit,
                )
            }) {
                Some(other) => links.push((id, other)),
                None => keys
                    .into_iter()
                    .for_each(|key| by_name.entry(key).or_default().push(id)),
            }
        }
        for (id, other) in links {
            self.program.procedures[id].same_as = Some(other);
        }
    }

    fn stands_for(&self, prototype: &Procedure, other: &Procedure) -> bool {
        let omittable = |each: &Procedure| {
            Vec::from_iter(
                each.signature
                    .parameters
                    .iter()
                    .map(|parameter| parameter.omittable),
            )
        };
        other.signature.matches(&prototype.signature)
            && match other.definition {
                Some(_) => self.is_visible(
                    other.link_name.as_deref().unwrap_or(&other.label),
                    other.unit,
                    prototype.unit,
                ),
                None => {
                    other.label.eq_ignore_ascii_case(&prototype.label)
                        && other.link_name == prototype.link_name
                        && other.signature.returns == prototype.signature.returns
                        && omittable(other) == omittable(prototype)
                }
            }
    }
}
