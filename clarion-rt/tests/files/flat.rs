//! The ASCII, BASIC, DOS and dBase drivers, against the bytes of their files.

use std::cell::RefCell;
use std::fs;
use std::path::PathBuf;

use clarion_rt::prelude::*;
use tempfile::TempDir;

const READ: i32 = 0x40;
const SHARE: i32 = 0x42;
const ALONE: i32 = 0x12;

thread_local! {
    static FOLDER: TempDir = tempfile::tempdir().unwrap();
    static OPTIONS: RefCell<&'static str> = const { RefCell::new("") };
}

fn at(name: &str) -> PathBuf {
    FOLDER.with(|folder| folder.path().join(name))
}

fn named(name: &str) -> Text {
    at(name).to_str().unwrap().into()
}

fn bytes_of(name: &str) -> Vec<u8> {
    fs::read(at(name)).unwrap()
}

#[track_caller]
fn expect(code: i32) {
    assert_eq!(errorcode(), code, "{}", fileerror());
}

macro_rules! flat_file {
    ($static:ident: $type:ident($($setting:tt)*) { $($fields:tt)* }) => {
        #[derive(File)]
        #[repr(C)]
        #[clarion($($setting)*, driver_string = OPTIONS.with_borrow(|options| *options), create)]
        struct $type {
            base: DynFile,
            $($fields)*
        }
        static $static: Threaded<$type> = Threaded::new();
    };
}

#[derive(Group)]
#[repr(C)]
struct Line {
    text: Str<12>,
}

struct Money;
impl PictureOf for Money {
    const PICTURE: Picture = picture!("@N-9.2");
}

#[derive(Group)]
#[repr(C)]
struct Item {
    name: Str<8>,
    count: Long,
    price: Dec<5, 2>,
}

#[derive(Group)]
#[repr(C)]
struct Part {
    name: Str<6>,
    #[clarion(name = "WEIGHT=N(6.2)")]
    mass: Real,
    cost: Pictured<9, Money>,
    due: Date,
    #[clarion(name = "SOLD=L")]
    sold: Byte,
}

#[derive(Group)]
#[repr(C)]
struct Weight {
    weight: Long,
}

flat_file!(ASCII: AsciiFile(driver = "ASCII", name = named("data")) { record: Line });
flat_file!(OEM: OemFile(driver = "ASCII", name = named("DATA"), oem) { record: Line });
flat_file!(DOS: DosFile(driver = "DOS", name = named("data")) { record: Line });
flat_file!(BASIC: BasicFile(driver = "BASIC", name = named("data")) { record: Item });
flat_file!(PARTS: PartsFile(driver = "dBase3", name = named("parts")) {
    #[clarion(key(name), nocase)] by_name: Key, notes: Memo<700>, record: Part
});
flat_file!(PARTS_4: Parts4File(driver = "dBase4", name = named("parts")) { notes: Memo<700>, record: Part });
flat_file!(WEIGHTS: WeightsFile(driver = "dBase3", name = named("parts")) { record: Weight });
flat_file!(MISFIT: MisfitFile(driver = "dBase3", name = named("parts")) { record: Line });

/// What `show` gives for each record that NEXT reads from here on.
fn rest(file: &DynFile, show: impl Fn() -> Text) -> Vec<String> {
    let next = || {
        file.next();
        (errorcode() == 0).then(|| show().to_string())
    };
    let rows = std::iter::from_fn(next).collect();
    expect(33);
    rows
}

fn read_all(
    file: &DynFile,
    content: &[u8],
    options: &'static str,
    show: impl Fn() -> Text,
) -> Vec<String> {
    fs::write(at("data"), content).unwrap();
    OPTIONS.set(options);
    file.open_with(READ);
    expect(0);
    file.set();
    let rows = rest(file, show);
    file.close();
    rows
}

fn lines(content: &[u8], options: &'static str) -> Vec<String> {
    read_all(ASCII.as_file(), content, options, || ASCII.text.clip())
}

fn items(content: &[u8], options: &'static str) -> Vec<String> {
    read_all(BASIC.as_file(), content, options, || {
        text!(
            "{}|{}|{}",
            BASIC.name.clip(),
            BASIC.count.get(),
            BASIC.price.get()
        )
    })
}

