//! Results seen from programs built with Clarion itself, and those that its help states.

use clarion_rt::prelude::*;

use super::support::shown;

/// The observations were left-justified, so they say nothing of the spaces around a result.
fn check_formats(value: impl AsValue, cases: &[(&str, &str)]) {
    for (picture, expected) in cases {
        assert_eq!(shown(value.format(picture)).trim(), *expected, "{picture}");
    }
}

#[test]
fn integer_arithmetic() {
    assert_eq!((modulo(-9, 12), modulo(-1, 12)), (3, 11));
    let stored = Fixed::<9, 3>::new(divide(-9 + 1, 12));
    assert_eq!(shown(stored), "-0.667");
    assert_eq!(shown(int(stored)), "0");
    assert_eq!(shown(real_int(-0.667)), "0");
    assert_eq!(
        shown(divide(100_000, 3)),
        format!("33333.{}", "3".repeat(31))
    );
    assert_eq!(
        (
            to_byte(300.9.to_long()),
            to_short("40000.7".to_long()),
            to_ushort(-1)
        ),
        (44, -25536, 65535)
    );
}

#[test]
fn dates_from_parts() {
    assert_eq!((date(-2, 4, 2024), date(0, 4, 2024)), (-1, -1));
    assert_eq!(
        (date(7, -27, 2024), date(7, 4, 2024), date(10, 4, 2023)),
        (81607, 81638, 81364)
    );
    assert_eq!((month(81607), day(81607), year(81607)), (6, 3, 2024));
    assert_eq!(date(14, 29, 1999), date(2, 29, 2000));
    assert_eq!((date(1, 1, 1801), date(12, 31, 2099)), (4, 109_211));
    assert_eq!(date(7, 7, 2024) % 7, 0);
}

#[test]
fn numeric_pictures() {
    let cases = [
        ("@n15.2", "1,234,567.89"),
        ("@n$15.2", "$1,234,567.89"),
        ("@n_15.2", "1234567.89"),
        ("@n-15.2", "-1,234,567.89"),
        ("@n-_15.2", "-1234567.89"),
        ("@n-015.2", "-00001234567.89"),
        ("@n*15.2-", "****1234567.89-"),
        ("@n$-15.2", "$-1,234,567.89"),
        ("@n$(15.2)", "$(1,234,567.89)"),
        ("@n$(_15.2)", "$(1234567.89)"),
        ("@n$-_15.2", "$-1234567.89"),
        ("@n15`2~kr~", "1.234.567,89kr"),
        ("@n~kr~-15`2", "kr-1.234.567,89"),
        ("@e15.1", "-1.2345679E+006"),
        ("@e15.2", "-12.345679E+005"),
    ];
    check_formats(dec!(-1234567.89), &cases);
    check_formats(-1_234_567.89, &cases);
    check_formats("-1234567.89", &cases);
    check_formats(dec!(-100.89), &[("@n-8.2~%~", "-100.89%")]);
    check_formats(dec!(0.12345), &[("@n7.5b", "0.12345")]);
    check_formats(1, &[("@n~X~1b", "X"), ("@n~Yes~3b", "Yes")]);
    check_formats(1120, &[("@p***-**-####p", "***-**-1120")]);
}

#[test]
fn date_pictures() {
    let results = [
        "7/03/24",
        "7/03/2024",
        "JUL  3,2024",
        "July  3, 2024",
        "3/07/24",
        "3/07/2024",
        "3 JUL 24",
        "3 JUL 2024",
        "24/07/03",
        "2024/07/03",
        "240703",
        "20240703",
        "07/24",
        "07/2024",
        "24/07",
        "2024/07",
    ];
    for (style, expected) in (1..).zip(results) {
        check_formats(81637, &[(&format!("@d{style}"), expected)]);
    }
    check_formats(-1, &[("@d2", "##/##/####")]);
}

#[test]
fn time_pictures() {
    let results = [
        "16:47",
        "1647",
        "4:47PM",
        "16:47:18",
        "164718",
        "4:47:18PM",
        "4:47 PM",
        "4:47:18 PM",
    ];
    for (style, expected) in (1..).zip(results) {
        check_formats(6_043_801, &[(&format!("@t{style}"), expected)]);
    }
    assert_eq!(shown("12:30:00".deformat("@t4")), "4500001");
}

#[test]
fn deformat_takes_the_point_from_its_column() {
    assert_eq!(shown("(1,234.56)".deformat_plain()), "1234.56");
    for (text, picture, expected) in [
        ("(1,234.56)", "@n(15.2)", "-123456."),
        ("1.234,56", "@n-10`2", "12345."),
        (" 1.234,56", "@n-10`2", "1234.6"),
        ("  1.234,56", "@n-10`2", "01234.56"),
        ("123456", "@n-10", "123456"),
        (" 123,456", "@n-10", "123456"),
    ] {
        assert_eq!(
            shown(text.deformat(picture)),
            expected,
            "{text:?} {picture}"
        );
    }
}

#[test]
fn rounding_to_an_order() {
    assert_eq!(round(5163, 100), 5200);
    assert_eq!(round(dec!(657.50), 1), 658);
    assert_eq!(round(51.63594, dec!(0.01)), dec!(51.64));
    assert_eq!(round(dec!(1.26), dec!(0.55)), dec!(1.3));
    assert_eq!(round(1250, 155), 1300);
    assert_eq!(
        (
            real_round(5163.0, 155.0),
            real_round(51.63594, 0.01),
            real_round(-2.5, 1.0)
        ),
        (5200.0, 51.64, -3.0)
    );
}

#[test]
fn searching() {
    assert_eq!(instring("\\", "c:\\a\\b.txt  ", -1, 12), 5);
    assert_eq!(instring("EF", "ABCDEFGH", 2, 1), 3);
    assert!(matches(
        "Shape  CLASS,TYPE",
        "^[^ ]+ +{CLASS|INTERFACE}[ ,(]",
        2
    ));
    assert!(!matches(
        "Shape  GROUP,TYPE",
        "^[^ ]+ +{CLASS|INTERFACE}[ ,(]",
        2
    ));
    assert_eq!(
        ["1234.56", "1,234.56", "1.23E-4"].map(numeric),
        [true, false, true]
    );
    assert_eq!(shown("ABC".substring(-1, 1)), "C");
}

#[test]
fn a_bad_picture_is_twenty_characters_of_string() {
    assert_eq!(shown(12.format("@q7")), format!("{:20}", "12"));
}
