//! What the fixtures cannot check: layout that depends on a font's measures, shapes, PDF files and the dialogs.

mod layout;
mod output;
mod support;
