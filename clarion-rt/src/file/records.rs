//! Statements that read and write one record.

use std::rc::Rc;

use super::cursor::{Cursor, Point};
use super::driver::{Claim, Direction, Row};
use super::entity::{PATIENCE, patiently};
use super::error::{Code, FileResult};
use super::source::Source;
use super::state::{Armed, File, Open, State};
use crate::value::{AsValue, Text, Value};

fn numbered(source: &Source, pointer: i32) -> FileResult<Row> {
    if source.driver.identity().is_some() {
        return Err(Code::Unsupported.because("the rows of an SQL table have no pointers"));
    }
    Ok(Row {
        number: pointer.into(),
        ..Row::default()
    })
}

/// The row at a place in a key, counted from 1.
fn nth_in_key(source: &mut Source, key: usize, pointer: i32) -> FileResult<Option<Rc<Row>>> {
    let (mut cursor, mut row) = (Cursor::new(Some(key)), None);
    for _ in 0..pointer {
        row = cursor.step(source, Direction::Forward)?;
        if row.is_none() {
            break;
        }
    }
    Ok(row)
}

impl File {
    /// Puts a row in the buffers without making it current.
    pub(crate) fn show(&self, row: &Row) -> FileResult<()> {
        self.with(|state| {
            self.load(state, row, true);
            Ok(())
        })
    }

    /// Makes what `find` gives the current record, as HOLD, WATCH and NOMEMO have asked. `then` runs unless that fails.
    #[inline]
    pub(crate) fn read(
        &self,
        missing: Code,
        mut find: impl FnMut(&mut Open) -> FileResult<Option<Rc<Row>>>,
        then: impl Fn(&mut Open, Option<Rc<Row>>),
    ) -> FileResult<()> {
        let armed = self.with(|state| {
            let open = state.opened()?;
            open.release();
            open.current = None;
            if !open.mode.reads() {
                return Err(Code::AccessDenied.into());
            }
            Ok(std::mem::take(&mut open.armed))
        })?;
        patiently(armed.hold.unwrap_or(PATIENCE), || {
            self.with(|state| {
                let open = state.opened()?;
                if armed.watch || armed.hold.is_some() {
                    open.cursor.forget();
                }
                let found = find(open)?;
                let row = match &found {
                    Some(row) if armed.hold.is_some() => Some(open.hold(row)?),
                    _ => found.clone(),
                };
                then(open, found);
                let row = row.ok_or(missing)?;
                open.read_with = armed;
                open.bytes = Some(row.length.unwrap_or(row.record.len()));
                open.current = Some(Rc::clone(&row));
                self.load(state, &row, !armed.no_memo);
                Ok(())
            })
        })
    }

    /// NEXT and PREVIOUS.
    pub(super) fn step(&self, direction: Direction) -> FileResult<()> {
        if let Some(values) = self.next_result(direction)? {
            return self.with(|state| {
                let slots: Vec<_> = state.table.result_slots().collect();
                self.load_result(state, slots.into_iter().zip(values));
                Ok(())
            });
        }
        self.read(
            Code::RecordNotAvailable,
            |open| open.cursor.peek(&mut open.source, direction),
            |open, row| open.cursor.advance(row, direction),
        )
    }

    /// The next row of PROP:SQL's result, if that is what NEXT reads.
    #[inline]
    fn next_result(&self, direction: Direction) -> FileResult<Option<Vec<Option<Value>>>> {
        self.with(|state| match &mut state.opened()?.result {
            None => Ok(None),
            Some(_) if direction == Direction::Backward => {
                Err(Code::Unsupported.because("the result of PROP:SQL is read forward only"))
            }
            Some(rows) => Ok(Some(rows.pop_front().ok_or(Code::RecordNotAvailable)?)),
        })
    }

    /// Assigns the values of a row of PROP:SQL's result, and makes the record current.
    pub(crate) fn load_result(
        &self,
        state: &mut State,
        values: impl Iterator<Item = (super::table::Slot, Option<Value>)>,
    ) {
        let mut row = self.buffers(state);
        row.nulls.clear();
        for (slot, value) in values {
            match value {
                Some(value) => {
                    super::sql::assign_result(&state.table, slot, &value, &mut row.record)
                }
                None => {
                    state.table.clear_slot(slot, &mut row.record);
                    row.nulls.extend(state.table.columns_in(slot));
                }
            }
        }
        self.load(state, &row, false);
        if let Some(open) = &mut state.open {
            open.current = open.source.driver.identity().map(|_| Rc::new(row));
        }
    }

