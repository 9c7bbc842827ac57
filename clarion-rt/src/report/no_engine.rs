//! What stands in for the engine without the `pdf` feature: no report can be opened.

use crate::failure::fail;
use crate::window::control::Feq;
use crate::window::model::WindowId;

#[track_caller]
pub(super) fn open(_: WindowId) {
    fail("reports need the `pdf` feature of clarion-rt");
}

#[track_caller]
pub(super) fn print(_: WindowId, _: Feq) {
    fail("PRINT needs an open report");
}

pub(super) fn end_page(_: WindowId, _: bool) {}

pub(super) fn flush_preview(_: WindowId) {}

pub(super) fn next_page_number(_: WindowId) -> i32 {
    1
}

pub(super) fn set_next_page_number(_: WindowId, _: i32) {}

pub(crate) fn close(_: WindowId) {}

pub(crate) fn close_all() {}

pub(crate) fn page_size(_: &[u8]) -> Option<(f32, f32)> {
    None
}
