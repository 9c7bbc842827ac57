//! The C library's memory functions.

use super::pointer::{cells, distance_to, load};
use crate::failure::fail;
use crate::memory::heap::{self, Block, State};
use crate::memory::raw;
use crate::memory::shape::STRING;
use crate::value::AsValue;

/// `memmove` and `memcpy`.
#[track_caller]
pub fn memmove(destination: i32, source: i32, count: i32) -> i32 {
    raw::copy(cells(source, count), cells(destination, count));
    destination
}

/// `memset`.
#[track_caller]
pub fn memset(destination: i32, byte: i32, count: i32) -> i32 {
    raw::fill(cells(destination, count), byte as u8);
    destination
}

/// `RtlZeroMemory`.
#[track_caller]
pub fn zero_memory(destination: i32, count: i32) -> i32 {
    memset(destination, 0, count)
}

/// `RtlFillMemory`.
#[track_caller]
pub fn fill_memory(destination: i32, count: i32, byte: i32) -> i32 {
    memset(destination, byte, count)
}

/// `memcmp`.
#[track_caller]
pub fn memcmp(left: i32, right: i32, count: i32) -> i32 {
    let (left, right) = (cells(left, count), cells(right, count));
    raw::frozen(left).cmp(raw::frozen(right)) as i32
}

/// `memicmp`.
#[track_caller]
pub fn memicmp(left: i32, right: i32, count: i32) -> i32 {
    load(left, count)
        .lower()
        .as_bytes()
        .cmp(load(right, count).lower().as_bytes()) as i32
}

/// `memchr`.
#[track_caller]
pub fn memchr(start: i32, byte: i32, count: i32) -> i32 {
    let distance = distance_to(byte as u8, start, count);
    if distance == count {
        0
    } else {
        start + distance
    }
}

/// `malloc`. The bytes are zero, so that a program that forgets to set them is at least repeatable.
pub fn malloc(size: i32) -> i32 {
    let block = usize::try_from(size)
        .ok()
        .and_then(|size| heap::try_allocate(size.max(1), &STRING, State::New));
    block.map_or(0, |address| memset(address as i32, 0, size))
}

/// `calloc`.
pub fn calloc(count: i32, size: i32) -> i32 {
    (count as u32)
        .checked_mul(size as u32)
        .map_or(0, |total| malloc(total as i32))
}

#[track_caller]
fn allocated_block(address: i32) -> Block {
    match heap::block_at(address as u32) {
        Some(block)
            if block.address == address as u32
                && block.state == State::New
                && block.shape.size == 0 =>
        {
            block
        }
        _ => fail(format_args!(
            "address {address} is not memory from malloc, or was freed before"
        )),
    }
}

/// `realloc`.
#[track_caller]
pub fn realloc(address: i32, size: i32) -> i32 {
    if address == 0 {
        return malloc(size);
    }
    if size == 0 {
        return free(address);
    }
    let (old, new) = (allocated_block(address), malloc(size));
    if new != 0 {
        memmove(new, address, size.min(old.size as i32));
        free(address);
    }
    new
}

/// `free`.
#[track_caller]
pub fn free(address: i32) -> i32 {
    if address != 0 {
        heap::free(allocated_block(address).address);
    }
    0
}
