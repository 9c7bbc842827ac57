//! Which procedures create, read, update and delete the records of which files.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::dictionary::Operation::{self, Create, Delete, Read, Update};
use super::dictionary::{File, key_components, written};
use super::outline::{Outline, State};
use super::{At, walk};
use crate::project::Loaded;
use crate::source::Sources;
use crate::syntax::ast::{
    AssignOp, Decl, DeclKind, Expr, ExprKind, ModuleKind, Stmt, StmtKind, StructureKind,
};

/// What a label stands for.
#[derive(Clone)]
enum Meaning {
    /// Also one of its keys.
    File(usize),
    /// The primary file comes first.
    View(Vec<usize>),
    Other,
}

/// By label in upper case.
type Scope = FxHashMap<String, Meaning>;

struct Finder<'a> {
    sources: &'a Sources,
    files: Vec<File<'a>>,
    /// A global file may be declared again in each DLL that uses it.
    globals: FxHashMap<(String, String), usize>,
    declared: FxHashMap<At, usize>,
}

pub fn files<'a>(outline: &Outline<'a>, loaded: &'a Loaded) -> Vec<File<'a>> {
    let mut finder = Finder {
        sources: &loaded.sources,
        files: Vec::new(),
        globals: FxHashMap::default(),
        declared: FxHashMap::default(),
    };
    let mut modules = vec![Scope::default(); loaded.modules.len()];
    let mut programs = vec![None; loaded.modules.len()];
    for unit in &loaded.units {
        let is_program = |&index: &usize| loaded.modules[index].kind == ModuleKind::Program;
        let program = unit.modules.clone().find(is_program);
        for index in program
            .into_iter()
            .chain(unit.modules.clone().filter(|index| !is_program(index)))
        {
            let module = &loaded.modules[index];
            programs[index] =
                program.filter(|_| matches!(module.kind, ModuleKind::Member(Some(_))));
            let outer = Vec::from_iter(programs[index].map(|program| &modules[program]));
            modules[index] =
                finder.scope(module.declarations.iter(), None, is_program(&index), &outer);
        }
    }
    let mut locals: Vec<Scope> = Vec::new();
    for (position, procedure) in outline.procedures.iter().enumerate() {
        let Some(source) = procedure
            .source
            .filter(|_| procedure.state != State::Unused)
        else {
            locals.push(Scope::default());
            continue;
        };
        let mut scopes = Vec::from_iter(programs[source.module].map(|program| &modules[program]));
        scopes.push(&modules[source.module]);
        scopes.extend(procedure.owner.map(|owner| &locals[owner]));
        let own = finder.scope(source.all_declarations(), Some(position), false, &scopes);
        scopes.push(&own);
        walk::statements(source.code, &mut |statement| {
            operations(statement, &scopes, &mut |file, operation, at: &Expr| {
                let user = procedure.owner.unwrap_or(position);
                let uses = &mut finder.files[file].uses;
                uses.entry((user, operation))
                    .or_insert_with(|| At::of(at.span, &loaded.sources));
            });
        });
        locals.push(own);
    }
    finder.files
}

impl<'a> Finder<'a> {
    fn scope(
        &mut self,
        declarations: impl Iterator<Item = &'a Decl>,
        procedure: Option<usize>,
        is_global: bool,
        outer: &[&Scope],
    ) -> Scope {
        let (mut scope, mut views) = (Scope::default(), Vec::new());
        for declaration in declarations {
            let label = walk::label(declaration).to_uppercase();
            let meaning = match walk::structure(declaration) {
                Some(file) if file.kind == StructureKind::File => {
                    let prefix = written(declaration, "PRE", self.sources).to_uppercase();
                    let global = is_global.then(|| (label.clone(), prefix.clone()));
                    let meaning = Meaning::File(self.add(declaration, procedure, global));
                    for key in file
                        .body
                        .iter()
                        .filter(|member| key_components(member).is_some())
                    {
                        let key = walk::label(key).to_uppercase();
                        scope.extend(
                            [&prefix, &label]
                                .map(|before| (format!("{before}:{key}"), meaning.clone())),
                        );
                    }
                    meaning
                }
                Some(view) if view.kind == StructureKind::View => {
                    views.push(declaration);
                    continue;
                }
                _ => Meaning::Other,
            };
            scope.insert(label, meaning);
        }
        for view in views {
            let mut files = Vec::new();
            add_joined(view, &[outer, &[&scope]].concat(), &mut files);
            scope.insert(walk::label(view).to_uppercase(), Meaning::View(files));
        }
        scope
    }

    fn add(
        &mut self,
        declaration: &'a Decl,
        procedure: Option<usize>,
        global: Option<(String, String)>,
    ) -> usize {
        let mut new = || {
            self.files.push(File {
                declaration,
                sources: self.sources,
                procedure,
                uses: BTreeMap::new(),
            });
            self.files.len() - 1
        };
        let at = At::of(declaration.span, self.sources);
        let file = *self.declared.entry(at).or_insert_with(|| match global {
            Some(labels) => *self.globals.entry(labels).or_insert_with(new),
            None => new(),
        });
        if walk::attribute(declaration, "EXTERNAL").is_none() {
            self.files[file].declaration = declaration;
        }
        file
    }
}