#[test]
fn text_reads_the_same_however_its_lines_end() {
    for end in ["\r\n", "\n"] {
        for last in [end, "", "\x1A", &format!("{end}\x1A")] {
            assert_eq!(
                lines(format!("one{end}{end}three{last}").as_bytes(), ""),
                ["one", "", "three"]
            );
            assert_eq!(
                items(format!("\"a\",1,2{end}b,3,4{last}").as_bytes(), ""),
                ["a|1|2", "b|3|4"]
            );
        }
    }
    assert!(lines(b"", "").is_empty());
}

#[test]
fn driver_strings_decide_how_ascii_is_read() {
    assert_eq!(
        lines(b"ab\tc\nmore than twelve\nend", ""),
        ["ab      c", "more than tw", "end"]
    );
    assert_eq!(lines(b"ab\tc", "/TAB=-3"), ["ab   c"]);
    assert_eq!(lines(b"ab\tc", "/tab = 0"), ["abc"]);
    assert_eq!(lines(b"ab\tc", "/TAB=-100 /FILEBUFFERS=20"), ["ab\tc"]);
    assert_eq!(lines(b"a\rb\nc\r", "/ENDOFRECORD=1,13"), ["a", "b\nc"]);
    assert_eq!(lines(b"a\x1Ab\nc", ""), ["a"]);
    assert_eq!(lines(b"a\x1Ab\nc", "/CTRLZISEOF=off"), ["a\x1Ab", "c"]);
    OPTIONS.set("/ENDOFRECORD=2,13");
    ASCII.open_with(READ);
    expect(90);
}

#[test]
fn add_finishes_the_last_line_and_follows_send() {
    for start in ["old", "old\r\n", "old\r\n\x1A", "old\x1A\x1A"] {
        fs::write(at("data"), start).unwrap();
        ASCII.open_with(SHARE);
        ASCII.text.set("new");
        ASCII.add();
        assert_eq!(ASCII.pointer(), 6);
        assert_eq!(
            (ASCII.send("CLIP"), ASCII.send("clip = off")),
            ("ON".into(), "OFF".into())
        );
        ASCII.add_sized(5);
        ASCII.close();
        assert_eq!(bytes_of("data"), b"old\r\nnew\r\nnew  \r\n");
    }
}

#[test]
fn ascii_pointers_are_byte_positions() {
    fs::write(at("data"), "first\r\nsecond\r\nthird\r\n").unwrap();
    ASCII.open_with(SHARE);
    assert_eq!((ASCII.bytes(), ASCII.records()), (22, 3));
    ASCII.get_at(8);
    assert_eq!((ASCII.text.clip(), ASCII.bytes()), ("second".into(), 6));
    ASCII.text.set("much longer");
    ASCII.put();
    expect(90);
    ASCII.text.set("2nd");
    ASCII.put();
    ASCII.delete();
    expect(80);
    ASCII.previous();
    expect(80);
    ASCII.set_at(8);
    assert_eq!(
        rest(ASCII.as_file(), || ASCII.text.clip()),
        ["2nd", "third"]
    );
    ASCII.close();
}

#[test]
fn oem_text_is_in_the_dos_code_page() {
    assert_eq!(
        read_all(OEM.as_file(), b"Caf\x82", "", || OEM.text.clip()),
        ["Café"]
    );
    OEM.open_with(SHARE);
    OEM.text.set("Äß");
    OEM.add();
    OEM.close();
    assert_eq!(bytes_of("data"), b"Caf\x82\r\n\x8E\xE1\r\n");
}

#[test]
fn basic_reads_quotes_and_odd_lines() {
    let content = b"\"a,\"\"b\",1,2.5\r\n \"x\r\ny\" , -2 ,\"3\",extra\r\n5\" nail\r\n,,\r\n";
    assert_eq!(
        items(content, ""),
        ["a,\"b|1|2.5", "x\r\ny|-2|3", "5\" nail|0|0", "|0|0"]
    );
    assert_eq!(
        items(b"head\n'a;b';1;2", "/FIRSTROWHEADER=ON /COMMA=59 /QUOTE=39"),
        ["a;b|1|2"]
    );
    assert_eq!(
        items(b"a|b||1||2", "/FIELDDELIMITER=2,124,124"),
        ["a|b|1|2"]
    );
    assert_eq!(
        items(b"\"a\nb,1", "/ENDOFRECORDINQUOTE=OFF"),
        ["a|0|0", "b|1|0"]
    );
}

