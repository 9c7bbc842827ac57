//! Joins each PROCEDURE definition to its prototype, and declares its parameters, data and routines.

use compact_str::format_compact;

use crate::diagnostics::Diagnostic;
use crate::project::UnitKind;
use crate::sema::ids::Id;
use crate::sema::ids::{BodyId, ProcedureId, RecordId, ScopeId, VariableId};
use crate::sema::program::{Body, Definition, Home, Procedure, Role, Signature, Variable};
use crate::sema::scope::{Key, Symbol};
use crate::sema::tree::Block;
use crate::sema::types::Type;
use crate::sema::{Checked, Checker};
use crate::source::Span;
use crate::syntax::ast;

/// Statements that wait until every declaration is known.
pub struct PendingCode<'a> {
    pub body: BodyId,
    pub scope: ScopeId,
    /// Where implicit variables go: a routine shares those of its procedure.
    pub procedure_scope: ScopeId,
    pub statements: &'a [ast::Stmt],
}

/// A data section in which later definitions may find their prototypes.
#[derive(Clone, Copy)]
struct Enclosing {
    scope: ScopeId,
    procedure: Option<ProcedureId>,
}

impl<'a> Checker<'a> {
    pub(super) fn define_module(
        &mut self,
        module: &'a ast::Module,
        scope: ScopeId,
        pending: &mut Vec<PendingCode<'a>>,
    ) {
        let top = Enclosing {
            scope,
            procedure: None,
        };
        if let Some(code) = &module.code {
            self.procedure = None;
            let main = self.program.procedures.push(Procedure::new(
                "main",
                self.origin(code.span),
                Role::Main,
            ));
            self.open_definition(main, code.span, top);
            if self.loaded.units[self.unit().index()].kind == UnitKind::Executable {
                self.program.mains.push(main);
            }
            self.declare_code(&[], code, pending);
        }
        let mut sections = vec![top];
        for definition in &module.procedures {
            let Ok((procedure, enclosing, parameters)) = self.find_prototype(definition, &sections)
            else {
                self.leave_out(definition);
                continue;
            };
            if let Some(first) = &self.program.procedures[procedure].definition {
                let error = Diagnostic::error(definition.span, "this procedure is defined twice")
                    .note_at(first.span, "first defined here");
                self.report(error.help("remove one definition, or declare an overload for it"));
                continue;
            }
            let body = self.open_definition(procedure, definition.span, enclosing);
            let has_unwritten_self =
                definition.path.len() > 1 && self.program.procedures[procedure].role == Role::Free;
            let labels = parameters.iter().map(|written| {
                written
                    .label
                    .as_ref()
                    .unwrap_or(&written.ty.name)
                    .text
                    .as_str()
            });
            let labels: Vec<_> = has_unwritten_self
                .then_some("SELF")
                .into_iter()
                .chain(labels)
                .collect();
            self.declare_parameters(procedure, body, &labels, definition.span);
            let scope = self.scope;
            self.declare_code(&definition.declarations, &definition.code, pending);
            sections.push(Enclosing {
                scope,
                procedure: Some(procedure),
            });
        }
        (self.procedure, self.declared.body) = (None, None);
    }

    fn open_definition(
        &mut self,
        procedure: ProcedureId,
        span: Span,
        enclosing: Enclosing,
    ) -> BodyId {
        let body = self.program.bodies.push(Body {
            procedure,
            routine: None,
            locals: Vec::new(),
            block: Block::default(),
        });
        let definition = Definition {
            span,
            last: span,
            body,
            routines: Vec::new(),
            this: None,
            parameters: Vec::new(),
            enclosing: enclosing.procedure,
        };
        self.program.procedures[procedure].definition = Some(definition);
        self.scope = self.scopes.open(Some(enclosing.scope));
        self.program.procedures[procedure].unit = self.unit();
        (self.procedure, self.declared.body) = (Some(procedure), Some(body));
        body
    }

