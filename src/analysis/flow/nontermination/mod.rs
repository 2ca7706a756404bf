//! Runs without end: `coq/Flow/Endless.v`.
//!
//! A run that goes on for long is stopped at the head of a loop. The paths from there are searched
//! for invariants as those of a program are. If these rule out each exit and each error, the run
//! never ends.

use std::collections::BTreeSet;

use dashu_int::ops::Abs;
use num_bigint::BigInt;
use rustc_hash::{FxHashMap, FxHashSet};

use super::bounds::BoundTable;
use super::diagnosis::in_layout;
use super::ids::{CutId, LocationId, START};
use super::invariants::infer;
use super::logic::{Form, Kind, Sym};
use super::measures::Model;
use super::proof::{Auditor, Part, Proof, Script};
use super::refinement::{Refinement, refine};
use super::symbolic::Stop;
use super::symbolic::{ConcreteState, FollowedRun, passages, paths};
use super::system::{Arrival, Graph, Location, TransitionSystem};
use crate::arithmetic::linear::{Fuel, Int, Meter, from_big, to_big};
use crate::language::program::{CommandId, Expr, Program};
use crate::language::run::{self, Start, Value};

/// The most runs that are tried, and the most steps in them all.
const RUNS: u64 = 600;
const ALL_STEPS: u64 = 3_000_000;
/// A run is given up once its operators have cost this much.
const EFFORT: u64 = 100_000;
/// A run that comes to the head of a loop as often as the last of these is looked at after half of each.
const PATIENCE: [usize; 3] = [24, 160, 1_200];
/// The most runs that get a search for invariants, and the work for them all.
const CANDIDATES: usize = 24;
const WORK: u64 = 30_000_000;
/// The most items in an array of an input.
const LONGEST: u64 = 110;
/// The longest cycle of heads that gets a location for each.
const PERIOD: usize = 12;

pub struct Endless {
    pub start: Start,
    /// After this many steps and these choices the run is at the second location, with these values in its slots.
    pub steps: u64,
    pub choices: Vec<BigInt>,
    pub slots: Vec<Value>,
    /// The first location only leads to the second.
    pub proof: Proof,
}

/// One way to start a run and to answer each `any`.
struct Trial {
    inputs: Vec<Value>,
    choices: std::cell::RefCell<(FxHashMap<*const Expr, Int>, fastrand::Rng)>,
    numbers: Vec<Int>,
}

impl Endless {
    /// The location at which the run is stopped.
    pub const HEAD: LocationId = LocationId::from_raw_unchecked(1);

    /// What holds each time that the run comes back to its loop, if that is the same each time.
    pub fn invariants(&self, program: &Program) -> Vec<String> {
        let (system, stations) = (&self.proof.system, &self.proof.stations);
        if stations.iter().skip(2).any(|other| other.span == stations[Self::HEAD].span) {
            return vec![];
        }
        let forms: Vec<_> = Script::new(&self.proof, &[])
            .invariants(Self::HEAD)
            .into_iter()
            .map(|i| &system.graph.locations[Self::HEAD].invariants[i])
            .collect();
        let shown = forms
            .iter()
            .filter(|form| !forms.contains(&&-**form) || -**form < ***form)
            .map(|form| {
                let [larger, smaller] = [(*form).clone(), -*form].map(|side| {
                    in_layout(program, &stations[Self::HEAD].layout, &side.cover(&Form::ZERO))
                });
                format!("{larger} {} {smaller}", if forms.contains(&&-*form) { "==" } else { ">=" })
            });
        shown.collect()
    }
}

impl Trial {
    /// The choices of the run for some time on, as a part that repeats after one that does not.
    fn start(&self, mut state: ConcreteState) -> Start {
        let (most, last) =
            (state.choices.len() + 8 * PERIOD * PERIOD, state.steps + ALL_STEPS / 100);
        while state.choices.len() < most
            && state.steps < last
            && state.largest() < u64::MAX
            && state.step(&|any| self.choice(any)).is_some()
        {}
        let all = state.choices;
        let prefix = |period: usize| {
            (0..all.len() - period).rfind(|&i| all[i] != all[i + period]).map_or(0, |i| i + 1)
        };
        let cycles = (1..=all.len() / 4)
            .map(|period| (prefix(period), period))
            .find(|(prefix, _)| 2 * prefix <= all.len());
        let (prefix, period) = cycles.unwrap_or((all.len(), 0));
        Start {
            inputs: self.inputs.clone(),
            choices: all[..prefix].to_vec(),
            repeated: all[prefix..][..period].to_vec(),
        }
    }

