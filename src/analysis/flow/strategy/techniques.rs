//! The techniques in the order in which they are tried, each with its condition and its share of the fuel.

use super::progress::Progress;
use crate::analysis::flow::measures::Domain;
use crate::analysis::flow::refinement::Refinement;

pub struct Technique {
    pub on: On,
    pub steps: &'static [Step],
    /// It is asked before each step.
    pub when: fn(&Progress) -> bool,
    pub share: Share,
}

/// The domains that a technique works in.
#[derive(Clone, Copy)]
pub enum On {
    /// It is skipped if the program has no use for the domain.
    One(Domain),
    /// The two that have done best on fuel from the pool.
    Leaders,
}

/// A step is taken at most once in each domain.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Step {
    /// Searches the transition system that has one location for each cut point.
    Bound,
    /// Copies the locations of that one, and searches again.
    Refine(Refinement),
    /// Looks for runs that show a missing bound to be out of reach. Each such search brings its own fuel.
    Refute,
}

/// Where the fuel of a technique comes from. The pool shrinks as answers come in.
#[derive(Clone, Copy)]
pub enum Share {
    /// What is left in the pool.
    Pool,
    /// The same, after filling it up to this much.
    AtLeast(u64),
    /// No step starts after the fuel for one system. The pool gets it all back if the technique fails.
    Trial,
    /// Fuel beside the pool, which is little unless an answer is missing.
    Own,
}

const fn row(
    on: On,
    steps: &'static [Step],
    when: fn(&Progress) -> bool,
    share: Share,
) -> Technique {
    Technique { on, steps, when, share }
}

pub const TECHNIQUES: &[Technique] = {
    use self::{Domain::*, On::*, Refinement::*, Share::*, Step::*};
    const BY_EACH_GUARD: &[Step] = &[
        Bound,
        Refine(Guard(0)),
        Refine(Guard(1)),
        Refine(Guard(2)),
        Refine(Guard(3)),
        Refine(Guard(4)),
        Refine(Guard(5)),
        Refine(Decided),
    ];
    const IN_ALL_WAYS: &[Step] =
        &[Refine(Decided), Refine(Peeled), Refine(Guards), Refine(LastPath), Refine(Steps)];
    &[
        row(One(Basic), &[Bound, Refute], |_| true, Pool),
        row(One(Numerals), BY_EACH_GUARD, Progress::lacks_sizes, Trial),
        row(One(Basic), &[Refine(Decided)], |_| true, Pool),
        // Counts often lower the degree of time, so they do not depend on what is left by now.
        row(One(Counts), &[Bound], Progress::has_steep_time, AtLeast(6_000_000)),
        row(One(Counts), &[Bound], Progress::may_be_loose, Pool),
        row(One(Widths), &[Bound], Progress::may_be_loose, Pool),
        row(One(Objects), &[Bound], Progress::may_be_loose, Pool),
        row(One(Shares), &[Bound], Progress::is_open_or_steep, Own),
        row(One(Spines), &[Bound], Progress::is_open_or_steep, Own),
        row(One(DeepShares), &[Bound], Progress::is_open_or_steep, Own),
        row(Leaders, IN_ALL_WAYS, |_| true, Pool),
        row(One(DeepShares), &[Refine(Decided)], Progress::is_open, Own),
        row(One(Spines), &[Refine(Decided)], Progress::is_open, Own),
        row(One(Shares), &[Refine(Decided)], Progress::is_open, Own),
        row(One(Records), &[Bound], Progress::lacks_sizes, Own),
        row(One(Remainders), &[Bound], |_| true, Own),
        row(One(Magnitudes), &[Bound], Progress::has_huge_factor, Own),
    ]
};
