//! The struct that holds what a procedure shares with its routines and its local classes.

use proc_macro2::TokenStream;
use quote::quote;

use super::Emitter;
use super::code::ident;
use super::layout::Item;
use super::names::{FRAME, THIS, enclosing, scope_name};
use super::notes::NoteKind;
use super::statements::Position;
use super::types::{Generic, is_handle, is_variable, plain_type};
use crate::analysis::{Analysis, Capture, Storage};
use crate::sema::ids::{BodyId, ProcedureId, Table, VariableId};
use crate::sema::program::{Home, Program};
use crate::sema::types::Type;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum FrameKind {
    /// Any routines are plain functions.
    #[default]
    None,
    /// A local struct, with the routines as its methods.
    Routines,
    /// The same in a `Scope`, where the procedures declared inside find it.
    Scope,
}

#[derive(Debug, Default)]
pub struct Frame {
    pub kind: FrameKind,
    pub fields: Vec<VariableId>,
    is_mutable: bool,
}

pub type Frames = Table<ProcedureId, Frame>;

pub fn frames(program: &Program, analysis: &Analysis) -> Frames {
    program.procedures.map(|id, procedure| {
        let Some(definition) = &procedure.definition else {
            return Frame::default();
        };
        let usage = &analysis.usage;
        let is_scope = usage.procedures[id].is_scope;
        let locals = &program.bodies[definition.body].locals;
        let variables = definition
            .this
            .iter()
            .chain(&definition.parameters)
            .chain(&usage.procedures[id].omitted_flags)
            .chain(locals);
        // A scope also constructs and destructs the objects, whose methods may need it.
        let is_shared = |&variable: &VariableId| {
            usage.variables[variable].capture != Capture::No
                || (is_scope && is_own_object(program, variable))
        };
        let fields: Vec<_> = variables.copied().filter(is_shared).collect();
        let is_mutable = fields.iter().any(|&field| {
            analysis.storage.variable(field) == Storage::Plain && usage.variables[field].is_changed
        });
        let kind = match fields.is_empty() {
            _ if is_scope => FrameKind::Scope,
            true => FrameKind::None,
            false => FrameKind::Routines,
        };
        Frame {
            kind,
            fields,
            is_mutable,
        }
    })
}

fn is_own_object(program: &Program, variable: VariableId) -> bool {
    matches!(
        (
            program.variables[variable].home,
            &program.variables[variable].ty
        ),
        (Home::Local(_), Type::Object(_))
    )
}

impl Frame {
    /// Objects stay in their procedure, which destructs them in the right order.
    pub fn borrows(&self, program: &Program, variable: VariableId) -> bool {
        self.kind == FrameKind::Routines
            && is_own_object(program, variable)
            && self.fields.contains(&variable)
    }
}

impl<'a> Emitter<'a> {
    /// Whether a field is a reference to something outside the frame.
    fn is_lent(&self, frame: &Frame, variable: VariableId) -> bool {
        let is_parameter = self
            .program
            .parameter(variable)
            .is_some_and(|parameter| !parameter.is_value());
        is_parameter
            || matches!(self.program.variables[variable].home, Home::This(_))
            || frame.borrows(self.program, variable)
    }

    fn has_lifetime(&self, frame: &Frame) -> bool {
        fn borrows(ty: &Type) -> bool {
            match ty {
                Type::Omittable(inner) => borrows(inner),
                other => {
                    !is_handle(other)
                        || (matches!(other, Type::ArrayView(..)) && !is_variable(other))
                }
            }
        }
        frame.kind == FrameKind::Routines
            && frame.fields.iter().any(|&field| {
                self.is_lent(frame, field) && borrows(&self.program.variables[field].ty)
            })
    }

