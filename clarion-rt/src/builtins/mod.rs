//! The built-in procedures that need no window or data file.

pub(crate) mod calendar;
pub(crate) mod command;
pub(crate) mod dialog;
pub(crate) mod directory;
pub(crate) mod disk;
pub(crate) mod hooks;
pub(crate) mod ini;
pub(crate) mod library;
pub(crate) mod matching;
pub(crate) mod math;
pub(crate) mod path;
pub(crate) mod process;
pub(crate) mod registry;
pub(crate) mod string;
pub(crate) mod tie;
