//! Inputs that suit a program: objects of the right classes, and guards that pick a branch.

use num_bigint::BigInt;

use super::choices::Choices;
use super::domain::fitted;
use super::explore::{Habits, Temper, explore};
use super::machine::{Limits, Machine};
use super::pattern::{MAX_DIGITS, Pattern};
use super::value::Value;
use crate::language::program::Program;

/// The most steps that one search takes, over all its runs.
const SEARCH_STEPS: u64 = 3_000_000;
/// The longest run that is still quick for Coq, besides a few passes over the program.
const LONG_RUN: u64 = 150_000;
const SHORT_RUN: u64 = 2_000;
const RANDOM_TRIES: u64 = 24;

fn tempers() -> impl Iterator<Item = Temper> {
    [Temper::Bold, Temper::Timid].into_iter().chain((0..RANDOM_TRIES).map(Temper::Random))
}

/// Different guesses at the input, each with a pattern for every attribute of `main`, the
/// likeliest first. Lists and other nested objects are about `scale` deep.
pub fn patterns(machine: &Machine, scale: u64) -> Vec<Vec<Pattern>> {
    let habits = Habits::new(machine);
    let limits = Limits::steps(4 * machine.length() + 2 * SHORT_RUN + 40 * scale.min(MAX_DIGITS));
    let (mut found, mut spent, mut repeats) = (Vec::new(), 0, 0);
    for temper in tempers() {
        let (pattern, steps) = explore(machine, &habits, scale, temper, limits);
        if found.contains(&pattern) {
            repeats += 1;
        } else {
            found.push(pattern);
        }
        spent += steps;
        // Several guesses that all agree mean that the program leaves no choice.
        if spent > SEARCH_STEPS || (found.len() == 1 && repeats == 3) {
            break;
        }
    }
    found
}

/// Candidate inputs with numerals of about this size, the likeliest to finish first.
///
/// First come those whose free numerals are all `scale`, then some in which they differ.
/// A run on one of them may still fail or go on for ever.
pub fn inputs(program: &Program, scale: u64) -> Vec<Vec<Value>> {
    let patterns = patterns(&Machine::new(program), scale);
    let mut dice = fastrand::Rng::with_seed(scale);
    let mut found: Vec<Vec<Value>> = Vec::new();
    for turn in 0..patterns.len() + RANDOM_TRIES as usize {
        let mut size = |_: &Pattern| match turn < patterns.len() {
            true => scale,
            false => [0, 1, scale / 2, scale, scale][dice.usize(0..5)].min(scale),
        };
        let input = patterns[turn % patterns.len()].iter().map(|p| p.fill(&mut size)).collect();
        found.extend(fitted(program, input).filter(|input| !found.contains(input)));
    }
    found
}

/// All that decides a run.
#[derive(Clone, Debug)]
pub struct Start {
    pub inputs: Vec<Value>,
    /// The values of `any`, in turn.
    pub choices: Vec<BigInt>,
    /// Those after them, over and over.
    pub repeated: Vec<BigInt>,
}

impl Start {
    pub fn new(inputs: Vec<Value>, choices: Vec<BigInt>) -> Self {
        Start { inputs, choices, repeated: vec![] }
    }

    /// As `oo2coq run` reads it, unless a value takes more than `room` bytes.
    pub fn words(&self, program: &Program, room: usize) -> Option<String> {
        let words = program.inputs().iter().zip(&self.inputs).map(|(attribute, value)| {
            let text = value.show(program, room)?;
            let quote = if text.contains(['(', '[']) { "'" } else { "" };
            Some(format!("{}={quote}{text}{quote}", attribute.name))
        });
        let mut words = words.collect::<Option<Vec<_>>>()?;
        for (flag, values) in [("choose", &self.choices), ("repeat", &self.repeated)]
            .into_iter()
            .filter(|it| !it.1.is_empty())
        {
            words.push(format!(
                "--{flag} {}",
                Vec::from_iter(values.iter().map(BigInt::to_string)).join(",")
            ));
        }
        Some(words.join(" "))
    }
}

/// A small input on which the program finishes soon enough for Coq to repeat the run.
///
/// It prefers a run that enters its loops.
pub fn finished_run(program: &Program) -> Option<Start> {
    let machine = Machine::new(program);
    let habits = Habits::new(&machine);
    let short = [(2, Temper::Bold), (1, Temper::Bold), (2, Temper::Timid), (1, Temper::Timid)];
    let empty = [(0, Temper::Timid)];
    let deep = [(3, Temper::Bold), (8, Temper::Bold)];
    let random = (0..RANDOM_TRIES).map(|seed| (1 + seed % 3, Temper::Random(seed)));
    let short = short.into_iter().chain(empty).chain(deep).chain(random).map(|t| (t, SHORT_RUN));
    let long = [((1, Temper::Bold), LONG_RUN), ((0, Temper::Timid), LONG_RUN)];
    let mut dice = fastrand::Rng::with_seed(0);
    let mut spent = 0;
    for ((scale, temper), steps) in short.chain(long) {
        if spent > SEARCH_STEPS && steps == SHORT_RUN {
            continue;
        }
        let limits = Limits::steps(steps + 8 * machine.length());
        let (pattern, steps) = explore(&machine, &habits, scale, temper, limits);
        spent += steps;
        // A numeral that is first summed and then tested may need a size of its own.
        let random = matches!(temper, Temper::Random(_));
        for varied in [false, true].into_iter().filter(|&varied| random || !varied) {
            let mut size = |leaf: &Pattern| match leaf {
                _ if varied => dice.u64(0..=scale),
                Pattern::Unused => 0,
                _ => scale,
            };
            let input = pattern.iter().map(|p| p.fill(&mut size)).collect();
            let Some(input) = fitted(program, input) else { continue };
            let mut choices = Choices::new(vec![], spent);
            let run = machine.run(input.clone(), &mut choices, limits);
            if run.result.is_ok() {
                return Some(Start::new(input, choices.used().to_vec()));
            }
            spent += run.steps;
        }
    }
    None
}
