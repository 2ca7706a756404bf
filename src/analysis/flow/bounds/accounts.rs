//! Sums along whole runs, and the accounts that bound them: `coq/Flow/Accounts.v`.

use std::collections::{BTreeMap, BTreeSet};

use index_vec::IndexVec;

use super::potential::{Bound, Counter, Potentials};
use crate::analysis::flow::ids::{AccountId, EdgeId, LocationId};
use crate::analysis::flow::logic::Form;
use crate::analysis::flow::system::{Edge, Slope, TransitionSystem};
use crate::arithmetic::polynomial::Hint;

/// A sum that has a bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fund {
    /// The gains of a counter, outside all calls that are summarised.
    Outer(Counter),
    Earlier(AccountId),
}

/// What each edge adds to a sum.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Term {
    One,
    Time,
    Cost,
    /// The credit that it arrives with.
    Arriving,
}

#[derive(Clone, Debug, Default)]
pub enum Accounting {
    /// Each edge pays its term.
    #[default]
    Paying,
    /// `coq/Recursion/Levels.v`, with the counter of the depth.
    Levels(Counter),
    /// `coq/Recursion/Branching.v`, with that counter and the fan. The table fills in the power.
    Branching(Counter, Form, Option<(u32, [Hint; 2])>),
}

#[derive(Clone, Debug)]
pub struct Account {
    pub term: Term,
    /// The edges that it adds up. None is all.
    pub edges: Option<BTreeSet<EdgeId>>,
    pub accounting: Accounting,
    pub held: BTreeMap<LocationId, Form>,
    pub lent: BTreeMap<LocationId, Form>,
    pub funds: BTreeMap<Fund, Form>,
}

pub type Accounts = IndexVec<AccountId, (Account, Bound)>;

/// All that the obligations of an account speak of.
#[derive(Clone, Copy)]
pub struct Books<'b> {
    pub system: &'b TransitionSystem,
    pub potentials: &'b Potentials,
    pub accounts: &'b Accounts,
}

impl Term {
    /// For one that does not depend on an account.
    pub fn on(self, edge: &Edge) -> Form {
        match self {
            Term::One | Term::Arriving => Form::constant(1),
            Term::Time => Form::constant(edge.exit.cost),
            Term::Cost => edge.exit.charge.offset(edge.exit.cost),
        }
    }
}

impl Account {
    pub fn of(term: Term, edges: Option<BTreeSet<EdgeId>>) -> Account {
        let (accounting, held, lent, funds) = Default::default();
        Account { term, edges, accounting, held, lent, funds }
    }

    pub fn adds(&self, edge: EdgeId) -> bool {
        self.edges.as_ref().is_none_or(|edges| edges.contains(&edge))
    }

    pub fn term_on(&self, system: &TransitionSystem, edge: EdgeId) -> Form {
        let own = &system.edges[edge];
        match self.term {
            _ if !self.adds(edge) => Form::ZERO,
            Term::Arriving => own.after(at(&self.held, own.to)),
            term => term.on(own),
        }
    }

    /// The edges that have a term, or that lead to credit. No other has an obligation.
    pub fn concerned(&self, system: &TransitionSystem) -> BTreeSet<EdgeId> {
        let into = self.held.keys().chain(self.lent.keys()).flat_map(|&it| &system.into[it]);
        let added = self.edges.clone().unwrap_or_else(|| system.edges.indices().collect());
        into.copied().chain(added).collect()
    }

    /// Makes each unit of a fund pay at least these local bounds.
    pub fn draw(&mut self, fund: Fund, local_bounds: &[Form]) {
        for local_bound in local_bounds.iter().filter(|it| !it.is_zero()) {
            let own = self.funds.entry(fund).or_default();
            *own = own.cover(local_bound);
        }
    }

    /// The forms of which the largest is the credit after an edge.
    pub fn credit_after(&self, edge: &Edge) -> Vec<Form> {
        let after = |forms| positive_part(edge.after(at(forms, edge.to)));
        sums(&after(&self.held), &after(&self.lent))
    }

    /// The same for the credit that it can spend.
    pub fn credit_before(&self, edge: &Edge) -> Vec<Form> {
        let before = |forms| positive_part(edge.before(at(forms, edge.from)));
        match (&edge.slope, &self.accounting) {
            (Slope::Down, _) => before(&self.lent),
            (Slope::Back(summary, results), Accounting::Paying) => {
                let refund = edge.known.after(results, at(&self.held, *summary));
                sums(&before(&self.held), &positive_part(refund))
            }
            _ => before(&self.held),
        }
    }
}

fn at(forms: &BTreeMap<LocationId, Form>, location: LocationId) -> &Form {
    static ZERO: Form = Form::ZERO;
    forms.get(&location).unwrap_or(&ZERO)
}

/// The forms of which the largest is this one, or else 0.
pub fn positive_part(form: Form) -> Vec<Form> {
    if form.varying().is_empty() { vec![form.cover(&Form::ZERO)] } else { vec![Form::ZERO, form] }
}

pub fn sums(some: &[Form], others: &[Form]) -> Vec<Form> {
    some.iter().flat_map(|a| others.iter().map(move |b| a + b)).collect()
}

/// For each need, the negated goals that it is above all the means, unless one is plainly absurd.
fn affording(needs: Vec<Form>, means: impl FnOnce() -> Vec<Form>) -> Vec<Vec<Form>> {
    if needs == [Form::ZERO] {
        return vec![];
    }
    let means = means();
    let goals = needs.iter().map(|need| Vec::from_iter(means.iter().map(|it| it.below(need))));
    goals.filter(|goals| !goals.iter().any(Form::is_plainly_negative)).collect()
}

impl Books<'_> {
    pub fn term_of(self, fund: Fund, edge: EdgeId) -> Form {
        match fund {
            Fund::Outer(counter) => Form::constant(u8::from(
                self.system.is_outer(edge) && counter.gains(self.system, self.potentials, edge),
            )),
            Fund::Earlier(id) => self.accounts[id].0.term_on(self.system, edge),
        }
    }

    pub fn income(self, account: &Account, edge: EdgeId) -> Form {
        let terms = account.funds.iter().map(|(&fund, times)| (self.term_of(fund, edge), times));
        Form::sum(terms.filter(|it| !it.0.is_zero()).map(|(term, times)| &term * times))
    }

    /// The obligations of an account on an edge in Coq's order, each as its negated goals.
    pub fn duties(self, account: &Account, edge: EdgeId) -> Vec<Vec<Form>> {
        let own = &self.system.edges[edge];
        let after = account.credit_after(own);
        let means =
            || sums(&positive_part(self.income(account, edge)), &account.credit_before(own));
        match &account.accounting {
            Accounting::Paying => {
                affording(sums(&positive_part(account.term_on(self.system, edge)), &after), means)
            }
            Accounting::Branching(_, fan, _) if account.adds(edge) => [
                affording(vec![Form::constant(1)], means),
                affording(after, || positive_part(fan.clone())),
            ]
            .concat(),
            _ => affording(after, means),
        }
    }
}
