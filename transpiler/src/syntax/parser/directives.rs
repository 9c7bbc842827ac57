//! INCLUDE, SECTION, OMIT and COMPILE, which act on text between statements.

use std::ops::Range;
use std::rc::Rc;
use std::sync::Arc;

use super::{COMMA, OPEN, Parse, Parser};
use crate::diagnostics::Diagnostic;
use crate::source::{FileId, Span};
use crate::syntax::files::{Files, LineUse};
use crate::syntax::lexer::Lexed;
use crate::syntax::literal;
use crate::syntax::token::{Keyword, Kind, Token};

const DEEPEST_INCLUDE: usize = 64;
/// For one module, counting a file each time it is included.
const MOST_INCLUDED_BYTES: usize = 256 << 20;

/// A file being read.
pub struct Input {
    pub file: FileId,
    text: Arc<str>,
    lexed: Rc<Lexed>,
    pub position: usize,
    /// Only one section is wanted, so the next SECTION ends the file.
    pub ends_at_section: bool,
    /// The blocks of OMIT and COMPILE that are being compiled, innermost last.
    blocks: Vec<Block>,
    /// The first line not yet recorded as compiled or skipped.
    unrecorded: u32,
}

struct Block {
    terminator: String,
    /// Where the terminator next occurs.
    next: u32,
}

impl Input {
    pub fn new(files: &mut Files, file: FileId) -> Self {
        Self {
            file,
            text: files.sources.shared_text(file),
            lexed: files.lexed(file),
            position: 0,
            ends_at_section: false,
            blocks: Vec::new(),
            unrecorded: 1,
        }
    }

    pub fn token(&self, distance: usize) -> Token {
        let tokens = &self.lexed.tokens;
        tokens[(self.position + distance).min(tokens.len() - 1)]
    }

    /// The `?` in column 1 that stands directly before the current token.
    pub fn question_mark_before(&self) -> Option<Token> {
        let before = self.lexed.tokens[self.position.checked_sub(1)?];
        (before.at_margin && before.kind == Kind::Mark(b'?') && self.token(0).attached)
            .then_some(before)
    }

    pub fn text_of(&self, token: Token) -> &str {
        &self.text[token.start as usize..token.end as usize]
    }

    pub fn jump_to_end(&mut self) {
        self.position = self.lexed.tokens.len() - 1;
    }

    /// The first visible character of the terminator's next occurrence.
    fn find(&self, terminator: &str, from: u32) -> Option<u32> {
        let rest = self.text.as_bytes().get(from as usize..)?;
        let start = memchr::memmem::find(rest, terminator.as_bytes())?;
        let indentation = terminator.len() - terminator.trim_start().len();
        Some(from + (start + indentation) as u32)
    }

    /// The tokens of the first `SECTION('name')`.
    fn section(&self, name: &str) -> Option<Range<usize>> {
        let is_wanted = |tokens: &[Token]| {
            matches!(
                [tokens[0].kind, tokens[1].kind, tokens[2].kind],
                [Kind::Keyword(Keyword::Section), OPEN, Kind::String]
            ) && literal::unquoted(self.text_of(tokens[2])).eq_ignore_ascii_case(name)
        };
        self.lexed
            .tokens
            .windows(4)
            .position(is_wanted)
            .map(|start| start..start + 4)
    }
}

