//! The folders that a redirection (.red) file names for source.

use std::path::PathBuf;

const SOURCE_PATTERNS: [&str; 6] = ["*.*", "*.clw", "*.inc", "*.equ", "*.int", "*.trn"];

/// Relative to the file. Folders that depend on a macro are left out, as is the section for debug builds.
pub fn source_folders(text: &str) -> Vec<PathBuf> {
    let (mut folders, mut applies) = (Vec::new(), true);
    for line in text
        .lines()
        .map(|line| line.split("--").next().unwrap_or_default().trim())
    {
        if let Some(section) = line.strip_prefix('[') {
            applies = !section.to_ascii_lowercase().starts_with("debug");
        } else if let Some((pattern, list)) = line.split_once('=')
            && applies
            && SOURCE_PATTERNS
                .iter()
                .any(|known| known.eq_ignore_ascii_case(pattern.trim()))
        {
            let named = list
                .split(';')
                .map(str::trim)
                .filter(|folder| !folder.is_empty() && !folder.contains('%'));
            folders.extend(named.map(|folder| PathBuf::from(folder.replace('\\', "/"))));
        }
    }
    folders
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn gives_the_folders_of_source_files() {
        let text = "[Debug]\n*.clw = debug\n[Common]\n-- ours\n*.INC = ..\\lib; %ROOT%\\libsrc; own -- first\n*.ico = icons\n";
        assert_eq!(source_folders(text), ["../lib", "own"].map(PathBuf::from));
    }
}
