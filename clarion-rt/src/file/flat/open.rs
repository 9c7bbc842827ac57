//! What is the same for an open file of every flat format.

use std::borrow::Cow;
use std::fs::File;
use std::sync::Arc;

use super::access::Access;
use super::{Records, Settings};
use crate::file::driver::{Claim, Driver, Row, Scan};
use crate::file::error::FileResult;
use crate::file::oem::Recoding;
use crate::file::table::Table;
use crate::value::Text;

pub(super) struct OpenFile {
    pub records: Box<dyn Records>,
    pub file: File,
    pub access: Access,
    pub settings: Settings,
    pub table: Arc<Table>,
    /// For reading, and for writing.
    pub oem: Option<(Recoding, Recoding)>,
}

impl OpenFile {
    fn in_memory(&self, mut row: Row) -> Row {
        if let Some((reading, _)) = &self.oem {
            reading.apply(&self.table, &mut row);
        }
        row
    }

    fn on_disk<'a>(&self, row: &'a Row) -> Cow<'a, Row> {
        let mut row = Cow::Borrowed(row);
        if let Some((_, writing)) = &self.oem {
            writing.apply(&self.table, row.to_mut());
        }
        row
    }
}

impl Driver for OpenFile {
    fn scan(&mut self, scan: &Scan, rows: &mut Vec<Row>) -> FileResult<()> {
        let row = self.records.next(scan, &self.settings)?;
        rows.extend(row.map(|row| self.in_memory(row)));
        Ok(())
    }

    fn fetch(&mut self, wanted: &Row) -> FileResult<Option<Row>> {
        let row = self.records.fetch(wanted, &self.settings)?;
        Ok(row.map(|row| self.in_memory(row)))
    }

    fn insert(&mut self, row: &Row) -> FileResult<i64> {
        self.access.check(None)?;
        let row = self.on_disk(row);
        self.records.insert(&row, &self.settings)
    }

    fn update(&mut self, old: &Row, new: &Row) -> FileResult<()> {
        self.access.check(Some(old.number))?;
        let new = self.on_disk(new);
        self.records.update(old.number, &new, &self.settings)
    }

    fn delete(&mut self, old: &Row) -> FileResult<()> {
        self.access.check(Some(old.number))?;
        self.records.delete(old.number)
    }

    fn count(&mut self, _: Option<usize>) -> FileResult<i64> {
        self.records.count(&self.settings)
    }

    fn empty(&mut self) -> FileResult<()> {
        self.records.empty(&self.settings)
    }

    fn size(&mut self) -> FileResult<i64> {
        Ok(self.file.metadata()?.len() as i64)
    }

    fn claim(&mut self, claim: Claim) -> FileResult<bool> {
        self.access.claim(claim)
    }

    fn release(&mut self, claim: Claim) {
        self.access.release(claim);
    }

    fn pack(&mut self) -> FileResult<()> {
        self.records.pack()
    }

    fn send(&mut self, message: &str) -> FileResult<Option<Text>> {
        match self.settings.send(message)? {
            Some(value) => Ok(Some(value.into())),
            None => self.records.send(message),
        }
    }
}
