//! Proves each inequality that a result rests on. A result that lacks one proof is dropped.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::obligations::{
    Allowance, Evidence, Key, Part, Proof, all_allowances, edges_of, negated_goals, roots, targets,
};
use crate::analysis::flow::attempt::Attempt;
use crate::analysis::flow::bounds::{Accounting, BoundTable, Fund, mentioned, newest_size_bound};
use crate::analysis::flow::goal::Goal;
use crate::analysis::flow::ids::{CutId, EdgeId, LocationId};
use crate::analysis::flow::logic::{
    Atom, Fact, FarkasProof, Form, Given, Known, Law, Measure, PathCondition, Reason, Refuter,
};
use crate::analysis::flow::system::{Duty, by_law, linear, premises};
use crate::arithmetic::linear::is_positive;

pub struct Auditor<'a, 'l, 'm> {
    table: &'a mut BoundTable<'l, 'm>,
    pub evidence: Evidence,
    failed: FxHashSet<Part>,
    /// For each edge, its premises that rest on no potential.
    refuters: FxHashMap<EdgeId, Result<Refuter, FarkasProof>>,
}

/// The results of an attempt that have a proof. None if even its transition system has none.
pub fn audit(attempt: &mut Attempt) -> Option<Proof> {
    let (system, model) = (attempt.table.system, attempt.table.model);
    let mut auditor = Auditor::new(&mut attempt.table);
    auditor.holds(vec![Part::System]).then_some(())?;
    let mut holds = |goal: Goal| {
        roots(system, &attempt.results, goal).is_some_and(|parts| auditor.holds(parts))
    };
    let mut results = attempt.results.clone();
    results.timing.take_if(|_| !holds(Goal::Time));
    results.sizes.retain(|&goal, _| holds(goal));
    let proof = Proof::new(model, system, auditor.evidence);
    let BoundTable { potentials, accounts, quantities, .. } = &attempt.table;
    let quantities = quantities.as_ref().map(|it| it.borrow().clone());
    Some(Proof {
        potentials: potentials.clone(),
        accounts: accounts.clone(),
        quantities,
        results,
        ..proof
    })
}

/// That no path fails or leaves the transition system, on top of what is known so far.
pub fn closure(table: &mut BoundTable, evidence: Evidence) -> Option<Evidence> {
    let mut auditor = Auditor { evidence, ..Auditor::new(table) };
    auditor.holds(vec![Part::System]).then_some(auditor.evidence)
}

fn learn<'k>(
    mut refuter: Refuter,
    premises: impl IntoIterator<Item = &'k Known>,
) -> Result<Refuter, FarkasProof> {
    premises.into_iter().try_for_each(|(premise, reason)| refuter.learn(premise, reason))?;
    Ok(refuter)
}

/// The proof that Coq finds by itself, if there is one.
fn routine(negated_goals: &[Form], premises: &[Known]) -> Option<FarkasProof> {
    let given = linear(premises).filter(|(_, reason)| matches!(reason, Reason::Given(_)));
    let mut pairs = given.flat_map(|premise| {
        negated_goals.iter().zip(0..).map(move |negated_goal| (premise, negated_goal))
    });
    let ((_, reason), (_, i)) = pairs
        .find(|((form, _), (negated_goal, _))| (*form + negated_goal).is_plainly_negative())?;
    Some(FarkasProof::By(Reason::Given(Given::NegatedGoal(i)).plus(reason.clone())))
}

/// The same, where the latest fact is absurd by itself.
fn at_a_glance(known: &PathCondition) -> Option<FarkasProof> {
    let [goal, latest] = [Given::NegatedGoal(0), Given::Consequence(0)].map(Reason::Given);
    matches!(known.facts().next()?, Fact::Nonneg(form) if form.is_plainly_negative())
        .then(|| FarkasProof::By(goal.plus(latest)))
}

/// For each size that the negated goals make large, that it is the value or minus the value.
fn signs(known: &PathCondition, negated_goals: &[Form]) -> Vec<Known> {
    let terms =
        negated_goals.iter().take(1).flat_map(Form::varying).filter(|term| is_positive(&term.1));
    let sized = terms.filter_map(|term| {
        if let [Atom::Of(sym, Measure::Size)] = term.0[..] { Some(sym) } else { None }
    });
    sized.map(|sym| by_law(known, Law::Sign(sym))).collect()
}

impl<'a, 'l, 'm> Auditor<'a, 'l, 'm> {
    pub fn new(table: &'a mut BoundTable<'l, 'm>) -> Self {
        Auditor {
            table,
            evidence: Evidence::default(),
            failed: FxHashSet::default(),
            refuters: FxHashMap::default(),
        }
    }

