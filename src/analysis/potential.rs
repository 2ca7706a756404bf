//! Potentials: heads that shrink, and so pay for what others gain.

use super::chain::{Bound, Chain};
use super::fold::Fold;
use super::plan::SummaryId;
use super::search::Search;
use super::symbols::SymId;
use super::weights::{Draft, Request};
use crate::polynomial::{Normal, Poly};

/// The most heads that are tried as the source of one weight's gain.
const SOURCES: usize = 8;
/// The most heads that are tried as what a `while` counts down.
const COUNTERS: usize = 12;

/// What the size of `source` is multiplied by in the gains, at most.
fn rate(draft: &Draft, source: SymId) -> Normal {
    let mut rate = Normal::default();
    for (monomial, coefficient) in draft.gains.iter().flat_map(|gain| gain.0.terms()) {
        let Some(atom) = monomial.atoms().iter().find(|atom| atom.mentions(|x| x == source)) else {
            continue;
        };
        let cofactor = monomial.without(atom).expect("it is a factor");
        rate = rate.cover(&Normal::term(cofactor, coefficient.clone()));
    }
    rate
}

impl Search<'_> {
    /// Moves into the potential each head that loses what it adds to the gain, as `Y` in `X.add(Y); Y := 0`.
    pub fn pour(&mut self, request: &Request, mut draft: Draft) -> Draft {
        let summary = request.summary;
        let mut tried = request.members.clone();
        for _ in 0..2 * SOURCES {
            let mut sources: Vec<SymId> =
                draft.gains.iter().flat_map(|gain| gain.0.vars()).collect();
            sources.retain(|&place| self.is_head(summary, place));
            sources.sort_unstable();
            sources.dedup();
            let around = |&source: &SymId| {
                self.plan.symbols.outwards(source).map(move |whole| (source, whole))
            };
            let untried = sources.iter().flat_map(around).find(|(_, whole)| !tried.contains(whole));
            let Some((source, payer)) = untried.filter(|_| sources.len() <= SOURCES) else { break };
            tried.push(payer);
            let rate = rate(&draft, source);
            let unchanged = self.round_end(summary).is_none()
                || self.plan.at_end(summary, 1, &Poly::var(payer)).as_var() == Some(payer);
            let outside = self.scope(self.plan.summaries[summary].floor);
            if unchanged
                || self.is_spent()
                || !self.tracked(payer)
                || rate.is_zero()
                || self.open_places(&rate.written(), outside).iter().any(|&x| x != payer)
            {
                continue;
            }
            let Some(payment) = rate.times(&Normal::atom(Poly::var(payer))) else { continue };
            let Ok(poured) = self.draft(request, draft.potential.clone().plus(payment), false)
            else {
                continue;
            };
            let payers = self.heads_in(summary, &poured.potential.written());
            let left: Vec<SymId> = poured
                .gains
                .iter()
                .flat_map(|gain| self.heads_in(summary, &gain.0.written()))
                .collect();
            if !left.iter().any(|&head| self.within(head, &payers)) {
                draft = poured;
            }
        }
        draft
    }

    /// The heads that a round may take apart.
    fn counters(&mut self, summary: SummaryId) -> Vec<SymId> {
        let rounds = &self.loops[&summary];
        let learned = self
            .plan
            .sites_between(rounds.start, rounds.rest)
            .iter()
            .flat_map(|site| &site.learned);
        let mut counters: Vec<SymId> = vec![];
        for &place in learned.chain(&self.plan.summaries[summary].unknowns) {
            if self.is_head(summary, place)
                && !counters.contains(&place)
                && counters.len() < 4 * COUNTERS
            {
                counters.push(place);
            }
        }
        counters.retain(|&head| {
            let own = |search: &mut Self, step: Poly| {
                search
                    .heads_in(summary, &step)
                    .iter()
                    .any(|&other| search.plan.symbols.depth(other) > 0 || other == head)
            };
            self.tracked(head) && self.step(summary, head).is_ok_and(|step| own(self, step))
        });
        counters.truncate(COUNTERS);
        counters
    }

    /// Each counter, each two together, and all of them.
    fn countdowns(&mut self, summary: SummaryId) -> Vec<Vec<SymId>> {
        let counters = self.counters(summary);
        let mut sums: Vec<Vec<SymId>> = counters.iter().map(|&head| vec![head]).collect();
        let mut innermost = counters.clone();
        innermost.retain(|&head| {
            !counters.iter().any(|&other| other != head && self.within(other, &[head]))
        });
        innermost.retain(|&head| {
            self.step(summary, head).is_ok_and(|step| step.estimate(&|_| 0.0) == 0.0)
        });
        for (i, &first) in innermost.iter().enumerate().take(4) {
            sums.extend(innermost[..i].iter().map(|&second| vec![second, first]));
        }
        sums.extend((innermost.len() > 2).then_some(innermost));
        sums
    }

    /// A proof of `V after a round + 1 <= V`, for a sum `V` of heads.
    pub fn ranking(&mut self, summary: SummaryId) -> Option<Bound> {
        if let Some(known) = &self.loops[&summary].ranking {
            return known.clone();
        }
        let (start, end) = (self.loops[&summary].start, self.round_end(summary)?);
        let found = self.countdowns(summary).into_iter().find_map(|heads| {
            let measure = Poly::sum(heads.iter().map(|&head| Poly::var(head)));
            let mut chain: Chain =
                self.after_round(summary, &(measure.clone() + Poly::one()), true).ok()?;
            self.by_cases(summary, &mut chain, &heads, |search, case| {
                let inside = |search: &mut Self, _, whole| {
                    if search.within(whole, &heads) { Fold::Always } else { Fold::Never }
                };
                search.fold(case, end, inside);
                Ok(())
            })
            .ok()?;
            chain.reach(&measure, &[]).then(|| self.plan.note(chain, start))
        });
        self.rounds(summary).ranking = Some(found.clone());
        found
    }

    /// A draft without a gain, for a `while` in which only the branches that gain count something down.
    pub fn pay_by_branches(&mut self, request: &Request, draft: &Draft) -> Option<Draft> {
        let mut countdowns = self.countdowns(request.summary);
        countdowns.retain(|heads| !heads.iter().any(|head| request.members.contains(head)));
        let pay = |search: &mut Self, draft: &Draft, heads: &[SymId]| {
            let measure = Poly::sum(heads.iter().map(|&head| Poly::var(head)));
            let payment = Normal::of(&(draft.gain() * measure))?;
            search.draft(request, draft.potential.clone().plus(payment), true).ok()
        };
        let mut partial = vec![];
        for heads in &countdowns {
            match pay(self, draft, heads) {
                Some(paid) if paid.gain().is_zero() => return Some(paid),
                paid => partial.extend(paid.map(|paid| (heads, paid))),
            }
        }
        // One counter may be wound up again each time that another goes down.
        partial.iter().take(4).find_map(|(first, draft)| {
            let others = countdowns.iter().take(4).filter(|second| second != first);
            others.filter_map(|second| pay(self, draft, second)).find(|paid| paid.gain().is_zero())
        })
    }
}
