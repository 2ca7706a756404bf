//! From bounds over the header values of a round to bounds over what the loop started with.
//!
//! The header values that a weight bounds are within its *entry value* in every round.

use super::rounds::{headers_in, step};
use crate::analysis::weights::infer::bound::{extend, shorten};
use crate::analysis::weights::infer::context::{Context, Query};
use crate::analysis::weights::infer::failure::{Failure, Found};
use crate::analysis::weights::infer::known::{
    postcondition_bound, postcondition_for, primary, tracked,
};
use crate::analysis::weights::infer::parts::reach_by_anatomy;
use crate::analysis::weights::proof::{Bound, Chain, Scope};
use crate::analysis::weights::transition::{Point, SummaryId, SymId};
use crate::arithmetic::polynomial::{Hint, Monomial, Normal, Poly, covering, prove};

/// The most cases that the bound after a round is split into.
const ALTERNATIVES: usize = 96;
/// The most symbols that it may have once its names are unfolded.
const UNFOLDED: u32 = 5_000;

/// How a term falls into cases.
enum Fork {
    Leaf(Poly),
    Cases(Poly, Vec<Fork>),
}

impl Fork {
    /// The hint that takes each case in turn, given one for each case of each leaf.
    fn hint(&self, leaf: &impl Fn(&Poly) -> Hint) -> Hint {
        match self {
            Fork::Cases(maximum, forks) => {
                Hint::Split(maximum.clone(), forks.iter().map(|fork| fork.hint(leaf)).collect())
            }
            Fork::Leaf(term) => match &term.cases()[..] {
                [only] => leaf(only),
                cases => Hint::Split(term.clone(), cases.iter().map(leaf).collect()),
            },
        }
    }
}

/// Takes a chain on to a bound that mentions no header value.
fn lift(cx: &mut Context, summary: SummaryId, chain: &mut Chain) -> Found<()> {
    absorb(cx, summary, chain);
    let (base, start) =
        (cx.transitions.summaries[summary].scope, cx.transitions.loops[&summary].start);
    extend(cx, chain, Query::new(Scope::inner(base), start))
}

/// Where the top holds all that a header value grows to in a round, puts that header value's entry value in its place.
pub fn absorb(cx: &mut Context, summary: SummaryId, chain: &mut Chain) {
    while !headers_in(cx, summary, &chain.top).is_empty() {
        let Some(top) = Normal::of(&chain.top) else { return };
        let users = &cx.rounds(summary).users;
        let mut headers: Vec<SymId> =
            chain.top.vars().iter().flat_map(|x| users.get(x)).flatten().copied().collect();
        headers.sort_unstable();
        headers.dedup();
        let mut steps: Vec<(Poly, SymId)> = headers
            .into_iter()
            .flat_map(|header| Some((step(cx, summary, header).ok()?, header)))
            .collect();
        steps.retain(|(step, header)| {
            step.size() <= chain.top.size() && step.as_var() != Some(*header)
        });
        steps.sort_by_key(|(step, _)| std::cmp::Reverse(step.size()));
        let absorbed = steps.into_iter().find_map(|(step, header)| {
            let grown = Normal::of(&step).filter(|grown| grown.within(&top))?;
            headers_in(cx, summary, &step).contains(&header).then_some(())?;
            Some((grown, absorbed(cx, summary, header, step)?))
        });
        let Some((grown, bound)) = absorbed else { return };
        let next = top.minus(&grown).plus(Normal::atom(bound.right.clone()));
        chain.spend(next.written(), &Normal::one(), bound);
    }
}

/// That `step`, the bound of a header value after a round, is within the header value's entry value.
fn absorbed(cx: &mut Context, summary: SummaryId, header: SymId, step: Poly) -> Option<Bound> {
    if let Some(known) = cx.rounds(summary).absorbed.get(&header) {
        return known.clone();
    }
    let start = cx.transitions.loops[&summary].start;
    tracked(cx, header).then_some(())?;
    postcondition_for(cx, summary, (Poly::var(header), false)).ok()?;
    cx.rounds(summary).absorbed.insert(header, None);
    let bound = under_entry_value(cx, summary, header, step, start)
        .map(|chain| cx.derivation.derive(chain, start));
    cx.rounds(summary).absorbed.insert(header, bound.clone());
    bound
}

/// A proof that a term is within the weight of a header value as the round begins, and so within its entry value.
pub fn under_entry_value(
    cx: &mut Context,
    summary: SummaryId,
    header: SymId,
    term: Poly,
    at: Point,
) -> Option<Chain> {
    let index = postcondition_for(cx, summary, (Poly::var(header), false)).ok()?;
    let established = postcondition_bound(cx, cx.transitions.loops[&summary].instance, index);
    let support = headers_in(cx, summary, &established.left);
    // A part of one of the weight's header values may count by its own entry value, or as a share of that header value.
    let has_parts = headers_in(cx, summary, &term)
        .iter()
        .any(|x| !support.contains(x) && cx.symbols.within(*x, &support));
    let mut chain = [false, true][..1 + usize::from(has_parts)].iter().find_map(|&as_share| {
        let mut chain = Chain::new(term.clone());
        by_cases(cx, summary, &mut chain, &support, |cx, case| {
            let own = |x| support.contains(&x) || as_share && cx.symbols.within(x, &support);
            let own =
                Normal::of(&case.top).ok_or(Failure::TooLarge)?.filter(|m, _| m.mentions(own));
            lift_rest(cx, summary, case, own).map(drop)
        })
        .ok()?;
        reach_by_anatomy(cx, &mut chain, &established.left, at).then_some(chain)
    })?;
    chain.raise(established);
    Some(chain)
}

