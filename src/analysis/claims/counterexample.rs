//! The search for a run that ends above a claimed bound.

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use crate::language::program::Program;
use crate::language::run::{Choices, Limits, Machine, Pattern, Start, Value, patterns};

/// How deep lists are, and how large numerals, in the inputs that are tried.
const SCALES: [u64; 10] = [0, 1, 2, 3, 5, 8, 16, 40, 150, 1_000];
const TRIES_PER_SCALE: usize = 120;
/// The steps for all the runs at one scale, and for one of them.
const SCALE_STEPS: u64 = 1_500_000;
const RUN_STEPS: u64 = 300_000;
/// The steps for all the runs at the sizes where the found bound is above the claim.
const AIMED_STEPS: u64 = 20_000_000;
/// The most bytes that a value may take in the message.
const PRINTED: usize = 20_000;
/// The most values of `any` that it may list.
const CHOICES: usize = 2_000;

pub struct Counterexample<T> {
    /// As `oo2coq run` reads it.
    pub input: String,
    pub excess: T,
}

/// A run, as far as it got.
pub struct Ran<'a> {
    pub input: &'a [Value],
    /// The attributes at its end, if it finished.
    pub last: Option<&'a [Value]>,
    pub time: u64,
    pub cost: &'a BigUint,
}

/// How a run exceeds the claim, if it does.
pub type Judge<'a, T> = &'a dyn Fn(&Ran) -> Option<T>;

/// `gap` has sizes at which the found bound is above the claim, if some are known.
pub fn find<T>(
    program: &Program,
    judge: Judge<T>,
    gap: Option<&[(u32, BigUint)]>,
) -> Option<Counterexample<T>> {
    let mut trial = Trial { program, judge, machine: Machine::new(program), steps: 0 };
    let (small, large) = SCALES.split_at(4);
    (small.iter().find_map(|&scale| trial.at_scale(scale)))
        .or_else(|| trial.aimed(gap?))
        .or_else(|| large.iter().find_map(|&scale| trial.at_scale(scale)))
}

struct Trial<'a, T> {
    program: &'a Program,
    judge: Judge<'a, T>,
    machine: Machine<'a>,
    /// What is left for the inputs being tried.
    steps: u64,
}

impl<T> Trial<'_, T> {
    fn at_scale(&mut self, scale: u64) -> Option<Counterexample<T>> {
        let patterns = patterns(&self.machine, scale);
        let mut dice = fastrand::Rng::with_seed(scale);
        let signed = self.program.beyond_classic().is_some();
        self.steps = SCALE_STEPS;
        let tries = patterns.iter().cycle().take(TRIES_PER_SCALE.max(patterns.len()));
        tries.enumerate().find_map(|(turn, pattern)| {
            let mut size = |_: &Pattern| match turn < patterns.len() {
                true => scale,
                false => [0, 1, dice.u64(..=scale), scale][dice.usize(..4)].min(scale),
            };
            let mut input: Vec<_> = pattern.iter().map(|p| p.fill(&mut size)).collect();
            for value in
                input.iter_mut().filter(|_| signed && turn >= patterns.len() && dice.u8(..3) == 0)
            {
                *value = value.as_integer().map_or(value.clone(), |number| Value::integer(-number));
            }
            self.exceeds(input, RUN_STEPS)
        })
    }

    /// Tries these sizes, and some above them, since the found bound may be a little loose.
    fn aimed(&mut self, gap: &[(u32, BigUint)]) -> Option<Counterexample<T>> {
        let mut sizes = vec![BigUint::ZERO; self.program.main.attributes];
        gap.iter().for_each(|(x, size)| sizes[*x as usize] = size.clone());
        let patterns = patterns(&self.machine, 2);
        self.steps = AIMED_STEPS;
        [(1u32, 0u32), (1, 1), (2, 0), (4, 2)].into_iter().find_map(|(factor, more)| {
            patterns.iter().find_map(|pattern| {
                let value = |(pattern, size): (&Pattern, &BigUint)| match size * factor + more {
                    size if matches!(pattern, Pattern::Unary | Pattern::Unused) => {
                        Value::unary(size)
                    }
                    size => pattern.at(size.to_u64().unwrap_or(u64::MAX)),
                };
                self.exceeds(pattern.iter().zip(&sizes).map(value).collect(), AIMED_STEPS / 2)
            })
        })
    }

    fn exceeds(&mut self, mut input: Vec<Value>, most: u64) -> Option<Counterexample<T>> {
        input[self.program.inputs().len()..].fill(Value::EPS);
        let (steps, mut choices) = (self.steps.min(most), Choices::new(vec![], self.steps));
        let run = (steps > 0)
            .then(|| self.machine.run(input.clone(), &mut choices, Limits::steps(steps)))?;
        self.steps = self.steps.saturating_sub(run.steps);
        let last = run.result.as_deref().ok();
        let excess = (self.judge)(&Ran { input: &input, last, time: run.time, cost: &run.cost() })
            .filter(|_| choices.used().len() <= CHOICES)?;
        Some(Counterexample {
            input: Start::new(input, choices.used().to_vec()).words(self.program, PRINTED)?,
            excess,
        })
    }
}
