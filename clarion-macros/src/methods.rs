//! `#[methods]`: constructors, destructors and virtual methods. Bodies pass through unparsed.

use proc_macro2::{Delimiter, Group, Span, TokenStream, TokenTree};
use quote::{ToTokens, format_ident, quote};
use syn::ext::IdentExt;
use syn::parse::{Parse, ParseStream};
use syn::{Attribute, Error, FnArg, Ident, Meta, Path, Result, Signature, Token, Type, Visibility};

/// Whether the parents' constructor or destructor runs as well.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Parents {
    Run,
    Replaced,
}

enum Dispatch {
    Static,
    Overridable,
    /// With the class that introduced the method.
    Overrides(Path),
}

struct Method {
    attributes: Vec<Attribute>,
    visibility: Visibility,
    signature: Signature,
    body: Group,
    constructor: Option<Parents>,
    destructor: Option<Parents>,
    dispatch: Dispatch,
}

enum Item {
    Method(Box<Method>),
    /// Anything without one of our attributes.
    Verbatim(TokenStream),
}

const MARKERS: [&str; 4] = ["constructor", "destructor", "overridable", "overrides"];

fn is_marker(attribute: &Attribute) -> bool {
    MARKERS
        .iter()
        .any(|marker| attribute.path().is_ident(marker))
}

fn parents(attribute: &Attribute) -> Result<Parents> {
    match &attribute.meta {
        Meta::Path(_) => Ok(Parents::Run),
        _ if attribute.parse_args::<Ident>()? == "replace" => Ok(Parents::Replaced),
        _ => Err(Error::new_spanned(attribute, "expected `replace`")),
    }
}

impl Parse for Item {
    fn parse(input: ParseStream) -> Result<Self> {
        let (markers, attributes): (Vec<_>, Vec<_>) = input
            .call(Attribute::parse_outer)?
            .into_iter()
            .partition(is_marker);
        if markers.is_empty() {
            let mut tokens = quote!(#(#attributes)*);
            let mut ended = false;
            while !ended && !input.is_empty() {
                let token: TokenTree = input.parse()?;
                ended = match &token {
                    TokenTree::Group(group) => group.delimiter() == Delimiter::Brace,
                    TokenTree::Punct(mark) => mark.as_char() == ';',
                    _ => false,
                };
                tokens.extend([token]);
            }
            return Ok(Self::Verbatim(tokens));
        }
        let mut method = Method {
            attributes,
            visibility: input.parse()?,
            signature: input.parse()?,
            body: input.parse()?,
            constructor: None,
            destructor: None,
            dispatch: Dispatch::Static,
        };
        if method
            .signature
            .receiver()
            .is_none_or(|receiver| receiver.reference.is_none() || receiver.mutability.is_some())
        {
            return Err(Error::new_spanned(
                &method.signature.ident,
                "this method must take `&self`",
            ));
        }
        for marker in &markers {
            match marker.path().require_ident()?.to_string().as_str() {
                "constructor" => method.constructor = Some(parents(marker)?),
                "destructor" => method.destructor = Some(parents(marker)?),
                "overridable" => method.dispatch = Dispatch::Overridable,
                _ => method.dispatch = Dispatch::Overrides(marker.parse_args()?),
            }
        }
        Ok(Self::Method(Box::new(method)))
    }
}

struct Implementation {
    attributes: Vec<Attribute>,
    class: Type,
    items: Vec<Item>,
}

impl Parse for Implementation {
    fn parse(input: ParseStream) -> Result<Self> {
        let mut attributes = input.call(Attribute::parse_outer)?;
        input.parse::<Token![impl]>()?;
        let class = input.parse()?;
        let content;
        syn::braced!(content in input);
        for inner in content.call(Attribute::parse_inner)? {
            attributes.push(Attribute {
                style: syn::AttrStyle::Outer,
                ..inner
            });
        }
        let mut items = Vec::new();
        while !content.is_empty() {
            items.push(content.parse()?);
        }
        Ok(Self {
            attributes,
            class,
            items,
        })
    }
}

/// A `static` inside an `impl` cannot say `Self`.
fn without_self(tokens: TokenStream, class: &Type) -> TokenStream {
    let replace = |token| match token {
        TokenTree::Ident(ident) if ident == "Self" => class.to_token_stream(),
        TokenTree::Group(group) => {
            Group::new(group.delimiter(), without_self(group.stream(), class)).into_token_stream()
        }
        other => other.into(),
    };
    tokens.into_iter().flat_map(replace).collect()
}

impl Method {
    fn types(&self) -> Vec<&Type> {
        let typed = self
            .signature
            .inputs
            .iter()
            .filter_map(|input| match input {
                FnArg::Typed(parameter) => Some(&*parameter.ty),
                FnArg::Receiver(_) => None,
            });
        typed.collect()
    }

