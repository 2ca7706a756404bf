//! What inference adds to the transitions: postconditions, derived facts, and the lemmas and
//! definitions that a certificate names. Inference only adds to it.

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use super::chain::{Bound, Chain, Link, among};
use crate::analysis::weights::transition::{
    DefinitionId, DerivedId, InstanceId, ObligationId, Point, PostId, Routine, Source, StoreId,
    SummaryId, SymId, Symbols, TargetId,
};
use crate::arithmetic::polynomial::{Hint, Poly};
use crate::language::program::{ClassId, MethodId};
use crate::language::span::Span;

#[derive(Debug, Default)]
pub struct Derivation {
    pub derived: IndexVec<DerivedId, Chain>,
    /// Those by their point and their two sides.
    alike: FxHashMap<(Point, Poly, Poly), DerivedId>,
    /// What is introduced at each point, in order, before its step.
    introduced: FxHashMap<Point, Vec<Introduced>>,
    /// Those of a loop's header are its invariants.
    pub postconditions: IndexVec<SummaryId, IndexVec<PostId, Postcondition>>,
    pub definitions: IndexVec<DefinitionId, Definition>,
    pub obligations: IndexVec<ObligationId, Obligation>,
    /// A dispatch target's own symbol for each name of its callee's contract that it uses.
    pub copies: FxHashMap<(TargetId, SymId), SymId>,
    /// For the routines that have a peak bound.
    pub peaks: FxHashMap<Routine, Peak>,
    /// Why each size of a store is within the peak bound of its routine.
    pub peak_obligations: FxHashMap<StoreId, Vec<Chain>>,
    /// For the methods that have one.
    pub thetas: FxHashMap<MethodId, Theta>,
    /// For each attribute of `main` that has a bound, the chain to it from its final size.
    pub finals: Vec<Option<Chain>>,
    /// The names that the bounds of `main` mention.
    pub shared: Vec<SymId>,
}

#[derive(Clone, Copy, Debug)]
pub enum Introduced {
    Fact(DerivedId),
    Name(SymId),
}

#[derive(Clone, Debug)]
pub enum Fact {
    Le(Poly, Poly),
    Is(SymId, ClassId),
}

#[derive(Debug)]
pub struct Postcondition {
    pub fact: Fact,
    /// One for each end of the summary.
    pub proofs: Vec<Chain>,
    /// The definition that the right side is.
    pub definition: Option<DefinitionId>,
}

#[derive(Clone, Debug)]
pub struct Peak {
    /// It stands for the maximum of the cases.
    pub symbol: SymId,
    pub cases: Vec<Poly>,
}

/// A method's sup-interpretation, and how it follows from the method's contract.
#[derive(Debug)]
pub struct Theta {
    /// Variable 0 is `self`, and the parameters follow.
    pub poly: Poly,
    pub definition: DefinitionId,
    pub root: Point,
    /// Each outcome, and why its receiver and its result are within the polynomial.
    pub outcomes: Vec<(InstanceId, [Chain; 2])>,
}

/// What a certificate calls a definition or a lemma.
#[derive(Debug)]
pub struct Title {
    pub name: String,
    /// The comment above it and those like it.
    pub about: String,
    /// That of its loop, if it is about one.
    pub line: Option<u32>,
}

impl Title {
    pub fn new(name: String, about: impl Into<String>) -> Title {
        Title { name, about: about.into(), line: None }
    }
}

/// A chosen polynomial, which the certificate names.
#[derive(Debug)]
pub struct Definition {
    pub title: Title,
    pub span: Span,
    pub parameters: Vec<SymId>,
    pub body: Poly,
}

/// What a bound may mention.
#[derive(Clone, Copy, Debug)]
pub struct Scope {
    /// Symbols that are born down to this point. Large terms are named here.
    pub point: Point,
    pub kind: Kind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// Where a branch or a loop starts.
    Inner,
    Method,
    /// The initial sizes and the shared parts.
    Main,
    /// Whole inputs only, and no names.
    Theta,
}

