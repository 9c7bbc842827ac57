//! How an object calls the program back.

use std::cell::RefCell;

use crate::cell::{Local, Short};
use crate::value::Text;
use crate::window::model::WindowId;

/// The procedures that the program has registered for a control.
#[derive(Clone, Copy, Default)]
pub(super) struct Callbacks {
    pub event: Option<fn(&Short, i32, i32) -> i32>,
    pub edit: Option<fn(i32, Text) -> i32>,
    pub change: Option<fn(i32, Text)>,
}

thread_local! {
    /// Those of each event in progress. The program's reference is a position here, from 1.
    pub(super) static PARAMETERS: RefCell<Vec<Vec<String>>> = RefCell::default();
}

/// The control that holds an object. Its methods run Clarion code, so call them from the object's own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Site {
    pub(super) window: WindowId,
    pub(super) field: i32,
}

impl Site {
    /// Calls the program's event procedure, which may change the parameters. True if it dealt with the event.
    pub fn raise(self, event: i32, name: &str, parameters: &mut Vec<String>) -> bool {
        self.with(|container| container.last_event = name.into());
        let Some(procedure) = self.with(|container| container.callbacks.event) else {
            return false;
        };
        let reference = Local::<Short>::new();
        PARAMETERS.with_borrow_mut(|events| {
            events.push(std::mem::take(parameters));
            reference.set(events.len() as i32);
        });
        let is_done = procedure(&reference, self.field, event) != 0;
        *parameters = PARAMETERS.with_borrow_mut(Vec::pop).unwrap_or_default();
        is_done
    }

    /// Asks the program whether a property may change.
    pub fn may_edit(self, property: &str) -> bool {
        let procedure = self.with(|container| container.callbacks.edit);
        procedure.is_none_or(|procedure| procedure(self.field, property.into()) != 0)
    }

    /// Tells the program that a property has changed.
    pub fn changed(self, property: &str) {
        if let Some(procedure) = self.with(|container| container.callbacks.change) {
            procedure(self.field, property.into());
        }
    }
}
