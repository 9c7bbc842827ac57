//! What a variable is, for code that meets it without its Rust type.

use std::fmt;
use std::sync::OnceLock;

use super::layout::Layout;
use super::raw::{self, Cells, Plain};
use crate::object::ClassShape;
use crate::picture::Picture;

/// A type with Clarion's exact bytes. Derive `Group` or `Class` to make one.
pub trait Data: Plain {
    /// The description that reflection, queues and untyped parameters work from.
    const SHAPE: &'static Shape;
}

/// The size and kind of a variable.
#[derive(Debug)]
pub struct Shape {
    /// Bytes; 0 for a string whose length is known only at run time.
    pub(crate) size: usize,
    pub(crate) kind: Kind,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Kind {
    Byte,
    Short,
    UShort,
    Long,
    ULong,
    Date,
    Time,
    SReal,
    Real,
    BFloat4,
    BFloat8,
    Decimal {
        digits: u8,
        places: u8,
    },
    PDecimal {
        digits: u8,
        places: u8,
    },
    String,
    Pictured(&'static Picture),
    CString,
    PString,
    AString,
    BString,
    Any,
    /// Any reference, to data or to a procedure.
    Reference,
    Interface,
    /// A WINDOW, an APPLICATION or a REPORT.
    Window,
    Array {
        element: &'static Shape,
        count: usize,
    },
    /// A group, a record or a class.
    Group(&'static GroupShape),
    Queue {
        record: &'static Shape,
    },
    File(&'static crate::file::shape::FileShape),
    View,
}

pub(crate) static STRING: Shape = Shape::new(0, Kind::String);

impl Shape {
    pub(crate) const fn new(size: usize, kind: Kind) -> Self {
        Self { size, kind }
    }

    #[doc(hidden)]
    pub const fn of_group(group: &'static GroupShape, size: usize) -> Self {
        Self::new(size, Kind::Group(group))
    }

    pub(crate) fn group(&self) -> Option<&'static GroupShape> {
        match self.kind {
            Kind::Group(group) => Some(group),
            _ => None,
        }
    }

    /// The element under all dimensions; the shape itself unless it is an array.
    pub(crate) fn innermost(&'static self) -> &'static Shape {
        match self.kind {
            Kind::Array { element, .. } => element.innermost(),
            _ => self,
        }
    }

    /// The extent of each dimension, outermost first.
    pub(crate) fn dimensions(&'static self) -> impl Iterator<Item = usize> {
        let mut shape = self;
        std::iter::from_fn(move || {
            let Kind::Array { element, count } = shape.kind else {
                return None;
            };
            shape = element;
            Some(count)
        })
    }

    /// Gives new memory its blank or declared value.
    #[inline]
    pub(crate) fn initialize(&self, cells: &Cells) {
        match self.kind {
            Kind::String | Kind::Pictured(_) => raw::fill(cells, b' '),
            Kind::Group(group) => raw::write(&group.layout().initial, cells),
            Kind::PDecimal { .. } => crate::cell::write_pdecimal(cells, 0),
            Kind::Array { .. } | Kind::Queue { .. } => self.initialize_parts(cells),
            _ => raw::fill(cells, 0),
        }
    }

    fn initialize_parts(&self, cells: &Cells) {
        match self.kind {
            Kind::Array { element, .. } => fill_elements(element, cells, Shape::initialize),
            Kind::Queue { record } => {
                let (header, buffer) = cells.split_at(cells.len() - record.size);
                raw::fill(header, 0);
                record.initialize(buffer);
            }
            _ => self.initialize(cells),
        }
    }
}

/// Writes the first element and copies it to the others, in ever larger steps.
pub(crate) fn fill_elements(element: &Shape, cells: &Cells, write_one: impl Fn(&Shape, &Cells)) {
    let mut done = element.size;
    if let Some(first) = cells.get(..done).filter(|first| !first.is_empty()) {
        write_one(element, first);
        while done < cells.len() {
            raw::copy(&cells[..done], &cells[done..]);
            done *= 2;
        }
    }
}

/// A blank or declared value on the Rust stack.
#[inline]
pub fn initial<T: Data>() -> T {
    let data = raw::zeroed();
    T::SHAPE.initialize(raw::cells_of(&data));
    data
}

/// How a field takes part in its group.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// It has bytes of its own.
    Own,
    /// It is the parent structure, whose fields count as the group's own.
    Base,
    /// It lies over another field.
    Over,
}

/// A field as the derives describe it.
#[derive(Debug)]
pub struct Field {
    /// Upper case, without the prefix; empty for a field with no label.
    pub label: &'static str,
    /// The NAME attribute, or empty.
    pub name: &'static str,
    pub offset: usize,
    pub shape: &'static Shape,
    pub role: Role,
}

/// The fields of a group, record or class.
pub struct GroupShape {
    pub(crate) size: usize,
    pub(crate) prefix: &'static str,
    pub(crate) fields: &'static [Field],
    /// Stores the declared initial values of the group's own fields.
    pub(crate) set_initial_values: Option<fn(&Cells)>,
    pub(crate) class: Option<ClassShape>,
    layout: OnceLock<Layout>,
}

impl GroupShape {
    pub const fn new(
        size: usize,
        prefix: &'static str,
        fields: &'static [Field],
        set_initial_values: Option<fn(&Cells)>,
        class: Option<ClassShape>,
    ) -> Self {
        Self {
            size,
            prefix,
            fields,
            set_initial_values,
            class,
            layout: OnceLock::new(),
        }
    }

    #[inline]
    pub(crate) fn layout(&'static self) -> &'static Layout {
        self.layout.get().unwrap_or_else(|| self.first_layout())
    }

    #[cold]
    fn first_layout(&'static self) -> &'static Layout {
        // Built outside the `OnceLock`, since building may wait for the runtime lock.
        let layout = Layout::of(self);
        self.layout.get_or_init(|| layout)
    }

    pub(crate) fn base(&self) -> Option<&'static GroupShape> {
        self.fields
            .first()
            .filter(|field| field.role == Role::Base)?
            .shape
            .group()
    }

    /// The group and then its ancestors, nearest first.
    pub(crate) fn lineage(&'static self) -> impl Iterator<Item = &'static GroupShape> {
        std::iter::successors(Some(self), |group| group.base())
    }
}

impl fmt::Debug for GroupShape {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.debug_list().entries(self.fields).finish()
    }
}
