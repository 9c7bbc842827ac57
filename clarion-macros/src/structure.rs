//! `#[derive(Group)]` and `#[derive(Class)]`.

use proc_macro2::TokenStream;
use quote::quote;
use syn::ext::IdentExt;
use syn::parse::{Parse, ParseStream};
use syn::punctuated::Punctuated;
use syn::{
    Attribute, Data, DeriveInput, Error, Expr, Fields, Ident, LitStr, Path, Result, Token, Type,
    Visibility,
};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Structure {
    Group,
    Class,
}

/// A field of the struct, or of its parent: `base.total`.
type FieldPath = Punctuated<Ident, Token![.]>;

struct Field {
    ident: Ident,
    visibility: Visibility,
    docs: Vec<Attribute>,
    ty: Type,
    label: String,
    name: String,
    init: Option<Expr>,
    over: Option<FieldPath>,
    is_base: bool,
}

impl Field {
    fn parse(field: syn::Field, ident: Ident) -> Result<Self> {
        let mut parsed = Self {
            label: ident.unraw().to_string().replace('_', "").to_uppercase(),
            ident,
            visibility: field.vis,
            docs: field
                .attrs
                .iter()
                .filter(|attribute| attribute.path().is_ident("doc"))
                .cloned()
                .collect(),
            ty: field.ty,
            name: String::new(),
            init: None,
            over: None,
            is_base: false,
        };
        for attribute in field
            .attrs
            .iter()
            .filter(|attribute| attribute.path().is_ident("clarion"))
        {
            attribute.parse_nested_meta(|meta| {
                match meta.path.get_ident().map(Ident::to_string).as_deref() {
                    Some("label") => {
                        parsed.label = meta.value()?.parse::<LitStr>()?.value().to_uppercase()
                    }
                    Some("name") => parsed.name = meta.value()?.parse::<LitStr>()?.value(),
                    Some("init") => parsed.init = Some(meta.value()?.parse()?),
                    Some("over") => {
                        parsed.over = Some(FieldPath::parse_separated_nonempty(meta.value()?)?)
                    }
                    Some("base") => parsed.is_base = true,
                    Some("anonymous") => parsed.label.clear(),
                    _ => {
                        return Err(meta.error(
                            "expected `label`, `name`, `init`, `over`, `base` or `anonymous`",
                        ));
                    }
                }
                Ok(())
            })?;
        }
        Ok(parsed)
    }

