//! Enters every declaration of the program into the tables, before any code is checked.

mod data;
mod definitions;
mod equates;
mod field_equates;
mod files;
mod linking;
mod prototypes;
mod records;
mod setup;
mod type_names;
mod windows;

use compact_str::CompactString;
use rustc_hash::FxHashMap;

use super::ids::*;
use super::program::Home;
use super::scope::{Key, Symbol};
use super::tree::Expr;
use super::types::Type;
use super::{Checked, Checker};
use crate::diagnostics::Diagnostic;
use crate::source::Span;
use crate::syntax::ast::{self, DeclKind, ModuleKind, StructureKind};
pub(super) use definitions::PendingCode;
use linking::Exported;
pub(super) use type_names::type_expression;

/// The books that declaring keeps.
#[derive(Default)]
pub(super) struct Declared<'a> {
    /// A file included by several modules declares its equates, types and prototypes once.
    constants: FxHashMap<Span, ConstantId>,
    records: FxHashMap<Span, RecordId>,
    /// Classes with MODULE, by their outlines: the linker makes one of all that are declared alike.
    linked_classes: FxHashMap<Key, RecordId>,
    interfaces: FxHashMap<Span, InterfaceId>,
    prototypes: FxHashMap<Span, ProcedureId>,
    /// Static data that an EXTERNAL declaration can stand for.
    exported: FxHashMap<Key, Vec<Exported>>,
    /// The TYPEs of each project, by their text.
    types: FxHashMap<String, (UnitId, RecordId)>,
    /// The MODULE structure being read.
    module: Option<CompactString>,
    forwards: Table<ForwardId, (&'a ast::Name, ScopeId)>,
    /// Prototypes whose types are read once all data is declared.
    signatures: Vec<(ProcedureId, &'a ast::Prototype, ScopeId)>,
    /// Those of them that have DERIVED.
    derived: Vec<ProcedureId>,
    /// Files whose NAME and OWNER, and views and windows whose contents, are read then too.
    files: Vec<(RecordId, Attributes<'a>, ScopeId)>,
    setups: Vec<(VariableId, &'a ast::Decl, ScopeId)>,
    controls: FxHashMap<Span, field_equates::Identity>,
    bands: FxHashMap<ConstantId, VariableId>,
    /// The numbers of the bands of the report that is being set up, by label.
    own_bands: FxHashMap<Key, Expr>,
    derived_interfaces: Vec<InterfaceId>,
    module_scopes: Vec<(&'a ast::Module, ScopeId)>,
    /// The body that local data goes to.
    body: Option<BodyId>,
}

/// The attributes of a declaration.
#[derive(Clone, Copy)]
struct Attributes<'a>(&'a [ast::Attribute]);

impl<'a> Attributes<'a> {
    fn all(self, name: &'static str) -> impl Iterator<Item = &'a ast::Attribute> {
        self.0
            .iter()
            .filter(move |attribute| attribute.name.is(name))
    }

    /// Of an attribute that is given twice, the second counts.
    fn get(self, name: &'static str) -> Option<&'a ast::Attribute> {
        self.all(name).last()
    }

    fn has(self, name: &'static str) -> bool {
        self.get(name).is_some()
    }

    fn argument(self, name: &'static str) -> Option<&'a ast::Expr> {
        self.get(name)?.arguments.first()?.as_ref()
    }

    /// Empty for `PRE()`.
    fn prefix(self) -> Option<&'a str> {
        self.get("PRE")?;
        Some(match self.argument("PRE").map(|prefix| &prefix.kind) {
            Some(ast::ExprKind::Name(name)) => &name.text,
            _ => "",
        })
    }
}

impl<'a> Checker<'a> {
    /// Declares everything, and returns the code that is left to check.
    pub(super) fn declare_program(&mut self) -> Vec<PendingCode<'a>> {
        let (loaded, standard) = (self.loaded, self.scope);
        let first = (
            self.program.records.next_id(),
            self.program.variables.next_id(),
        );
        self.declare_all(&loaded.standard);
        self.declare_added_builtins(&loaded.builtins);
        for (index, unit) in loaded.units.iter().enumerate() {
            let mut global = standard;
            for module in &loaded.modules[unit.modules.clone()] {
                let parent = if matches!(module.kind, ModuleKind::Member(Some(_))) {
                    global
                } else {
                    standard
                };
                self.scope = self.scopes.open(Some(parent));
                self.scopes.0[self.scope].unit = Some(UnitId::new(index));
                if module.kind == ModuleKind::Program {
                    global = self.scope;
                }
                self.declared.module_scopes.push((module, self.scope));
                self.declare_all(&module.declarations);
            }
        }
        self.finish_declarations(first);
        let mut pending = Vec::new();
        for (module, scope) in self.declared.module_scopes.clone() {
            self.define_module(module, scope, &mut pending);
        }
        self.warn_of_undefined_data();
        self.link_prototypes();
        self.check_implementations();
        pending
    }

    /// What the user's BUILTINS.CLW has beyond our own built-ins is external.
    fn declare_added_builtins(&mut self, declarations: &'a [ast::Decl]) {
        for declaration in declarations {
            match (&declaration.kind, &declaration.label) {
                (DeclKind::Structure(map), _) => self.declare_added_builtins(&map.body),
                (DeclKind::Prototype(_), Some(label))
                    if !super::builtins::is_known(&label.text) =>
                {
                    self.quietly(|checker| {
                        checker.declare_all(std::slice::from_ref(declaration));
                        checker.resolve_signatures();
                    })
                }
                _ => {}
            }
        }
    }

    /// Settles what a data section may name before it declares it.
    fn finish_declarations(&mut self, (record, variable): (RecordId, VariableId)) {
        let scope = self.scope;
        self.resolve_forwards(record, variable);
        self.resolve_signatures();
        self.find_overrides(record);
        self.merge_redeclared_methods();
        self.resolve_file_settings();
        self.resolve_setups();
        self.scope = scope;
    }

    fn declare_all(&mut self, declarations: &'a [ast::Decl]) {
        for declaration in declarations {
            if self.declare(declaration).is_ok() {
                continue;
            }
            self.spoil_procedure();
            if let Some(label) = &declaration.label {
                let symbols = &mut self.scopes.0[self.scope].symbols;
                symbols
                    .entry(Key::new(&label.text))
                    .or_insert(Symbol::Broken(self.last_error));
                if let Some(prefix) = Attributes(&declaration.attributes).prefix() {
                    symbols
                        .entry(Key::new(&format!("{prefix}:")))
                        .or_insert(Symbol::Broken(self.last_error));
                }
            }
        }
    }

    fn declare(&mut self, declaration: &'a ast::Decl) -> Checked<()> {
        match &declaration.kind {
            DeclKind::Pragma(_) => Ok(()),
            DeclKind::Equate(value) => self.declare_equate(declaration, value.as_ref()),
            DeclKind::Prototype(prototype) => self.declare_procedure(declaration, prototype),
            DeclKind::Item { .. } | DeclKind::Reference(_) => self.declare_variable(declaration),
            DeclKind::Structure(structure) => match structure.kind {
                StructureKind::Map | StructureKind::Module => {
                    self.declared.module = self
                        .constant_string(structure.arguments.first().and_then(Option::as_ref))
                        .map(Into::into);
                    self.declare_all(&structure.body);
                    self.declared.module = None;
                    Ok(())
                }
                StructureKind::Itemize => self.declare_itemize(declaration, structure),
                StructureKind::Interface => self.declare_interface(declaration, structure),
                _ => self.declare_variable(declaration),
            },
        }
    }

    fn label_of(&mut self, declaration: &'a ast::Decl) -> Checked<&'a ast::Name> {
        match &declaration.label {
            Some(label) => Ok(label),
            None => self.fail(
                declaration.span,
                "this declaration has no label",
                "write its label in column 1",
            ),
        }
    }

    /// Clarion warns of a label declared twice, and uses the second.
    fn define(&mut self, label: &str, span: Span, symbol: Symbol<'a>) {
        let earlier = self.scopes.0[self.scope]
            .symbols
            .insert(Key::new(label), symbol);
        if let (Some(ty @ Symbol::Alias(..)), Symbol::Variable(_)) = (earlier, symbol) {
            self.scopes.0[self.scope]
                .hidden_types
                .insert(Key::new(label), ty);
        }
        if let (Some(Symbol::Variable(first)), Symbol::Variable(second)) = (earlier, symbol) {
            let variable = &self.program.variables[first];
            if first != second && variable.origin.span != span && variable.home != Home::TypeOnly {
                let warning = Diagnostic::warning(
                    span,
                    format!("`{label}` is declared twice; the second is used"),
                );
                self.diagnostics.push(
                    warning
                        .note_at(variable.origin.span, "first declared here")
                        .help("rename or remove one of them"),
                );
            }
        }
    }

    /// Whether the declarations being read are shared by all modules that include their file.
    fn at_module_level(&self) -> bool {
        self.procedure.is_none()
    }

    fn resolve_forwards(&mut self, record: RecordId, variable: VariableId) {
        for record in self.program.records.ids_from(record) {
            for field in 0..self.program.records[record].fields.len() {
                if let Some(ty) =
                    self.resolved(&self.program.records[record].fields[field].ty.clone())
                {
                    self.program.records[record].fields[field].ty = ty;
                }
            }
        }
        for variable in self.program.variables.ids_from(variable) {
            if let Some(ty) = self.resolved(&self.program.variables[variable].ty.clone()) {
                self.program.variables[variable].ty = ty;
            }
        }
    }

    /// The type with its forward reference replaced. One that nothing declares may stay, unused.
    fn resolved(&mut self, ty: &Type) -> Option<Type> {
        match ty {
            Type::Reference(target) => Some(Type::Reference(Box::new(self.resolved(target)?))),
            Type::Array(element, length) => {
                Some(Type::Array(Box::new(self.resolved(element)?), *length))
            }
            Type::Forward(forward) => {
                let (name, scope) = self.declared.forwards[*forward];
                Some(self.type_declared_later(name, scope)?.ok()?.without_size())
            }
            _ => None,
        }
    }

    pub(super) fn forward_name(&self, forward: ForwardId) -> &'a ast::Name {
        self.declared.forwards[forward].0
    }
}
