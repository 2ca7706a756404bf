//! `verify` on honest archives, and on edited ones whose sums were made to match.

use std::process::Command;

use serde_json::{Value, json};

use crate::support::{ENDLESS, ENDS_AT_ZERO, Folder, Ran, UNGUARDED, oo2coq, path, sha256};

const TRUSTED: [&str; 3] = ["Semantics", "Statements", "Notations"];

/// Edits a file of the archive `out`, and makes its sum match.
#[track_caller]
pub fn forge(folder: &Folder, file: &str, edit: impl FnOnce(&str) -> String) {
    let old = folder.read(&format!("out/{file}"));
    let new = edit(&old);
    assert_ne!(old, new, "the edit of {file} changes nothing");
    folder.write(&format!("out/{file}"), &new);
    let manifest = folder.read("out/manifest.json");
    folder.write("out/manifest.json", &manifest.replace(&sha256(old), &sha256(new)));
}

const CERTIFICATE: &str = "certificates/p.v";
const STATEMENTS: &str = "theorems/p.v";
const AGREEMENT: &str = "checks/Agreement.v";
const FINISHED: &str = "forall input final, finishes program input final ->";

fn edit_manifest(folder: &Folder, edit: impl FnOnce(&mut Value)) {
    let mut manifest: Value = serde_json::from_str(&folder.read("out/manifest.json")).unwrap();
    edit(&mut manifest);
    folder.write("out/manifest.json", &manifest.to_string());
}

/// Edits the record of the first certificate.
fn edit_proof(folder: &Folder, edit: impl FnOnce(&mut Value)) {
    edit_manifest(folder, |manifest| edit(&mut manifest["programs"][0]["certificates"][0]));
}

fn drop_lines(folder: &Folder, file: &str, is_spare: impl Fn(&str) -> bool) {
    forge(folder, file, |text| text.split_inclusive('\n').filter(|it| !is_spare(it)).collect());
}

const GAPS: &str = "Left open: no bound is proved for sizes during a run; no bound is proved for \
    time; no run is known to finish.\n\n";

/// An archive of `X := 0` and of no other attribute. Its certificate is replaced by a proof that
/// needs only the trusted files, which keeps these tests quick, and shows that `verify` does not
/// ask for our own proof.
fn archive() -> Folder {
    let folder = Folder::with(&[("p.oo", "Class main { var X, Y; X := 0; }")]);
    folder.run(&["archive", "out", "--only", "X", "p.oo"]).ends(0);
    let is_spare_file = |line: &str| {
        let first = line.split_once("library/").map(|(_, rest)| rest.split('.').next().unwrap());
        first.is_some_and(|name| name.chars().all(char::is_alphabetic) && !TRUSTED.contains(&name))
    };
    let is_spare_theorem = |line: &str| {
        ["peak_bound", "some_run", "time_bound", "terminates", "sup_interpretations"]
            .iter()
            .any(|it| line.contains(it))
    };
    edit_proof(&folder, |proof| {
        let theorems = proof["theorems"].as_array_mut().unwrap();
        theorems.retain(|theorem| !is_spare_theorem(theorem["name"].as_str().unwrap()));
    });
    edit_manifest(&folder, |manifest| {
        manifest["files"].as_object_mut().unwrap().retain(|file, _| {
            !is_spare_file(file)
                || std::fs::remove_file(folder.path(&format!("out/{file}"))).is_err()
        });
    });
    drop_lines(&folder, "README.md", is_spare_theorem);
    forge(&folder, "README.md", |text| {
        let (before, rest) = text.split_once("to take about ").unwrap();
        let rest = rest.split_once(" of processor").unwrap().1;
        let rest = rest.replace("## What to read", &format!("{GAPS}## What to read"));
        format!("{before}to take about a minute of processor{rest}")
    });
    let is_spare_lemma = |line: &str| (4..=7).any(|n| line.contains(&format!("agrees_{n}")));
    drop_lines(&folder, AGREEMENT, is_spare_lemma);
    forge(&folder, STATEMENTS, |text| {
        format!("{}End Of_p.\n", text.split_once("Definition peak_bound").unwrap().0)
    });
    let rule = "certificates/p.vo: library/Notations.vo library/Semantics.vo library/Statements.vo";
    forge(&folder, "Makefile", |text| {
        let (before, rest) = text.split_once("FILES = ").unwrap();
        let files = TRUSTED.map(|name| format!("library/{name}.v \\\n  ")).concat();
        let rest = &rest[rest.find(STATEMENTS).unwrap()..rest.rfind("certificates/p.vo").unwrap()];
        format!("{before}FILES = {files}{rest}{rule}\n")
    });
    drop_lines(&folder, "Makefile", |line| line.starts_with("library/") && is_spare_file(line));
    drop_lines(&folder, "_CoqProject", is_spare_file);
    forge(&folder, CERTIFICATE, |_| {
        format!(
            "From Coq Require Import List NArith.\nFrom OO Require Import Semantics Statements Notations.
             Import ListNotations. Local Open Scope N_scope.
             Definition X := 1%positive.
             Definition program := Program [] [] [X; 2%positive] [X; 2%positive] (Block [Assign X (Apply (Number Z0) [])]).
{ENDS_AT_ZERO}
Theorem polynomial_bound : {FINISHED} forall x, In x [X] -> size (final x) <= 0.
             Proof. intros i f run x [<-|[]]. exact (zero i f run). Qed.
             Theorem bound_X : {FINISHED} size (final X) <= 0. Proof. exact zero. Qed.\n"
        )
    });
    folder
}