    fn declare_section(&mut self, declarations: &'a [ast::Decl]) {
        let first = (
            self.program.records.next_id(),
            self.program.variables.next_id(),
        );
        self.declare_all(declarations);
        self.finish_declarations(first);
    }

    fn declare_code(
        &mut self,
        declarations: &'a [ast::Decl],
        code: &'a ast::Code,
        pending: &mut Vec<PendingCode<'a>>,
    ) {
        let (Some(procedure), Some(body), procedure_scope) =
            (self.procedure, self.declared.body, self.scope)
        else {
            return;
        };
        self.definition_mut(procedure).last = crate::sema::salvage::last_line(code);
        self.allow_implicit_variables(procedure_scope);
        self.declare_section(declarations);
        pending.push(PendingCode {
            body,
            scope: procedure_scope,
            procedure_scope,
            statements: &code.statements,
        });
        for routine in &code.routines {
            let body = self.program.bodies.push(Body {
                procedure,
                routine: Some(routine.name.clone()),
                locals: Vec::new(),
                block: Block::default(),
            });
            if self.scopes.0[procedure_scope]
                .routines
                .insert(Key::new(&routine.name.text), body)
                .is_some()
            {
                let warning = Diagnostic::warning(
                    routine.name.span,
                    format!(
                        "there are two routines `{}`; the second is used",
                        routine.name.text
                    ),
                );
                self.diagnostics
                    .push(warning.help("rename or remove one of them"));
            }
            self.definition_mut(procedure).routines.push(body);
            (self.scope, self.declared.body) =
                (self.scopes.open(Some(procedure_scope)), Some(body));
            self.declare_section(&routine.declarations);
            pending.push(PendingCode {
                body,
                scope: self.scope,
                procedure_scope,
                statements: &routine.statements,
            });
        }
    }

    fn definition_mut(&mut self, procedure: ProcedureId) -> &mut Definition {
        self.program.procedures[procedure]
            .definition
            .as_mut()
            .expect("the definition was opened")
    }

    pub(in crate::sema) fn new_variable(
        &mut self,
        label: &str,
        ty: Type,
        home: Home,
        span: Span,
    ) -> VariableId {
        let origin = self.origin(span);
        self.program
            .variables
            .push(Variable::new(label, origin, ty, home))
    }

    fn declare_parameters(
        &mut self,
        procedure: ProcedureId,
        body: BodyId,
        labels: &[&str],
        span: Span,
    ) {
        if let Role::Method(class) | Role::Implementation(class, _) =
            self.program.procedures[procedure].role
        {
            let this = self.new_variable("SELF", Type::Object(class), Home::This(body), span);
            self.define("SELF", span, Symbol::Variable(this));
            self.definition_mut(procedure).this = Some(this);
        }
        for (position, parameter) in self.program.procedures[procedure]
            .signature
            .parameters
            .clone()
            .into_iter()
            .enumerate()
        {
            let written = labels
                .get(position)
                .filter(|&&label| label != "?")
                .map(|&label| label.into());
            let label = written
                .or(parameter.label.clone())
                .unwrap_or_else(|| format_compact!("Parameter{}", position + 1));
            let variable = self.new_variable(
                &label,
                parameter.variable_type(),
                Home::Parameter(body, position),
                span,
            );
            self.define(&label, span, Symbol::Variable(variable));
            self.definition_mut(procedure).parameters.push(variable);
            // A group parameter labelled `LOC:Passed` makes LOC the prefix of its fields.
            if let Some((prefix, _)) = label
                .split_once(':')
                .filter(|_| self.program.variables[variable].ty.record().is_some())
            {
                self.scopes.0[self.scope]
                    .prefixes
                    .entry(Key::new(prefix))
                    .or_default()
                    .push(self.program.place_of(variable));
            }
        }
    }

