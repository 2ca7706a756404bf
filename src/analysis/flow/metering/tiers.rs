//! Finds a tier for each factor of a product, by the linear programs that also find rankings.

use std::collections::{BTreeMap, BTreeSet};

use super::ledger::{Factor, Moves, Purse, Stash, Tier, Turn, moves, purses, source};
use crate::analysis::flow::bounds::{BoundTable, Synthesis, Template};
use crate::analysis::flow::ids::{CutId, EdgeId, START};
use crate::analysis::flow::logic::Form;
use crate::analysis::flow::proof::{Auditor, Evidence};
use crate::analysis::flow::symbolic::Turn as Way;
use crate::arithmetic::linear::Int;

/// The binary digits of a step in the search, and in the proof. That has room for a multiple of the forms.
const SEARCH_BITS: usize = 10;
pub const STEP_BITS: usize = 24;

/// A loop or a recursive method, with the moves that count as its rounds.
pub type Rounds = (CutId, Moves);

/// What pays for the last tier.
#[derive(Clone, Copy, PartialEq)]
pub enum Outlay {
    Cost,
    Time,
}

/// The moves from a head that take a round, or that lead on to a recursive call.
pub fn rounds(table: &BoundTable) -> Vec<Rounds> {
    let (system, mut found) = (table.system, BTreeMap::<CutId, Moves>::new());
    for (edge, own) in moves(system).map(|edge| (edge, &system.edges[edge])) {
        let cut = table.cut(own.from);
        let leaves = own.exit.trace.iter().find(|it| matches!(it.1, Way::Round | Way::Exit));
        let leaves = cut.command().is_some() && leaves.is_some_and(|it| it.1 == Way::Exit);
        if cut.is_head() && !leaves && system.levels[own.from] == system.levels[own.to] {
            found.entry(system.cut(own.from)).or_default().insert(edge);
        }
    }
    found.into_iter().collect()
}

impl Outlay {
    fn on(self, table: &BoundTable, edge: EdgeId, fed: Option<&Moves>) -> Form {
        let exit = &table.system.edges[edge].exit;
        match (fed, self) {
            (Some(fed), _) => Form::constant(u8::from(fed.contains(&edge))),
            (None, Outlay::Cost) => exit.charge.offset(exit.ticks),
            (None, Outlay::Time) => Form::constant(exit.ticks),
        }
    }

    /// Tiers for these factors in some order, of which the first is fed by these moves.
    pub fn tiers(
        self,
        table: &mut BoundTable,
        factors: &[Factor],
        feeding: &Moves,
        loops: &[Rounds],
    ) -> Option<Vec<Tier>> {
        if let [only @ Factor::Itself(_)] = factors {
            return Some(vec![self.tier(table, *only, feeding, None, false)?]);
        }
        for (at, &factor) in factors.iter().enumerate().filter(|it| !factors[..it.0].contains(it.1))
        {
            let others = [&factors[..at], &factors[at + 1..]].concat();
            for (head, rounds) in loops.iter().filter(|it| !it.1.is_empty()) {
                (!table.is_spent()).then_some(())?;
                let Some(tier) =
                    self.tier(table, factor, feeding, Some(rounds), !others.is_empty())
                else {
                    continue;
                };
                let inner = Vec::from_iter(loops.iter().filter(|it| it.0 != *head).cloned());
                let lower = if others.is_empty() {
                    Some(vec![])
                } else {
                    self.tiers(table, &others, rounds, &inner)
                };
                if let Some(lower) = lower {
                    return Some([vec![tier], lower].concat());
                }
            }
        }
        None
    }