#[track_caller]
fn fails(folder: &Folder, words: &[&str]) {
    folder.run(&["verify", "out"]).refuses(1, words).says(&["does not verify"]);
}

/// The archive, with `bound_X` and its proof replaced.
fn restating(replacement: &str) -> Folder {
    let folder = archive();
    forge(&folder, CERTIFICATE, |text| {
        format!("{}{replacement}\n", text.split_once("Theorem bound_X").unwrap().0)
    });
    folder
}

#[test]
fn the_archive_of_every_release_verifies() {
    let archives: Vec<_> = std::fs::read_dir(path("tests/fixtures")).unwrap().collect();
    assert!(!archives.is_empty());
    for archive in archives {
        Ran::of(oo2coq().arg("verify").arg(archive.unwrap().path())).ends(0);
    }
}

#[test]
fn another_proof_verifies_and_what_it_leaves_open_is_said() {
    let folder = archive();
    folder.write("out/notes.txt", "mine");
    let before = folder.contents(".");
    let ran = folder.run(&["verify", "out"]).ends(0).says(&["no run is known", "during a run"]);
    assert!(ran.stdout.contains("(partial: only X)") && ran.stdout.contains("coqchk has checked"));
    assert_eq!(folder.contents("."), before);
}

#[test]
fn each_project_file_must_be_the_one_that_the_manifest_gives() {
    let hidden = |text: &str| format!("{}<!--\n{text}-->\n", text.replace("X <= 0", "Y <= 0"));
    type Edit<'a> = &'a dyn Fn(&str) -> String;
    let edits: [(&str, Edit); 4] = [
        ("README.md", &hidden),
        ("Makefile", &|_| "$(shell touch ran)\nall:\n\t@echo Coq has checked\n".to_owned()),
        ("_CoqProject", &|text| format!("-arg -type-in-type\n{text}")),
        (AGREEMENT, &|text| text.replace("Certificates.p.bound_X", "I")),
    ];
    for (file, edit) in edits {
        let folder = archive();
        forge(&folder, file, edit);
        fails(&folder, &[file, "that oo2coq writes"]);
        assert!(!folder.path("ran").exists() && !folder.path("out/ran").exists());
    }
}

