//! What a search can be asked to bound.

use crate::language::program::Program;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Goal {
    /// The final size of the attribute with this position.
    Final(usize),
    Peak,
    /// Or the cost, in a search for that.
    Time,
}

impl Goal {
    /// That of each attribute, and then the peak.
    pub fn sizes(program: &Program) -> Vec<Goal> {
        (0..program.main.attributes).map(Goal::Final).chain([Goal::Peak]).collect()
    }
}