    fn choice(&self, any: &Expr) -> Int {
        let (chosen, dice) = &mut *self.choices.borrow_mut();
        chosen
            .entry(any)
            .or_insert_with(|| self.numbers[dice.usize(..self.numbers.len())].clone())
            .clone()
    }
}

/// Small numbers, and those around the program's constants.
fn numbers(program: &Program) -> Vec<Int> {
    let mut constants = BTreeSet::new();
    program.each_in_commands(&mut |expression, _| {
        if let Expr::Unary(n) = expression {
            constants.insert(from_big(&n.clone().into()));
        }
    });
    let around = constants
        .iter()
        .take(40)
        .flat_map(|constant| [-1, 0, 1, 2].map(|by| constant + by))
        .flat_map(|number| [-&number, number]);
    let mut all: Vec<Int> =
        BTreeSet::from_iter(around.chain((-3..=5).chain([8, 13, -7, 21, -20]).map(Int::from)))
            .into_iter()
            .collect();
    all.sort_by_key(|number| (number.clone().abs(), -number));
    all
}

pub fn search(program: &Program, meter: &Meter) -> Option<Endless> {
    let (numbers, fuel) = (numbers(program), &meter.fuel(WORK));
    let patterns: Vec<Vec<Value>> =
        (0..4).flat_map(|scale| run::inputs(program, scale).into_iter().take(6)).collect();
    let (mut steps, mut tried, mut seen) =
        (0, FxHashMap::<BTreeSet<Vec<CommandId>>, usize>::default(), FxHashSet::default());
    for seed in 0..RUNS {
        let mut dice = fastrand::Rng::with_seed(seed);
        let some = numbers[..numbers.len().min(2 + seed as usize / 4)].to_vec();
        let pattern =
            patterns.iter().cycle().nth(seed as usize)?.iter().take(program.inputs().len());
        let inputs = pattern
            .map(|value| {
                varied(value, seed % 4 > 0, &mut || {
                    Value::integer(to_big(&some[dice.usize(..some.len())]))
                })
            })
            .collect();
        let Some(inputs) = run::fitted(program, inputs) else { continue };
        let trial = Trial { inputs, choices: (FxHashMap::default(), dice).into(), numbers: some };
        let (mut state, mut heads, mut samples) =
            (ConcreteState::new(program, trial.inputs.clone()), vec![], vec![]);
        let stays = loop {
            if heads.len() == PATIENCE[2]
                || state.effort > EFFORT
                || state.largest() == u64::MAX && heads.len() >= PATIENCE[0]
            {
                break true;
            }
            if state.step(&|any| trial.choice(any)).is_none() {
                break false;
            }
            heads.extend(state.head().inspect(|_| {
                samples.extend(
                    PATIENCE.contains(&(2 * heads.len())).then(|| (heads.len(), state.clone())),
                )
            }));
        };
        steps += state.steps + state.effort;
        for (at, sample) in samples.iter().filter(|_| stays) {
            let late = &heads[*at..];
            let count = tried.entry(late.iter().cloned().collect()).or_default();
            if *count < CANDIDATES
                && seen.insert(format!(
                    "{:?} {:?}",
                    &late[..late.len().min(PERIOD)],
                    sample.symbolic(&[]).1
                ))
            {
                *count += 1;
                if let Some(found) = recurrent_set(program, &trial, sample, late, fuel) {
                    return Some(found);
                }
            }
        }
        if steps > ALL_STEPS || fuel.is_spent() {
            break;
        }
    }
    None
}

