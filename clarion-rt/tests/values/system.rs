//! Built-ins that reach outside the program.

use std::fs;

use clarion_rt::prelude::*;
use clarion_rt::set_error;

use super::support::{Start, in_own_process, passes_alone, shown};

#[test]
fn dialogs_print_and_take_their_default() {
    let finished = in_own_process(Start::default(), || {
        assert_eq!(message("two|línes  "), 1);
        assert_eq!(message_box("a", "Title", "", 2 + 4, 4, 0), 4);
        assert_eq!(message_box("b", "", "", 4 + 0x40, 0, 0), 4);
        assert_eq!(message_box("c", "", "", "&Red|&Green|&Blue", 3, 0), 3);
        assert_eq!(message_box("d", "", "", "Only", 7, 0), 1);
        stop("paused");
        halt(7, "done");
    });
    assert_eq!(finished.stdout, "two\nlínes\na\nb\nc\nd\n");
    assert_eq!(
        (finished.stderr.as_str(), finished.status),
        ("paused\ndone\n", 7)
    );
}

#[test]
fn a_failed_assertion_names_its_line_in_debug_builds() {
    let finished = passes_alone(Start::default(), || {
        assert(true, "fine");
        assert(false, "broken");
    });
    assert_eq!(
        finished.stderr.contains("assertion failed: broken\n"),
        cfg!(debug_assertions)
    );
    assert_eq!(
        finished.stderr.contains("system.rs:"),
        cfg!(debug_assertions)
    );
    assert!(!finished.stderr.contains("fine"));
}

#[test]
fn the_command_line() {
    let arguments = &["/Quiet", "name=Ann Lee, Jr", "list=a,b"];
    passes_alone(
        Start {
            arguments,
            ..Start::default()
        },
        || {
            assert!(shown(command("")).ends_with(" /Quiet name=\"Ann Lee, Jr\" list=a,b"));
            assert_eq!([4, 7].map(|number| shown(command(number))), ["/Quiet", ""]);
            assert_eq!(
                ["/QUIET", "Name", "list", "other"].map(|flag| shown(command(flag))),
                ["Quiet", "Ann Lee, Jr", "a", ""]
            );
            set_command(" /quiet= mode=\"x y\"");
            assert_eq!(
                ["/Quiet", "mode"].map(|flag| shown(command(flag))),
                ["", "x y"]
            );
        },
    );
}

#[test]
fn files_by_name_in_any_case() {
    let finished = passes_alone(Start::default(), || {
        fs::create_dir("Data").unwrap();
        fs::write("Data/Orders.txt", "1").unwrap();
        assert!(
            exists("DATA\\orders.TXT  ")
                && exists("data\\*.txt")
                && !exists("data\\*.tps")
                && !exists("")
        );
        copy_file("data\\ORDERS.txt", ".\\");
        copy_file("orders.txt", "ORDERS.TXT");
        assert_eq!(errorcode(), 0);
        rename_file("orders.txt", "data");
        assert_eq!((errorcode(), shown(error())), (5, "Access Denied".into()));
        rename_file("orders.txt", "data\\Old.txt");
        remove_file("DATA\\ORDERS.TXT");
        assert_eq!((errorcode(), shown(error())), (0, String::new()));
        remove_file("data\\orders.txt");
        assert_eq!(
            (errorcode(), shown(errorfile())),
            (2, "data\\orders.txt".into())
        );
        copy_file("none\\a.txt", "b.txt");
        assert_eq!(errorcode(), 3);

        let start = path();
        set_path("none");
        assert_eq!((errorcode(), path()), (3, start.clone()));
        set_path("Data");
        assert_eq!(path(), text!("{start}\\Data"));
        assert_eq!(long_path("..\\x.txt"), text!("{start}\\x.txt"));
        assert!(exists(text!("{}\\old.txt", path())));
    });
    assert_eq!(
        fs::read(finished.folder.path().join("Data/Old.txt")).unwrap(),
        b"1"
    );
}

#[test]
#[cfg(unix)]
fn a_drive_is_a_folder_named_by_the_environment() {
    passes_alone(
        Start {
            environment: &[("CLARION_DRIVE_Q", "disk")],
            ..Start::default()
        },
        || {
            fs::create_dir_all("disk/App").unwrap();
            assert!(exists("q:\\APP") && !exists("r:\\App"));
        },
    );
}

