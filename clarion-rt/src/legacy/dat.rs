//! The Clarion 2.1 format: a header, descriptors and records of one length, with memos in a file beside it.

use std::fs::File;
use std::io::{self, BufReader, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use super::bytes::Bytes;
use super::schema::{self, Component, Descriptors, decoded};
use super::{Error, Member, Row};
use crate::builtins::path::sibling;
use crate::file::table::{Field, FieldType, KeyDef, MemoDef, Slot};

pub(super) const MAGIC: &[u8] = b"C3";
const HEADER: usize = 85;
const RECORD_HEADER: usize = 5;
const DELETED: u8 = 0x10;

const OWNED: usize = 0x02;
const ENCRYPTED: usize = 0x04;
const HAS_MEMO: usize = 0x08;
const COMPRESSED: usize = 0x10;

const MEMO_HEADER: u64 = 6;
const MEMO_BLOCK: usize = 256;
/// Enough for the longest memo that the header can declare.
const MOST_MEMO_BLOCKS: usize = 0x10000 / (MEMO_BLOCK - 4) + 1;

/// What OWNER and ENCRYPT do to each pair of bytes.
#[derive(Clone, Copy, Default)]
struct Mask([u8; 2]);

impl Mask {
    fn apply(self, unit: &mut [u8]) {
        for pair in unit.as_chunks_mut::<2>().0 {
            *pair = [pair[0] ^ self.0[0], pair[1] ^ self.0[1]];
        }
    }
}

/// The part before the records, which is masked one unit at a time.
struct Units<'a> {
    input: BufReader<&'a File>,
    mask: Mask,
}

impl Units<'_> {
    fn unit(&mut self, length: usize) -> io::Result<Vec<u8>> {
        let mut unit = vec![0; length];
        self.input.read_exact(&mut unit)?;
        self.mask.apply(&mut unit);
        Ok(unit)
    }

    fn key(&mut self) -> Result<(KeyDef, Vec<Component>), Error> {
        let unit = self.unit(19)?;
        let mut head = Bytes::new(&unit, "a key");
        let (count, label, flags) = (head.u8()?, name(head.take(16)?), head.u8()?);
        let components = (0..count).map(|_| {
            let unit = self.unit(6)?;
            let number = Bytes::new(&unit[1..], "a key").u16()?;
            Ok((
                number.checked_sub(1).ok_or_else(|| head.malformed())?,
                false,
            ))
        });
        let key = KeyDef {
            label: decoded(label),
            is_index: flags & 0x0F != 0,
            dup: flags & 0x10 != 0,
            nocase: flags & 0x20 != 0,
            opt: flags & 0x40 != 0,
            ..KeyDef::default()
        };
        Ok((key, components.collect::<Result<_, Error>>()?))
    }

    fn picture(&mut self) -> Result<Vec<u8>, Error> {
        let mut length = [0; 2];
        self.input.read_exact(&mut length)?;
        Ok(self.unit(u16::from_le_bytes(length).into())?)
    }

    /// The number of elements in the array's own dimensions, which follow those of the groups around it.
    fn array(&mut self) -> Result<usize, Error> {
        let unit = self.unit(6)?;
        let mut head = Bytes::new(&unit, "an array");
        let (own, all) = (head.u16()?, head.u16()?);
        let dimensions = self.unit(4 * all)?;
        let extents = dimensions.as_chunks::<4>().0.iter().rev().take(own);
        Ok(extents.fold(1, |count: usize, pair| {
            count.saturating_mul(u16::from_le_bytes([pair[0], pair[1]]).into())
        }))
    }
}

fn name(padded: &[u8]) -> &[u8] {
    let end = padded.iter().rposition(|byte| !matches!(byte, b' ' | 0));
    &padded[..end.map_or(0, |last| last + 1)]
}

