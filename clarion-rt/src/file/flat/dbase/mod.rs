//! The dBase III and IV drivers: a header, then records of text that start with a flag for deletion.
//!
//! Records are changed in place, field by field, so that columns the program does not declare stay as they are.

mod columns;
mod memos;

use std::path::Path;
use std::sync::Arc;

use self::columns::{Binding, Descriptor};
use self::memos::MemoFile;
pub(super) use self::memos::{create_memo_file, memo_path};
use super::window::Window;
use super::{Records, Settings};
use crate::builtins::calendar::{CivilDate, today};
use crate::file::driver::{Direction, Mode, Row, Scan};
use crate::file::error::{Code, FileResult};
use crate::file::table::Table;
use crate::value::Text;

const HEADER: usize = 32;
const END_OF_DESCRIPTORS: u8 = 0x0D;
const END_OF_FILE: u8 = 0x1A;
const LIVE: u8 = b' ';
const DELETED: u8 = b'*';
/// The header's flag for an `.mdx` index that dBase IV keeps up to date.
const HAS_INDEX_AT: u64 = 28;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Version {
    Three,
    Four,
}

impl Version {
    /// The first byte of a file that has memos. Without them both versions write 3.
    fn mark_with_memos(self) -> u8 {
        match self {
            Self::Three => 0x83,
            Self::Four => 0x8B,
        }
    }
}

/// The header's bytes from the second on: the date of the last change and the count of records.
fn stamp(count: u32) -> Vec<u8> {
    let date = CivilDate::from_standard(today()).unwrap_or_default();
    [
        &[(date.year - 1900) as u8, date.month as u8, date.day as u8][..],
        &count.to_le_bytes(),
    ]
    .concat()
}

pub(super) fn empty_file(version: Version, table: &Table) -> FileResult<Vec<u8>> {
    let descriptors = columns::declare(table)?;
    let too_large = |_| Code::InvalidDeclaration.because("the record is too large for dBase");
    let header_size =
        u16::try_from(HEADER + Descriptor::SIZE * descriptors.len() + 1).map_err(too_large)?;
    let widths = descriptors.iter().map(|descriptor| descriptor.width);
    let record_size = u16::try_from(1 + widths.sum::<usize>()).map_err(too_large)?;
    let mark = if table.memos.is_empty() {
        3
    } else {
        version.mark_with_memos()
    };
    let mut file = [
        &[mark][..],
        &stamp(0),
        &header_size.to_le_bytes(),
        &record_size.to_le_bytes(),
    ]
    .concat();
    file.resize(HEADER, 0);
    file.extend(descriptors.iter().flat_map(Descriptor::to_bytes));
    file.extend([END_OF_DESCRIPTORS, END_OF_FILE]);
    Ok(file)
}

pub(super) struct DbaseFile {
    window: Window,
    table: Arc<Table>,
    header_size: u64,
    record_size: usize,
    /// As last read from the header.
    count: u32,
    binding: Binding,
    memos: Option<MemoFile>,
    has_index: bool,
    /// The record that SEND is about.
    last_read: i64,
}

