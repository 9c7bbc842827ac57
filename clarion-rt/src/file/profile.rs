//! PROP:Profile: a log of a file's statements.

use std::io::Write;

use super::entity::Entity;
use super::equates::{Op, prop};
use crate::builtins::path::real_path;
use crate::error::{error, errorcode};
use crate::property::{switch, warn_once};
use crate::text;
use crate::value::{AsValue, Text, Value};

#[derive(Default)]
pub(super) struct Profile {
    name: Text,
    /// `None` while nothing is logged.
    log: Option<std::fs::File>,
    /// Whether each line is followed by the record.
    details: bool,
}

impl Profile {
    pub fn is_on(&self) -> bool {
        self.log.is_some()
    }

    fn write(&mut self, line: &Text) {
        let line = [line.as_bytes(), b"\r\n"].concat();
        if let Some(Err(error)) = self.log.as_mut().map(|log| log.write_all(&line)) {
            warn_once(format_args!("cannot write to {}: {error}", self.name));
        }
    }

    pub fn property(&self, property: i32) -> Option<Value> {
        match property {
            prop::PROFILE => Some(self.name.to_value()),
            prop::DETAILS => Some(switch(self.details)),
            _ => None,
        }
    }

    /// False if the property is not one of a profile.
    #[track_caller]
    pub fn set_property(&mut self, property: i32, value: &Value) -> bool {
        match property {
            prop::PROFILE => {
                (self.name, self.log) = (value.clip(), None);
                if self.name.is_true() {
                    let path = real_path(self.name.as_bytes());
                    match std::fs::File::options()
                        .append(true)
                        .create(true)
                        .open(path)
                    {
                        Ok(log) => self.log = Some(log),
                        Err(error) => {
                            warn_once(format_args!("cannot write to {}: {error}", self.name))
                        }
                    }
                }
            }
            prop::DETAILS => self.details = value.to_long() != 0,
            prop::LOG => self.write(&value.to_text()),
            _ => return false,
        }
        true
    }
}

impl Entity {
    /// Logs a statement that has just posted its outcome.
    pub(super) fn note(&self, op: Op) {
        let mut profile = self.profile.borrow_mut();
        let Some(file) = self.primary().ok().filter(|_| profile.is_on()) else {
            return;
        };
        let (op, label) = (format!("{op:?}").to_uppercase(), file.shape.label);
        profile.write(&match errorcode() {
            0 => text!("{}({label})", op.as_str()),
            code => text!("{}({label}): error {code}, {}", op.as_str(), error()),
        });
        if profile.details {
            for (name, field) in file.named_variables() {
                profile.write(&text!("  {} = {}", name.as_str(), field.clip()));
            }
        }
    }
}
