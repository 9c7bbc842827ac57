//! The C library's string and character functions.

use std::cell::Cell;

use super::c_memory::malloc;
use super::pointer::{
    distance_to, load_string, load_string_within, store, store_optional_long, store_string,
};
use crate::value::{AsValue, Text};

/// The address of the character at `offset`, or null.
fn found(string: i32, offset: Option<usize>) -> i32 {
    offset.map_or(0, |offset| string + offset as i32)
}

fn order(left: Text, right: Text) -> i32 {
    left.as_bytes().cmp(right.as_bytes()) as i32
}

/// `strlen`. As with `lstrlen`, a null pointer has length 0.
#[track_caller]
pub fn strlen(string: i32) -> i32 {
    if string == 0 {
        0
    } else {
        distance_to(0, string, -1)
    }
}

/// `strcpy`.
#[track_caller]
pub fn strcpy(destination: i32, source: i32) -> i32 {
    store_string(destination, load_string(source).as_bytes())
}

/// `strncpy`.
#[track_caller]
pub fn strncpy(destination: i32, source: i32, count: i32) -> i32 {
    let copied = load_string_within(source, count);
    super::memset(destination, 0, count);
    store(destination, copied.as_bytes());
    destination
}

/// `strcat`.
#[track_caller]
pub fn strcat(destination: i32, source: i32) -> i32 {
    strncat(destination, source, -1)
}

/// `strncat`.
#[track_caller]
pub fn strncat(destination: i32, source: i32, count: i32) -> i32 {
    store_string(
        destination + strlen(destination),
        load_string_within(source, count).as_bytes(),
    );
    destination
}

/// `strcmp`.
#[track_caller]
pub fn strcmp(left: i32, right: i32) -> i32 {
    strncmp(left, right, -1)
}

/// `strncmp`.
#[track_caller]
pub fn strncmp(left: i32, right: i32, count: i32) -> i32 {
    order(
        load_string_within(left, count),
        load_string_within(right, count),
    )
}

/// `stricmp`.
#[track_caller]
pub fn stricmp(left: i32, right: i32) -> i32 {
    strnicmp(left, right, -1)
}

/// `strnicmp`.
#[track_caller]
pub fn strnicmp(left: i32, right: i32, count: i32) -> i32 {
    order(
        load_string_within(left, count).lower(),
        load_string_within(right, count).lower(),
    )
}

/// `strchr`.
#[track_caller]
pub fn strchr(string: i32, character: i32) -> i32 {
    super::memchr(string, character, strlen(string) + 1)
}

/// `strrchr`.
#[track_caller]
pub fn strrchr(string: i32, character: i32) -> i32 {
    match character as u8 {
        0 => string + strlen(string),
        byte => found(
            string,
            memchr::memrchr(byte, load_string(string).as_bytes()),
        ),
    }
}

/// `strstr`.
#[track_caller]
pub fn strstr(string: i32, wanted: i32) -> i32 {
    found(
        string,
        memchr::memmem::find(
            load_string(string).as_bytes(),
            load_string(wanted).as_bytes(),
        ),
    )
}

#[track_caller]
fn span(string: i32, set: i32, in_set: bool) -> i32 {
    let set = load_string(set);
    load_string(string)
        .as_bytes()
        .iter()
        .take_while(|byte| set.as_bytes().contains(byte) == in_set)
        .count() as i32
}

/// `strspn`.
#[track_caller]
pub fn strspn(string: i32, set: i32) -> i32 {
    span(string, set, true)
}

/// `strcspn`.
#[track_caller]
pub fn strcspn(string: i32, set: i32) -> i32 {
    span(string, set, false)
}

/// `strpbrk`.
#[track_caller]
pub fn strpbrk(string: i32, set: i32) -> i32 {
    let distance = strcspn(string, set);
    if distance == strlen(string) {
        0
    } else {
        string + distance
    }
}

/// `strtok`.
#[track_caller]
pub fn strtok(string: i32, separators: i32) -> i32 {
    thread_local! {
        static REST: Cell<i32> = const { Cell::new(0) };
    }
    let (kept, given) = (REST.take(), string);
    let rest = if given == 0 { kept } else { given };
    if rest == 0 {
        return 0;
    }
    let token = rest + strspn(rest, separators);
    let end = strpbrk(token, separators);
    if end != 0 {
        store(end, &[0]);
        REST.set(end + 1);
    }
    if strlen(token) == 0 { 0 } else { token }
}

/// `strupr`. As with `CharUpper`, a small number is one character.
#[track_caller]
pub fn strupr(string: i32) -> i32 {
    if string >> 16 == 0 {
        [string as u8].upper().val()
    } else {
        store_string(string, load_string(string).upper().as_bytes())
    }
}

