//! What a view's expressions have beyond those of EVALUATE: lists, and `SQL(..)`.

use crate::file::error::{Code, FileResult};
use crate::value::Text;
use crate::value::strings::trimmed;

/// Stands in a filter where `SQL(..)` was.
pub(super) const SQL_MARK: &str = "CLARION__SQL";

/// Each byte that is outside quotes, with how many brackets are open after it.
fn unquoted(text: &[u8]) -> impl Iterator<Item = (usize, u8, i32)> {
    let (mut in_quotes, mut depth) = (false, 0);
    text.iter().enumerate().filter_map(move |(at, &byte)| {
        match byte {
            b'\'' => in_quotes = !in_quotes,
            b'(' | b'[' if !in_quotes => depth += 1,
            b')' | b']' if !in_quotes => depth -= 1,
            _ => {}
        }
        (!in_quotes).then_some((at, byte, depth))
    })
}

/// The items of a list with commas, without the empty ones.
pub(super) fn items(list: &[u8]) -> Vec<&[u8]> {
    let commas = unquoted(list)
        .filter(|&(_, byte, depth)| byte == b',' && depth == 0)
        .map(|(at, ..)| at);
    let mut start = 0;
    let item = |end| trimmed(&list[std::mem::replace(&mut start, end + 1)..end]);
    commas
        .chain([list.len()])
        .map(item)
        .filter(|item| !item.is_empty())
        .collect()
}

/// An expression with [`SQL_MARK`] in place of each `SQL(..)`, and what these held.
pub(super) fn extract_sql(mut text: &[u8]) -> FileResult<(Text, Vec<String>)> {
    let (mut rest, mut fragments) = (Text::new(), Vec::new());
    loop {
        let is_in_name = |byte: &u8| byte.is_ascii_alphanumeric() || b"_:.".contains(byte);
        let starts_call = |&at: &usize| {
            text.get(at..at + 4)
                .is_some_and(|word| word.eq_ignore_ascii_case(b"SQL("))
                && !text[..at].last().is_some_and(is_in_name)
        };
        let Some(start) = unquoted(text).map(|(at, ..)| at).find(starts_call) else {
            rest.push(text);
            return Ok((rest, fragments));
        };
        let call = &text[start + 3..];
        let (end, ..) = unquoted(call)
            .find(|&(.., depth)| depth == 0)
            .ok_or(Code::IllegalExpression)?;
        fragments.push(Text::from(&call[1..end]).to_string());
        rest.push(&text[..start]);
        rest.push(SQL_MARK);
        text = &call[end + 1..];
    }
}
