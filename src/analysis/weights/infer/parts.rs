//! Objects and their parts: `Place + Speed + 1` is at most the particle.

use num_bigint::BigInt;
use num_traits::{One, Zero};

use super::context::Context;
use crate::analysis::weights::facts::Known;
use crate::analysis::weights::proof::{Bound, Chain};
use crate::analysis::weights::transition::{Point, Source, SymId};
use crate::arithmetic::polynomial::{Monomial, Normal, Poly};

/// When parts are to be replaced by the access path around them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fold {
    Never,
    /// If all the fields and the node itself are there, so that nothing is lost.
    Exact,
    /// The same, for one copy of the access path.
    Once,
    /// If the node is there.
    ForConstant,
    Always,
}

/// A part is within the access path around it.
pub fn inside(cx: &Context, path: SymId) -> Option<Bound> {
    let (whole, i) = cx.symbols.parent(path)?;
    let since = cx.symbols.symbol(path).born;
    Some(Bound {
        source: Source::Inside(whole, i),
        left: Poly::var(path),
        right: Poly::var(whole),
        since,
    })
}

/// An object of a class without attributes has size 0.
pub fn empty(cx: &Context, path: SymId, at: Point) -> Option<Bound> {
    let known = cx.class_of(path, at).filter(|known| cx.arity(known.class) == 0)?;
    let source = Source::Closed(Box::new(known.source));
    Some(Bound { source, left: Poly::var(path), right: Poly::zero(), since: known.since })
}

/// The fields of an access path and its own node are within the access path.
fn opened(cx: &mut Context, path: SymId, known: &Known) -> Bound {
    let fields = cx.symbols.parts(path, cx.arity(known.class));
    let rebuilt = cx.symbols.make(known.class, fields);
    let source = Source::Opened(Box::new(known.source.clone()));
    Bound { source, left: cx.symbols.size(rebuilt), right: Poly::var(path), since: known.since }
}

/// Folds the parts in the top's sum, the deepest first. `when` is told a part and the access path around it.
pub fn fold(
    cx: &mut Context,
    chain: &mut Chain,
    at: Point,
    mut when: impl FnMut(&mut Context, SymId, SymId) -> Fold,
) {
    let mut done = vec![];
    loop {
        let mut parts = chain.top.vars();
        parts.retain(|&path| cx.symbols.depth(path) > 0);
        parts.sort_by_key(|&path| std::cmp::Reverse((cx.symbols.depth(path), path)));
        let mut normal = None;
        let folded = parts.into_iter().any(|part| {
            let (whole, _) = cx.symbols.parent(part).expect("it is a part");
            let how = when(cx, part, whole);
            if how == Fold::Never
                || how == Fold::Once && done.contains(&whole)
                || how != Fold::Always && cx.class_of(whole, at).is_none()
            {
                return false;
            }
            let Some(normal) = normal.get_or_insert_with(|| Normal::of(&chain.top)) else {
                return false;
            };
            let cofactors = normal.quotient(&Monomial::of([Poly::var(part)]));
            let mut cofactors = cofactors.terms().map(|(cofactor, _)| cofactor);
            let folded = cofactors
                .any(|cofactor| fold_once(cx, chain, normal, whole, cofactor, how, at).is_some());
            done.extend(folded.then_some(whole));
            folded
        });
        if !folded {
            return;
        }
    }
}

/// Folds what can be without loss, among the access paths that `may` accepts. A constant could be
/// the node of any object, so it goes to one copy of the `wanted` access paths first.
pub fn rebuild(
    cx: &mut Context,
    chain: &mut Chain,
    at: Point,
    wanted: &[SymId],
    may: impl Fn(&Context, SymId) -> bool,
) {
    fold(cx, chain, at, |cx, _, whole| {
        if cx.symbols.within(whole, wanted) && may(cx, whole) { Fold::Once } else { Fold::Never }
    });
    fold(cx, chain, at, |cx, _, whole| if may(cx, whole) { Fold::Exact } else { Fold::Never });
}

