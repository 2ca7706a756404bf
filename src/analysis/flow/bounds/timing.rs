//! From counters to a bound on time: each gain of a counter pays for some rounds and calls.

use std::collections::BTreeMap;

use super::table::{Bound, BoundTable, Counter};
use crate::analysis::flow::ids::{EdgeId, PotentialId};
use crate::analysis::flow::logic::Form;
use crate::analysis::flow::symbolic::Turn;
use crate::arithmetic::polynomial::{Poly, simplify};
use crate::language::span::Span;

#[derive(Clone)]
pub struct Timing {
    pub rates: BTreeMap<Counter, Form>,
    pub bound: Bound,
    /// What each loop and each method adds itself.
    pub shares: Vec<(Span, Poly)>,
}

fn charges(rates: &BTreeMap<Counter, u32>) -> BTreeMap<Counter, Form> {
    rates.iter().map(|(&counter, &rate)| (counter, Form::constant(rate))).collect()
}

fn unpaid(table: &BoundTable, rates: &BTreeMap<Counter, u32>, edge: EdgeId) -> u32 {
    let paid = rates.iter().filter(|(counter, _)| table.gains(**counter, edge)).map(|it| it.1);
    table.system.edges[edge].exit.cost.saturating_sub(paid.sum())
}

/// Whether the edge leaves the locations of a ranking while that is still positive, and so can be a fall.
fn leaves_spare(table: &mut BoundTable, index: PotentialId, edge: EdgeId) -> bool {
    let (potential, own) = (&table.potentials[index].0, &table.system.edges[edge]);
    let enters_phases = || {
        table
            .potentials
            .iter()
            .any(|(other, _)| other.phases > 0 && other.forms.contains_key(&own.to))
    };
    let last = potential
        .forms_at(own.from)
        .last()
        .filter(|_| potential.forms_at(own.to).is_empty() && !enters_phases());
    last.map(|last| own.before(last).offset(-1))
        .is_some_and(|spare| table.on(edge).plain.implies(&spare))
}

/// None if some edge that takes time has no counter.
pub fn timing(table: &mut BoundTable) -> Option<Timing> {
    let system = table.system;
    let costly = system.edges.indices().filter(|&edge| system.edges[edge].exit.cost > 0);
    let (ticks, paths): (Vec<_>, Vec<_>) =
        costly.partition(|&edge| system.edges[edge].to == system.time_sink());
    let mut paths: Vec<_> =
        paths.into_iter().map(|edge| Some((table.counted[edge]?, edge))).collect::<Option<_>>()?;
    paths.sort_by_cached_key(|&(counter, _)| (std::cmp::Reverse(table.count(counter)), counter));
    let mut rates = BTreeMap::new();
    // A run may stop in the middle of a path, so that has to be paid for too.
    for (counter, edge) in paths.into_iter().chain(
        ticks.into_iter().map(|edge| (Counter::Once(system.levels[system.time_sink()]), edge)),
    ) {
        let mut due = unpaid(table, &rates, edge);
        for index in rates.keys().copied().filter_map(Counter::potential) {
            if due > 0 && leaves_spare(table, index, edge) {
                table.potentials[index].0.strict_edges.insert(edge);
                due = unpaid(table, &rates, edge);
            }
        }
        if due > 0 {
            *rates.entry(counter).or_default() += due;
        }
    }
    let value = rates.iter().map(|(&counter, &rate)| table.count(counter) * rate).sum();
    let bound =
        Bound { is_named: false, ..table.shortened(table.dearest(&charges(&rates)), value) };
    Some(Timing { shares: shares(table, &rates), rates: charges(&rates), bound })
}

fn shares(table: &BoundTable, rates: &BTreeMap<Counter, u32>) -> Vec<(Span, Poly)> {
    let (system, mut places) =
        (table.system, BTreeMap::<u32, (Span, BTreeMap<Counter, u32>)>::new());
    for (edge, own) in system
        .edges
        .iter_enumerated()
        .filter(|(_, it)| it.to < system.time_sink() || it.to == system.end_sink())
    {
        let timed: Vec<_> = own
            .exit
            .trace
            .iter()
            .filter(|(_, turn)| matches!(turn, Turn::Round | Turn::Call))
            .map(|it| it.0)
            .collect();
        let paying = rates
            .keys()
            .copied()
            .filter(|&counter| !timed.is_empty() && table.gains(counter, edge));
        let Some(counter) = paying
            .min_by_key(|&counter| table.count(counter))
            .or(table.counted[edge].filter(|it| matches!(it, Counter::Once(_))))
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
        .map(|(span, rates)| (span, simplify(&table.dearest(&charges(&rates)))))
        .collect()
}
