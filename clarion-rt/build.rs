//! Tells the translator's build script where this source and the macros' are, so that it can embed them.

use std::env::{VarError, var};

fn main() -> Result<(), VarError> {
    println!("cargo::metadata=source={}", var("CARGO_MANIFEST_DIR")?);
    println!(
        "cargo::metadata=macros={}",
        var("DEP_CLARION_MACROS_SOURCE")?
    );
    println!("cargo::rerun-if-changed=build.rs");
    Ok(())
}
