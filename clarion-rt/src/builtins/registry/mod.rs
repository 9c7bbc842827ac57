//! GETREG and its relatives: the registry on Windows, and a file of the user's elsewhere.

mod file;
#[cfg(windows)]
mod windows;

use std::io;

use crate::cell::{Place, Var};
use crate::property::warn_once;
use crate::queue::DynQueue;
use crate::value::{AsValue, Text};

/// The values of the `REG_` equates for types.
mod kind {
    pub const NONE: i32 = 0;
    pub const STRING: i32 = 1;
    pub const EXPANDABLE: i32 = 2;
    pub const DWORD: i32 = 4;
    pub const DWORD_BIG_ENDIAN: i32 = 5;
    pub const STRINGS: i32 = 7;
}

/// In the order of their equates, from `REG_CLASSES_ROOT`.
const ROOTS: [&str; 7] = [
    "HKEY_CLASSES_ROOT",
    "HKEY_CURRENT_USER",
    "HKEY_LOCAL_MACHINE",
    "HKEY_USERS",
    "HKEY_PERFORMANCE_DATA",
    "HKEY_CURRENT_CONFIG",
    "HKEY_DYN_DATA",
];

/// A key of the registry.
struct KeyPath {
    /// An index of `ROOTS`.
    root: usize,
    /// With single backslashes between its parts.
    path: String,
}

impl KeyPath {
    fn new(root: i32, path: &Text) -> io::Result<Self> {
        let root = root.wrapping_sub(i32::MIN) as usize;
        if root >= ROOTS.len() {
            return Err(io::Error::new(
                io::ErrorKind::InvalidInput,
                "the root is not one of the REG_ equates",
            ));
        }
        let path = path.to_string();
        let parts: Vec<_> = path.split('\\').filter(|part| !part.is_empty()).collect();
        Ok(Self {
            root,
            path: parts.join("\\"),
        })
    }
}

/// A value as Windows keeps it: text is UTF-16 that ends with a zero.
#[derive(Clone, Debug, PartialEq)]
struct Entry {
    kind: i32,
    bytes: Vec<u8>,
}

impl Entry {
    fn of_text(kind: i32, text: &str) -> Self {
        let ends = if kind == kind::STRINGS { 2 } else { 1 };
        let units = text.trim_end_matches('\0').encode_utf16();
        Self {
            kind,
            bytes: (units.chain(std::iter::repeat_n(0, ends)))
                .flat_map(u16::to_le_bytes)
                .collect(),
        }
    }

    fn of_value(kind: i32, value: &Text) -> Self {
        let bytes = match kind {
            kind::NONE => Vec::new(),
            kind::STRING | kind::EXPANDABLE | kind::STRINGS => {
                return Self::of_text(kind, &value.decoded());
            }
            kind::DWORD => value.to_long().to_le_bytes().into(),
            kind::DWORD_BIG_ENDIAN => value.to_long().to_be_bytes().into(),
            _ => value.as_bytes().into(),
        };
        Self { kind, bytes }
    }

    fn text(&self) -> String {
        let units = self.bytes.as_chunks().0.iter();
        let units: Vec<_> = units.copied().map(u16::from_le_bytes).collect();
        String::from_utf16_lossy(&units)
            .trim_end_matches('\0')
            .into()
    }

    fn value(&self) -> Text {
        match (self.kind, self.bytes.as_slice().try_into()) {
            (kind::STRING | kind::EXPANDABLE, _) => self.text().into(),
            (kind::STRINGS, _) => (self.text() + "\0\0").into(),
            (kind::DWORD, Ok(bytes)) => i32::from_le_bytes(bytes).to_text(),
            (kind::DWORD_BIG_ENDIAN, Ok(bytes)) => i32::from_be_bytes(bytes).to_text(),
            _ => self.bytes.as_slice().into(),
        }
    }
}

/// What is not there is an error of the kind `NotFound`. The empty name is a key's own value.
trait Registry {
    fn get(&self, key: &KeyPath, name: &str) -> io::Result<Entry>;
    fn put(&self, key: &KeyPath, name: &str, entry: Entry) -> io::Result<()>;
    fn delete_value(&self, key: &KeyPath, name: &str) -> io::Result<()>;
    fn delete_key(&self, key: &KeyPath) -> io::Result<()>;
    fn subkeys(&self, key: &KeyPath) -> io::Result<Vec<String>>;
    fn value_names(&self, key: &KeyPath) -> io::Result<Vec<String>>;
}

