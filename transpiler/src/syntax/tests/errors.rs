use insta::assert_snapshot;

use super::{parse, parse_with};

#[test]
fn faulty_statements() {
    let source = "  PROGRAM
  CODE
  Total = (1 + 2
  Name = 'unclosed
  MESSAGE(\"hello\")
  IF Total > THEN Total = 0.
  Total = 1 2
  Total = 12x + 1
  Total = FORMAT(1, @P##-##)
  Total = 5 € 2
  LOOP Total
    Total = Total +
  END
  END
  Total = 080000000Fh
";
    assert_snapshot!(parse(source).messages());
}

#[test]
fn faulty_declarations() {
    let source = "  PROGRAM
  MAP
Add PROCEDURE(LONG A LONG B)
  END
  Total LONG
Count LONG = 5
Item GROUP
Name   STRING(20)
  CODE
Add PROCEDURE
Sum LONG
";
    assert_snapshot!(parse(source).messages());
}

#[test]
fn missing_ends() {
    let source = "  MEMBER
First PROCEDURE
  CODE
  LOOP
    IF Done
      BREAK
  END
Second PROCEDURE
  CODE
  CASE Choice
  OF 1
    IF Done THEN RETURN
  OF 2
  END
";
    assert_snapshot!(parse(source).messages());
}

#[test]
fn faulty_directives() {
    let source = "  MEMBER
  INCLUDE('parts','Missing')
  COMPILE('***','text')
  OMIT('never')
";
    assert_snapshot!(parse_with(source, &[("parts", "")]).messages());
}

#[test]
fn a_faulty_fragment_is_judged_as_what_it_most_resembles() {
    assert_snapshot!(parse("  Total = 0\n  IF Total THEN Total = ).\n  Total += 1\n").messages());
}
