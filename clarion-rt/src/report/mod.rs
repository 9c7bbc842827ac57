//! Reports. A REPORT is a [`Window`] whose controls are bands, and which opens without a display.
//!
//! The statements and properties are here. What makes pages is in `engine`, with the `pdf` feature.

#[cfg_attr(not(feature = "pdf"), path = "no_engine.rs")]
pub(crate) mod engine;
mod printer;
mod printer_dialog;
mod system;

pub(crate) use engine::{close, close_all, page_size};
pub use printer::{Printer, printer};
pub use printer_dialog::printer_dialog;

use crate::property::{switch, unsupported};
use crate::value::{AsValue, Value};
use crate::window::Window;
use crate::window::codes::prop;
use crate::window::control::{ControlKind, Feq, is_on};
use crate::window::desktop::with_desktop;
use crate::window::model::{Model, WindowId};

const PIXELS_PER_POINT: f32 = 96.0 / 72.0;

impl Window {
    /// PRINT: adds a DETAIL to an open report, after any group breaks and page overflow that it causes.
    #[track_caller]
    pub fn print(&self, band: i32) {
        engine::print(self.id(), band);
    }

    /// ENDPAGE: finishes the page, and first the open groups unless they are to be kept.
    #[track_caller]
    pub fn end_page(&self, keep_groups: bool) {
        engine::end_page(self.id(), keep_groups);
    }
}

fn with_report<R>(id: WindowId, work: impl FnOnce(&mut Model) -> R) -> Option<R> {
    with_desktop(|desktop| {
        let model = desktop.windows.get_mut(&id)?;
        (model[0].kind == ControlKind::Report).then(|| work(model))
    })
}

/// OPEN, if it is of a report.
#[track_caller]
pub(crate) fn open(id: WindowId) -> bool {
    let was_open = with_report(id, |model| model.is_open());
    if was_open == Some(false) {
        engine::open(id);
    }
    was_open.is_some()
}

/// The points in one of a report's units, unless those are dialog units.
fn fixed_unit(model: &Model) -> Option<f32> {
    let units = [
        (prop::THOUS, 0.072),
        (prop::MM, 72.0 / 25.4),
        (prop::POINTS, 1.0),
    ];
    let is_chosen = |&(unit, _): &(i32, f32)| model[0].flag(unit);
    units.into_iter().find(is_chosen).map(|(_, points)| points)
}

/// For a report in THOUS, MM or POINTS, the pixels in a unit across and down.
pub(crate) fn unit_in_pixels(model: &Model) -> Option<(f32, f32)> {
    let points = fixed_unit(model).filter(|_| model[0].kind == ControlKind::Report)?;
    Some((points * PIXELS_PER_POINT, points * PIXELS_PER_POINT))
}

/// Whether only reports have the property, and the window model does not simply store it.
pub(crate) fn has_property(property: i32) -> bool {
    printer::is_setting(property)
        || matches!(
            property,
            prop::FLUSH_PREVIEW
                | prop::NEXT_PAGE_NO
                | prop::TEMP_NAME_FUNC
                | prop::FLUSH_PAGE_NUM_FUNC
                | prop::NO_CASE
        )
}

fn or_target(id: Option<WindowId>) -> Option<WindowId> {
    id.or_else(|| with_desktop(|desktop| desktop.target()))
}

#[track_caller]
pub(crate) fn load(id: Option<WindowId>, feq: Feq, property: i32, index: i32) -> Value {
    let Some(id) = or_target(id) else {
        return switch(false);
    };
    let stored = with_report(id, |model| match printer::is_setting(property) {
        true => printer::setting_of(model, printer::plain_form(property, index)),
        false => (model[feq].properties.at(property, 0).cloned()).unwrap_or_default(),
    });
    match stored {
        Some(_) if property == prop::NEXT_PAGE_NO => engine::next_page_number(id).into(),
        Some(value) => value,
        None => unsupported("a window", property),
    }
}

#[track_caller]
pub(crate) fn store(id: Option<WindowId>, feq: Feq, property: i32, index: i32, value: Value) {
    let Some(id) = or_target(id) else { return };
    let property = printer::plain_form(property, index);
    if !printer::can_be_set(property) {
        unsupported("a report", property);
        return;
    }
    let stored = with_report(id, |model| {
        model[feq].properties.put(property, 0, value.clone())
    });
    match property {
        _ if stored.is_none() => drop(unsupported("a window", property)),
        prop::NEXT_PAGE_NO => engine::set_next_page_number(id, value.to_long()),
        prop::FLUSH_PREVIEW if is_on(&value) => engine::flush_preview(id),
        _ => {}
    }
}
