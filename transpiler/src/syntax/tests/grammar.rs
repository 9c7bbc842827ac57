use super::{outline, parse};
use crate::syntax::ast::{ModuleKind, StringUnit};
use crate::syntax::literal;

#[track_caller]
fn assert_code(cases: &[(&str, &str)]) {
    for (source, expected) in cases {
        let parsed = parse(&format!(" PROGRAM\n CODE\n{source}"));
        let code = parsed.valid_module().code.as_ref().unwrap();
        assert_eq!(
            outline::statements(&code.statements),
            format!("[{expected}]"),
            "{source}"
        );
    }
}

#[track_caller]
fn assert_expressions(cases: &[(&str, &str)]) {
    for (source, expected) in cases {
        assert_code(&[(&format!(" X = {source}"), &format!("X Value {expected}"))]);
    }
}

#[track_caller]
fn assert_declarations(cases: &[(&str, &str)]) {
    for (source, expected) in cases {
        let parsed = parse(&format!(" MEMBER\n{source}"));
        assert_eq!(
            outline::declarations(&parsed.valid_module().declarations),
            *expected,
            "{source}"
        );
    }
}

#[test]
fn precedence() {
    assert_expressions(&[
        ("-2 ^ 2 ^ 3", "(((Minus 2) Power 2) Power 3)"),
        (
            "A - B * C % D - E",
            "((A Subtract ((B Multiply C) Modulo D)) Subtract E)",
        ),
        ("A & B + 1 & C = D", "((A & (B Add 1) & C) Equal D)"),
        ("(A & B) & C", "((A & B) & C)"),
        ("NOT A = B AND C", "((Not (A Equal B)) And C)"),
        ("A OR B AND C XOR D", "((A Or (B And C)) Xor D)"),
        ("~A &= NULL", "(Not (A Same NULL))"),
        ("1 + ~A", "(1 Add (Not A))"),
    ]);
}

#[test]
fn every_spelling_of_a_comparison() {
    for (operator, spellings) in [
        ("NotEqual", &["<>", "~=", "NOT =", "< >"]),
        ("LessOrEqual", &["<=", "=<", "~>", "NOT >"]),
        ("GreaterOrEqual", &[">=", "=>", "~<", "not <"]),
    ] {
        for spelling in spellings {
            assert_expressions(&[(&format!("A {spelling} B"), &format!("(A {operator} B)"))]);
        }
    }
}

#[test]
fn constants() {
    assert_expressions(&[
        (
            "F(0FFh,17o,101b,1E3h,0FFFFFFFF80000000h)",
            "F(255,15,5,483,2147483648)",
        ),
        (
            "F(1.50,.5,4294967296,25E-1)",
            "F(dec:1.50,dec:.5,dec:4294967296,real:2.5)",
        ),
        (
            "'It''s <<a> {{2} ! | <65,42h>-{3}'",
            "'It's <a> {2} ! | AB---'",
        ),
        ("'<b>{x} <1999>'", "'<b>{x} <1999>'"),
        (
            "F(@N$(10.2),@n-9`2~k, r~,@D6.,@P(#) !'#Pb,@K\\K#K)",
            "F(`@N$(10.2)`,`@n-9`2~k, r~`,`@D6.`,`@P(#) !'#Pb`,`@K\\K#K`)",
        ),
    ]);
    assert_eq!(
        literal::string("'<200>È'").unwrap().0,
        [StringUnit::Byte(200), StringUnit::Char('È')]
    );
}

#[test]
fn operands() {
    assert_expressions(&[
        (
            "SELF.Q.Items[1,2].Get(,A,)",
            "SELF->Q->Items[1,2]->Get(_,A,_)",
        ),
        (
            "F(S[1:2],S[A : B],S[A: B],S[A:B],S[I#:J#],S[])",
            "F(S[1..2],S[A..B],S[A..B],S[A:B],S[Long:I#..Long:J#],S)",
        ),
        (
            "Rate$ * End# & Word\"",
            "((Real:Rate$ Multiply Long:End#) & String:Word\")",
        ),
        ("Win$?List:2{PROP:Width,1}", "(Win $ ?List:2){PROP:Width,1}"),
        (
            "F(Win$Field{P},Win${P},{P},?,?SELF.Name,?4Rīki)",
            "F((Win $ Field){P},Win{P},0{P},?,?SELF.Name,?4Rīki)",
        ),
        (
            "F(NEW Shape,NEW(Shape),NEW STRING(5),NEW(STRING(5)))",
            "F(new<Shape>,new<Shape>,new<STRING(5)>,new<STRING(5)>)",
        ),
        ("A + | one\n  B + | ! two\nC", "((A Add B) Add C)"),
    ]);
}

#[test]
fn simple_statements() {
    assert_code(&[
        (" A += 1; A:=:B; Go", "A Operating(Add) 1; A Deep B; Go"),
        (
            " R &= (A); R &= (A) + 1; R &= A",
            "R Reference address<A>; R Reference (A Add 1); R Reference A",
        ),
        (" 0{P} = 1; ?Ole{'Run()'}", "0{P} Value 1; ?Ole{'Run()'}"),
        ("? ASSERT(A); B\n C", "debug ASSERT(A); debug B; C"),
        (
            "Top\nNext DO Work\n GOTO Top; RETURN (1); EXIT",
            "Top=>; Next=>do Work; goto Top; return 1; exit",
        ),
    ]);
}

