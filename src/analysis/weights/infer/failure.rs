//! Why inference gives no bound, or does not accept an annotation.

use std::rc::Rc;

use crate::analysis::weights::transition::SummaryId;
use crate::language::diagnostic::Diagnostic;
use crate::language::program::{Command, MethodId, VarId};

pub type Found<T> = Result<T, Failure>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Failure {
    /// Some values at the header of a loop have no weight.
    NoWeight(Rc<Trouble>),
    /// A term, or the number of its cases or names, is past a limit.
    TooLarge,
    OutOfBudget,
    /// The postcondition that is needed is itself still being looked for.
    Circular,
    /// The prover cannot follow a comparison.
    Unproved,
    /// Nothing speaks of this size.
    Unconstrained,
}

impl Failure {
    /// Whether asking again, or in another way, is sure to give the same.
    pub fn is_final(&self) -> bool {
        matches!(self, Failure::NoWeight(_))
    }
}

/// Whether a result may be remembered.
pub fn is_settled<T>(found: &Found<T>) -> bool {
    found.as_ref().err().is_none_or(Failure::is_final)
}

#[derive(Debug, PartialEq, Eq)]
pub struct Trouble {
    pub header: SummaryId,
    /// What a reader would call the values.
    pub names: Vec<String>,
    /// The variables that hold them.
    pub variables: Vec<VarId>,
    pub growth: Growth,
}

/// What the estimate of a round does to them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Growth {
    Added,
    Multiplied,
    /// They grow in a `while`, and nothing was found to shrink.
    Unpaid,
}

/// An annotation that was assumed, and has no proof.
pub enum Rejected<'p> {
    Theta(MethodId, Doubt),
    Weight(&'p Command, Vec<Diagnostic>),
}

/// What is missing from the proof of a theta, for the receiver or for the result.
pub enum Doubt {
    NoBound(&'static str, Failure),
    /// An inequality, as text.
    Gap(&'static str, String),
    /// It calls a method whose theta is rejected, and so was not tried.
    Untried,
}