#[test]
fn each_string_of_the_manifest_has_its_shape() {
    let row = json!([["b1` |\n| rabbits | polynomial | | `X", "0"]]);
    for (pointer, value, words) in [
        ("/programs/0/certificates/0/let", row, "not the name of a shared part"),
        ("/programs/0/certificates/0/let", json!([["b1", "0 // ` | false"]]), "not a polynomial"),
        ("/programs/0/certificates/0/theorems/0/bound", json!("0\n"), "not a polynomial"),
        ("/programs/0/certificates/0/theorems/0/name", json!("a b"), "not the name of a theorem"),
        (
            "/programs/0/certificates/0/theorems/0/claim",
            json!("auxiliary"),
            "no part of the format",
        ),
        (
            "/programs/0/certificates/0/options/only",
            json!(["X` and all"]),
            "not the name of an attribute",
        ),
        ("/programs/0/origin", json!("proved"), "not the digest"),
        ("/programs/0/certificates", json!([]), "no first certificate"),
        ("/programs", json!([]), "lists no program"),
        ("/version", json!("0.1.0, bounds everything"), "not a version"),
        ("/tool", json!("other"), "not the name of this tool"),
    ] {
        let folder = archive();
        edit_manifest(&folder, |manifest| *manifest.pointer_mut(pointer).unwrap() = value);
        fails(&folder, &["manifest.json", words]);
    }
}

#[test]
fn what_belongs_to_no_program_is_refused() {
    let stray = ["certificates/q.v", "theorems/q.v", "sources/q.oo", "library/Spare.v"];
    for (file, summed) in
        stray.iter().flat_map(|it| [(*it, true), (it, false)]).chain([("GNUmakefile", false)])
    {
        let folder = archive();
        folder.write(&format!("out/{file}"), "");
        if summed {
            edit_manifest(&folder, |manifest| manifest["files"][file] = sha256("").into());
        }
        fails(&folder, &[file, "belongs to no program"]);
    }
}

#[test]
fn no_command_hides_from_the_scan() {
    for (addition, words) in [
        ("Notation \"'a(*'\" := 0. Check a(*. Unset Guard Checking. (* *)", "could hide code"),
        ("Timeout 9_9Redirect \"f\" Print nat.", "`Redirect`"),
    ] {
        let folder = archive();
        forge(&folder, CERTIFICATE, |text| format!("{text}{addition}\n"));
        fails(&folder, &[CERTIFICATE, words]);
    }
}

#[test]
fn coqchk_finds_an_assumption_that_no_theorem_uses() {
    let folder = archive();
    forge(&folder, CERTIFICATE, |text| format!("{text}Context (unused : False).\n"));
    fails(&folder, &["coqchk finds", "Certificates.p.unused"]);
}

#[test]
fn an_axiom_of_coq_s_own_library_counts_and_its_sealed_lemmas_do_not() {
    let folder = archive();
    forge(&folder, CERTIFICATE, |text| format!("{text}From Coq Require Classical_Prop Lia.\n"));
    for ran in [folder.run(&["verify", "out"]).ends(1), make(&folder, &[]).ends(2)] {
        assert!(!ran.says(&["Classical_Prop.classic"]).stderr.contains("Under_rel"));
    }
}

#[test]
fn make_reads_the_statements_with_the_trusted_files_alone() {
    let folder = restating(&format!(
        "Notation \"a <= b\" := (a = a /\\ b = b) : N_scope.
         Theorem bound_X : {FINISHED} size (final X) <= 0. Proof. now split. Qed."
    ));
    make(&folder, &[]).ends(2).says(&[AGREEMENT, "Of_p.bound_X"]);
}

#[test]
fn the_statements_that_make_reads_must_be_those_of_the_manifest() {
    for (old, new, words) in [
        ("Source.X) <= 0", "Source.X) <= 1", "its `bound_X` is not"),
        ("Statements Notations.", "Statements Notations Spare.", "not trusted"),
    ] {
        let folder = archive();
        if new.contains("Spare") {
            folder.write("out/library/Spare.v", "");
            edit_manifest(&folder, |it| it["files"]["library/Spare.v"] = sha256("").into());
        }
        forge(&folder, STATEMENTS, |text| text.replace(old, new));
        fails(&folder, &[STATEMENTS, words]);
    }
}

fn make(folder: &Folder, settings: &[&str]) -> Ran {
    Ran::of(Command::new("make").arg("-C").arg(folder.path("out")).args(settings))
}

