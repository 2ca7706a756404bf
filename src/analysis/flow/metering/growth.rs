//! Whether the measured cost of some inputs grows at an order, and how much of `main` it takes for that.

use super::ledger::Factor;
use crate::analysis::flow::family::Witness;
use crate::analysis::flow::symbolic::ConcreteState;
use crate::arithmetic::linear::Meter;
use crate::language::program::Program;

/// The most steps of a run, and the most that its operators may cost.
const STEPS: u64 = 600_000;
/// So many steps of a run are one unit of work.
const STEPS_A_UNIT: u64 = 2;
/// The value of a parameter that a product does not have.
const BASE: u64 = 5;

/// What a family has been measured to do.
pub struct Growth {
    /// How many commands of `main` it takes for the cost to have the order.
    pub commands: usize,
    pub finishes: bool,
    /// The largest parameters that were tried, and the cost of those commands on them.
    pub largest: (Vec<u64>, u64),
}

/// The time and the cost at the end of each command of `main` that a run gets through, and whether it finishes.
fn spending(
    program: &Program,
    witness: &Witness,
    parameters: &[u64],
    meter: &Meter,
) -> (Vec<(u64, u64)>, bool) {
    let (mut state, mut spent) = (ConcreteState::new(program, witness.at(parameters)), vec![]);
    let so_far = |state: &ConcreteState| (state.time, state.time.saturating_add(state.charges));
    let mut later = program.main.commands.iter().skip(1).peekable();
    while state.steps + state.effort < STEPS && state.step(&|_| witness.choice.into()).is_some() {
        spent.extend(
            later.next_if(|next| state.outermost() == Some(next.id)).map(|_| so_far(&state)),
        );
    }
    meter.spend(state.steps / STEPS_A_UNIT);
    spent.extend(state.is_finished().then(|| so_far(&state)));
    (spent, state.is_finished())
}

pub fn measured(
    program: &Program,
    witness: &Witness,
    product: &[Factor],
    meter: &Meter,
) -> Option<Growth> {
    // Three steps of an exponent are as a doubling at the third degree.
    let is_power = product.iter().any(|it| it.is_power());
    let degree = if is_power {
        3
    } else {
        product.iter().filter(|it| matches!(it, Factor::Itself(_))).count() as u32
    };
    let scales: [u64; 3] = match degree {
        _ if is_power => [4, 7, 10],
        0 => [8, 128, 2048],
        1 => [8, 16, 32],
        2 => [6, 12, 24],
        3 => [4, 8, 16],
        _ => [2, 4, 8],
    };
    let parameters = |scale: u64| {
        let is_own = |i: u8| {
            [Factor::Itself(i), Factor::Log(i), Factor::TwoTo(i)]
                .iter()
                .any(|it| product.contains(it))
        };
        Vec::from_iter((0..witness.parameters).map(|i| if is_own(i) { scale } else { BASE }))
    };
    let mut runs = vec![];
    for scale in scales {
        runs.push(spending(program, witness, &parameters(scale), meter));
        // The cost has to rise from each to the next.
        let last = |run: &(Vec<(u64, u64)>, bool)| run.0.last().map_or(0, |it| it.1);
        runs.windows(2).all(|pair| last(&pair[0]) < last(&pair[1])).then_some(())?;
    }
    // One charge can pay for only one factor.
    let counted = |spent: &[(u64, u64)], commands: usize| -> u64 {
        let before = [(0, 0)].iter().chain(spent);
        let each = before
            .zip(spent)
            .take(commands)
            .filter(|(old, new)| product.len() == 1 || old.0 < new.0);
        each.map(|(old, new)| new.1 - old.1).sum()
    };
    // A doubling multiplies the rise by 2 for each degree, and 1.4 is halfway to the degree below.
    // A deeper nest is measured on inputs so small that its lower terms still count.
    let slack = if degree < 3 || is_power { 14 } else { 19 };
    let grows = |&commands: &usize| {
        let [low, middle, high] = [0, 1, 2].map(|at| u128::from(counted(&runs[at].0, commands)));
        low < middle
            && middle < high
            && slack * (high - middle)
                >= (10 << degree) * (middle - low) / if degree == 0 { 4 } else { 1 }
    };
    let passed = runs
        .iter()
        .map(|(spent, finishes)| if *finishes { program.main.commands.len() } else { spent.len() });
    let commands = (1..=passed.min()?).find(grows)?;
    let largest = (parameters(scales[2]), runs[2].0.iter().take(commands).next_back()?.1);
    Some(Growth { commands, finishes: runs.iter().all(|it| it.1), largest })
}
