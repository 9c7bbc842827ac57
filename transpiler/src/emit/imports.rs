//! How a module names what another declares, in its own crate or in another.

use std::collections::{BTreeMap, BTreeSet};

use proc_macro2::TokenStream;
use quote::quote;

use super::code::ident;
use super::crates::{CrateId, Plan, Uses};
use super::layout::{Item, LINKS, ModuleId};
use super::{Context, Draft, Emitter};
use crate::sema::ids::ProcedureId;

impl Emitter<'_> {
    /// The name of an item here. One from another module is imported, with that module's name if its own is taken.
    pub(super) fn path(&mut self, item: Item) -> TokenStream {
        let (name, home) = (self.names.item(item), self.layout.module_of(item));
        let mut name = name.to_owned();
        if self.module != Some(home) {
            let (own, mut attempt) = (name.clone(), 0);
            while self
                .module
                .is_some_and(|here| self.names.modules[here.0].contains(&name))
                || *self.imports.entry(name.clone()).or_insert(item) != item
            {
                attempt += 1;
                name = super::names::alias(item, &self.layout.modules[home.0].name, &own, attempt);
            }
        }
        let (qualifier, name) = (
            self.is_local_name(&name).then(|| quote!(self::)),
            ident(&name),
        );
        quote!(#qualifier #name)
    }
}

impl Context<'_> {
    /// The procedure, if a table of functions could stand for the item.
    fn linkable(&self, item: Item) -> Option<ProcedureId> {
        match item {
            Item::Procedure(id) if self.program.procedures[id].definition.is_some() => Some(id),
            _ => None,
        }
    }

    pub(super) fn uses(&self, drafts: &[Draft]) -> Vec<Uses> {
        let of_module = |(index, draft): (usize, &Draft)| {
            let (mut uses, layout) = (Uses::default(), &self.layout);
            for &item in draft.imports.values() {
                match self.linkable(item) {
                    Some(procedure) => {
                        uses.calls.insert(layout.module_of(item));
                        self.program.named_by_signature(procedure, &mut |named| {
                            uses.needs.extend([layout.module_of(named.into())])
                        });
                    }
                    None => uses.needs.extend([layout.module_of(item)]),
                }
            }
            // Rust wants a struct and its methods in one crate.
            for &item in &layout.modules[index].items {
                if let Item::Record(class) = item {
                    uses.needs.extend(layout.module_of_methods(class));
                }
            }
            uses.needs.remove(&ModuleId(index));
            uses
        };
        drafts.iter().enumerate().map(of_module).collect()
    }

    /// The procedure, if crate `user` reaches the item through its table.
    pub(super) fn linked(&self, item: Item, user: CrateId, plan: &Plan) -> Option<ProcedureId> {
        self.linkable(item).filter(|_| {
            plan.crates[user.0]
                .linked
                .contains(&plan.crate_of(self.layout.module_of(item)))
        })
    }

    /// The name of a procedure in a table, which may hold its namesake from another module.
    pub(super) fn link_name(&self, procedure: ProcedureId, plan: &Plan) -> String {
        let (item, home) = (
            Item::Procedure(procedure),
            self.layout.module_of(Item::Procedure(procedure)),
        );
        let name = self.names.item(item);
        if !self.names.repeated_functions.contains(name) {
            return name.to_owned();
        }
        let (owner, module) = (
            &plan.crates[plan.crate_of(home).0].name,
            plan.module_name(home),
        );
        let is_ambiguous = self
            .layout
            .modules
            .iter()
            .filter(|other| other.name == module)
            .count()
            > 1;
        format!(
            "{}_{name}",
            if is_ambiguous {
                format!("{owner}_{module}")
            } else {
                module.to_owned()
            }
            .trim_end_matches('_')
        )
    }

    /// `gap` is the mark of a blank line.
    pub(super) fn imports(
        &self,
        imports: &BTreeMap<String, Item>,
        user: CrateId,
        plan: &Plan,
        gap: &TokenStream,
    ) -> TokenStream {
        let mut by_module = BTreeMap::<_, BTreeSet<(String, &str)>>::new();
        for (alias, &item) in imports {
            let home = self.layout.module_of(item);
            let owner = Some(plan.crate_of(home))
                .filter(|&owner| owner != user)
                .map(|owner| plan.crates[owner.0].name.as_str());
            let (module, name) = match self.linked(item, user, plan) {
                Some(procedure) => ((None, LINKS), self.link_name(procedure, plan)),
                None => (
                    (owner, plan.module_name(home)),
                    self.names.item(item).to_owned(),
                ),
            };
            by_module.entry(module).or_default().insert((name, alias));
        }
        let (mut foreign, mut siblings) = (TokenStream::new(), TokenStream::new());
        for ((owner, module), names) in by_module {
            let entry = |(name, alias): &(String, &str)| {
                let (renamed, name) = (
                    (name != alias).then(|| ident(alias)).into_iter(),
                    ident(name),
                );
                quote!(#name #(as #renamed)*)
            };
            let (start, module, names) = (
                ident(owner.unwrap_or("super")),
                ident(module),
                Vec::from_iter(names.iter().map(entry)),
            );
            if owner.is_some() {
                &mut foreign
            } else {
                &mut siblings
            }
            .extend(match names.as_slice() {
                [only] => quote!(use #start::#module::#only;),
                _ => quote!(use #start::#module::{#(#names),*};),
            });
        }
        quote!(#gap use clarion_rt::prelude::*; #gap #foreign #gap #siblings #gap)
    }
}
