//! Win32 errors, clocks, environment and libraries.

use std::sync::LazyLock;
use std::time::{Duration, Instant};
use std::{env, io};

use jiff::tz::TimeZone;

use super::c_memory::{free, malloc};
use super::pointer::{
    load_long, load_optional_string, load_string, store, store_if_it_fits, store_optional_long,
    store_string,
};
use crate::builtins::calendar::{CivilDate, Moment};
use crate::builtins::dialog::print_line;
use crate::error::SYSTEM_ERROR;
use crate::memory::unlocked;
use crate::program::exit_program;
use crate::text;
use crate::thread::thread;
use crate::value::{AsValue, Text};

/// The values of GetLastError.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum SystemError {
    Success = 0,
    FileNotFound = 2,
    PathNotFound = 3,
    AccessDenied = 5,
    InvalidHandle = 6,
    GeneralFailure = 31,
    NotSupported = 50,
    FileExists = 80,
    InvalidParameter = 87,
    DiskFull = 112,
    InsufficientBuffer = 122,
    InvalidName = 123,
    ModuleNotFound = 126,
    ProcedureNotFound = 127,
    FolderNotEmpty = 145,
    AlreadyExists = 183,
    VariableNotFound = 203,
    MessageNotFound = 317,
    NoUnicodeTranslation = 1113,
}

const MESSAGES: [(SystemError, &str); 18] = [
    (
        SystemError::Success,
        "The operation completed successfully.",
    ),
    (
        SystemError::FileNotFound,
        "The system cannot find the file specified.",
    ),
    (
        SystemError::PathNotFound,
        "The system cannot find the path specified.",
    ),
    (SystemError::AccessDenied, "Access is denied."),
    (SystemError::InvalidHandle, "The handle is invalid."),
    (
        SystemError::GeneralFailure,
        "A device attached to the system is not functioning.",
    ),
    (SystemError::NotSupported, "The request is not supported."),
    (SystemError::FileExists, "The file exists."),
    (SystemError::InvalidParameter, "The parameter is incorrect."),
    (
        SystemError::DiskFull,
        "There is not enough space on the disk.",
    ),
    (
        SystemError::InsufficientBuffer,
        "The data area passed to a system call is too small.",
    ),
    (
        SystemError::InvalidName,
        "The filename, directory name, or volume label syntax is incorrect.",
    ),
    (
        SystemError::ModuleNotFound,
        "The specified module could not be found.",
    ),
    (
        SystemError::ProcedureNotFound,
        "The specified procedure could not be found.",
    ),
    (SystemError::FolderNotEmpty, "The directory is not empty."),
    (
        SystemError::AlreadyExists,
        "Cannot create a file when that file already exists.",
    ),
    (
        SystemError::VariableNotFound,
        "The system could not find the environment option that was entered.",
    ),
    (
        SystemError::NoUnicodeTranslation,
        "The text cannot be converted to or from Unicode.",
    ),
];

impl SystemError {
    /// Makes this the last error, and gives the 0 with which most functions fail.
    pub fn post(self) -> i32 {
        set_last_error(self as i32)
    }
}

impl From<io::Error> for SystemError {
    fn from(error: io::Error) -> Self {
        use io::ErrorKind::*;
        match error.kind() {
            NotFound => Self::FileNotFound,
            NotADirectory => Self::PathNotFound,
            PermissionDenied | IsADirectory | ReadOnlyFilesystem => Self::AccessDenied,
            AlreadyExists => Self::AlreadyExists,
            DirectoryNotEmpty => Self::FolderNotEmpty,
            StorageFull => Self::DiskFull,
            InvalidInput => Self::InvalidParameter,
            InvalidFilename => Self::InvalidName,
            _ => Self::GeneralFailure,
        }
    }
}

/// A Win32 BOOL, with the last error set on failure.
pub(super) fn succeeded<T>(outcome: Result<T, impl Into<SystemError>>) -> i32 {
    outcome.map_or_else(|error| error.into().post(), |_| 1)
}

