//! Win32 functions on open files and the console, which is the standard streams.

use std::collections::BTreeMap;
use std::fs::{File, OpenOptions};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::sync::atomic::{AtomicI32, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::pointer::{
    cells, load, load_long, load_path, load_string, store, store_optional_long, store_truncated,
};
use super::win_system::{SystemError, succeeded};
use crate::builtins::path::refine;
use crate::memory::unlocked;
use crate::value::Text;

const INVALID: i32 = -1;
const STANDARD_INPUT: i32 = 4;
const STANDARD_OUTPUT: i32 = 8;
const STANDARD_ERROR: i32 = 12;

fn files() -> MutexGuard<'static, BTreeMap<i32, File>> {
    static FILES: Mutex<BTreeMap<i32, File>> = Mutex::new(BTreeMap::new());
    FILES.lock().unwrap_or_else(PoisonError::into_inner)
}

fn with_file<T>(
    handle: i32,
    operation: impl FnOnce(&mut File) -> io::Result<T>,
) -> Result<T, SystemError> {
    Ok(operation(
        files().get_mut(&handle).ok_or(SystemError::InvalidHandle)?,
    )?)
}

/// `CreateFile`. Sharing modes and attributes are not enforced.
#[track_caller]
pub fn create_file(
    name: i32,
    access: i32,
    _share: i32,
    _security: i32,
    disposition: i32,
    _flags: i32,
    _template: i32,
) -> i32 {
    /// GENERIC_WRITE, GENERIC_ALL and FILE_WRITE_DATA.
    const WRITE: i32 = 0x5000_0002;
    /// GENERIC_READ, GENERIC_ALL and FILE_READ_DATA.
    const READ: i32 = 0x9000_0001_u32 as i32;
    const APPEND: i32 = 4;
    const CREATE_NEW: i32 = 1;
    const CREATE_ALWAYS: i32 = 2;
    const OPEN_EXISTING: i32 = 3;
    const OPEN_ALWAYS: i32 = 4;
    const TRUNCATE_EXISTING: i32 = 5;
    static NEXT_HANDLE: AtomicI32 = AtomicI32::new(0x100);

    match load_string(name).as_bytes() {
        b"CONIN$" => return STANDARD_INPUT,
        b"CONOUT$" => return STANDARD_OUTPUT,
        _ => {}
    }
    let path = load_path(name);
    let existed = path.exists();
    let mut options = OpenOptions::new();
    let (writes, appends) = (access & WRITE != 0, access & (WRITE | APPEND) == APPEND);
    options
        .read(access & READ != 0 || !(writes || appends))
        .write(writes)
        .append(appends);
    match disposition {
        _ if path.is_dir() => return SystemError::AccessDenied.post() + INVALID,
        CREATE_NEW if existed => return SystemError::FileExists.post() + INVALID,
        CREATE_NEW => options.write(true).create_new(true),
        CREATE_ALWAYS => options
            .append(false)
            .write(true)
            .create(true)
            .truncate(true),
        OPEN_ALWAYS if !existed => options.write(true).create(true),
        OPEN_EXISTING | OPEN_ALWAYS => &mut options,
        TRUNCATE_EXISTING => options.truncate(true),
        _ => return SystemError::InvalidParameter.post() + INVALID,
    };
    match options.open(&path) {
        Ok(file) => {
            let found_one = existed && matches!(disposition, CREATE_ALWAYS | OPEN_ALWAYS);
            if found_one {
                SystemError::AlreadyExists
            } else {
                SystemError::Success
            }
            .post();
            let handle = NEXT_HANDLE.fetch_add(4, Ordering::Relaxed);
            files().insert(handle, file);
            handle
        }
        Err(error) => SystemError::from(refine(error, &path)).post() + INVALID,
    }
}

/// `CloseHandle`.
pub fn close_handle(handle: i32) -> i32 {
    succeeded(
        (is_console(handle) || files().remove(&handle).is_some())
            .then_some(())
            .ok_or(SystemError::InvalidHandle),
    )
}

#[track_caller]
fn refuse_overlapped(overlapped: i32) {
    if overlapped != 0 {
        crate::failure::fail("overlapped input and output are not supported");
    }
}

/// `ReadFile`.
#[track_caller]
pub fn read_file(handle: i32, buffer: i32, count: i32, done: i32, overlapped: i32) -> i32 {
    refuse_overlapped(overlapped);
    let room = cells(buffer, count).len();
    let mut bytes = Vec::new();
    let outcome = if handle == STANDARD_INPUT {
        bytes.resize(room, 0);
        unlocked(|| io::stdin().read(&mut bytes)).map_err(SystemError::from)
    } else {
        with_file(handle, |file| {
            file.take(room as u64).read_to_end(&mut bytes)
        })
    };
    bytes.truncate(outcome.unwrap_or(0));
    store(buffer, &bytes);
    store_optional_long(done, bytes.len() as i32);
    succeeded(outcome)
}

fn write_bytes(handle: i32, bytes: &[u8]) -> Result<(), SystemError> {
    match handle {
        STANDARD_OUTPUT => Ok(io::stdout()
            .write_all(bytes)
            .and_then(|()| io::stdout().flush())?),
        STANDARD_ERROR => Ok(io::stderr().write_all(bytes)?),
        _ => with_file(handle, |file| file.write_all(bytes)),
    }
}

/// `WriteFile`. The bytes are written as they are.
#[track_caller]
pub fn write_file(handle: i32, buffer: i32, count: i32, done: i32, overlapped: i32) -> i32 {
    refuse_overlapped(overlapped);
    let written = succeeded(write_bytes(handle, load(buffer, count).as_bytes()));
    store_optional_long(done, written * count);
    written
}

