//! Derivations of inequalities, link by link as the checker replays them.

use crate::analysis::weights::transition::{ObligationId, Point, Source};
use crate::arithmetic::polynomial::{
    Claim, Hint, Inequality, Normal, Poly, prove_briefly, simplified,
};

/// An inequality that is at hand from the point `since` on.
#[derive(Clone, Debug)]
pub struct Bound {
    pub source: Source,
    pub left: Poly,
    pub right: Poly,
    pub since: Point,
}

#[derive(Clone, Debug)]
pub enum Link {
    Raise(Bound),
    UpTo(Box<Comparison>),
    /// The links of an obligation, which end in its named lemma.
    Lemma(ObligationId),
}

#[derive(Clone, Debug)]
pub struct Comparison {
    pub claim: Claim,
    /// Where each of the claim's hypotheses comes from.
    pub sources: Vec<Source>,
    pub hint: Hint,
}

/// A proof that `start <= top`, which can be checked from the point `since` on.
#[derive(Clone, Debug)]
pub struct Chain {
    pub start: Poly,
    pub top: Poly,
    pub links: Vec<Link>,
    pub since: Point,
}

impl Bound {
    pub fn inequality(&self) -> Inequality {
        Inequality::new(self.left.clone(), self.right.clone())
    }
}

impl Chain {
    pub fn new(start: Poly) -> Chain {
        Chain { top: start.clone(), start, links: vec![], since: Point::NOWHERE }
    }

    /// The chain that names a fact and does no more.
    pub fn citing(source: Source) -> Chain {
        Chain::of(Bound { source, left: Poly::zero(), right: Poly::zero(), since: Point::NOWHERE })
    }

    pub fn of(bound: Bound) -> Chain {
        let mut chain = Chain::new(bound.left.clone());
        chain.raise(bound);
        chain
    }

    /// Puts the right side of `bound` wherever its left side is written.
    pub fn raise(&mut self, bound: Bound) {
        self.top = self.top.replace(&bound.left, &bound.right);
        self.since = self.since.latest(bound.since);
        self.links.push(Link::Raise(bound));
    }

    pub fn append(&mut self, next: Chain) {
        debug_assert_eq!(self.top, next.start);
        self.top = next.top;
        self.since = self.since.latest(next.since);
        self.links.extend(next.links);
    }

    /// The claim that `next` is at least the top, given these bounds.
    pub fn claim(&self, next: &Poly, given: &[Bound]) -> Claim {
        let given = given.iter().map(Bound::inequality).collect();
        Claim { given, goal: Inequality::new(self.top.clone(), next.clone()) }
    }

    /// Goes up to `next`, by a hint that is known to prove [`Self::claim`].
    pub fn up_to(&mut self, next: Poly, given: &[Bound], hint: Hint) {
        let sources = given.iter().map(|bound| bound.source.clone()).collect();
        let comparison = Comparison { claim: self.claim(&next, given), sources, hint };
        debug_assert!(comparison.hint.proves(&comparison.claim), "{comparison:?}");
        self.since = given.iter().fold(self.since, |since, bound| since.latest(bound.since));
        self.links.push(Link::UpTo(Box::new(comparison)));
        self.top = next;
    }

    /// Goes up to `next` if the prover finds a way.
    pub fn reach(&mut self, next: &Poly, given: &[Bound]) -> bool {
        self.reach_by(next, given, prove_briefly)
    }

    /// The same by the given prover.
    pub fn reach_by(
        &mut self,
        next: &Poly,
        given: &[Bound],
        prove: fn(&Claim) -> Option<Hint>,
    ) -> bool {
        if self.top == *next {
            return true;
        }
        let hint = prove(&self.claim(next, given));
        hint.map(|hint| self.up_to(next.clone(), given, hint)).is_some()
    }

    /// Goes up to `next`, which is the top with `times` the right side of `bound` for its left, or more.
    pub fn spend(&mut self, next: Poly, times: &Normal, bound: Bound) {
        self.up_to(next, &[bound], Hint::Use(times.written(), 0, Box::new(Hint::Done)));
    }

    /// Rewrites the top as a person would write it.
    pub fn simplify(&mut self) {
        if self.top.size() == 1 {
            return;
        }
        let Some(simple) = simplified(&self.top) else { return };
        let next = simple.written();
        if next == self.top {
            return;
        }
        if !self.top.has_maximum() {
            self.up_to(next, &[], Hint::Done);
        } else {
            self.reach(&next, &[]);
        }
    }
}

/// The hint for `term <= maximum`, where each case of the term is one of the maximum. That needs no search.
pub fn among(term: &Poly, maximum: &Poly) -> Hint {
    let all = maximum.cases();
    let pick = |case: &Poly| {
        let i = all.iter().position(|other| other == case).expect("it is one of the cases");
        Hint::Pick(Poly::one(), maximum.clone(), i, Box::new(Hint::Done))
    };
    match &term.cases()[..] {
        _ if term == maximum => Hint::Done,
        [case] => pick(case),
        cases => Hint::Split(term.clone(), cases.iter().map(pick).collect()),
    }
}
