//! What is spent inside the calls that are summarised, for each group of methods that call each other.

use std::collections::{BTreeMap, BTreeSet};

use super::credit::{self, Credit};
use super::{Counts, rates};
use crate::analysis::flow::bounds::{
    Account, Accounting, BoundTable, Counter, Fund, Synthesis, Term,
};
use crate::analysis::flow::components::components;
use crate::analysis::flow::ids::{EdgeId, LocationId, Locations, START};
use crate::analysis::flow::logic::Form;
use crate::analysis::flow::ranking;
use crate::analysis::flow::symbolic::Role;
use crate::analysis::flow::system::Slope;

type Try<'t> = &'t dyn Fn(&mut BoundTable) -> Option<Account>;

/// Some methods that call each other, or one that does not call itself.
struct Group {
    locations: Locations,
    /// The edges that leave its locations, but for those to the peak.
    edges: BTreeSet<EdgeId>,
    /// The calls of its methods by others, and by each other.
    entries: Vec<EdgeId>,
    recursive: BTreeSet<EdgeId>,
}

fn groups(table: &BoundTable) -> Vec<Group> {
    let system = table.system;
    let method = |location: LocationId| system.returns_at.get(location).copied().flatten();
    let calls = system.edges.iter_enumerated().filter(|it| it.1.slope == Slope::Down);
    let calls = Vec::from_iter(calls.map(|(edge, own)| (edge, method(own.from), method(own.to))));
    let methods = BTreeSet::from_iter(calls.iter().filter_map(|call| call.2));
    let order = components(methods, calls.iter().filter_map(|call| call.1.zip(call.2)));
    let numbers: BTreeMap<_, _> =
        order.iter().zip(0..).flat_map(|(all, at)| all.iter().map(move |&it| (it, at))).collect();
    let number = |location| method(location).map(|method| numbers[&method]);
    let mut groups = Vec::from_iter(order.iter().map(|_| {
        let (locations, edges, entries, recursive) = Default::default();
        Group { locations, edges, entries, recursive }
    }));
    for (edge, own) in system.edges.iter_enumerated().filter(|it| it.1.to != system.peak_sink()) {
        let [from, to]: [Option<usize>; 2] = [own.from, own.to].map(number);
        from.into_iter().for_each(|from| _ = groups[from].edges.insert(edge));
        let Some(group) = to.map(|to| &mut groups[to]) else { continue };
        group.locations.insert(own.to);
        match own.slope {
            Slope::Down if from == to => _ = group.recursive.insert(edge),
            Slope::Down => group.entries.push(edge),
            _ => {}
        }
    }
    groups
}

/// Counts the edges of each group, callers first. Yields accounts for the groups in which they do better than the counts.
pub fn summed(table: &mut BoundTable, counts: &mut Counts, term: Term) -> Option<Vec<Account>> {
    let (mut accounts, groups) = (vec![], groups(table));
    let stops = (!groups.is_empty()).then(|| count_of_stops(table, counts)).flatten();
    for group in groups {
        for &entry in &group.entries {
            counts[entry] = counts[entry].or_else(|| by_arrivals(table, counts, entry));
        }
        let is_recursive = !group.recursive.is_empty();
        let has_memo = is_recursive && group.count_misses(table, counts)?;
        let entered = counts.clone();
        let depth =
            (is_recursive && !has_memo).then(|| ranking::depth(table, &group.recursive)).flatten();
        let calls = is_recursive.then(|| group.calls(table, counts, depth)).flatten();
        group.recursive.iter().for_each(|&edge| counts[edge] = calls);
        let called = counts.clone();
        if !is_recursive || calls.is_some() {
            group.count_the_rest(table, counts);
            let stopping = group.edges.iter().filter(|&&it| is_stop(table, it));
            stopping.for_each(|&edge| counts[edge] = stops);
        }
        let own = Account::of(term, Some(group.edges.clone()));
        let mut plain = own.clone();
        let mut least = rates::pay(table, counts, &mut plain, group.edges.iter().copied())
            .map(|()| table.comes_to(&plain));
        let (mut best, is_flat) = (None, !is_recursive && least.is_some());
        let weighs_rows = table.model.tuning.weighs_rows;
        let tries: [Try; 3] = [
            &|table| weighs_rows.then(|| group.across_entries(table, &entered, own.clone()))?,
            &|table| credit::find(table, own.clone(), &group.locations, &called),
            &|table| group.divided(table, &entered, own.clone(), depth?),
        ];
        for attempt in tries.into_iter().filter(|_| !is_flat) {
            let is_close =
                |it| calls.is_some_and(|calls| !table.is_far_below(&table.worth(calls), it));
            if least.as_ref().is_some_and(|it| is_close(it) && table.degree(it) <= 1) {
                break;
            }
            let Some(account) = table.improving(attempt) else { continue };
            let value = table.comes_to(&account);
            if least.as_ref().is_none_or(|least| table.is_far_below(&value, least)) {
                (least, best) = (Some(value), Some(account));
            }
        }
        least?;
        accounts.extend(best);
        group.count_calls_of_others(table, &called, counts);
    }
    Some(accounts)
}

