//! The project's own `Makefile`, with stand-ins for Cargo and Coq.

use std::process::Command;

use crate::support::{DOUBLING, Folder, MULTIPLY, Ran, path};

#[test]
fn every_example_is_checked_and_again_only_if_its_certificate_changes() {
    let folder = Folder::with(&[
        ("coq/_CoqProject", "One.v\n"),
        ("coq/One.v", ""),
        ("examples/multiply.oo", MULTIPLY),
        ("examples/2 it's-odd.oo", DOUBLING),
    ]);
    std::os::unix::fs::symlink(path("scripts"), folder.path("scripts")).unwrap();
    let compile = r#"for file; do :; done; echo "$file" >> log; touch "${file}o""#;
    folder
        .script("rocq", &format!(r#"[ "$1" = compile -a "$2" != compile ] || exit 1; {compile}"#));
    let checked = |coqc: &str| {
        folder.write("log", "");
        let mut make = Command::new("make");
        make.current_dir(folder.path(".")).env_remove("MAKEFLAGS");
        make.args(["CARGO=true", coqc, concat!("TOOL=", env!("CARGO_BIN_EXE_oo2coq"))]);
        Ran::of(&mut make).ends(0);
        let mut files: Vec<_> = folder.read("log").lines().map(str::to_owned).collect();
        files.sort();
        files
    };
    std::fs::copy(path("Makefile"), folder.path("Makefile")).unwrap();
    let first = checked("COQC=./rocq");
    assert!(folder.read(&first[0]).contains("Theorem no_polynomial_bound"));
    assert_eq!(first[1..], ["build/multiply.v", "build/paper/multiply.v", "coq/One.v"]);
    folder.write("examples/multiply.oo", &format!("{MULTIPLY}// A comment.\n"));
    assert_eq!(checked("COQC=./rocq compile"), [""; 0]);
    folder.write("examples/multiply.oo", &MULTIPLY.replace("add(X2)", "add(1)"));
    assert_eq!(checked("COQC=./rocq compile"), first[1..3]);
}

#[test]
fn where_coq_cannot_be_installed_the_command_is_printed() {
    let folder = Folder::with(&[]);
    for (name, commands) in [("apt-get", "exit 1"), ("id", "echo 1000"), ("grep", "exit 1")] {
        folder.script(name, commands);
    }
    let mut need = Command::new(path("scripts/need"));
    need.arg("coq").env("PATH", folder.path(".")).env_remove("COQC");
    Ran::of(&mut need).refuses(1, &["sudo apt-get install -y coq libcoq-stdlib"]);
}

#[test]
fn brew_is_given_its_own_names() {
    let folder = Folder::with(&[]);
    let mut need = Command::new(path("scripts/need"));
    need.args(["coq", "java", "chromium"]).env_clear().env("PATH", folder.path("."));
    let commands = "brew install coq\n  brew install openjdk\n  brew install --cask chromium\n";
    Ran::of(&mut need).refuses(1, &[commands]);
}

#[test]
fn a_stub_of_chromium_does_not_count_and_the_cure_is_printed() {
    let folder = Folder::with(&[]);
    folder.script("chromium-browser", "echo 'requires the chromium snap to be installed'; exit 1");
    for name in ["apt-get", "grep"] {
        folder.script(name, "exit 0");
    }
    let mut need = Command::new(path("scripts/need"));
    need.arg("chromium").env("PATH", folder.path(".")).env_remove("CHROMIUM");
    Ran::of(&mut need).refuses(1, &["snap install chromium", "Google Chrome", "CHROMIUM"]);
    folder.script("mine", "echo Chromium 120.0.1");
    Ran::of(need.env("CHROMIUM", "mine")).ends(0);
}
