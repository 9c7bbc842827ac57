//! Source that stands in for files of Clarion's library whose code is in its runtime.

/// The include files that are supplied where the user has no copy.
const INCLUDES: [(&str, &str); 3] = [
    ("cwsynch.int", include_str!("cwsynch.int")),
    ("cwsynchm.inc", include_str!("cwsynchm.inc")),
    ("filecb.inc", include_str!("filecb.inc")),
];

/// The file that declares the synchronisation objects, and the module that defines them.
pub const SYNC_PROTOTYPES: &str = "cwsynchm.inc";
pub const SYNC_MODULE: (&str, &str) = ("sync_objects.clw", include_str!("sync_objects.clw"));

/// Whether the file only prototypes built-ins, so that the user's copy would hide them.
pub fn is_built_in(name: &str) -> bool {
    ["dde.clw", "ocx.clw"]
        .iter()
        .any(|own| own.eq_ignore_ascii_case(name))
}

/// The name and the text.
pub fn include(name: &str) -> Option<(&'static str, &'static str)> {
    INCLUDES
        .into_iter()
        .find(|(own, _)| own.eq_ignore_ascii_case(name))
}
