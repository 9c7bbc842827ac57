//! The source files and the images that a module names.

use super::project_file::{first_name, pragma};
use crate::source::Span;
use crate::syntax::ast::{Arguments, Decl, DeclKind, Expr, ExprKind, Module, StructureKind};

pub struct NamedFile {
    pub name: String,
    pub at: Span,
    /// A PRAGMA asks for source. MODULE and LINK may as well name a library.
    pub must_exist: bool,
}

/// Every declaration, at any depth, in the order of the source.
fn declarations(module: &Module) -> Vec<&Decl> {
    fn collect<'a>(declarations: &'a [Decl], all: &mut Vec<&'a Decl>) {
        for declaration in declarations {
            all.push(declaration);
            if let DeclKind::Structure(structure) = &declaration.kind {
                collect(&structure.body, all);
            }
        }
    }
    let mut all = Vec::new();
    collect(&module.declarations, &mut all);
    for routine in module.code.iter().flat_map(|code| &code.routines) {
        collect(&routine.declarations, &mut all);
    }
    for procedure in &module.procedures {
        collect(&procedure.declarations, &mut all);
        for routine in &procedure.code.routines {
            collect(&routine.declarations, &mut all);
        }
    }
    all
}

fn in_attributes(declaration: &Decl, names: &[&str]) -> Vec<NamedFile> {
    let naming = declaration
        .attributes
        .iter()
        .filter(|attribute| names.iter().any(|name| attribute.name.is(name)));
    naming
        .filter_map(|attribute| first_string(&attribute.arguments))
        .collect()
}

fn in_pragma(name: Option<String>, at: Span) -> Vec<NamedFile> {
    Vec::from_iter(name.map(|name| NamedFile {
        name,
        at,
        must_exist: true,
    }))
}

pub fn named_files(module: &Module) -> Vec<NamedFile> {
    let named = |declaration: &Decl| match &declaration.kind {
        DeclKind::Pragma(text) => in_pragma(compiled_by_pragma(&text.to_name()), declaration.span),
        DeclKind::Structure(structure) if structure.kind == StructureKind::Module => {
            Vec::from_iter(first_string(&structure.arguments))
        }
        DeclKind::Structure(structure) if structure.kind == StructureKind::Class => {
            in_attributes(declaration, &["MODULE", "LINK"])
        }
        _ => Vec::new(),
    };
    declarations(module).into_iter().flat_map(named).collect()
}

/// The compiler links the images that a window or a report names by a constant.
pub fn named_images(module: &Module) -> Vec<NamedFile> {
    let named = |declaration: &Decl| match &declaration.kind {
        DeclKind::Pragma(text) => {
            let text = text.to_name();
            in_pragma(
                pragma(&text)
                    .filter(|(command, _)| command == "link")
                    .and_then(|(_, name)| first_name(name)),
                declaration.span,
            )
        }
        DeclKind::Item { keyword, arguments } if keyword.is("IMAGE") => {
            Vec::from_iter(first_string(arguments))
        }
        _ => in_attributes(declaration, &["ICON", "WALLPAPER"]),
    };
    declarations(module).into_iter().flat_map(named).collect()
}

/// `PRAGMA('define(init_priority=>n)')`: objects of a module with a higher one are constructed earlier.
pub fn init_priority(module: &Module) -> Option<i32> {
    module.declarations.iter().find_map(|declaration| {
        let DeclKind::Pragma(text) = &declaration.kind else {
            return None;
        };
        let text = text.to_name();
        let (name, value) = crate::syntax::parse_define(
            pragma(&text).filter(|(command, _)| command == "define")?.1,
        )?;
        name.eq_ignore_ascii_case("init_priority").then_some(value)
    })
}

fn first_string(arguments: &Arguments) -> Option<NamedFile> {
    match arguments.first()? {
        Some(Expr {
            kind: ExprKind::String(name),
            span,
        }) => Some(NamedFile {
            name: name.to_name(),
            at: *span,
            must_exist: false,
        }),
        _ => None,
    }
}

/// `compile(name)`, or `project(#compile name)`.
fn compiled_by_pragma(text: &str) -> Option<String> {
    let (command, argument) = pragma(text)?;
    let name = match command.as_str() {
        "compile" => argument,
        "project" => {
            let mut words = argument.split_whitespace();
            words
                .next()
                .filter(|word| word.eq_ignore_ascii_case("#compile"))?;
            words.next()?
        }
        _ => return None,
    };
    Some(name.trim_matches('"').to_owned())
}
