//! The settings of an .ENV file and of LOCALE: the order of text, letter case, and the runtime's own words.

mod collation;
mod settings;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError, RwLock};
use std::{env, fs, io};

pub(crate) use collation::Collation;

use crate::builtins::path::{real_path, refine, sibling};
use crate::code_page::CodePage;
use crate::error::{set_error, set_io_outcome};
use crate::value::{AsValue, Text};

/// Lists of words are empty until they are set.
#[derive(Clone, PartialEq)]
pub(crate) struct Locale {
    collation: Collation,
    pub months: Vec<Vec<u8>>,
    pub short_months: Vec<Vec<u8>>,
    /// For morning and afternoon.
    pub day_halves: Vec<Vec<u8>>,
    pub buttons: Vec<Vec<u8>>,
    pub errors: BTreeMap<i32, Vec<u8>>,
}

static CURRENT: RwLock<Option<&'static Locale>> = RwLock::new(None);
/// These let comparisons and UPPER, which are in every inner loop, skip the lock.
static IS_REORDERED: AtomicBool = AtomicBool::new(false);
static IS_RECASED: AtomicBool = AtomicBool::new(false);

impl Locale {
    fn standard() -> Self {
        Self {
            collation: Collation::by_byte(CodePage::current()),
            months: Vec::new(),
            short_months: Vec::new(),
            day_halves: Vec::new(),
            buttons: Vec::new(),
            errors: BTreeMap::new(),
        }
    }

    /// Open files and sorted queues go on using the locale they began with, so each distinct one is kept.
    fn make_current(self) -> &'static Self {
        static KEPT: Mutex<Vec<&'static Locale>> = Mutex::new(Vec::new());
        let mut kept = KEPT.lock().unwrap_or_else(PoisonError::into_inner);
        let known = kept.iter().copied().find(|&known| *known == self);
        let locale = known.unwrap_or_else(|| {
            let locale = &*Box::leak(Box::new(self));
            kept.push(locale);
            locale
        });
        *CURRENT.write().unwrap_or_else(PoisonError::into_inner) = Some(locale);
        let Collation {
            page, upper, lower, ..
        } = &locale.collation;
        IS_REORDERED.store(!locale.collation.is_by_byte(), Relaxed);
        let is_recased = upper != page.upper_table() || lower != page.lower_table();
        IS_RECASED.store(is_recased, Relaxed);
        locale
    }
}

pub(crate) fn current() -> &'static Locale {
    let locale = *CURRENT.read().unwrap_or_else(PoisonError::into_inner);
    locale
        .filter(|locale| locale.collation.page == CodePage::current())
        .unwrap_or_else(|| Locale::standard().make_current())
}

/// The collation, unless text is in the order of its bytes.
#[inline]
pub(crate) fn reordering() -> Option<&'static Collation> {
    IS_REORDERED.load(Relaxed).then(Collation::current)
}

/// The upper-case form of each byte.
pub(crate) fn upper_table() -> &'static [u8; 256] {
    match IS_RECASED.load(Relaxed) {
        true => &Collation::current().upper,
        false => CodePage::current().upper_table(),
    }
}

/// The lower-case form of each byte.
pub(crate) fn lower_table() -> &'static [u8; 256] {
    match IS_RECASED.load(Relaxed) {
        true => &Collation::current().lower,
        false => CodePage::current().lower_table(),
    }
}

/// Loads the .ENV file of the program's name that is beside it, or else in the current folder.
pub(crate) fn load_for_program(name: &str) {
    let beside = env::current_exe().map(|program| sibling(&program, "env"));
    let here = sibling(&PathBuf::from(format!("./{name}.exe")), "env");
    let _ = beside
        .and_then(|path| use_environment(&path))
        .or_else(|_| use_environment(&here));
}

/// Applies the settings of an .ENV file.
#[track_caller]
pub fn use_environment(path: &Path) -> io::Result<()> {
    let mut locale = current().clone();
    locale.read(&fs::read(path)?);
    locale.make_current();
    Ok(())
}

/// LOCALE with the name of an .ENV file, or `WINDOWS`.
#[track_caller]
pub fn load_locale(file: impl AsValue) {
    let file = file.clip();
    if file.as_bytes().eq_ignore_ascii_case(b"WINDOWS") {
        for setting in ["CLACOLSEQ", "CLACASE", "CLAAMPM"] {
            set_locale(setting, &file);
        }
        return;
    }
    let path = real_path(file.as_bytes());
    let outcome = use_environment(&path).map_err(|error| refine(error, &path));
    set_io_outcome(outcome, &file);
}

/// LOCALE with one setting. Its items need no quotes.
#[track_caller]
pub fn set_locale(setting: impl AsValue, value: impl AsValue) {
    #[track_caller]
    fn set(setting: Text, value: Text) {
        let mut locale = current().clone();
        locale.set(setting.as_bytes(), value.as_bytes());
        locale.make_current();
        set_error(0);
    }
    set(setting.to_text(), value.to_text());
}
