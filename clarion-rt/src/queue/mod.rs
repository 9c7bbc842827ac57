//! QUEUE: a record buffer in the arena, and rows that the runtime keeps for it.

mod by_function;
mod order;
mod rows;
mod sequence;
mod store;
mod viewer;

pub use order::{Order, SortField, asc, desc};
pub(crate) use viewer::QueueViewer;

use std::ops::Deref;

use by_function::Comparer;
use order::{By, Key};
use rows::{Outcome, QueueError, Rows};

use crate::cell::{self, Place, Region, ULong, Var};
use crate::error::set_error;
use crate::failure::fail;
use crate::memory::handles::{Handle, HandleTable};
use crate::memory::shape::{Kind, STRING};
use crate::memory::{self, Cells, Data, Shape, raw};

static QUEUES: HandleTable<Box<Rows>> = HandleTable::new();

/// A queue of any record type: what `&QUEUE` references and QUEUE parameters have.
#[repr(transparent)]
pub struct DynQueue(ULong);

/// A queue of `R`. It dereferences to its record buffer, and lives in a `Local`, a `Global` or what NEW gives.
///
/// Each statement posts its outcome to ERRORCODE.
#[repr(C)]
pub struct Queue<R> {
    header: DynQueue,
    record: R,
}

/// Gives a new queue its rows.
pub(crate) fn open(cells: &Cells, record: &'static Shape) {
    let buffer = Region::new(&cells[size_of::<DynQueue>()..], record).var();
    raw::cast::<DynQueue>(cells)
        .0
        .set(QUEUES.insert(Box::new(Rows::new(buffer))).0);
}

pub(crate) fn close(cells: &Cells) {
    let header = raw::cast::<DynQueue>(cells);
    QUEUES.remove(header.handle());
    header.0.set(0);
}

#[inline]
fn post(outcome: Outcome) {
    set_error(outcome.map_or_else(|error| error as i32, |()| 0));
}

/// Pointers count from 1; 0 and below are beyond any row.
#[inline]
fn position(pointer: i32) -> usize {
    (pointer as u32).wrapping_sub(1) as usize
}

/// What a keyed statement does.
#[derive(Clone, Copy)]
enum Keyed {
    Add,
    Get,
    Put,
    Delete,
    Sort,
}

impl DynQueue {
    #[inline]
    fn handle(&self) -> Handle {
        Handle(self.0.get())
    }

    #[inline]
    #[track_caller]
    fn with_rows<T>(&self, work: impl FnOnce(&mut Rows) -> T) -> T {
        match QUEUES.with(self.handle(), |rows| work(rows)) {
            Some(result) => result,
            None => self.no_rows(),
        }
    }

    #[cold]
    #[track_caller]
    fn no_rows(&self) -> ! {
        if raw::address_of(raw::cells_of(self)).is_some_and(memory::is_null) {
            fail("a null queue reference was used")
        }
        fail("the queue no longer exists, or this is not a queue")
    }

    #[track_caller]
    fn keyed(&self, statement: Keyed, Order(order): Order) {
        let fields = match &order {
            By::Field(field) => std::slice::from_ref(field),
            By::Fields(fields) => fields,
            By::Names(names) => {
                let key =
                    Key::of_names(names, self.record()).ok_or(QueueError::InvalidFieldDescriptor);
                return post(self.with_rows(|rows| by_key(rows, statement, key?)));
            }
            By::Function(function) => {
                return post(self.by_function(statement, &Comparer::new(self, *function)));
            }
        };
        let outcome = self.with_rows(|rows| {
            let key = Key::of_fields(fields, rows.record, rows.active.as_ref())?;
            Some(by_key(rows, statement, key))
        });
        match outcome {
            Some(outcome) => post(outcome),
            None => fail("the key is not a field of this queue"),
        }
    }

    #[track_caller]
    fn by_function(&self, statement: Keyed, comparer: &Comparer) -> Outcome {
        match statement {
            Keyed::Add => comparer.add(),
            Keyed::Get => comparer
                .find()
                .and_then(|()| self.with_rows(Rows::read_current)),
            Keyed::Put => comparer.put(),
            Keyed::Delete => comparer.find().and_then(|()| self.with_rows(Rows::delete)),
            Keyed::Sort => {
                comparer.sort();
                Ok(())
            }
        }
    }

    /// The record buffer.
    #[track_caller]
    pub fn record(&self) -> Var {
        self.with_rows(|rows| rows.record)
    }

    /// The queue as a [`Queue`] of its own record type or of a parent's.
    #[track_caller]
    pub fn view<Q: Data>(&self) -> &'static Q {
        cell::at_address(self.queue_address())
    }
}

fn by_key(rows: &mut Rows, statement: Keyed, key: Key) -> Outcome {
    let outcome = match statement {
        Keyed::Add => rows.add_by(&key),
        Keyed::Get => rows.find(&key).and_then(|()| rows.read_current()),
        Keyed::Put => rows.put_by(&key),
        Keyed::Delete => rows.find(&key).and_then(|()| rows.delete()),
        Keyed::Sort => {
            rows.sort(&key);
            Ok(())
        }
    };
    rows.active = Some(key);
    outcome
}

impl<R: Data> Queue<R> {
    /// The record buffer.
    #[inline]
    pub fn record(&self) -> &R {
        &self.record
    }

    /// The queue as a [`Queue`] of a parent's record type, or back again. Rows keep all their fields.
    #[track_caller]
    pub fn cast<Q: Data>(&self) -> &'static Q {
        self.header.view()
    }
}

