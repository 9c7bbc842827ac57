//! Between Clarion's file names and the system's.

use std::ffi::OsString;
use std::path::{Component, Path, PathBuf};
use std::{env, fs, io};

use crate::CodePage;
use crate::value::Text;
use crate::value::strings::trimmed;

/// The file that a Clarion name means: either slash, any letter case, spaces around it.
///
/// The parts that do not exist keep their spelling. Where there are no drives, `X:` is the folder in
/// the environment variable `CLARION_DRIVE_X`, and `\folder` is on drive C unless the system has it.
pub(crate) fn real_path(name: &[u8]) -> PathBuf {
    let name = name.split(|&byte| byte == 0).next().unwrap_or_default();
    let name = CodePage::current().decode(trimmed(name));
    if cfg!(windows) {
        return PathBuf::from(name.as_ref());
    }
    let name = name.replace('\\', "/");
    let written = match name.as_bytes() {
        [drive, b':', ..] if drive.is_ascii_alphabetic() => {
            let root = env::var_os(format!(
                "CLARION_DRIVE_{}",
                char::from(drive.to_ascii_uppercase())
            ));
            // Without the variable the result is inside a folder that is not there.
            PathBuf::from(root.unwrap_or_else(|| name[..2].into()))
                .join(name[2..].trim_start_matches('/'))
        }
        [b'/', ..]
            if let Some(root) =
                env::var_os("CLARION_DRIVE_C").filter(|_| !is_in_root(&name[1..])) =>
        {
            PathBuf::from(root).join(name.trim_start_matches('/'))
        }
        _ => PathBuf::from(name),
    };
    if written.exists() {
        return written;
    }
    let mut path = PathBuf::new();
    for component in written.components() {
        match component {
            Component::Normal(part) if !path.join(part).exists() => {
                path.push(
                    other_spelling(&path, &part.to_string_lossy()).unwrap_or_else(|| part.into()),
                );
            }
            _ => path.push(component),
        }
    }
    path
}

/// Whether the system's own root has the folder that `path` starts with.
fn is_in_root(path: &str) -> bool {
    Path::new("/")
        .join(path.split('/').next().unwrap_or_default())
        .exists()
}

/// The entry of `folder` that Windows would take `name` for.
fn other_spelling(folder: &Path, name: &str) -> Option<OsString> {
    let wanted = name.trim_end_matches(['.', ' ']).to_lowercase();
    let names = fs::read_dir(or_current(folder))
        .ok()?
        .flatten()
        .map(|entry| entry.file_name());
    names
        .filter(|entry| entry.to_string_lossy().to_lowercase() == wanted)
        .min()
}

/// The file beside `path` that differs in its extension, and perhaps in letter case.
pub(crate) fn sibling(path: &Path, extension: &str) -> PathBuf {
    let expected = path.with_extension(extension);
    let folder = path.parent().unwrap_or(path);
    let name = expected.file_name().unwrap_or_default().to_string_lossy();
    other_spelling(folder, &name).map_or_else(|| expected.clone(), |name| folder.join(name))
}

/// The empty path is the current folder.
pub(crate) fn or_current(folder: &Path) -> &Path {
    if folder.as_os_str().is_empty() {
        Path::new(".")
    } else {
        folder
    }
}

/// A path as programs expect to take it apart: with backslashes.
pub(crate) fn clarion_path(path: &Path) -> Text {
    path.to_string_lossy().replace('/', "\\").into()
}

/// From the root, without `.` and `..`.
pub(crate) fn full_path(path: &Path) -> PathBuf {
    let mut full = PathBuf::new();
    for component in std::path::absolute(or_current(path))
        .unwrap_or_else(|_| path.into())
        .components()
    {
        if component == Component::ParentDir {
            full.pop();
        } else {
            full.push(component);
        }
    }
    full
}

/// Windows tells a missing folder from a missing file; the first becomes `NotADirectory`.
pub(crate) fn refine(error: io::Error, path: &Path) -> io::Error {
    let folder_is_missing = path
        .parent()
        .is_some_and(|folder| !or_current(folder).is_dir());
    if error.kind() == io::ErrorKind::NotFound && folder_is_missing {
        io::ErrorKind::NotADirectory.into()
    } else {
        error
    }
}

/// Where this user's settings for all translated programs are.
pub(crate) fn user_folder() -> Option<PathBuf> {
    let variable = if cfg!(windows) {
        "LOCALAPPDATA"
    } else {
        "XDG_CONFIG_HOME"
    };
    let chosen = env::var_os(variable).filter(|folder| !folder.is_empty());
    let settings = chosen
        .map(PathBuf::from)
        .or_else(|| Some(env::home_dir()?.join(".config")))?;
    Some(settings.join("clarion2rust"))
}
