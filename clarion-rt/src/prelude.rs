//! Everything translated code names.

pub use std::ops::ControlFlow;
pub use std::process::ExitCode;

/// This module, for reaching a built-in whose name a variable has taken: `rt::day(..)`.
pub use crate::prelude as rt;

pub use clarion_macros::{dec, text};

pub use crate::builtins::calendar::{
    age, clock, date, day, month, set_clock, set_today, today, year,
};
pub use crate::builtins::math::*;
pub use crate::error::errorcode;
pub use crate::picture;
pub use crate::picture::Picture;
pub use crate::value::{
    AsValue, Fixed, Number, Operand, Quotient, Text, Value, compare, compare_text, divide, modulo,
    power, quotient, real_divide, real_modulo, real_power, to_byte, to_short, to_sreal, to_ushort,
};

pub use crate::failure::{LineMap, fail, unfilled_external};
pub use crate::program::{Program, exit_program, set_exit_code};

pub use clarion_macros::{Class, Group, methods};

pub use crate::cell::{
    AStr, Any, Array, ArrayView, BFloat4, BFloat8, BStr, Byte, CStr, Date, Dec, DynCStr, DynPStr,
    DynStr, Global, Local, Long, Over, PDec, PStr, PictureOf, Pictured, Place, ProcRef, Real, Ref,
    SReal, Scalar, Short, Str, Threaded, Time, ULong, UShort, Var, VarRef, at_address, is_null,
    new, new_cstr, new_pstr, new_str, null, peek, poke, procedure_address, same,
};
pub use crate::object::{Interface, Object, Scope};
pub use crate::queue::{DynQueue, Order, Queue, asc, desc};
