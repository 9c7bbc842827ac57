//! Checks a file that is meant to be included, without knowing where it will stand.

use std::cmp::Reverse;

use super::declarations::Place;
use super::statements::Body;
use super::{Context, OPEN, Parser};
use crate::diagnostics::Diagnostic;
use crate::source::FileId;
use crate::syntax::token::{Keyword, Kind};

/// What an included file, or a section of one, may begin with. Routines and procedures may follow.
#[derive(Clone, Copy)]
enum Opening {
    Declarations(Place),
    Statements,
}

const OPENINGS: [Opening; 6] = [
    Opening::Declarations(Place::Data),
    Opening::Declarations(Place::Map),
    Opening::Statements,
    Opening::Declarations(Place::Class),
    Opening::Declarations(Place::Controls),
    Opening::Declarations(Place::View),
];

impl Context<'_> {
    /// Reads the file, or else each of its sections, in every way, and reports on the one that gets furthest.
    pub fn check_fragment(&mut self, file: FileId) -> Vec<Diagnostic> {
        let whole = self.best_reading(file, None);
        let sections = self.section_starts(file);
        if error_count(&whole) == 0 || sections.len() == 1 {
            return whole;
        }
        let by_section: Vec<_> = sections
            .into_iter()
            .flat_map(|start| self.best_reading(file, Some(start)))
            .collect();
        if error_count(&by_section) < error_count(&whole) {
            by_section
        } else {
            whole
        }
    }

    /// The index of the file's first token, and of the token after each `SECTION('name')`.
    fn section_starts(&mut self, file: FileId) -> Vec<usize> {
        let lexed = self.files.lexed(file);
        let headings = lexed.tokens.windows(5).enumerate().filter(|(_, tokens)| {
            matches!(
                [tokens[0].kind, tokens[1].kind, tokens[2].kind],
                [Kind::Keyword(Keyword::Section), OPEN, Kind::String]
            )
        });
        std::iter::once(0)
            .chain(headings.map(|(index, _)| index + 4))
            .collect()
    }

    fn best_reading(&mut self, file: FileId, section: Option<usize>) -> Vec<Diagnostic> {
        let mut readings = Vec::new();
        for opening in OPENINGS {
            let mut parser = Parser::new(self, file);
            parser.input.position = section.unwrap_or(0);
            parser.input.ends_at_section = section.is_some();
            parser.fragment(opening);
            if parser.spent.errors == 0 {
                return parser.diagnostics;
            }
            readings.push(parser.diagnostics);
        }
        let fit = |reading: &Vec<Diagnostic>| {
            let errors = reading.iter().filter(|diagnostic| diagnostic.is_error());
            let first_here = errors
                .filter_map(|error| error.span)
                .find(|span| span.file == file);
            (
                Reverse(first_here.map_or(u32::MAX, |span| span.start)),
                error_count(reading),
            )
        };
        readings.into_iter().min_by_key(fit).unwrap_or_default()
    }
}

fn error_count(diagnostics: &[Diagnostic]) -> usize {
    diagnostics
        .iter()
        .filter(|diagnostic| diagnostic.is_error())
        .count()
}

impl Parser<'_> {
    fn fragment(&mut self, opening: Opening) {
        self.start_statement();
        let has_statements = match opening {
            Opening::Statements => true,
            Opening::Declarations(place) => {
                self.data_section(place);
                place == Place::Data && self.at_lone_word("CODE") && self.eat(Kind::Name)
            }
        };
        if has_statements {
            self.statements(Body::Outermost);
        }
        self.routines();
        self.procedures();
    }
}
