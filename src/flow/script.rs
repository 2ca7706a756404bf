//! The part of a dossier that some goals need, numbered as Coq numbers it.

use std::collections::{BTreeMap, BTreeSet};

use super::chart::Duty;
use super::consequences::{Premise, consequences};
use super::dossier::{
    Dossier, Goal, Key, Part, all_allowances, allowances, denials, edges_of, targets,
};
use super::farkas::{Given, Proof, Reason};
use super::form::Form;
use super::knowledge::Knowledge;

pub struct Script<'d> {
    pub dossier: &'d Dossier,
    pub watching: bool,
    needed: BTreeSet<Part>,
    /// The potentials that are printed.
    pub entries: Vec<usize>,
    /// At each node, the forms that are printed, by their potential and position.
    forms: Vec<Vec<(usize, usize)>>,
    pub edge_numbers: Vec<usize>,
}

/// An obligation with its proof.
pub struct Step<'d> {
    pub proof: &'d Proof,
    pub known: &'d Knowledge,
    /// The position of each premise that the proof uses, outside any case.
    pub positions: BTreeMap<Given, u32>,
    /// For a potential: the edge, and the position of the form unless it is about a fall.
    pub about: Option<(usize, Option<usize>)>,
    node: usize,
}

impl Step<'_> {
    /// Whether Coq needs no proof of it.
    pub fn is_routine(&self) -> bool {
        let is_denial = |reason: &Reason| matches!(reason, Reason::Given(Given::Denial(_)));
        match self.proof {
            Proof::By(Reason::Sum(terms)) => match &terms[..] {
                [(first, j), (Reason::Given(second), k)] => {
                    is_denial(first)
                        && !matches!(second, Given::Denial(_))
                        && j.is_one()
                        && k.is_one()
                }
                _ => false,
            },
            Proof::By(reason) => is_denial(reason),
            Proof::Cases(..) => false,
        }
    }
}

impl<'d> Script<'d> {
    pub fn new(dossier: &'d Dossier, goals: &[Goal]) -> Self {
        let (chart, needed, watching) =
            (&dossier.chart, dossier.needed(goals), goals.contains(&Goal::Peak));
        let (mut entries, mut forms) = (vec![], vec![vec![]; chart.levels.len()]);
        for &part in &needed {
            match part {
                Part::Entry(index) => entries.push(index),
                Part::Form(index, node, position) => forms[node].push((index, position)),
                _ => {}
            }
        }
        let mut count = 0;
        let numbers = chart.edges.iter().map(|edge| {
            count += usize::from(watching || edge.to != chart.sighting());
            count
        });
        Script { dossier, watching, edge_numbers: numbers.collect(), needed, entries, forms }
    }

    pub fn entry_number(&self, index: usize) -> usize {
        self.entries.partition_point(|&other| other < index) + 1
    }

    /// The positions of the invariants that are printed at a node.
    pub fn invariants(&self, node: usize) -> Vec<usize> {
        let own = self.needed.range(Part::Invariant(node, 0)..Part::Invariant(node + 1, 0));
        own.filter_map(
            |part| if let Part::Invariant(_, position) = part { Some(*position) } else { None },
        )
        .collect()
    }

    /// The same for the forms of a potential.
    pub fn forms(&self, index: usize, node: usize) -> Vec<usize> {
        match &self.dossier.potentials[index].0 {
            potential if potential.phases > 0 => (0..potential.forms_at(node).len()).collect(),
            _ => self.forms[node].iter().filter(|it| it.0 == index).map(|it| it.1).collect(),
        }
    }

