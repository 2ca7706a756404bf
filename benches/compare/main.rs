//! Times oo2coq against its targets and against pymwp, and prints Markdown tables.

mod families;
mod measure;
mod sections;
mod tools;

use std::fs;
use std::io::Write;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use clap::{Parser, ValueEnum};

use families::Family;
use sections::{Bench, Section};
use tools::Tools;

/// Times oo2coq against its targets and against pymwp, and prints Markdown tables.
#[derive(Parser)]
#[command(bin_name = "cargo bench --bench compare --")]
struct Arguments {
    /// The tables to print [default: all]
    sections: Vec<Section>,
    /// Only these families
    #[arg(long, value_delimiter = ',')]
    family: Vec<Family>,
    /// Only this size
    #[arg(long)]
    size: Option<NonZeroUsize>,
    /// Time nothing: write the programs into this folder, or the .oo files to standard output for -
    #[arg(long, value_name = "FOLDER", requires = "size")]
    write: Option<PathBuf>,
    /// Cargo passes this.
    #[arg(long, hide = true)]
    bench: bool,
}

fn main() -> Result<()> {
    let arguments = Arguments::parse();
    let (families, size) = (or_all(arguments.family), arguments.size.map(NonZeroUsize::get));
    if let (Some(folder), Some(n)) = (&arguments.write, size) {
        return families.into_iter().try_for_each(|family| write(family, n, folder));
    }
    println!("Times are wall-clock, with the peak memory. Targets stand in brackets.");
    let mut bench = Bench { tools: Tools::new()?, families, size };
    or_all(arguments.sections).into_iter().try_for_each(|section| bench.print(section))
}

fn or_all<T: ValueEnum>(chosen: Vec<T>) -> Vec<T> {
    if chosen.is_empty() { T::value_variants().to_vec() } else { chosen }
}

fn write(family: Family, n: usize, folder: &Path) -> Result<()> {
    if folder == Path::new("-") {
        return Ok(std::io::stdout().write_all(family.oo(n).as_bytes())?);
    }
    fs::create_dir_all(folder).with_context(|| format!("cannot make {}", folder.display()))?;
    for (extension, text) in [("oo", Some(family.oo(n))), ("c", family.c(n))] {
        let Some(text) = text else { continue };
        let path = folder.join(format!("{}_{n}.{extension}", family.name()));
        fs::write(&path, text).with_context(|| format!("cannot write {}", path.display()))?;
    }
    Ok(())
}