impl Scope {
    pub fn inner(point: Point) -> Scope {
        Scope { point, kind: Kind::Inner }
    }

    pub fn method(point: Point) -> Scope {
        Scope { point, kind: Kind::Method }
    }
}

/// An inequality that the certificate states as a named lemma.
#[derive(Debug)]
pub struct Obligation {
    pub title: Title,
    pub span: Span,
    /// The two sides as they are shown, with applications of definitions.
    pub left: Poly,
    pub right: Poly,
    /// Its last link is the lemma.
    pub chain: Chain,
    /// The lemma may mention what is in `scope`, and what is known at `point`.
    pub scope: Scope,
    pub point: Point,
}

impl Derivation {
    pub fn introduced(&self, point: Point) -> &[Introduced] {
        self.introduced.get(&point).map_or(&[], Vec::as_slice)
    }

    pub fn introduce(&mut self, point: Point, what: Introduced) {
        self.introduced.entry(point).or_default().push(what);
    }

    /// Records what a chain proves as a fact, as early as can be but not above `earliest`.
    pub fn derive(&mut self, mut chain: Chain, earliest: Point) -> Bound {
        if let [Link::Raise(bound)] = &chain.links[..]
            && bound.left == chain.start
        {
            return bound.clone();
        }
        let (left, right, since) =
            (chain.start.clone(), chain.top.clone(), earliest.latest(chain.since));
        chain.links.shrink_to_fit();
        let id = *self.alike.entry((since, left.clone(), right.clone())).or_insert_with(|| {
            let id = self.derived.push(chain);
            self.introduced.entry(since).or_default().push(Introduced::Fact(id));
            id
        });
        Bound { source: Source::Derived(id), left, right, since }
    }

    /// The chain from the maximum of the starts to that of the tops.
    pub fn case_by_case(&mut self, mut cases: Vec<Chain>, earliest: Point) -> Chain {
        if cases.len() == 1 {
            return cases.remove(0);
        }
        let mut chain = Chain::new(Poly::maximum(cases.iter().map(|case| case.start.clone())));
        let top = Poly::maximum(cases.iter().map(|case| case.top.clone()));
        let (mut given, mut hints) = (vec![], vec![]);
        for case in cases {
            let (start, hint) = (case.start.clone(), among(&case.top, &top));
            if case.start == case.top {
                hints.extend(start.cases().iter().map(|inner| among(inner, &top)));
                continue;
            }
            let hint = Hint::Use(Poly::one(), given.len(), Box::new(hint));
            given.push(self.derive(case, earliest));
            match start.cases().len() {
                1 => hints.push(hint),
                n => hints
                    .extend((0..n).map(|i| {
                        Hint::Pick(Poly::one(), start.clone(), i, Box::new(hint.clone()))
                    })),
            }
        }
        if chain.top != top {
            chain.up_to(top, &given, Hint::Split(chain.start.clone(), hints));
        }
        chain
    }

    /// The term that a shown term stands for.
    pub fn unfold(&self, symbols: &Symbols, shown: &Poly) -> Poly {
        shown.subst(|x| match symbols.application(x) {
            None => Poly::var(x),
            Some((id, arguments)) => {
                let definition = &self.definitions[id];
                let position = |y| definition.parameters.iter().position(|&p| p == y);
                definition
                    .body
                    .subst(|y| self.unfold(symbols, &arguments[position(y).expect("a parameter")]))
            }
        })
    }

    pub fn establish(&mut self, summary: SummaryId, postcondition: Postcondition) -> PostId {
        self.postconditions[summary].push(postcondition)
    }

    /// The chain that proves the obligation by its lemma.
    pub fn oblige(&mut self, obligation: Obligation) -> Chain {
        let Chain { start, top, since, .. } = &obligation.chain;
        let links = vec![Link::Lemma(self.obligations.next_idx())];
        let chain = Chain { start: start.clone(), top: top.clone(), links, since: *since };
        self.obligations.push(obligation);
        chain
    }
}
