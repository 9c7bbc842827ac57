//! Marks that tie generated code to source lines, and the comments that each mark takes.
//!
//! The formatter drops comments, so the code carries numbered marks through it. Every comment goes
//! to the mark of its own line or, failing that, to the next mark in its file: none can be lost.

use std::collections::BTreeMap;

use compact_str::CompactString;
use rustc_hash::FxHashMap;

use crate::project::Loaded;
use crate::source::{FileId, Sources, Span};
use crate::syntax::comments::{Comment, CommentKind};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum NoteKind {
    /// Before a statement of this procedure.
    Statement(CompactString),
    /// Before the last expression of a block, for the comments that follow it.
    Trailing,
    /// Before an item, a field or a method, with the last line of its documentation.
    Item(Option<String>),
    /// Sets an item apart by a blank line, whatever the source does.
    Paragraph(Option<String>),
    /// Before the imports of a module.
    Header,
    /// Takes the comments that are left at the end of a file.
    EndOf(FileId),
}

#[derive(Debug)]
pub struct Note {
    pub kind: NoteKind,
    /// The first is the one that it stands for.
    pub spans: Vec<Span>,
}

/// What to print in place of a mark.
#[derive(Debug, Default)]
pub struct Remarks {
    pub blank_before: bool,
    /// With their slashes; an empty one is a blank line.
    pub lines: Vec<String>,
}

/// A comment, and whether a blank line stands above it.
struct Placed<'a> {
    comment: &'a Comment,
    after_blank: bool,
    /// The line of code that it describes; `None` if a blank line parts them.
    describes: Option<u32>,
}

/// The comments of a file, with the lines of each span in `kept` as comments too.
fn comments_of(file: FileId, kept: &[Span], loaded: &Loaded) -> Vec<Comment> {
    let sources = &loaded.sources;
    let lines = kept
        .iter()
        .filter(|span| span.file == file)
        .flat_map(|&span| sources.line(span)..=sources.end_line(span));
    let source = lines.map(|line| Comment {
        line,
        text: sources.line_text(file, line).trim_end().into(),
        kind: CommentKind::Skipped,
    });
    let by_line: BTreeMap<u32, Comment> = loaded
        .comments
        .of(file)
        .iter()
        .cloned()
        .chain(source)
        .map(|comment| (comment.line, comment))
        .collect();
    by_line.into_values().collect()
}

/// `kept` is source that has no translation.
pub fn resolve(notes: &[&Note], kept: &[Span], loaded: &Loaded) -> Vec<Remarks> {
    let sources = &loaded.sources;
    let comments: Vec<_> = sources
        .files()
        .map(|file| (file, comments_of(file, kept, loaded)))
        .collect();
    let mut marks: FxHashMap<FileId, Vec<(u32, u32, usize)>> = FxHashMap::default();
    for (index, note) in notes.iter().enumerate() {
        if let NoteKind::EndOf(file) = note.kind {
            marks
                .entry(file)
                .or_default()
                .push((u32::MAX, u32::MAX, index));
        }
        for &span in &note.spans {
            marks.entry(span.file).or_default().push((
                sources.end_line(span),
                sources.line(span),
                index,
            ));
        }
    }
    let mut taken: Vec<Vec<Placed>> = notes.iter().map(|_| Vec::new()).collect();
    for (file, comments) in comments
        .iter()
        .filter(|(file, _)| !super::layout::is_standard(sources, *file))
    {
        let Some(marks) = marks.get_mut(file) else {
            continue;
        };
        marks.sort_by_key(|&(last, _, index)| (last, index));

        for (placed, owner) in place(comments, *file, sources) {
            let next = marks
                .partition_point(|&(last, ..)| last < owner)
                .min(marks.len() - 1);
            let (last, first, index) = marks[next];
            let describes = placed
                .describes
                .filter(|line| (first..=last).contains(line));
            // Of the class library, what describes code that was left out goes with it.
            let is_in_code = matches!(
                notes[index].kind,
                NoteKind::Statement(_) | NoteKind::Trailing | NoteKind::Header
            );
            if describes.is_some() || is_in_code || !loaded.vendor.contains(file) {
                taken[index].push(Placed {
                    describes,
                    ..placed
                });
            }
        }
    }
    let mut seen = rustc_hash::FxHashSet::default();
    let remarks = |(note, comments): (&Note, Vec<Placed>)| {
        let is_first = note
            .spans
            .first()
            .is_some_and(|span| seen.insert((span.file, sources.line(*span))));
        remarks(note, &comments, is_first, sources)
    };
    notes.iter().copied().zip(taken).map(remarks).collect()
}

