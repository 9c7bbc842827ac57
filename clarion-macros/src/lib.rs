//! Derives and macros that keep translated Clarion short. Use them through `clarion-rt`.

mod text;

use proc_macro::TokenStream;

fn expanded(result: syn::Result<proc_macro2::TokenStream>) -> TokenStream {
    result.unwrap_or_else(syn::Error::into_compile_error).into()
}

/// Clarion's `&`: `text!("Total: {} of {limit}", count)` joins any values into a `Text`.
///
/// Arguments are borrowed, and each is appended before the next is evaluated. `{{` and `}}` are braces.
#[proc_macro]
pub fn text(input: TokenStream) -> TokenStream {
    expanded(text::text(input.into()))
}

/// A decimal constant: `dec!(-12.50)` is a `Fixed<4, 2>`.
#[proc_macro]
pub fn dec(input: TokenStream) -> TokenStream {
    expanded(text::dec(input.into()))
}