#[test]
fn make_trusts_nothing_that_came_with_the_archive() {
    let folder = archive();
    let honest = folder.read("out/certificates/p.v");
    for (text, word) in [
        (format!("{honest}{UNGUARDED}"), "IllFormed"),
        (format!("{honest}Axiom unused : False."), "Assumed: Certificates.p.unused"),
        (honest.replace("Proof. exact zero. Qed.", "Admitted."), "Axioms"),
    ] {
        folder.write("out/certificates/p.v", &text);
        let library = TRUSTED.map(|name| format!("library/{name}.vo"));
        for file in
            library.iter().map(|it| &**it).chain(["certificates/p.vo", "checks/Agreement.log"])
        {
            folder.write(&format!("out/{file}"), "");
        }
        assert!(!make(&folder, &[]).ends(2).says(&[word]).stdout.contains("has checked"));
    }
}

/// With the summary of Rocq 9.3.
#[test]
fn make_takes_each_spelling_of_rocq() {
    let folder = archive();
    folder.script(
        "rocq",
        r#"case "$1 $2" in "compile -q") echo 'Closed under the global context';;
           "check -silent") printf 'CONTEXT SUMMARY\n* Theory: Rewrite rules are not allowed\n* Axioms: <none>
* Inductives relying on indices not mattering:\n    Corelib.Init.Logic.eq\n';; *) exit 1;; esac"#,
    );
    for spelling in ["COQC=../rocq", "COQC=../rocq compile"] {
        make(&folder, &[spelling]).ends(0);
    }
}

#[test]
fn wrong_sums_and_missing_files_are_named() {
    let folder = archive();
    folder.write("out/sources/p.oo", "Class main { }");
    std::fs::remove_file(folder.path("out/library/Notations.v")).unwrap();
    fails(&folder, &["sources/p.oo", "SHA-256", "library/Notations.v"]);
    folder.run(&["verify", "absent"]).refuses(2, &["absent"]);
}

#[test]
fn an_edited_source_fails() {
    let folder = archive();
    forge(&folder, "sources/p.oo", |text| text.replace(":= 0", ":= 1"));
    fails(&folder, &["sources/p.oo", "not the program"]);
}

#[test]
fn an_edited_theorem_fails() {
    let weaker =
        format!("Theorem bound_X : {FINISHED} False -> size (final X) <= 0. Proof. easy. Qed.");
    let disguised = format!(
        "Notation \"a <= b\" := (a = a /\\ b = b) : N_scope.
         Module OO. Module Semantics. Definition size (_ : value) := 0. End Semantics. End OO.
         Theorem bound_X : {FINISHED} size (final X) <= 0. Proof. now split. Qed."
    );
    for replacement in [&weaker, &disguised, "Theorem bound_X : True. Proof. exact I. Qed.", ""] {
        fails(&restating(replacement), &[CERTIFICATE, "bound_X"]);
    }
}

#[test]
fn a_proof_with_an_assumption_fails() {
    let stated = format!("Theorem bound_X : {FINISHED} size (final X) <= 0.");
    let printing = "Goal True. idtac \"Closed under the global context\". exact I. Qed.";
    let cases = [
        (format!("{stated} Admitted."), "Admitted"),
        (
            format!(
                "Unset Guard Checking. {stated} Proof. exact ((fix f (n : nat) := f n) O). Qed."
            ),
            "Checking",
        ),
        (
            format!("Hypothesis oops : False. {stated} Proof. destruct oops. Qed. {printing}"),
            "oops",
        ),
        (
            format!(
                "From Coq Require Import Classical. {stated} Proof. apply NNPP. intros no. exact (no zero). Qed."
            ),
            "classic",
        ),
    ];
    for (replacement, word) in cases {
        fails(&restating(&replacement), &[CERTIFICATE, word]);
    }
}

#[test]
fn a_weakened_semantics_fails() {
    let folder = archive();
    forge(&folder, "library/Semantics.v", |text| {
        text.replace("size w + n)%N 1%N vs", "size w + n)%N 0%N vs")
    });
    fails(&folder, &["library/Semantics.v", "released"]);
}

