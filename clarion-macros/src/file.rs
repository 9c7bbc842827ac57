//! `derive(File)`.

use proc_macro2::{TokenStream, TokenTree};
use quote::{format_ident, quote};
use syn::ext::IdentExt;
use syn::meta::ParseNestedMeta;
use syn::{Attribute, Data, DeriveInput, Error, Expr, Ident, LitStr, Result, Token};

const FILE_FLAGS: [&str; 5] = ["create", "reclaim", "encrypt", "oem", "thread"];
const FILE_EXPRESSIONS: [&str; 3] = ["name", "owner", "driver_string"];
const KEY_FLAGS: [&str; 4] = ["primary", "dup", "nocase", "opt"];

fn settings(
    attributes: &[Attribute],
    mut read: impl FnMut(&str, &ParseNestedMeta) -> Result<()>,
) -> Result<()> {
    let mut ours = attributes
        .iter()
        .filter(|attribute| attribute.path().is_ident("clarion"));
    ours.try_for_each(|attribute| {
        attribute.parse_nested_meta(|meta| read(&meta.path.require_ident()?.to_string(), &meta))
    })
}

fn string(meta: &ParseNestedMeta) -> Result<String> {
    Ok(meta.value()?.parse::<LitStr>()?.value())
}

/// `flag: true,` or `flag: false,` for each of `all`.
fn flag_fields(all: &[&str], set: &[String]) -> TokenStream {
    let field = |flag: &&str| {
        let (name, is_set) = (
            format_ident!("{flag}"),
            set.iter().any(|other| other == flag),
        );
        quote!(#name: #is_set,)
    };
    all.iter().map(field).collect()
}

/// Each component is what follows `record.` in an expression for it, after a sign.
fn components(meta: &ParseNestedMeta) -> Result<Vec<TokenStream>> {
    let list;
    syn::parenthesized!(list in meta.input);
    let mut components = Vec::new();
    while !list.is_empty() {
        let descending = list.parse::<Option<Token![-]>>()?.is_some();
        let mut path = Vec::new();
        while !list.is_empty() && list.parse::<Option<Token![,]>>()?.is_none() {
            path.push(list.parse::<TokenTree>()?);
        }
        components.push(quote!((_record.#(#path)*.as_var(), #descending)));
    }
    Ok(components)
}

enum Member {
    Key(TokenStream),
    Memo(TokenStream),
}

fn member(file: &Ident, record: &syn::Type, ident: &Ident, field: &syn::Field) -> Result<Member> {
    let mut label = ident.unraw().to_string().replace('_', "").to_uppercase();
    let (mut name, mut flags, mut key) = (String::new(), Vec::new(), None);
    settings(&field.attrs, |setting, meta| {
        match setting {
            "label" => label = string(meta)?.to_uppercase(),
            "name" => name = string(meta)?,
            "key" | "index" => key = Some((setting == "index", components(meta)?)),
            flag if flag == "binary" || KEY_FLAGS.contains(&flag) => flags.push(flag.to_owned()),
            _ => return Err(meta.error("expected `key`, `index`, `label`, `name`, `primary`, `dup`, `nocase`, `opt` or `binary`")),
        }
        Ok(())
    })?;
    let common =
        quote!(offset: ::core::mem::offset_of!(#file, #ident), label: #label, name: #name,);
    let ty = &field.ty;
    Ok(match key {
        Some((false, components)) if components.is_empty() => {
            return Err(Error::new_spanned(ident, "a key needs a component"));
        }
        Some((is_index, components)) => {
            let flags = flag_fields(&KEY_FLAGS, &flags);
            Member::Key(quote!(__rt::KeyShape {
                #common #flags is_index: #is_index,
                components: |cells| {
                    let _: fn(&#file) -> &::clarion_rt::Key = |file| &file.#ident;
                    let _record = __rt::cast::<#record>(cells);
                    ::std::vec![#(#components),*]
                },
            }))
        }
        None => {
            let flags = flag_fields(&["binary"], &flags);
            Member::Memo(
                quote!(__rt::MemoShape { #common #flags size: <#ty as __rt::MemoOrBlob>::SIZE }),
            )
        }
    })
}

pub(crate) fn derive(input: TokenStream) -> Result<TokenStream> {
    let input: DeriveInput = syn::parse2(input)?;
    let file = &input.ident;
    let mut representations = input
        .attrs
        .iter()
        .filter(|attribute| attribute.path().is_ident("repr"))
        .peekable();
    let is_c = representations.peek().is_some()
        && representations.all(|repr| repr.parse_args::<Ident>().is_ok_and(|c| c == "C"));
    let fields: Vec<_> = match &input.data {
        Data::Struct(data) => data
            .fields
            .iter()
            .filter_map(|field| Some((field.ident.as_ref()?, field)))
            .collect(),
        _ => Vec::new(),
    };
    let (base, members, record) = match &fields[..] {
        [(base, _), members @ .., (name, record)]
            if *name == "record" && is_c && input.generics.params.is_empty() =>
        {
            (base, members, &record.ty)
        }
        _ => {
            return Err(Error::new_spanned(
                file,
                "a file is a `#[repr(C)]` struct that starts with a `DynFile` and ends with `record`",
            ));
        }
    };

    let (mut label, mut driver, mut prefix) = (file.to_string(), None, String::new());
    let (mut flags, mut expressions) = (Vec::new(), Vec::new());
    settings(&input.attrs, |setting, meta| {
        match setting {
            "label" => label = string(meta)?,
            "driver" => driver = Some(string(meta)?),
            "prefix" => prefix = string(meta)?.to_uppercase(),
            // Any file can be bound.
            "bindable" => {}
            flag if FILE_FLAGS.contains(&flag) => flags.push(flag.to_owned()),
            name if FILE_EXPRESSIONS.contains(&name) => {
                expressions.push((name.to_owned(), meta.value()?.parse::<Expr>()?))
            }
            _ => return Err(meta.error("this is not an attribute of a FILE")),
        }
        Ok(())
    })?;
    let driver = driver
        .ok_or_else(|| Error::new_spanned(file, "a file needs `#[clarion(driver = \"..\")]`"))?;
    let flags = flag_fields(&FILE_FLAGS, &flags);
    let expressions = FILE_EXPRESSIONS.map(|setting| {
        let name = format_ident!("{setting}");
        match expressions.iter().find(|(other, _)| other == setting) {
            Some((_, value)) => quote!(#name: ::core::option::Option::Some(|| ::clarion_rt::AsValue::to_text(&(#value))),),
            None => quote!(#name: ::core::option::Option::None,),
        }
    });
    let (mut keys, mut memos) = (Vec::new(), Vec::new());
    for (ident, field) in members {
        match member(file, record, ident, field)? {
            Member::Key(key) => keys.push(key),
            Member::Memo(memo) => memos.push(memo),
        }
    }
    let types = fields.iter().map(|(_, field)| &field.ty);

    Ok(quote! {
        const _: () = {
            use ::clarion_rt::__macro_support as __rt;
            #[allow(unused_imports)]
            use __rt::Place as _;
            // SAFETY: the struct is `repr(C)`, and `SHAPE` names each field's type as `Data`, so it has alignment 1 and no padding.
            unsafe impl __rt::Plain for #file {}
            impl __rt::Data for #file {
                const SHAPE: &'static __rt::Shape = {
                    #(let _ = <#types as __rt::Data>::SHAPE;)*
                    let _: fn(&#file) -> &::clarion_rt::DynFile = |file| &file.#base;
                    static __FILE: __rt::FileShape = __rt::FileShape {
                        label: #label,
                        driver: #driver,
                        prefix: #prefix,
                        #flags
                        #(#expressions)*
                        keys: &[#(#keys),*],
                        memos: &[#(#memos),*],
                        record_offset: ::core::mem::offset_of!(#file, record),
                        record: <#record as __rt::Data>::SHAPE,
                        table: __rt::TableCache::new(),
                    };
                    &__rt::Shape::of_file(&__FILE, ::core::mem::size_of::<#file>())
                };
            }
            impl __rt::Place for #file {
                #[inline]
                fn region(this: &Self) -> __rt::Region<'_> { __rt::Region::of(&this.record) }
                fn clear(&self) { __rt::Place::clear(&self.#base) }
                fn clear_high(&self) { __rt::Place::clear_high(&self.#base) }
                fn clear_low(&self) { __rt::Place::clear_low(&self.#base) }
            }
            impl ::core::ops::Deref for #file {
                type Target = #record;
                #[inline]
                fn deref(&self) -> &#record { &self.record }
            }
            impl ::clarion_rt::FileStatements for #file {
                #[inline]
                fn as_file(&self) -> &::clarion_rt::DynFile { &self.#base }
            }
            impl ::clarion_rt::Properties for #file {
                fn property_at(&self, property: i32, index: i32) -> ::clarion_rt::Value {
                    ::clarion_rt::Properties::property_at(&self.#base, property, index)
                }
                fn store_property(&self, property: i32, index: i32, value: ::clarion_rt::Value) {
                    ::clarion_rt::Properties::store_property(&self.#base, property, index, value)
                }
            }
        };
    })
}
