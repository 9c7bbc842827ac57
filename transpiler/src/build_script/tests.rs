use std::fs::{self, File};
use std::path::Path;
use std::time::SystemTime;

use tempfile::TempDir;

use super::{Build, Error, Remarks};

const MODULE: &str = " MEMBER\n INCLUDE('rates.inc')\n MAP\nRate PROCEDURE,LONG\n END\nRate PROCEDURE\n CODE\n RETURN Standard\n";

fn folder_with(files: &[(&str, &str)]) -> TempDir {
    let folder = TempDir::new().unwrap();
    for (name, text) in files {
        fs::write(folder.path().join(name), text).unwrap();
    }
    folder
}

fn built(build: &Build, folder: &Path) -> Result<Remarks, Error> {
    let mut remarks = Remarks::default();
    build.write(&folder.join("out"), &mut remarks)?;
    Ok(remarks)
}

#[test]
fn every_file_that_is_read_is_reported() {
    let files = [
        ("Tax.clw", MODULE),
        ("clarion2rust.toml", "encoding = 1257"),
        ("paths.red", "[Common]\n*.inc = .\n"),
        ("rates.inc", "Standard EQUATE(21)\n"),
    ];
    let folder = folder_with(&files);
    let folder = folder.path();
    let mut remarks = built(Build::new().file(folder.join("Tax.clw")), folder).unwrap();
    remarks.files_read.sort();
    assert_eq!(remarks.files_read, files.map(|(name, _)| folder.join(name)));
    assert_eq!(remarks.warnings, [""; 0]);
}

#[test]
fn only_what_changes_is_written_again() {
    let folder = folder_with(&[("Tax.clw", MODULE), ("rates.inc", "Standard EQUATE(21)\n")]);
    let folder = folder.path();
    let build = Build::new().file(folder.join("Tax.clw")).clone();
    built(&build, folder).unwrap();
    let outputs = [
        "tax.rs",
        "tax/facade.rs",
        "tax/src/tax.rs",
        "tax/src/rates.rs",
    ];
    let outputs = outputs.map(|name| folder.join("out").join(name));
    for path in &outputs {
        let file = File::options().write(true).open(path).unwrap();
        file.set_modified(SystemTime::UNIX_EPOCH).unwrap();
    }
    fs::write(folder.join("rates.inc"), "Standard EQUATE(22)\n").unwrap();
    built(&build, folder).unwrap();
    let is_new = |path| fs::metadata(path).unwrap().modified().unwrap() > SystemTime::UNIX_EPOCH;
    assert_eq!(outputs.map(is_new), [false, false, false, true]);
}

#[test]
fn errors_show_the_clarion_line() {
    let folder = folder_with(&[("tax.clw", MODULE), ("rates.inc", "")]);
    let folder = folder.path();
    let error = built(Build::new().file(folder.join("tax.clw")), folder).unwrap_err();
    let text = error.to_string();
    assert!(
        text.contains("tax.clw:8:9") && text.contains("RETURN Standard"),
        "{text}"
    );
    assert!(!folder.join("out").exists());
}

#[test]
fn wrong_settings_are_refused() {
    let folder = folder_with(&[("tax.clw", MODULE), ("rates.inc", "Standard EQUATE(21)\n")]);
    let folder = folder.path();
    let tax = || Build::new().file(folder.join("tax.clw")).clone();
    for (build, expected) in [
        (&mut Build::new(), "nothing to translate"),
        (Build::new().file(folder.join("none.clw")), "cannot be read"),
        (tax().file(folder.join("rates.inc")), "is no MEMBER module"),
        (tax().encoding("klingon"), "no known code page"),
        (tax().include_dir(folder.join("none")), "is no folder"),
        (tax().define("two words", 1), "is no label"),
    ] {
        let text = built(build, folder).unwrap_err().to_string();
        assert!(text.contains(expected), "{text}");
    }
}
