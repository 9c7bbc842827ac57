//! The start and the end of a translated program.

use std::io::Write;
use std::process::ExitCode;
use std::sync::atomic::{AtomicI32, Ordering};

use crate::failure::{self, FAILURE_STATUS, LineMap};

const STACK_SIZE: usize = 256 << 20;

static EXIT_CODE: AtomicI32 = AtomicI32::new(0);

/// SETEXITCODE: the status the program ends with.
pub fn set_exit_code(code: i32) {
    EXIT_CODE.store(code, Ordering::Relaxed);
}

/// Ends the process now, as HALT does.
#[doc(hidden)]
pub fn exit_program(code: i32) -> ! {
    let _ = std::io::stdout().flush();
    std::process::exit(code)
}

/// Runs a translated program.
pub struct Program {
    name: &'static str,
    lines: &'static [LineMap],
}

impl Program {
    pub fn new(name: &'static str) -> Self {
        Self { name, lines: &[] }
    }

    pub fn lines(self, lines: &'static [LineMap]) -> Self {
        Self { lines, ..self }
    }

    pub fn run(self, main: fn()) -> ExitCode {
        failure::report_as_program(Some(self.lines));
        let thread = std::thread::Builder::new()
            .name(self.name.into())
            .stack_size(STACK_SIZE);
        let finished = thread.spawn(main).is_ok_and(|thread| thread.join().is_ok());
        failure::report_as_program(None);
        let _ = std::io::stdout().flush();
        ExitCode::from(if finished {
            EXIT_CODE.load(Ordering::Relaxed) as u8
        } else {
            FAILURE_STATUS
        })
    }
}
