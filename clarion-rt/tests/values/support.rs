//! Helpers for the tests of values and built-ins.

use std::io::Write;
use std::process::{Command, Stdio};

use clarion_rt::prelude::*;

/// The exact characters; comparing `Text`s would ignore trailing spaces.
pub fn shown(value: impl AsValue) -> String {
    value.to_text().to_string()
}

pub struct Finished {
    pub stdout: String,
    pub stderr: String,
    pub status: i32,
    pub folder: tempfile::TempDir,
}

/// What a test in its own process is started with.
#[derive(Default)]
pub struct Start<'a> {
    pub arguments: &'a [&'a str],
    pub environment: &'a [(&'a str, &'a str)],
    pub input: &'a str,
}

/// Runs `body` in a new process and an empty folder, for tests of process-wide state.
pub fn in_own_process(start: Start, body: fn()) -> Finished {
    const CHILD: &str = "CLARION_TEST_CHILD";
    const MARK: &str = "<output>";
    if std::env::var_os(CHILD).is_some() {
        print!("{MARK}");
        body();
        halt(0, "");
    }
    let folder = tempfile::tempdir().unwrap();
    let mut child = Command::new(std::env::current_exe().unwrap())
        .args([
            std::thread::current().name().unwrap(),
            "--exact",
            "--nocapture",
        ])
        .args(start.arguments)
        .envs(start.environment.iter().copied())
        .env(CHILD, "1")
        .current_dir(folder.path())
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    child
        .stdin
        .take()
        .unwrap()
        .write_all(start.input.as_bytes())
        .unwrap();
    let output = child.wait_with_output().unwrap();
    Finished {
        stdout: String::from_utf8_lossy(&output.stdout)
            .split_once(MARK)
            .unwrap()
            .1
            .to_owned(),
        stderr: String::from_utf8_lossy(&output.stderr).into_owned(),
        status: output.status.code().unwrap(),
        folder,
    }
}

/// As [`in_own_process`], for a body that makes its own assertions.
pub fn passes_alone(start: Start, body: fn()) -> Finished {
    let finished = in_own_process(start, body);
    assert_eq!(finished.status, 0, "{}", finished.stderr);
    finished
}
