//! GETINI and PUTINI. Edits keep the rest of the file as it is.

use std::ops::Range;
use std::path::PathBuf;
use std::{env, fs, io};

use super::path::{clarion_path, real_path, refine};
use crate::error::set_io_outcome;
use crate::text;
use crate::value::strings::{trimmed, upper};
use crate::value::{AsValue, Text};

/// Where Windows would use its own folder: for WIN.INI, and any name without a folder.
fn shared_folder() -> PathBuf {
    let variable = |name| {
        env::var_os(name)
            .filter(|value| !value.is_empty())
            .map(PathBuf::from)
    };
    variable("CLARION_INI_DIR").unwrap_or_default()
}

fn locate(file: &Text) -> PathBuf {
    let name = if file.is_true() {
        trimmed(file.as_bytes())
    } else {
        b"win.ini"
    };
    let folder = shared_folder();
    if folder.as_os_str().is_empty() || name.iter().any(|byte| matches!(byte, b'\\' | b'/' | b':'))
    {
        return real_path(name);
    }
    real_path(text!("{}\\{name}", clarion_path(&folder)).as_bytes())
}

fn same_name(written: &[u8], wanted: &Text) -> bool {
    upper(written.trim_ascii()) == upper(wanted.as_bytes().trim_ascii())
}

fn split_at_byte(line: &[u8], separator: u8) -> Option<(&[u8], &[u8])> {
    line.iter()
        .position(|&byte| byte == separator)
        .map(|at| (&line[..at], &line[at + 1..]))
}

fn heading(line: &[u8]) -> Option<&[u8]> {
    let line = line.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(line);
    Some(split_at_byte(line.trim_ascii().strip_prefix(b"[")?, b']')?.0)
}

struct IniFile {
    path: PathBuf,
    /// With their line ends.
    lines: Vec<Vec<u8>>,
}

impl IniFile {
    /// A file that is not there is empty.
    fn open(file: &Text) -> io::Result<Self> {
        let path = locate(file);
        let contents = match fs::read(&path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => Vec::new(),
            contents => contents?,
        };
        Ok(Self {
            path,
            lines: contents
                .split_inclusive(|&byte| byte == b'\n')
                .map(Vec::from)
                .collect(),
        })
    }

    /// The lines of a section, its heading first.
    fn section(&self, name: &Text) -> Option<Range<usize>> {
        let start = self
            .lines
            .iter()
            .position(|line| heading(line).is_some_and(|found| same_name(found, name)))?;
        let length = self.lines[start + 1..]
            .iter()
            .take_while(|line| heading(line).is_none())
            .count();
        Some(start..start + 1 + length)
    }

    /// The line and the value of an entry.
    fn entry(&self, section: &Text, name: &Text) -> Option<(usize, &[u8])> {
        self.section(section)?.skip(1).find_map(|index| {
            let (key, value) = split_at_byte(&self.lines[index], b'=')?;
            same_name(key, name).then_some((index, value.trim_ascii()))
        })
    }

    fn insert(&mut self, index: usize, line: &Text) {
        let unix = self
            .lines
            .first()
            .is_some_and(|first| first.ends_with(b"\n") && !first.ends_with(b"\r\n"));
        let end: &[u8] = if unix { b"\n" } else { b"\r\n" };
        if let Some(unfinished) = self.lines[..index]
            .last_mut()
            .filter(|line| !line.ends_with(b"\n"))
        {
            unfinished.extend(end);
        }
        self.lines.insert(index, [line.as_bytes(), end].concat());
    }

    fn set(&mut self, section: &Text, entry: &Text, value: &Text) {
        let index = match (self.entry(section, entry), self.section(section)) {
            (Some((index, _)), _) => {
                self.lines.remove(index);
                index
            }
            (None, Some(lines)) => {
                lines
                    .rev()
                    .find(|&index| !self.lines[index].trim_ascii().is_empty())
                    .unwrap_or(0)
                    + 1
            }
            (None, None) => {
                self.insert(self.lines.len(), &text!("[{section}]"));
                self.lines.len()
            }
        };
        self.insert(index, &text!("{entry}={value}"));
    }
}

fn edit(file: &Text, change: impl FnOnce(&mut IniFile)) {
    let outcome = IniFile::open(file).and_then(|mut ini| {
        let before = ini.lines.concat();
        change(&mut ini);
        let after = ini.lines.concat();
        if after == before {
            Ok(())
        } else {
            fs::write(&ini.path, after).map_err(|error| refine(error, &ini.path))
        }
    });
    // Programs save settings between a file statement and its test, so success posts nothing.
    if outcome.is_err() {
        set_io_outcome(outcome, file);
    }
}

/// GETINI: the value of an entry, or `default`. A blank `file` is WIN.INI.
#[track_caller]
pub fn get_ini(
    section: impl AsValue,
    entry: impl AsValue,
    default: impl AsValue,
    file: impl AsValue,
) -> Text {
    fn read(section: &Text, entry: &Text, file: &Text) -> Option<Text> {
        Some(match IniFile::open(file).ok()?.entry(section, entry)?.1 {
            [b'"', quoted @ .., b'"'] | [b'\'', quoted @ .., b'\''] => quoted.into(),
            value => value.into(),
        })
    }
    let default = default.clip();
    read(&section.to_text(), &entry.to_text(), &file.to_text()).unwrap_or(default)
}

/// PUTINI: sets an entry. A blank `file` is WIN.INI.
#[track_caller]
pub fn put_ini(
    section: impl AsValue,
    entry: impl AsValue,
    value: impl AsValue,
    file: impl AsValue,
) {
    fn write(section: &Text, entry: &Text, value: &Text, file: &Text) {
        edit(file, |ini| ini.set(section, entry, value));
    }
    write(&section.clip(), &entry.clip(), &value.clip(), &file.clip());
}

/// PUTINI without a value: removes an entry, or the whole section if `entry` is blank.
#[track_caller]
pub fn delete_ini(section: impl AsValue, entry: impl AsValue, file: impl AsValue) {
    fn delete(section: &Text, entry: &Text, file: &Text) {
        edit(file, |ini| {
            let lines = match entry.is_true() {
                true => ini.entry(section, entry).map(|(index, _)| index..index + 1),
                false => ini.section(section),
            };
            ini.lines.drain(lines.unwrap_or_default());
        });
    }
    delete(&section.clip(), &entry.clip(), &file.clip());
}
