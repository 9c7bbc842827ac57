//! From the typed tree to Rust source. This stage decides no semantics.

mod adapters;
mod assignments;
mod callbacks;
mod calls;
mod casing;
mod code;
mod declarations;
mod externals;
mod files;
mod frames;
mod layout;
mod literals;
mod names;
mod notes;
mod places;
mod print;
mod procedures;
mod root;
mod statements;
mod types;
mod values;
mod variables;

use std::collections::{BTreeMap, BTreeSet};

use clarion_rt::CodePage;
use proc_macro2::TokenStream;
use quote::quote;
use rustc_hash::FxHashSet;

use crate::analysis::Analysis;
use crate::project::Loaded;
use crate::sema::ids::{BodyId, VariableId};
use crate::sema::program::{Home, Program};
use crate::source::{Sources, Span};
use code::{Code, ident};
use frames::Frames;
use layout::{Item, Layout, ModuleId};
use names::Names;
use notes::{Note, NoteKind};

/// A file of the generated crate.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct GeneratedFile {
    /// From the crate's folder, with forward slashes.
    pub path: String,
    pub text: String,
}

/// A procedure that the program calls and that has no Clarion source.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Unfilled {
    pub name: String,
    pub span: Span,
}

pub struct Emitted {
    pub files: Vec<GeneratedFile>,
    pub unfilled: Vec<Unfilled>,
}

struct Emitter<'a> {
    program: &'a Program,
    analysis: &'a Analysis,
    sources: &'a Sources,
    layout: &'a Layout,
    names: &'a Names,
    frames: &'a Frames,
    code_page: CodePage,
    /// The declarations of variables, which keep the comment of a line that also declares a type.
    variable_lines: FxHashSet<Span>,
    notes: Vec<Note>,
    unfilled: Vec<Unfilled>,
    /// Of the standard equates and types, only those in use are written.
    standard_in_use: FxHashSet<Item>,
    /// `None` in the crate's root.
    module: Option<ModuleId>,
    /// The names that the module takes from others.
    imports: BTreeMap<&'a str, ModuleId>,
    body: Option<BodyId>,
    /// While a procedure's frame is being made, its fields are still plain variables.
    before_frame: bool,
    /// The static view or window whose declaration is being written.
    setting_up: Option<VariableId>,
    breakables: Vec<statements::Breakable<'a>>,
}

/// The error is a fault of the translator: it wrote something that is not Rust.
pub fn emit(
    name: &str,
    program: &Program,
    analysis: &Analysis,
    loaded: &Loaded,
) -> syn::Result<Emitted> {
    let layout = Layout::of(program, analysis, loaded);
    let frames = frames::frames(program, analysis);
    let names = Names::of(program, &layout, &frames);
    let variables = program
        .variables
        .iter()
        .map(|(_, variable)| variable)
        .filter(|variable| variable.home != Home::TypeOnly);
    let mut emitter = Emitter {
        program,
        analysis,
        sources: &loaded.sources,
        layout: &layout,
        names: &names,
        frames: &frames,
        code_page: CodePage::from_number(program.code_page).unwrap_or_default(),
        variable_lines: variables.map(|variable| variable.origin.span).collect(),
        notes: Vec::new(),
        unfilled: Vec::new(),
        standard_in_use: FxHashSet::default(),
        module: None,
        imports: BTreeMap::new(),
        body: None,
        before_frame: false,
        setting_up: None,
        breakables: Vec::new(),
    };
    let mut modules = Vec::new();
    // The standard module comes last, when it is known what the others need of it.
    for id in (0..layout.modules.len()).rev().map(ModuleId) {
        modules.extend(emitter.module(id, loaded).map(|tokens| (id, tokens)));
    }
    modules.sort_by_key(|(id, _)| &layout.modules[id.0].name);
    let kept: Vec<_> = program
        .untranslated
        .values()
        .flatten()
        .chain(&program.skipped)
        .copied()
        .collect();
    let remarks = notes::resolve(&emitter.notes, &kept, loaded);
    let mut printed = Vec::new();
    for (id, tokens) in modules {
        let module = &layout.modules[id.0];
        let page = print::print(tokens, &emitter.notes, &remarks, &loaded.sources)?;
        if !page.text.is_empty()
            || Some(id)
                == program
                    .main
                    .map(|main| layout.module_of(Item::Procedure(main)))
        {
            printed.push((module.name.as_str(), page));
        }
    }
    let files = emitter.crate_files(name, printed)?;
    emitter.unfilled.sort_by_key(|unfilled| unfilled.span);
    Ok(Emitted {
        files,
        unfilled: emitter.unfilled,
    })
}

