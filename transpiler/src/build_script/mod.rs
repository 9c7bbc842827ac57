//! Translation from a Cargo build script.

mod files;
#[cfg(test)]
mod tests;

use std::path::{Path, PathBuf};
use std::{env, fmt, process, thread};

use clarion_rt::CodePage;

use crate::diagnostics::Diagnostic;
use crate::project::{self, Loaded, Options};
use crate::source::Sources;
use crate::syntax::parse_define;
use crate::translate::{self, STACK_SIZE, Translation};

/// Translates Clarion source into a module of the crate that is being built.
///
/// In `build.rs`:
///
/// ```no_run
/// clarion2rust::Build::new().file("legacy/tax.clw").compile();
/// ```
///
/// In the crate, which depends on `clarion-rt`:
///
/// ```ignore
/// mod tax {
///     include!(concat!(env!("OUT_DIR"), "/tax.rs"));
/// }
/// ```
///
/// The module has a function for each procedure and a struct for each class. A procedure that has a prototype and no
/// source calls the Rust function of its name that stands beside the `include!`.
///
/// Relative paths start at the package's folder. A `clarion2rust.toml` beside the first file is read too.
#[derive(Clone, Debug, Default)]
pub struct Build {
    files: Vec<PathBuf>,
    encoding: Option<String>,
    options: Options,
}

/// Why nothing was translated. It displays as the Clarion diagnostics, each with its source line.
#[derive(Clone)]
pub struct Error(String);

/// What Cargo is told besides the result.
#[derive(Debug, Default)]
struct Remarks {
    files_read: Vec<PathBuf>,
    warnings: Vec<String>,
}

impl Build {
    /// A build with no files.
    #[must_use]
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a MEMBER module, with the modules that it names. The first file may also be a PROGRAM or a project.
    ///
    /// The first gives the output its name, in lower case: `Tax.clw` becomes `tax.rs` in `OUT_DIR`.
    pub fn file(&mut self, path: impl AsRef<Path>) -> &mut Self {
        self.files.push(path.as_ref().into());
        self
    }

    /// Also looks for source files in this folder.
    pub fn include_dir(&mut self, folder: impl AsRef<Path>) -> &mut Self {
        self.options.include_dirs.push(folder.as_ref().into());
        self
    }

    /// Like [`include_dir`](Self::include_dir), for a class library: only what is used of it is translated.
    pub fn library_dir(&mut self, folder: impl AsRef<Path>) -> &mut Self {
        self.options.library_dirs.push(folder.as_ref().into());
        self
    }

    /// Defines a symbol, for COMPILE, OMIT and expressions.
    pub fn define(&mut self, name: &str, value: i32) -> &mut Self {
        self.options.defines.push((name.into(), value));
        self
    }

    /// The code page of Clarion's strings, and of source that is not Unicode, such as `"1257"` or `"utf-8"`.
    /// The default is 1252.
    pub fn encoding(&mut self, name: &str) -> &mut Self {
        self.encoding = Some(name.into());
        self
    }

    /// Translates. If the source has errors, it prints them and ends the build script with a failure.
    pub fn compile(&self) {
        if let Err(error) = self.try_compile() {
            eprintln!("{error}");
            process::exit(1);
        }
    }

    /// Translates, and tells Cargo the warnings and the files that were read.
    ///
    /// # Errors
    /// If the source has errors, a file cannot be read or written, or this is no build script.
    pub fn try_compile(&self) -> Result<(), Error> {
        let out = env::var_os("OUT_DIR")
            .ok_or_else(|| Error::new("OUT_DIR is not set: `Build` is for a build script"))?;
        let mut remarks = Remarks::default();
        let result = thread::scope(|scope| {
            let worker = thread::Builder::new()
                .stack_size(STACK_SIZE)
                .spawn_scoped(scope, || self.write(Path::new(&out), &mut remarks))
                .map_err(|error| Error::new(format!("cannot start a thread: {error}")))?;
            (worker.join()).unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        });
        for path in &remarks.files_read {
            println!("cargo::rerun-if-changed={}", path.display());
        }
        for line in remarks.warnings.iter().flat_map(|warning| warning.lines()) {
            println!("cargo::warning={line}");
        }
        result
    }

