//! The properties and methods of OLE controls, which need Windows' COM and so cannot run.

use crate::failure::fail;
use crate::value::{AsValue, Value};

/// `?Ole{'Name'}`: stops the program.
#[track_caller]
pub fn ole_property(control: i32, name: impl AsValue) -> Value {
    fail(format_args!(
        "OLE is not supported: control {control} was asked for `{}`",
        name.clip()
    ))
}

/// `?Ole{'Name'} = value`: stops the program.
#[track_caller]
pub fn set_ole_property(control: i32, name: impl AsValue, _value: impl AsValue) {
    ole_property(control, name);
}
