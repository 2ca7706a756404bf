//! The paths that lead from one cut to another.

use super::paths::{CutPoints, DESCENT, Ending, Exit, Role};
use crate::analysis::flow::ids::CutId;

/// A path from one cut to another, by the segment in which it ends.
#[derive(Clone, Copy)]
pub struct Passage<'m> {
    pub from: CutId,
    pub segment: usize,
    pub to: CutId,
    pub exit: &'m Exit,
}

impl Passage<'_> {
    /// Whether it goes down into a method that is summarised.
    pub fn descends(&self, cuts: &CutPoints) -> bool {
        self.segment == DESCENT && matches!(cuts[self.from].role, Role::Call { .. })
    }
}

pub fn passages<'m>(cuts: &'m CutPoints<'m>, from: CutId) -> impl Iterator<Item = Passage<'m>> {
    cuts[from].segments.iter().enumerate().filter_map(move |(segment, own)| {
        match own.exits.last()? {
            exit @ Exit { ending: Ending::Arrived(to), .. } => {
                Some(Passage { from, segment, to: *to, exit })
            }
            _ => None,
        }
    })
}
