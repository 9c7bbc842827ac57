//! The Rust types of Clarion types.

use proc_macro2::TokenStream;
use quote::quote;

use super::Emitter;
use super::code::ident;
use super::layout::Item;
use super::literals::count;
use crate::sema::ids::ProcedureId;
use crate::sema::types::{Base, Entity, IntegerKind, RealKind, StringKind, Type};

/// A type's name and arguments, which differ in spelling between types and expressions.
pub struct Generic {
    name: TokenStream,
    arguments: Vec<TokenStream>,
}

impl Generic {
    pub fn new(name: &str, arguments: impl IntoIterator<Item = TokenStream>) -> Self {
        let name = ident(name);
        Self {
            name: quote!(#name),
            arguments: arguments.into_iter().collect(),
        }
    }

    pub fn ty(&self) -> TokenStream {
        let Self { name, arguments } = self;
        if arguments.is_empty() {
            name.clone()
        } else {
            quote!(#name<#(#arguments),*>)
        }
    }

    pub fn path(&self) -> TokenStream {
        let Self { name, arguments } = self;
        if arguments.is_empty() {
            name.clone()
        } else {
            quote!(#name::<#(#arguments),*>)
        }
    }
}

fn numbers<const N: usize>(values: [u32; N]) -> [TokenStream; N] {
    values.map(|value| {
        let value = count(value);
        quote!(#value)
    })
}

pub fn value_type(base: Base) -> Generic {
    let name = match base {
        Base::Bool => "bool",
        Base::Long => "i32",
        Base::ULong => "u32",
        Base::Real => "f64",
        Base::Decimal => "Number",
        Base::Text => "Text",
        Base::Value => "Value",
        Base::Picture => "Picture",
    };
    Generic::new(name, [])
}

/// The type of a variable that nothing aliases.
pub fn plain_type(ty: &Type) -> Generic {
    match ty {
        Type::Decimal { digits, places, .. } => {
            Generic::new("Fixed", numbers([(*digits).into(), (*places).into()]))
        }
        other => value_type(other.base().expect("only values are plain")),
    }
}

/// Whether Rust passes it by value: it is a reference already.
pub fn is_handle(ty: &Type) -> bool {
    matches!(
        ty,
        Type::Dynamic(_) | Type::ArrayView(..) | Type::Procedure(_) | Type::Omittable(_)
    )
}

/// Whether it is passed as a `Var`, which carries its type.
pub fn is_variable(ty: &Type) -> bool {
    matches!(ty.innermost().0, Type::Dynamic(_))
}

impl Emitter<'_> {
    /// The type that holds Clarion's exact bytes.
    pub(super) fn cell_type(&mut self, ty: &Type) -> Generic {
        let simple = |name| Generic::new(name, []);
        match ty {
            Type::Integer(IntegerKind::Byte) | Type::Forward(_) => simple("Byte"),
            Type::Integer(IntegerKind::Short) => simple("Short"),
            Type::Integer(IntegerKind::UShort) => simple("UShort"),
            Type::Integer(IntegerKind::Long) => simple("Long"),
            Type::Integer(IntegerKind::Date) => simple("Date"),
            Type::Integer(IntegerKind::Time) => simple("Time"),
            Type::ULong => simple("ULong"),
            Type::Real(RealKind::SReal) => simple("SReal"),
            Type::Real(RealKind::Real) => simple("Real"),
            Type::Real(RealKind::BFloat4) => simple("BFloat4"),
            Type::Real(RealKind::BFloat8) => simple("BFloat8"),
            Type::Decimal {
                digits,
                places,
                packed,
            } => Generic::new(
                if *packed { "PDec" } else { "Dec" },
                numbers([(*digits).into(), (*places).into()]),
            ),
            Type::String(kind, size) => {
                let (sized, without_size) = match kind {
                    StringKind::Padded => ("Str", "DynStr"),
                    StringKind::Terminated => ("CStr", "DynCStr"),
                    StringKind::Counted => ("PStr", "DynPStr"),
                };
                size.map_or(simple(without_size), |size| {
                    Generic::new(sized, numbers([size]))
                })
            }
            Type::Pictured(picture, size) => Generic::new(
                "Pictured",
                numbers([*size])
                    .into_iter()
                    .chain([self.path(Item::Picture(*picture))]),
            ),
            Type::AString => simple("AStr"),
            Type::BString => simple("BStr"),
            Type::Any => simple("Any"),
            Type::Dynamic(_) => simple("Var"),
            Type::Entity(Entity::File) => simple("DynFile"),
            Type::Entity(Entity::View) => simple("View"),
            Type::Entity(Entity::Key) => simple("Key"),
            Type::Entity(Entity::Blob) => simple("Blob"),
            Type::Entity(Entity::Window) => simple("Window"),
            Type::Group(record) | Type::Object(record) | Type::File(record) => Generic {
                name: self.path(Item::Record(*record)),
                arguments: Vec::new(),
            },
            Type::Queue(Some(record)) => Generic::new("Queue", [self.path(Item::Record(*record))]),
            Type::Queue(None) => simple("DynQueue"),
            Type::Interface(interface) => {
                let interface = self.path(Item::Interface(*interface));
                Generic::new("Interface", [quote!(dyn #interface)])
            }
            Type::Array(element, length) => Generic::new(
                "Array",
                [self.cell_type(element).ty()]
                    .into_iter()
                    .chain(numbers([*length])),
            ),
            Type::ArrayView(element, _) => {
                Generic::new("LocalArray", [self.cell_type(element).ty()])
            }
            Type::Reference(target) => match &**target {
                Type::Dynamic(_) => simple("VarRef"),
                Type::Procedure(procedure) => {
                    Generic::new("ProcRef", [self.function_type(*procedure)])
                }
                target => Generic::new("Ref", [self.cell_type(target).ty()]),
            },
            Type::Procedure(_) | Type::Omittable(_) => Generic {
                name: self.lent_type(ty, None),
                arguments: Vec::new(),
            },
            Type::Bool | Type::Number => plain_type(ty),
        }
    }

    /// The type of a by-address parameter or result.
    pub(super) fn lent_type(&mut self, ty: &Type, lifetime: Option<&TokenStream>) -> TokenStream {
        match ty {
            _ if is_variable(ty) => quote!(Var),
            Type::Procedure(procedure) => self.function_type(*procedure),
            Type::Omittable(inner) => {
                Generic::new("Option", [self.lent_type(inner, lifetime)]).ty()
            }
            Type::ArrayView(element, _) => Generic::new(
                "ArrayView",
                [
                    lifetime.map_or(quote!('_), Clone::clone),
                    self.cell_type(element).ty(),
                ],
            )
            .ty(),
            other => {
                let cells = self.cell_type(other).ty();
                quote!(&#lifetime #cells)
            }
        }
    }

    pub(super) fn parameter_type(
        &mut self,
        procedure: ProcedureId,
        position: usize,
    ) -> TokenStream {
        if self
            .analysis
            .storage
            .is_exclusive(self.program, procedure, position)
        {
            let plain =
                plain_type(&self.program.procedures[procedure].signature.parameters[position].ty)
                    .ty();
            return quote!(&mut #plain);
        }
        self.shared_parameter_type(procedure, position)
    }

    fn shared_parameter_type(&mut self, procedure: ProcedureId, position: usize) -> TokenStream {
        let parameter = &self.program.procedures[procedure].signature.parameters[position];
        match parameter.is_value() {
            true if parameter.omittable => {
                Generic::new("Option", [plain_type(&parameter.ty).ty()]).ty()
            }
            true => plain_type(&parameter.ty).ty(),
            false => self.lent_type(&parameter.variable_type(), None),
        }
    }

    pub(super) fn result_type(&mut self, procedure: ProcedureId) -> Option<TokenStream> {
        Some(
            match self.program.procedures[procedure]
                .signature
                .returns
                .as_ref()?
            {
                Type::Reference(target) => self.lent_type(target, Some(&quote!('static))),
                value => plain_type(value).ty(),
            },
        )
    }

    pub(super) fn function_type(&mut self, procedure: ProcedureId) -> TokenStream {
        let positions = 0..self.program.procedures[procedure]
            .signature
            .parameters
            .len();
        let parameters: Vec<_> = positions
            .map(|position| self.shared_parameter_type(procedure, position))
            .collect();
        let result = self.result_type(procedure).into_iter();
        quote!(fn(#(#parameters),*) #(-> #result)*)
    }
}
