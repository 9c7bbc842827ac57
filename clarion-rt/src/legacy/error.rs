//! Why a file cannot be read.

use std::path::PathBuf;
use std::{fmt, io};

/// Displays as a clause that follows the file's name and a colon.
#[derive(Debug)]
#[non_exhaustive]
pub enum Error {
    Io(io::Error),
    /// No known format; or enciphered, and no password was given.
    Unrecognised,
    /// No known format with this password or without it.
    WrongPassword,
    Damaged(String),
    Unsupported(String),
    MemoFileMissing(PathBuf),
}

impl Error {
    pub(super) fn damaged(what: impl Into<String>) -> Self {
        Self::Damaged(what.into())
    }

    pub(super) fn miscount(expected: u64, found: u64) -> Self {
        Self::Damaged(format!("it should have {expected} rows but has {found}"))
    }
}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::UnexpectedEof => Self::damaged("it ends too soon"),
            _ => Self::Io(error),
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Io(error) => error.fmt(out),
            Self::Unrecognised => {
                out.write_str("it is not a TopSpeed or Clarion data file, or it needs a password")
            }
            Self::WrongPassword => {
                out.write_str("the password is wrong, or it is not a TopSpeed or Clarion data file")
            }
            Self::Damaged(what) => write!(out, "the file is damaged: {what}"),
            Self::Unsupported(what) => write!(out, "{what} cannot be read"),
            Self::MemoFileMissing(path) => {
                write!(out, "its memo file {} is missing", path.display())
            }
        }
    }
}

impl std::error::Error for Error {}
