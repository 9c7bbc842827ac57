use std::fs;

use super::*;
use crate::syntax::ast::{DeclKind, ExprKind};

/// Loads the first of the files. `lib` is an include folder.
fn load_files(files: &[(&str, &str)], defines: &[(&str, i32)]) -> Loaded {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    let options = Options {
        include_dirs: vec![folder.path().join("lib")],
        defines: defines
            .iter()
            .map(|(name, value)| (name.to_string(), *value))
            .collect(),
        ..Options::default()
    };
    load(&folder.path().join(files[0].0), &options)
}

fn messages(loaded: &Loaded) -> Vec<&str> {
    loaded
        .diagnostics
        .iter()
        .map(|diagnostic| diagnostic.message.as_str())
        .collect()
}

/// Each module's file, with the labels that it declares.
#[track_caller]
fn modules(loaded: &Loaded) -> Vec<String> {
    assert_eq!(messages(loaded), [""; 0]);
    let summary = |module: &ast::Module| {
        let labels = module
            .declarations
            .iter()
            .filter_map(|declaration| declaration.label.as_ref());
        labels.fold(
            loaded.sources.name(module.span.file).to_owned(),
            |text, label| text + " " + &label.text,
        )
    };
    loaded.modules.iter().map(summary).collect()
}

#[test]
fn files_are_found_in_any_case_and_with_backslashes() {
    let files = [
        (
            "app.clw",
            " PROGRAM\n INCLUDE('SUB\\a.INC')\n INCLUDE('C:\\Clarion\\Far.inc')\n CODE",
        ),
        (
            "Sub/A.inc",
            " INCLUDE('near')\n INCLUDE('..\\up.inc')\n INCLUDE('home.inc')",
        ),
        ("Sub/NEAR.CLW", "Near LONG"),
        ("near.clw", "Wrong LONG"),
        ("up.inc", "Up LONG"),
        ("home.inc", "Home LONG"),
        ("lib/home.inc", "Wrong LONG"),
        ("lib/far.inc", "Far LONG"),
    ];
    assert_eq!(
        modules(&load_files(&files, &[])),
        ["app.clw Near Up Home Far"]
    );
}

#[test]
fn members_are_followed_and_libraries_are_not() {
    let files = [
        (
            "app.clw",
            " PROGRAM\n MAP\n MODULE('One').\n MODULE('kernel32').\n MODULE('x.lib').\n END\n PRAGMA('compile(two.clw)')\n CODE",
        ),
        (
            "one.clw",
            " MEMBER('app')\nP PROCEDURE\nC CLASS,MODULE('three.clw'),LINK('one.clw').\n CODE",
        ),
        ("two.clw", " MEMBER"),
        ("lib/three.clw", " MEMBER()"),
        ("x.lib", "\0\0x"),
        ("unused.clw", " MEMBER('app')"),
    ];
    assert_eq!(
        modules(&load_files(&files, &[])),
        ["app.clw", "one.clw", "two.clw", "three.clw"]
    );
}

#[test]
fn only_a_named_member_inherits_equates_and_once() {
    let body = "\n INCLUDE('a.inc'),ONCE\n COMPILE('**',On)\nSeen LONG\n **";
    let files = [
        ("own.clw", &*format!(" MEMBER('APP'){body}")),
        (
            "app.clw",
            " PROGRAM\n INCLUDE('a.inc'),ONCE\nOn EQUATE(1)\n PRAGMA('compile(bare)')\n CODE",
        ),
        ("bare.clw", &*format!(" MEMBER(){body}")),
        ("a.inc", "A LONG"),
    ];
    assert_eq!(
        modules(&load_files(&files, &[])),
        ["app.clw A On", "bare.clw A", "own.clw Seen"]
    );
    assert_eq!(modules(&load_files(&files[2..], &[])), ["bare.clw A"]);
}