    /// The frame's struct and routines, or the routines alone.
    pub(super) fn frame_items(&mut self, procedure: ProcedureId) -> TokenStream {
        let (program, frame) = (self.program, &self.frames[procedure]);
        let routines = program.procedures[procedure]
            .definition
            .iter()
            .flat_map(|definition| &definition.routines);
        let routines: Vec<_> = routines.map(|&routine| self.routine(routine)).collect();
        if frame.kind == FrameKind::None {
            return quote!(#(#routines)*);
        }
        let name = ident(self.names.item(Item::Frame(procedure)));
        let users = if frame.kind == FrameKind::Scope {
            "the code declared inside it"
        } else {
            "its routines"
        };
        let mark = self.item_note(
            NoteKind::Paragraph(Some(format!(
                "The data that `{}` shares with {users}.",
                self.clarion_name(procedure)
            ))),
            Vec::new(),
        );
        let lifetime = if frame.kind == FrameKind::Scope {
            quote!('static)
        } else {
            quote!('a)
        };
        let fields: Vec<_> = frame
            .fields
            .iter()
            .map(|&field| self.frame_field(frame, field, &lifetime))
            .collect();
        let (declared, elided) = if self.has_lifetime(frame) {
            (quote!(<'a>), quote!(<'_>))
        } else {
            Default::default()
        };
        let methods = (!routines.is_empty()).then(|| quote!(impl #name #elided { #(#routines)* }));
        quote!(#mark struct #name #declared { #(#fields,)* } #methods)
    }

    fn frame_field(
        &mut self,
        frame: &Frame,
        id: VariableId,
        lifetime: &TokenStream,
    ) -> TokenStream {
        let variable = &self.program.variables[id];
        let ty = match self.analysis.storage.variable(id) {
            Storage::Plain if self.is_lent(frame, id) => {
                let plain = plain_type(&variable.ty).ty();
                quote!(&#lifetime mut #plain)
            }
            _ if self.is_lent(frame, id) => self.lent_type(&variable.ty, Some(lifetime)),
            _ if variable.over.is_some() => self.lent_type(&variable.ty, Some(&quote!('static))),
            Storage::Plain => plain_type(&variable.ty).ty(),
            Storage::Arena if !matches!(variable.ty, Type::ArrayView(..)) => {
                Generic::new("Local", [self.cell_type(&variable.ty).ty()]).ty()
            }
            Storage::Cells | Storage::Arena => self.cell_type(&variable.ty).ty(),
        };
        let is_declared_here = matches!(variable.home, Home::Local(_)) && !self.is_implicit(id);
        let mark = is_declared_here
            .then(|| self.item_note(NoteKind::Item(None), vec![variable.origin.span]));
        let name = ident(self.names.variable(id));
        quote!(#mark #name: #ty)
    }

    /// Builds the frame from the variables that were `declared` before it, and from new ones.
    pub(super) fn frame_creation(
        &mut self,
        procedure: ProcedureId,
        declared: &[VariableId],
    ) -> TokenStream {
        let frame = &self.frames[procedure];
        let is_scope = frame.kind == FrameKind::Scope;
        let mut fields = Vec::new();
        for &id in &frame.fields {
            let (variable, name) = (&self.program.variables[id], ident(self.names.variable(id)));
            let value = match (variable.home, &variable.ty) {
                (Home::This(_), _) if is_scope => quote!(self.kept()),
                (Home::This(_), _) => quote!(self),
                (Home::Parameter(..), ty) if is_scope && self.is_lent(frame, id) => match ty {
                    Type::Omittable(inner) if !is_handle(inner) => quote!(#name.map(Place::kept)),
                    Type::Omittable(_) | Type::Dynamic(_) | Type::Procedure(_) => quote!(#name),
                    _ => quote!(#name.kept()),
                },
                (Home::Local(_), Type::Object(_)) if is_scope => quote!(Local::unconstructed()),
                (Home::Local(_), Type::Object(_)) => quote!(&#name),
                (Home::Local(_), _) if !declared.contains(&id) => {
                    let value = self.initializer(id);
                    quote!(#value)
                }
                _ => quote!(#name),
            };
            fields.push(if name == value.to_string() {
                value
            } else {
                quote!(#name: #value)
            });
        }
        let (ty, data) = (self.path(Item::Frame(procedure)), ident(FRAME));
        if !is_scope {
            let mutable = frame.is_mutable.then(|| quote!(mut));
            return quote!(let #mutable #data = #ty { #(#fields),* };);
        }
        let objects = frame
            .fields
            .iter()
            .filter(|&&field| is_own_object(self.program, field))
            .map(|&object| ident(self.names.variable(object)));
        quote!(let #data = Scope::enter(#ty { #(#fields),* }); #(Scope::construct(&#data, &#data.#objects);)*)
    }

    /// Finds the frames of the enclosing procedures that a body uses.
    pub(super) fn scope_bindings(&mut self, body: BodyId) -> TokenStream {
        let (program, procedure) = (self.program, self.program.bodies[body].procedure);
        let is_method = program.procedures[procedure]
            .definition
            .as_ref()
            .is_some_and(|definition| definition.this.is_some());
        let mut tokens = TokenStream::new();
        for (depth, around) in (1..)
            .zip(enclosing(program, procedure))
            .filter(|(_, around)| self.analysis.usage.scopes[body].contains(around))
        {
            let (name, ty, this) = (
                ident(&scope_name(depth)),
                self.path(Item::Frame(around)),
                ident(THIS),
            );
            tokens.extend(match program.bodies[body].routine {
                _ if !is_method => quote!(let #name = Scope::<#ty>::current();),
                None => quote!(let #name = Scope::<#ty>::of(self);),
                Some(_) => quote!(let #name = Scope::<#ty>::of(self.#this);),
            });
        }
        tokens
    }

    fn routine(&mut self, id: BodyId) -> TokenStream {
        let body = &self.program.bodies[id];
        let (frame, label) = (
            &self.frames[body.procedure],
            body.routine.as_ref().expect("a routine has a label"),
        );
        let (name, receiver) = match frame.kind {
            FrameKind::None => (self.names.item(Item::Routine(id)), None),
            _ => (
                self.names.routine(id),
                Some(if frame.is_mutable {
                    quote!(&mut self)
                } else {
                    quote!(&self)
                }),
            ),
        };
        let mark = self.item_note(
            NoteKind::Paragraph(Some(
                self.provenance(&format!("routine `{}`", label.text), label.span),
            )),
            vec![label.span],
        );
        let (name, is_returning) = (ident(name), self.analysis.returning[id]);
        let result = is_returning
            .then(|| self.result_type(body.procedure).unwrap_or(quote!(())))
            .into_iter();
        self.body = Some(id);
        let (scopes, locals) = (
            self.scope_bindings(id),
            self.local_declarations(&body.locals),
        );
        let goes_on = is_returning && !body.block.diverges();
        let position = match (is_returning, goes_on) {
            (false, _) => Position::End,
            (true, false) => Position::Result,
            (true, true) => Position::Middle,
        };
        let (statements, end) = (
            self.block(&body.block, position),
            goes_on.then(|| quote!(ControlFlow::Continue(()))),
        );
        self.body = None;
        quote!(#mark fn #name(#receiver) #(-> ControlFlow<#result>)* { #scopes #locals #statements #end })
    }
}
