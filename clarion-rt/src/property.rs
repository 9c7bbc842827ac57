//! `target{PROP:Name}`, for everything that has properties.

use std::collections::BTreeSet;
use std::fmt::Display;
use std::panic::Location;
use std::sync::{Mutex, PoisonError};

use crate::failure::describe;
use crate::value::{AsValue, Text, Value};

/// Reads and writes properties by the values of their `PROP:` equates.
///
/// A switch that is on is 1, and one that is off is empty text. A reference is its address.
pub trait Properties {
    /// `target{property, index}`. An index of 0 is the same as none.
    #[track_caller]
    fn property_at(&self, property: i32, index: i32) -> Value;

    /// What both forms of assignment come to.
    #[doc(hidden)]
    #[track_caller]
    fn store_property(&self, property: i32, index: i32, value: Value);

    /// `target{property}`.
    #[track_caller]
    fn property(&self, property: i32) -> Value {
        self.property_at(property, 0)
    }

    /// `target{property} = value`.
    #[track_caller]
    fn set_property(&self, property: i32, value: impl AsValue) {
        self.store_property(property, 0, value.to_value());
    }

    /// `target{property, index} = value`.
    #[track_caller]
    fn set_property_at(&self, property: i32, index: i32, value: impl AsValue) {
        self.store_property(property, index, value.to_value());
    }
}

/// The value of a property that is on or off.
pub(crate) fn switch(on: bool) -> Value {
    if on {
        Value::Long(1)
    } else {
        Value::Text(Text::new())
    }
}

/// Says once, on standard error, that `target` lacks a property. Gives the empty value.
#[track_caller]
pub(crate) fn unsupported(target: &str, property: i32) -> Value {
    warn_once(format_args!(
        "property {property:X}h of {target} is not supported"
    ));
    switch(false)
}

/// Prints a warning with the Clarion line, unless it was printed before.
#[track_caller]
pub(crate) fn warn_once(what: impl Display) {
    static SAID: Mutex<BTreeSet<String>> = Mutex::new(BTreeSet::new());
    let mut said = SAID.lock().unwrap_or_else(PoisonError::into_inner);
    if said.insert(what.to_string()) {
        let report = describe(&what, Location::caller());
        let report = report.strip_prefix("error: ").unwrap_or(&report);
        eprintln!("warning: {}", report.trim_end());
    }
}
