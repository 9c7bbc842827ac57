//! A program ends its process, so each test here runs itself again in a child.

use std::process::Command;

use clarion_rt::prelude::*;

#[derive(Class)]
#[repr(C)]
struct Service {
    base: Object,
    name: Str<1>,
}

static FIRST: Global<Service> = Global::with(|service| service.name.set("a"));
static SECOND: Global<Service> = Global::with(|service| service.name.set("b"));
static THIRD: Threaded<Service> = Threaded::with(|service| service.name.set("c"));

#[methods]
impl Service {
    #[constructor]
    fn construct(&self) {
        // Using a later object does not construct it early.
        eprint!("+{}{} ", self.name, SECOND.name);
    }

    #[destructor]
    fn destruct(&self) {
        eprint!("-{} ", self.name);
    }
}

static LINES: [LineMap; 1] = [LineMap {
    rust_file: "memory/programs.rs",
    unedited: true,
    lines: "1\torders.clw\t41\tTotal\n",
}];

/// The exit status and the standard error of `main` as a program.
fn outcome(test: &str, main: fn()) -> (i32, String) {
    const CHILD: &str = "CLARION_RT_TEST_CHILD";
    if std::env::var_os(CHILD).is_some() {
        let program = Program::new("test").code_page(1252).lines(&LINES);
        let code = program
            .construct(&FIRST)
            .construct(&SECOND)
            .construct(&THIRD)
            .run(main);
        std::process::exit(
            (0..=255)
                .find(|&status| code == ExitCode::from(status))
                .unwrap()
                .into(),
        );
    }
    let mut child = Command::new(std::env::current_exe().unwrap());
    let output = child
        .args(["--exact", &format!("programs::{test}"), "--nocapture"])
        .env(CHILD, "1")
        .output()
        .unwrap();
    (
        output.status.code().unwrap(),
        String::from_utf8(output.stderr).unwrap(),
    )
}

#[test]
fn objects_surround_main() {
    let ran = outcome("objects_surround_main", || {
        eprint!("main ");
        set_exit_code(3);
    });
    assert_eq!(ran, (3, "+ab +bb +cb main -c -b -a ".into()));
}

#[test]
fn halting_destructs_global_objects() {
    let ran = outcome("halting_destructs_global_objects", || exit_program(4));
    assert_eq!(ran, (4, "+ab +bb +cb -c -b -a ".into()));
}

#[test]
fn a_failure_names_the_clarion_line() {
    let line = line!() + 1;
    let main = || Ref::<Long>::new().set(1);
    let report = format!(
        "+ab +bb +cb error: a null reference was used\n  in Total, orders.clw:41 (memory/programs.rs:{line})\n"
    );
    assert_eq!(
        outcome("a_failure_names_the_clarion_line", main),
        (70, report)
    );
}

#[test]
fn a_panic_is_reported_as_a_failure() {
    let (status, report) = outcome("a_panic_is_reported_as_a_failure", || panic!("broken"));
    assert!(
        status == 70 && report.contains("error: broken\n  in Total, orders.clw:41"),
        "{report}"
    );
}