/// Folds the fields of `whole` that `cofactor` multiplies in `top`.
fn fold_once(
    cx: &mut Context,
    chain: &mut Chain,
    top: &Normal,
    whole: SymId,
    cofactor: &Monomial,
    how: Fold,
    at: Point,
) -> Option<()> {
    let mut present: Vec<(u32, Monomial)> = vec![];
    for path in top.vars() {
        let term = cofactor.times(&Monomial::of([Poly::var(path)]));
        match cx.symbols.parent(path) {
            Some((around, i)) if around == whole && !top.coefficient(&term).is_zero() => {
                present.push((i, term))
            }
            _ => {}
        }
    }
    let last = present.iter().map(|(i, _)| *i).max()?;
    let mut times = present.iter().map(|(_, term)| top.coefficient(term)).min()?;
    let known = cx.class_of(whole, at).filter(|known| (last as usize) < cx.arity(known.class));
    let alpha = known.as_ref().map(|known| BigInt::from(cx.symbols.alpha(known.class).clone()));
    let nodes = alpha.as_ref().map_or_else(BigInt::zero, |alpha| top.coefficient(cofactor) / alpha);
    let complete = known.as_ref().is_some_and(|known| present.len() == cx.arity(known.class));
    if how != Fold::Always && (nodes.is_zero() || how != Fold::ForConstant && !complete) {
        return None;
    }
    let mut next = top.clone();
    let bound = match (known, alpha) {
        (Some(known), Some(alpha)) if !nodes.is_zero() => {
            times = if how == Fold::Once { BigInt::one() } else { times.min(nodes) };
            next.add_term(cofactor.clone(), -(&times * alpha));
            opened(cx, whole, &known)
        }
        _ if present.len() == 1 => {
            let part = cx.symbols.part(whole, last);
            inside(cx, part)?
        }
        _ => together(cx, whole, last + 1),
    };
    for (_, term) in present {
        next.add_term(term, -&times);
    }
    next.add_term(cofactor.times(&Monomial::of([Poly::var(whole)])), times.clone());
    chain.spend(next.written(), &Normal::term(cofactor.clone(), times), bound);
    Some(())
}

/// The first fields of an access path are within it, whatever its class.
fn together(cx: &mut Context, whole: SymId, fields: u32) -> Bound {
    let left = Poly::sum(cx.symbols.parts(whole, fields as usize).into_iter().map(Poly::var));
    let since = cx.symbols.symbol(whole).born;
    Bound { source: Source::Together(whole, fields), left, right: Poly::var(whole), since }
}

/// Goes up to `next` if the prover finds a way, with as few facts about parts as will do.
pub fn reach_by_anatomy(cx: &mut Context, chain: &mut Chain, next: &Poly, at: Point) -> bool {
    chain.reach(next, &[])
        || [false, true].into_iter().any(|all| {
            let facts = anatomy(cx, &chain.top, next, at, all);
            !facts.is_empty() && chain.reach(next, &facts)
        })
}

/// What relates the access paths of `right` to their parts in `left`, outermost first, as `prove`
/// takes it. With `all`, each access path of `right` whose class is known is opened.
pub fn anatomy(cx: &mut Context, left: &Poly, right: &Poly, at: Point, all: bool) -> Vec<Bound> {
    let symbols = &cx.symbols;
    let (small, large) = (left.vars(), right.vars());
    let mut wholes: Vec<(u32, SymId, std::cmp::Reverse<u32>)> = vec![];
    for &path in &small {
        let around: Vec<SymId> = symbols.outwards(path).collect();
        let steps = around.iter().rposition(|whole| large.contains(whole)).unwrap_or(0);
        let fields = around[..steps].iter().flat_map(|&part| symbols.parent(part));
        wholes.extend(
            fields.map(|(whole, i)| (symbols.depth(whole), whole, std::cmp::Reverse(i + 1))),
        );
    }
    let has_node =
        |&path: &SymId| all && cx.class_of(path, at).is_some_and(|known| cx.arity(known.class) > 0);
    wholes.extend(
        large
            .into_iter()
            .filter(has_node)
            .map(|path| (symbols.depth(path), path, std::cmp::Reverse(0))),
    );
    wholes.sort_unstable();
    wholes.dedup_by_key(|entry| entry.1);
    let facts = wholes.into_iter().map(|(_, whole, fields)| match cx.class_of(whole, at) {
        Some(known) if fields.0 as usize <= cx.arity(known.class) => opened(cx, whole, &known),
        _ => together(cx, whole, fields.0),
    });
    facts.collect()
}
