//! The types of variables, and the base types that expressions compute in.

use std::ops::RangeInclusive;

use super::ids::{ForwardId, InterfaceId, PictureId, ProcedureId, RecordId};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    Integer(IntegerKind),
    ULong,
    Real(RealKind),
    Decimal {
        digits: u8,
        places: u8,
        packed: bool,
    },
    /// With no size: a parameter, a slice or the target of a reference.
    String(StringKind, Option<u32>),
    /// `STRING(@N9.2)`, with its size.
    Pictured(PictureId, u32),
    AString,
    BString,
    Any,
    /// A variable whose type is known only at run time.
    Dynamic(DynamicKind),
    Group(RecordId),
    /// With no record: any queue.
    Queue(Option<RecordId>),
    Object(RecordId),
    /// A declared FILE: its keys, memos and blobs, and then its record.
    File(RecordId),
    Entity(Entity),
    Interface(InterfaceId),
    Array(Box<Type>, u32),
    /// An array with this many dimensions, whose sizes are known only at run time.
    ArrayView(Box<Type>, u8),
    Reference(Box<Type>),
    /// A parameter that is not passed by value and may be omitted.
    Omittable(Box<Type>),
    /// A procedure with the signature of this prototype.
    Procedure(ProcedureId),
    /// The target of a reference, named before its declaration.
    Forward(ForwardId),
    /// Only for variables that the translator makes.
    Bool,
    /// Only for variables that the translator makes.
    Number,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum IntegerKind {
    Byte,
    Short,
    UShort,
    Long,
    Date,
    Time,
}

impl IntegerKind {
    pub fn range(self) -> RangeInclusive<i32> {
        match self {
            Self::Byte => 0..=u8::MAX.into(),
            Self::Short => i16::MIN.into()..=i16::MAX.into(),
            Self::UShort => 0..=u16::MAX.into(),
            Self::Long | Self::Date | Self::Time => i32::MIN..=i32::MAX,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum RealKind {
    SReal,
    Real,
    BFloat4,
    BFloat8,
}

impl RealKind {
    pub fn is_narrow(self) -> bool {
        matches!(self, Self::SReal | Self::BFloat4)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum StringKind {
    Padded,
    /// CSTRING
    Terminated,
    /// PSTRING
    Counted,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum DynamicKind {
    /// `*?`
    Untyped,
    /// `*GROUP`
    Group,
    /// `*DECIMAL`
    Decimal,
}

/// What the runtime keeps behind a handle.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Entity {
    /// Any file, or a view taken as one.
    File,
    View,
    /// Also an INDEX.
    Key,
    Blob,
    /// Also an APPLICATION or a REPORT.
    Window,
}

/// The type of an expression's value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Base {
    Bool,
    Long,
    ULong,
    Real,
    Decimal,
    Text,
    /// One of the others, known at run time.
    Value,
    Picture,
}

impl Type {
    pub const LONG: Self = Self::Integer(IntegerKind::Long);
    pub const REAL: Self = Self::Real(RealKind::Real);
    pub const TEXT: Self = Self::String(StringKind::Padded, None);

    /// The type of a variable that holds any value of `base`.
    pub fn holding(base: Base) -> Self {
        match base {
            Base::Bool => Self::Bool,
            Base::Long => Self::LONG,
            Base::ULong => Self::ULong,
            Base::Real => Self::REAL,
            Base::Decimal => Self::Number,
            Base::Text | Base::Picture => Self::TEXT,
            Base::Value => Self::Any,
        }
    }

    /// What reading a variable of this type gives; `None` for structures, which read as their bytes.
    pub fn base(&self) -> Option<Base> {
        Some(match self {
            Self::Bool => Base::Bool,
            Self::Integer(_) => Base::Long,
            Self::ULong => Base::ULong,
            Self::Real(_) => Base::Real,
            Self::Decimal { .. } | Self::Number | Self::Dynamic(DynamicKind::Decimal) => {
                Base::Decimal
            }
            Self::String(..) | Self::Pictured(..) | Self::AString | Self::BString => Base::Text,
            Self::Any | Self::Dynamic(DynamicKind::Untyped) => Base::Value,
            _ => return None,
        })
    }

    /// The fields that a dot after a variable of this type reaches.
    pub fn record(&self) -> Option<RecordId> {
        match self {
            Self::Group(record)
            | Self::Object(record)
            | Self::File(record)
            | Self::Queue(Some(record)) => Some(*record),
            _ => None,
        }
    }

    pub fn is_group_like(&self) -> bool {
        matches!(
            self,
            Self::Group(_) | Self::Object(_) | Self::Queue(_) | Self::Dynamic(DynamicKind::Group)
        )
    }

    /// The element type under all dimensions, and how many there are.
    pub fn innermost(&self) -> (&Self, u8) {
        match self {
            Self::Array(element, _) => {
                let (innermost, dimensions) = element.innermost();
                (innermost, dimensions + 1)
            }
            Self::ArrayView(element, dimensions) => (element, *dimensions),
            other => (other, 0),
        }
    }

    /// The type as a reference or a by-address parameter sees it, without its size.
    pub fn without_size(&self) -> Self {
        match self {
            Self::String(kind, _) => Self::String(*kind, None),
            Self::Pictured(..) => Self::TEXT,
            Self::Decimal { .. } => Self::Dynamic(DynamicKind::Decimal),
            Self::Any => Self::Dynamic(DynamicKind::Untyped),
            Self::File(_) => Self::Entity(Entity::File),
            other => other.clone(),
        }
    }
}
