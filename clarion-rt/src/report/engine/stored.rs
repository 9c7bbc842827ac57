//! Where pictures have been written, so that a logo on every page is written once.

use std::io;
use std::sync::{Arc, Weak};

use crate::media::images::Picture;

/// It keeps no picture alive.
pub(super) struct Stored<Place>(Vec<(Weak<Picture>, Place)>);

impl<Place> Default for Stored<Place> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<Place: Clone> Stored<Place> {
    pub(super) fn place_of(
        &mut self,
        picture: &Arc<Picture>,
        store: impl FnOnce() -> io::Result<Place>,
    ) -> io::Result<Place> {
        if let Some((_, place)) = self
            .0
            .iter()
            .find(|(known, _)| known.as_ptr() == Arc::as_ptr(picture))
        {
            return Ok(place.clone());
        }
        let place = store()?;
        self.0.retain(|(known, _)| known.strong_count() > 0);
        self.0.push((Arc::downgrade(picture), place.clone()));
        Ok(place)
    }
}
