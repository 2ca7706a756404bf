//! Proofs that no polynomial bounds a program.
//!
//! The search tries families of inputs. It runs the program on the shapes of each, step for step
//! as `coq/Refutation/RefutationCheck.v` does, and records the hints that Coq needs to repeat the run.

mod commands;
mod form;
mod hint;
mod loops;
mod recurrence;
mod search;
mod shape;
mod witness;

pub(crate) use form::Form;
pub(crate) use hint::{Countdown, Hint, Summary};
pub(crate) use shape::Shape;
pub use witness::Family;

use crate::language::limits::with_deep_stack;
use crate::language::program::{Program, VarId};
use crate::language::run::Machine;
use search::{EFFORTS, Search};

/// The work that one family may take, and how much more for each instruction of the program.
const ATTEMPT_WORK: (u64, u64) = (200_000, 100);
/// The same for a group of families.
const TOTAL_WORK: (u64, u64) = (1_500_000, 200);

/// A family of inputs on which an attribute grows exponentially.
///
/// From `n = from` on the runs finish, and the final size of `attribute` is at least
/// `2^((n - from) / period) - 1`.
#[derive(Clone, Debug)]
pub struct Refutation {
    /// One entry for each attribute of `main`.
    pub witness: Vec<Family>,
    pub attribute: VarId,
    pub from: u64,
    pub period: u64,
    pub(crate) hints: Vec<Hint>,
}

/// A refutation that Coq accepts, if one is found within a fixed amount of work.
pub fn refute(program: &Program) -> Option<Refutation> {
    if program.beyond_classic().is_some() {
        return None;
    }
    with_deep_stack(|| {
        let machine = Machine::new(program);
        let allowance = |(fixed, each): (u64, u64)| fixed + each * machine.length();
        // The likeliest families get every effort before the rest get any.
        for group in witness::candidates(&machine) {
            let mut work = allowance(TOTAL_WORK);
            for (effort, witness) in EFFORTS.iter().flat_map(|e| group.iter().map(move |w| (e, w)))
            {
                let granted = work.min(allowance(ATTEMPT_WORK));
                let mut search = Search::new(&machine, effort, granted);
                if let Some(attribute) = commands::exploding_attribute(&mut search, witness) {
                    let (witness, from) = (witness.clone(), effort.from);
                    let (period, hints) = (search.period, search.hints);
                    return Some(Refutation { witness, attribute, from, period, hints });
                }
                work -= granted - search.work;
                if work == 0 {
                    break;
                }
            }
        }
        None
    })
}
