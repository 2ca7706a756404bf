//! What many rounds of a linear map come to. Finds what `grows` in `coq/Refutation/RefutationForms.v` checks.

use super::form::{Form, POWER, SIZE, Symbol};

/// The warm-up stops before coefficients can saturate.
const LARGE: u64 = 1 << 40;
const LARGEST_SEED: u64 = 64;

/// Slot `i` has the symbol `first + i`.
#[derive(Clone, Debug)]
pub struct Recurrence {
    pub first: Symbol,
    /// The slots before the first round.
    pub entering: Vec<Form>,
    /// The slots after a round, over the slots before it.
    pub stepping: Vec<Form>,
    /// Lower bounds that hold from the end of the warm-up on.
    pub settled: Vec<Form>,
    /// Whether a slot then gains 1 in each round.
    pub rising: Vec<bool>,
    /// If not 0, a lower bound that doubles in every `doubling` rounds.
    pub seeds: Vec<u64>,
    pub warm_up: u64,
    pub doubling: u64,
}

impl Recurrence {
    /// Solves the recurrence for at least `count` rounds, and gives the slots after the last.
    /// It stops as soon as `spend` refuses.
    pub fn solve(
        first: Symbol,
        entering: Vec<Form>,
        stepping: Vec<Form>,
        count: &Form,
        spend: &mut impl FnMut(u64) -> Option<()>,
    ) -> Option<(Recurrence, Vec<Form>)> {
        let slots = entering.len();
        let (settled, rising, seeds) = (entering.clone(), vec![false; slots], vec![0; slots]);
        let mut it = Recurrence {
            first,
            entering,
            stepping,
            settled,
            rising,
            seeds,
            warm_up: 0,
            doubling: 0,
        };
        let later = it.settle(count.constant(), spend)?;
        it.find_rising(&later, spend)?;
        if count.coefficient(SIZE) > 0 {
            it.find_seeds(spend)?;
        }
        let rest = count.less(&Form::number(it.warm_up))?;
        let at_last = (0..slots).map(|slot| match (it.seeds[slot], it.rising[slot]) {
            (0, false) => it.settled[slot].clone(),
            (0, true) => it.settled[slot].clone().plus(&rest),
            (seed, _) => Form::number(seed).plus(&Form::term(POWER, seed)),
        });
        let at_last = at_last.collect();
        Some((it, at_last))
    }

    /// The work of one pass over the map. Coq looks slots up in a list.
    fn pass(&self) -> u64 {
        let terms: usize = self.stepping.iter().chain(&self.settled).map(|f| f.terms().len()).sum();
        (1 + terms * (1 + self.stepping.len() / 32) / 2) as u64
    }

    fn advance(&self) -> Vec<Form> {
        self.stepping.iter().map(|form| form.substitute(self.first, &self.settled)).collect()
    }

    /// One round on numbers, without the terms that are not slots, cut off at 2.
    fn push(&self, numbers: &[u64]) -> Vec<u64> {
        let of = |symbol: Symbol| symbol.checked_sub(self.first).map_or(0, |i| numbers[i as usize]);
        let sum = |form: &Form| form.terms().iter().map(|&(x, a)| a * of(x)).sum::<u64>();
        self.stepping.iter().map(|form| sum(form).min(2)).collect()
    }

    /// Warms up, then lowers the bounds until a round keeps them. Returns them after that round.
    fn settle(
        &mut self,
        sure_rounds: u64,
        spend: &mut impl FnMut(u64) -> Option<()>,
    ) -> Option<Vec<Form>> {
        let large = |form: &Form| form.terms().iter().any(|term| term.1 > LARGE);
        let rounds = sure_rounds.min(self.settled.len() as u64 + 2);
        while self.warm_up < rounds && !self.settled.iter().any(large) {
            spend(self.pass())?;
            self.settled = self.advance();
            self.warm_up += 1;
        }
        self.settled = self.settled.iter().map(|form| form.capped(LARGE, 4)).collect();
        loop {
            spend(self.pass())?;
            let later = self.advance();
            let kept: Vec<_> = self.settled.iter().zip(&later).map(|(a, b)| a.meet(b)).collect();
            if kept == self.settled {
                return Some(later);
            }
            self.settled = kept;
        }
    }

    /// The largest part of `chosen` in which each slot reads another.
    fn self_feeding(
        &self,
        mut chosen: Vec<u64>,
        spend: &mut impl FnMut(u64) -> Option<()>,
    ) -> Option<Vec<u64>> {
        loop {
            spend(self.pass())?;
            let kept: Vec<_> =
                self.push(&chosen).iter().zip(&chosen).map(|(a, b)| *a.min(b)).collect();
            if kept == chosen {
                return Some(chosen);
            }
            chosen = kept;
        }
    }

    fn find_rising(
        &mut self,
        later: &[Form],
        spend: &mut impl FnMut(u64) -> Option<()>,
    ) -> Option<()> {
        let gains =
            self.settled.iter().zip(later).map(|(now, next)| next.constant() > now.constant());
        let rising = self.self_feeding(gains.map(u64::from).collect(), spend)?;
        self.rising = rising.iter().map(|&gain| gain > 0).collect();
        Some(())
    }

    /// Finds the largest set of positive slots whose least value some number of rounds doubles.
    fn find_seeds(&mut self, spend: &mut impl FnMut(u64) -> Option<()>) -> Option<()> {
        let mut chosen: Vec<_> = self.settled.iter().map(|form| form.constant().min(1)).collect();
        loop {
            chosen = self.self_feeding(chosen, spend)?;
            let (mut reached, mut rounds) = (chosen.clone(), 0);
            loop {
                spend(self.pass())?;
                let next: Vec<_> =
                    self.push(&reached).iter().zip(&chosen).map(|(a, b)| a * b).collect();
                if next == reached {
                    break;
                }
                (reached, rounds) = (next, rounds + 1);
            }
            let doubled: Vec<_> = reached.iter().map(|times| times / 2).collect();
            if doubled == chosen {
                let members = self.settled.iter().zip(&chosen).filter(|member| *member.1 > 0);
                let seed = members.map(|(form, _)| form.constant()).fold(LARGEST_SEED, u64::min);
                self.seeds = chosen.iter().map(|member| member * seed).collect();
                self.doubling = rounds;
                return Some(());
            }
            chosen = doubled;
        }
    }
}
