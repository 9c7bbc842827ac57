//! What is worked out once for each group: its blank and initial bytes, and its numbered fields.

use std::cell::Cell;
use std::ops::Range;
use std::sync::OnceLock;

use super::raw::{self, Cells};
use super::shape::{GroupShape, Kind, Role, Shape};
use crate::cell::{Fill, Region};
use crate::object::{self, Object};

pub(crate) struct Layout {
    /// The bytes of a new variable.
    pub(crate) initial: Box<[u8]>,
    /// The bytes after CLEAR.
    blank: Box<[u8]>,
    /// What CLEAR writes: everything but an object's header and interfaces.
    cleared: Box<[Range<usize>]>,
    members: OnceLock<Box<[Member]>>,
}

/// A field as WHO, WHAT and WHERE number them: depth first, a nested group before its fields.
pub(crate) struct Member {
    pub(crate) prefix: &'static str,
    pub(crate) label: &'static str,
    pub(crate) name: &'static str,
    /// From the start of the outermost group; in the first element of a dimensioned group.
    pub(crate) offset: usize,
    pub(crate) shape: &'static Shape,
}

impl Member {
    pub(crate) fn full_label(&self) -> String {
        if self.prefix.is_empty() || self.label.is_empty() {
            self.label.to_owned()
        } else {
            format!("{}:{}", self.prefix, self.label)
        }
    }
}

impl Layout {
    pub(super) fn of(group: &'static GroupShape) -> Self {
        let cells = vec![Cell::new(0); group.size];
        let mut cleared: Vec<Range<usize>> = Vec::new();
        group.for_each_stored(&mut |range, shape| {
            Region::new(&cells[range.clone()], shape).blank();
            match cleared.last_mut() {
                Some(last) if last.end == range.start => last.end = range.end,
                _ => cleared.push(range),
            }
        });
        let blank = raw::frozen(&cells).into();
        group.for_each_stored(&mut |range, shape| shape.initialize(&cells[range]));
        let lineage: Vec<_> = group.lineage().collect();
        for set_initial_values in lineage
            .iter()
            .rev()
            .filter_map(|group| group.set_initial_values)
        {
            set_initial_values(&cells);
        }
        if group.class.is_some() {
            object::register_class(&lineage, &cells);
        }
        let initial = raw::frozen(&cells).into();
        Self {
            initial,
            blank,
            cleared: cleared.into(),
            members: OnceLock::new(),
        }
    }
}

impl GroupShape {
    /// Bytes before the first field.
    #[inline]
    pub(crate) fn header_size(&self) -> usize {
        if self.class.is_some() {
            size_of::<Object>()
        } else {
            0
        }
    }

    /// Visits the fields that hold data, inherited ones included.
    fn for_each_stored(&self, visit: &mut dyn FnMut(Range<usize>, &'static Shape)) {
        for field in self.fields {
            match (field.role, field.shape.kind) {
                (Role::Base, Kind::Group(base)) => base.for_each_stored(visit),
                (Role::Over, _) | (_, Kind::Interface) => {}
                _ => visit(field.offset..field.offset + field.shape.size, field.shape),
            }
        }
    }

    #[inline]
    pub(crate) fn blank(&'static self, cells: &Cells) {
        let layout = self.layout();
        if self.class.is_none() {
            return raw::write(&layout.blank, cells);
        }
        for range in &layout.cleared {
            raw::write(&layout.blank[range.clone()], &cells[range.clone()]);
        }
    }

    pub(crate) fn fill(&self, cells: &Cells, fill: Fill) {
        self.for_each_stored(&mut |range, shape| Region::new(&cells[range], shape).overwrite(fill));
    }

    pub(crate) fn members(&'static self) -> &'static [Member] {
        self.layout().members.get_or_init(|| {
            let mut members = Vec::new();
            self.list_members(self.prefix, 0, &mut members);
            members.into()
        })
    }

    fn list_members(&self, prefix: &'static str, start: usize, members: &mut Vec<Member>) {
        let first_of = |a: &'static str, b: &'static str| if a.is_empty() { b } else { a };
        for field in self.fields {
            let offset = start + field.offset;
            match (field.role, field.shape.kind) {
                (Role::Base, Kind::Group(base)) => {
                    base.list_members(first_of(prefix, base.prefix), offset, members)
                }
                (_, Kind::Interface) => {}
                _ => {
                    members.push(Member {
                        prefix,
                        label: field.label,
                        name: field.name,
                        offset,
                        shape: field.shape,
                    });
                    if let Some(nested) = field.shape.innermost().group() {
                        nested.list_members(first_of(nested.prefix, prefix), offset, members);
                    }
                }
            }
        }
    }
}

impl Shape {
    /// The size of the group at `offset` that could be passed as a `wanted`: the innermost that is large enough.
    pub(crate) fn group_at(&'static self, offset: usize, wanted: &Shape) -> Option<usize> {
        let inside = |start: usize, shape: &'static Shape| {
            shape.group_at(
                offset
                    .checked_sub(start)
                    .filter(|&rest| rest < shape.size)?,
                wanted,
            )
        };
        match self.kind {
            Kind::Array { element, .. } => {
                element.group_at(offset.checked_rem(element.size)?, wanted)
            }
            Kind::Queue { record } => inside(self.size - record.size, record),
            Kind::Group(group) => {
                let is_same = wanted
                    .group()
                    .is_some_and(|wanted| std::ptr::eq(wanted, group));
                let own = (offset == 0 && self.size >= wanted.size).then_some(self.size);
                // An inherited part was passed as the whole of which it is the start.
                let fields = group.fields.iter().filter(|field| {
                    field.role == Role::Own || (field.role == Role::Base && offset > 0)
                });
                fields
                    .filter(|_| !is_same)
                    .find_map(|field| inside(field.offset, field.shape))
                    .or(own)
            }
            _ => None,
        }
    }
}
