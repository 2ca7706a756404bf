//! `archive`: what it writes, what it keeps, and what `make` then checks.

use std::process::Command;

use serde_json::{Value, json};

use crate::support::{DOUBLING, ENDLESS, Folder, MULTIPLY, Ran};

const COPY: &str = "Class main { var A, B; B := A; }";

fn programs(folder: &Folder) -> Vec<(String, String)> {
    let manifest: Value = serde_json::from_str(&folder.read("out/manifest.json")).unwrap();
    let name = |entry: &Value| entry["name"].as_str().unwrap().to_owned();
    let with_source = |name: String| (name.clone(), folder.read(&format!("out/sources/{name}.oo")));
    manifest["programs"].as_array().unwrap().iter().map(name).map(with_source).collect()
}

/// The names of a program's certificates, and the README.
fn certificates(folder: &Folder) -> (Value, String) {
    let manifest: Value = serde_json::from_str(&folder.read("out/manifest.json")).unwrap();
    let listed = manifest["programs"][0]["certificates"].as_array().unwrap();
    (listed.iter().map(|it| it["name"].clone()).collect(), folder.read("out/README.md"))
}

#[test]
fn make_checks_an_archive_and_leaves_the_files_around_it_alone() {
    let folder = Folder::with(&[("my-prog.oo", MULTIPLY), ("2.oo", DOUBLING)]);
    for file in ["Mine.vo", "Mine.glob", "Recheck.log", "library/Mine.vo", "certificates/a.glob"] {
        folder.write(&format!("out/{file}"), "mine");
    }
    folder.run(&["archive", "out", "my-prog.oo", "2.oo"]).ends(0);
    assert!(folder.read("out/README.md").contains("`X3 <= X3 + X1*X2`"));
    let before = folder.contents(".");
    let make = |goals: &[&str]| {
        let mut make = Command::new("make");
        // Its reader runs it outside any other make.
        make.env_remove("MAKEFLAGS").env_remove("MAKELEVEL").env("TMPDIR", folder.path(""));
        Ran::of(make.args(["-j2", "-C"]).arg(folder.path("out")).args(goals)).ends(0)
    };
    let ran = make(&[]);
    assert!(ran.stdout.contains("Coq has checked every theorem"));
    assert_eq!((&*ran.stderr, &folder.contents(".")), ("", &before));
    make(&["library/Semantics.vo"]);
    assert!(folder.path("out/library/Semantics.vo").exists());
    make(&["clean"]);
    assert_eq!(folder.contents("."), before);
}

#[test]
fn a_program_keeps_its_theorems_while_it_is_the_same() {
    let position = include_str!("../../examples/position.oo");
    let folder = Folder::with(&[("p.oo", position), ("p_time.oo", COPY)]);
    for options in [&["p_time.oo"][..], &["--criterion", "paper"], &["--time"], &[]] {
        let ran = folder.run(&[&["archive", "out", "p.oo"], options].concat()).ends(0);
        assert!(ran.stdout.lines().all(|line| line.ends_with("  polynomial")), "{}", ran.stdout);
    }
    let (names, readme) = certificates(&folder);
    assert_eq!(names, json!(["p", "p_paper", "p_time_2"]));
    for words in [
        "`peak_bound`",
        "the paper's criterion",
        "`program_is_brotherly`",
        "`sup_interpretations`",
        "`brotherly` in `PaperCriterion.v`",
        "of processor time",
    ] {
        assert!(readme.contains(words), "{words}");
    }

    folder.write("p.oo", COPY);
    folder.run(&["archive", "out", "p.oo"]).ends(0).says(&["has changed", "p_paper.v"]);
    assert_eq!(certificates(&folder).0, json!(["p"]));
    assert!(!folder.path("out/certificates/p_paper.v").exists());
}

#[test]
fn an_entry_holds_all_that_is_proved_with_an_endless_run_first() {
    let folder = Folder::with(&[("p.oo", ENDLESS)]);
    for options in [&[][..], &["--time", "--criterion", "paper"]] {
        let ran = folder.run(&[&["archive", "out", "p.oo"], options].concat()).ends(0);
        assert!(ran.stdout.ends_with("  time endless; sizes polynomial\n"), "{}", ran.stdout);
    }
    let (names, readme) = certificates(&folder);
    assert_eq!(names, json!(["p", "p_time"]));
    assert!(readme.find("`runs_forever`").unwrap() < readme.find("`bound_N`").unwrap());

    folder.write("p.oo", DOUBLING);
    assert!(folder.run(&["archive", "out", "p.oo"]).ends(0).stdout.ends_with(" superpolynomial\n"));
    let readme = certificates(&folder).1;
    for theorem in ["`no_polynomial_bound`", "`bound_Y`", "`time_bound`"] {
        assert!(readme.contains(theorem), "{theorem}");
    }
}

/// The archive is left as a kill between two renamings leaves it.
#[test]
fn the_next_command_undoes_an_update_that_was_cut_short() {
    let folder = Folder::with(&[("p.oo", MULTIPLY)]);
    folder.run(&["archive", "out", "p.oo"]).ends(0);
    let before = folder.contents("out");
    for command in ["archive out out/sources/p.oo", "verify out --coqc absent"] {
        let journal = r#"[{ "file": "sources/p.oo", "sum": null }]"#;
        folder.write("out/.oo2coq-update/journal.json", journal);
        let moved = ["out/sources/p.oo", "out/.oo2coq-update/old0"].map(|it| folder.path(it));
        std::fs::rename(&moved[0], &moved[1]).unwrap();
        Ran::of(Command::new("make").arg("-C").arg(folder.path("out")))
            .ends(2)
            .says(&["cut short"]);
        folder.run(&Vec::from_iter(command.split(' '))).says(&["is now undone"]);
        assert_eq!(folder.contents("out"), before);
    }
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
