//! Reports. A REPORT is a `Window` whose controls are bands.

use crate::failure::fail;
use crate::property::{Properties, unsupported};
use crate::value::{AsValue, Value};
use crate::window::Window;
use crate::window::codes::prop;
use crate::window::control::{ControlKind, Feq};
use crate::window::desktop::with_desktop;
use crate::window::model::{Model, WindowId};

impl Window {
    /// PRINT.
    #[track_caller]
    pub fn print(&self, _band: i32) {
        fail("PRINT is not supported");
    }

    /// ENDPAGE.
    #[track_caller]
    pub fn end_page(&self, _keep_groups: bool) {
        fail("ENDPAGE is not supported");
    }
}

/// Whether it is a report.
#[track_caller]
pub(crate) fn open(id: WindowId) -> bool {
    let kind = with_desktop(|desktop| Some(desktop.windows.get(&id)?[0].kind));
    if kind == Some(ControlKind::Report) {
        fail("OPEN of a REPORT is not supported");
    }
    false
}

pub(crate) fn close(id: WindowId) {
    let _ = id;
}

pub(crate) fn unit_in_pixels(_: &Model) -> Option<(f32, f32)> {
    None
}

pub(crate) fn has_property(property: i32) -> bool {
    matches!(property, prop::FLUSH_PREVIEW | 0x7B00..=0x7BFF)
}

#[track_caller]
pub(crate) fn load(_: Option<WindowId>, _: Feq, property: i32, _: i32) -> Value {
    unsupported("a report", property)
}

#[track_caller]
pub(crate) fn store(_: Option<WindowId>, _: Feq, property: i32, _: i32, _: Value) {
    unsupported("a report", property);
}

/// The settings that the next report is printed with.
#[derive(Clone, Copy)]
pub struct Printer;

/// PRINTER.
pub fn printer() -> Printer {
    Printer
}

impl Properties for Printer {
    fn property_at(&self, property: i32, _: i32) -> Value {
        unsupported("PRINTER", property)
    }

    fn store_property(&self, property: i32, _: i32, _: Value) {
        unsupported("PRINTER", property);
    }
}

/// PRINTERDIALOG.
#[track_caller]
pub fn printer_dialog(title: impl AsValue) -> bool {
    if let Some(answer) = crate::builtins::hooks::printer_dialog(&title.to_text(), 0) {
        return answer != 0;
    }
    fail("PRINTERDIALOG is not supported")
}
