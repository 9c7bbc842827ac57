//! Which projects an input stands for.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::finder::{Finder, folder_of};
use super::project_file::{self, ProjectFile};
use super::{UnitKind, has_extension};
use crate::diagnostics::Diagnostic;

pub const PROJECT_EXTENSIONS: [&str; 2] = ["cwproj", "prj"];

pub struct Project {
    /// The project file, or the source file of a program that has none.
    pub path: PathBuf,
    pub file: ProjectFile,
    /// The module to start from, where the input named one.
    pub root: Option<PathBuf>,
}

impl Project {
    pub fn name(&self) -> String {
        stem(&self.path)
    }

    fn names(&self) -> impl Iterator<Item = String> {
        std::iter::once(self.name()).chain(self.file.output.clone())
    }

    /// What its .exp files list; `None` if it has none.
    pub fn exports(&self, finder: &mut Finder) -> Option<BTreeSet<String>> {
        let text = |name: String| {
            let path = finder.find_in(folder_of(&self.path), Path::new(&format!("{name}.exp")))?;
            finder.read(&path).ok()
        };
        let lists = self
            .names()
            .filter_map(text)
            .map(|text| project_file::parse_exp(&text));
        lists.reduce(|all, more| &all | &more)
    }
}

pub fn stem(path: &Path) -> String {
    path.file_stem()
        .unwrap_or_default()
        .to_string_lossy()
        .into_owned()
}

/// Whether the path names a solution or a project, and no source file.
pub fn is_project(path: &Path) -> bool {
    has_extension(path, &PROJECT_EXTENSIONS) || has_extension(path, &["sln"])
}

fn read_project(path: &Path, finder: &Finder) -> Result<Project, Diagnostic> {
    let text = finder.read(path)?;
    let file = if has_extension(path, &["prj"]) {
        project_file::parse_prj(&text)
    } else {
        project_file::parse_cwproj(&text).map_err(|error| {
            Diagnostic::general_error(format!(
                "{} is not a valid project file: {error}",
                path.display()
            ))
            .help("correct it, or move it away and give its defines with -D")
        })?
    };
    Ok(Project {
        path: path.to_owned(),
        file,
        root: None,
    })
}

fn named_project(name: &str, named_in: &Path, finder: &mut Finder) -> Result<PathBuf, Diagnostic> {
    finder.find(name, named_in).ok_or_else(|| {
        Diagnostic::general_error(format!(
            "cannot find the project `{name}`, which {} names",
            named_in.display()
        ))
        .help("put it there, or take it out of that file")
    })
}

/// The projects of a solution; or one project, with those that it links.
pub fn of_project(input: &Path, finder: &mut Finder) -> Result<Vec<Project>, Diagnostic> {
    if !has_extension(input, &["sln"]) {
        return with_linked(read_project(input, finder)?, finder);
    }
    let names = project_file::parse_sln(&finder.read(input)?);
    if names.is_empty() {
        let error =
            Diagnostic::general_error(format!("{} lists no Clarion project", input.display()));
        return Err(error.help("name a .cwproj file, or the .clw file that holds PROGRAM"));
    }
    names
        .iter()
        .map(|name| read_project(&named_project(name, input, finder)?, finder))
        .collect()
}

/// A source file takes the project file of the same name beside it.
pub fn of_source(root: &Path, finder: &mut Finder) -> Result<Vec<Project>, Diagnostic> {
    let name = Path::new(root.file_name().unwrap_or_default());
    let beside = PROJECT_EXTENSIONS
        .iter()
        .find_map(|extension| finder.find_in(folder_of(root), &name.with_extension(extension)));
    let project = match beside {
        Some(path) => read_project(&path, finder)?,
        None => Project {
            path: root.to_owned(),
            file: ProjectFile::default(),
            root: None,
        },
    };
    with_linked(
        Project {
            root: Some(root.to_owned()),
            ..project
        },
        finder,
    )
}

/// Follows project references, and each .lib to the project that makes it.
fn with_linked(first: Project, finder: &mut Finder) -> Result<Vec<Project>, Diagnostic> {
    let mut projects = vec![first];
    let mut next = 0;
    while let Some(Project { path, file, .. }) = projects.get(next) {
        let mut paths = file
            .references
            .iter()
            .map(|name| named_project(name, path, finder))
            .collect::<Result<Vec<_>, _>>()?;
        let libraries = file
            .linked
            .iter()
            .map(Path::new)
            .filter(|name| has_extension(name, &["lib"]));
        paths.extend(
            libraries.filter_map(|library| maker_of(&stem(library), folder_of(path), finder)),
        );
        for path in paths {
            if projects
                .iter()
                .all(|known| !finder.is_same_file(&known.path, &path))
            {
                projects.push(read_project(&path, finder)?);
            }
        }
        next += 1;
    }
    Ok(projects)
}

fn maker_of(library: &str, folder: &Path, finder: &mut Finder) -> Option<PathBuf> {
    let paths = finder.files_in(folder, &PROJECT_EXTENSIONS);
    let mut projects = paths
        .iter()
        .filter_map(|path| read_project(path, finder).ok());
    let makes = |project: &Project| {
        project.file.kind == UnitKind::Library
            && project
                .names()
                .any(|name| name.eq_ignore_ascii_case(library))
    };
    projects.find(makes).map(|project| project.path)
}
