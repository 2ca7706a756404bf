//! What symbolic execution starts from, and what it yields.

use std::collections::BTreeSet;

use crate::analysis::weights::facts::{Facts, Known};
use crate::analysis::weights::transition::{
    InstanceId, Point, PostId, Source, Step, SymId, Symbols, Transitions,
};
use crate::language::program::{Command, MethodId, Program};

/// The annotations that stand in for the code under them. Inference has to prove each.
#[derive(Clone, Debug, Default)]
pub struct Assumed<'p> {
    /// The methods that are known by their `@theta`.
    pub thetas: BTreeSet<MethodId>,
    /// The outermost loops that are known by their `@weight`, in order.
    pub weights: Vec<&'p Command>,
}

pub struct Execution<'p> {
    pub program: &'p Program,
    pub symbols: Symbols,
    pub transitions: Transitions<'p>,
    pub facts: Facts,
}

impl Execution<'_> {
    pub(super) fn class_of(&self, sym: SymId, at: Point) -> Option<Known> {
        self.facts.class_of(&self.transitions.tree, &self.symbols, sym, at)
    }

    /// The access paths whose class became known under `top`, down to `at`.
    pub(super) fn learned_since(&self, top: Point, at: Point) -> Vec<SymId> {
        self.facts.learned(self.transitions.tree.upwards(at, top))
    }

    /// An object of a summary, as an instance has it.
    pub(super) fn bind(&mut self, instance: InstanceId, template: SymId) -> SymId {
        self.symbols.bind(template, &|symbol| self.transitions.meaning(instance, symbol))
    }

    /// Learns the classes that an instance's summary has. If one cannot be, its point is absurd.
    pub(super) fn enter(&mut self, instance: InstanceId) -> bool {
        let of = &self.transitions.instances[instance];
        let (agreed, point) = (self.facts.agreed(of.summary).to_vec(), of.point);
        for (index, agreed) in agreed.into_iter().enumerate() {
            let (path, class) = (self.bind(instance, agreed.path), agreed.class);
            let source = Source::Postcondition(instance, PostId::new(index));
            match self.class_of(path, point) {
                None => {
                    self.facts.note_usual(self.program, &self.symbols, path, class);
                    self.facts.learn(path, Known { class, source, since: point });
                }
                Some(known) if known.class == class => {}
                Some(known) => {
                    self.transitions.tree.set(point, Step::Absurd(known.source, source));
                    return false;
                }
            }
        }
        true
    }
}
