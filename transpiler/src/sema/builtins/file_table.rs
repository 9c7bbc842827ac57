//! The built-ins for files, keys and views.

use super::Gives::Nothing;
use super::table::*;
use super::{Builtin, Omitted, Slot, Takes};
use crate::sema::tree::Runtime::{Function, Method};

const FILE: Slot = required(Takes::File);
const ANY_FILE: Slot = required(Takes::DynFile);
const KEY: Slot = required(Takes::Key);

const FLAG_OR_ON: Slot = Slot {
    takes: Takes::Flag,
    omitted: Omitted::Default(1),
};

const READ_WRITE_DENY_WRITE: i32 = 0x22;
const READ_WRITE_DENY_NONE: i32 = 0x42;

#[rustfmt::skip]
pub static BUILTINS: &[Builtin] = &[
    row("ADD", &[FILE], Nothing, Method("add")),
    row("ADD", &[FILE, LONG], Nothing, Method("add_sized")),
    row("APPEND", &[FILE], Nothing, Method("append")),
    row("APPEND", &[FILE, LONG], Nothing, Method("append_sized")),
    row("BIND", &[FILE], Nothing, Method("bind_fields")),
    row("BOF", &[FILE], A_TRUTH, Method("bof")),
    row("BUFFER", &[FILE, UNUSED, UNUSED, UNUSED, UNUSED], Nothing, Method("buffer")),
    row("BUILD", &[FILE], Nothing, Method("build")),
    row("BUILD", &[KEY], Nothing, Method("build")),
    row("BUILD", &[KEY, TEXT_OR_BLANK, TEXT_OR_BLANK], Nothing, Method("build_with")),
    row("BYTES", &[FILE], A_LONG, Method("bytes")),
    row("CLOSE", &[FILE], Nothing, Method("close")),
    row("COMMIT", &[], Nothing, Function("commit")),
    row("COPY", &[FILE, TEXT], Nothing, Method("copy")),
    row("CREATE", &[FILE], Nothing, Method("create")),
    row("DELETE", &[FILE], Nothing, Method("delete")),
    row("DUPLICATE", &[FILE], A_TRUTH, Method("duplicate")),
    row("DUPLICATE", &[KEY], A_TRUTH, Method("duplicate")),
    row("EMPTY", &[FILE], Nothing, Method("empty")),
    row("EOF", &[FILE], A_TRUTH, Method("eof")),
    row("FLUSH", &[FILE], Nothing, Method("flush")),
    row("FREESTATE", &[FILE, LONG], Nothing, Method("free_state")),
    row("GET", &[FILE, KEY], Nothing, Method("get")),
    row("GET", &[FILE, LONG], Nothing, Method("get_at")),
    row("GET", &[FILE, LONG, LONG], Nothing, Method("get_sized")),
    row("GET", &[KEY, LONG], Nothing, Method("get_at")),
    row("GETNULLS", &[FILE], A_TEXT, Method("get_nulls")),
    row("GETSTATE", &[FILE, FLAG_OR_OFF], A_LONG, Method("get_state")),
    row("HOLD", &[FILE], Nothing, Method("hold")),
    row("HOLD", &[FILE, LONG], Nothing, Method("hold_within")),
    row("LOCK", &[FILE], Nothing, Method("lock")),
    row("LOCK", &[FILE, LONG], Nothing, Method("lock_within")),
    row("NAME", &[FILE], A_TEXT, Method("file_name")),
    row("NEXT", &[FILE], Nothing, Method("next")),
    row("NOMEMO", &[FILE], Nothing, Method("no_memo")),
    row("NULL", &[VARIABLE], A_TRUTH, Function("null_field")),
    row("OPEN", &[FILE, long_or(READ_WRITE_DENY_WRITE)], Nothing, Method("open")),
    row("PACK", &[FILE], Nothing, Method("pack")),
    row("POINTER", &[FILE], A_LONG, Method("pointer")),
    row("POINTER", &[KEY], A_LONG, Method("pointer")),
    row("POSITION", &[FILE], A_TEXT, Method("position")),
    row("POSITION", &[KEY], A_TEXT, Method("position")),
    row("PREVIOUS", &[FILE], Nothing, Method("previous")),
    row("PUT", &[FILE], Nothing, Method("put")),
    row("PUT", &[FILE, LONG], Nothing, Method("put_at")),
    row("PUT", &[FILE, LONG, LONG], Nothing, Method("put_sized")),
    row("RECORDS", &[FILE], A_LONG, Method("records")),
    row("RECORDS", &[KEY], A_LONG, Method("records")),
    row("REGET", &[FILE, TEXT], Nothing, Method("reget")),
    row("REGET", &[KEY, TEXT], Nothing, Method("reget")),
    row("RELEASE", &[FILE], Nothing, Method("release")),
    row("REMOVE", &[FILE], Nothing, Method("remove")),
    row("RENAME", &[FILE, TEXT], Nothing, Method("rename")),
    row("RESET", &[FILE, TEXT], Nothing, Method("reset")),
    row("RESET", &[FILE, ANY_FILE], Nothing, Method("reset_to")),
    row("RESET", &[KEY, TEXT], Nothing, Method("reset")),
    row("RESTORESTATE", &[FILE, LONG, FLAG_OR_ON], Nothing, Method("restore_state")),
    row("ROLLBACK", &[], Nothing, Function("rollback")),
    row("SEND", &[FILE, TEXT], A_TEXT, Method("send")),
    row("SET", &[FILE], Nothing, Method("set")),
    row("SET", &[FILE, KEY], Nothing, Method("set_from")),
    row("SET", &[FILE, LONG], Nothing, Method("set_at")),
    row("SET", &[KEY], Nothing, Method("set")),
    row("SET", &[KEY, KEY], Nothing, Method("set_from")),
    row("SET", &[KEY, KEY, LONG], Nothing, Method("set_from_at")),
    row("SET", &[KEY, LONG], Nothing, Method("set_at")),
    row("SETNONULL", &[VARIABLE], Nothing, Function("set_non_null_field")),
    row("SETNONULL", &[UNUSED, VARIABLE], Nothing, Function("set_non_null_field")),
    row("SETNULL", &[VARIABLE], Nothing, Function("set_null_field")),
    row("SETNULL", &[UNUSED, VARIABLE], Nothing, Function("set_null_field")),
    row("SETNULLS", &[FILE, TEXT], Nothing, Method("set_nulls")),
    row("SHARE", &[FILE, long_or(READ_WRITE_DENY_NONE)], Nothing, Method("share")),
    row("SKIP", &[FILE, long_or(1)], Nothing, Method("skip")),
    row("STATUS", &[FILE], A_LONG, Method("status")),
    row("STREAM", &[FILE], Nothing, Method("stream")),
    row("UNBIND", &[FILE], Nothing, Method("unbind_fields")),
    row("UNLOCK", &[FILE], Nothing, Method("unlock")),
    row("WATCH", &[FILE], Nothing, Method("watch")),
];
