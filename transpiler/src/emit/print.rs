//! Formats a module, and puts comments and macros in the place of their marks.

use std::fmt::Write;

use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

use super::notes::{Note, NoteKind, Remarks};
use crate::source::{Sources, Span};

/// A letter that looks like `!`. A macro is written as a call of a name that ends in it, so that
/// the formatter lays out its arguments as expressions. Literals never hold it unescaped.
pub const BANG: char = '\u{1c3}';

pub fn macro_name(name: &str) -> Ident {
    format_ident!("{name}{BANG}")
}

pub fn statement_mark(note: usize) -> TokenStream {
    let note = Literal::usize_unsuffixed(note);
    quote!(__note!(#note);)
}

pub fn item_mark(note: usize) -> TokenStream {
    let note = Literal::usize_unsuffixed(note);
    quote!(#[__note(#note)])
}

pub fn inner_mark(note: usize) -> TokenStream {
    let note = Literal::usize_unsuffixed(note);
    quote!(#![__note(#note)])
}

fn mark_in(line: &str) -> Option<usize> {
    let rest = line
        .trim_start_matches(['#', '!', '['])
        .strip_prefix("__note")?;
    rest.trim_matches(['!', '(', ')', ']', ';']).parse().ok()
}

#[derive(Default)]
pub struct Printed {
    pub text: String,
    /// The rows of the runtime's line map.
    pub lines: String,
    pub origins: Vec<(usize, Span)>,
}

/// Formatted, with its marks still in it.
pub fn format(tokens: TokenStream) -> Result<String, String> {
    syn::parse2(tokens)
        .map(|file| without_last_commas(&prettyplease::unparse(&file)))
        .map_err(|error| error.to_string())
}

/// rustfmt keeps the comma after the last argument of a macro even when it joins the lines.
fn without_last_commas(formatted: &str) -> String {
    let opening = format!("{BANG}(");
    let mut text = String::with_capacity(formatted.len());
    let (mut argument_indents, mut has_opened) = (Vec::new(), false);
    for line in formatted.lines() {
        let indent = line.len() - line.trim_start().len();
        if has_opened {
            argument_indents.push(indent);
        }
        if argument_indents.pop_if(|inner| indent < *inner).is_some() && text.ends_with(",\n") {
            text.remove(text.len() - 2);
        }
        has_opened = line.ends_with(&opening);
        text += line;
        text.push('\n');
    }
    text
}

pub fn print(formatted: &str, notes: &[Note], remarks: &[Remarks], sources: &Sources) -> Printed {
    let mut page = Page::default();
    let mut lines = String::new();
    let (mut last_place, mut origins) = (None, Vec::new());
    // Comments that follow the last expression of a block, with its indentation.
    let mut waiting: Vec<(&str, &Remarks)> = Vec::new();
    for line in formatted.lines() {
        let code = line.trim_start();
        let indent = &line[..line.len() - code.len()];
        while let Some((inner, remarks)) = waiting.pop_if(|(inner, _)| indent.len() < inner.len()) {
            page.remarks(inner, remarks);
        }
        let Some(index) = mark_in(code) else {
            page.line(&line.replace(BANG, "!"));
            continue;
        };
        match (&notes[index].kind, notes[index].spans.first()) {
            (NoteKind::Trailing, _) => waiting.insert(
                waiting.partition_point(|(outer, _)| outer.len() < indent.len()),
                (indent, &remarks[index]),
            ),
            (NoteKind::Statement(procedure), Some(span)) => {
                page.remarks(indent, &remarks[index]);
                let (file, procedure) = if last_place == Some((span.file, procedure)) {
                    ("", "")
                } else {
                    (sources.name(span.file), procedure.as_str())
                };
                let _ = writeln!(
                    lines,
                    "{}\t{}\t{}\t{procedure}",
                    page.next_line(),
                    file.replace(char::is_control, " "),
                    sources.line(*span)
                );
                if let NoteKind::Statement(procedure) = &notes[index].kind {
                    last_place = Some((span.file, procedure));
                }
            }
            (kind, _) => {
                page.remarks(indent, &remarks[index]);
                // What a macro writes for an item must not pass for the statement above it.
                if matches!(kind, NoteKind::Paragraph(_))
                    && indent.is_empty()
                    && !lines.is_empty()
                    && !lines.ends_with("\t\t\t\n")
                {
                    let _ = writeln!(lines, "{}\t\t\t", page.next_line());
                }
            }
        }
        if notes[index].kind != NoteKind::Trailing {
            origins.extend(
                notes[index]
                    .spans
                    .first()
                    .map(|&span| (page.next_line(), span)),
            );
        }
    }
    Printed {
        text: page.text,
        lines,
        origins,
    }
}

/// Gives Rust source its final layout, or `None` to leave it as it is.
pub type Formatter<'a> = &'a (dyn Fn(&str) -> Option<String> + Sync);

/// For each line, how many words stand before it.
fn words_before(text: &str) -> Vec<usize> {
    let words = |line: &str| {
        line.split(|character: char| !character.is_alphanumeric())
            .filter(|word| !word.is_empty())
            .count()
    };
    text.lines()
        .scan(0, |before, line| {
            Some(std::mem::replace(before, *before + words(line)))
        })
        .collect()
}

impl Printed {
    /// A formatter moves spaces and punctuation, so a line is found again by the number of its first word.
    pub fn reformatted(self, formatter: Formatter) -> Self {
        let Some(text) = Some(&self.text)
            .filter(|text| !text.is_empty())
            .and_then(|text| formatter(text))
        else {
            return self;
        };
        let (old, new) = (words_before(&self.text), words_before(&text));
        let moved = |line: usize| {
            let word = old.get(line.checked_sub(1)?)?;
            Some(new.partition_point(|before| before <= word))
        };
        let moved_row = |row: &str| {
            let (line, rest) = row.split_once('\t')?;
            Some(format!("{}\t{rest}\n", moved(line.parse().ok()?)?))
        };
        let moved_origin = |&(line, span): &(usize, Span)| Some((moved(line)?, span));
        Self {
            lines: self.lines.lines().filter_map(moved_row).collect(),
            origins: self.origins.iter().filter_map(moved_origin).collect(),
            text,
        }
    }
}

/// Text with no blank line doubled, or next to a bracket.
#[derive(Default)]
struct Page {
    text: String,
    count: usize,
    wants_blank: bool,
}

impl Page {
    fn has_blank_due(&self) -> bool {
        self.wants_blank && !self.text.is_empty() && !self.text.ends_with("{\n")
    }

    fn next_line(&self) -> usize {
        self.count + 1 + usize::from(self.has_blank_due())
    }

    fn line(&mut self, line: &str) {
        if self.has_blank_due() && !line.trim_start().starts_with('}') {
            self.text.push('\n');
            self.count += 1;
        }
        self.wants_blank = line == "}";
        self.text.push_str(line);
        self.text.push('\n');
        self.count += 1;
    }

    fn remarks(&mut self, indent: &str, remarks: &Remarks) {
        self.wants_blank |= remarks.blank_before;
        for line in &remarks.lines {
            if line.is_empty() {
                self.wants_blank = true;
            } else {
                self.line(&format!("{indent}{line}"));
            }
        }
    }
}
