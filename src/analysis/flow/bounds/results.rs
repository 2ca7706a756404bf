//! The entries of a bound table that answer the goals.

use std::collections::BTreeMap;

use super::table::{Bound, Potentials};
use super::timing::Timing;
use crate::analysis::flow::goal::Goal;
use crate::analysis::flow::ids::PotentialId;

#[derive(Clone, Default)]
pub struct Results {
    /// The potential of each size that has a bound.
    pub sizes: BTreeMap<Goal, PotentialId>,
    pub timing: Option<Timing>,
}

impl Results {
    pub fn bound<'a>(&'a self, potentials: &'a Potentials, goal: Goal) -> Option<&'a Bound> {
        match goal {
            Goal::Time => Some(&self.timing.as_ref()?.bound),
            _ => Some(&potentials[*self.sizes.get(&goal)?].1),
        }
    }
}
