//! Seeded, well-formed programs for tests and benchmarks. A seed always gives the same text.

mod integers;
mod loops;
mod objects;

pub use integers::integers;
pub use loops::{branching, loops};
pub use objects::rich;

use crate::language::program::Program;
use crate::language::run::{self, Value};

/// A few small inputs on which the program is likely to finish.
pub fn inputs(program: &Program, seed: u64) -> Vec<Vec<Value>> {
    let mut dice = fastrand::Rng::with_seed(seed);
    let mut inputs = run::inputs(program, dice.u64(2..=4));
    dice.shuffle(&mut inputs[1..]);
    inputs.truncate(6);
    inputs
}

/// The text of a block, one command to a line.
fn block(commands: &[String]) -> String {
    let lines = commands.iter().flat_map(|command| command.lines());
    format!("{{\n{}}}", lines.map(|line| format!("  {line}\n")).collect::<String>())
}

fn pick<'a>(dice: &mut fastrand::Rng, names: &[&'a str]) -> &'a str {
    names[dice.usize(..names.len())]
}

/// The names but one.
fn without<'a>(names: &[&'a str], name: &str) -> Vec<&'a str> {
    names.iter().copied().filter(|&other| other != name).collect()
}
