//! The forms that editors save a text file in.

use crate::value::Text;

/// What DOS editors put after the last line.
const END_OF_FILE: char = '\x1A';

/// An encoding that a file's first bytes give away.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Marked {
    Utf8,
    Utf16Le,
    Utf16Be,
}

impl Marked {
    /// By the byte-order mark. Settings have no zero bytes, so UTF-16 is known without one too.
    pub fn of(bytes: &[u8]) -> Option<Self> {
        match bytes {
            [0xEF, 0xBB, 0xBF, ..] => Some(Self::Utf8),
            [0xFF, 0xFE, ..] | [1..=0x7F, 0, 1..=0x7F, 0, ..] => Some(Self::Utf16Le),
            [0xFE, 0xFF, ..] | [0, 1..=0x7F, 0, 1..=0x7F, ..] => Some(Self::Utf16Be),
            _ => None,
        }
    }

    pub fn decode(self, bytes: &[u8]) -> String {
        let encoding = match self {
            Self::Utf8 => encoding_rs::UTF_8,
            Self::Utf16Le => encoding_rs::UTF_16LE,
            Self::Utf16Be => encoding_rs::UTF_16BE,
        };
        let bytes = match bytes {
            [text @ .., 0x1A] if self != Self::Utf8 && text.len() % 2 == 0 => text,
            _ => bytes,
        };
        encoding.decode_with_bom_removal(bytes).0.into_owned()
    }
}

/// The text of a file that is UTF-8 unless it is marked otherwise. Its lines end with LF.
pub(crate) fn unicode(bytes: &[u8]) -> Option<String> {
    let text = match Marked::of(bytes) {
        Some(marked) => marked.decode(bytes),
        None => str::from_utf8(bytes).ok()?.into(),
    };
    let text = text.trim_end_matches(END_OF_FILE);
    Some(text.replace("\r\n", "\n").replace('\r', "\n"))
}

/// The text of a file that is in the program's code page unless it is marked otherwise.
pub(crate) fn in_code_page(bytes: &[u8]) -> Text {
    match Marked::of(bytes) {
        Some(marked) => marked.decode(bytes).trim_end_matches(END_OF_FILE).into(),
        None => (bytes.strip_suffix(&[END_OF_FILE as u8]).unwrap_or(bytes)).into(),
    }
}
