//! The command line, and its help.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand};
use clap_complete::Shell;

use super::output::Output;
use crate::run::Limits;

#[derive(Debug, Parser)]
#[command(name = "oo2coq", version)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Debug, Subcommand)]
pub enum Command {
    /// Run a program and print the final value of each attribute
    #[command(after_help = "Examples:
  oo2coq run multiply.oo X1=6 X2=7
  oo2coq run --json position.oo W=2 V='Position(1, 0b10)'")]
    Run(Run),

    /// Print the call graph as DOT, with any forbidden cycle in red
    #[command(after_help = "Example:\n  oo2coq graph queue.oo | dot -Tsvg > queue.svg")]
    Graph {
        /// The program, or - for standard input
        file: PathBuf,
        #[command(flatten)]
        output: Output,
    },

    /// Print completions for a shell
    #[command(after_help = "Example:\n  source <(oo2coq completions bash)")]
    Completions {
        shell: Shell,
        #[command(flatten)]
        output: Output,
    },

    /// Print the manual page
    #[command(after_help = "Example:\n  oo2coq man | man -l -")]
    Man {
        #[command(flatten)]
        output: Output,
    },
}

#[derive(Debug, Args)]
pub struct Run {
    /// The program, or - for standard input
    pub file: PathBuf,
    /// Initial values, such as X=3 or V='Position(1, 0b10)'; an attribute not given starts as Eps
    #[arg(value_name = "NAME=VALUE")]
    pub inputs: Vec<String>,
    /// Give up after this many steps
    #[arg(long, alias = "max-steps", value_name = "N", default_value_t = Limits::DEFAULT_STEPS)]
    pub steps: u64,
    /// Print JSON, with each value's size
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub output: Output,
}
