//! The data of a running procedure, as its local classes and local procedures see it.

use std::any::Any;
use std::cell::{Cell, RefCell, RefMut};
use std::ops::Deref;
use std::rc::Rc;

use super::Object;
use crate::cell::Local;
use crate::failure::fail;
use crate::memory::raw::{self, Locked};
use crate::memory::{self, Cells, Data, Shape};

/// An index in `ACTIVATIONS`, plus one. Zero is none.
type ScopeId = usize;

struct Activation {
    data: Rc<dyn Any>,
    outer: ScopeId,
    /// Grows with each activation, and so tells a reused `outer` from the real one.
    serial: u64,
    /// Address and shape of the objects to destruct, in order of construction.
    objects: Vec<(u32, &'static Shape)>,
}

struct Activations {
    slots: Vec<Option<Activation>>,
    free: Vec<ScopeId>,
    serial: u64,
}

static ACTIVATIONS: Locked<RefCell<Activations>> = Locked::new(RefCell::new(Activations {
    slots: Vec::new(),
    free: Vec::new(),
    serial: 0,
}));

thread_local! {
    static INNERMOST: Cell<ScopeId> = const { Cell::new(0) };
}

fn activations() -> RefMut<'static, Activations> {
    ACTIVATIONS.get().borrow_mut()
}

impl Activations {
    fn slot(&mut self, id: ScopeId) -> Option<&mut Option<Activation>> {
        self.slots.get_mut(id.wrapping_sub(1))
    }

    /// The first data that is `wanted`, from an activation outwards.
    fn find(&mut self, mut id: ScopeId, wanted: fn(&dyn Any) -> bool) -> Option<Rc<dyn Any>> {
        let mut before = u64::MAX;
        loop {
            let activation = self
                .slot(id)?
                .as_ref()
                .filter(|activation| activation.serial < before)?;
            if wanted(&*activation.data) {
                return Some(activation.data.clone());
            }
            (id, before) = (activation.outer, activation.serial);
        }
    }
}

/// Access to the data of a procedure. The one that [`Scope::enter`] returns also ends the activation.
pub struct Scope<D> {
    // Declared first, so that destructors run while the data is alive.
    entered: Option<Entered>,
    data: Rc<D>,
}

struct Entered(ScopeId);

impl<D: 'static> Scope<D> {
    /// Starts an activation, which lasts until the result is dropped.
    pub fn enter(data: D) -> Self {
        let data = Rc::new(data);
        Self {
            entered: Some(Entered::new(data.clone())),
            data,
        }
    }

    /// Constructs an object of [`Local::unconstructed`]; it is destructed when the activation ends.
    #[track_caller]
    pub fn construct<T: Data>(scope: &Self, object: &Local<T>) {
        match &scope.entered {
            Some(entered) => entered.construct(T::SHAPE, raw::cells_of::<T>(object)),
            None => fail("only the procedure that entered a scope can construct its objects"),
        }
    }

    /// The activation that an object of a local class belongs to.
    #[track_caller]
    pub fn of(object: &Object) -> Self {
        Self::search(u16::from_le_bytes(object.scope.get()).into())
    }

    /// This thread's innermost activation of the procedure.
    #[track_caller]
    pub fn current() -> Self {
        Self::search(0)
    }

    #[track_caller]
    fn search(start: ScopeId) -> Self {
        match find(start, |data| data.is::<D>()).and_then(|data| data.downcast().ok()) {
            Some(data) => Self {
                entered: None,
                data,
            },
            None => not_running(std::any::type_name::<D>()),
        }
    }
}

fn find(start: ScopeId, wanted: fn(&dyn Any) -> bool) -> Option<Rc<dyn Any>> {
    let mut all = activations();
    all.find(start, wanted)
        .or_else(|| all.find(INNERMOST.get(), wanted))
}

#[cold]
#[track_caller]
fn not_running(data: &str) -> ! {
    fail(format_args!(
        "the data of a procedure (`{data}`) was used after the procedure returned"
    ))
}

impl<D> Deref for Scope<D> {
    type Target = D;

    #[inline]
    fn deref(&self) -> &D {
        &self.data
    }
}

impl Entered {
    fn new(data: Rc<dyn Any>) -> Self {
        let mut all = activations();
        all.serial += 1;
        let activation = Activation {
            data,
            outer: INNERMOST.get(),
            serial: all.serial,
            objects: Vec::new(),
        };
        let id = all.free.pop().unwrap_or_else(|| {
            all.slots.push(None);
            all.slots.len()
        });
        all.slots[id - 1] = Some(activation);
        INNERMOST.set(id);
        Self(id)
    }

    fn with_objects<R>(
        &self,
        work: impl FnOnce(&mut Vec<(u32, &'static Shape)>) -> R,
    ) -> Option<R> {
        Some(work(&mut activations().slot(self.0)?.as_mut()?.objects))
    }

    fn construct(&self, shape: &'static Shape, cells: &Cells) {
        if shape.group().is_some_and(|group| group.class.is_some()) {
            set_scope(cells, self.0);
            super::construct(shape, cells);
            self.with_objects(|objects| objects.push((memory::address(cells), shape)));
        }
    }
}

impl Drop for Entered {
    fn drop(&mut self) {
        // A destructor that failed while a failure unwinds would abort the process.
        while !std::thread::panicking()
            && let Some((address, shape)) = self.with_objects(Vec::pop).flatten()
        {
            super::destruct(shape, memory::cells(address, shape.size));
        }
        let ended = activations().slot(self.0).and_then(Option::take);
        activations().free.push(self.0);
        if let Some(ended) = ended.filter(|_| INNERMOST.get() == self.0) {
            INNERMOST.set(ended.outer);
        }
    }
}

/// An activation too deep for the header is found as the innermost of its type instead.
fn set_scope(object: &Cells, id: ScopeId) {
    raw::cast::<Object>(object)
        .scope
        .set(u16::try_from(id).unwrap_or(0).to_le_bytes());
}

pub(crate) fn adopt_innermost_scope(object: &Cells) {
    set_scope(object, INNERMOST.get());
}
