//! `archive`: what it writes, what it keeps, and what `make` then checks.

use std::process::Command;

use serde_json::{Value, json};

use crate::support::{DOUBLING, Folder, MULTIPLY, Ran};

const COPY: &str = "Class main { var A, B; B := A; }";

fn programs(folder: &Folder) -> Vec<(String, String)> {
    let manifest: Value = serde_json::from_str(&folder.read("out/manifest.json")).unwrap();
    let name = |entry: &Value| entry["name"].as_str().unwrap().to_owned();
    let with_source = |name: String| (name.clone(), folder.read(&format!("out/sources/{name}.oo")));
    manifest["programs"].as_array().unwrap().iter().map(name).map(with_source).collect()
}

#[test]
fn make_checks_an_archive() {
    let folder = Folder::with(&[("my-prog.oo", MULTIPLY), ("2.oo", DOUBLING)]);
    folder.run(&["archive", "out", "my-prog.oo", "2.oo"]).ends(0);
    assert!(folder.read("out/README.md").contains("`X3 <= X3 + X1*X2`"));
    let mut make = Command::new("make");
    // Its reader runs it outside any other make.
    make.env_remove("MAKEFLAGS").env_remove("MAKELEVEL");
    let ran = Ran::of(make.args(["-j2", "-C"]).arg(folder.path("out"))).ends(0);
    assert!(ran.stdout.contains("Coq has checked every theorem"));
    assert_eq!(ran.stderr, "");
}

#[test]
fn programs_are_added_updated_and_kept_apart() {
    let folder = Folder::with(&[("a/p.oo", MULTIPLY), ("b/p.oo", DOUBLING), ("c/P.oo", COPY)]);
    folder.run(&["archive", "out", "a/p.oo", "b/p.oo"]).ends(0);
    folder.run(&["archive", "out", "c/P.oo"]).ends(0);
    let before = folder.contents("out");
    folder.run(&["archive", "out", "./b/../b/p.oo"]).ends(0);
    assert_eq!(folder.contents("out"), before);

    folder.write("b/p.oo", COPY);
    assert!(folder.run(&["archive", "out", "b/p.oo"]).ends(0).stdout.contains("updated"));
    let expected = [("P_3", COPY), ("p", MULTIPLY), ("p_2", COPY)];
    assert_eq!(json!(programs(&folder)), json!(expected));

    folder.write("out/sources/p.oo", COPY);
    folder.run(&["archive", "out", "out/sources/p.oo"]).ends(0);
    assert_eq!(json!(programs(&folder)), json!([("P_3", COPY), ("p", COPY), ("p_2", COPY)]));
}

#[test]
fn the_same_programs_give_the_same_archive_anywhere() {
    let made = [(); 2].map(|()| {
        let folder = Folder::with(&[("p.oo", MULTIPLY)]);
        Ran::of(folder.command(&["archive", "out"]).arg(folder.path("p.oo"))).ends(0);
        folder.contents("out")
    });
    assert_eq!(made[0], made[1]);
}

#[test]
fn a_file_of_the_user_s_is_never_overwritten() {
    let folder = Folder::with(&[("p.oo", MULTIPLY), ("q.oo", COPY), ("mine/Makefile", "mine")]);
    folder.run(&["archive", "out", "p.oo"]).ends(0);
    folder.write("out/README.md", "edited");
    folder.write("other/manifest.json", "{}");
    let before = folder.contents(".");
    folder.run(&["archive", "mine", "p.oo"]).refuses(2, &["mine/Makefile"]);
    folder.run(&["archive", "other", "p.oo"]).refuses(2, &["other/manifest.json"]);
    folder.run(&["archive", "out", "q.oo"]).refuses(2, &["out/README.md"]);
    assert_eq!(folder.contents("."), before);
}

#[test]
fn a_failure_leaves_the_old_archive_whole() {
    let false_claim = "Class main { var X; @bound(X <= X) X.add(1); }";
    let folder = Folder::with(&[
        ("p.oo", MULTIPLY),
        ("q.oo", COPY),
        ("bad.oo", "Class"),
        ("no.oo", false_claim),
    ]);
    folder.run(&["archive", "out", "p.oo"]).ends(0);
    let before = folder.contents(".");
    folder.run(&["archive", "out", "q.oo", "bad.oo"]).refuses(2, &["bad.oo:1:"]);
    folder.run(&["archive", "new", "q.oo", "no.oo"]).refuses(1, &["no.oo:1:"]);
    folder.limited("-f 1", &["archive", "out", "q.oo"]).refuses(2, &["cannot write"]);
    assert_eq!(folder.contents("."), before);
}

#[test]
fn the_programs_of_another_release_are_proved_again_with_their_options() {
    let folder = Folder::with(&[("d.oo", DOUBLING), ("q.oo", COPY)]);
    folder.run(&["archive", "out", "--only", "Y", "d.oo"]).ends(0);
    let current = folder.read("out/certificates/d.v");
    for file in ["library/Compare.v", "certificates/d.v"] {
        super::verify::forge(&folder, file, |text| format!("(* older *)\n{text}"));
    }
    folder.run(&["archive", "out", "q.oo"]).ends(0);
    assert_eq!(folder.read("out/certificates/d.v"), current);
    assert!(!folder.read("out/library/Compare.v").contains("older"));
}
