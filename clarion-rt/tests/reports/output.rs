use std::fs;
use std::path::Path;
use std::process::Command;

use clarion_rt::prelude::*;

use crate::support::*;

/// Two pixels of a 24-bit bitmap: one red, one blue.
fn bitmap() -> Vec<u8> {
    let header = [62, 0, 54, 40, 2, 1, 0x18_0001, 0, 8, 0, 0, 0, 0]
        .map(u32::to_le_bytes)
        .concat();
    [b"BM", &header[..], &[0, 0, 255, 255, 0, 0, 0, 0]].concat()
}

/// Three pages, each with its number, a picture and some text.
fn three_pages(report: &Window, folder: &Path) {
    let logo = folder.join("logo.bmp");
    fs::write(&logo, bitmap()).unwrap();
    report.detail(DETAIL).at(0, 0, None, 100);
    report.string(0, "@pSheet #p").at(20, 10, 100, 12).pageno();
    report
        .string(0, "Smørrebrød à 5 €")
        .at(0, 40, 200, 14)
        .right()
        .font("Arial", 12, None, 700, None);
    report.image(0, logo.to_str().unwrap()).at(0, 70, 40, 20);
    report.end();
    report.open();
    print_to(report, &folder.join("printed.pdf"));
    (0..3).for_each(|_| report.print(DETAIL));
}

fn count(pdf: &Path, part: &str) -> usize {
    memchr::memmem::find_iter(&fs::read(pdf).unwrap(), part).count()
}

#[test]
fn flushing_prints_the_pages_that_the_queue_still_names() {
    let folder = tempfile::tempdir().unwrap();
    play("", || {
        let report = Report::new();
        three_pages(&report, folder.path());
        assert_eq!(report.pages()[2].words(), "Smørrebrød à 5 €/Sheet 3");
        report.queue.get(2);
        report.queue.delete();
        report.set_property(PROP_FLUSH_PREVIEW, true);
    });
    let pdf = folder.path().join("printed.pdf");
    assert_eq!(
        [count(&pdf, "/Type /Page\n"), count(&pdf, "/Subtype /Image")],
        [2, 1]
    );
    assert_eq!(count(&pdf, "/FontFile"), 2);
    assert!(
        fs::metadata(pdf).unwrap().len() < 30_000,
        "the fonts are subsets"
    );
}

#[test]
fn nothing_is_printed_without_a_flush_or_from_a_damaged_page() {
    for is_damaged in [false, true] {
        let folder = tempfile::tempdir().unwrap();
        play("", || {
            let report = Report::new();
            three_pages(&report, folder.path());
            report.pages();
            let last = report.queue.name.clip().to_string().replace('\\', "/");
            if is_damaged {
                fs::write(&last, "clarion2rust page|1\ntext|").unwrap();
                report.set_property(PROP_FLUSH_PREVIEW, true);
            }
            report.close();
            assert!(!Path::new(&last).parent().unwrap().exists());
        });
        assert_eq!(
            fs::read_dir(folder.path()).unwrap().count(),
            1,
            "only the logo"
        );
    }
}

#[test]
fn an_image_control_knows_the_size_of_a_page() {
    const PROP_PIXELS: i32 = 0x7C1E;
    const PROP_MAX_WIDTH: i32 = 0x7CAF;
    let folder = tempfile::tempdir().unwrap();
    play("", || {
        let (report, window) = (Report::new(), Local::<Window>::new());
        three_pages(&report, folder.path());
        report.pages();
        window.declare("Preview");
        window.image(1, "");
        window.open();
        window.set_property(PROP_PIXELS, true);
        control(1).set_property(PROP_MAX_WIDTH, 5);
        control(1).set_property(PROP_TEXT, report.queue.name.clip());
        // A4 at 96 pixels to the inch.
        let size = [0, 1].map(|side| control(1).property(PROP_MAX_WIDTH + side).to_long());
        assert_eq!(size, [794, 1123]);
    });
}

