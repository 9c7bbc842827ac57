//! The OEM attribute: strings are in a DOS code page on disk, and in the program's in memory.

use super::driver::Row;
use super::table::{FieldType, Table};
use crate::CodePage;

/// A one-to-one map of bytes, so that reading a record and writing it back changes nothing.
#[derive(Clone)]
pub(crate) struct Recoding([u8; 256]);

impl Recoding {
    /// From the DOS page that goes with the program's. `None` if it has no such partner.
    pub fn from_oem() -> Option<Self> {
        let page = CodePage::current();
        let dos = CodePage::from_number(match page.number() {
            1250 => 852,
            1251 => 866,
            1252 => 850,
            1253 => 737,
            1254 => 857,
            1255 => 862,
            1257 => 775,
            _ => return None,
        })?;
        let matches: [Option<u8>; 256] = std::array::from_fn(|byte| {
            let byte = [byte as u8];
            let character = dos.decode(&byte);
            let is_shared = character
                .chars()
                .all(|character| page.can_encode(character));
            is_shared.then(|| page.encode(&character)[0])
        });
        let mut unused = (0..=255).filter(|&byte| !matches.contains(&Some(byte)));
        Some(Self(
            matches.map(|byte| byte.or_else(|| unused.next()).unwrap_or(b'?')),
        ))
    }

    pub fn inverse(&self) -> Self {
        let mut inverse = [0; 256];
        for (from, to) in (0..=255).zip(self.0) {
            inverse[usize::from(to)] = from;
        }
        Self(inverse)
    }

    /// Recodes the strings, and the memos that are not BINARY.
    pub fn apply(&self, table: &Table, row: &mut Row) {
        let recode = |bytes: &mut [u8]| {
            bytes
                .iter_mut()
                .for_each(|byte| *byte = self.0[usize::from(*byte)])
        };
        for slot in table.columns.iter().map(|column| column.slot) {
            let start = match slot.kind {
                FieldType::String | FieldType::CString => slot.offset,
                FieldType::PString => slot.offset + 1,
                _ => continue,
            };
            let end = slot.range().end.min(row.record.len());
            recode(row.record.get_mut(start..end).unwrap_or_default());
        }
        for (memo, content) in table.memos.iter().zip(&mut row.memos) {
            if memo.size.is_some() && !memo.binary {
                recode(content);
            }
        }
    }
}
