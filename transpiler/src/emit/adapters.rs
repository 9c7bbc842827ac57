//! Closures and casts that give a procedure the one type that the runtime takes.

use proc_macro2::TokenStream;
use quote::quote;

use super::Emitter;
use super::code::{Code, Precedence, ident};
use super::layout::Item;
use super::literals::count;
use crate::sema::ids::ProcedureId;
use crate::sema::program::{Parameter, Role};
use crate::sema::tree::Adapter;
use crate::sema::types::{Base, Type};

impl Emitter<'_> {
    pub(super) fn adapter(&mut self, procedure: ProcedureId, adapter: Adapter) -> Code {
        let tokens = match adapter {
            Adapter::Pointer => {
                let (function, ty) = (
                    self.path(Item::Procedure(procedure)),
                    self.function_type(procedure),
                );
                quote!(#function as #ty)
            }
            Adapter::Comparison => self.comparing_rows(procedure),
            Adapter::Thread => self.starting(procedure),
            Adapter::Bound => self.taking_values(procedure),
        };
        Code::new(tokens, Precedence::Open)
    }

    fn comparing_rows(&mut self, procedure: ProcedureId) -> TokenStream {
        let (function, parameters) = (
            self.path(Item::Procedure(procedure)),
            &self.program.procedures[procedure].signature.parameters,
        );
        if parameters
            .iter()
            .all(|parameter| matches!(parameter.ty, Type::Dynamic(_)))
        {
            return function;
        }
        let row = |(name, parameter): (&str, &Parameter)| match (ident(name), &parameter.ty) {
            (row, Type::Dynamic(_)) => quote!(#row),
            (row, ty) => {
                let ty = self.cell_type(ty).ty();
                quote!(#row.view::<#ty>())
            }
        };
        let rows: Vec<_> = ["first_row", "second_row"]
            .into_iter()
            .zip(parameters)
            .map(row)
            .collect();
        quote!(|first_row, second_row| #function(#(#rows),*))
    }

    fn starting(&mut self, procedure: ProcedureId) -> TokenStream {
        let (function, signature) = (
            self.path(Item::Procedure(procedure)),
            &self.program.procedures[procedure].signature,
        );
        let names: Vec<_> = (1..=signature.parameters.len())
            .map(|position| ident(&format!("passed_{position}")))
            .collect();
        let argument = |(name, parameter): (_, &Parameter)| match (
            Code::atom(name),
            parameter.ty == Type::TEXT && !parameter.omittable,
        ) {
            (text, true) => text,
            (text, false) => converted(text, parameter),
        };
        let arguments = names.iter().zip(&signature.parameters).map(argument);
        match (names.is_empty(), &signature.returns) {
            (true, None) => function,
            (true, Some(_)) => quote!(|| { #function(); }),
            (false, _) => quote!(|[#(#names),*]| { #function(#(#arguments),*); }),
        }
    }

    fn taking_values(&mut self, id: ProcedureId) -> TokenStream {
        let procedure = &self.program.procedures[id];
        let given = |position: usize| Code::atom(quote!(arguments)).index(count(position));
        let (function, first) = match procedure.role {
            Role::Method(class) => {
                let (find, class, address) = (
                    self.runtime("at_address"),
                    self.path(Item::Record(class)),
                    given(0).method("to_long", &[]),
                );
                (
                    Code::atom(quote!(#find::<#class>(#address))).field(self.names.method(id)),
                    1,
                )
            }
            _ => (Code::atom(self.path(Item::Procedure(id))), 0),
        };
        let argument = |(position, parameter)| converted(given(position), parameter);
        let arguments: Vec<_> = (first..)
            .zip(&procedure.signature.parameters)
            .map(argument)
            .collect();
        let (list, call) = (
            if first + arguments.len() == 0 {
                quote!(_)
            } else {
                quote!(arguments)
            },
            function.call(&arguments),
        );
        match procedure.signature.returns {
            Some(_) => quote!(|#list| #call.to_value()),
            None => quote!(|#list| { #call; Value::default() }),
        }
    }
}

/// A value of any type as the argument for a parameter.
fn converted(value: Code, parameter: &Parameter) -> Code {
    let method = match parameter.ty.base() {
        Some(Base::Long) => "to_long",
        Some(Base::ULong) => "to_ulong",
        Some(Base::Real) => "to_real",
        Some(Base::Value) => "to_value",
        _ => "to_text",
    };
    let value = value.method(method, &[]);
    if parameter.omittable {
        Code::atom(quote!(Some(#value)))
    } else {
        value
    }
}
