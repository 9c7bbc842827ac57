mod directives;
mod errors;
mod grammar;
mod outline;
mod robustness;

use std::collections::HashMap;
use std::rc::Rc;

use super::ast::Module;
use super::comments::Comments;
use super::{Context, Files, IncludeResolver};
use crate::diagnostics::Diagnostic;
use crate::source::{FileId, Sources, Span};

struct InMemory(HashMap<String, FileId>);

impl IncludeResolver for InMemory {
    fn resolve(
        &mut self,
        name: &str,
        at: Span,
        _: &mut Sources,
    ) -> Result<Option<FileId>, Diagnostic> {
        self.0
            .get(name)
            .map(|file| Some(*file))
            .ok_or_else(|| Diagnostic::error(at, "no such file"))
    }
}

struct Parsed {
    sources: Sources,
    comments: Comments,
    /// `None` for a fragment.
    module: Option<Module>,
    diagnostics: Vec<Diagnostic>,
}

impl Parsed {
    fn messages(&self) -> String {
        let rendered = self
            .diagnostics
            .iter()
            .map(|diagnostic| diagnostic.render(&self.sources, false));
        rendered.collect::<Vec<_>>().join("\n\n")
    }

    #[track_caller]
    fn valid_module(&self) -> &Module {
        assert_eq!(self.messages(), "");
        self.module.as_ref().unwrap()
    }
}

/// Parses `text` as main.clw, on a stack that holds the deepest nesting in a debug build.
fn parse_with(text: &str, includes: &[(&str, &str)]) -> Parsed {
    let work = || {
        let mut files = Files::default();
        let file = files.sources.add("main.clw".into(), text);
        let mut known = InMemory(HashMap::from([("main.clw".into(), file)]));
        for (name, text) in includes {
            known
                .0
                .insert(name.to_string(), files.sources.add(name.into(), text));
        }
        let mut context = Context {
            files: &mut files,
            includes: &mut known,
            predefined: &Rc::default(),
        };
        let (module, diagnostics) = match context.parse_module(file, None) {
            Some(parsed) => (Some(parsed.module), parsed.diagnostics),
            None => (None, context.check_fragment(file)),
        };
        Parsed {
            comments: files.comments(),
            sources: files.sources,
            module,
            diagnostics,
        }
    };
    std::thread::scope(|scope| {
        std::thread::Builder::new()
            .stack_size(64 << 20)
            .spawn_scoped(scope, work)
            .unwrap()
            .join()
            .unwrap()
    })
}

fn parse(text: &str) -> Parsed {
    parse_with(text, &[])
}
