//! The runtime's source and the tested versions of its dependencies, as built into the translator.

use std::fs;
use std::path::Path;

use super::{OutputFile, cannot};
use crate::diagnostics::Diagnostic;

const FILES: &[(&str, &[u8])] = include!(concat!(env!("OUT_DIR"), "/runtime_files.rs"));
const LOCK_FILE: &str = include_str!(env!("RUNTIME_LOCK_FILE"));

/// With `prefix` before each path.
pub fn files(prefix: &str) -> Vec<OutputFile<'static>> {
    let file = |&(path, bytes): &(&str, &'static [u8])| OutputFile {
        path: format!("{prefix}{path}").into(),
        bytes: bytes.into(),
    };
    FILES.iter().map(file).collect()
}

/// Gives a crate that has no lock file ours. From then on it is Cargo's, which drops what is not needed.
pub fn seed_lock_file(folder: &Path) -> Result<(), Diagnostic> {
    let path = folder.join("Cargo.lock");
    if path.exists() {
        return Ok(());
    }
    fs::write(&path, LOCK_FILE).map_err(cannot("write", &path))
}

/// Whether the runtime might depend on a package of this name.
pub fn may_use_package(name: &str) -> bool {
    LOCK_FILE.contains(&format!("name = \"{name}\""))
}
