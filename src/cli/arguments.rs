//! The command line, and its help.

use std::ffi::OsString;
use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, Parser, Subcommand};
use clap_complete::Shell;
use num_bigint::BigInt;

use super::output::Output;
use crate::findings::Criterion;
use crate::java::Integers;
use crate::language::run::Limits;

const AFTER_HELP: &str = "Examples:
  oo2coq prog.oo > Prog.v && coqc Prog.v    write a certificate, and have Coq check it
  oo2coq check examples/*.oo                the same for many programs, leaving no files
  oo2coq check Sort.java --entry sort       the same for a Java method
  oo2coq bounds prog.oo                     only the bounds; needs no Coq
  oo2coq run prog.oo X=3 V='Point(1, 2)'    run the program

Exit status:
  0  done
  1  the program is well formed, but the answer is no
  2  bad usage, an unreadable or ill-formed program, or input past a limit
  3  Coq or the JDK is missing, or Coq did not accept a certificate";

/// Finds bounds on a program's cost, its time and the sizes of its objects, and proves them in Coq
///
/// Without a command, it prints a certificate: one Coq file that needs only the standard library.
#[derive(Debug, Parser)]
#[command(name = "oo2coq", version, after_help = AFTER_HELP)]
#[command(args_conflicts_with_subcommands = true, subcommand_negates_reqs = true)]
#[command(arg_required_else_help = true)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Option<Command>,
    /// The program to print a certificate for: a .oo or .java file, a folder of Java files, or - for standard input
    #[arg(required = true)]
    pub file: Option<PathBuf>,
    #[command(flatten)]
    pub start: Start,
    #[command(flatten)]
    pub search: Search,

    #[command(flatten)]
    pub form: Form,

    #[command(flatten)]
    pub output: Output,
}

#[derive(Debug, Subcommand)]
pub enum Command {
    /// Have Coq check a certificate for each program, and print the bounds
    #[command(after_help = "Examples:
  oo2coq check queue.oo ledger.oo
  oo2coq check --refute --json rabbits.oo")]
    Check(Check),

    /// Print the verdict and the bounds on cost, time and sizes, or why there are none; needs no Coq
    #[command(after_help = "Examples:
  oo2coq bounds multiply.oo
  oo2coq bounds --json --criterion paper multiply.oo
  oo2coq bounds --require 'O(a.length*log(a.length))' Sort.java --entry sort")]
    Bounds {
        #[command(flatten)]
        one: OneProgram,
        #[command(flatten)]
        search: Search,
        /// Print JSON
        #[arg(long)]
        json: bool,
    },

    /// Run a program and print the final value of each attribute, and the time used
    #[command(after_help = "Examples:
  oo2coq run multiply.oo X1=6 X2=7
  oo2coq run --json position.oo W=2 V='Position(1, 0b10)'")]
    Run(Run),

    /// Print a certificate that no polynomial bounds the program
    #[command(after_help = "Examples:
  oo2coq refute rabbits.oo -o Rabbits.v && coqc Rabbits.v
  oo2coq refute --time spins.oo -o Spins.v")]
    Refute {
        #[command(flatten)]
        one: OneProgram,
        /// Refute a bound on time: some run never ends, or runs outlast every polynomial
        #[arg(long)]
        time: bool,
        #[command(flatten)]
        form: Form,
    },

    /// Write, or add to, a Coq project that `make` checks with only Coq installed
    #[command(after_help = "Example:\n  oo2coq archive proofs examples/*.oo && make -j -C proofs")]
    Archive {
        /// The archive's folder
        #[arg(value_name = "DIR")]
        folder: PathBuf,
        /// The programs to add or update; - is standard input
        #[arg(required = true, value_name = "FILE")]
        files: Vec<PathBuf>,
        #[command(flatten)]
        start: Start,
        #[command(flatten)]
        search: Search,
    },

    /// Check that an archive's sources, certificates and claims still agree
    #[command(after_help = "Example:\n  oo2coq verify proofs")]
    Verify {
        /// The archive's folder
        #[arg(value_name = "DIR")]
        folder: PathBuf,
        #[command(flatten)]
        prover: Prover,
        #[command(flatten)]
        jdk: Jdk,
        #[command(flatten)]
        output: Output,
    },

    /// Print the call graph as DOT, with any forbidden cycle in red
    #[command(after_help = "Example:\n  oo2coq graph queue.oo | dot -Tsvg > queue.svg")]
    Graph(OneProgram),

    /// Print one HTML page with the bounds, the obligations, the call graph and measured sizes
    #[command(after_help = "Example:\n  oo2coq report particles.oo -o particles.html")]
    Report(Report),

    /// Print the .oo program that stands for a Java method
    #[command(
        after_help = "Example:\n  oo2coq translate Sort.java --entry insertionSort > sort.oo"
    )]
    Translate(OneProgram),

    /// Print the cost of each Java method and each program in some folders; grade them, or compare them with an earlier survey
    #[command(after_help = "Examples:
  oo2coq survey --cost src/
  oo2coq survey --entry sort --require 'O(a.length*log(a.length))' --check submissions/
  oo2coq survey --since old.json --format markdown src/")]
    Survey(Survey),

    /// Write the Coq library as a project, for certificates printed with --linked
    #[command(after_help = "Example:
  oo2coq library OO && make -j -C OO
  oo2coq --linked prog.oo > Prog.v && coqc -Q OO OO Prog.v")]
    Library {
        /// The library's folder
        #[arg(value_name = "DIR")]
        folder: PathBuf,
    },

    /// Print completions for a shell
    #[command(after_help = "Example:\n  source <(oo2coq completions bash)")]
    Completions {
        /// The shell
        #[arg(ignore_case = true)]
        shell: Shell,
        #[command(flatten)]
        output: Output,
    },

    /// Print the manual page
    #[command(after_help = "Example:\n  oo2coq man | man -l -")]
    Man(Output),
}

#[derive(Debug, Args)]
pub struct OneProgram {
    /// The program: a .oo or .java file, a folder of Java files, or - for standard input
    pub file: PathBuf,
    #[command(flatten)]
    pub start: Start,
    #[command(flatten)]
    pub output: Output,
}

#[derive(Debug, Args)]
pub struct Start {
    /// The Java method to start from, such as sort, Sort.sort or Sort.max/2 [default: the only main, or the only public method]
    #[arg(long, value_name = "METHOD")]
    pub entry: Option<String>,
    #[command(flatten)]
    pub java: JavaOptions,
}

#[derive(Debug, Args)]
pub struct JavaOptions {
    /// What Java's int and long are taken to be
    #[arg(long, value_enum, default_value_t)]
    pub integers: Integers,
    /// Leave the files and folders that this matches out of a folder; it may be given again
    #[arg(long, value_name = "GLOB")]
    pub exclude: Vec<String>,
    /// Where javac finds the types of other classes; none of their code is read or run
    #[arg(long, value_name = "PATH")]
    pub class_path: Option<OsString>,
    #[command(flatten)]
    pub jdk: Jdk,
}

#[derive(Debug, Args)]
pub struct Jdk {
    /// The JDK that reads Java, as its folder or its `java` [default: $JAVA_HOME, or else java on the PATH]
    #[arg(long, value_name = "PATH")]
    pub java: Option<PathBuf>,
}

#[derive(Debug, Args)]
pub struct Survey {
    /// Java files, .oo files, and folders of them
    #[arg(required = true, value_name = "PATH")]
    pub paths: Vec<PathBuf>,
    /// How to look for bounds
    #[arg(long, value_enum, default_value_t)]
    pub criterion: Criterion,
    /// Take only the methods of this name, such as sort or Sort.sort
    #[arg(long, value_name = "METHOD")]
    pub entry: Option<String>,
    /// Take tests and build output too
    #[arg(long)]
    pub all: bool,
    /// Ask for the cost alone, which is quick
    #[arg(long)]
    pub cost: bool,
    /// Fail unless each cost is within this order, such as 'O(a.length*log(a.length))'; implies --cost
    #[arg(long, value_name = "ORDER")]
    pub require: Option<String>,
    /// Fail where a cost has a higher order than in this output of `survey --json`, or has lost its bound; implies --cost
    #[arg(long, value_name = "OLD.json")]
    pub since: Option<PathBuf>,
    /// Have Coq check each answer; implies --cost
    #[arg(long)]
    pub check: bool,
    /// How long to wait for the answer on one method
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = seconds)]
    pub patience: Duration,
    /// How to print the rows
    #[arg(long, value_enum, default_value_t)]
    pub format: Format,
    /// The same as --format json
    #[arg(long, conflicts_with = "format")]
    pub json: bool,
    #[command(flatten)]
    pub java: JavaOptions,
    #[command(flatten)]
    pub prover: Prover,
    #[command(flatten)]
    pub output: Output,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, clap::ValueEnum)]
pub enum Format {
    #[default]
    Text,
    Json,
    /// For a comment on a pull request
    Markdown,
    /// SARIF 2.1.0, for a code host's annotations
    Sarif,
    /// One page that works offline
    Html,
}

#[derive(Debug, Args)]
pub struct Search {
    /// How to look for bounds
    #[arg(long, value_enum, default_value_t)]
    pub criterion: Criterion,
    /// Certify only these attributes
    #[arg(long, value_name = "X,Y", value_delimiter = ',')]
    pub only: Vec<String>,
    /// Ask for the time bound, and for no sizes but those of --only
    #[arg(long)]
    pub time: bool,
    /// Ask for the cost alone, which is quick: time and charges, over lengths and with logarithms
    #[arg(long)]
    pub cost: bool,
    /// Ask that the cost be within this order, such as 'O(a.length*log(a.length))'; implies --cost
    #[arg(long, value_name = "ORDER")]
    pub require: Option<String>,
}

#[derive(Debug, Args)]
pub struct Form {
    /// Leave the library out of the certificate; `oo2coq library` writes it
    #[arg(long)]
    pub linked: bool,
}

#[derive(Debug, Args)]
pub struct Prover {
    /// Coq's compiler, such as coqc, rocq or 'rocq compile' [default: $COQC, or else coqc or rocq on the PATH]
    #[arg(long, value_name = "PATH")]
    pub coqc: Option<PathBuf>,
    /// The time limit for each run of Coq
    #[arg(long, value_name = "SECONDS", default_value = "600", value_parser = seconds)]
    pub timeout: Duration,
    /// The most searches or Coq processes at a time [default: the number of cores]
    #[arg(short, long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..))]
    pub jobs: Option<u16>,
}

#[derive(Debug, Args)]
pub struct Check {
    /// The programs; - is standard input
    #[arg(required = true, value_name = "FILE")]
    pub files: Vec<PathBuf>,
    #[command(flatten)]
    pub start: Start,
    #[command(flatten)]
    pub search: Search,
    /// Check that no polynomial bounds each program
    #[arg(long, conflicts_with = "only")]
    pub refute: bool,
    /// Print JSON
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub prover: Prover,
    #[command(flatten)]
    pub output: Output,
}

#[derive(Debug, Args)]
pub struct Run {
    #[command(flatten)]
    pub one: OneProgram,
    /// Initial values, such as X=3 or V='Position(1, 0b10)'; an attribute not given starts as Eps
    #[arg(value_name = "NAME=VALUE")]
    pub inputs: Vec<String>,
    /// The values of `any`, in turn
    #[arg(long, value_name = "3,-1,0", value_delimiter = ',', allow_hyphen_values = true, value_parser = integer)]
    pub choose: Vec<BigInt>,
    /// The values of `any` after those, over and over
    #[arg(long, value_name = "1,0", value_delimiter = ',', allow_hyphen_values = true, value_parser = integer)]
    pub repeat: Vec<BigInt>,
    /// Where the small values of `any` after those are drawn from
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub seed: u64,
    /// Give up after this many steps
    #[arg(long, value_name = "N", default_value_t = Limits::DEFAULT_STEPS)]
    pub steps: u64,
    /// Print JSON, with each value's size
    #[arg(long)]
    pub json: bool,
}

#[derive(Debug, Args)]
pub struct Report {
    #[command(flatten)]
    pub one: OneProgram,
    #[command(flatten)]
    pub search: Search,
    /// Do not run Coq
    #[arg(long)]
    pub no_check: bool,
    #[command(flatten)]
    pub prover: Prover,
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let number = text.parse().ok().filter(|&seconds: &f64| seconds > 0.0);
    let limit = number.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    limit.ok_or("it must be a number of seconds above 0")
}

fn integer(text: &str) -> Result<BigInt, &'static str> {
    text.trim().parse().map_err(|_| "it must be an integer, such as 3 or -1")
}
