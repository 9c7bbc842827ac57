//! Values, pictures, built-ins, run-time expressions and foreign functions.

#![forbid(unsafe_code)]

mod decimals;
mod expressions;
mod foreign_functions;
mod observed;
mod pictures;
mod strings;
mod support;
mod system;