impl DbaseFile {
    pub fn open(
        mut window: Window,
        path: &Path,
        table: Arc<Table>,
        mode: Mode,
    ) -> FileResult<Self> {
        let invalid =
            || Code::InvalidDataFile.because("it is not a dBase file, or its header is damaged");
        let header: [u8; HEADER] = window.read(0, HEADER)?.try_into().map_err(|_| invalid())?;
        let word = |at: usize| usize::from(u16::from_le_bytes([header[at], header[at + 1]]));
        let (header_size, record_size) = (word(8), word(10));
        let listed = window.read(
            HEADER as u64,
            header_size.checked_sub(HEADER + 1).ok_or_else(invalid)?,
        )?;
        let listed = listed
            .as_chunks()
            .0
            .iter()
            .take_while(|bytes| bytes[0] != END_OF_DESCRIPTORS);
        let descriptors: Vec<_> = listed.map(Descriptor::from_bytes).collect();
        let widths = descriptors.iter().map(|descriptor| descriptor.width);
        if descriptors.is_empty() || 1 + widths.sum::<usize>() != record_size {
            return Err(invalid());
        }
        let binding = Binding::new(&table, &descriptors)?;
        let memos = (!table.memos.is_empty()).then(|| MemoFile::open(header[0], path, mode));
        let mut file = Self {
            window,
            table,
            header_size: header_size as u64,
            record_size,
            count: 0,
            binding,
            memos: memos.transpose()?,
            has_index: header[HAS_INDEX_AT as usize] & 1 != 0,
            last_read: 0,
        };
        let count = file.refresh()?;
        if file.window.length()? < file.offset(count + 1) {
            return Err(Code::InvalidDataFile.because(format_args!(
                "it ends before the last of its {count} records"
            )));
        }
        Ok(file)
    }

    /// Sees what others have written, and gives the count of records.
    fn refresh(&mut self) -> FileResult<i64> {
        self.window.forget();
        let count = self
            .window
            .read(4, 4)?
            .try_into()
            .map_err(|_| Code::InvalidDataFile)?;
        self.count = u32::from_le_bytes(count);
        Ok(self.count.into())
    }

    fn offset(&self, number: i64) -> u64 {
        self.header_size + (number - 1) as u64 * self.record_size as u64
    }

    /// The record as it is on disk; `None` if there is none with this number.
    fn stored(&mut self, number: i64) -> FileResult<Option<Vec<u8>>> {
        if number < 1 || (number > self.count.into() && number > self.refresh()?) {
            return Ok(None);
        }
        match self.window.read(self.offset(number), self.record_size)? {
            whole if whole.len() == self.record_size => Ok(Some(whole.to_vec())),
            _ => Err(Code::InvalidDataFile.because(format_args!("it ends within record {number}"))),
        }
    }

    fn decode(&mut self, number: i64, stored: &[u8]) -> FileResult<Row> {
        let mut row = Row {
            number,
            record: self.binding.read(stored, &self.table),
            ..Row::default()
        };
        if let Some(memos) = &mut self.memos {
            for (place, memo) in self.binding.memos.iter().zip(&self.table.memos) {
                row.memos
                    .push(memos.read(&stored[place.clone()], memo.size.unwrap_or(usize::MAX))?);
            }
        }
        self.last_read = number;
        Ok(row)
    }

    fn encode(&mut self, row: &Row, stored: &mut [u8]) -> FileResult<()> {
        self.binding.write(&row.record, stored, &self.table)?;
        if let Some(memos) = &mut self.memos {
            for (index, (place, memo)) in
                self.binding.memos.iter().zip(&self.table.memos).enumerate()
            {
                let (link, content) = (
                    &mut stored[place.clone()],
                    row.memos.get(index).map_or(&[][..], |memo| memo),
                );
                if memos.read(link, memo.size.unwrap_or(usize::MAX))? != content {
                    memos.write(link, content)?;
                }
            }
        }
        Ok(())
    }

    /// Records a change in the header. The `.mdx` index is not kept, so dBase must not go on trusting it.
    fn changed(&mut self, count: u32) -> FileResult<()> {
        if std::mem::take(&mut self.has_index) {
            self.window.write(HAS_INDEX_AT, &[0])?;
        }
        self.window.write(1, &stamp(count))?;
        self.count = count;
        Ok(())
    }

    fn change(
        &mut self,
        number: i64,
        edit: impl FnOnce(&mut Self, &mut [u8]) -> FileResult<()>,
    ) -> FileResult<()> {
        self.refresh()?;
        let mut stored = self.stored(number)?.ok_or(Code::RecordNotAvailable)?;
        edit(self, &mut stored)?;
        self.window.write(self.offset(number), &stored)?;
        self.changed(self.count)
    }

