//! Bounds of several access paths at once.
//!
//! Where branches join, `X + Y` may be smaller than the bound of `X` plus that of
//! `Y`; likewise after a loop that moves one into the other. So a term is also
//! followed back as a whole, through the few summaries before it.

use std::collections::BTreeMap;

use num_bigint::BigInt;
use num_traits::{One, Zero};
use rustc_hash::FxHashSet;

use super::context::{Context, Query};
use super::known::{established_at, primary, tracked};
use super::parts::{Fold, empty, fold};
use crate::analysis::weights::proof::{Chain, Kind};
use crate::analysis::weights::transition::{InstanceId, Role, SymId};
use crate::arithmetic::polynomial::{Monomial, Normal, Poly};

/// How many summaries a term is followed back through.
const WINDOW: usize = 16;
/// The same in a large program.
const NARROW_WINDOW: usize = 4;
/// A term with more symbols is not followed.
const LARGEST: u32 = 150;
/// The most access paths in a measure that a loop or a method is asked for.
const WIDEST_SUM: usize = 12;

/// Whether [`jointly`] could improve on these bounds of the open access paths.
pub fn worth_joining(
    cx: &Context,
    term: &Poly,
    open: &[SymId],
    upper_bounds: &[Poly],
    query: Query,
) -> bool {
    let symbols = &cx.symbols;
    let opened = |&path: &SymId| {
        symbols.parent(path).is_some_and(|(whole, _)| cx.class_of(whole, query.at).is_some())
    };
    if !query.strict && (cx.budget.is_spent() || open.len() > 2 * WIDEST_SUM) {
        return false;
    }
    if open.len() < 2 {
        return (query.strict || may_be_node(cx, term, query)) && !open.is_empty()
            || open.iter().any(opened);
    }
    if query.scope.kind != Kind::Main || cx.budget.is_thorough() {
        return true;
    }
    let (mut symbols, mut instances) = (FxHashSet::default(), FxHashSet::default());
    upper_bounds.iter().flat_map(Poly::vars).any(|x| !symbols.insert(x))
        || open.iter().flat_map(|&x| cx.symbols.instance_of(x)).any(|i| !instances.insert(i))
}

/// Whether the term has a constant, which may turn out to be the node of an input.
fn may_be_node(cx: &Context, term: &Poly, query: Query) -> bool {
    let wholes = query.scope.kind == Kind::Theta
        || query.scope.kind == Kind::Main && cx.budget.is_thorough();
    wholes && term.has_constant()
}

/// The term followed back as a whole, as far as that differs from bounding each access path.
/// With `wholes`, each part is bounded by its symbol. Also tells whether that would change anything.
pub fn jointly(cx: &mut Context, term: &Poly, query: Query, wholes: bool) -> (Option<Chain>, bool) {
    let mut met_parts = false;
    let mut chain = Chain::new(term.clone());
    let mut gained: Option<Chain> = None;
    for _ in 0..if cx.budget.is_thorough() { WINDOW } else { NARROW_WINDOW } {
        let open = cx.open_paths(&chain.top, query.scope);
        let symbols = &cx.symbols;
        let newest =
            open.iter().copied().max_by_key(|&x| (symbols.symbol(x).born.depth, symbols.root(x)));
        let Some(newest) = newest.filter(|_| chain.top.size() <= LARGEST) else { break };
        if open.len() == 1
            && symbols.depth(newest) == 0
            && !query.strict
            && !may_be_node(cx, &chain.top, query)
        {
            break;
        }
        let (root, instance) = (symbols.root(newest), cx.symbols.instance_of(newest));
        let of_group = |cx: &Context, x: SymId| {
            cx.symbols.root(x) == root
                || instance.is_some() && cx.symbols.instance_of(x) == instance
        };
        let before = chain.links.len();
        for &path in &open {
            empty(cx, path, query.at).into_iter().for_each(|nothing| chain.raise(nothing));
        }
        fold(cx, &mut chain, query.at, |cx, part, _| match of_group(cx, part) {
            false => Fold::Never,
            true if !wholes && tracked(cx, part) => Fold::Exact,
            true => Fold::Always,
        });
        if let Some(instance) = instance {
            let own: Vec<SymId> =
                chain.top.vars().into_iter().filter(|&x| of_group(cx, x)).collect();
            met_parts |= own.len() > 1 && own.iter().any(|&x| cx.symbols.depth(x) > 0);
            bound_together(cx, &mut chain, instance, query);
        }
        if chain.links.len() > before {
            gained = Some(chain.clone());
        }
        for path in cx.open_paths(&chain.top, query.scope) {
            if of_group(cx, path) {
                let Ok(bound) = primary(cx, path) else { return (None, met_parts) };
                chain.raise(bound);
            }
        }
        chain.simplify();
    }
    (gained, met_parts)
}

