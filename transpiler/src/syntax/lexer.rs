//! Splits a whole file into tokens, once.
//!
//! Each line is read by itself and nothing is an error here, because OMIT may later hide any line.

use std::ops::Range;

use super::token::{Keyword, Kind, Token};

#[derive(Debug, Default)]
pub struct Lexed {
    /// Ends with a separator and then the end of input.
    pub tokens: Vec<Token>,
    pub comments: Vec<RawComment>,
}

#[derive(Debug)]
pub struct RawComment {
    pub line: u32,
    pub text: Range<usize>,
    pub follows_code: bool,
}

impl Lexed {
    /// The index of the first token at or after a byte offset.
    pub fn index_at(&self, offset: u32) -> usize {
        let index = self.tokens.partition_point(|token| token.start < offset);
        index.min(self.tokens.len() - 1)
    }
}

pub fn lex(text: &str) -> Lexed {
    let mut lexed = Lexed::default();
    lexed.tokens.reserve(text.len() / 6);
    let mut offset = 0;
    for (number, line) in (1..).zip(text.split('\n')) {
        lex_line(line, offset, number, &mut lexed);
        offset += line.len() + 1;
    }
    let end = text.len() as u32;
    lexed
        .tokens
        .extend([Kind::Separator, Kind::EndOfInput].map(|kind| boundary(kind, end)));
    lexed
}

fn boundary(kind: Kind, at: u32) -> Token {
    Token {
        kind,
        start: at,
        end: at,
        at_margin: false,
        attached: false,
    }
}

fn lex_line(line: &str, offset: usize, number: u32, lexed: &mut Lexed) {
    let bytes = line.as_bytes();
    let first_token = lexed.tokens.len();
    let mut previous_end = None;
    let mut brackets = 0_u32;
    let mut at = 0;
    while let Some(&byte) = bytes.get(at) {
        let rest = &bytes[at..];
        let (kind, length) = match byte {
            ..=b' ' => {
                at += 1;
                continue;
            }
            b'!' | b'|' => {
                let text = comment_text(line, at);
                if byte == b'!' || !text.is_empty() {
                    lexed.comments.push(RawComment {
                        line: number,
                        text: offset + text.start..offset + text.end,
                        follows_code: lexed.tokens.len() > first_token,
                    });
                }
                if byte == b'|' {
                    return;
                }
                break;
            }
            b'A'..=b'Z' | b'a'..=b'z' | b'_' => word(&line[at..], brackets > 0),
            // The label of a field equate may start with a digit.
            b'0'..=b'9' if bytes[..at].ends_with(b"?") => word(&line[at..], brackets > 0),
            b'0'..=b'9' => (Kind::Number, number_length(rest)),
            b'.' if rest.get(1).is_some_and(u8::is_ascii_digit) => {
                (Kind::Number, number_length(rest))
            }
            b'\'' => string(rest),
            b'@' => picture(rest),
            b';' => (Kind::Separator, 1),
            b':' if rest.starts_with(b":=:") => (Kind::DeepAssign, 3),
            0x80.. => match line[at..].chars().next() {
                Some(letter) if letter.is_alphabetic() => word(&line[at..], brackets > 0),
                Some(space) if space.is_whitespace() => {
                    at += space.len_utf8();
                    continue;
                }
                other => (Kind::Stray, other.map_or(1, char::len_utf8)),
            },
            _ => (Kind::Mark(byte), 1),
        };
        match byte {
            b'[' => brackets += 1,
            b']' => brackets = brackets.saturating_sub(1),
            _ => {}
        }
        lexed.tokens.push(Token {
            kind,
            start: (offset + at) as u32,
            end: (offset + at + length) as u32,
            at_margin: at == 0,
            attached: previous_end == Some(at),
        });
        at += length;
        previous_end = Some(at);
    }
    let end = offset + previous_end.unwrap_or(0);
    lexed.tokens.push(boundary(Kind::Separator, end as u32));
}

/// What follows the `!`, the `|`, or the `| !` at `mark`.
fn comment_text(line: &str, mark: usize) -> Range<usize> {
    let mut text = &line[mark + 1..];
    if line.as_bytes()[mark] == b'|' {
        text = text.trim_start().strip_prefix('!').unwrap_or(text);
    }
    let start = line.len() - text.len();
    start..start + text.trim_end().len()
}

