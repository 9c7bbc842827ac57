//! The folders that a redirection (.red) file names for source and for images.

use std::path::Path;

const PATTERNS: [&str; 11] = [
    "*.*", "*.clw", "*.inc", "*.equ", "*.int", "*.trn", "*.ico", "*.bmp", "*.gif", "*.jpg", "*.png",
];

#[derive(Debug, PartialEq)]
pub enum Entry {
    Folder(String),
    /// Another redirection file.
    Include(String),
}

/// Leaves out the section for debug builds, and what depends on a macro that is not known.
pub fn entries(text: &str, clarion_root: Option<&Path>) -> Vec<Entry> {
    let (mut entries, mut applies) = (Vec::new(), true);
    for line in text
        .lines()
        .map(|line| line.split("--").next().unwrap_or_default().trim())
    {
        let lower = line.to_ascii_lowercase();
        if let Some(section) = lower.strip_prefix('[') {
            applies = !section.starts_with("debug");
        } else if lower.starts_with("{include") {
            entries.extend(
                expanded(line["{include".len()..].trim_end_matches('}'), clarion_root)
                    .map(Entry::Include),
            );
        } else if let Some((pattern, list)) = line.split_once('=')
            && applies
            && PATTERNS
                .iter()
                .any(|known| known.eq_ignore_ascii_case(pattern.trim()))
        {
            entries.extend(
                list.split(';')
                    .filter_map(|folder| expanded(folder, clarion_root))
                    .map(Entry::Folder),
            );
        }
    }
    entries
}

fn expanded(path: &str, clarion_root: Option<&Path>) -> Option<String> {
    let path = path.trim().replace('\\', "/");
    let (start, rest) = path.split_once('/').unwrap_or((&path, ""));
    let start = match start.to_ascii_uppercase().as_str() {
        "%ROOT%" => clarion_root?.to_owned(),
        "%BIN%" | "%REDDIR%" => clarion_root?.join("bin"),
        "%THISDIR%" => ".".into(),
        _ => return Some(path).filter(|path| !path.is_empty() && !path.contains('%')),
    };
    (!rest.contains('%')).then(|| start.join(rest).to_string_lossy().into_owned())
}