    fn write(&self, out: &Path, remarks: &mut Remarks) -> Result<(), Error> {
        let Some((input, members)) = self.files.split_first() else {
            return Err(Error::new("there is nothing to translate: call `file`"));
        };
        remarks.files_read.extend(project::settings_file_of(input));
        let options = self.options_for(input, members)?;
        let loaded = project::load(input, &options);
        remarks.files_read.extend(loaded.files_read.iter().cloned());
        remarks.take(loaded.diagnostics.iter(), &loaded, &options)?;
        let checked = translate::check(&loaded);
        remarks.take(checked.diagnostics.iter(), &loaded, &options)?;
        let translation = translate::translate(checked.program, &loaded, &options, &|_| None)
            .map_err(|error| Error(error.render(&loaded.sources, false)))?;
        remarks.take(limits(&translation, &loaded).iter(), &loaded, &options)?;
        let name = input.file_stem().unwrap_or_default().to_string_lossy();
        files::write(out, &name.to_lowercase(), &translation.output.files)
    }

    fn options_for(&self, input: &Path, members: &[PathBuf]) -> Result<Options, Error> {
        let mut options = Options {
            members: members.into(),
            is_embedded: true,
            ..self.options.clone()
        };
        if let Some(name) = &self.encoding {
            let page = CodePage::from_name(name);
            options.encoding =
                Some(page.ok_or_else(|| Error::new(format!("`{name}` is no known code page")))?);
        }
        let mut folders = options.include_dirs.iter().chain(&options.library_dirs);
        if let Some(missing) = folders.find(|folder| !folder.is_dir()) {
            return Err(Error::new(format!("{} is no folder", missing.display())));
        }
        let mut names = options.defines.iter().map(|(name, _)| name);
        if let Some(name) = names.find(|name| parse_define(&format!("{name}=1")).is_none()) {
            return Err(Error::new(format!(
                "`{name}` is no label, and cannot be defined"
            )));
        }
        options
            .with_settings_of(input)
            .map_err(|error| Error(error.render(&Sources::default(), false)))
    }
}

/// What the source asks for, and gets only in a program of its own.
fn limits(translation: &Translation, loaded: &Loaded) -> Vec<Diagnostic> {
    let is_old = loaded.units.iter().any(|unit| unit.is_before_clarion_6());
    let general = [
        (
            translation.needs.windows,
            "windows are not shown on a display under build.rs",
        ),
        (
            is_old,
            "THREAD data follows Clarion 6 under build.rs: each thread's has an address of its own",
        ),
    ];
    let general = general.into_iter().filter(|(applies, _)| *applies);
    let methods = translation.output.unfilled.iter().map(|method| {
        Diagnostic::warning(method.span, format!("`{}` has no source", method.name))
            .help("define it in Clarion: Rust can supply only procedures that are no methods")
    });
    general
        .map(|(_, message)| Diagnostic::general_warning(message))
        .chain(methods)
        .collect()
}

impl Remarks {
    /// Keeps the warnings, and fails if there are errors.
    fn take<'a>(
        &mut self,
        diagnostics: impl Iterator<Item = &'a Diagnostic>,
        loaded: &Loaded,
        options: &Options,
    ) -> Result<(), Error> {
        let mut errors = Vec::new();
        for diagnostic in diagnostics {
            let is_survived =
                options.keep_going && diagnostic.span.is_some() && !loaded.units.is_empty();
            let text = diagnostic.render(&loaded.sources, false);
            if diagnostic.is_error() && !is_survived {
                errors.push(text);
            } else {
                // Cargo writes that word itself.
                self.warnings
                    .push(text.trim_start_matches("warning: ").into());
            }
        }
        if errors.is_empty() {
            Ok(())
        } else {
            Err(Error(errors.join("\n\n")))
        }
    }
}

impl Error {
    fn new(message: impl fmt::Display) -> Self {
        Self(format!("error: {message}"))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}

/// As `Display`, so that `?` in a build script's `main` prints something legible.
impl fmt::Debug for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "\n{self}")
    }
}

impl std::error::Error for Error {}
