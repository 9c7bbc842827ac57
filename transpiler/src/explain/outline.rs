//! The procedures of a program: those that have source, and the externals.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{At, walk};
use crate::project::Loaded;
use crate::sema::ids::ProcedureId;
use crate::sema::program::{Declaration, Program, Role};
use crate::syntax::ast;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum State {
    Translated,
    Untranslated,
    /// Of the class library, and never reached.
    Unused,
    External,
    /// A method of an interface.
    Abstract,
}

impl State {
    pub fn name(self) -> &'static str {
        match self {
            Self::Translated => "translated",
            Self::Untranslated => "not translated",
            Self::Unused => "not used",
            Self::External => "external",
            Self::Abstract => "interface",
        }
    }
}

#[derive(Clone, Copy)]
pub struct Source<'a> {
    /// By position in the program's list.
    pub module: usize,
    pub declarations: &'a [ast::Decl],
    pub code: &'a ast::Code,
}

impl<'a> Source<'a> {
    /// With those of its routines.
    pub fn all_declarations(self) -> impl Iterator<Item = &'a ast::Decl> {
        let routines = self.code.routines.iter();
        let inner = routines.flat_map(|routine| &routine.declarations);
        self.declarations.iter().chain(inner)
    }
}

pub struct Procedure<'a> {
    pub name: String,
    /// The header, or else the prototype.
    pub at: At,
    pub state: State,
    /// For a method of a local class, the procedure that declares the class.
    pub owner: Option<usize>,
    pub overrides: Option<usize>,
    pub source: Option<Source<'a>>,
}

#[derive(Default)]
pub struct Outline<'a> {
    pub procedures: Vec<Procedure<'a>>,
    by_place: FxHashMap<At, usize>,
    by_id: FxHashMap<ProcedureId, usize>,
}

impl<'a> Outline<'a> {
    pub fn of(loaded: &'a Loaded, program: &Program) -> Self {
        let mut outline = Self::default();
        outline.add_definitions(loaded);
        outline.add_prototypes(loaded, program);
        for (id, _) in program.procedures.iter() {
            let hidden = match program.procedures[id].role {
                Role::Method(class) => program.hidden_method(class, id),
                Role::Implementation(_, method) => Some(method),
                _ => None,
            };
            if let Some(own) = outline.position(id, program) {
                outline.procedures[own].overrides =
                    hidden.and_then(|hidden| outline.position(hidden, program));
            }
        }
        outline
    }

    pub fn position(&self, id: ProcedureId, program: &Program) -> Option<usize> {
        self.by_id.get(&program.target(id)).copied()
    }

    /// Several projects may compile one file, whose procedures count once.
    fn add(&mut self, procedure: Procedure<'a>) -> usize {
        *self.by_place.entry(procedure.at).or_insert_with(|| {
            self.procedures.push(procedure);
            self.procedures.len() - 1
        })
    }

    fn add_definitions(&mut self, loaded: &'a Loaded) {
        for (index, module) in loaded.modules.iter().enumerate() {
            let defined = |name, header, owner, declarations, code| Procedure {
                name,
                at: At::of(header, &loaded.sources),
                state: if loaded.vendor.contains(&header.file) {
                    State::Unused
                } else {
                    State::Untranslated
                },
                owner,
                overrides: None,
                source: Some(Source {
                    module: index,
                    declarations,
                    code,
                }),
            };
            if let Some(code) = &module.code {
                self.add(defined("PROGRAM".into(), code.span, None, &[], code));
            }
            let mut outer: Option<(usize, &ast::Procedure)> = None;
            for procedure in &module.procedures {
                let declares_class = |(_, outer): &(usize, &ast::Procedure)| {
                    let mut labels = outer.declarations.iter().map(walk::label);
                    procedure.path.len() > 1 && labels.any(|label| procedure.path[0].is(label))
                };
                let owner = outer.filter(declares_class).map(|(owner, _)| owner);
                let name = Vec::from_iter(procedure.path.iter().map(|name| name.text.as_str()));
                let position = self.add(defined(
                    name.join("."),
                    procedure.span,
                    owner,
                    &procedure.declarations,
                    &procedure.code,
                ));
                if owner.is_none() {
                    outer = Some((position, procedure));
                }
            }
        }
    }

    fn add_prototypes(&mut self, loaded: &Loaded, program: &Program) {
        let sources = &loaded.sources;
        let blocked = program
            .blocked
            .iter()
            .map(|(header, _)| At::of(*header, sources));
        let blocked: FxHashSet<_> = blocked.collect();
        for (id, procedure) in program.procedures.iter() {
            let is_unreached = program.unreached.contains(&Declaration::Procedure(id));
            if is_unreached || procedure.same_as.is_some() {
                continue;
            }
            let (span, state) = match (&procedure.definition, procedure.role) {
                (Some(definition), _) => (definition.span, State::Translated),
                (None, Role::TypeOnly) => continue,
                (None, Role::InterfaceMethod(_)) => (procedure.origin.span, State::Abstract),
                (None, _) => (procedure.origin.span, State::External),
            };
            let at = At::of(span, sources);
            let position = self.add(Procedure {
                name: program.full_name(id),
                at,
                state,
                owner: None,
                overrides: None,
                source: None,
            });
            let has_errors = program.untranslated.contains_key(&id) || blocked.contains(&at);
            self.procedures[position].state = if has_errors {
                State::Untranslated
            } else {
                state
            };
            self.by_id.insert(id, position);
        }
    }
}
