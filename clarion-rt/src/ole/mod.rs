//! OLE and OCX controls. The runtime has no COM: their objects come from a [`Host`] written in Rust.
//!
//! ```
//! use std::rc::Rc;
//! use clarion_rt::ole::{Host, Object, Site, Source};
//!
//! struct Echo;
//!
//! impl Object for Echo {
//!     fn get(&self, expression: &str) -> Result<String, String> {
//!         Ok(expression.to_uppercase())
//!     }
//!
//!     fn set(&self, expression: &str, _: &str) -> Result<(), String> {
//!         Err(format!("{expression} is read-only"))
//!     }
//! }
//!
//! impl Host for Echo {
//!     fn open(&self, source: Source<'_>, _: Site) -> Result<Rc<dyn Object>, String> {
//!         match source {
//!             Source::Create("Echo.Application") => Ok(Rc::new(Echo)),
//!             other => Err(format!("there is no {other:?}")),
//!         }
//!     }
//! }
//!
//! clarion_rt::ole::set_host(Echo);
//! ```

pub(crate) mod builtins;
mod host;
mod site;

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;
use std::sync::{Arc, PoisonError, RwLock};

pub use host::{Class, Host, Object, Source};
pub use site::Site;

use crate::memory::raw::Locked;
use crate::property::{switch, warn_once};
use crate::value::{AsValue, Value};
use crate::window::codes::prop;
use crate::window::desktop::with_desktop;
use crate::window::model::WindowId;
use site::Callbacks;

type SourceOf = fn(&str) -> Source<'_>;

const SOURCES: [(i32, SourceOf); 4] = [
    (prop::CREATE, |text| Source::Create(text)),
    (prop::OPEN, |text| Source::Open(text)),
    (prop::DOCUMENT, |text| Source::Document(text)),
    (prop::LINK, |text| Source::Link(text)),
];

static HOST: RwLock<Option<Arc<dyn Host>>> = RwLock::new(None);

/// Makes `host` the source of all OLE objects from now on.
pub fn set_host(host: impl Host + 'static) {
    *HOST.write().unwrap_or_else(PoisonError::into_inner) = Some(Arc::new(host));
}

fn host() -> Result<Arc<dyn Host>, String> {
    let host = HOST.read().unwrap_or_else(PoisonError::into_inner).clone();
    host.ok_or_else(|| "no host is installed; give one to `clarion_rt::ole::set_host`".into())
}

#[track_caller]
fn reported<T: Default>(what: &str, outcome: Result<T, String>) -> T {
    if let Err(why) = &outcome {
        warn_once(format_args!("OLE: {what}: {why}"));
    }
    outcome.unwrap_or_default()
}

#[derive(Default)]
struct Container {
    callbacks: Callbacks,
    last_event: String,
}

static CONTAINERS: Locked<RefCell<BTreeMap<Site, Container>>> =
    Locked::new(RefCell::new(BTreeMap::new()));

thread_local! {
    /// An object need not be `Send`, so it belongs to the thread that made it.
    static OBJECTS: RefCell<BTreeMap<Site, Rc<dyn Object>>> = RefCell::default();
}

impl Site {
    /// `None` unless the control is an OLE.
    pub(crate) fn of(window: Option<WindowId>, field: i32) -> Option<Self> {
        with_desktop(|desktop| {
            let window = window.or(desktop.target())?;
            let control = desktop.windows.get(&window)?.controls.get(field)?;
            control.flag(prop::IS_OLE).then_some(Self { window, field })
        })
    }

    fn with<R>(self, work: impl FnOnce(&mut Container) -> R) -> R {
        work(CONTAINERS.get().borrow_mut().entry(self).or_default())
    }

    fn object(self) -> Result<Rc<dyn Object>, String> {
        host()?;
        let object = OBJECTS.with_borrow(|objects| objects.get(&self).cloned());
        object.ok_or_else(|| "the control has no object on this thread".into())
    }

    #[track_caller]
    fn open(self, source: SourceOf, text: &str) {
        drop(OBJECTS.with_borrow_mut(|objects| objects.remove(&self)));
        if text.is_empty() {
            return;
        }
        let object = host().and_then(|host| host.open(source(text), self));
        if let Some(object) = reported(text, object.map(Some)) {
            OBJECTS.with_borrow_mut(|objects| objects.insert(self, object));
        }
    }

    #[track_caller]
    pub(crate) fn get(self, expression: &str) -> Value {
        let value = self.object().and_then(|object| object.get(expression));
        reported(expression, value).into()
    }

    #[track_caller]
    pub(crate) fn set(self, expression: &str, value: &str) {
        let outcome = self
            .object()
            .and_then(|object| object.set(expression, value));
        reported(expression, outcome);
    }

    #[track_caller]
    pub(crate) fn load(self, property: i32) -> Value {
        match (property, self.object()) {
            (prop::OLE, object) => switch(object.is_ok()),
            (prop::LAST_EVENT_NAME, _) => self.with(|own| own.last_event.clone()).into(),
            (_, object) => {
                let value = object.and_then(|object| object.property(property));
                reported(&format!("property {property:X}h"), value).into()
            }
        }
    }

    #[track_caller]
    pub(crate) fn store(self, property: i32, value: &Value) {
        let value = value.clip().to_string();
        match SOURCES.iter().find(|source| source.0 == property) {
            Some(source) => self.open(source.1, &value),
            // Every failure is reported.
            None if property == prop::REPORT_EXCEPTION => {}
            None => {
                let outcome =
                    (self.object()).and_then(|object| object.set_property(property, &value));
                reported(&format!("property {property:X}h"), outcome);
            }
        }
    }
}

/// Whether a property is one of those that only an OLE control has.
pub(crate) fn has_property(property: i32) -> bool {
    matches!(property, prop::CREATE..=prop::PROG_ID | prop::AUTO_SIZE..=prop::LANGUAGE)
}

/// Opens the objects that the window's declaration names.
#[track_caller]
pub(crate) fn window_opened(window: WindowId) {
    let declared = with_desktop(|desktop| {
        let mut declared = Vec::new();
        let controls = &desktop.windows.get(&window)?.controls;
        for field in controls.numbers() {
            let control = controls.get(field).filter(|each| each.flag(prop::IS_OLE));
            declared.extend(control.and_then(|control| {
                let mut sources = SOURCES.into_iter();
                let (property, source) = sources.find(|source| control.flag(source.0))?;
                Some((field, source, control.properties.text(property).clip()))
            }));
        }
        Some(declared)
    });
    for (field, source, text) in declared.into_iter().flatten() {
        Site { window, field }.open(source, &text.to_string());
    }
}

pub(crate) fn window_closed(window: WindowId) {
    (CONTAINERS.get().borrow_mut()).retain(|site, _| site.window != window);
    // Dropped outside the borrow, since that runs the host's code.
    let _closed = OBJECTS.try_with(|objects| {
        let mut objects = objects.borrow_mut();
        Vec::from_iter(objects.extract_if(.., |site, _| site.window == window))
    });
}
