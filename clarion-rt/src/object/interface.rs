//! Interfaces: a 4-byte field of the object that leads back to the object as a `dyn Trait`.

use std::any::Any;
use std::cell::{Cell, RefCell};
use std::marker::PhantomData;
use std::ops::Deref;

use crate::cell::{Place, Region};
use crate::memory::raw::{self, Locked};
use crate::memory::shape::Kind;
use crate::memory::{self, Cells, Data, Shape};

/// The place of an interface in an object. References to the interface hold this field's address.
#[repr(transparent)]
pub struct Interface<I: ?Sized> {
    /// One more than the index in `BINDINGS`.
    binding: Cell<[u8; 4]>,
    interface: PhantomData<fn(&I)>,
}

/// One interface field of one class.
struct Binding {
    offset: u32,
    /// An `Upcast` for the interface and each of its parents; later ones override.
    upcasts: Vec<Box<dyn Any>>,
}

/// From the address of an object to the object as an `I`.
struct Upcast<I: ?Sized + 'static>(fn(i32) -> &'static I);

static BINDINGS: Locked<RefCell<Vec<Binding>>> = Locked::new(RefCell::new(Vec::new()));

/// Binds the interface fields in the initial bytes of a class.
pub struct Binder<'a> {
    image: &'a Cells,
}

impl<'a> Binder<'a> {
    pub(super) fn new(image: &'a Cells) -> Self {
        Self { image }
    }

    pub fn bind<I: ?Sized + 'static, Declared: ?Sized>(
        &mut self,
        field: &Interface<Declared>,
        upcast: fn(i32) -> &'static I,
    ) {
        self.add(&field.binding, Box::new(Upcast(upcast)));
    }

    fn add(&mut self, field: &Cell<[u8; 4]>, upcast: Box<dyn Any>) {
        let mut bindings = BINDINGS.get().borrow_mut();
        if field.get() == [0; 4] {
            let offset = field
                .as_ptr()
                .addr()
                .wrapping_sub(self.image.as_ptr().addr()) as u32;
            bindings.push(Binding {
                offset,
                upcasts: Vec::new(),
            });
            field.set((bindings.len() as u32).to_le_bytes());
        }
        bindings[u32::from_le_bytes(field.get()) as usize - 1]
            .upcasts
            .push(upcast);
    }
}

impl<I: ?Sized + 'static> Deref for Interface<I> {
    type Target = I;

    #[track_caller]
    fn deref(&self) -> &I {
        let index = (u32::from_le_bytes(self.binding.get()) as usize).wrapping_sub(1);
        let found = BINDINGS.get().borrow().get(index).and_then(|binding| {
            let upcast = binding
                .upcasts
                .iter()
                .rev()
                .find_map(|upcast| upcast.downcast_ref::<Upcast<I>>())?;
            Some((upcast.0, binding.offset))
        });
        let cells = raw::cells_of(self);
        match found {
            Some((upcast, offset)) => upcast(memory::address(cells).wrapping_sub(offset) as i32),
            None => super::no_body(
                &format!("a method of `{}`", std::any::type_name::<I>()),
                cells,
            ),
        }
    }
}

impl<I: ?Sized + 'static> Data for Interface<I> {
    const SHAPE: &'static Shape = &Shape::new(4, Kind::Interface);
}

impl<I: ?Sized + 'static> Place for Interface<I> {
    #[inline]
    fn region(this: &Self) -> Region<'_> {
        Region::of(this)
    }
}
