//! Reads the data files of the TOPSPEED and CLARION drivers. Nothing here writes to them.
//!
//! Names in a file are taken to be in the current code page. Records and memos are handed over as they are.

mod bytes;
mod dat;
mod error;
mod schema;
#[cfg(test)]
pub(crate) mod tests;
mod tps;

use std::fs::File;
use std::io::Read;
use std::path::Path;

pub use error::Error;

use crate::file::driver::Row;
use crate::file::table::Table;

/// An open `.tps` or `.dat` file.
pub struct Source {
    members: Vec<Member>,
    reader: Reader,
}

enum Reader {
    TopSpeed(tps::Reader),
    Clarion(dat::Reader),
}

/// One of the tables in a file.
#[derive(Clone, Debug)]
pub struct Member {
    /// What follows `\!` in a program's name for it; `None` for the table of an ordinary file.
    pub name: Option<String>,
    pub table: Table,
    /// As the file declares it.
    pub row_count: u64,
    /// What its entries are filed under.
    number: u32,
}

impl Source {
    /// Tells the format from the content. `password` is the OWNER, or empty.
    pub fn open(path: &Path, password: &[u8]) -> Result<Self, Error> {
        let file = File::open(path)?;
        let mut start = Vec::new();
        (&file)
            .take(dat::MAGIC.len() as u64)
            .read_to_end(&mut start)?;
        // An enciphered TopSpeed file can start with any bytes, so it gets the first try.
        match tps::Reader::open(file, password) {
            Ok((reader, members)) => Ok(Self {
                members,
                reader: Reader::TopSpeed(reader),
            }),
            Err(Error::Unrecognised | Error::WrongPassword) if start == dat::MAGIC => {
                let (reader, member) = dat::Reader::open(path)?;
                Ok(Self {
                    members: vec![member],
                    reader: Reader::Clarion(reader),
                })
            }
            Err(error) => Err(error),
        }
    }

    /// What DRIVER calls the format.
    pub fn driver(&self) -> &'static str {
        match self.reader {
            Reader::TopSpeed(_) => "TOPSPEED",
            Reader::Clarion(_) => "CLARION",
        }
    }

    /// Whether the password was needed.
    pub fn is_enciphered(&self) -> bool {
        matches!(&self.reader, Reader::TopSpeed(reader) if reader.is_enciphered())
    }

    /// In the order of their names.
    pub fn members(&self) -> &[Member] {
        &self.members
    }

    /// The table with this name in any letter case.
    pub fn member(&self, name: Option<&str>) -> Option<&Member> {
        let wanted = name.map(str::to_lowercase);
        self.members
            .iter()
            .find(|member| member.name.as_deref().map(str::to_lowercase) == wanted)
    }

    /// The rows of one of this file's tables in physical order, read as they are asked for.
    pub fn rows<'a>(&'a self, member: &'a Member) -> Result<Rows<'a>, Error> {
        let scan = match &self.reader {
            Reader::TopSpeed(reader) => Scan::TopSpeed(reader.scan(member)?),
            Reader::Clarion(reader) => Scan::Clarion(reader.scan()?),
        };
        Ok(Rows {
            scan: Some(scan),
            member,
            found: 0,
        })
    }
}

enum Scan<'a> {
    TopSpeed(tps::Scan<'a>),
    Clarion(dat::Scan<'a>),
}

/// A pass over a table. It ends at the first error; another number of rows than the file declares is one.
pub struct Rows<'a> {
    scan: Option<Scan<'a>>,
    member: &'a Member,
    found: u64,
}

impl Iterator for Rows<'_> {
    type Item = Result<Row, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let outcome = match self.scan.as_mut()? {
            Scan::TopSpeed(scan) => scan.read(),
            Scan::Clarion(scan) => scan.read(),
        };
        if let Ok(Some(mut row)) = outcome {
            self.found += 1;
            for (memo, content) in self.member.table.memos.iter().zip(&mut row.memos) {
                if memo.size.is_some() {
                    content.truncate(crate::value::strings::clipped(content).len());
                }
            }
            return Some(Ok(row));
        }
        self.scan = None;
        let (expected, found) = (self.member.row_count, self.found);
        let miscount = || (found != expected).then(|| Error::miscount(expected, found));
        outcome.err().or_else(miscount).map(Err)
    }
}
