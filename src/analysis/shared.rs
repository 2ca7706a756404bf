//! The one table of shared parts: those of the weights, and after them those of the graph of paths.

use rustc_hash::FxHashSet;

use crate::analysis::answer::Bounds;
use crate::analysis::flow::{Goal, PotentialId, Proof};
use crate::arithmetic::polynomial::Poly;
use crate::language::program::Program;

pub struct Table {
    /// Only its shared parts.
    pub parts: Bounds,
    /// The potentials whose bounds are its last parts.
    named: Vec<PotentialId>,
}

/// The names for shared parts that neither an attribute nor one of `others` has.
pub fn free_names<'a>(program: &'a Program, others: &'a Bounds) -> impl Iterator<Item = String> {
    let attributes = program.attributes().iter().map(|x| &x.name);
    let taken = FxHashSet::from_iter(attributes.chain(others.shared.iter().map(|it| &it.0)));
    (1..).map(|n| format!("b{n}")).filter(move |name| !taken.contains(name))
}

impl Table {
    /// The parts that these goals of a proof need. With a size among them, those of `sizes` come first.
    pub fn new(program: &Program, proof: Option<&Proof>, goals: &[Goal], sizes: &Bounds) -> Table {
        let has_sizes = goals.iter().any(|&goal| goal != Goal::Time);
        let shared = if has_sizes { sizes.shared.clone() } else { vec![] };
        let parts = Bounds { shared, attributes: vec![None; program.main.attributes], peak: None };
        let Some(proof) = proof else { return Table { parts, named: vec![] } };
        let mut table = Table { parts, named: vec![] };
        for (index, name) in proof.named(goals).into_iter().zip(free_names(program, sizes)) {
            let part = table.renumber(&proof.potentials[index].1.poly);
            table.parts.shared.push((name, part));
            table.named.push(index);
        }
        table
    }

    /// The parts to show beside a bound of the proof: none, if it has named none.
    pub fn of_proof(&self) -> Bounds {
        let shared = if self.named.is_empty() { vec![] } else { self.parts.shared.clone() };
        Bounds { shared, attributes: self.parts.attributes.clone(), peak: None }
    }

    /// From a variable of the proof to one of [`Self::parts`].
    pub fn variable(&self, x: u32) -> u32 {
        let attributes = self.parts.attributes.len();
        let Some(index) = (x as usize).checked_sub(attributes) else { return x };
        let first = attributes + self.parts.shared.len() - self.named.len();
        (first + self.named.partition_point(|&other| other < index)) as u32
    }

    pub fn renumber(&self, bound: &Poly) -> Poly {
        bound.subst(|x| Poly::var(self.variable(x)))
    }
}
