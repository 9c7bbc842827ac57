//! Keys as bytes that sort as Clarion sorts them, under the program's .ENV file.

use std::cell::RefCell;
use std::path::Path;
use std::sync::Arc;

use super::table::{FieldType, KeyDef, Part};
use crate::builtins::path::real_path;
use crate::code_page::CodePage;
use crate::memory::raw::Locked;
use crate::property::warn_once;
use crate::value::{AsValue, Text};

/// How text is ordered in keys.
pub(crate) struct Collation {
    page: CodePage,
    weights: [u8; 256],
    lower: [u8; 256],
    /// A character, and the two that it sorts as.
    digraphs: Vec<[u8; 3]>,
}

/// The text of the .ENV file, once read, and what was made of it.
type Loaded = (Option<Vec<u8>>, Option<Arc<Collation>>);
static LOADED: Locked<RefCell<Loaded>> = Locked::new(RefCell::new((None, None)));

/// Takes the order of keys from another .ENV file than the program's own, for files opened from now on.
pub fn use_environment(path: &Path) -> std::io::Result<()> {
    LOADED.get().replace((Some(std::fs::read(path)?), None));
    Ok(())
}

/// FNV-1a, which unlike the standard hasher is the same in every release.
pub(crate) fn stable_hash(seed: u64, bytes: &[u8]) -> u64 {
    let step = |hash: u64, &byte: &u8| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01B3);
    bytes.iter().fold(seed, step)
}

pub(crate) const HASH_SEED: u64 = 0xCBF2_9CE4_8422_2325;

fn program_environment() -> Option<Vec<u8>> {
    let path = std::env::current_exe().ok()?.with_extension("env");
    std::fs::read(real_path(Text::from(path.to_str()?).as_bytes())).ok()
}

/// The strings of `"one","two"`, where a doubled quote is one.
fn quoted_strings(value: &[u8]) -> Vec<Vec<u8>> {
    let mut strings: Vec<Vec<u8>> = Vec::new();
    let mut continues = false;
    for (index, piece) in value.split(|&byte| byte == b'"').enumerate() {
        match strings.last_mut() {
            _ if index % 2 == 0 => continues = piece.is_empty(),
            Some(last) if continues => last.extend(b"\"".iter().chain(piece)),
            _ => strings.push(piece.to_vec()),
        }
    }
    strings
}

impl Collation {
    pub(crate) fn current() -> Arc<Self> {
        let (environment, made) = &mut *LOADED.get().borrow_mut();
        let page = CodePage::current();
        made.take_if(|collation| collation.page != page);
        let environment =
            environment.get_or_insert_with(|| program_environment().unwrap_or_default());
        Arc::clone(made.get_or_insert_with(|| Arc::new(Self::parse(environment, page))))
    }

    fn parse(environment: &[u8], page: CodePage) -> Self {
        let mut collation = Self {
            page,
            weights: std::array::from_fn(|byte| byte as u8),
            lower: *page.lower_table(),
            digraphs: Vec::new(),
        };
        let mut written_in = None;
        for line in environment.split(|&byte| byte == b'\n') {
            let Some(equals) = memchr::memchr(b'=', line) else {
                continue;
            };
            let value = line[equals + 1..].trim_ascii();
            let mut strings = quoted_strings(value);
            if let Some(oem) = written_in {
                for string in &mut strings {
                    *string = page.encode(&CodePage::decode(oem, string)).into_owned();
                }
            }
            match (
                &line[..equals].trim_ascii().to_ascii_uppercase()[..],
                &strings[..],
            ) {
                (b"CLACHARSET", _) if value.eq_ignore_ascii_case(b"OEM") => {
                    written_in = CodePage::from_number(850)
                }
                (b"CLACOLSEQ", [sequence]) => collation.reorder(sequence),
                (b"CLACOLSEQ", _) => {
                    warn_once(
                        "CLACOLSEQ=WINDOWS is taken as AaBb..Zz: write the sequence out in the .ENV file for other letters",
                    );
                    collation.reorder(
                        &(b'A'..=b'Z')
                            .flat_map(|letter| [letter, letter + 32])
                            .collect::<Vec<_>>(),
                    );
                }
                (b"CLACASE", [upper, lower]) => {
                    for (&upper, &lower) in upper.iter().zip(lower).filter(|pair| *pair.0 > 126) {
                        collation.lower[usize::from(upper)] = lower;
                    }
                }
                (b"CLADIGRAPH", [list]) => {
                    let entries = list.split(|&byte| byte == b',');
                    collation.digraphs = entries
                        .filter_map(|entry| entry.trim_ascii().try_into().ok())
                        .collect();
                }
                _ => {}
            }
        }
        collation
    }

    /// The listed characters take, in their new order, the places that they had among them.
    fn reorder(&mut self, sequence: &[u8]) {
        let mut places = (0..=u8::MAX).filter(|byte| sequence.contains(byte));
        for (index, &byte) in sequence.iter().enumerate() {
            if !sequence[..index].contains(&byte) {
                self.weights[usize::from(byte)] = places.next().unwrap_or(byte);
            }
        }
    }