/// The statements are methods of both queue types, since `Queue` dereferences to its record.
macro_rules! statements {
    ([$($generics:tt)*] $queue:ty) => {
        impl<$($generics)*> $queue {
            /// The queue as a QUEUE parameter.
            #[inline]
            pub fn as_queue(&self) -> &DynQueue {
                raw::cast(raw::cells_of(self))
            }

            /// The address that a reference to the queue holds. ADDRESS is that of the buffer.
            #[track_caller]
            pub fn queue_address(&self) -> i32 {
                memory::address(raw::cells_of(self)) as i32
            }

            /// ADD: appends the buffer.
            #[inline]
            #[track_caller]
            pub fn add(&self) {
                self.as_queue().add_row(0);
            }

            /// ADD as row `pointer`, or at the end if there is no such row.
            #[inline]
            #[track_caller]
            pub fn add_at(&self, pointer: i32) {
                self.as_queue().add_row(pointer);
            }

            /// ADD before the first row that is higher in an order.
            #[inline]
            #[track_caller]
            pub fn add_by(&self, order: impl Into<Order>) {
                self.as_queue().keyed(Keyed::Add, order.into());
            }

            /// GET: reads row `pointer` into the buffer.
            #[inline]
            #[track_caller]
            pub fn get(&self, pointer: i32) {
                self.as_queue().get_row(pointer);
            }

            /// GET the first row that equals the buffer in an order.
            #[inline]
            #[track_caller]
            pub fn get_by(&self, order: impl Into<Order>) {
                self.as_queue().keyed(Keyed::Get, order.into());
            }

            /// PUT: writes the buffer over the row last read or added.
            #[inline]
            #[track_caller]
            pub fn put(&self) {
                self.as_queue().run(Rows::put);
            }

            /// PUT that also makes the row number `pointer`.
            #[inline]
            #[track_caller]
            pub fn put_at(&self, pointer: i32) {
                self.as_queue().put_row(pointer);
            }

            /// PUT that moves the row to its place in an order.
            #[inline]
            #[track_caller]
            pub fn put_by(&self, order: impl Into<Order>) {
                self.as_queue().keyed(Keyed::Put, order.into());
            }

            /// DELETE the row last read or added.
            #[inline]
            #[track_caller]
            pub fn delete(&self) {
                self.as_queue().run(Rows::delete);
            }

            /// DELETE the first row that equals the buffer in an order.
            #[inline]
            #[track_caller]
            pub fn delete_by(&self, order: impl Into<Order>) {
                self.as_queue().keyed(Keyed::Delete, order.into());
            }

            /// SORT. Equal rows keep their order.
            #[inline]
            #[track_caller]
            pub fn sort(&self, order: impl Into<Order>) {
                self.as_queue().keyed(Keyed::Sort, order.into());
            }

            /// FREE: deletes all rows, and leaves the buffer as it is.
            #[inline]
            #[track_caller]
            pub fn free(&self) {
                self.as_queue().run(|rows| {
                    rows.free();
                    Ok(())
                });
            }

            /// RECORDS: the number of rows.
            #[inline]
            #[track_caller]
            pub fn records(&self) -> i32 {
                self.as_queue().ask(|rows| rows.order.len())
            }

            /// POINTER: the number of the row last read or written.
            #[inline]
            #[track_caller]
            pub fn pointer(&self) -> i32 {
                self.as_queue().ask(|rows| rows.pointer)
            }

            /// POSITION: the number of the first row that is not lower than the buffer, by the key last used.
            #[inline]
            #[track_caller]
            pub fn position(&self) -> i32 {
                self.as_queue().ask(Rows::position)
            }

            /// CHANGES: a number that differs after any change to the rows.
            #[inline]
            #[track_caller]
            pub fn changes(&self) -> i32 {
                self.as_queue().ask(|rows| rows.changes as usize)
            }
        }
    };
}
statements!([] DynQueue);
statements!([R: Data] Queue<R>);

/// The bodies of the statements, compiled once for all record types.
impl DynQueue {
    #[track_caller]
    fn add_row(&self, pointer: i32) {
        post(self.with_rows(|rows| rows.add(position(pointer))));
    }

    #[track_caller]
    fn get_row(&self, pointer: i32) {
        post(self.with_rows(|rows| rows.get(position(pointer))));
    }

    #[track_caller]
    fn put_row(&self, pointer: i32) {
        post(self.with_rows(|rows| rows.put_at(position(pointer))));
    }

    #[track_caller]
    fn run(&self, statement: fn(&mut Rows) -> Outcome) {
        post(self.with_rows(statement));
    }

    #[track_caller]
    fn ask(&self, question: fn(&mut Rows) -> usize) -> i32 {
        self.with_rows(question) as i32
    }

    /// The whole buffer, even when the queue is seen as its parent's type.
    fn buffer(&self) -> Option<Region<'static>> {
        QUEUES.with(self.handle(), |rows| {
            Region::new(rows.buffer(), rows.record.shape())
        })
    }
}

impl<R> Deref for Queue<R> {
    type Target = R;

    #[inline]
    fn deref(&self) -> &R {
        &self.record
    }
}

impl<R: Data> Data for Queue<R> {
    const SHAPE: &'static Shape = &Shape::new(size_of::<Self>(), Kind::Queue { record: R::SHAPE });
}

impl Data for DynQueue {
    const SHAPE: &'static Shape = &Shape::new(size_of::<Self>(), Kind::Queue { record: &STRING });
}

impl<R: Data> Place for Queue<R> {
    #[inline]
    fn region(this: &Self) -> Region<'_> {
        this.header.buffer().unwrap_or(Region::of(&this.record))
    }
}

impl Place for DynQueue {
    fn region(this: &Self) -> Region<'_> {
        this.buffer().unwrap_or(Region::new(
            &raw::cells_of(this)[size_of::<Self>()..],
            &STRING,
        ))
    }
}
