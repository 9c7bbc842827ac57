//! An EXE, a DLL or a LIB, and the order in which several are declared.

use std::collections::BTreeSet;
use std::ops::Range;
use std::path::PathBuf;

use crate::syntax::ast::{Decl, DeclKind, Module};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum UnitKind {
    #[default]
    Executable,
    /// A DLL or a LIB, whose PROGRAM has code that never runs.
    Library,
}

#[derive(Debug)]
pub struct Unit {
    pub name: String,
    pub kind: UnitKind,
    /// Its part of the loaded modules, the PROGRAM first.
    pub modules: Range<usize>,
    /// Predefined symbols, then the project's, then the command line's: upper case, each name once.
    pub defines: Vec<(String, i32)>,
    /// The labels of its .exp file, in upper case.
    pub exports: Option<BTreeSet<String>>,
    /// The icons and images that are linked into it.
    pub images: Vec<PathBuf>,
}

impl Unit {
    pub fn is_before_clarion_6(&self) -> bool {
        self.defines
            .iter()
            .any(|(name, value)| name == "_C60_" && *value == 0)
    }

    pub fn exports(&self, label: &str) -> bool {
        match &self.exports {
            Some(labels) => labels.contains(&label.to_ascii_uppercase()),
            None => self.kind == UnitKind::Library,
        }
    }

    fn data<'a>(
        &self,
        modules: &'a [Module],
        is_external: bool,
    ) -> impl Iterator<Item = String> + use<'a> {
        let is_wanted = move |declaration: &&Decl| {
            matches!(
                declaration.kind,
                DeclKind::Item { .. } | DeclKind::Reference(_) | DeclKind::Structure(_)
            ) && declaration
                .attributes
                .iter()
                .any(|attribute| attribute.name.is("EXTERNAL"))
                == is_external
        };
        let declarations = modules[self.modules.clone()]
            .iter()
            .flat_map(|module| &module.declarations);
        declarations.filter(is_wanted).filter_map(|declaration| {
            Some(declaration.label.as_ref()?.text.to_ascii_uppercase().into())
        })
    }
}

/// Puts a unit that defines data before those that declare it EXTERNAL, as far as cycles allow.
pub fn definers_first(units: Vec<Unit>, modules: &[Module]) -> Vec<Unit> {
    if units.len() == 1 {
        return units;
    }
    let described = |unit: Unit| {
        let exported: BTreeSet<_> = unit
            .data(modules, false)
            .filter(|label| unit.exports(label))
            .collect();
        let wanted: BTreeSet<_> = unit.data(modules, true).collect();
        (unit, exported, wanted)
    };
    let (mut waiting, mut ordered): (Vec<_>, _) =
        (units.into_iter().map(described).collect(), Vec::new());
    let still_wanted = |waiting: &[(Unit, BTreeSet<String>, BTreeSet<String>)], index: usize| {
        let others = waiting
            .iter()
            .enumerate()
            .filter(|(other, _)| *other != index);
        others
            .map(|(_, (_, exported, _))| exported.intersection(&waiting[index].2).count())
            .sum::<usize>()
    };
    while let Some(next) = (0..waiting.len()).min_by_key(|&index| still_wanted(&waiting, index)) {
        ordered.push(waiting.remove(next).0);
    }
    ordered
}
