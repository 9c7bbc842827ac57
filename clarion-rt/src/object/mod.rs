//! Classes: the object header, constructors and destructors, and virtual methods.

mod interface;
mod scope;

pub use interface::{Binder, Interface};
pub use scope::Scope;
pub(crate) use scope::adopt_innermost_scope;

use std::cell::Cell;

use crate::cell::{Place, Region};
use crate::failure::fail;
use crate::memory::raw::{self, FunctionTable, Locked};
use crate::memory::shape::GroupShape;
use crate::memory::{self, Cells, Data, Shape};

/// The header of every object, and the first field of a class with no parent.
#[repr(C)]
pub struct Object {
    class: Cell<[u8; 2]>,
    scope: Cell<[u8; 2]>,
}

/// A struct with `#[derive(Class)]`.
pub trait Class: Data + Place {}

/// What `#[methods]` finds in a class's `impl`.
#[diagnostic::on_unimplemented(
    message = "the class `{Self}` needs one `#[methods] impl {Self} {{ .. }}`, even if empty"
)]
pub trait Methods {
    /// Runs the parents' constructors too, unless it replaces them; likewise the destructor.
    const CONSTRUCTOR: Option<fn(&Cells)> = None;
    const DESTRUCTOR: Option<fn(&Cells)> = None;
    /// Enters the class's own virtual methods for itself or a descendant.
    const BIND_VIRTUALS: Option<fn(ClassId)> = None;
}

/// Given out when a class is first used. Zero is no class.
#[derive(Clone, Copy)]
pub struct ClassId(u16);

/// A constructor or a destructor, if the class has its own.
type Hook = Option<fn(&Cells)>;

/// What a class has beyond a group.
#[derive(Clone, Copy)]
pub struct ClassShape {
    constructor: Hook,
    destructor: Hook,
    bind_virtuals: Option<fn(ClassId)>,
    bind_interfaces: Option<fn(&Cells, &mut Binder)>,
}

impl ClassShape {
    pub const fn of<T: Methods, Parent: Class>(
        bind_interfaces: Option<fn(&Cells, &mut Binder)>,
    ) -> Self {
        Self {
            constructor: T::CONSTRUCTOR,
            destructor: T::DESTRUCTOR,
            bind_virtuals: T::BIND_VIRTUALS,
            bind_interfaces,
        }
    }
}

impl Methods for Object {}
impl Class for Object {}

impl Data for Object {
    const SHAPE: &'static Shape = {
        static ROOT: GroupShape = GroupShape::new(
            size_of::<Object>(),
            "",
            &[],
            None,
            Some(ClassShape::of::<Object, Object>(None)),
        );
        &Shape::of_group(&ROOT, size_of::<Object>())
    };
}

impl Place for Object {
    fn region(this: &Self) -> Region<'_> {
        Region::of(this)
    }
}

/// Numbers the first class of `lineage`, fills its tables, and marks `image` as one of its objects.
pub(crate) fn register_class(lineage: &[&'static GroupShape], image: &Cells) {
    static LAST: Locked<Cell<u16>> = Locked::new(Cell::new(0));
    let Some(id) = LAST.get().get().checked_add(1) else {
        fail("the program uses more than 65,535 classes");
    };
    LAST.get().set(id);
    raw::cast::<Object>(image).class.set(id.to_le_bytes());
    let mut binder = Binder::new(image);
    // Ancestors first, so that overrides replace their entries.
    for class in lineage.iter().rev().filter_map(|group| group.class) {
        class.bind_virtuals.inspect(|bind| bind(ClassId(id)));
        class
            .bind_interfaces
            .inspect(|bind| bind(image, &mut binder));
    }
}

fn run_nearest(group: Option<&'static GroupShape>, pick: fn(ClassShape) -> Hook, cells: &Cells) {
    let classes = group
        .into_iter()
        .flat_map(GroupShape::lineage)
        .map_while(|group| group.class);
    if let Some(method) = classes.filter_map(pick).next() {
        method(cells);
    }
}

/// Runs the constructors, if the shape is a class.
#[inline]
pub(crate) fn construct(shape: &Shape, cells: &Cells) {
    if let Some(group) = shape.group() {
        run_nearest(Some(group), |class| class.constructor, cells);
    }
}

/// Runs the destructors, if the shape is a class.
#[inline]
pub(crate) fn destruct(shape: &Shape, cells: &Cells) {
    if let Some(group) = shape.group() {
        run_nearest(Some(group), |class| class.destructor, cells);
    }
}

pub fn construct_parent<T: Class>(object: &T) {
    run_nearest(
        T::SHAPE.group().and_then(GroupShape::base),
        |class| class.constructor,
        raw::cells_of(object),
    );
}

pub fn destruct_parent<T: Class>(object: &T) {
    run_nearest(
        T::SHAPE.group().and_then(GroupShape::base),
        |class| class.destructor,
        raw::cells_of(object),
    );
}

/// The whole object, for an override that was reached through its base class.
#[inline]
pub fn downcast<T: Class>(object: &Object) -> &'static T {
    #[cold]
    #[inline(never)]
    fn slowly(object: &Object, size: usize) -> &'static Cells {
        memory::cells(memory::address(raw::cells_of(object)), size)
    }
    raw::widened(raw::cells_of(object)).unwrap_or_else(|| raw::cast(slowly(object, size_of::<T>())))
}

/// One virtual method: its body for each class that has it.
///
/// A table for each method, not for each class, keeps the entries typed: a forged class number
/// can pick a wrong body but never a wrong signature.
pub struct Virtual<F> {
    bodies: FunctionTable<F>,
    name: &'static str,
}

impl<F: Copy + Send + Sync + 'static> Virtual<F> {
    pub const fn new(name: &'static str) -> Self {
        Self {
            bodies: FunctionTable::new(),
            name,
        }
    }

    #[inline]
    pub fn bind(&self, class: ClassId, body: F) {
        self.bodies.set(class.0.into(), body);
    }

    #[inline]
    #[track_caller]
    pub fn body(&self, object: &Object) -> F {
        match self
            .bodies
            .get(u16::from_le_bytes(object.class.get()).into())
        {
            Some(body) => body,
            None => no_body(self.name, raw::cells_of(object)),
        }
    }
}

#[cold]
#[track_caller]
fn no_body(method: &str, object: &Cells) -> ! {
    if raw::address_of(object).is_some_and(memory::is_null) {
        fail(format_args!("{method} was called on a null reference"))
    }
    fail(format_args!(
        "{method} was called on something that is not an object of its class"
    ))
}
