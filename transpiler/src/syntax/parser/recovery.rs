//! Reporting errors, carrying on after them, and the limits that bound time and stack on any input.

use super::{DOT, END, Parse, Parser, Reported};
use crate::diagnostics::Diagnostic;
use crate::source::Span;
use crate::syntax::token::{Keyword, Kind};

const DEEPEST_NESTING: u32 = 200;
/// Bounds the height of an expression's tree. `&` does not count, since its operands are a flat list.
const MOST_OPERATORS: u32 = 4_000;
const MOST_ERRORS: u32 = 100;

/// How much of each limit is used.
#[derive(Default)]
pub struct Spent {
    nesting: u32,
    /// In the current statement.
    pub operators: u32,
    pub errors: u32,
    pub included_bytes: usize,
    pub string_characters: usize,
    /// Parsing has given up: the input reads as ended, and nothing more is reported.
    pub exhausted: bool,
}

impl Parser<'_> {
    pub(super) fn report(&mut self, diagnostic: Diagnostic) -> Reported {
        if self.spent.exhausted {
            return Reported;
        }
        self.spent.errors += u32::from(diagnostic.is_error());
        self.diagnostics.push(diagnostic);
        if self.spent.errors == MOST_ERRORS {
            let error = Diagnostic::error(
                self.span(),
                "too many errors; the rest of this module was not read",
            );
            self.diagnostics.push(
                error.help("correct the errors above, and check that this is Clarion source"),
            );
            self.stop();
        }
        Reported
    }

    /// Reports an error after which the rest of the input cannot be read.
    pub(super) fn give_up(&mut self, error: Diagnostic) -> Reported {
        self.report(error);
        self.stop();
        Reported
    }

    fn stop(&mut self) {
        self.spent.exhausted = true;
        self.suspended.clear();
        self.input.jump_to_end();
    }

    pub(super) fn expected(&mut self, what: &str) -> Reported {
        let help = match self.kind() {
            Kind::Separator => {
                "complete the statement, or end the line with `|` to continue it on the next".into()
            }
            Kind::Keyword(_) => {
                format!("write {what} before it; a reserved word cannot be a label")
            }
            _ => format!("write {what} before it, or remove it"),
        };
        self.expected_with_help(what, &help)
    }

    /// A token that is wrong in itself has its own message and help.
    pub(super) fn expected_with_help(&mut self, what: &str, help: &str) -> Reported {
        let error = |message: String| Diagnostic::error(self.span(), message);
        let found = |thing: &str| error(format!("expected {what}, found {thing}")).help(help);
        let text = self.text();
        let error = match self.kind() {
            Kind::UnclosedString => error("this string has no closing quote".into())
                .help("end it with ' on the same line; write '' for a quote inside it"),
            Kind::UnclosedPicture => error("this picture has no closing letter".into()).help(
                format!("end it with `{}`, in the same letter case", &text[1..2]),
            ),
            Kind::Stray => error(format!("the character `{text}` has no meaning here"))
                .help("remove it; if the file is in another code page, name that with --encoding"),
            Kind::Mark(b'"') => found("`\"`").help("strings are written in single quotes"),
            Kind::Separator if text.is_empty() => found("the end of the line"),
            Kind::EndOfInput => found("the end of the file"),
            Kind::String => found("a string"),
            Kind::Keyword(_) => found(&format!("the reserved word `{text}`")),
            _ => found(&format!("`{text}`")),
        };
        self.report(error)
    }

    /// Runs `parse` one level deeper.
    pub(super) fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parse<T>) -> Parse<T> {
        if self.spent.nesting == DEEPEST_NESTING {
            let error = Diagnostic::error(
                self.span(),
                format!("this is nested more than {DEEPEST_NESTING} deep"),
            );
            return Err(self.give_up(error.help("move the inner part to a routine or a variable")));
        }
        self.spent.nesting += 1;
        let result = parse(self);
        self.spent.nesting -= 1;
        result
    }

    pub(super) fn count_operator(&mut self) -> Parse<()> {
        self.spent.operators += 1;
        if self.spent.operators <= MOST_OPERATORS {
            return Ok(());
        }
        let error = Diagnostic::error(
            self.span(),
            format!("this statement has more than {MOST_OPERATORS} operators"),
        );
        Err(self.give_up(error.help("split it into several statements")))
    }

    /// Skips the rest of a faulty statement, but not an END or period that closes a structure around it.
    pub(super) fn skip_statement(&mut self) {
        while !self.at_separator() && !self.at_closing_word() {
            self.advance();
        }
    }

    /// Skips the rest of a structure's faulty first line, so that its body is still read as its body.
    pub(super) fn skip_header(&mut self) {
        while !self.at_separator() && !self.at_closing_word() && !self.at_keyword(Keyword::Then) {
            self.advance();
        }
    }

    fn at_closing_word(&self) -> bool {
        self.at(END) || self.at(DOT) && matches!(self.ahead(1).kind, Kind::Separator | DOT | END)
    }

    /// Takes the END or period of the structure that `opener` began, or reports that it is missing.
    pub(super) fn close(&mut self, opener: Span) -> Span {
        if self.at_terminator() {
            let end = self.advance();
            self.closed.push((opener, end));
            return end;
        }
        let word = self.files.sources.snippet(opener).to_ascii_uppercase();
        let mut error = Diagnostic::error(opener, format!("this {word} has no END"))
            .help("close it with END or a period");
        if let Some(inner) = self.misaligned_inside(opener) {
            error = error.note_at(
                inner,
                "going by the indentation, this is the one that lacks its END",
            );
        } else if !self.at(Kind::EndOfInput) {
            error = error.note_at(self.span(), "it is still open here");
        }
        self.report(error);
        self.previous
    }

    /// The first structure after `outer` whose END stands to the left of the line that opens it.
    fn misaligned_inside(&self, outer: Span) -> Option<Span> {
        let sources = &self.files.sources;
        let indentation = |span: Span| {
            let line = sources.line_text(span.file, sources.line(span));
            line.len() - line.trim_start().len()
        };
        let mut inside = self
            .closed
            .iter()
            .filter(|(opener, _)| opener.file == outer.file && opener.start > outer.start);
        inside
            .find(|(opener, end)| indentation(*end) < indentation(*opener))
            .map(|(opener, _)| *opener)
    }
}
