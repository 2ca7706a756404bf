//! The peak bound: the largest size that any variable of a body, or of what it calls, ever holds.

use rustc_hash::FxHashMap;

use super::bound::extend;
use super::context::{Context, Query};
use super::failure::{Failure, Found};
use super::loops::entry::{absorb, under_entry_value};
use super::loops::rounds::{component, headers_in, is_header, round_scope, weighable};
use super::merge::drop_covered_parts;
use super::parts::{inside, rebuild};
use crate::analysis::weights::proof::{Bound, Chain, Kind, Peak, Scope};
use crate::analysis::weights::transition::{
    Interface, Origin, Point, Routine, Source, Store, StoreId, Stored, SummaryId,
};
use crate::arithmetic::polynomial::{Hint, Poly, covering};
use crate::language::program::VarId;

/// The most weights that a size inside a loop is compared with.
const WEIGHTS: usize = 3;

/// Why each routine without a peak bound has none.
pub type Peakless = FxHashMap<Routine, Failure>;

/// One size that has to stay within the peak bound.
struct Size {
    store: StoreId,
    chain: Chain,
    /// The chain ends at the size of this variable, so nothing is left to prove.
    kept: Option<VarId>,
}

/// Gives a routine its peak bound, or else the reason for none. Its callees have theirs.
pub fn peak(cx: &mut Context, routine: Routine, peakless: &mut Peakless) {
    let interface = &cx.transitions.interfaces[&routine];
    let kind = if routine == Routine::Main { Kind::Main } else { Kind::Method };
    let found = sizes(cx, interface, peakless).and_then(|mut sizes| {
        Ok((cover(cx, &mut sizes, Scope { point: interface.root, kind })?, sizes))
    });
    match found {
        Err(failure) => drop(peakless.insert(routine, failure)),
        Ok((peak, sizes)) => {
            let obligations = &mut cx.derivation.peak_obligations;
            obligations.extend(interface.stores().map(|store| (store, vec![])));
            sizes
                .into_iter()
                .for_each(|it| obligations.entry(it.store).or_default().push(it.chain));
            cx.derivation.peaks.insert(routine, peak);
        }
    }
}

/// The size of each object that a body stores, and each case of its callees' peaks.
fn sizes(cx: &mut Context, interface: &Interface, peakless: &Peakless) -> Found<Vec<Size>> {
    let mut all = vec![];
    for store in interface.stores() {
        let sizes = match cx.transitions.stores[store].stored {
            Stored::Object(value) => vec![cx.symbols.size(value)],
            Stored::ByCallee(target) => {
                let callee = cx.transitions.targets[target].callee;
                peakless.get(&callee).cloned().map_or(Ok(()), Err)?;
                let cases = cx.derivation.peaks.get(&callee).map(|peak| peak.cases.clone());
                cases.iter().flatten().map(|case| cx.along(target, case)).collect()
            }
        };
        all.extend(sizes.into_iter().map(|size| size_of(cx, store, size)));
    }
    Ok(all)
}

/// A size may be that of a variable that the command reads, or of a part of one.
fn size_of(cx: &Context, store: StoreId, size: Poly) -> Size {
    let held = &cx.transitions.stores[store].held;
    let holder = |size: &Poly| held.iter().find(|it| cx.symbols.size(it.1) == *size).map(|it| it.0);
    let mut climbed = Chain::new(size.clone());
    while holder(&climbed.top).is_none()
        && let Some(inside) = climbed.top.as_var().and_then(|path| inside(cx, path))
    {
        climbed.raise(inside);
    }
    let kept = holder(&climbed.top);
    Size { store, chain: if kept.is_some() { climbed } else { Chain::new(size) }, kept }
}

