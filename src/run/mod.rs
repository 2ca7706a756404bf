//! The interpreter: objects, runs as `coq/Trusted/Semantics.v` defines them, and inputs to run on.

mod choices;
mod code;
mod error;
mod evaluate;
mod explore;
mod inputs;
mod machine;
pub(crate) mod operators;
mod pattern;
mod text;
mod value;
mod watcher;

pub use choices::Choices;
pub use error::{Fault, MAX_BITS, MAX_ITEMS, Misuse, RunError};
pub(crate) use inputs::{Start, finished_run};
pub use inputs::{find_finished, inputs, patterns};
pub use machine::{Limits, Machine, Outcome, Timed};
pub use pattern::Pattern;
pub use text::{MAX_PRINTED_BYTES, TooLong, ValueError, show_all};
pub(crate) use value::ARRAY;
pub use value::Value;

use crate::program::Program;

/// Runs `main` once. Attributes beyond the end of `inputs` start as `Eps`.
pub fn run(program: &Program, inputs: Vec<Value>, limits: Limits) -> Result<Outcome, RunError> {
    Machine::new(program).run(inputs, limits)
}
