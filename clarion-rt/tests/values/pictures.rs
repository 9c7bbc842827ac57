//! Pictures and dates against simple models.

use clarion_rt::prelude::*;
use fastrand::Rng;

use super::support::{Start, passes_alone, shown};

#[test]
fn results_fill_their_width() {
    for (value, picture, expected) in [
        ("2024", "@n4", "2024"),
        ("2024", "@n5", "2,024"),
        ("20245", "@n5", "#####"),
        ("1234567", "@n8", "1234,567"),
        ("0", "@n5.2", " 0.00"),
        ("0.004", "@n5.2b", "     "),
        ("-0.004", "@n-5.2", " 0.00"),
        ("0.25", "@n3.2", ".25"),
        ("9.995", "@n4.2", "####"),
        ("7", "@n03", "007"),
        ("7", "@n+4", "  +7"),
        ("7", "@n4-", "  7 "),
        ("7", "@n(5)", "   7 "),
        ("-7", "@n-$6", "   -$7"),
        ("7", "@n$*6", "$****7"),
        ("1234567.5", "@n12_`1", " 1 234 567,5"),
        ("1234567", "@n10.", " 1.234.567"),
        ("12.34", "@n_6v2", "  1234"),
        ("5", "@n~€~6.2", " €5.00"),
        ("0.000000032", "@e12.1", " 3.2000E-008"),
        ("1967865", "@e9.0", " .20E+007"),
        ("1967865", "@e15_.4", " 1 967.865E+003"),
        ("9.99999", "@e10`1", " 1,00E+001"),
        ("abcdef", "@s3", "abc"),
        ("ab", "@S4", "ab  "),
        ("0", "@d2", "  /  /    "),
        ("0", "@d2b", "          "),
        ("81637", "@d06.", "03.07.2024"),
        ("81637", "@d1", " 7/03/24"),
        ("81637", "@d8-", " 3-JUL-2024"),
        ("81637", "@d17", "7/3/2024"),
        ("81637", "@d18", "Wednesday, July 3, 2024"),
        ("0", "@t1", "  :  "),
        ("1", "@t3", "12:00AM"),
        ("360001", "@t04_", "01 00 00"),
        ("8640001", "@t1", "##:##"),
        ("5551234", "@P(###)###-####P", "(000)555-1234"),
        ("704", "@p<#ft <#Pp", " 7ft  4P"),
        ("123", "@P##P", "##"),
        ("0", "@P#-#PB", "   "),
        ("12345", "@K#####|-##K", "12345   "),
        ("1234567", "@K#####|-##K", "12345-67"),
        ("3marX1", r"@K<# ^^^\#_#K", " 3 MAR#x1"),
    ] {
        assert_eq!(shown(value.format(picture)), expected, "{value} {picture}");
    }
    assert_eq!(shown(1e40.format("@n5")), "#####");
}

#[test]
fn widths() {
    let pictures = [
        "@N$12.2",
        "@E12.1",
        "@S7",
        "@D3",
        "@D4",
        "@D17",
        "@T3",
        "@T8",
        "@P#€#P",
        r"@K#|\##K",
    ];
    assert_eq!(
        pictures.map(|token| Picture::parse(token).unwrap().width()),
        [12, 12, 7, 11, 18, 10, 7, 11, 3, 3]
    );
}

#[test]
fn malformed_tokens_are_refused() {
    for token in [
        "", "@", "@n", "@n0", "@n3.4", "@n(5", "@n5x", "@s", "@d0", "@d19", "@t9", "@P##p",
        "@e7.1", "@d1>100",
    ] {
        assert!(Picture::parse(token).is_err(), "{token}");
    }
}

#[test]
fn deformat_reads_what_people_type() {
    for (text, picture, expected) in [
        ("3-7-2024", "@d6", "81637"),
        ("3072024", "@d6", "81637"),
        ("3 july 2024", "@d6", "81637"),
        ("30/02/2024", "@d6", "0"),
        ("", "@d6", "0"),
        ("4:47 pm", "@t3", "6042001"),
        ("25:00", "@t1", "0"),
        ("12X9-3", "@P##X9-#P", "123"),
        (" 7ft  4in", "@P<#ft <#inP", "704"),
        ("555 1234", "@P(###)###-####P", "5551234"),
        ("AB-12", "@K^^-##K", "AB12"),
        ("-1 967.865E+003", "@e15_.4", "-1967865"),
    ] {
        assert_eq!(
            shown(text.deformat(picture)),
            expected,
            "{text:?} {picture}"
        );
    }
    assert_eq!(shown("$-1,234.50".deformat_plain()), "-1234.50");
    assert_eq!(shown("555-1234".deformat_plain()), "5551234");
}

