//! Final sizes that the interpreter measures on inputs of growing scale.

use num_bigint::BigUint;

use super::Findings;
use crate::run::{self, Limits, Machine, Value};

const LARGEST_SCALE: u64 = 12;
const INPUTS_PER_SCALE: usize = 12;
const STEPS_PER_RUN: u64 = 500_000;
/// No further scale is begun after this many steps.
const STEPS_IN_ALL: u64 = 10_000_000;

/// The run of one scale that left an attribute largest.
pub struct Point {
    pub scale: u64,
    pub size: BigUint,
    /// The attribute's bound at the initial sizes of that run.
    pub bound: Option<BigUint>,
}

/// For each of these attributes, a point for each scale at which some run finished.
pub fn points(findings: &Findings, attributes: &[usize]) -> Vec<Vec<Point>> {
    let (machine, bounds) = (Machine::new(findings.program), &findings.answer.bounds);
    let mut series: Vec<Vec<Point>> = attributes.iter().map(|_| vec![]).collect();
    let mut steps = 0;
    for scale in 1..=LARGEST_SCALE {
        // Other inputs would stand in for a witness that ran out of steps, and bend its curve down.
        let inputs = match findings.witness {
            Some(witness) => vec![witness(scale)],
            None => run::inputs(findings.program, scale),
        };
        let limit = if inputs.len() == 1 { STEPS_IN_ALL / 2 } else { STEPS_PER_RUN };
        let (mut runs, mut cut_short) = (vec![], false);
        for (i, input) in inputs.into_iter().take(INPUTS_PER_SCALE).enumerate() {
            let sizes: Vec<_> = input.iter().map(Value::size).collect();
            match machine.run(input, Limits::steps(limit)) {
                Ok(outcome) => {
                    steps += outcome.steps;
                    runs.push((sizes, outcome.values));
                }
                Err(error) => {
                    steps += error.steps;
                    cut_short |= i == 0 && scale > 1 && error.is_out_of_steps();
                }
            }
        }
        // The likeliest input has outgrown the steps: what is left would show too little.
        if cut_short && series.iter().any(|points| points.len() > 2) {
            break;
        }
        for (&x, points) in attributes.iter().zip(&mut series) {
            let largest = runs.iter().rev().max_by_key(|(_, values)| values[x].size());
            points.extend(largest.map(|(sizes, values)| Point {
                scale,
                size: values[x].size(),
                bound: bounds.attributes[x].as_ref().map(|bound| bounds.at(sizes)(bound)),
            }));
        }
        if steps > STEPS_IN_ALL {
            break;
        }
    }
    series
}
