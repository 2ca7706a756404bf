//! Bounds of terms over what was known at an earlier point.
//!
//! Each place has one remembered bound for each such point, so the whole search
//! is linear. Where a term has several places, [`Search::jointly`] may do better.

use super::blame::Blame;
use super::chain::{Bound, Chain, Source};
use super::fold::Fold;
use super::plan::Point;
use super::search::{Found, Search, deep};
use super::symbols::{Origin, SymId};
use crate::polynomial::Poly;

/// A bound of a higher degree gets a name.
const STEEPEST: u64 = 24;
/// So does one with a longer constant, except in a method: its callers would each copy the name.
const WIDEST: u64 = 256;
/// The most names that the contract of a method has.
const METHOD_NAMES: usize = 2_000;
/// The most symbols in a bound that cannot be named.
const UNNAMED: u32 = 2_000;

/// What a bound may mention.
#[derive(Clone, Copy, Debug)]
pub struct Scope {
    /// Ghosts that are born down to this point. Large terms are named here.
    pub floor: Point,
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

#[derive(Clone, Copy, Debug)]
pub struct Query {
    pub scope: Scope,
    /// Where the bound has to be known.
    pub at: Point,
    /// Whether a constant should be paid for by an object that loses a node.
    pub strict: bool,
}

impl Query {
    pub fn new(scope: Scope, at: Point) -> Query {
        Query { scope, at, strict: false }
    }
}

impl Search<'_> {
    pub fn scope(&self, floor: Point) -> Scope {
        Scope { floor, kind: Kind::Inner }
    }

    pub fn method_scope(&self, floor: Point) -> Scope {
        Scope { floor, kind: Kind::Method }
    }

    /// Whether a bound in this scope must not mention the place.
    pub fn is_open(&self, place: SymId, scope: Scope) -> bool {
        let (ghost, part) = (self.plan.symbols.ghost(place), self.plan.symbols.depth(place) > 0);
        ghost.born.depth > scope.floor.depth
            || match scope.kind {
                Kind::Inner | Kind::Method => false,
                Kind::Main => matches!(ghost.origin, Origin::Input(_)),
                Kind::Theta => part || matches!(ghost.origin, Origin::Name { .. }),
            }
    }

    pub fn open_places(&self, term: &Poly, scope: Scope) -> Vec<SymId> {
        let mut places = term.vars();
        places.retain(|&place| self.is_open(place, scope));
        places
    }

    /// The best bound found for a term.
    pub fn bound(&mut self, term: &Poly, query: Query) -> Found<Chain> {
        let mut plain = Chain::new(term.clone());
        let open = self.open_places(term, query.scope);
        if self.is_exhausted() {
            return Err(Blame::NONE);
        }
        let ceilings = self.close(&mut plain, query)?;
        if !self.worth_joining(term, &open, &ceilings, query) {
            return Ok(plain);
        }
        let mut best = plain;
        for wholes in [false, true] {
            let (joint, met_parts) = deep(|| self.jointly(term, query, wholes));
            if let Some(joint) =
                joint.filter(|joint| query.strict && !wholes || self.better(&joint.top, &best.top))
            {
                best = joint;
            }
            if !met_parts {
                break;
            }
        }
        Ok(best)
    }

    /// Takes a chain on to the best bound of its top.
    pub fn extend(&mut self, chain: &mut Chain, query: Query) -> Found<()> {
        chain.append(self.bound(&chain.top, query)?);
        Ok(())
    }

    /// Puts its own bound in the place of each open place, and gives those bounds.
    pub fn close(&mut self, chain: &mut Chain, query: Query) -> Found<Vec<Poly>> {
        let mut ceilings = vec![];
        for place in self.open_places(&chain.top, query.scope) {
            let bound = match self.empty(place, query.at) {
                Some(nothing) => nothing,
                None => self.ceiling(place, query.scope)?,
            };
            ceilings.push(bound.right.clone());
            chain.raise(bound);
        }
        self.work += 4 + u64::from(chain.top.size());
        // In a large program, a step that would only reorder a sum is not worth its place in the proof.
        let tidy =
            !chain.top.has_maximum() && chain.top.size() + 1 == 2 * chain.top.vars().len() as u32;
        if self.small || query.scope.kind != Kind::Inner || !tidy {
            chain.simplify();
        }
        if query.strict && query.scope.kind == Kind::Inner {
            // What a branch knows of a class is gone where the branches meet: spend it now.
            let passing =
                |search: &mut Self, whole| search.class_of(whole, query.scope.floor).is_none();
            self.fold(chain, query.at, |search, _, whole| {
                if passing(search, whole) { Fold::Exact } else { Fold::Never }
            });
            self.fold(chain, query.at, |search, _, whole| {
                if passing(search, whole) { Fold::ForConstant } else { Fold::Never }
            });
        }
        Ok(ceilings)
    }

