//! The runtime of translated Clarion programs.
//!
//! Generated modules start with `use clarion_rt::prelude::*;`. Everything in the prelude is also here at the root.

// The macros name `::clarion_rt`, and this crate uses them too.
extern crate self as clarion_rt;

mod builtins;
mod code_page;
mod error;
mod failure;
mod picture;
mod program;
mod value;

pub mod prelude;

pub use code_page::CodePage;
pub use error::set_error;
pub use picture::PictureError;
pub use prelude::*;
pub use value::DecimalRangeError;
