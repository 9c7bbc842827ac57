//! Reading from the front of a slice that may be too short.

use super::Error;

pub(super) struct Bytes<'a> {
    rest: &'a [u8],
    /// What the bytes are, for the message.
    subject: &'static str,
}

impl<'a> Bytes<'a> {
    pub fn new(rest: &'a [u8], subject: &'static str) -> Self {
        Self { rest, subject }
    }

    pub fn rest(&self) -> &'a [u8] {
        self.rest
    }

    pub fn malformed(&self) -> Error {
        Error::damaged(format!("{} is malformed", self.subject))
    }

    pub fn take(&mut self, count: usize) -> Result<&'a [u8], Error> {
        self.rest.split_off(..count).ok_or_else(|| self.malformed())
    }

    pub fn array<const N: usize>(&mut self) -> Result<[u8; N], Error> {
        self.take(N)?.try_into().map_err(|_| self.malformed())
    }

    pub fn u8(&mut self) -> Result<u8, Error> {
        self.array().map(u8::from_le_bytes)
    }

    /// Widened, since every such number is a size, an offset or a count.
    pub fn u16(&mut self) -> Result<usize, Error> {
        self.array().map(u16::from_le_bytes).map(usize::from)
    }

    pub fn u32(&mut self) -> Result<u32, Error> {
        self.array().map(u32::from_le_bytes)
    }

    pub fn big_endian_u32(&mut self) -> Result<u32, Error> {
        self.array().map(u32::from_be_bytes)
    }

    /// The bytes before the next zero, which is skipped.
    pub fn terminated(&mut self) -> Result<&'a [u8], Error> {
        let length = memchr::memchr(0, self.rest).ok_or_else(|| self.malformed())?;
        Ok(&self.take(length + 1)?[..length])
    }
}
