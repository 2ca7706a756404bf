//! Potentials: header values that shrink, and so pay for what others gain.

use super::draft::{Draft, Request, make_draft};
use super::ranking::countdowns;
use super::rounds::{headers_in, is_header};
use crate::analysis::weights::infer::context::Context;
use crate::analysis::weights::infer::known::tracked;
use crate::analysis::weights::proof::Scope;
use crate::analysis::weights::transition::SymId;
use crate::arithmetic::polynomial::{Normal, Poly};

/// The most header values that are tried as the source of one weight's gain.
const SOURCES: usize = 8;

/// What the size of `source` is multiplied by in the gains, at most.
fn rate(draft: &Draft, source: SymId) -> Normal {
    let mut rate = Normal::default();
    for (monomial, coefficient) in draft.gains.iter().flat_map(|gain| gain.0.terms()) {
        let Some(atom) = monomial.atoms().iter().find(|atom| atom.mentions(|x| x == source)) else {
            continue;
        };
        let cofactor = monomial.without(atom).expect("it is a factor");
        rate = rate.cover(&Normal::term(cofactor, coefficient.clone()));
    }
    rate
}

/// Moves into the potential each header value that loses what it adds to the gain, as `Y` in `X.add(Y); Y := 0`.
pub fn amortise(cx: &mut Context, request: &Request, mut draft: Draft) -> Draft {
    let summary = request.summary;
    let mut tried = request.members.clone();
    for _ in 0..2 * SOURCES {
        let mut sources: Vec<SymId> = draft.gains.iter().flat_map(|gain| gain.0.vars()).collect();
        sources.retain(|&path| is_header(cx, summary, path));
        sources.sort_unstable();
        sources.dedup();
        let around =
            |&source: &SymId| cx.symbols.outwards(source).map(move |whole| (source, whole));
        let untried = sources.iter().flat_map(around).find(|(_, whole)| !tried.contains(whole));
        let Some((source, payer)) = untried.filter(|_| sources.len() <= SOURCES) else { break };
        tried.push(payer);
        let rate = rate(&draft, source);
        let unchanged = cx.transitions.round_end(summary).is_none()
            || cx.at_end(summary, 1, &Poly::var(payer)).as_var() == Some(payer);
        let outside = Scope::inner(cx.transitions.summaries[summary].scope);
        if unchanged
            || cx.budget.is_spent()
            || !tracked(cx, payer)
            || rate.is_zero()
            || cx.open_paths(&rate.written(), outside).iter().any(|&x| x != payer)
        {
            continue;
        }
        let Some(payment) = rate.times(&Normal::atom(Poly::var(payer))) else { continue };
        let Ok(amortised) = make_draft(cx, request, draft.potential.clone().plus(payment), false)
        else {
            continue;
        };
        let payers = headers_in(cx, summary, &amortised.potential.written());
        let left: Vec<SymId> = amortised
            .gains
            .iter()
            .flat_map(|gain| headers_in(cx, summary, &gain.0.written()))
            .collect();
        if !left.iter().any(|&header| cx.symbols.within(header, &payers)) {
            draft = amortised;
        }
    }
    draft
}

/// A draft without a gain, for a `while` in which only the branches that gain count something down.
pub fn pay_by_branches(cx: &mut Context, request: &Request, draft: &Draft) -> Option<Draft> {
    let mut countdowns = countdowns(cx, request.summary);
    countdowns.retain(|headers| !headers.iter().any(|header| request.members.contains(header)));
    let pay = |cx: &mut Context, draft: &Draft, headers: &[SymId]| {
        let measure = Poly::sum(headers.iter().map(|&header| Poly::var(header)));
        let payment = Normal::of(&(draft.gain() * measure))?;
        make_draft(cx, request, draft.potential.clone().plus(payment), true).ok()
    };
    let mut partial = vec![];
    for headers in &countdowns {
        match pay(cx, draft, headers) {
            Some(paid) if paid.gain().is_zero() => return Some(paid),
            paid => partial.extend(paid.map(|paid| (headers, paid))),
        }
    }
    // One counter may be wound up again each time that another goes down.
    partial.iter().take(4).find_map(|(first, draft)| {
        let others = countdowns.iter().take(4).filter(|second| second != first);
        others.filter_map(|second| pay(cx, draft, second)).find(|paid| paid.gain().is_zero())
    })
}
