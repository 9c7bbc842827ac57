//! The DOS driver: the record's bytes as they are, at any byte of any file.

use super::window::{Window, offset_of, pointer_to};
use super::{Records, Settings};
use crate::file::driver::{Direction, Row, Scan};
use crate::file::error::{Code, FileResult};

pub(super) struct DosFile {
    window: Window,
    record_size: usize,
}

impl DosFile {
    pub fn new(window: Window, record_size: usize) -> Self {
        Self {
            window,
            record_size,
        }
    }

    fn read(&mut self, offset: u64, length: usize) -> FileResult<Option<Row>> {
        let bytes = self.window.read(offset, length)?;
        Ok((!bytes.is_empty()).then(|| Row {
            number: pointer_to(offset),
            record: bytes.to_vec(),
            length: Some(bytes.len()),
            ..Row::default()
        }))
    }
}

/// The part of the record that the statement's length parameter selects.
pub(super) fn written(row: &Row) -> &[u8] {
    row.length
        .and_then(|length| row.record.get(..length))
        .unwrap_or(&row.record)
}

impl Records for DosFile {
    fn next(&mut self, scan: &Scan, _: &Settings) -> FileResult<Option<Row>> {
        let size = self.record_size as u64;
        let Some(start) = scan.start else {
            self.window.forget();
            return match scan.direction {
                Direction::Forward => self.read(0, self.record_size),
                Direction::Backward => self.read(
                    self.window.length()?.saturating_sub(1) / size * size,
                    self.record_size,
                ),
            };
        };
        let offset = offset_of(start.row.number).unwrap_or(0);
        match scan.direction {
            _ if start.inclusive => {
                self.window.forget();
                self.read(offset, self.record_size)
            }
            Direction::Forward => self.read(
                offset + start.row.length.map_or(size, |length| length as u64),
                self.record_size,
            ),
            Direction::Backward => {
                self.read(offset.saturating_sub(size), offset.min(size) as usize)
            }
        }
    }

    fn fetch(&mut self, wanted: &Row, _: &Settings) -> FileResult<Option<Row>> {
        self.window.forget();
        let length = wanted
            .length
            .unwrap_or(self.record_size)
            .min(self.record_size);
        offset_of(wanted.number).map_or(Ok(None), |offset| self.read(offset, length))
    }

    fn insert(&mut self, row: &Row, _: &Settings) -> FileResult<i64> {
        let end = self.window.length()?;
        Ok(pointer_to(self.window.append(end, written(row))?))
    }

    fn update(&mut self, number: i64, row: &Row, _: &Settings) -> FileResult<()> {
        let offset = offset_of(number).ok_or(Code::RecordNotAvailable)?;
        Ok(self.window.write(offset, written(row))?)
    }

    fn count(&mut self, _: &Settings) -> FileResult<i64> {
        Ok(self.window.length()?.div_ceil(self.record_size as u64) as i64)
    }

    fn empty(&mut self, _: &Settings) -> FileResult<()> {
        Ok(self.window.truncate(0)?)
    }
}
