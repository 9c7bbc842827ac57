//! Prototypes: their signatures, what they override, and which of them are one procedure.

use super::Attributes;
use crate::diagnostics::Diagnostic;
use crate::sema::ids::{Id, ProcedureId, RecordId, UnitId};
use crate::sema::program::{Parameter, Procedure, Role, Signature};
use crate::sema::scope::Key;
use crate::sema::types::{Base, DynamicKind, StringKind, Type};
use crate::sema::{Checked, Checker};
use crate::syntax::ast;

impl Procedure {
    pub fn new(label: &str, origin: crate::sema::program::Origin, role: Role) -> Self {
        Self {
            label: label.into(),
            origin,
            role,
            signature: Signature::default(),
            is_virtual: false,
            is_private: false,
            replaces: false,
            overrides: None,
            link_name: None,
            definition: None,
            same_as: None,
            unit: UnitId::new(0),
            module: None,
        }
    }

    pub fn is_constructor(&self) -> bool {
        self.is_automatic("Construct")
    }

    pub fn is_destructor(&self) -> bool {
        self.is_automatic("Destruct")
    }

    fn is_automatic(&self, label: &str) -> bool {
        matches!(self.role, Role::Method(_))
            && self.label.eq_ignore_ascii_case(label)
            && self.signature.parameters.is_empty()
    }
}

impl<'a> Checker<'a> {
    pub(super) fn declare_procedure(
        &mut self,
        declaration: &'a ast::Decl,
        prototype: &'a ast::Prototype,
    ) -> Checked<()> {
        let role = if Attributes(&declaration.attributes).has("TYPE") {
            Role::TypeOnly
        } else {
            Role::Free
        };
        let procedure = match self.declared.prototypes.get(&declaration.span) {
            Some(&known) if self.at_module_level() => known,
            _ => self.declare_prototype(declaration, prototype, role)?,
        };
        if self.at_module_level() {
            self.declared.prototypes.insert(declaration.span, procedure);
        }
        let key = Key::new(&self.program.procedures[procedure].label);
        let overloads = self.scopes.0[self.scope].procedures.entry(key).or_default();
        if !overloads.contains(&procedure) {
            overloads.push(procedure);
        }
        Ok(())
    }

    pub(super) fn declare_prototype(
        &mut self,
        declaration: &'a ast::Decl,
        prototype: &'a ast::Prototype,
        role: Role,
    ) -> Checked<ProcedureId> {
        let attributes = Attributes(&declaration.attributes);
        let procedure = Procedure {
            is_virtual: attributes.has("VIRTUAL") || attributes.has("DERIVED"),
            is_private: attributes.has("PRIVATE") || attributes.has("PROTECTED"),
            replaces: attributes.has("REPLACE"),
            unit: self.unit(),
            module: self.declared.module.clone(),
            link_name: self.constant_string(attributes.argument("NAME")),
            ..Procedure::new(
                &self.label_of(declaration)?.text,
                self.origin(declaration.span),
                role,
            )
        };
        let id = self.program.procedures.push(procedure);
        self.declared.signatures.push((id, prototype, self.scope));
        if attributes.has("DERIVED") {
            self.declared.derived.push(id);
        }
        Ok(id)
    }

    pub(super) fn resolve_signatures(&mut self) {
        for (procedure, prototype, scope) in std::mem::take(&mut self.declared.signatures) {
            let mut signature = Signature::default();
            for parameter in &prototype.parameters {
                self.scope = scope;
                // An untyped stand-in keeps the calls from reporting the error again.
                let stand_in = Parameter {
                    label: None,
                    ty: Type::Any,
                    by_address: false,
                    constant: false,
                    is_decimal: false,
                    omittable: true,
                    default: None,
                };
                signature
                    .parameters
                    .push(self.parameter(parameter).unwrap_or(stand_in));
            }
            self.scope = scope;
            signature.returns = prototype
                .returns
                .as_ref()
                .map(|returns| self.result_type(returns).unwrap_or(Type::Any));
            self.program.procedures[procedure].signature = signature;
        }
    }

    fn prototype_type(&mut self, name: &ast::Name) -> Checked<Type> {
        let scope = self.scope;
        let found = match self.find_type(name, &[]) {
            Some(typed) => Some(typed.map(|typed| typed.ty)),
            None => self.type_declared_later(name, scope),
        };
        self.scope = scope;
        found.unwrap_or_else(|| self.unknown_type(name))
    }

