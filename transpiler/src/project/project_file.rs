//! Project files (.cwproj, .prj), solutions (.sln) and export lists (.exp).

use std::collections::BTreeSet;

use roxmltree::{Document, Node};

use super::UnitKind;
use crate::syntax;

#[derive(Debug, Default, PartialEq)]
pub struct ProjectFile {
    pub kind: UnitKind,
    /// The name of the EXE, DLL or LIB, without its extension.
    pub output: Option<String>,
    pub sources: Vec<String>,
    pub defines: Vec<(String, i32)>,
    /// Libraries, icons and images.
    pub linked: Vec<String>,
    /// Other project files.
    pub references: Vec<String>,
}

/// Reads what applies to every configuration or to Release.
pub fn parse_cwproj(text: &str) -> Result<ProjectFile, roxmltree::Error> {
    let mut project = ProjectFile::default();
    for node in Document::parse(text)?.descendants().filter(applies) {
        let included = node.attribute("Include").map(unescape);
        let text = unescape(node.text().unwrap_or_default().trim());
        match node.tag_name().name() {
            "Compile" => project.sources.extend(included),
            "Library" => project.linked.extend(included),
            "ProjectReference" => project.references.extend(included),
            "ApplicationIcon" if !text.is_empty() => project.linked.push(text),
            "OutputName" if !text.is_empty() => project.output = Some(text),
            "OutputType" if text.eq_ignore_ascii_case("Library") => {
                project.kind = UnitKind::Library
            }
            "DefineConstants" => project
                .defines
                .extend(text.split(';').filter_map(syntax::parse_define)),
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

/// The project language of Clarion 6 and earlier.
pub fn parse_prj(text: &str) -> ProjectFile {
    let mut project = ProjectFile::default();
    for line in text.lines() {
        let line = line.split("--").next().unwrap_or_default().trim();
        let (command, rest) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
        match command.to_ascii_lowercase().as_str() {
            "#compile" => project.sources.extend(first_name(rest)),
            "#link" => {
                let name = first_name(rest).unwrap_or_default();
                let (stem, extension) = name.rsplit_once('.').unwrap_or((&name, "exe"));
                if !extension.eq_ignore_ascii_case("exe") {
                    project.kind = UnitKind::Library;
                }
                project.output = Some(stem.to_owned());
            }
            "#pragma" => match pragma(rest) {
                Some((name, list)) if name == "define" => project
                    .defines
                    .extend(list.split(',').filter_map(syntax::parse_define)),
                Some((name, list)) if name == "link" => project
                    .linked
                    .extend(list.split(',').filter_map(first_name)),
                _ => {}
            },
            _ => {}
        }
    }
    project
}

/// The name of a pragma, in lower case, and what stands in its parentheses.
pub fn pragma(text: &str) -> Option<(String, &str)> {
    let (name, rest) = text.split_once('(')?;
    Some((
        name.trim().to_ascii_lowercase(),
        rest.rsplit_once(')')?.0.trim(),
    ))
}

/// A file name, with or without quotes.
pub fn first_name(text: &str) -> Option<String> {
    let name = match text.trim().strip_prefix('"') {
        Some(quoted) => quoted.split('"').next(),
        None => text.split_whitespace().next(),
    };
    name.map(String::from)
}

/// The project files of a solution.
pub fn parse_sln(text: &str) -> Vec<String> {
    let projects = text
        .lines()
        .filter(|line| line.trim_start().starts_with("Project("));
    let paths = projects.filter_map(|line| line.split('"').nth(5));
    paths
        .filter(|path| path.to_ascii_lowercase().ends_with(".cwproj"))
        .map(String::from)
        .collect()
}

/// The exported labels in upper case, without the linker's marks for data and for parameters.
pub fn parse_exp(text: &str) -> BTreeSet<String> {
    let names = text
        .lines()
        .filter_map(|line| line.split(';').next()?.split_whitespace().next());
    let names = names
        .skip_while(|name| !name.eq_ignore_ascii_case("EXPORTS"))
        .skip(1);
    names
        .map(|name| {
            name.trim_start_matches('$')
                .split('@')
                .next()
                .unwrap_or_default()
                .to_ascii_uppercase()
        })
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_old_project_gives_its_sources_defines_and_output() {
        let text = "-- tax\n#noedit\n#pragma define(Rate=>21, Demo=>off)\n#compile \"tax tables.clw\" /define(x=>1) -- GENERATED\n\
                    #COMPILE rules.clw\n#pragma link(\"coin.ico\")\n#link \"Tax.DLL\"";
        let expected = ProjectFile {
            kind: UnitKind::Library,
            output: Some("Tax".into()),
            sources: vec!["tax tables.clw".into(), "rules.clw".into()],
            defines: vec![("Rate".into(), 21), ("Demo".into(), 0)],
            linked: vec!["coin.ico".into()],
            references: Vec::new(),
        };
        assert_eq!(parse_prj(text), expected);
    }

    #[test]
    fn any_text_is_read_or_refused() {
        let pieces = "#compile~#pragma~#link~ define(~link(~Project(~\"~'~(~)~=>~=~,~;~--~ ~\n~é~€~a.clw~.cwproj~\\~/~%~%ROOT%~[~]~*.~EXPORTS~@~$~\
                      <Project>~</Project>~<Compile Include=\"~\"/>~<DefineConstants>~</DefineConstants>~&gt;~%3b~1~99999999999";
        let pieces: Vec<_> = pieces.split('~').collect();
        for seed in 0..3000 {
            let mut random = fastrand::Rng::with_seed(seed);
            let noise: String = (0..random.usize(..25))
                .map(|_| *random.choice(&pieces).unwrap())
                .collect();
            let project = parse_prj(&format!("#compile first.clw\n{noise}"));
            assert_eq!(project.sources[0], "first.clw", "seed {seed}");
            let constants = noise.replace(['<', '&'], "");
            let xml = format!(
                "<Project><PropertyGroup><DefineConstants>{constants}</DefineConstants></PropertyGroup></Project>"
            );
            assert!(
                parse_cwproj(&xml).is_ok() || constants.contains("]]>"),
                "seed {seed}"
            );
            let _ = parse_cwproj(&noise);
            parse_sln(&noise);
            parse_exp(&noise);
            crate::project::redirection::entries(&noise, Some("root".as_ref()));
        }
    }

    #[test]
    fn exports_lose_the_marks_of_the_linker() {
        let exports =
            parse_exp("LIBRARY 'TAX' GUI\nEXPORTS\n; Rates\n  NetOf@Fl @?\n  $GLO:Rate @2\n\n");
        assert_eq!(Vec::from_iter(exports), ["GLO:RATE", "NETOF"]);
    }
}
