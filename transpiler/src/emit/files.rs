//! What a FILE has beyond the fields of a group.

use proc_macro2::TokenStream;
use quote::quote;

use super::Emitter;
use super::code::ident;
use super::literals::{count, string};
use super::names::BASE;
use crate::sema::ids::RecordId;
use crate::sema::program::{FilePart, FileSettings, KeyComponent};
use crate::sema::types::Type;

fn flags<'f>(flags: &'f [&str]) -> impl Iterator<Item = TokenStream> + 'f {
    flags
        .iter()
        .map(|flag| ident(&flag.to_ascii_lowercase()))
        .map(|flag| quote!(#flag))
}

impl Emitter<'_> {
    pub(super) fn file_settings(&mut self, label: &str, file: &FileSettings) -> Vec<TokenStream> {
        let (label, driver) = (string(label), string(&file.driver));
        let mut settings = vec![quote!(label = #label), quote!(driver = #driver)];
        for (key, value) in [
            ("name", &file.name),
            ("owner", &file.owner),
            ("driver_string", &file.driver_string),
        ] {
            if let Some(value) = value {
                let (key, value) = (ident(key), self.attribute_value(value));
                settings.push(quote!(#key = #value));
            }
        }
        settings.extend(flags(&file.flags));
        settings
    }

    /// The settings of a key, a memo or a blob, and the type of a memo.
    pub(super) fn file_part(
        &self,
        file: RecordId,
        part: &FilePart,
        ty: &Type,
    ) -> (Vec<TokenStream>, Option<TokenStream>) {
        match part {
            FilePart::Key {
                is_index,
                components,
                flags: own,
            } => {
                let (kind, components) = (
                    ident(if *is_index { "index" } else { "key" }),
                    components
                        .iter()
                        .map(|component| self.component(file, component)),
                );
                (
                    std::iter::once(quote!(#kind(#(#components),*)))
                        .chain(flags(own))
                        .collect(),
                    None,
                )
            }
            FilePart::Memo { flags: own } => {
                let size = count(self.program.size_of(ty).unwrap_or_default());
                (flags(own).collect(), Some(quote!(Memo<#size>)))
            }
            FilePart::Blob { flags: own } => (flags(own).collect(), None),
        }
    }

    fn component(&self, file: RecordId, component: &KeyComponent) -> TokenStream {
        let records = &self.program.records;
        let mut current = records[file]
            .fields
            .last()
            .and_then(|buffer| buffer.ty.record());
        let mut names = Vec::new();
        for &(record, index) in &component.path {
            let inherited = current
                .and_then(|current| self.program.distance(current, record))
                .unwrap_or(0);
            let (bases, name) = (
                std::iter::repeat_n(ident(BASE), inherited),
                ident(self.names.field(record, index)),
            );
            let call = records[record].fields[index].over.map(|_| quote!(()));
            names.push(quote!(#(#bases.)* #name #call));
            current = records[record].fields[index].ty.record();
        }
        let sign = component.descending.then(|| quote!(-));
        quote!(#sign #(#names).*)
    }
}
