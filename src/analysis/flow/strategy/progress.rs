//! What is known at some point of the search, and whether new bounds are better than the best so far.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use num_bigint::BigUint;

use crate::analysis::flow::bounds::{BoundTable, Results};
use crate::analysis::flow::diagnosis::Diagnosis;
use crate::analysis::flow::explosion::Explosion;
use crate::analysis::flow::goal::Goal;
use crate::analysis::flow::nontermination::Endless;
use crate::analysis::flow::proof::Proof;
use crate::language::program::Program;

/// Bounds of the same degree are better if none rises above the first share of its old value, and
/// one falls below the second. Both are in thousandths. The second pair counts only in the paper's
/// language, where a few more calls are worth a smaller size.
const MARGINS: [(u32, u32); 2] = [(1_000, 998), (1_050, 900)];
/// An estimate that no bound of a low degree has, unless its coefficients are large.
const HUGE: u64 = 10_000_000_000;

/// What other searches have found.
#[derive(Clone, Default)]
pub struct KnownBounds {
    /// The degree of each size that has a bound.
    pub degrees: BTreeMap<Goal, usize>,
    pub is_timed: bool,
    /// Whether some final size is known to outgrow every polynomial.
    pub is_refuted: bool,
}

pub struct Found {
    pub proof: Option<Proof>,
    pub endless: Option<Endless>,
    pub sizes_explode: Option<Explosion>,
    pub time_explodes: Option<Explosion>,
    pub diagnosis: Diagnosis,
}

/// How good some bounds are, together with the known ones.
#[derive(Clone, PartialEq)]
pub struct Score {
    /// The degree of time.
    pub time: Option<usize>,
    /// How many sizes have no bound.
    pub missing: usize,
    /// The sum of the degrees of the sizes that are not linear.
    steep: usize,
    /// Each attribute's bound at one input, and that of time.
    estimates: Vec<Option<BigUint>>,
}

pub struct Progress {
    /// The sizes that are asked for.
    pub goals: Vec<Goal>,
    pub known: KnownBounds,
    /// Whether the program is in the paper's language.
    pub is_classic: bool,
    pub found: Found,
    /// The score of the bounds in `found`.
    pub best: Option<Score>,
}

impl KnownBounds {
    /// Whether a search for these sizes can only improve on answers that are there.
    pub fn decide(&self, goals: &[Goal]) -> bool {
        self.is_refuted || self.is_timed && goals.iter().all(|it| self.degrees.contains_key(it))
    }
}

impl Found {
    pub fn nothing(program: &Program) -> Found {
        let diagnosis = Diagnosis::too_large(program);
        Found { proof: None, endless: None, sizes_explode: None, time_explodes: None, diagnosis }
    }
}

impl Progress {
    pub fn score(&self, table: &BoundTable, results: &Results) -> Score {
        let bound = |goal: Goal| results.bound(table.books(), goal);
        let own = |goal: Goal| Some(table.degree(&bound(goal)?.value));
        let least =
            |goal: &Goal| own(*goal).iter().chain(self.known.degrees.get(goal)).min().copied();
        let sizes = Vec::from_iter(self.goals.iter().filter_map(least));
        let estimated = self.goals.iter().filter(|&&goal| goal != Goal::Peak).chain([&Goal::Time]);
        Score {
            time: own(Goal::Time),
            missing: self.goals.len() - sizes.len(),
            steep: sizes.iter().filter(|&&degree| degree > 1).sum(),
            estimates: estimated.map(|&goal| bound(goal)?.estimate.clone()).collect(),
        }
    }

    /// Whether a score is worth a larger certificate: it has a lower degree, or a lower bound and no higher one.
    pub fn gains_by(&self, score: &Score) -> bool {
        let Some(best) = &self.best else { return true };
        let degrees = |it: &Score| (it.time.is_none(), it.missing, it.time.max(Some(1)), it.steep);
        let compared = |share: u32| {
            score.estimates.iter().zip(&best.estimates).map(move |pair| match pair {
                (Some(new), Some(old)) => (new * 1_000u32).cmp(&(old * share)),
                (new, old) => new.is_none().cmp(&old.is_none()),
            })
        };
        let is_lower = MARGINS[..1 + usize::from(self.is_classic)].iter().any(|&(rise, fall)| {
            compared(rise).all(Ordering::is_le) && compared(fall).any(Ordering::is_lt)
        });
        degrees(score) < degrees(best)
            || degrees(score) == degrees(best) && (is_lower || score.time < best.time)
    }

    /// The degree of the best bound on time.
    pub fn time(&self) -> Option<usize> {
        self.best.as_ref()?.time
    }

    pub fn has_steep_time(&self) -> bool {
        self.time() > Some(1)
    }

    /// Whether some bound is missing or not linear.
    pub fn may_be_loose(&self) -> bool {
        let is_linear = self.time().map_or(self.found.endless.is_some(), |degree| degree <= 1);
        !is_linear || self.best.as_ref().is_none_or(|best| best.missing + best.steep > 0)
    }

    /// Whether a bound may have a constant such as the least `int` as a factor.
    pub fn has_huge_factor(&self) -> bool {
        self.best.iter().flat_map(|best| &best.estimates).flatten().any(|it| *it >= HUGE.into())
    }

    pub fn sizes_explode(&self) -> bool {
        self.known.is_refuted || self.found.sizes_explode.is_some()
    }

    pub fn time_explodes(&self) -> bool {
        self.found.endless.is_some() || self.found.time_explodes.is_some()
    }

    pub fn lacks_time(&self) -> bool {
        !self.known.is_timed && self.time().is_none()
    }

    /// Whether some size has no bound, and is not known to explode.
    pub fn lacks_sizes(&self) -> bool {
        !self.sizes_explode() && self.best.as_ref().is_none_or(|best| best.missing > 0)
    }

    /// Whether time or some size has no bound, and no run shows why.
    pub fn is_open(&self) -> bool {
        !self.time_explodes() && (self.lacks_time() || self.lacks_sizes())
    }

    pub fn is_open_or_steep(&self) -> bool {
        self.is_open() || self.has_steep_time()
    }

    /// Whether the search is only after better bounds. Beyond the paper's language a size often has none.
    pub fn is_polishing(&self) -> bool {
        let expects_sizes = self.is_classic && !self.known.is_refuted;
        self.best
            .as_ref()
            .is_some_and(|it| it.time.is_some() && (it.missing == 0 || !expects_sizes))
    }
}