fn is_blank(sources: &Sources, file: FileId, line: u32) -> bool {
    line > 0 && sources.line_text(file, line).trim().is_empty()
}

/// Each comment with the line whose mark should take it.
fn place<'a>(comments: &'a [Comment], file: FileId, sources: &Sources) -> Vec<(Placed<'a>, u32)> {
    let mut placed: Vec<(Placed, u32)> = Vec::with_capacity(comments.len());
    for comment in comments.iter().rev() {
        let below = placed.last().filter(|(next, _)| {
            next.comment.line == comment.line + 1 && next.comment.kind != CommentKind::Trailing
        });
        let (describes, owner) = match (comment.kind, below) {
            (CommentKind::Trailing, _) => (Some(comment.line), comment.line),
            (CommentKind::Skipped, None) => (Some(comment.line), comment.line),
            (_, Some((next, owner))) => (next.describes, *owner),
            (_, None) => (Some(comment.line + 1), comment.line + 1),
        };
        let after_blank =
            comment.kind != CommentKind::Trailing && is_blank(sources, file, comment.line - 1);
        placed.push((
            Placed {
                comment,
                after_blank,
                describes,
            },
            owner,
        ));
    }
    placed.reverse();
    placed
}

fn remarks(note: &Note, comments: &[Placed], is_first: bool, sources: &Sources) -> Remarks {
    let (footer, is_item) = match &note.kind {
        NoteKind::Item(footer) | NoteKind::Paragraph(footer) => (footer.as_deref(), true),
        _ => (None, false),
    };
    let own_blank = is_first
        && note
            .spans
            .first()
            .is_some_and(|span| is_blank(sources, span.file, sources.line(*span) - 1));
    let (about, loose): (Vec<&Placed>, Vec<&Placed>) = comments
        .iter()
        .partition(|placed| placed.describes.is_some());
    let starts_apart = comments.first().map_or(own_blank, |first| {
        first.after_blank || (own_blank && first.comment.kind == CommentKind::Trailing)
    });
    let mut remarks = Remarks {
        blank_before: starts_apart
            || matches!(note.kind, NoteKind::Paragraph(_) | NoteKind::EndOf(_)),
        lines: Vec::new(),
    };
    for placed in &loose {
        if placed.after_blank && !remarks.lines.is_empty() {
            remarks.lines.push(String::new());
        }
        remarks.lines.extend(plain(placed.comment));
    }
    if !loose.is_empty()
        && (own_blank || is_item || about.first().is_some_and(|first| first.after_blank))
    {
        remarks.lines.push(String::new());
    }
    let is_doc = is_item && about.iter().all(|placed| is_prose(placed.comment));
    if is_doc {
        remarks.lines.extend(
            about
                .iter()
                .filter(|placed| !placed.comment.text.trim().is_empty())
                .map(|placed| format!("/// {}", printable(placed.comment.text.trim()))),
        );
    } else {
        remarks
            .lines
            .extend(about.iter().filter_map(|placed| plain(placed.comment)));
    }
    if let Some(footer) = footer {
        if remarks
            .lines
            .last()
            .is_some_and(|line| line.starts_with("///"))
        {
            remarks.lines.push("///".into());
        }
        remarks.lines.push(format!("/// {}", printable(footer)));
    }
    remarks
}

/// An empty comment after code says nothing, and is dropped.
fn plain(comment: &Comment) -> Option<String> {
    let text = printable(if comment.kind == CommentKind::Trailing {
        comment.text.trim_start()
    } else {
        &comment.text
    });
    match text.chars().next() {
        None => (comment.kind != CommentKind::Trailing).then(|| "//".into()),
        Some(' ' | '\t') => Some(format!("//{text}")),
        Some(_) => Some(format!("// {text}")),
    }
}

/// Whether Markdown reads the comment as plain text, so that it can be documentation.
fn is_prose(comment: &Comment) -> bool {
    let text = comment.text.trim();
    let after_number = text.trim_start_matches(|character: char| character.is_ascii_digit());
    comment.kind != CommentKind::Skipped
        && text.chars().next().is_none_or(char::is_alphanumeric)
        && !(after_number.len() < text.len() && after_number.starts_with(['.', ')']))
        && !text.contains(['\t', '`', '<', '['])
}

/// rustc refuses characters that reorder text, and editors hide control characters.
fn printable(text: &str) -> String {
    let is_hidden = |character: char| {
        (character.is_control() && character != '\t')
            || matches!(character, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
    };
    text.chars()
        .map(|character| {
            if is_hidden(character) {
                character.escape_unicode().to_string()
            } else {
                character.to_string()
            }
        })
        .collect()
}
