//! The plain way to pay: each unit of a count pays for the dearest edge that it counts.

use std::collections::BTreeMap;

use super::Counts;
use crate::analysis::flow::bounds::{Account, BoundTable, Counter, Fund};
use crate::analysis::flow::ids::{EdgeId, PotentialId};
use crate::analysis::flow::logic::Form;
use crate::analysis::flow::symbolic::Turn;
use crate::arithmetic::polynomial::{Poly, simplify};
use crate::language::span::Span;

/// Whether the charges of an edge have no local bound so far.
pub fn lacks_local_bound(table: &mut BoundTable, edge: EdgeId) -> bool {
    table.local_bound(edge, &table.system.edges[edge].exit.charge).is_none()
}

/// Whether the edge leaves the locations of a ranking while that is still positive, and so can be a fall.
fn leaves_spare(table: &mut BoundTable, index: PotentialId, edge: EdgeId) -> bool {
    let (potential, own) = (&table.potentials[index].0, &table.system.edges[edge]);
    let enters_other = || {
        let mut others = table.potentials.iter().map(|it| &it.0);
        others.any(|other| !other.is_direct() && other.forms.contains_key(&own.to))
    };
    let is_fit = potential.pace.is_none() && table.system.is_outer(edge);
    let last = (potential.forms_at(own.from).last())
        .filter(|_| is_fit && potential.forms_at(own.to).is_empty() && !enters_other());
    last.map(|last| own.before(last).offset(-1))
        .is_some_and(|spare| table.on(edge).plain.implies(&spare))
}

/// What the funds of an account leave unpaid of an edge, as a local bound.
fn unpaid(table: &mut BoundTable, account: &Account, edge: EdgeId) -> Option<Form> {
    let (term, income) = (account.term_on(table.system, edge), table.books().income(account, edge));
    if term == income {
        return Some(Form::ZERO);
    }
    let most = table.local_bound(edge, &term)?.iter().fold(Form::ZERO, |all, it| all.cover(it));
    Some((&most - &income).cover(&Form::ZERO))
}

/// Adds to the funds of an account until they pay for these edges. None if one has no count, or no local bound.
pub fn pay(
    table: &mut BoundTable,
    counts: &Counts,
    account: &mut Account,
    edges: impl IntoIterator<Item = EdgeId>,
) -> Option<()> {
    let system = table.system;
    let is_open = |&edge: &EdgeId| {
        let term = account.term_on(system, edge);
        !term.is_zero() && term != table.books().income(account, edge)
    };
    let open = edges.into_iter().filter(is_open).map(|edge| Some((counts[edge]?, edge)));
    let mut open: Vec<_> = open.collect::<Option<_>>()?;
    // A run may stop in the middle of a path, so that has to be paid for too.
    open.sort_by_cached_key(|&(fund, edge)| {
        (system.edges[edge].to == system.time_sink(), std::cmp::Reverse(table.worth(fund)), fund)
    });
    for (fund, edge) in open {
        let mut due = unpaid(table, account, edge)?;
        for fund in Vec::from_iter(account.funds.keys().copied()) {
            if let Fund::Outer(Counter::Ranking(index)) = fund
                && !due.is_zero()
                && leaves_spare(table, index, edge)
            {
                table.potentials[index].0.strict_edges.insert(edge);
                due = unpaid(table, account, edge)?;
            }
        }
        if !due.is_zero() {
            let rate = account.funds.entry(fund).or_default();
            *rate = &*rate + &due;
        }
    }
    Some(())
}

/// What each loop, method and charge adds itself, as far as one count pays for it.
pub fn shares(table: &mut BoundTable, account: &Account) -> Vec<(Span, Poly)> {
    let (system, mut places) = (table.system, BTreeMap::<u32, (Span, Account)>::new());
    let is_whole = |to| to < system.time_sink() || to == system.end_sink();
    for (edge, own) in system.edges.iter_enumerated().filter(|it| is_whole(it.1.to)) {
        let turns = |wanted: &[Turn]| {
            Vec::from_iter(own.exit.trace.iter().filter(|it| wanted.contains(&it.1)).map(|it| it.0))
        };
        let timed = turns(&[Turn::Round, Turn::Call]);
        let paying = (account.funds.keys().copied())
            .filter(|&fund| table.books().term_of(fund, edge) == Form::constant(1));
        let once = table.counted[edge].filter(|it| matches!(it, Counter::Once(_)));
        let Some(fund) = paying.min_by_key(|&fund| table.worth(fund)).or(once.map(Fund::Outer))
        else {
            continue;
        };
        let times = |span: &Span| Form::constant(timed.iter().filter(|it| *it == span).count());
        let mut parts = Vec::from_iter(timed.iter().map(|span| (*span, vec![times(span)])));
        if let Some(&last) = turns(&[Turn::Charge]).last().filter(|_| table.quantities.is_some()) {
            parts.extend(table.local_bound(edge, &own.exit.charge).map(|most| (last, most)));
        }
        for (span, most) in parts {
            let none = || (span, Account::of(account.term, None));
            places.entry(span.start).or_insert_with(none).1.draw(fund, &most);
        }
    }
    places.into_values().map(|(span, own)| (span, simplify(&table.all_funds(&own.funds)))).collect()
}
