//! Critical sections, mutexes, semaphores and reader-writer locks, by handle.
//!
//! A handle is never 0. Names are known within this process only.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use super::{thread, wake};
use crate::memory::raw::Locked;
use crate::value::{AsValue, Text};

const WAIT_OK: i32 = 0;
const WAIT_TIMEOUT: i32 = 1;
const WAIT_NO_HANDLE: i32 = 2;
const WAIT_ABANDONED: i32 = -1;

enum State {
    /// Its writer, and any number of readers, may each enter repeatedly.
    Lock {
        writers: Vec<i32>,
        readers: Vec<i32>,
        abandoned: bool,
    },
    Semaphore {
        count: i32,
        most: i32,
    },
}

struct Object {
    state: State,
    name: Option<Text>,
    users: u32,
}

/// Under even handles; the next odd handle is a lock's reading side.
static OBJECTS: Locked<RefCell<(i32, BTreeMap<i32, Object>)>> =
    Locked::new(RefCell::new((0, BTreeMap::new())));

fn create(state: State, name: Option<Text>) -> i32 {
    let (last, objects) = &mut *OBJECTS.get().borrow_mut();
    *last += 2;
    objects.insert(
        *last,
        Object {
            state,
            name,
            users: 1,
        },
    );
    *last
}

fn with_state<R>(handle: i32, work: impl FnOnce(&mut State) -> R) -> Option<R> {
    let mut objects = OBJECTS.get().borrow_mut();
    objects
        .1
        .get_mut(&(handle & !1))
        .map(|object| work(&mut object.state))
}

fn free_lock() -> State {
    State::Lock {
        writers: Vec::new(),
        readers: Vec::new(),
        abandoned: false,
    }
}

/// A critical section, an unnamed mutex or a reader-writer lock, whose writing side this is.
pub fn new_lock() -> i32 {
    create(free_lock(), None)
}

/// The reading side of a lock.
pub fn reader(lock: i32) -> i32 {
    lock | 1
}

/// A new mutex with a name, which this thread holds if `own`. Ask [`open`] first.
pub fn new_named_mutex(name: impl AsValue, own: bool) -> i32 {
    let handle = create(free_lock(), Some(name.clip()));
    if own {
        wait(handle);
    }
    handle
}

/// A semaphore; a blank name is none. Ask [`open`] first.
pub fn new_semaphore(name: impl AsValue, initial: i32, most: i32) -> i32 {
    let name = Some(name.clip()).filter(|name| !name.is_blank());
    create(
        State::Semaphore {
            count: initial.min(most),
            most,
        },
        name,
    )
}

/// The object with a name, to be killed once more; 0 if there is none.
pub fn open(name: impl AsValue) -> i32 {
    let name = name.clip();
    let mut objects = OBJECTS.get().borrow_mut();
    let named = objects
        .1
        .iter_mut()
        .find(|(_, object)| object.name.as_ref().is_some_and(|own| *own == name));
    named.map_or(0, |(&handle, object)| {
        object.users += 1;
        handle
    })
}

fn take(state: &mut State, reading: bool) -> Option<i32> {
    let me = thread();
    match state {
        State::Semaphore { count, .. } => (*count > 0).then(|| {
            *count -= 1;
            WAIT_OK
        }),
        State::Lock {
            writers,
            readers,
            abandoned,
        } => {
            let only_me = |holders: &[i32]| holders.iter().all(|&holder| holder == me);
            (only_me(writers) && (reading || only_me(readers))).then(|| {
                if reading { readers } else { writers }.push(me);
                if std::mem::take(abandoned) {
                    WAIT_ABANDONED
                } else {
                    WAIT_OK
                }
            })
        }
    }
}

/// `Wait`.
pub fn wait(handle: i32) {
    try_wait(handle, -1);
}

/// `TryWait`: a `WAIT:` equate. A negative time is for ever.
pub fn try_wait(handle: i32, milliseconds: i32) -> i32 {
    let limit = u64::try_from(milliseconds).ok();
    let deadline = limit.map(|limit| Instant::now() + Duration::from_millis(limit));
    thread();
    loop {
        match with_state(handle, |state| take(state, handle & 1 != 0)) {
            None => return WAIT_NO_HANDLE,
            Some(Some(outcome)) => return outcome,
            Some(None) if deadline.is_some_and(|deadline| Instant::now() >= deadline) => {
                return WAIT_TIMEOUT;
            }
            Some(None) => super::wait(deadline),
        }
    }
}

/// `Release`, `times` over. A lock that this thread does not hold is left alone.
pub fn release(handle: i32, times: i32) {
    let me = thread();
    with_state(handle, |state| match state {
        State::Semaphore { count, most } => *count = count.saturating_add(times.max(0)).min(*most),
        State::Lock {
            writers, readers, ..
        } => {
            let mut left = times;
            if handle & 1 != 0 { readers } else { writers }.retain(|&holder| {
                let goes = holder == me && left > 0;
                left -= i32::from(goes);
                !goes
            });
        }
    });
    wake();
}

/// `Kill`.
pub fn kill(handle: i32) {
    let mut objects = OBJECTS.get().borrow_mut();
    objects.1.retain(|&own, object| {
        object.users -= u32::from(own == handle);
        object.users != 0
    });
    wake();
}

/// Frees the locks that a thread still holds.
pub(super) fn thread_ended(number: i32) {
    for object in OBJECTS.get().borrow_mut().1.values_mut() {
        if let State::Lock {
            writers,
            readers,
            abandoned,
        } = &mut object.state
        {
            *abandoned |= writers.contains(&number);
            writers.retain(|&holder| holder != number);
            readers.retain(|&holder| holder != number);
        }
    }
}
