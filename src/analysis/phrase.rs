//! How an obligation reads as a lemma.
//!
//! Where it can, a lemma goes in one step from the sup-interpretations to the weight or
//! the bound, as the paper writes it. Else it is the last step of the chain that the search found.

use super::chain::{Bound, Chain, Link, Source};
use super::plan::ObligationId;
use super::search::Search;
use super::symbols::{Origin, SymId};
use crate::polynomial::{Hint, Poly};

/// The most facts that are put into a lemma, and the most symbols that it may then have.
const FACTS: usize = 12;
const SYMBOLS: u32 = 60;

impl Search<'_> {
    /// Makes the obligation's chain end in one comparison, whose left side its `left` shows.
    pub fn phrase(&mut self, id: ObligationId) {
        let mut chain =
            self.in_one_step(id).unwrap_or_else(|| self.plan.obligations[id].chain.clone());
        if !matches!(chain.links.last(), Some(Link::UpTo(_))) {
            chain.up_to(chain.top.clone(), &[], Hint::Done);
        }
        let mut left = self.plan.obligations[id].left.clone();
        for link in &chain.links {
            match link {
                Link::Raise(bound) => {
                    let right = self.shown(bound);
                    left = self.plan.replace_shown(&left, &bound.left, &right);
                }
                Link::UpTo(last) if self.plan.unfold(&left) != last.claim.goal.left => {
                    left = last.claim.goal.left.clone()
                }
                _ => {}
            }
        }
        let obligation = &mut self.plan.obligations[id];
        (obligation.left, obligation.chain) = (left, chain);
    }

    fn in_one_step(&mut self, id: ObligationId) -> Option<Chain> {
        let obligation = &self.plan.obligations[id];
        let (scope, point, goal) =
            (obligation.scope, obligation.point, obligation.chain.top.clone());
        let (mut chain, kept) = (Chain::new(obligation.chain.start.clone()), goal.vars());
        for _ in 0..FACTS {
            let lower_head = |x: SymId| {
                self.instance_of(x)
                    .is_some_and(|instance| self.plan.instances[instance].point == scope.floor)
                    && !self.within(x, &kept)
            };
            let open = |x: SymId| self.is_open(x, scope) && !self.within(x, &kept);
            let symbols = &self.plan.symbols;
            let places = chain.top.vars().into_iter().filter(|&x| open(x) || lower_head(x));
            let Some(newest) = places.max_by_key(|&x| (symbols.ghost(x).born.depth, x)) else {
                return self.reach_by_anatomy(&mut chain, &goal, point).then_some(chain);
            };
            chain.raise(self.primary(newest).ok()?);
            (chain.top.size() <= SYMBOLS).then_some(())?;
        }
        None
    }

    /// The right side of a bound, as an application if it is one.
    fn shown(&mut self, bound: &Bound) -> Poly {
        match bound.source {
            Source::Below(ghost) => match &self.plan.symbols.ghost(ghost).origin {
                Origin::Name { shown, .. } => shown.clone(),
                _ => bound.right.clone(),
            },
            Source::Promise(instance, index) => {
                let of = &self.plan.instances[instance];
                let definition = self.plan.summaries[of.summary].promises[index]
                    .definition
                    .filter(|_| of.way.is_some());
                definition
                    .map_or(bound.right.clone(), |definition| self.apply_at(instance, definition))
            }
            _ => bound.right.clone(),
        }
    }
}
