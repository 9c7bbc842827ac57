//! Walking the entries of the tree whose keys start alike.

use super::page::{Entry, Page, Pages};
use crate::legacy::Error;

pub(super) struct Cursor<'a> {
    pages: &'a Pages,
    prefix: Vec<u8>,
    /// From the root down, each page with the index of the child or entry that the cursor is at.
    path: Vec<(Page, usize)>,
    /// A sound tree has each page once, so running out means that pages are shared or form a loop.
    visits_left: u64,
    previous_key: Vec<u8>,
}

impl<'a> Cursor<'a> {
    /// At the first entry whose key starts with `prefix`.
    pub fn new(pages: &'a Pages, prefix: Vec<u8>) -> Result<Self, Error> {
        let mut cursor = Self {
            pages,
            prefix,
            path: Vec::new(),
            visits_left: pages.capacity(),
            previous_key: Vec::new(),
        };
        cursor.enter(pages.root)?;
        cursor.settle()?;
        Ok(cursor)
    }

    /// The entry at the cursor, without the prefix.
    pub fn current(&self) -> Option<Entry<'_>> {
        let (page, index) = self.path.last()?;
        let Entry { key, value } = page.entry(*index)?;
        Some(Entry {
            key: key.strip_prefix(&*self.prefix)?,
            value,
        })
    }

    pub fn advance(&mut self) -> Result<(), Error> {
        let Some((page, index)) = self.path.last_mut() else {
            return Ok(());
        };
        self.previous_key.clear();
        self.previous_key
            .extend(page.entry(*index).map_or(&[][..], |entry| entry.key));
        *index += 1;
        self.settle()?;
        match self
            .path
            .last()
            .and_then(|(page, index)| page.entry(*index))
        {
            Some(entry) if entry.key <= &*self.previous_key => {
                Err(Error::damaged("its entries are out of order"))
            }
            _ => Ok(()),
        }
    }

    /// Moves on until the cursor is at an entry of a leaf, or past the end.
    fn settle(&mut self) -> Result<(), Error> {
        while let Some((page, index)) = self.path.last() {
            if page.level == 0 && page.entry(*index).is_some() {
                break;
            }
            if let Some(&child) = page.children.get(*index) {
                self.enter(child)?;
                continue;
            }
            self.path.pop();
            if let Some((_, index)) = self.path.last_mut() {
                *index += 1;
            }
        }
        Ok(())
    }

    fn enter(&mut self, reference: u32) -> Result<(), Error> {
        let page = self.pages.read(reference)?;
        let is_lower = self
            .path
            .last()
            .is_none_or(|(parent, _)| page.level < parent.level);
        if !is_lower || self.visits_left == 0 {
            return Err(Error::damaged("its pages do not form a tree"));
        }
        self.visits_left -= 1;
        let has_started = !self.previous_key.is_empty();
        let before = if has_started {
            0
        } else {
            page.rank(&self.prefix)
        };
        let index = if page.level == 0 {
            before
        } else {
            before.saturating_sub(1)
        };
        self.path.push((page, index));
        Ok(())
    }
}
