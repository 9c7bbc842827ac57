//! Embeds the runtime's source in the translator, so that a generated crate can carry its own copy.

use std::error::Error;
use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs};

use toml::{Table, Value};
use walkdir::WalkDir;

const CRATES: [&str; 2] = ["clarion-macros", "clarion-rt"];
const DEVELOPMENT_FOLDERS: [&str; 4] = ["benches", "examples", "target", "tests"];
const DEVELOPMENT_KEYS: [&str; 5] = ["bench", "dev-dependencies", "example", "lints", "test"];

type Result<T> = std::result::Result<T, Box<dyn Error>>;

fn main() -> Result<()> {
    let package = PathBuf::from(env::var("CARGO_MANIFEST_DIR")?);
    let root = package
        .parent()
        .ok_or("the translator is built inside its workspace")?;
    let out = PathBuf::from(env::var("OUT_DIR")?);
    let workspace: Table = fs::read_to_string(root.join("Cargo.toml"))?.parse()?;
    println!(
        "cargo::rerun-if-changed={}",
        root.join("Cargo.toml").display()
    );

    let mut list = String::from("&[\n");
    for name in CRATES {
        println!("cargo::rerun-if-changed={}", root.join(name).display());
        for mut path in shipped_files(&root.join(name))? {
            let relative = path
                .strip_prefix(root)?
                .to_string_lossy()
                .replace('\\', "/");
            if path == root.join(name).join("Cargo.toml") {
                let manifest =
                    self_contained(fs::read_to_string(&path)?.parse()?, &workspace["workspace"])?;
                path = out.join(format!("{name}.toml"));
                fs::write(&path, manifest.to_string())?;
            }
            writeln!(list, "({relative:?}, include_bytes!({path:?})),")?;
        }
    }
    for licence in ["LICENSE-APACHE", "LICENSE-MIT"] {
        writeln!(
            list,
            "({licence:?}, include_bytes!({:?})),",
            root.join(licence)
        )?;
    }
    Ok(fs::write(out.join("runtime_files.rs"), list + "]")?)
}

fn shipped_files(folder: &Path) -> Result<Vec<PathBuf>> {
    let entries = WalkDir::new(folder)
        .min_depth(1)
        .sort_by_file_name()
        .into_iter()
        .filter_entry(|entry| {
            let name = entry.file_name().to_string_lossy();
            !(name.starts_with('.') || entry.depth() == 1 && DEVELOPMENT_FOLDERS.contains(&&*name))
        });
    let mut files = Vec::new();
    for entry in entries {
        let entry = entry?;
        if entry.file_type().is_file() {
            files.push(entry.into_path());
        }
    }
    Ok(files)
}

/// The manifest without what only development needs, and with nothing inherited from the workspace.
fn self_contained(mut manifest: Table, workspace: &Value) -> Result<Table> {
    manifest.retain(|key, _| !DEVELOPMENT_KEYS.contains(&key));
    if let Some(Value::Table(targets)) = manifest.get_mut("target") {
        for target in targets
            .iter_mut()
            .filter_map(|(_, target)| target.as_table_mut())
        {
            target.remove("dev-dependencies");
        }
    }
    let package = manifest
        .get_mut("package")
        .and_then(Value::as_table_mut)
        .ok_or("a manifest has a [package]")?;
    for (key, value) in package
        .iter_mut()
        .filter(|(_, value)| value.get("workspace").is_some())
    {
        *value = workspace["package"][key].clone();
    }
    if manifest.to_string().contains("workspace = true") {
        return Err(
            "the runtime's dependencies must be written out, not inherited from the workspace"
                .into(),
        );
    }
    Ok(manifest)
}