/// The value with other integers in it, and if it `is_stretched` with arrays of other lengths.
fn varied(value: &Value, is_stretched: bool, number: &mut dyn FnMut() -> Value) -> Value {
    let mut fields = vec![];
    if value.as_integer().is_some() {
        return number();
    }
    if let Some(items @ [_, ..]) = value.as_array().filter(|_| is_stretched) {
        let length = number().capped_size().min(LONGEST) as usize;
        return Value::array(
            items.iter().cycle().take(length).map(|item| varied(item, true, number)).collect(),
        );
    }
    value.push_fields(&mut fields);
    let is_list_end = |field: &Value| *field == Value::EPS && value.as_array().is_none();
    Value::object(
        value.class(),
        fields
            .iter()
            .map(
                |field| {
                    if is_list_end(field) {
                        Value::EPS
                    } else {
                        varied(field, is_stretched, number)
                    }
                },
            )
            .collect(),
    )
}

fn recurrent_set(
    program: &Program,
    trial: &Trial,
    sample: &ConcreteState,
    heads: &[Vec<CommandId>],
    fuel: &Fuel,
) -> Option<Endless> {
    let kinds = &Kind::observed(sample.values());
    let (start, values) = sample.symbolic(kinds);
    let followed = FollowedRun {
        kinds,
        places: Some(heads.iter().map(|head| (head.clone(), Stop::Head)).collect()),
        choice: &|any| trial.choice(any),
    };
    let cuts = paths::of_recurrent_set(program, &start, &followed, fuel)?;
    let model = Model::new(program, &cuts, vec![], &fuel.meter);
    let mut plain = Graph::of(&model);
    infer(&model, &mut plain, true, fuel)?;
    let all = plain.locations.indices().skip(1).collect();
    let refined = [Refinement::Peeled, Refinement::Guards]
        .into_iter()
        .filter_map(|how| refine(&model, &plain, &all, how, fuel));
    let unrolled = (2..=PERIOD).filter(|&period| {
        heads.len() >= period && heads.iter().zip(&heads[period..]).all(|(a, b)| a == b)
    });
    let unrolled = unrolled.take(3).filter_map(|period| cycle(&model, &heads[..period]));
    let finer =
        refined.filter(|graph| graph.locations.len() > plain.locations.len()).chain(unrolled);
    let finer = finer.filter_map(|mut graph| infer(&model, &mut graph, true, fuel).map(|()| graph));
    let proof = [plain.clone()].into_iter().chain(finer).find_map(|graph| closed(&model, graph))?;
    let value = |sym: &Sym| {
        if let Sym::Fresh(_, i) = sym { values[*i as usize].clone() } else { Value::EPS }
    };
    Some(Endless {
        start: trial.start(sample.clone()),
        choices: sample.choices.clone(),
        steps: sample.steps,
        slots: cuts[1].layout.passed(&start).iter().map(value).collect(),
        proof,
    })
}

/// A location for each of these heads, which leads only to the next.
fn cycle(model: &Model, heads: &[Vec<CommandId>]) -> Option<Graph> {
    let cuts: Vec<CutId> = heads
        .iter()
        .map(|head| model.cuts.position(|cut| cut.place.0 == *head))
        .collect::<Option<_>>()?;
    let location = |(position, cut): (usize, CutId)| {
        let next = position % cuts.len();
        let arrivals = passages(model.cuts, cut).map(|passage| {
            if passage.to == cuts[next] {
                Arrival::To(Endless::HEAD + next)
            } else {
                Arrival::Nowhere
            }
        });
        Location { cut, invariants: vec![], arrivals: arrivals.collect() }
    };
    Some(Graph {
        locations: [CutId::new(0)]
            .into_iter()
            .chain(cuts.iter().copied())
            .enumerate()
            .map(location)
            .collect(),
    })
}

/// The proof that no path leaves the graph.
fn closed(model: &Model, graph: Graph) -> Option<Proof> {
    (graph.locations[START].arrivals == [Arrival::To(Endless::HEAD)]).then_some(())?;
    let system = TransitionSystem::new(model, graph);
    let mut table = BoundTable::new(model, &system, model.meter.fuel(0));
    let mut auditor = Auditor::new(&mut table);
    auditor.holds(vec![Part::System]).then_some(())?;
    Some(Proof::new(model, &system, auditor.evidence))
}
