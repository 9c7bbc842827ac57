//! What a program knows before its first line: the standard equates and the predefined symbols.

use std::fmt::Write;

/// The files that the built-in set stands in for, without their extension `.clw`.
const FILES: [&str; 7] = [
    "equates", "errors", "keycodes", "ocxevent", "prnprop", "property", "tplequ",
];

const MODIFIERS: [(&str, i64); 6] = [
    ("Shift", 0x100),
    ("Ctrl", 0x200),
    ("CtrlShift", 0x300),
    ("Alt", 0x400),
    ("AltShift", 0x500),
    ("CtrlAlt", 0x600),
];

/// The symbols that are 1: Clarion 11.1 for 32 bits, which defines the symbol of each release before it too.
const SET: &str = "_WIDTH32_ _CW_ _CLW15_ _CLW20_ _CLW21_ _C5_ _C55_ _C60_ _C61_ _C62_ _C63_ _C70_ _C71_ _C72_ _C73_ \
    _C80_ _C90_ _C91_ _C100_ _C110_ _C111_ _VER_C4 _VER_C5 _VER_C55 _VER_C60 LIB_MODE";
const OTHERS: [(&str, i32); 3] = [("_CWVER_", 11_100), ("_DEBUG_", 0), ("DLL_MODE", 0)];

pub fn predefined_symbols() -> impl Iterator<Item = (String, i32)> {
    let set = SET.split_whitespace().map(|name| (name, 1));
    set.chain(OTHERS)
        .map(|(name, value)| (name.to_owned(), value))
}

/// What differs from the predefined symbols in Clarion 5.5.
pub fn symbols_of_5_5() -> impl Iterator<Item = (String, i32)> {
    let release = |name: &str| {
        name.trim_start_matches("_VER")
            .trim_matches(['_', 'C'])
            .parse::<u32>()
            .ok()
    };
    let later = SET
        .split_whitespace()
        .filter(move |name| release(name).is_some_and(|release| release >= 60));
    later
        .map(|name| (name.to_owned(), 0))
        .chain([("_CWVER_".to_owned(), 5500)])
}

pub fn stands_in_for(file_name: &str) -> bool {
    let name = file_name
        .rsplit(['/', '\\'])
        .next()
        .unwrap_or(file_name)
        .to_ascii_lowercase();
    name.strip_suffix(".clw")
        .is_some_and(|stem| FILES.contains(&stem))
}

/// The whole set as Clarion source.
pub fn source() -> String {
    let mut source = String::new();
    let (mut form, mut prefix, mut value) = ("", "", 0);
    for line in include_str!("equates.txt")
        .lines()
        .filter(|line| !line.is_empty() && !line.starts_with('#'))
    {
        if !line.starts_with(' ') {
            (form, prefix) = line.split_once(' ').unwrap_or((line, ""));
            continue;
        }
        for entry in line.split_whitespace() {
            let (name, written) = entry.split_once('=').unwrap_or((entry, ""));
            value = i64::from_str_radix(written, if form == "dec" { 10 } else { 16 })
                .unwrap_or(value + 1);
            declare(&mut source, form, prefix, name, value).expect("a String takes any text");
        }
    }
    source + &include_str!("types.clw").replace('\r', "")
}

fn declare(
    source: &mut String,
    form: &str,
    prefix: &str,
    name: &str,
    value: i64,
) -> std::fmt::Result {
    match form {
        "keys" => MODIFIERS
            .iter()
            .try_for_each(|(modifier, bits)| declare(source, "hex", modifier, name, value | bits)),
        "bytes" => {
            let [.., a, b, c, d] = value.to_be_bytes();
            writeln!(source, "{prefix}{name} EQUATE('<{a},{b},{c},{d}>')")
        }
        "hex" if value >= 0 => writeln!(source, "{prefix}{name} EQUATE(0{value:X}h)"),
        _ => writeln!(source, "{prefix}{name} EQUATE({value})"),
    }
}
