//! Derives and macros that keep translated Clarion short. Use them through `clarion-rt`.

mod file;
mod methods;
mod structure;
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

/// Makes a `#[repr(C)]` struct of cells a GROUP or the record of a QUEUE.
///
/// The struct takes `#[clarion(prefix = "LIN")]`. Fields take, in `#[clarion(..)]`:
///
/// | attribute | meaning |
/// | --- | --- |
/// | `label = "X:Y"` | The Clarion label, where it is not the field's name without underscores |
/// | `anonymous` | The field has no label |
/// | `name = "ext"` | The NAME attribute |
/// | `init = 5` | The initial value, of each element for an array |
/// | `over = other` | OVER, on a field of type `Over<T>`; a method with the field's name gives the `&T` |
/// | `base` | On the first field: the parent group, which the struct dereferences to |
#[proc_macro_derive(Group, attributes(clarion))]
pub fn derive_group(input: TokenStream) -> TokenStream {
    expanded(structure::derive(input.into(), structure::Structure::Group))
}

/// Makes a `#[repr(C)]` struct a CLASS. Its first field is the parent class or `Object`, and it needs one `#[methods] impl`.
///
/// Attributes are those of `Group`, and `#[clarion(implements(field: Trait, ..))]` on the struct, which ties
/// an `Interface` field, its own or inherited, to the class's `impl` of a trait.
#[proc_macro_derive(Class, attributes(clarion))]
pub fn derive_class(input: TokenStream) -> TokenStream {
    expanded(structure::derive(input.into(), structure::Structure::Class))
}

/// Marks the `impl` with a class's special methods.
///
/// | attribute | meaning |
/// | --- | --- |
/// | `#[constructor]` | Runs when an object is made, after the parents' constructors unless `(replace)` |
/// | `#[destructor]` | Runs when an object ends, before the parents' destructors unless `(replace)` |
/// | `#[overridable]` | VIRTUAL: `name` calls the body of the object's real class, `name_impl` this body |
/// | `#[overrides(Base)]` | DERIVED, naming the class that has the `#[overridable]` method |
#[proc_macro_attribute]
pub fn methods(arguments: TokenStream, input: TokenStream) -> TokenStream {
    expanded(
        syn::parse::<syn::parse::Nothing>(arguments).and_then(|_| methods::methods(input.into())),
    )
}

/// Makes a `#[repr(C)]` struct a FILE: a `DynFile`, then keys, memos and blobs, then a group named `record`.
///
/// The struct takes, in `#[clarion(..)]`, the strings `label`, `driver` and `prefix`; the flags `create`, `reclaim`,
/// `encrypt`, `oem`, `thread` and `bindable`; and `name`, `owner` and `driver_string`, which are expressions.
///
/// | field attribute | meaning |
/// | --- | --- |
/// | `key(a, -b.c)`, `index(..)` | The components of a `Key`, as they follow `record.`; `index()` is dynamic |
/// | `primary`, `dup`, `nocase`, `opt` | The attributes of a key |
/// | `binary` | BINARY on a `Memo` or a `Blob` |
/// | `label = "X"`, `name = "ext"` | As on the field of a group |
#[proc_macro_derive(File, attributes(clarion))]
pub fn derive_file(input: TokenStream) -> TokenStream {
    expanded(file::derive(input.into()))
}
