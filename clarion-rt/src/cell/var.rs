//! Variables whose type is known only at run time, and reflection on groups.

use std::cell::RefCell;
use std::collections::BTreeMap;

use super::reference::{dispose_through, new_cells};
use super::{Any, DynStr, Located, Place, Region, ULong};
use crate::failure::fail;
use crate::memory::layout::Member;
use crate::memory::raw::{self, Locked};
use crate::memory::shape::{Kind, STRING};
use crate::memory::{self, Data, Shape};
use crate::value::{AsValue, Reading, Text, Token, Value};

/// Any variable that has an address, with its type: a `*?`, `*GROUP` or `*DECIMAL` parameter, or what WHAT returns.
#[derive(Clone, Copy)]
pub struct Var {
    address: u32,
    size: u32,
    shape: &'static Shape,
}

impl Var {
    /// No variable. It reads as empty text, and writing it fails.
    pub const NULL: Self = Self {
        address: 0,
        size: 0,
        shape: &STRING,
    };

    #[inline]
    pub(crate) fn new(address: u32, size: usize, shape: &'static Shape) -> Self {
        if address == 0 {
            Self::NULL
        } else {
            Self {
                address,
                size: size as u32,
                shape,
            }
        }
    }

    #[inline]
    pub(crate) fn shape(self) -> &'static Shape {
        self.shape
    }

    /// The address and the size, without touching memory.
    #[inline]
    pub(crate) fn extent(self) -> (u32, u32) {
        (self.address, self.size)
    }

    #[inline]
    #[track_caller]
    pub(crate) fn cells(self) -> Region<'static> {
        let cells = match self.address {
            0 => memory::cells_or_null(0, 0),
            address => memory::live_cells(address, self.size as usize),
        };
        Region::new(cells, self.shape)
    }

    /// NEW for a `&GROUP` or an ANY.
    #[track_caller]
    pub fn allocate<T: Data + Place>() -> Self {
        super::new::<T>().as_var()
    }

    /// NEW(DECIMAL(digits, places)).
    #[track_caller]
    pub fn allocate_decimal(digits: i32, places: i32) -> Self {
        Self::allocate_packed(digits, places, false)
    }

    /// NEW(PDECIMAL(digits, places)).
    #[track_caller]
    pub fn allocate_pdecimal(digits: i32, places: i32) -> Self {
        Self::allocate_packed(digits, places, true)
    }

    #[track_caller]
    fn allocate_packed(digits: i32, places: i32, sign_last: bool) -> Self {
        type Shapes = BTreeMap<(u8, u8, bool), &'static Shape>;
        static SHAPES: Locked<RefCell<Shapes>> = Locked::new(RefCell::new(BTreeMap::new()));
        if !(1..=31).contains(&digits) || !(0..=digits).contains(&places) {
            fail(format_args!("there is no DECIMAL({digits},{places})"));
        }
        let (digits, places) = (digits as u8, places as u8);
        let shape = *SHAPES
            .get()
            .borrow_mut()
            .entry((digits, places, sign_last))
            .or_insert_with(|| {
                let kind = if sign_last {
                    Kind::PDecimal { digits, places }
                } else {
                    Kind::Decimal { digits, places }
                };
                Box::leak(Box::new(Shape::new(usize::from(digits) / 2 + 1, kind)))
            });
        Region::new(new_cells(shape, shape.size), shape).var()
    }

    /// The value. A group gives its bytes as text.
    #[track_caller]
    pub fn get(&self) -> Value {
        self.cells().read().into_value()
    }

    /// Assignment, with Clarion's conversions.
    #[inline]
    #[track_caller]
    pub fn set(&self, value: impl AsValue) {
        if self.address == 0 {
            fail("a null reference was assigned to");
        }
        self.cells().set(&value);
    }

    /// Whether this is no variable, or an ANY that has nothing.
    #[track_caller]
    pub fn is_null(&self) -> bool {
        self.address == 0 || self.any().is_some_and(Any::is_null)
    }

    #[track_caller]
    pub(super) fn any(self) -> Option<&'static Any> {
        matches!(self.shape.kind, Kind::Any).then(|| raw::cast(self.cells().cells))
    }

    /// The bytes as a STRING.
    #[inline]
    #[track_caller]
    pub fn as_chars(&self) -> &'static DynStr {
        self.cells().chars()
    }

    /// ISSTRING: true for the string types, groups, and an ANY with text.
    #[track_caller]
    pub fn is_string(&self) -> bool {
        match self.shape.innermost().kind {
            Kind::Any => !self.is_null() && matches!(self.get(), Value::Text(_)),
            Kind::String | Kind::Pictured(_) | Kind::CString | Kind::PString => self.address != 0,
            kind => matches!(
                kind,
                Kind::AString | Kind::BString | Kind::Group(_) | Kind::Reference
            ),
        }
    }

    /// Whether this is a group, a record or an object.
    pub fn is_group(&self) -> bool {
        self.shape.group().is_some()
    }

    fn members(self) -> &'static [Member] {
        self.shape.group().map_or(&[], |group| group.members())
    }

    fn member(self, number: i32) -> Option<&'static Member> {
        self.members().get((number as usize).wrapping_sub(1))
    }

    #[track_caller]
    fn part(self, offset: usize, shape: &'static Shape) -> Self {
        let part = Self::new(self.address + offset as u32, shape.size, shape);
        part.any().map_or(part, Any::var)
    }

    /// WHO: the NAME attribute of a field, or else its label with the prefix, in upper case.
    /// Empty if there is no such field.
    pub fn who(&self, number: i32) -> Text {
        match self.member(number) {
            Some(member) if member.name.is_empty() => member.full_label().into(),
            Some(member) => member.name.into(),
            None => Text::new(),
        }
    }

    /// WHAT: a field by its number, where a nested group counts before its own fields. Null if there is none.
    #[track_caller]
    pub fn what(&self, number: i32) -> Self {
        match self.member(number) {
            Some(member) => self.part(member.offset, member.shape),
            None => Self::NULL,
        }
    }

    /// WHAT with an element, counted from 1 through all the dimensions of the field.
    #[track_caller]
    pub fn what_element(&self, number: i32, element: i32) -> Self {
        match self.member(number) {
            Some(member) if (1..=self.how_many(number)).contains(&element) => {
                let shape = member.shape.innermost();
                self.part(member.offset + (element as usize - 1) * shape.size, shape)
            }
            _ => Self::NULL,
        }
    }

    /// WHERE: the number of a field, or 0 if it is not one of this group's.
    #[track_caller]
    pub fn where_is(&self, field: Self) -> i32 {
        let same_kind = |a: &Shape, b: &Shape| {
            std::mem::discriminant(&a.kind) == std::mem::discriminant(&b.kind)
        };
        let at_field =
            |member: &Member| self.part(member.offset, member.shape).extent() == field.extent();
        let members = self.members().iter();
        // A group and its only field, or a field and its overlay, differ only in kind.
        let exact = members
            .clone()
            .position(|member| same_kind(member.shape, field.shape) && at_field(member));
        exact
            .or_else(|| members.clone().position(at_field))
            .map_or(0, |index| index as i32 + 1)
    }

    /// HOWMANY: the number of elements of a field: 1 unless it is an array, 0 if there is no such field.
    pub fn how_many(&self, number: i32) -> i32 {
        self.member(number).map_or(0, |member| {
            member.shape.dimensions().product::<usize>() as i32
        })
    }

    /// ISGROUP: whether a field is a group or an array of groups.
    pub fn is_group_field(&self, number: i32) -> bool {
        self.member(number)
            .is_some_and(|member| member.shape.innermost().group().is_some())
    }

    /// GETGROUP: a field that is a group, or one element of it. Null for any other field.
    #[track_caller]
    pub fn get_group(&self, number: i32, element: i32) -> Self {
        if self.is_group_field(number) {
            self.what_element(number, element.max(1))
        } else {
            Self::NULL
        }
    }
}

