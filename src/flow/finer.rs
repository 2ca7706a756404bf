//! Which measures beyond value, size and length a program calls for.

use std::collections::BTreeSet;

use super::form::{Measure, Sym};
use super::knowledge::{Contract, Fact};
use super::paths::Cut;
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

pub fn measures(program: &Program, cuts: &[Cut]) -> Finer {
    let (mut of_arrays, mut classes) = (BTreeSet::new(), BTreeSet::<ClassId>::new());
    let is_opaque = |cut: &Cut, sym: Sym| {
        cut.opening.known.number(sym).is_none() && cut.opening.known.shape(sym).is_none()
    };
    let has_objects =
        cuts.iter().any(|cut| (1..=cut.layout.slots).any(|slot| is_opaque(cut, Sym::Slot(slot))));
    // The attributes that hold the rest of a list or a tree.
    let (mut links, mut digits) = (BTreeSet::new(), BTreeSet::new());
    // The links that a walk follows while it keeps the whole node.
    let mut descents = BTreeSet::new();
    for exit in
        cuts.iter().flat_map(|cut| &cut.stretches).filter_map(|stretch| stretch.exits.last())
    {
        let is_item = |sym| {
            exit.known
                .facts()
                .any(|fact| matches!(fact, Fact::Yields(Contract::Item, _, item) if *item == sym))
        };
        let is_kept = |sym: &Sym| {
            exit.known.facts().any(|fact| match fact {
                Fact::Shape(Sym::Fresh(..), _, parts) | Fact::Yields(Contract::Items, parts, _) => {
                    parts.contains(sym)
                }
                _ => false,
            })
        };
        for fact in exit.known.facts() {
            match fact {
                Fact::Yields(Contract::Item | Contract::WithItem, operands, _) => {
                    of_arrays.insert(Measure::Largest(1));
                    if is_item(operands[operands.len() - 2]) {
                        of_arrays.extend([Measure::Largest(2), Measure::Longest(1)]);
                    }
                }
                Fact::Shape(_, digit @ (ClassId::ZERO | ClassId::ONE), _) => {
                    _ = digits.insert(Measure::Nodes(*digit))
                }
                Fact::Shape(whole, class, fields) if fields.len() > 1 && has_objects => {
                    classes.insert(*class);
                    let follows = |a: Sym, b: Sym| {
                        (1..)
                            .map(Sym::Slot)
                            .zip(&exit.passed)
                            .any(|(old, &new)| [(a, b), (b, a)].contains(&(old, new)))
                    };
                    let is_link = |field: Sym| {
                        follows(*whole, field)
                            || exit.known.shape(field).is_some_and(|(its, _)| its == *class)
                    };
                    links.extend(
                        (0..)
                            .zip(fields)
                            .filter(|(_, field)| is_link(**field))
                            .map(|(i, _)| (*class, i)),
                    );
                    let followed = (0..)
                        .zip(fields)
                        .filter(|(_, field)| follows(*whole, **field) && is_kept(whole));
                    descents.extend(followed.map(|(i, _)| (*class, i)));
                }
                _ => {}
            }
        }
    }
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
