//! Driver strings, which SEND also reads and changes.

use super::Format;
use crate::file::error::{Code, FileResult};
use crate::property::warn_once;

const CR_LF: &[u8] = b"\r\n";

#[derive(Clone)]
pub(super) struct Settings {
    pub format: Format,
    pub clip: bool,
    pub control_z_ends_file: bool,
    /// Whether a file that starts with a byte-order mark is converted to and from the program's code page.
    pub follows_mark: bool,
    pub end_of_record: Vec<u8>,
    /// Above 0 the distance of the tab stops, otherwise minus the spaces for a tab; but see [`Self::KEEP_TABS`].
    pub tab: i32,
    pub always_quote: bool,
    pub delimiter: Vec<u8>,
    pub quote: u8,
    pub quotes_hide_end_of_record: bool,
    pub first_row_is_header: bool,
    pub ignore_status: bool,
    /// These two tune the buffers of Clarion's drivers. They are only remembered.
    quick_scan: bool,
    buffers: i32,
}

enum Setting<'a> {
    Switch(&'a mut bool),
    Number(&'a mut i32),
    Character(&'a mut u8),
    /// One character in place of several.
    Single(&'a mut Vec<u8>),
    /// A count, and then that many character codes.
    Characters(&'a mut Vec<u8>),
}

impl Setting<'_> {
    fn set(&mut self, value: &str) -> Option<()> {
        match self {
            Self::Switch(switch) => {
                **switch = match value {
                    "ON" | "TRUE" | "1" => true,
                    "OFF" | "FALSE" | "0" => false,
                    _ => return None,
                }
            }
            Self::Number(number) => **number = value.parse().ok()?,
            Self::Character(character) => **character = value.parse().ok()?,
            Self::Single(characters) => **characters = vec![value.parse().ok()?],
            Self::Characters(characters) => {
                let numbers = value.split(',').map(|number| number.trim().parse().ok());
                let numbers: Vec<u8> = numbers.collect::<Option<_>>()?;
                let (&count, codes) = numbers.split_first()?;
                **characters =
                    (count > 0 && usize::from(count) == codes.len()).then(|| codes.to_vec())?;
            }
        }
        Some(())
    }

    fn shown(&self) -> String {
        match self {
            Self::Switch(switch) => if **switch { "ON" } else { "OFF" }.into(),
            Self::Number(number) => number.to_string(),
            Self::Character(character) => character.to_string(),
            Self::Single(characters) => characters[0].to_string(),
            Self::Characters(characters) => characters
                .iter()
                .fold(characters.len().to_string(), |list, code| {
                    format!("{list},{code}")
                }),
        }
    }
}

impl Settings {
    pub const KEEP_TABS: i32 = -100;

    pub fn parse(format: Format, driver_string: &str) -> FileResult<Self> {
        let mut settings = Self {
            format,
            clip: true,
            control_z_ends_file: true,
            follows_mark: true,
            end_of_record: CR_LF.into(),
            tab: 8,
            always_quote: true,
            delimiter: b",".into(),
            quote: b'"',
            quotes_hide_end_of_record: true,
            first_row_is_header: false,
            ignore_status: false,
            quick_scan: false,
            buffers: 0,
        };
        for switch in driver_string
            .split('/')
            .map(str::trim)
            .filter(|switch| !switch.is_empty())
        {
            if settings.send(switch)?.is_none() {
                warn_once(format_args!("the driver string /{switch} is not supported"));
            }
        }
        Ok(settings)
    }

    /// Takes `NAME` or `NAME = value`, and gives the value that then holds. `None` if there is no such setting.
    pub fn send(&mut self, message: &str) -> FileResult<Option<String>> {
        let message = message.trim().trim_start_matches('/').to_ascii_uppercase();
        let (name, value) = message
            .split_once('=')
            .map_or((&*message, None), |(name, value)| (name, Some(value)));
        let Some(mut setting) = self.named(name.trim()) else {
            return Ok(None);
        };
        if value.is_some_and(|value| setting.set(value.trim()).is_none()) {
            return Err(Code::Driver.because(format_args!(
                "the driver string {message} has a faulty value"
            )));
        }
        Ok(Some(setting.shown()))
    }

    fn named(&mut self, name: &str) -> Option<Setting<'_>> {
        use Format::*;
        Some(match (self.format, name) {
            (_, "QUICKSCAN") => Setting::Switch(&mut self.quick_scan),
            (_, "FILEBUFFERS" | "BUFFERS") => Setting::Number(&mut self.buffers),
            (Ascii | Basic, "BYTEORDERMARK") => Setting::Switch(&mut self.follows_mark),
            (Ascii | Basic, "CTRLZISEOF") => Setting::Switch(&mut self.control_z_ends_file),
            (Ascii | Basic, "ENDOFRECORD") => Setting::Characters(&mut self.end_of_record),
            (Ascii, "CLIP") => Setting::Switch(&mut self.clip),
            (Ascii, "TAB") => Setting::Number(&mut self.tab),
            (Basic, "ALWAYSQUOTE") => Setting::Switch(&mut self.always_quote),
            (Basic, "COMMA") => Setting::Single(&mut self.delimiter),
            (Basic, "FIELDDELIMITER") => Setting::Characters(&mut self.delimiter),
            (Basic, "QUOTE") => Setting::Character(&mut self.quote),
            (Basic, "ENDOFRECORDINQUOTE") => Setting::Switch(&mut self.quotes_hide_end_of_record),
            (Basic, "FIRSTROWHEADER") => Setting::Switch(&mut self.first_row_is_header),
            (Dbase(_), "IGNORESTATUS") => Setting::Switch(&mut self.ignore_status),
            _ => return None,
        })
    }

    /// Whether a line feed alone also ends a record, as in files from other systems.
    pub fn accepts_line_feed(&self) -> bool {
        self.end_of_record == CR_LF
    }
}
