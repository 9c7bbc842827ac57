//! What a program declares, and which of it each statement names.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use super::At;
use super::outline::Outline;
use crate::sema::ids::{ConstantId, ProcedureId, RecordId, VariableId};
use crate::sema::program::{FilePart, Home, Origin, Program};
use crate::sema::tree::*;
use crate::sema::types::{Entity, Type};
use crate::sema::visit::{self, Access, Visitor};
use crate::source::{FileId, Sources, Span};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Mention {
    Procedure(ProcedureId),
    Variable(VariableId),
    Constant(ConstantId),
    Field(RecordId, usize),
}

/// Gives all that the statements name, each with the statement or the branch that names it.
pub fn mentions(statements: &[Stmt], found: &mut impl FnMut(Span, Mention)) {
    if let Some(first) = statements.first() {
        Mentions {
            span: first.span,
            found,
        }
        .statements(statements);
    }
}

struct Mentions<'a, F> {
    span: Span,
    found: &'a mut F,
}

impl<F: FnMut(Span, Mention)> Visitor for Mentions<'_, F> {
    fn statement(&mut self, statement: &Stmt) {
        self.span = statement.span;
        let StmtKind::If(branches, _) = &statement.kind else {
            return visit::walk_statement(self, statement);
        };
        for branch in branches {
            self.span = branch.span;
            self.expr(&branch.condition);
        }
        for block in statement.blocks() {
            self.statements(&block.statements);
        }
    }

    fn expr(&mut self, expr: &Expr) {
        if let ExprKind::Constant(constant) = expr.kind {
            (self.found)(self.span, Mention::Constant(constant));
        }
        visit::walk_expr(self, expr);
    }

    fn place(&mut self, place: &Place, access: Access) {
        if let PlaceKind::Part(_, Part::Field(record, field) | Part::FieldOfEach(record, field)) =
            place.kind
        {
            (self.found)(self.span, Mention::Field(record, field));
        }
        visit::walk_place(self, place, access);
    }

    fn call(&mut self, call: &Call) {
        if let Callee::Procedure(id) | Callee::Method { method: id, .. } = call.callee {
            (self.found)(self.span, Mention::Procedure(id));
        }
        visit::walk_call(self, call);
    }

    fn argument(&mut self, argument: &Argument) {
        if let Argument::Procedure(id) | Argument::Adapted(id, _) = argument {
            (self.found)(self.span, Mention::Procedure(*id));
        }
        visit::walk_argument(self, argument);
    }

    fn variable(&mut self, variable: VariableId, _: Access) {
        (self.found)(self.span, Mention::Variable(variable));
    }
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Symbol {
    name: String,
    kind: &'static str,
    at: At,
    /// The procedure to which it is local.
    scope: Option<usize>,
}

#[derive(Default)]
pub struct Symbols {
    list: Vec<Symbol>,
    /// A file that is included twice declares its labels twice, and they count once.
    positions: FxHashMap<Symbol, usize>,
    /// By the first line of a statement.
    named: BTreeMap<At, BTreeSet<usize>>,
}

impl Symbols {
    pub fn of(outline: &Outline, program: &Program, sources: &Sources) -> Self {
        let mut symbols = Self::default();
        let procedures = symbols.add_procedures(outline, sources);
        let mut known = symbols.add_data(outline, program, sources);
        known.extend(program.procedures.ids().filter_map(|id| {
            Some((
                Mention::Procedure(id),
                procedures[outline.position(id, program)?],
            ))
        }));
        let bodies = program
            .bodies
            .iter()
            .map(|(_, body)| &body.block.statements);
        for statements in bodies.chain(program.variables.iter().map(|(_, each)| &each.setup)) {
            mentions(statements, &mut |span, mention| {
                let named = symbols.named.entry(At::of(span, sources)).or_default();
                named.extend(known.get(&mention));
            });
        }
        symbols
    }

