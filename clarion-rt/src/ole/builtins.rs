//! The OCX procedures and OLEDIRECTORY.

use super::site::{Callbacks, PARAMETERS};
use super::{Site, host, reported};
use crate::cell::{Short, Var, procedure_at};
use crate::failure::fail;
use crate::queue::DynQueue;
use crate::value::{AsValue, Text};

fn register(control: i32, change: impl FnOnce(&mut Callbacks)) {
    if let Some(site) = Site::of(None, control) {
        site.with(|container| change(&mut container.callbacks));
    }
}

/// `None` for the address 0.
#[track_caller]
fn callback<F: Copy + 'static>(address: i32, prototype: &str) -> Option<F> {
    let procedure = procedure_at(address);
    if procedure.is_none() && address != 0 {
        fail(format_args!(
            "this OCX callback must be a PROCEDURE{prototype}"
        ));
    }
    procedure
}

/// OCXREGISTEREVENTPROC, with the procedure's address; with 0, OCXUNREGISTEREVENTPROC.
#[track_caller]
pub fn ocx_on_event(control: i32, procedure: i32) {
    let procedure = callback::<fn(&Short, i32, i32) -> i32>(procedure, "(*SHORT,SIGNED,LONG),LONG");
    register(control, |callbacks| callbacks.event = procedure);
}

/// OCXREGISTERPROPEDIT, with the procedure's address; with 0, OCXUNREGISTERPROPEDIT.
#[track_caller]
pub fn ocx_on_edit(control: i32, procedure: i32) {
    let procedure = callback(procedure, "(SIGNED,STRING),LONG");
    register(control, |callbacks| callbacks.edit = procedure);
}

/// OCXREGISTERPROPCHANGE, with the procedure's address; with 0, OCXUNREGISTERPROPCHANGE.
#[track_caller]
pub fn ocx_on_change(control: i32, procedure: i32) {
    let procedure = callback(procedure, "(SIGNED,STRING)");
    register(control, |callbacks| callbacks.change = procedure);
}

fn nth<T>(items: &mut [T], number: i32) -> Option<&mut T> {
    items.get_mut((number as usize).wrapping_sub(1))
}

fn with_parameters<R>(event: Var, work: impl FnOnce(&mut [String]) -> Option<R>) -> Option<R> {
    PARAMETERS.with_borrow_mut(|events| work(nth(events, event.to_long())?))
}

/// OCXGETPARAMCOUNT.
pub fn ocx_param_count(event: Var) -> i32 {
    with_parameters(event, |all| Some(all.len() as i32)).unwrap_or(0)
}

/// OCXGETPARAM.
pub fn ocx_param(event: Var, number: i32) -> Text {
    with_parameters(event, |all| Some(nth(all, number)?.as_str().into())).unwrap_or_default()
}

/// OCXSETPARAM.
#[track_caller]
pub fn ocx_set_param(event: Var, number: i32, value: impl AsValue) {
    let value = value.to_text().to_string();
    with_parameters(event, |all| {
        nth(all, number).map(|parameter| *parameter = value)
    });
}

/// OCXLOADIMAGE.
#[track_caller]
pub fn ocx_load_image(name: impl AsValue) -> Text {
    let name = name.clip().to_string();
    reported(
        "OCXLOADIMAGE",
        host().and_then(|host| host.load_image(&name)),
    )
    .into()
}

/// OLEDIRECTORY: fills a queue like `OleQ` with the host's controls, or else its servers.
#[track_caller]
pub fn ole_directory(queue: &DynQueue, controls: bool) {
    queue.free();
    for class in reported("OLEDIRECTORY", host().map(|host| host.classes(controls))) {
        for (field, text) in (1..).zip([class.name, class.class_id, class.program_id]) {
            queue.record().what(field).set(text.as_str());
        }
        queue.add();
    }
}