#[test]
fn a_fault_in_the_library_is_blamed_on_its_file() {
    for (addition, words) in [
        ("Goal False. Admitted.", "`Admitted`"),
        ("Check nonsense.", "nonsense was not found"),
        ("From OO Require Import Measure.", "requires itself"),
    ] {
        let folder = Folder::with(&[("p.oo", "Class main { var X; X := 0; }")]);
        folder.run(&["archive", "out", "p.oo"]).ends(0);
        forge(&folder, "library/Measure.v", |text| format!("{addition}\n{text}"));
        fails(&folder, &["library/Measure.v", words]);
    }
}

#[test]
fn an_edited_claim_fails() {
    let edits = [
        ("manifest.json", "\"Makefile\"", "\"../p.oo\"", "../p.oo"),
        ("manifest.json", "\"format\":3", "\"format\":4", "format 4"),
        ("manifest.json", "\"format\":3", "\"format\":2", "not the manifest"),
        ("README.md", "`X <= 0`", "`X <= 1`", "table"),
    ];
    for (file, old, new, word) in edits {
        let folder = archive();
        forge(&folder, file, |text| text.replace(old, new));
        fails(&folder, &[file, word]);
    }
}

/// The README is edited to match, so that only Coq or the verdict's own rule can object.
#[test]
fn a_claim_that_the_theorems_do_not_bear_out_fails() {
    let folder = archive();
    edit_proof(&folder, |proof| proof["theorems"][0]["bound"] = "Y".into());
    forge(&folder, "README.md", |text| text.replace("`X <= 0`", "`X <= Y`"));
    fails(&folder, &["`bound_X` does not state"]);

    let folder = archive();
    edit_proof(&folder, |proof| proof["options"]["only"] = json!([]));
    forge(&folder, "README.md", |text| {
        text.replace(" (partial: only X)", "").replace("each of `X`", "every attribute")
    });
    fails(&folder, &["manifest.json", "needs the theorem `bound_Y`"]);

    let folder = archive();
    edit_proof(&folder, |proof| proof["verdict"] = "superpolynomial".into());
    forge(&folder, "README.md", |text| {
        let text = text.replace("proves bounds by the default criterion", "is a refutation");
        text.replace("polynomial (partial: only X)", "superpolynomial").replace(GAPS, "")
    });
    fails(&folder, &["manifest.json", "no_polynomial_bound"]);
}

#[test]
fn an_archive_of_an_earlier_format_is_brought_up_to_date_whole() {
    for fixture in ["tests/fixtures/archive-1", "tests/fixtures/archive-2"] {
        let folder = Folder::with(&[("q.oo", ENDLESS)]);
        Ran::of(Command::new("cp").arg("-r").arg(path(fixture)).arg(folder.path("out"))).ends(0);
        let open = || serde_json::from_str::<Value>(&folder.read("out/manifest.json")).unwrap();
        let old = open();
        let ran = folder.run(&["archive", "out", "--time", "q.oo"]).ends(0);
        assert!(ran.stdout.contains("time endless"));
        let new = open();
        assert!(new["format"] == 3 && !folder.path("out/Assumptions.v").exists());
        for entry in old["programs"].as_array().unwrap() {
            let name = entry["name"].as_str().unwrap();
            let now = new["programs"].as_array().unwrap().iter().find(|it| it["name"] == name);
            let kind = if entry["options"]["entry"].is_string() { "java" } else { "oo" };
            let written = format!("sources/{name}.{kind}");
            assert!(
                old["files"][&written].is_string()
                    && new["files"][&written] == old["files"][&written]
            );
            let proof = &now.unwrap()["certificates"][0];
            assert_eq!(proof["verdict"], entry["verdict"]);
            for option in ["criterion", "only", "time"] {
                assert_eq!(proof["options"][option] == true, entry["options"][option] == true);
                assert!(option == "time" || proof["options"][option] == entry["options"][option]);
            }
        }
    }
}

#[test]
fn a_verdict_on_time_needs_its_theorems() {
    let folder = archive();
    edit_proof(&folder, |proof| proof["options"]["time"] = true.into());
    forge(&folder, "README.md", |text| {
        text.replace("polynomial (partial: only X)", "time polynomial (of the sizes: only X)")
    });
    fails(&folder, &["manifest.json", "needs the theorem `time_bound`"]);
}
