//! Where a list's rows come from. Rows and fields count from 1.

use std::collections::BTreeMap;
use std::ops::Range;

use crate::cell::Var;
use crate::memory::Shape;
use crate::queue::QueueViewer;
use crate::value::{AsValue, Text, Value};

#[derive(Clone, Copy)]
pub(super) struct QueueField {
    pub(super) offset: usize,
    pub(super) shape: &'static Shape,
}

/// What a virtual list's procedure has answered. Only the list's own thread may ask it.
#[derive(Clone, Default)]
pub(super) struct Answers {
    pub(super) rows: Option<usize>,
    pub(super) fields: usize,
    pub(super) known: BTreeMap<usize, Vec<Value>>,
}

#[derive(Clone)]
pub(super) enum Source {
    /// Each with the value that `#` gives it.
    Items(Vec<(Text, Option<Text>)>),
    Queue {
        queue: QueueViewer,
        fields: Vec<QueueField>,
        first: usize,
    },
    Virtual(Answers),
}

impl Default for Source {
    fn default() -> Self {
        Self::Items(Vec::new())
    }
}

impl Source {
    pub(super) fn of_text(written: &[u8]) -> Self {
        let (mut pieces, mut bytes) = (vec![Vec::new()], written.iter().copied().peekable());
        while let Some(byte) = bytes.next() {
            match pieces.last_mut() {
                Some(piece) if byte != b'|' || bytes.next_if_eq(&b'|').is_some() => {
                    piece.push(byte)
                }
                _ => pieces.push(Vec::new()),
            }
        }
        let mut items: Vec<(Text, Option<Text>)> = Vec::new();
        for piece in pieces.iter().filter(|piece| !piece.is_empty()) {
            match (piece.strip_prefix(b"#"), items.last_mut()) {
                (Some(value), Some((_, own @ None))) => *own = Some(value.into()),
                _ => items.push((piece[..].into(), None)),
            }
        }
        Self::Items(items)
    }

    /// Fields are numbered as WHAT numbers them, except that each element of an array counts.
    pub(super) fn of_queue(queue: QueueViewer, from: Option<Var>) -> Self {
        let record = queue.record().unwrap_or_default();
        let mut fields = Vec::new();
        for member in record
            .shape()
            .group()
            .map_or(&[][..], |group| group.members())
        {
            let shape = member.shape.innermost();
            let elements = 0..member.shape.dimensions().product();
            fields.extend(elements.map(|element| QueueField {
                offset: member.offset + element * shape.size,
                shape,
            }));
        }
        let is_it = |field: &QueueField| {
            from.is_some_and(|from| {
                from.extent()
                    == (
                        record.extent().0 + field.offset as u32,
                        field.shape.size as u32,
                    )
            })
        };
        let first = fields.iter().rposition(is_it).unwrap_or(0) + 1;
        Self::Queue {
            queue,
            fields,
            first,
        }
    }

    /// `per_row` is how many items of a string make a row.
    pub(super) fn len(&self, per_row: usize) -> usize {
        match self {
            Self::Items(items) => items.len().div_ceil(per_row),
            Self::Queue { queue, .. } => queue.len(),
            Self::Virtual(answers) => answers.rows.unwrap_or(0),
        }
    }

    /// The first field from `field` on that holds data of its own, going round.
    pub(super) fn data_field(&self, field: usize) -> usize {
        let Self::Queue { fields, first, .. } = self else {
            return field.max(1);
        };
        let later: Range<usize> = field.max(*first)..fields.len() + 1;
        later
            .chain(1..=fields.len())
            .find(|&field| fields[field - 1].shape.group().is_none())
            .unwrap_or(1)
    }

    pub(super) fn value(&self, row: usize, field: usize, per_row: usize) -> Option<Value> {
        if row == super::BUFFER_ROW {
            return self.buffer_value(field, per_row);
        }
        let (row_index, field_index) = (row.checked_sub(1)?, field.checked_sub(1)?);
        match self {
            Self::Items(items) => Some(items.get(row_index * per_row + field_index)?.0.to_value()),
            Self::Queue { queue, fields, .. } => {
                let field = fields.get(field_index)?;
                queue.with_field(row_index, field.offset, field.shape, |cell| {
                    cell.read().into_value()
                })
            }
            Self::Virtual(answers) => answers.known.get(&row)?.get(field_index).cloned(),
        }
    }

    fn buffer_value(&self, field: usize, per_row: usize) -> Option<Value> {
        let Self::Queue { queue, fields, .. } = self else {
            return self.value(1, field, per_row);
        };
        let QueueField { offset, shape } = *fields.get(field.checked_sub(1)?)?;
        let address = queue.record()?.extent().0 + offset as u32;
        Some(Var::new(address, shape.size, shape).get())
    }

    /// Writes a field of a queue's row, where a list keeps marks and the state of tree nodes.
    pub(super) fn store(&self, row: usize, field: usize, value: i32) {
        if let Self::Queue { queue, fields, .. } = self
            && let Some(field) = fields.get(field.wrapping_sub(1))
        {
            queue.with_field(row.wrapping_sub(1), field.offset, field.shape, |cell| {
                cell.set(&value)
            });
        }
    }

    /// The number of the field that a variable of the queue's buffer is.
    pub(super) fn field_of(&self, variable: Var) -> Option<usize> {
        let Self::Queue { queue, fields, .. } = self else {
            return None;
        };
        let offset = variable
            .extent()
            .0
            .checked_sub(queue.record()?.extent().0)? as usize;
        Some(fields.iter().rposition(|field| field.offset == offset)? + 1)
    }
}