    /// The obligations of the paths that leave these nodes.
    pub fn chart_steps(&self, from: std::ops::RangeFrom<usize>) -> Vec<Step<'d>> {
        let (chart, mut steps) = (&self.dossier.chart, vec![]);
        for (number, duty) in chart.duties.iter().enumerate() {
            match *duty {
                Duty::Absurd(node, ref known) => {
                    steps.push(self.step(Key::Absurd(number), node, known))
                }
                Duty::Arrives(edge) => {
                    let own = &chart.edges[edge];
                    steps.extend(self.invariants(own.to).into_iter().map(|position| {
                        self.step(Key::Invariant(edge, position), own.from, &own.known)
                    }));
                }
            }
        }
        steps.retain(|step| from.contains(&step.node));
        steps
    }

    /// Those of an explosion.
    pub fn pace_steps(&self) -> Vec<Step<'d>> {
        let (dossier, mut steps) = (self.dossier, vec![]);
        for (edge, own) in dossier.chart.edges.iter().enumerate() {
            let keys = (0..)
                .map(|position| Key::Pace(edge, position))
                .take_while(|key| dossier.evidence.proofs.contains_key(key));
            steps.extend(keys.map(|key| self.step(key, own.from, &own.known)));
        }
        steps
    }

    pub fn entry_steps(&self, index: usize) -> Vec<Step<'d>> {
        let (chart, potential, mut steps) =
            (&self.dossier.chart, &self.dossier.potentials[index].0, vec![]);
        for edge in edges_of(chart, potential) {
            let (own, kept) = (&chart.edges[edge], self.forms(index, chart.edges[edge].to));
            let printed = targets(chart, potential, edge)
                .into_iter()
                .filter(|target| target.is_none_or(|position| kept.contains(&position)));
            steps.extend(printed.map(|target| {
                self.step(Key::Potential(index, edge, target), own.from, &own.known)
            }));
        }
        steps
    }

    fn step(&self, key: Key, node: usize, known: &'d Knowledge) -> Step<'d> {
        let proof = &self.dossier.evidence.proofs[&key];
        let about =
            if let Key::Potential(_, edge, target) = key { Some((edge, target)) } else { None };
        // Where Coq has each denial of the audit, and how many it has.
        let (mut places, mut denied, mut limits) = (vec![0], 1, vec![]);
        if let Key::Potential(index, edge, target) = key {
            let (potential, kept) = (&self.dossier.potentials[index].0, self.forms(index, node));
            limits = self.forms[node].iter().copied().filter(|it| it.0 < index).collect();
            limits.sort_by_key(|&(index, position)| (std::cmp::Reverse(index), position));
            if potential.phases > 0 {
                denied = self.denials(index, edge, target).len();
                places = (0..denied).collect();
            } else {
                let bases = potential.offering(limits.iter().map(|limit| limit.0));
                let printed = allowances(potential, edge, kept, bases);
                let place = |own| printed.iter().take_while(|&&other| other != own).count();
                places = all_allowances(potential, edge, node).into_iter().map(place).collect();
                denied = printed.len();
            }
        }
        let mut positions = BTreeMap::new();
        proof.each_given(&mut |given| {
            let position = match given {
                Given::Case(..) => return,
                Given::Denial(i) => places[i as usize],
                Given::Limit(index, i) => {
                    denied
                        + limits
                            .iter()
                            .take_while(|&&other| other != (index as usize, i as usize))
                            .count()
                }
                Given::Consequence(i) => denied + limits.len() + i as usize,
                Given::Invariant(i) => {
                    let earlier =
                        self.invariants(node).partition_point(|&other| other < i as usize);
                    denied + limits.len() + consequences(known, &self.dossier.finer).len() + earlier
                }
            };
            positions.insert(given, position as u32);
        });
        Step { proof, known, positions, about, node }
    }

    pub fn denials(&self, index: usize, edge: usize, target: Option<usize>) -> Vec<Form> {
        denials(&self.dossier.chart, &self.dossier.potentials, index, edge, target)
    }

    /// What a premise of a step says, unless it is a denial, a limit or that of a case.
    pub fn premise(&self, step: &Step, given: Given) -> Option<Premise> {
        match given {
            Given::Consequence(i) => {
                consequences(step.known, &self.dossier.finer).into_iter().nth(i as usize)
            }
            Given::Invariant(i) => Some(Premise::AtLeast0(
                self.dossier.chart.graph.nodes[step.node].invariants[i as usize].clone(),
            )),
            _ => None,
        }
    }
}
