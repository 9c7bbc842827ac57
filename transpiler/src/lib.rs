//! Translates Clarion programs to safe, idiomatic Rust.
#![forbid(unsafe_code)]

pub mod diagnostics;
pub mod project;
pub mod source;
pub mod syntax;

mod analysis;
#[doc(hidden)]
pub mod cli;
mod emit;
mod output;
mod sema;
pub mod translate;