    /// The prototype of a definition, the section that declares it, and the parameters other than SELF.
    fn find_prototype(
        &mut self,
        definition: &'a ast::Procedure,
        sections: &[Enclosing],
    ) -> Checked<(ProcedureId, Enclosing, &'a [ast::Parameter])> {
        let (path, parameters) = (definition.path.as_slice(), definition.parameters.as_slice());
        let (class, interface, name, parameters) = match (path, parameters) {
            ([name], [this, rest @ ..])
                if this.label.as_ref().is_some_and(|label| label.is("SELF")) =>
            {
                (Some(&this.ty.name), None, name, rest)
            }
            ([name], _) => (None, None, name, parameters),
            ([class, name], [this, rest @ ..])
                if this.label.as_ref().is_some_and(|label| label.is("SELF")) =>
            {
                (Some(class), None, name, rest)
            }
            ([class, name], _) => (Some(class), None, name, parameters),
            ([class, interface, name], _) => (Some(class), Some(interface), name, parameters),
            _ => {
                return self.fail(
                    definition.span,
                    "this label has too many parts",
                    "write Name, Class.Method or Class.Interface.Method",
                );
            }
        };
        let named = |checker: &Self, procedures: &[ProcedureId]| -> Vec<ProcedureId> {
            procedures
                .iter()
                .copied()
                .filter(|&each| name.is(&checker.program.procedures[each].label))
                .collect()
        };
        if let Some(class_name) = class {
            let (class, section) = self.find_class(class_name, sections)?;
            self.scope = section.scope;
            let candidates = match interface {
                Some(interface) => named(self, &self.interface_methods(class, interface)),
                None => named(self, &self.program.records[class].methods),
            };
            match self.choose_prototype(&candidates, 0, parameters) {
                Some(method) if interface.is_some() => {
                    return Ok((
                        self.implement_method(class, method, definition.span),
                        section,
                        parameters,
                    ));
                }
                Some(method) => return Ok((method, section, parameters)),
                None if path.len() == 2
                    && let Some(procedure) =
                        self.map_method(class, name, parameters, sections[0]) =>
                {
                    return Ok((procedure, sections[0], parameters));
                }
                None if path.len() > 1 => {
                    return self.no_prototype(
                        definition,
                        !candidates.is_empty(),
                        "its CLASS or INTERFACE",
                    );
                }
                // A MAP may also declare a procedure whose first parameter is labelled SELF.
                None => {}
            }
        }
        let (key, mut has_namesakes) = (Key::new(&name.text), false);
        for &section in sections.iter().rev() {
            self.scope = section.scope;
            let mut candidates = match section.procedure {
                Some(_) => self.scopes.0[section.scope]
                    .procedures
                    .get(&key)
                    .cloned()
                    .unwrap_or_default(),
                None => self.scopes.procedures(section.scope, &key),
            };
            has_namesakes |= !candidates.is_empty();
            candidates.retain(|&each| {
                section.procedure.is_none() || self.program.procedures[each].definition.is_none()
            });
            if let Some(procedure) = self.choose_prototype(&candidates, 0, &definition.parameters) {
                return Ok((procedure, section, &definition.parameters));
            }
        }
        self.no_prototype(definition, has_namesakes, "a MAP")
    }

    /// `Class.Name` may also define a procedure of the MAP whose first parameter is that class.
    fn map_method(
        &mut self,
        class: RecordId,
        name: &ast::Name,
        written: &[ast::Parameter],
        module: Enclosing,
    ) -> Option<ProcedureId> {
        let mut candidates = self.scopes.procedures(module.scope, &Key::new(&name.text));
        candidates.retain(|&each| {
            self.program.procedures[each]
                .signature
                .parameters
                .first()
                .is_some_and(|first| first.ty == Type::Object(class))
        });
        self.choose_prototype(&candidates, 1, written)
    }

    fn no_prototype<T>(
        &mut self,
        definition: &ast::Procedure,
        has_namesakes: bool,
        place: &str,
    ) -> Checked<T> {
        let label = definition
            .path
            .iter()
            .map(|part| part.text.as_str())
            .collect::<Vec<_>>()
            .join(".");
        if has_namesakes {
            self.fail(
                definition.span,
                format!("no prototype of `{label}` has these parameters"),
                "make the definition and its prototype agree",
            )
        } else {
            self.fail(
                definition.span,
                format!("`{label}` has no prototype"),
                format!("declare it in {place}"),
            )
        }
    }

