//! Sketches of windows and report layouts, drawn as SVG from their declarations.

mod columns;
mod control;
mod layouts;
mod painter;
mod svg;

use rustc_hash::FxHashSet;

use self::control::{Control, Equates};
use super::outline::{Outline, State};
use super::{At, walk};
use crate::project::Loaded;
use crate::sema::program::Program;
use crate::syntax::ast::StructureKind;

pub struct Picture {
    pub label: String,
    pub title: String,
    pub is_report: bool,
    pub at: At,
    pub procedure: Option<usize>,
    /// Captions with their SVG: as it opens, with each other tab in front, and its menus.
    pub views: Vec<(String, String)>,
}

pub fn draw(outline: &Outline, loaded: &Loaded, program: &Program) -> Vec<Picture> {
    let equates = Equates::of(program, &loaded.sources);
    let shared = loaded
        .modules
        .iter()
        .flat_map(|module| &module.declarations);
    let procedures = outline.procedures.iter().enumerate();
    let local = procedures
        .filter(|(_, procedure)| procedure.state != State::Unused)
        .filter_map(|(position, procedure)| Some((position, procedure.source?)))
        .flat_map(|(position, source)| {
            source
                .all_declarations()
                .map(move |each| (Some(position), each))
        });
    let mut seen = FxHashSet::default();
    let mut pictures = Vec::new();
    for (procedure, declaration) in shared.map(|each| (None, each)).chain(local) {
        let is_report = match walk::structure(declaration).map(|structure| structure.kind) {
            Some(StructureKind::Window | StructureKind::Application) => false,
            Some(StructureKind::Report) => true,
            _ => continue,
        };
        if !seen.insert(declaration.span) {
            continue;
        }
        let whole = Control::new(declaration, &equates);
        pictures.push(Picture {
            label: walk::label(declaration).into(),
            title: whole.text(),
            is_report,
            at: At::of(declaration.span, &loaded.sources),
            procedure,
            views: if is_report {
                vec![(String::new(), layouts::report(whole))]
            } else {
                layouts::window(whole)
            },
        });
    }
    pictures
}
