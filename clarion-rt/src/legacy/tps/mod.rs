//! The TopSpeed format: one B+tree that holds the names, definitions, rows, memos and keys of all tables.
//!
//! The key of an entry is the table's number, a byte for the kind of entry, and then what that kind needs.

pub(super) mod cipher;
mod definition;
mod page;
mod tree;

use std::collections::{BTreeMap, BTreeSet};
use std::fs::File;

use self::page::Pages;
use self::tree::Cursor;
use super::bytes::Bytes;
use super::schema::decoded;
use super::{Error, Member, Row, Table};

const ROW: u8 = 0xF3;
const COUNT: u8 = 0xF6;
const DEFINITION: u8 = 0xFA;
const MEMO: u8 = 0xFC;
/// Comes first in its key, with no table number.
const NAME: u8 = 0xFE;

const ORDINARY_NAME: &[u8] = b"UNNAMED";
const LONGEST_DEFINITION: usize = 4 << 20;

pub(super) struct Reader(Pages);

impl Reader {
    pub fn open(file: File, password: &[u8]) -> Result<(Self, Vec<Member>), Error> {
        let reader = Self(Pages::open(file, password)?);
        let mut members = Vec::new();
        let mut numbers = BTreeSet::new();
        let mut names = Cursor::new(&reader.0, vec![NAME])?;
        while let Some(entry) = names.current() {
            let number = Bytes::new(entry.value, "a table's name").big_endian_u32()?;
            if !numbers.insert(number) {
                return Err(Error::damaged("a table has two names"));
            }
            members.push(Member {
                name: (entry.key != ORDINARY_NAME).then(|| decoded(entry.key)),
                table: reader.definition(number)?,
                row_count: reader.row_count(number)?,
                number,
            });
            names.advance()?;
        }
        // Without this, damage to the only name would look like a file that has no tables.
        if members.is_empty() && Cursor::new(&reader.0, vec![0])?.current().is_some() {
            return Err(Error::damaged("its tables have no names"));
        }
        Ok((reader, members))
    }

    pub fn is_enciphered(&self) -> bool {
        self.0.cipher.is_some()
    }

    fn entries(&self, table: u32, kind: &[u8]) -> Result<Cursor<'_>, Error> {
        Cursor::new(&self.0, [&table.to_be_bytes(), kind].concat())
    }

    fn row_count(&self, table: u32) -> Result<u64, Error> {
        match self.entries(table, &[COUNT, ROW])?.current() {
            Some(entry) => Bytes::new(entry.value, "the count of rows")
                .u32()
                .map(u64::from),
            None => Ok(0),
        }
    }

    fn definition(&self, table: u32) -> Result<Table, Error> {
        // Pieces are numbered little-endian, so the tree's order is not theirs.
        let mut pieces = BTreeMap::new();
        let mut length = 0;
        let mut entries = self.entries(table, &[DEFINITION])?;
        while let Some(entry) = entries.current() {
            let mut key = Bytes::new(entry.key, "a table's definition");
            length += entry.value.len();
            if length > LONGEST_DEFINITION {
                return Err(key.malformed());
            }
            pieces.insert(key.u16()?, entry.value.to_vec());
            entries.advance()?;
        }
        definition::parse(&pieces.into_values().flatten().collect::<Vec<_>>())
    }

    pub fn scan<'a>(&'a self, member: &'a Member) -> Result<Scan<'a>, Error> {
        Ok(Scan {
            table: &member.table,
            rows: self.entries(member.number, &[ROW])?,
            memos: self.entries(member.number, &[MEMO])?,
        })
    }
}

/// Rows and memos are both in the order of the row numbers, so two cursors move together.
pub(super) struct Scan<'a> {
    table: &'a Table,
    rows: Cursor<'a>,
    memos: Cursor<'a>,
}

impl Scan<'_> {
    pub fn read(&mut self) -> Result<Option<Row>, Error> {
        let Some(entry) = self.rows.current() else {
            return Ok(None);
        };
        let number = Bytes::new(entry.key, "a row's number").big_endian_u32()?;
        if entry.value.len() != self.table.record_size {
            return Err(Error::damaged(format!("row {number} has the wrong length")));
        }
        let record = entry.value.to_vec();
        self.rows.advance()?;
        Ok(Some(Row {
            number: number.into(),
            record,
            memos: self.read_memos(number)?,
            ..Row::default()
        }))
    }

    fn read_memos(&mut self, row: u32) -> Result<Vec<Vec<u8>>, Error> {
        let incomplete = || Error::damaged(format!("a memo of row {row} is incomplete"));
        let mut memos = vec![Vec::new(); self.table.memos.len()];
        let mut previous = None;
        while let Some(entry) = self.memos.current() {
            let mut key = Bytes::new(entry.key, "a memo's key");
            let owner = key.big_endian_u32()?;
            if owner > row {
                break;
            }
            // Pieces whose row is gone belong to nothing.
            if owner == row {
                let (memo, piece) = (key.u8()?, u16::from_be_bytes(key.array()?));
                if piece > 0 && previous != Some((memo, piece - 1)) {
                    return Err(incomplete());
                }
                previous = Some((memo, piece));
                let content = memos.get_mut(usize::from(memo));
                content
                    .ok_or_else(|| key.malformed())?
                    .extend_from_slice(entry.value);
            }
            self.memos.advance()?;
        }
        for (memo, content) in self.table.memos.iter().zip(&mut memos) {
            if memo.size.is_none() && !content.is_empty() {
                let length = Bytes::new(content, "a blob").u32()? as usize;
                content.drain(..4);
                if content.len() < length {
                    return Err(incomplete());
                }
                content.truncate(length);
            }
        }
        Ok(memos)
    }
}
