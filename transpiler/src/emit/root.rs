//! The crate's root, and the tables that lead a run-time failure back to its Clarion line.

use proc_macro2::TokenStream;
use quote::quote;

use super::code::{Code, ident};
use super::layout::{Item, SOURCE_LINES};
use super::literals::{count, string};
use super::notes::{Note, NoteKind, Remarks};
use super::print::{self, Printed, item_mark, macro_name};
use super::{Emitter, GeneratedFile};
use crate::sema::program::Home;
use crate::sema::types::Type;

/// Each group of allowed lints, with the reason that is printed above it.
const ALLOWED: &[(&str, &[&str])] = &[
    (
        "Clarion starts every variable at zero or blank, and all that the source declares is kept.",
        &[
            "dead_code",
            "unreachable_code",
            "unused_assignments",
            "unused_imports",
            "unused_variables",
        ],
    ),
    ("A LONG wraps.", &["arithmetic_overflow"]),
    (
        "Conditions, constants and procedures keep the shape that their author gave them.",
        &[
            "clippy::approx_constant",
            "clippy::collapsible_if",
            "clippy::collapsible_match",
            "clippy::if_same_then_else",
            "clippy::manual_range_contains",
            "clippy::too_many_arguments",
            "clippy::wrong_self_convention",
        ],
    ),
];

/// Code of the translator's own, whose comments come from no source.
#[derive(Default)]
struct OwnCode {
    notes: Vec<Note>,
    remarks: Vec<Remarks>,
}

impl OwnCode {
    fn paragraph(&mut self, lines: &[&str]) -> usize {
        self.notes.push(Note {
            kind: NoteKind::Paragraph(None),
            spans: Vec::new(),
        });
        self.remarks.push(Remarks {
            blank_before: true,
            lines: lines.iter().map(|&line| line.to_owned()).collect(),
        });
        self.notes.len() - 1
    }
}

impl Emitter<'_> {
    pub(super) fn crate_files(
        &mut self,
        name: &str,
        modules: Vec<(&str, Printed)>,
    ) -> syn::Result<Vec<GeneratedFile>> {
        let file = |path: String, text: String| GeneratedFile { path, text };
        let is_program = self.program.main.is_some();
        let mut names: Vec<_> = modules
            .iter()
            .map(|(name, _)| *name)
            .chain(is_program.then_some(SOURCE_LINES))
            .collect();
        names.sort_unstable();
        let mut files = vec![file(
            if is_program {
                "src/main.rs"
            } else {
                "src/lib.rs"
            }
            .into(),
            self.root(name, &names)?,
        )];
        if is_program {
            files.push(file(
                format!("src/{SOURCE_LINES}.rs"),
                self.line_maps(&modules)?,
            ));
        }
        for (module, Printed { text, lines }) in modules {
            files.push(file(format!("src/{module}.rs"), text));
            files.extend(
                (is_program && !lines.is_empty())
                    .then(|| file(format!("src/{SOURCE_LINES}/{module}.tsv"), lines)),
            );
        }
        Ok(files)
    }

    fn root(&mut self, name: &str, modules: &[&str]) -> syn::Result<String> {
        let mut own = OwnCode::default();
        let mut tokens = TokenStream::new();
        for (reason, lints) in ALLOWED {
            let mark = print::inner_mark(own.paragraph(&[&format!("// {reason}")]));
            let lints = lints
                .iter()
                .map(|lint| lint.split("::").map(ident).collect::<Vec<_>>())
                .map(|path| quote!(#(#path)::*));
            tokens.extend(quote!(#mark #![allow(#(#lints),*)]));
        }
        let (title, gap) = (
            print::inner_mark(own.paragraph(&[
                &format!("//! `{name}`, translated from Clarion by clarion2rust."),
                "",
            ])),
            item_mark(own.paragraph(&[])),
        );
        let (visibility, modules) = (
            self.program.main.is_none().then(|| quote!(pub)),
            modules.iter().map(|module| ident(module)),
        );
        let main = self.program.main.map(|main| {
            let (first, second) = (item_mark(own.paragraph(&[])), item_mark(own.paragraph(&[])));
            let start = self
                .start(name)
                .method("run", &[Code::atom(self.path(Item::Procedure(main)))]);
            quote!(#first use clarion_rt::prelude::*; #second pub fn main() -> ExitCode { #start })
        });
        let modules: Vec<_> = modules
            .map(|module| quote!(#visibility mod #module;))
            .collect();
        let gap = (!modules.is_empty()).then_some(gap);
        let tokens = quote!(#title #![forbid(unsafe_code)] #tokens #gap #(#modules)* #main);
        Ok(print::print(tokens, &own.notes, &own.remarks, self.sources)?.text)
    }

    /// The `Program`, with its global objects in the order of their declaration.
    fn start(&mut self, name: &str) -> Code {
        let lines = ident(SOURCE_LINES);
        let mut program = Code::atom(quote!(Program::new)).call(&[Code::atom(string(name))]);
        program = program
            .method("code_page", &[Code::atom(count(self.code_page.number()))])
            .method("lines", &[Code::atom(quote!(#lines::LINES))]);
        for (id, variable) in self.program.variables.iter() {
            if matches!(
                (variable.home, &variable.ty),
                (Home::Static | Home::Threaded, Type::Object(_))
            ) {
                program = program.method(
                    "construct",
                    &[Code::atom(self.path(Item::Static(id))).borrowed()],
                );
            }
        }
        program
    }

    fn line_maps(&self, modules: &[(&str, Printed)]) -> syn::Result<String> {
        let mut own = OwnCode::default();
        let title = item_mark(own.paragraph(&[
            "//! The Clarion line behind each Rust line, for the message of a run-time failure.",
            "//! A module whose length has changed is reported by its Rust line alone.",
            "",
        ]));
        let gap = item_mark(own.paragraph(&[]));
        let (bytes, text) = (macro_name("include_bytes"), macro_name("include_str"));
        let maps = modules.iter().filter(|(_, printed)| !printed.lines.is_empty()).map(|(module, printed)| {
            let (path, source, table) = (format!("src/{module}.rs"), format!("{module}.rs"), format!("{SOURCE_LINES}/{module}.tsv"));
            let length = count(printed.text.len());
            quote!(LineMap { rust_file: #path, unedited: #bytes(#source).len() == #length, lines: #text(#table) })
        });
        let tokens = quote!(#title use clarion_rt::prelude::LineMap; #gap pub static LINES: &[LineMap] = &[#(#maps),*];);
        Ok(print::print(tokens, &own.notes, &own.remarks, self.sources)?.text)
    }
}
