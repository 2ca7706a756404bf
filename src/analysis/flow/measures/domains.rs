//! Domains: the sets of measures beyond value, size and length that a program calls for.

use std::collections::BTreeSet;

use crate::analysis::flow::logic::{Contract, Fact, Measure, Sym};
use crate::analysis::flow::symbolic::{CutPoint, CutPoints, Exit};
use crate::language::program::{Arithmetic, ClassId, Program};

/// The most measures of objects that are followed at once.
const FINER: usize = 9;

/// Each has the measures of arrays, and some more.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Domain {
    Basic,
    /// The unary part and the binary digits of each value.
    Numerals,
    /// The lengths of lists, and the numbers of tree cells and of digits.
    Counts,
    /// The largest attributes of those cells.
    Widths,
    /// The number of objects of each class.
    Objects,
    /// For a walk over a tree that keeps whole subtrees: the shares of the attributes that wait.
    Shares,
    /// For one that reshapes it: its length along each attribute.
    Spines,
    /// The shares in all its objects, and not just the outermost.
    DeepShares,
    /// The shares that tell the attributes of one class from those of another.
    Records,
    /// The absolute value of each integer.
    Magnitudes,
    /// The same, for a remainder that becomes the next divisor.
    Remainders,
}

/// An attribute, by its class and its position.
type Attribute = (ClassId, u32);

/// What the paths do with arrays and objects.
#[derive(Default)]
pub struct Uses {
    /// Whether the built-in `add` is called on what may be no integer.
    adds: bool,
    /// Whether a round takes a remainder by a value that changes.
    takes_remainders: bool,
    of_arrays: BTreeSet<Measure>,
    digits: BTreeSet<Measure>,
    /// Those with several attributes that a path builds or takes apart.
    classes: BTreeSet<ClassId>,
    /// The attributes that hold the rest of a list or a tree.
    links: BTreeSet<Attribute>,
    /// The links that a walk follows while it keeps the whole node.
    descents: BTreeSet<Attribute>,
    /// The classes of the objects that may hold others of their class.
    nested: BTreeSet<ClassId>,
}

