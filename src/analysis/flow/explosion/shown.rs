//! The runs of an explosion, as people are shown them.

use num_bigint::BigUint;

use super::Explosion;
use crate::language::program::Program;
use crate::language::run::Machine;

/// The most steps for a row of the table, and the most binary digits in it.
const STEPS: u64 = 2_000_000;
const BITS: u64 = 200;

impl Explosion {
    /// Each input with its name, in terms of n.
    pub fn inputs(&self, program: &Program) -> Vec<(String, String)> {
        let shown = self.witness().inputs.iter().map(|it| it.show(program, &["n".into()]));
        program.attributes().iter().map(|x| x.name.clone()).zip(shown).collect()
    }

    /// Those that are not 0, in one line.
    pub fn words(&self, program: &Program) -> String {
        let given = self.inputs(program).into_iter().filter(|it| it.1 != "0");
        let choice = program.chooses().then(|| format!("--repeat {}", self.witness().choice));
        Vec::from_iter(given.map(|(name, value)| format!("{name}={value}")).chain(choice)).join(" ")
    }

    /// For some n, the size or the time that the interpreter measures.
    pub fn measure(&self, program: &Program) -> Vec<(u64, BigUint)> {
        let machine = Machine::new(program);
        let at = self.attribute().map_or(program.main.attributes, |x| x.0 as usize);
        let row = |n: u64| {
            let measured = self.witness().measure(&machine, n, STEPS).0.ok()?.swap_remove(at);
            (measured.bits() <= BITS).then_some((n, measured))
        };
        // A run on too small an n may fail.
        let table = |all: [u64; 6]| {
            Vec::from_iter(all.into_iter().map(row).skip_while(Option::is_none).map_while(|it| it))
        };
        let spread = table([1, 2, 4, 8, 16, 32]);
        if spread.len() >= 4 { spread } else { table([0, 1, 2, 3, 4, 5]) }
    }
}
