//! The part of a proof that some goals need, numbered as Coq numbers it.

use std::collections::{BTreeMap, BTreeSet};

use index_vec::{IndexVec, index_vec};

use super::obligations::{
    Key, Part, Proof, all_allowances, allowances, edges_of, negated_goals, targets,
};
use crate::analysis::flow::goal::Goal;
use crate::analysis::flow::ids::{AccountId, EdgeId, LocationId, PotentialId};
use crate::analysis::flow::logic::{
    FarkasProof, Form, Given, PathCondition, Premise, Reason, Rule, by_rule,
};
use crate::analysis::flow::system::Duty;

pub struct Script<'d> {
    pub proof: &'d Proof,
    pub watching: bool,
    needed: BTreeSet<Part>,
    /// The potentials that are printed.
    pub entries: Vec<PotentialId>,
    /// The same for accounts. That of time or cost comes last.
    pub accounts: Vec<AccountId>,
    /// At each location, the forms that are printed, by their potential and position.
    forms: IndexVec<LocationId, Vec<(PotentialId, usize)>>,
    pub edge_numbers: IndexVec<EdgeId, usize>,
}

/// The list in which Coq looks a premise up: `source` in `coq/Flow/Farkas.v`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    Goal,
    Bound,
    Invariant,
    Path,
    Rule(Rule),
}

/// An obligation with its proof.
pub struct Step<'d> {
    pub proof: &'d FarkasProof,
    pub known: &'d PathCondition,
    /// Where Coq has each premise that the proof uses, unless a case adds it.
    pub positions: BTreeMap<Given, (Source, usize)>,
    /// For a potential: the edge, and the position of the form unless it is about a fall.
    pub about: Option<(EdgeId, Option<usize>)>,
    location: LocationId,
}

impl Step<'_> {
    /// The rules that its proof cites.
    pub fn rules(&self) -> impl Iterator<Item = Rule> {
        let sources = self.positions.values().map(|it| it.0);
        let rules = sources
            .filter_map(|source| if let Source::Rule(rule) = source { Some(rule) } else { None });
        rules.chain(self.proof.rules())
    }

    /// Whether Coq needs no proof of it.
    pub fn is_routine(&self) -> bool {
        let is_negated_goal =
            |reason: &Reason| matches!(reason, Reason::Given(Given::NegatedGoal(_)));
        match self.proof {
            FarkasProof::By(Reason::Sum(terms)) => match &terms[..] {
                [(first, j), (Reason::Given(second), k)] => {
                    is_negated_goal(first)
                        && !matches!(self.positions[second].0, Source::Goal | Source::Rule(_))
                        && j.is_one()
                        && k.is_one()
                }
                _ => false,
            },
            FarkasProof::By(reason) => is_negated_goal(reason),
            FarkasProof::Cases(..) => false,
        }
    }
}

impl<'d> Script<'d> {
    pub fn new(proof: &'d Proof, goals: &[Goal]) -> Self {
        let (system, needed, watching) =
            (&proof.system, proof.needed(goals), goals.contains(&Goal::Peak));
        let mut forms: IndexVec<LocationId, _> = index_vec![vec![]; system.levels.len()];
        let (mut entries, mut accounts) = (vec![], vec![]);
        for &part in &needed {
            match part {
                Part::Entry(index) => entries.push(index),
                Part::Account(id) => accounts.push(id),
                Part::Form(index, location, position) => forms[location].push((index, position)),
                _ => {}
            }
        }
        let mut count = 0;
        let numbers = system.edges.iter().map(|edge| {
            count += usize::from(watching || edge.to != system.peak_sink());
            count
        });
        Script {
            proof,
            watching,
            edge_numbers: numbers.collect(),
            needed,
            entries,
            accounts,
            forms,
        }
    }

    pub fn entry_number(&self, index: PotentialId) -> usize {
        self.entries.partition_point(|&other| other < index) + 1
    }

    /// The positions of the invariants that are printed at a location.
    pub fn invariants(&self, location: LocationId) -> Vec<usize> {
        let own = self.needed.range(Part::Invariant(location, 0)..Part::Invariant(location + 1, 0));
        own.filter_map(
            |part| if let Part::Invariant(_, position) = part { Some(*position) } else { None },
        )
        .collect()
    }

    /// The same for the forms of a potential.
    pub fn forms(&self, index: PotentialId, location: LocationId) -> Vec<usize> {
        match &self.proof.potentials[index].0 {
            potential if !potential.is_direct() => {
                (0..potential.forms_at(location).len()).collect()
            }
            _ => self.forms[location].iter().filter(|it| it.0 == index).map(|it| it.1).collect(),
        }
    }

