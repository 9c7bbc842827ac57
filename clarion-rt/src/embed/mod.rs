//! What the facade of a `build.rs` translation is made of: Clarion code inside a Rust program that has its own `main`.

mod exchange;

use std::cell::Cell;
use std::marker::PhantomData;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};

pub use exchange::{Borrowed, Lent, Native, Variable, constant};

use crate::cell::{self, Place, Startup};
use crate::code_page::CodePage;
use crate::failure::{self, LineMap, fail};
use crate::memory::{self, Data};

static LINE_MAPS: Mutex<Vec<LineMap>> = Mutex::new(Vec::new());
/// How many libraries have been used. The runtime lock orders its changes.
static STARTED: AtomicUsize = AtomicUsize::new(0);

thread_local! {
    /// How many libraries this thread has constructed the objects of.
    static STARTED_HERE: Cell<usize> = const { Cell::new(0) };
}

fn locked_line_maps() -> MutexGuard<'static, Vec<LineMap>> {
    LINE_MAPS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Whether any library has been called.
pub(crate) fn is_in_use() -> bool {
    STARTED.load(Relaxed) > 0
}

/// Those of all the libraries that have been used.
pub(crate) fn line_maps() -> Vec<LineMap> {
    locked_line_maps().clone()
}

/// What a `Program` sets up before it runs, for code that is set up when it is first called.
pub struct Library {
    code_page: u16,
    lines: &'static [LineMap],
    objects: &'static [&'static dyn Startup],
    is_started: AtomicBool,
}

impl Library {
    /// The objects are in the order of their construction.
    pub const fn new(
        code_page: u16,
        lines: &'static [LineMap],
        objects: &'static [&'static dyn Startup],
    ) -> Self {
        Self {
            code_page,
            lines,
            objects,
            is_started: AtomicBool::new(false),
        }
    }

    /// Does `work` with the runtime lock, once the global objects and this thread's are constructed.
    pub fn enter<R: Send>(&self, work: impl FnOnce() -> R + Send) -> R {
        memory::enter(|| {
            self.prepare();
            work()
        })
    }

    fn prepare(&self) {
        if !self.is_started.load(Relaxed) {
            self.choose_code_page();
            crate::file::settings::starting_folder();
            locked_line_maps().extend(self.lines);
            cell::add_objects(self.objects);
            self.is_started.store(true, Relaxed);
            STARTED.fetch_add(1, Relaxed);
        }
        let started = STARTED.load(Relaxed);
        if STARTED_HERE.replace(started) != started {
            cell::start_thread();
        }
    }

    fn choose_code_page(&self) {
        let (wanted, current) = (self.code_page, CodePage::current().number());
        let is_chosen = is_in_use() || failure::is_in_program();
        match CodePage::from_number(wanted) {
            _ if is_chosen && wanted != current => fail(format_args!(
                "a process has one code page: this Clarion code needs {wanted}, and other code already uses {current}"
            )),
            Some(page) => page.make_current(),
            None => fail(format_args!("code page {wanted} is not supported")),
        }
    }
}

/// An object made with NEW that any Rust thread may own. Dropping it disposes of it.
pub struct Handle<T: Data> {
    library: &'static Library,
    address: i32,
    class: PhantomData<fn(&T)>,
}

impl<T: Data + Place> Handle<T> {
    /// Constructs one.
    pub fn new(library: &'static Library) -> Self {
        Self {
            library,
            address: library.enter(|| Place::address(cell::new::<T>())),
            class: PhantomData,
        }
    }

    /// Does `work` on the object, with the runtime lock.
    pub fn enter<R: Send>(&self, work: impl FnOnce(&T) -> R + Send) -> R {
        self.library.enter(|| work(cell::at_address(self.address)))
    }
}

impl<T: Data> Drop for Handle<T> {
    fn drop(&mut self) {
        // A destructor that failed while a failure unwinds would abort the process.
        if !std::thread::panicking() {
            let address = self.address as u32;
            self.library.enter(|| memory::lifetime::dispose(address));
        }
    }
}
