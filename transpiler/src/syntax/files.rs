//! The files that the parser reads: their tokens, made once, and which of their lines were compiled.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::rc::Rc;

use super::comments::{Comment, CommentKind, Comments};
use super::lexer::{Lexed, lex};
use super::token::Kind;
use crate::diagnostics::Diagnostic;
use crate::source::{FileId, Sources, Span};

/// Finds and reads the file that an INCLUDE names.
pub trait IncludeResolver {
    /// `Ok(None)` is an INCLUDE that adds nothing. `at` is where the name is written.
    fn resolve(
        &mut self,
        name: &str,
        at: Span,
        sources: &mut Sources,
    ) -> Result<Option<FileId>, Diagnostic>;
}

/// What became of a line. When a file is included several times, the greatest counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum LineUse {
    Unread,
    Skipped,
    Compiled,
}

#[derive(Debug, Default)]
pub struct Files {
    pub sources: Sources,
    read: BTreeMap<FileId, ReadFile>,
}

#[derive(Debug)]
struct ReadFile {
    lexed: Rc<Lexed>,
    /// By line number; as long as the last line that was reached.
    lines: Vec<LineUse>,
}

impl Files {
    fn entry(&mut self, file: FileId) -> &mut ReadFile {
        self.read.entry(file).or_insert_with(|| ReadFile {
            lexed: Rc::new(lex(self.sources.text(file))),
            lines: Vec::new(),
        })
    }

    pub(super) fn lexed(&mut self, file: FileId) -> Rc<Lexed> {
        Rc::clone(&self.entry(file).lexed)
    }

    pub(super) fn record(&mut self, file: FileId, lines: RangeInclusive<u32>, usage: LineUse) {
        let known = &mut self.entry(file).lines;
        known.resize(known.len().max(*lines.end() as usize + 1), LineUse::Unread);
        for line in lines {
            known[line as usize] = known[line as usize].max(usage);
        }
    }

    /// The string constants that have characters beyond ASCII, as written.
    pub fn non_ascii_strings(&self) -> impl Iterator<Item = (Span, &str)> {
        let files = (self.read.iter()).filter(|(file, _)| !self.sources.text(**file).is_ascii());
        let strings = files.flat_map(move |(&file, read)| {
            let tokens = read.lexed.tokens.iter();
            tokens
                .filter(|token| token.kind == Kind::String)
                .map(move |token| {
                    let (start, end) = (token.start, token.end);
                    (
                        Span { file, start, end },
                        &self.sources.text(file)[start as usize..end as usize],
                    )
                })
        });
        strings.filter(|(_, text)| !text.is_ascii())
    }

    pub fn comments(&self) -> Comments {
        let mut comments = Comments::default();
        for (&file, read) in &self.read {
            comments.insert(file, self.comments_of(file, read));
        }
        comments
    }

    fn comments_of(&self, file: FileId, read: &ReadFile) -> Vec<Comment> {
        let text = self.sources.text(file);
        let compiled = |line: u32| read.lines.get(line as usize) == Some(&LineUse::Compiled);
        let written = read
            .lexed
            .comments
            .iter()
            .filter(|raw| compiled(raw.line))
            .map(|raw| Comment {
                line: raw.line,
                text: text[raw.text.clone()].to_owned(),
                kind: if raw.follows_code {
                    CommentKind::Trailing
                } else {
                    CommentKind::OwnLine
                },
            });
        let skipped = (0..)
            .zip(&read.lines)
            .filter(|(_, usage)| **usage == LineUse::Skipped);
        let skipped = skipped.map(|(line, _)| Comment {
            line,
            text: self.sources.line_text(file, line).trim_end().to_owned(),
            kind: CommentKind::Skipped,
        });
        let mut comments: Vec<_> = written.chain(skipped).collect();
        comments.sort_by_key(|comment| comment.line);
        comments
    }
}
