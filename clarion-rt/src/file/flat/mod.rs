//! The drivers whose files keep their own format, since other programs read and write them: ASCII, BASIC, DOS and dBase.

mod access;
mod basic;
mod dbase;
mod dos;
mod open;
mod settings;
mod text;
mod window;

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use self::access::Access;
use self::open::OpenFile;
use self::settings::Settings;
use self::window::Window;
use super::driver::{Backend, Declared, Driver, Mode, Row, Scan};
use super::error::{Code, FileError, FileResult};
use super::oem::Recoding;
use super::table::Table;
use crate::builtins::disk::rename_new;
use crate::builtins::path::{clarion_path, full_path, or_current, real_path};
use crate::value::Text;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Format {
    Ascii,
    Basic,
    Dos,
    Dbase(dbase::Version),
}

/// The part of a driver that differs between the formats.
trait Records: Send {
    /// The first row of a scan in physical order.
    fn next(&mut self, scan: &Scan, settings: &Settings) -> FileResult<Option<Row>>;
    fn fetch(&mut self, wanted: &Row, settings: &Settings) -> FileResult<Option<Row>>;
    fn insert(&mut self, row: &Row, settings: &Settings) -> FileResult<i64>;
    fn update(&mut self, number: i64, row: &Row, settings: &Settings) -> FileResult<()>;
    fn count(&mut self, settings: &Settings) -> FileResult<i64>;
    fn empty(&mut self, settings: &Settings) -> FileResult<()>;

    fn delete(&mut self, _number: i64) -> FileResult<()> {
        Err(Code::Unsupported.because("this driver has no DELETE"))
    }

    fn pack(&mut self) -> FileResult<()> {
        Err(Code::Unsupported.because("this driver has no PACK"))
    }

    /// A SEND that is about the row read last, not a setting.
    fn send(&mut self, _message: &str) -> FileResult<Option<Text>> {
        Ok(None)
    }
}

/// `None` if the driver is not one of these.
pub(crate) fn backend(declared: &Declared) -> Option<FileResult<Box<dyn Backend>>> {
    let format = match declared.driver.as_str() {
        "ASCII" => Format::Ascii,
        "BASIC" => Format::Basic,
        "DOS" => Format::Dos,
        "DBASE3" => Format::Dbase(dbase::Version::Three),
        "DBASE4" => Format::Dbase(dbase::Version::Four),
        _ => return None,
    };
    Some(FlatFile::new(format, declared).map(|file| Box::new(file) as _))
}

struct FlatFile {
    format: Format,
    path: PathBuf,
    settings: Settings,
    oem: bool,
}

impl Format {
    /// The file that a name means. A name that ends in a dot has no extension, and gets none.
    fn path(self, name: &Text) -> PathBuf {
        let name = name.as_bytes();
        let last_part = name.rsplit(|byte| matches!(byte, b'\\' | b'/')).next();
        match self {
            Self::Dbase(_) if !last_part.unwrap_or(name).contains(&b'.') => {
                real_path(&[name, b".dbf"].concat())
            }
            _ => real_path(name.strip_suffix(b".").unwrap_or(name)),
        }
    }
}

/// Tells a missing folder from a missing file.
fn error_at(path: &Path, error: io::Error) -> FileError {
    let has_folder = path
        .parent()
        .is_none_or(|folder| or_current(folder).is_dir());
    match error.kind() {
        io::ErrorKind::NotFound if !has_folder => Code::PathNotFound.because(error),
        _ => error.into(),
    }
}

impl FlatFile {
    fn new(format: Format, declared: &Declared) -> FileResult<Self> {
        if declared.name.as_bytes().trim_ascii().is_empty() {
            return Err(Code::InvalidFileName.into());
        }
        Ok(Self {
            format,
            path: format.path(&declared.name),
            settings: Settings::parse(format, &declared.driver_string)?,
            oem: declared.oem,
        })
    }

    fn check(&self, table: &Table) -> FileResult<()> {
        let is_plain = table.keys.is_empty() && table.memos.is_empty();
        match self.format {
            _ if table.record_size == 0 => {
                Err(Code::InvalidDeclaration.because("the RECORD is empty"))
            }
            Format::Ascii | Format::Basic | Format::Dos if !is_plain => {
                Err(Code::InvalidDeclaration.because("this driver has no keys, memos or blobs"))
            }
            _ => Ok(()),
        }
    }

