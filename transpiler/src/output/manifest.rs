//! The Cargo.toml of each generated crate.

use super::runtime;
use crate::translate::GeneratedCrate;

/// Folders that Cargo keeps beside the binaries.
const RESERVED_BINARIES: [&str; 4] = ["build", "deps", "examples", "incremental"];

/// The program's name, as far as Cargo and rustc accept it.
pub fn binary_name(program: &str) -> String {
    let name = program.replace(|c: char| !c.is_alphanumeric() && c != '-', "_");
    if name.is_empty() || name.starts_with('-') {
        format!("program{name}")
    } else if RESERVED_BINARIES.contains(&name.as_str()) {
        format!("{name}-program")
    } else {
        name
    }
}

fn package_name(binary: &str) -> String {
    let name = binary.replace(|c: char| !c.is_ascii(), "_");
    let is_usable = name.starts_with(|first: char| first.is_ascii_alphabetic())
        && !runtime::may_use_package(&name);
    if is_usable {
        name
    } else {
        format!("program-{name}")
    }
}

/// Where generated crates find the runtime.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum RuntimeSource {
    /// A copy in the output.
    #[default]
    Carried,
    /// The folder that holds `clarion-rt`, from the output's.
    Folder(String),
    Git(String),
    Version(String),
}

impl RuntimeSource {
    fn dependency(&self) -> String {
        let quoted = |text: &str| toml::Value::from(text).to_string();
        match self {
            Self::Carried => Self::Folder(CARRIED_RUNTIME.into()).dependency(),
            Self::Folder(folder) => format!("path = {}", quoted(&format!("{folder}/clarion-rt"))),
            Self::Git(url) => match url.split_once('#') {
                Some((url, revision)) => {
                    format!("git = {}, rev = {}", quoted(url), quoted(revision))
                }
                None => format!("git = {}", quoted(url)),
            },
            Self::Version(version) => format!("version = {}", quoted(version)),
        }
    }
}

pub const CARRIED_RUNTIME: &str = "runtime";

const PROFILES: &str = r#"
# Clarion's integers wrap, so overflow checks must stay off in every profile.
[profile.dev]
overflow-checks = false
debug = "line-tables-only"

# Unoptimised, the runtime would make a debug build many times slower.
[profile.dev.package.clarion-rt]
opt-level = 1

[profile.release]
overflow-checks = false
"#;

pub struct Workspace<'a> {
    pub crates: &'a [GeneratedCrate],
    pub runtime: &'a RuntimeSource,
    pub features: &'a [&'a str],
    /// Follows the name of each package and binary, where several programs share a target folder.
    pub suffix: &'a str,
}

impl Workspace<'_> {
    fn package(&self, member: &GeneratedCrate) -> String {
        package_name(
            &(member
                .program
                .as_deref()
                .map_or(member.name.clone(), binary_name)
                + self.suffix),
        )
    }

    pub fn manifest(&self, member: &GeneratedCrate) -> String {
        let (package, rust_version) = (self.package(member), env!("CARGO_PKG_RUST_VERSION"));
        let mut text = format!(
            "[package]\nname = \"{package}\"\nversion = \"0.1.0\"\nedition = \"2024\"\nrust-version = \"{rust_version}\"\npublish = false\n\n"
        );
        text += &match &member.program {
            Some(program) => format!(
                "[[bin]]\nname = \"{}{}\"\npath = \"src/main.rs\"\n",
                binary_name(program),
                self.suffix
            ),
            None => format!("[lib]\nname = \"{}\"\n", member.name),
        };
        let features = if self.features.is_empty() {
            String::new()
        } else {
            format!(", features = {:?}", self.features)
        };
        let runtime = format!(
            "clarion-rt = {{ {}{features} }}\n",
            self.runtime.dependency()
        );
        let (is_alone, is_root) = (self.crates.len() == 1, member.folder.is_empty());
        text += "\n[dependencies]\n";
        text += if is_alone {
            &runtime
        } else {
            "clarion-rt.workspace = true\n"
        };
        for other in member.dependencies.iter().map(|&other| &self.crates[other]) {
            let folder = if is_root {
                format!("crates/{}", other.name)
            } else {
                format!("../{}", other.name)
            };
            text += &format!("{} = {{ path = \"{folder}\" }}\n", self.package(other));
        }
        if is_root {
            text += PROFILES;
            text += "\n[workspace]\n";
            if !is_alone {
                let members = self.crates.iter().filter(|other| !other.folder.is_empty());
                text += &format!(
                    "members = [\n{}]\n",
                    String::from_iter(
                        members.map(|other| format!("    \"crates/{}\",\n", other.name))
                    )
                );
            }
            if *self.runtime == RuntimeSource::Carried {
                text += &format!("exclude = [\"{CARRIED_RUNTIME}\"]\n");
            }
            if !is_alone {
                text += &format!("\n[workspace.dependencies]\n{runtime}");
            }
        }
        text
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_file_name_gives_names_that_cargo_accepts() {
        for (program, binary, package) in [
            ("orders", "orders", "orders"),
            ("my app.v2", "my_app_v2", "my_app_v2"),
            ("2048", "2048", "program-2048"),
            ("rēķins", "rēķins", "r__ins"),
            ("build", "build-program", "build-program"),
            ("clarion-rt", "clarion-rt", "program-clarion-rt"),
            ("", "program", "program"),
        ] {
            assert_eq!(binary_name(program), binary);
            assert_eq!(package_name(binary), package);
        }
    }
}
