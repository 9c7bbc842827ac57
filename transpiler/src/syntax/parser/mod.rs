//! A recursive-descent parser that applies INCLUDE, OMIT and COMPILE as it goes.
//!
//! It never looks past the end of the current statement. So when it reaches a directive, it has seen
//! exactly the equates before it, and the tokens of a file can be read in place.

mod declarations;
mod directives;
mod expressions;
mod fragments;
mod modules;
mod prototypes;
mod recovery;
mod statements;

use std::rc::Rc;

use self::directives::Input;
use super::ast::Name;
use super::files::{Files, IncludeResolver};
use super::symbols::Symbols;
use super::token::{Keyword, Kind, Token};
use crate::diagnostics::Diagnostic;
use crate::source::{FileId, Span};

/// What every parse needs.
pub struct Context<'a> {
    pub files: &'a mut Files,
    pub includes: &'a mut dyn IncludeResolver,
    /// The standard equates and the defines.
    pub predefined: &'a Rc<Symbols>,
}

/// The error has been reported, and the caller is to find its footing again.
struct Reported;

type Parse<T> = Result<T, Reported>;

const COMMA: Kind = Kind::Mark(b',');
const DOT: Kind = Kind::Mark(b'.');
const EQUALS: Kind = Kind::Mark(b'=');
const OPEN: Kind = Kind::Mark(b'(');
const CLOSE: Kind = Kind::Mark(b')');
const END: Kind = Kind::Keyword(Keyword::End);

struct Parser<'a> {
    files: &'a mut Files,
    includes: &'a mut dyn IncludeResolver,
    input: Input,
    /// The files that wait for an INCLUDE to end.
    suspended: Vec<Input>,
    symbols: Symbols,
    /// The span of the last token taken.
    previous: Span,
    /// The current line has `?` in column 1.
    debug_line: bool,
    /// The first and last word of each structure closed in this procedure, to guess which END is missing.
    closed: Vec<(Span, Span)>,
    /// The statement lists being read, innermost last.
    open_bodies: Vec<statements::Body>,
    diagnostics: Vec<Diagnostic>,
    spent: recovery::Spent,
}

impl<'a> Parser<'a> {
    /// Call `start_statement` before reading.
    fn new(context: &'a mut Context<'_>, file: FileId) -> Self {
        Parser {
            input: Input::new(context.files, file),
            files: context.files,
            includes: context.includes,
            suspended: Vec::new(),
            symbols: Symbols::inside(context.predefined),
            previous: Span {
                file,
                start: 0,
                end: 0,
            },
            debug_line: false,
            closed: Vec::new(),
            open_bodies: Vec::new(),
            diagnostics: Vec::new(),
            spent: recovery::Spent::default(),
        }
    }

    fn token(&self) -> Token {
        self.input.token(0)
    }

    fn kind(&self) -> Kind {
        self.token().kind
    }

    /// A later token. Only those up to the next separator mean anything.
    fn ahead(&self, distance: usize) -> Token {
        self.input.token(distance)
    }

    fn span(&self) -> Span {
        let Token { start, end, .. } = self.token();
        Span {
            file: self.input.file,
            start,
            end,
        }
    }

    fn text(&self) -> &str {
        self.input.text_of(self.token())
    }

    /// From `start` to the last token taken.
    fn since(&self, start: Span) -> Span {
        start.to(self.previous)
    }

    /// Takes the current token. Separators are taken only by `skip_separators`.
    fn advance(&mut self) -> Span {
        let span = self.span();
        if !self.at_separator() {
            self.previous = span;
            self.input.position += 1;
        }
        span
    }

    fn at(&self, kind: Kind) -> bool {
        self.kind() == kind
    }

    fn at_keyword(&self, keyword: Keyword) -> bool {
        self.at(Kind::Keyword(keyword))
    }

    fn at_separator(&self) -> bool {
        matches!(self.kind(), Kind::Separator | Kind::EndOfInput)
    }

    /// At END or a period.
    fn at_terminator(&self) -> bool {
        matches!(self.kind(), END | DOT)
    }

    /// Whether a token is the given word, which is not reserved.
    fn is_word(&self, token: Token, word: &str) -> bool {
        token.kind == Kind::Name && self.input.text_of(token).eq_ignore_ascii_case(word)
    }

    /// At CODE, DATA or MAP as a statement, not as a label or variable of that name.
    fn at_lone_word(&self, word: &str) -> bool {
        self.ahead(1).kind == Kind::Separator && self.is_word(self.token(), word)
    }

    fn eat(&mut self, kind: Kind) -> bool {
        let found = self.at(kind);
        if found {
            self.advance();
        }
        found
    }

    fn eat_keyword(&mut self, keyword: Keyword) -> bool {
        self.eat(Kind::Keyword(keyword))
    }

    fn expect_mark(&mut self, mark: u8) -> Parse<()> {
        if self.eat(Kind::Mark(mark)) {
            return Ok(());
        }
        Err(self.expected(&format!("`{}`", char::from(mark))))
    }

    /// Takes the current token as a name, whatever it is.
    fn take_name(&mut self) -> Name {
        Name {
            text: self.text().into(),
            span: self.advance(),
        }
    }

    /// A word in a place where even a reserved one can only be a name.
    fn word(&mut self, what: &str) -> Parse<Name> {
        if self.kind().is_word() {
            Ok(self.take_name())
        } else {
            Err(self.expected(what))
        }
    }

    /// Moves to the first token of the next statement, unless already there.
    fn skip_separators(&mut self) {
        while self.at(Kind::Separator) {
            self.pass_separator();
            self.start_statement();
        }
    }

    fn pass_separator(&mut self) {
        let separator = self.token();
        let is_line_break = separator.start == separator.end;
        self.debug_line &= !is_line_break;
        self.input.position += 1;
    }
}
