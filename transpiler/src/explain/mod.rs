//! A static site that shows a program beside its translation.
//!
//! What it can, it takes from the syntax tree, which is whole even where names are not declared.
//! Its data is in scripts, since a page on disk may load nothing else.

mod calls;
mod dictionary;
mod outline;
mod pages;
mod pictures;
mod symbols;
mod usage;
mod walk;

use serde_json::{Value, json};

use self::outline::Outline;
use self::pictures::Picture;
use self::symbols::Symbols;
use crate::assessment::Assessment;
use crate::diagnostics::Diagnostic;
use crate::project::Loaded;
use crate::source::{FileId, Sources, Span};
use crate::translate::{Checked, Emitted};

macro_rules! assets {
    ($($name:literal),*) => { &[$(($name, include_str!(concat!("site/", $name)))),*] };
}

const ASSETS: &[(&str, &str)] = assets![
    "index.html",
    "site.css",
    "base.js",
    "highlight.js",
    "pane.js",
    "code.js",
    "lists.js",
    "search.js",
    "start.js"
];

/// A line of Clarion.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct At {
    file: FileId,
    line: u32,
}

impl At {
    fn of(span: Span, sources: &Sources) -> Self {
        Self {
            file: span.file,
            line: sources.line(span),
        }
    }

    fn to_json(self) -> Value {
        json!([self.file.0, self.line])
    }
}

/// What is known of a program before it is translated, which takes the code out of procedures that have errors.
pub struct Survey {
    index: Value,
    symbols: Symbols,
    pictures: Vec<Picture>,
    diagnostics: Vec<Diagnostic>,
}

impl Survey {
    pub fn of(loaded: &Loaded, checked: &Checked) -> Self {
        let program = &checked.program;
        let outline = Outline::of(loaded, program);
        let calls = calls::find(&outline, program, &loaded.sources);
        let files = usage::files(&outline, loaded);
        let pictures = pictures::draw(&outline, loaded, program);
        let mut assessment = Assessment::default();
        assessment.add(loaded, checked);
        let mut assessment = assessment.to_json()["assessment"].take();
        number_files(&mut assessment, &loaded.sources);
        let procedures = outline.procedures.iter().zip(calls);
        let procedures = procedures.map(|(procedure, calls)| {
            let calls = calls.iter().map(|(to, at)| json!([to, at.to_json()]));
            json!({
                "name": procedure.name,
                "at": procedure.at.to_json(),
                "state": procedure.state.name(),
                "owner": procedure.owner,
                "overrides": procedure.overrides,
                "calls": Vec::from_iter(calls),
            })
        });
        let index = json!({
            "name": loaded.name,
            "procedures": Vec::from_iter(procedures),
            "files": Vec::from_iter(files.iter().map(dictionary::File::to_json)),
            "assessment": assessment,
        });
        let diagnostics = loaded.diagnostics.iter().chain(checked.diagnostics.iter());
        Self {
            index,
            symbols: Symbols::of(&outline, program, &loaded.sources),
            pictures,
            diagnostics: diagnostics.cloned().collect(),
        }
    }

    /// Each file of the site with its text. No path holds anything from the source.
    pub fn into_site(self, loaded: &Loaded, emitted: &Emitted) -> Vec<(String, String)> {
        let assets = ASSETS.iter();
        let mut site: Vec<_> = assets
            .map(|&(name, text)| (name.into(), text.into()))
            .collect();
        let mut index = self.index;
        let code = pages::Code::new(loaded, emitted);
        index["sources"] = code.sources();
        index["rust"] = code.rust_files();
        index["symbols"] = self.symbols.to_json();
        site.extend(code.scripts(&self.symbols, &self.diagnostics));
        let mut listed = Vec::new();
        for (number, picture) in self.pictures.into_iter().enumerate() {
            let mut views = Vec::new();
            let detail: usize = picture.views.iter().map(|(_, svg)| svg.len()).sum();
            for (position, (caption, svg)) in picture.views.into_iter().enumerate() {
                let path = format!("pictures/{number}-{position}.svg");
                views.push(json!({ "caption": caption, "path": path }));
                site.push((path, svg));
            }
            listed.push(json!({
                "label": picture.label,
                "title": picture.title,
                "report": picture.is_report,
                "at": picture.at.to_json(),
                "procedure": picture.procedure,
                "views": views,
            "detail": detail,
            }));
        }
        index["pictures"] = listed.into();
        site.push(pages::script("index", &index));
        site
    }
}

/// Puts the number of each source file in place of its path.
fn number_files(value: &mut Value, sources: &Sources) {
    fn replace(value: &mut Value, numbers: &serde_json::Map<String, Value>) {
        if let Some(path) = value.get("file").and_then(Value::as_str) {
            value["file"] = numbers.get(path).cloned().unwrap_or_default();
        }
        match value {
            Value::Array(items) => items.iter_mut().for_each(|item| replace(item, numbers)),
            Value::Object(items) => items.values_mut().for_each(|item| replace(item, numbers)),
            _ => {}
        }
    }
    let number = |file: FileId| (sources.path(file).to_string_lossy().into(), file.0.into());
    replace(value, &sources.files().map(number).collect());
}
