//! The paths that lead from one cut to another.

use super::paths::{Cut, Ending, Exit};

/// A path from one cut to another, by the stretch in which it ends.
#[derive(Clone, Copy)]
pub struct Passage<'m> {
    pub from: usize,
    pub stretch: usize,
    pub to: usize,
    pub exit: &'m Exit,
}

pub fn passages<'m>(cuts: &'m [Cut<'m>], from: usize) -> impl Iterator<Item = Passage<'m>> {
    cuts[from].stretches.iter().enumerate().filter_map(move |(stretch, own)| {
        match own.exits.last()? {
            exit @ Exit { ending: Ending::Arrived(to), .. } if *to < cuts.len() => {
                Some(Passage { from, stretch, to: *to, exit })
            }
            _ => None,
        }
    })
}
