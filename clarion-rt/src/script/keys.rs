//! Keys by the names of their equates.

use crate::window::codes::key;

const NAMES: [(&str, i32); 21] = [
    ("bs", key::BS),
    ("tab", key::TAB),
    ("enter", key::ENTER),
    ("pause", 0x13),
    ("esc", key::ESC),
    ("space", key::SPACE),
    ("pgup", key::PG_UP),
    ("pgdn", key::PG_DN),
    ("end", key::END),
    ("home", key::HOME),
    ("left", key::LEFT),
    ("up", key::UP),
    ("right", key::RIGHT),
    ("down", key::DOWN),
    ("insert", key::INSERT),
    ("delete", key::DELETE),
    ("ast", 0x6A),
    ("plus", 0x6B),
    ("minus", 0x6D),
    ("decimal", 0x6E),
    ("slash", 0x6F),
];

/// `CtrlS`, `Ctrl+S`, `F2Key` or `Tab`, in any case.
pub(super) fn code(name: &str) -> Option<i32> {
    let name = name.to_ascii_lowercase().replace('+', "");
    let (mut rest, mut modifiers) = (name.strip_suffix("key").unwrap_or(&name), 0);
    let prefixes = [
        ("ctrl", key::CTRL),
        ("alt", key::ALT),
        ("shift", key::SHIFT),
    ];
    while let Some((after, modifier)) = prefixes
        .iter()
        .find_map(|&(prefix, modifier)| Some((rest.strip_prefix(prefix)?, modifier)))
    {
        (rest, modifiers) = (after, modifiers | modifier);
    }
    let function = rest
        .strip_prefix('f')
        .and_then(|number| number.parse::<i32>().ok())
        .filter(|number| (1..=12).contains(number));
    let plain = match rest.strip_prefix("key").unwrap_or(rest).as_bytes() {
        [single] if single.is_ascii_alphanumeric() => single.to_ascii_uppercase().into(),
        _ => function.map(|number| key::F1 + number - 1).or(NAMES
            .iter()
            .find(|known| known.0 == rest)
            .map(|known| known.1))?,
    };
    Some(plain + modifiers)
}
