//! Sizes and times that the interpreter measures on growing inputs.

use num_bigint::BigUint;

use super::Findings;
use crate::analysis::answer::Bounds;
use crate::arithmetic::polynomial::Poly;
use crate::language::run::{self, Choices, Limits, Machine, Value};

const LARGEST_SCALE: u64 = 12;
const INPUTS_PER_SCALE: usize = 12;
const STEPS_PER_RUN: u64 = 500_000;
/// No further scale is begun after this many steps.
const STEPS_IN_ALL: u64 = 10_000_000;

/// What one plot is about.
pub struct Subject<'a> {
    /// The attribute whose final size it shows, or none for time.
    pub attribute: Option<usize>,
    pub parts: &'a Bounds,
    pub bound: Option<&'a Poly>,
}

/// The run of one scale that measured most.
pub struct Point {
    /// The total size of the inputs that the bound depends on.
    pub input: BigUint,
    pub measured: BigUint,
    /// The bound at the initial sizes of that run.
    pub bound: Option<BigUint>,
}

struct Run {
    sizes: Vec<BigUint>,
    finals: Vec<Value>,
    time: u64,
}

impl Subject<'_> {
    fn measured(&self, run: &Run) -> BigUint {
        self.attribute.map_or(run.time.into(), |x| run.finals[x].size())
    }

    fn point(&self, run: &Run) -> Point {
        let own = self.bound.map(Poly::vars).filter(|vars| {
            !vars.is_empty() && vars.iter().all(|&x| (x as usize) < run.sizes.len())
        });
        Point {
            input: own.map_or(run.sizes.iter().sum(), |vars| {
                vars.iter().map(|&x| &run.sizes[x as usize]).sum()
            }),
            measured: self.measured(run),
            bound: self.bound.map(|bound| self.parts.at(&run.sizes)(bound)),
        }
    }
}

/// For each subject, a point for each scale at which some run finished. A witness answers each `any` with `choice`.
pub fn points(findings: &Findings, subjects: &[Subject], choice: i8) -> Vec<Vec<Point>> {
    let (program, machine, mut steps) = (findings.program, Machine::new(findings.program), 0);
    let mut series: Vec<Vec<Point>> = subjects.iter().map(|_| vec![]).collect();
    for scale in 1..=LARGEST_SCALE {
        // Other inputs would stand in for a witness that ran out of steps, and bend its curve down.
        let (inputs, choices) = match findings.witness {
            Some(witness) => {
                (vec![witness(scale)], Choices::default().repeating(vec![choice.into()]))
            }
            None => (run::inputs(program, scale), Choices::default()),
        };
        let limit = if inputs.len() == 1 { STEPS_IN_ALL / 2 } else { STEPS_PER_RUN };
        let (mut runs, mut cut_short) = (vec![], false);
        for (i, mut input) in inputs.into_iter().take(INPUTS_PER_SCALE).enumerate() {
            input.truncate(program.inputs().len());
            input.resize(program.main.attributes, Value::EPS);
            let sizes = input.iter().map(Value::size).collect();
            let run = machine.run(input, &mut choices.clone(), Limits::steps(limit));
            steps += run.steps;
            match run.result {
                Ok(finals) => runs.push(Run { sizes, finals, time: run.time }),
                Err(error) => cut_short |= i == 0 && scale > 1 && error.is_out_of_steps(),
            }
        }
        // The likeliest input has outgrown the steps: what is left would show too little.
        if cut_short && series.iter().any(|points| points.len() > 2) {
            break;
        }
        for (subject, points) in subjects.iter().zip(&mut series) {
            points.extend(
                runs.iter()
                    .rev()
                    .max_by_key(|run| subject.measured(run))
                    .map(|run| subject.point(run)),
            );
        }
        if steps > STEPS_IN_ALL {
            break;
        }
    }
    series.iter_mut().for_each(|points| points.sort_by(|a, b| a.input.cmp(&b.input)));
    series
}
