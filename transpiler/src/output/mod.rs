//! Turns a translation into a Cargo crate on disk, and builds it for `run`.

mod cache;
mod features;
mod manifest;
mod runtime;
mod writer;

use std::borrow::Cow;
use std::fmt::Write;
use std::io;
use std::path::Path;

use sha2::{Digest, Sha256};

pub use self::cache::{Cache, Executable, Profile};
use crate::diagnostics::Diagnostic;
use crate::source::Sources;
use crate::translate::Translation;

/// A file to write; its path is relative and has forward slashes.
struct OutputFile<'a> {
    path: Cow<'a, str>,
    bytes: Cow<'a, [u8]>,
}

impl<'a> OutputFile<'a> {
    fn text(path: &'a str, text: String) -> Self {
        Self {
            path: path.into(),
            bytes: text.into_bytes().into(),
        }
    }
}

/// Writes a crate that builds by itself. Returns warnings, or the reasons why it was not written.
pub fn write_crate(
    translation: &Translation,
    sources: &Sources,
    folder: &Path,
    force: bool,
) -> Result<Vec<Diagnostic>, Vec<Diagnostic>> {
    let binary = manifest::binary_name(&translation.name);
    let mut files = generated_files(translation);
    files.push(OutputFile::text(
        "Cargo.toml",
        manifest::manifest(&binary, "runtime", &features::features(&translation.needs)),
    ));
    files.push(OutputFile::text("README.md", readme(translation, sources)));
    files.push(OutputFile::text(".gitignore", "/target\n".into()));
    files.extend(runtime::files("runtime/"));
    let warnings = writer::write(folder, &files, force)?;
    runtime::seed_lock_file(folder).map_err(|error| vec![error])?;
    Ok(warnings)
}

fn generated_files(translation: &Translation) -> Vec<OutputFile<'_>> {
    let files = translation.files.iter();
    files
        .map(|file| OutputFile {
            path: file.path.as_str().into(),
            bytes: file.text.as_bytes().into(),
        })
        .collect()
}

/// Each external that has no implementation, with the place of its prototype.
pub fn unfilled_externals(translation: &Translation, sources: &Sources) -> Vec<String> {
    let externals = translation.unfilled_externals.iter();
    externals
        .map(|external| {
            format!(
                "`{}` ({}:{})",
                external.name,
                sources.name(external.span.file),
                sources.line(external.span)
            )
        })
        .collect()
}

fn readme(translation: &Translation, sources: &Sources) -> String {
    let mut text = format!(
        "# {}\n\n\
         Translated from Clarion by clarion2rust. Build and run it with:\n\n    cargo run --release\n\n\
         `src/` is the program and `runtime/` the library that it uses. `{}` records what was\n\
         generated, so that a later translation does not overwrite your edits.\n",
        translation.name,
        writer::RECORD,
    );
    let externals = unfilled_externals(translation, sources);
    if !externals.is_empty() {
        text += "\n## Externals to fill in\n\n\
                 These procedures have no Clarion source. Write their bodies in `src/externals.rs`; until then,\n\
                 calling one stops the program.\n\n";
        text.extend(externals.iter().map(|external| format!("- {external}\n")));
    }
    text
}

/// 32 hexadecimal digits that identify a sequence of byte strings.
fn fingerprint<'a>(parts: impl IntoIterator<Item = &'a [u8]>) -> String {
    let mut hasher = Sha256::new();
    for part in parts {
        hasher.update((part.len() as u64).to_le_bytes());
        hasher.update(part);
    }
    hasher.finalize()[..16]
        .iter()
        .fold(String::new(), |mut digits, byte| {
            write!(digits, "{byte:02x}").expect("a String takes any text");
            digits
        })
}

fn fingerprint_of_files(files: &[OutputFile]) -> String {
    fingerprint(
        files
            .iter()
            .flat_map(|file| [file.path.as_bytes(), &file.bytes]),
    )
}

/// For `map_err`: says what could not be done to which file.
fn cannot<'a>(action: &'a str, path: &'a Path) -> impl FnOnce(io::Error) -> Diagnostic + 'a {
    move |error| {
        Diagnostic::general_error(format!("cannot {action} {}: {error}", path.display()))
            .help("check the path, its permissions and the free space")
    }
}