    pub(super) fn run_sql(&self, statement: &Text) -> FileResult<()> {
        let sql = statement.clip().to_string();
        self.with(|state| {
            state.last_sql = statement.clone();
            Ok(())
        })?;
        self.with_open(|open| {
            open.result = Some(Default::default());
            open.result = Some(open.source.driver.run_sql(&sql)?.into());
            Ok(())
        })
    }

    pub(super) fn skip(&self, count: i32) -> FileResult<()> {
        let direction = if count < 0 {
            Direction::Backward
        } else {
            Direction::Forward
        };
        for _ in 0..count.unsigned_abs() {
            if self
                .with_open(|open| open.cursor.step(&mut open.source, direction))?
                .is_none()
            {
                break;
            }
        }
        Ok(())
    }

    /// EOF going forward, BOF going backward.
    pub(super) fn is_at_end(&self, direction: Direction) -> FileResult<bool> {
        self.with_open(|open| match &open.result {
            Some(rows) => Ok(rows.is_empty()),
            None => Ok(open.cursor.peek(&mut open.source, direction)?.is_none()),
        })
    }

    /// Starts a sequence at the point that `place` gives.
    pub(super) fn set(
        &self,
        key: Option<usize>,
        mut place: impl FnMut(&mut Source) -> FileResult<Point>,
    ) -> FileResult<()> {
        self.with_open(|open| {
            open.cursor = Cursor::at(key, place(&mut open.source)?);
            open.result = None;
            Ok(())
        })
    }

    pub(super) fn set_at(&self, key: Option<usize>, pointer: i32) -> FileResult<()> {
        self.set(key, |source| match key {
            _ if pointer <= 0 => Ok(Point::Past(Direction::Backward)),
            None => Ok(Point::At(Rc::new(numbered(source, pointer)?))),
            Some(key) => Ok(nth_in_key(source, key, pointer)?
                .map_or(Point::Past(Direction::Forward), Point::At)),
        })
    }

    /// SET(key,key), and with a pointer SET(key,key,pointer).
    pub(super) fn set_by_key(&self, key: usize, pointer: Option<i32>) -> FileResult<()> {
        self.set(Some(key), |source| match pointer {
            Some(pointer) => Ok(Point::At(Rc::new(Row {
                number: numbered(source, pointer)?.number,
                ..self.probe()
            }))),
            None => Ok(Point::Key(
                Rc::new(self.probe()),
                source.table.keys[key].parts.len(),
            )),
        })
    }

    /// SET(file,key): physical order from the first row that is not below the key's value.
    pub(super) fn set_physical_by_key(&self, key: usize) -> FileResult<()> {
        self.set(None, |source| {
            let mut cursor = Cursor::at(
                Some(key),
                Point::Key(Rc::new(self.probe()), source.table.keys[key].parts.len()),
            );
            Ok(cursor
                .peek(source, Direction::Forward)?
                .map_or(Point::Past(Direction::Forward), Point::At))
        })
    }

    pub(super) fn get_by_key(&self, key: usize) -> FileResult<()> {
        self.read(
            Code::RecordNotFound,
            |open| Ok(open.source.find(key, &self.probe())?.map(Rc::new)),
            |_, _| {},
        )
    }

    pub(super) fn get_at(&self, pointer: i32, length: i32) -> FileResult<()> {
        if pointer == 0 {
            return self.with_open(|open| {
                open.release();
                open.current = None;
                Ok(())
            });
        }
        let find = |open: &mut Open| {
            let wanted = Row {
                length: self.valid_length(length),
                ..numbered(&open.source, pointer)?
            };
            Ok(if pointer > 0 {
                open.source.driver.fetch(&wanted)?.map(Rc::new)
            } else {
                None
            })
        };
        self.read(Code::RecordNotFound, find, |_, _| {})
    }

    pub(super) fn get_in_key(&self, key: usize, pointer: i32) -> FileResult<()> {
        self.read(
            Code::RecordNotFound,
            |open| nth_in_key(&mut open.source, key, pointer),
            |_, _| {},
        )
    }

    pub(super) fn pointer(&self, key: Option<usize>) -> FileResult<i32> {
        self.with_open(|open| {
            let Some(current) = open.current.clone() else {
                return Ok(0);
            };
            if key.is_none() {
                return numbered(&open.source, 0).map(|_| current.number as i32);
            }
            let (mut cursor, mut count) = (Cursor::at(key, Point::After(current)), 1);
            while cursor
                .step(&mut open.source, Direction::Backward)?
                .is_some()
            {
                count += 1;
            }
            Ok(count)
        })
    }

