//! From bounds over the heads of a round to bounds over what the loop started with.
//!
//! The *cap* of a weight is its value on entry; its heads are within it in every round.

use super::blame::Blame;
use super::ceiling::Query;
use super::chain::{Bound, Chain};
use super::plan::{Point, SummaryId};
use super::search::{Found, Search};
use super::symbols::SymId;
use crate::polynomial::{Hint, Monomial, Normal, Poly, covering, prove};

/// The most cases that the bound after a round is split into.
const ALTERNATIVES: usize = 96;
/// The most symbols that it may have once its names are unfolded.
const UNFOLDED: u32 = 5_000;

/// How a term falls into cases.
enum Fork {
    Leaf(Poly),
    Cases(Poly, Vec<Fork>),
}

impl Fork {
    /// The hint that takes each case in turn, given one for each case of each leaf.
    fn hint(&self, leaf: &impl Fn(&Poly) -> Hint) -> Hint {
        match self {
            Fork::Cases(maximum, forks) => {
                Hint::Split(maximum.clone(), forks.iter().map(|fork| fork.hint(leaf)).collect())
            }
            Fork::Leaf(term) => match &term.cases()[..] {
                [only] => leaf(only),
                cases => Hint::Split(term.clone(), cases.iter().map(leaf).collect()),
            },
        }
    }
}