#[derive(Group)]
#[repr(C)]
struct LongEntry {
    name: Str<256>,
    short_name: Str<13>,
    date: Long,
    time: Long,
    size: Long,
    attrib: Byte,
    extra: Long,
}

#[derive(Group)]
#[repr(C)]
struct ShortEntry {
    name: Str<13>,
    date: Long,
    time: Long,
    size: Long,
    attrib: Byte,
}

#[test]
fn directory_fills_both_layouts() {
    passes_alone(Start::default(), || {
        fs::create_dir("sub").unwrap();
        fs::write("b.TXT", "12345").unwrap();
        fs::write("A long file name", "").unwrap();
        let files = Local::<Queue<LongEntry>>::new();
        directory(files.as_queue(), "*.*", 0x10);
        let names = (1..=files.records()).map(|row| {
            files.get(row);
            (shown(files.name.clip()), files.attrib.get() & 0x10 != 0)
        });
        let expected = [
            (".", true),
            ("..", true),
            ("A long file name", false),
            ("b.TXT", false),
            ("sub", true),
        ];
        assert_eq!(
            names.collect::<Vec<_>>(),
            expected.map(|(name, folder)| (name.to_owned(), folder))
        );

        let short = Local::<Queue<ShortEntry>>::new();
        directory(short.as_queue(), "sub\\..\\?.txt", 0);
        short.get(1);
        assert_eq!(
            (short.records(), short.name.clip(), short.size.get()),
            (1, "b.TXT".into(), 5)
        );
        assert!((today() - 1..=today()).contains(&short.date.get()));
    });
}

#[test]
fn ini_edits_keep_the_rest_of_the_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("App.ini");
    let file = path.to_str().unwrap();
    fs::write(
        &path,
        "; note\r\n[Main]\r\nSize = \"10 \"\r\nOld=1\r\n\r\n[Gone]\r\nx=1\r\n[Last]\r\ny=2",
    )
    .unwrap();
    assert_eq!(shown(get_ini("MAIN", "size  ", "none", file)), "10 ");
    assert_eq!(shown(get_ini("Main", "x", "none ", file)), "none");
    put_ini("main", "Size", 11, file);
    put_ini("Main", "New", "a=b  ", file);
    put_ini("Extra", "z", "", file);
    delete_ini("Main", "old", file);
    delete_ini("Gone", "", file);
    let expected =
        "; note\r\n[Main]\r\nSize=11\r\nNew=a=b\r\n\r\n[Last]\r\ny=2\r\n[Extra]\r\nz=\r\n";
    assert_eq!(fs::read_to_string(&path).unwrap(), expected);
    assert_eq!(shown(get_ini("Extra", "z", "none", file)), "");
    put_ini(
        "a",
        "b",
        "c",
        text!("{}/none/x.ini", folder.path().to_str().unwrap()),
    );
    assert_eq!(errorcode(), 3);
}

#[test]
fn errors_stack() {
    remove_file("no such folder\\file");
    push_errors();
    set_error(33);
    assert_eq!(
        (shown(error()), shown(errorfile())),
        ("Record Not Available".into(), String::new())
    );
    pop_errors();
    pop_errors();
    assert_eq!(
        (errorcode(), shown(errorfile())),
        (3, "no such folder\\file".into())
    );
}

#[test]
fn run_reports_the_exit_status() {
    run(
        if cfg!(windows) {
            "cmd /c exit 3"
        } else {
            "sh -c \"exit 3\""
        },
        true,
    );
    assert_eq!((errorcode(), runcode()), (0, 3));
    run("no-such-program.exe", true);
    assert_eq!((errorcode(), runcode()), (2, -4));
}

#[test]
fn the_clipboard_holds_text() {
    set_clipboard("copied\0lost");
    assert_eq!(
        [0, 2].map(|format| shown(clipboard(format))),
        ["copied", ""]
    );
}

#[test]
fn oem_conversion_touches_only_strings() {
    let entry = Local::<ShortEntry>::new();
    entry.name.set("é");
    entry.size.set(0xE9);
    convert_ansi_to_oem(entry.as_var());
    assert_eq!((entry.name.val(), entry.size.get()), (0x82, 0xE9));
    convert_oem_to_ansi(entry.as_var());
    assert_eq!(entry.name, "é");
}