/// Splits the top into cases in which no name and no maximum hides one of
/// the `header values`, has `each` take each case further, and joins them again.
pub fn by_cases(
    cx: &mut Context,
    summary: SummaryId,
    chain: &mut Chain,
    headers: &[SymId],
    mut each: impl FnMut(&mut Context, &mut Chain) -> Found<()>,
) -> Found<()> {
    let links = chain.links.len();
    loop {
        let mut names = chain.top.vars();
        names.retain(|&x| cx.symbols.definition(x).is_some());
        names.retain(|&x| {
            headers_in(cx, summary, &Poly::var(x))
                .iter()
                .any(|&header| cx.symbols.within(header, headers))
        });
        let Some(name) = names.into_iter().max() else { break };
        chain.raise(primary(cx, name)?);
        if chain.top.size() > UNFOLDED / 10 {
            chain.simplify();
        }
        if chain.top.size() > UNFOLDED {
            return Err(Failure::TooLarge);
        }
    }
    if chain.links.len() > links {
        chain.simplify();
    }
    let cases = alternatives(cx, chain, headers).ok_or(Failure::TooLarge)?;
    let mut cases: Vec<Chain> = cases.into_iter().map(Chain::new).collect();
    cases.iter_mut().try_for_each(|case| each(cx, case))?;
    chain.append(cx.derivation.case_by_case(cases, cx.transitions.loops[&summary].start));
    Ok(())
}

/// Takes the chain up to a maximum of polynomials in which no maximum mentions one of the header values.
fn alternatives(cx: &Context, chain: &mut Chain, headers: &[SymId]) -> Option<Vec<Poly>> {
    let mut leaves = vec![];
    let Fork::Cases(maximum, forks) = fork(cx, &chain.top, headers, &mut leaves)? else {
        return Some(vec![chain.top.clone()]);
    };
    let (cases, reasons) = covering(leaves.iter());
    let top = Poly::maximum(cases.clone());
    let leaf = |case: &Poly| {
        let (i, hint) = reasons[case].clone();
        if cases.len() == 1 {
            hint
        } else {
            Hint::Pick(Poly::one(), top.clone(), i, Box::new(hint))
        }
    };
    let hint = Fork::Cases(maximum, forks).hint(&leaf);
    // Where a maximum stands on both sides it cancels, and that hint does not fit.
    if chain.top != top && hint.proves(&chain.claim(&top, &[])) {
        chain.up_to(top, &[], hint);
        return Some(cases);
    }
    chain.reach_by(&top, &[], prove).then_some(cases)
}

fn fork(cx: &Context, term: &Poly, headers: &[SymId], leaves: &mut Vec<Poly>) -> Option<Fork> {
    let normal = Normal::of(term)?;
    let maxima = normal.terms().flat_map(|(m, _)| Monomial::maxima(m));
    let hiding = maxima.filter(|atom| atom.mentions(|x| cx.symbols.within(x, headers)));

    let Some(maximum) = hiding.max_by_key(|atom| atom.size()) else {
        leaves.push(normal.written());
        return (leaves.len() <= ALTERNATIVES).then(|| Fork::Leaf(normal.written()));
    };
    let each = maximum
        .cases()
        .into_iter()
        .map(|case| fork(cx, &term.replace(maximum, &case), headers, leaves));
    Some(Fork::Cases(maximum.clone(), each.collect::<Option<_>>()?))
}

/// Lifts what the top has beyond `own`, and gives that rest before and after.
pub fn lift_rest(
    cx: &mut Context,
    summary: SummaryId,
    chain: &mut Chain,
    own: Normal,
) -> Found<(Normal, Poly)> {
    let rest = Normal::of(&chain.top).ok_or(Failure::TooLarge)?.minus(&own);
    let mut lifted = Chain::new(rest.written());
    if !cx.open_paths(&lifted.top, Scope::inner(cx.transitions.summaries[summary].scope)).is_empty()
    {
        lift(cx, summary, &mut lifted)?;
        shorten(cx, &mut lifted, Scope::inner(cx.transitions.summaries[summary].scope))?;
        let next =
            if own.is_zero() { lifted.top.clone() } else { own.written() + lifted.top.clone() };
        let bound = cx.derivation.derive(lifted.clone(), cx.transitions.loops[&summary].start);
        chain.spend(next, &Normal::one(), bound);
    }
    Ok((rest, lifted.top))
}
