//! The graph of nodes. A node is a cut, or one of several copies of it that have different invariants.

use super::form::Form;
use super::knowledge::{Fact, Knowledge};
use super::model::Model;
use super::passage::{Passage, passages};
use super::premises;
use super::region::Region;

#[derive(Clone, Debug, PartialEq)]
pub enum Arrival {
    To(usize),
    Nowhere,
    /// By whether the form is natural or negative.
    Split(Form, Box<[Arrival; 2]>),
}

#[derive(Clone, PartialEq)]
pub struct Node {
    pub cut: usize,
    /// Forms that are never negative here.
    pub invariants: Vec<Form>,
    /// For each of the cut's passages, in their order.
    pub arrivals: Vec<Arrival>,
}

/// Runs start at the first node.
#[derive(Clone, PartialEq)]
pub struct Graph {
    pub nodes: Vec<Node>,
}

pub struct Transition<'m> {
    pub from: usize,
    pub to: usize,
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
        for (side, assumed) in sides.iter_mut().zip([form.clone(), form.denied()]) {
            splits.push(assumed);
            side.each_end(splits, visit);
            splits.pop();
        }
    }
}

impl Transition<'_> {
    pub fn known(&self) -> Knowledge {
        self.splits.iter().fold(self.passage.exit.known.clone(), |known, form| {
            known.with(Fact::Nonneg(form.clone()))
        })
    }

    /// A form of the node that it leads to.
    pub fn after(&self, form: &Form) -> Form {
        self.passage.exit.known.after(&self.passage.exit.passed, form)
    }

    /// What is known of a product depends on the invariants of its factors.
    pub fn multiplies(&self) -> bool {
        let exit = self.passage.exit;
        exit.passed
            .iter()
            .any(|&sym| exit.known.val(sym).varying().iter().any(|term| term.0.len() > 1))
    }

    pub fn region<'f>(
        &self,
        model: &Model,
        invariants: impl IntoIterator<Item = &'f Form>,
    ) -> Region {
        let (Passage { from, exit, .. }, invariants) =
            (self.passage, &Vec::from_iter(invariants.into_iter().cloned()));
        let under = |invariants: &[Form]| {
            premises::region(&premises::of_path(
                model,
                from,
                &exit.known,
                &model.wanted(from, exit),
                invariants,
            ))
        };

        let (mut region, others) = match self.multiplies() {
            true => (under(invariants), &[][..]),
            false => (model.region(self.passage, || under(&[])), &invariants[..]),
        };
        self.splits.iter().chain(others).for_each(|form| _ = region.require(form));
        region
    }
}

impl Graph {
    /// One node for each cut.
    pub fn of(model: &Model) -> Graph {
        let node = |cut| Node {
            cut,
            invariants: vec![],
            arrivals: passages(model.cuts, cut).map(|it| Arrival::To(it.to)).collect(),
        };
        Graph { nodes: (0..model.cuts.len()).map(node).collect() }
    }

    pub fn transitions<'m>(&self, model: &Model<'m>) -> Vec<Transition<'m>> {
        let mut all = vec![];
        for (from, node) in self.nodes.iter().enumerate() {
            for (passage, arrival) in passages(model.cuts, node.cut).zip(&node.arrivals) {
                arrival.clone().each_end(&mut vec![], &mut |end, splits| {
                    if let Arrival::To(to) = *end {
                        all.push(Transition { from, to, passage, splits: splits.to_vec() });
                    }
                });
            }
        }
        all
    }

    /// Keeps the transitions that `possible` names, by their position, and the nodes that those
    /// reach. Each node then comes after one that leads to it.
    pub fn prune(&mut self, possible: impl Fn(usize) -> bool) {
        let mut position = 0;
        for arrival in self.nodes.iter_mut().flat_map(|node| &mut node.arrivals) {
            arrival.each_end(&mut vec![], &mut |end, _| {
                if matches!(end, Arrival::To(_)) {
                    if !possible(position) {
                        *end = Arrival::Nowhere;
                    }
                    position += 1;
                }
            });
        }
        let (mut order, mut numbers, mut kept) = (vec![0], vec![None; self.nodes.len()], vec![]);
        numbers[0] = Some(0);
        while let Some(&old) = order.get(kept.len()) {
            let mut node = self.nodes[old].clone();
            for arrival in &mut node.arrivals {
                arrival.each_end(&mut vec![], &mut |end, _| {
                    let Arrival::To(to) = end else { return };
                    *to = *numbers[*to].get_or_insert_with(|| {
                        order.push(*to);
                        order.len() - 1
                    });
                });
            }
            kept.push(node);
        }
        self.nodes = kept;
    }
}