    /// The statement that stores the initial value, in each element of an array.
    fn initializer(&self) -> Option<TokenStream> {
        let (ident, value) = (&self.ident, self.init.as_ref()?);
        let (mut ty, mut place) = (&self.ty, quote!(this.#ident));
        if self.over.is_some() {
            (ty, place) = (first_argument(ty, "Over")?, quote!(#place()));
        }
        let mut statement = quote!(element.set(#value););
        while let Some(element) = first_argument(ty, "Array") {
            (ty, statement) = (
                element,
                quote!(for element in element.iter() { #statement }),
            );
        }
        Some(quote!({ let element = &#place; #statement }))
    }
}

/// The `T` of `wrapper<T, ..>`.
fn first_argument<'a>(ty: &'a Type, wrapper: &str) -> Option<&'a Type> {
    let Type::Path(path) = ty else { return None };
    let segment = path
        .path
        .segments
        .last()
        .filter(|segment| segment.ident == wrapper)?;
    let syn::PathArguments::AngleBracketed(arguments) = &segment.arguments else {
        return None;
    };
    match arguments.args.first()? {
        syn::GenericArgument::Type(ty) => Some(ty),
        _ => None,
    }
}

/// `field: Trait` in `implements(..)`.
struct Implemented {
    field: Ident,
    interface: Path,
}

impl Parse for Implemented {
    fn parse(input: ParseStream) -> Result<Self> {
        let field = input.parse()?;
        input.parse::<Token![:]>()?;
        Ok(Self {
            field,
            interface: input.parse()?,
        })
    }
}

struct Declaration {
    name: Ident,
    prefix: String,
    interfaces: Vec<Implemented>,
    fields: Vec<Field>,
}

impl Declaration {
    fn parse(input: DeriveInput, structure: Structure) -> Result<Self> {
        let refuse = |message| Err(Error::new_spanned(&input.ident, message));
        let Data::Struct(data) = input.data else {
            return refuse("only a struct can be a group or a class");
        };
        if matches!(data.fields, Fields::Unnamed(_)) || !input.generics.params.is_empty() {
            return refuse("a group or a class has named fields and no generic parameters");
        }
        let mut representations = input
            .attrs
            .iter()
            .filter(|attribute| attribute.path().is_ident("repr"))
            .peekable();
        if representations.peek().is_none()
            || !representations.all(|repr| repr.parse_args::<Ident>().is_ok_and(|c| c == "C"))
        {
            return refuse("a group or a class needs `#[repr(C)]`, and no other `repr`");
        }
        let (mut prefix, mut interfaces) = (String::new(), Vec::new());
        for attribute in input
            .attrs
            .iter()
            .filter(|attribute| attribute.path().is_ident("clarion"))
        {
            attribute.parse_nested_meta(|meta| {
                if meta.path.is_ident("prefix") {
                    prefix = meta.value()?.parse::<LitStr>()?.value().to_uppercase();
                } else if meta.path.is_ident("implements") && structure == Structure::Class {
                    let list;
                    syn::parenthesized!(list in meta.input);
                    interfaces.extend(list.parse_terminated(Implemented::parse, Token![,])?);
                } else {
                    return Err(meta.error("expected `prefix`, or `implements` on a class"));
                }
                Ok(())
            })?;
        }
        let named = data
            .fields
            .into_iter()
            .filter_map(|field| Some((field.ident.clone()?, field)));
        let mut fields = named
            .map(|(ident, field)| Field::parse(field, ident))
            .collect::<Result<Vec<_>>>()?;
        if structure == Structure::Class {
            match fields.first_mut() {
                Some(parent) => parent.is_base = true,
                None => return refuse("the first field of a class is its parent, or `Object`"),
            }
        }
        if let Some(late) = fields.iter().skip(1).find(|field| field.is_base) {
            return Err(Error::new_spanned(
                &late.ident,
                "only the first field can be the base",
            ));
        }
        Ok(Self {
            name: input.ident,
            prefix,
            interfaces,
            fields,
        })
    }

    /// Where a field's bytes start: for an overlay, where those under it do.
    fn offset(&self, field: &Field) -> TokenStream {
        let (name, ident) = (&self.name, &field.ident);
        let Some(under) = &field.over else {
            return quote!(::core::mem::offset_of!(#name, #ident));
        };
        let mut earlier = self.fields.iter().take_while(|other| other.ident != *ident);
        match earlier.find(|other| under.len() == 1 && other.ident == under[0]) {
            Some(other) => self.offset(other),
            None => quote!(::core::mem::offset_of!(#name, #under)),
        }
    }

    fn describe(&self, field: &Field) -> TokenStream {
        let Field {
            label, name, ty, ..
        } = field;
        let offset = self.offset(field);
        // Naming the type as `Data` or `Overlay` is also the proof that the struct is `Plain`.
        let (role, data) = match field.over {
            Some(_) => (quote!(Over), quote!(<#ty as __rt::Overlay>::Target)),
            None if field.is_base => (quote!(Base), quote!(#ty)),
            None => (quote!(Own), quote!(#ty)),
        };
        quote!(__rt::Field { label: #label, name: #name, offset: #offset, shape: <#data as __rt::Data>::SHAPE, role: __rt::Role::#role })
    }

    fn overlay_method(&self, field: &Field) -> Option<TokenStream> {
        field.over.as_ref()?;
        let (
            Field {
                ident,
                visibility,
                docs,
                ty,
                ..
            },
            offset,
        ) = (field, self.offset(field));
        Some(quote! {
            #(#docs)*
            #[inline]
            #[track_caller]
            #visibility fn #ident(&self) -> &<#ty as __rt::Overlay>::Target {
                let _ = &self.#ident;
                __rt::overlay(self, #offset)
            }
        })
    }

    fn class_shape(&self) -> TokenStream {
        let (name, parent) = (&self.name, &self.fields[0].ty);
        let bindings = self.interfaces.iter().map(|Implemented { field, interface }| {
            quote!(binder.bind::<dyn #interface, _>(&this.#field, |address| __rt::at_address::<#name>(address));)
        });
        let bind = optional(
            !self.interfaces.is_empty(),
            quote!(|cells, binder| { let this = __rt::cast::<#name>(cells); #(#bindings)* }),
        );
        quote!(__rt::ClassShape::of::<#name, #parent>(#bind))
    }
}

fn optional(present: bool, value: TokenStream) -> TokenStream {
    if present {
        quote!(::core::option::Option::Some(#value))
    } else {
        quote!(::core::option::Option::None)
    }
}

pub(crate) fn derive(input: TokenStream, structure: Structure) -> Result<TokenStream> {
    let declaration = Declaration::parse(syn::parse2(input)?, structure)?;
    let Declaration {
        name,
        prefix,
        fields,
        ..
    } = &declaration;
    let described = fields.iter().map(|field| declaration.describe(field));
    let overlays = fields
        .iter()
        .filter_map(|field| declaration.overlay_method(field));
    let initializers: Vec<_> = fields.iter().filter_map(Field::initializer).collect();
    let initialize = optional(
        !initializers.is_empty(),
        quote!(|cells| { let this = __rt::cast::<#name>(cells); #(#initializers)* }),
    );
    let deref = fields
        .first()
        .filter(|field| field.is_base)
        .map(|Field { ident, ty, .. }| {
            quote! {
                impl ::core::ops::Deref for #name {
                    type Target = #ty;
                    #[inline]
                    fn deref(&self) -> &#ty { &self.#ident }
                }
            }
        });
    let (class, particular) = match structure {
        Structure::Class => (
            optional(true, declaration.class_shape()),
            quote!(impl __rt::Class for #name {}),
        ),
        Structure::Group => (
            optional(false, quote!()),
            quote! {
                #[allow(dead_code)]
                impl #name {
                    /// The group with its blank or declared initial values.
                    #[inline]
                    pub fn new() -> Self { __rt::initial() }
                }
                impl ::core::default::Default for #name {
                    #[inline]
                    fn default() -> Self { __rt::initial() }
                }
            },
        ),
    };
    Ok(quote! {
        const _: () = {
            use ::clarion_rt::__macro_support as __rt;
            // SAFETY: the struct is `repr(C)` and all its fields are `Data`, so it has alignment 1 and no padding.
            unsafe impl __rt::Plain for #name {}
            impl __rt::Data for #name {
                const SHAPE: &'static __rt::Shape = {
                    static __GROUP: __rt::GroupShape =
                        __rt::GroupShape::new(::core::mem::size_of::<#name>(), #prefix, &[#(#described),*], #initialize, #class);
                    &__rt::Shape::of_group(&__GROUP, ::core::mem::size_of::<#name>())
                };
            }
            impl __rt::Place for #name {
                #[inline]
                fn region(this: &Self) -> __rt::Region<'_> { __rt::Region::of(this) }
            }
            #[allow(dead_code)]
            impl #name { #(#overlays)* }
            #deref
            #particular
        };
    })
}