/// `GetLastError`.
pub fn get_last_error() -> i32 {
    SYSTEM_ERROR.get()
}

/// `SetLastError`.
pub fn set_last_error(code: i32) -> i32 {
    SYSTEM_ERROR.set(code);
    0
}

/// `FormatMessage`, for the system errors that these functions set.
#[track_caller]
pub fn format_message(
    flags: i32,
    _source: i32,
    code: i32,
    _language: i32,
    buffer: i32,
    size: i32,
    _inserts: i32,
) -> i32 {
    const ALLOCATE_BUFFER: i32 = 0x100;
    const FROM_SYSTEM: i32 = 0x1000;
    if flags & FROM_SYSTEM == 0 {
        return SystemError::NotSupported.post();
    }
    let Some((_, message)) = MESSAGES.iter().find(|(error, _)| *error as i32 == code) else {
        return SystemError::MessageNotFound.post();
    };
    let message = text!("{message}\r\n");
    if flags & ALLOCATE_BUFFER != 0 {
        store_optional_long(
            buffer,
            store_string(malloc(message.length() + 1), message.as_bytes()),
        );
    } else if store_if_it_fits(buffer, size, &message) > message.length() {
        return SystemError::InsufficientBuffer.post();
    }
    message.length()
}

/// `LocalFree`, for the buffers of [`format_message`].
#[track_caller]
pub fn local_free(address: i32) -> i32 {
    free(address)
}

/// `OutputDebugString`: a line on standard error.
#[track_caller]
pub fn output_debug_string(string: i32) -> i32 {
    print_line(
        io::stderr(),
        load_optional_string(string)
            .decoded()
            .trim_end_matches(['\r', '\n']),
    );
    0
}

/// `Sleep`. Other threads run meanwhile.
pub fn sleep(milliseconds: i32) -> i32 {
    unlocked(|| std::thread::sleep(Duration::from_millis((milliseconds as u32).into())));
    0
}

/// `SleepEx`.
pub fn sleep_ex(milliseconds: i32, _alertable: i32) -> i32 {
    sleep(milliseconds)
}

/// Time since a moment shortly before the first call. Programs take a count of zero for "not started".
fn uptime() -> Duration {
    static START: LazyLock<Instant> = LazyLock::new(Instant::now);
    START.elapsed() + Duration::from_secs(60)
}

/// `GetTickCount`.
pub fn get_tick_count() -> i32 {
    uptime().as_millis() as i32
}

const COUNTS_A_SECOND: u64 = 10_000_000;

/// `QueryPerformanceCounter`.
#[track_caller]
pub fn query_performance_counter(count: i32) -> i32 {
    let counts = uptime().as_nanos() * u128::from(COUNTS_A_SECOND) / 1_000_000_000;
    store(count, &(counts as u64).to_le_bytes());
    1
}

/// `QueryPerformanceFrequency`.
#[track_caller]
pub fn query_performance_frequency(frequency: i32) -> i32 {
    store(frequency, &COUNTS_A_SECOND.to_le_bytes());
    1
}

#[track_caller]
fn store_system_time(address: i32, moment: Moment) -> i32 {
    let (date, time) = (
        CivilDate::from_standard(moment.date).unwrap_or_default(),
        moment.time - 1,
    );
    let fields = [
        date.year,
        date.month,
        moment.date % 7,
        date.day,
        time / 360_000,
        time / 6000 % 60,
        time / 100 % 60,
        time % 100 * 10,
    ];
    store(
        address,
        fields
            .map(|field| (field as u16).to_le_bytes())
            .as_flattened(),
    );
    0
}

/// `GetLocalTime`. It follows SETTODAY and SETCLOCK.
#[track_caller]
pub fn get_local_time(system_time: i32) -> i32 {
    store_system_time(system_time, Moment::now())
}

