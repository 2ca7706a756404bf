//! Time from the text alone, for programs whose only loop is `loop`: `coq/Machine/Counting.v`.
//!
//! It takes linear work however large the program is, and it can be loose.

use std::collections::{BTreeMap, BTreeSet};

use crate::limits::deep;
use crate::polynomial::{Normal, Poly};
use crate::program::{Body, Command, CommandKind, MethodId, Program, VarId};

pub struct Counted {
    /// The counters of `main` that it never assigns.
    pub steady: BTreeSet<VarId>,
    /// The variable of `formula` that stands for the peak bound.
    pub top: u32,
    pub formula: Poly,
}

struct Counter {
    steady: BTreeSet<VarId>,
    top: Option<u32>,
    prices: BTreeMap<MethodId, Normal>,
}

impl Counted {
    /// `peak` is the number of shared parts of the peak bound, if there is one.
    pub fn of(program: &Program, peak: Option<usize>) -> Option<Counted> {
        program.beyond_classic().is_none().then_some(())?;
        let top = (program.main.attributes + peak.unwrap_or(0)) as u32;
        let mut counter =
            Counter { steady: BTreeSet::new(), top: peak.map(|_| top), prices: BTreeMap::new() };
        for id in program.used_methods() {
            let price = counter.block(&program.method(id).body.commands)?.plus(Normal::one());
            counter.prices.insert(id, price);
        }
        counter.steady = steady(&program.main);
        let formula = counter.block(&program.main.commands)?.written();
        Some(Counted { steady: counter.steady, top, formula })
    }

    pub fn needs_peak(&self) -> bool {
        self.formula.mentions(|x| x == self.top)
    }

    pub fn bound(&self, peak: Option<&Poly>) -> Poly {
        peak.map_or(self.formula.clone(), |peak| self.formula.replace(&Poly::var(self.top), peak))
    }
}

fn steady(main: &Body) -> BTreeSet<VarId> {
    let (mut counters, mut assigned) = (BTreeSet::new(), BTreeSet::new());
    for command in &main.commands {
        command.walk(&mut |command| match &command.kind {
            CommandKind::Assign(x, _) => assigned.extend([*x]),
            CommandKind::Call(call) => {
                assigned.extend(main.holders(call.receiver).into_iter().chain(call.result))
            }
            CommandKind::Loop { counter, .. } if (counter.0 as usize) < main.attributes => {
                counters.extend([*counter])
            }
            _ => {}
        });
    }
    &counters - &assigned
}

impl Counter {
    fn block(&self, commands: &[Command]) -> Option<Normal> {
        commands.iter().try_fold(Normal::default(), |sum, command| {
            Some(sum.plus(deep(|| self.command(command))?))
        })
    }

    fn command(&self, command: &Command) -> Option<Normal> {
        match &command.kind {
            CommandKind::Assign(..) => Some(Normal::default()),
            CommandKind::Call(call) => Some(
                call.targets
                    .iter()
                    .fold(Normal::default(), |sum, id| sum.plus(self.prices[id].clone())),
            ),
            CommandKind::If { yes, no, .. } => Some(self.block(yes)?.plus(self.block(no)?)),
            CommandKind::Loop { counter, body, .. } => {
                let rounds = if self.steady.contains(counter) { counter.0 } else { self.top? };
                Normal::atom(Poly::var(rounds)).times(&self.block(body)?.plus(Normal::one()))
            }
            CommandKind::While { .. } => None,
        }
    }
}