impl Default for Var {
    fn default() -> Self {
        Self::NULL
    }
}

impl Place for Var {
    #[inline]
    fn region(this: &Self) -> Region<'_> {
        this.cells()
    }

    #[inline]
    fn as_var(&self) -> Var {
        *self
    }
}

impl AsValue for Var {
    #[inline]
    fn read(&self, _: Token) -> Reading<'_> {
        self.cells().read()
    }
}

/// A reference that carries the type of its target: `&GROUP`, `&DECIMAL` and `&PDECIMAL`.
#[repr(C)]
pub struct VarRef {
    address: ULong,
    /// One more than the index in `TYPES`.
    target_type: ULong,
}

/// Shapes and sizes by number, since the arena must hold no Rust pointer.
struct Types {
    list: Vec<(&'static Shape, u32)>,
    numbers: BTreeMap<(*const Shape, u32), u32>,
}

static TYPES: Locked<RefCell<Types>> = Locked::new(RefCell::new(Types {
    list: Vec::new(),
    numbers: BTreeMap::new(),
}));

impl Data for VarRef {
    const SHAPE: &'static Shape = &Shape::new(8, Kind::Reference);
}

blank_constructors!([] VarRef);

impl VarRef {
    /// The target, which is [`Var::NULL`] for a null reference.
    pub fn var(&self) -> Var {
        match TYPES
            .get()
            .borrow()
            .list
            .get((self.target_type.get() as usize).wrapping_sub(1))
        {
            Some(&(shape, size)) => Var::new(self.address.get(), size as usize, shape),
            None => Var::NULL,
        }
    }

    /// `&=`.
    pub fn point_to(&self, target: Var) {
        if target.address == 0 {
            return self.set_null();
        }
        let Types { list, numbers } = &mut *TYPES.get().borrow_mut();
        self.address.set(target.address);
        self.target_type.set(
            *numbers
                .entry((target.shape, target.size))
                .or_insert_with(|| {
                    list.push((target.shape, target.size));
                    list.len() as u32
                }),
        );
    }

    /// `&=` with an address. The target has the type of the variable that starts there, or else is its bytes from there on.
    pub fn point_at(&self, address: i32) {
        let address = address as u32;
        self.point_to(memory::heap::block_at(address).map_or(Var::NULL, |block| {
            let size = (block.address + block.size).saturating_sub(address) as usize;
            match block.shape.kind {
                Kind::Queue { record } if size == record.size => Var::new(address, size, record),
                Kind::File(file) if size == file.record.size => {
                    Var::new(address, size, file.record)
                }
                _ if address == block.address => Var::new(address, size, block.shape),
                _ => Var::new(address, size, &STRING),
            }
        }));
    }

    /// `&= NULL`.
    pub fn set_null(&self) {
        raw::fill(raw::cells_of(self), 0);
    }

    /// `&= NULL` as a condition.
    pub fn is_null(&self) -> bool {
        self.address.get() == 0
    }

    /// DISPOSE.
    #[track_caller]
    pub fn dispose(&self) {
        dispose_through(raw::cells_of(self));
    }
}

impl Located for VarRef {
    fn locate(this: &Self) -> Region<'_> {
        this.var().cells()
    }
}
