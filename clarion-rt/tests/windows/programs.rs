//! Whole programs with `CLARION_SCRIPT`. Each test runs this binary again as the program.

use std::process::Command;

use clarion_rt::prelude::*;

use crate::support::*;

const AS_PROGRAM: &str = "CLARION_TEST_AS_PROGRAM";

fn program() {
    let window = new_window();
    window.button(1, "Go");
    log_events(&window, || false);
    set_exit_code(300);
}

/// The exit status, and all that was printed.
fn outcome(script: Option<&[u8]>) -> (i32, String) {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, script.unwrap_or_default()).unwrap();
    let output = Command::new(std::env::current_exe().unwrap())
        .args([
            "--exact",
            "programs::the_status_tells_how_a_script_went",
            "--nocapture",
        ])
        .env(AS_PROGRAM, "1")
        .env("CLARION_HEADLESS", "1")
        .env(
            "CLARION_SCRIPT",
            script.map_or("".as_ref(), |_| file.path()),
        )
        .output()
        .unwrap();
    let printed = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    (output.status.code().unwrap() % 256, printed)
}

#[test]
fn the_status_tells_how_a_script_went() {
    if std::env::var_os(AS_PROGRAM).is_some() {
        Program::new("scripted").run(program);
        return;
    }
    for (script, status, part) in [
        (Some("click Go"), 0, "Accepted:1"),
        (Some("key Esc"), 300 % 256, "CloseWindow"),
        (Some("expect Go disabled"), 1, "BUTTON \"Go\" focused"),
        (Some("key Esc\ndump"), 1, "the program has ended"),
        (Some("dance"), 1, "line 1 of the script"),
        (None, 70, "waiting for input"),
    ] {
        let (actual, printed) = outcome(script.map(str::as_bytes));
        assert!(
            actual == status && printed.contains(part),
            "{script:?} gave {actual}:\n{printed}"
        );
    }
}

#[test]
fn a_script_plays_in_any_form() {
    let utf_16 = "\u{FEFF}click Go\r\nkey Esc".encode_utf16();
    let utf_16: Vec<_> = utf_16.flat_map(u16::to_le_bytes).collect();
    for script in [
        &b"\xEF\xBB\xBFclick Go\r\nkey Esc\r\n\x1A"[..],
        b"# caf\xE9\n\tclick\tGo\r\nkey Esc",
        &utf_16,
    ] {
        let (status, printed) = outcome(Some(script));
        assert!(
            status == 300 % 256 && printed.contains("Accepted:1"),
            "{printed}"
        );
    }
}
