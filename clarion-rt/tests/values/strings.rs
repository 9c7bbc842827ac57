//! Text, conversions and the string built-ins.

use clarion_rt::CodePage;
use clarion_rt::prelude::*;
use fastrand::Rng;

use super::support::{Start, passes_alone, shown};

#[test]
fn concatenation_borrows_and_goes_left_to_right() {
    let (name, text) = (Text::from("Åsa"), 1);
    let mut counter = 0;
    let mut next = || {
        counter += 1;
        counter
    };
    let joined = text!(
        "{{{name}}} {text} {}{} {} {}",
        next(),
        next(),
        Fixed::<9, 2>::new(dec!(-1.5)),
        1 < 2,
    );
    assert_eq!(shown(joined), "{Åsa} 1 12 -1.5 1");
    assert_eq!(name.as_bytes(), b"\xC5sa");
}

#[test]
fn reals_show_fifteen_digits() {
    let reals = [
        0.1 + 0.2,
        2.0 / 3.0,
        -0.0,
        123_456_789_012.0,
        1e15,
        -1.5e-20,
        0.000_01,
    ];
    let expected = [
        "0.3",
        "0.666666666666667",
        "0",
        "123456789012",
        "1E+15",
        "-1.5E-20",
        "0.00001",
    ];
    assert_eq!(reals.map(shown), expected);
}

#[test]
fn text_gives_the_number_that_it_starts_with() {
    let texts = [
        "  42  ",
        "-7.9",
        "+3",
        "1e3",
        "12abc",
        "abc",
        "",
        "4294967297",
        "2e",
    ];
    assert_eq!(
        texts.map(|text| text.to_long()),
        [42, -7, 3, 1000, 12, 0, 0, 1, 2]
    );
    assert_eq!(
        (".5".to_real(), 4_294_967_297.5.to_long(), (-1).to_ulong()),
        (0.5, 1, u32::MAX)
    );
    assert_eq!(
        ["0", " ", ""].map(|text| text.is_true()),
        [true, false, false]
    );
    assert_eq!(
        ["-1", " 1 ", "1-", "", "-", "1 2"].map(numeric),
        [true, true, false, false, false, false]
    );
}

#[test]
fn comparison_pads_text_and_converts_for_numbers() {
    let text = Text::from("ab");
    assert_eq!([text == "ab  ", text > "ab\t", text < "ab!"], [true; 3]);
    let (written, number) = (Value::from("10"), Value::from(10.0));
    assert_eq!(
        [
            written < "9",
            written > 9,
            number > "9",
            written == dec!(10.0)
        ],
        [true; 4]
    );
    assert!(inrange("10", "9", 11) && !inrange(dec!(11.5), 9, 11));
    assert_eq!(inlist(2, &[Text::from("1"), "2 ".into(), "2".into()]), 2);
}

#[test]
fn justification_and_parts() {
    let text = " ab   ";
    assert_eq!(
        [text.left(), text.right(), text.center(), text.clip()].map(shown),
        ["ab    ", "    ab", "  ab  ", " ab"]
    );
    assert_eq!(
        [
            text.left_in(1),
            text.right_in(1),
            text.center_in(5),
            text.left_in(-1)
        ]
        .map(shown),
        ["a", "b", " ab  ", ""]
    );
    let parts = [
        (2, 2),
        (3, 9),
        (9, 1),
        (0, 2),
        (-2, 9),
        (1, -1),
        (i32::MIN, i32::MAX),
    ];
    assert_eq!(
        parts.map(|(start, length)| shown("abcd".substring(start, length))),
        ["bc", "cd", "", "", "cd", "", "abcd"]
    );
    assert_eq!(
        (shown(all("ab", 5)), shown(chr(65)), "".val(), 1234.length()),
        ("ababa".into(), "A".into(), 0, 4)
    );
    assert_eq!(shown(Text::from("abcd").slice(2, 3)), "bc");
}

#[test]
#[should_panic(expected = "slice [3 : 5] is outside a string of 4 characters")]
fn a_slice_past_the_end_fails() {
    Text::from("abcd").slice(3, 5);
}

#[test]
fn instring_agrees_with_trying_each_step() {
    let mut rng = Rng::with_seed(8);
    for _ in 0..5000 {
        let word = |rng: &mut Rng, length| -> String {
            (0..length).map(|_| rng.char('a'..='b')).collect()
        };
        let (short, long) = (rng.usize(1..4), [rng.usize(0..12), 300][rng.usize(..2)]);
        let (needle, haystack) = (word(&mut rng, short), word(&mut rng, long));
        let (step, start) = ([-1, 1, 1, 2, 3][rng.usize(..5)], rng.i32(1..14));
        let mut positions = (0..400)
            .map(|count| start + count * step)
            .filter(|&at| at >= 1);
        let found = positions.find(|&at| {
            haystack
                .get(at as usize - 1..)
                .is_some_and(|rest| rest.starts_with(&needle))
        });
        assert_eq!(
            instring(&needle, &haystack, step, start),
            found.map_or(0, |at| (at - 1) / step.abs() + 1)
        );
    }
    assert_eq!(
        (instring("cd", "abcd", 0, 1), instring("", "abc", 1, 1)),
        (2, 0)
    );
}

