//! A registry in one TOML file: a table for each key, under its whole path.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::PathBuf;

use toml::{Table, Value};

use super::{Entry, KeyPath, ROOTS, Registry, kind};
use crate::text_file;

const FORMAT: i64 = 1;

pub(super) struct RegistryFile(pub PathBuf);

impl KeyPath {
    fn whole(&self) -> String {
        let whole = format!("{}\\{}", ROOTS[self.root], self.path);
        whole.trim_end_matches('\\').into()
    }
}

fn same(left: &str, right: &str) -> bool {
    left.to_lowercase() == right.to_lowercase()
}

/// How `table` spells a name, since names are the same in any letter case.
fn spelling(table: &Table, name: &str) -> String {
    let found = table.keys().find(|each| same(each, name));
    found.map_or(name, String::as_str).into()
}

/// The parts of `path` after those of `ancestor`, if it starts with them.
fn below<'a>(path: &'a str, ancestor: &str) -> Option<std::str::Split<'a, char>> {
    let mut parts = path.split('\\');
    let mut wanted = ancestor.split('\\');
    wanted
        .all(|wanted| parts.next().is_some_and(|part| same(part, wanted)))
        .then_some(parts)
}

impl Entry {
    fn written(&self) -> Value {
        let content = match (self.kind, self.bytes.as_slice().try_into()) {
            (kind::STRING, _) => return self.text().into(),
            (kind::DWORD, Ok(bytes)) => return i32::from_le_bytes(bytes).into(),
            (kind::EXPANDABLE | kind::STRINGS, _) => ("text", self.text().into()),
            _ => ("bytes", self.bytes.clone().into()),
        };
        let fields: [(&str, Value); 2] = [("type", self.kind.into()), content];
        Table::from_iter(fields.map(|(name, value)| (name.into(), value))).into()
    }

    fn read(written: &Value) -> Option<Self> {
        let (kind, bytes) = match written {
            Value::String(text) => return Some(Self::of_text(kind::STRING, text)),
            Value::Integer(number) => (kind::DWORD, (*number as i32).to_le_bytes().into()),
            _ => {
                let kind = written.get("type")?.as_integer()? as i32;
                if let Some(text) = written.get("text") {
                    return Some(Self::of_text(kind, text.as_str()?));
                }
                let bytes = written.get("bytes")?.as_array()?.iter();
                let bytes = bytes.map(|byte| u8::try_from(byte.as_integer()?).ok());
                (kind, bytes.collect::<Option<_>>()?)
            }
        };
        Some(Self { kind, bytes })
    }
}

impl RegistryFile {
    #[cfg(not(windows))]
    pub fn of_user() -> io::Result<Self> {
        let folder = crate::builtins::path::user_folder()
            .ok_or_else(|| io::Error::other("there is no home folder: set CLARION_REGISTRY"))?;
        Ok(Self(folder.join("registry.toml")))
    }

    fn invalid(&self, why: impl std::fmt::Display) -> io::Error {
        let message = format!("{}: {why}", self.0.display());
        io::Error::new(io::ErrorKind::InvalidData, message)
    }

    fn keys(&self) -> io::Result<Table> {
        let bytes = match fs::read(&self.0) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(Table::new()),
            bytes => bytes?,
        };
        let text = text_file::unicode(&bytes).ok_or_else(|| self.invalid("it is not UTF-8"))?;
        let mut keys: Table = (text.parse::<Table>()).map_err(|error| self.invalid(error))?;
        match keys.remove("format") {
            Some(Value::Integer(FORMAT)) => Ok(keys),
            None if keys.is_empty() => Ok(keys),
            _ => Err(self.invalid(format_args!("its format is not {FORMAT}"))),
        }
    }

    fn values(&self, key: &KeyPath) -> io::Result<Table> {
        let mut keys = self.keys()?;
        match keys.remove(&spelling(&keys, &key.whole())) {
            Some(Value::Table(values)) => Ok(values),
            _ => Err(io::ErrorKind::NotFound.into()),
        }
    }

    /// Other processes wait their turn, and a reader sees the file before the change or after it.
    fn edit(&self, change: impl FnOnce(&mut Table)) -> io::Result<()> {
        fs::create_dir_all(self.0.parent().unwrap_or(&self.0))?;
        let turn = File::create(self.0.with_extension("lock"))?;
        turn.lock()?;
        let before = self.keys()?;
        let mut keys = before.clone();
        change(&mut keys);
        if keys == before {
            return Ok(());
        }
        let draft = self.0.with_extension("new");
        let mut options = File::options();
        // Programs keep passwords here, as the user's part of a registry is private.
        #[cfg(unix)]
        std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
        let mut file = (options.write(true).create(true).truncate(true)).open(&draft)?;
        file.write_all(format!("format = {FORMAT}\n\n{keys}").as_bytes())?;
        file.sync_data()?;
        fs::rename(draft, &self.0)
    }
}

impl Registry for RegistryFile {
    fn get(&self, key: &KeyPath, name: &str) -> io::Result<Entry> {
        let values = self.values(key)?;
        let written = values.get(&spelling(&values, name));
        Entry::read(written.ok_or(io::ErrorKind::NotFound)?)
            .ok_or_else(|| self.invalid(format_args!("the value {name} is malformed")))
    }

    fn put(&self, key: &KeyPath, name: &str, entry: Entry) -> io::Result<()> {
        self.edit(|keys| {
            let values = keys.entry(spelling(keys, &key.whole()));
            if let Value::Table(values) = values.or_insert(Table::new().into()) {
                values.insert(spelling(values, name), entry.written());
            }
        })
    }

    fn delete_value(&self, key: &KeyPath, name: &str) -> io::Result<()> {
        self.edit(|keys| {
            if let Some(Value::Table(values)) = keys.get_mut(&spelling(keys, &key.whole())) {
                values.remove(&spelling(values, name));
            }
        })
    }

    fn delete_key(&self, key: &KeyPath) -> io::Result<()> {
        self.edit(|keys| keys.retain(|path, _| below(path, &key.whole()).is_none()))
    }

    fn subkeys(&self, key: &KeyPath) -> io::Result<Vec<String>> {
        let keys = self.keys()?;
        let paths = keys.keys();
        let mut names: Vec<String> = paths
            .filter_map(|path| Some(below(path, &key.whole())?.next()?.into()))
            .collect();
        names.sort_by_key(|name| name.to_lowercase());
        names.dedup_by(|left, right| same(left, right));
        Ok(names)
    }

    fn value_names(&self, key: &KeyPath) -> io::Result<Vec<String>> {
        Ok(self.values(key)?.keys().cloned().collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_of_another_format_is_refused_and_kept() {
        let folder = tempfile::tempdir().unwrap();
        let registry = RegistryFile(folder.path().join("registry.toml"));
        fs::write(&registry.0, "format = 2\n").unwrap();
        let key = KeyPath::new(i32::MIN, &"Shop".into()).unwrap();
        let refusal = registry.put(&key, "Name", Entry::of_text(kind::STRING, "x"));
        assert!(refusal.unwrap_err().to_string().contains("format is not 1"));
        assert_eq!(fs::read_to_string(&registry.0).unwrap(), "format = 2\n");
    }
}