impl Search<'_> {
    /// Takes a chain on to a bound that mentions no head.
    pub fn lift(&mut self, summary: SummaryId, chain: &mut Chain) -> Found<()> {
        self.absorb(summary, chain);
        let (floor, start) = (self.plan.summaries[summary].floor, self.loops[&summary].start);
        self.extend(chain, Query::new(self.scope(floor), start))
    }

    /// Where the top holds all that a head grows to in a round, puts that head's cap in its place.
    pub fn absorb(&mut self, summary: SummaryId, chain: &mut Chain) {
        while !self.heads_in(summary, &chain.top).is_empty() {
            let Some(top) = Normal::of(&chain.top) else { return };
            let users = &self.loops[&summary].users;
            let mut heads: Vec<SymId> =
                chain.top.vars().iter().flat_map(|x| users.get(x)).flatten().copied().collect();
            heads.sort_unstable();
            heads.dedup();
            let mut steps: Vec<(Poly, SymId)> = heads
                .into_iter()
                .flat_map(|head| Some((self.step(summary, head).ok()?, head)))
                .collect();
            steps.retain(|(step, head)| {
                step.size() <= chain.top.size() && step.as_var() != Some(*head)
            });
            steps.sort_by_key(|(step, _)| std::cmp::Reverse(step.size()));
            let absorbed = steps.into_iter().find_map(|(step, head)| {
                let grown = Normal::of(&step).filter(|grown| grown.within(&top))?;
                self.heads_in(summary, &step).contains(&head).then_some(())?;
                Some((grown, self.capped(summary, head, step)?))
            });
            let Some((grown, bound)) = absorbed else { return };
            let next = top.minus(&grown).plus(Normal::atom(bound.right.clone()));
            chain.spend(next.written(), &Normal::one(), bound);
        }
    }

    /// That `step`, the bound of a head after a round, is within the head's cap.
    fn capped(&mut self, summary: SummaryId, head: SymId, step: Poly) -> Option<Bound> {
        if let Some(known) = self.loops[&summary].capped.get(&head) {
            return known.clone();
        }
        let start = self.loops[&summary].start;
        self.tracked(head).then_some(())?;
        self.promise_for(summary, (Poly::var(head), false)).ok()?;
        self.rounds(summary).capped.insert(head, None);
        let bound =
            self.under_cap(summary, head, step, start).map(|chain| self.plan.note(chain, start));
        self.rounds(summary).capped.insert(head, bound.clone());
        bound
    }

    /// A proof that a term is within the weight of a head as the round begins, and so within its cap.
    pub fn under_cap(
        &mut self,
        summary: SummaryId,
        head: SymId,
        term: Poly,
        at: Point,
    ) -> Option<Chain> {
        let index = self.promise_for(summary, (Poly::var(head), false)).ok()?;
        let promised = self.promise_bound(self.loops[&summary].instance, index);
        let support = self.heads_in(summary, &promised.left);
        // A part of one of the weight's heads may count by its own cap, or as a share of that head.
        let has_parts = self
            .heads_in(summary, &term)
            .iter()
            .any(|x| !support.contains(x) && self.within(*x, &support));
        let mut chain =
            [false, true][..1 + usize::from(has_parts)].iter().find_map(|&as_share| {
                let mut chain = Chain::new(term.clone());
                self.by_cases(summary, &mut chain, &support, |search, case| {
                    let own = |x| support.contains(&x) || as_share && search.within(x, &support);
                    let own =
                        Normal::of(&case.top).ok_or(Blame::NONE)?.filter(|m, _| m.mentions(own));
                    search.lift_rest(summary, case, own).map(drop)
                })
                .ok()?;
                self.reach_by_anatomy(&mut chain, &promised.left, at).then_some(chain)
            })?;
        chain.raise(promised);
        Some(chain)
    }

    /// Whether a place is one of `places`, or lies inside one.
    pub fn within(&self, place: SymId, places: &[SymId]) -> bool {
        self.plan.symbols.outwards(place).any(|around| places.contains(&around))
    }

    /// Splits the top into cases in which no name and no maximum hides one of
    /// the `heads`, has `each` take each case further, and joins them again.
    pub fn by_cases(
        &mut self,
        summary: SummaryId,
        chain: &mut Chain,
        heads: &[SymId],
        mut each: impl FnMut(&mut Self, &mut Chain) -> Found<()>,
    ) -> Found<()> {
        let links = chain.links.len();
        loop {
            let mut names = chain.top.vars();
            names.retain(|&x| self.plan.symbols.definition(x).is_some());
            names.retain(|&x| {
                self.heads_in(summary, &Poly::var(x)).iter().any(|&head| self.within(head, heads))
            });
            let Some(name) = names.into_iter().max() else { break };
            chain.raise(self.primary(name)?);
            if chain.top.size() > UNFOLDED / 10 {
                chain.simplify();
            }
            if chain.top.size() > UNFOLDED {
                return Err(Blame::NONE);
            }
        }
        if chain.links.len() > links {
            chain.simplify();
        }
        let cases = self.alternatives(chain, heads).ok_or(Blame::NONE)?;
        let mut cases: Vec<Chain> = cases.into_iter().map(Chain::new).collect();
        cases.iter_mut().try_for_each(|case| each(self, case))?;
        chain.append(self.plan.case_by_case(cases, self.loops[&summary].start));
        Ok(())
    }

    /// Takes the chain up to a maximum of polynomials in which no maximum mentions one of the heads.
    fn alternatives(&self, chain: &mut Chain, heads: &[SymId]) -> Option<Vec<Poly>> {
        let mut leaves = vec![];
        let Fork::Cases(maximum, forks) = self.fork(&chain.top, heads, &mut leaves)? else {
            return Some(vec![chain.top.clone()]);
        };
        let (cases, reasons) = covering(leaves.iter());
        let top = Poly::maximum(cases.clone());
        let leaf = |case: &Poly| {
            let (i, hint) = reasons[case].clone();
            if cases.len() == 1 {
                hint
            } else {
                Hint::Pick(Poly::one(), top.clone(), i, Box::new(hint))
            }
        };
        let hint = Fork::Cases(maximum, forks).hint(&leaf);
        // Where a maximum stands on both sides it cancels, and that hint does not fit.
        if chain.top != top && hint.proves(&chain.claim(&top, &[])) {
            chain.up_to(top, &[], hint);
            return Some(cases);
        }
        chain.reach_by(&top, &[], prove).then_some(cases)
    }

    fn fork(&self, term: &Poly, heads: &[SymId], leaves: &mut Vec<Poly>) -> Option<Fork> {
        let normal = Normal::of(term)?;
        let maxima = normal.terms().flat_map(|(m, _)| Monomial::maxima(m));
        let hiding = maxima.filter(|atom| atom.mentions(|x| self.within(x, heads)));

        let Some(maximum) = hiding.max_by_key(|atom| atom.size()) else {
            leaves.push(normal.written());
            return (leaves.len() <= ALTERNATIVES).then(|| Fork::Leaf(normal.written()));
        };
        let each = maximum
            .cases()
            .into_iter()
            .map(|case| self.fork(&term.replace(maximum, &case), heads, leaves));
        Some(Fork::Cases(maximum.clone(), each.collect::<Option<_>>()?))
    }

    /// Lifts what the top has beyond `own`, and gives that rest before and after.
    pub fn lift_rest(
        &mut self,
        summary: SummaryId,
        chain: &mut Chain,
        own: Normal,
    ) -> Found<(Normal, Poly)> {
        let rest = Normal::of(&chain.top).ok_or(Blame::NONE)?.minus(&own);
        let mut lifted = Chain::new(rest.written());
        if !self.open_places(&lifted.top, self.scope(self.plan.summaries[summary].floor)).is_empty()
        {
            self.lift(summary, &mut lifted)?;
            self.shorten(&mut lifted, self.scope(self.plan.summaries[summary].floor))?;
            let next =
                if own.is_zero() { lifted.top.clone() } else { own.written() + lifted.top.clone() };
            let bound = self.plan.note(lifted.clone(), self.loops[&summary].start);
            chain.spend(next, &Normal::one(), bound);
        }
        Ok((rest, lifted.top))
    }
}
