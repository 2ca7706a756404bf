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
    folder.script("coqc", r#"for file; do :; done; echo "$file" >> log; touch "${file}o""#);
    let checked = || {
        folder.write("log", "");
        let mut make = Command::new("make");
        make.current_dir(folder.path(".")).env_remove("MAKEFLAGS");
        make.args(["CARGO=true", "COQC=./coqc", concat!("TOOL=", env!("CARGO_BIN_EXE_oo2coq"))]);
        Ran::of(&mut make).ends(0);
        let mut files: Vec<_> = folder.read("log").lines().map(str::to_owned).collect();
        files.sort();
        files
    };
    std::fs::copy(path("Makefile"), folder.path("Makefile")).unwrap();
    let first = checked();
    assert!(folder.read(&first[0]).contains("Theorem no_polynomial_bound"));
    assert_eq!(first[1..], ["build/multiply.v", "build/paper/multiply.v", "coq/One.v"]);
    folder.write("examples/multiply.oo", &format!("{MULTIPLY}// A comment.\n"));
    assert_eq!(checked(), [""; 0]);
    folder.write("examples/multiply.oo", &MULTIPLY.replace("add(X2)", "add(1)"));
    assert_eq!(checked(), first[1..3]);
}

#[test]
fn where_coq_cannot_be_installed_the_command_is_printed() {
    let folder = Folder::with(&[]);
    for (name, commands) in [("apt-get", "exit 1"), ("id", "echo 1000"), ("grep", "exit 1")] {
        folder.script(name, commands);
    }
    let mut need = Command::new(path("scripts/need"));
    need.arg("coq").env("PATH", folder.path(".")).env_remove("COQC");
    Ran::of(&mut need).refuses(1, &["sudo apt-get install -y coq"]);
}