fn field(descriptor: &[u8], pictures: &[Vec<u8>], arrays: &[usize]) -> Result<Field, Error> {
    let mut input = Bytes::new(descriptor, "a field");
    let (code, label) = (input.u8()?, name(input.take(16)?));
    let (offset, size) = (input.u16()?, input.u16()?);
    let (whole_digits, places) = (input.u8()?, input.u8()?);
    let count = match input.u16()? {
        0 => 1,
        number => *arrays.get(number - 1).ok_or_else(|| input.malformed())?,
    };
    let kind = match code {
        1 => FieldType::Long,
        2 => FieldType::Real,
        3 | 4 => FieldType::String,
        5 => FieldType::Byte,
        6 => FieldType::Short,
        7 => FieldType::Group,
        8 => FieldType::Decimal {
            digits: whole_digits.saturating_add(places),
            places,
        },
        _ => return Err(input.malformed()),
    };
    let mut field = schema::field(label, Slot { offset, size, kind }, count)?;
    if let Some(picture) = input
        .u16()?
        .checked_sub(1)
        .and_then(|index| pictures.get(index))
    {
        field.picture = schema::picture(name(picture));
    }
    Ok(field)
}

pub(super) struct Reader {
    path: PathBuf,
    memo_path: Option<PathBuf>,
    first_record: u64,
    /// With the record's own header.
    slot_size: usize,
    slots: u32,
    /// Of records and memos.
    mask: Mask,
}

impl Reader {
    /// No password is needed: the mask shows where the header has zeros.
    pub fn open(path: &Path) -> Result<(Self, Member), Error> {
        let file = File::open(path)?;
        let mut input = BufReader::new(&file);
        let mut header = [0; HEADER];
        input.read_exact(&mut header)?;
        let attributes = usize::from(header[2]);
        if attributes & COMPRESSED != 0 {
            return Err(Error::Unsupported("a compressed Clarion file".into()));
        }
        let mask_if = |attribute, mask| {
            if attributes & attribute == 0 {
                Mask::default()
            } else {
                mask
            }
        };
        let mask = mask_if(OWNED, Mask([header[72], header[71]]));
        mask.apply(&mut header[4..]);

        let mut header = Bytes::new(&header[4..], "the header");
        let key_count = header.u8()?;
        let (records, deleted) = (header.u32()?, header.u32()?);
        let (field_count, picture_count, array_count) =
            (header.u16()?, header.u16()?, header.u16()?);
        let (slot_size, first_record) = (header.u16()?, u64::from(header.u32()?));
        let last_record = header.u32()?;
        header.take(20)?;
        let memo_label = name(header.take(12)?);
        header.take(6)?;
        let memo_size = header.u16()?;
        let record_size = slot_size
            .checked_sub(RECORD_HEADER)
            .ok_or_else(|| header.malformed())?;

        let mut units = Units { input, mask };
        let fields: Vec<_> = (0..field_count)
            .map(|_| units.unit(27))
            .collect::<Result<_, _>>()?;
        let keys = (0..key_count)
            .map(|_| units.key())
            .collect::<Result<_, _>>()?;
        let pictures: Vec<_> = (0..picture_count)
            .map(|_| units.picture())
            .collect::<Result<_, _>>()?;
        let arrays: Vec<_> = (0..array_count)
            .map(|_| units.array())
            .collect::<Result<_, _>>()?;
        if units.input.stream_position()? > first_record {
            return Err(header.malformed());
        }
        let fields = fields
            .iter()
            .map(|descriptor| field(descriptor, &pictures, &arrays));
        let has_memo = attributes & HAS_MEMO != 0;
        let memo = has_memo.then(|| MemoDef {
            label: decoded(memo_label),
            name: String::new(),
            size: Some(memo_size),
            binary: false,
        });

        let room = file.metadata()?.len().saturating_sub(first_record) / slot_size as u64;
        if room < last_record.into() {
            return Err(Error::damaged(format!(
                "it should have {last_record} records but ends after {room}"
            )));
        }
        let reader = Self {
            path: path.into(),
            memo_path: has_memo.then(|| sibling(path, "mem")),
            first_record,
            slot_size,
            slots: last_record,
            mask: mask_if(ENCRYPTED, mask),
        };
        let descriptors = Descriptors {
            record_size,
            fields: fields.collect::<Result<_, _>>()?,
            memos: memo.into_iter().collect(),
            keys,
        };
        let member = Member {
            name: None,
            table: descriptors.into_table()?,
            row_count: reader.count_rows(records, deleted)?,
            number: 0,
        };
        Ok((reader, member))
    }