    /// Whether these parts have a proof, as have all that they rest on.
    pub fn holds(&mut self, mut pending: Vec<Part>) -> bool {
        let mut fresh = vec![];
        while let Some(part) = pending.pop() {
            if self.evidence.parts.contains_key(&part) {
                continue;
            }
            let Some(mut needs) =
                (!self.failed.contains(&part)).then(|| self.prove(part)).flatten()
            else {
                self.failed.insert(part);
                fresh.iter().for_each(|part| drop(self.evidence.parts.remove(part)));
                return false;
            };
            needs.sort_unstable();
            needs.dedup();
            pending.extend(&needs);
            self.evidence.parts.insert(part, needs);
            fresh.push(part);
        }
        true
    }

    /// The claims of bands that some path is not shown to keep, each by its cut and its positions there.
    pub fn broken_claims(&mut self) -> BTreeSet<(CutId, [usize; 2])> {
        let (system, mut broken) = (self.table.system, BTreeSet::new());
        for (number, duty) in system.duties.iter().enumerate() {
            let Duty::Keeps(edge, positions, _) = duty else { continue };
            let (key, claim) =
                (Key::Absurd(number), (system.cut(system.edges[*edge].to), *positions));
            match (!broken.contains(&claim)).then(|| self.obligation(key)).flatten() {
                Some((_, proof)) => _ = self.evidence.proofs.insert(key, proof),
                None => _ = broken.insert(claim),
            }
        }
        broken
    }

    /// Proves that a form is natural on an edge, as one more thing that the transition system rests on.
    pub fn shows(&mut self, list: usize, edge: EdgeId, position: usize, form: &Form) -> Option<()> {
        let (key, from) = (Key::Demand(list, edge, position), self.table.system.edges[edge].from);
        let (proof, mut needs) = (self.on_edge(edge, 0, &[form.negated()])?, vec![]);
        proof.each_given(&mut |given| needs.extend(self.part_of(key, from, given)));
        self.holds(needs.clone()).then_some(())?;
        self.evidence.parts.get_mut(&Part::System)?.extend(needs);
        self.evidence.proofs.insert(key, proof);
        Some(())
    }

    fn prove(&mut self, part: Part) -> Option<Vec<Part>> {
        let (system, mut needs) = (self.table.system, vec![]);
        let keys: Vec<Key> = match part {
            Part::System => (0..system.duties.len())
                .filter(|&duty| system.absurdity(duty).is_some())
                .map(Key::Absurd)
                .collect(),
            Part::Invariant(location, position) => {
                system.into[location].iter().map(|&edge| Key::Invariant(edge, position)).collect()
            }
            Part::Form(index, location, position) => {
                needs.push(Part::Entry(index));
                let has_duties = self.table.potentials[index].0.power.is_none();
                system.into[location]
                    .iter()
                    .filter(|_| has_duties)
                    .map(|&edge| Key::Potential(index, edge, Some(position)))
                    .collect()
            }
            Part::Account(id) => {
                let (account, books) = (&self.table.accounts[id].0, self.table.books());
                let (depth, fan) = match &account.accounting {
                    Accounting::Paying => (None, None),
                    Accounting::Levels(depth) => (Some(Fund::Outer(*depth)), None),
                    Accounting::Branching(depth, fan, _) => (Some(Fund::Outer(*depth)), Some(fan)),
                };
                needs.extend(account.funds.keys().chain(&depth).filter_map(|fund| match fund {
                    Fund::Outer(counter) => counter.potential().map(Part::Entry),
                    Fund::Earlier(earlier) => Some(Part::Account(*earlier)),
                }));
                needs
                    .extend(account.funds.values().chain(fan).flat_map(mentioned).map(Part::Entry));
                let keys = |edge: EdgeId| {
                    (0..books.duties(account, edge).len()).map(move |i| Key::Account(id, edge, i))
                };
                account.concerned(system).into_iter().flat_map(keys).collect()
            }
            Part::Entry(index) => {
                let potential = &self.table.potentials[index].0;
                needs.extend(
                    potential
                        .charges
                        .keys()
                        .filter_map(|counter| counter.potential())
                        .map(Part::Entry),
                );
                let local_bounds = potential.bases.iter().chain(potential.charges.values());
                needs.extend(local_bounds.flat_map(mentioned).map(Part::Entry));
                let keys = |edge: EdgeId| {
                    targets(system, &self.table.potentials, potential, edge)
                        .into_iter()
                        .map(move |target| Key::Potential(index, edge, target))
                };
                match potential.is_direct() {
                    true => potential
                        .strict_edges
                        .iter()
                        .map(|&edge| Key::Potential(index, edge, None))
                        .collect(),
                    false => edges_of(system, potential).into_iter().flat_map(keys).collect(),
                }
            }
        };
        for key in keys {
            let (location, proof) = self.obligation(key)?;
            proof.each_given(&mut |given| needs.extend(self.part_of(key, location, given)));
            self.evidence.proofs.insert(key, proof);
        }
        Some(needs)
    }