    /// With `feeds`, these rounds feed the next tier. They also lower any weighted credit.
    fn tier(
        self,
        table: &mut BoundTable,
        factor: Factor,
        feeding: &Moves,
        rounds: Option<&Moves>,
        feeds: bool,
    ) -> Option<Tier> {
        let (system, mut synthesis) = (table.system, Synthesis::default());
        let weighted = rounds.filter(|_| !matches!(factor, Factor::Itself(_)));
        let weighted = weighted.map(|it| leading_to(table, it, feeding)).unwrap_or_default();
        let mut tier = Tier {
            factor,
            feeding: feeding.clone(),
            stashes: BTreeMap::new(),
            turns: BTreeMap::new(),
        };
        for (location, purse) in system
            .graph
            .locations
            .indices()
            .skip(1)
            .flat_map(|it| purses(table, it).into_iter().map(move |purse| (it, purse)))
        {
            let mut unknown = |is_there: bool| {
                synthesis
                    .templates(table, is_there.then_some(location))
                    .into_values()
                    .next()
                    .unwrap_or_default()
            };
            let (has_weight, is_log) =
                (weighted.contains(&purse), matches!(factor, Factor::Log(_)));
            let (plain, mut weight, top, bottom) = (
                unknown(!is_log),
                unknown(has_weight),
                unknown(has_weight),
                unknown(has_weight && is_log),
            );
            let one =
                Template { terms: Vec::from_iter(weight.terms.last().cloned()), fixed: Form::ZERO };
            let bottom = match factor {
                Factor::TimesLog(..) if has_weight => Template {
                    terms: vec![(synthesis.unknown(Int::ONE), Form::constant(1))],
                    fixed: Form::ZERO,
                },
                _ => bottom,
            };
            weight = if is_log { one } else { weight };
            tier.stashes.insert(purse, Stash { plain, weight, top, bottom });
        }
        for edge in moves(system).filter(|_| !weighted.is_empty()) {
            let from = source(system, edge);
            let has_weight = feeding.contains(&edge)
                || if from == Purse::Own(START) {
                    feeding.is_empty()
                } else {
                    weighted.contains(&from)
                };
            let turn =
                match purses(table, system.edges[edge].to).iter().any(|it| weighted.contains(it)) {
                    true if rounds.is_some_and(|it| it.contains(&edge)) => Turn::Lowers,
                    true => Turn::Keeps,
                    false => Turn::Exhausts,
                };
            tier.turns.extend(has_weight.then_some((edge, turn)));
        }
        for edge in moves(system) {
            let (own, spent) =
                (&system.edges[edge], self.on(table, edge, rounds.filter(|_| feeds)));
            // An exact power has no room for a multiple.
            let bits = if matches!(factor, Factor::TwoTo(_)) { STEP_BITS } else { SEARCH_BITS };
            let mut demands = tier.demands(table, edge, &spent, &Int::from(1 << bits));
            // So a larger step does as well.
            for purse in purses(table, own.to).iter().filter(|_| !factor.is_power()) {
                let Stash { top, bottom, .. } = &tier.stashes[purse];
                demands.extend([top, bottom].map(|it| it.map(|form| own.after(form))));
            }
            demands.retain(|it| !it.is_zero());
            demands.into_iter().for_each(|it| synthesis.require(edge, it));
        }
        let solution = synthesis.solve(table)?;
        for stash in tier.stashes.values_mut() {
            *stash = stash.map(|it| super::ledger::fixed(solution.of(it)));
        }
        tier.stashes.retain(|_, stash| stash.parts().iter().any(|it| !it.fixed.is_zero()));
        Some(tier)
    }

    /// Adds the proofs for a product with this number.
    pub fn audit(
        self,
        table: &mut BoundTable,
        evidence: &Evidence,
        number: usize,
        tiers: &[Tier],
    ) -> Option<Evidence> {
        let of_edge = |edge: EdgeId| {
            let each = tiers.iter().enumerate().flat_map(|(at, tier)| {
                let spent = self.on(table, edge, tiers.get(at + 1).map(|next| &next.feeding));
                tier.demands(table, edge, &spent, &Int::from(1 << STEP_BITS))
            });
            Vec::from_iter(each.enumerate().map(|(position, it)| (edge, position, it.fixed)))
        };
        let demands = Vec::from_iter(moves(table.system).flat_map(of_edge));
        let mut auditor = Auditor::new(table);
        auditor.evidence = evidence.clone();
        demands
            .iter()
            .try_for_each(|(edge, position, form)| auditor.shows(number, *edge, *position, form))?;
        Some(auditor.evidence)
    }
}

/// The purses from which a run can come to one of these rounds, without being fed again.
fn leading_to(table: &BoundTable, rounds: &Moves, feeding: &Moves) -> BTreeSet<Purse> {
    let system = table.system;
    let fed = BTreeSet::from_iter(feeding.iter().map(|&edge| source(system, edge)));
    let (mut found, mut pending) = (BTreeSet::new(), Vec::from_iter(rounds.iter().copied()));
    while let Some(edge) = pending.pop() {
        if !fed.contains(&source(system, edge)) && found.insert(source(system, edge)) {
            pending.extend(&system.into[system.edges[edge].from]);
        }
    }
    found
}
