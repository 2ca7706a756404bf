//! The peak bound: the largest size that any variable of a body, or of what it calls, ever holds.

use super::ceiling::{Kind, Query, Scope};
use super::chain::{Bound, Chain, Source};
use super::plan::{Peak, Point, SummaryId, WatchId};
use super::search::{Found, Search};
use super::symbols::Origin;
use crate::polynomial::{Hint, Poly, covering};

/// The most weights that a size inside a loop is compared with.
const WEIGHTS: usize = 3;

impl Search<'_> {
    /// Bounds the sizes that have been watched from `first` on, and proves each under the ceiling.
    pub fn peak(&mut self, first: WatchId, scope: Scope) -> Found<Peak> {
        if let Some(blame) = self.unwatched.take() {
            return Err(blame);
        }
        let ceiling = self.plan.symbols.fresh(&"peak".into(), scope.floor, Origin::Free);
        let (mut owners, mut chains, mut repeats) = (vec![], vec![], vec![]);
        for id in first..self.plan.watches.len() {
            let watch = &mut self.plan.watches[id];
            let (point, inside, size) = (watch.point, watch.inside, watch.chain.top.clone());
            if let Some(x) = watch.kept {
                watch.chain.raise(Bound {
                    source: Source::Kept(x),
                    left: size,
                    right: Poly::var(ceiling),
                    since: point,
                });
            } else if owners.last().is_some_and(|last| last + 1 == id)
                && self.plan.watches[id - 1].point == point
                && self.plan.watches[id - 1].chain.start == size
            {
                repeats.push(id);
            } else if !size.is_zero() {
                owners.push(id);
                chains.push(self.highest(size, point, inside, scope)?);
            }
        }
        if scope.kind == Kind::Method {
            self.drop_covered_parts(&mut chains);
        }
        let (cases, proofs) = covering(chains.iter().map(|chain| &chain.top));
        for (id, mut chain) in owners.into_iter().zip(chains) {
            let under = |i: usize| Bound {
                source: Source::PeakCase(i),
                left: cases[i].clone(),
                right: Poly::var(ceiling),
                since: scope.floor,
            };
            let own: Vec<&(usize, Hint)> =
                chain.top.cases().iter().map(|case| &proofs[case]).collect();
            let using = |(n, (_, hint)): (usize, &&(usize, Hint))| {
                Hint::Use(Poly::one(), n, Box::new(hint.clone()))
            };
            match &own[..] {
                [(i, _)] if cases[*i] == chain.top => chain.raise(under(*i)),
                [only] => chain.up_to(Poly::var(ceiling), &[under(only.0)], using((0, only))),
                _ => {
                    let given: Vec<Bound> = own.iter().map(|(i, _)| under(*i)).collect();
                    let hint =
                        Hint::Split(chain.top.clone(), own.iter().enumerate().map(using).collect());
                    chain.up_to(Poly::var(ceiling), &given, hint);
                }
            }
            self.plan.watches[id].chain = chain;
        }
        for id in repeats {
            let (chain, point) =
                (self.plan.watches[id - 1].chain.clone(), self.plan.watches[id].point);
            let shared = Chain::of(self.plan.note(chain, point));
            self.plan.watches[id - 1].chain = shared.clone();
            self.plan.watches[id].chain = shared;
        }
        Ok(Peak { ceiling, cases })
    }

    /// The bound of a size at a point, through the loops around that point.
    fn highest(
        &mut self,
        size: Poly,
        at: Point,
        mut inside: Option<SummaryId>,
        scope: Scope,
    ) -> Found<Chain> {
        let mut chain = Chain::new(size);
        while let Some(summary) = inside {
            self.extend(&mut chain, Query::new(self.round_scope(summary), at))?;
            let roots: Vec<_> = self.plan.summaries[summary].unknowns.clone();
            self.rebuild(&mut chain, at, &roots, |search, whole| search.is_head(summary, whole));
            let heads = if chain.top.as_var().is_some_and(|x| self.is_head(summary, x)) {
                vec![]
            } else {
                self.heads_in(summary, &chain.top)
            };
            let mut heads: Vec<_> = heads.into_iter().map(|head| self.weighable(head)).collect();
            heads.sort_by_key(|&head| (self.plan.symbols.depth(head), std::cmp::Reverse(head)));
            heads.iter().for_each(|&head| drop(self.component(summary, head)));
            let top = chain.top.clone();
            let mut absorbed = Chain::new(top.clone());
            self.absorb(summary, &mut absorbed);
            let whole = absorbed.top.size() == 1 && !absorbed.links.is_empty();
            let mut tries =
                heads.into_iter().take(if whole || self.is_spent() { 0 } else { WEIGHTS });
            chain.append(
                tries
                    .find_map(|head| self.under_cap(summary, head, top.clone(), at))
                    .unwrap_or(absorbed),
            );
            inside = self.loops[&summary].outer;
        }
        self.extend(&mut chain, Query::new(scope, at))?;
        if scope.kind == Kind::Method {
            let own: Vec<_> = chain
                .top
                .vars()
                .into_iter()
                .map(|place| self.plan.symbols.root(place))
                .min()
                .into_iter()
                .collect();
            self.rebuild(&mut chain, at, &own, |_, _| true);
        }
        Ok(chain)
    }
}
