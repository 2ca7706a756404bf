//! What the unit tests share: Coq, the programs on disk, and inputs to run on.

#[path = "../../../tests/common/mod.rs"]
mod common;
pub mod coq;

use std::path::PathBuf;

pub use self::common::*;
use crate::language::program::{self, Program};
use crate::language::run::{self, Choices, Limits, Machine, Outcome, Value};
use crate::system::walk;

/// The `.oo` files below a folder of the repository, sorted.
pub fn programs_in(relative: &str) -> Vec<PathBuf> {
    let files = Vec::from_iter(walk::every(&path(relative), "oo"));
    assert!(!files.is_empty(), "{relative} holds no program");
    files
}

/// A program that must be well formed.
#[track_caller]
pub fn load(text: &str) -> Program {
    program::from_text(text).unwrap_or_else(|errors| panic!("{errors:#?}\nin\n{text}"))
}

/// One run, with the values of `any` that the seed 0 gives.
pub fn run_once(program: &Program, inputs: Vec<Value>, limits: Limits) -> Outcome {
    Machine::new(program).run(inputs, &mut Choices::default(), limits)
}

/// A few small inputs on which the program is likely to finish.
pub fn inputs(program: &Program, seed: u64) -> Vec<Vec<Value>> {
    let mut dice = fastrand::Rng::with_seed(seed);
    let mut inputs = run::inputs(program, dice.u64(2..=4));
    dice.shuffle(&mut inputs[1..]);
    inputs.truncate(6);
    inputs
}

/// Small inputs on which a program is likely to finish. If it has operators, some integers are negative.
pub fn signed_inputs(program: &Program, seed: u64) -> Vec<Vec<Value>> {
    let (mut inputs, mut dice) = (inputs(program, seed), fastrand::Rng::with_seed(seed));
    let has_operators = program.inputs().len() < program.attributes().len();
    for input in &mut inputs {
        input[program.inputs().len()..].fill(Value::EPS);
        for value in input[..program.inputs().len()]
            .iter_mut()
            .filter(|it| has_operators && it.as_integer().is_some())
        {
            *value = Value::integer(dice.i8(-4..=7).into());
        }
    }
    inputs
}

/// Makes each edit wherever it applies, which has to be somewhere.
#[track_caller]
pub fn edited(text: &str, edits: &[(&str, &str)]) -> String {
    edits.iter().fold(text.to_owned(), |text, (old, new)| {
        assert!(text.contains(old), "no `{old}` in\n{text}");
        text.replace(old, new)
    })
}
