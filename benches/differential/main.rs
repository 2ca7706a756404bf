//! Runs each Java method of a folder under a real `java` and as its translation, on seeded inputs.
//!
//! It fails if the two differ, or if a run exceeds a bound.

mod compare;

use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::Parser;

#[derive(Parser)]
#[command(bin_name = "cargo bench --bench differential --")]
struct Arguments {
    /// A folder of Java files; several may declare the same class
    folder: PathBuf,
    /// The inputs for each method
    #[arg(long, default_value_t = 24)]
    inputs: u32,
    /// Take only every so many files
    #[arg(long, default_value_t = 1)]
    every: usize,
    /// The bounds that no run may exceed
    #[arg(long, default_value = "cost")]
    bounds: compare::Bounds,
    /// Cargo passes this.
    #[arg(long, hide = true)]
    bench: bool,
}

/// The files that one process of `java` gets.
const CHUNK: usize = 200;

fn main() -> Result<()> {
    let arguments = Arguments::parse();
    let files =
        Vec::from_iter(compare::files_in(&arguments.folder)?.into_iter().step_by(arguments.every));
    let mut tally = compare::Tally::default();
    for (at, chunk) in files.chunks(CHUNK).enumerate() {
        let found = compare::compare(chunk, arguments.inputs, arguments.bounds)?;
        found.faults.iter().for_each(|fault| eprintln!("{fault}"));
        eprintln!("{} of {} files", at * CHUNK + chunk.len(), files.len());
        tally.add(found);
    }
    println!(
        "| methods | read | runs compared | of which throw | runs held against a bound | faults |"
    );
    println!("|--:|--:|--:|--:|--:|--:|");
    let compare::Tally { methods, refusals, compared, thrown, bounded, faults, .. } = &tally;
    let read = methods - refusals.len();
    println!("| {methods} | {read} | {compared} | {thrown} | {bounded} | {} |", faults.len());
    ensure!(faults.is_empty(), "the translation and Java differ");
    Ok(())
}
