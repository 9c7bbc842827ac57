//! Errors and warnings, and how they are shown.

use std::collections::HashSet;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
#[cfg(feature = "cli")]
use serde_json::json;

use crate::source::{Sources, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Severity {
    Error,
    Warning,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Diagnostic {
    pub severity: Severity,
    pub message: String,
    pub span: Option<Span>,
    /// What to do about it.
    pub help: Option<String>,
    pub notes: Vec<(Span, String)>,
    pub cause: Option<Cause>,
}

/// What several diagnostics may have in common, and one remedy removes.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Cause {
    MissingFile(Box<str>),
    Undeclared(Box<str>),
    Unsupported(Box<str>),
}

impl Diagnostic {
    pub fn error(span: Span, message: impl Into<String>) -> Self {
        Self::new(Severity::Error, Some(span), message.into())
    }

    pub fn warning(span: Span, message: impl Into<String>) -> Self {
        Self::new(Severity::Warning, Some(span), message.into())
    }

    /// An error that belongs to no line of source.
    pub fn general_error(message: impl Into<String>) -> Self {
        Self::new(Severity::Error, None, message.into())
    }

    pub fn general_warning(message: impl Into<String>) -> Self {
        Self::new(Severity::Warning, None, message.into())
    }

    fn new(severity: Severity, span: Option<Span>, message: String) -> Self {
        Self {
            severity,
            message,
            span,
            help: None,
            notes: Vec::new(),
            cause: None,
        }
    }

    #[must_use]
    pub fn help(mut self, text: impl Into<String>) -> Self {
        self.help = Some(text.into());
        self
    }

    #[must_use]
    pub fn caused_by(self, cause: Cause) -> Self {
        Self {
            cause: Some(cause),
            ..self
        }
    }

    /// Points at another place that explains this one.
    #[must_use]
    pub fn note_at(mut self, span: Span, text: impl Into<String>) -> Self {
        self.notes.push((span, text.into()));
        self
    }

    pub fn into_warning(self) -> Self {
        Self {
            severity: Severity::Warning,
            ..self
        }
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    /// The form for people, without a final line feed.
    pub fn render(&self, sources: &Sources, colour: bool) -> String {
        let level = match self.severity {
            Severity::Error => Level::ERROR,
            Severity::Warning => Level::WARNING,
        };
        let mut main = Group::with_title(level.primary_title(&self.message));
        if let Some(span) = self.span {
            main = main.element(excerpt(sources, span));
        }
        if let Some(help) = &self.help {
            main = main.element(Level::HELP.message(help));
        }
        let notes = self.notes.iter().map(|(span, text)| {
            Level::NOTE
                .secondary_title(text)
                .element(excerpt(sources, *span))
        });
        let report: Vec<_> = std::iter::once(main).chain(notes).collect();
        let renderer = if colour {
            Renderer::styled()
        } else {
            Renderer::plain()
        };
        renderer.render(&report)
    }

    /// The form for tools: one JSON object on one line.
    #[cfg(feature = "cli")]
    pub fn to_json(&self, sources: &Sources) -> String {
        let notes = self
            .notes
            .iter()
            .map(|(span, text)| located(sources, Some(*span), text));
        let mut object = located(sources, self.span, &self.message);
        object["severity"] = json!(if self.is_error() { "error" } else { "warning" });
        object["help"] = json!(self.help);
        object["notes"] = notes.collect();
        object.to_string()
    }
}

/// The first line of a span. Only that line is handed over, so the cost does not grow with the file.
fn excerpt(sources: &Sources, span: Span) -> Snippet<'_, annotate_snippets::Annotation<'_>> {
    let number = sources.line(span);
    let line = sources.line_span(span.file, number);
    let text = sources.snippet(line);
    let offset = |at: u32| text.floor_char_boundary(at.saturating_sub(line.start) as usize);
    let marked = offset(span.start)..offset(span.end.max(span.start));
    Snippet::source(text)
        .line_start(number as usize)
        .path(sources.path(span.file).to_string_lossy())
        .annotation(AnnotationKind::Primary.span(marked))
}

#[cfg(feature = "cli")]
fn located(sources: &Sources, span: Option<Span>, message: &str) -> serde_json::Value {
    json!({
        "message": message,
        "file": span.map(|span| sources.path(span.file).to_string_lossy()),
        "line": span.map(|span| sources.line(span)),
        "column": span.map(|span| sources.column(span)),
        "source": span.map(|span| sources.line_text(span.file, sources.line(span))),
    })
}

/// Diagnostics in the order they were found. A repeated one, as from a file included twice, is kept once.
#[derive(Clone, Debug, Default)]
pub struct Diagnostics {
    list: Vec<Diagnostic>,
    seen: HashSet<Diagnostic>,
}

impl Diagnostics {
    pub fn push(&mut self, diagnostic: Diagnostic) {
        if self.seen.insert(diagnostic.clone()) {
            self.list.push(diagnostic);
        }
    }

    pub fn iter(&self) -> std::slice::Iter<'_, Diagnostic> {
        self.list.iter()
    }
}

impl Extend<Diagnostic> for Diagnostics {
    fn extend<I: IntoIterator<Item = Diagnostic>>(&mut self, diagnostics: I) {
        diagnostics
            .into_iter()
            .for_each(|diagnostic| self.push(diagnostic));
    }
}

impl IntoIterator for Diagnostics {
    type Item = Diagnostic;
    type IntoIter = std::vec::IntoIter<Diagnostic>;

    fn into_iter(self) -> Self::IntoIter {
        self.list.into_iter()
    }
}
