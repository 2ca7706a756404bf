//! The graph of locations. A location is a cut, or one of several copies of it that have different invariants.

use std::collections::BTreeMap;

use index_vec::{IndexVec, index_vec};

use super::premises;
use crate::analysis::flow::ids::{CutId, LocationId, START};
use crate::analysis::flow::logic::{Fact, Form, PathCondition, Polyhedra};
use crate::analysis::flow::measures::Model;
use crate::analysis::flow::symbolic::{Passage, Role, passages};

#[derive(Clone, Debug, PartialEq)]
pub enum Arrival {
    To(LocationId),
    Nowhere,
    /// By whether the form is natural or negative.
    Split(Form, Box<[Arrival; 2]>),
}

#[derive(Clone, PartialEq)]
pub struct Location {
    pub cut: CutId,
    /// Tells apart the copies of a method that is summarised. Each has a summary of its own.
    pub context: usize,
    /// Forms that are never negative here.
    pub invariants: Vec<Form>,
    /// For each of the cut's passages, in their order.
    pub arrivals: Vec<Arrival>,
}

/// Runs start at the first location.
#[derive(Clone, PartialEq)]
pub struct Graph {
    pub locations: IndexVec<LocationId, Location>,
}

pub struct Transition<'m> {
    pub from: LocationId,
    pub to: LocationId,
    pub passage: Passage<'m>,
    /// What the splits on arrival assume.
    pub splits: Vec<Form>,
}

impl Arrival {
    /// Calls `visit` on each end, with what is assumed on the way there.
    pub fn each_end(
        &mut self,
        splits: &mut Vec<Form>,
        visit: &mut impl FnMut(&mut Arrival, &[Form]),
    ) {
        let Arrival::Split(form, sides) = self else { return visit(self, splits) };
        for (side, assumed) in sides.iter_mut().zip([form.clone(), form.negated()]) {
            splits.push(assumed);
            side.each_end(splits, visit);
            splits.pop();
        }
    }
}

impl Transition<'_> {
    pub fn known(&self) -> PathCondition {
        self.splits.iter().fold(self.passage.exit.known.clone(), |known, form| {
            known.with(Fact::Nonneg(form.clone()))
        })
    }

    /// A form of the location that it leads to.
    pub fn after(&self, form: &Form) -> Form {
        self.passage.exit.known.after(&self.passage.exit.passed, form)
    }

    pub fn ends_at_a_call(&self, model: &Model) -> bool {
        matches!(model.cuts[self.passage.to].role, Role::Call { .. })
    }

    /// What is known of a product depends on the invariants of its factors.
    pub fn multiplies(&self) -> bool {
        let exit = self.passage.exit;
        exit.passed
            .iter()
            .any(|&sym| exit.known.val(sym).varying().iter().any(|term| term.0.len() > 1))
    }

    pub fn polyhedra<'f>(
        &self,
        model: &Model,
        invariants: impl IntoIterator<Item = &'f Form>,
    ) -> Polyhedra {
        let (Passage { from, exit, .. }, invariants) =
            (self.passage, &Vec::from_iter(invariants.into_iter().cloned()));
        let under = |invariants: &[Form]| {
            let all =
                premises::of_path(model, from, &exit.known, &model.wanted(from, exit), invariants);
            premises::polyhedra(&all, model)
        };
        let (mut polyhedra, others) = match self.multiplies() || model.tuning.splits_late {
            true => (under(invariants), &[][..]),
            false => (model.polyhedra(self.passage, || under(&[])), &invariants[..]),
        };
        self.splits.iter().chain(others).for_each(|form| _ = polyhedra.require(form));
        polyhedra
    }
}

/// What the paths from a call may assume: its own invariants, and then those of its summary.
pub fn with_summary(model: &Model, call: CutId, own: &[Form], summary: &[Form]) -> Vec<Form> {
    let cut = &model.cuts[call];
    let Role::Call { results, .. } = &cut.role else { return own.to_vec() };
    own.iter()
        .cloned()
        .chain(summary.iter().map(|it| cut.opening.known.after(results, it)))
        .collect()
}

impl Graph {
    /// One location for each cut.
    pub fn of(model: &Model) -> Graph {
        let location = |cut| Location {
            cut,
            context: 0,
            invariants: vec![],
            arrivals: passages(model.cuts, cut)
                .map(|it| Arrival::To(LocationId::new(it.to.index())))
                .collect(),
        };
        Graph { locations: model.cuts.indices().map(location).collect() }
    }

    /// For each location that is a call, the one that is its summary, if a run comes there.
    pub fn summaries(&self, model: &Model) -> IndexVec<LocationId, Option<LocationId>> {
        let copies = self.locations.iter_enumerated().map(|(at, own)| ((own.cut, own.context), at));
        let copies = BTreeMap::from_iter(copies);
        let summary = |location: &Location| {
            let Role::Call { summary, .. } = model.cuts[location.cut].role else { return None };
            let mut ways = passages(model.cuts, location.cut).zip(&location.arrivals);
            let (_, &Arrival::To(start)) = ways.find(|it| it.0.descends(model.cuts))? else {
                return None;
            };
            copies.get(&(summary, self.locations[start].context)).copied()
        };
        self.locations.iter().map(summary).collect()
    }

    pub fn transitions<'m>(&self, model: &Model<'m>) -> Vec<Transition<'m>> {
        let mut all = vec![];
        for (from, location) in self.locations.iter_enumerated() {
            for (passage, arrival) in passages(model.cuts, location.cut).zip(&location.arrivals) {
                arrival.clone().each_end(&mut vec![], &mut |end, splits| {
                    if let Arrival::To(to) = *end {
                        all.push(Transition { from, to, passage, splits: splits.to_vec() });
                    }
                });
            }
        }
        all
    }

    /// Keeps the transitions that `possible` names, by their position, and the locations that those
    /// reach. Each location then comes after one that leads to it.
    pub fn prune(&mut self, possible: impl Fn(usize) -> bool) {
        let mut position = 0;
        for arrival in self.locations.iter_mut().flat_map(|location| &mut location.arrivals) {
            arrival.each_end(&mut vec![], &mut |end, _| {
                if matches!(end, Arrival::To(_)) {
                    if !possible(position) {
                        *end = Arrival::Nowhere;
                    }
                    position += 1;
                }
            });
        }
        let (mut order, mut kept) = (index_vec![START], IndexVec::new());
        let mut numbers: IndexVec<LocationId, _> = index_vec![None; self.locations.len()];
        numbers[START] = Some(START);
        while let Some(&old) = order.get(kept.len()) {
            let mut location = self.locations[old].clone();
            for arrival in &mut location.arrivals {
                arrival.each_end(&mut vec![], &mut |end, _| {
                    let Arrival::To(to) = end else { return };
                    *to = *numbers[*to].get_or_insert_with(|| order.push(*to));
                });
            }
            kept.push(location);
        }
        self.locations = kept;
    }
}
