//! How the techniques spend their work on a set of measures.

use super::memos::Memo;
use crate::analysis::flow::logic::Measure;

/// Only [`Tuning::of`] knows which measures call for what.
#[derive(Clone, Copy)]
pub struct Tuning {
    /// Whether a frugal pass counts the loops before the contents of arrays get their sizes.
    pub counts_first: bool,
    /// Whether a try at a lower bound of a size gets only the little work that one at a count does.
    pub limits_improving: bool,
    /// Whether a path drops the case splits for each maximum that bounds nothing.
    pub drops_unread_maxima: bool,
    /// Whether the sizes take so much of the work that the invariants say little of its amount.
    pub sizes_dominate: bool,
    /// Whether sums are sought only for unary parts that have no bound.
    pub sums_unary_parts: bool,
    /// Whether a location is split by the unary part of a guard, which tells more than its size.
    pub splits_on_unary_parts: bool,
    /// Whether a ranking has one phase, and a template only the atoms that are likely to be needed.
    pub is_lean: bool,
    /// Whether the lengths of the rows of a table are added up, which takes more laws and more work.
    pub weighs_rows: bool,
    /// How often an invariant is weakened just as far as it must be. The digits of a result and of the items raise each other for a while.
    pub exact_falls: u32,
    /// Whether the cases of a path are made under its invariants, which rule most of them out.
    pub splits_late: bool,
    /// Whether the largest item of an array has invariants. Only those reach across a call.
    pub guesses_maxima: bool,
    /// Whether facts about the width of a type are left out. They would make each cost a constant.
    pub shuns_widths: bool,
    /// Whether a method takes guesses for longer. At first its summary has only the base case, of which too much is true.
    pub waits_for_summaries: bool,
}

impl Tuning {
    pub fn of(finer: &[Measure], memo: Option<&Memo>) -> Tuning {
        // The items of arrays within arrays can take all the work.
        let tables = finer.contains(&Measure::Largest(2));
        // The two kinds of numeral triple the atoms, so any bound will do.
        let numerals = finer.contains(&Measure::Unary);
        Tuning {
            counts_first: tables,
            limits_improving: tables,
            drops_unread_maxima: tables,
            sizes_dominate: tables,
            sums_unary_parts: numerals,
            splits_on_unary_parts: numerals,
            // Each store into an array of marks doubles the cases of a path.
            is_lean: memo.is_some() || finer.iter().any(|it| matches!(it, Measure::Marked(_))),
            weighs_rows: finer.contains(&Measure::Cells),
            exact_falls: if memo.is_some_and(|it| it.plane.is_some()) { 3 } else { 1 },
            splits_late: memo.is_some(),
            guesses_maxima: memo.is_some(),
            shuns_widths: false,
            waits_for_summaries: false,
        }
    }
}
