//! Reading and writing through the addresses that programs pass.

use std::path::PathBuf;

use crate::builtins::path::real_path;
use crate::memory::{self, Cells, raw};
use crate::value::Text;

/// As in C, no bytes are fine at any address.
#[track_caller]
pub(super) fn cells(address: i32, length: i32) -> &'static Cells {
    if length == 0 {
        &[]
    } else {
        memory::live_cells(address as u32, length as u32 as usize)
    }
}

#[track_caller]
pub(super) fn load(address: i32, length: i32) -> Text {
    raw::frozen(cells(address, length)).into()
}

#[track_caller]
pub(super) fn load_long(address: i32) -> i32 {
    let cells = cells(address, 4);
    i32::from_le_bytes(std::array::from_fn(|index| cells[index].get()))
}

/// How many bytes come before `wanted`, looking at no more than `limit`.
#[track_caller]
pub(super) fn distance_to(wanted: u8, address: i32, limit: i32) -> i32 {
    let mut length = 0;
    while length != limit
        && memory::cells(address.wrapping_add(length) as u32, 1)[0].get() != wanted
    {
        length += 1;
    }
    length
}

/// The string up to its NUL, or its first `limit` characters.
#[track_caller]
pub(super) fn load_string_within(address: i32, limit: i32) -> Text {
    load(address, distance_to(0, address, limit))
}

#[track_caller]
pub(super) fn load_string(address: i32) -> Text {
    load_string_within(address, -1)
}

/// A null pointer is the empty string.
#[track_caller]
pub(super) fn load_optional_string(address: i32) -> Text {
    if address == 0 {
        Text::new()
    } else {
        load_string(address)
    }
}

#[track_caller]
pub(super) fn load_path(address: i32) -> PathBuf {
    real_path(load_string(address).as_bytes())
}

#[track_caller]
pub(super) fn store(address: i32, bytes: &[u8]) {
    raw::write(bytes, cells(address, bytes.len() as i32));
}

/// Stores through a pointer that may be null.
#[track_caller]
pub(super) fn store_optional_long(address: i32, value: i32) {
    if address != 0 {
        store(address, &value.to_le_bytes());
    }
}

/// Stores `bytes` and a NUL, and returns `address`.
#[track_caller]
pub(super) fn store_string(address: i32, bytes: &[u8]) -> i32 {
    store(address, bytes);
    store(address.wrapping_add(bytes.len() as i32), &[0]);
    address
}

/// Returns the length of `text` if it fits the buffer, and otherwise the size that it needs.
#[track_caller]
pub(super) fn store_if_it_fits(buffer: i32, size: i32, text: &Text) -> i32 {
    let length = text.as_bytes().len() as i32;
    if length as u32 >= size as u32 {
        return length + 1;
    }
    store_string(buffer, text.as_bytes());
    length
}

/// Stores as much of `text` as fits with a NUL, and returns that length.
#[track_caller]
pub(super) fn store_truncated(buffer: i32, size: i32, text: &Text) -> i32 {
    let Some(room) = (size as u32 as usize).checked_sub(1) else {
        return 0;
    };
    let kept = &text.as_bytes()[..text.as_bytes().len().min(room)];
    store_string(buffer, kept);
    kept.len() as i32
}
