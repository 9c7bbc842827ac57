//! What OPEN does when it finds a data file on disk.

use std::path::Path;

use super::driver::Declared;
use super::error::{Code, FileResult};
use super::sql::Store;
use super::table::Table;

/// Refuses a data file that the store has not taken the place of.
pub(crate) fn before_open(
    store: &Store,
    original: &Path,
    _: Option<&str>,
    _: &Declared,
    _: &Table,
) -> FileResult<()> {
    match store.origin()? {
        Some(_) => Ok(()),
        None => {
            Err(Code::Unsupported
                .because(format_args!("{} has not been imported", original.display())))
        }
    }
}
