//! A FILE with its fields and keys, as it is declared.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use super::{At, walk};
use crate::source::{Sources, Span};
use crate::syntax::ast::{Decl, DeclKind, Expr, StructureKind};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Operation {
    Create,
    Read,
    Update,
    Delete,
}

impl Operation {
    fn letter(self) -> &'static str {
        match self {
            Self::Create => "C",
            Self::Read => "R",
            Self::Update => "U",
            Self::Delete => "D",
        }
    }
}

pub struct File<'a> {
    pub declaration: &'a Decl,
    pub sources: &'a Sources,
    /// The procedure to which it is local.
    pub procedure: Option<usize>,
    /// The first line at which each procedure does each thing to its records.
    pub uses: BTreeMap<(usize, Operation), At>,
}

/// The argument of an attribute, as written.
pub fn written<'a>(declaration: &Decl, attribute: &str, sources: &'a Sources) -> &'a str {
    let argument = walk::attribute(declaration, attribute).and_then(|all| walk::argument(all, 0));
    argument.map_or("", |argument| sources.snippet(argument.span))
}

/// The components of a KEY or an INDEX.
pub fn key_components(member: &Decl) -> Option<&[Option<Expr>]> {
    match &member.kind {
        DeclKind::Item { keyword, arguments } if keyword.is("KEY") || keyword.is("INDEX") => {
            Some(arguments)
        }
        _ => None,
    }
}

impl File<'_> {
    pub fn to_json(&self) -> Value {
        let (mut fields, mut keys) = (Vec::new(), Vec::new());
        for member in walk::structure(self.declaration)
            .iter()
            .flat_map(|file| &file.body)
        {
            match key_components(member) {
                Some(_) => keys.push(self.member(member, 0)),
                None => self.add_fields(member, 0, &mut fields),
            }
        }
        let uses = self.uses.iter();
        let uses = uses.map(|((procedure, operation), at)| {
            json!([procedure, operation.letter(), at.to_json()])
        });
        let written = |attribute| written(self.declaration, attribute, self.sources);
        json!({
            "label": walk::label(self.declaration),
            "at": At::of(self.declaration.span, self.sources).to_json(),
            "procedure": self.procedure,
            "prefix": written("PRE"),
            "driver": written("DRIVER").trim_matches('\''),
            "name": written("NAME"),
            "fields": fields,
            "keys": keys,
            "uses": Vec::from_iter(uses),
        })
    }

    fn add_fields(&self, field: &Decl, depth: usize, fields: &mut Vec<Value>) {
        let structure = walk::structure(field);
        let is_listed = structure.is_none_or(|inner| inner.kind != StructureKind::Record);
        fields.extend(is_listed.then(|| self.member(field, depth)));
        for inner in structure.iter().flat_map(|structure| &structure.body) {
            self.add_fields(inner, depth + usize::from(is_listed), fields);
        }
    }

    fn member(&self, member: &Decl, depth: usize) -> Value {
        let Span { file, start, end } = member.span;
        let start = member.label.as_ref().map_or(start, |label| label.span.end);
        let lines = self.sources.snippet(Span { file, start, end }).lines();
        let declared: String = lines
            .map(|line| line.trim().trim_end_matches('|').trim_end())
            .collect();
        let line = self
            .sources
            .line_span(file, self.sources.end_line(member.span));
        let rest = self.sources.snippet(Span { start: end, ..line });
        json!({
            "label": walk::label(member),
            "at": At::of(member.span, self.sources).to_json(),
            "depth": depth,
            "declared": declared,
            "comment": rest.split_once('!').map_or("", |(_, comment)| comment.trim()),
        })
    }
}