    /// An object of a class without attributes has size 0.
    pub fn empty(&self, place: SymId, at: Point) -> Option<Bound> {
        let known = self.class_of(place, at).filter(|known| self.arity(known.class) == 0)?;
        let source = Source::Closed(Box::new(known.source));
        Some(Bound { source, left: Poly::var(place), right: Poly::zero(), since: known.since })
    }

    /// Whether `new` is the smaller at the sample points, on the whole.
    pub fn better(&self, new: &Poly, old: &Poly) -> bool {
        let shorter = new.size() < old.size();
        let (new, old) = (self.plan.symbols.samples(new), self.plan.symbols.samples(old));
        let gap: f64 = new.iter().zip(old).map(|(new, old)| ((new + 1.0) / (old + 1.0)).ln()).sum();
        // Under a huge coefficient, a gain is lost in the rounding.
        gap < -1e-9 || gap <= 0.0 && shorter && old[0] > 1e9
    }

    /// The bound of one open place.
    pub fn ceiling(&mut self, place: SymId, scope: Scope) -> Found<Bound> {
        if let Some(known) = self.ceilings.get(&(place, scope.floor)) {
            return known.clone();
        }
        let found = deep(|| {
            let mut chain = Chain::of(self.primary(place)?);
            let born = self.plan.symbols.ghost(place).born;
            self.extend(&mut chain, Query::new(scope, born))?;
            if let Some(inside) = self.inside(place).filter(|_| self.is_weighed(place)) {
                // The weights of single parts can lose what that of the whole keeps.
                let mut whole = Chain::of(inside);
                if self.extend(&mut whole, Query::new(scope, born)).is_ok()
                    && self.better(&whole.top, &chain.top)
                {
                    chain = whole;
                }
            }
            self.shorten(&mut chain, scope)?;
            Ok(self.plan.note(chain, born))
        });
        // A place that a loop is still weighing may have a bound by the time that it is done.
        if found.as_ref().err() != Some(&Blame::NONE) {
            self.ceilings.insert((place, scope.floor), found.clone());
        }
        found
    }

    /// Whether a place is a loop's, and there is time to bound it twice.
    fn is_weighed(&self, place: SymId) -> bool {
        let instance = self.instance_of(place).filter(|_| self.small && !self.is_spent());
        instance
            .is_some_and(|instance| self.loops.contains_key(&self.plan.instances[instance].summary))
    }

    /// Goes on to a name for the top, if the top is large.
    pub fn shorten(&mut self, chain: &mut Chain, scope: Scope) -> Found<()> {
        let (size, (degree, bits)) = (chain.top.size(), chain.top.bulk());
        let large = match scope.kind {
            Kind::Main => {
                size > if self.small { 100 } else { 12 } || degree > STEEPEST || bits > WIDEST
            }
            // A plain sum stays in sight for longer, so that a loop can tell what it holds.
            Kind::Inner if degree == 1 && bits <= WIDEST && !chain.top.has_maximum() => size > 400,
            Kind::Inner => {
                size > if self.small { 80 } else { 40 } || degree > STEEPEST || bits > WIDEST
            }
            Kind::Method => size > 200 || degree > STEEPEST,
            Kind::Theta => size > UNNAMED || degree > 10 * STEEPEST,
        };
        if !large {
            return Ok(());
        }
        let names = self.names.entry(scope.floor).or_default();
        if scope.kind == Kind::Theta || scope.kind == Kind::Method && names.len() >= METHOD_NAMES {
            return Err(Blame::NONE);
        }
        let term = &chain.top;
        let name = *names
            .entry(term.clone())
            .or_insert_with(|| self.plan.name("b", term.clone(), term.clone(), scope.floor));
        chain.raise(self.plan.above(name));
        Ok(())
    }
}