    pub(super) fn position(&self, key: Option<usize>) -> FileResult<Text> {
        self.with_open(|open| {
            Ok(open
                .current
                .as_ref()
                .map(|row| open.source.position(key, row)[..].into())
                .unwrap_or_default())
        })
    }

    pub(super) fn reset(&self, key: Option<usize>, position: &Text) -> FileResult<()> {
        self.set(key, |source| match position.clipped_length() {
            0 => Ok(Point::EitherEnd),
            _ => Ok(Point::At(Rc::new(
                source.take_position(key, &mut position.as_bytes().iter().copied()),
            ))),
        })
    }

    pub(super) fn reget(&self, key: Option<usize>, position: &Text) -> FileResult<()> {
        let find = |open: &mut Open| {
            let wanted = open
                .source
                .take_position(key, &mut position.as_bytes().iter().copied());
            Ok(if position.clipped_length() > 0 {
                open.source.driver.fetch(&wanted)?.map(Rc::new)
            } else {
                None
            })
        };
        self.read(Code::RecordNotFound, find, |open, row| {
            if let Some(row) = row {
                open.cursor = Cursor::at(key, Point::After(row));
                open.result = None;
            }
        })
    }

    pub(super) fn is_duplicate(&self, key: Option<usize>) -> FileResult<bool> {
        self.with_open(|open| {
            open.source
                .is_duplicate(key, &self.probe(), open.current.as_deref())
        })
    }

    fn valid_length(&self, length: i32) -> Option<usize> {
        usize::try_from(length)
            .ok()
            .filter(|length| (1..=self.shape.record.size).contains(length))
    }

    /// Writes the buffers, if `length` is given, in place of what `old` gives.
    fn write(
        &self,
        length: Option<i32>,
        old: impl Fn(&mut Open) -> FileResult<Option<Rc<Row>>>,
    ) -> FileResult<()> {
        patiently(PATIENCE, || {
            self.with(|state| {
                let mut new = length.map(|length| Row { length: self.valid_length(length), ..self.buffers(state) });
                let open = state.opened()?;
                if !open.mode.writes() {
                    return Err(Code::AccessDenied.into());
                }
                let old = old(open)?;
                let is_current = matches!((&old, &open.current), (Some(old), Some(current)) if Rc::ptr_eq(old, current));
                let read_with = if is_current { open.read_with } else { Armed::default() };
                if let (Some(old), Some(new), true) = (&old, &mut new, read_with.no_memo) {
                    new.memos.clone_from(&old.memos);
                }
                open.source.write(old.as_deref(), new.as_mut(), read_with.watch)?;
                open.release();
                open.read_with = Armed { no_memo: read_with.no_memo, ..Armed::default() };
                open.bytes = new.as_ref().map(|new| new.length.unwrap_or(new.record.len())).or(open.bytes);
                open.current = new.map(Rc::new);
                Ok(())
            })
        })
    }

    pub(super) fn add(&self, length: i32) -> FileResult<()> {
        self.write(Some(length), |_| Ok(None))
    }

    pub(super) fn put(&self) -> FileResult<()> {
        self.write(Some(0), Open::required_current)
    }

    pub(super) fn put_at(&self, pointer: i32, length: i32) -> FileResult<()> {
        self.write(Some(length), |open| {
            let wanted = numbered(&open.source, pointer)?;
            if pointer <= 0 {
                return Err(Code::RecordNotAvailable.into());
            }
            let stored = if open.mode.reads() {
                open.source.driver.fetch(&wanted)?
            } else {
                None
            };
            Ok(Some(Rc::new(stored.unwrap_or(wanted))))
        })
    }

    pub(super) fn delete(&self) -> FileResult<()> {
        self.write(None, Open::required_current)
    }
}

impl Open {
    fn required_current(&mut self) -> FileResult<Option<Rc<Row>>> {
        Ok(Some(self.current.clone().ok_or(Code::RecordNotAvailable)?))
    }

    /// Claims a row and reads it again, since its last holder may have changed it.
    fn hold(&mut self, row: &Rc<Row>) -> FileResult<Rc<Row>> {
        if !self.source.driver.claim(Claim::Row(row))? {
            return Err(Code::Held.busy());
        }
        self.held = Some(Rc::clone(row));
        let now = self
            .source
            .driver
            .fetch(row)
            .and_then(|now| now.ok_or_else(|| Code::Held.busy()));
        now.map(Rc::new).inspect_err(|_| self.release())
    }
}