#[test]
fn the_preview_pages_saves_and_prints_only_when_asked() {
    for (button, is_printed) in [("Close", false), ("Print", true)] {
        let folder = tempfile::tempdir().unwrap();
        let saved = folder.path().join("saved.pdf");
        let script = format!(
            "expect window 'Test - Preview'; expect ?Count = 'of 3'; expect ?Previous disabled; click ?Next; \
             expect ?Number = 2; key PgDn; expect ?Number = 3; expect ?Last disabled; type ?Number 0; key Tab; \
             expect ?Number = 1; choose Zoom 200%; click ?Save; answer '{}'; click {button}",
            saved.display()
        );
        play(&script, || {
            let report = Local::<Window>::new();
            declare(&report);
            report.control(0).set_named_property("Preview", true);
            report.set_property(PROPPRINT_FROM_PAGE, 2);
            report.set_property(PROPPRINT_TO_PAGE, 2);
            three_pages(&report, folder.path());
        });
        assert_eq!(count(&saved, "/Type /Page\n"), 3);
        let printed = folder.path().join("printed.pdf");
        assert_eq!(
            printed.exists().then(|| count(&printed, "/Type /Page\n")),
            is_printed.then_some(1)
        );
    }
}

#[test]
fn the_printer_dialog_changes_the_settings_only_on_ok() {
    let script = "type Copies 9; click Cancel; expect window Choose; type Copies 3; click OK";
    let printed = play(script, || {
        for _ in 0..2 {
            let is_accepted = printer_dialog("Choose", 0);
            let [copies, device] =
                [PROPPRINT_COPIES, PROPPRINT_DEVICE].map(|setting| printer().property(setting));
            message(text!("{} {} {}", is_accepted, copies, device));
        }
    });
    assert_eq!(printed, "0 1 PDF file\n1 3 PDF file\n");

    const STD_PRINT_SETUP: i32 = 16;
    let script =
        "click Setup; expect window 'Print Setup'; type Copies 1; click OK; expect window Main";
    let printed = play(script, || {
        let window = Local::<Window>::new();
        window.declare("Main");
        window.button(1, "Setup").std(STD_PRINT_SETUP);
        window.open();
        accept().for_each(drop);
        message(printer().property(PROPPRINT_COPIES));
    });
    assert_eq!(printed, "1\n");
}

#[test]
#[ignore = "needs pdftotext and pdftoppm"]
fn another_reader_finds_the_text_and_the_picture_in_their_places() {
    let folder = tempfile::tempdir().unwrap();
    play("", || {
        let report = Local::<Window>::new();
        declare(&report);
        three_pages(&report, folder.path());
    });
    let read = |tool: &str, arguments: &str| {
        let output = Command::new(tool)
            .args(arguments.split(' '))
            .current_dir(&folder)
            .output()
            .unwrap();
        assert_eq!(String::from_utf8_lossy(&output.stderr), "");
        output.stdout
    };
    let text = String::from_utf8(read("pdftotext", "-bbox -f 3 printed.pdf -")).unwrap();
    let edge = |word: &str, edge: &str| {
        let line = text
            .lines()
            .find(|line| line.contains(&format!(">{word}<")))
            .unwrap();
        let value = line.split(edge).nth(1).unwrap().split('"').nth(1).unwrap();
        value.parse::<f32>().unwrap().round()
    };
    assert_eq!(
        [
            edge("Sheet", "xMin"),
            edge("Sheet", "yMin"),
            edge("3", "xMin")
        ],
        [20.0, 10.0, 56.0]
    );
    assert_eq!(
        [edge("Smørrebrød", "yMin"), edge("€", "xMax")],
        [40.0, 200.0]
    );
    for (x, color) in [(5, [255, 0, 0]), (35, [0, 0, 255])] {
        let pixel = read(
            "pdftoppm",
            &format!("-r 72 -l 1 -x {x} -y 80 -W 1 -H 1 printed.pdf"),
        );
        assert!(pixel.ends_with(&color), "{pixel:?}");
    }
}
