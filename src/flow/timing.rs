//! From counters to a bound on time: each gain of a counter pays for some rounds and calls.

use std::collections::BTreeMap;

use super::form::Form;
use super::ledger::{Bound, Counter, Ledger};
use super::sketch::Turn;
use crate::polynomial::{Poly, simplify};
use crate::span::Span;

#[derive(Clone)]
pub struct Timing {
    pub rates: BTreeMap<Counter, Form>,
    pub bound: Bound,
    /// What each loop and each method adds itself.
    pub shares: Vec<(Span, Poly)>,
}

fn prices(rates: &BTreeMap<Counter, u32>) -> BTreeMap<Counter, Form> {
    rates.iter().map(|(&counter, &rate)| (counter, Form::constant(rate))).collect()
}

fn unpaid(ledger: &Ledger, rates: &BTreeMap<Counter, u32>, edge: usize) -> u32 {
    let paid = rates.iter().filter(|(counter, _)| ledger.gains(**counter, edge)).map(|it| it.1);
    ledger.chart.edges[edge].exit.cost.saturating_sub(paid.sum())
}

/// Whether the edge leaves the nodes of a ranking while that is still positive, and so can be a fall.
fn leaves_spare(ledger: &mut Ledger, index: usize, edge: usize) -> bool {
    let (potential, own) = (&ledger.potentials[index].0, &ledger.chart.edges[edge]);
    let enters_phases = || {
        ledger
            .potentials
            .iter()
            .any(|(other, _)| other.phases > 0 && other.forms.contains_key(&own.to))
    };
    let last = potential
        .forms_at(own.from)
        .last()
        .filter(|_| potential.forms_at(own.to).is_empty() && !enters_phases());
    last.map(|last| own.before(last).offset(-1))
        .is_some_and(|spare| ledger.on(edge).plain.implies(&spare))
}

/// None if some edge that takes time has no counter.
pub fn timing(ledger: &mut Ledger) -> Option<Timing> {
    let chart = ledger.chart;
    let costly = (0..chart.edges.len()).filter(|&edge| chart.edges[edge].exit.cost > 0);
    let (ticks, paths): (Vec<_>, Vec<_>) =
        costly.partition(|&edge| chart.edges[edge].to == chart.ticking());
    let mut paths: Vec<_> =
        paths.into_iter().map(|edge| Some((ledger.counted[edge]?, edge))).collect::<Option<_>>()?;
    paths.sort_by_cached_key(|&(counter, _)| (std::cmp::Reverse(ledger.count(counter)), counter));
    let mut rates = BTreeMap::new();
    // A run may stop in the middle of a path, so that has to be paid for too.
    for (counter, edge) in paths
        .into_iter()
        .chain(ticks.into_iter().map(|edge| (Counter::Once(chart.levels[chart.ticking()]), edge)))
    {
        let mut due = unpaid(ledger, &rates, edge);
        for index in rates.keys().copied().filter_map(Counter::potential) {
            if due > 0 && leaves_spare(ledger, index, edge) {
                ledger.potentials[index].0.falls.insert(edge);
                due = unpaid(ledger, &rates, edge);
            }
        }
        if due > 0 {
            *rates.entry(counter).or_default() += due;
        }
    }
    let value = rates.iter().map(|(&counter, &rate)| ledger.count(counter) * rate).sum();
    let bound =
        Bound { is_named: false, ..ledger.shortened(ledger.dearest(&prices(&rates)), value) };
    Some(Timing { shares: shares(ledger, &rates), rates: prices(&rates), bound })
}

fn shares(ledger: &Ledger, rates: &BTreeMap<Counter, u32>) -> Vec<(Span, Poly)> {
    let (chart, mut places) =
        (ledger.chart, BTreeMap::<u32, (Span, BTreeMap<Counter, u32>)>::new());
    for (edge, own) in chart
        .edges
        .iter()
        .enumerate()
        .filter(|(_, it)| it.to < chart.ticking() || it.to == chart.ending())
    {
        let timed: Vec<_> = own
            .exit
            .trail
            .iter()
            .filter(|(_, turn)| matches!(turn, Turn::Round | Turn::Call))
            .map(|it| it.0)
            .collect();
        let paying = rates
            .keys()
            .copied()
            .filter(|&counter| !timed.is_empty() && ledger.gains(counter, edge));
        let Some(counter) = paying
            .min_by_key(|&counter| ledger.count(counter))
            .or(ledger.counted[edge].filter(|it| matches!(it, Counter::Once(_))))
        else {
            continue;
        };
        for span in &timed {
            let most = places
                .entry(span.start)
                .or_insert((*span, BTreeMap::new()))
                .1
                .entry(counter)
                .or_default();
            *most = (timed.iter().filter(|other| *other == span).count() as u32).max(*most);
        }
    }
    places
        .into_values()
        .map(|(span, rates)| (span, simplify(&ledger.dearest(&prices(&rates)))))
        .collect()
}
