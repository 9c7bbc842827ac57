//! Translates Clarion programs to safe, idiomatic Rust.
//!
//! The interface is the `clarion2rust` command; this library has no stable items.
#![forbid(unsafe_code)]

mod analysis;
mod assessment;
#[doc(hidden)]
pub mod cli;
mod diagnostics;
mod emit;
mod explain;
mod output;
mod project;
mod sema;
mod source;
#[cfg(test)]
mod support;
mod syntax;
mod translate;