    /// Whether keys order text as comparisons in expressions do.
    pub(crate) fn is_by_byte(&self) -> bool {
        self.digraphs.is_empty() && self.weights.is_sorted()
    }

    /// Differs when stored keys would.
    pub(crate) fn signature(&self) -> String {
        let tables = [&self.weights[..], &self.lower, self.digraphs.as_flattened()].concat();
        format!(
            "{}-{:016x}",
            self.page.number(),
            stable_hash(HASH_SEED, &tables)
        )
    }

    /// Appends text that takes up to `size` bytes, in a width that depends only on that size.
    pub(crate) fn push_text(
        &self,
        text: &[u8],
        size: usize,
        nocase: bool,
        padding: u8,
        out: &mut Vec<u8>,
    ) {
        let weight = |byte: u8| {
            self.weights[usize::from(if nocase {
                self.lower[usize::from(byte)]
            } else {
                byte
            })]
        };
        let start = out.len();
        if self.digraphs.is_empty() {
            out.extend(text.iter().map(|&byte| weight(byte)));
            return out.resize(start + size, weight(padding));
        }
        for &byte in text {
            match self.digraphs.iter().find(|digraph| digraph[0] == byte) {
                Some(&[_, first, second]) => out.extend([weight(first), weight(second)]),
                None => out.push(weight(byte)),
            }
        }
        out.resize(start + size * 2, weight(padding));
    }

    pub(crate) fn push_part(
        &self,
        Part { slot, descending }: Part,
        nocase: bool,
        record: &[u8],
        out: &mut Vec<u8>,
    ) {
        let start = out.len();
        match slot.kind {
            FieldType::String | FieldType::Group => {
                self.push_text(slot.content(record), slot.size, nocase, b' ', out)
            }
            FieldType::CString | FieldType::PString => {
                self.push_text(slot.content(record), slot.size, nocase, 0, out)
            }
            FieldType::Byte
            | FieldType::UShort
            | FieldType::ULong
            | FieldType::Date
            | FieldType::Time => {
                out.extend(record[slot.range()].iter().rev());
            }
            FieldType::Short | FieldType::Long => {
                out.extend(record[slot.range()].iter().rev());
                out[start] ^= 0x80;
            }
            FieldType::Decimal { .. } | FieldType::PDecimal { .. } => {
                out.extend(&slot.units(record).to_be_bytes()[16 - slot.size..]);
                out[start] ^= 0x80;
            }
            FieldType::SReal | FieldType::Real | FieldType::BFloat4 | FieldType::BFloat8 => {
                // Adding zero makes minus zero plus.
                let bits = (slot.get(record).to_real() + 0.0).to_bits();
                out.extend(
                    if bits >> 63 == 0 {
                        bits | 1 << 63
                    } else {
                        !bits
                    }
                    .to_be_bytes(),
                );
            }
        }
        if descending {
            out[start..].iter_mut().for_each(|byte| *byte = !*byte);
        }
    }

    /// The first `parts` components of a record's key.
    pub(crate) fn key(&self, key: &KeyDef, parts: usize, record: &[u8]) -> Vec<u8> {
        let parts = &key.parts[..parts.min(key.parts.len())];
        let mut out = Vec::with_capacity(parts.iter().map(|part| part.slot.size + 4).sum());
        for &part in parts {
            self.push_part(part, key.nocase, record, &mut out);
        }
        out
    }

    pub(crate) fn whole_key(&self, key: &KeyDef, record: &[u8]) -> Vec<u8> {
        self.key(key, key.parts.len(), record)
    }
}

/// The lowest bytes above everything that starts with `prefix`, if there are any.
pub(crate) fn after_prefix(mut prefix: Vec<u8>) -> Option<Vec<u8>> {
    while prefix.pop_if(|last| *last == u8::MAX).is_some() {}
    *prefix.last_mut()? += 1;
    Some(prefix)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sorted(environment: &[u8], nocase: bool, words: &[&[u8]]) -> Vec<Vec<u8>> {
        let collation = Collation::parse(environment, CodePage::default());
        let mut words: Vec<_> = words.iter().map(|word| word.to_vec()).collect();
        words.sort_by_key(|word| {
            let mut key = Vec::new();
            collation.push_text(word, 8, nocase, b' ', &mut key);
            key
        });
        words
    }

    #[test]
    fn listed_characters_exchange_places() {
        assert_eq!(
            sorted(b"CLACOLSEQ=\"CA\"\r\n", false, &[b"A", b"B", b"C", b"D"]),
            [b"C", b"B", b"A", b"D"]
        );
    }

    #[test]
    fn a_digraph_sorts_as_its_two_letters() {
        let words: [&[u8]; 3] = [b"Baf", b"B\xE4r", b"Bad"];
        assert_eq!(
            sorted(b"CLADIGRAPH=\"\xC4Ae,\xE4ae\"", false, &words),
            [b"Bad", b"B\xE4r", b"Baf"]
        );
    }

    #[test]
    fn nocase_compares_in_lower_case() {
        assert_eq!(sorted(b"", true, &[b"B", b"a", b"_"]), [b"_", b"a", b"B"]);
    }
}
