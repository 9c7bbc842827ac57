//! Which procedure calls which.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::outline::{Outline, State};
use super::symbols::{Mention, mentions};
use super::{At, walk};
use crate::sema::program::Program;
use crate::source::Sources;
use crate::syntax::ast::ExprKind;

/// For each procedure of the outline, those that it calls, starts or passes, with the first line that does.
pub fn find(outline: &Outline, program: &Program, sources: &Sources) -> Vec<BTreeMap<usize, At>> {
    let mut calls = vec![BTreeMap::new(); outline.procedures.len()];
    for (_, body) in program.bodies.iter() {
        let Some(caller) = outline.position(body.procedure, program) else {
            continue;
        };
        mentions(&body.block.statements, &mut |span, mention| {
            if let Mention::Procedure(callee) = mention
                && let Some(callee) = outline.position(callee, program)
            {
                calls[caller]
                    .entry(callee)
                    .or_insert_with(|| At::of(span, sources));
            }
        });
    }
    add_by_name(&mut calls, outline, sources);
    calls
}

/// A statement that has an error is not in the typed tree, so there a label stands for the procedure that has it.
fn add_by_name(calls: &mut [BTreeMap<usize, At>], outline: &Outline, sources: &Sources) {
    let procedures = outline.procedures.iter().enumerate();
    let mut named = FxHashMap::default();
    for (position, procedure) in procedures.clone() {
        // An overloaded label does not say which is meant.
        named
            .entry(procedure.name.to_uppercase())
            .and_modify(|only| *only = None)
            .or_insert(Some(position));
    }
    for (caller, procedure) in procedures {
        let (State::Untranslated, Some(source)) = (procedure.state, procedure.source) else {
            continue;
        };
        walk::statements(source.code, &mut |statement| {
            walk::expressions(statement, &mut |expression| {
                if let ExprKind::Name(name) = &expression.kind
                    && let Some(&Some(callee)) = named.get(name.text.to_uppercase().as_str())
                    && !source
                        .all_declarations()
                        .any(|local| name.is(walk::label(local)))
                {
                    calls[caller]
                        .entry(callee)
                        .or_insert_with(|| At::of(name.span, sources));
                }
            });
        });
    }
}
