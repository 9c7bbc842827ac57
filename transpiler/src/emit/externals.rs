//! Procedures that have a prototype and no Clarion source.

use clarion_rt::foreign;
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::Emitter;
use super::code::{Code, ident};
use super::literals::string;
use super::notes::NoteKind;
use crate::sema::ids::ProcedureId;
use crate::sema::program::{Parameter, Procedure, Program, Role};
use crate::sema::types::{Base, IntegerKind, StringKind, Type};

impl Emitter<'_> {
    /// Calls the runtime's portable version if there is one; otherwise it is for the user to fill in.
    pub(super) fn external(&mut self, id: ProcedureId, prefix: TokenStream) -> TokenStream {
        let procedure = &self.program.procedures[id];
        let (name, span) = (self.clarion_name(id), procedure.origin.span);
        let (signature, parameters) = self.prototype(id);
        let linked = procedure
            .link_name
            .as_ref()
            .map_or(String::new(), |link| format!(" (linked as `{link}`)"));
        let location = self.location(span);
        let (footer, body) = match portable(self.program, procedure, &parameters)
            .or_else(|| self.callback_body(procedure, &parameters))
        {
            Some(body) => (format!("From `{name}`{linked}, {location}."), body),
            None if self.is_embedded && procedure.role == Role::Free => (
                format!("Supplied in Rust: `{name}`{linked}, {location}, has no Clarion source."),
                self.supplied_body(id, &parameters),
            ),
            None => {
                self.unfilled.push((name.clone(), span));
                let (function, label, at) = (
                    ident(if procedure.is_constructor() || procedure.is_destructor() {
                        "unfilled_hook"
                    } else {
                        "unfilled_external"
                    }),
                    string(&name),
                    string(&location),
                );
                (
                    format!(
                        "To be filled in: `{name}`{linked}, {location}, has no Clarion source."
                    ),
                    quote!(#function(#label, #at)),
                )
            }
        };
        let mark = self.item_note(NoteKind::Paragraph(Some(footer)), vec![span]);
        let caller = matches!(procedure.role, Role::Free).then(|| quote!(#[track_caller]));
        quote!(#mark #caller #prefix #signature { #body })
    }
}

/// Whether the runtime has a body for a procedure that has no source.
pub fn is_filled(program: &Program, procedure: &Procedure) -> bool {
    let names = vec![ident("argument"); procedure.signature.parameters.len()];
    portable(program, procedure, &names).is_some()
        || ["CALLBACK", "SQLCALLBACK"]
            .iter()
            .any(|label| procedure.label.eq_ignore_ascii_case(label))
}

fn portable(program: &Program, procedure: &Procedure, names: &[Ident]) -> Option<TokenStream> {
    let parameters = &procedure.signature.parameters;
    let function = foreign::find(procedure.link_name.as_deref().unwrap_or(&procedure.label))?;
    if procedure.role != Role::Free || function.arguments != parameters.len() {
        return None;
    }
    let mut copies = TokenStream::new();
    let words = parameters
        .iter()
        .zip(names)
        .map(|(parameter, name)| word(parameter, name, &mut copies))
        .collect::<Option<Vec<_>>>()?;
    let function = ident(function.rust_name);
    let call = Code::atom(quote!(clarion_rt::foreign::#function)).call(&words);
    let result = match &procedure.signature.returns {
        None => quote!(#call;),
        Some(Type::Integer(IntegerKind::Byte)) => quote!(rt::to_byte(#call)),
        Some(Type::Integer(IntegerKind::Short)) => quote!(rt::to_short(#call)),
        Some(Type::Integer(IntegerKind::UShort)) => quote!(rt::to_ushort(#call)),
        Some(Type::Integer(_)) => quote!(#call),
        Some(Type::ULong) => quote!(#call.to_ulong()),
        Some(Type::Any) => quote!(#call.to_value()),
        Some(Type::String(StringKind::Terminated, _)) => quote!(rt::cstr_at(#call).to_text()),
        Some(Type::Reference(target))
            if matches!(**target, Type::String(StringKind::Terminated, _)) =>
        {
            quote!(rt::cstr_at(#call))
        }
        Some(Type::Reference(target))
            if program.size_of(target).is_some() && !matches!(**target, Type::Procedure(_)) =>
        {
            quote!(rt::at_address(#call))
        }
        Some(_) => return None,
    };
    Some(quote!(#copies #result))
}

/// The 32 bits that C gets for a parameter.
fn word(parameter: &Parameter, name: &Ident, copies: &mut TokenStream) -> Option<Code> {
    let given = Code::atom(name);
    if !parameter.is_value() {
        let tokens = match (&parameter.ty, parameter.omittable) {
            (Type::Procedure(_), _) => return None,
            (_, true) => quote!(#name.map_or(0, |given| given.address())),
            (_, false) => quote!(#name.address()),
        };
        return Some(Code::atom(tokens));
    }
    let given = if parameter.omittable {
        given.method("unwrap_or_default", &[])
    } else {
        given
    };
    match parameter.ty.base()? {
        Base::Long => Some(given),
        Base::ULong | Base::Value => Some(given.method("to_long", &[])),
        Base::Text => {
            copies.extend(quote!(let #name = Local::cstr_copy_of(#given);));
            Some(Code::atom(quote!(#name.address())))
        }
        _ => None,
    }
}
