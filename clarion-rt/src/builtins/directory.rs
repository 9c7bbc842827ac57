//! Folder listings.

use std::fs::{self, Metadata};

use jiff::Timestamp;
use jiff::tz::TimeZone;

use super::calendar::Moment;
use super::matching::wildcard_match;
use super::path::{or_current, real_path};
use crate::error::set_error;
use crate::failure::fail;
use crate::memory::raw;
use crate::memory::shape::Kind;
use crate::queue::DynQueue;
use crate::value::strings::clipped;
use crate::value::{AsValue, Text};

const READ_ONLY: i32 = 0x01;
const HIDDEN: i32 = 0x02;
const SYSTEM: i32 = 0x04;
pub(crate) const FOLDER: i32 = 0x10;

pub(crate) struct Entry {
    pub name: Text,
    pub modified: Moment,
    pub size: u64,
    pub attributes: i32,
}

/// The Windows attribute bits of a file.
#[cfg(windows)]
pub(crate) fn attributes(_name: &[u8], metadata: &Metadata) -> i32 {
    const ARCHIVE: i32 = 0x20;
    std::os::windows::fs::MetadataExt::file_attributes(metadata) as i32
        & (READ_ONLY | HIDDEN | SYSTEM | FOLDER | ARCHIVE)
}

/// The Windows attribute bits of a file.
#[cfg(not(windows))]
pub(crate) fn attributes(name: &[u8], metadata: &Metadata) -> i32 {
    const ARCHIVE: i32 = 0x20;
    let hidden = name.starts_with(b".") && !matches!(name, b"." | b"..");
    let kind = if metadata.is_dir() { FOLDER } else { ARCHIVE };
    kind | if hidden { HIDDEN } else { 0 }
        | if metadata.permissions().readonly() {
            READ_ONLY
        } else {
            0
        }
}

/// The entries that `pattern` matches, by name. Folders and hidden and system files need their bit in `wanted`.
pub(crate) fn list(pattern: &Text, wanted: i32) -> Vec<Entry> {
    let pattern = clipped(pattern.as_bytes());
    let split = pattern
        .iter()
        .rposition(|byte| matches!(byte, b'\\' | b'/' | b':'))
        .map_or(0, |at| at + 1);
    let (folder, mask) = (real_path(&pattern[..split]), pattern[split..].upper());
    let folder = or_current(&folder);
    let Ok(entries) = fs::read_dir(folder) else {
        return Vec::new();
    };
    let names = [".".into(), "..".into()]
        .into_iter()
        .chain(entries.flatten().map(|entry| entry.file_name()));
    let zone = TimeZone::system();

    let mut found: Vec<Entry> = names
        .filter_map(|file: std::ffi::OsString| {
            let name = Text::from(file.to_string_lossy().as_ref());
            let (upper, mask) = (name.upper(), mask.as_bytes());
            // As on Windows, `.*` also matches a name with no extension.
            let stem_matches = || {
                mask.strip_suffix(b".*")
                    .is_some_and(|stem| wildcard_match(upper.as_bytes(), stem))
            };
            if !wildcard_match(upper.as_bytes(), mask) && !stem_matches() {
                return None;
            }
            let metadata = fs::metadata(folder.join(file)).ok()?;
            let modified = metadata
                .modified()
                .ok()
                .and_then(|time| Timestamp::try_from(time).ok());
            Some(Entry {
                modified: zone.to_datetime(modified.unwrap_or_default()).into(),
                size: if metadata.is_dir() { 0 } else { metadata.len() },
                attributes: attributes(name.as_bytes(), &metadata),
                name,
            })
        })
        .filter(|entry| entry.attributes & (HIDDEN | SYSTEM | FOLDER) & !wanted == 0)
        .collect();
    found.sort_by_cached_key(|entry| entry.name.upper());
    found
}

const NAME_SIZE: usize = 256;
const SHORT_NAME_SIZE: usize = 13;

/// The bytes of `FILE:Queue`, or of `ff_:queue`, which lacks the first field.
fn record_of(entry: &Entry, long_names: bool) -> Text {
    let mut record = Text::new();
    if long_names {
        record.push(&entry.name);
        record.resize(NAME_SIZE);
    }
    let short_name_end = record.as_bytes().len() + SHORT_NAME_SIZE;
    record.push(if long_names {
        entry.name.upper()
    } else {
        entry.name.clone()
    });
    record.resize(short_name_end);
    for long in [entry.modified.date, entry.modified.time, entry.size as i32] {
        record.push_bytes(&long.to_le_bytes());
    }
    record.push_bytes(&[entry.attributes as u8]);
    record
}

/// DIRECTORY: adds the files that `pattern` matches to a queue that starts like `FILE:Queue` or `ff_:queue`.
///
/// `attributes` is a sum of `ff_:` equates that lets folders, hidden files and system files in.
#[track_caller]
pub fn directory(queue: &DynQueue, pattern: impl AsValue, attributes: i32) {
    let record = queue.record();
    let fields = record
        .shape()
        .group()
        .map_or(&[][..], |group| group.members());
    let first_string = fields
        .iter()
        .find(|field| matches!(field.shape.kind, Kind::String | Kind::CString));
    let long_names = first_string.is_none_or(|name| name.shape.size != SHORT_NAME_SIZE);
    for entry in list(&pattern.to_text(), attributes) {
        let (bytes, buffer) = (record_of(&entry, long_names), record.cells().cells);
        if buffer.len() < bytes.as_bytes().len() {
            fail("DIRECTORY needs a queue that starts with the fields of FILE:Queue or ff_:queue");
        }
        raw::write(bytes.as_bytes(), buffer);
        queue.add();
    }
    set_error(0);
}
