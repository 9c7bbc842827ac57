//! Gathers the modules of one program.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use clarion_rt::CodePage;

use super::finder::{folder_of, with_default_extension};
use super::members::{NamedFile, named_files};
use super::{Loaded, Options, Session, cwproj, decode, has_extension, supplied};
use crate::diagnostics::{Diagnostic, Diagnostics, Severity};
use crate::source::{FileId, Span};
use crate::syntax::Symbols;
use crate::syntax::ast::{Decl, Module, ModuleKind};

/// Reads the program that `input` is, or is a member of, with every module that has source.
pub fn load(input: &Path, options: &Options) -> Loaded {
    let mut loader = Loader {
        session: Session::new(options, Severity::Error),
        modules: Vec::new(),
        builtins: Vec::new(),
        seen: HashSet::new(),
        program: None,
        diagnostics: Diagnostics::default(),
    };
    if let Err(error) = loader.load(input, options) {
        loader.diagnostics.push(error);
    }
    let Loader {
        session,
        modules,
        builtins,
        diagnostics,
        ..
    } = loader;
    Loaded {
        code_page: options
            .encoding
            .unwrap_or_else(|| fitting_code_page(&session))
            .number(),
        comments: session.files.comments(),
        sources: session.files.sources,
        modules,
        standard: session.standard,
        builtins,
        defines: session.defines,
        diagnostics,
    }
}

/// 1252, unless a string constant of a Unicode file needs more.
fn fitting_code_page(session: &Session) -> CodePage {
    let mut characters = session
        .files
        .strings_of_non_ascii_files()
        .flat_map(str::chars);
    if characters.all(|character| CodePage::WINDOWS_1252.can_encode(character)) {
        CodePage::WINDOWS_1252
    } else {
        CodePage::UTF_8
    }
}

pub const BUILTINS: &str = "builtins.clw";

struct Loader {
    session: Session,
    builtins: Vec<Decl>,
    modules: Vec<Module>,
    /// The files that were considered as modules.
    seen: HashSet<FileId>,
    /// The PROGRAM's file, and what its members inherit.
    program: Option<(FileId, Rc<Symbols>)>,
    diagnostics: Diagnostics,
}

impl Loader {
    fn load(&mut self, input: &Path, options: &Options) -> Result<(), Diagnostic> {
        let input = self.session.open_input(input)?;
        let root = self.root_of(input)?;
        let root_path = self.path(root);
        self.session.finder.program_folder = folder_of(&root_path).to_owned();
        self.session.finder.follow_redirection();
        let project = self.project_file(&root_path)?;
        self.session.define(&project.defines);
        self.session.define(&options.defines);

        self.seen.insert(root);
        self.add_module(root);
        if self.modules.is_empty() {
            return Err(self.not_a_module(root));
        }
        let followed = self.follow_modules(0);
        for name in &project.sources {
            if !self.add_named(name, &root_path) && is_clarion_source(name) {
                let message = format!("cannot find `{name}`, which the project file compiles");
                self.diagnostics.push(
                    Diagnostic::general_warning(message)
                        .help("name the folder that holds it with -I DIR"),
                );
            }
        }
        self.add_if_member(input);
        self.follow_modules(followed);
        self.add_sync_module();
        self.read_builtins(&root_path);
        Ok(())
    }

    fn add_sync_module(&mut self) {
        let (sources, (name, text)) = (&mut self.session.files.sources, supplied::SYNC_MODULE);
        if let Some(prototypes) = sources.files().find(|&file| {
            sources
                .name(file)
                .eq_ignore_ascii_case(supplied::SYNC_PROTOTYPES)
        }) {
            let module = sources.add(sources.path(prototypes).with_file_name(name), text);
            self.add_module(module);
        }
    }

    /// Clarion includes this file in every MAP. Its faults are no faults of the program.
    fn read_builtins(&mut self, program: &Path) {
        if self.session.finder.find(BUILTINS, program).is_some() {
            let map = self.session.files.sources.add_builtin(
                "built-in prototypes",
                &format!(" MAP\n INCLUDE('{BUILTINS}')\n END\n"),
            );
            self.builtins = self.session.context().parse_declarations(map).0;
        }
    }

    fn path(&self, file: FileId) -> PathBuf {
        self.session.sources().path(file).to_owned()
    }

