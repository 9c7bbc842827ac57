//! What each label means where.

use compact_str::CompactString;
use rustc_hash::FxHashMap;

use super::ids::{
    BodyId, ConstantId, ErrorId, InterfaceId, ProcedureId, ScopeId, Table, UnitId, VariableId,
};
use super::tree::Place;
use crate::syntax::ast;

/// A label in the one letter case in which labels are compared.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Key(CompactString);

impl Key {
    pub fn new(label: &str) -> Self {
        let mut text = CompactString::new(label);
        text.make_ascii_uppercase();
        Self(text)
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }
}

#[derive(Clone, Copy, Debug)]
pub enum Symbol<'a> {
    Variable(VariableId),
    Constant(ConstantId),
    Interface(InterfaceId),
    /// An EQUATE that is no constant: another label, a type or an expression.
    Alias(&'a ast::Expr, ScopeId),
    /// Its declaration had an error, so its uses report none.
    Broken(Option<ErrorId>),
}

#[derive(Debug, Default)]
pub struct Scope<'a> {
    pub parent: Option<ScopeId>,
    /// `None` for the standard equates.
    pub unit: Option<UnitId>,
    pub symbols: FxHashMap<Key, Symbol<'a>>,
    pub procedures: FxHashMap<Key, Vec<ProcedureId>>,
    pub routines: FxHashMap<Key, BodyId>,
    /// The types whose labels were declared again, as variables.
    pub hidden_types: FxHashMap<Key, Symbol<'a>>,
    /// The structures that each PRE stands for.
    pub prefixes: FxHashMap<Key, Vec<Place>>,
    /// The structures with `PRE()`, by the labels of their fields.
    pub bare: FxHashMap<Key, Place>,
    /// The same for structures with no PRE, whose fields are found this way only as a last resort.
    pub unprefixed: FxHashMap<Key, Place>,
}

#[derive(Debug, Default)]
pub struct Scopes<'a>(pub Table<ScopeId, Scope<'a>>);

impl<'a> Scopes<'a> {
    pub fn open(&mut self, parent: Option<ScopeId>) -> ScopeId {
        self.0.push(Scope {
            parent,
            unit: parent.and_then(|parent| self.0[parent].unit),
            ..Scope::default()
        })
    }

    /// From the scope outwards.
    pub fn chain(&self, scope: ScopeId) -> impl Iterator<Item = &Scope<'a>> {
        std::iter::successors(Some(&self.0[scope]), |scope| {
            scope.parent.map(|parent| &self.0[parent])
        })
    }

    pub fn symbol(&self, scope: ScopeId, key: &Key) -> Option<Symbol<'a>> {
        self.chain(scope)
            .find_map(|scope| scope.symbols.get(key))
            .copied()
    }

    /// Every overload in sight, the innermost first.
    pub fn procedures(&self, scope: ScopeId, key: &Key) -> Vec<ProcedureId> {
        self.chain(scope)
            .filter_map(|scope| scope.procedures.get(key))
            .flatten()
            .copied()
            .collect()
    }

    /// The label in sight that is spelled most like this one.
    pub fn similar(&self, scope: ScopeId, key: &Key) -> Option<&str> {
        let labels = self
            .chain(scope)
            .flat_map(|scope| scope.symbols.keys().chain(scope.procedures.keys()));
        most_similar(key.as_str(), labels.map(Key::as_str))
    }
}

pub fn most_similar<'n>(wanted: &str, labels: impl Iterator<Item = &'n str>) -> Option<&'n str> {
    let wanted = wanted.to_ascii_uppercase();
    let allowed = (wanted.len() / 4).clamp(1, 3);
    labels
        .filter(|label| label.len().abs_diff(wanted.len()) <= allowed && label.len() > 2)
        .map(|label| {
            (
                strsim::osa_distance(&wanted, &label.to_ascii_uppercase()),
                label,
            )
        })
        .filter(|(distance, _)| *distance <= allowed)
        .min()
        .map(|(_, label)| label)
}
