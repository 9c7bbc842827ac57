//! Win32 conversions between code pages and UTF-16.

use super::pointer::{
    cells, distance_to, load, load_string, store, store_optional_long, store_string,
};
use super::win_system::SystemError;
use crate::CodePage;
use crate::builtins::string::{ansi_to_oem, oem_page, oem_to_ansi};

fn code_page(number: i32) -> Option<CodePage> {
    match number {
        0 | 3 => Some(CodePage::current()),
        1 => Some(oem_page()),
        _ => CodePage::from_number(number.try_into().ok()?),
    }
}

/// Returns the length of `bytes` in units; a `room` of 0 only asks for that.
#[track_caller]
fn deliver(bytes: &[u8], unit: usize, buffer: i32, room: i32) -> i32 {
    let length = (bytes.len() / unit) as i32;
    if room != 0 {
        if length > room {
            return SystemError::InsufficientBuffer.post();
        }
        store(buffer, bytes);
    }
    length
}

/// `MultiByteToWideChar`.
#[track_caller]
pub fn multi_byte_to_wide_char(
    page: i32,
    flags: i32,
    source: i32,
    length: i32,
    buffer: i32,
    room: i32,
) -> i32 {
    const REJECT_INVALID: i32 = 8;
    let Some(page) = code_page(page).filter(|_| source != 0 && length != 0) else {
        return SystemError::InvalidParameter.post();
    };
    let source = load(
        source,
        if length < 0 {
            distance_to(0, source, -1) + 1
        } else {
            length
        },
    );
    if flags & REJECT_INVALID != 0
        && page == CodePage::UTF_8
        && str::from_utf8(source.as_bytes()).is_err()
    {
        return SystemError::NoUnicodeTranslation.post();
    }
    let wide: Vec<u8> = page
        .decode(source.as_bytes())
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    deliver(&wide, 2, buffer, room)
}

/// `WideCharToMultiByte`.
#[expect(clippy::too_many_arguments, reason = "the signature is Win32's")]
#[track_caller]
pub fn wide_char_to_multi_byte(
    page: i32,
    _flags: i32,
    source: i32,
    length: i32,
    buffer: i32,
    room: i32,
    default: i32,
    used_default: i32,
) -> i32 {
    let Some(page) = code_page(page).filter(|_| source != 0 && length != 0) else {
        return SystemError::InvalidParameter.post();
    };
    let source = load(
        source,
        if length < 0 {
            wide_length(source) + 1
        } else {
            length
        }
        .saturating_mul(2),
    );
    let units: Vec<u16> = source
        .as_bytes()
        .as_chunks()
        .0
        .iter()
        .copied()
        .map(u16::from_le_bytes)
        .collect();
    let characters = String::from_utf16_lossy(&units);
    let mut bytes = page.encode(&characters).into_owned();
    let replacement = if default == 0 {
        b'?'
    } else {
        cells(default, 1)[0].get()
    };
    let mut replaced = false;
    // Only single-byte pages lack characters, and there bytes and characters correspond.
    for (byte, _) in bytes
        .iter_mut()
        .zip(characters.chars())
        .filter(|(_, character)| !page.can_encode(*character))
    {
        (*byte, replaced) = (replacement, true);
    }
    store_optional_long(used_default, replaced.into());
    deliver(&bytes, 1, buffer, room)
}

/// `lstrlenW`.
#[track_caller]
pub fn wide_length(string: i32) -> i32 {
    let mut length = 0;
    while string != 0
        && cells(string.wrapping_add(length * 2), 2)
            .iter()
            .any(|byte| byte.get() != 0)
    {
        length += 1;
    }
    length
}

/// `GetACP`: the program's code page.
pub fn get_acp() -> i32 {
    CodePage::current().number().into()
}

/// `CharToOem`.
#[track_caller]
pub fn char_to_oem(source: i32, destination: i32) -> i32 {
    store_string(destination, ansi_to_oem(load_string(source)).as_bytes());
    1
}

/// `OemToChar`.
#[track_caller]
pub fn oem_to_char(source: i32, destination: i32) -> i32 {
    store_string(destination, oem_to_ansi(load_string(source)).as_bytes());
    1
}
