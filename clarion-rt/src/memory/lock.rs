//! The runtime lock: one thread at a time runs translated code.

use std::cell::Cell;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use std::sync::{Condvar, Mutex, PoisonError};

use super::raw;

/// Threads are served in the order they ask, so that none starves.
struct Tickets {
    next: u64,
    serving: u64,
}

static TICKETS: Mutex<Tickets> = Mutex::new(Tickets {
    next: 0,
    serving: 0,
});
static TURN: Condvar = Condvar::new();

static WAITING: AtomicU32 = AtomicU32::new(0);

/// Whether another thread is waiting for the lock.
#[inline]
pub(crate) fn is_wanted() -> bool {
    WAITING.load(Relaxed) != 0
}

/// Gives the lock up when dropped.
struct Release;

thread_local! {
    static HELD: Cell<bool> = const { Cell::new(false) };
    static AT_THREAD_END: Release = const { Release };
}

/// Takes the lock unless this thread has it. Outside [`enter`] it is kept until the thread ends.
pub(super) fn hold() {
    if HELD.get() {
        return;
    }
    if AT_THREAD_END.try_with(|_| ()).is_err() {
        // Nothing would ever release the lock again.
        crate::failure::fail("Clarion data was used after its thread had ended");
    }
    let mut tickets = TICKETS.lock().unwrap_or_else(PoisonError::into_inner);
    let mine = tickets.next;
    tickets.next += 1;
    WAITING.fetch_add(1, Relaxed);
    drop(TURN.wait_while(tickets, |tickets| tickets.serving != mine));
    WAITING.fetch_sub(1, Relaxed);
    HELD.set(true);
    crate::cell::resume_thread();
}

impl Drop for Release {
    fn drop(&mut self) {
        if HELD.replace(false) {
            raw::close_window();
            let mut tickets = TICKETS.lock().unwrap_or_else(PoisonError::into_inner);
            tickets.serving += 1;
            if tickets.serving != tickets.next {
                TURN.notify_all();
            }
        }
    }
}

/// Runs translated code from a Rust thread, and lets other threads run afterwards.
///
/// A thread that uses Clarion data without this keeps the lock until it ends. The `Send` bounds
/// keep references to that data inside the call; do not smuggle them out in a `thread_local!`.
pub fn enter<R: Send>(work: impl FnOnce() -> R + Send) -> R {
    let _release = (!HELD.get()).then(|| {
        hold();
        Release
    });
    work()
}

/// Lets other threads run while this one waits.
pub(crate) fn unlocked<R: Send>(wait: impl FnOnce() -> R + Send) -> R {
    struct Retake;
    impl Drop for Retake {
        fn drop(&mut self) {
            hold();
        }
    }
    let _retake = HELD.get().then(|| {
        drop(Release);
        Retake
    });
    wait()
}
