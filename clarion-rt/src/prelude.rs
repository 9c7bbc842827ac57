//! Everything translated code names.

pub use std::ops::ControlFlow;
pub use std::process::ExitCode;

pub use crate::prelude as rt;

pub use crate::failure::{LineMap, fail, unfilled_external};
pub use crate::program::{Program, exit_program, set_exit_code};
