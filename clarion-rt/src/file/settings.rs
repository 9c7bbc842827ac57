//! `clarion.toml`: which store a driver or a file uses.

use std::cell::RefCell;
use std::env;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use toml::{Table, Value};

use super::driver::Declared;
use super::error::{Code, FileResult};
use super::sql::Database;
use crate::builtins::path::full_path;
use crate::text_file;

pub(super) const FILE_NAME: &str = "clarion.toml";

thread_local! {
    static CHOSEN: RefCell<Option<PathBuf>> = const { RefCell::new(None) };
}

/// Makes this thread read another settings file than the one beside the program.
pub fn use_settings(path: &Path) {
    CHOSEN.set(Some(full_path(path)));
}

/// The current folder as it was before any SETPATH.
pub(crate) fn starting_folder() -> &'static Path {
    static FOLDER: OnceLock<PathBuf> = OnceLock::new();
    FOLDER.get_or_init(|| full_path(Path::new("")))
}

/// Where the settings send a file.
pub(super) struct Mapped {
    pub database: Database,
    pub table: Option<String>,
    /// The folder of the settings file.
    pub folder: PathBuf,
}

fn settings_path() -> Option<PathBuf> {
    let named = || Some(starting_folder().join(env::var_os("CLARION_SETTINGS")?));
    let beside =
        || Some(env::current_exe().ok()?.with_file_name(FILE_NAME)).filter(|path| path.is_file());
    let in_folder = || Some(starting_folder().join(FILE_NAME)).filter(|path| path.is_file());
    CHOSEN
        .with_borrow(Clone::clone)
        .or_else(named)
        .or_else(beside)
        .or_else(in_folder)
}

/// The settings for a file's label, or else for its driver.
pub(super) fn mapping(declared: &Declared) -> FileResult<Option<Mapped>> {
    let Some(path) = settings_path() else {
        return Ok(None);
    };
    let read = (std::fs::read(&path).map_err(|error| error.to_string()))
        .and_then(|bytes| text_file::unicode(&bytes).ok_or("save it as UTF-8".into()));
    read.and_then(|text| find(&text, path.parent().unwrap_or(&path), declared))
        .map_err(|problem| Code::Driver.because(format_args!("{}: {problem}", path.display())))
}

/// No message quotes the text, which may hold a password.
fn find(text: &str, folder: &Path, declared: &Declared) -> Result<Option<Mapped>, String> {
    let settings: Table = text.parse().map_err(|error: toml::de::Error| {
        let before = text.bytes().take(error.span().map_or(0, |span| span.start));
        format!(
            "line {} is not valid TOML",
            before.filter(|&byte| byte == b'\n').count() + 1
        )
    })?;
    if let Some(section) = settings
        .keys()
        .find(|section| !["files", "drivers"].contains(&section.as_str()))
    {
        return Err(format!(
            "expected [files.LABEL] or [drivers.NAME], not `{section}`"
        ));
    }
    let entry = |section: &str, name: &str| {
        let entries = settings.get(section).and_then(Value::as_table)?;
        entries
            .iter()
            .find(|entry| entry.0.eq_ignore_ascii_case(name))
    };
    let Some((name, entry)) =
        entry("files", &declared.label).or_else(|| entry("drivers", &declared.driver))
    else {
        return Ok(None);
    };
    let (mut databases, mut table) = (Vec::new(), None);
    for (setting, value) in entry.as_table().into_iter().flatten() {
        let value = expand(
            value
                .as_str()
                .ok_or_else(|| format!("`{setting}` of `{name}` must be a string"))?,
        )?;
        match setting.as_str() {
            "sqlite" => databases.push(Database::sqlite(folder, &value)),
            "postgres" => databases.push(Database::Postgres(value)),
            "odbc" => databases.push(Database::Odbc(value)),
            "table"
                if settings
                    .get("files")
                    .is_some_and(|files| files.get(name).is_some()) =>
            {
                table = Some(value)
            }
            _ => return Err(format!("`{name}` cannot have `{setting}`")),
        }
    }
    match <[Database; 1]>::try_from(databases) {
        Ok([database]) => Ok(Some(Mapped {
            database,
            table,
            folder: folder.into(),
        })),
        Err(_) => Err(format!(
            "`{name}` needs exactly one of `sqlite`, `postgres` and `odbc`"
        )),
    }
}

/// Replaces `${NAME}` with that environment variable.
fn expand(mut value: &str) -> Result<String, String> {
    let mut expanded = String::new();
    while let Some((before, rest)) = value.split_once("${")
        && let Some((name, after)) = rest.split_once('}')
    {
        expanded += before;
        expanded +=
            &env::var(name).map_err(|_| format!("the environment variable {name} is not set"))?;
        value = after;
    }
    Ok(expanded + value)
}
