//! Declarations of variables, local and static.

use proc_macro2::TokenStream;
use quote::quote;

use super::Emitter;
use super::code::{Code, ident};
use super::layout::Item;
use super::notes::NoteKind;
use super::types::{Generic, plain_type};
use crate::analysis::Storage;
use crate::sema::ids::VariableId;
use crate::sema::program::Home;
use crate::sema::tree::Expr;
use crate::sema::types::{Base, Entity, StringKind, Type};

impl Emitter<'_> {
    /// An implicit variable has no line of its own: its origin is its first use.
    pub(super) fn is_implicit(&self, variable: VariableId) -> bool {
        self.program.variables[variable]
            .label
            .ends_with(['#', '$', '"'])
    }

    pub(super) fn local_declarations(&mut self, variables: &[VariableId]) -> TokenStream {
        let mut tokens = TokenStream::new();
        for &id in variables {
            let variable = &self.program.variables[id];
            let mark = (!self.is_implicit(id)).then(|| self.mark(variable.origin.span));
            let value = self.initializer(id);
            let declaration = self.declaration(id, &value);
            tokens.extend(quote!(#mark #declaration));
        }
        tokens
    }

    fn declaration(&self, id: VariableId, value: &Code) -> TokenStream {
        let is_unsigned = self.analysis.storage.variable(id) == Storage::Plain
            && self.program.variables[id].ty == Type::ULong;
        let (pattern, ty) = (self.binding(id), is_unsigned.then(|| quote!(: u32)));
        quote!(let #pattern #ty = #value;)
    }

    /// A declaration among the statements.
    pub(super) fn late_declaration(
        &mut self,
        id: VariableId,
        assigned: Option<&Expr>,
    ) -> TokenStream {
        let value = match assigned {
            Some(_) => self.plain_value(&self.program.variables[id].ty, assigned),
            None => self.initializer(id),
        };
        self.declaration(id, &value)
    }

    /// The variable's name, with `mut` if it is changed under that name.
    pub(super) fn binding(&self, id: VariableId) -> TokenStream {
        let used = self.analysis.usage.variables[id];
        let is_mutable = self.analysis.storage.variable(id) == Storage::Plain
            && used.is_changed
            && used.capture == crate::analysis::Capture::No;
        let (mutable, name) = (
            is_mutable.then(|| quote!(mut)),
            ident(self.names.variable(id)),
        );
        quote!(#mutable #name)
    }

    pub(super) fn initializer(&mut self, id: VariableId) -> Code {
        let variable = &self.program.variables[id];
        let (ty, initial) = (&variable.ty, variable.initial.as_ref());
        if let Some(under) = &variable.over {
            return self.locate(&under.clone().viewed_as(ty.clone())).code;
        }
        let extent: Vec<_> = variable
            .extent
            .iter()
            .map(|size| self.value(size))
            .collect();
        match (self.analysis.storage.variable(id), ty) {
            (Storage::Plain, _) => self.plain_value(ty, initial),
            (_, Type::ArrayView(..)) => Code::atom(self.cell_type(ty).path())
                .method_path("new")
                .call(&[Code::atom(quote!(&[#(#extent),*]))]),
            (_, Type::String(StringKind::Terminated, None)) => {
                Code::atom(quote!(Local::sized_cstr)).call(&extent)
            }
            (_, Type::String(_, None)) => Code::atom(quote!(Local::blank)).call(&extent),
            (Storage::Cells, _) => {
                let ty = Code::atom(self.cell_type(ty).path());
                initial.map_or(ty.clone().method_path("new").call(&[]), |initial| {
                    ty.method_path("with").call(&[self.operand(initial)])
                })
            }
            (Storage::Arena, _) => {
                let local = Code::atom(Generic::new("Local", [self.cell_type(ty).ty()]).path());
                self.created(local, ty, initial)
            }
        }
    }

    fn plain_value(&mut self, ty: &Type, initial: Option<&Expr>) -> Code {
        match (ty, initial) {
            (Type::Decimal { .. }, None) => Code::atom(plain_type(ty).path()).method_path("ZERO"),
            (Type::Decimal { .. }, Some(initial)) => Code::atom(plain_type(ty).path())
                .method_path("new")
                .call(&[self.decimal_operand(initial)]),
            (Type::Any, None) => Code::atom(quote!(Value::default())),
            (_, Some(initial)) => self.exact(&self.program.narrow(initial.clone(), ty)),
            (_, None) => self.exact(&Expr::blank(ty.base().unwrap_or(Base::Long))),
        }
    }

    /// `Owner::new()`, or `Owner::with(..)` where there is an initial value.
    fn created(&mut self, owner: Code, ty: &Type, initial: Option<&Expr>) -> Code {
        let Some(initial) = initial else {
            return owner.method_path("new").call(&[]);
        };
        let (method, value) = (
            ident(if matches!(ty, Type::Array(..)) {
                "fill"
            } else {
                "set"
            }),
            self.operand(initial),
        );
        owner
            .method_path("with")
            .call(&[Code::atom(quote!(|cell| cell.#method(#value)))])
    }

    pub(super) fn static_item(&mut self, id: VariableId) -> TokenStream {
        let variable = &self.program.variables[id];
        let (wrapper, ty) = match self.analysis.storage.variable(id) {
            _ if variable.over.is_some() => ("GlobalOver", self.cell_type(&variable.ty)),
            Storage::Plain => ("Scalar", plain_type(&variable.ty)),
            _ => (
                if variable.home == Home::Threaded {
                    "Threaded"
                } else {
                    "Global"
                },
                self.cell_type(&variable.ty),
            ),
        };
        let (owner, declared) = (
            Code::atom(ident(wrapper)),
            Generic::new(wrapper, [ty.ty()]).ty(),
        );
        let value = match self.analysis.storage.variable(id) {
            _ if variable.over.is_some() => {
                let view = self.initializer(id);
                owner
                    .method_path("new")
                    .call(&[Code::atom(quote!(|| #view))])
            }
            Storage::Plain => owner.method_path("new").call(&[self.constant_initial(id)]),
            _ if !variable.setup.is_empty() => {
                self.setting_up = Some(id);
                let (name, statements) =
                    (ident(self.setup_name(id)), self.statements(&variable.setup));
                self.setting_up = None;
                owner
                    .method_path("with")
                    .call(&[Code::atom(quote!(|#name| { #statements }))])
            }
            _ => self.created(owner, &variable.ty, variable.initial.as_ref()),
        };
        let (mark, name) = (
            self.item_note(NoteKind::Item(None), vec![variable.origin.span]),
            ident(self.names.item(Item::Static(id))),
        );
        quote!(#mark pub static #name: #declared = #value;)
    }

    /// What the statements that set up a static view or window call it.
    pub(super) fn setup_name(&self, id: VariableId) -> &'static str {
        if self.program.variables[id].ty == Type::Entity(Entity::View) {
            "view"
        } else {
            "window"
        }
    }

    /// The initial value of a static `Scalar`, as a constant of Rust.
    fn constant_initial(&mut self, id: VariableId) -> Code {
        let variable = &self.program.variables[id];
        let Some(initial) = &variable.initial else {
            return if matches!(variable.ty, Type::Decimal { .. }) {
                Code::atom(quote!(Fixed::ZERO))
            } else {
                self.plain_value(&variable.ty, None)
            };
        };
        match (self.program.stored(initial, &variable.ty), &variable.ty) {
            (Some(stored), Type::Decimal { .. }) => {
                Code::atom(quote!(Fixed::from_units)).call(&[super::literals::units(&stored)])
            }
            (Some(stored), _)
                if self.program.fold(initial).as_ref() != Some(&stored)
                    || !self.is_rust_constant(initial) =>
            {
                self.value(&stored)
            }
            _ => self.value(initial),
        }
    }
}