    /// What a premise of an obligation at this location rests on.
    fn part_of(&self, key: Key, location: LocationId, given: Given) -> Option<Part> {
        match (given, key) {
            (Given::Invariant(position), _) => {
                let (location, position) = self.table.system.origin(location, position as usize);
                Some(Part::Invariant(location, position))
            }
            (Given::SizeBound(index, position), _) => Some(Part::Form(index, location, position)),
            (Given::NegatedGoal(number), Key::Potential(index, edge, _)) => {
                let potential =
                    Some(&self.table.potentials[index].0).filter(|it| it.is_direct())?;
                match all_allowances(potential, edge, location)[number as usize] {
                    Allowance::Form(position) => Some(Part::Form(index, location, position)),
                    // One of many bases is on offer only where its size bound is.
                    Allowance::Base(position) if potential.has_many_bases() => Some(Part::Form(
                        newest_size_bound(&potential.bases[position])?,
                        location,
                        0,
                    )),
                    _ => None,
                }
            }
            _ => None,
        }
    }

    /// The proof, with the location that its path leaves.
    fn obligation(&mut self, key: Key) -> Option<(LocationId, FarkasProof)> {
        let (system, meter) = (self.table.system, &self.table.model.meter);
        let (edge, proof) = match key {
            Key::Absurd(duty) => {
                let (location, known, assumed) = system.absurdity(duty)?;
                let (model, cut) = (self.table.model, system.cut(location));
                if let Some(proof) =
                    self.evidence.proofs.get(&key).cloned().or_else(|| at_a_glance(known))
                {
                    return Some((location, proof));
                }
                let refuted = |all: Vec<Known>| {
                    routine(&[Form::ZERO], &all).or_else(|| {
                        learn(Refuter::new(meter), &all)
                            .map_or_else(Some, |refuter| refuter.refute(&[]))
                    })
                };
                // The paths were told apart before anything was sliced away.
                let unsliced = || {
                    let given = premises::given(model, known, assumed);
                    refuted(premises::completed(model, cut, (known, &[]), given))
                };
                let proof = refuted(premises::of_path(model, cut, known, &[], assumed));
                let proof = proof.or_else(|| {
                    (model.slice.is_some() || model.tuning.shuns_widths).then(unsliced).flatten()
                });
                return Some((location, proof?));
            }
            Key::Demand(..) => return None,
            Key::Invariant(edge, position) => {
                let own = &system.edges[edge];
                let invariant = own.after(&system.graph.locations[own.to].invariants[position]);
                (edge, self.on_edge(edge, 0, &[invariant.negated()]))
            }
            Key::Potential(index, edge, target) => {
                let goals = negated_goals(system, &self.table.potentials, index, edge, target);
                (edge, self.plainly_if_possible(edge, index.index(), &goals))
            }
            Key::Account(id, edge, position) => {
                let goals = self.table.books().duties(&self.table.accounts[id].0, edge);
                (
                    edge,
                    self.plainly_if_possible(edge, self.table.potentials.len(), &goals[position]),
                )
            }
        };
        Some((system.edges[edge].from, proof?))
    }

    /// The same as [`Self::on_edge`], but with no potential if that will do.
    fn plainly_if_possible(
        &mut self,
        edge: EdgeId,
        count: usize,
        negated_goals: &[Form],
    ) -> Option<FarkasProof> {
        let is_capped = negated_goals.iter().flat_map(mentioned).next().is_some();
        let plain = (!is_capped).then(|| self.on_edge(edge, 0, negated_goals)).flatten();
        plain.or_else(|| self.on_edge(edge, count, negated_goals))
    }

    /// Refutes the negated goals with the help of the first `count` potentials.
    fn on_edge(
        &mut self,
        edge: EdgeId,
        count: usize,
        negated_goals: &[Form],
    ) -> Option<FarkasProof> {
        if let Some(i) = negated_goals.iter().position(Form::is_plainly_negative) {
            return Some(FarkasProof::By(Reason::Given(Given::NegatedGoal(i as u32))));
        }
        let (known, meter) = (&self.table.system.edges[edge].known, &self.table.model.meter);
        let local_bounds = self.table.on(edge);
        let [plain, usable] =
            [0, count].map(|count| local_bounds.needs.partition_point(|&needs| needs <= count));
        routine(negated_goals, &local_bounds.premises[..usable]).or_else(|| {
            let base = self
                .refuters
                .entry(edge)
                .or_insert_with(|| learn(Refuter::new(meter), &local_bounds.premises[..plain]));
            let signs = signs(known, negated_goals);
            let all = base.clone().and_then(|base| {
                learn(base, local_bounds.premises[plain..usable].iter().chain(&signs))
            });
            all.map_or_else(Some, |refuter| refuter.refute(negated_goals))
        })
    }
}