    fn add(&mut self, symbol: Symbol) -> usize {
        *self.positions.entry(symbol).or_insert_with_key(|symbol| {
            self.list.push(symbol.clone());
            self.list.len() - 1
        })
    }

    fn add_procedures(&mut self, outline: &Outline, sources: &Sources) -> Vec<usize> {
        let mut positions = Vec::new();
        for (index, procedure) in outline.procedures.iter().enumerate() {
            positions.push(self.add(Symbol {
                name: procedure.name.clone(),
                kind: "procedure",
                at: procedure.at,
                scope: procedure.owner,
            }));
            for routine in procedure
                .source
                .iter()
                .flat_map(|source| &source.code.routines)
            {
                self.add(Symbol {
                    name: routine.name.text.to_string(),
                    kind: "routine",
                    at: At::of(routine.name.span, sources),
                    scope: Some(index),
                });
            }
        }
        positions
    }

    fn add_data(
        &mut self,
        outline: &Outline,
        program: &Program,
        sources: &Sources,
    ) -> FxHashMap<Mention, usize> {
        let mut known = FxHashMap::default();
        let mut add = |name: String, kind, origin: Origin| {
            self.add(Symbol {
                name,
                kind,
                at: At::of(origin.span, sources),
                scope: origin.within.and_then(|id| outline.position(id, program)),
            })
        };
        for (id, variable) in program.variables.iter() {
            let kind = match variable.home {
                Home::Omitted(..) | Home::This(_) | Home::Temporary(_) => continue,
                Home::Parameter(..) => "parameter",
                Home::TypeOnly => "type",
                Home::Static | Home::Threaded | Home::Local(_) => kind_of(&variable.ty),
            };
            known.insert(
                Mention::Variable(id),
                add(variable.label.to_string(), kind, variable.origin),
            );
        }
        for (id, constant) in program.constants.iter() {
            known.insert(
                Mention::Constant(id),
                add(constant.label.to_string(), "equate", constant.origin),
            );
        }
        for (_, interface) in program.interfaces.iter() {
            add(interface.label.to_string(), "interface", interface.origin);
        }
        for (id, record) in program.records.iter() {
            let mut around = std::iter::successors(Some(record), |inner| {
                Some(&program.records[inner.container?])
            });
            let qualifier = match around.find_map(|each| each.prefix.as_deref()) {
                Some(prefix) => format!("{prefix}:"),
                None => format!("{}.", record.label),
            };
            for (position, field) in record.fields.iter().enumerate() {
                let Some(label) = &field.label else { continue };
                let kind = match field.part {
                    Some(FilePart::Key { .. }) => "key",
                    _ => "field",
                };
                let origin = Origin {
                    span: field.span,
                    ..record.origin
                };
                known.insert(
                    Mention::Field(id, position),
                    add(format!("{qualifier}{label}"), kind, origin),
                );
            }
        }
        known
    }

    pub fn to_json(&self) -> Value {
        let row = |symbol: &Symbol| {
            json!([
                symbol.name,
                symbol.kind,
                symbol.at.file.0,
                symbol.at.line,
                symbol.scope
            ])
        };
        self.list.iter().map(row).collect()
    }

    /// The symbols that each statement of a file names, by its first line.
    pub fn named_in(&self, file: FileId) -> Value {
        let lines = self.named.range(
            At { file, line: 0 }..At {
                file,
                line: u32::MAX,
            },
        );
        Value::Object(
            lines
                .map(|(at, named)| (at.line.to_string(), json!(named)))
                .collect(),
        )
    }
}

fn kind_of(ty: &Type) -> &'static str {
    match ty {
        Type::File(_) => "file",
        Type::Queue(_) => "queue",
        Type::Group(_) => "group",
        Type::Object(_) => "class",
        Type::Entity(Entity::View) => "view",
        Type::Entity(Entity::Window) => "window or report",
        _ => "variable",
    }
}