/// Bounds the access paths of an instance together, where its summary has a better postcondition for them.
fn bound_together(cx: &mut Context, chain: &mut Chain, instance: InstanceId, query: Query) {
    let own = |cx: &Context, x: SymId| cx.symbols.instance_of(x) == Some(instance);
    let paths = chain.top.vars().into_iter().filter(|&x| own(cx, x)).count();
    let role = cx.transitions.summaries[cx.transitions.instances[instance].summary].role;
    if role == Role::Fixed || paths < 2 - usize::from(query.strict) {
        return;
    }
    let Some(whole) = Normal::of(&chain.top) else { return };
    if role == Role::Join {
        let measure = whole.filter(|m, _| query.strict || m.mentions(|x| own(cx, x)));
        try_measure(cx, chain, instance, &measure, &Normal::one(), query.strict);
        return;
    }
    let mut sums: BTreeMap<Monomial, Vec<Poly>> = BTreeMap::new();
    for (monomial, _) in whole.terms() {
        let mut inner = monomial.atoms().iter().filter(|atom| atom.mentions(|x| own(cx, x)));
        if let (Some(path), None) = (inner.next(), inner.next())
            && let (Some(_), Some(cofactor)) = (path.as_var(), monomial.without(path))
        {
            sums.entry(cofactor).or_default().push(path.clone());
        }
    }
    for (cofactor, paths) in sums {
        let strict = query.strict && role != Role::Loop && !whole.coefficient(&cofactor).is_zero();
        let constant = strict.then(Monomial::default);
        let terms: Vec<Monomial> =
            paths.into_iter().map(|path| Monomial::of([path])).chain(constant).collect();
        if (2..=WIDEST_SUM).contains(&terms.len()) {
            let times = terms
                .iter()
                .map(|term| whole.coefficient(&term.times(&cofactor)))
                .min()
                .expect("there are two");
            let measure = terms
                .into_iter()
                .fold(Normal::default(), |sum, m| sum.plus(Normal::term(m, BigInt::one())));
            try_measure(cx, chain, instance, &measure, &Normal::term(cofactor, times), strict);
        }
    }
    let maxima: Vec<Poly> = whole.terms().flat_map(|(m, _)| m.maxima().cloned()).collect();
    for case in maxima.iter().flat_map(Poly::cases) {
        let mut inner = Chain::new(case);
        bound_together(cx, &mut inner, instance, query);
        if !inner.links.is_empty() {
            chain.raise(cx.derivation.derive(inner, query.scope.point));
        }
    }
}

/// Bounds `times` the measure, which is part of the top, by the instance's postcondition if that is better.
fn try_measure(
    cx: &mut Context,
    chain: &mut Chain,
    instance: InstanceId,
    measure: &Normal,
    times: &Normal,
    strict: bool,
) -> Option<()> {
    let written = measure.written();
    let mut apart = written.clone();
    for path in written
        .vars()
        .into_iter()
        .filter(|&x| cx.symbols.instance_of(x) == Some(instance))
        .collect::<Vec<_>>()
    {
        apart = apart.replace(&Poly::var(path), &primary(cx, path).ok()?.right);
    }
    let bound = established_at(cx, instance, &(written, strict)).ok()?;
    if !strict && !cx.prefers(&bound.right, &apart) {
        return None;
    }
    let gain = times.times(&Normal::of(&bound.right)?)?;
    let next = Normal::of(&chain.top)?.minus(&times.times(&Normal::of(&bound.left)?)?);
    next.deficit().is_zero().then(|| chain.spend(next.plus(gain).written(), times, bound))
}
