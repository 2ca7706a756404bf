//! What the checker is told at each loop and branch.

use super::form::Symbol;
use super::recurrence::Recurrence;
use super::shape::Shape;
use crate::language::program::{MethodId, VarId};

/// As `hint` in `coq/Refutation/RefutationCheck.v`.
#[derive(Clone, Debug)]
pub(crate) enum Hint {
    Rounds(u64),
    Summarised { first: u64, down: Option<Countdown>, middle: Box<Summary>, last: u64 },
    Merged(Option<MethodId>, Vec<(VarId, Shape)>),
}

/// Any number of rounds.
#[derive(Clone, Debug)]
pub(crate) struct Summary {
    /// The method whose variables the invariant speaks of, or `None` for `main`.
    pub method: Option<MethodId>,
    pub invariant: Vec<(VarId, Shape)>,
    pub growth: Recurrence,
}

/// The unary numeral that each round of a `while` lowers by 1, until it is `stop`.
#[derive(Clone, Debug)]
pub(crate) struct Countdown {
    pub label: Symbol,
    pub holder: VarId,
    pub path: Vec<usize>,
    pub stop: u64,
}