    pub(super) fn parameter(&mut self, parameter: &ast::Parameter) -> Checked<Parameter> {
        let named = self.prototype_type(&parameter.ty.name)?;
        let is_decimal = named.base() == Some(Base::Decimal);
        let (ty, by_address) = match named {
            _ if parameter.ty.dimensions > 0 => (
                Type::ArrayView(
                    Box::new(self.array_element(named, parameter)?),
                    parameter.ty.dimensions,
                ),
                true,
            ),
            Type::Array(..) => (
                Type::ArrayView(
                    Box::new(named.innermost().0.without_size()),
                    named.innermost().1,
                ),
                true,
            ),
            Type::Procedure(_) => (named, false),
            Type::Reference(target) => (*target, true),
            _ if parameter.ty.by_address || named.base().is_none() => (named.without_size(), true),
            Type::String(..) | Type::Pictured(..) | Type::AString | Type::BString => {
                (Type::TEXT, false)
            }
            Type::Decimal { .. } | Type::Dynamic(DynamicKind::Decimal) => (Type::Any, false),
            _ => (named, false),
        };
        let default = match (&parameter.default, ty.base().filter(|_| !by_address)) {
            (Some(default), Some(base)) => Some(self.value_as(default, base)?),
            _ => None,
        };
        Ok(Parameter {
            label: parameter.label.as_ref().map(|label| label.text.clone()),
            ty,
            by_address,
            constant: parameter.ty.constant,
            is_decimal,
            omittable: (parameter.omittable || parameter.default.is_some()) && default.is_none(),
            default,
        })
    }

    fn array_element(&mut self, ty: Type, parameter: &ast::Parameter) -> Checked<Type> {
        match ty {
            Type::String(..) | Type::Any => Ok(ty.without_size()),
            Type::Dynamic(_) => Ok(ty),
            _ if self.program.size_of(&ty).is_some() => Ok(ty),
            _ => self.fail(
                parameter.span,
                "there are no arrays of this type",
                "remove the brackets",
            ),
        }
    }

    fn result_type(&mut self, returns: &ast::ParameterType) -> Checked<Type> {
        let named = self.prototype_type(&returns.name)?;
        Ok(match named {
            _ if returns.by_address || named.base().is_none() => {
                Type::Reference(Box::new(named.without_size()))
            }
            // A C function returns the address of a CSTRING, which Clarion copies.
            Type::String(StringKind::Terminated, _) => Type::String(StringKind::Terminated, None),
            Type::String(..) | Type::Pictured(..) | Type::AString | Type::BString => Type::TEXT,
            Type::Decimal { .. } | Type::Dynamic(DynamicKind::Decimal) => Type::Number,
            _ => named,
        })
    }

    pub(super) fn find_overrides(&mut self, first: RecordId) {
        for class in self.program.records.ids_from(first) {
            for id in self.program.records[class].methods.clone() {
                let program = &self.program;
                let method = &program.procedures[id];
                match program.hidden_method(class, id) {
                    _ if method.is_constructor() || method.is_destructor() => {}
                    Some(hidden) if program.procedures[hidden].is_virtual => {
                        self.override_method(id, program.family(hidden))
                    }
                    None if self.declared.derived.contains(&id) => {
                        let (span, message) = (
                            method.origin.span,
                            format!(
                                "no parent class has `{}` with these parameters",
                                method.label
                            ),
                        );
                        let _: Checked<()> = self.fail(
                            span,
                            message,
                            "copy the parent's prototype, or write VIRTUAL in place of DERIVED",
                        );
                    }
                    _ => {}
                }
            }
        }
        self.declared.derived.clear();
    }

    fn override_method(&mut self, id: ProcedureId, root: ProcedureId) {
        let (original, span) = (
            self.program.procedures[root].signature.clone(),
            self.program.procedures[root].origin.span,
        );
        let method = &mut self.program.procedures[id];
        (method.is_virtual, method.overrides) = (true, Some(root));
        for (own, original) in method
            .signature
            .parameters
            .iter_mut()
            .zip(original.parameters)
        {
            (own.omittable, own.default) = (
                original.omittable,
                own.default
                    .take()
                    .or(original.default)
                    .filter(|_| !original.omittable),
            );
        }
        if method
            .signature
            .returns
            .as_ref()
            .map(|ty| ty.base().ok_or(ty))
            != original.returns.as_ref().map(|ty| ty.base().ok_or(ty))
        {
            let error = Diagnostic::error(
                method.origin.span,
                "this method returns another type than the one it overrides",
            );
            self.report(
                error
                    .note_at(span, "the virtual method")
                    .help("give both the same return type"),
            );
        } else {
            method.signature.returns = original.returns;
        }
    }
}