impl Uses {
    pub fn of(cuts: &CutPoints) -> Uses {
        let is_opaque = |cut: &CutPoint, sym: Sym| {
            cut.opening.known.number(sym).is_none() && cut.opening.known.shape(sym).is_none()
        };
        let has_objects = cuts
            .iter()
            .any(|cut| (1..=cut.layout.slots).any(|slot| is_opaque(cut, Sym::Slot(slot))));
        let mut facts = cuts.iter().flat_map(CutPoint::exits).flat_map(|exit| exit.known.facts());
        let adds = facts.any(|fact| matches!(fact, Fact::Yields(Contract::Add, ..)));
        let mut uses = Uses { adds, ..Uses::default() };
        let segments = cuts.iter().flat_map(|cut| &cut.segments);
        for exit in segments.filter_map(|segment| segment.exits.last()) {
            for fact in exit.known.facts() {
                match fact {
                    Fact::Yields(Contract::Item | Contract::WithItem, operands, _) => {
                        uses.array(exit, operands[operands.len() - 2])
                    }

                    Fact::Yields(Contract::Arithmetic(Arithmetic::Remainder), operands, rest) => {
                        uses.takes_remainders |= matches!(operands[1], Sym::Slot(k) if exit.passed.get(k as usize - 1) == Some(rest));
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
        uses.nested = nested(cuts);
        uses
    }

    /// The classes of which an object may hold another, directly or in an array.
    pub fn linked(&self) -> BTreeSet<ClassId> {
        self.links.iter().map(|link| link.0).chain(self.nested.iter().copied()).collect()
    }

    fn array(&mut self, exit: &Exit, array: Sym) {
        self.of_arrays.insert(Measure::Largest(1));
        if exit.known.read_at(array).is_some() {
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
            let is_followed =
                !whole.is_global() && moves.any(|it| it == (whole, field) || it == (field, whole));
            if is_followed || exit.known.shape(field).is_some_and(|(its, _)| its == class) {
                self.links.insert((class, i));
            }
            if is_followed && is_kept() {
                self.descents.insert((class, i));
            }
        }
    }
}

/// Those that a path opens after it has tested for `Eps`, or in a method that is summarised,
/// or to put an attribute that it has so tested into an array. An input itself shows no walk.
fn nested(cuts: &CutPoints) -> BTreeSet<ClassId> {
    let mut found = BTreeSet::new();
    for cut in cuts {
        let forks = cut.segments.iter().flat_map(|segment| segment.known.facts().take(2));
        let tested = BTreeSet::from_iter(forks.filter_map(|fact| match fact {
            Fact::Shape(sym, _, fields) if fields.is_empty() => Some(*sym),
            _ => None,
        }));
        let exits = cut.segments.iter().filter_map(|segment| segment.exits.last());
        let facts = Vec::from_iter(exits.flat_map(|exit| exit.known.facts()));
        let listed = BTreeSet::from_iter(facts.iter().flat_map(|fact| match fact {
            Fact::Yields(Contract::Items, items, _) => &items[..],
            _ => &[],
        }));
        let is_queued = |field: &Sym| tested.contains(field) && listed.contains(field);
        for fact in facts {
            if let Fact::Shape(whole, class, fields) = fact
                && matches!(fields.first(), Some(Sym::Fresh(2.., 1..)))
                && (fields.iter().any(is_queued)
                    || !whole.is_global() && (tested.contains(whole) || cut.within.is_some()))
            {
                found.insert(*class);
            }
        }
    }
    found
}

/// None if the domain would add nothing for these uses.
pub fn measures(program: &Program, uses: &Uses, domain: Domain) -> Option<Vec<Measure>> {
    let Uses { adds, of_arrays, digits, classes, links, descents, .. } = uses;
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
    let counts: Vec<_> = digits
        .iter()
        .copied()
        .chain(classes.iter().copied().filter_map(count))
        .take(FINER)
        .collect();
    // A tree has two links, or one and an attribute that waits on a stack.
    let is_tree = |class: &ClassId| {
        links_of(*class).len() > 1 || !links_of(*class).is_empty() && attributes(*class).count() > 2
    };
    let parts = || classes.iter().copied().filter(is_tree).flat_map(attributes);
    let with_counts = |measures: Vec<Measure>| {
        let others = counts.iter().filter(|it| !measures.contains(it));
        let others = others.filter(|_| !measures.is_empty());
        measures.iter().chain(others).copied().collect()
    };
    let waiting = || parts().filter(|part| links_of(part.0) != [*part] && !descents.contains(part));
    let share = |(class, i)| Measure::Share(class, i);
    let records = classes.iter().copied().filter(|&class| links_of(class).is_empty());
    let mut own: Vec<_> = match domain {
        Domain::Basic => vec![],
        Domain::Numerals if *adds => vec![Measure::Unary, Measure::Digits],
        Domain::Counts => counts.clone(),
        Domain::Widths => items.map(|(class, i)| Measure::Widest(class, i)).collect(),
        Domain::Objects => classes.iter().copied().map(Measure::Nodes).collect(),
        Domain::Shares => with_counts(waiting().map(share).collect()),
        Domain::Spines => with_counts(parts().map(|(class, i)| Measure::Spine(class, i)).collect()),
        Domain::DeepShares => {
            with_counts(waiting().map(|(class, i)| Measure::DeepShare(class, i)).collect())
        }
        Domain::Records => records.flat_map(attributes).map(share).collect(),
        Domain::Magnitudes if !of_arrays.is_empty() => vec![Measure::Size],
        Domain::Remainders if uses.takes_remainders => vec![Measure::Size],
        Domain::Numerals | Domain::Magnitudes | Domain::Remainders => return None,
    };
    own.truncate(FINER);
    let adds_nothing = own.is_empty() || domain == Domain::Objects && own == counts;
    (domain == Domain::Basic || !adds_nothing)
        .then(|| of_arrays.iter().copied().chain(own).collect())
}
