//! Runs without end. Some [`trials`] are run, and one that goes on for long is shown to go on for ever:
//! by recurrent [`sets`], or because it comes back to a state.

mod sets;
mod trials;

use std::collections::BTreeSet;

use num_bigint::BigInt;
use rustc_hash::{FxHashMap, FxHashSet};

use self::sets::PERIOD;
pub use self::sets::RecurrentSet;
use self::trials::{Trial, numbers, trials};
use super::symbolic::{ConcreteState, Place, Recursion};
use crate::arithmetic::linear::{Int, Meter};
use crate::language::program::Program;
use crate::language::run::Start;
use crate::language::span::Span;

/// A run is given up once its operators have cost this much, or after so many steps.
const EFFORT: u64 = 100_000;
const STEPS: u64 = 400_000;
/// A run that comes to a head as often as the last of these is looked at after half of each.
const PATIENCE: [usize; 3] = [24, 160, 1_200];
/// With more calls under way than this, a recursion is taken to be what does not end.
const DEEP: usize = 150;

/// How far a search goes.
struct Budget {
    runs: usize,
    steps: u64,
    /// The most runs through the same heads that get a search for invariants, and the work for all.
    candidates: usize,
    work: u64,
}

const THOROUGH: Budget = Budget { runs: 600, steps: 3_000_000, candidates: 24, work: 30_000_000 };
const FAIR: Budget = Budget { runs: 600, steps: 1_000_000, candidates: 24, work: 4_000_000 };
const BRIEF: Budget = Budget { runs: 24, steps: 150_000, candidates: 2, work: 300_000 };

pub struct Endless {
    pub start: Start,
    /// The loop or the method that it comes back to.
    pub span: Span,
    pub recurrence: Recurrence,
}

pub enum Recurrence {
    Set(Box<RecurrentSet>),
    /// `coq/Runs/Cycles.v`: with these choices, the state after `lead` steps comes back `period` steps later.
    Cycle {
        choices: Vec<BigInt>,
        lead: u64,
        period: u64,
    },
}

/// A run that has gone on for long.
struct Watched<'c> {
    heads: Vec<Place>,
    /// Some of its states, each with its position among the heads.
    states: Vec<(usize, ConcreteState<'c>)>,
    /// One that has come back, and the steps for that.
    cycle: Option<(ConcreteState<'c>, u64)>,
    is_deep: bool,
}

impl Endless {
    /// What holds each time that the run comes back, if that is the same each time.
    pub fn invariants(&self, program: &Program) -> Vec<String> {
        if let Recurrence::Set(set) = &self.recurrence { set.invariants(program) } else { vec![] }
    }
}

/// None if the run ends, or takes too long between its heads. The start of each method in `roots` is one.
fn watch<'c>(
    program: &'c Program,
    trial: &Trial,
    roots: &[bool],
    steps: &mut u64,
) -> Option<Watched<'c>> {
    let mut state = ConcreteState::new(program, trial.inputs.clone());
    let mut run = Watched { heads: vec![], states: vec![], cycle: None, is_deep: false };
    // Brent's method: each state is compared with that at the last power of 2.
    let mut marked = None::<(usize, ConcreteState)>;
    let stays = loop {
        let is_huge = || run.heads.len() >= PATIENCE[0] && state.largest() == u64::MAX;
        run.is_deep = state.depth() > DEEP;
        if run.heads.len() == PATIENCE[2] || state.effort > EFFORT || run.is_deep || is_huge() {
            break true;
        }
        if state.steps > STEPS || state.step(&|any| trial.choice(any)).is_none() {
            break false;
        }
        let Some(head) = state.head(roots) else { continue };
        if let Some((at, old)) = marked.as_ref().filter(|_| run.cycle.is_none() && roots.is_empty())
            && run.heads[*at] == head
            && state.is_like(old)
        {
            run.cycle = Some((state.clone(), state.steps - old.steps));
        }
        let at = run.heads.len();
        marked = at.is_power_of_two().then(|| (at, state.clone())).or(marked);
        let is_due = PATIENCE.contains(&(2 * (at + 1)));
        run.states.extend(is_due.then(|| (at, state.clone())));
        run.heads.push(head);
    };
    *steps += state.steps + state.effort;
    stays.then_some(run)
}

