//! The assessment for tools, whole.

use serde_json::{Value, json};

use super::{Assessment, Kind, Line, store_of};

const VERSION: u32 = 1;

fn place(at: &Line) -> Value {
    json!({ "file": at.file.to_string_lossy(), "line": at.line })
}

impl Assessment {
    fn named(&self, at: &Line) -> Value {
        let mut procedure = place(at);
        procedure["name"] = json!(self.procedures.get(at));
        procedure
    }

    pub fn to_json(&self) -> Value {
        let procedures = self.procedures.keys().map(|at| {
            let mut procedure = self.named(at);
            procedure["translates"] = json!(!self.blocked.contains(at));
            procedure
        });
        let causes = self.findings(|_| true).into_iter().map(|(kind, finding)| {
            let kind = match kind {
                Kind::MissingFile => "missing-file",
                Kind::Undeclared => "undeclared",
                Kind::Unsupported => "unsupported",
                Kind::Error => "error",
            };
            let (places, blocks) = (
                Vec::from_iter(finding.places.iter().map(place)),
                Vec::from_iter(finding.blocks.iter().map(|at| self.named(at))),
            );
            json!({ "kind": kind, "subject": finding.subject, "places": places, "blocks": blocks })
        });
        let externals = self.libraries().into_iter().flat_map(|(library, _)| {
            self.externals[library].iter().map(move |(name, external)| {
                let callers = Vec::from_iter(external.callers.iter().map(|at| self.named(at)));
                json!({ "name": name, "library": library, "prototype": place(&external.at), "callers": callers })
            })
        });
        let drivers = self.drivers.iter().map(|(driver, files)| json!({ "name": driver, "store": store_of(driver), "files": Vec::from_iter(files.iter().map(place)) }));
        json!({ "assessment": {
            "version": VERSION,
            "projects": self.projects,
            "lines": self.files.values().sum::<usize>(),
            "procedures": Vec::from_iter(procedures),
            "causes": Vec::from_iter(causes),
            "externals": Vec::from_iter(externals),
            "drivers": Vec::from_iter(drivers),
        }})
    }
}
