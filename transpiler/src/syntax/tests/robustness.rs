use super::{parse, parse_with};

const PROGRAM: &str = "  PROGRAM
  INCLUDE('part','One'),ONCE
  MAP
Sum PROCEDURE(<*LONG[] A>,LONG B=1),LONG,PROC
  END
On EQUATE(0FFh)
  COMPILE('***',On=255)
W WINDOW('Ré<13,10>-{3}'),AT(,,9,9) ! é
    ENTRY(@N$(9.2)),USE(?E)
  END
  ***
  CODE
  OMIT('**')
  prose **
? IF W$?E{PROP:Text} & S[1:2] = @P#P THEN DO R ELSE X# += .5.
R ROUTINE
  CASE 1; OF 1 TO 2; LOOP I = 1 TO |
    2; UNTIL 0
  END
";

const PIECES: &str = "\n \n \n PROGRAM MEMBER CODE DATA MAP MODULE GROUP CLASS WINDOW ITEMIZE EQUATE PROCEDURE ROUTINE IF \
    THEN ELSE ELSIF CASE OF OROF LOOP WHILE TIMES TO END NEW NOT RETURN PRAGMA INCLUDE SECTION OMIT COMPILE \
    OMIT('') COMPILE('é') OMIT('\t') SECTION('One') SECTION('One' INCLUDE('part','One') INCLUDE('part') INCLUDE('main.clw'),ONCE \
    *** A A.B é € 1 1.5 1e 0FFh 'a' '<1>{9}' ' @ @N~ @K\\ @Pé ( ) [ ] { } < > = & * - ~ ? $ # \" , . : ; :=: | !";

/// Inserts pieces of Clarion into a valid program, and cuts pieces out.
fn damaged(text: &str, random: &mut fastrand::Rng) -> String {
    let pieces: Vec<_> = PIECES.split(' ').chain([" "]).collect();
    let mut text = text.to_owned();
    for _ in 0..random.usize(1..30) {
        let start = text.floor_char_boundary(random.usize(..=text.len()));
        let length = if random.u8(..20) == 0 {
            text.len()
        } else {
            random.usize(..4)
        };
        let piece = random.choice(&pieces).unwrap().to_string() + random.choice(["", " "]).unwrap();
        text.replace_range(start..text.floor_char_boundary(start + length), &piece);
    }
    text
}

#[test]
fn damaged_source_gives_diagnostics_that_can_be_shown() {
    let part = "Z LONG\n SECTION('One')\nY LONG\n SECTION('Two')";
    assert_eq!(parse_with(PROGRAM, &[("part", part)]).messages(), "");
    let mut refused = 0;
    for seed in 0..800 {
        let mut random = fastrand::Rng::with_seed(seed);
        let parsed = parse_with(
            &damaged(PROGRAM, &mut random),
            &[("part", &damaged(part, &mut random))],
        );
        for span in parsed
            .diagnostics
            .iter()
            .filter_map(|diagnostic| diagnostic.span)
        {
            assert!(
                parsed
                    .sources
                    .text(span.file)
                    .get(span.start as usize..span.end as usize)
                    .is_some(),
                "seed {seed}"
            );
        }
        refused += usize::from(parsed.messages().contains("error"));
    }
    assert!(refused > 600, "only {refused} were refused");
}

#[test]
fn limits_are_refusals() {
    let many = |piece: &str| format!(" PROGRAM\n CODE\n X = 1\n{}", piece.repeat(50_000));
    let value = |piece: &str| format!(" PROGRAM\n CODE\n X = {}1", piece.repeat(50_000));
    for (source, message) in [
        (value("("), "nested more than 200 deep"),
        (value("-"), "nested more than 200 deep"),
        (value("NEW "), "nested more than 200 deep"),
        (value("F("), "nested more than 200 deep"),
        (value("1+"), "more than 4000 operators"),
        (value("A."), "more than 4000 operators"),
        (many(" IF A\n"), "nested more than 200 deep"),
        (many(" )\n"), "too many errors"),
        (
            many(" X = 'a{999999}'\n"),
            "the strings of this module hold more than",
        ),
        (
            format!(" MEMBER\n{}", " GROUP\n".repeat(50_000)),
            "nested more than 200 deep",
        ),
        (
            " MEMBER\nA STRING('a{99999999999}')".into(),
            "longer than 1048576 characters",
        ),
        (
            " INCLUDE('main.clw')\n INCLUDE('main.clw')".into(),
            "INCLUDE is nested more than 64 deep",
        ),
    ] {
        let diagnostics = parse(&source).diagnostics;
        assert!(
            diagnostics.last().unwrap().message.contains(message),
            "{message}: {diagnostics:?}"
        );
    }
    assert_eq!(parse(&value("'a' & ")).messages(), "");
}

#[test]
fn includes_that_multiply_are_refused() {
    let files: Vec<_> = (0..40)
        .map(|level| {
            (
                level.to_string(),
                format!(" INCLUDE('{}')\n", level + 1).repeat(2),
            )
        })
        .collect();
    let files: Vec<_> = files
        .iter()
        .map(|(name, text)| (&**name, &**text))
        .chain([("40", "")])
        .collect();
    assert!(
        parse_with(" MEMBER\n INCLUDE('0')", &files)
            .messages()
            .contains("includes more than 256 MB")
    );
}
