//! PROP:SupportsOp and PROP:SupportsType: what each driver can do.

use super::equates::Op::{self, *};
use super::locate::is_sql_driver;

const BY_KEY: &[Op] = &[
    BuildFile,
    BuildDyn,
    BuildKey,
    BuildDynFilter,
    Duplicate,
    DuplicateKey,
    GetFileKey,
    GetKeyPtr,
    PointerKey,
    RecordsKey,
    SetFileKey,
    SetKey,
    SetKeyKey,
    SetKeyPtr,
    SetKeyKeyPtr,
    PositionKey,
    ResetKey,
    RegetKey,
];
const BY_POINTER: &[Op] = &[
    GetFilePtr,
    GetFilePtrLen,
    GetKeyPtr,
    PointerFile,
    PointerKey,
    PutFilePtr,
    PutFilePtrLen,
    SetFilePtr,
    SetKeyPtr,
    SetKeyKeyPtr,
];

/// `operation` is a `DriverOp:` equate.
pub(super) fn supports_operation(driver: &str, operation: i32) -> bool {
    const TRANSACTIONS: [i32; 5] = [8, Logout as i32, 35, 39, 40];
    let is_in = |operations: &[Op]| operations.iter().any(|&op| op as i32 == operation);
    let is_lacking = match driver {
        "ASCII" | "BASIC" => is_in(BY_KEY) || is_in(&[Delete, Pack, Previous]),
        "DOS" => is_in(BY_KEY) || is_in(&[Delete, Pack]),
        _ => is_sql_driver(driver) && is_in(BY_POINTER),
    };
    let is_flat = matches!(driver, "ASCII" | "BASIC" | "DOS" | "DBASE3" | "DBASE4");
    (1..=FreeState as i32).contains(&operation)
        && !is_lacking
        && !(is_flat && TRANSACTIONS.contains(&operation))
}

/// `kind` is a `DataType:` equate.
pub(super) fn supports_type(driver: &str, kind: i32) -> bool {
    const MEMO: i32 = 21;
    const BLOB: i32 = 27;
    match kind {
        MEMO => !matches!(driver, "ASCII" | "BASIC" | "DOS"),
        BLOB => !matches!(driver, "ASCII" | "BASIC" | "DOS" | "DBASE3" | "DBASE4"),
        _ => matches!(kind, 1..=11 | 13 | 14 | 18..=20 | 22),
    }
}
