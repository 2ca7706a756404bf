//! The Coq library as a whole.

use std::fs;

use crate::certificate::layout::without_comments;
use crate::certificate::library::{self, FILES};
use crate::certificate::scan::forbidden_in;

use crate::tests::support::{coq, path};

#[test]
fn the_project_file_lists_every_file() {
    let folders = fs::read_dir(path("coq")).unwrap().map(|entry| entry.unwrap().path());
    for entry in folders.filter(|path| path.is_dir()).flat_map(|path| fs::read_dir(path).unwrap()) {
        let name = entry.unwrap().file_name().into_string().unwrap();
        if let Some(name) = name.strip_suffix(".v") {
            assert!(FILES.iter().any(|file| file.name == name), "{name}.v is not listed");
        }
    }
}

#[test]
fn the_project_file_silences_what_the_tool_does() {
    let project = fs::read_to_string(path("coq/_CoqProject")).unwrap();
    assert!(project.contains(&format!("\n-arg -w -arg {}\n", library::SILENCED)));
}

#[test]
fn no_file_assumes_anything_or_switches_a_check_off() {
    for file in FILES {
        assert_eq!(forbidden_in(&without_comments(file.text)), None, "{}.v", file.name);
    }
}

/// Rocq 9.3 makes them keywords. Only Ltac's `type of` may stand, and a notation's own `'is'`.
#[test]
fn nothing_is_called_is_or_of() {
    for file in FILES {
        let code = without_comments(file.text).replace("type of", "");
        let mut words = code.split(|c: char| !c.is_alphanumeric() && !"_'".contains(c));
        assert_eq!(words.find(|word| ["is", "of"].contains(word)), None, "{}.v", file.name);
    }
}

/// As modules of one file, which is how a stand-alone certificate holds them.
#[test]
fn it_compiles_without_a_warning_and_rests_on_no_axiom() {
    let files = library::closure(FILES.iter().map(|file| file.name));
    let mut text = library::as_modules(files.iter().map(|file| (file.name, file.text)));
    let mut theorems = vec![];
    for file in files {
        let stated = |line: &str| {
            let rest = line.strip_prefix("Theorem ").or(line.strip_prefix("Lemma "))?;
            Some(rest.split_whitespace().next()?.to_owned())
        };
        // A theorem inside a nested module is reached through those that use it.
        let outer = file.text.split("\nModule ").next().unwrap();
        theorems
            .extend(outer.lines().filter_map(stated).map(|name| format!("{}.{name}", file.name)));
    }
    assert!(theorems.len() > 20);
    text += &crate::prover::print_assumptions(&theorems);
    assert_eq!(coq::compiles_alone(&text).trim(), "Closed under the global context");
}

#[test]
fn coqchk_finds_what_the_compiler_loses_sight_of() {
    let workspace = coq::workspace();
    workspace.compile("Checks/Forged.v", crate::tests::support::UNGUARDED).unwrap();
    let error = workspace.recheck().unwrap_err();
    assert!(error.to_string().contains("IllFormed"), "{error}");
}