impl<'a> Emitter<'a> {
    fn module(&mut self, id: ModuleId, loaded: &Loaded) -> Option<TokenStream> {
        let module = &self.layout.modules[id.0];
        self.module = Some(id);
        let headers = loaded
            .modules
            .iter()
            .map(|unit| unit.span)
            .filter(|span| module.files.contains(&span.file))
            .collect();
        let header = print::statement_mark(self.note(NoteKind::Header, headers));
        let items = if id == Layout::STANDARD {
            self.standard_items()
        } else {
            module.items.iter().map(|&item| self.item(item)).collect()
        };
        let files = module
            .files
            .iter()
            .filter(|&&file| !layout::is_standard(self.sources, file));
        let ends: Vec<_> = files
            .map(|&file| print::statement_mark(self.note(NoteKind::EndOf(file), Vec::new())))
            .collect();
        let imports = self.imports(&items);
        self.module = None;
        (!items.is_empty() || !ends.is_empty()).then(|| quote!(#header #imports #items #(#ends)*))
    }

    fn standard_items(&mut self) -> TokenStream {
        let items = &self.layout.modules[Layout::STANDARD.0].items;
        let mut written = BTreeMap::new();
        // An equate may be defined by another, always an earlier one.
        for (position, &item) in items.iter().enumerate().rev() {
            if self.standard_in_use.contains(&item) {
                written.insert(position, self.item(item));
            }
        }
        written.into_values().collect()
    }

    fn item(&mut self, item: Item) -> TokenStream {
        match item {
            Item::Constant(id) => self.constant_item(id),
            Item::Static(id) => self.static_item(id),
            Item::Record(id) => self.record_item(id),
            Item::Interface(id) => self.interface_item(id),
            Item::Picture(id) => self.picture_item(id),
            Item::Methods(id) => self.methods_item(id),
            Item::Procedure(id) => self.procedure_item(id),
            Item::Frame(_) | Item::Routine(_) => TokenStream::new(),
        }
    }

    fn imports(&mut self, items: &TokenStream) -> TokenStream {
        if items.is_empty() {
            return TokenStream::new();
        }
        let mut by_module: BTreeMap<&str, BTreeSet<&str>> = BTreeMap::new();
        for (name, module) in std::mem::take(&mut self.imports) {
            by_module
                .entry(&self.layout.modules[module.0].name)
                .or_default()
                .insert(name);
        }
        let siblings = by_module.into_iter().map(|(module, names)| {
            let (module, names): (_, Vec<_>) =
                (ident(module), names.into_iter().map(ident).collect());
            match names.as_slice() {
                [only] => quote!(use super::#module::#only;),
                _ => quote!(use super::#module::{#(#names),*};),
            }
        });
        let [first, second, third] = [(); 3]
            .map(|()| print::statement_mark(self.note(NoteKind::Paragraph(None), Vec::new())));
        quote!(#first use clarion_rt::prelude::*; #second #(#siblings)* #third)
    }

    fn note(&mut self, kind: NoteKind, spans: Vec<Span>) -> usize {
        self.notes.push(Note { kind, spans });
        self.notes.len() - 1
    }

    fn item_note(&mut self, kind: NoteKind, spans: Vec<Span>) -> TokenStream {
        print::item_mark(self.note(kind, spans))
    }

    fn is_local_name(&self, name: &str) -> bool {
        let is_set_up = self
            .setting_up
            .is_some_and(|variable| self.setup_name(variable) == name);
        is_set_up
            || self
                .body
                .is_some_and(|body| self.names.locals[&body].contains(name))
    }

    /// The shortest path to an item, importing it where its name is free.
    fn path(&mut self, item: Item) -> TokenStream {
        let (name, home) = (self.names.item(item), self.layout.module_of(item));
        if home == Layout::STANDARD {
            self.standard_in_use.insert(item);
        }
        let (item, module) = (ident(name), ident(&self.layout.modules[home.0].name));
        let Some(here) = self.module else {
            return quote!(#module::#item);
        };
        let is_in_sight = here == home
            || (!self.names.modules[here.0].contains(name)
                && *self.imports.entry(name).or_insert(home) == home);
        match is_in_sight {
            true if self.is_local_name(name) => quote!(self::#item),
            true => quote!(#item),
            false => quote!(super::#module::#item),
        }
    }

    /// A function of the runtime, qualified where a name of the program hides it.
    fn runtime(&self, path: &str) -> Code {
        let segments = path.split("::").map(ident);
        let qualifier =
            (self.is_local_name(path) || self.names.functions.contains(path)).then(|| quote!(rt::));
        Code::atom(quote!(#qualifier #(#segments)::*))
    }
}
