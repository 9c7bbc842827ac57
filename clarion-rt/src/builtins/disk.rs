//! Files and folders by name.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

use super::directory::list;
use super::path::{clarion_path, full_path, real_path, refine};
use crate::error::set_io_outcome;
use crate::file::entity::{PATIENCE, patiently, post_error};
use crate::file::error::Code;
use crate::file::locate::stored_in_place_of;
use crate::property::warn_once;
use crate::value::{AsValue, Text};

/// PATH: the current folder, with backslashes.
pub fn path() -> Text {
    long_path("")
}

/// SETPATH: changes the current folder.
#[track_caller]
pub fn set_path(folder: impl AsValue) {
    let name = folder.clip();
    let outcome = env::set_current_dir(full_path(&real_path(name.as_bytes()))).map_err(|error| {
        match error.kind() {
            io::ErrorKind::NotFound => io::ErrorKind::NotADirectory.into(),
            _ => error,
        }
    });
    set_io_outcome(outcome, &name);
}

/// LONGPATH: the full name of a file, or of the current folder if `name` is blank.
#[track_caller]
pub fn long_path(name: impl AsValue) -> Text {
    let name = name.clip();
    let mut full = clarion_path(&full_path(&real_path(name.as_bytes())));
    if ends_with_slash(&name) && !ends_with_slash(&full) {
        full.push("\\");
    }
    full
}

/// SHORTPATH: the same as [`long_path`], as on a disk without 8.3 names.
#[track_caller]
pub fn short_path(name: impl AsValue) -> Text {
    long_path(name)
}

/// EXISTS: whether there is such a file or folder. The name may have wildcards.
#[track_caller]
pub fn exists(name: impl AsValue) -> bool {
    let name = name.to_text();
    let has_wildcards = name
        .as_bytes()
        .iter()
        .any(|byte| matches!(byte, b'*' | b'?'));
    if has_wildcards {
        !list(&name, super::directory::FOLDER).is_empty()
    } else {
        let path = real_path(name.as_bytes());
        path.exists() || stored_in_place_of(&path).is_some()
    }
}

fn ends_with_slash(name: &Text) -> bool {
    matches!(name.as_bytes().last(), Some(b'\\' | b'/'))
}

/// Runs `operation` from one file to another, or into a folder under the same name.
#[track_caller]
fn transfer(from: &Text, to: &Text, operation: fn(&Path, &Path) -> io::Result<()>) {
    if let Some(store) = stored_in_place_of(&real_path(from.as_bytes())) {
        // Whatever is on disk under that name is no longer the data.
        let refusal = Code::Driver.because(format_args!(
            "the data is in {store}: name its FILE to copy or rename it"
        ));
        warn_once(&refusal.message);
        return post_error(refusal, from.clone());
    }
    let (source, mut target) = (real_path(from.as_bytes()), real_path(to.as_bytes()));
    if (target.is_dir() || ends_with_slash(to)) && source.is_file() {
        target = real_path(
            clarion_path(&target.join(source.file_name().unwrap_or_default())).as_bytes(),
        );
    }
    let identity = |path: &Path| -> Option<PathBuf> { fs::canonicalize(path).ok() };
    let outcome = match fs::metadata(&source) {
        Err(error) => Err(refine(error, &source)),
        Ok(_) if identity(&source) == identity(&target) => Ok(()),
        Ok(_) => operation(&source, &target).map_err(|error| refine(error, &target)),
    };
    set_io_outcome(outcome, from);
}

/// COPY of a file by name. It replaces an existing file.
#[track_caller]
pub fn copy_file(from: impl AsValue, to: impl AsValue) {
    transfer(&from.clip(), &to.clip(), |source, target| {
        fs::copy(source, target).map(drop)
    });
}

/// RENAME of a file by name. It does not replace an existing file.
#[track_caller]
pub fn rename_file(from: impl AsValue, to: impl AsValue) {
    transfer(&from.clip(), &to.clip(), rename_new);
}

pub(crate) fn rename_new(source: &Path, target: &Path) -> io::Result<()> {
    if target.exists() {
        Err(io::ErrorKind::AlreadyExists.into())
    } else {
        fs::rename(source, target)
    }
}

/// REMOVE of a file by name.
#[track_caller]
pub fn remove_file(name: impl AsValue) {
    let name = name.clip();
    let path = real_path(name.as_bytes());
    if let Some(store) = stored_in_place_of(&path) {
        if let Err(error) = patiently(PATIENCE, || store.remove(None)) {
            return post_error(error, name);
        }
        if !path.exists() {
            return set_io_outcome(Ok(()), &name);
        }
    }
    set_io_outcome(
        fs::remove_file(&path).map_err(|error| refine(error, &path)),
        &name,
    );
}
