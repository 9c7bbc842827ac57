//! Procedures as data: their addresses are numbers above the arena.

use std::any::Any;
use std::cell::RefCell;
use std::marker::PhantomData;

use super::Long;
use crate::failure::fail;
use crate::memory::raw::{ARENA_END, Locked};
use crate::memory::shape::Kind;
use crate::memory::{Data, Shape};

static PROCEDURES: Locked<RefCell<Vec<Box<dyn Any>>>> = Locked::new(RefCell::new(Vec::new()));

/// ADDRESS of a procedure. `F` is a function pointer type.
pub fn procedure_address<F: Copy + PartialEq + Send + 'static>(procedure: F) -> i32 {
    let known = PROCEDURES
        .get()
        .borrow()
        .iter()
        .position(|known| known.downcast_ref() == Some(&procedure));
    let index = known.unwrap_or_else(|| {
        let mut procedures = PROCEDURES.get().borrow_mut();
        procedures.push(Box::new(procedure));
        procedures.len() - 1
    });
    (ARENA_END as usize + index) as i32
}

/// The procedure at an address, if its type is `F`.
pub(crate) fn procedure_at<F: Copy + 'static>(address: i32) -> Option<F> {
    let index = (address as u32).wrapping_sub(ARENA_END) as usize;
    let procedures = PROCEDURES.get().borrow();
    procedures.get(index)?.downcast_ref().copied()
}

/// A reference to a procedure, where `F` is its function pointer type.
#[repr(transparent)]
pub struct ProcRef<F>(Long, PhantomData<fn() -> F>);

impl<F: 'static> Data for ProcRef<F> {
    const SHAPE: &'static Shape = &Shape::new(4, Kind::Reference);
}

blank_constructors!([F: 'static] ProcRef<F>);

impl<F: Copy + PartialEq + Send + 'static> ProcRef<F> {
    /// `&=`.
    pub fn set(&self, procedure: F) {
        self.0.set(procedure_address(procedure));
    }

    /// The procedure, to be called.
    #[track_caller]
    pub fn get(&self) -> F {
        match procedure_at(self.0.get()) {
            Some(procedure) => procedure,
            None if self.is_null() => fail("a null procedure reference was called"),
            None => fail("the address called is not that of a procedure with this prototype"),
        }
    }

    /// `&=` with the result of [`procedure_address`].
    pub fn point_at(&self, address: i32) {
        self.0.set(address);
    }

    /// ADDRESS of the procedure referred to.
    pub fn address(&self) -> i32 {
        self.0.get()
    }

    /// `&= NULL`.
    pub fn set_null(&self) {
        self.0.set(0);
    }

    /// `&= NULL` as a condition.
    pub fn is_null(&self) -> bool {
        self.0.get() == 0
    }
}