    /// Whether the header's count includes deleted records is not known, so either is accepted.
    fn count_rows(&self, records: u32, deleted: u32) -> Result<u64, Error> {
        let mut scan = self.scan_records()?;
        let mut live = 0;
        while scan.next_slot()? {
            live += 1;
        }
        if live != records && Some(live) != records.checked_sub(deleted) {
            return Err(Error::miscount(records.into(), live.into()));
        }
        Ok(live.into())
    }

    fn scan_records(&self) -> io::Result<Scan<'_>> {
        let mut records = BufReader::new(File::open(&self.path)?);
        records.seek(SeekFrom::Start(self.first_record))?;
        Ok(Scan {
            reader: self,
            records,
            memos: None,
            slot: vec![0; self.slot_size],
            number: 0,
        })
    }

    pub fn scan(&self) -> Result<Scan<'_>, Error> {
        let mut scan = self.scan_records()?;
        if let Some(path) = &self.memo_path {
            let mut file = File::open(path).map_err(|error| match error.kind() {
                io::ErrorKind::NotFound => Error::MemoFileMissing(path.clone()),
                _ => error.into(),
            })?;
            let mut magic = [0; 2];
            if file.read_exact(&mut magic).is_err() || magic != *b"M3" {
                return Err(Error::damaged(format!(
                    "{} is not a memo file",
                    path.display()
                )));
            }
            scan.memos = Some(file);
        }
        Ok(scan)
    }
}

pub(super) struct Scan<'a> {
    reader: &'a Reader,
    records: BufReader<File>,
    memos: Option<File>,
    slot: Vec<u8>,
    number: u32,
}

impl Scan<'_> {
    fn next_slot(&mut self) -> io::Result<bool> {
        while self.number < self.reader.slots {
            self.records.read_exact(&mut self.slot)?;
            self.number += 1;
            if self.slot[0] & DELETED == 0 {
                return Ok(true);
            }
        }
        Ok(false)
    }

    pub fn read(&mut self) -> Result<Option<Row>, Error> {
        if !self.next_slot()? {
            return Ok(None);
        }
        let mut slot = Bytes::new(&self.slot[1..], "a record");
        let first_block = slot.u32()?.checked_sub(1);
        let mut row = Row {
            number: self.number.into(),
            record: slot.rest().to_vec(),
            ..Row::default()
        };
        self.reader.mask.apply(&mut row.record);
        if self.memos.is_some() {
            row.memos
                .push(first_block.map_or(Ok(Vec::new()), |block| self.read_memo(block))?);
        }
        Ok(Some(row))
    }

    /// A record counts blocks from 1, but a block's link to the next counts from 0.
    fn read_memo(&mut self, mut index: u32) -> Result<Vec<u8>, Error> {
        let mut memo = Vec::new();
        let broken = || Error::damaged(format!("the memo of record {} is incomplete", self.number));
        let file = self.memos.as_mut().ok_or_else(broken)?;
        for _ in 0..MOST_MEMO_BLOCKS {
            let mut block = [0; MEMO_BLOCK];
            file.seek(SeekFrom::Start(
                MEMO_HEADER + MEMO_BLOCK as u64 * u64::from(index),
            ))?;
            file.read_exact(&mut block).map_err(|_| broken())?;
            self.reader.mask.apply(&mut block[4..]);
            memo.extend_from_slice(&block[4..]);
            index = Bytes::new(&block, "a memo").u32()?;
            if index == 0 {
                return Ok(name(&memo).to_vec());
            }
        }
        Err(broken())
    }
}