#[test]
fn the_project_file_adds_sources_and_defines() {
    let project = r#"<Project xmlns="http://schemas.microsoft.com/developer/msbuild/2003">
        <PropertyGroup><DefineConstants>A=&gt;on%3bB=&gt;1%3b</DefineConstants></PropertyGroup>
        <PropertyGroup Condition="'$(Configuration)' == 'Debug'"><DefineConstants>C=&gt;1</DefineConstants></PropertyGroup>
        <ItemGroup><Compile Include="app.clw"/><Compile Include="src\more.clw"/></ItemGroup></Project>"#;
    let files = [
        (
            "app.clw",
            " PROGRAM\n COMPILE('**',A AND B=2 AND ~C AND _C60_)\nYes LONG\n **\n CODE",
        ),
        ("App.cwproj", project),
        ("src/more.clw", " MEMBER('app')"),
    ];
    assert_eq!(
        modules(&load_files(&files, &[("b", 2)])),
        ["app.clw Yes", "more.clw"]
    );
}

#[test]
fn a_standard_file_is_the_users_or_else_built_in() {
    let files = [
        (
            "app.clw",
            " PROGRAM\n INCLUDE('Errors.clw')\n INCLUDE('KEYCODES')\n CODE",
        ),
        ("errors.clw", "Mine EQUATE(1)"),
    ];
    assert_eq!(modules(&load_files(&files, &[])), ["app.clw Mine"]);
}

#[test]
fn standard_equates_have_clarions_values() {
    let loaded = load_files(&[("app.clw", " PROGRAM\n CODE")], &[]);
    let labelled = || {
        loaded
            .standard
            .iter()
            .map(|declaration| (declaration.label.as_ref().unwrap(), declaration))
    };
    let value = |name| match &labelled().find(|(label, _)| label.is(name)).unwrap().1.kind {
        DeclKind::Equate(Some(value)) => match &value.kind {
            ExprKind::Integer { value, .. } => value.to_string(),
            ExprKind::String(text) => text.to_name(),
            other => panic!("{other:?}"),
        },
        other => panic!("{other:?}"),
    };
    for (name, expected) in [
        ("TRUE", "1"),
        ("NoEntryErr", "30"),
        ("EVENT:Accepted", "1"),
        ("COLOR:Blue", "16711680"),
        ("CtrlShiftF1", "880"),
        ("ICON:Hand", "\u{FF}\u{1}\u{2}\u{7F}"),
    ] {
        assert_eq!(value(name), expected, "{name}");
    }
    let names: std::collections::HashSet<_> = labelled()
        .map(|(label, _)| label.text.to_uppercase())
        .collect();
    assert_eq!(names.len(), loaded.standard.len());
    assert!(labelled().all(|(label, _)| loaded.sources.is_builtin(label.span.file)));
}

#[test]
fn strings_beyond_1252_make_the_program_utf_8() {
    let code_page = |text| {
        load_files(
            &[(
                "app.clw",
                &format!(" PROGRAM ! ā\n CODE\n MESSAGE('{text}')"),
            )],
            &[],
        )
        .code_page
    };
    assert_eq!([code_page("é"), code_page("ā")], [1252, 65001]);
}

#[test]
fn what_is_no_program_is_refused() {
    for (name, text, message) in [
        ("a.app", "x", "application generator"),
        ("a.clw", "MZ\0\0x", "binary file"),
        ("a.inc", "A LONG", "does not start with PROGRAM or MEMBER"),
        (
            "a.clw",
            " MEMBER('gone')",
            "cannot find the PROGRAM `gone.clw`",
        ),
        (
            "a.clw",
            " PROGRAM\n INCLUDE('gone.inc')\n CODE",
            "cannot find the included file",
        ),
    ] {
        let loaded = load_files(&[(name, text)], &[]);
        assert!(
            loaded.diagnostics.iter().any(|found| found.is_error())
                && messages(&loaded)[0].contains(message),
            "{:?}",
            messages(&loaded)
        );
    }
}