fn write_items(options: &'static str, names: &[Text]) -> Vec<u8> {
    OPTIONS.set(options);
    BASIC.create();
    BASIC.open_with(ALONE);
    for name in names {
        BASIC.name.set(name);
        BASIC.count.set(-3);
        BASIC.price.set(dec!(1.25));
        BASIC.add();
    }
    BASIC.close();
    bytes_of("data")
}

#[test]
fn basic_quotes_strings_as_asked() {
    let names = ["a".into(), "b,\"".into()];
    assert_eq!(
        write_items("", &names),
        b"\"a\",-3,1.25\r\n\"b,\"\"\",-3,1.25\r\n"
    );
    assert_eq!(
        write_items("/ALWAYSQUOTE=OFF /FIRSTROWHEADER=ON", &names),
        b"name,count,price\r\na,-3,1.25\r\n\"b,\"\"\",-3,1.25\r\n"
    );
}

#[test]
fn basic_reads_back_any_text_that_it_wrote() {
    let mut random = fastrand::Rng::with_seed(1);
    for options in [
        "",
        "/ALWAYSQUOTE=OFF",
        "/FIELDDELIMITER=2,59,44 /ALWAYSQUOTE=OFF",
    ] {
        let mut name = || {
            (0..random.usize(..8))
                .map(|_| random.choice(*b"a \",;\r\n").unwrap())
                .collect::<Vec<_>>()
        };
        let names: Vec<_> = (0..300).map(|_| Text::from(name()).clip()).collect();
        let expected: Vec<_> = names.iter().map(|name| format!("{name}|-3|1.25")).collect();
        assert_eq!(items(&write_items(options, &names), options), expected);
    }
}

#[test]
fn dos_reads_and_writes_any_bytes_anywhere() {
    DOS.create();
    DOS.open_with(ALONE);
    DOS.text.set(Text::from(b"\x1A\r\n3456789ab"));
    DOS.add();
    DOS.add_sized(4);
    DOS.text.set("XY");
    DOS.put_sized(6, 2);
    assert_eq!(bytes_of("data"), b"\x1A\r\n34XY789ab\x1A\r\n3");
    DOS.set();
    assert_eq!(
        rest(DOS.as_file(), || text!("{}+{}", DOS.pointer(), DOS.bytes())),
        ["1+12", "13+4"]
    );
    DOS.set();
    DOS.previous();
    assert_eq!(DOS.pointer(), 13);
    DOS.get_sized(6, 3);
    assert_eq!(
        (DOS.text.slice(1, 3).to_text(), DOS.bytes()),
        ("XY7".into(), 3)
    );
    DOS.get_at(17);
    expect(35);
    DOS.close();
}

#[test]
fn access_modes_and_locks_count_between_files() {
    ASCII.open_with(READ);
    expect(2);
    ASCII.create();
    ASCII.open();
    DOS.open_with(SHARE);
    expect(5);
    DOS.create();
    expect(5);
    DOS.open_with(READ);
    DOS.lock();
    expect(0);
    ASCII.lock_within(0);
    expect(32);
    DOS.close();
    ASCII.lock_within(0);
    expect(0);
    ASCII.close();
    ASCII.remove();
    assert_eq!(fs::read_dir(at("")).unwrap().count(), 0);
}

fn long_note() -> String {
    "0123456789".repeat(60)
}

fn write_parts() {
    PARTS.create();
    PARTS.open_with(ALONE);
    expect(0);
    for (name, note) in [("nut", &*long_note()), ("Washer", ""), ("bolt", "short")] {
        PARTS.name.set(name);
        PARTS.mass.set(-0.5);
        PARTS.cost.set(dec!(1234.5));
        PARTS.due.set(date(7, 4, 2024));
        PARTS.sold.set(1);
        PARTS.notes.set(note);
        PARTS.add();
        expect(0);
    }
    PARTS.close();
}

#[test]
fn dbase_three_files_have_the_published_layout() {
    write_parts();
    let file = bytes_of("parts.dbf");
    assert_eq!(
        (file[0], &file[4..12]),
        (0x83, &[3, 0, 0, 0, 225, 0, 41, 0][..])
    );
    let descriptors = file[32..224].chunks(32).map(|bytes| {
        let name = String::from_utf8_lossy(&bytes[..11]).replace('\0', "");
        format!(
            "{name} {}{}.{}",
            char::from(bytes[11]),
            bytes[16],
            bytes[17]
        )
    });
    assert_eq!(
        descriptors.collect::<Vec<_>>(),
        [
            "NAME C6.0",
            "WEIGHT N6.2",
            "COST N9.2",
            "DUE D8.0",
            "SOLD L1.0",
            "NOTES M10.0"
        ]
    );
    let records = [
        "\r nut    -0.50  1234.5020240704T         1",
        " Washer -0.50  1234.5020240704T          ",
        " bolt   -0.50  1234.5020240704T         3\x1A",
    ];
    assert_eq!(String::from_utf8_lossy(&file[224..]), records.concat());
    let memos = bytes_of("parts.dbt");
    assert_eq!(
        (&memos[..4], &memos[1536..1543]),
        (&[4, 0, 0, 0][..], &b"short\x1A\x1A"[..])
    );
}

