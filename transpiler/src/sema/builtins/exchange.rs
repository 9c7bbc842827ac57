//! The built-ins for DDE, OLE and OCX.

use super::Gives::Nothing;
use super::table::*;
use super::{Builtin, Intrinsic, Slot, Takes};
use crate::sema::check::{Given, Operand};
use crate::sema::tree::Runtime::Function;
use crate::sema::tree::{Argument, Call};
use crate::sema::types::Base;
use crate::sema::{Checked, Checker};
use crate::source::Span;

const NO_PROCEDURE: Slot = long_or(0);

#[rustfmt::skip]
pub static BUILTINS: &[Builtin] = &[
    row("DDEACKNOWLEDGE", &[required(Takes::Flag)], Nothing, Function("dde_acknowledge")),
    row("DDEAPP", &[], A_TEXT, Function("dde_app")),
    row("DDECHANNEL", &[], A_LONG, Function("dde_channel")),
    row("DDECLIENT", &[TEXT_OR_BLANK, TEXT_OR_BLANK], A_LONG, Function("dde_client")),
    row("DDECLOSE", &[LONG], Nothing, Function("dde_close")),
    row("DDEEXECUTE", &[LONG, TEXT], Nothing, Function("dde_execute")),
    row("DDEITEM", &[], A_TEXT, Function("dde_item")),
    row("DDEPOKE", &[LONG, TEXT, TEXT], Nothing, Function("dde_poke")),
    row("DDEQUERY", &[TEXT_OR_BLANK, TEXT_OR_BLANK], A_TEXT, Function("dde_query")),
    row("DDEREAD", &[LONG, LONG, TEXT, optional(Takes::Var)], Nothing, Function("dde_read")),
    row("DDESERVER", &[TEXT_OR_BLANK, TEXT_OR_BLANK], A_LONG, Function("dde_server")),
    row("DDETOPIC", &[], A_TEXT, Function("dde_topic")),
    row("DDEVALUE", &[], A_TEXT, Function("dde_value")),
    row("DDEWRITE", &[LONG, LONG, TEXT, optional(Takes::Var)], Nothing, Function("dde_write")),
    row("OCXGETPARAM", &[VARIABLE, LONG], A_TEXT, Function("ocx_param")),
    row("OCXGETPARAMCOUNT", &[VARIABLE], A_LONG, Function("ocx_param_count")),
    row("OCXLOADIMAGE", &[TEXT], A_TEXT, Function("ocx_load_image")),
    row("OCXSETPARAM", &[VARIABLE, LONG, TEXT], Nothing, Function("ocx_set_param")),
    row("OCXUNREGISTEREVENTPROC", &[LONG, NO_PROCEDURE], Nothing, Function("ocx_on_event")),
    row("OCXUNREGISTERPROPCHANGE", &[LONG, NO_PROCEDURE], Nothing, Function("ocx_on_change")),
    row("OCXUNREGISTERPROPEDIT", &[LONG, NO_PROCEDURE], Nothing, Function("ocx_on_edit")),
    row("OLEDIRECTORY", &[ANY_QUEUE, FLAG_OR_OFF, UNUSED], Nothing, Function("ole_directory")),
];

pub static INTRINSICS: &[(&str, Intrinsic)] = &[
    ("OCXREGISTEREVENTPROC", |checker, given, span| {
        register(checker, "OCXREGISTEREVENTPROC", "ocx_on_event", given, span)
    }),
    ("OCXREGISTERPROPCHANGE", |checker, given, span| {
        register(
            checker,
            "OCXREGISTERPROPCHANGE",
            "ocx_on_change",
            given,
            span,
        )
    }),
    ("OCXREGISTERPROPEDIT", |checker, given, span| {
        register(checker, "OCXREGISTERPROPEDIT", "ocx_on_edit", given, span)
    }),
];

fn register(
    checker: &mut Checker,
    name: &str,
    function: &'static str,
    given: Vec<Given>,
    span: Span,
) -> Checked<Operand> {
    let usage = format!("{name}(control, procedure)");
    let [control, procedure] = checker.exactly(given, &usage, span)?;
    if !matches!(procedure.operand, Operand::Callable(_)) {
        return checker.misused(&usage, span);
    }
    let address = super::memory::address(checker, vec![procedure], span)?;
    let arguments = [
        checker.given_as(control, Base::Long)?,
        checker.value_of(address, span)?,
    ];
    Ok(Call::function(function, arguments.map(Argument::Value)).into())
}
