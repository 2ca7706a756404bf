//! Seeded, well-formed programs for tests and benchmarks. A seed always gives the same text.

mod integers;
mod loops;
mod objects;
mod recursive;

pub use integers::integers;
pub use loops::{branching, loops};
pub use objects::rich;
pub use recursive::recursive;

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
