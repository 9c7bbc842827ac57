//! The runtime of translated Clarion programs.

mod failure;
mod program;

pub mod prelude;
