//! The built-ins that speak to the user: MESSAGE, STOP, HALT, ASSERT, BEEP and the clipboard.

use std::io::{self, IsTerminal, Write};
use std::panic::Location;
use std::sync::{Mutex, PoisonError};

use super::math::numeric;
use crate::program::exit_program;
use crate::value::{AsValue, Text};

const BUTTON_OK: i32 = 1;
const MOST_CUSTOM_BUTTONS: usize = 8;

/// The answers that a message box offers.
enum Buttons {
    /// A sum of `BUTTON:` equates; the answer is one of them.
    Standard(u8),
    /// The answer is a position, from 1.
    Custom(Vec<Text>),
}

/// Something for the user to see.
enum Dialog {
    Message {
        text: Text,
        buttons: Buttons,
        default: i32,
    },
    /// A report about the program rather than from it.
    Notice(Text),
}

impl Buttons {
    fn parse(written: &Text) -> Self {
        if numeric(written) || !written.is_true() {
            return Self::Standard(written.to_long() as u8);
        }
        Self::Custom(
            written
                .as_bytes()
                .split(|&byte| byte == b'|')
                .take(MOST_CUSTOM_BUTTONS)
                .map(Text::from)
                .collect(),
        )
    }

    /// `wanted` if it is one of the buttons, and otherwise the first.
    fn default_answer(&self, wanted: i32) -> i32 {
        let answers: Vec<i32> = match self {
            Self::Standard(mask) => (0..8)
                .map(|bit| 1 << bit)
                .filter(|button| i32::from(*mask) & button != 0)
                .collect(),
            Self::Custom(labels) => (1..=labels.len() as i32).collect(),
        };
        if answers.contains(&wanted) {
            wanted
        } else {
            answers.first().copied().unwrap_or(BUTTON_OK)
        }
    }
}

/// Every dialog passes through here. With no display it is printed, and takes its default answer.
fn show(dialog: Dialog) -> i32 {
    match dialog {
        Dialog::Message {
            text,
            buttons,
            default,
        } => {
            print_line(io::stdout(), &text.clip().decoded().replace('|', "\n"));
            buttons.default_answer(default)
        }
        Dialog::Notice(text) => {
            print_line(io::stderr(), &text.clip().decoded());
            BUTTON_OK
        }
    }
}

/// A closed stream is like a box that nobody reads: the program goes on.
pub(crate) fn print_line(mut stream: impl Write, line: &str) {
    let _ = stream.write_all(format!("{line}\n").as_bytes());
}

/// MESSAGE with only a text, in which `|` breaks the line.
#[track_caller]
pub fn message(text: impl AsValue) -> i32 {
    show(Dialog::Message {
        text: text.to_text(),
        buttons: Buttons::Standard(BUTTON_OK as u8),
        default: BUTTON_OK,
    })
}

/// MESSAGE in full. `buttons` is a sum of `BUTTON:` equates or labels joined by `|`; blank means OK.
///
/// The caption, icon and style do not show when the message is printed.
#[track_caller]
pub fn message_box(
    text: impl AsValue,
    _caption: impl AsValue,
    _icon: impl AsValue,
    buttons: impl AsValue,
    default: i32,
    _style: i32,
) -> i32 {
    show(Dialog::Message {
        text: text.to_text(),
        buttons: Buttons::parse(&buttons.to_text()),
        default,
    })
}

/// STOP: reports `text`, and the program continues.
#[track_caller]
pub fn stop(text: impl AsValue) {
    let text = text.to_text();
    show(Dialog::Notice(if text.is_true() {
        text
    } else {
        "STOP".into()
    }));
}

/// HALT: reports `text` unless it is blank, and ends the program with `status`.
#[track_caller]
pub fn halt(status: i32, text: impl AsValue) -> ! {
    if text.to_text().is_true() {
        show(Dialog::Notice(text.to_text()));
    }
    exit_program(status)
}

/// ASSERT: in a debug build, reports `text` and the caller's line unless `condition` holds.
#[inline]
#[track_caller]
pub fn assert(condition: bool, text: impl AsValue) {
    #[cold]
    fn report(text: Text, place: &Location<'_>) {
        let separator = if text.is_true() { ": " } else { "" };
        let report =
            crate::failure::describe(&format_args!("assertion failed{separator}{text}"), place);
        show(Dialog::Notice(report.trim_end().into()));
    }
    if cfg!(debug_assertions) && !condition {
        report(text.clip(), Location::caller());
    }
}

/// BEEP: rings the terminal's bell, if there is a terminal. It has one sound.
pub fn beep(_sound: i32) {
    let mut terminal = io::stderr();
    if terminal.is_terminal() {
        let _ = terminal.write_all(b"\x07");
    }
}

static CLIPBOARD: Mutex<Option<Text>> = Mutex::new(None);

/// SETCLIPBOARD. The clipboard belongs to this process.
#[track_caller]
pub fn set_clipboard(text: impl AsValue) {
    let text = text.to_text();
    let before_nul = text.as_bytes().split(|&byte| byte == 0).next();
    *CLIPBOARD.lock().unwrap_or_else(PoisonError::into_inner) = before_nul.map(Text::from);
}

/// CLIPBOARD: the text that was put there. Formats other than text (0 or 1) are empty.
pub fn clipboard(format: i32) -> Text {
    let contents = CLIPBOARD
        .lock()
        .unwrap_or_else(PoisonError::into_inner)
        .clone();
    contents
        .filter(|_| matches!(format, 0 | 1))
        .unwrap_or_default()
}
