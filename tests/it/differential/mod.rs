//! A Java method that is read does what a real `java` does, and stays within its bounds.

#[path = "../../../benches/differential/compare.rs"]
mod compare;
mod grammar;
mod links;
mod rings;
mod sharing;
mod typing;

use self::compare::{Bounds, Tally, compare, files_in};
use crate::support::{Folder, path};

#[track_caller]
fn agrees(tally: Tally) -> Tally {
    assert!(tally.faults.is_empty(), "{}", tally.faults.join("\n"));
    tally
}

/// The methods go into several files, each with these classes, so that an error in one costs no other its runs.
#[track_caller]
fn generated(classes: &str, methods: &[String], inputs: u32, bounds: Bounds) -> Tally {
    let folder = Folder::with(&[]);
    for (at, some) in methods.chunks(50).enumerate() {
        folder.write(
            &format!("{at}/Made.java"),
            &format!("{classes}class Made {{\n{}}}", some.concat()),
        );
    }
    let tally = compare(&files_in(&folder.path("")).unwrap(), inputs, bounds).unwrap();
    if let Some(fault) = tally.faults.first() {
        let mut place = fault.split(':');
        let (text, line) =
            (folder.read(place.next().unwrap()), place.next().unwrap().parse::<usize>());
        panic!(
            "{fault}\nin\n{}",
            Vec::from_iter(text.lines().skip(line.unwrap() - 1).take(12)).join("\n")
        );
    }
    tally
}

#[test]
fn the_examples_run_as_under_java_and_within_their_bounds() {
    let tally = agrees(compare(&files_in(&path("examples")).unwrap(), 24, Bounds::All).unwrap());
    assert!(tally.refusals.is_empty() && tally.compared > tally.thrown + 50);
    assert!(tally.bounded.min(tally.timed) > 50, "{} and {} runs", tally.bounded, tally.timed);
}

#[test]
fn the_corpus_runs_as_under_java() {
    let tally =
        agrees(compare(&files_in(&path("tests/corpus")).unwrap(), 8, Bounds::None).unwrap());
    assert!(tally.compared > 4 * tally.methods, "{} runs of {}", tally.compared, tally.methods);
}

#[test]
fn the_models_give_the_results_and_the_exceptions_of_the_jdk() {
    let files = files_in(&path("tests/it/differential/library")).unwrap();
    let tally = agrees(compare(&files, 40, Bounds::None).unwrap());
    assert_eq!((tally.refusals, tally.uncompared), (vec![], vec![]));
    assert!(tally.thrown > tally.methods, "{} runs throw", tally.thrown);
}
