//! Programs beyond the limits are refused, and large ones within them build and run.

use std::path::PathBuf;

use tempfile::TempDir;

use crate::support::{Outcome, clarion2rust, write};

fn repeated(count: usize, line: impl Fn(usize, usize) -> String) -> String {
    (0..count).map(|number| line(number, number + 1)).collect()
}

fn program(folder: &TempDir, data: &str, code: &str) -> PathBuf {
    let path = folder.path().join("large.clw");
    write(
        &path,
        format!("  PROGRAM\n  MAP\n  END\n{data}\n  CODE\n{code}\n"),
    );
    path
}

#[test]
fn what_multiplies_or_circles_is_refused() {
    let doubling = |operator| {
        repeated(40, |this, next| {
            format!("E{next} EQUATE(E{this} {operator} E{this})\n")
        })
    };
    let groups = repeated(40, |this, next| {
        format!("G{next} GROUP,TYPE\nA LIKE(G{this})\nB LIKE(G{this})\n END\n")
    });
    for (data, message) in [
        (
            format!("E0 EQUATE('x')\n{}", doubling("&")),
            "EQUATE is too large",
        ),
        (
            format!("{}E0 EQUATE(1)", doubling("+")),
            "EQUATE is too large",
        ),
        ("E40 EQUATE(B)\nB EQUATE(E40)".into(), "defined by itself"),
        (
            format!("E40 LONG\nG0 GROUP,TYPE\nX BYTE\n END\n{groups}"),
            "more than 65536 fields",
        ),
        ("E40 LONG,DIM(100000,100000)".into(), "at most 1 GB"),
    ] {
        let folder = tempfile::tempdir().unwrap();
        let path = program(&folder, &data, "  MESSAGE(E40)");
        let report = Outcome::of(clarion2rust().arg("check").arg(path))
            .expect_status(1)
            .stderr;
        assert!(report.contains(message), "{message}: {report}");
    }
}

#[test]
fn long_and_deep_statements_build() {
    let arms = |value: fn(usize) -> String| {
        repeated(2000, |this, _| {
            format!("  OF {}; N = {this}\n", value(this))
        })
    };
    let code = [
        format!(
            "  S = ''{}\n  MESSAGE(LEN(CLIP(S)))",
            " & One & 'x' |\n".repeat(2500) + " & ''"
        ),
        format!(
            "  N = 1999\n  CASE N\n{}  END\n  MESSAGE(N)",
            arms(|arm| arm.to_string())
        ),
        format!(
            "  CASE 0\n{}  END\n  MESSAGE(N)",
            arms(|arm| format!("One + 1997 - {arm}"))
        ),
        format!("  MESSAGE(One{})", " + One".repeat(3900)),
        format!(
            "{}  MESSAGE('deep')\n{}",
            "  IF One\n  N += 1\n".repeat(190),
            "  END\n".repeat(190)
        ),
    ];
    let folder = tempfile::tempdir().unwrap();
    let path = program(
        &folder,
        "S STRING(6000)\nOne LONG(1)\nN LONG",
        &code.join("\n"),
    );
    let outcome = Outcome::of(clarion2rust().arg("run").arg(path)).expect_status(0);
    assert_eq!(outcome.stdout, "5000\n1999\n1998\n3901\ndeep\n");
}
