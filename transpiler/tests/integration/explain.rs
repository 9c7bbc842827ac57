//! The data and the pictures of `explain`. `.ci/browser` tests the pages that show them.

use std::fs;
use std::path::Path;

use serde_json::Value;
use tempfile::TempDir;

use crate::support::{Outcome, clarion2rust, write};

struct Site(TempDir);

impl Site {
    fn of(source: &str) -> Self {
        let site = Self(tempfile::tempdir().unwrap());
        write(&site.0.path().join("shop.clw"), source);
        site.explain(&[]).expect_status(0);
        site
    }

    fn explain(&self, more: &[&str]) -> Outcome {
        let mut command = clarion2rust();
        let input = self.0.path().join("shop.clw");
        command.current_dir(self.0.path()).arg("explain").arg(input);
        Outcome::of(command.args(["-o", "site"]).args(more))
    }

    fn text(&self, path: &str) -> String {
        fs::read_to_string(self.0.path().join("site").join(path)).unwrap()
    }

    fn data(&self, key: &str) -> Value {
        let script = self.text(&format!("data/{key}.js"));
        let (_, json) = script.split_once(", ").unwrap();
        serde_json::from_str(json.strip_suffix(");\n").unwrap()).unwrap()
    }
}

fn items(list: &Value) -> &[Value] {
    list.as_array().unwrap()
}

fn number(value: &Value) -> usize {
    value.as_u64().unwrap() as usize
}

const SHOP: &str = "  PROGRAM
  MAP
Direct   PROCEDURE
Viewed   PROCEDURE
Shadowed PROCEDURE
Managed  PROCEDURE
  END
Parts  FILE,DRIVER('TOPSPEED'),PRE(PAR)
ByCode   KEY(PAR:Code)
         RECORD
Code       LONG
         END
       END
Sales  FILE,DRIVER('TOPSPEED'),PRE(SAL)
         RECORD
Part       LONG
         END
       END
  CODE
  START(Direct)

Direct PROCEDURE
  CODE
  GET(Sales, 0)
  APPEND(Sales)
  GET(PAR:ByCode, 1)
  DO Finish
Finish ROUTINE
  IF PAR:Code THEN DELETE(Parts).

Viewed PROCEDURE
Both VIEW(Sales)
       JOIN(PAR:ByCode, SAL:Part)
       END
     END
  CODE
  NEXT(Both)
  PUT(Both)

Shadowed PROCEDURE
Parts QUEUE
Size    LONG
      END
  CODE
  ADD(Parts)

Managed PROCEDURE
Form CLASS(Missing)
Init   PROCEDURE
     END
  CODE
  IF Access:Parts.TryFetch(PAR:ByCode) THEN Viewed.
Form.Init PROCEDURE
  CODE
  SELF.Primary &= Relate:Sales
";

#[test]
fn files_are_followed_through_keys_views_routines_and_managers() {
    let index = Site::of(SHOP).data("index");
    let uses = |file: &Value| {
        let described = |each: &Value| {
            let name = &index["procedures"][number(&each[0])]["name"];
            format!("{name} {} {}", each[1], each[2][1]).replace('"', "")
        };
        Vec::from_iter(items(&file["uses"]).iter().map(described)).join(", ")
    };
    assert_eq!(
        Vec::from_iter(items(&index["files"]).iter().map(uses)),
        [
            "Direct R 26, Direct D 29, Viewed R 37, Managed R 52",
            "Direct C 25, Viewed R 37, Viewed U 38, Managed C 55, Managed U 55, Managed D 55"
        ]
    );
}

#[test]
fn calls_are_found_in_statements_that_have_errors() {
    let index = Site::of(SHOP).data("index");
    let procedures = items(&index["procedures"]);
    let calls = procedures.iter().flat_map(|caller| {
        items(&caller["calls"]).iter().map(move |call| {
            let callee = &procedures[number(&call[0])];
            [&caller["name"], &caller["state"], &callee["name"]]
        })
    });
    assert_eq!(
        Vec::from_iter(calls),
        [
            ["PROGRAM", "translated", "Direct"],
            ["Managed", "not translated", "Viewed"]
        ]
    );
}

