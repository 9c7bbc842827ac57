//! ANY and BSTRING: handles to values that the runtime keeps.

use std::cmp::Ordering;

use super::{Place, Region, ULong, Var};
use crate::failure::fail;
use crate::memory::handles::{Handle, HandleTable};
use crate::memory::heap::{self, State};
use crate::memory::shape::Kind;
use crate::memory::{self, Cells, Data, Shape, raw};
use crate::value::{AsValue, Reading, Text, Token, Value, compare};

/// ANY: holds a value of any type, or refers to a variable.
///
/// Copies of its bytes, such as queue rows, share what it holds. Keep a lone ANY in a
/// [`Local`](super::Local), which frees that.
#[repr(transparent)]
pub struct Any(ULong);

#[derive(Clone)]
enum Content {
    Holds(Value),
    Refers(Var),
}

struct Entry {
    content: Content,
    /// The address of an ANY cell that always has this entry's handle, or 0 until one is needed.
    home: u32,
}

static ENTRIES: HandleTable<Entry> = HandleTable::new();

/// Only overwritten handles can make a chain of ANYs this long: a circle.
const LONGEST_CHAIN: usize = 1000;

impl Data for Any {
    const SHAPE: &'static Shape = &Shape::new(4, Kind::Any);
}

blank_constructors!([] Any);

impl Place for Any {
    #[inline]
    fn region(this: &Self) -> Region<'_> {
        match this.resolved() {
            (_, Some(target)) => target.cells(),
            _ => Region::of(this),
        }
    }

    fn own_region(this: &Self) -> Region<'_> {
        Region::of(this)
    }

    /// Clears the variable that the ANY refers to. A value is forgotten instead, since a queue row may share it.
    fn clear(&self) {
        match self.resolved() {
            (_, Some(target)) => target.clear(),
            _ => self.0.set(0),
        }
    }

    fn as_var(&self) -> Var {
        self.var()
    }
}

impl Any {
    fn handle(&self) -> Handle {
        Handle(self.0.get())
    }

    /// The last ANY in a chain of references, and the variable that it refers to.
    #[track_caller]
    fn resolved(&self) -> (&Self, Option<Var>) {
        let mut any = self;
        for _ in 0..LONGEST_CHAIN {
            let target = ENTRIES.with(any.handle(), |entry| match entry.content {
                Content::Refers(target) => Some(target),
                Content::Holds(_) => None,
            });
            match target.flatten() {
                Some(target) if matches!(target.shape().kind, Kind::Any) => {
                    any = raw::cast(target.cells().cells)
                }
                target => return (any, target),
            }
        }
        fail("an ANY refers to itself")
    }

    #[track_caller]
    fn replace(&self, content: Content) {
        let mut content = Some(content);
        ENTRIES.with(self.handle(), |entry| {
            if let Some(content) = content.take() {
                entry.content = content;
            }
        });
        if let Some(content) = content {
            self.0.set(ENTRIES.insert(Entry { content, home: 0 }).0);
        }
    }

    /// The value, or the value of the variable referred to; empty text when null.
    #[track_caller]
    pub fn get(&self) -> Value {
        match self.resolved() {
            (_, Some(target)) => target.get(),
            (any, None) => match ENTRIES.with(any.handle(), |entry| entry.content.clone()) {
                Some(Content::Holds(value)) => value,
                _ => Value::default(),
            },
        }
    }

    /// Stores a value: in the variable referred to, if there is one.
    #[track_caller]
    pub fn set(&self, value: impl AsValue) {
        self.store(value.to_value());
    }

    #[track_caller]
    pub(super) fn store(&self, value: Value) {
        match self.resolved() {
            (_, Some(target)) => target.set(value),
            (any, None) => any.replace(Content::Holds(value)),
        }
    }

    /// `&=`: refers to a variable from now on.
    #[track_caller]
    pub fn point_to(&self, target: Var) {
        if target.is_null() {
            return self.set_null();
        }
        if !matches!(target.shape().kind, Kind::Any) {
            return self.replace(Content::Refers(target));
        }
        match raw::cast::<Self>(target.cells().cells).resolved() {
            (any, None) if any.handle() == self.handle() => {}
            (any, _) => self.replace(Content::Refers(any.var())),
        }
    }

    /// `&= NULL`: frees what the ANY has, for every copy of it.
    pub fn set_null(&self) {
        if let Some(entry) = ENTRIES
            .remove(self.handle())
            .filter(|entry| entry.home != 0)
        {
            heap::free(entry.home);
        }
        self.0.set(0);
    }

    /// Whether it neither holds a value nor refers to a variable.
    pub fn is_null(&self) -> bool {
        ENTRIES.with(self.handle(), |_| ()).is_none()
    }

    /// The variable referred to, or else the value as a variable, which stays the same
    /// when another queue row is read over this ANY.
    #[track_caller]
    pub fn var(&self) -> Var {
        let (any, target) = self.resolved();
        if let Some(target) = target {
            return target;
        }
        let home = ENTRIES.with(any.handle(), |entry| {
            if entry.home == 0 {
                entry.home = heap::allocate(4, Self::SHAPE, State::Declared);
            }
            entry.home
        });
        let Some(home) = home else {
            return Region::of(any).var();
        };
        let home = raw::cast::<Self>(memory::cells(home, 4));
        home.0.set(any.0.get());
        Region::of(home).var()
    }
}

pub(crate) fn release_any(cells: &Cells) {
    raw::cast::<Any>(cells).set_null();
}

impl AsValue for Any {
    fn read(&self, _: Token) -> Reading<'_> {
        self.get().into()
    }
}

macro_rules! compared_dynamically {
    ($($name:ty),*) => {$(
        impl<U: AsValue + ?Sized> PartialEq<U> for $name {
            #[track_caller]
            fn eq(&self, other: &U) -> bool {
                compare(self, other).is_eq()
            }
        }

        impl<U: AsValue + ?Sized> PartialOrd<U> for $name {
            #[track_caller]
            fn partial_cmp(&self, other: &U) -> Option<Ordering> {
                Some(compare(self, other))
            }
        }

        impl std::fmt::Debug for $name {
            fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
                self.get().fmt(out)
            }
        }
    )*};
}
compared_dynamically!(Any, Var);

/// BSTRING: text of any length. Keep it in a [`Local`](super::Local), which frees the text.
#[repr(transparent)]
pub struct BStr(Any);

cell!([] BStr => Kind::BString);

impl BStr {
    /// A copy of the text.
    pub fn get(&self) -> Text {
        self.0.to_text()
    }

    /// Stores the value as text.
    #[track_caller]
    pub fn set(&self, value: impl AsValue) {
        self.0.store(Value::Text(value.to_text()));
    }
}

impl AsValue for BStr {
    fn read(&self, _: Token) -> Reading<'_> {
        Reading::Owned(self.get())
    }
}
