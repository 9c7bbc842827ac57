//! Picture files that are built into the program.

use std::sync::{Arc, Mutex, PoisonError, Weak};

use crate::CodePage;
use crate::builtins::path::real_path;
use crate::file::collation::{HASH_SEED, stable_hash};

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

/// The pictures that IMAGE controls hold in memory, by the names made up for them.
static HELD: Mutex<Vec<(String, Weak<[u8]>)>> = Mutex::new(Vec::new());

/// A name that means this picture file for as long as its bytes are kept.
pub(crate) fn hold_image(file: &Arc<[u8]>) -> String {
    let name = format!("<{:016x}>", stable_hash(HASH_SEED, file));
    let mut held = HELD.lock().unwrap_or_else(PoisonError::into_inner);
    held.retain(|(_, file)| file.strong_count() > 0);
    held.push((name.clone(), Arc::downgrade(file)));
    name
}

pub(crate) fn held_image(name: &[u8]) -> Option<Arc<[u8]>> {
    let held = HELD.lock().unwrap_or_else(PoisonError::into_inner);
    let mut named = held.iter().filter(|(own, _)| own.as_bytes() == name);
    named.find_map(|(_, file)| file.upgrade())
}

/// The bytes of the picture file that an IMAGE's text names; none if it is missing.
pub(crate) fn image_file(name: &[u8]) -> Arc<[u8]> {
    let name = name.trim_ascii();
    let plain = name.strip_prefix(b"~").unwrap_or(name);
    (held_image(name).or_else(|| Some(std::fs::read(real_path(plain)).ok()?.into())))
        .or_else(|| linked_image(&CodePage::current().decode(plain)).map(Arc::from))
        .unwrap_or_default()
}
