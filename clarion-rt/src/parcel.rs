//! The handles by which a BLOB's bytes pass to another BLOB or to an IMAGE, and back.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, PoisonError};

/// A handle is used in the statement that gets it, or soon after.
const KEPT: usize = 8;

static PARCELS: Mutex<VecDeque<(i32, Arc<[u8]>)>> = Mutex::new(VecDeque::new());

/// 0 for no bytes.
pub(crate) fn wrap(bytes: &[u8]) -> i32 {
    if bytes.is_empty() {
        return 0;
    }
    let mut parcels = PARCELS.lock().unwrap_or_else(PoisonError::into_inner);
    let handle = parcels.front().map_or(1, |newest| newest.0 % i32::MAX + 1);
    parcels.truncate(KEPT - 1);
    parcels.push_front((handle, bytes.into()));
    handle
}

#[track_caller]
pub(crate) fn unwrap(handle: i32) -> Arc<[u8]> {
    let parcels = PARCELS.lock().unwrap_or_else(PoisonError::into_inner);
    let found = parcels.iter().find(|parcel| parcel.0 == handle).cloned();
    drop(parcels);
    match found {
        Some((_, bytes)) => bytes,
        None if handle == 0 => Arc::default(),
        None => crate::failure::fail(format_args!(
            "this is not one of the last {KEPT} handles that PROP:Handle of a BLOB or PROP:ImageBlob gave"
        )),
    }
}
