//! The equates that the tests name, and a log of events.

use clarion_rt::prelude::*;

pub const EVENT_ACCEPTED: i32 = 1;
pub const EVENT_PRE_ALERT_KEY: i32 = 0x10;
pub const EVENT_TAB_CHANGING: i32 = 0x15;
pub const EVENT_CLOSE_WINDOW: i32 = 0x201;
pub const EVENT_CLOSE_DOWN: i32 = 0x202;
pub const EVENT_TIMER: i32 = 0x20B;
pub const EVENT_USER: i32 = 0x400;
pub const PROP_TEXT: i32 = 0x7C00;
pub const PROP_TYPE: i32 = 0x7C01;
pub const PROP_WIDTH: i32 = 0x7C04;
pub const PROP_FORMAT: i32 = 0x7C85;
pub const PROP_ITEMS: i32 = 0x7C8E;
pub const PROP_PARENT: i32 = 0x7A07;
pub const PROP_PIXELS: i32 = 0x7C1E;

fn event_name() -> &'static str {
    let (first, names) = match event() {
        0x400.. => (0x400, "User"),
        0x230.. => (0x230, "Moved Sized Restored Maximized Iconized"),
        0x220.. => (0x220, "Move Size Restore Maximize Iconize Completed"),
        0x201.. => (
            0x201,
            "CloseWindow CloseDown OpenWindow - LoseFocus GainFocus - - - Notify Timer",
        ),
        0x101.. => (0x101, "Selected"),
        _ => (
            1,
            "Accepted NewSelection ScrollUp ScrollDown PageUp PageDown ScrollTop ScrollBottom Locate MouseUp \
             MouseIn MouseOut MouseMove - AlertKey PreAlertKey Dragging Drag Drop ScrollDrag TabChanging Expanding \
             Contracting Expanded Contracted Rejected DroppingDown DroppedDown ScrollTrack ColumnResize HeaderPressed",
        ),
    };
    names.split(' ').nth((event() - first) as usize).unwrap()
}

/// Opens a window and prints each event with its control. `handle` returns true to CYCLE.
pub fn log_events(window: &Window, mut handle: impl FnMut() -> bool) {
    window.open();
    for _ in accept() {
        match field() {
            0 => message(event_name()),
            control => message(text!("{}:{}", event_name(), control)),
        };
        if handle() {
            cycle();
            continue;
        }
    }
}

/// What the program printed, on one line.
pub fn play(script: &str, program: impl FnOnce() + Send) -> String {
    let printed = clarion_rt::play_script(&script.replace("; ", "\n"), program).unwrap();
    printed.trim_end().replace('\n', " ")
}

pub fn new_window() -> Local<Window> {
    let window = Local::<Window>::new();
    window.declare("Test").at(None, None, 200, 100);
    window
}
