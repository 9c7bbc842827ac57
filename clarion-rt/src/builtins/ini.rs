//! GETINI and PUTINI. Edits keep the rest of the file as it is.

use std::ops::Range;
use std::path::PathBuf;
use std::{env, fs, io};

use super::path::{clarion_path, real_path, refine};
use crate::CodePage;
use crate::error::set_io_outcome;
use crate::text;
use crate::text_file::{END_OF_FILE, Marked, doubt_code_page};
use crate::value::strings::trimmed;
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

fn heading(line: &str) -> Option<&str> {
    Some(line.trim_ascii().strip_prefix('[')?.split_once(']')?.0)
}

fn same_name(written: &str, wanted: &str) -> bool {
    written.trim_ascii().to_uppercase() == wanted.trim_ascii().to_uppercase()
}

struct IniFile {
    path: PathBuf,
    marked: Option<Marked>,
    /// For a file that is not marked.
    page: CodePage,
    /// With their line ends.
    lines: Vec<String>,
}

/// The page that reads any bytes and writes them back as they were.
fn page_of(contents: &[u8]) -> CodePage {
    match CodePage::current() {
        CodePage::UTF_8 if str::from_utf8(contents).is_err() => CodePage::WINDOWS_1252,
        page => page,
    }
}

impl IniFile {
    /// A file that is not there is empty.
    fn open(file: &Text) -> io::Result<Self> {
        let path = locate(file);
        let contents = match fs::read(&path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => Vec::new(),
            contents => contents?,
        };
        let (marked, page) = (Marked::of_settings(&contents), page_of(&contents));
        let text = match marked {
            Some(marked) => marked.decode(&contents),
            None => {
                doubt_code_page(&contents, &path.to_string_lossy());
                page.decode(&contents).into()
            }
        };
        let text = text.trim_end_matches(END_OF_FILE);
        let end = if text.contains('\n') { '\n' } else { '\r' };
        Ok(Self {
            path,
            marked,
            page,
            lines: text.split_inclusive(end).map(String::from).collect(),
        })
    }

    fn save(&self) -> io::Result<()> {
        let text = self.lines.concat();
        let contents = match self.marked {
            Some(marked) => [marked.mark(), &marked.encode(&text)].concat(),
            None => self.page.encode_aloud(&text).into(),
        };
        fs::write(&self.path, contents).map_err(|error| refine(error, &self.path))
    }

    /// The lines of a section, its heading first.
    fn section(&self, name: &Text) -> Option<Range<usize>> {
        let start = self.lines.iter().position(|line| {
            heading(line).is_some_and(|found| same_name(found, &name.decoded()))
        })?;
        let length = self.lines[start + 1..]
            .iter()
            .take_while(|line| heading(line).is_none())
            .count();
        Some(start..start + 1 + length)
    }

    /// The line and the value of an entry.
    fn entry(&self, section: &Text, name: &Text) -> Option<(usize, &str)> {
        self.section(section)?.skip(1).find_map(|index| {
            let (key, value) = self.lines[index].split_once('=')?;
            same_name(key, &name.decoded()).then_some((index, value.trim_ascii()))
        })
    }

    fn insert(&mut self, index: usize, line: &Text) {
        let first = self.lines.first().map_or("", String::as_str);
        let mut ends = ["\r\n", "\n", "\r"].into_iter();
        let end = ends.find(|end| first.ends_with(end)).unwrap_or("\r\n");
        if let Some(unfinished) = self.lines[..index]
            .last_mut()
            .filter(|line| !line.ends_with(['\n', '\r']))
        {
            unfinished.push_str(end);
        }
        self.lines.insert(index, format!("{line}{end}"));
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
        let before = ini.lines.clone();
        change(&mut ini);
        if ini.lines == before {
            Ok(())
        } else {
            ini.save()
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
        let ini = IniFile::open(file).ok()?;
        let value = ini.entry(section, entry)?.1;
        let unquoted = |quote| value.strip_prefix(quote)?.strip_suffix(quote);
        Some(unquoted('"').or(unquoted('\'')).unwrap_or(value).into())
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
