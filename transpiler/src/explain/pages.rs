//! A script for each Clarion file and each Rust file, with the links between their lines.

use rustc_hash::{FxHashMap, FxHashSet};
use serde_json::{Value, json};

use super::symbols::Symbols;
use crate::diagnostics::Diagnostic;
use crate::emit::GeneratedFile;
use crate::project::Loaded;
use crate::source::FileId;
use crate::syntax::comments::CommentKind;
use crate::translate::Emitted;

pub fn script(key: &str, data: &Value) -> (String, String) {
    (
        format!("data/{key}.js"),
        format!("provide(\"{key}\", {data});\n"),
    )
}

pub struct Code<'a> {
    loaded: &'a Loaded,
    rust: Vec<&'a GeneratedFile>,
}

impl<'a> Code<'a> {
    pub fn new(loaded: &'a Loaded, emitted: &'a Emitted) -> Self {
        let rust = emitted
            .files
            .iter()
            .filter(|file| file.path.ends_with(".rs"));
        Self {
            loaded,
            rust: rust.collect(),
        }
    }

    /// Addresses hold these names, so no two are alike.
    pub fn sources(&self) -> Value {
        let (sources, mut taken) = (&self.loaded.sources, FxHashSet::default());
        let listed = |file| {
            let mut name = sources.name(file).to_owned();
            for number in 2.. {
                if taken.insert(name.clone()) {
                    break;
                }
                name = format!("{} ({number})", sources.name(file));
            }
            json!({
                "name": name,
                "lines": sources.line_count(file),
                "library": sources.is_builtin(file) || self.loaded.vendor.contains(&file),
            })
        };
        sources.files().map(listed).collect()
    }

    pub fn rust_files(&self) -> Value {
        let listed = |file: &&GeneratedFile| json!({ "name": file.path, "lines": file.text.lines().count() });
        self.rust.iter().map(listed).collect()
    }

    pub fn scripts(&self, symbols: &Symbols, diagnostics: &[Diagnostic]) -> Vec<(String, String)> {
        let sources = &self.loaded.sources;
        let mut scripts = Vec::new();
        let mut links: FxHashMap<FileId, Vec<[usize; 4]>> = FxHashMap::default();
        for (number, file) in self.rust.iter().enumerate() {
            let mut origins = Vec::new();
            for &(line, span) in &file.origins {
                let (first, last) = (sources.line(span) as usize, sources.end_line(span) as usize);
                origins.push([line, span.file.0 as usize, first]);
                links
                    .entry(span.file)
                    .or_default()
                    .push([first, last, number, line]);
            }
            let data = json!({ "text": file.text, "origins": origins });
            scripts.push(script(&format!("rust-{number}"), &data));
        }
        let mut remarks: FxHashMap<FileId, Vec<Value>> = FxHashMap::default();
        for diagnostic in diagnostics {
            let Some(span) = diagnostic.span else {
                continue;
            };
            remarks.entry(span.file).or_default().push(json!({
                "line": sources.line(span),
                "error": diagnostic.is_error(),
                "message": diagnostic.message,
                "help": diagnostic.help,
            }));
        }
        for file in sources.files() {
            let mut links = links.remove(&file).unwrap_or_default();
            links.sort_unstable();
            let comments = self.loaded.comments.of(file).iter();
            let omitted = comments.filter(|comment| comment.kind == CommentKind::Skipped);
            let data = json!({
                "text": sources.text(file),
                "links": links,
                "named": symbols.named_in(file),
                "omitted": Vec::from_iter(omitted.map(|comment| comment.line)),
                "diagnostics": remarks.remove(&file).unwrap_or_default(),
            });
            scripts.push(script(&format!("clarion-{}", file.0), &data));
        }
        scripts
    }
}