#[test]
fn matching_modes() {
    for (subject, pattern, mode, expected) in [
        ("Riga ", "Riga", 0, true),
        ("Riga", "RIGA", 0, false),
        ("Ärla", "äRLA", 0x10, true),
        ("report.txt  ", "r*.t?t ", 1, true),
        ("report.txt", "R*", 1, false),
        ("abcabd", "*AB?", 0x11, true),
        ("Robert", "Rupert", 3, true),
        ("Tymczak", "Tymsk", 3, false),
        ("Ashcraft", "Acraft", 3, true),
        ("f(x)", "^f(x)$", 2, true),
        ("ababc", "^{ab}+c$", 2, true),
        ("a.b", r"a\.b", 2, true),
        ("axb", r"a\.b", 2, false),
        ("5", r"\d", 2, false),
        ("]", "[]x]", 2, true),
        ("-", "[a-]", 2, true),
        ("Q", "[^a-z]", 0x12, false),
        ("aab", "^a+?b", 2, true),
        ("b", "^a+?b", 2, true),
        ("*x", "*x", 2, true),
        ("ab", "{ab", 2, false),
        ("ab", "[ab", 2, false),
    ] {
        assert_eq!(
            matches(subject, pattern, mode),
            expected,
            "{subject:?} {pattern:?}"
        );
    }
    assert_eq!(
        [
            strpos("née 42", "[0-9]+", false),
            strpos("abc", "B|x", true),
            strpos("abc", "B", false)
        ],
        [5, 2, 0]
    );
}

#[test]
fn quoting_reverses() {
    assert_eq!(
        shown(quote("it's <a> {b}\r==========", 0)),
        "it''s <<a> {{b}<13>={10}"
    );
    assert_eq!(shown(quote("it's <a>", 1)), "it''s <a>");
    assert_eq!(shown(unquote("<41h, 66>-{3}<x>{")), "AB---<x>{");
    let mut rng = Rng::with_seed(9);
    for _ in 0..3000 {
        let runs = (0..rng.usize(0..6))
            .flat_map(|_| vec![b"'<{}>1a\0\n\xE9"[rng.usize(..10)]; [1, 2, 11][rng.usize(..3)]]);
        let original: Vec<u8> = runs.collect();
        assert_eq!(unquote(quote(&original[..], 0)).as_bytes(), original);
    }
}

#[test]
fn bits_and_math() {
    assert_eq!(
        [
            bshift(1, 31),
            bshift(-1, -28),
            bshift(1, 32),
            bshift(1, i32::MIN)
        ],
        [i32::MIN, 15, 0, 0]
    );
    assert_eq!([band(6, 3), bor(6, 3), bxor(6, 3)], [2, 7, 5]);
    assert_eq!(
        [sqrt(9.0), sqrt(-1.0), log10(1000.0), loge(0.0)],
        [3.0, 0.0, 3.0, 0.0]
    );
    assert_eq!(abs(dec!(-1.5)), dec!(1.5));
    let drawn: std::collections::BTreeSet<i32> = (0..500).map(|_| random(1, -1)).collect();
    assert_eq!(Vec::from_iter(drawn), [-1, 0, 1]);
}

#[test]
fn ties_attach_numbers_to_strings() {
    assert_eq!((tie("shape", 1, 30), tie("shape", 0, 40)), (1, 2));
    untie("shape", 1);
    assert_eq!(
        [tied("shape", 1), tied("shape", 2), tied("other", 2)],
        [0, 40, 0]
    );
}

#[test]
fn every_single_byte_page_keeps_all_bytes() {
    let bytes: Vec<u8> = (0..=255).collect();
    for page in CodePage::all().filter(|&page| page != CodePage::UTF_8) {
        assert_eq!(page.encode(&page.decode(&bytes)), &bytes[..], "{page}");
    }
    assert_eq!(
        CodePage::from_name("Windows-1257"),
        CodePage::from_number(1257)
    );
    assert_eq!(
        (CodePage::from_name("UTF-8"), CodePage::from_name("932")),
        (Some(CodePage::UTF_8), None)
    );
}

#[test]
fn letters_follow_the_current_page() {
    passes_alone(Start::default(), || {
        assert_eq!(shown("éßā".upper()), "Éß?");
        assert!(is_alpha("é") && is_lower("é") && !is_upper("é") && !is_alpha("1a"));
        CodePage::from_number(1257).unwrap().make_current();
        assert_eq!("rīga".upper().as_bytes(), b"R\xCEGA");
        CodePage::UTF_8.make_current();
        assert_eq!((shown("RĪGA".lower()), "ī".length()), ("rīga".into(), 2));
    });
}
