//! The birth and death of arena variables. A kind that owns Rust state hooks in at `acquire` and `release`.

use super::heap::{self, State};
use super::raw::Cells;
use super::shape::{Kind, Shape};
use super::{address, cells};
use crate::failure::fail;
use crate::{cell, file, object, queue};

/// A new variable with its initial value. An object is not yet constructed.
#[track_caller]
pub(crate) fn create(shape: &'static Shape, size: usize, state: State) -> &'static Cells {
    // A constructor that makes another of its class is a cycle that the translator does not see.
    crate::stack::check_stack();
    let cells = cells(heap::allocate(size, shape, state), size);
    renew(shape, cells);
    cells
}

/// Makes a variable of cells that hold nothing to be freed.
#[inline]
pub(crate) fn renew(shape: &'static Shape, cells: &'static Cells) {
    shape.initialize(cells);
    acquire(shape, cells);
}

/// Whether a copy of its bytes would be no variable of its own.
pub(crate) fn owns_state(shape: &'static Shape) -> bool {
    matches!(
        shape.innermost().kind,
        Kind::Queue { .. } | Kind::File(_) | Kind::View | Kind::Window | Kind::Any | Kind::BString
    ) || shape.group().is_some_and(|group| group.class.is_some())
}

/// Frees a variable and what it owns. An object has already been destructed.
pub(crate) fn destroy(shape: &'static Shape, cells: &Cells) {
    release(shape, cells);
    heap::free(address(cells));
}

#[inline]
fn acquire(shape: &'static Shape, cells: &'static Cells) {
    match shape.kind {
        Kind::Queue { record } => queue::open(cells, record),
        Kind::File(shape) => file::entity::acquire(cells, Some(shape)),
        Kind::View => file::entity::acquire(cells, None),
        Kind::Group(group) if group.class.is_some() => object::adopt_innermost_scope(cells),
        _ => {}
    }
}

/// Frees the Rust state behind a variable's handles.
///
/// ANY fields of a group are left alone, as in Clarion: queue rows and copies may share them.
#[inline]
pub(crate) fn release(shape: &'static Shape, cells: &Cells) {
    match shape.innermost().kind {
        Kind::Queue { .. } => queue::close(cells),
        Kind::File(_) | Kind::View => file::entity::release(cells),
        Kind::Window => crate::window::release(cells),
        Kind::Any | Kind::BString => cells.chunks_exact(4).for_each(cell::release_any),
        _ => {}
    }
}

/// DISPOSE: works from what was allocated, whatever the type of the reference.
#[track_caller]
pub(crate) fn dispose(address: u32) {
    if super::is_null(address) {
        return;
    }
    let block = heap::block_at(address).filter(|block| {
        // A `&GROUP` that was given a queue refers to its record.
        let record = match block.shape.kind {
            Kind::Queue { record } => block.size - record.size as u32,
            _ => 0,
        };
        address == block.address || address == block.address + record
    });
    match block.map(|block| (block, block.state)) {
        Some((block, State::New)) => {
            heap::mark_disposing(block.address);
            let cells = cells(block.address, block.size as usize);
            object::destruct(block.shape, cells);
            destroy(block.shape, cells);
        }
        // A destructor may dispose of its own object through another reference.
        Some((_, State::Disposing)) => {}
        Some((_, State::Disposed)) => fail("DISPOSE of memory that was already disposed of"),
        _ => fail("DISPOSE of memory that did not come from NEW"),
    }
}
