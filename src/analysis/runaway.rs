//! The runs of a refutation, whichever search has found them.

use num_bigint::BigUint;

use crate::analysis::flow::Explosion;
use crate::analysis::refute::Refutation;
use crate::language::program::{Program, VarId};
use crate::language::run::{Machine, Value};

/// The most steps for a row of the table, and the most binary digits in it.
const STEPS: u64 = 2_000_000;
const BITS: u64 = 200;

#[derive(Clone, Copy)]
pub enum Runaway<'a> {
    Recurrence(&'a Refutation),
    Explosion(&'a Explosion),
}

impl Runaway<'_> {
    /// One that ends large. There is none if it is about time.
    pub fn attribute(self) -> Option<VarId> {
        match self {
            Runaway::Recurrence(found) => Some(found.attribute),
            Runaway::Explosion(found) => found.attribute(),
        }
    }

    pub fn at(self, n: u64) -> Vec<Value> {
        match self {
            Runaway::Recurrence(found) => found.witness.iter().map(|family| family.at(n)).collect(),
            Runaway::Explosion(found) => found.witness().at(&[n]),
        }
    }

    /// The value of every `any`.
    pub fn choice(self) -> i8 {
        if let Runaway::Explosion(found) = self { found.witness().choice } else { 0 }
    }

    /// Each input with its name, in terms of n.
    pub fn inputs(self, program: &Program) -> Vec<(String, String)> {
        let shown: Vec<_> = match self {
            Runaway::Recurrence(found) => {
                found.witness.iter().map(|family| family.show(program)).collect()
            }
            Runaway::Explosion(found) => found
                .witness()
                .inputs
                .iter()
                .map(|family| family.show(program, &["n".into()]))
                .collect(),
        };
        program.attributes().iter().map(|x| x.name.clone()).zip(shown).collect()
    }

    /// Those that are not 0, in one line.
    pub fn words(self, program: &Program) -> String {
        let given = self.inputs(program).into_iter().filter(|it| it.1 != "0");
        let choice = program.chooses().then(|| format!("--repeat {}", self.choice()));
        Vec::from_iter(given.map(|(name, value)| format!("{name}={value}")).chain(choice)).join(" ")
    }

    /// For some n, the size or the time that the interpreter measures.
    pub fn measure(self, program: &Program) -> Vec<(u64, BigUint)> {
        let found = match self {
            Runaway::Recurrence(found) => {
                return found.measure(program).into_iter().map(|row| (row.n, row.size)).collect();
            }
            Runaway::Explosion(found) => found,
        };
        let (machine, at) = (
            Machine::new(program),
            self.attribute().map_or(program.main.attributes, |x| x.0 as usize),
        );
        let row = |n: u64| {
            Some((n, found.witness().measure(&machine, n, STEPS)?.swap_remove(at)))
                .filter(|row| row.1.bits() <= BITS)
        };
        let spread: Vec<_> = [1, 2, 4, 8, 16, 32].into_iter().map_while(row).collect();
        if spread.len() >= 4 { spread } else { (0..6).map_while(row).collect() }
    }
}