    /// Names for passing the parameters on: their own where they have plain ones.
    fn arguments(&self) -> Vec<Ident> {
        let names =
            self.signature
                .inputs
                .iter()
                .enumerate()
                .filter_map(|(index, input)| match input {
                    FnArg::Typed(parameter) => Some(match &*parameter.pat {
                        syn::Pat::Ident(plain) => {
                            Ident::new_raw(&plain.ident.unraw().to_string(), Span::call_site())
                        }
                        _ => format_ident!("__parameter{index}"),
                    }),
                    FnArg::Receiver(_) => None,
                });
        names.collect()
    }

    /// The name of the method that does the work without dispatch.
    fn direct_name(&self) -> Ident {
        let name = &self.signature.ident;
        match self.dispatch {
            Dispatch::Static => name.clone(),
            _ => format_ident!(
                "{}_impl",
                name.unraw().to_string().trim_end_matches('_'),
                span = name.span()
            ),
        }
    }

    fn table_name(&self) -> Ident {
        format_ident!("__VIRTUAL_{}", self.signature.ident.unraw())
    }

    /// The method's body under its direct name, with the parents' constructor before it or their destructor after.
    fn direct(&self) -> TokenStream {
        let Self {
            attributes,
            visibility,
            body,
            ..
        } = self;
        let mut signature = Signature {
            ident: self.direct_name(),
            ..self.signature.clone()
        };
        let before = (self.constructor == Some(Parents::Run))
            .then(|| quote!(::clarion_rt::__macro_support::construct_parent(self);));
        let after = (self.destructor == Some(Parents::Run))
            .then(|| quote!(::clarion_rt::__macro_support::destruct_parent(self);));
        if before.is_none() && after.is_none() {
            return quote!(#(#attributes)* #visibility #signature #body);
        }
        let own = format_ident!("__{}_body", self.signature.ident.unraw());
        let direct = std::mem::replace(&mut signature.ident, own.clone());
        let (arguments, types, output) = (self.arguments(), self.types(), &signature.output);
        let docs = attributes
            .iter()
            .filter(|attribute| attribute.path().is_ident("doc"));
        quote! {
            #(#attributes)* #signature #body
            #(#docs)*
            #visibility fn #direct(&self, #(#arguments: #types),*) #output {
                #before
                let __result = self.#own(#(#arguments),*);
                #after
                __result
            }
        }
    }