/// The same for a recursion: its states are those in which a method starts.
fn watch_calls<'c>(program: &'c Program, trial: &Trial, steps: &mut u64) -> Option<Watched<'c>> {
    let roots = Vec::from_iter(program.methods.iter().map(|it| it.cycle.is_some()));
    let mut run = watch(program, trial, &roots, steps)?;
    for (at, state) in &mut run.states {
        while !run.heads.get(*at)?.0.is_empty() {
            state.step(&|any| trial.choice(any))?;
            *at += usize::from(state.head(&roots).is_some());
        }
    }
    Some(run)
}

pub fn search(program: &Program, meter: &Meter) -> Option<Endless> {
    among(program, &numbers(program), &THOROUGH, meter)
}

/// Whether a shorter search finds a run.
pub fn seems_endless(program: &Program) -> bool {
    among(program, &numbers(program), &FAIR, &Meter::default()).is_some()
}

/// A brief search among inputs at the ends of types with so many binary digits.
pub fn at_the_edges(program: &Program, widths: &[u32]) -> Option<Endless> {
    let ends = widths.iter().map(|bits| Int::from(2).pow(*bits as usize - 1));
    let numbers = ends.flat_map(|end| [&end - 1, Int::ZERO, -&end, Int::ONE, &end - 2]);
    among(program, &Vec::from_iter(numbers), &BRIEF, &Meter::default())
}

fn among(program: &Program, numbers: &[Int], budget: &Budget, meter: &Meter) -> Option<Endless> {
    let (fuel, mut steps) = (&meter.fuel(budget.work), 0);
    let (mut tried, mut seen) =
        (FxHashMap::<BTreeSet<Place>, usize>::default(), FxHashSet::default());
    for trial in trials(program, numbers).take(budget.runs).flatten() {
        let (mut run, mut recursion) =
            (watch(program, &trial, &[], &mut steps), Recursion::Followed);
        if run.as_ref().is_some_and(|it| it.is_deep) {
            (run, recursion) = (watch_calls(program, &trial, &mut steps), Recursion::Afresh);
        }
        let Watched { heads, states, cycle, .. } =
            run.unwrap_or(Watched { heads: vec![], states: vec![], cycle: None, is_deep: false });
        for (at, state) in states {
            let late = &heads[at..];
            let count = tried.entry(late.iter().cloned().collect()).or_default();
            let key = || {
                format!("{:?} {:?}", &late[..late.len().min(PERIOD)], state.alone().symbolic(&[]).1)
            };
            if *count < budget.candidates && seen.insert(key()) {
                *count += 1;
                if let Some(set) = sets::search(program, (&trial, recursion), &state, late, fuel) {
                    let span = set.proof.stations[RecurrentSet::HEAD].span;
                    return Some(Endless {
                        start: trial.start(state),
                        span,
                        recurrence: Recurrence::Set(set.into()),
                    });
                }
            }
        }
        if let Some((state, period)) = cycle {
            return by_cycle(&trial, state, period);
        }
        if steps > budget.steps || fuel.is_spent() {
            break;
        }
    }
    None
}

/// Coq tells a variable that was never assigned from one that holds 0, so the cycle is taken a second time.
fn by_cycle(trial: &Trial, state: ConcreteState, period: u64) -> Option<Endless> {
    let (mut last, lead, span) = (state.clone(), state.steps, state.span()?);
    (0..period).try_for_each(|_| last.step(&|any| trial.choice(any)))?;
    let recurrence = Recurrence::Cycle { choices: last.choices, lead, period };
    Some(Endless { start: trial.start(state), span, recurrence })
}