/// Bounds the sizes, and takes the chain of each up to the maximum of those bounds.
fn cover(cx: &mut Context, sizes: &mut [Size], scope: Scope) -> Found<Peak> {
    let (symbol, stores) =
        (cx.symbols.fresh(&"peak".into(), scope.point, Origin::Free), &cx.transitions.stores);
    let (mut owners, mut chains, mut repeats) = (vec![], vec![], vec![]);
    for id in 0..sizes.len() {
        let (Store { point, inside, .. }, size) =
            (&stores[sizes[id].store], sizes[id].chain.top.clone());
        if let Some(x) = sizes[id].kept {
            let (source, right) = (Source::Kept(x), Poly::var(symbol));
            sizes[id].chain.raise(Bound { source, left: size, right, since: *point });
        } else if owners.last().is_some_and(|last| last + 1 == id)
            && stores[sizes[id - 1].store].point == *point
            && sizes[id - 1].chain.start == size
        {
            repeats.push(id);
        } else if !size.is_zero() {
            owners.push(id);
            chains.push(highest(cx, size, *point, *inside, scope)?);
        }
    }
    if scope.kind == Kind::Method {
        drop_covered_parts(cx, &mut chains);
    }
    let (cases, proofs) = covering(chains.iter().map(|chain| &chain.top));
    for (id, mut chain) in owners.into_iter().zip(chains) {
        let under = |i: usize| Bound {
            source: Source::PeakCase(i),
            left: cases[i].clone(),
            right: Poly::var(symbol),
            since: scope.point,
        };
        let own: Vec<&(usize, Hint)> = chain.top.cases().iter().map(|case| &proofs[case]).collect();
        let using = |(n, (_, hint)): (usize, &&(usize, Hint))| {
            Hint::Use(Poly::one(), n, Box::new(hint.clone()))
        };
        match &own[..] {
            [(i, _)] if cases[*i] == chain.top => chain.raise(under(*i)),
            [only] => chain.up_to(Poly::var(symbol), &[under(only.0)], using((0, only))),
            _ => {
                let given: Vec<Bound> = own.iter().map(|(i, _)| under(*i)).collect();
                let hint =
                    Hint::Split(chain.top.clone(), own.iter().enumerate().map(using).collect());
                chain.up_to(Poly::var(symbol), &given, hint);
            }
        }
        sizes[id].chain = chain;
    }
    for id in repeats {
        let (chain, point) = (sizes[id - 1].chain.clone(), stores[sizes[id].store].point);
        let shared = Chain::of(cx.derivation.derive(chain, point));
        sizes[id - 1].chain = shared.clone();
        sizes[id].chain = shared;
    }
    Ok(Peak { symbol, cases })
}

/// The bound of a size at a point, through the loops around that point.
fn highest(
    cx: &mut Context,
    size: Poly,
    at: Point,
    mut inside: Option<SummaryId>,
    scope: Scope,
) -> Found<Chain> {
    let mut chain = Chain::new(size);
    while let Some(summary) = inside {
        extend(cx, &mut chain, Query::new(round_scope(cx, summary), at))?;
        let roots: Vec<_> = cx.transitions.summaries[summary].unknowns.clone();
        rebuild(cx, &mut chain, at, &roots, |cx, whole| is_header(cx, summary, whole));
        let headers = if chain.top.as_var().is_some_and(|x| is_header(cx, summary, x)) {
            vec![]
        } else {
            headers_in(cx, summary, &chain.top)
        };
        let mut headers: Vec<_> = headers.into_iter().map(|header| weighable(cx, header)).collect();
        headers.sort_by_key(|&header| (cx.symbols.depth(header), std::cmp::Reverse(header)));
        headers.iter().for_each(|&header| drop(component(cx, summary, header)));
        let top = chain.top.clone();
        let mut absorbed = Chain::new(top.clone());
        absorb(cx, summary, &mut absorbed);
        let whole = absorbed.top.size() == 1 && !absorbed.links.is_empty();
        let mut tries =
            headers.into_iter().take(if whole || cx.budget.is_spent() { 0 } else { WEIGHTS });
        chain.append(
            tries
                .find_map(|header| under_entry_value(cx, summary, header, top.clone(), at))
                .unwrap_or(absorbed),
        );
        inside = cx.transitions.loops[&summary].outer;
    }
    extend(cx, &mut chain, Query::new(scope, at))?;
    if scope.kind == Kind::Method {
        let own: Vec<_> = chain
            .top
            .vars()
            .into_iter()
            .map(|path| cx.symbols.root(path))
            .min()
            .into_iter()
            .collect();
        rebuild(cx, &mut chain, at, &own, |_, _| true);
    }
    Ok(chain)
}
