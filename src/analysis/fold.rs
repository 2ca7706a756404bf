//! Putting parts back together: `Place + Speed + 1` is at most the particle.

use num_bigint::BigInt;
use num_traits::{One, Zero};

use super::chain::{Bound, Chain, Source};
use super::plan::Point;
use super::search::Search;
use super::symbols::SymId;
use crate::polynomial::{Monomial, Normal, Poly};

/// When parts are to be replaced by the place around them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fold {
    Never,
    /// If all the fields and the node itself are there, so that nothing is lost.
    Exact,
    /// The same, for one copy of the place.
    Once,
    /// If the node is there.
    ForConstant,
    Always,
}

impl Search<'_> {
    /// Folds the parts in the top's sum, the deepest first. `when` is told a part and the place around it.
    pub fn fold(
        &mut self,
        chain: &mut Chain,
        at: Point,
        mut when: impl FnMut(&mut Self, SymId, SymId) -> Fold,
    ) {
        let mut done = vec![];
        loop {
            let mut parts = chain.top.vars();
            parts.retain(|&place| self.plan.symbols.depth(place) > 0);
            parts.sort_by_key(|&place| std::cmp::Reverse((self.plan.symbols.depth(place), place)));
            let mut normal = None;
            let folded = parts.into_iter().any(|part| {
                let (whole, _) = self.plan.symbols.parent(part).expect("it is a part");
                let how = when(self, part, whole);
                if how == Fold::Never
                    || how == Fold::Once && done.contains(&whole)
                    || how != Fold::Always && self.class_of(whole, at).is_none()
                {
                    return false;
                }
                let Some(normal) = normal.get_or_insert_with(|| Normal::of(&chain.top)) else {
                    return false;
                };
                let cofactors = normal.quotient(&Monomial::of([Poly::var(part)]));
                let mut cofactors = cofactors.terms().map(|(cofactor, _)| cofactor);
                let folded = cofactors.any(|cofactor| {
                    self.fold_once(chain, normal, whole, cofactor, how, at).is_some()
                });
                done.extend(folded.then_some(whole));
                folded
            });
            if !folded {
                return;
            }
        }
    }

    /// Folds what can be without loss, among the places that `may` accepts. A constant could be
    /// the node of any object, so it goes to one copy of the `wanted` places first.
    pub fn rebuild(
        &mut self,
        chain: &mut Chain,
        at: Point,
        wanted: &[SymId],
        may: impl Fn(&Self, SymId) -> bool,
    ) {
        self.fold(chain, at, |search, _, whole| {
            if search.within(whole, wanted) && may(search, whole) {
                Fold::Once
            } else {
                Fold::Never
            }
        });
        self.fold(
            chain,
            at,
            |search, _, whole| if may(search, whole) { Fold::Exact } else { Fold::Never },
        );
    }

    /// Folds the fields of `whole` that `cofactor` multiplies in `top`.
    fn fold_once(
        &mut self,
        chain: &mut Chain,
        top: &Normal,
        whole: SymId,
        cofactor: &Monomial,
        how: Fold,
        at: Point,
    ) -> Option<()> {
        let mut present: Vec<(u32, Monomial)> = vec![];
        for place in top.vars() {
            let term = cofactor.times(&Monomial::of([Poly::var(place)]));
            match self.plan.symbols.parent(place) {
                Some((around, i)) if around == whole && !top.coefficient(&term).is_zero() => {
                    present.push((i, term))
                }
                _ => {}
            }
        }
        let last = present.iter().map(|(i, _)| *i).max()?;
        let mut times = present.iter().map(|(_, term)| top.coefficient(term)).min()?;
        let known =
            self.class_of(whole, at).filter(|known| (last as usize) < self.arity(known.class));
        let alpha =
            known.as_ref().map(|known| BigInt::from(self.plan.symbols.alpha(known.class).clone()));
        let nodes =
            alpha.as_ref().map_or_else(BigInt::zero, |alpha| top.coefficient(cofactor) / alpha);
        let complete = known.as_ref().is_some_and(|known| present.len() == self.arity(known.class));
        if how != Fold::Always && (nodes.is_zero() || how != Fold::ForConstant && !complete) {
            return None;
        }
        let mut next = top.clone();
        let bound = match (known, alpha) {
            (Some(known), Some(alpha)) if !nodes.is_zero() => {
                times = if how == Fold::Once { BigInt::one() } else { times.min(nodes) };
                next.add_term(cofactor.clone(), -(&times * alpha));
                self.opened(whole, &known)
            }
            _ if present.len() == 1 => {
                let part = self.plan.symbols.part(whole, last);
                self.inside(part)?
            }
            _ => self.together(whole, last + 1),
        };
        for (_, term) in present {
            next.add_term(term, -&times);
        }
        next.add_term(cofactor.times(&Monomial::of([Poly::var(whole)])), times.clone());
        chain.spend(next.written(), &Normal::term(cofactor.clone(), times), bound);
        Some(())
    }

    /// The first fields of a place are within it, whatever its class.
    fn together(&mut self, whole: SymId, fields: u32) -> Bound {
        let left =
            Poly::sum(self.plan.symbols.parts(whole, fields as usize).into_iter().map(Poly::var));
        let since = self.plan.symbols.ghost(whole).born;
        Bound { source: Source::Together(whole, fields), left, right: Poly::var(whole), since }
    }

    /// Goes up to `next` if the prover finds a way, with as few facts about parts as will do.
    pub fn reach_by_anatomy(&mut self, chain: &mut Chain, next: &Poly, at: Point) -> bool {
        chain.reach(next, &[])
            || [false, true].into_iter().any(|all| {
                let facts = self.anatomy(&chain.top, next, at, all);
                !facts.is_empty() && chain.reach(next, &facts)
            })
    }

    /// What relates the places of `right` to their parts in `left`, outermost first, as `prove`
    /// takes it. With `all`, each place of `right` whose class is known is opened.
    pub fn anatomy(&mut self, left: &Poly, right: &Poly, at: Point, all: bool) -> Vec<Bound> {
        let symbols = &self.plan.symbols;
        let (small, large) = (left.vars(), right.vars());
        let mut wholes: Vec<(u32, SymId, std::cmp::Reverse<u32>)> = vec![];
        for &place in &small {
            let around: Vec<SymId> = symbols.outwards(place).collect();
            let steps = around.iter().rposition(|whole| large.contains(whole)).unwrap_or(0);
            let fields = around[..steps].iter().flat_map(|&part| symbols.parent(part));
            wholes.extend(
                fields.map(|(whole, i)| (symbols.depth(whole), whole, std::cmp::Reverse(i + 1))),
            );
        }
        let has_node = |&place: &SymId| {
            all && self.class_of(place, at).is_some_and(|known| self.arity(known.class) > 0)
        };
        wholes.extend(
            large
                .into_iter()
                .filter(has_node)
                .map(|place| (symbols.depth(place), place, std::cmp::Reverse(0))),
        );
        wholes.sort_unstable();
        wholes.dedup_by_key(|entry| entry.1);
        let facts = wholes.into_iter().map(|(_, whole, fields)| match self.class_of(whole, at) {
            Some(known) if fields.0 as usize <= self.arity(known.class) => {
                self.opened(whole, &known)
            }
            _ => self.together(whole, fields.0),
        });
        facts.collect()
    }
}