fn is_stop(table: &BoundTable, edge: EdgeId) -> bool {
    table.system.edges[edge].to == table.system.time_sink()
}

/// A run stops in the middle of a path once at most. One unit of credit, which each call passes on, counts that within methods.
fn count_of_stops(table: &mut BoundTable, counts: &Counts) -> Option<Fund> {
    let (system, one) = (table.system, Form::constant(1));
    let stops = system.edges.indices().filter(|&it| !system.is_outer(it) && is_stop(table, it));
    let mut account = Account::of(Term::One, Some(stops.collect()));
    for location in system.graph.locations.indices().skip(1) {
        let credit =
            if system.calls[location].is_some() { &mut account.lent } else { &mut account.held };
        credit.insert(location, one.clone());
    }
    for (edge, own) in system.edges.iter_enumerated() {
        if own.from == START && own.to < system.time_sink() {
            account.draw(counts[edge]?, std::slice::from_ref(&one));
        }
    }
    table.open(account).map(Fund::Earlier)
}

/// The count of a call, from those of the edges that lead to it.
fn by_arrivals(table: &mut BoundTable, counts: &Counts, call: EdgeId) -> Option<Fund> {
    let (from, one) = (table.system.edges[call].from, Form::constant(1));
    let mut account = Account::of(Term::One, Some([call].into()));
    account.lent.insert(from, one.clone());
    for &edge in &table.system.into[from] {
        account.draw(counts[edge]?, std::slice::from_ref(&one));
    }
    table.open(account).map(Fund::Earlier)
}

impl Group {
    /// Whether others call it more than a fixed number of times.
    fn is_repeated(&self, table: &BoundTable, counts: &Counts) -> bool {
        self.entries
            .iter()
            .filter_map(|&it| counts[it])
            .any(|it| table.degree(&table.worth(it)) > 0)
    }

    /// The count of its recursive calls.
    fn calls(
        &self,
        table: &mut BoundTable,
        counts: &Counts,
        depth: Option<Counter>,
    ) -> Option<Fund> {
        let account = Account::of(Term::One, Some(self.recursive.clone()));
        let (is_lean, mut found) = (table.model.tuning.is_lean, vec![]);
        let is_linear = |table: &BoundTable, found: &[Account]| {
            found.iter().any(|it| table.degree(&table.comes_to(it)) <= 1)
        };
        // With marks, credit from the callers is the likeliest to be linear. Without, it is the last resort.
        if is_lean {
            found.extend(self.across_entries(table, counts, account.clone()));
        }
        if !is_linear(table, &found) {
            found.extend(credit::find(table, account.clone(), &self.locations, counts));
        }
        if let Some(depth) = depth.filter(|_| !is_lean || !is_linear(table, &found)) {
            found.extend(self.by_depth(table, counts, account.clone(), depth));
        }
        if !is_lean && !is_linear(table, &found) {
            found.extend(self.across_entries(table, counts, account));
        }
        let best = found.into_iter().min_by_key(|it| table.comes_to(it))?;
        table.open(best).map(Fund::Earlier)
    }

    /// An account by credit that the loops around its entries hand on, as a search does that marks what it has seen.
    fn across_entries(
        &self,
        table: &mut BoundTable,
        counts: &Counts,
        account: Account,
    ) -> Option<Account> {
        self.is_repeated(table, counts).then_some(())?;
        let (locations, counts) = self.with_callers(table, counts);
        table.improving(|table| credit::shortest(table, account, &locations, &counts))
    }