    /// The program of a `MEMBER('name')`; any other module is its own root.
    fn root_of(&mut self, input: FileId) -> Result<FileId, Diagnostic> {
        let Some((ModuleKind::Member(Some(name)), span)) =
            self.session.context().module_header(input)
        else {
            return Ok(input);
        };
        self.program_named(&name, span).ok_or_else(|| {
            Diagnostic::error(span, format!("cannot find the PROGRAM `{}` that this module belongs to", with_default_extension(&name)))
                .help("name the folder that holds it with -I DIR, or use `check --syntax-only` on this file alone")
        })
    }

    fn program_named(&mut self, name: &str, at: Span) -> Option<FileId> {
        let named_in = self.path(at.file);
        let path = self
            .session
            .finder
            .find(&with_default_extension(name), &named_in)?;
        let file = self
            .session
            .finder
            .open(&path, &mut self.session.files.sources)
            .ok()?;
        matches!(
            self.session.context().module_header(file)?,
            (ModuleKind::Program, _)
        )
        .then_some(file)
    }

    fn not_a_module(&self, file: FileId) -> Diagnostic {
        let sources = self.session.sources();
        let is_code = |line: &str| !line.trim().is_empty() && !line.trim_start().starts_with('!');
        let first = sources.text(file).lines().position(is_code).unwrap_or(0);
        Diagnostic::error(
            sources.line_span(file, first as u32 + 1),
            "this file does not start with PROGRAM or MEMBER",
        )
        .help("name the .clw file that holds PROGRAM; `check` takes an include file by itself")
    }

    /// The .cwproj of the same name beside the program.
    fn project_file(&mut self, program: &Path) -> Result<cwproj::ProjectFile, Diagnostic> {
        let name = Path::new(program.file_name().unwrap_or_default()).with_extension("cwproj");
        let Some(path) = self.session.finder.find_in(folder_of(program), &name) else {
            return Ok(cwproj::ProjectFile::default());
        };
        let text = decode::read(&path, CodePage::WINDOWS_1252)
            .map_err(|why| Diagnostic::general_error(why.message).help(why.help))?;
        cwproj::parse(&text).map_err(|error| {
            Diagnostic::general_error(format!(
                "{} is not a valid project file: {error}",
                path.display()
            ))
            .help("correct it, or move it away and give its defines with -D")
        })
    }

    /// Adds what the modules from `first` on name, and what those name. Returns the number of modules.
    fn follow_modules(&mut self, first: usize) -> usize {
        let mut next = first;
        while let Some(module) = self.modules.get(next) {
            for NamedFile {
                name,
                at,
                must_exist,
            } in named_files(module)
            {
                if !self.add_named(&name, &self.path(at.file))
                    && must_exist
                    && is_clarion_source(&name)
                {
                    let warning = Diagnostic::warning(
                        at,
                        format!("cannot find `{name}`, so its procedures have no source"),
                    );
                    self.diagnostics
                        .push(warning.help("name the folder that holds it with -I DIR"));
                }
            }
            next += 1;
        }
        next
    }

    /// Returns whether there is a file of that name.
    fn add_named(&mut self, name: &str, named_in: &Path) -> bool {
        let Some(path) = self
            .session
            .finder
            .find(&with_default_extension(name), named_in)
        else {
            return false;
        };
        match self
            .session
            .finder
            .open(&path, &mut self.session.files.sources)
        {
            Ok(file) => self.add_if_member(file),
            Err(why) if is_clarion_source(name) => self
                .diagnostics
                .push(Diagnostic::general_error(why.message).help(why.help)),
            // A library or an object file.
            Err(_) => {}
        }
        true
    }

    fn add_if_member(&mut self, file: FileId) {
        if !self.seen.insert(file) {
            return;
        }
        let Some((ModuleKind::Member(owner), span)) = self.session.context().module_header(file)
        else {
            return;
        };
        let owner = owner.and_then(|name| self.program_named(&name, span));
        if owner.is_some() && owner != self.program.as_ref().map(|(program, _)| *program) {
            let warning = Diagnostic::warning(
                span,
                "this module belongs to another program, so it is taken as an external library",
            );
            self.diagnostics.push(warning.help(
                "to translate it with this program, name this program in its MEMBER statement",
            ));
            return;
        }
        self.add_module(file);
    }

    fn add_module(&mut self, file: FileId) {
        let inherited = self.program.as_ref().map(|(_, symbols)| symbols);
        let Some(parsed) = self.session.context().parse_module(file, inherited) else {
            return;
        };
        if parsed.module.kind == ModuleKind::Program {
            self.program = Some((file, parsed.symbols));
        }
        self.diagnostics.extend(parsed.diagnostics);
        self.modules.push(parsed.module);
    }
}

fn is_clarion_source(name: &str) -> bool {
    has_extension(Path::new(&with_default_extension(name)), &["clw"])
}
