//! The start and the end of a translated program.

use std::io::Write;
use std::process::ExitCode;
use std::sync::atomic::{AtomicI32, Ordering};
use std::sync::{Mutex, PoisonError};

use crate::cell::{self, Startup};
use crate::code_page::CodePage;
use crate::failure::{self, FAILURE_STATUS, LineMap, fail};
use crate::memory;
use crate::stack::{self, STACK_SIZES};

static EXIT_CODE: AtomicI32 = AtomicI32::new(0);

/// SETEXITCODE: the status that the program ends with.
pub fn set_exit_code(code: i32) {
    EXIT_CODE.store(code, Ordering::Relaxed);
}

/// GETEXITCODE: what SETEXITCODE last set.
pub fn exit_code() -> i32 {
    EXIT_CODE.load(Ordering::Relaxed)
}

static AT_SHUTDOWN: Mutex<Option<fn()>> = Mutex::new(None);

/// SHUTDOWN: names the procedure to call when the program returns or halts, or none.
pub fn shutdown(procedure: Option<fn()>) {
    *AT_SHUTDOWN.lock().unwrap_or_else(PoisonError::into_inner) = procedure;
}

/// Ends the process now, as HALT does: global objects are destructed, but not those of running procedures.
#[doc(hidden)]
pub fn exit_program(code: i32) -> ! {
    shut_down();
    std::process::exit(code)
}

fn shut_down() {
    crate::report::close_all();
    // Taken first, since the procedure may HALT.
    let armed = AT_SHUTDOWN
        .lock()
        .unwrap_or_else(PoisonError::into_inner)
        .take();
    if let Some(procedure) = armed {
        procedure();
    }
    cell::destruct_globals();
    cell::end_thread();
    crate::file::close_all();
    crate::dde::close_all();
    // There is nowhere left to report a closed stream.
    let _ = std::io::stdout().flush();
}

/// The `main` of a translated program.
///
/// ```
/// use clarion_rt::prelude::*;
///
/// static GREETING: Global<Str<5>> = Global::with(|greeting| greeting.set("Hello"));
///
/// fn main() -> ExitCode {
///     Program::new("hello").code_page(1252).run(|| println!("{}", *GREETING))
/// }
/// ```
#[must_use]
pub struct Program {
    name: &'static str,
    code_page: Option<u16>,
    swaps: bool,
    lines: Vec<LineMap>,
    objects: Vec<&'static dyn Startup>,
}

impl Program {
    /// A program with no line maps and no global objects.
    pub fn new(name: &'static str) -> Self {
        Self {
            name,
            code_page: None,
            swaps: false,
            lines: Vec::new(),
            objects: Vec::new(),
        }
    }

    /// The number of the code page that the program's strings are in.
    pub fn code_page(self, number: u16) -> Self {
        Self {
            code_page: Some(number),
            ..self
        }
    }

    /// Adds maps that turn the Rust line of a failure into a Clarion line.
    pub fn lines(mut self, lines: &'static [LineMap]) -> Self {
        self.lines.extend_from_slice(lines);
        self
    }

    /// THREAD data as before Clarion 6: each variable has one address, where the running thread finds its own value.
    pub fn swapping_thread_data(self) -> Self {
        Self {
            swaps: true,
            ..self
        }
    }

    /// Adds a global object. Objects are constructed in this order, and destructed in reverse.
    /// A `Threaded` one is constructed again at the start of each thread.
    pub fn construct(mut self, object: &'static dyn Startup) -> Self {
        self.objects.push(object);
        self
    }

    /// Runs the program on a thread with a large stack. A failure is reported and ends the process with status 70.
    pub fn run(self, main: fn()) -> ExitCode {
        failure::report_as_program(Some(self.lines.leak()));
        cell::swapping::set_on(self.swaps);
        crate::file::settings::starting_folder();
        if let Some(number) = self.code_page {
            match CodePage::from_number(number) {
                Some(page) => page.make_current(),
                None => fail(format_args!("code page {number} is not supported")),
            }
        }
        crate::locale::load_for_program(self.name);
        let finished = memory::unlocked(|| {
            crate::window::frontend::beside_display(|| {
                std::thread::scope(|scope| {
                    let program = || {
                        memory::enter(|| {
                            crate::thread::become_main();
                            crate::script::load_from_environment();
                            cell::start_up(&self.objects);
                            main();
                            crate::script::program_ended();
                            crate::thread::abandon_others();
                            shut_down();
                        })
                    };
                    let thread = STACK_SIZES.into_iter().find_map(|size| {
                        let builder = std::thread::Builder::new()
                            .name(self.name.into())
                            .stack_size(size);
                        let body = move || {
                            stack::note_size(size);
                            program()
                        };
                        builder.spawn_scoped(scope, body).ok()
                    });
                    match thread {
                        Some(thread) => thread.join().is_ok(),
                        None => fail("the system gave the program no thread to run on"),
                    }
                })
            })
        });
        failure::report_as_program(None);
        let code = EXIT_CODE.swap(0, Ordering::Relaxed);
        match u8::try_from(code) {
            _ if !finished => FAILURE_STATUS.into(),
            Ok(code) => code.into(),
            // `ExitCode` has one byte, but Windows takes all 32 bits.
            Err(_) => std::process::exit(code),
        }
    }
}
