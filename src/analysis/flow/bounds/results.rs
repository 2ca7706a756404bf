//! The entries of a bound table that answer the goals.

use std::collections::BTreeMap;

use super::accounts::Books;
use super::potential::Bound;
use crate::analysis::flow::goal::Goal;
use crate::analysis::flow::ids::{AccountId, PotentialId};
use crate::arithmetic::polynomial::Poly;
use crate::language::span::Span;

#[derive(Clone)]
pub struct Timing {
    pub account: AccountId,
    /// What each loop, method and charge adds itself.
    pub shares: Vec<(Span, Poly)>,
}

#[derive(Clone, Default)]
pub struct Results {
    /// The potential of each size that has a bound.
    pub sizes: BTreeMap<Goal, PotentialId>,
    pub timing: Option<Timing>,
}

impl Results {
    pub fn bound<'a>(&self, books: Books<'a>, goal: Goal) -> Option<&'a Bound> {
        match goal {
            Goal::Time => Some(&books.accounts[self.timing.as_ref()?.account].1),
            _ => Some(&books.potentials[*self.sizes.get(&goal)?].1),
        }
    }
}