fn add_joined(view: &Decl, scopes: &[&Scope], files: &mut Vec<usize>) {
    let DeclKind::Structure(view) = &view.kind else {
        return;
    };
    if let Some(Meaning::File(file)) =
        walk::argument(&view.arguments, 0).and_then(|first| meaning(first, scopes))
    {
        files.push(*file);
    }
    for join in &view.body {
        add_joined(join, scopes, files);
    }
}

fn look_up<'a>(label: &str, scopes: &[&'a Scope]) -> Option<&'a Meaning> {
    scopes.iter().rev().find_map(|scope| scope.get(label))
}

fn meaning<'a>(written: &Expr, scopes: &[&'a Scope]) -> Option<&'a Meaning> {
    match &written.kind {
        ExprKind::Name(name) => look_up(&name.text.to_uppercase(), scopes),
        ExprKind::Member(file, key) => match &file.kind {
            ExprKind::Name(file) => look_up(
                &format!("{}:{}", file.text, key.text).to_uppercase(),
                scopes,
            ),
            _ => None,
        },
        _ => None,
    }
}

/// The file of `Access:File` or `Relate:File`, as the ABC templates name its managers.
fn managed<'a>(written: &Expr, scopes: &[&'a Scope]) -> Option<&'a Meaning> {
    let ExprKind::Name(name) = &written.kind else {
        return None;
    };
    let label = name.text.to_uppercase();
    look_up(
        label
            .strip_prefix("ACCESS:")
            .or(label.strip_prefix("RELATE:"))?,
        scopes,
    )
}

fn of_built_in(label: &str) -> Option<Operation> {
    Some(match label.to_uppercase().as_str() {
        "ADD" | "APPEND" => Create,
        "GET" | "NEXT" | "PREVIOUS" | "REGET" => Read,
        "PUT" => Update,
        "DELETE" | "EMPTY" => Delete,
        _ => return None,
    })
}

fn of_manager(method: &str) -> Option<Operation> {
    Some(match method.to_uppercase().trim_start_matches("TRY") {
        "INSERT" | "PRIMEAUTOINC" => Create,
        "FETCH" | "NEXT" | "PREVIOUS" | "REGET" => Read,
        "UPDATE" => Update,
        "DELETE" | "DELETERECORD" => Delete,
        _ => return None,
    })
}

fn operations(
    statement: &Stmt,
    scopes: &[&Scope],
    found: &mut impl FnMut(usize, Operation, &Expr),
) {
    let mut note = |meaning: Option<&Meaning>, operation: Option<Operation>, at: &Expr| {
        let files = match (meaning, operation) {
            (Some(Meaning::File(file)), _) => std::slice::from_ref(file),
            (Some(Meaning::View(files)), Some(Read)) => files,
            (Some(Meaning::View(files)), _) => files.get(..1).unwrap_or_default(),
            _ => &[],
        };
        for &file in files {
            operation
                .into_iter()
                .for_each(|operation| found(file, operation, at));
        }
    };
    // An ABC form leaves the changes to its window manager.
    if let StmtKind::Assign {
        target,
        operator: AssignOp::Reference,
        value,
    } = &statement.kind
        && matches!(&target.kind, ExprKind::Member(_, field) if field.is("Primary"))
    {
        for operation in [Create, Update, Delete] {
            note(managed(value, scopes), Some(operation), value);
        }
    }
    walk::expressions(statement, &mut |whole| match &whole.kind {
        ExprKind::Member(owner, method) => {
            note(managed(owner, scopes), of_manager(&method.text), whole);
            if let Some(operation) = of_built_in(&method.text)
                && meaning(whole, scopes).is_none()
            {
                note(meaning(owner, scopes), Some(operation), whole);
            }
        }
        ExprKind::Call(callee, arguments) => match (&callee.kind, arguments.as_slice()) {
            // `GET(File, 0)` only forgets the current record.
            (
                ExprKind::Name(name),
                [
                    _,
                    Some(Expr {
                        kind: ExprKind::Integer { value: 0, .. },
                        ..
                    }),
                ],
            ) if name.is("GET") => {}
            (ExprKind::Name(name), [Some(first), ..]) => {
                note(meaning(first, scopes), of_built_in(&name.text), whole)
            }
            // A browse or a process is given its view to read.
            (ExprKind::Member(..), _) => {
                for given in arguments.iter().flatten() {
                    let view =
                        meaning(given, scopes).filter(|given| matches!(given, Meaning::View(_)));
                    note(view, Some(Read), whole);
                }
            }
            _ => {}
        },
        _ => {}
    });
}
