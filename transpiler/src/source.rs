//! Source files and positions in them.

use std::path::{Path, PathBuf};
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FileId(pub u32);

/// A range of bytes in the decoded text of a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    pub file: FileId,
    pub start: u32,
    pub end: u32,
}

impl Span {
    /// From the start of this span to the end of `last`; this span alone if `last` does not follow it.
    pub fn to(self, last: Span) -> Span {
        if self.file == last.file && last.end > self.end {
            Span {
                end: last.end,
                ..self
            }
        } else {
            self
        }
    }
}

/// The decoded text of every file that was read. All lines end in a lone line feed.
#[derive(Debug, Default)]
pub struct Sources {
    files: Vec<SourceFile>,
}

#[derive(Debug)]
struct SourceFile {
    path: PathBuf,
    name: String,
    text: Arc<str>,
    line_starts: Vec<u32>,
    builtin: bool,
}

impl Sources {
    /// `text` must be shorter than 4 GB, so that offsets fit a span.
    pub fn add(&mut self, path: PathBuf, text: &str) -> FileId {
        self.push(path, text, false)
    }

    pub fn add_builtin(&mut self, name: &str, text: &str) -> FileId {
        self.push(name.into(), text, true)
    }

    fn push(&mut self, path: PathBuf, text: &str, builtin: bool) -> FileId {
        let breaks = memchr::memchr_iter(b'\n', text.as_bytes());
        let name = path.file_name().unwrap_or(path.as_os_str());
        self.files.push(SourceFile {
            name: name.to_string_lossy().into_owned(),
            path,
            text: text.into(),
            line_starts: std::iter::once(0)
                .chain(breaks.map(|at| at as u32 + 1))
                .collect(),
            builtin,
        });
        FileId(self.files.len() as u32 - 1)
    }

    fn file(&self, file: FileId) -> &SourceFile {
        &self.files[file.0 as usize]
    }

    /// Every file, in the order of reading.
    pub fn files(&self) -> impl Iterator<Item = FileId> + use<> {
        (0..self.files.len() as u32).map(FileId)
    }

    /// The file's name without its folder, spelled as on disk.
    pub fn name(&self, file: FileId) -> &str {
        &self.file(file).name
    }

    pub fn path(&self, file: FileId) -> &Path {
        &self.file(file).path
    }

    pub fn text(&self, file: FileId) -> &str {
        &self.file(file).text
    }

    /// The text, for use while more files are added.
    pub fn shared_text(&self, file: FileId) -> Arc<str> {
        Arc::clone(&self.file(file).text)
    }

    /// Whether the file holds the standard equates that come with the translator.
    pub fn is_builtin(&self, file: FileId) -> bool {
        self.file(file).builtin
    }

    pub fn line_count(&self, file: FileId) -> usize {
        self.file(file).line_starts.len() - usize::from(self.text(file).ends_with('\n'))
    }

    /// The line on which the span starts, counted from 1.
    pub fn line(&self, span: Span) -> u32 {
        self.line_at(span.file, span.start)
    }

    /// The line of the span's last character.
    pub fn end_line(&self, span: Span) -> u32 {
        self.line_at(span.file, span.end.saturating_sub(1).max(span.start))
    }

    fn line_at(&self, file: FileId, offset: u32) -> u32 {
        self.file(file)
            .line_starts
            .partition_point(|&start| start <= offset) as u32
    }

    /// The column, in characters from 1, at which the span starts.
    pub fn column(&self, span: Span) -> u32 {
        let start = self.line_span(span.file, self.line(span)).start;
        self.snippet(Span {
            start,
            end: span.start,
            ..span
        })
        .chars()
        .count() as u32
            + 1
    }

    /// A line without its line feed; empty and at the end of the file if there is no such line.
    pub fn line_span(&self, file: FileId, line: u32) -> Span {
        let SourceFile {
            text, line_starts, ..
        } = self.file(file);
        let length = text.len() as u32;
        let index = (line as usize).wrapping_sub(1);
        match line_starts.get(index) {
            Some(&start) => {
                let end = line_starts.get(index + 1).map_or(length, |next| next - 1);
                Span { file, start, end }
            }
            None => Span {
                file,
                start: length,
                end: length,
            },
        }
    }

    pub fn line_text(&self, file: FileId, line: u32) -> &str {
        self.snippet(self.line_span(file, line))
    }

    pub fn snippet(&self, span: Span) -> &str {
        let range = span.start as usize..span.end as usize;
        self.text(span.file).get(range).unwrap_or_default()
    }
}
