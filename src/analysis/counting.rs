//! Time from the text alone, for programs whose only loop is `loop`: `coq/Machine/Counting.v`.
//!
//! It takes linear work however large the program is, and it can be loose.

use std::collections::{BTreeMap, BTreeSet};

use crate::arithmetic::polynomial::{Normal, Poly};
use crate::language::limits::deep;
use crate::language::program::{Body, Command, CommandKind, MethodId, Program, VarId};
use crate::language::span::Span;

pub struct Counted {
    /// The counters of `main` that it never assigns.
    pub steady: BTreeSet<VarId>,
    /// The variable of `formula` that stands for the peak bound.
    pub top: u32,
    pub formula: Poly,
    /// What each loop and each method adds itself.
    pub shares: Vec<(Span, Poly)>,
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
        let steady = counter.steady.clone();
        Some(Counted { steady, top, formula, shares: counter.shares(program).unwrap_or_default() })
    }

    pub fn needs_peak(&self) -> bool {
        self.formula.mentions(|x| x == self.top)
    }

    /// The formula, or one of its shares, with the peak bound put in.
    pub fn with_peak(&self, part: &Poly, peak: Option<&Poly>) -> Poly {
        peak.map_or(part.clone(), |peak| part.replace(&Poly::var(self.top), peak))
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
    fn rounds(&self, counter: VarId) -> Option<Normal> {
        Some(Normal::atom(Poly::var(if self.steady.contains(&counter) {
            counter.0
        } else {
            self.top?
        })))
    }

    fn shares(&mut self, program: &Program) -> Option<Vec<(Span, Poly)>> {
        let (mut calls, mut shares) = (BTreeMap::new(), vec![]);
        self.visits(&program.main.commands, &Normal::one(), &mut calls, &mut shares)?;
        self.steady.clear();
        // Callers come after their callees.
        while let Some((id, times)) = calls.pop_last() {
            self.visits(&program.method(id).body.commands, &times, &mut calls, &mut shares)?;
            shares.push((program.method(id).span, times.written()));
        }
        Some(shares)
    }

    /// Notes how often the methods and the loops in some commands run, if those run this often.
    fn visits(
        &self,
        commands: &[Command],
        times: &Normal,
        calls: &mut BTreeMap<MethodId, Normal>,
        shares: &mut Vec<(Span, Poly)>,
    ) -> Option<()> {
        for command in commands {
            match &command.kind {
                CommandKind::Call(call) => call.targets.iter().for_each(|&id| {
                    let earlier = calls.remove(&id).unwrap_or_default();
                    calls.insert(id, earlier.plus(times.clone()));
                }),
                CommandKind::If { yes, no, .. } => [yes, no]
                    .into_iter()
                    .try_for_each(|block| deep(|| self.visits(block, times, calls, shares)))?,
                CommandKind::Loop { counter, body, .. } => {
                    let rounds = self.rounds(*counter)?.times(times)?;
                    deep(|| self.visits(body, &rounds, calls, shares))?;
                    shares.push((command.span, rounds.written()));
                }
                _ => {}
            }
        }
        Some(())
    }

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
                self.rounds(*counter)?.times(&self.block(body)?.plus(Normal::one()))
            }
            CommandKind::While { .. }
            | CommandKind::Store { .. }
            | CommandKind::Jump(..)
            | CommandKind::Charge(_) => None,
        }
    }
}