    /// The obligations of the paths that leave this location or a later one.
    pub fn system_steps(&self, from: LocationId) -> Vec<Step<'d>> {
        let (system, mut steps) = (&self.proof.system, vec![]);
        for (number, duty) in system.duties.iter().enumerate() {
            match *duty {
                Duty::Absurd(location, ref known) => {
                    steps.push(self.step(Key::Absurd(number), location, known))
                }
                Duty::Keeps(edge, _, ref known) => {
                    steps.push(self.step(Key::Absurd(number), system.edges[edge].from, known))
                }
                Duty::Arrives(edge) => {
                    let own = &system.edges[edge];
                    steps.extend(self.invariants(own.to).into_iter().map(|position| {
                        self.step(Key::Invariant(edge, position), own.from, &own.known)
                    }));
                }
            }
        }
        steps.retain(|step| step.location >= from);
        steps
    }

    /// Those of an explosion, or of the product with this number in a lower bound.
    pub fn demand_steps(&self, list: usize) -> Vec<Step<'d>> {
        let (proof, mut steps) = (self.proof, vec![]);
        for (edge, own) in proof.system.edges.iter_enumerated() {
            let keys = (0..)
                .map(|position| Key::Demand(list, edge, position))
                .take_while(|key| proof.evidence.proofs.contains_key(key));
            steps.extend(keys.map(|key| self.step(key, own.from, &own.known)));
        }
        steps
    }

    pub fn entry_steps(&self, index: PotentialId) -> Vec<Step<'d>> {
        let (system, potential, mut steps) =
            (&self.proof.system, &self.proof.potentials[index].0, vec![]);
        for edge in edges_of(system, potential) {
            let (own, kept) = (&system.edges[edge], self.forms(index, system.edges[edge].to));
            let printed = targets(system, &self.proof.potentials, potential, edge)
                .into_iter()
                .filter(|target| {
                    potential.pace.is_some()
                        || target.is_none_or(|position| kept.contains(&position))
                });
            steps.extend(printed.map(|target| {
                self.step(Key::Potential(index, edge, target), own.from, &own.known)
            }));
        }
        steps
    }

    pub fn account_number(&self, id: AccountId) -> usize {
        self.accounts.partition_point(|&other| other < id) + 1
    }

    pub fn account_steps(&self, id: AccountId) -> Vec<Step<'d>> {
        let (proof, mut steps) = (self.proof, vec![]);
        for edge in proof.accounts[id].0.concerned(&proof.system) {
            let own = &proof.system.edges[edge];
            let keys = (0..).map(|position| Key::Account(id, edge, position));
            let keys = keys.take_while(|key| proof.evidence.proofs.contains_key(key));
            steps.extend(keys.map(|key| self.step(key, own.from, &own.known)));
        }
        steps
    }

    /// The size bounds that Coq has at a location, from the potentials before this one.
    fn size_bounds(&self, location: LocationId, before: usize) -> Vec<(PotentialId, usize)> {
        let mut all = self.forms[location].clone();
        all.retain(|it| it.0 < before);
        all.sort_by_key(|&(index, position)| (std::cmp::Reverse(index), position));
        all
    }

    /// How many invariants come after this one in the path condition of an obligation.
    fn later_invariants(&self, key: Key, location: LocationId, position: usize) -> usize {
        let system = &self.proof.system;
        let descends = match key {
            Key::Absurd(duty) => {
                matches!(system.duties[duty], Duty::Keeps(edge, ..) if system.descent(location) == Some(edge))
            }
            Key::Invariant(edge, _)
            | Key::Potential(_, edge, _)
            | Key::Account(_, edge, _)
            | Key::Demand(_, edge, _) => system.descent(location) == Some(edge),
        };
        let own = system.graph.locations[location].invariants.len();
        let summary = system.calls[location].filter(|_| !descends).map(|call| call.0);
        let told = summary.into_iter().flat_map(|it| self.invariants(it)).map(|it| own + it);
        self.invariants(location).into_iter().chain(told).filter(|&it| it > position).count()
    }

    fn step(&self, key: Key, location: LocationId, known: &'d PathCondition) -> Step<'d> {
        let proof = &self.proof.evidence.proofs[&key];
        let about =
            if let Key::Potential(_, edge, target) = key { Some((edge, target)) } else { None };
        // Where Coq has each negated goal of the audit, unless that is the same place.
        let (mut places, mut size_bounds) = (vec![], vec![]);
        if let Key::Account(..) = key {
            size_bounds = self.size_bounds(location, self.proof.potentials.len());
        } else if let Key::Potential(index, edge, _) = key {
            let (potential, kept) = (&self.proof.potentials[index].0, self.forms(index, location));
            size_bounds = self.size_bounds(location, index.index());
            if potential.is_direct() {
                let bases = potential.offering(size_bounds.iter().map(|size_bound| size_bound.0));
                let printed = allowances(potential, edge, kept, bases);
                let place = |own| printed.iter().take_while(|&&other| other != own).count();
                places = all_allowances(potential, edge, location).into_iter().map(place).collect();
            }
        }
        let mut positions = BTreeMap::new();
        proof.each_given(&mut |given| {
            let position = match given {
                Given::Case(..) => return,
                Given::NegatedGoal(i) => {
                    (Source::Goal, places.get(i as usize).copied().unwrap_or(i as usize))
                }
                Given::SizeBound(index, i) => {
                    (Source::Bound, size_bounds.iter().take_while(|&&it| it != (index, i)).count())
                }
                Given::Consequence(i) => {
                    let rules = by_rule(known, &self.proof.finer).map(|it| it.0);
                    let rules = Vec::from_iter(rules.take(i as usize + 1));
                    let rule = rules[i as usize];
                    let position = rules.iter().filter(|&&it| it == rule).count() - 1;
                    (rule.map_or(Source::Path, Source::Rule), position)
                }
                Given::Invariant(i) => {
                    (Source::Invariant, self.later_invariants(key, location, i as usize))
                }
            };
            positions.insert(given, position);
        });
        Step { proof, known, positions, about, location }
    }

    pub fn negated_goals(
        &self,
        index: PotentialId,
        edge: EdgeId,
        target: Option<usize>,
    ) -> Vec<Form> {
        negated_goals(&self.proof.system, &self.proof.potentials, index, edge, target)
    }

    /// What a premise of a step says, unless it is a negated goal, a size bound or that of a case.
    pub fn premise(&self, step: &Step, given: Given) -> Option<Premise> {
        match given {
            Given::Consequence(i) => {
                by_rule(step.known, &self.proof.finer).nth(i as usize).map(|it| it.1)
            }
            Given::Invariant(i) => Some(Premise::AtLeast0(
                self.proof.system.assumed[step.location][i as usize].clone(),
            )),
            _ => None,
        }
    }
}
