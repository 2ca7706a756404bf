//! What is known of a program's running time.

use std::fmt;

use num_bigint::BigUint;
use serde::Serialize;

use crate::analysis::answer::Bounds;
use crate::analysis::flow::{Goal, PotentialId, Proof};
use crate::arithmetic::polynomial::Poly;
use crate::language::diagnostic::Diagnostic;
use crate::language::program::Program;
use crate::language::span::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum TimeVerdict {
    Polynomial,
    /// Some run never ends.
    Endless,
    /// For every polynomial some run takes longer.
    Superpolynomial,
    Unknown,
}

/// A bound on the rounds and calls of every run, or why there is none.
#[derive(Clone, Debug)]
pub struct Time {
    pub(crate) parts: Bounds,
    pub(crate) bound: Result<Poly, Diagnostic>,
    /// What each loop and each method adds itself.
    pub(crate) shares: Vec<(Span, Poly)>,
}

/// The bounds of a proof that have names.
#[derive(Default)]
pub(crate) struct Table {
    /// Only their shared parts.
    pub parts: Bounds,
    named: Vec<PotentialId>,
}

impl TimeVerdict {
    pub fn name(self) -> &'static str {
        match self {
            TimeVerdict::Polynomial => "polynomial",
            TimeVerdict::Endless => "endless",
            TimeVerdict::Superpolynomial => "superpolynomial",
            TimeVerdict::Unknown => "unknown",
        }
    }
}

impl fmt::Display for TimeVerdict {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl Time {
    /// Variable `i` is the initial size of attribute `i`. Those of [`Self::parts`] follow.
    pub fn bound(&self) -> Option<&Poly> {
        self.bound.as_ref().ok()
    }

    /// Why there is no bound.
    pub fn reason(&self) -> Option<&Diagnostic> {
        self.bound.as_ref().err()
    }

    /// The shared parts of the bound. No attribute has a bound there.
    pub fn parts(&self) -> &Bounds {
        &self.parts
    }

    pub fn show(&self, program: &Program, bound: &Poly) -> String {
        self.parts.show(program, bound)
    }

    pub fn degree(&self) -> Option<BigUint> {
        self.bound().map(self.parts.degrees())
    }

    /// The value of the bound at these initial sizes, one for each attribute.
    pub fn at(&self, sizes: &[BigUint]) -> Option<BigUint> {
        self.bound().map(self.parts.at(sizes))
    }
}

impl Table {
    /// The parts that these goals need, with names that neither an attribute nor one of `others` has.
    pub fn new(program: &Program, proof: Option<&Proof>, goals: &[Goal], others: &Bounds) -> Table {
        let parts = Bounds { attributes: vec![None; program.main.attributes], ..Bounds::default() };
        let Some(proof) = proof else { return Table { parts, named: vec![] } };
        let mut table = Table { parts, named: proof.named(goals) };
        let names = Table::free_names(program, others);
        table.parts.shared = names
            .zip(table.named.iter().map(|&index| table.renumber(&proof.potentials[index].1.poly)))
            .collect();
        table
    }

    /// The names for shared parts that neither an attribute nor one of `others` has.
    pub fn free_names<'a>(
        program: &'a Program,
        others: &'a Bounds,
    ) -> impl Iterator<Item = String> {
        let attributes = program.attributes().iter().map(|x| &x.name);
        let taken = rustc_hash::FxHashSet::from_iter(
            attributes.chain(others.shared.iter().map(|it| &it.0)),
        );
        (1..).map(|n| format!("b{n}")).filter(move |name| !taken.contains(name))
    }

    /// From a variable of the proof to one of [`Self::parts`].
    pub fn variable(&self, x: u32) -> u32 {
        let attributes = self.parts.attributes.len() as u32;
        x.checked_sub(attributes).map_or(x, |index| {
            attributes + self.named.partition_point(|&other| other < index as usize) as u32
        })
    }

    pub fn renumber(&self, bound: &Poly) -> Poly {
        bound.subst(|x| Poly::var(self.variable(x)))
    }

    /// The bound of a potential as others refer to it, over the variables of the proof.
    pub fn reference(&self, proof: &Proof, index: PotentialId) -> Poly {
        let bound = &proof.potentials[index].1;
        if bound.is_named {
            Poly::var((self.parts.attributes.len() + index.index()) as u32)
        } else {
            bound.poly.clone()
        }
    }
}
