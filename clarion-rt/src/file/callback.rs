//! CALLBACK and SQLCALLBACK.

use std::cell::Cell;
use std::sync::Arc;

use super::driver::SqlHook;
use super::entity::{DynFile, Entity, post_error};
use super::equates::Op;
use super::error::{Code, FileError};
use crate::cell::{Byte, CStr, DynCStr, Local, Long, Place, Region, Var};
use crate::memory::heap::State;
use crate::memory::{Shape, lifetime, raw};
use crate::value::{AsValue, Text};

/// Which method of `FileCallBackInterface` is to be called.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    /// `FunctionCalled`, before the statement.
    Called,
    /// `FunctionDone`, after it.
    Done,
}

/// Takes the interface's address, the stage, the `DriverOp:` code, the `Params` group, and FILEERRORCODE and
/// FILEERROR to fill in. False stops the statement with error 100.
pub type FileCallback = fn(i32, Stage, i32, Var, &DynCStr, &DynCStr) -> bool;

/// Takes the interface's address and the parameters of `ExecutingCode`, and gives the statement to run.
pub type SqlCallback = fn(i32, &DynCStr, &Byte, &DynCStr, &DynCStr) -> Text;

#[derive(Clone, Copy)]
pub(super) struct Callback {
    pub identity: i32,
    pub parameters: &'static Shape,
    pub handler: FileCallback,
}

/// A statement and its parameters, under the labels of their fields in `Params`.
pub(crate) struct Call {
    pub(super) op: Op,
    numbers: [(&'static str, i32); 3],
    text: Option<Box<(&'static str, Text)>>,
}

impl From<Op> for Call {
    #[inline]
    fn from(op: Op) -> Self {
        Self {
            op,
            numbers: [("", 0); 3],
            text: None,
        }
    }
}

impl Op {
    #[inline]
    pub(crate) fn with(self, label: &'static str, number: i32) -> Call {
        Call::from(self).with(label, number)
    }
}

impl Call {
    #[inline]
    pub(crate) fn with(mut self, label: &'static str, number: i32) -> Self {
        self.numbers = [(label, number), self.numbers[0], self.numbers[1]];
        self
    }

    pub(crate) fn with_text(self, label: &'static str, text: &Text) -> Self {
        Self {
            text: Some(Box::new((label, text.clone()))),
            ..self
        }
    }
}

fn refusal(code: Code, native_code: &DynCStr, message: &DynCStr) -> FileError {
    FileError {
        native_code: native_code.to_string(),
        ..code.because(message)
    }
}

impl Entity {
    /// Whether every callback lets the statement stand.
    pub(super) fn call_back(&self, stage: Stage, call: &Call) -> bool {
        let callbacks = self.callbacks.borrow().clone();
        for callback in callbacks {
            // An earlier one may have removed it.
            if !self
                .callbacks
                .borrow()
                .iter()
                .any(|other| other.identity == callback.identity)
            {
                continue;
            }
            let shape = callback.parameters;
            let cells = lifetime::create(shape, shape.size, State::Declared);
            let text = call
                .text
                .as_ref()
                .map(|text| (text.0, Local::copy_of(&text.1)));
            let fill = |label: &str, numbers: &[i32]| {
                let members = shape.group().map_or(&[][..], |group| group.members());
                if let Some(member) = members
                    .iter()
                    .find(|member| !label.is_empty() && member.label == label)
                {
                    for (cells, &number) in cells[member.offset..][..member.shape.size]
                        .chunks_exact(4)
                        .zip(numbers)
                    {
                        raw::cast::<Long>(cells).set(number);
                    }
                }
            };
            fill("FILE", &[self.address as i32]);
            call.numbers
                .iter()
                .for_each(|&(label, number)| fill(label, &[number]));
            text.iter()
                .for_each(|(label, text)| fill(label, &[text.address(), text.size()]));
            let (code, message) = (Local::<CStr<256>>::new(), Local::<CStr<1024>>::new());
            let allowed = (callback.handler)(
                callback.identity,
                stage,
                call.op as i32,
                Region::new(cells, shape).var(),
                &code,
                &message,
            );
            lifetime::destroy(shape, cells);
            if !allowed {
                post_error(
                    refusal(Code::Trigger, &code, &message),
                    self.primary().map(|file| file.name()).unwrap_or_default(),
                );
                return false;
            }
        }
        true
    }
}

thread_local! {
    static IN_SQL_CALLBACK: Cell<bool> = const { Cell::new(false) };
}

/// Runs the handlers in turn, each on what the one before gave. Their own statements are not reported to them.
pub(super) fn sql_hook(handlers: &[(i32, SqlCallback)]) -> Option<SqlHook> {
    let handlers = handlers.to_vec();
    let is_needed = !handlers.is_empty();
    let hook = move |statement: &str| {
        let mut statement = statement.to_owned();
        for &(identity, handler) in handlers.iter().filter(|_| !IN_SQL_CALLBACK.get()) {
            let encoded = statement.as_str().to_text();
            let given = Local::sized_cstr(encoded.length() + 1);
            given.set(&encoded);
            let (failed, code, message) = (
                Local::<Byte>::new(),
                Local::<CStr<256>>::new(),
                Local::<CStr<1024>>::new(),
            );
            IN_SQL_CALLBACK.set(true);
            let replacement = handler(identity, &given, &failed, &code, &message);
            IN_SQL_CALLBACK.set(false);
            if failed.get() != 0 {
                return Err(refusal(Code::Driver, &code, &message));
            }
            statement = replacement.clip().to_string();
        }
        Ok(statement)
    };
    is_needed.then(|| Arc::new(hook) as SqlHook)
}

impl DynFile {
    #[track_caller]
    pub(super) fn set_callback(
        &self,
        identity: i32,
        callback: Option<(&'static Shape, FileCallback)>,
    ) {
        let entity = self.entity();
        let mut callbacks = entity.callbacks.borrow_mut();
        callbacks.retain(|other| other.identity != identity);
        callbacks.extend(callback.map(|(parameters, handler)| Callback {
            identity,
            parameters,
            handler,
        }));
    }

    #[track_caller]
    pub(super) fn set_sql_callback(&self, identity: i32, handler: Option<SqlCallback>) {
        let entity = self.entity();
        let outcome = entity.primary().and_then(|file| {
            file.with(|state| {
                state.sql_callbacks.retain(|other| other.0 != identity);
                state
                    .sql_callbacks
                    .extend(handler.map(|handler| (identity, handler)));
                if let Some(open) = &mut state.open {
                    open.source.driver.watch_sql(sql_hook(&state.sql_callbacks));
                }
                Ok(())
            })
        });
        entity.settle(outcome, true);
    }
}
