//! Reading the settings, which all start with `CLA`.

use super::Locale;
use crate::builtins::string::oem_to_ansi;
use crate::property::warn_once;
use crate::text_file::{self, Marked};
use crate::value::Text;

/// The items of `one,two` or `"one","two"`. Between quotes, a doubled quote is one.
fn items(value: &[u8]) -> Vec<Vec<u8>> {
    if !value.starts_with(b"\"") {
        return value.split(|&byte| byte == b',').map(Vec::from).collect();
    }
    let mut items: Vec<Vec<u8>> = Vec::new();
    let mut continues = false;
    for (index, piece) in value.split(|&byte| byte == b'"').enumerate() {
        match items.last_mut() {
            _ if index % 2 == 0 => continues = piece.is_empty(),
            Some(last) if continues => last.extend(b"\"".iter().chain(piece)),
            _ => items.push(piece.to_vec()),
        }
    }
    items
}

impl Locale {
    #[track_caller]
    pub(super) fn read(&mut self, file: &[u8]) {
        let mut is_oem = false;
        let text = text_file::in_code_page(file);
        for line in text.as_bytes().split(|byte| matches!(byte, b'\n' | b'\r')) {
            let Some(equals) = memchr::memchr(b'=', line) else {
                continue;
            };
            let name = line[..equals].trim_ascii().to_ascii_uppercase();
            let value = line[equals + 1..].trim_ascii();
            if name == b"CLACHARSET" {
                is_oem = value.eq_ignore_ascii_case(b"OEM") && Marked::of_settings(file).is_none();
            } else if name.starts_with(b"CLA") && is_oem {
                self.set(&name, oem_to_ansi(value.into()).as_bytes());
            } else if name.starts_with(b"CLA") {
                self.set(&name, value);
            }
        }
    }

    #[track_caller]
    pub(super) fn set(&mut self, name: &[u8], value: &[u8]) {
        let name = Text::from(name.trim_ascii()).to_string().to_uppercase();
        let is_system = value.trim_ascii().eq_ignore_ascii_case(b"WINDOWS");
        let items = if is_system { Vec::new() } else { items(value) };
        let collation = &mut self.collation;
        match (name.as_str(), items.as_slice()) {
            ("CLACOLSEQ", []) => {
                warn_once(
                    "CLACOLSEQ=WINDOWS is taken as AaBb..Zz: write the sequence out for other letters",
                );
                let letters = (b'A'..=b'Z').flat_map(|letter| [letter, letter + 32]);
                collation.reorder(&letters.collect::<Vec<_>>());
            }
            ("CLACOLSEQ", _) => collation.reorder(&items.join(&b',')),
            ("CLACASE", []) => collation.pair_cases(b"", b""),
            ("CLACASE", [upper, lower]) if upper.len() == lower.len() => {
                collation.pair_cases(upper, lower)
            }
            ("CLADIGRAPH", _) => {
                let list = items.join(&b',');
                let entries = list.split(|&byte| byte == b',');
                collation.digraphs = entries
                    .filter_map(|entry| entry.trim_ascii().try_into().ok())
                    .collect();
            }
            ("CLAAMPM", [] | [_, _]) => self.day_halves = items,
            ("CLAMONTH", _) if matches!(items.len(), 0 | 12) => self.months = items,
            ("CLAMON", _) if matches!(items.len(), 0 | 12) => self.short_months = items,
            ("CLABUTTON", _) => self.buttons = items,
            // Text is always in the program's code page, and names are always long.
            ("CLACHARSET" | "CLASYSTEMCHARSET" | "CLALFN", _) => {}
            ("CLACASE" | "CLAAMPM" | "CLAMONTH" | "CLAMON", _) => warn_once(format_args!(
                "the locale setting {name} is ignored: its items are too many, too few or unequal"
            )),
            _ => match name.strip_prefix("CLAMSG").map(str::parse) {
                Some(Ok(code)) => drop(self.errors.insert(code, items.join(&b','))),
                _ => warn_once(format_args!("the locale setting {name} is not supported")),
            },
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(file: &[u8]) -> Locale {
        let mut locale = Locale::standard();
        locale.read(file);
        locale
    }

    /// As keys, and as comparisons.
    fn sorted(file: &[u8], nocase: bool, words: &[&[u8]]) -> Vec<Vec<u8>> {
        let collation = read(file).collation;
        let mut words: Vec<_> = words.iter().map(|word| word.to_vec()).collect();
        words.sort_by_key(|word| {
            let mut key = Vec::new();
            collation.push_text(word, 8, nocase, b' ', &mut key);
            key
        });
        assert!(nocase || words.is_sorted_by(|a, b| collation.compare(a, b).is_lt()));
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

    #[test]
    fn an_oem_file_is_recoded() {
        let locale = read(b"CLACHARSET=OEM\r\nCLAMSG2=\"\x84h\"");
        assert_eq!(locale.errors[&2], b"\xE4h");
    }
}
