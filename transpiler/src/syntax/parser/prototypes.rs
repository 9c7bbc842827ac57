//! Prototypes and parameter lists.

use super::expressions::Level;
use super::{CLOSE, COMMA, EQUALS, OPEN, Parse, Parser};
use crate::syntax::ast::{Attribute, Parameter, ParameterType, Prototype};
use crate::syntax::token::Kind;

/// Any other word after a prototype's comma is its return type.
const ATTRIBUTES: [&str; 13] = [
    "C",
    "PASCAL",
    "RAW",
    "NAME",
    "TYPE",
    "DLL",
    "PROC",
    "PRIVATE",
    "PROTECTED",
    "VIRTUAL",
    "REPLACE",
    "DERIVED",
    "EXTERNAL",
];

impl Parser<'_> {
    /// What follows the name, or the word PROCEDURE.
    pub(super) fn prototype(&mut self) -> Parse<(Prototype, Vec<Attribute>)> {
        let mut prototype = Prototype {
            parameters: self.parameters()?,
            returns: None,
        };
        let mut attributes = Vec::new();
        // Clarion forgives a missing comma before an attribute.
        while self.eat(COMMA) || self.at_prototype_attribute() {
            if self.at_prototype_attribute() || prototype.returns.is_some() {
                attributes.push(self.attribute()?);
            } else {
                prototype.returns = Some(self.parameter_type()?);
            }
        }
        Ok((prototype, attributes))
    }

    fn at_prototype_attribute(&self) -> bool {
        ATTRIBUTES
            .iter()
            .any(|word| self.is_word(self.token(), word))
    }

    fn parameters(&mut self) -> Parse<Vec<Parameter>> {
        let mut parameters = Vec::new();
        if !self.eat(OPEN) || self.eat(CLOSE) {
            return Ok(parameters);
        }
        loop {
            parameters.push(self.parameter()?);
            if self.eat(CLOSE) {
                return Ok(parameters);
            }
            if !self.eat(COMMA) {
                return Err(self.expected_with_help(
                    "`,` or `)`",
                    "a parameter is a type and an optional label, as in `*LONG Total`",
                ));
            }
        }
    }

    fn parameter(&mut self) -> Parse<Parameter> {
        let start = self.span();
        let omittable = self.eat(Kind::Mark(b'<'));
        let mut ty = self.parameter_type()?;
        let label = self.kind().is_word().then(|| self.take_name());
        if ty.dimensions == 0 {
            ty.dimensions = self.dimensions()?;
        }
        let default = if self.eat(EQUALS) {
            Some(self.expression_from(Level::Concatenation)?)
        } else {
            None
        };
        if omittable {
            self.expect_mark(b'>')?;
        }
        Ok(Parameter {
            ty,
            label,
            omittable,
            default,
            span: self.since(start),
        })
    }

    fn parameter_type(&mut self) -> Parse<ParameterType> {
        let qualifies = !matches!(
            self.ahead(1).kind,
            COMMA | CLOSE | Kind::Mark(b'>') | Kind::Separator
        );
        let constant = qualifies && self.is_word(self.token(), "CONST");
        if constant {
            self.advance();
        }
        let by_address = self.eat(Kind::Mark(b'*')) || self.eat(Kind::Mark(b'&'));
        let name = if self.at(Kind::Mark(b'?')) {
            self.take_name()
        } else {
            self.word("a type")?
        };
        Ok(ParameterType {
            name,
            by_address,
            constant,
            dimensions: self.dimensions()?,
        })
    }

    fn dimensions(&mut self) -> Parse<u8> {
        if !self.eat(Kind::Mark(b'[')) {
            return Ok(0);
        }
        let mut dimensions = 1;
        while dimensions < u8::MAX && self.eat(COMMA) {
            dimensions += 1;
        }
        self.expect_mark(b']')?;
        Ok(dimensions)
    }
}
