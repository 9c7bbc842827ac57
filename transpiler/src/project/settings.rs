//! clarion2rust.toml, which holds the options of the program beside it.

use std::path::{Path, PathBuf};

use clarion_rt::CodePage;
use toml::{Table, Value};

use super::finder::folder_of;
use super::{Options, decode};
use crate::diagnostics::Diagnostic;
use crate::syntax::parse_define;

const NAME: &str = "clarion2rust.toml";
const KEYS: &str =
    "clarion-root, crate-lines, defines, encoding, include-dirs, keep-going and library-dirs";

pub fn settings_file_of(input: &Path) -> Option<PathBuf> {
    let folder = if input.is_dir() {
        input
    } else {
        folder_of(input)
    };
    Some(folder.join(NAME)).filter(|path| path.is_file())
}

impl Options {
    /// These options on top of those in the settings file beside `input`, or in it if it is a folder.
    pub fn with_settings_of(&self, input: &Path) -> Result<Self, Diagnostic> {
        let Some(path) = settings_file_of(input) else {
            return Ok(self.clone());
        };
        let folder = folder_of(&path);
        let refuse = |why: String| {
            Diagnostic::general_error(format!("{}: {why}", path.display()))
                .help(format!("its keys are {KEYS}"))
        };
        let text = decode::read(&path, CodePage::WINDOWS_1252)
            .map_err(|why| Diagnostic::general_error(why.message).help(why.help))?;
        let table: Table = text
            .parse()
            .map_err(|error: toml::de::Error| refuse(error.to_string().trim_end().into()))?;
        let mut file = Self::default();
        for (key, value) in &table {
            file.set(key, value, folder)
                .map_err(|wanted| refuse(format!("`{key}` {wanted}")))?;
        }
        Ok(Self {
            include_dirs: [&self.include_dirs[..], &file.include_dirs].concat(),
            library_dirs: [&self.library_dirs[..], &file.library_dirs].concat(),
            defines: [&file.defines[..], &self.defines].concat(),
            keep_going: self.keep_going || file.keep_going,
            encoding: self.encoding.or(file.encoding),
            clarion_root: self.clarion_root.clone().or(file.clarion_root),
            crate_lines: self.crate_lines.or(file.crate_lines),
            ..self.clone()
        })
    }

    fn set(&mut self, key: &str, value: &Value, base: &Path) -> Result<(), String> {
        let folder = |value: &Value| {
            let path = base.join(
                value
                    .as_str()
                    .ok_or("takes a folder's name in quotes")?
                    .replace('\\', "/"),
            );
            if path.is_dir() {
                Ok(path)
            } else {
                Err(format!("names {}, which is no folder", path.display()))
            }
        };
        let folders = || {
            value
                .as_array()
                .ok_or("takes a list of folders")?
                .iter()
                .map(folder)
                .collect::<Result<Vec<PathBuf>, String>>()
        };
        let plain = |value: &Value| {
            value
                .as_str()
                .map_or_else(|| value.to_string(), String::from)
        };
        match key {
            "include-dirs" => self.include_dirs = folders()?,
            "library-dirs" => self.library_dirs = folders()?,
            "clarion-root" => self.clarion_root = Some(folder(value)?),
            "keep-going" => self.keep_going = value.as_bool().ok_or("takes true or false")?,
            "encoding" => {
                self.encoding =
                    Some(CodePage::from_name(&plain(value)).ok_or("is no known code page")?)
            }
            "crate-lines" => {
                self.crate_lines = Some(
                    plain(value)
                        .parse()
                        .map_err(|_| "takes a number of lines")?,
                )
            }
            "defines" => {
                let defines = value
                    .as_table()
                    .ok_or("takes a table of names and values")?
                    .iter();
                let defines =
                    defines.map(|(name, value)| parse_define(&format!("{name}={}", plain(value))));
                self.defines = defines
                    .collect::<Option<_>>()
                    .ok_or("takes labels with integers, true or false")?;
            }
            _ => return Err("is not a setting".into()),
        }
        Ok(())
    }
}
