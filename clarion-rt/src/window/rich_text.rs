//! RTF in a TEXT control, which shows and edits it as plain text.

use std::fmt::Write;

use super::codes::prop;
use super::control::{Control, Feq};
use super::model::Model;
use crate::CodePage;
use crate::builtins::path::real_path;
use crate::property::warn_once;
use crate::value::{AsValue, Text};

const START: &str = "{\\rtf";
/// Groups that hold no text of the document.
const NOT_TEXT: [&str; 9] = [
    "*",
    "colortbl",
    "fonttbl",
    "footer",
    "header",
    "info",
    "object",
    "pict",
    "stylesheet",
];

/// The word after a backslash, its number, and what follows.
fn control_word(text: &str) -> (&str, Option<i32>, &str) {
    let letters = text
        .find(|each: char| !each.is_ascii_alphabetic())
        .unwrap_or(text.len());
    if letters == 0 {
        let (symbol, rest) = text.split_at(text.ceil_char_boundary(1));
        return (symbol, None, rest);
    }
    let (word, rest) = text.split_at(letters);
    let after = rest.strip_prefix('-').unwrap_or(rest);
    let after = after.trim_start_matches(|each: char| each.is_ascii_digit());
    let number = rest[..rest.len() - after.len()].parse().ok();
    (word, number, after.strip_prefix(' ').unwrap_or(after))
}

/// What is not RTF is its own text.
fn plain(rtf: &str) -> String {
    if !rtf.starts_with(START) {
        return rtf.into();
    }
    #[derive(Clone, Copy)]
    struct Group {
        is_text: bool,
        /// How many characters follow a Unicode one, for readers that lack it.
        fallback: i32,
    }
    let mut group = Group {
        is_text: true,
        fallback: 1,
    };
    let (mut outer, mut page, mut skip) = (Vec::new(), CodePage::current(), 0);
    let (mut units, mut rest) = (Vec::new(), rtf);
    while let Some(first) = rest.chars().next() {
        rest = &rest[first.len_utf8()..];
        let mut text = String::new();
        match first {
            '{' => outer.push(group),
            '}' => group = outer.pop().unwrap_or(group),
            '\r' | '\n' | '\0' => {}
            '\\' => {
                let (word, number, after) = control_word(rest);
                rest = after;
                match (word, number) {
                    ("par" | "line" | "row" | "\n" | "\r", _) => text += "\r\n",
                    ("tab" | "cell", _) => text += "\t",
                    ("\\" | "{" | "}", _) => text += word,
                    ("~", _) => text += "\u{A0}",
                    ("bullet", _) => text += "•",
                    ("endash" | "emdash" | "_", _) => text += "-",
                    ("lquote" | "rquote", _) => text += "'",
                    ("ldblquote" | "rdblquote", _) => text += "\"",
                    ("ansicpg", Some(number)) => {
                        page = CodePage::from_number(number as u16).unwrap_or(page)
                    }
                    ("uc", Some(count)) => group.fallback = count,
                    ("u", Some(unit)) if group.is_text => {
                        units.push(unit as u16);
                        skip = group.fallback;
                    }
                    ("'", _)
                        if let Some(Ok(byte)) =
                            rest.get(..2).map(|hex| u8::from_str_radix(hex, 16)) =>
                    {
                        text += &page.decode(&[byte]);
                        rest = &rest[2..];
                    }
                    _ => group.is_text &= !NOT_TEXT.contains(&word),
                }
            }
            _ => text.push(first),
        }
        if skip > 0 && !text.is_empty() {
            skip -= 1;
        } else if group.is_text {
            units.extend(text.encode_utf16());
        }
    }
    let text = String::from_utf16_lossy(&units);
    text.strip_suffix("\r\n").unwrap_or(&text).into()
}

fn rich(text: &str) -> String {
    let mut rtf = format!("{START}1\\ansi ");
    for unit in text.encode_utf16() {
        // Writing to a `String` cannot fail.
        let _ = match u8::try_from(unit).map(char::from) {
            Ok('\r') => Ok(()),
            Ok('\n') => write!(rtf, "\\par "),
            Ok(special @ ('\\' | '{' | '}')) => write!(rtf, "\\{special}"),
            Ok(character) if character.is_ascii() => write!(rtf, "{character}"),
            _ => write!(rtf, "\\u{}?", unit as i16),
        };
    }
    rtf + "\\par}"
}

impl Control {
    /// What a TEXT shows for its value.
    pub(super) fn shown_text(&self) -> String {
        let value = self.value.clip();
        match (self.flag(prop::RTF), self.flag(prop::RTF_IN_FILE)) {
            (false, _) => value.to_string(),
            (true, false) => plain(&value.decoded()),
            (true, true) => {
                let file = std::fs::read(real_path(value.as_bytes())).unwrap_or_default();
                plain(&Text::from(file).decoded())
            }
        }
    }
}

impl Model {
    /// The value of a TEXT that has been typed in.
    pub(super) fn value_of_text(&self, feq: Feq, typed: Text) -> Text {
        if !self[feq].flag(prop::RTF) {
            return typed;
        }
        if self[feq].flag(prop::RTF_IN_FILE) {
            warn_once("changes to an RTF control are not saved to its file");
            return self[feq].value.to_text();
        }
        if self[feq].value.clip() != rich(&self[feq].shown_text()).as_str()
            && self[feq]
                .value
                .clip()
                .as_bytes()
                .starts_with(START.as_bytes())
        {
            warn_once("an RTF control was edited, so its text has lost its formatting");
        }
        rich(&typed.decoded()).into()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_text_of_a_document_is_kept() {
        let document = r"{\rtf1\ansi\ansicpg1257{\fonttbl{\f0 Arial;}}{\*\generator x;}\b R\'eega\b0 , 5\u8364\'80\par\{a\}\tab b\par}";
        assert_eq!(plain(document), "Rīga, 5€\r\n{a}\tb");
    }

    #[test]
    fn any_text_reads_back_and_any_document_is_read() {
        let pieces = [
            "\\", "{", "}", "u", "'", "par", "-", "9", "é", "😀", " ", "\r\n", "*",
        ];
        for seed in 0..500 {
            let mut random = fastrand::Rng::with_seed(seed);
            let text: String = (0..20).filter_map(|_| random.choice(pieces)).collect();
            assert_eq!(plain(&rich(&text)), text);
            plain(&format!("{START}{text}"));
        }
    }
}
