//! The file's header and the pages of its tree.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::ops::Range;

use super::cipher::{BLOCK, Cipher};
use crate::legacy::Error;
use crate::legacy::bytes::Bytes;

const FILE_HEADER: u64 = 0x200;
const PAGE_ALIGNMENT: u64 = 0x100;
const PAGE_HEADER: usize = 13;
const MAGIC: &[u8] = b"tOpS";
const MAGIC_AT: Range<usize> = 0x0E..0x12;

pub(super) struct Pages {
    file: File,
    length: u64,
    pub cipher: Option<Cipher>,
    pub root: u32,
}

/// A leaf has entries. Any other page has children, and the first key of each as an entry.
#[derive(Default)]
pub(super) struct Page {
    pub level: u8,
    pub children: Vec<u32>,
    bytes: Vec<u8>,
    entries: Vec<Extent>,
}

#[derive(Clone, Copy, Default)]
struct Extent {
    start: usize,
    key_length: usize,
    length: usize,
}

#[derive(Clone, Copy)]
pub(super) struct Entry<'a> {
    pub key: &'a [u8],
    pub value: &'a [u8],
}

impl Pages {
    pub fn open(mut file: File, password: &[u8]) -> Result<Self, Error> {
        let length = file.metadata()?.len();
        let mut header = Vec::new();
        file.rewind()?;
        (&file).take(BLOCK as u64).read_to_end(&mut header)?;
        let has_magic = |header: &[u8]| header.get(MAGIC_AT) == Some(MAGIC);
        let cipher = (!has_magic(&header) && !password.is_empty()).then(|| Cipher::new(password));
        if let Some(cipher) = &cipher {
            cipher.decipher(&mut header);
        }
        if !has_magic(&header) {
            return Err(cipher.map_or(Error::Unrecognised, |_| Error::WrongPassword));
        }
        let mut header = Bytes::new(&header, "the header");
        header.take(6)?;
        let declared = header.u32()?;
        header.take(18)?;
        let root = header.u32()?;
        if length < declared.into() {
            return Err(Error::damaged(format!(
                "it should be {declared} bytes long but is {length}"
            )));
        }
        Ok(Self {
            file,
            length,
            cipher,
            root,
        })
    }

    /// How many pages the file has room for.
    pub fn capacity(&self) -> u64 {
        self.length / PAGE_ALIGNMENT
    }

    pub fn read(&self, reference: u32) -> Result<Page, Error> {
        let offset = FILE_HEADER + PAGE_ALIGNMENT * u64::from(reference);
        let start = self.read_bytes(offset, PAGE_HEADER)?;
        let mut header = Bytes::new(&start, "a page");
        if u64::from(header.u32()?) != offset {
            return Err(Error::damaged(format!("there is no page at byte {offset}")));
        }
        let (stored, expanded) = (header.u16()?, header.u16()?);
        header.u16()?;
        let (count, level) = (header.u16()?, header.u8()?);

        let stored_bytes = self.read_bytes(offset, stored)?;
        let mut body = Bytes::new(&stored_bytes, "a page");
        body.take(PAGE_HEADER)?;
        let mut page = Page {
            level,
            ..Page::default()
        };
        if level > 0 {
            page.children = (0..count).map(|_| body.u32()).collect::<Result<_, _>>()?;
        }
        if stored == expanded {
            page.read_entries(body.rest(), count)?;
        } else {
            page.read_entries(&expand(body, expanded)?, count)?;
        }
        Ok(page)
    }

    fn read_bytes(&self, offset: u64, count: usize) -> Result<Vec<u8>, Error> {
        let whole_blocks = count.next_multiple_of(BLOCK);
        let mut bytes = vec![
            0;
            if self.cipher.is_some() {
                whole_blocks
            } else {
                count
            }
        ];
        let mut file = &self.file;
        file.seek(SeekFrom::Start(offset))?;
        file.read_exact(&mut bytes)?;
        if let Some(cipher) = &self.cipher {
            cipher.decipher(&mut bytes);
        }
        bytes.truncate(count);
        Ok(bytes)
    }
}

/// Undoes the run-length encoding, in which literal bytes and repeats of the last byte alternate.
fn expand(mut input: Bytes, limit: usize) -> Result<Vec<u8>, Error> {
    fn count(input: &mut Bytes) -> Result<usize, Error> {
        match usize::from(input.u8()?) {
            short @ ..0x80 => Ok(short),
            low => Ok(low - 0x80 + 0x80 * usize::from(input.u8()?)),
        }
    }
    let mut output = Vec::with_capacity(limit);
    while !input.rest().is_empty() {
        let literal = count(&mut input)?;
        output.extend_from_slice(input.take(literal)?);
        if input.rest().is_empty() {
            break;
        }
        let length = output.len() + count(&mut input)?;
        match output.last() {
            Some(&last) if length <= limit => output.resize(length, last),
            _ => return Err(input.malformed()),
        }
    }
    Ok(output)
}

impl Page {
    /// Each entry takes its first bytes, and unless it gives them its lengths, from the one before.
    fn read_entries(&mut self, body: &[u8], count: usize) -> Result<(), Error> {
        let mut body = Bytes::new(body, "a page");
        let mut previous = Extent::default();
        for _ in 0..count {
            let flags = body.u8()?;
            let mut entry = Extent {
                start: self.bytes.len(),
                ..previous
            };
            if flags & 0x80 != 0 {
                entry.length = body.u16()?;
            }
            if flags & 0x40 != 0 {
                entry.key_length = body.u16()?;
            }
            let shared = usize::from(flags & 0x3F);
            if shared > previous.length.min(entry.length) || entry.key_length > entry.length {
                return Err(body.malformed());
            }
            self.bytes
                .extend_from_within(previous.start..previous.start + shared);
            self.bytes
                .extend_from_slice(body.take(entry.length - shared)?);
            self.entries.push(entry);
            previous = entry;
        }
        if body.rest().is_empty() {
            Ok(())
        } else {
            Err(body.malformed())
        }
    }

    pub fn entry(&self, index: usize) -> Option<Entry<'_>> {
        let extent = self.entries.get(index)?;
        let (key, value) = self.bytes[extent.start..][..extent.length].split_at(extent.key_length);
        Some(Entry { key, value })
    }

    /// How many entries come before `key`.
    pub fn rank(&self, key: &[u8]) -> usize {
        self.entries
            .partition_point(|extent| &self.bytes[extent.start..][..extent.key_length] < key)
    }
}
