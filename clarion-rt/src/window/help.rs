//! HELP and the F1 key. A help file goes to another program to be shown.

use std::process::Command;
use std::sync::{Mutex, PoisonError};

use super::codes::prop;
use super::frontend::has_user;
use super::model::Model;
use crate::builtins::path::{full_path, real_path};
use crate::property::warn_once;
use crate::value::{AsValue, Text};

static FILE: Mutex<Option<Text>> = Mutex::new(None);

/// HELP: names the help file, or shows a topic of it. With neither, it shows the file.
#[track_caller]
pub fn help(file: impl AsValue, topic: impl AsValue) {
    let (mut file, topic) = (file.clip(), topic.clip());
    let only_names = file.is_true() && !topic.is_true();
    if file.is_true() {
        let name = file
            .as_bytes()
            .rsplit(|byte| matches!(byte, b'\\' | b'/'))
            .next();
        if name.is_some_and(|name| !name.contains(&b'.')) {
            file.push(".hlp");
        }
        *FILE.lock().unwrap_or_else(PoisonError::into_inner) = Some(file);
    }
    if !only_names {
        show(&topic);
    }
}

/// With no user, says what would be shown.
#[track_caller]
pub(super) fn show(topic: &Text) {
    let Some(file) = FILE.lock().unwrap_or_else(PoisonError::into_inner).clone() else {
        return;
    };
    if !has_user() {
        return crate::script::say(format!("help: {file} {topic}").trim_end());
    }
    let path = full_path(&real_path(file.as_bytes()));
    if !path.is_file() {
        return warn_once(format_args!("the help file {} is missing", path.display()));
    }
    let started = match std::env::var_os("CLARION_HELP_VIEWER") {
        Some(viewer) => Command::new(viewer)
            .arg(path)
            .arg(topic.to_string())
            .spawn(),
        None if cfg!(windows) => Command::new("explorer").arg(path).spawn(),
        None if cfg!(target_os = "macos") => Command::new("open").arg(path).spawn(),
        None => Command::new("xdg-open").arg(path).spawn(),
    };
    let collected =
        started.and_then(|mut viewer| std::thread::Builder::new().spawn(move || viewer.wait()));
    if let Err(error) = collected {
        warn_once(format_args!(
            "the help viewer did not start: {error}; name one in CLARION_HELP_VIEWER"
        ));
    }
}

impl Model {
    /// The HLP of the control with the focus, or of the nearest thing around it that has one.
    pub(super) fn help_topic(&self) -> Text {
        let around = self.lineage(self.live.focus).chain([0]);
        let mut topics = around.map(|feq| self[feq].properties.text(prop::HLP).clip());
        topics.find(AsValue::is_true).unwrap_or_default()
    }
}
