//! The character sets that a program's strings can be in.

use std::borrow::Cow;
use std::fmt;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU8, Ordering};

use oem_cp::code_table as dos;

/// A single-byte Windows or DOS code page, or UTF-8.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct CodePage(u8);

enum Source {
    Utf8,
    Windows(&'static encoding_rs::Encoding),
    Dos(&'static [char; 128]),
    DosWithGaps(&'static [Option<char>; 128]),
}

const PAGE_COUNT: usize = 23;

static PAGES: [(u16, Source); PAGE_COUNT] = [
    (1252, Source::Windows(&encoding_rs::WINDOWS_1252_INIT)),
    (65001, Source::Utf8),
    (874, Source::Windows(&encoding_rs::WINDOWS_874_INIT)),
    (1250, Source::Windows(&encoding_rs::WINDOWS_1250_INIT)),
    (1251, Source::Windows(&encoding_rs::WINDOWS_1251_INIT)),
    (1253, Source::Windows(&encoding_rs::WINDOWS_1253_INIT)),
    (1254, Source::Windows(&encoding_rs::WINDOWS_1254_INIT)),
    (1255, Source::Windows(&encoding_rs::WINDOWS_1255_INIT)),
    (1256, Source::Windows(&encoding_rs::WINDOWS_1256_INIT)),
    (1257, Source::Windows(&encoding_rs::WINDOWS_1257_INIT)),
    (1258, Source::Windows(&encoding_rs::WINDOWS_1258_INIT)),
    (437, Source::Dos(&dos::DECODING_TABLE_CP437)),
    (737, Source::Dos(&dos::DECODING_TABLE_CP737)),
    (775, Source::Dos(&dos::DECODING_TABLE_CP775)),
    (850, Source::Dos(&dos::DECODING_TABLE_CP850)),
    (852, Source::Dos(&dos::DECODING_TABLE_CP852)),
    (855, Source::Dos(&dos::DECODING_TABLE_CP855)),
    (857, Source::DosWithGaps(&dos::DECODING_TABLE_CP857)),
    (860, Source::Dos(&dos::DECODING_TABLE_CP860)),
    (862, Source::Dos(&dos::DECODING_TABLE_CP862)),
    (863, Source::Dos(&dos::DECODING_TABLE_CP863)),
    (865, Source::Dos(&dos::DECODING_TABLE_CP865)),
    (866, Source::Dos(&dos::DECODING_TABLE_CP866)),
];

static TABLES: [OnceLock<Box<Tables>>; PAGE_COUNT] = [const { OnceLock::new() }; PAGE_COUNT];
static CURRENT: AtomicU8 = AtomicU8::new(0);

/// Bytes that a page leaves undefined become private-use characters, so they survive a round trip.
const PRIVATE_USE: u32 = 0xF700;

struct Tables {
    characters: [char; 256],
    /// The upper half, sorted by character.
    bytes: Vec<(char, u8)>,
    upper: [u8; 256],
    lower: [u8; 256],
}

impl Source {
    fn character(&self, byte: u8) -> Option<char> {
        let Some(high) = usize::from(byte).checked_sub(128) else {
            return Some(char::from(byte));
        };
        match self {
            Source::Utf8 => None,
            Source::Windows(encoding) => encoding
                .decode_without_bom_handling_and_without_replacement(&[byte])
                .and_then(|text| text.chars().next()),
            Source::Dos(table) => Some(table[high]),
            Source::DosWithGaps(table) => table[high],
        }
    }
}

impl Tables {
    fn new(source: &Source) -> Self {
        let characters: [char; 256] = std::array::from_fn(|byte| {
            let undefined = char::from_u32(PRIVATE_USE + byte as u32);
            source.character(byte as u8).or(undefined).unwrap_or('?')
        });
        let mut bytes: Vec<_> = (128..=255)
            .map(|byte| (characters[usize::from(byte)], byte))
            .collect();
        bytes.sort_unstable();
        let mut tables = Tables {
            characters,
            bytes,
            upper: [0; 256],
            lower: [0; 256],
        };
        for (index, character) in characters.into_iter().enumerate() {
            tables.upper[index] = tables.recased(index as u8, character.to_uppercase());
            tables.lower[index] = tables.recased(index as u8, character.to_lowercase());
        }
        tables
    }

    fn recased(&self, byte: u8, mut changed: impl ExactSizeIterator<Item = char>) -> u8 {
        let single = changed.next().filter(|_| changed.len() == 0);
        single
            .and_then(|character| self.byte(character))
            .unwrap_or(byte)
    }

    fn byte(&self, character: char) -> Option<u8> {
        if character.is_ascii() {
            return Some(character as u8);
        }
        let index = self
            .bytes
            .binary_search_by_key(&character, |entry| entry.0)
            .ok()?;
        Some(self.bytes[index].1)
    }
}

impl CodePage {
    /// Western European Windows, the default.
    pub const WINDOWS_1252: Self = Self(0);
    /// Strings hold UTF-8. Lengths and positions still count bytes.
    pub const UTF_8: Self = Self(1);

    /// The page with this Windows number; 65001 is UTF-8.
    pub fn from_number(number: u16) -> Option<Self> {
        PAGES
            .iter()
            .position(|page| page.0 == number)
            .map(|index| Self(index as u8))
    }

    /// Accepts `1257`, `cp1257`, `windows-1257`, `ibm850`, `latin1` and `utf-8`, in any case.
    pub fn from_name(name: &str) -> Option<Self> {
        let name = name
            .trim()
            .to_ascii_lowercase()
            .replace(['-', '_', ' '], "");
        match name.as_str() {
            "utf8" => Some(Self::UTF_8),
            "latin1" | "iso88591" | "ansi" | "ascii" => Some(Self::WINDOWS_1252),
            _ => {
                let prefixes = ["windows", "win", "cp", "ibm", "dos", "oem"];
                let digits = prefixes.iter().find_map(|prefix| name.strip_prefix(prefix));
                Self::from_number(digits.unwrap_or(&name).parse().ok()?)
            }
        }
    }

    /// Every supported page.
    pub fn all() -> impl Iterator<Item = Self> {
        (0..PAGE_COUNT as u8).map(Self)
    }

    /// The Windows number of the page.
    pub fn number(self) -> u16 {
        PAGES[usize::from(self.0)].0
    }

    /// The page that this process's strings are in.
    #[inline]
    pub fn current() -> Self {
        Self(CURRENT.load(Ordering::Relaxed))
    }

    /// Makes this the page of the whole process. Existing strings are not converted.
    pub fn make_current(self) {
        CURRENT.store(self.0, Ordering::Relaxed);
    }

    /// The bytes of `text`, with `?` for each character that the page lacks.
    pub fn encode(self, text: &str) -> Cow<'_, [u8]> {
        if self == Self::UTF_8 || text.is_ascii() {
            return Cow::Borrowed(text.as_bytes());
        }
        let tables = self.tables();
        text.chars()
            .map(|character| tables.byte(character).unwrap_or(b'?'))
            .collect()
    }

    /// As [`encode`](Self::encode), but a running program warns of what is lost.
    #[track_caller]
    pub(crate) fn encode_aloud(self, text: &str) -> Cow<'_, [u8]> {
        let bytes = self.encode(text);
        if matches!(&bytes, Cow::Owned(bytes) if bytes.contains(&b'?'))
            && (crate::failure::is_in_program() || crate::embed::is_in_use())
            && let Some(lost) = text.chars().find(|&each| !self.can_encode(each))
        {
            crate::property::warn_once(format_args!(
                "code page {self} has no `{lost}`, so it became `?`; translate with another --encoding to keep it"
            ));
        }
        bytes
    }

    /// Whether [`encode`](Self::encode) keeps this character.
    pub fn can_encode(self, character: char) -> bool {
        self == Self::UTF_8 || self.tables().byte(character).is_some()
    }

    /// The characters of `bytes`. Only malformed UTF-8 loses anything.
    pub fn decode(self, bytes: &[u8]) -> Cow<'_, str> {
        if self == Self::UTF_8 || bytes.is_ascii() {
            return String::from_utf8_lossy(bytes);
        }
        let characters = &self.tables().characters;
        bytes
            .iter()
            .map(|&byte| characters[usize::from(byte)])
            .collect()
    }

    /// The upper-case form of each byte. For UTF-8 it changes only ASCII.
    pub fn upper_table(self) -> &'static [u8; 256] {
        &self.tables().upper
    }

    /// The lower-case form of each byte. For UTF-8 it changes only ASCII.
    pub fn lower_table(self) -> &'static [u8; 256] {
        &self.tables().lower
    }

    fn tables(self) -> &'static Tables {
        let index = usize::from(self.0);
        TABLES[index].get_or_init(|| Box::new(Tables::new(&PAGES[index].1)))
    }
}

impl Default for CodePage {
    fn default() -> Self {
        Self::WINDOWS_1252
    }
}

impl fmt::Display for CodePage {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::UTF_8 => formatter.write_str("UTF-8"),
            page => write!(formatter, "{}", page.number()),
        }
    }
}

impl fmt::Debug for CodePage {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "CodePage({self})")
    }
}
