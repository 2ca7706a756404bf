//! The cost of public Java solutions, beside the time complexity that their authors state.
//!
//! A bound meets its label if it grows no faster when all lengths, node counts and integer parameters
//! grow alike, while the values within arrays and objects are huge. Some labels are wrong.

mod articles;
mod growth;

use std::fs;
use std::path::PathBuf;
use std::process::Command;
use std::time::Instant;

use anyhow::{Result, ensure};
use clap::Parser;
use oo2coq::{JavaEntry, JavaFiles};
use rayon::prelude::*;

use articles::Solution;
use growth::Growth;

/// The files that one run of `javac` gets.
const CHUNK: usize = 400;
/// The power of the lengths that a value within an array or an object is taken to be.
const HUGE: f64 = 16.0;

/// Compares oo2coq's bounds on cost with the orders that the authors of public solutions state.
#[derive(Parser)]
#[command(bin_name = "cargo bench --bench solutions --")]
struct Arguments {
    /// A copy of github.com/neetcode-gh/leetcode, with articles/
    checkout: PathBuf,
    /// Take only every so many solutions
    #[arg(long, default_value_t = 1, value_parser = clap::value_parser!(u16).range(1..))]
    every: u16,
    /// Have Coq check this many of the bounds, evenly spread
    #[arg(long, value_name = "N", default_value_t = 200)]
    coq: usize,
    /// Print a line for each solution to standard error
    #[arg(long)]
    each: bool,
    /// Cargo passes this.
    #[arg(long, hide = true)]
    bench: bool,
}

/// The search for a solution that is read.
struct Searched {
    order: Option<String>,
    seconds: f64,
}

fn search(entry: JavaEntry) -> Option<Searched> {
    let (start, method) = (Instant::now(), entry.translate().ok()?);
    let order = method.findings_on_cost().ok()?.cost().order();
    Some(Searched { order, seconds: start.elapsed().as_secs_f64() })
}

fn searches(solutions: &[Solution]) -> Result<Vec<Option<Searched>>> {
    let path = |it: &Solution| format!("{}/Solution.java", it.name);
    let texts = solutions.iter().map(|it| (path(it), it.code.clone().into_bytes()));
    let files = JavaFiles::read(&Vec::from_iter(texts))?;
    let each = solutions.par_iter().map(|solution| {
        let (file, name) = (path(solution), &solution.entry);
        let is_named = |it: &JavaEntry| it.name().split('/').next() == Some(name);
        search(files.entries().filter(is_named).find(|it| it.place().0 == file)?)
    });
    Ok(each.collect())
}

/// Whether the order meets the label, and whether it is below it even where all tables are full.
fn judge(solution: &Solution, order: &str) -> (bool, bool) {
    let growth = |are_tables_full: bool| {
        Growth::of_order(order, &|measure| {
            let input = measure.trim_start_matches("nodes(").split(['.', '[', ')']).next();
            let depth = input.and_then(|it| solution.depths.get(it)).map_or(1, |&it| it);
            match measure {
                _ if measure.starts_with("nodes(") && are_tables_full => depth as f64,
                _ if measure.starts_with("nodes(") || measure.ends_with(".length") => 1.0,
                _ if depth == 0 => 1.0,
                _ => HUGE,
            }
        })
        .unwrap_or_else(|| panic!("cannot read the order {order} of {}", solution.name))
    };
    (growth(false) <= solution.stated, growth(true) < solution.stated)
}

fn is_accepted(solution: &Solution) -> Result<bool> {
    let folder = tempfile::tempdir()?;
    fs::write(folder.path().join("Solution.java"), &solution.code)?;
    let mut check = Command::new(env!("CARGO_BIN_EXE_oo2coq"));
    let ran =
        check.args(["check", "--cost", "--entry", &solution.entry]).arg(folder.path()).output()?;
    if !ran.status.success() {
        eprintln!("{}: {}", solution.name, String::from_utf8_lossy(&ran.stderr));
    }
    Ok(ran.status.success())
}

fn main() -> Result<()> {
    let arguments = Arguments::parse();
    let all = articles::solutions(&arguments.checkout)?.into_iter();
    let all = Vec::from_iter(all.step_by(arguments.every.into()));
    let (mut seconds, mut bounded, mut meets, mut below) = (vec![], vec![], 0, 0);
    for chunk in all.chunks(CHUNK) {
        for (solution, searched) in chunk.iter().zip(searches(chunk)?) {
            let Some(searched) = searched else { continue };
            if arguments.each {
                let order = searched.order.as_deref().unwrap_or("no bound");
                eprintln!(
                    "{}\t{}\t{order}\t{:.2}",
                    solution.name, solution.label, searched.seconds
                );
            }
            seconds.push(searched.seconds);
            let Some(order) = searched.order else { continue };
            let verdict = judge(solution, &order);
            (meets, below) = (meets + usize::from(verdict.0), below + usize::from(verdict.1));
            bounded.push(solution);
        }
    }
    ensure!(!seconds.is_empty(), "no solution was read");
    let count = arguments.coq.min(bounded.len());
    let sample =
        (0..count).into_par_iter().map(|at| is_accepted(bounded[at * bounded.len() / count]));
    let accepted = sample.collect::<Result<Vec<_>>>()?.into_iter().filter(|&it| it).count();
    seconds.sort_by(f64::total_cmp);
    let [median, most] = [10, 19].map(|share| seconds[seconds.len() * share / 20] * 1e3);
    println!(
        "| solutions | read | bounded | meet their label | of which below it | accepted by Coq | median search | 19 of 20 within |"
    );
    println!("|{}", "--:|".repeat(8));
    println!(
        "| {} | {} | {} | {meets} | {below} | {accepted} of {count} | {median:.0} ms | {most:.0} ms |",
        all.len(),
        seconds.len(),
        bounded.len()
    );
    ensure!(accepted == count, "Coq has rejected a bound");
    Ok(())
}
