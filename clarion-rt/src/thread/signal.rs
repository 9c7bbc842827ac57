//! The one signal that idle threads wait for. Whoever changes what they may be waiting on raises it.

use std::sync::{Condvar, Mutex, PoisonError};
use std::time::Instant;

use crate::memory::unlocked;

static COUNT: Mutex<u64> = Mutex::new(0);
static RAISED: Condvar = Condvar::new();

pub(super) fn count() -> u64 {
    *COUNT.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Makes every waiting thread look again. The caller holds the runtime lock, so none can miss it.
pub(crate) fn wake() {
    *COUNT.lock().unwrap_or_else(PoisonError::into_inner) += 1;
    RAISED.notify_all();
}

pub(super) fn sleep(seen: u64, deadline: Option<Instant>) {
    unlocked(|| {
        let count = COUNT.lock().unwrap_or_else(PoisonError::into_inner);
        let unchanged = |count: &mut u64| *count == seen;
        match deadline {
            None => drop(RAISED.wait_while(count, unchanged)),
            Some(deadline) => {
                let limit = deadline.saturating_duration_since(Instant::now());
                drop(RAISED.wait_timeout_while(count, limit, unchanged));
            }
        }
    });
}

/// Lets the other threads run until the next [`wake`] or the deadline.
pub(crate) fn wait(deadline: Option<Instant>) {
    let seen = count();
    super::note_idle(Some(seen));
    sleep(seen, deadline);
    super::note_idle(None);
    super::stay_while_suspended();
}
