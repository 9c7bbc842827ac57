//! The source files that a module names.

use crate::source::Span;
use crate::syntax::ast::{Arguments, Decl, DeclKind, Expr, ExprKind, Module, StructureKind};

pub struct NamedFile {
    pub name: String,
    pub at: Span,
    /// A PRAGMA asks for source. MODULE and LINK may as well name a library.
    pub must_exist: bool,
}

/// In the order of the source.
pub fn named_files(module: &Module) -> Vec<NamedFile> {
    let mut files = Vec::new();
    collect(&module.declarations, &mut files);
    for routine in module.code.iter().flat_map(|code| &code.routines) {
        collect(&routine.declarations, &mut files);
    }
    for procedure in &module.procedures {
        collect(&procedure.declarations, &mut files);
        for routine in &procedure.code.routines {
            collect(&routine.declarations, &mut files);
        }
    }
    files
}

fn collect(declarations: &[Decl], files: &mut Vec<NamedFile>) {
    for declaration in declarations {
        match &declaration.kind {
            DeclKind::Pragma(text) => {
                let name = compiled_by_pragma(&text.to_name());
                files.extend(name.map(|name| NamedFile {
                    name,
                    at: declaration.span,
                    must_exist: true,
                }));
            }
            DeclKind::Structure(structure) => {
                match structure.kind {
                    StructureKind::Module => files.extend(first_string(&structure.arguments)),
                    StructureKind::Class => {
                        let attributes = declaration.attributes.iter();
                        let naming = attributes.filter(|attribute| {
                            attribute.name.is("MODULE") || attribute.name.is("LINK")
                        });
                        files.extend(
                            naming.filter_map(|attribute| first_string(&attribute.arguments)),
                        );
                    }
                    _ => {}
                }
                collect(&structure.body, files);
            }
            _ => {}
        }
    }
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
fn compiled_by_pragma(pragma: &str) -> Option<String> {
    let (command, rest) = pragma.split_once('(')?;
    let argument = rest.trim().strip_suffix(')')?.trim();
    let name = match command.trim().to_ascii_lowercase().as_str() {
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
