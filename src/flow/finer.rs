//! Which measures beyond value, size and length a program calls for.

use std::collections::BTreeSet;

use super::form::{Measure, Sym};
use super::knowledge::{Contract, Fact};
use super::paths::{Cut, Exit};
use crate::program::{ClassId, Program};

/// The most measures of objects that are followed at once.
const FINER: usize = 9;

pub struct Finer {
    /// Every graph follows these.
    pub of_arrays: Vec<Measure>,
    /// Sets to try in turn: counts of cells, their largest attributes, and counts of all nodes.
    pub of_objects: [Vec<Measure>; 3],
    /// Those for a walk over a tree that keeps whole nodes, or reshapes them.
    pub of_trees: Vec<Vec<Measure>>,
    /// Those that tell the attributes of one class from those of another.
    pub of_records: Vec<Measure>,
}

/// An attribute, by its class and its position.
type Attribute = (ClassId, u32);

/// What the paths do with arrays and objects.
#[derive(Default)]
struct Uses {
    of_arrays: BTreeSet<Measure>,
    digits: BTreeSet<Measure>,
    /// Those with several attributes that a path builds or takes apart.
    classes: BTreeSet<ClassId>,
    /// The attributes that hold the rest of a list or a tree.
    links: BTreeSet<Attribute>,
    /// The links that a walk follows while it keeps the whole node.
    descents: BTreeSet<Attribute>,
}

impl Uses {
    fn of(cuts: &[Cut]) -> Uses {
        let is_opaque = |cut: &Cut, sym: Sym| {
            cut.opening.known.number(sym).is_none() && cut.opening.known.shape(sym).is_none()
        };
        let has_objects = cuts
            .iter()
            .any(|cut| (1..=cut.layout.slots).any(|slot| is_opaque(cut, Sym::Slot(slot))));
        let mut uses = Uses::default();
        let stretches = cuts.iter().flat_map(|cut| &cut.stretches);
        for exit in stretches.filter_map(|stretch| stretch.exits.last()) {
            for fact in exit.known.facts() {
                match fact {
                    Fact::Yields(Contract::Item | Contract::WithItem, operands, _) => {
                        uses.array(exit, operands[operands.len() - 2])
                    }
                    Fact::Shape(_, digit @ (ClassId::ZERO | ClassId::ONE), _) => {
                        _ = uses.digits.insert(Measure::Nodes(*digit))
                    }
                    Fact::Shape(whole, class, fields) if fields.len() > 1 && has_objects => {
                        uses.object(exit, *whole, *class, fields)
                    }
                    _ => {}
                }
            }
        }
        uses
    }

    fn array(&mut self, exit: &Exit, array: Sym) {
        self.of_arrays.insert(Measure::Largest(1));
        let yields_it =
            |fact: &Fact| matches!(fact, Fact::Yields(Contract::Item, _, item) if *item == array);
        if exit.known.facts().any(yields_it) {
            self.of_arrays.extend([Measure::Largest(2), Measure::Longest(1)]);
        }
    }

    fn object(&mut self, exit: &Exit, whole: Sym, class: ClassId, fields: &[Sym]) {
        self.classes.insert(class);
        let is_kept = || {
            exit.known.facts().any(|fact| match fact {
                Fact::Shape(Sym::Fresh(..), _, parts) | Fact::Yields(Contract::Items, parts, _) => {
                    parts.contains(&whole)
                }
                _ => false,
            })
        };
        for (i, &field) in (0..).zip(fields) {
            let mut moves = (1..).map(Sym::Slot).zip(exit.passed.iter().copied());
            let is_followed = moves.any(|it| it == (whole, field) || it == (field, whole));
            if is_followed || exit.known.shape(field).is_some_and(|(its, _)| its == class) {
                self.links.insert((class, i));
            }
            if is_followed && is_kept() {
                self.descents.insert((class, i));
            }
        }
    }
}

pub fn measures(program: &Program, cuts: &[Cut]) -> Finer {
    let Uses { of_arrays, digits, classes, links, descents } = Uses::of(cuts);
    let attributes =
        |class: ClassId| (0..program.class(class).attributes.len() as u32).map(move |i| (class, i));
    let links_of =
        |class: ClassId| Vec::from_iter(attributes(class).filter(|it| links.contains(it)));
    let items = classes.iter().copied().flat_map(attributes).filter(|it| !links.contains(it));
    // The items of a list may hold cells of its class, which are no part of its length.
    let count = |class: ClassId| match links_of(class)[..] {
        [] => None,
        [(_, link)] => Some(Measure::Spine(class, link)),
        _ => Some(Measure::Nodes(class)),
    };
    let counts: Vec<_> =
        digits.into_iter().chain(classes.iter().copied().filter_map(count)).take(FINER).collect();
    let nodes = Some(Vec::from_iter(classes.iter().copied().map(Measure::Nodes).take(FINER)))
        .filter(|it| *it != counts)
        .unwrap_or_default();
    let widest = items.map(|(class, i)| Measure::Widest(class, i)).take(FINER).collect();
    // A tree has two links, or one and an attribute that waits on a stack.
    let is_tree = |class: &ClassId| {
        links_of(*class).len() > 1 || !links_of(*class).is_empty() && attributes(*class).count() > 2
    };
    let parts = || classes.iter().copied().filter(is_tree).flat_map(attributes);
    let with_counts = |measures: Vec<Measure>| {
        let others = counts.iter().filter(|it| !measures.contains(it));
        (!measures.is_empty()).then(|| measures.iter().chain(others).copied().take(FINER).collect())
    };
    let waiting = || parts().filter(|part| links_of(part.0) != [*part] && !descents.contains(part));
    let share = |(class, i)| Measure::Share(class, i);
    let of_trees = [
        waiting().map(share).collect(),
        parts().map(|(class, i)| Measure::Spine(class, i)).collect(),
        waiting().map(|(class, i)| Measure::DeepShare(class, i)).collect(),
    ];
    let records = classes.iter().copied().filter(|&class| links_of(class).is_empty());
    let of_records = Vec::from_iter(records.flat_map(attributes).map(share).take(FINER));
    Finer {
        of_arrays: of_arrays.into_iter().collect(),
        of_trees: of_trees.into_iter().filter_map(with_counts).collect(),
        of_records,
        of_objects: [counts, widest, nodes],
    }
}
