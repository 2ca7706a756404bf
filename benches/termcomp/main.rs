//! Time bounds for the programs of the Termination Competition, beside its published results.
//!
//! `c.tsv` has the degrees of 2025: the best known, KoAT's and CoFloCo's. `java.tsv` has AProVE's
//! answer on termination. Both are tallied from github.com/TermCOMP/TermCOMP.github.io.

mod c;

use std::fs;
use std::io::{Cursor, Read};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use clap::Parser;
use rayon::prelude::*;
use serde_json::Value;
use zip::ZipArchive;

/// A search that takes longer counts as no answer.
const SECONDS: f64 = 10.0;

/// Compares oo2coq's time bounds with the results of the Termination Competition.
#[derive(Parser)]
#[command(bin_name = "cargo bench --bench termcomp --")]
struct Arguments {
    /// A copy of github.com/TermCOMP/TPDB, with Complexity_C_Integer and Java_Bytecode
    tpdb: PathBuf,
    /// Do not have Coq check the answers
    #[arg(long)]
    no_coq: bool,
    /// Cargo passes this.
    #[arg(long, hide = true)]
    bench: bool,
}

/// Writes a program into a folder, and yields the arguments that name it.
type Prepare = fn(&Path, &Path) -> Result<Vec<String>>;

#[derive(Default)]
struct Outcome {
    /// Empty for a program that is refused.
    verdict: String,
    degree: Option<u64>,
    seconds: f64,
    is_rejected: bool,
}

fn from_c(file: &Path, folder: &Path) -> Result<Vec<String>> {
    let target = folder.join("program.oo");
    fs::write(&target, c::translate(&String::from_utf8_lossy(&fs::read(file)?))?)?;
    Ok(vec![target.display().to_string()])
}

fn from_jar(file: &Path, folder: &Path) -> Result<Vec<String>> {
    let (mut jar, mut sources, mut manifest) =
        (ZipArchive::new(fs::File::open(file)?)?, vec![], String::new());
    jar.by_name("source.zip")?.read_to_end(&mut sources)?;
    jar.by_name("META-INF/MANIFEST.MF")?.read_to_string(&mut manifest)?;
    ZipArchive::new(Cursor::new(sources))?.extract(folder)?;
    let class = manifest
        .lines()
        .find_map(|line| line.strip_prefix("Main-Class:"))
        .context("the manifest names no class")?;
    let class = class.trim().rsplit(['/', '.']).next().unwrap_or_default();
    Ok(vec![
        folder.display().to_string(),
        format!("--entry={class}.main"),
        "--integers=exact".into(),
    ])
}

fn attempt(file: &Path, prepare: Prepare, with_coq: bool) -> Result<Outcome> {
    ensure!(file.is_file(), "{} is missing", file.display());
    let folder = tempfile::tempdir()?;
    let Ok(words) = prepare(file, folder.path())
        .inspect_err(|error| eprintln!("{}: not read: {error}", file.display()))
    else {
        return Ok(Outcome::default());
    };
    let tool = |command: &[&str]| {
        Command::new(env!("CARGO_BIN_EXE_oo2coq")).args(command).arg("--time").args(&words).output()
    };
    let start = Instant::now();
    let (ran, seconds) = (tool(&["bounds", "--json"])?, start.elapsed().as_secs_f64());
    if ran.status.code() == Some(2) {
        return Ok(Outcome::default());
    }
    let time = &serde_json::from_slice::<Value>(&ran.stdout)
        .with_context(|| format!("no answer for {}", file.display()))?["time"];
    let verdict =
        time["verdict"].as_str().filter(|_| seconds <= SECONDS).unwrap_or("unknown").to_owned();
    let check: &[&str] = if verdict == "polynomial" { &["check"] } else { &["check", "--refute"] };
    let is_rejected = with_coq && verdict != "unknown" && !tool(check)?.status.success();
    Ok(Outcome {
        degree: time["degree"].as_u64().filter(|_| verdict == "polynomial"),
        verdict,
        seconds,
        is_rejected,
    })
}

/// Prints the row of one set, and yields the number of its faults.
fn compare(
    arguments: &Arguments,
    folder: &str,
    published: &str,
    prepare: Prepare,
) -> Result<usize> {
    let rows: Vec<Vec<&str>> =
        published.lines().skip(1).map(|line| line.split('\t').collect()).collect();
    let outcomes = rows
        .par_iter()
        .map(|row| attempt(&arguments.tpdb.join(folder).join(row[0]), prepare, !arguments.no_coq));
    let outcomes = outcomes.collect::<Result<Vec<_>>>()?;
    let best = |row: &[&str]| row.get(1).and_then(|degree| degree.parse::<u64>().ok());
    let count = |is_it: &dyn Fn(&[&str], &Outcome) -> bool| {
        rows.iter().zip(&outcomes).filter(|(row, outcome)| is_it(row, outcome)).count()
    };
    let faults = count(&|row, outcome| {
        let contradicts = match &*outcome.verdict {
            "polynomial" => row.get(1) == Some(&"NO"),
            "endless" => row.get(1) == Some(&"YES") || best(row).is_some(),
            "superpolynomial" => best(row).is_some(),
            _ => false,
        };
        (contradicts || outcome.is_rejected)
            .then(|| {
                eprintln!("{}: {} is contradicted, or rejected by Coq", row[0], outcome.verdict)
            })
            .is_some()
    });
    let mut seconds: Vec<_> =
        outcomes.iter().filter(|it| !it.verdict.is_empty()).map(|it| it.seconds).collect();
    seconds.sort_by(f64::total_cmp);
    let [bounded, endless, explosive] = ["polynomial", "endless", "superpolynomial"]
        .map(|verdict| count(&|_, it| it.verdict == verdict));
    let loose = count(&|row, it| it.degree.zip(best(row)).is_some_and(|(own, best)| own > best));
    let (median, slowest) =
        (seconds.get(seconds.len() / 2).unwrap_or(&0.0) * 1e3, seconds.last().unwrap_or(&0.0));
    println!(
        "| {folder} | {} | {} | {bounded} | {loose} | {endless} | {explosive} | {faults} | {median:.0} ms | {slowest:.1} s |",
        rows.len(),
        seconds.len()
    );
    Ok(faults)
}

fn main() -> Result<()> {
    let arguments = Arguments::parse();
    println!(
        "| set | programs | read | bounded | above the best known degree | endless | superpolynomial | faults | median search | slowest |"
    );
    println!("|---|{}", "--:|".repeat(9));
    let faults = compare(&arguments, "Complexity_C_Integer", include_str!("c.tsv"), from_c)?
        + compare(&arguments, "Java_Bytecode", include_str!("java.tsv"), from_jar)?;
    ensure!(faults == 0, "{faults} answers are contradicted or rejected");
    Ok(())
}
