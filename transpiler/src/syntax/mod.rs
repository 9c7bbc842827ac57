//! From source text to a syntax tree.

pub mod ast;
pub mod comments;
mod files;
mod lexer;
mod literal;
mod parser;
mod symbols;
mod token;

pub use files::{Files, IncludeResolver};
pub use parser::Context;
pub use symbols::{Symbols, parse_define};

#[cfg(test)]
mod tests;
