//! CALL and UNLOAD. A DLL cannot be loaded, so Rust code stands in for its procedures.

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

use crate::error::code::FILE_NOT_FOUND;
use crate::property::warn_once;
use crate::value::AsValue;

type Procedures = BTreeMap<String, fn()>;

static LIBRARIES: Mutex<BTreeMap<String, Procedures>> = Mutex::new(BTreeMap::new());

/// Without its folder or `.dll`, in lower case.
fn library_name(written: &str) -> String {
    let name = written.trim().rsplit(['\\', '/']).next();
    let name = name.unwrap_or_default().to_lowercase();
    name.strip_suffix(".dll").unwrap_or(&name).into()
}

/// Makes `body` what CALL runs for a procedure of a DLL.
///
/// ```
/// clarion_rt::provide_procedure("EXTRAS.DLL", "Greet", || println!("Hello"));
/// assert_eq!(clarion_rt::call_library(r"lib\extras.dll", "Greet"), 0);
/// assert_eq!(clarion_rt::call_library("extras.dll", "Leave"), -1);
/// ```
pub fn provide_procedure(library: &str, procedure: &str, body: fn()) {
    let mut libraries = LIBRARIES.lock().unwrap_or_else(PoisonError::into_inner);
    let procedures = libraries.entry(library_name(library)).or_default();
    procedures.insert(procedure.into(), body);
}

/// CALL: 0, or 2 if nothing was provided for the DLL, or -1 if not this procedure.
#[track_caller]
pub fn call_library(library: impl AsValue, procedure: impl AsValue) -> i32 {
    const NO_SUCH_PROCEDURE: i32 = -1;
    let (library, procedure) = (library.clip().to_string(), procedure.clip().to_string());
    let found = (LIBRARIES.lock().unwrap_or_else(PoisonError::into_inner))
        .get(&library_name(&library))
        .map(|procedures| procedures.get(&procedure).copied());
    if let Some(Some(body)) = found {
        body();
        return 0;
    }
    warn_once(format_args!(
        "CALL cannot load {library}: give {procedure} a Rust body with `provide_procedure`"
    ));
    found.map_or(FILE_NOT_FOUND, |_| NO_SUCH_PROCEDURE)
}

/// UNLOAD. Provided procedures are part of the program, so there is no memory to give back.
pub fn unload_library(_library: impl AsValue) {}
