//! Fonts and pictures, as windows and reports both need them.

#![allow(dead_code, reason = "windows and reports each use a part")]

pub(crate) mod fonts;
mod icons;
pub(crate) mod images;