fn word(text: &str, in_brackets: bool) -> (Kind, usize) {
    let bytes = text.as_bytes();
    let mut length = 0;
    while let Some(&byte) = bytes.get(length) {
        length += match byte {
            b'A'..=b'Z' | b'a'..=b'z' | b'0'..=b'9' | b'_' => 1,
            b':' if !bytes[length..].starts_with(b":=:") => 1,
            0x80.. => match text[length..].chars().next() {
                Some(letter) if letter.is_alphanumeric() => letter.len_utf8(),
                _ => break,
            },
            _ => break,
        };
    }
    // In `S[From: To]` the colon belongs to the slice.
    if in_brackets && bytes[length - 1] == b':' {
        length -= 1;
    }
    // An implicit variable such as `End#` may be spelled like a reserved word.
    let is_implicit = matches!(bytes.get(length), Some(b'#' | b'$' | b'"'));
    let keyword = Keyword::find(&bytes[..length]).filter(|_| !is_implicit);
    (keyword.map_or(Kind::Name, Kind::Keyword), length)
}

/// A point is part of a number only before a digit: in `IF A THEN B = 1.` it ends the IF.
fn number_length(bytes: &[u8]) -> usize {
    let run = |from: usize, test: fn(&u8) -> bool| {
        from + bytes[from..].iter().take_while(|b| test(b)).count()
    };
    let digit_at = |at: usize| bytes.get(at).is_some_and(u8::is_ascii_digit);
    let hex_end = run(0, u8::is_ascii_hexdigit);
    if matches!(bytes.get(hex_end), Some(b'h' | b'H')) {
        return hex_end + 1;
    }
    let mut end = run(0, u8::is_ascii_digit);
    if bytes.get(end) == Some(&b'.') && digit_at(end + 1) {
        end = run(end + 1, u8::is_ascii_digit);
    }
    match bytes[end..] {
        [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => run(end + 2, u8::is_ascii_digit),
        // `1TO 5` is a number and a reserved word.
        _ if Keyword::find(&bytes[end..run(end, u8::is_ascii_alphanumeric)]).is_some() => end,
        _ => run(end, u8::is_ascii_alphanumeric),
    }
}

fn string(bytes: &[u8]) -> (Kind, usize) {
    let mut at = 1;
    while let Some(quote) = memchr::memchr(b'\'', &bytes[at..]) {
        at += quote + 1;
        if bytes.get(at) != Some(&b'\'') {
            return (Kind::String, at);
        }
        at += 1;
    }
    (Kind::UnclosedString, bytes.len())
}

fn picture(bytes: &[u8]) -> (Kind, usize) {
    match bytes.get(1) {
        Some(&delimiter @ (b'P' | b'p' | b'K' | b'k')) => delimited_picture(bytes, delimiter),
        Some(letter) if b"DENST".contains(&letter.to_ascii_uppercase()) => {
            (Kind::Picture, open_picture_length(bytes))
        }
        _ => (Kind::Mark(b'@'), 1),
    }
}

/// `@P...P` and `@K...K` hold any character up to their closing letter.
fn delimited_picture(bytes: &[u8], delimiter: u8) -> (Kind, usize) {
    let mut at = 2;
    while let Some(&byte) = bytes.get(at) {
        at += 1;
        if byte == delimiter {
            let blank = matches!(bytes.get(at), Some(b'B' | b'b'));
            return (Kind::Picture, at + usize::from(blank));
        }
        if byte == b'\\' && delimiter.eq_ignore_ascii_case(&b'K') {
            at += 1;
        }
    }
    (Kind::UnclosedPicture, bytes.len())
}

/// The other pictures end where the code around them resumes.
fn open_picture_length(bytes: &[u8]) -> usize {
    let mut at = 2;
    let mut in_parentheses = false;
    while let Some(&byte) = bytes.get(at) {
        match byte {
            b'~' => at += memchr::memchr(b'~', &bytes[at + 1..]).map_or(0, |length| length + 1),
            b'(' => in_parentheses = true,
            b')' if in_parentheses => in_parentheses = false,
            b'.' if bytes.get(at + 1).is_none_or(u8::is_ascii_whitespace) => break,
            ..=b' ' | b')' | b',' | b'!' | b'|' | b';' | b'&' | b'}' | b']' => break,
            _ => {}
        }
        at += 1;
    }
    at
}
