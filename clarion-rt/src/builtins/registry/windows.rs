//! The registry of Windows, in the 32-bit view that Clarion programs see.

use std::io;

use winreg::enums::*;
use winreg::{RegKey, RegValue};

use super::{Entry, KeyPath, Registry};

pub(super) struct SystemRegistry;

/// By number.
const KINDS: [RegType; 12] = [
    REG_NONE,
    REG_SZ,
    REG_EXPAND_SZ,
    REG_BINARY,
    REG_DWORD,
    REG_DWORD_BIG_ENDIAN,
    REG_LINK,
    REG_MULTI_SZ,
    REG_RESOURCE_LIST,
    REG_FULL_RESOURCE_DESCRIPTOR,
    REG_RESOURCE_REQUIREMENTS_LIST,
    REG_QWORD,
];

fn root(key: &KeyPath) -> RegKey {
    let roots = [
        HKEY_CLASSES_ROOT,
        HKEY_CURRENT_USER,
        HKEY_LOCAL_MACHINE,
        HKEY_USERS,
        HKEY_PERFORMANCE_DATA,
        HKEY_CURRENT_CONFIG,
        HKEY_DYN_DATA,
    ];
    RegKey::predef(roots[key.root])
}

fn open(key: &KeyPath, access: u32) -> io::Result<RegKey> {
    root(key).open_subkey_with_flags(&key.path, access | KEY_WOW64_32KEY)
}

impl Registry for SystemRegistry {
    fn get(&self, key: &KeyPath, name: &str) -> io::Result<Entry> {
        let value = open(key, KEY_READ)?.get_raw_value(name)?;
        Ok(Entry {
            kind: value.vtype as i32,
            bytes: value.bytes.into_owned(),
        })
    }

    fn put(&self, key: &KeyPath, name: &str, entry: Entry) -> io::Result<()> {
        let kind = KINDS.get(entry.kind as usize).cloned();
        let value = RegValue {
            vtype: kind.ok_or(io::ErrorKind::InvalidInput)?,
            bytes: entry.bytes.into(),
        };
        let (key, _) =
            root(key).create_subkey_with_flags(&key.path, KEY_WRITE | KEY_WOW64_32KEY)?;
        key.set_raw_value(name, &value)
    }

    fn delete_value(&self, key: &KeyPath, name: &str) -> io::Result<()> {
        open(key, KEY_SET_VALUE)?.delete_value(name)
    }

    fn delete_key(&self, key: &KeyPath) -> io::Result<()> {
        open(key, KEY_ALL_ACCESS)?.delete_subkey_all("")?;
        root(key).delete_subkey_with_flags(&key.path, KEY_WOW64_32KEY)
    }

    fn subkeys(&self, key: &KeyPath) -> io::Result<Vec<String>> {
        let key = open(key, KEY_READ)?;
        key.enum_keys().collect()
    }

    fn value_names(&self, key: &KeyPath) -> io::Result<Vec<String>> {
        let key = open(key, KEY_READ)?;
        key.enum_values().map(|value| Ok(value?.0)).collect()
    }
}
