//! What a build leaves in `OUT_DIR`.
//!
//! ```text
//! <name>.rs          the file to include; it only mounts the others, since `include!` takes no inner attributes
//! <name>/facade.rs   the functions and structs that Rust calls
//! <name>/src/        the translation, as in a library crate
//! ```

use std::fs;
use std::path::Path;

use quote::quote;

use super::Error;
use crate::emit::{FACADE_FILE, GeneratedFile};

pub fn write(out: &Path, name: &str, files: &[GeneratedFile]) -> Result<(), Error> {
    for file in files {
        write_if_changed(&out.join(name).join(&file.path), &file.text)?;
    }
    write_if_changed(&out.join(format!("{name}.rs")), &mount(name))
}

fn mount(name: &str) -> String {
    let (root, facade) = (
        format!("{name}/src/lib.rs"),
        format!("{name}/{FACADE_FILE}"),
    );
    // The user cannot edit this code, so the user's lints must not apply to it.
    let quiet = quote! {
        #[allow(warnings, unused, missing_docs, unreachable_pub, clippy::all, clippy::pedantic, clippy::nursery, clippy::restriction)]
    };
    prettyplease::unparse(&syn::parse_quote! {
        /// The translation itself, with a module for each source file. Use it inside [`enter`].
        #quiet
        #[path = #root]
        pub mod translated;
        #quiet
        #[path = #facade]
        mod clarion_facade;
        #[allow(unused_imports)]
        pub use self::clarion_facade::*;
    })
}

fn write_if_changed(path: &Path, text: &str) -> Result<(), Error> {
    if fs::read(path).is_ok_and(|known| known == text.as_bytes()) {
        return Ok(());
    }
    fs::create_dir_all(path.parent().unwrap_or(path))
        .and_then(|()| fs::write(path, text))
        .map_err(|error| Error::new(format!("cannot write {}: {error}", path.display())))
}
