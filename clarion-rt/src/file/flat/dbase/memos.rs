//! The `.dbt` file. A record links to a memo by the number of its first block, written as text.

use std::fs::{self, File};
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use super::{END_OF_FILE, Version};
use crate::builtins::path::sibling;
use crate::file::driver::Mode;
use crate::file::error::{Code, FileResult};
use crate::file::flat::window::Window;
use crate::value::strings::clipped;

const BLOCK: usize = 512;
const BLOCK_SIZE_AT: usize = 20;
/// In dBase IV a memo starts with this and its length, which counts these eight bytes.
const MEMO_MARK: [u8; 4] = [0xFF, 0xFF, 8, 0];

pub(in crate::file::flat) fn memo_path(data_file: &Path) -> PathBuf {
    sibling(data_file, "dbt")
}

pub(in crate::file::flat) fn create_memo_file(
    version: Version,
    data_file: &Path,
) -> FileResult<()> {
    let mut header = [0; BLOCK];
    header[0] = 1;
    match version {
        Version::Three => header[16] = 3,
        Version::Four => {
            header[BLOCK_SIZE_AT..][..2].copy_from_slice(&(BLOCK as u16).to_le_bytes())
        }
    }
    Ok(fs::write(memo_path(data_file), header)?)
}

pub(super) struct MemoFile {
    window: Window,
    version: Version,
    block_size: u64,
}

impl MemoFile {
    /// `mark` is the first byte of the data file.
    pub fn open(mark: u8, data_file: &Path, mode: Mode) -> FileResult<Self> {
        let version = [Version::Three, Version::Four]
            .into_iter()
            .find(|version| version.mark_with_memos() == mark);
        let version = version.ok_or_else(|| {
            Code::InvalidMemoFile.because("the memos are not those of dBase III or IV")
        })?;
        let path = memo_path(data_file);
        let file = File::options()
            .read(true)
            .write(mode.writes())
            .open(&path)
            .map_err(|error| match error.kind() {
                ErrorKind::NotFound => {
                    Code::MemoFileMissing.because(format_args!("{} is missing", path.display()))
                }
                _ => error.into(),
            })?;
        let mut window = Window::new(file);
        let block_size = match (version, window.read(BLOCK_SIZE_AT as u64, 2)?) {
            (Version::Four, &[low, high]) if [low, high] != [0, 0] => {
                u16::from_le_bytes([low, high]).into()
            }
            _ => BLOCK as u64,
        };
        Ok(Self {
            window,
            version,
            block_size,
        })
    }

    /// At most `limit` bytes of the memo, without trailing spaces.
    pub fn read(&mut self, link: &[u8], limit: usize) -> FileResult<Vec<u8>> {
        let damaged = || Code::InvalidMemoFile.because("a record's memo is not in the memo file");
        let link = String::from_utf8_lossy(link);
        let block: u32 = match link.trim_matches([' ', '\0']) {
            "" => 0,
            digits => digits.parse().map_err(|_| damaged())?,
        };
        if block == 0 {
            return Ok(Vec::new());
        }
        let offset = u64::from(block) * self.block_size;
        self.window.forget();
        let content = match *self.window.read(offset, 8)? {
            [] => return Err(damaged()),
            [0xFF, 0xFF, 8, 0, a, b, c, d] => {
                let length = u32::from_le_bytes([a, b, c, d])
                    .checked_sub(8)
                    .ok_or_else(damaged)?;
                let length = limit.min(length as usize);
                Some(self.window.read(offset + 8, length)?)
                    .filter(|content| content.len() == length)
                    .ok_or_else(damaged)?
            }
            _ => {
                let rest = self.window.read(offset, limit)?;
                &rest[..memchr::memchr(END_OF_FILE, rest).unwrap_or(rest.len())]
            }
        };
        Ok(clipped(content).to_vec())
    }

    /// Adds a memo in new blocks and points `link` at it.
    pub fn write(&mut self, link: &mut [u8], content: &[u8]) -> FileResult<()> {
        link.fill(b' ');
        if content.is_empty() {
            return Ok(());
        }
        let mut stored = match self.version {
            Version::Three if content.contains(&END_OF_FILE) => {
                return Err(Code::Driver.because("a dBase III memo cannot hold the character <26>"));
            }
            Version::Three => [content, &[END_OF_FILE; 2]].concat(),
            Version::Four => [
                &MEMO_MARK,
                &(content.len() as u32 + 8).to_le_bytes(),
                content,
            ]
            .concat(),
        };
        stored.resize(stored.len().next_multiple_of(self.block_size as usize), 0);
        let block = self
            .window
            .length()?
            .max(BLOCK as u64)
            .div_ceil(self.block_size);
        let digits = format!("{block:>0$}", link.len());
        if digits.len() != link.len() {
            return Err(Code::InvalidMemoFile.because("the memo field is too narrow"));
        }
        self.window.append(block * self.block_size, &stored)?;
        self.set_next_block(block + stored.len() as u64 / self.block_size)?;
        link.copy_from_slice(digits.as_bytes());
        Ok(())
    }

    pub fn empty(&mut self) -> FileResult<()> {
        let header_blocks = (BLOCK as u64).div_ceil(self.block_size);
        self.window.truncate(header_blocks * self.block_size)?;
        self.set_next_block(header_blocks)
    }

    fn set_next_block(&mut self, block: u64) -> FileResult<()> {
        Ok(self.window.write(0, &(block as u32).to_le_bytes())?)
    }
}
