//! Translates Clarion programs to safe, idiomatic Rust.
#![forbid(unsafe_code)]

pub mod source;
pub mod syntax;
