//! The share of seeded programs that get a bound or a refutation.
//!
//! `cargo bench --bench decided` fails if it is under 99% for the programs without `if`, or under 95% for those with `if` or classes.

#[path = "../tests/generate/mod.rs"]
mod generate;

use std::process::ExitCode;
use std::time::{Duration, Instant};

use oo2coq::{Findings, Verdict};
use rayon::prelude::*;

const PROGRAMS: u64 = 300;
const MOST_UNDECIDED: [usize; 3] = [3, 15, 15];

/// Prints one row of the table, and returns the seeds of the undecided programs.
fn survey(title: &str, write: fn(u64) -> String) -> Vec<u64> {
    let (mut bounded, mut refuted, mut undecided) = (0, 0, vec![]);
    let mut times = vec![Duration::ZERO];
    let results = (0..PROGRAMS).into_par_iter().map(|seed| {
        let program = oo2coq::from_text(&write(seed)).expect("generated programs are well formed");
        let start = Instant::now();
        (Findings::of(&program).verdict(), start.elapsed())
    });
    for (seed, (verdict, time)) in (0..).zip(results.collect::<Vec<_>>()) {
        match verdict {
            Verdict::Polynomial => bounded += 1,
            Verdict::Superpolynomial => refuted += 1,
            Verdict::Unknown => undecided.push(seed),
        }
        times.push(time);
    }
    times.sort();
    let share = f64::from(bounded + refuted) * 100.0 / PROGRAMS as f64;
    let (median, slowest) = (times[times.len() / 2], times[times.len() - 1]);
    let unknown = undecided.len();
    println!(
        "| {title} | {bounded} | {refuted} | {unknown} | {share:.1}% | {median:.1?} | {slowest:.1?} |"
    );
    undecided
}

fn main() -> ExitCode {
    println!(
        "| programs | polynomial | superpolynomial | unknown | decided | median search | slowest |"
    );
    println!("|---|--:|--:|--:|--:|--:|--:|");
    let plain = survey("loops, copies, `new S`, `add`", generate::loops);
    let branching = survey("the same with `if`", generate::branching);
    let rich = survey("classes, calls, `if`, `while`", generate::rich);
    let integers = survey("operators", generate::integers);
    let recursive = survey("recursion", generate::recursive);
    println!(
        "\nUndecided seeds: {plain:?}; with `if`: {branching:?}; with classes: {rich:?}; with operators: {integers:?}; with recursion: {recursive:?}"
    );
    let misses =
        [plain, branching, rich].iter().zip(MOST_UNDECIDED).any(|(seeds, most)| seeds.len() > most);
    if misses { ExitCode::FAILURE } else { ExitCode::SUCCESS }
}
