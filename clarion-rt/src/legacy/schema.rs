//! From the flat lists of descriptors that both formats have to a [`Table`].

use std::ops::Range;

use super::Error;
use crate::file::table::{Field, FieldType, KeyDef, MemoDef, Part, Slot, Table};
use crate::{CodePage, Picture};

const DEEPEST_GROUP: usize = 64;

/// A component of a key: the index of its field, and whether it descends.
pub(super) type Component = (usize, bool);

/// A table as its file lists it: labels have the prefix, and only offsets tell what is in a group or OVER.
pub(super) struct Descriptors {
    pub record_size: usize,
    pub fields: Vec<Field>,
    pub keys: Vec<(KeyDef, Vec<Component>)>,
    pub memos: Vec<MemoDef>,
}

pub(super) fn decoded(name: &[u8]) -> String {
    CodePage::current().decode(name).into_owned()
}

/// A field from the size of all its elements together.
pub(super) fn field(label: &[u8], whole: Slot, count: usize) -> Result<Field, Error> {
    let field = Field::new(decoded(label), whole);
    if whole.size.checked_rem(count) != Some(0) {
        return Err(misplaced(&field));
    }
    Ok(Field {
        slot: Slot {
            size: whole.size / count,
            ..whole
        },
        elements: if count > 1 { count } else { 0 },
        ..field
    })
}

/// Files hold a picture with or without its `@`. The bytes do not depend on it, so a faulty one is dropped.
pub(super) fn picture(token: &[u8]) -> Option<Picture> {
    Picture::parse(&format!("@{}", decoded(token).trim_start_matches('@'))).ok()
}

fn misplaced(field: &Field) -> Error {
    Error::damaged(format!(
        "the field {:?} does not fit the record",
        field.label
    ))
}

fn extent(field: &Field) -> Range<usize> {
    field.slot.offset..field.slot.offset + field.slot.size * field.elements.max(1)
}

/// The record, or a group whose fields are being listed.
struct Level {
    group: Option<usize>,
    bytes: Range<usize>,
    /// The fields directly in it that have bytes of their own.
    members: Vec<usize>,
}

enum Placement {
    Next,
    Over(usize),
}

impl Level {
    fn place(&self, field: &Field, fields: &[Field]) -> Option<Placement> {
        let bytes = extent(field);
        if bytes.start < self.bytes.start || bytes.end > self.bytes.end {
            return None;
        }
        if self
            .members
            .last()
            .is_none_or(|&last| extent(&fields[last]).end <= bytes.start)
        {
            return Some(Placement::Next);
        }
        let at = self
            .members
            .binary_search_by_key(&bytes.start, |&member| fields[member].slot.offset);
        let under = self.members[at.ok()?];
        (bytes.end <= extent(&fields[under]).end).then_some(Placement::Over(under))
    }
}

impl Descriptors {
    pub fn into_table(mut self) -> Result<Table, Error> {
        self.nest_fields()?;
        let prefix = self.remove_prefix();
        let part = |&(index, descending): &Component| {
            let slot = self.fields.get(index)?.slot;
            Some(Part { slot, descending })
        };
        let keys = self.keys.into_iter().map(|(key, components)| {
            let parts = components.iter().map(part).collect::<Option<_>>()?;
            Some(KeyDef { parts, ..key })
        });
        let keys = keys
            .collect::<Option<_>>()
            .ok_or_else(|| Error::damaged("a key has a field that is not there"))?;
        Table::new(&prefix, self.record_size, self.fields, keys, self.memos)
            .map_err(|error| Error::damaged(error.message))
    }

    fn nest_fields(&mut self) -> Result<(), Error> {
        let fields = &mut self.fields;
        let mut levels = vec![Level {
            group: None,
            bytes: 0..self.record_size,
            members: Vec::new(),
        }];
        for index in 0..fields.len() {
            let mut innermost_first = levels.iter().enumerate().rev();
            let (depth, placement) = innermost_first
                .find_map(|(depth, level)| Some((depth, level.place(&fields[index], fields)?)))
                .filter(|(depth, _)| *depth < DEEPEST_GROUP)
                .ok_or_else(|| misplaced(&fields[index]))?;
            levels.truncate(depth + 1);
            match placement {
                Placement::Next => levels[depth].members.push(index),
                Placement::Over(under) => fields[index].over = Some(under),
            }
            for group in levels.iter().filter_map(|level| level.group) {
                fields[group].descendants += 1;
            }
            let slot = fields[index].slot;
            if slot.kind == FieldType::Group {
                levels.push(Level {
                    group: Some(index),
                    bytes: slot.range(),
                    members: Vec::new(),
                });
            }
        }
        Ok(())
    }

    /// What is before a colon is the prefix only if all fields have it: a label may have colons of its own.
    fn remove_prefix(&mut self) -> String {
        fn split<'a>(label: &'a str, prefix: &str) -> Option<&'a str> {
            let (start, rest) = label.split_once(':')?;
            start.eq_ignore_ascii_case(prefix).then_some(rest)
        }
        let labels = || {
            self.fields
                .iter()
                .map(|field| &field.label)
                .filter(|label| !label.is_empty())
        };
        let first = labels().next().and_then(|label| label.split_once(':'));
        let prefix = first.map(|(prefix, _)| prefix.to_owned());
        let Some(prefix) =
            prefix.filter(|prefix| labels().all(|label| split(label, prefix).is_some()))
        else {
            return String::new();
        };
        let fields = self.fields.iter_mut().map(|field| &mut field.label);
        let memos = self.memos.iter_mut().map(|memo| &mut memo.label);
        let keys = self.keys.iter_mut().map(|(key, _)| &mut key.label);
        for label in fields.chain(memos).chain(keys) {
            if let Some(rest) = split(label, &prefix) {
                *label = rest.to_owned();
            }
        }
        prefix.trim().to_owned()
    }
}
