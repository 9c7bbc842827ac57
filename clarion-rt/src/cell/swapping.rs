//! THREAD data as before Clarion 6: a variable has one address, and its bytes are exchanged when another thread runs.
//!
//! Code of that time keeps references to THREAD data in shared objects, and means the running thread's data by them.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use crate::memory::raw::{self, Locked};
use crate::memory::{Cells, Shape, lifetime};

static IS_ON: AtomicBool = AtomicBool::new(false);

struct Home {
    cells: &'static Cells,
    shape: &'static Shape,
    /// What a thread starts with; `None` for what owns Rust state, which each thread gets anew.
    initial: Option<Vec<u8>>,
}

struct Homes {
    /// In the order of first use, each with the number of its variable.
    all: Vec<(u32, Home)>,
    /// The thread whose bytes are in place.
    resident: Option<u32>,
    /// The bytes of the other threads, as far as the variables existed when they last ran.
    parked: BTreeMap<u32, Vec<Vec<u8>>>,
}

static HOMES: Locked<RefCell<Homes>> = Locked::new(RefCell::new(Homes {
    all: Vec::new(),
    resident: None,
    parked: BTreeMap::new(),
}));

pub(crate) fn set_on(is_on: bool) {
    IS_ON.store(is_on, Relaxed);
}

#[inline]
pub(super) fn is_on() -> bool {
    IS_ON.load(Relaxed)
}

/// The place of a variable that some thread has used, and whether it has its initial value without being given it.
pub(super) fn home_of(number: u32) -> Option<(&'static Cells, bool)> {
    let homes = HOMES.get().borrow();
    homes
        .all
        .iter()
        .find(|(own, _)| *own == number)
        .map(|(_, home)| (home.cells, home.initial.is_some()))
}

/// Takes over a variable that has just been given its initial value.
pub(super) fn settle(number: u32, cells: &'static Cells, shape: &'static Shape) {
    if home_of(number).is_none() {
        let initial = (!lifetime::owns_state(shape)).then(|| raw::frozen(cells).to_vec());
        HOMES.get().borrow_mut().all.push((
            number,
            Home {
                cells,
                shape,
                initial,
            },
        ));
    }
}

/// Puts the bytes of `thread` in place.
pub(super) fn swap_in(thread: u32) {
    let homes = &mut *HOMES.get().borrow_mut();
    match homes.resident.replace(thread) {
        Some(resident) if resident == thread => return,
        Some(resident) => drop(
            homes.parked.insert(
                resident,
                homes
                    .all
                    .iter()
                    .map(|(_, home)| raw::frozen(home.cells).to_vec())
                    .collect(),
            ),
        ),
        None => {}
    }
    let parked = homes.parked.remove(&thread).unwrap_or_default();
    for (position, (_, home)) in homes.all.iter().enumerate() {
        match parked.get(position).or(home.initial.as_ref()) {
            Some(bytes) => raw::write(bytes, home.cells),
            None => lifetime::renew(home.shape, home.cells),
        }
    }
}

/// Frees what the running thread's variables own.
pub(super) fn vacate() {
    let places = Vec::from_iter(
        HOMES
            .get()
            .borrow()
            .all
            .iter()
            .map(|(_, home)| (home.shape, home.cells)),
    );
    places
        .into_iter()
        .for_each(|(shape, cells)| lifetime::release(shape, cells));
    HOMES.get().borrow_mut().resident = None;
}
