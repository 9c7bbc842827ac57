//! Everything translated code names.

pub use std::ops::ControlFlow;
pub use std::process::ExitCode;

/// This module, for reaching a built-in whose name a variable has taken: `rt::day(..)`.
pub use crate::prelude as rt;

pub use clarion_macros::{dec, text};

pub use crate::builtins::calendar::{
    age, clock, date, day, month, set_clock, set_today, today, year,
};
pub use crate::builtins::command::{command, set_command};
pub use crate::builtins::dialog::{
    assert, beep, clipboard, halt, message, message_box, set_clipboard, stop,
};
pub use crate::builtins::directory::directory;
pub use crate::builtins::disk::{
    copy_file, exists, long_path, path, remove_file, rename_file, set_path, short_path,
};
pub use crate::builtins::ini::{delete_ini, get_ini, put_ini};
pub use crate::builtins::library::{call_library, unload_library};
pub use crate::builtins::matching::{matches, strpos};
pub use crate::builtins::math::*;
pub use crate::builtins::process::{chain, run, runcode};
pub use crate::builtins::registry::{
    delete_reg, delete_reg_key, get_reg, get_reg_subkeys, get_reg_values, put_reg,
};
pub use crate::builtins::string::{
    all, chr, convert_ansi_to_oem, convert_oem_to_ansi, inlist, instring, is_alpha, is_lower,
    is_upper, quote, unquote,
};
pub use crate::builtins::tie::{tie, tied, untie};
pub use crate::dde::builtins::*;
pub use crate::error::{
    error, errorcode, errorfile, fileerror, fileerrorcode, pop_errors, push_errors,
};
pub use crate::evaluate::{
    bind, bind_expression, bind_group, bind_procedure, bind_value, evaluate, pop_bind, push_bind,
    unbind, unbind_all, unbind_group,
};
pub use crate::foreign;
pub use crate::locale::{load_locale, set_locale};
pub use crate::ole::builtins::*;
pub use crate::picture;
pub use crate::picture::Picture;
pub use crate::value::{
    AsValue, Fixed, Number, Operand, Quotient, Text, Value, compare, compare_text, divide, modulo,
    power, quotient, real_divide, real_modulo, real_power, to_byte, to_short, to_sreal, to_ushort,
};

pub use crate::failure::{LineMap, fail, unfilled_external, unfilled_hook, untranslated};
pub use crate::linked::Linked;
pub use crate::program::{Program, exit_code, exit_program, set_exit_code, shutdown};

pub use clarion_macros::{Class, Group, methods};

pub use crate::cell::{
    AStr, Any, Array, ArrayView, BFloat4, BFloat8, BStr, Byte, CStr, Date, Dec, DynCStr, DynPStr,
    DynStr, Global, Local, LocalArray, Long, Over, PDec, PStr, PictureOf, Pictured, Place, ProcRef,
    Real, Ref, SReal, Scalar, Short, Str, Threaded, Time, ULong, UShort, Var, VarRef, at_address,
    is_null, new, new_cstr, new_pstr, new_str, null, peek, poke, procedure_address, same,
};
pub use crate::cell::{GlobalOver, Passed, cstr_at, dispose, is_string};
pub use crate::object::{Interface, Object, Scope};
pub use crate::property::Properties;
pub use crate::queue::{DynQueue, Order, Queue, asc, desc};

pub use clarion_macros::File;

pub use crate::file::{
    Blob, DynFile, FileCallback, FileStatements, Key, Memo, SqlCallback, Stage, commit, logout,
    null_field, rollback, set_non_null_field, set_null_field,
};
pub use crate::report::{printer, printer_dialog};
pub use crate::stack::check_stack;
pub use crate::thread::{
    instance, lock_thread, resume, share_time, start, start_with, suspend, sync, thread,
    thread_locked, unlock_thread, yield_now,
};
pub use crate::view::View;
pub use crate::window::builtins::*;
