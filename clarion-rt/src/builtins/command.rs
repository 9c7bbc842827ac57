//! The program's command line.

use std::env;
use std::path::Path;
use std::sync::{LazyLock, Mutex, MutexGuard, PoisonError};

use super::path::clarion_path;
use crate::value::strings::{trimmed, upper};
use crate::value::{AsValue, Text};

/// The parameters, without the program's name.
fn parameters() -> MutexGuard<'static, Vec<Text>> {
    static PARAMETERS: LazyLock<Mutex<Vec<Text>>> = LazyLock::new(|| {
        Mutex::new(
            env::args_os()
                .skip(1)
                .map(|word| word.to_string_lossy().as_ref().into())
                .collect(),
        )
    });
    PARAMETERS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Splits at the spaces outside double quotes, and drops the quotes.
pub(super) fn split_words(line: &[u8]) -> Vec<Text> {
    let mut quoted = false;
    let words = line.split(|&byte| {
        quoted ^= byte == b'"';
        byte.is_ascii_whitespace() && !quoted
    });
    let unquoted = |word: &[u8]| {
        Text::from(
            word.iter()
                .copied()
                .filter(|&byte| byte != b'"')
                .collect::<Vec<u8>>(),
        )
    };
    words
        .filter(|word| !word.is_empty())
        .map(unquoted)
        .collect()
}

/// The name of a flag, in upper case and without its slash, and what follows its `=`.
fn split_flag(word: &[u8]) -> (Text, Option<&[u8]>) {
    let word = word.strip_prefix(b"/").unwrap_or(word);
    match word.iter().position(|&byte| byte == b'=') {
        Some(at) => (upper(&word[..at]), Some(&word[at + 1..])),
        None => (upper(word), None),
    }
}

fn whole_line(parameters: &[Text]) -> Text {
    let mut line = Text::new();
    for word in parameters.iter().map(Text::as_bytes) {
        line.push(" ");
        let Some(space) = word
            .iter()
            .position(|&byte| byte == b' ')
            .or(word.is_empty().then_some(0))
        else {
            line.push(word);
            continue;
        };
        let value = word[..space]
            .iter()
            .position(|&byte| byte == b'=')
            .map_or(0, |at| at + 1);
        line.push(crate::text!("{}\"{}\"", word[..value], word[value..]));
    }
    line
}

/// COMMAND: a parameter by its number, the value of a flag, or the whole line if `flag` is blank.
#[track_caller]
pub fn command(flag: impl AsValue) -> Text {
    look_up(trimmed(flag.to_text().as_bytes()))
}

fn look_up(flag: &[u8]) -> Text {
    let parameters = parameters();
    if flag.is_empty() {
        return whole_line(&parameters);
    }
    if flag.iter().all(u8::is_ascii_digit) {
        return match (flag.to_ulong() as usize).checked_sub(1) {
            Some(index) => parameters.get(index).cloned().unwrap_or_default(),
            None => clarion_path(Path::new(&env::args_os().next().unwrap_or_default())),
        };
    }
    let wanted = split_flag(flag).0;
    let found = parameters
        .iter()
        .map(Text::as_bytes)
        .find_map(|word| match split_flag(word) {
            (name, _) if name != wanted => None,
            // A value with a space must have been quoted, and then a comma does not end it.
            (_, Some(value)) if value.contains(&b' ') => Some(value),
            (_, Some(value)) => value.split(|&byte| byte == b',').next(),
            (_, None) => word.strip_prefix(b"/"),
        });
    found.unwrap_or_default().into()
}

/// SETCOMMAND: adds parameters, replacing the flags of the same names.
#[track_caller]
pub fn set_command(line: impl AsValue) {
    let words = split_words(line.to_text().as_bytes());
    let mut parameters = parameters();
    for word in words {
        let name = split_flag(word.as_bytes()).0;
        match parameters
            .iter_mut()
            .find(|old| split_flag(old.as_bytes()).0 == name)
        {
            Some(old) => *old = word,
            None => parameters.push(word),
        }
    }
}