    fn set_flag(&mut self, number: i64, flag: u8) -> FileResult<()> {
        self.change(number, |_, stored| {
            stored[0] = flag;
            Ok(())
        })
    }

    fn shorten(&mut self, count: u32) -> FileResult<()> {
        let end = self.offset(i64::from(count) + 1);
        self.changed(count)?;
        self.window.truncate(end)?;
        Ok(self.window.write(end, &[END_OF_FILE])?)
    }
}

impl Records for DbaseFile {
    fn next(&mut self, scan: &Scan, settings: &Settings) -> FileResult<Option<Row>> {
        let forward = scan.direction == Direction::Forward;
        let step = if forward { 1 } else { -1 };
        let mut number = match scan.start {
            Some(start) if !start.inclusive => start.row.number.saturating_add(step),
            start => {
                let count = self.refresh()?;
                start.map_or(if forward { 1 } else { count }, |start| start.row.number)
            }
        };
        number = if forward {
            number.max(1)
        } else {
            number.min(self.count.into())
        };
        while let Some(stored) = self.stored(number)? {
            if stored[0] != DELETED || settings.ignore_status {
                return self.decode(number, &stored).map(Some);
            }
            number += step;
        }
        Ok(None)
    }

    fn fetch(&mut self, wanted: &Row, settings: &Settings) -> FileResult<Option<Row>> {
        self.refresh()?;
        let stored = self
            .stored(wanted.number)?
            .filter(|stored| stored[0] != DELETED || settings.ignore_status);
        stored
            .map(|stored| self.decode(wanted.number, &stored))
            .transpose()
    }

    /// The count changes last, so a record that is half written is no part of the file.
    fn insert(&mut self, row: &Row, _: &Settings) -> FileResult<i64> {
        let number = self.refresh()? + 1;
        let count =
            u32::try_from(number).map_err(|_| Code::AccessDenied.because("the file is full"))?;
        let mut stored = vec![LIVE; self.record_size];
        self.encode(row, &mut stored)?;
        stored.push(END_OF_FILE);
        self.window.append(self.offset(number), &stored)?;
        self.changed(count)?;
        Ok(number)
    }

    fn update(&mut self, number: i64, row: &Row, _: &Settings) -> FileResult<()> {
        self.change(number, |file, stored| file.encode(row, stored))
    }

    fn delete(&mut self, number: i64) -> FileResult<()> {
        self.set_flag(number, DELETED)
    }

    /// As in dBase itself, deleted records count until PACK.
    fn count(&mut self, _: &Settings) -> FileResult<i64> {
        self.refresh()
    }

    fn empty(&mut self, _: &Settings) -> FileResult<()> {
        self.shorten(0)?;
        self.memos.as_mut().map_or(Ok(()), MemoFile::empty)
    }

    /// Moves each record down and only then deletes it at its old place, so an interruption loses none.
    fn pack(&mut self) -> FileResult<()> {
        let mut kept = 0;
        for number in 1..=self.refresh()? {
            let Some(stored) = self.stored(number)?.filter(|stored| stored[0] != DELETED) else {
                continue;
            };
            kept += 1;
            if i64::from(kept) != number {
                self.window.write(self.offset(kept.into()), &stored)?;
                self.window.write(self.offset(number), &[DELETED])?;
            }
        }
        self.shorten(kept)
    }

    fn send(&mut self, message: &str) -> FileResult<Option<Text>> {
        Ok(match message.trim().to_ascii_uppercase().as_str() {
            "DELETED" => {
                let is_deleted = self
                    .stored(self.last_read)?
                    .is_some_and(|stored| stored[0] == DELETED);
                Some(if is_deleted { "ON" } else { "OFF" }.into())
            }
            "RECOVER" => self
                .set_flag(self.last_read, LIVE)
                .map(|()| Some(Text::new()))?,
            _ => None,
        })
    }
}