    /// If its method has the memo table, counts the calls that do not return at once by the entries that they fill.
    /// Yields whether it has, and none if that fails.
    fn count_misses(&self, table: &mut BoundTable, counts: &mut Counts) -> Option<bool> {
        let (system, start) = (table.system, table.model.memo().map(|it| it.start));
        let is_miss = |edge: &&EdgeId| {
            let own = &system.edges[**edge];
            Some(system.cut(own.from)) == start
                && own.to < system.time_sink()
                && !matches!(table.cut(own.to).role, Role::Summary)
        };
        let misses = BTreeSet::from_iter(self.edges.iter().filter(is_miss).copied());
        if misses.is_empty() {
            return Some(false);
        }
        let (locations, outside) = self.with_callers(table, counts);
        let account = Account::of(Term::One, Some(misses.clone()));
        let account = credit::by_marks(table, account, &locations, &outside)?;
        let fund = Fund::Earlier(table.open(account)?);
        misses.into_iter().for_each(|edge| counts[edge] = Some(fund));
        Some(true)
    }

    /// Its locations and those of the loops around its entries, with no counts for the edges of those loops.
    fn with_callers(&self, table: &BoundTable, counts: &Counts) -> (Locations, Counts) {
        let system = table.system;
        let levels = BTreeSet::from_iter(
            self.entries.iter().map(|&it| system.levels[system.edges[it].from]),
        );
        let around =
            system.graph.locations.indices().filter(|&it| levels.contains(&system.levels[it]));
        let (locations, mut counts): (Locations, _) =
            (around.chain(self.locations.iter().copied()).collect(), counts.clone());
        for (edge, own) in system.edges.iter_enumerated() {
            counts[edge].take_if(|_| locations.contains(&own.from) && !self.edges.contains(&edge));
        }
        (locations, counts)
    }

    /// The same from the depth, and from how many calls one of its methods makes itself.
    fn by_depth(
        &self,
        table: &mut BoundTable,
        counts: &Counts,
        account: Account,
        depth: Counter,
    ) -> Option<Account> {
        let (mut synthesis, one) = (Synthesis::for_sum(), Form::constant(1));
        let credit = Credit::new(&mut synthesis, table, &self.locations, false);
        let edges = credit::concerned(table, &account, &self.locations);
        for &edge in &edges {
            if self.recursive.contains(&edge) {
                synthesis.require(edge, credit.source(table, edge).less(&one));
                let targets = credit.targets(table, edge);
                synthesis.pay_from(table, edge, targets, None)?;
            } else {
                let debts = credit.debts(table, edge, &Form::ZERO);
                credit::require(&mut synthesis, table, counts, edge, debts)?;
            }
        }
        let account = credit.solved(&synthesis.solve(table)?, account);
        let mut fan = Form::ZERO;
        for &edge in &self.recursive {
            for form in account.credit_after(&table.system.edges[edge]) {
                fan = table.local_bound(edge, &form)?.iter().fold(fan, |all, it| all.cover(it));
            }
        }
        let account = credit::funded(table, account, &self.entries, counts)?;
        let arrives_with_one =
            |&edge: &EdgeId| account.held.get(&table.system.edges[edge].to) == Some(&one);
        Some(match fan == one && self.recursive.iter().all(arrives_with_one) {
            true => {
                Account { term: Term::Arriving, accounting: Accounting::Levels(depth), ..account }
            }
            false => Account { accounting: Accounting::Branching(depth, fan, None), ..account },
        })
        .filter(|it| table.quantities.is_some() || it.term == Term::Arriving)
    }