    /// The method that callers name, and the table behind it.
    fn dispatcher(&self, class: &Type) -> Option<TokenStream> {
        let (name, visibility, output) = (
            &self.signature.ident,
            &self.visibility,
            &self.signature.output,
        );
        let (arguments, types, table) = (self.arguments(), self.types(), self.table_name());
        let (introducer, declaration) = match &self.dispatch {
            Dispatch::Static => return None,
            Dispatch::Overrides(introducer) => (introducer.to_token_stream(), None),
            Dispatch::Overridable => {
                let ty = without_self(
                    quote!(::clarion_rt::__macro_support::Virtual<fn(&Self, #(#types),*) #output>),
                    class,
                );
                let label = format!("{}::{}", class.to_token_stream(), name.unraw());
                let declaration = quote! {
                    #[doc(hidden)]
                    #[allow(non_upper_case_globals, private_interfaces)]
                    pub const #table: &'static #ty = {
                        static TABLE: #ty = ::clarion_rt::__macro_support::Virtual::new(#label);
                        &TABLE
                    };
                };
                (quote!(Self), Some(declaration))
            }
        };
        let docs = self
            .attributes
            .iter()
            .filter(|attribute| attribute.path().is_ident("doc"));
        Some(quote! {
            #declaration
            #(#docs)*
            #[inline]
            #[track_caller]
            #[allow(dead_code, clippy::too_many_arguments)]
            #visibility fn #name(&self, #(#arguments: #types),*) #output {
                #introducer::#table.body(self)(self, #(#arguments),*)
            }
        })
    }

    fn binding(&self) -> Option<TokenStream> {
        let (direct, table, arguments) = (self.direct_name(), self.table_name(), self.arguments());
        match &self.dispatch {
            Dispatch::Static => None,
            Dispatch::Overridable => Some(quote!(Self::#table.bind(__class, Self::#direct);)),
            Dispatch::Overrides(introducer) => Some(quote! {
                #introducer::#table.bind(__class, |__this, #(#arguments),*| {
                    Self::#direct(::clarion_rt::__macro_support::downcast(__this), #(#arguments),*)
                });
            }),
        }
    }
}

/// The constant of `Methods` for the one method that `is_it`.
fn hook(
    constant: &str,
    methods: &[&Method],
    is_it: fn(&Method) -> bool,
) -> Result<Option<TokenStream>> {
    let mut marked = methods.iter().filter(|method| is_it(method));
    let Some(method) = marked.next() else {
        return Ok(None);
    };
    if let Some(wrong) = marked
        .next()
        .or((!method.types().is_empty()).then_some(method))
    {
        let message = format!(
            "a class has at most one {}, which takes only `&self`",
            constant.to_lowercase()
        );
        return Err(Error::new_spanned(&wrong.signature.ident, message));
    }
    let (constant, direct) = (format_ident!("{constant}"), method.direct_name());
    Ok(Some(quote! {
        const #constant: ::core::option::Option<fn(&::clarion_rt::__macro_support::Cells)> =
            ::core::option::Option::Some(|cells| { Self::#direct(::clarion_rt::__macro_support::cast(cells)); });
    }))
}

pub(crate) fn methods(input: TokenStream) -> Result<TokenStream> {
    let Implementation {
        attributes,
        class,
        items,
    } = syn::parse2(input)?;
    let mut marked = Vec::new();
    let mut members = TokenStream::new();
    for item in &items {
        match item {
            Item::Verbatim(tokens) => tokens.to_tokens(&mut members),
            Item::Method(method) => {
                members.extend(
                    method
                        .dispatcher(&class)
                        .into_iter()
                        .chain([method.direct()]),
                );
                marked.push(&**method);
            }
        }
    }
    let constructor = hook("CONSTRUCTOR", &marked, |method| {
        method.constructor.is_some()
    })?;
    let destructor = hook("DESTRUCTOR", &marked, |method| method.destructor.is_some())?;
    let bindings: Vec<_> = marked
        .iter()
        .filter_map(|method| method.binding())
        .collect();
    let bind = (!bindings.is_empty()).then(|| {
        quote! {
            const BIND_VIRTUALS: ::core::option::Option<fn(::clarion_rt::__macro_support::ClassId)> =
                ::core::option::Option::Some(|__class| { #(#bindings)* });
        }
    });
    Ok(quote! {
        #(#attributes)*
        impl #class { #members }
        impl ::clarion_rt::__macro_support::Methods for #class { #constructor #destructor #bind }
    })
}
