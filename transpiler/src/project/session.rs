//! The files and symbols that several parses share.

use std::path::Path;
use std::rc::Rc;

use super::finder::{Finder, folder_of};
use super::{Options, standard};
use crate::diagnostics::{Diagnostic, Severity};
use crate::source::{FileId, Sources};
use crate::syntax::ast::{Decl, ModuleKind};
use crate::syntax::{Context, Files, Symbols};

pub struct Session {
    pub(super) files: Files,
    pub(super) finder: Finder,
    pub(super) standard: Vec<Decl>,
    /// Upper case, each name once.
    pub(super) defines: Vec<(String, i32)>,
    standard_symbols: Rc<Symbols>,
    predefined: Rc<Symbols>,
}

impl Session {
    pub(super) fn new(options: &Options, missing_include: Severity) -> Self {
        let mut session = Session {
            files: Files::default(),
            finder: Finder::new(options, missing_include),
            standard: Vec::new(),
            defines: Vec::new(),
            standard_symbols: Rc::default(),
            predefined: Rc::default(),
        };
        let file = session
            .files
            .sources
            .add_builtin("standard equates", &standard::source());
        let (standard, symbols, problems) = session.context().parse_declarations(file);
        debug_assert_eq!(problems, []);
        session.standard = standard;
        session.standard_symbols = Rc::new(symbols);
        session.define(&options.defines);
        session
    }

    /// For files that are looked at each by itself, where a missing INCLUDE is only a warning.
    pub fn for_single_files(options: &Options) -> Self {
        Self::new(options, Severity::Warning)
    }

    pub fn sources(&self) -> &Sources {
        &self.files.sources
    }

    /// Sets the defines beyond the predefined ones. A later one replaces an earlier one of its name.
    pub(super) fn define(&mut self, defines: &[(String, i32)]) {
        self.defines = standard::predefined_symbols().collect();
        for (name, value) in defines {
            let name = name.to_ascii_uppercase();
            self.defines.retain(|(known, _)| *known != name);
            self.defines.push((name, *value));
        }
        let mut symbols = Symbols::inside(&self.standard_symbols);
        for (name, value) in &self.defines {
            symbols.define(name, *value);
        }
        self.predefined = Rc::new(symbols);
    }

    pub(super) fn context(&mut self) -> Context<'_> {
        Context {
            files: &mut self.files,
            includes: &mut self.finder,
            predefined: &self.predefined,
        }
    }

    /// Reads a file named on the command line, whose folder is then the program's.
    pub(super) fn open_input(&mut self, input: &Path) -> Result<FileId, Diagnostic> {
        let path = self.finder.spelled_on_disk(input);
        self.finder.enter_program(folder_of(&path));
        let opened = self.finder.open(&path, &mut self.files.sources);
        opened.map_err(|why| Diagnostic::general_error(why.message).help(why.help))
    }

    /// `None` for a file that is no module or cannot be read.
    pub fn module_kind(&mut self, path: &Path) -> Option<ModuleKind> {
        let file = self.open_input(path).ok()?;
        self.context().module_header(file).map(|(kind, _)| kind)
    }

    /// Parses a module or a fragment with what it includes.
    pub fn check_syntax(&mut self, path: &Path) -> Vec<Diagnostic> {
        let file = match self.open_input(path) {
            Ok(file) => file,
            Err(error) => return vec![error],
        };
        match self.context().parse_module(file, None) {
            Some(parsed) => parsed.diagnostics,
            None => self.context().check_fragment(file),
        }
    }
}
