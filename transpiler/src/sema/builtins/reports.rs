//! The built-ins for reports.

use super::Gives::Nothing;
use super::table::*;
use super::{Builtin, Intrinsic, Slot, Takes};
use crate::sema::check::{Given, Operand};
use crate::sema::tree::Runtime::{Function, Method};
use crate::sema::tree::{Argument, Call};
use crate::sema::{Checked, Checker};
use crate::source::Span;

const REPORT: Slot = required(Takes::Window);

#[rustfmt::skip]
pub static BUILTINS: &[Builtin] = &[
    row("ENDPAGE", &[REPORT, FLAG_OR_OFF], Nothing, Method("end_page")),
    row("PRINT", &[REPORT, LONG], Nothing, Method("print")),
    row("PRINTERDIALOG", &[TEXT_OR_BLANK, long_or(0)], A_TRUTH, Function("printer_dialog")),
];

pub static INTRINSICS: &[(&str, Intrinsic)] = &[("PRINT", print)];

/// The label of a band also says which report it is in.
fn print(checker: &mut Checker, given: Vec<Given>, span: Span) -> Checked<Operand> {
    const USAGE: &str = "PRINT(label of a DETAIL) or PRINT(report, ?Detail)";
    let [band] = checker.exactly(given, USAGE, span)?;
    match band.operand {
        Operand::Value(band) if let Some(report) = checker.report_of(&band) => {
            Ok(Call::method(report, "print", [Argument::Value(band)]).into())
        }
        _ => checker.misused(USAGE, span),
    }
}