/// Returns the low half of a size or position, and stores the high half.
#[track_caller]
fn split_halves(outcome: Result<u64, SystemError>, high: i32) -> i32 {
    match outcome {
        Ok(value) => {
            store_optional_long(high, (value >> 32) as i32);
            value as i32
        }
        Err(error) => error.post() + INVALID,
    }
}

/// `GetFileSize`.
#[track_caller]
pub fn get_file_size(handle: i32, high: i32) -> i32 {
    split_halves(with_file(handle, |file| Ok(file.metadata()?.len())), high)
}

/// `SetFilePointer`.
#[track_caller]
pub fn set_file_pointer(handle: i32, low: i32, high: i32, origin: i32) -> i32 {
    let distance = if high == 0 {
        low.into()
    } else {
        i64::from(load_long(high)) << 32 | i64::from(low as u32)
    };
    let target = match origin {
        0 if distance >= 0 => SeekFrom::Start(distance as u64),
        1 => SeekFrom::Current(distance),
        2 => SeekFrom::End(distance),
        _ => return SystemError::InvalidParameter.post() + INVALID,
    };
    split_halves(with_file(handle, |file| file.seek(target)), high)
}

/// `SetEndOfFile`.
pub fn set_end_of_file(handle: i32) -> i32 {
    succeeded(with_file(handle, |file| {
        file.stream_position().and_then(|end| file.set_len(end))
    }))
}

/// `FlushFileBuffers`.
pub fn flush_file_buffers(handle: i32) -> i32 {
    if is_console(handle) {
        1
    } else {
        succeeded(with_file(handle, |file| file.sync_all()))
    }
}

fn is_console(handle: i32) -> bool {
    matches!(handle, STANDARD_INPUT | STANDARD_OUTPUT | STANDARD_ERROR)
}

/// `GetStdHandle`.
pub fn get_std_handle(which: i32) -> i32 {
    match which {
        -10 => STANDARD_INPUT,
        -11 => STANDARD_OUTPUT,
        -12 => STANDARD_ERROR,
        _ => SystemError::InvalidHandle.post() + INVALID,
    }
}

/// `WriteConsole`. The text is written as UTF-8, even if the stream is redirected.
#[track_caller]
pub fn write_console(handle: i32, buffer: i32, count: i32, done: i32, _reserved: i32) -> i32 {
    if !is_console(handle) {
        return SystemError::InvalidHandle.post();
    }
    let written = succeeded(write_bytes(
        handle,
        load(buffer, count).decoded().as_bytes(),
    ));
    store_optional_long(done, written * count);
    written
}

/// `ReadConsole`: a line of UTF-8 input, ended with CR LF. It fails at the end of the input.
#[track_caller]
pub fn read_console(handle: i32, buffer: i32, count: i32, done: i32, _control: i32) -> i32 {
    static UNREAD: Mutex<Vec<u8>> = Mutex::new(Vec::new());
    let unread = || UNREAD.lock().unwrap_or_else(PoisonError::into_inner);
    store_optional_long(done, 0);
    let mut bytes = std::mem::take(&mut *unread());
    if handle == STANDARD_INPUT && bytes.is_empty() {
        let mut line = String::new();
        if unlocked(|| io::stdin().read_line(&mut line)).is_ok_and(|length| length > 0) {
            bytes = crate::text!("{}\r\n", line.trim_end_matches(['\r', '\n']))
                .as_bytes()
                .to_vec();
        }
    }
    if bytes.is_empty() {
        return SystemError::InvalidHandle.post();
    }
    *unread() = bytes.split_off(bytes.len().min(count as u32 as usize));
    store(buffer, &bytes);
    store_optional_long(done, bytes.len() as i32);
    1
}

/// The modes of input and of output, as Windows starts them.
static MODES: [AtomicI32; 2] = [AtomicI32::new(7), AtomicI32::new(3)];

fn mode_of(handle: i32) -> Result<&'static AtomicI32, SystemError> {
    is_console(handle)
        .then(|| &MODES[usize::from(handle != STANDARD_INPUT)])
        .ok_or(SystemError::InvalidHandle)
}

/// `GetConsoleMode`.
#[track_caller]
pub fn get_console_mode(handle: i32, mode: i32) -> i32 {
    succeeded(mode_of(handle).map(|kept| store_optional_long(mode, kept.load(Ordering::Relaxed))))
}

/// `SetConsoleMode`. The mode is remembered, but input is always by the line and echoed.
pub fn set_console_mode(handle: i32, mode: i32) -> i32 {
    succeeded(mode_of(handle).map(|kept| kept.store(mode, Ordering::Relaxed)))
}

static TITLE: Mutex<Option<Text>> = Mutex::new(None);

/// `SetConsoleTitle`. The title is remembered, not shown.
#[track_caller]
pub fn set_console_title(title: i32) -> i32 {
    *TITLE.lock().unwrap_or_else(PoisonError::into_inner) = Some(load_string(title));
    1
}

/// `GetConsoleTitle`.
#[track_caller]
pub fn get_console_title(buffer: i32, size: i32) -> i32 {
    let title = TITLE.lock().unwrap_or_else(PoisonError::into_inner).clone();
    store_truncated(buffer, size, &title.unwrap_or_default())
}

/// `AttachConsole`: the standard streams are always attached.
pub fn attach_console(_process: i32) -> i32 {
    1
}

/// `AllocConsole` and `FreeConsole`: the standard streams are always attached.
pub fn alloc_console() -> i32 {
    1
}
