//! Picture files that are built into the program.

use std::sync::{Mutex, PoisonError};

static LINKED: Mutex<Vec<(String, &'static [u8])>> = Mutex::new(Vec::new());

fn key(name: &str) -> String {
    name.rsplit(['/', '\\'])
        .next()
        .unwrap_or(name)
        .to_lowercase()
}

/// Gives the program a picture file of its own, as Clarion's linker does:
/// `link_image("logo.bmp", include_bytes!("logo.bmp"))`.
///
/// `'~logo.bmp'` then names it, and so does `'logo.bmp'` where there is no such file.
/// Folders and letter case do not count.
pub fn link_image(name: &str, file: &'static [u8]) {
    let mut linked = LINKED.lock().unwrap_or_else(PoisonError::into_inner);
    linked.push((key(name), file));
}

#[cfg(feature = "media")]
pub(crate) fn linked_image(name: &str) -> Option<&'static [u8]> {
    let (linked, wanted) = (
        LINKED.lock().unwrap_or_else(PoisonError::into_inner),
        key(name),
    );
    linked
        .iter()
        .find(|(name, _)| *name == wanted)
        .map(|&(_, file)| file)
}
