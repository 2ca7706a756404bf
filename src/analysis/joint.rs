//! Bounds of several places at once.
//!
//! Where branches meet, `X + Y` may be smaller than the bound of `X` plus that of
//! `Y`; likewise after a loop that pours one into the other. So a term is also
//! followed back as a whole, through the few summaries before it.

use std::collections::BTreeMap;

use num_bigint::BigInt;
use num_traits::{One, Zero};
use rustc_hash::FxHashSet;

use super::ceiling::{Kind, Query};
use super::chain::Chain;
use super::fold::Fold;
use super::plan::{InstanceId, Role};
use super::search::Search;
use super::symbols::SymId;
use crate::polynomial::{Monomial, Normal, Poly};

/// How many summaries a term is followed back through.
const WINDOW: usize = 16;
/// The same in a large program.
const NARROW_WINDOW: usize = 4;
/// A term with more symbols is not followed.
const LARGEST: u32 = 150;
/// The most places in a measure that a loop or a method is asked for.
const WIDEST_SUM: usize = 12;

impl Search<'_> {
    /// Whether [`Self::jointly`] could improve on these bounds of the open places.
    pub fn worth_joining(
        &self,
        term: &Poly,
        open: &[SymId],
        ceilings: &[Poly],
        query: Query,
    ) -> bool {
        let symbols = &self.plan.symbols;
        let opened = |&place: &SymId| {
            symbols.parent(place).is_some_and(|(whole, _)| self.class_of(whole, query.at).is_some())
        };
        if !query.strict && (self.is_spent() || open.len() > 2 * WIDEST_SUM) {
            return false;
        }
        if open.len() < 2 {
            return (query.strict || self.may_be_node(term, query)) && !open.is_empty()
                || open.iter().any(opened);
        }
        if query.scope.kind != Kind::Main || self.small {
            return true;
        }
        let (mut ghosts, mut instances) = (FxHashSet::default(), FxHashSet::default());
        ceilings.iter().flat_map(Poly::vars).any(|x| !ghosts.insert(x))
            || open.iter().flat_map(|&x| self.instance_of(x)).any(|i| !instances.insert(i))
    }

    /// Whether the term has a constant, which may turn out to be the node of an input.
    fn may_be_node(&self, term: &Poly, query: Query) -> bool {
        let wholes =
            query.scope.kind == Kind::Theta || query.scope.kind == Kind::Main && self.small;
        wholes && term.estimate(&|_| 0.0) > 0.0
    }

    /// A bound found by following the term back as a whole, if that differs from bounding each place.
    /// With `wholes`, each part is bounded by its ghost. Also tells whether that would change anything.
    pub fn jointly(&mut self, term: &Poly, query: Query, wholes: bool) -> (Option<Chain>, bool) {
        let mut met_parts = false;
        let mut chain = Chain::new(term.clone());
        let mut gained: Option<Chain> = None;
        for _ in 0..if self.small { WINDOW } else { NARROW_WINDOW } {
            let open = self.open_places(&chain.top, query.scope);
            let symbols = &self.plan.symbols;
            let newest = open
                .iter()
                .copied()
                .max_by_key(|&x| (symbols.ghost(x).born.depth, symbols.root(x)));
            let Some(newest) = newest.filter(|_| chain.top.size() <= LARGEST) else { break };
            if open.len() == 1
                && symbols.depth(newest) == 0
                && !query.strict
                && !self.may_be_node(&chain.top, query)
            {
                break;
            }
            let (root, instance) = (symbols.root(newest), self.instance_of(newest));
            let of_group = |search: &Search, x: SymId| {
                search.plan.symbols.root(x) == root
                    || instance.is_some() && search.instance_of(x) == instance
            };
            let before = chain.links.len();
            for &place in &open {
                self.empty(place, query.at).into_iter().for_each(|nothing| chain.raise(nothing));
            }
            self.fold(&mut chain, query.at, |search, part, _| match of_group(search, part) {
                false => Fold::Never,
                true if !wholes && search.tracked(part) => Fold::Exact,
                true => Fold::Always,
            });
            if let Some(instance) = instance {
                let own: Vec<SymId> =
                    chain.top.vars().into_iter().filter(|&x| of_group(self, x)).collect();
                met_parts |= own.len() > 1 && own.iter().any(|&x| self.plan.symbols.depth(x) > 0);
                self.promise_together(&mut chain, instance, query);
            }
            if chain.links.len() > before {
                gained = Some(chain.clone());
            }
            for place in self.open_places(&chain.top, query.scope) {
                if of_group(self, place) {
                    let Ok(bound) = self.primary(place) else { return (None, met_parts) };
                    chain.raise(bound);
                }
            }
            chain.simplify();
        }
        (gained.and_then(|mut chain| self.close(&mut chain, query).ok().map(|_| chain)), met_parts)
    }

    /// Bounds the places of an instance together, where its summary has a better promise for them.
    fn promise_together(&mut self, chain: &mut Chain, instance: InstanceId, query: Query) {
        let own = |search: &Search, x: SymId| search.instance_of(x) == Some(instance);
        let places = chain.top.vars().into_iter().filter(|&x| own(self, x)).count();
        let role = self.plan.summaries[self.plan.instances[instance].summary].role;
        if role == Role::Fixed || places < 2 - usize::from(query.strict) {
            return;
        }
        let Some(whole) = Normal::of(&chain.top) else { return };
        if role == Role::Join {
            let measure = whole.filter(|m, _| query.strict || m.mentions(|x| own(self, x)));
            self.try_measure(chain, instance, &measure, &Normal::one(), query.strict);
            return;
        }
        let mut sums: BTreeMap<Monomial, Vec<Poly>> = BTreeMap::new();
        for (monomial, _) in whole.terms() {
            let mut inner = monomial.atoms().iter().filter(|atom| atom.mentions(|x| own(self, x)));
            if let (Some(place), None) = (inner.next(), inner.next())
                && let (Some(_), Some(cofactor)) = (place.as_var(), monomial.without(place))
            {
                sums.entry(cofactor).or_default().push(place.clone());
            }
        }
        for (cofactor, places) in sums {
            let strict =
                query.strict && role != Role::Loop && !whole.coefficient(&cofactor).is_zero();
            let constant = strict.then(Monomial::default);
            let terms: Vec<Monomial> =
                places.into_iter().map(|place| Monomial::of([place])).chain(constant).collect();
            if (2..=WIDEST_SUM).contains(&terms.len()) {
                let times = terms
                    .iter()
                    .map(|term| whole.coefficient(&term.times(&cofactor)))
                    .min()
                    .expect("there are two");
                let measure = terms
                    .into_iter()
                    .fold(Normal::default(), |sum, m| sum.plus(Normal::term(m, BigInt::one())));
                self.try_measure(chain, instance, &measure, &Normal::term(cofactor, times), strict);
            }
        }
        let maxima: Vec<Poly> = whole.terms().flat_map(|(m, _)| m.maxima().cloned()).collect();
        for case in maxima.iter().flat_map(Poly::cases) {
            let mut inner = Chain::new(case);
            self.promise_together(&mut inner, instance, query);
            if !inner.links.is_empty() {
                chain.raise(self.plan.note(inner, query.scope.floor));
            }
        }
    }

    /// Bounds `times` the measure, which is part of the top, by the instance's promise if that is better.
    fn try_measure(
        &mut self,
        chain: &mut Chain,
        instance: InstanceId,
        measure: &Normal,
        times: &Normal,
        strict: bool,
    ) -> Option<()> {
        let written = measure.written();
        let mut apart = written.clone();
        for place in written
            .vars()
            .into_iter()
            .filter(|&x| self.instance_of(x) == Some(instance))
            .collect::<Vec<_>>()
        {
            apart = apart.replace(&Poly::var(place), &self.primary(place).ok()?.right);
        }
        let bound = self.promised_at(instance, &(written, strict)).ok()?;
        if !strict && !self.better(&bound.right, &apart) {
            return None;
        }
        let gain = times.times(&Normal::of(&bound.right)?)?;
        let next = Normal::of(&chain.top)?.minus(&times.times(&Normal::of(&bound.left)?)?);
        next.deficit().is_zero().then(|| chain.spend(next.plus(gain).written(), times, bound))
    }
}
