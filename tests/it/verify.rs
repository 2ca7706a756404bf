//! `verify` on honest archives, and on edited ones whose sums were made to match.

use oo2coq::archive::RELEASED;
use oo2coq::certificate::library::{self, TRUSTED};
use oo2coq::system::files::sha256;

use crate::support::{Folder, Ran, oo2coq, path};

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
const FINISHED: &str = "forall input final, finishes program input final ->";

/// An archive of `X := 0`. Its certificate is replaced by a proof that needs only the trusted
/// files, which keeps these tests quick, and shows that `verify` does not ask for our own proof.
fn archive() -> Folder {
    let folder = Folder::with(&[("p.oo", "Class main { var X; X := 0; }")]);
    folder.run(&["archive", "out", "p.oo"]).ends(0);
    let mut manifest: serde_json::Value =
        serde_json::from_str(&folder.read("out/manifest.json")).unwrap();
    let theorems = manifest["programs"][0]["theorems"].as_array_mut().unwrap();
    theorems
        .retain(|theorem| theorem["name"] == "bound_X" || theorem["name"] == "polynomial_bound");
    folder.write("out/manifest.json", &manifest.to_string());
    forge(&folder, "README.md", |text| {
        let is_kept = |line: &&str| !line.starts_with("| |") || line.contains("`polynomial_bound`");
        text.lines().filter(is_kept).map(|line| format!("{line}\n")).collect()
    });
    forge(&folder, CERTIFICATE, |_| {
        format!(
            "From Coq Require Import List NArith.\nFrom OO Require Import Semantics Statements.
             Import ListNotations. Local Open Scope N_scope.
             Definition X := 1%positive.
             Definition program := Program [] [] [X] (Block [Assign X (Numeral 0)]).
             Lemma zero : {FINISHED} size (final X) <= 0.
             Proof. intros i f run. inversion_clear run as [| | |? ? ? ? ? first rest| | | | | |].
               inversion first; inversion rest; subst. apply N.le_0_l. Qed.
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
fn the_trusted_files_are_a_released_set() {
    let sums = TRUSTED.map(|name| sha256(library::file(name).text));
    assert!(RELEASED.iter().any(|released| *released == sums), "add {sums:#?} to RELEASED");
}

#[test]
fn another_proof_verifies_and_the_makefile_is_not_run() {
    let folder = archive();
    let mark = folder.path("ran").display().to_string();
    forge(&folder, "Makefile", |_| format!("$(shell touch {mark})\nall:\n"));
    let before = folder.contents(".");
    folder.run(&["verify", "out"]).ends(0);
    assert_eq!(folder.contents("."), before);
}

#[test]
fn wrong_sums_and_missing_files_are_named() {
    let folder = archive();
    folder.write("out/sources/p.oo", "Class main { }");
    std::fs::remove_file(folder.path("out/library/Single.v")).unwrap();
    fails(&folder, &["sources/p.oo", "SHA-256", "library/Single.v"]);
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
         Module OO. Module Semantics. Definition size (_ : object) := 0. End Semantics. End OO.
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
        text.replace("size w + n) 1 vs", "size w + n) 0 vs")
    });
    fails(&folder, &["library/Semantics.v", "released"]);
}

#[test]
fn a_fault_in_the_library_is_blamed_on_its_file() {
    for addition in ["Goal False. Admitted.", "Check nonsense.", "From OO Require Import Single."] {
        let folder = archive();
        forge(&folder, CERTIFICATE, |text| format!("From OO Require Single.\n{text}"));
        forge(&folder, "library/Single.v", |text| format!("{text}{addition}\n"));
        fails(&folder, &["library/Single.v"]);
    }
}

#[test]
fn an_edited_claim_fails() {
    let edits = [
        ("manifest.json", "\"bound\":\"0\"", "\"bound\":\"X\"", "does not state"),
        ("manifest.json", "\"polynomial\"", "\"superpolynomial\"", "no_polynomial_bound"),
        ("manifest.json", "\"claim\":\"attribute\"", "\"claim\":\"auxiliary\"", "bound_X"),
        ("manifest.json", "\"Makefile\"", "\"../p.oo\"", "../p.oo"),
        ("manifest.json", "\"format\":1", "\"format\":2", "format 2"),
        ("README.md", "`X <= 0`", "`X <= 1`", "table"),
    ];
    for (file, old, new, word) in edits {
        let folder = archive();
        forge(&folder, file, |text| text.replace(old, new));
        fails(&folder, &[file, word]);
    }
}
