//! The forms that editors save a text file in.

use crate::CodePage;
use crate::property::warn_once;
use crate::value::Text;

/// What DOS editors put after the last line.
pub(crate) const END_OF_FILE: char = '\x1A';

/// An encoding that a file's first bytes give away.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Marked {
    Utf8,
    Utf16Le,
    Utf16Be,
}

impl Marked {
    /// By the byte-order mark.
    pub fn of(bytes: &[u8]) -> Option<Self> {
        let mut all = [Self::Utf8, Self::Utf16Le, Self::Utf16Be].into_iter();
        all.find(|marked| bytes.starts_with(marked.mark()))
    }

    /// Settings have no zero bytes, so their UTF-16 is known without a mark too.
    pub fn of_settings(bytes: &[u8]) -> Option<Self> {
        match bytes {
            [1..=0x7F, 0, 1..=0x7F, 0, ..] => Some(Self::Utf16Le),
            [0, 1..=0x7F, 0, 1..=0x7F, ..] => Some(Self::Utf16Be),
            _ => Self::of(bytes),
        }
    }

    pub fn mark(self) -> &'static [u8] {
        match self {
            Self::Utf8 => b"\xEF\xBB\xBF",
            Self::Utf16Le => b"\xFF\xFE",
            Self::Utf16Be => b"\xFE\xFF",
        }
    }

    /// Without the mark.
    pub fn encode(self, text: &str) -> Vec<u8> {
        match self {
            Self::Utf8 => text.into(),
            Self::Utf16Le => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            Self::Utf16Be => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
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
    let text = match Marked::of_settings(bytes) {
        Some(marked) => marked.decode(bytes),
        None => str::from_utf8(bytes).ok()?.into(),
    };
    let text = text.trim_end_matches(END_OF_FILE);
    Some(text.replace("\r\n", "\n").replace('\r', "\n"))
}

/// The text of a file that is in the program's code page unless it is marked otherwise.
#[track_caller]
pub(crate) fn in_code_page(bytes: &[u8]) -> Text {
    match Marked::of_settings(bytes) {
        Some(marked) => marked.decode(bytes).trim_end_matches(END_OF_FILE).into(),
        None => {
            doubt_code_page(bytes, "a file of settings");
            (bytes.strip_suffix(&[END_OF_FILE as u8]).unwrap_or(bytes)).into()
        }
    }
}

/// Warns of text without a mark that is read in the program's code page, as Clarion reads it, but is probably UTF-8.
#[inline]
pub(crate) fn doubt_code_page(bytes: &[u8], what: &str) {
    let page = CodePage::current();
    if !bytes.is_ascii() && page != CodePage::UTF_8 && str::from_utf8(bytes).is_ok() {
        warn_once(format_args!(
            "{what} looks like UTF-8, but is read as code page {page}: save it with a byte-order mark, or translate with --encoding utf-8"
        ));
    }
}
