use super::{parse, parse_with};
use crate::source::FileId;
use crate::syntax::comments::CommentKind::{OwnLine, Skipped, Trailing};

/// The labels that end up declared.
#[track_caller]
fn labels(source: &str, includes: &[(&str, &str)]) -> String {
    let parsed = parse_with(&format!(" MEMBER\n{source}"), includes);
    let declarations = parsed.valid_module().declarations.iter();
    declarations
        .filter_map(|declaration| Some(declaration.label.as_ref()?.text.as_str()))
        .collect()
}

#[test]
fn conditions_see_the_equates_before_them() {
    for (condition, holds) in [
        ("Two", true),
        ("two=2", true),
        ("Two>2", false),
        ("Later", false),
        ("Later=0", true),
        ("P:B=6", true),
        ("Set", true),
    ] {
        let source = |directive| {
            format!(
                "Two EQUATE(1+1)\n ITEMIZE(5),PRE(P)\nA EQUATE\nB EQUATE\n END\n PRAGMA('define(Set=>on)')\n \
                 {directive}('***',{condition})\nX LONG\n ***\nLater EQUATE(1)"
            )
        };
        assert_eq!(
            labels(&source("COMPILE"), &[]).contains('X'),
            holds,
            "{condition}"
        );
        assert_eq!(
            labels(&source("OMIT"), &[]).contains('X'),
            !holds,
            "{condition}"
        );
    }
}

#[test]
fn a_procedures_equates_end_with_it() {
    let parsed = parse(
        " MEMBER\nA PROCEDURE\nOn EQUATE(1)\n CODE\nB PROCEDURE\n CODE\n COMPILE('!x',On)\n ) !x",
    );
    assert_eq!(parsed.messages(), "");
}

#[test]
fn omitted_text_need_not_be_clarion() {
    assert_eq!(
        labels(
            " OMIT('stop')\n it's \"prose\" |\n until stop here |\nA LONG",
            &[]
        ),
        "A"
    );
}

#[test]
fn code_on_the_last_line_belongs_to_the_block() {
    assert_eq!(
        labels(
            " COMPILE('***')\nA LONG !***\n OMIT('***')\nB LONG !***\nC LONG",
            &[]
        ),
        "AC"
    );
    assert_eq!(
        labels(" COMPILE('***')\nA STRING('***')\nB LONG", &[]),
        "AB"
    );
}

#[test]
fn blocks_nest_even_with_one_terminator() {
    assert_eq!(
        labels(
            " COMPILE('***')\nA LONG\n OMIT('***')\nB LONG\n ***\nC LONG\n ***\nD LONG",
            &[]
        ),
        "ACD"
    );
    assert_eq!(
        labels(
            " COMPILE(' out')\n COMPILE('in')\nA LONG\n !in\n out\nB LONG",
            &[]
        ),
        "AB"
    );
}

#[test]
fn includes_are_text() {
    let includes = [("open", "G GROUP\nA LONG"), ("b", "B LONG")];
    assert_eq!(
        labels(
            " INCLUDE('open')\n END\nINCLUDE('b'); INCLUDE 'b'\n INCLUDE('b'),ONCE",
            &includes
        ),
        "GBB"
    );
}

#[test]
fn sections() {
    let includes = [(
        "s",
        "A LONG\n SECTION('One')\nB LONG\n SECTION('Two')\nC LONG",
    )];
    assert_eq!(
        labels(
            " INCLUDE('s','two')\n INCLUDE('s','One')\n INCLUDE('s')",
            &includes
        ),
        "CBABC"
    );
    assert_eq!(
        labels(
            " INCLUDE('s','One'),ONCE\n INCLUDE('s','ONE'),ONCE\n INCLUDE('s','Two'),ONCE",
            &includes
        ),
        "BC"
    );
}

#[test]
fn comments_and_skipped_lines_are_kept_by_line() {
    let guarded = " OMIT('_end_',Seen)\nSeen EQUATE(1) !once\n!_end_";
    let sections = "!unread\n SECTION('a')\n!read\n SECTION('b')\n!unread";
    let source = "!head \n MEMBER\nA STRING('!'), | why\n | ! more\n AUTO\n OMIT('**') !off\nB LONG !gone\n **\n \
                  INCLUDE('g')\n INCLUDE('g')\n INCLUDE('s','a')\n!tail";
    let parsed = parse_with(source, &[("g", guarded), ("s", sections)]);
    parsed.valid_module();
    let comments = |file| {
        let comments = parsed.comments.of(FileId(file)).iter();
        comments
            .map(|comment| (comment.line, comment.text.as_str(), comment.kind))
            .collect::<Vec<_>>()
    };
    let main = [
        (1, "head", OwnLine),
        (3, " why", Trailing),
        (4, " more", OwnLine),
        (6, "off", Trailing),
        (7, "B LONG !gone", Skipped),
        (8, " **", Skipped),
        (12, "tail", OwnLine),
    ];
    assert_eq!(comments(0), main);
    assert_eq!(comments(1), [(2, "once", Trailing), (3, "_end_", OwnLine)]);
    assert_eq!(comments(2), [(3, "read", OwnLine)]);
}
