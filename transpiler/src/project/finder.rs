//! Finds files as Windows would, in any letter case and with backslashes, and reads each once.

use std::collections::HashMap;
use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};

use clarion_rt::CodePage;

use super::decode::{self, Unreadable};
use super::{Options, redirection, standard, supplied};
use crate::diagnostics::{Diagnostic, Severity};
use crate::source::{FileId, Sources, Span};
use crate::syntax::IncludeResolver;

pub struct Finder {
    pub program_folder: PathBuf,
    include_dirs: Vec<PathBuf>,
    encoding: CodePage,
    missing_include: Severity,
    /// For each folder, its entries by lower-case name.
    listings: HashMap<PathBuf, HashMap<String, Vec<OsString>>>,
    /// By path as found and by canonical path.
    opened: HashMap<PathBuf, Result<FileId, Unreadable>>,
}

impl Finder {
    pub fn new(options: &Options, missing_include: Severity) -> Self {
        Self {
            program_folder: PathBuf::new(),
            include_dirs: options.include_dirs.clone(),
            encoding: options.encoding.unwrap_or(CodePage::WINDOWS_1252),
            missing_include,
            listings: HashMap::new(),
            opened: HashMap::new(),
        }
    }

    /// Looks beside the file that names it, then beside the program, then in the -I folders.
    ///
    /// A path that leads nowhere is tried again as a bare file name, since it may be from another machine.
    pub fn find(&mut self, name: &str, named_in: &Path) -> Option<PathBuf> {
        let name = name.trim().replace('\\', "/");
        let mut folders = vec![folder_of(named_in).to_owned(), self.program_folder.clone()];
        folders.extend_from_slice(&self.include_dirs);
        let bare = name.rsplit_once(['/', ':']).map(|(_, bare)| bare);
        let mut names = std::iter::once(name.as_str()).chain(bare);
        names.find_map(|name| {
            folders
                .iter()
                .find_map(|folder| self.find_in(folder, Path::new(name)))
        })
    }

    /// Also searches the folders that the .red files beside the program name.
    pub fn follow_redirection(&mut self) {
        let folder = self.program_folder.clone();
        let mut files: Vec<_> = self
            .listing(&folder)
            .iter()
            .filter(|(name, _)| name.ends_with(".red"))
            .flat_map(|(_, spellings)| spellings.clone())
            .collect();
        files.sort();
        for text in files
            .iter()
            .filter_map(|file| decode::read(&folder.join(file), self.encoding).ok())
            .collect::<Vec<_>>()
        {
            let found: Vec<_> = redirection::source_folders(&text)
                .iter()
                .filter_map(|named| self.spelled(&folder, named))
                .collect();
            self.include_dirs.extend(found);
        }
    }

    pub fn find_in(&mut self, folder: &Path, relative: &Path) -> Option<PathBuf> {
        self.spelled(folder, relative).filter(|path| path.is_file())
    }

    /// The path as the disk spells it.
    fn spelled(&mut self, folder: &Path, relative: &Path) -> Option<PathBuf> {
        let mut path = folder.to_owned();
        for component in relative.components() {
            match component {
                std::path::Component::Normal(name) => {
                    let entries = self
                        .listing(&path)
                        .get(&name.to_string_lossy().to_lowercase())?;
                    path.push(
                        entries
                            .iter()
                            .find(|entry| *entry == name)
                            .unwrap_or(&entries[0]),
                    );
                }
                std::path::Component::CurDir => {}
                root_or_parent => path.push(root_or_parent),
            }
        }
        Some(path)
    }

    fn listing(&mut self, folder: &Path) -> &HashMap<String, Vec<OsString>> {
        self.listings.entry(folder.to_owned()).or_insert_with(|| {
            let entries = fs::read_dir(Path::new(".").join(folder))
                .into_iter()
                .flatten()
                .flatten();
            let mut names: Vec<_> = entries.map(|entry| entry.file_name()).collect();
            names.sort();
            let mut listing = HashMap::<_, Vec<_>>::new();
            for name in names {
                listing
                    .entry(name.to_string_lossy().to_lowercase())
                    .or_default()
                    .push(name);
            }
            listing
        })
    }

    /// The file that a path on the command line means.
    pub fn spelled_on_disk(&mut self, input: &Path) -> PathBuf {
        let respelled = input
            .to_str()
            .filter(|_| !input.exists())
            .map(|text| text.replace('\\', "/"));
        let found = respelled.and_then(|text| self.find_in(Path::new(""), Path::new(&text)));
        found.unwrap_or_else(|| input.to_owned())
    }

    pub fn open(&mut self, path: &Path, sources: &mut Sources) -> Result<FileId, Unreadable> {
        if let Some(known) = self.opened.get(path) {
            return known.clone();
        }
        let canonical = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        let read =
            || decode::read(path, self.encoding).map(|text| sources.add(path.to_owned(), &text));
        let result = self.opened.entry(canonical).or_insert_with(read).clone();
        self.opened.insert(path.to_owned(), result.clone());
        result
    }
}

impl IncludeResolver for Finder {
    fn resolve(
        &mut self,
        name: &str,
        at: Span,
        sources: &mut Sources,
    ) -> Result<Option<FileId>, Diagnostic> {
        let name = with_default_extension(name);
        match self.find(&name, sources.path(at.file)) {
            _ if supplied::is_built_in(&name) => Ok(None),
            Some(path) => self
                .open(&path, sources)
                .map(Some)
                .map_err(|why| Diagnostic::error(at, why.message).help(why.help)),
            None if standard::stands_in_for(&name) => Ok(None),
            None if let Some((name, text)) = supplied::include(&name) => {
                let added = self.opened.entry(Path::new("<supplied>").join(name));
                Ok(added
                    .or_insert_with(|| Ok(sources.add(name.into(), text)))
                    .clone()
                    .ok())
            }
            None => {
                let missing =
                    Diagnostic::error(at, format!("cannot find the included file `{name}`"));
                Err(Diagnostic {
                    severity: self.missing_include,
                    ..missing
                }
                .help("name the folder that holds it with -I DIR"))
            }
        }
    }
}

pub fn folder_of(file: &Path) -> &Path {
    file.parent().unwrap_or(Path::new(""))
}

/// Clarion assumes `.clw`; a final dot says that there is no extension.
pub fn with_default_extension(name: &str) -> String {
    let name = name.trim();
    let has_extension = name
        .rsplit(['/', '\\'])
        .next()
        .is_some_and(|last| last.contains('.'));
    if has_extension {
        name.trim_end_matches('.').to_owned()
    } else {
        format!("{name}.clw")
    }
}
