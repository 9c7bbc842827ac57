//! Global, module and STATIC data, shared by all threads or one for each.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::ops::Deref;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicU32, AtomicU64};

use super::swapping;
use crate::memory::heap::State;
use crate::memory::raw::{self, Locked};
use crate::memory::{self, Cells, Data, Shape, lifetime};
use crate::object;

/// A variable that has been given memory.
#[derive(Clone, Copy)]
pub struct Instance {
    cells: &'static Cells,
    shape: &'static Shape,
    /// The thread that it belongs to, or `SHARED`.
    owner: u32,
}

const SHARED: u32 = 0;

#[derive(Default)]
struct Owned {
    /// THREAD variables by their number.
    variables: BTreeMap<u32, Instance>,
    /// In order of construction.
    objects: Vec<Instance>,
}

static OWNERS: Locked<RefCell<BTreeMap<u32, Owned>>> = Locked::new(RefCell::new(BTreeMap::new()));

static OBJECTS: Locked<RefCell<Vec<&'static dyn Startup>>> = Locked::new(RefCell::new(Vec::new()));

thread_local! {
/// Never given out twice; `SHARED` until the thread first uses THREAD data.
    static THREAD: Cell<u32> = const { Cell::new(SHARED) };
}

fn with_owned<R>(owner: u32, work: impl FnOnce(&mut Owned) -> R) -> R {
    work(OWNERS.get().borrow_mut().entry(owner).or_default())
}

fn next_number() -> u32 {
    static LAST: AtomicU32 = AtomicU32::new(0);
    LAST.fetch_add(1, Relaxed) + 1
}

impl Instance {
    #[track_caller]
    fn new(shape: &'static Shape, owner: u32) -> Self {
        Self {
            cells: lifetime::create(shape, shape.size, State::Declared),
            shape,
            owner,
        }
    }

    fn construct(self) {
        if self
            .shape
            .group()
            .is_some_and(|group| group.class.is_some())
        {
            object::construct(self.shape, self.cells);
            with_owned(self.owner, |owned| owned.objects.push(self));
        }
    }
}

/// A [`Global`] or a [`Threaded`], as [`Program::construct`](crate::Program::construct) takes it.
pub trait Startup: Sync {
    /// Gives the variable memory and its initial value, unless it has them.
    #[doc(hidden)]
    #[track_caller]
    fn allocate(&self) -> Option<Instance>;
}