#[test]
fn structures() {
    assert_code(&[
        (" IF A THEN B = 1.", "if A[B Value 1]"),
        (" IF A; IF B THEN C ELSE D..", "if A[if B[C] else[D]]"),
        (
            "IF A\n THEN B\nELSIF C\n RETURN\nEND",
            "if A[B] elsif C[return]",
        ),
        (
            " CASE A\n OF 1 TO 2 OROF 3; B\n OF 4\n ELSE C\n END",
            "case A of 1..2[] orof 3[B] of 4[] else[C]",
        ),
        (
            " EXECUTE A\n B\n BEGIN; C; D END\n ELSE E.",
            "execute A[B; begin[C; D]] else[E]",
        ),
        (
            "L LOOP I = 9 TO 1 BY -2; BREAK L.",
            "L=>loop I in 9..1 by (Minus 2)[break L]",
        ),
        (
            " LOOP N + 1 TIMES; CYCLE\n UNTIL A",
            "loop (N Add 1) times[cycle] until A",
        ),
        (" LOOP WHILE A; ACCEPT. .", "loop while A[accept[]]"),
    ]);
}

#[test]
fn data() {
    assert_declarations(&[
        (
            "A STRING(@N5),DIM(2,3) AUTO\nR &Shape",
            "A=STRING(`@N5`) +DIM(2,3) +AUTO(); R=&Shape",
        ),
        (
            "G GROUP(T),PRE(TO).\n GROUP\n BYTE\nEND",
            "G=Group(T)[] +PRE(TO); Group()[BYTE()]",
        ),
        (
            " ITEMIZE\nLoop EQUATE\nCode EQUATE(2)\n .",
            "Itemize()[Loop=equate; Code=equate 2]",
        ),
        (
            "Map Header\nTab Toolbar\n?Print EQUATE(7)",
            "Map=Header(); Tab=Toolbar(); ?Print=equate 7",
        ),
        (
            "F FILE\nK KEY(+A,-B)\n RECORD\nA LONG\n . .",
            "F=File()[K=KEY((Plus A),(Minus B)); Record()[A=LONG()]]",
        ),
        (
            "V VIEW(F)\n JOIN(K,A)\n PROJECT(B)\n . .",
            "V=View(F)[Join(K,A)[PROJECT(B)]]",
        ),
        (
            "W WINDOW\n GROUP\n OPTION\n RADIO,AT(,,1),#SEQ(1)\n . . .",
            "W=Window()[Group()[Option()[RADIO() +AT(_,_,1)]]]",
        ),
        (
            "R REPORT\n BREAK(A)\nD DETAIL\n . . .",
            "R=Report()[Break(A)[D=Detail()[]]]",
        ),
    ]);
}

#[test]
fn prototypes() {
    assert_declarations(&[
        (
            "MAP\nA\n B(LONG),LONG,PROC\nC FUNCTION,*Shape\nEND",
            "Map()[A=proc(); B=proc(LONG)->LONG +PROC(); C=proc()->*Shape]",
        ),
        (
            " MAP\n MODULE('x')\n F(CONST *CSTRING),C,LONG RAW\n . .",
            "Map()[Module('x')[F=proc(const *CSTRING)->LONG +C() +RAW()]]",
        ),
        (
            "T CLASS\nN LONG\nM PROCEDURE(<*? A>,<LONG B=-1>,*BYTE[,] C),?\n END",
            "T=Class()[N=LONG(); M=proc(<*? A>,<LONG B=(Minus 1)>,*BYTE[][] C)->?]",
        ),
    ]);
}

#[test]
fn procedures_and_routines() {
    let parsed = parse(
        " MEMBER('app')\nA.B.C PROCEDURE(X)\nN LONG\nCODE\n DO R\nR ROUTINE\n DATA\nM LONG\n CODE\n EXIT\nP PROCEDURE\n CODE",
    );
    let module = parsed.valid_module();
    assert_eq!(module.kind, ModuleKind::Member(Some("app".into())));
    let [method, plain] = &module.procedures[..] else {
        panic!("expected two procedures")
    };
    assert_eq!(
        (method.path.len(), method.parameters.len(), plain.path.len()),
        (3, 1, 1)
    );
    assert_eq!(parsed.sources.snippet(method.span), "A.B.C PROCEDURE(X)");
    assert_eq!(
        outline::declarations(&method.code.routines[0].declarations),
        "M=LONG()"
    );
    assert_eq!(
        outline::statements(&method.code.routines[0].statements),
        "[exit]"
    );
}

#[test]
fn fragments() {
    for fragment in [
        "",
        "A LONG\nB EQUATE(1)",
        " MODULE('x')\n F(*LONG),C\n END\nG PROCEDURE(LONG),LONG",
        "N LONG\nM PROCEDURE,VIRTUAL",
        " A = 1\n DO R\nR ROUTINE\n EXIT",
        "P PROCEDURE\n CODE\n RETURN",
        "N LONG\n CODE\n N = 1",
        " SHEET\n TAB('a')\n BUTTON('b'),AT(1,2)\n END\n END",
        " SECTION('data')\nA LONG(1),AUTO\n SECTION('map')\n F(*LONG)\n SECTION('code')\n A = 1",
    ] {
        assert_eq!(parse(fragment).messages(), "", "{fragment}");
    }
}
