//! Procedures that the runtime calls by their address: event handlers and the sources of virtual lists.

use super::control::Feq;
use super::desktop::with_desktop;
use super::handle::Window;
use super::model::{Event, Model, WindowId};
use crate::cell::{procedure_address, procedure_at};
use crate::failure::fail;
use crate::value::{AsValue, Text, Value};

const LEVEL_FATAL: i32 = 3;
const LEVEL_NOTIFY: i32 = 5;

type Method = fn(&[Value]) -> Value;

#[derive(Clone, Copy)]
pub(super) struct Handler {
    event: i32,
    procedure: i32,
    object: i32,
    control: Option<Feq>,
}

pub(super) enum Verdict {
    Pass,
    Cycle,
    Break,
}

/// ADDRESS of a method, given as a function whose first argument is the object's address.
pub fn method_address(method: fn(&[Value]) -> Value) -> i32 {
    procedure_address(method)
}

fn call_handler(
    Handler {
        procedure, object, ..
    }: Handler,
) -> i32 {
    if let Some(method) = procedure_at::<Method>(procedure) {
        method(&[object.into()]).to_long()
    } else if let Some(plain) = procedure_at::<fn() -> i32>(procedure) {
        plain()
    } else if let Some(plain) = procedure_at::<fn(i32) -> i32>(procedure) {
        plain(object)
    } else {
        fail("the handler given to REGISTER is not a procedure that returns a BYTE")
    }
}

pub(super) fn call_list_source(procedure: i32, object: i32, row: i32, field: i32) -> Value {
    if let Some(method) = procedure_at::<Method>(procedure) {
        method(&[object.into(), row.into(), field.into()])
    } else if let Some(plain) = procedure_at::<fn(i32, i32, i32) -> Text>(procedure) {
        plain(object, row, field).into()
    } else if let Some(plain) = procedure_at::<fn(i32, i32, i32) -> Value>(procedure) {
        plain(object, row, field)
    } else {
        fail("PROP:VLBproc is not a procedure (LONG, LONG, SHORT) that returns a STRING")
    }
}

/// Calls an event's handlers, the newest first.
pub(super) fn run(window: WindowId, event: Event) -> Verdict {
    let handlers = with_desktop(|desktop| {
        desktop
            .windows
            .get(&window)
            .map(|model| model.live.handlers.clone())
    });
    for handler in handlers.into_iter().flatten().rev() {
        if handler.event == event.code
            && handler
                .control
                .is_none_or(|control| control == event.control)
        {
            match call_handler(handler) {
                LEVEL_NOTIFY => return Verdict::Cycle,
                LEVEL_FATAL => return Verdict::Break,
                _ => {}
            }
        }
    }
    Verdict::Pass
}

fn with_window(window: Option<&Window>, work: impl FnOnce(&mut Model)) {
    with_desktop(|desktop| {
        let id = window.map(Window::id).or(desktop.target());
        id.and_then(|id| desktop.windows.get_mut(&id)).map(work)
    });
}

/// REGISTER: the handler lasts until the window closes.
pub fn register(
    event: i32,
    procedure: i32,
    object: i32,
    window: Option<&Window>,
    control: Option<i32>,
) {
    with_window(window, |model| {
        model.live.handlers.push(Handler {
            event,
            procedure,
            object,
            control,
        })
    });
}

/// UNREGISTER: what is 0 or omitted matches any handler.
pub fn unregister(
    event: i32,
    procedure: i32,
    object: Option<i32>,
    window: Option<&Window>,
    control: Option<i32>,
) {
    with_window(window, |model| {
        model.live.handlers.retain(|handler| {
            let matches = [0, handler.event].contains(&event)
                && [0, handler.procedure].contains(&procedure)
                && object.is_none_or(|object| object == handler.object)
                && (control.is_none() || control == handler.control);
            !matches
        });
    });
}
