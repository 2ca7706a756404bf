//! What seems to explode in the measured runs of a family.

use std::cmp::Reverse;

use num_bigint::BigUint;

use super::inputs::BASE;
use crate::analysis::flow::family::Witness;
use crate::language::run::{Choices, Limits, Machine, RunError, Value};

/// The steps for the runs of a family. The first has the least n, and each doubles it.
const SAMPLES: [u64; 5] = [4_000, 20_000, 60_000, 100_000, 100_000];
/// The steps for all runs, and how many more for each instruction of the program.
const STEPS: (u64, u64) = (12_000_000, 2_000);

/// The final size of each attribute, and then the time.
type Row = Vec<BigUint>;

pub struct Probe<'m> {
    machine: &'m Machine<'m>,
    steps_left: u64,
}

impl Witness {
    /// With the steps that the run has taken.
    pub fn measure(&self, machine: &Machine, n: u64, steps: u64) -> (Result<Row, RunError>, u64) {
        let mut choices = Choices::default().repeating(vec![self.choice.into()]);
        let limits = Limits::steps(steps + 8 * machine.length());
        let run = machine.run(self.at(&[n]), &mut choices, limits);
        let row =
            |finals: Vec<Value>| finals.iter().map(Value::size).chain([run.time.into()]).collect();
        (run.result.map(row), run.steps)
    }
}

impl<'m> Probe<'m> {
    pub fn new(machine: &'m Machine<'m>) -> Self {
        Probe { machine, steps_left: STEPS.0 + STEPS.1 * machine.length() }
    }

    /// The positions in a [`Row`], the largest first, each with whether it seems to outgrow every polynomial.
    pub fn exploding(&mut self, witness: &Witness) -> Vec<(usize, bool)> {
        let (mut rows, mut is_cut_short) = (vec![], false);
        for (doublings, steps) in SAMPLES.into_iter().enumerate() {
            if self.steps_left == 0 {
                return vec![];
            }
            let (row, taken) = witness.measure(self.machine, BASE << doublings, steps);
            self.steps_left = self.steps_left.saturating_sub(taken);
            is_cut_short = row.as_ref().is_err_and(RunError::is_out_of_steps);
            let Ok(row) = row else { break };
            rows.push(row);
        }
        let bits = |row: &Row, at: usize| (&row[at] + 1u32).pow(16).bits();
        let explodes = |at: usize| match &rows[..] {
            [first, second] => bits(second, at) > bits(first, at) + 32,
            [.., first, second, third] => {
                let [low, middle, high] = [first, second, third].map(|row| bits(row, at));
                high > middle + 40 && 10 * (high - middle) > 14 * middle.saturating_sub(low)
            }
            _ => is_cut_short,
        };
        let Some(last) = rows.last() else { return vec![] };
        let mut found = Vec::from_iter((0..last.len()).map(|at| (at, explodes(at))));
        found.sort_by_key(|&(at, explodes)| Reverse((explodes, &last[at])));
        found
    }
}
