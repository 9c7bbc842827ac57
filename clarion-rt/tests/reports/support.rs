//! A report whose pages a test can read.

use std::fs;
use std::ops::Deref;
use std::path::Path;

use clarion_rt::prelude::*;

pub const PROP_TEXT: i32 = 0x7C00;
pub const PROP_FLUSH_PREVIEW: i32 = 0x7C54;
pub const PROPPRINT_COPIES: i32 = 0x7B05;
pub const PROPPRINT_FROM_PAGE: i32 = 0x7B22;
pub const PROPPRINT_TO_PAGE: i32 = 0x7B23;
pub const PROPPRINT_DEVICE: i32 = 0x7B28;
const PROPPRINT_PRINT_TO_FILE: i32 = 0x7B20;
const PROPPRINT_PRINT_TO_NAME: i32 = 0x7B21;
pub const DETAIL: i32 = 1;

#[derive(Group)]
#[repr(C)]
pub struct Named {
    pub name: Str<260>,
}

/// The lines of a page file, as their fields.
pub struct Page(Vec<Vec<String>>);

impl Page {
    pub fn all(&self, kind: &str) -> Vec<&[String]> {
        let lines = self.0.iter().filter(|line| line[0] == kind);
        lines.map(|line| &line[1..]).collect()
    }

    /// Each with its top.
    pub fn texts(&self) -> Vec<(&str, f32)> {
        let texts = self.all("text").into_iter();
        texts
            .map(|text| (&*text[5], text[1].parse().unwrap()))
            .collect()
    }

    pub fn words(&self) -> String {
        Vec::from_iter(self.texts().iter().map(|text| text.0)).join("/")
    }
}

/// The left, top, right and bottom of a `line` or an `outline`, to the nearest point.
pub fn bounds(shape: &[String]) -> [i32; 4] {
    let numbers = || {
        shape[4]
            .split([' ', ','])
            .map(|number| number.parse::<f32>().unwrap().round() as i32)
    };
    let axis = |axis| numbers().skip(axis).step_by(2);
    [axis(0).min(), axis(1).min(), axis(0).max(), axis(1).max()].map(Option::unwrap)
}

/// In points, with a detail area of 200 by 100 at the paper's corner. A character is 6 points wide.
pub struct Report {
    window: Local<Window>,
    pub queue: Local<Queue<Named>>,
}

impl Deref for Report {
    type Target = Window;

    fn deref(&self) -> &Window {
        &self.window
    }
}

impl Report {
    pub fn new() -> Self {
        let report = Self {
            window: Local::new(),
            queue: Local::new(),
        };
        declare(&report).preview(report.queue.name.as_var());
        report
    }

    pub fn pages(&self) -> Vec<Page> {
        self.end_page(false);
        let page = |number| {
            self.queue.get(number);
            let file =
                fs::read_to_string(self.queue.name.clip().to_string().replace('\\', "/")).unwrap();
            Page(
                file.lines()
                    .map(|line| line.split('|').map(String::from).collect())
                    .collect(),
            )
        };
        (1..=self.queue.records()).map(page).collect()
    }
}

pub fn declare(report: &Window) -> clarion_rt::Declared {
    let own = report.declare_report("Test").at(0, 0, 200, 100).points();
    own.font("Courier New", 10, None, None, None)
}

pub fn print_to(report: &Window, file: &Path) {
    report.set_property(PROPPRINT_PRINT_TO_FILE, true);
    report.set_property(PROPPRINT_PRINT_TO_NAME, file.to_str().unwrap());
}

/// Under a script, nothing reaches a printer.
pub fn play(script: &str, program: impl FnOnce() + Send) -> String {
    clarion_rt::play_script(&script.replace("; ", "\n"), program).unwrap()
}