    fn find_class(
        &mut self,
        name: &ast::Name,
        sections: &[Enclosing],
    ) -> Checked<(RecordId, Enclosing)> {
        let key = Key::new(&name.text);
        for &section in sections.iter().rev() {
            if section.procedure.is_some()
                && !self.scopes.0[section.scope].symbols.contains_key(&key)
            {
                continue;
            }
            self.scope = section.scope;
            if let Some(typed) = self.find_type(name, &[])
                && let Type::Object(class) = typed?.ty
                && self.program.records[class].origin.within == section.procedure
            {
                return Ok((class, section));
            }
        }
        let error = Diagnostic::error(name.span, format!("`{}` is not a known CLASS", name.text));
        self.undeclared(
            &name.text,
            error.help("declare it before this line, or INCLUDE the file that does"),
        )
    }

    fn interface_methods(&self, class: RecordId, name: &ast::Name) -> Vec<ProcedureId> {
        let program = &self.program;
        let implemented = program.records[class]
            .implements
            .iter()
            .flat_map(|&interface| program.interface_lineage(interface));
        let named = implemented
            .filter(|&interface| name.is(&program.interfaces[interface].label))
            .take(1);
        named
            .flat_map(|interface| program.interface_lineage(interface))
            .flat_map(|interface| &program.interfaces[interface].methods)
            .copied()
            .collect()
    }

    fn implement_method(
        &mut self,
        class: RecordId,
        method: ProcedureId,
        span: Span,
    ) -> ProcedureId {
        let role = Role::Implementation(class, method);
        if let Some(&known) = self.program.records[class]
            .implementations
            .iter()
            .find(|&&each| self.program.procedures[each].role == role)
        {
            return known;
        }
        let declared = &self.program.procedures[method];
        let origin = crate::sema::program::Origin {
            span,
            within: self.program.records[class].origin.within,
        };
        let procedure = Procedure {
            signature: declared.signature.clone(),
            ..Procedure::new(&declared.label, origin, role)
        };
        let id = self.program.procedures.push(procedure);
        self.program.records[class].implementations.push(id);
        id
    }

    /// A definition need give its parameters' types only where there are overloads.
    fn choose_prototype(
        &mut self,
        candidates: &[ProcedureId],
        unwritten: usize,
        written: &[ast::Parameter],
    ) -> Option<ProcedureId> {
        let signature_of = |checker: &Self, id: ProcedureId| Signature {
            parameters: checker.program.procedures[id].signature.parameters[unwritten..].to_vec(),
            returns: None,
        };
        let candidates: Vec<_> = candidates
            .iter()
            .copied()
            .filter(|&each| self.program.procedures[each].role != Role::TypeOnly)
            .collect();
        let same_length: Vec<_> = candidates
            .iter()
            .copied()
            .filter(|&each| signature_of(self, each).parameters.len() == written.len())
            .collect();
        match (same_length.as_slice(), candidates.as_slice()) {
            ([only], _) => return Some(*only),
            ([], [only]) if written.is_empty() => return Some(*only),
            ([], _) => return None,
            _ => {}
        }
        let parameters = self.quietly(|checker| {
            written
                .iter()
                .map(|parameter| checker.parameter(parameter))
                .collect::<Checked<Vec<_>>>()
        });
        let wanted = match parameters {
            Ok(parameters) => Signature {
                parameters,
                returns: None,
            },
            Err(_) => signature_of(self, same_length[0]),
        };
        let matching = same_length
            .iter()
            .copied()
            .filter(|&each| signature_of(self, each).matches(&wanted));
        matching.min_by_key(|&each| self.program.procedures[each].definition.is_some())
    }
}
