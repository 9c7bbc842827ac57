//! Whole modules, their procedures and their routines.

use std::rc::Rc;

use super::declarations::{Place, is_procedure_word};
use super::statements::Body;
use super::{CLOSE, Context, DOT, OPEN, Parse, Parser, Reported};
use crate::diagnostics::Diagnostic;
use crate::source::{FileId, Span};
use crate::syntax::ast::{Code, Decl, Module, ModuleKind, Procedure, Routine};
use crate::syntax::symbols::Symbols;
use crate::syntax::token::{Keyword, Kind};

pub struct ParsedModule {
    pub module: Module,
    /// What is known at the end of the module's declarations, which a program's members inherit.
    pub symbols: Rc<Symbols>,
    pub diagnostics: Vec<Diagnostic>,
}

impl Context<'_> {
    /// The PROGRAM or MEMBER statement of a file, if it has one, without reading further.
    pub fn module_header(&mut self, file: FileId) -> Option<(ModuleKind, Span)> {
        Parser::new(self, file)
            .header()
            .map(|(kind, span, _)| (kind, span))
    }

    /// `program` is what a `MEMBER('name')` inherits. `None` if the file is no module.
    pub fn parse_module(
        &mut self,
        file: FileId,
        program: Option<&Rc<Symbols>>,
    ) -> Option<ParsedModule> {
        Parser::new(self, file).module(program)
    }

    /// A file of nothing but declarations, and the equates that it defines.
    pub fn parse_declarations(&mut self, file: FileId) -> (Vec<Decl>, Symbols, Vec<Diagnostic>) {
        let mut parser = Parser::new(self, file);
        parser.start_statement();
        let declarations = parser.data_section(Place::Data);
        parser.expect_end_of_input();
        (declarations, parser.symbols, parser.diagnostics)
    }
}

fn is_header_word(kind: Kind) -> bool {
    matches!(kind, Kind::Keyword(Keyword::Program | Keyword::Member))
}

