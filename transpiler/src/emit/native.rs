//! Under `build.rs`: the ordinary Rust types that stand for Clarion's, and the externals that are written with them.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::Emitter;
use super::code::ident;
use super::layout::Item;
use crate::sema::ids::ProcedureId;
use crate::sema::program::Parameter;
use crate::sema::types::{Base, IntegerKind, Type};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Native {
    /// By its name.
    Primitive(&'static str),
    Decimal,
    String,
    /// `?`, for which only the runtime has a type.
    Value,
}

impl Native {
    pub fn of(ty: &Type) -> Option<Self> {
        Some(match (ty, ty.base()?) {
            (Type::Integer(IntegerKind::Byte), _) => Self::Primitive("u8"),
            (Type::Integer(IntegerKind::Short), _) => Self::Primitive("i16"),
            (Type::Integer(IntegerKind::UShort), _) => Self::Primitive("u16"),
            (Type::Real(kind), _) if kind.is_narrow() => Self::Primitive("f32"),
            (_, Base::Long) => Self::Primitive("i32"),
            (_, Base::ULong) => Self::Primitive("u32"),
            (_, Base::Real) => Self::Primitive("f64"),
            (_, Base::Decimal) => Self::Decimal,
            (Type::String(..), _) => Self::String,
            (Type::Any, _) => Self::Value,
            _ => return None,
        })
    }

    pub fn of_parameter(parameter: &Parameter) -> Option<Self> {
        match Self::of(&parameter.ty)? {
            Self::Value if parameter.is_decimal => Some(Self::Decimal),
            Self::Value if parameter.by_address => None,
            native => Some(native),
        }
    }

    pub fn owned(self) -> TokenStream {
        match self {
            Self::Primitive(name) => {
                let name = ident(name);
                quote!(#name)
            }
            Self::Decimal => quote!(clarion_rt::Decimal),
            Self::String => quote!(String),
            Self::Value => quote!(Value),
        }
    }

    /// As a parameter that is only read.
    pub fn borrowed(self) -> TokenStream {
        match self {
            Self::String => quote!(&str),
            _ => self.owned(),
        }
    }

    /// Converts a value of the runtime's.
    pub fn taken_from(self, value: TokenStream) -> TokenStream {
        let ty = self.owned();
        match self {
            Self::Value | Self::Primitive("i32" | "u32" | "f64") => value,
            _ => quote!(<#ty as clarion_rt::embed::Native>::from_clarion(#value)),
        }
    }
}

impl Emitter<'_> {
    /// The body of an external: it calls the function of its name that stands beside the user's `include!`.
    ///
    /// The function is given its type first, so that a mismatch shows the whole signature that is wanted.
    pub(super) fn supplied_body(&mut self, id: ProcedureId, names: &[Ident]) -> TokenStream {
        let signature = &self.program.procedures[id].signature;
        let (mut types, mut arguments, mut setup) = (Vec::new(), Vec::new(), TokenStream::new());
        for (position, (parameter, name)) in signature.parameters.iter().zip(names).enumerate() {
            let (ty, argument) = match Native::of_parameter(parameter) {
                Some(native) => supplied_argument(parameter, native, name, &mut setup),
                None => (self.parameter_type(id, position), quote!(#name)),
            };
            types.push(ty);
            arguments.push(argument);
        }
        let (result, conversion) = match signature.returns.as_ref().and_then(Native::of) {
            Some(native) => (Some(native.owned()), Some(quote!(.into()))),
            None => (self.result_type(id), None),
        };
        let (name, result) = (
            ident(self.names.item(Item::Procedure(id))),
            result.into_iter(),
        );
        quote! {
            let _supplied: fn(#(#types),*) #(-> #result)* = super::super::#name;
            #setup
            _supplied(#(#arguments),*) #conversion
        }
    }
}

/// The type that the user's function takes, and the argument that is made for it after `setup`.
fn supplied_argument(
    parameter: &Parameter,
    native: Native,
    name: &Ident,
    setup: &mut TokenStream,
) -> (TokenStream, TokenStream) {
    let (owned, is_read) = (native.owned(), parameter.is_value() || parameter.constant);
    let made = if parameter.is_value() {
        native.taken_from(quote!(#name))
    } else if is_read {
        quote!(<#owned as clarion_rt::embed::Native>::from_clarion(&#name))
    } else {
        let is_padded = parameter.ty == Type::TEXT;
        quote!(clarion_rt::embed::Borrowed::<#owned>::new(#name.as_var(), #is_padded))
    };
    let mutable = (!is_read).then(|| quote!(mut));
    let ty = if is_read {
        native.borrowed()
    } else {
        quote!(&mut #owned)
    };
    let (whole, optional) = match (is_read, native) {
        (false, _) => (quote!(&mut #name), quote!(#name.as_deref_mut())),
        (true, Native::String) => (quote!(&#name), quote!(#name.as_deref())),
        (true, _) => (quote!(#name), quote!(#name)),
    };
    if parameter.omittable {
        setup.extend(quote!(let #mutable #name = #name.map(|#name| #made);));
        (quote!(Option<#ty>), optional)
    } else {
        setup.extend(quote!(let #mutable #name = #made;));
        (ty, whole)
    }
}
