//! Upper bounds of terms over what was known at an earlier point.
//!
//! Each access path has one remembered bound for each such point, so the whole search is linear.
//! Where a term has several, [`jointly`] may do better.

use super::context::{Context, Query};
use super::failure::{Failure, Found, is_settled};
use super::joint::{jointly, worth_joining};
use super::known::primary;
use super::parts::{Fold, empty, fold, inside};
use crate::analysis::weights::proof::{Bound, Chain, Kind, Scope};
use crate::analysis::weights::transition::SymId;
use crate::arithmetic::polynomial::Poly;
use crate::language::limits::deep;

/// A bound of a higher degree gets a name.
const STEEPEST: u64 = 24;
/// So does one with a longer constant, except in a method: its callers would each copy the name.
const WIDEST: u64 = 256;
/// The most names that the contract of a method has.
const METHOD_NAMES: usize = 2_000;
/// The most symbols in a bound that cannot be named.
const UNNAMED: u32 = 2_000;

/// The best bound found for a term.
pub fn bound(cx: &mut Context, term: &Poly, query: Query) -> Found<Chain> {
    let mut plain = Chain::new(term.clone());
    let open = cx.open_paths(term, query.scope);
    if cx.budget.is_exhausted() {
        return Err(Failure::OutOfBudget);
    }
    let upper_bounds = close(cx, &mut plain, query)?;
    if !worth_joining(cx, term, &open, &upper_bounds, query) {
        return Ok(plain);
    }
    let mut best = plain;
    for wholes in [false, true] {
        let (joint, met_parts) = deep(|| jointly(cx, term, query, wholes));
        let joint = joint.and_then(|mut chain| close(cx, &mut chain, query).ok().map(|_| chain));
        if let Some(joint) =
            joint.filter(|joint| query.strict && !wholes || cx.prefers(&joint.top, &best.top))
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
pub fn extend(cx: &mut Context, chain: &mut Chain, query: Query) -> Found<()> {
    chain.append(bound(cx, &chain.top, query)?);
    Ok(())
}

/// Puts its own bound in the place of each open access path, and gives those bounds.
fn close(cx: &mut Context, chain: &mut Chain, query: Query) -> Found<Vec<Poly>> {
    let mut upper_bounds = vec![];
    for path in cx.open_paths(&chain.top, query.scope) {
        let bound = match empty(cx, path, query.at) {
            Some(nothing) => nothing,
            None => upper_bound(cx, path, query.scope)?,
        };
        upper_bounds.push(bound.right.clone());
        chain.raise(bound);
    }
    cx.budget.spend(4 + u64::from(chain.top.size()));
    // In a large program, a step that would only reorder a sum is not worth its place in the proof.
    let tidy =
        !chain.top.has_maximum() && chain.top.size() + 1 == 2 * chain.top.vars().len() as u32;
    if cx.budget.is_thorough() || query.scope.kind != Kind::Inner || !tidy {
        chain.simplify();
    }
    if query.strict && query.scope.kind == Kind::Inner {
        // What a branch knows of a class is gone where the branches join: spend it now.
        let passing = |cx: &mut Context, whole| cx.class_of(whole, query.scope.point).is_none();
        fold(
            cx,
            chain,
            query.at,
            |cx, _, whole| {
                if passing(cx, whole) { Fold::Exact } else { Fold::Never }
            },
        );
        fold(
            cx,
            chain,
            query.at,
            |cx, _, whole| {
                if passing(cx, whole) { Fold::ForConstant } else { Fold::Never }
            },
        );
    }
    Ok(upper_bounds)
}

/// The bound of one open access path.
fn upper_bound(cx: &mut Context, path: SymId, scope: Scope) -> Found<Bound> {
    if let Some(known) = cx.memo.upper_bounds.get(&(path, scope.point)) {
        return known.clone();
    }
    let found = deep(|| {
        let mut chain = Chain::of(primary(cx, path)?);
        let born = cx.symbols.symbol(path).born;
        extend(cx, &mut chain, Query::new(scope, born))?;
        if let Some(inside) = inside(cx, path).filter(|_| is_weighed(cx, path)) {
            // The weights of single parts can lose what that of the whole keeps.
            let mut whole = Chain::of(inside);
            if extend(cx, &mut whole, Query::new(scope, born)).is_ok()
                && cx.prefers(&whole.top, &chain.top)
            {
                chain = whole;
            }
        }
        shorten(cx, &mut chain, scope)?;
        Ok(cx.derivation.derive(chain, born))
    });
    // An access path that a loop is still weighing may have a bound by the time that it is done.
    if is_settled(&found) {
        cx.memo.upper_bounds.insert((path, scope.point), found.clone());
    }
    found
}

/// Whether an access path is a loop's, and there is time to bound it twice.
fn is_weighed(cx: &Context, path: SymId) -> bool {
    let instance =
        cx.symbols.instance_of(path).filter(|_| cx.budget.is_thorough() && !cx.budget.is_spent());
    instance.is_some_and(|instance| {
        cx.transitions.loops.contains_key(&cx.transitions.instances[instance].summary)
    })
}

/// Goes on to a name for the top, if the top is large.
pub fn shorten(cx: &mut Context, chain: &mut Chain, scope: Scope) -> Found<()> {
    let (size, (degree, bits)) = (chain.top.size(), chain.top.bulk());
    let large = match scope.kind {
        Kind::Main => {
            size > if cx.budget.is_thorough() { 100 } else { 12 }
                || degree > STEEPEST
                || bits > WIDEST
        }
        // A plain sum stays in sight for longer, so that a loop can tell what it holds.
        Kind::Inner if degree == 1 && bits <= WIDEST && !chain.top.has_maximum() => size > 400,
        Kind::Inner => {
            size > if cx.budget.is_thorough() { 80 } else { 40 }
                || degree > STEEPEST
                || bits > WIDEST
        }
        Kind::Method => size > 200 || degree > STEEPEST,
        Kind::Theta => size > UNNAMED || degree > 10 * STEEPEST,
    };
    if !large {
        return Ok(());
    }
    let names = cx.memo.names.entry(scope.point).or_default();
    if scope.kind == Kind::Theta || scope.kind == Kind::Method && names.len() >= METHOD_NAMES {
        return Err(Failure::TooLarge);
    }
    let term = &chain.top;
    let name = names.get(term).copied();
    let name = name.unwrap_or_else(|| cx.name("b", term.clone(), term.clone(), scope.point));
    cx.memo.names.entry(scope.point).or_default().insert(term.clone(), name);
    chain.raise(cx.above(name));
    Ok(())
}
