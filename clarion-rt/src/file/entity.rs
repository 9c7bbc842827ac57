//! The handle that FILE and VIEW variables share, and what every statement on one goes through.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::rc::Rc;
use std::time::{Duration, Instant};

use super::callback::{Call, Callback};
use super::error::{Code, FileError, FileResult};
use super::profile::Profile;
use super::shape::FileShape;
use super::state::File;
use crate::cell::{Fill, Place, Region, ULong};
use crate::error::{FileDetails, set_error, set_file_error};
use crate::failure::fail;
use crate::memory::handles::{Handle, HandleTable};
use crate::memory::raw::{self, Locked};
use crate::memory::shape::Kind;
use crate::memory::{self, Cells, Data, Shape};
use crate::value::Text;
use crate::view::ViewState;

static ENTITIES: HandleTable<Rc<Entity>> = HandleTable::new();
/// The handles of all files, for closing them when the program ends.
static FILES: Locked<RefCell<BTreeSet<u32>>> = Locked::new(RefCell::new(BTreeSet::new()));

/// How long a statement waits for another station's transaction.
pub(crate) const PATIENCE: Option<Duration> = Some(Duration::from_secs(60));

/// Any FILE or VIEW: what `&FILE` references and FILE parameters have. It is the first field of a `derive(File)` struct.
#[repr(transparent)]
pub struct DynFile(ULong);

impl Data for DynFile {
    const SHAPE: &'static Shape = &Shape::new(size_of::<Self>(), Kind::Reference);
}

impl Place for DynFile {
    fn region(this: &Self) -> Region<'_> {
        Region::of(this)
    }

    fn clear(&self) {
        self.clear_buffers(Fill::Blank);
    }

    fn clear_high(&self) {
        self.clear_buffers(Fill::Highest);
    }

    fn clear_low(&self) {
        self.clear_buffers(Fill::Lowest);
    }
}

pub(crate) enum Body {
    File(Rc<File>),
    View(Box<ViewState>),
}

pub(crate) struct Entity {
    pub address: u32,
    pub body: Body,
    pub(super) callbacks: RefCell<Vec<Callback>>,
    pub(super) profile: RefCell<Profile>,
}

/// Gives a new FILE, or a VIEW if there is no shape, its state.
pub(crate) fn acquire(cells: &'static Cells, shape: Option<&'static FileShape>) {
    let body = match shape {
        Some(shape) => Body::File(Rc::new(File::new(cells, shape))),
        None => Body::View(Box::default()),
    };
    let handle = ENTITIES.insert(Rc::new(Entity {
        address: memory::address(cells),
        body,
        callbacks: RefCell::default(),
        profile: RefCell::default(),
    }));
    raw::cast::<DynFile>(cells).0.set(handle.0);
    if shape.is_some() {
        FILES.get().borrow_mut().insert(handle.0);
    }
}

pub(crate) fn release(cells: &Cells) {
    let header = raw::cast::<DynFile>(cells);
    FILES.get().borrow_mut().remove(&header.0.get());
    if let Some(entity) = ENTITIES.remove(Handle(header.0.get()))
        && let Body::File(file) = &entity.body
    {
        file.close_finally();
    }
    header.0.set(0);
}

pub(super) fn all_files() -> Vec<Rc<File>> {
    let file = |&handle: &u32| {
        ENTITIES.with(Handle(handle), |entity| match &entity.body {
            Body::File(file) => Some(Rc::clone(file)),
            Body::View(_) => None,
        })?
    };
    FILES.get().borrow().iter().filter_map(file).collect()
}

/// Tries again while another station is in the way, letting other threads run. `None` waits for ever.
#[inline]
pub(crate) fn patiently<T>(
    limit: Option<Duration>,
    mut attempt: impl FnMut() -> FileResult<T>,
) -> FileResult<T> {
    let (mut since, mut pause) = (None, Duration::from_micros(200));
    loop {
        match attempt() {
            Err(error) if error.is_busy => {
                let waited = since.get_or_insert_with(Instant::now).elapsed();
                if limit.is_some_and(|limit| waited >= limit) {
                    return Err(FileError {
                        is_busy: false,
                        ..error
                    });
                }
                memory::unlocked(move || std::thread::sleep(pause));
                pause = (pause * 2).min(Duration::from_millis(20));
            }
            outcome => return outcome,
        }
    }
}

pub(super) fn seconds(count: i32) -> Option<Duration> {
    Some(Duration::from_secs(count.max(0) as u64))
}

#[cold]
pub(crate) fn post_error(error: FileError, file: Text) {
    let details = FileDetails {
        file,
        native_code: error.native_code.into(),
        native_message: error.message.into(),
    };
    set_file_error(error.code as i32, details);
}

impl Entity {
    /// The file itself, or a view's primary file.
    pub(crate) fn primary(&self) -> FileResult<Rc<File>> {
        match &self.body {
            Body::File(file) => Ok(Rc::clone(file)),
            Body::View(view) => view.primary(),
        }
    }

    pub(crate) fn file(&self) -> FileResult<&Rc<File>> {
        match &self.body {
            Body::File(file) => Ok(file),
            Body::View(_) => Err(Code::Unsupported.because("this statement is not for a VIEW")),
        }
    }

    /// Posts a failure, and gives the default for it.
    #[inline]
    pub(crate) fn settle<T: Default>(&self, outcome: FileResult<T>, posts_success: bool) -> T {
        match outcome {
            Ok(value) => {
                if posts_success {
                    set_error(0);
                }
                value
            }
            Err(error) => {
                post_error(
                    error,
                    self.primary().map(|file| file.name()).unwrap_or_default(),
                );
                T::default()
            }
        }
    }
}

impl DynFile {
    #[inline]
    #[track_caller]
    pub(crate) fn entity(&self) -> Rc<Entity> {
        match ENTITIES.with(Handle(self.0.get()), |entity| Rc::clone(entity)) {
            Some(entity) => entity,
            None if crate::cell::is_null(self) => fail("a null FILE or VIEW reference was used"),
            None => fail("the FILE or VIEW no longer exists, or this is not one"),
        }
    }

    #[track_caller]
    fn clear_buffers(&self, fill: Fill) {
        let entity = self.entity();
        entity.settle(entity.primary().and_then(|file| file.clear(fill)), false);
    }

    #[inline]
    #[track_caller]
    fn perform<T: Default>(
        &self,
        call: Call,
        posts_success: bool,
        work: impl FnOnce(&Entity) -> FileResult<T>,
    ) -> T {
        let entity = self.entity();
        if entity.callbacks.borrow().is_empty() && !entity.profile.borrow().is_on() {
            return entity.settle(work(&entity), posts_success);
        }
        if !entity.call_back(super::Stage::Called, &call) {
            return T::default();
        }
        let result = entity.settle(work(&entity), posts_success);
        entity.note(call.op);
        entity.call_back(super::Stage::Done, &call);
        result
    }

    /// A statement: it runs between the callbacks and posts its outcome.
    #[inline]
    #[track_caller]
    pub(crate) fn statement(
        &self,
        call: impl Into<Call>,
        work: impl FnOnce(&Entity) -> FileResult<()>,
    ) {
        self.perform(call.into(), true, work);
    }

    /// A function, which leaves ERRORCODE alone unless it fails.
    #[inline]
    #[track_caller]
    pub(crate) fn function<T: Default>(
        &self,
        call: impl Into<Call>,
        work: impl FnOnce(&Entity) -> FileResult<T>,
    ) -> T {
        self.perform(call.into(), false, work)
    }
}
