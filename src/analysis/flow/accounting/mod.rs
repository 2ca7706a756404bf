//! From counters to a bound on time or on cost, through [`rates`], [`credit`] and [`calls`].

mod calls;
mod credit;
mod rates;

use std::collections::BTreeSet;

use index_vec::IndexVec;

use super::bounds::{Account, BoundTable, Fund, Term, Timing};
use super::ids::{EdgeId, Locations};
use super::logic::Form;
use super::ranking::entering;

pub use self::rates::lacks_local_bound;

/// For each edge, a sum that counts how often a whole run takes it.
type Counts = IndexVec<EdgeId, Option<Fund>>;

/// The bound on the sum of this term. None if some edge cannot be paid for.
pub fn total(table: &mut BoundTable, components: &[Locations], term: Term) -> Option<Timing> {
    let system = table.system;
    let outer = |edge: EdgeId| table.counted[edge].filter(|_| system.is_outer(edge));
    let mut counts: Counts = system.edges.indices().map(|it| outer(it).map(Fund::Outer)).collect();
    let mut whole = Account::of(term, None);
    let mut paid = calls::summed(table, &mut counts, term)?;
    for component in components.iter().filter(|_| term == Term::Cost) {
        paid.extend(amortised_charges(table, &counts, component));
    }
    for account in paid {
        whole.draw(Fund::Earlier(table.open(account)?), &[Form::constant(1)]);
    }
    rates::pay(table, &counts, &mut whole, system.edges.indices())?;
    let shares = rates::shares(table, &whole);
    Some(Timing { account: table.open(whole)?, shares })
}

/// An account for the charges in an outer loop, if that does better than paying each at its dearest.
fn amortised_charges(
    table: &mut BoundTable,
    counts: &Counts,
    component: &Locations,
) -> Option<Account> {
    let system = table.system;
    let is_charged = |&edge: &EdgeId| {
        let own = &system.edges[edge];
        system.is_outer(edge)
            && component.contains(&own.from)
            && !own.exit.charge.varying().is_empty()
    };
    let charged = BTreeSet::from_iter(entering(table, component).into_iter().filter(is_charged));
    let account = Account::of(Term::Cost, Some(charged.clone()).filter(|it| !it.is_empty()));
    account.edges.as_ref()?;
    let mut plain = account.clone();
    let dearest = rates::pay(table, counts, &mut plain, charged).map(|()| table.comes_to(&plain));
    if dearest.as_ref().is_some_and(|it| table.degree(it) <= 1) {
        return None;
    }
    let found = table.improving(|table| credit::find(table, account, component, counts))?;
    dearest.is_none_or(|it| table.is_far_below(&table.comes_to(&found), &it)).then_some(found)
}