#[test]
fn numbers_match_a_model_and_read_back() {
    let mut rng = Rng::with_seed(4);
    for _ in 0..1500 {
        let size = 10_i64.pow(rng.u32(1..12));
        let cents = rng.i64(-size..size);
        let value = Fixed::<15, 2>::from_units(cents.into());
        let (sign, mut whole) = (
            if cents < 0 { "-" } else { "" },
            (cents.abs() / 100).to_string(),
        );
        let ungrouped = format!("{sign}{whole}.{:02}", cents.abs() % 100);
        let width = rng.usize(5..20);
        let expected = if ungrouped.len() > width {
            "#".repeat(width)
        } else {
            format!("{ungrouped:>width$}")
        };
        assert_eq!(shown(value.format(format!("@n-_{width}.2"))), expected);

        for at in (1..whole.len()).rev().skip(2).step_by(3) {
            whole.insert(at, ',');
        }
        assert_eq!(
            shown(value.format("@n$-20.2")),
            format!("{:>20}", format!("${sign}{whole}.{:02}", cents.abs() % 100))
        );

        for picture in [
            "@n-18.2",
            "@n$(21.2)",
            "@n018.2-",
            "@n*18.2-",
            "@n~Ls.~-22`2",
            "@n-22_.2~ m2~",
            "@n-_15v2",
            "@e22.3",
        ] {
            assert_eq!(
                value.format(picture).deformat(picture).to_number(),
                value,
                "{picture}"
            );
        }
    }
}

#[test]
fn the_calendar_matches_counting_days() {
    let mut rng = Rng::with_seed(5);
    let mut standard = 4;
    for year_number in 1801..2500 {
        let leap = year_number % 4 == 0 && (year_number % 100 != 0 || year_number % 400 == 0);
        for (month_number, days) in (1..).zip([
            31,
            28 + i32::from(leap),
            31,
            30,
            31,
            30,
            31,
            31,
            30,
            31,
            30,
            31,
        ]) {
            for day_number in [1, rng.i32(1..=days), days] {
                let this = standard + day_number - 1;
                assert_eq!(date(month_number, day_number, year_number), this);
                assert_eq!(
                    (year(this), month(this), day(this)),
                    (year_number, month_number, day_number)
                );
                assert_eq!(
                    shown(this.format("@d10-")),
                    format!("{year_number}-{month_number:02}-{day_number:02}")
                );
                let picture = format!("@d{}", [2, 3, 4, 6, 8, 10, 12, 17, 18][rng.usize(..9)]);
                assert_eq!(
                    this.format(&picture).deformat(&picture).to_long(),
                    this,
                    "{picture}"
                );
            }
            standard += days;
        }
    }
    assert_eq!([0, -5, i32::MAX].map(year), [0; 3]);
    assert_eq!(
        (date(i32::MAX, 1, i32::MAX), date(1, i32::MAX, 2000)),
        (-1, -1)
    );
}

#[test]
fn times_match_a_model_and_read_back() {
    let mut rng = Rng::with_seed(6);
    for _ in 0..3000 {
        let (hour, minute, second) = (rng.i32(0..24), rng.i32(0..60), rng.i32(0..60));
        let time = hour * 360_000 + minute * 6000 + second * 100 + 1;
        assert_eq!(
            shown((time + rng.i32(0..100)).format("@t4")),
            format!("{hour:2}:{minute:02}:{second:02}")
        );
        for style in 1..=8 {
            let picture = format!("@t{style}");
            let lost = if matches!(style, 1..=3 | 7) {
                second * 100
            } else {
                0
            };
            assert_eq!(
                time.format(&picture).deformat(&picture).to_long(),
                time - lost,
                "{picture}"
            );
        }
    }
}

#[test]
fn no_token_or_text_panics() {
    let mut rng = Rng::with_seed(7);
    let junk = |rng: &mut Rng, alphabet: &[u8]| -> Text {
        (0..rng.usize(0..7))
            .map(|_| alphabet[rng.usize(..alphabet.len())])
            .collect::<Vec<u8>>()
            .into()
    };
    for _ in 0..40_000 {
        let kind = ["n", "n", "n", "e", "d", "t", "p", "k"][rng.usize(..8)];
        let end = if matches!(kind, "p" | "k") { kind } else { "" };
        let token = text!(
            "@{kind}{}{end}",
            junk(&mut rng, b"0129..`-+_*$~()vb<#|\\^ ")
        );
        let value = junk(&mut rng, b"01599.,-/ eJan(");
        let formatted = value.format(&token);
        if let Ok(picture) = Picture::parse(&token.to_string()) {
            assert!(
                formatted.as_bytes().len() <= picture.width(),
                "{value:?} {token}"
            );
        }
        value.deformat(&token);
    }
}

#[test]
fn two_digit_years_and_the_clock_follow_the_date_that_was_set() {
    passes_alone(Start::default(), || {
        set_clock(4_320_001);
        set_today(date(6, 15, 1996));
        assert_eq!(today(), date(6, 15, 1996));
        assert_eq!(clock() / 360_000, 12);
        assert_eq!(
            [15, 16, 96].map(|short| year(date(1, 1, short))),
            [2015, 1916, 1996]
        );
        let read = |text: &str, picture| year(text.deformat(picture).to_long());
        assert_eq!(
            [read("5/01/56", "@d1>60"), read("5/01/57", "@d1>60")],
            [2056, 1957]
        );
        assert_eq!(
            [read("5/01/86", "@d1<10"), read("5/01/85", "@d1<10")],
            [1986, 2085]
        );
        assert_eq!(read("5/01", "@d2"), 1996);
        let ages = [
            date(4, 16, 1996),
            date(4, 15, 1996),
            date(6, 16, 1994),
            date(6, 15, 1994),
        ];
        assert_eq!(
            ages.map(|birth| shown(age(birth, 0))),
            ["60 DAYS", "2 MOS", "23 MOS", "2 YRS"]
        );
    });
}
