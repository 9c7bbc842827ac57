//! TIE, TIED and UNTIE: numbers attached to strings.

use std::collections::BTreeMap;
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::value::{AsValue, Text};

type Ties = BTreeMap<Text, BTreeMap<i32, i32>>;

fn ties() -> MutexGuard<'static, Ties> {
    static TIES: Mutex<Ties> = Mutex::new(BTreeMap::new());
    TIES.lock().unwrap_or_else(PoisonError::into_inner)
}

/// TIE: attaches `value` to `token` under `index`, or under a free index if that is 0. Returns the index.
#[track_caller]
pub fn tie(token: impl AsValue, index: i32, value: i32) -> i32 {
    let token = token.to_text();
    let mut ties = ties();
    let values = ties.entry(token).or_default();
    let index = if index == 0 {
        (1..i32::MAX)
            .find(|free| !values.contains_key(free))
            .unwrap_or(0)
    } else {
        index
    };
    values.insert(index, value);
    index
}

/// TIED: the value attached to `token` under `index`, or 0.
#[track_caller]
pub fn tied(token: impl AsValue, index: i32) -> i32 {
    let token = token.to_text();
    ties()
        .get(&token)
        .and_then(|values| values.get(&index))
        .copied()
        .unwrap_or(0)
}

/// UNTIE. A blank `token` means every token, and an `index` of -1 every index.
#[track_caller]
pub fn untie(token: impl AsValue, index: i32) {
    let token = token.to_text();
    ties().retain(|name, values| {
        if !token.is_true() || *name == token {
            values.retain(|&kept, _| index != -1 && kept != index);
        }
        !values.is_empty()
    });
}
