//! The source files and defines of a Clarion project file.

use roxmltree::{Document, Node};

use crate::syntax;

#[derive(Debug, Default, PartialEq)]
pub struct ProjectFile {
    pub sources: Vec<String>,
    pub defines: Vec<(String, i32)>,
}

/// Reads what applies to every configuration or to Release.
pub fn parse(text: &str) -> Result<ProjectFile, roxmltree::Error> {
    let mut project = ProjectFile::default();
    for node in Document::parse(text)?.descendants().filter(applies) {
        match node.tag_name().name() {
            "Compile" => project
                .sources
                .extend(node.attribute("Include").map(unescape)),
            "DefineConstants" => {
                let list = unescape(node.text().unwrap_or_default());
                project
                    .defines
                    .extend(list.split(';').filter_map(syntax::parse_define));
            }
            _ => {}
        }
    }
    Ok(project)
}

fn applies(node: &Node) -> bool {
    let mut conditions = node
        .ancestors()
        .filter_map(|outer| outer.attribute("Condition"));
    conditions.all(|condition| condition.contains("Release"))
}

/// MSBuild writes its own punctuation as `%3b` and the like.
fn unescape(text: &str) -> String {
    let mut pieces = text.split('%');
    let mut plain = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let code = piece
            .get(..2)
            .and_then(|digits| u8::from_str_radix(digits, 16).ok());
        plain.push(code.map_or('%', char::from));
        plain.push_str(if code.is_some() { &piece[2..] } else { piece });
    }
    plain
}