/// `GetSystemTime`.
#[track_caller]
pub fn get_system_time(system_time: i32) -> i32 {
    store_system_time(
        system_time,
        TimeZone::UTC.to_datetime(jiff::Timestamp::now()).into(),
    )
}

/// As on Windows, the name's letter case does not matter, though an exact match comes first.
fn variable(name: &str) -> Option<Text> {
    let mut alike: Vec<_> = env::vars_os()
        .filter(|(key, _)| key.eq_ignore_ascii_case(name))
        .collect();
    alike.sort_by_key(|(key, _)| key != name);
    alike
        .first()
        .map(|(_, value)| value.to_string_lossy().as_ref().into())
}

/// `GetEnvironmentVariable`.
#[track_caller]
pub fn get_environment_variable(name: i32, buffer: i32, size: i32) -> i32 {
    match variable(&load_string(name).decoded()) {
        Some(value) => store_if_it_fits(buffer, size, &value),
        None => SystemError::VariableNotFound.post(),
    }
}

/// `size` points to the buffer's size, and gets the name's length plus `extra`, or the size that is needed.
#[track_caller]
fn store_name(name: Option<Text>, buffer: i32, size: i32, extra: i32) -> i32 {
    let Some(name) = name else {
        return SystemError::VariableNotFound.post();
    };
    let fits = store_if_it_fits(buffer, load_long(size), &name) == name.length();
    store_optional_long(size, name.length() + if fits { extra } else { 1 });
    if fits {
        1
    } else {
        SystemError::InsufficientBuffer.post()
    }
}

/// `GetUserName`, from the environment.
#[track_caller]
pub fn get_user_name(buffer: i32, size: i32) -> i32 {
    store_name(
        ["USERNAME", "USER", "LOGNAME"]
            .into_iter()
            .find_map(variable),
        buffer,
        size,
        1,
    )
}

/// `GetComputerName`, from the environment or `/etc/hostname`.
#[track_caller]
pub fn get_computer_name(buffer: i32, size: i32) -> i32 {
    let from_file = || {
        std::fs::read_to_string("/etc/hostname")
            .ok()
            .map(|name| name.trim().into())
    };
    store_name(
        ["COMPUTERNAME", "HOSTNAME"]
            .into_iter()
            .find_map(variable)
            .or_else(from_file),
        buffer,
        size,
        0,
    )
}

/// `GetCurrentProcessId`.
pub fn get_current_process_id() -> i32 {
    std::process::id() as i32
}

/// `GetCurrentThreadId`.
pub fn get_current_thread_id() -> i32 {
    thread()
}

/// `ExitProcess`.
pub fn exit_process(status: i32) -> i32 {
    exit_program(status)
}

/// Where Windows loads a 32-bit program.
pub(super) const PROGRAM_MODULE: i32 = 0x40_0000;

/// `LoadLibrary`: a 32-bit DLL cannot be loaded, so none is ever found.
pub fn load_library(_name: i32) -> i32 {
    SystemError::ModuleNotFound.post()
}

/// `GetModuleHandle`: only the program itself is found.
pub fn get_module_handle(name: i32) -> i32 {
    if name == 0 {
        PROGRAM_MODULE
    } else {
        SystemError::ModuleNotFound.post()
    }
}

/// `GetProcAddress`: nothing is ever found.
pub fn get_proc_address(_module: i32, _name: i32) -> i32 {
    SystemError::ProcedureNotFound.post()
}

/// `FreeLibrary`: no library is ever loaded.
pub fn free_library(_module: i32) -> i32 {
    SystemError::InvalidHandle.post()
}

/// `MulDiv`.
pub fn mul_div(number: i32, numerator: i32, denominator: i32) -> i32 {
    let (product, divisor) = (
        i64::from(number) * i64::from(numerator),
        i64::from(denominator),
    );
    let rounded = (product + product.signum() * (divisor.abs() / 2)).checked_div(divisor);
    rounded
        .and_then(|rounded| i32::try_from(rounded).ok())
        .unwrap_or(-1)
}
