//! FILE: Clarion's statements, written once over the [`driver::Driver`] trait.

pub(crate) mod driver;
pub(crate) mod error;
pub(crate) mod table;
