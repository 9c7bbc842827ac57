//! What Rust code implements to stand in for OLE.

use std::rc::Rc;

use super::Site;

/// Gives the objects of a program's OLE controls. Install one with [`set_host`](super::set_host).
///
/// An `Err` becomes a warning with the Clarion line, and the program sees an empty value.
pub trait Host: Send + Sync {
    /// The object for a control. It is dropped when its window closes or the control gets another.
    fn open(&self, source: Source<'_>, site: Site) -> Result<Rc<dyn Object>, String>;

    /// OLEDIRECTORY: the installed OCX controls, or else the installed servers.
    fn classes(&self, _controls: bool) -> Vec<Class> {
        Vec::new()
    }

    /// OCXLOADIMAGE: a text by which this host's objects know the image.
    fn load_image(&self, name: &str) -> Result<String, String> {
        Ok(name.into())
    }
}

/// The attribute or property that asks for an object, with its text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Source<'a> {
    /// CREATE: the name of a class, such as `Excel.Application`.
    Create(&'a str),
    /// OPEN: an object in a compound storage file.
    Open(&'a str),
    /// DOCUMENT: a file to embed.
    Document(&'a str),
    /// LINK: a file to link to.
    Link(&'a str),
}

/// A row of OLEDIRECTORY.
#[derive(Clone, Debug, Default)]
pub struct Class {
    /// What the user knows it as.
    pub name: String,
    /// Its GUID.
    pub class_id: String,
    /// What CREATE takes.
    pub program_id: String,
}

/// The object in one control. Its methods may be called again from inside those of its [`Site`].
pub trait Object {
    /// `?Ole{'expression'}`: a property or a method call, as the program wrote it.
    fn get(&self, expression: &str) -> Result<String, String>;

    /// `?Ole{'expression'} = value`.
    fn set(&self, expression: &str, value: &str) -> Result<(), String>;

    /// Reads a property of the container, such as `PROP:Ctrl`, or does one such as `PROP:Deactivate`.
    fn property(&self, property: i32) -> Result<String, String> {
        Err(format!("the host lacks property {property:X}h"))
    }

    /// Assigns to a property of the container, such as `PROP:DoVerb`.
    fn set_property(&self, property: i32, _value: &str) -> Result<(), String> {
        self.property(property).map(drop)
    }
}