/// All objects exist before the first constructor runs, so that using one early does not construct it out of turn.
pub(crate) fn start_up(objects: &[&'static dyn Startup]) {
    *OBJECTS.get().borrow_mut() = objects.to_vec();
    start_thread();
}

/// Adds the objects of a library, for `start_thread` to construct.
pub(crate) fn add_objects(objects: &[&'static dyn Startup]) {
    OBJECTS.get().borrow_mut().extend(objects);
}

/// Constructs the objects that this thread does not have yet: for any but the first, those with THREAD.
pub(crate) fn start_thread() {
    resume_thread();
    let objects = OBJECTS.get().borrow().clone();
    let instances: Vec<_> = objects
        .iter()
        .filter_map(|object| object.allocate())
        .collect();
    instances.into_iter().for_each(Instance::construct);
}

/// Called when a thread has got the runtime lock.
#[inline]
pub(crate) fn resume_thread() {
    if swapping::is_on() && THREAD.get() != SHARED {
        swapping::swap_in(THREAD.get());
    }
}

fn destruct_objects(owner: u32) {
    while let Some(instance) = with_owned(owner, |owned| owned.objects.pop()) {
        object::destruct(instance.shape, instance.cells);
    }
}

/// Destructs this thread's objects and then the shared ones, the newest first.
pub(crate) fn destruct_globals() {
    if THREAD.get() != SHARED {
        destruct_objects(THREAD.get());
    }
    destruct_objects(SHARED);
}

/// Destructs and frees this thread's THREAD data.
pub(crate) fn end_thread() {
    let thread = THREAD.get();
    if thread != SHARED {
        destruct_objects(thread);
    }
    crate::file::end_thread();
    if thread != SHARED {
        THREAD.set(SHARED);
        let owned = OWNERS
            .get()
            .borrow_mut()
            .remove(&thread)
            .unwrap_or_default();
        if swapping::is_on() {
            return swapping::vacate();
        }
        for instance in owned.variables.into_values() {
            lifetime::destroy(instance.shape, instance.cells);
        }
    }
}

/// The number that this thread's THREAD data is kept under.
pub(crate) fn thread_owner() -> u32 {
    if THREAD.get() == SHARED {
        THREAD.set(next_number());
    }
    THREAD.get()
}

/// Where `owner` keeps what this thread has at `address`; 0 if it has not used that variable.
///
/// With no owner, the address is that of a blank copy which is the same for all threads.
pub(crate) fn instance_in(address: u32, owner: Option<u32>) -> u32 {
    const PATTERNS: u32 = u32::MAX;
    let found = with_owned(thread_owner(), |owned| {
        owned.variables.iter().find_map(|(&number, instance)| {
            let offset = address.checked_sub(memory::address(instance.cells))?;
            ((offset as usize) < instance.cells.len()).then_some((number, instance.shape, offset))
        })
    });
    let Some((number, shape, offset)) = found else {
        return address;
    };
    let known = with_owned(owner.unwrap_or(PATTERNS), |owned| {
        owned.variables.get(&number).copied()
    });
    let instance = known.or_else(|| {
        let pattern = owner.is_none().then(|| Instance::new(shape, PATTERNS))?;
        with_owned(PATTERNS, |owned| owned.variables.insert(number, pattern));
        Some(pattern)
    });
    instance.map_or(0, |instance| memory::address(instance.cells) + offset)
}

/// A variable that lasts as long as the program, for a `static`. It is made when first used.
pub struct Global<T> {
    address: AtomicU32,
    initialize: Option<fn(&T)>,
}

impl<T: Data> Global<T> {
    /// A blank variable, or one with its declared initial values.
    pub const fn new() -> Self {
        Self {
            address: AtomicU32::new(0),
            initialize: None,
        }
    }

    /// A variable that `initialize` gives its first value.
    pub const fn with(initialize: fn(&T)) -> Self {
        Self {
            address: AtomicU32::new(0),
            initialize: Some(initialize),
        }
    }
}

#[track_caller]
fn allocate_shared(address: &AtomicU32, shape: &'static Shape) -> Option<Instance> {
    // With the lock, no other thread can be making it.
    OWNERS.get();
    if address.load(Relaxed) != 0 {
        return None;
    }
    let instance = Instance::new(shape, SHARED);
    address.store(memory::address(instance.cells), Relaxed);
    Some(instance)
}

impl<T: Data> Startup for Global<T> {
    fn allocate(&self) -> Option<Instance> {
        let instance = allocate_shared(&self.address, T::SHAPE)?;
        if let Some(initialize) = self.initialize {
            initialize(raw::cast(instance.cells));
        }
        Some(instance)
    }
}

#[cold]
#[inline(never)]
#[track_caller]
fn first_use(variable: &dyn Startup) {
    if let Some(instance) = variable.allocate() {
        instance.construct();
    }
}

impl<T: Data> Deref for Global<T> {
    type Target = T;

    #[inline]
    #[track_caller]
    fn deref(&self) -> &T {
        #[cold]
        #[inline(never)]
        #[track_caller]
        fn slowly(variable: &dyn Startup, address: &AtomicU32, size: usize) -> &'static Cells {
            first_use(variable);
            memory::cells(address.load(Relaxed), size)
        }
        match raw::cells_in_window(self.address.load(Relaxed), size_of::<T>()) {
            Some(cells) => raw::cast(cells),
            None => raw::cast(slowly(self, &self.address, size_of::<T>())),
        }
    }
}

/// A THREAD variable, for a `static`: each thread has its own, made when the thread first uses it.
pub struct Threaded<T> {
    slot: ThreadSlot,
    initialize: Option<fn(&T)>,
}

struct ThreadSlot {
    /// Tells this variable from the others; 0 until it is first used.
    number: AtomicU32,
    /// The thread that last used it and that thread's address, which is a hit until the lock changes hands.
    last: AtomicU64,
}

impl ThreadSlot {
    const fn new() -> Self {
        Self {
            number: AtomicU32::new(0),
            last: AtomicU64::new(0),
        }
    }

    /// 0 on a miss.
    #[inline]
    fn address(&self) -> u32 {
        let last = self.last.load(Relaxed);
        if (last >> 32) as u32 == THREAD.get() {
            last as u32
        } else {
            0
        }
    }

    /// This thread's instance, and whether it still needs its initial value.
    #[track_caller]
    fn instance(&self, shape: &'static Shape) -> (Instance, bool) {
        let thread = thread_owner();
        let known = with_owned(thread, |owned| {
            if self.number.load(Relaxed) == 0 {
                self.number.store(next_number(), Relaxed);
            }
            owned.variables.get(&self.number.load(Relaxed)).copied()
        });
        let (instance, is_new) = known.map(|known| (known, false)).unwrap_or_else(|| {
            let number = self.number.load(Relaxed);
            let (instance, is_new) = match swapping::is_on()
                .then(|| swapping::home_of(number))
                .flatten()
            {
                Some((cells, has_value)) => (
                    Instance {
                        cells,
                        shape,
                        owner: thread,
                    },
                    !has_value,
                ),
                None => (Instance::new(shape, thread), true),
            };
            with_owned(thread, |owned| owned.variables.insert(number, instance));
            (instance, is_new)
        });
        self.last.store(
            u64::from(thread) << 32 | u64::from(memory::address(instance.cells)),
            Relaxed,
        );
        (instance, is_new)
    }
}

impl<T: Data> Threaded<T> {
    /// A blank variable, or one with its declared initial values.
    pub const fn new() -> Self {
        Self {
            slot: ThreadSlot::new(),
            initialize: None,
        }
    }

    /// A variable that `initialize` gives its first value in each thread.
    pub const fn with(initialize: fn(&T)) -> Self {
        Self {
            slot: ThreadSlot::new(),
            initialize: Some(initialize),
        }
    }
}

impl<T: Data> Startup for Threaded<T> {
    fn allocate(&self) -> Option<Instance> {
        let (instance, is_new) = self.slot.instance(T::SHAPE);
        if let Some(initialize) = self.initialize.filter(|_| is_new) {
            initialize(raw::cast(instance.cells));
        }
        if is_new && swapping::is_on() {
            swapping::settle(self.slot.number.load(Relaxed), instance.cells, T::SHAPE);
        }
        is_new.then_some(instance)
    }
}

impl<T: Data> Deref for Threaded<T> {
    type Target = T;

    #[inline]
    #[track_caller]
    fn deref(&self) -> &T {
        #[cold]
        #[inline(never)]
        #[track_caller]
        fn slowly(
            variable: &dyn Startup,
            slot: &ThreadSlot,
            shape: &'static Shape,
        ) -> &'static Cells {
            first_use(variable);
            slot.instance(shape).0.cells
        }
        match raw::cells_in_window(self.slot.address(), size_of::<T>()) {
            Some(cells) => raw::cast(cells),
            None => raw::cast(slowly(self, &self.slot, T::SHAPE)),
        }
    }
}

impl<T: Data> Default for Global<T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T: Data> Default for Threaded<T> {
    fn default() -> Self {
        Self::new()
    }
}