/// `strlwr`. As with `CharLower`, a small number is one character.
#[track_caller]
pub fn strlwr(string: i32) -> i32 {
    if string >> 16 == 0 {
        [string as u8].lower().val()
    } else {
        store_string(string, load_string(string).lower().as_bytes())
    }
}

/// `strrev`.
#[track_caller]
pub fn strrev(string: i32) -> i32 {
    let mut text = load_string(string);
    text.as_mut_bytes().reverse();
    store_string(string, text.as_bytes())
}

/// `strdup`.
#[track_caller]
pub fn strdup(string: i32) -> i32 {
    match malloc(strlen(string) + 1) {
        0 => 0,
        copy => strcpy(copy, string),
    }
}

/// The integer at the start of a string. `end` is where to store the address of what follows it.
#[track_caller]
fn leading_integer(string: i32, end: i32, radix: i32) -> i64 {
    let text = load_string(string);
    let signed = text.as_bytes().trim_ascii_start();
    let unsigned = signed
        .strip_prefix(b"-")
        .or(signed.strip_prefix(b"+"))
        .unwrap_or(signed);
    let (radix, rest) = match (radix, unsigned) {
        (0 | 16, [b'0', b'x' | b'X', first, ..]) if first.is_ascii_hexdigit() => {
            (16, &unsigned[2..])
        }
        (0, [b'0', ..]) => (8, unsigned),
        (0, _) => (10, unsigned),
        (2..=36, _) => (radix as u32, unsigned),
        _ => (10, &[][..]),
    };
    let digits = rest
        .iter()
        .map_while(|&byte| char::from(byte).to_digit(radix));
    let used = match digits.clone().count() {
        0 => 0,
        count => text.as_bytes().len() - rest.len() + count,
    };
    store_optional_long(end, string + used as i32);
    let magnitude = digits.fold(0, |value, digit| {
        (value * i64::from(radix) + i64::from(digit)).min(1 << 40)
    });
    if signed.starts_with(b"-") {
        -magnitude
    } else {
        magnitude
    }
}

/// `strtol`.
#[track_caller]
pub fn strtol(string: i32, end: i32, radix: i32) -> i32 {
    leading_integer(string, end, radix).clamp(i32::MIN.into(), i32::MAX.into()) as i32
}

/// `strtoul`.
#[track_caller]
pub fn strtoul(string: i32, end: i32, radix: i32) -> i32 {
    let value = leading_integer(string, end, radix);
    if value.abs() > u32::MAX.into() {
        -1
    } else {
        value as i32
    }
}

/// `atol` and `atoi`.
#[track_caller]
pub fn atol(string: i32) -> i32 {
    leading_integer(string, 0, 10) as i32
}

/// `ultoa`. A radix outside 2 to 36 gives the empty string.
#[track_caller]
pub fn ultoa(value: i32, buffer: i32, radix: i32) -> i32 {
    let radix @ 2..=36 = radix as u32 else {
        return store_string(buffer, b"");
    };
    let quotients = std::iter::successors(Some(value as u32), |rest| {
        Some(rest / radix).filter(|&rest| rest > 0)
    });
    let mut digits: Vec<u8> = quotients
        .filter_map(|rest| char::from_digit(rest % radix, radix))
        .map(|digit| digit as u8)
        .collect();
    digits.reverse();
    store_string(buffer, &digits)
}

/// `ltoa` and `itoa`. Only radix 10 shows a sign.
#[track_caller]
pub fn ltoa(value: i32, buffer: i32, radix: i32) -> i32 {
    if radix == 10 {
        store_string(buffer, value.to_text().as_bytes())
    } else {
        ultoa(value, buffer, radix)
    }
}

/// `toupper`.
pub fn toupper(character: i32) -> i32 {
    u8::try_from(character).map_or(character, |byte| byte.to_ascii_uppercase().into())
}

/// `tolower`.
pub fn tolower(character: i32) -> i32 {
    u8::try_from(character).map_or(character, |byte| byte.to_ascii_lowercase().into())
}

macro_rules! character_classes {
    ($($name:ident => $class:pat,)*) => {$(
        #[doc = concat!("`", stringify!($name), "`.")]
        pub fn $name(character: i32) -> i32 {
            matches!(u8::try_from(character), Ok($class)).into()
        }
    )*};
}

character_classes! {
    isalpha => b'A'..=b'Z' | b'a'..=b'z',
    isalnum => b'0'..=b'9' | b'A'..=b'Z' | b'a'..=b'z',
    isdigit => b'0'..=b'9',
    isxdigit => b'0'..=b'9' | b'A'..=b'F' | b'a'..=b'f',
    isspace => b'\t'..=b'\r' | b' ',
    isupper => b'A'..=b'Z',
    islower => b'a'..=b'z',
    ispunct => b'!'..=b'/' | b':'..=b'@' | b'['..=b'`' | b'{'..=b'~',
    isprint => b' '..=b'~',
}