#[test]
fn dbase_reads_back_in_key_order_and_packs() {
    write_parts();
    PARTS.open_with(ALONE);
    PARTS.by_name.set();
    assert_eq!(
        rest(PARTS.as_file(), || PARTS.name.clip()),
        ["bolt", "nut", "Washer"]
    );
    PARTS.name.set("NUT");
    PARTS.add();
    expect(40);
    PARTS.get(&PARTS.by_name);
    assert_eq!(
        (PARTS.mass.get(), PARTS.due.get(), PARTS.sold.get()),
        (-0.5, 81638, 1)
    );
    assert_eq!(
        (PARTS.cost.get(), PARTS.notes.clip()),
        (dec!(1234.5).to_value(), long_note().into())
    );
    PARTS.mass.set(1000.0);
    PARTS.put();
    expect(90);
    PARTS.delete();
    PARTS.get_at(1);
    expect(35);
    PARTS.send("IGNORESTATUS=ON");
    PARTS.get_at(1);
    assert_eq!((PARTS.send("DELETED"), PARTS.records()), ("ON".into(), 3));
    PARTS.pack();
    PARTS.set();
    assert_eq!(
        rest(PARTS.as_file(), || text!(
            "{} {}",
            PARTS.pointer(),
            PARTS.notes.clip()
        )),
        ["1 ", "2 short"]
    );
    PARTS.close();
}

#[test]
fn dbase_keeps_what_a_declaration_does_not_cover() {
    write_parts();
    let before = bytes_of("parts.dbf");
    WEIGHTS.open_with(SHARE);
    WEIGHTS.get_at(1);
    WEIGHTS.put();
    assert_eq!(bytes_of("parts.dbf")[4..], before[4..]);
    WEIGHTS.weight.set(7);
    WEIGHTS.put();
    WEIGHTS.close();
    assert_eq!(&bytes_of("parts.dbf")[225..247], b" nut     7.00  1234.50");
    MISFIT.open_with(READ);
    expect(47);
    assert_eq!(fileerror(), "TEXT is not a field of the file");
}

#[test]
fn dbase_four_memos_have_a_length_and_move_with_their_file() {
    PARTS_4.create();
    PARTS_4.open_with(ALONE);
    PARTS_4.notes.set("a\x1Ab");
    PARTS_4.add();
    PARTS_4.notes.set("");
    PARTS_4.get_at(1);
    assert_eq!(PARTS_4.notes.clip(), "a\x1Ab");
    PARTS_4.close();
    PARTS_4.rename(named("moved"));
    assert_eq!(
        (bytes_of("moved.dbf")[0], &bytes_of("moved.dbt")[512..523]),
        (0x8B, &b"\xFF\xFF\x08\0\x0B\0\0\0a\x1Ab"[..])
    );
    fs::rename(at("moved.dbf"), at("parts.dbf")).unwrap();
    PARTS_4.open_with(READ);
    expect(73);
}

#[test]
fn a_damaged_dbase_file_is_an_error_or_harmless() {
    write_parts();
    let sound = bytes_of("parts.dbf");
    for length in 0..sound.len() - 1 {
        fs::write(at("parts.dbf"), &sound[..length]).unwrap();
        PARTS.open_with(READ);
        expect(36);
    }
    for seed in 0..1500 {
        let (mut random, mut bytes) = (fastrand::Rng::with_seed(seed), sound.clone());
        for _ in 0..3 {
            bytes[random.usize(..sound.len())] = random.u8(..);
        }
        fs::write(at("parts.dbf"), bytes).unwrap();
        PARTS.open_with(SHARE);
        assert!(
            [0, 36, 47, 57].contains(&errorcode()),
            "seed {seed}: {}",
            fileerror()
        );
        PARTS.get_at(1);
        PARTS.mass.set(1.0);
        PARTS.put();
        PARTS.close();
    }
}