#[test]
fn statements_of_a_library_are_linked_to_their_rust() {
    let site = Site::of(
        "  MEMBER\n  MAP\nTwice PROCEDURE(LONG N),LONG\n  END\nTwice PROCEDURE(LONG N)\n  CODE\n  ! A comment\n  RETURN N * |\n    2\n",
    );
    let index = site.data("index");
    let file = items(&index["sources"])
        .iter()
        .position(|file| file["name"] == "shop.clw");
    let clarion = site.data(&format!("clarion-{}", file.unwrap()));
    let rust_of = |first: usize, last: usize| {
        let link = items(&clarion["links"])
            .iter()
            .find(|link| link[0] == first && link[1] == last)
            .unwrap();
        let rust = site.data(&format!("rust-{}", link[2]));
        rust["text"]
            .as_str()
            .unwrap()
            .lines()
            .nth(number(&link[3]) - 1)
            .unwrap()
            .to_owned()
    };
    assert!(rust_of(5, 5).contains("fn twice("));
    assert!(rust_of(8, 9).contains("n * 2"));
}

#[test]
fn pictures_fold_equates_escape_text_and_show_each_tab() {
    let site = Site::of(
        "  PROGRAM
Wide   EQUATE(36)
Window WINDOW('<<a> & b<1>'),AT(,,Wide * 2 + 3,60),POINTS
         MENUBAR
           MENU('&File')
             ITEM('E&xit')
           END
         END
         SHEET,AT(0,0,70,50)
           TAB('&One')
             STRING('First'),AT(3,20)
           END
           TAB('Two')
             BOX,AT(3,21,6,9),FILL(COLOR:Blue)
           END
         END
       END
  CODE
",
    );
    let (first, second) = (site.text("pictures/0-0.svg"), site.text("pictures/0-1.svg"));
    let document = roxmltree::Document::parse(&first).unwrap();
    let texts = document
        .descendants()
        .filter(|node| node.has_tag_name("text"));
    assert_eq!(
        Vec::from_iter(texts.filter_map(|node| node.text())),
        ["<a> & b ", "File", "One", "Two", "First"]
    );
    // 75 points, and a pixel for the border.
    assert_eq!(document.root_element().attribute("width"), Some("101"));
    assert!(second.contains(r##"x="4" y="28" width="8" height="12" rx="0" fill="#0000ff""##));
    assert!(!second.contains("First"));
    assert!(site.text("pictures/0-2.svg").contains(">Exit<"));
}

#[test]
fn the_site_names_no_folder_of_the_machine() {
    let site = Site::of(SHOP);
    let folder = site.0.path().file_name().unwrap().to_str().unwrap();
    assert!(!site.text("data/index.js").contains(folder));
}

#[test]
fn an_edited_page_is_kept_until_forced() {
    let site = Site::of(SHOP);
    write(&site.0.path().join("site/site.css"), "mine");
    let refused = site.explain(&[]).expect_status(1);
    assert!(refused.stderr.contains("site.css has been edited"));
    assert_eq!(site.text("site.css"), "mine");
    site.explain(&["--force"]).expect_status(0);
    assert_ne!(site.text("site.css"), "mine");
}

#[test]
fn a_missing_input_writes_nothing() {
    let site = Site(tempfile::tempdir().unwrap());
    site.explain(&[]).expect_status(1);
    assert!(!Path::exists(&site.0.path().join("site")));
}

#[test]
fn each_shell_gets_completions_of_commands_and_options() {
    for shell in ["bash", "elvish", "fish", "powershell", "zsh"] {
        let script = Outcome::of(clarion2rust().args(["completions", shell])).expect_status(0);
        assert!(
            script.stdout.contains("explain") && script.stdout.contains("clarion-root"),
            "{shell}"
        );
    }
}
