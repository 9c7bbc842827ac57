//! What ERRORCODE and its relatives report: the outcome of this thread's last statement that can fail.

use std::cell::{Cell, RefCell};
use std::io;

use crate::text;
use crate::value::Text;

/// The error codes that the runtime posts.
pub(crate) mod code {
    pub const NONE: i32 = 0;
    pub const FILE_NOT_FOUND: i32 = 2;
    pub const PATH_NOT_FOUND: i32 = 3;
    pub const ACCESS_DENIED: i32 = 5;
    pub const INSUFFICIENT_MEMORY: i32 = 8;
    pub const INVALID_FILENAME: i32 = 45;
    pub const FILE_SYSTEM: i32 = 90;
}

const MESSAGES: &[(i32, &str)] = &[
    (0, ""),
    (2, "File Not Found"),
    (3, "Path Not Found"),
    (4, "Too Many Open Files"),
    (5, "Access Denied"),
    (7, "Memory Corrupted"),
    (8, "Insufficient Memory"),
    (15, "Invalid Drive"),
    (30, "Entry Not Found"),
    (32, "File Is Already Locked"),
    (33, "Record Not Available"),
    (35, "Record Not Found"),
    (36, "Invalid Data File"),
    (37, "File Not Open"),
    (38, "Invalid Key File"),
    (40, "Creates Duplicate Key"),
    (43, "Record Is Already Held"),
    (45, "Invalid Filename"),
    (46, "Key File Must Be Rebuilt"),
    (47, "Invalid Record Declaration"),
    (48, "Unable To Log Transaction"),
    (52, "File Already Open"),
    (54, "No Create Attribute"),
    (55, "File Must Be Shared"),
    (56, "LOGOUT Already Active"),
    (57, "Invalid Memo File"),
    (63, "Exclusive Access Required"),
    (64, "Sharing Violation"),
    (65, "Unable To ROLLBACK Transaction"),
    (73, "Memo File Missing"),
    (75, "Invalid Field Type Descriptor"),
    (76, "Invalid Index String"),
    (77, "Unable To Access Index"),
    (78, "Invalid Number Of Parameters"),
    (79, "Unsupported Data Type In File"),
    (80, "Unsupported File Driver Function"),
    (81, "Unknown Error Posted"),
    (88, "Invalid Key Length"),
    (89, "Record Changed By Another Station"),
    (90, "File Driver Error"),
    (91, "No Logout Active"),
    (92, "BUILD in Progress"),
    (93, "BUILD Cancelled"),
    (94, "Record Limit Exceeded"),
    (97, "Stream Error"),
    (100, "Trigger Error"),
    (601, "Invalid DDE Channel"),
    (602, "DDE Channel Not Open"),
    (603, "DDEEXECUTE Failed"),
    (604, "DDEPOKE Failed"),
    (605, "Time Out"),
    (1010, "Illegal Expression"),
    (1011, "Variable Not Found"),
    (1012, "Mismatched POPBIND"),
];

/// What an error that involves a file says besides its code.
#[derive(Clone, Default)]
pub(crate) struct FileDetails {
    pub file: Text,
    pub native_code: Text,
    pub native_message: Text,
}

/// Kept apart from the details, so that posting a plain code is one store.
#[derive(Clone, Copy)]
struct Posted {
    code: i32,
    has_details: bool,
}

thread_local! {
    static POSTED: Cell<Posted> = const { Cell::new(Posted { code: code::NONE, has_details: false }) };
    static DETAILS: RefCell<FileDetails> = RefCell::default();
    static SAVED: RefCell<Vec<(Posted, FileDetails, i32)>> = const { RefCell::new(Vec::new()) };
    /// What the Win32 function GetLastError returns.
    pub(crate) static SYSTEM_ERROR: Cell<i32> = const { Cell::new(0) };
}

/// Posts the outcome of a statement; 0 is success.
#[inline]
pub fn set_error(code: i32) {
    POSTED.set(Posted {
        code,
        has_details: false,
    });
}

pub(crate) fn set_file_error(code: i32, details: FileDetails) {
    DETAILS.set(details);
    POSTED.set(Posted {
        code,
        has_details: true,
    });
}

/// Posts the outcome of an operation on `file`.
pub(crate) fn set_io_outcome(outcome: io::Result<()>, file: &Text) {
    use io::ErrorKind::*;
    let Err(error) = outcome else {
        return set_error(code::NONE);
    };
    let mut details = FileDetails {
        file: file.clone(),
        ..FileDetails::default()
    };
    let code = match error.kind() {
        NotFound => code::FILE_NOT_FOUND,
        NotADirectory => code::PATH_NOT_FOUND,
        PermissionDenied | AlreadyExists | IsADirectory | DirectoryNotEmpty
        | ReadOnlyFilesystem | ResourceBusy => code::ACCESS_DENIED,
        InvalidFilename | InvalidInput => code::INVALID_FILENAME,
        OutOfMemory => code::INSUFFICIENT_MEMORY,
        _ => {
            details.native_code = text!("{}", error.raw_os_error().unwrap_or(0));
            details.native_message = error.to_string().into();
            code::FILE_SYSTEM
        }
    };
    set_file_error(code, details);
}

pub(crate) fn details() -> FileDetails {
    if POSTED.get().has_details {
        DETAILS.with_borrow(Clone::clone)
    } else {
        FileDetails::default()
    }
}

/// ERRORCODE: the number of the last error, or 0.
#[inline]
pub fn errorcode() -> i32 {
    POSTED.get().code
}

/// ERROR: the description of the last error, or nothing.
pub fn error() -> Text {
    let code = errorcode();
    if let Some(message) = crate::locale::current().errors.get(&code) {
        return message.as_slice().into();
    }
    match MESSAGES.iter().find(|message| message.0 == code) {
        Some(message) => message.1.into(),
        None => text!("Unknown Error Posted: {code}"),
    }
}

/// ERRORFILE: the file that the last error was about.
pub fn errorfile() -> Text {
    details().file
}

/// FILEERROR: the message from the file system, when ERRORCODE is 90.
pub fn fileerror() -> Text {
    details().native_message
}

/// FILEERRORCODE: the code from the file system, when ERRORCODE is 90.
pub fn fileerrorcode() -> Text {
    details().native_code
}

/// PUSHERRORS: saves this thread's error state.
pub fn push_errors() {
    SAVED.with_borrow_mut(|saved| saved.push((POSTED.get(), details(), SYSTEM_ERROR.get())));
}

/// POPERRORS: restores the error state saved last, if there is one.
pub fn pop_errors() {
    if let Some((posted, details, system_error)) = SAVED.with_borrow_mut(Vec::pop) {
        POSTED.set(posted);
        DETAILS.set(details);
        SYSTEM_ERROR.set(system_error);
    }
}
