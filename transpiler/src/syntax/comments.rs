//! The text that is not in the tree, kept by file and line for the emitter.

use std::collections::BTreeMap;

use crate::source::FileId;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Comment {
    /// Counted from 1. A line has at most one comment.
    pub line: u32,
    /// What follows the `!` or `|`, or a whole skipped line; without trailing white space.
    pub text: String,
    pub kind: CommentKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CommentKind {
    /// Alone on its line.
    OwnLine,
    /// After code on its line.
    Trailing,
    /// A line that OMIT or COMPILE left out, and that no other inclusion of the file compiled.
    Skipped,
}

/// The comments of the parts of each file that were read.
#[derive(Clone, Debug, Default)]
pub struct Comments {
    files: BTreeMap<FileId, Vec<Comment>>,
}

impl Comments {
    /// In order of line.
    pub fn of(&self, file: FileId) -> &[Comment] {
        self.files.get(&file).map_or(&[], Vec::as_slice)
    }

    pub fn insert(&mut self, file: FileId, comments: Vec<Comment>) {
        self.files.insert(file, comments);
    }
}