impl Parser<'_> {
    /// Applies the directives that stand before the next statement.
    pub(super) fn start_statement(&mut self) {
        self.spent.operators = 0;
        loop {
            let token = self.token();
            if token.at_margin && token.kind == Kind::Mark(b'?') {
                self.debug_line = true;
                self.input.position += 1;
                continue;
            }
            let directive = match token.kind {
                Kind::Keyword(
                    keyword @ (Keyword::Include
                    | Keyword::Section
                    | Keyword::Omit
                    | Keyword::Compile),
                ) if matches!(self.ahead(1).kind, OPEN | Kind::String) => keyword,
                Kind::EndOfInput if self.leave_file() => continue,
                Kind::Separator | Kind::EndOfInput => return,
                _ if self.skip_terminating_line() => continue,
                _ => return,
            };
            let applied = match directive {
                Keyword::Include => self.include(),
                Keyword::Section => self.section(),
                _ => self.conditional(directive),
            };
            if applied.is_err() {
                self.skip_statement();
            }
        }
    }

    fn line_at(&self, offset: u32) -> Span {
        let sources = &self.files.sources;
        let file = self.input.file;
        sources.line_span(
            file,
            sources.line(Span {
                file,
                start: offset,
                end: offset,
            }),
        )
    }

    /// Records the lines up to and including `last` that are not yet recorded.
    fn record(&mut self, last: u32, usage: LineUse) {
        self.files
            .record(self.input.file, self.input.unrecorded..=last, usage);
        self.input.unrecorded = self.input.unrecorded.max(last + 1);
    }

    /// Leaves out the lines from the first that is not yet recorded to the one that holds `offset`.
    fn skip_through(&mut self, offset: u32) {
        let line = self.line_at(offset);
        self.record(self.files.sources.line(line), LineUse::Skipped);
        self.input.position = self.input.lexed.index_at(line.end + 1);
        self.debug_line = false;
    }

    /// Returns to the including file, if there is one.
    fn leave_file(&mut self) -> bool {
        self.record(self.files.sources.line(self.span()), LineUse::Compiled);
        self.suspended
            .pop()
            .map(|outer| self.input = outer)
            .is_some()
    }

    /// Ends the compiled blocks whose terminators have been reached. A line whose terminator is bare
    /// text, such as `***`, is dropped; code that has it in a comment or string is compiled.
    fn skip_terminating_line(&mut self) -> bool {
        self.close_passed_blocks();
        let Some(&Block { next, .. }) = self.input.blocks.last() else {
            return false;
        };
        let line = self.line_at(self.token().start);
        if next > line.end {
            return false;
        }
        self.input.blocks.pop();
        self.reopen_outer_block(line.end);
        let holder = self.input.lexed.tokens[self.input.lexed.index_at(next + 1).saturating_sub(1)];
        let is_bare = (holder.start..holder.end).contains(&next) && holder.kind != Kind::String;
        if is_bare {
            self.record(self.files.sources.line(line) - 1, LineUse::Compiled);
            self.skip_through(next);
        }
        is_bare
    }

    /// Forgets the blocks that ended in comments on earlier lines.
    fn close_passed_blocks(&mut self) {
        if self.input.blocks.is_empty() {
            return;
        }
        let line = self.line_at(self.token().start);
        while let Some(block) = self.input.blocks.pop_if(|block| block.next < line.start) {
            self.reopen_outer_block(self.line_at(block.next).end);
        }
    }

    /// Starts a block that is compiled. One without a terminator lasts to the end of the file.
    fn open_block(&mut self, terminator: String, from: u32) {
        let next = self.input.find(&terminator, from).unwrap_or(u32::MAX);
        self.input.blocks.push(Block { terminator, next });
    }

    /// A terminator inside an inner block, which ended at `inner_end`, does not end the block around it.
    fn reopen_outer_block(&mut self, inner_end: u32) {
        if let Some(outer) = self.input.blocks.pop_if(|outer| outer.next <= inner_end) {
            self.open_block(outer.terminator, inner_end);
        }
    }

    fn conditional(&mut self, directive: Keyword) -> Parse<()> {
        self.close_passed_blocks();
        self.advance();
        self.expect_mark(b'(')?;
        let (terminator, terminator_span) =
            self.plain_string("the text that ends the block, in quotes")?;
        let holds = if self.eat(COMMA) {
            self.condition_holds()?
        } else {
            true
        };
        self.expect_mark(b')')?;
        let line = self.line_at(self.previous.start);
        if holds == (directive == Keyword::Compile) {
            self.open_block(terminator, line.end + 1);
            return self.end_directive();
        }
        self.record(self.files.sources.line(line), LineUse::Compiled);
        let end =
            self.input
                .find(&terminator, line.end + 1)
                .unwrap_or_else(|| {
                    let message = format!(
                        "no later line holds `{terminator}`, so the rest of the file is left out"
                    );
                    let warning = Diagnostic::warning(terminator_span, message);
                    self.report(warning.help(
                        "put that text, in the same letter case, on the last line to leave out",
                    ));
                    (self.input.text.len() as u32).saturating_sub(1)
                });
        self.skip_through(end);
        self.reopen_outer_block(self.line_at(end).end);
        Ok(())
    }

    /// A name that is not defined counts as zero.
    fn condition_holds(&mut self) -> Parse<bool> {
        let condition = self.expression()?;
        match self.symbols.evaluate(&condition, Some(0)) {
            Some(value) => Ok(value != 0),
            None => {
                let error = Diagnostic::error(
                    condition.span,
                    "this condition is not an integer known at translation",
                );
                Err(self.report(
                    error.help("test an integer EQUATE or a define, as in `Demo` or `Version = 2`"),
                ))
            }
        }
    }

    fn section(&mut self) -> Parse<()> {
        if self.input.ends_at_section {
            self.record(self.files.sources.line(self.span()) - 1, LineUse::Compiled);
            self.input.unrecorded = u32::MAX;
            self.input.jump_to_end();
            return Ok(());
        }
        self.advance();
        self.expect_mark(b'(')?;
        self.plain_string("the name of the section, in quotes")?;
        self.expect_mark(b')')?;
        self.end_directive()
    }

    fn include(&mut self) -> Parse<()> {
        self.advance();
        let parenthesized = self.eat(OPEN);
        let (name, span) = self.plain_string("a file name in quotes")?;
        let section = if parenthesized && self.eat(COMMA) {
            Some(self.plain_string("the name of a section, in quotes")?)
        } else {
            None
        };
        if parenthesized {
            self.expect_mark(b')')?;
        }
        let once = self.eat(COMMA);
        if once {
            if !self.is_word(self.token(), "ONCE") {
                return Err(self.expected("ONCE"));
            }
            self.advance();
        }
        self.end_directive()?;

        let found = self.includes.resolve(&name, span, &mut self.files.sources);
        let Some(file) = found.map_err(|problem| self.report(problem))? else {
            return Ok(());
        };
        let part = section
            .as_ref()
            .map(|(section, _)| section.to_ascii_uppercase());
        if once && self.symbols.was_included(file, &part) {
            return Ok(());
        }
        if once || section.is_none() {
            self.symbols.mark_included(file, part);
        }
        let mut input = Input::new(self.files, file);
        self.count_include(&input, span)?;
        if let Some((section, span)) = section.filter(|(section, _)| !section.is_empty()) {
            let Some(tokens) = input.section(&section) else {
                let error = Diagnostic::error(span, format!("{name} has no section `{section}`"));
                return Err(self.report(
                    error.help(format!("mark its start there with SECTION('{section}')")),
                ));
            };
            let start = input.token(tokens.start).start;
            input.unrecorded = self.files.sources.line(Span {
                file,
                start,
                end: start,
            });
            input.position = tokens.end.min(input.lexed.tokens.len() - 1);
            input.ends_at_section = true;
        }
        self.suspended
            .push(std::mem::replace(&mut self.input, input));
        Ok(())
    }

    fn count_include(&mut self, input: &Input, at: Span) -> Parse<()> {
        self.spent.included_bytes += input.text.len().max(1 << 10);
        let message = if self.suspended.len() == DEEPEST_INCLUDE {
            format!("INCLUDE is nested more than {DEEPEST_INCLUDE} deep")
        } else if self.spent.included_bytes > MOST_INCLUDED_BYTES {
            format!(
                "this module includes more than {} MB of source",
                MOST_INCLUDED_BYTES >> 20
            )
        } else {
            return Ok(());
        };
        let error = Diagnostic::error(at, message);
        Err(self.give_up(error.help("if files include each other, add ONCE: INCLUDE('name'),ONCE")))
    }

    pub(super) fn plain_string(&mut self, what: &str) -> Parse<(String, Span)> {
        if !self.at(Kind::String) {
            return Err(self.expected(what));
        }
        Ok((literal::unquoted(self.text()), self.advance()))
    }

    fn end_directive(&mut self) -> Parse<()> {
        if self.at_separator() || self.at_terminator() {
            return Ok(());
        }
        Err(self.expected("the end of the line"))
    }
}
