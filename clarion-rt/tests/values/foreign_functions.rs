//! The portable C and Win32 functions.

use clarion_rt::foreign::*;
use clarion_rt::prelude::{
    Array, AsValue, CStr, Local, Long, Place, Str, UShort, text, today, year,
};

use super::support::{Start, passes_alone, shown};

fn string(contents: &str) -> Local<CStr<300>> {
    let variable = Local::<CStr<300>>::new();
    variable.set(contents);
    variable
}

#[test]
fn link_names_are_unique_and_documented() {
    let book = include_str!("../../../book/src/behaviour.md");
    for function in FUNCTIONS {
        for name in function.link_names {
            assert_eq!(
                find(&name.to_uppercase()).unwrap().rust_name,
                function.rust_name
            );
        }
        let first = function.link_names[0]
            .trim_start_matches('_')
            .trim_end_matches('A');
        assert!(
            book.contains(&format!("`{first}`")),
            "{first} is not in the book"
        );
    }
    assert!(find("GetWindowRect").is_none());
}

#[test]
fn memory() {
    let text = string("abcdef");
    let at = text.address();
    memmove(at + 1, at, 3);
    memset(at + 5, b'!'.into(), 1);
    assert_eq!(shown(&text), "aabce!");
    assert_eq!(
        [
            memchr(at, b'c'.into(), 6),
            memchr(at, b'c'.into(), 3),
            memcmp(at, at + 1, 2)
        ],
        [at + 3, 0, -1]
    );
    let grown = realloc(strdup(at), 5000);
    assert_eq!(strcmp(grown, at), 0);
    free(grown);
    assert_eq!(
        [malloc(-1), calloc(1 << 20, 1 << 20), memmove(0, 0, 0)],
        [0; 3]
    );
}

#[test]
#[should_panic(expected = "freed before")]
fn freeing_twice_fails() {
    let block = malloc(8);
    free(block);
    free(block);
}

#[test]
#[should_panic(expected = "outside the program's memory")]
fn a_wild_length_fails() {
    memset(string("").address(), 0, -1);
}

#[test]
fn strings() {
    let (text, other) = (string("one, two"), string(", "));
    let (at, set) = (text.address(), other.address());
    assert_eq!(
        [
            strlen(at),
            strstr(at, set) - at,
            strrchr(at, b'o'.into()) - at,
            strchr(at, 0) - at
        ],
        [8, 3, 7, 8]
    );
    assert_eq!(
        [strtok(at, set), strtok(0, set), strtok(0, set)],
        [at, at + 5, 0]
    );
    strrev(strupr(strncat(at, set, 1)));
    assert_eq!(shown(&text), ",ENO");
    assert_eq!(stricmp(at, string(",eno").address()), 0);
    for (value, radix, expected) in [
        (-255, 10, "-255"),
        (-1, 16, "ffffffff"),
        (5, 2, "101"),
        (0, 36, "0"),
        (5, 1, ""),
    ] {
        ltoa(value, at, radix);
        assert_eq!(shown(&text), expected);
    }
    let end = Local::<Long>::new();
    text.set(" -0x1Fz");
    assert_eq!((strtol(at, end.address(), 0), end.get() - at), (-31, 6));
    assert_eq!(atol(string("12ab").address()), 12);
}

#[test]
fn file_names_split_and_merge() {
    let [path, drive, folder, name, extension] =
        ["c:\\a.b\\file.tar.gz", "", "", "", ""].map(string);
    assert_eq!(
        fnsplit(
            path.address(),
            drive.address(),
            folder.address(),
            name.address(),
            extension.address()
        ),
        30
    );
    assert_eq!(
        [&drive, &folder, &name, &extension].map(shown),
        ["c:", "\\a.b\\", "file.tar", ".gz"]
    );
    fnmerge(
        path.address(),
        0,
        string("dir").address(),
        name.address(),
        string("zip").address(),
    );
    assert_eq!(shown(&path), "dir\\file.tar.zip");
}

