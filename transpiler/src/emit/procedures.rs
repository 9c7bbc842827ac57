//! Procedures and methods.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::Emitter;
use super::casing::snake;
use super::code::{Code, ident};
use super::frames::FrameKind;
use super::layout::Item;
use super::names::BASE;
use super::notes::NoteKind;
use super::statements::Position;
use crate::analysis::Storage;
use crate::sema::ids::{InterfaceId, ProcedureId, RecordId, VariableId};
use crate::sema::program::{Definition, Home, Role};
use crate::sema::types::Type;
use crate::source::Span;

impl<'a> Emitter<'a> {
    pub(super) fn clarion_name(&self, id: ProcedureId) -> String {
        self.program.full_name(id)
    }

    /// `orders.clw:41`
    pub(super) fn location(&self, span: Span) -> String {
        format!(
            "{}:{}",
            self.sources.name(span.file),
            self.sources.line(span)
        )
    }

    pub(super) fn provenance(&self, what: &str, span: Span) -> String {
        format!("From {what}, {}.", self.location(span))
    }

    fn signature(&mut self, id: ProcedureId, patterns: &[TokenStream]) -> TokenStream {
        let (name, receiver) = match self.program.procedures[id].role {
            Role::Main | Role::Free | Role::TypeOnly => {
                (self.names.item(Item::Procedure(id)), None)
            }
            _ => (self.names.method(id), Some(quote!(&self))),
        };
        let parameters: Vec<_> = patterns
            .iter()
            .enumerate()
            .map(|(position, pattern)| (pattern, self.parameter_type(id, position)))
            .map(|(pattern, ty)| quote!(#pattern: #ty))
            .collect();
        let (name, parameters, result) = (
            ident(name),
            receiver.into_iter().chain(parameters),
            self.result_type(id).into_iter(),
        );
        quote!(fn #name(#(#parameters),*) #(-> #result)*)
    }

    /// The signature of a procedure that has no definition, and the names of its parameters.
    pub(super) fn prototype(&mut self, id: ProcedureId) -> (TokenStream, Vec<Ident>) {
        let mut names: Vec<Ident> = Vec::new();
        for (position, parameter) in (1..).zip(&self.program.procedures[id].signature.parameters) {
            let own = parameter.label.as_deref().map(snake).filter(|name| {
                names.iter().all(|taken| taken != name) && !name.starts_with("argument_")
            });
            names.push(ident(
                &own.unwrap_or_else(|| format!("argument_{position}")),
            ));
        }
        (
            self.signature(
                id,
                &names.iter().map(|name| quote!(#name)).collect::<Vec<_>>(),
            ),
            names,
        )
    }

    pub(super) fn procedure_item(&mut self, id: ProcedureId) -> TokenStream {
        let function = self.function(id, quote!(pub));
        let frame = self.frame_items(id);
        quote!(#function #frame)
    }

    /// `prefix` is the attributes and the visibility.
    fn function(&mut self, id: ProcedureId, prefix: TokenStream) -> TokenStream {
        let procedure = &self.program.procedures[id];
        let Some(definition) = &procedure.definition else {
            return self.external(id, prefix);
        };
        let what = if procedure.role == Role::Main {
            "the program's CODE".into()
        } else {
            format!("`{}`", self.clarion_name(id))
        };
        let footer = self.provenance(&what, definition.span);
        let mark = self.item_note(
            NoteKind::Paragraph(Some(footer)),
            vec![definition.span, procedure.origin.span],
        );
        self.body = Some(definition.body);
        let (patterns, prologue): (Vec<_>, Vec<_>) = definition
            .parameters
            .iter()
            .map(|&parameter| self.parameter(id, parameter))
            .unzip();
        let (signature, scopes) = (
            self.signature(id, &patterns),
            self.scope_bindings(definition.body),
        );
        let locals = self.procedure_data(id, definition);
        let position = if procedure.signature.returns.is_some() {
            Position::Result
        } else {
            Position::End
        };
        let statements = self.block(&self.program.bodies[definition.body].block, position);
        self.body = None;
        quote!(#mark #prefix #signature { #scopes #(#prologue)* #locals #statements })
    }

    /// A parameter's pattern, and the statements that give it the form that the code needs.
    fn parameter(&mut self, procedure: ProcedureId, id: VariableId) -> (TokenStream, TokenStream) {
        let (variable, name) = (&self.program.variables[id], ident(self.names.variable(id)));
        let (Some(parameter), Home::Parameter(body, position)) = (
            self.program
                .parameter(id)
                .filter(|parameter| parameter.is_value()),
            variable.home,
        ) else {
            return (quote!(#name), TokenStream::new());
        };
        let mut flags = self.analysis.usage.procedures[procedure]
            .omitted_flags
            .iter();
        let flag = flags
            .find(|&&flag| self.program.variables[flag].home == Home::Omitted(body, position))
            .map(|&flag| ident(self.names.variable(flag)))
            .into_iter();
        let mut prologue = quote!(#(let #flag = #name.is_none();)*);
        let given = if parameter.omittable {
            quote!(#name.unwrap_or_default())
        } else {
            quote!(#name)
        };
        let value = match (self.analysis.storage.variable(id), &variable.ty) {
            _ if !self.analysis.usage.variables[id].is_used() => return (quote!(#name), prologue),
            (Storage::Plain, _) if !parameter.omittable => return (self.binding(id), prologue),
            (Storage::Plain, _) => given,
            (_, Type::String(..)) => quote!(Local::copy_of(#given)),
            (_, Type::Any) => quote!(Local::holding(#given)),
            (storage, ty) => {
                let (path, ty) = (self.cell_type(ty).path(), self.cell_type(ty).ty());
                if storage == Storage::Cells {
                    quote!(#path::with(#given))
                } else {
                    quote!(Local::<#ty>::with(|cell| cell.set(#given)))
                }
            }
        };
        let pattern = self.binding(id);
        prologue.extend(quote!(let #pattern = #value;));
        (quote!(#name), prologue)
    }

    fn procedure_data(&mut self, id: ProcedureId, definition: &Definition) -> TokenStream {
        let (program, frame) = (self.program, &self.frames[id]);
        let locals = &program.bodies[definition.body].locals;
        if frame.kind == FrameKind::None {
            return self.local_declarations(locals);
        }
        // What another declaration needs, and what needs another, cannot be made inside the frame.
        let is_needed = |local: VariableId| {
            locals
                .iter()
                .any(|&other| program.variables[other].mentions(local))
        };
        let is_early = |local: &VariableId| {
            let variable = &program.variables[*local];
            !frame.fields.contains(local)
                || frame.borrows(program, *local)
                || variable.over.is_some()
                || !variable.extent.is_empty()
                || is_needed(*local)
        };
        let early: Vec<_> = locals.iter().copied().filter(is_early).collect();
        self.before_frame = true;
        let (declarations, creation) = (
            self.local_declarations(&early),
            self.frame_creation(id, &early),
        );
        self.before_frame = false;
        quote!(#declarations #creation)
    }

    pub(super) fn methods_item(&mut self, class: RecordId) -> TokenStream {
        let (program, record) = (self.program, &self.program.records[class]);
        let name = self.path(Item::Record(class));
        let is_wanted = |&method: &ProcedureId| {
            let procedure = &program.procedures[method];
            procedure.definition.is_some()
                || self.analysis.dispatched[method]
                || self.analysis.usage.procedures[method].is_called
                || procedure.is_constructor()
        };
        let mut methods: Vec<_> = record.methods.iter().copied().filter(is_wanted).collect();
        methods.sort_by_key(|&method| {
            program.procedures[method]
                .definition
                .as_ref()
                .map(|definition| definition.span)
        });
        let functions: Vec<_> = methods
            .iter()
            .map(|&method| (self.method_attribute(method), method))
            .collect();
        let functions: Vec<_> = functions
            .into_iter()
            .map(|(attribute, method)| self.function(method, quote!(#attribute pub)))
            .collect();
        let mark = self.item_note(NoteKind::Paragraph(None), Vec::new());
        let mut tokens = quote!(#mark #[methods] impl #name { #(#functions)* });
        let mut interfaces: Vec<_> = record
            .implements
            .iter()
            .flat_map(|&interface| program.interface_lineage(interface))
            .collect();
        interfaces.sort();
        interfaces.dedup();
        tokens.extend(
            interfaces
                .into_iter()
                .map(|interface| self.implementation(class, interface)),
        );
        tokens.extend(
            methods
                .iter()
                .chain(&record.implementations)
                .map(|&method| self.frame_items(method)),
        );
        tokens
    }

    fn method_attribute(&mut self, id: ProcedureId) -> Option<TokenStream> {
        let method = &self.program.procedures[id];
        let replace = method.replaces.then(|| quote!((replace)));
        match method
            .overrides
            .map(|root| self.program.procedures[root].role)
        {
            _ if method.is_constructor() => Some(quote!(#[constructor #replace])),
            _ if method.is_destructor() => Some(quote!(#[destructor #replace])),
            Some(Role::Method(class)) => {
                let class = self.path(Item::Record(class));
                Some(quote!(#[overrides(#class)]))
            }
            _ => self.analysis.dispatched[id].then(|| quote!(#[overridable])),
        }
    }

    fn implementation(&mut self, class: RecordId, interface: InterfaceId) -> TokenStream {
        let program = self.program;
        let mut methods = TokenStream::new();
        for &method in &program.interfaces[interface].methods {
            methods.extend(
                match program
                    .implementation(class, method)
                    .map(|found| (found, program.procedures[found].role))
                {
                    Some((own, Role::Implementation(owner, _))) if owner == class => {
                        self.function(own, TokenStream::new())
                    }
                    Some((_, Role::Implementation(owner, _))) => {
                        let (signature, names) = self.prototype(method);
                        let ancestor = program
                            .lineage(class)
                            .take_while(|&each| each != owner)
                            .fold(Code::atom(quote!(self)), |object, _| object.field(BASE));
                        let (mark, function) = (
                            self.item_note(NoteKind::Paragraph(None), Vec::new()),
                            self.interface_method(method),
                        );
                        quote!(#mark #signature { #function(&#ancestor, #(#names),*) })
                    }
                    _ => self.external(method, TokenStream::new()),
                },
            );
        }
        let (mark, interface, class) = (
            self.item_note(NoteKind::Paragraph(None), Vec::new()),
            self.path(Item::Interface(interface)),
            self.path(Item::Record(class)),
        );
        quote!(#mark impl #interface for #class { #methods })
    }
}