fn registry() -> io::Result<Box<dyn Registry>> {
    if let Some(path) = std::env::var_os("CLARION_REGISTRY").filter(|path| !path.is_empty()) {
        return Ok(Box::new(file::RegistryFile(path.into())));
    }
    #[cfg(windows)]
    return Ok(Box::new(windows::SystemRegistry));
    #[cfg(not(windows))]
    Ok(Box::new(file::RegistryFile::of_user()?))
}

/// These built-ins post no error, so any but a missing or protected key is also a warning.
#[track_caller]
fn with_key<R>(
    root: i32,
    path: &Text,
    work: impl FnOnce(&dyn Registry, &KeyPath) -> io::Result<R>,
) -> io::Result<R> {
    let outcome = KeyPath::new(root, path).and_then(|key| work(&*registry()?, &key));
    if let Err(error) = &outcome
        && error.kind() != io::ErrorKind::NotFound
        && !(cfg!(windows) && error.kind() == io::ErrorKind::PermissionDenied)
    {
        warn_once(format_args!("the registry cannot be used: {error}"));
    }
    outcome
}

/// GETREG: a value, or nothing if it is not there. `kind` receives its `REG_` type.
#[track_caller]
pub fn get_reg(root: i32, key: impl AsValue, name: impl AsValue, kind: Option<Var>) -> Text {
    let name = name.clip().to_string();
    let entry = with_key(root, &key.clip(), |registry, key| registry.get(key, &name)).ok();
    if let Some(variable) = kind {
        variable.set(entry.as_ref().map_or(kind::NONE, |entry| entry.kind));
    }
    entry.map(|entry| entry.value()).unwrap_or_default()
}

/// PUTREG: writes a value of a `REG_` type, making its key if need be. Gives 0 if it succeeds.
#[track_caller]
pub fn put_reg(
    root: i32,
    key: impl AsValue,
    name: impl AsValue,
    value: impl AsValue,
    kind: i32,
) -> i32 {
    const ACCESS_DENIED: i32 = 5;
    let (name, entry) = (
        name.clip().to_string(),
        Entry::of_value(kind, &value.to_text()),
    );
    with_key(root, &key.clip(), |registry, key| {
        registry.put(key, &name, entry)
    })
    .map_or(ACCESS_DENIED, |()| 0)
}

/// DELETEREG of one value.
#[track_caller]
pub fn delete_reg(root: i32, key: impl AsValue, name: impl AsValue) {
    let name = name.clip().to_string();
    let _ = with_key(root, &key.clip(), |registry, key| {
        registry.delete_value(key, &name)
    });
}

/// DELETEREG of a key with all that is under it. A root is never deleted.
#[track_caller]
pub fn delete_reg_key(root: i32, key: impl AsValue) {
    let _ = with_key(root, &key.clip(), |registry, key| {
        if key.path.is_empty() {
            return Err(io::Error::other("a root key cannot be deleted"));
        }
        registry.delete_key(key)
    });
}

#[track_caller]
fn list_in(queue: &DynQueue, names: io::Result<Vec<String>>) {
    queue.free();
    for name in names.unwrap_or_default() {
        queue.record().clear();
        queue.record().what(1).set(Text::from(name));
        queue.add();
    }
}

/// GETREGSUBKEYS: fills the first field of `queue` with the names of the keys just under a key.
#[track_caller]
pub fn get_reg_subkeys(root: i32, key: impl AsValue, queue: &DynQueue) {
    let names = with_key(root, &key.clip(), |registry, key| registry.subkeys(key));
    list_in(queue, names);
}

/// GETREGVALUES: fills the first field of `queue` with the names of a key's values.
#[track_caller]
pub fn get_reg_values(root: i32, key: impl AsValue, queue: &DynQueue) {
    let names = with_key(root, &key.clip(), |registry, key| registry.value_names(key));
    list_in(queue, names);
}