    /// A counter that holds along each walk holds within each call, so it is multiplied by their number.
    fn count_the_rest(&self, table: &mut BoundTable, counts: &mut Counts) {
        let (system, one) = (table.system, Form::constant(1));
        let mut each_call = Account::of(Term::One, None);
        each_call.held = self.locations.iter().map(|&location| (location, one.clone())).collect();
        for &call in self.entries.iter().chain(&self.recursive) {
            let Some(fund) = counts[call] else { return };
            each_call.draw(fund, std::slice::from_ref(&one));
        }
        let inside = self.edges.iter().filter(|&&it| system.edges[it].slope != Slope::Down);
        let mut by_counter = BTreeMap::<Counter, BTreeSet<EdgeId>>::new();
        for &edge in inside.clone().filter(|&&it| !is_stop(table, it)) {
            if let Some(counter) = table.counted[edge] {
                by_counter.entry(counter).or_default().insert(edge);
            }
        }
        for (counter, edges) in by_counter {
            let (term, accounting) = (Term::Arriving, Accounting::Levels(counter));
            let account =
                Account { term, accounting, edges: Some(edges.clone()), ..each_call.clone() };
            let fund = table.open(account).map(Fund::Earlier);
            edges.into_iter().for_each(|edge| counts[edge] = fund);
        }
        // What a call passes only once needs no counter.
        let arcs = inside.clone().map(|&edge| (system.edges[edge].from, system.edges[edge].to));
        let (mut passed, mut once) = (Locations::new(), vec![]);
        for part in components(self.locations.iter().copied(), arcs) {
            passed.extend(&part);
            let leaves = |&&edge: &&EdgeId| {
                part.contains(&system.edges[edge].from) && !part.contains(&system.edges[edge].to)
            };
            let mut account = Account {
                edges: Some(inside.clone().filter(leaves).copied().collect()),
                ..each_call.clone()
            };
            account.held.retain(|location, _| passed.contains(location));
            once.push(account);
        }
        for account in once {
            let (edges, value) =
                (account.edges.clone().unwrap_or_default(), table.comes_to(&account));
            let is_better =
                |&edge: &EdgeId| counts[edge].is_none_or(|old| value < table.worth(old));
            let better = Vec::from_iter(edges.into_iter().filter(is_better));
            let fund = (!better.is_empty()).then(|| table.open(account)).flatten();
            better.into_iter().for_each(|edge| counts[edge] = fund.map(Fund::Earlier));
        }
    }

    /// Divide and conquer: each call pays for its own work from a weight that its callees share.
    fn divided(
        &self,
        table: &mut BoundTable,
        counts: &Counts,
        account: Account,
        depth: Counter,
    ) -> Option<Account> {
        let mut synthesis = Synthesis::for_sum();
        let [own, shared] =
            [(); 2].map(|()| Credit::new(&mut synthesis, table, &self.locations, false));
        let edges = credit::concerned(table, &account, &self.locations);
        for &edge in &edges {
            let mut debts = shared.debts(table, edge, &Form::ZERO);
            match self.recursive.contains(&edge) {
                true => {
                    let weight = ranking::after(table, edge, &shared.held);
                    let needs = own.targets(table, edge).into_iter();
                    debts.extend(needs.map(|need| need.minus(&weight)));
                }
                false => debts.extend(own.debts(table, edge, &account.term_on(table.system, edge))),
            }
            credit::require(&mut synthesis, table, counts, edge, debts)?;
        }
        let solution = synthesis.solve(table)?;
        let weights = Account {
            accounting: Accounting::Levels(depth),
            ..Account::of(Term::Arriving, Some(self.recursive.clone()))
        };
        let weights =
            credit::funded(table, shared.solved(&solution, weights), &self.entries, counts)?;
        let mut account =
            credit::funded(table, own.solved(&solution, account), &self.entries, counts)?;
        account.draw(Fund::Earlier(table.open(weights)?), &[Form::constant(1)]);
        Some(account)
    }

    /// Counts its calls of other groups, by credit where that does better than the counts so far.
    fn count_calls_of_others(&self, table: &mut BoundTable, called: &Counts, counts: &mut Counts) {
        let system = table.system;
        let is_other = |edge: &&EdgeId| {
            system.edges[**edge].slope == Slope::Down && !self.recursive.contains(edge)
        };
        for &call in self.edges.iter().filter(is_other) {
            let plain = by_arrivals(table, counts, call);
            let is_low = plain.is_some_and(|it| table.degree(&table.worth(it)) <= 1);
            let find = |table: &mut BoundTable| {
                let mut locations = self.locations.clone();
                locations.insert(system.edges[call].to);
                credit::find(table, Account::of(Term::One, Some([call].into())), &locations, called)
            };
            let found = (!is_low).then(|| table.improving(find)).flatten();
            let found = found.and_then(|account| table.open(account)).map(Fund::Earlier);
            counts[call] = plain.into_iter().chain(found).min_by_key(|&fund| table.worth(fund));
        }
    }
}