    fn open_file(&self, writes: bool, creates: bool) -> FileResult<File> {
        if self.path.is_dir() {
            return Err(Code::AccessDenied.because("it is a folder"));
        }
        let mut options = File::options();
        options
            .read(true)
            .write(writes)
            .create(creates)
            .truncate(false);
        options
            .open(&self.path)
            .map_err(|error| error_at(&self.path, error))
    }

    fn access(&self, mode: Mode) -> FileResult<Access> {
        let access = Access::take(&self.path, mode)?;
        if mode.writes() && matches!(self.format, Format::Dbase(_)) {
            access.keep_other_processes_from_writing()?;
        }
        Ok(access)
    }

    fn memo_file(&self) -> Option<PathBuf> {
        let is_dbase = matches!(self.format, Format::Dbase(_));
        is_dbase
            .then(|| dbase::memo_path(&self.path))
            .filter(|path| path.is_file())
    }

    /// Does `operation` from the file and its memo file to their new names, while nobody writes to them.
    fn transfer(
        &self,
        to: &Text,
        mode: Mode,
        operation: fn(&Path, &Path) -> io::Result<()>,
    ) -> FileResult<()> {
        drop(self.open_file(false, false)?);
        let _access = self.access(mode)?;
        let folder = real_path(to.as_bytes());
        let target = if folder.is_dir() || matches!(to.as_bytes().last(), Some(b'\\' | b'/')) {
            real_path(
                clarion_path(&folder.join(self.path.file_name().unwrap_or_default())).as_bytes(),
            )
        } else {
            self.format.path(to)
        };
        if fs::canonicalize(&target).ok() == fs::canonicalize(&self.path).ok() {
            return Ok(());
        }
        operation(&self.path, &target).map_err(|error| error_at(&target, error))?;
        match self.memo_file() {
            Some(memos) => Ok(operation(&memos, &dbase::memo_path(&target))?),
            None => Ok(()),
        }
    }
}

impl Backend for FlatFile {
    fn name(&self) -> Text {
        clarion_path(&full_path(&self.path))
    }

    fn open(&self, table: &Arc<Table>, mode: Mode) -> FileResult<Box<dyn Driver>> {
        self.check(table)?;
        let file = self.open_file(mode.writes(), false)?;
        let access = self.access(mode)?;
        let window = Window::new(file.try_clone()?);
        let records: Box<dyn Records> = match self.format {
            Format::Ascii | Format::Basic => Box::new(text::TextFile::new(
                window.appending_to(&self.path, mode)?,
                Arc::clone(table),
            )),
            Format::Dos => Box::new(dos::DosFile::new(
                window.appending_to(&self.path, mode)?,
                table.record_size,
            )),
            Format::Dbase(_) => Box::new(dbase::DbaseFile::open(
                window,
                &self.path,
                Arc::clone(table),
                mode,
            )?),
        };
        let oem = self.oem.then(Recoding::from_oem).flatten();
        Ok(Box::new(OpenFile {
            records,
            file,
            access,
            settings: self.settings.clone(),
            table: Arc::clone(table),
            oem: oem.map(|reading| (reading.clone(), reading.inverse())),
        }))
    }

    fn create(&self, table: &Arc<Table>) -> FileResult<()> {
        self.check(table)?;
        let content = match self.format {
            Format::Dbase(version) => dbase::empty_file(version, table)?,
            _ => basic::heading(table, &self.settings),
        };
        let mut file = self.open_file(true, true)?;
        let _access = self.access(Mode::EXCLUSIVE)?;
        file.set_len(0)?;
        file.write_all(&content)?;
        match self.format {
            Format::Dbase(version) if !table.memos.is_empty() => {
                dbase::create_memo_file(version, &self.path)
            }
            _ => Ok(()),
        }
    }

    fn remove(&self) -> FileResult<()> {
        drop(self.open_file(false, false)?);
        let _access = self.access(Mode::EXCLUSIVE)?;
        fs::remove_file(&self.path)?;
        Ok(self.memo_file().map_or(Ok(()), fs::remove_file)?)
    }

    fn copy(&self, _: &Arc<Table>, to: &Text) -> FileResult<()> {
        const READ_DENY_WRITE: Mode = Mode(0x20);
        self.transfer(to, READ_DENY_WRITE, |source, target| {
            fs::copy(source, target).map(drop)
        })
    }

    fn rename(&self, _: &Arc<Table>, to: &Text) -> FileResult<()> {
        self.transfer(to, Mode::EXCLUSIVE, rename_new)
    }
}
