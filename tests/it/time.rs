//! What the commands say where time has no bound.

use crate::support::Folder;

fn main_with(commands: &str) -> String {
    format!("Class main {{ var N, X; local I; {commands} }}")
}

#[test]
fn the_witness_of_an_endless_run_is_one_that_run_takes() {
    let source = main_with("while N != 0 && any > 0 { N := N - 2; }");
    let folder = Folder::with(&[("p.oo", &source)]);
    let answer = folder
        .run(&["bounds", "--json", "--time", "p.oo"])
        .ends(1)
        .says(&["never ends", "p.oo:1:"])
        .json();
    assert_eq!(answer["time"]["verdict"], "endless");
    let words = answer["time"]["witness"]["run"].as_str().unwrap().split(' ');
    folder
        .run(&Vec::from_iter(["run", "--steps", "100000", "p.oo"].into_iter().chain(words)))
        .refuses(1, &["out of steps"]);
    folder.run(&["check", "--refute", "--time", "p.oo"]).ends(0);
}

#[test]
fn a_loop_without_a_bound_is_named_with_its_path() {
    let folder = Folder::with(&[(
        "p.oo",
        &main_with("while N > 1 {\n if N % 2 == 0 then N := N / 2\n else N := 3 * N + 1; }"),
    )]);
    let ran = folder
        .run(&["bounds", "--time", "p.oo"])
        .ends(1)
        .says(&["while N > 1", "on the path where this"]);
    assert!(ran.stdout.contains("time: no bound found"));
    folder.run(&["refute", "--time", "p.oo"]).refuses(1, &["cannot refute"]);
}
