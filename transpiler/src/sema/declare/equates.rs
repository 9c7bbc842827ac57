//! EQUATE and ITEMIZE.

use compact_str::{CompactString, format_compact};

use super::Attributes;

use crate::sema::fold::convert_literal;
use crate::sema::ids::ConstantId;
use crate::sema::program::Constant;
use crate::sema::scope::{Key, Symbol};
use crate::sema::tree::Expr;
use crate::sema::types::Base;
use crate::sema::{Checked, Checker};
use crate::source::Span;
use crate::syntax::ast::{self, DeclKind};

impl<'a> Checker<'a> {
    pub(super) fn declare_equate(
        &mut self,
        declaration: &'a ast::Decl,
        value: Option<&'a ast::Expr>,
    ) -> Checked<()> {
        let label = self.label_of(declaration)?;
        let Some(value) = value else {
            return self.fail(
                declaration.span,
                "this EQUATE has no value",
                "write EQUATE(value), or move it into an ITEMIZE",
            );
        };
        // What is no constant here may be a type, or a label declared further on: its uses will tell.
        let expr = self.quietly(|checker| checker.value(value).ok());
        match expr.and_then(|expr| Some((self.program.fold(&expr)?, expr))) {
            Some((literal, expr)) => {
                self.declare_constant(label.text.clone(), declaration.span, expr, literal);
            }
            None => self.define(
                &label.text,
                declaration.span,
                Symbol::Alias(value, self.scope),
            ),
        }
        Ok(())
    }

    pub(super) fn declare_constant(
        &mut self,
        label: CompactString,
        span: Span,
        mut expr: Expr,
        mut value: Expr,
    ) -> ConstantId {
        let is_computed_whole =
            value.base == Base::Decimal && !expr.is_literal() && self.program.is_whole(&value);
        if (value.base == Base::Bool || is_computed_whole)
            && let Some(whole) = convert_literal(&value, Base::Long)
        {
            (expr, value) = (whole.clone(), whole);
        }
        if let Some(standard) = self.renumbered(&label, span) {
            (expr, value) = (standard.clone(), standard);
        }
        let known = self
            .declared
            .constants
            .get(&span)
            .copied()
            .filter(|&known| {
                self.at_module_level() && self.program.constants[known].value == value
            });
        let constant = known.unwrap_or_else(|| {
            let origin = self.origin(span);
            self.program.constants.push(Constant {
                label: label.clone(),
                origin,
                expr,
                value,
            })
        });
        if self.at_module_level() {
            self.declared.constants.insert(span, constant);
        }
        self.define(&label, span, Symbol::Constant(constant));
        constant
    }

    /// Older releases number some properties and events differently. The runtime knows one set of
    /// numbers, so they replace those of a program's own copy of the standard files.
    fn renumbered(&self, label: &str, span: Span) -> Option<Expr> {
        let (key, file) = (Key::new(label), self.loaded.sources.name(span.file));
        let is_copy = ["EQUATES.CLW", "PROPERTY.CLW", "PRNPROP.CLW"]
            .iter()
            .any(|standard| file.eq_ignore_ascii_case(standard));
        let standard = self.scopes.chain(self.scope).last()?.symbols.get(&key);
        match standard.filter(|_| {
            is_copy && (key.as_str().starts_with("PROP") || key.as_str().starts_with("EVENT:"))
        })? {
            Symbol::Constant(constant) => Some(self.program.constants[*constant].value.clone()),
            _ => None,
        }
    }

    pub(super) fn declare_itemize(
        &mut self,
        declaration: &'a ast::Decl,
        structure: &'a ast::Structure,
    ) -> Checked<()> {
        let prefix = match Attributes(&declaration.attributes).prefix() {
            Some("") => declaration.label.as_ref().map(|label| label.text.as_str()),
            prefix => prefix,
        };
        let mut next = match structure.arguments.first() {
            Some(Some(seed)) => self.constant_integer(seed)?,
            _ => 1,
        };
        for item in &structure.body {
            let DeclKind::Equate(value) = &item.kind else {
                return self.fail(
                    item.span,
                    "only EQUATEs can stand in an ITEMIZE",
                    "move this after the ITEMIZE's END",
                );
            };
            let label = &self.label_of(item)?.text;
            let expr = match value {
                Some(value) => self.value(value)?,
                None => Expr::long(next),
            };
            let Some(literal) = self.program.fold(&expr) else {
                return self.fail(
                    item.span,
                    "this value is not a constant",
                    "use a number, or an EQUATE of one",
                );
            };
            if let Some(number) = self.program.fold_integer(&literal) {
                next = number.wrapping_add(1);
            }
            let label = prefix.map_or_else(
                || label.clone(),
                |prefix| format_compact!("{prefix}:{label}"),
            );
            self.declare_constant(label, item.span, expr, literal);
        }
        Ok(())
    }

    pub(in crate::sema) fn constant_integer(&mut self, expr: &ast::Expr) -> Checked<i32> {
        let value = self.value_as(expr, Base::Long)?;
        match self.program.fold_integer(&value) {
            Some(number) => Ok(number),
            None => self.fail(
                expr.span,
                "this value is not a constant",
                "use a number, or an EQUATE of one",
            ),
        }
    }

    /// The text of an attribute such as NAME, if it is a constant.
    pub(super) fn constant_string(&mut self, expr: Option<&ast::Expr>) -> Option<String> {
        let value = self.value(expr?).ok()?;
        Some(crate::sema::fold::literal_string(
            &self.program.fold_text(&value)?,
        ))
    }
}
