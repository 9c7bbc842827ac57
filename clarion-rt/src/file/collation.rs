//! Keys as bytes that sort as Clarion sorts them, under the program's .ENV file.

use super::table::{FieldType, KeyDef, Part};
pub(crate) use crate::locale::Collation;
use crate::value::AsValue;

/// FNV-1a, which unlike the standard hasher is the same in every release.
pub(crate) fn stable_hash(seed: u64, bytes: &[u8]) -> u64 {
    let step = |hash: u64, &byte: &u8| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01B3);
    bytes.iter().fold(seed, step)
}

pub(crate) const HASH_SEED: u64 = 0xCBF2_9CE4_8422_2325;

impl Collation {
    /// Differs when stored keys would.
    pub(crate) fn signature(&self) -> String {
        let tables = [&self.weights[..], &self.lower, self.digraphs.as_flattened()].concat();
        format!(
            "{}-{:016x}",
            self.page.number(),
            stable_hash(HASH_SEED, &tables)
        )
    }

    /// Appends text that takes up to `size` bytes, in a width that depends only on that size.
    pub(crate) fn push_text(
        &self,
        text: &[u8],
        size: usize,
        nocase: bool,
        padding: u8,
        out: &mut Vec<u8>,
    ) {
        let weight = |byte: u8| {
            self.weights[usize::from(if nocase {
                self.lower[usize::from(byte)]
            } else {
                byte
            })]
        };
        let start = out.len();
        if self.digraphs.is_empty() {
            out.extend(text.iter().map(|&byte| weight(byte)));
            return out.resize(start + size, weight(padding));
        }
        for &byte in text {
            match self.digraphs.iter().find(|digraph| digraph[0] == byte) {
                Some(&[_, first, second]) => out.extend([weight(first), weight(second)]),
                None => out.push(weight(byte)),
            }
        }
        out.resize(start + size * 2, weight(padding));
    }

    pub(crate) fn push_part(
        &self,
        Part { slot, descending }: Part,
        nocase: bool,
        record: &[u8],
        out: &mut Vec<u8>,
    ) {
        let start = out.len();
        match slot.kind {
            FieldType::String | FieldType::Group => {
                self.push_text(slot.content(record), slot.size, nocase, b' ', out)
            }
            FieldType::CString | FieldType::PString => {
                self.push_text(slot.content(record), slot.size, nocase, 0, out)
            }
            FieldType::Byte
            | FieldType::UShort
            | FieldType::ULong
            | FieldType::Date
            | FieldType::Time => {
                out.extend(record[slot.range()].iter().rev());
            }
            FieldType::Short | FieldType::Long => {
                out.extend(record[slot.range()].iter().rev());
                out[start] ^= 0x80;
            }
            FieldType::Decimal { .. } | FieldType::PDecimal { .. } => {
                out.extend(&slot.units(record).to_be_bytes()[16 - slot.size..]);
                out[start] ^= 0x80;
            }
            FieldType::SReal | FieldType::Real | FieldType::BFloat4 | FieldType::BFloat8 => {
                // Adding zero makes minus zero plus.
                let bits = (slot.get(record).to_real() + 0.0).to_bits();
                out.extend(
                    if bits >> 63 == 0 {
                        bits | 1 << 63
                    } else {
                        !bits
                    }
                    .to_be_bytes(),
                );
            }
        }
        if descending {
            out[start..].iter_mut().for_each(|byte| *byte = !*byte);
        }
    }

    /// The first `parts` components of a record's key.
    pub(crate) fn key(&self, key: &KeyDef, parts: usize, record: &[u8]) -> Vec<u8> {
        let parts = &key.parts[..parts.min(key.parts.len())];
        let mut out = Vec::with_capacity(parts.iter().map(|part| part.slot.size + 4).sum());
        for &part in parts {
            self.push_part(part, key.nocase, record, &mut out);
        }
        out
    }

    pub(crate) fn whole_key(&self, key: &KeyDef, record: &[u8]) -> Vec<u8> {
        self.key(key, key.parts.len(), record)
    }
}

/// The lowest bytes above everything that starts with `prefix`, if there are any.
pub(crate) fn after_prefix(mut prefix: Vec<u8>) -> Option<Vec<u8>> {
    while prefix.pop_if(|last| *last == u8::MAX).is_some() {}
    *prefix.last_mut()? += 1;
    Some(prefix)
}