#[test]
fn files() {
    const READ_WRITE: i32 = 0xC000_0000_u32 as i32;
    passes_alone(Start::default(), || {
        let (folder, name, buffer, done) = (
            string("Out"),
            string("out\\data.bin"),
            string("hello"),
            Local::<Long>::new(),
        );
        assert_eq!(
            (
                create_file(name.address(), READ_WRITE, 0, 0, 2, 0, 0),
                get_last_error()
            ),
            (-1, 3)
        );
        assert_eq!(
            [
                mkdir(folder.address()),
                mkdir(folder.address()),
                access(name.address(), 0)
            ],
            [0, -1, -1]
        );
        let file = create_file(name.address(), READ_WRITE, 0, 0, 1, 0, 0);
        assert_eq!(
            (
                write_file(file, buffer.address(), 5, done.address(), 0),
                done.get()
            ),
            (1, 5)
        );
        assert_eq!(
            (get_file_size(file, 0), set_file_pointer(file, -2, 0, 2)),
            (5, 3)
        );
        assert_eq!(
            (
                read_file(file, buffer.address(), 99, done.address(), 0),
                done.get()
            ),
            (1, 2)
        );
        assert_eq!(shown(&buffer), "lollo");
        assert_eq!(
            [close_handle(file), close_handle(file), get_last_error()],
            [1, 0, 6]
        );
        assert_eq!(
            (
                create_file(name.address(), READ_WRITE, 0, 0, 1, 0, 0),
                get_last_error()
            ),
            (-1, 80)
        );
        assert_eq!(get_file_attributes(folder.address()) & 0x10, 0x10);
        assert_eq!(
            [
                rmdir(folder.address()),
                remove(name.address()),
                rmdir(folder.address())
            ],
            [-1, 0, 0]
        );

        assert_ne!(
            get_temp_file_name(
                string(".").address(),
                string("prefix").address(),
                0,
                name.address()
            ),
            0
        );
        assert_eq!(access(name.address(), 2), 0);
        assert_eq!(get_temp_path(300, buffer.address()), buffer.length());
        assert_eq!(buffer.substring(-1, 1), "\\");

        let [section, entry, ini] = ["s", "e", ".\\x.ini"].map(string);
        assert_eq!(
            write_private_profile_string(
                section.address(),
                entry.address(),
                folder.address(),
                ini.address()
            ),
            1
        );
        assert_eq!(
            get_private_profile_string(
                section.address(),
                entry.address(),
                0,
                buffer.address(),
                3,
                ini.address()
            ),
            2
        );
        assert_eq!(shown(&buffer), "Ou");
    });
}

#[test]
fn the_console_is_the_standard_streams() {
    let start = Start {
        input: "né\n",
        environment: &[("Greeting", "hi")],
        ..Start::default()
    };
    let finished = passes_alone(start, || {
        let (line, done) = (string(""), Local::<Long>::new());
        assert_eq!(
            read_console(get_std_handle(-10), line.address(), 99, done.address(), 0),
            1
        );
        write_console(get_std_handle(-11), line.address(), done.get(), 0, 0);
        assert_eq!(
            read_console(get_std_handle(-10), line.address(), 99, done.address(), 0),
            0
        );
        assert_eq!(
            get_environment_variable(string("GREETING").address(), line.address(), 2),
            3
        );
        assert_eq!(
            get_environment_variable(string("GREETING").address(), line.address(), 3),
            2
        );
        output_debug_string(line.address());
    });
    assert_eq!(
        (finished.stdout.as_str(), finished.stderr.as_str()),
        ("né\r\n", "hi\n")
    );
}

#[test]
fn wide_characters() {
    let (narrow, wide, used) = (string("€é"), Local::<Str<20>>::new(), Local::<Long>::new());
    assert_eq!(multi_byte_to_wide_char(0, 0, narrow.address(), -1, 0, 0), 3);
    assert_eq!(
        (
            multi_byte_to_wide_char(0, 0, narrow.address(), -1, wide.address(), 2),
            get_last_error()
        ),
        (0, 122)
    );
    multi_byte_to_wide_char(0, 0, narrow.address(), -1, wide.address(), 10);
    assert_eq!(wide.substring(1, 6).as_bytes(), b"\xAC\x20\xE9\0\0\0");
    assert_eq!(
        wide_char_to_multi_byte(65001, 0, wide.address(), -1, narrow.address(), 99, 0, 0),
        6
    );
    assert_eq!(narrow.to_text().as_bytes(), "€é".as_bytes());
    wide_char_to_multi_byte(
        437,
        0,
        wide.address(),
        -1,
        narrow.address(),
        99,
        0,
        used.address(),
    );
    assert_eq!(
        (narrow.to_text().as_bytes(), used.get()),
        (&b"?\x82"[..], 1)
    );
}

#[test]
fn libraries_are_not_found() {
    let message = string("user32.dll");
    assert_eq!(
        (load_library(message.address()), get_last_error()),
        (0, 126)
    );
    assert_eq!(
        (
            get_proc_address(get_module_handle(0), message.address()),
            get_last_error()
        ),
        (0, 127)
    );
    format_message(0x1000, 0, 5, 0, message.address(), 299, 0);
    assert_eq!(shown(&message), shown(text!("Access is denied.\r\n")));
}

#[test]
fn clocks() {
    let before = (get_tick_count(), year(today()));
    sleep(2);
    let fields = Local::<Array<UShort, 8>>::new();
    get_local_time(fields.address());
    assert!(get_tick_count() > before.0 && (before.1..=year(today())).contains(&fields[1].get()));
    assert_eq!(
        [
            mul_div(7, 1, 2),
            mul_div(-7, 1, 2),
            mul_div(7, 1, -2),
            mul_div(1, 1, 0)
        ],
        [4, -4, -4, -1]
    );
}
