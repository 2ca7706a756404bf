//! Ranking functions: sums of header values that a round of a `while` makes smaller.

use super::entry::by_cases;
use super::rounds::{after_round, headers_in, is_header, step};
use crate::analysis::weights::infer::context::Context;
use crate::analysis::weights::infer::known::tracked;
use crate::analysis::weights::infer::parts::{Fold, fold};
use crate::analysis::weights::proof::{Bound, Chain};
use crate::analysis::weights::transition::{SummaryId, SymId};
use crate::arithmetic::polynomial::Poly;

/// The most header values that are tried as what a `while` counts down.
const COUNTERS: usize = 12;

/// The header values that a round may take apart.
fn counters(cx: &mut Context, summary: SummaryId) -> Vec<SymId> {
    let rounds = &cx.transitions.loops[&summary];
    let learned = cx.facts.learned(cx.transitions.tree.between(rounds.start, rounds.rest));
    let mut counters: Vec<SymId> = vec![];
    for &path in learned.iter().chain(&cx.transitions.summaries[summary].unknowns) {
        if is_header(cx, summary, path)
            && !counters.contains(&path)
            && counters.len() < 4 * COUNTERS
        {
            counters.push(path);
        }
    }
    counters.retain(|&header| {
        let own = |cx: &mut Context, step: Poly| {
            headers_in(cx, summary, &step)
                .iter()
                .any(|&other| cx.symbols.depth(other) > 0 || other == header)
        };
        tracked(cx, header) && step(cx, summary, header).is_ok_and(|step| own(cx, step))
    });
    counters.truncate(COUNTERS);
    counters
}

/// Each counter, each two together, and all of them.
pub fn countdowns(cx: &mut Context, summary: SummaryId) -> Vec<Vec<SymId>> {
    let counters = counters(cx, summary);
    let mut sums: Vec<Vec<SymId>> = counters.iter().map(|&header| vec![header]).collect();
    let mut innermost = counters.clone();
    innermost.retain(|&header| {
        !counters.iter().any(|&other| other != header && cx.symbols.within(other, &[header]))
    });
    innermost.retain(|&header| step(cx, summary, header).is_ok_and(|step| !step.has_constant()));
    for (i, &first) in innermost.iter().enumerate().take(4) {
        sums.extend(innermost[..i].iter().map(|&second| vec![second, first]));
    }
    sums.extend((innermost.len() > 2).then_some(innermost));
    sums
}

/// A proof of `V after a round + 1 <= V`, for a sum `V` of header values.
pub fn ranking(cx: &mut Context, summary: SummaryId) -> Option<Bound> {
    if let Some(known) = &cx.rounds(summary).ranking {
        return known.clone();
    }
    let (start, end) = (cx.transitions.loops[&summary].start, cx.transitions.round_end(summary)?);
    let found = countdowns(cx, summary).into_iter().find_map(|headers| {
        let measure = Poly::sum(headers.iter().map(|&header| Poly::var(header)));
        let mut chain: Chain =
            after_round(cx, summary, &(measure.clone() + Poly::one()), true).ok()?;
        by_cases(cx, summary, &mut chain, &headers, |cx, case| {
            let inside = |cx: &mut Context, _, whole| {
                if cx.symbols.within(whole, &headers) { Fold::Always } else { Fold::Never }
            };
            fold(cx, case, end, inside);
            Ok(())
        })
        .ok()?;
        chain.reach(&measure, &[]).then(|| cx.derivation.derive(chain, start))
    });
    cx.rounds(summary).ranking = Some(found.clone());
    found
}
