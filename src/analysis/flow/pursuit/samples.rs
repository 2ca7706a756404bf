//! What real runs hold at the cuts of their paths.

use std::collections::BTreeMap;

use index_vec::{IndexVec, index_vec};
use rustc_hash::FxHashMap;

use crate::analysis::flow::ids::CutId;
use crate::analysis::flow::logic::{Atom, Form, Measure, Sym};
use crate::analysis::flow::symbolic::{ConcreteState, CutPoint, CutPoints, FollowedRun, Role};
use crate::language::program::Program;
use crate::language::run::Value;

/// The most steps of a run, and the most that its operators may cost.
const STEPS: u64 = 40_000;
const EFFORT: u64 = 200_000;
/// Each of the first visits of a cut is a sample, and after those one in so many, up to a number.
const FIRST: usize = 16;
const STRIDE: usize = 5;
const VISITS: usize = 300;

pub struct Sample {
    /// The parameters, the integers and the lengths.
    pub numbers: BTreeMap<Atom, i64>,
    /// The value or else the length of each item.
    pub arrays: BTreeMap<Sym, Vec<i64>>,
}

pub type Samples = IndexVec<CutId, Vec<Sample>>;

/// A larger number is left out, so that no sum of a few overflows.
fn small(value: &Value) -> Option<i64> {
    let number = value.as_array().map(|items| items.len().into()).or_else(|| value.as_integer())?;
    i32::try_from(number).ok().map(i64::from)
}

impl Sample {
    fn of(state: &ConcreteState, cut: &CutPoint, parameters: &[u64]) -> Sample {
        let given = (0..).map(Sym::Parameter).zip(parameters);
        let numbers = given.map(|(sym, &number)| (Atom::Of(sym, Measure::Val), number as i64));
        let mut sample = Sample { numbers: numbers.collect(), arrays: BTreeMap::new() };
        for (sym, value) in state.slots(&cut.layout) {
            if let Some(items) = value.as_array() {
                sample.numbers.insert(Atom::Of(sym, Measure::Len), items.len() as i64);
                sample
                    .arrays
                    .extend(items.iter().map(small).collect::<Option<_>>().map(|all| (sym, all)));
            } else if cut.opening.known.number(sym) == Some(&Form::of(sym, Measure::Val)) {
                sample
                    .numbers
                    .extend(small(&value).map(|number| (Atom::Of(sym, Measure::Val), number)));
            }
        }
        sample
    }
}

/// Each run comes with the values of its parameters.
pub fn sample<'c>(
    program: &Program,
    (followed, cuts): (&FollowedRun, &CutPoints),
    runs: impl IntoIterator<Item = (ConcreteState<'c>, Vec<u64>)>,
) -> Samples {
    let at = FxHashMap::from_iter(cuts.iter_enumerated().map(|(id, cut)| (&cut.place, id)));
    let (roots, mut samples): (_, Samples) =
        (followed.roots(program), cuts.iter().map(|_| vec![]).collect());
    for (mut state, parameters) in runs {
        let mut visits: IndexVec<CutId, usize> = index_vec![0; cuts.len()];
        let (last, most) = (state.steps + STEPS, state.effort + EFFORT);
        'run: while state.steps < last && state.effort < most {
            let places = state.place(&roots).into_iter().chain(state.call(&roots));
            for id in places.filter_map(|place| at.get(&place).copied()) {
                if matches!(cuts[id].role, Role::Rest) {
                    break 'run;
                }
                if visits[id] < FIRST || visits[id].is_multiple_of(STRIDE) && visits[id] < VISITS {
                    samples[id].push(Sample::of(&state, &cuts[id], &parameters));
                }
                visits[id] += 1;
            }
            if state.step(followed.choice).is_none() {
                break;
            }
        }
    }
    samples
}
