//! The Cargo.toml of a generated crate.

use super::runtime;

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

/// `runtime` is the relative path of the folder that holds the runtime's crates.
pub fn manifest(binary: &str, runtime: &str, features: &[&str]) -> String {
    let package = package_name(binary);
    let features = if features.is_empty() {
        String::new()
    } else {
        format!(", features = {features:?}")
    };
    format!(
        r#"[package]
name = "{package}"
version = "0.1.0"
edition = "2024"
rust-version = "{rust_version}"
publish = false

[[bin]]
name = "{binary}"
path = "src/main.rs"

[dependencies]
clarion-rt = {{ path = "{runtime}/clarion-rt"{features} }}

# Clarion's integers wrap, so overflow checks must stay off in every profile.
[profile.dev]
overflow-checks = false
debug = "line-tables-only"

# Unoptimised, the runtime would make a debug build many times slower.
[profile.dev.package.clarion-rt]
opt-level = 1

[profile.release]
overflow-checks = false

[workspace]
exclude = ["{runtime}"]
"#,
        rust_version = env!("CARGO_PKG_RUST_VERSION"),
    )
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
