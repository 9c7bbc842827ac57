//! The usual forms of the statements that can take more arguments.

use super::builtins::*;

/// ENABLE of one control.
#[track_caller]
pub fn enable(field: i32) {
    enable_range(field, 0);
}

/// ENABLE of every control.
#[track_caller]
pub fn enable_all() {
    enable_range(0, 0);
}

/// DISABLE of one control.
#[track_caller]
pub fn disable(field: i32) {
    disable_range(field, 0);
}

/// HIDE of one control.
#[track_caller]
pub fn hide(field: i32) {
    hide_range(field, 0);
}

/// UNHIDE of one control.
#[track_caller]
pub fn unhide(field: i32) {
    unhide_range(field, 0);
}

/// UNHIDE of every control.
#[track_caller]
pub fn unhide_all() {
    unhide_range(0, 0);
}

/// DISPLAY of one control.
#[track_caller]
pub fn display(field: i32) {
    display_range(field, 0);
}

/// DISPLAY of every control.
#[track_caller]
pub fn display_all() {
    display_range(0, 0);
}

/// UPDATE of one control.
#[track_caller]
pub fn update(field: i32) {
    update_range(field, 0);
}

/// UPDATE of every control.
#[track_caller]
pub fn update_all() {
    update_range(0, 0);
}

/// ERASE of one control.
#[track_caller]
pub fn erase(field: i32) {
    erase_range(field, 0);
}

/// ERASE of every control.
#[track_caller]
pub fn erase_all() {
    erase_range(0, 0);
}

/// DESTROY of one control.
#[track_caller]
pub fn destroy(field: i32) {
    destroy_range(field, 0);
}

/// SELECT: gives a control the focus at the next turn of ACCEPT.
#[track_caller]
pub fn select(field: i32) {
    select_at(field, 0, 0);
}

/// SELECT with no control: starts AcceptAll.
#[track_caller]
pub fn accept_all() {
    select_at(0, 0, 0);
}

/// POST of a window's event.
#[track_caller]
pub fn post(event: i32) {
    post_to(event, 0);
}

/// POST of a control's event.
#[track_caller]
pub fn post_to(event: i32, field: i32) {
    post_to_thread(event, field, 0, false);
}

/// ALERT of one key.
#[track_caller]
pub fn alert(key: i32) {
    alert_range(key, 0);
}

/// ALERT with no key.
#[track_caller]
pub fn clear_alerts() {
    alert_range(0, 0);
}