impl Parser<'_> {
    fn module(mut self, program: Option<&Rc<Symbols>>) -> Option<ParsedModule> {
        let (kind, span, mut declarations) = self.header()?;
        if let (ModuleKind::Member(Some(_)), Some(program)) = (&kind, program) {
            self.symbols.set_outer(program);
        }
        declarations.extend(self.data_section(Place::Data));
        let symbols = Rc::new(std::mem::take(&mut self.symbols));
        self.symbols.set_outer(&symbols);

        let mut code = None;
        if kind == ModuleKind::Program {
            code = Some(self.code_section(span, "PROGRAM"));
        } else if self.at_lone_word("CODE") {
            let error = Diagnostic::error(self.span(), "a MEMBER has no CODE of its own");
            self.report(
                error.help(
                    "start a procedure above it: `Name PROCEDURE`, with the name in column 1",
                ),
            );
            self.code_section(span, "MEMBER");
        }
        let procedures = self.procedures();
        let module = Module {
            kind,
            span,
            declarations,
            code,
            procedures,
        };
        Some(ParsedModule {
            module,
            symbols,
            diagnostics: self.diagnostics,
        })
    }

    pub(super) fn at_module_header(&self) -> bool {
        let distance = usize::from(self.token().at_margin && self.at(Kind::Name));
        is_header_word(self.ahead(distance).kind)
            && matches!(self.ahead(distance + 1).kind, Kind::Separator | OPEN)
    }

    /// The PROGRAM or MEMBER statement, and the pragmas and equates before it.
    fn header(&mut self) -> Option<(ModuleKind, Span, Vec<Decl>)> {
        self.files
            .lexed(self.input.file)
            .tokens
            .iter()
            .find(|token| is_header_word(token.kind))?;
        self.start_statement();
        let leading = self.data_section(Place::Data);
        if !self.at_module_header() {
            return None;
        }
        self.eat(Kind::Name);
        let is_program = self.at_keyword(Keyword::Program);
        let start = self.advance();
        let program = self.program_name().unwrap_or_else(|Reported| {
            self.skip_statement();
            None
        });
        let kind = if is_program {
            ModuleKind::Program
        } else {
            ModuleKind::Member(program)
        };
        Some((kind, self.since(start), leading))
    }

    fn program_name(&mut self) -> Parse<Option<String>> {
        if !self.eat(OPEN) || self.eat(CLOSE) {
            return Ok(None);
        }
        let (name, _) = self.plain_string("the program's file name, in quotes")?;
        self.expect_mark(b')')?;
        Ok(Some(name).filter(|name| !name.trim().is_empty()))
    }

    /// At `Name PROCEDURE`, `Class.Method PROCEDURE` or `Class.Interface.Method PROCEDURE`.
    pub(super) fn at_procedure(&self) -> bool {
        let mut distance = 0;
        while distance < 4
            && self.ahead(distance).kind.is_word()
            && self.ahead(distance + 1).kind == DOT
        {
            distance += 2;
        }
        self.ahead(distance).kind.is_word() && is_procedure_word(self.ahead(distance + 1).kind)
    }

    pub(super) fn at_routine(&self) -> bool {
        self.kind().is_word() && self.ahead(1).kind == Kind::Keyword(Keyword::Routine)
    }

    /// Reads to the end of the input.
    pub(super) fn procedures(&mut self) -> Vec<Procedure> {
        let mut procedures = Vec::new();
        loop {
            while self.at_procedure() {
                procedures.push(self.procedure());
            }
            if self.expect_end_of_input() {
                return procedures;
            }
            while !self.at_procedure() && !self.at(Kind::EndOfInput) {
                self.advance();
                self.skip_statement();
                self.skip_separators();
            }
        }
    }

    fn expect_end_of_input(&mut self) -> bool {
        let at_end = self.at(Kind::EndOfInput);
        if !at_end {
            let help = if self.at_routine() {
                "a ROUTINE belongs after the statements of a procedure"
            } else {
                "a file has one PROGRAM or MEMBER statement, then declarations, then procedures"
            };
            self.expected_with_help("a procedure", help);
        }
        at_end
    }

    fn procedure(&mut self) -> Procedure {
        self.symbols.clear_values();
        self.closed.clear();
        let start = self.span();
        let mut path = vec![self.take_name()];
        while self.eat(DOT) {
            path.push(self.take_name());
        }
        self.advance();
        // A definition may repeat its prototype's return type and attributes, which add nothing.
        let parameters = match self.prototype() {
            Ok((prototype, _)) => prototype.parameters,
            Err(Reported) => {
                self.skip_statement();
                Vec::new()
            }
        };
        let span = self.since(start);
        let declarations = self.data_section(Place::Data);
        Procedure {
            path,
            parameters,
            span,
            declarations,
            code: self.code_section(span, "procedure"),
        }
    }

    fn code_section(&mut self, header: Span, owner: &str) -> Code {
        let span = self.code_keyword(header, owner);
        Code {
            span,
            statements: self.statements(Body::Outermost),
            routines: self.routines(),
        }
    }

    fn code_keyword(&mut self, header: Span, owner: &str) -> Span {
        if self.at_lone_word("CODE") {
            return self.advance();
        }
        let error = Diagnostic::error(header, format!("this {owner} has no CODE"));
        self.report(
            error.help("put CODE on a line of its own between the declarations and the statements"),
        );
        header
    }

    pub(super) fn routines(&mut self) -> Vec<Routine> {
        let mut routines = Vec::new();
        while self.at_routine() {
            let name = self.take_name();
            self.advance();
            self.skip_separators();
            let mut declarations = Vec::new();
            if self.at_lone_word("DATA") {
                self.advance();
                declarations = self.data_section(Place::Data);
                self.code_keyword(name.span, "routine with DATA");
            } else if self.at_lone_word("CODE") {
                self.advance();
            }
            routines.push(Routine {
                name,
                declarations,
                statements: self.statements(Body::Outermost),
            });
        }
        routines
    }
}
