//! Finds linear credit for an account, by the linear programs that also find rankings.

use std::collections::BTreeMap;

use super::Counts;
use crate::analysis::flow::bounds::{
    Account, BoundTable, Solution, Synthesis, Template, Templates, Term, positive_part, sums,
};
use crate::analysis::flow::ids::{EdgeId, LocationId, Locations};
use crate::analysis::flow::logic::Form;
use crate::analysis::flow::ranking::{after, before};
use crate::analysis::flow::symbolic::Role;
use crate::analysis::flow::system::Slope;
use crate::arithmetic::linear::Int;

/// Unknown credit at some locations.
pub struct Credit {
    pub held: Templates,
    lent: Templates,
    /// Whether a method may give back what it has left.
    refunds: bool,
}

impl Credit {
    pub fn new(
        synthesis: &mut Synthesis,
        table: &BoundTable,
        locations: &Locations,
        refunds: bool,
    ) -> Credit {
        let lends = |&location: &LocationId| {
            table
                .system
                .descent(location)
                .is_some_and(|it| locations.contains(&table.system.edges[it].to))
        };
        let holds =
            |&location: &LocationId| refunds || !matches!(table.cut(location).role, Role::Summary);
        Credit {
            held: synthesis.templates(table, locations.iter().copied().filter(holds)),
            lent: synthesis.templates(table, locations.iter().copied().filter(lends)),
            refunds,
        }
    }

    /// What an edge can spend.
    pub fn source(&self, table: &BoundTable, edge: EdgeId) -> Template {
        let own = &table.system.edges[edge];
        match &own.slope {
            Slope::Down => before(table, edge, &self.lent),
            Slope::Back(summary, results) if self.refunds && self.held.contains_key(summary) => {
                let refund = self.held[summary].map(|form| own.known.after(results, form));
                before(table, edge, &self.held).plus(&refund)
            }
            _ => before(table, edge, &self.held),
        }
    }

    /// The forms of which the largest is the credit after an edge, without 0.
    pub fn targets(&self, table: &BoundTable, edge: EdgeId) -> Vec<Template> {
        let to = table.system.edges[edge].to;
        let there = [&self.held, &self.lent].into_iter().filter(|it| it.contains_key(&to));
        let mut all = Vec::from_iter(there.map(|it| after(table, edge, it)));
        if let [held, lent] = &all[..] {
            all.push(held.clone().plus(lent));
        }
        all
    }

    /// The forms that must not be positive on an edge, unless its income pays for them.
    pub fn debts(&self, table: &BoundTable, edge: EdgeId, term: &Form) -> Vec<Template> {
        let source = self.source(table, edge);
        let alone = (!term.is_zero()).then(Template::default);
        let needs = self.targets(table, edge).into_iter().chain(alone);
        needs.map(|need| need.less(&-term).minus(&source)).collect()
    }

    pub fn solved(&self, solution: &Solution, account: Account) -> Account {
        let forms = |templates: &Templates| {
            let forms = templates.iter().map(|(&location, it)| (location, solution.of(it)));
            BTreeMap::from_iter(forms.filter(|it| !it.1.is_zero()))
        };
        Account { held: forms(&self.held), lent: forms(&self.lent), ..account }
    }
}

/// The edges on which credit at these locations, or the term of the account, has to be paid for.
pub fn concerned(table: &BoundTable, account: &Account, locations: &Locations) -> Vec<EdgeId> {
    let into = locations.iter().flat_map(|&location| &table.system.into[location]);
    let mut edges = Vec::from_iter(into.chain(account.edges.iter().flatten()).copied());
    edges.sort_unstable();
    edges.dedup();
    edges
}

/// Asks for each of these debts not to be positive, or else for it to be paid by the count of the edge.
pub fn require(
    synthesis: &mut Synthesis,
    table: &mut BoundTable,
    counts: &Counts,
    edge: EdgeId,
    debts: Vec<Template>,
) -> Option<()> {
    match counts[edge] {
        Some(fund) => synthesis.pay_from(table, edge, debts, Some(fund)),
        None => {
            debts.into_iter().for_each(|debt| synthesis.require(edge, debt.map(|form| -form)));
            Some(())
        }
    }
}

/// Gives an account with its credit the funds that its counted edges need.
pub fn funded(
    table: &mut BoundTable,
    mut account: Account,
    edges: &[EdgeId],
    counts: &Counts,
) -> Option<Account> {
    for &edge in edges {
        let (Some(fund), own) = (counts[edge], &table.system.edges[edge]) else { continue };
        let term = match account.term {
            Term::Arriving => Form::ZERO,
            _ => account.term_on(table.system, edge),
        };
        let sources = account.credit_before(own);
        for need in sums(&positive_part(term), &account.credit_after(own)) {
            let each =
                sources.iter().filter_map(|source| table.local_bound(edge, &(&need - source)));
            let least = Vec::from_iter(each).into_iter().min_by_key(|it| table.dearer(it))?;
            account.draw(fund, &least);
        }
    }
    Some(account)
}

/// Credit at these locations for the term of an account. Only an edge with a count may add to it.
pub fn find(
    table: &mut BoundTable,
    account: Account,
    locations: &Locations,
    counts: &Counts,
) -> Option<Account> {
    solve(table, Synthesis::for_sum(), account, (locations, counts), true)
}

/// The same with the shortest forms, whatever those edges then add. That is far less work.
pub fn shortest(
    table: &mut BoundTable,
    account: Account,
    locations: &Locations,
    counts: &Counts,
) -> Option<Account> {
    solve(table, Synthesis::for_sum(), account, (locations, counts), false)
}

/// The same from the marks of a memo table alone.
pub fn by_marks(
    table: &mut BoundTable,
    account: Account,
    locations: &Locations,
    counts: &Counts,
) -> Option<Account> {
    solve(table, Synthesis::for_marks(), account, (locations, counts), false)
}

fn solve(
    table: &mut BoundTable,
    mut synthesis: Synthesis,
    account: Account,
    (locations, counts): (&Locations, &Counts),
    is_priced: bool,
) -> Option<Account> {
    let credit = Credit::new(&mut synthesis, table, locations, true);
    let edges = concerned(table, &account, locations);
    for &edge in edges.iter().filter(|&&it| is_priced || counts[it].is_none()) {
        let debts = credit.debts(table, edge, &account.term_on(table.system, edge));
        require(&mut synthesis, table, counts, edge, debts)?;
    }
    let account = credit.solved(&synthesis.solve(table)?, account);
    // A coefficient so far above those of the terms only stands in for the value that the search gives an input.
    let largest = |form: &Form| form.terms().iter().map(|it| it.1.abs()).max().unwrap_or_default();
    let scale = edges.iter().map(|&it| largest(&account.term_on(table.system, it))).max()?;
    let most = scale.max(Int::ONE) * &table.unit / 2;
    account.held.values().all(|it| largest(it) < most).then_some(())?;
    funded(table, account, &edges, counts)
}
