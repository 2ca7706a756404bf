//! The one budget of the default criterion. It counts work and never time, so that every machine
//! gives the same answer.

use crate::language::program::{MethodId, Program};

/// A program with more commands in `main`, or more methods in use, is searched less thoroughly and
/// has its bounds named sooner, which keeps its proof linear.
const SMALL: usize = 150;
/// The work that every program may take, and that which each command adds.
const BASE: u64 = 150_000;
const PER_COMMAND: u64 = 500;
/// How many times the allowance it takes for the search to give up.
const OVERDRAFT: u64 = 8;

/// Work is the number of symbols in all the terms that were bounded.
#[derive(Clone, Debug)]
pub struct Budget {
    spent: u64,
    allowance: u64,
    thorough: bool,
}

impl Budget {
    /// The budget for `main` and these methods.
    pub fn new(program: &Program, methods: &[MethodId]) -> Budget {
        let mut commands = 0;
        program.main.commands.iter().for_each(|command| command.walk(&mut |_| commands += 1));
        let in_methods = methods.iter().map(|&id| 4 + program.method(id).body.commands.len());
        Budget {
            spent: 0,
            allowance: BASE + PER_COMMAND * (commands + in_methods.sum::<usize>()) as u64,
            thorough: commands <= SMALL && methods.len() <= SMALL,
        }
    }

    /// Starts afresh, for further methods.
    pub fn renew(&mut self, program: &Program, methods: &[MethodId]) {
        let fresh = Budget::new(program, methods);
        *self = Budget { thorough: self.thorough && fresh.thorough, ..fresh };
    }

    pub fn spend(&mut self, work: u64) {
        self.spent += work;
    }

    /// Whether the program is small enough for long bounds and a thorough search.
    pub fn is_thorough(&self) -> bool {
        self.thorough
    }

    /// Whether only what a bound cannot do without is still tried.
    pub fn is_spent(&self) -> bool {
        self.spent > self.allowance
    }

    /// Whether the search gives up.
    pub fn is_exhausted(&self) -> bool {
        self.spent > OVERDRAFT * self.allowance
    }
}
