//! The laws of memo tables: `coq/Rules/Memos.v` and `coq/Rules/Excesses.v`.

use super::condition::PathCondition;
use super::entries::{Access, Spot};
use super::form::Form;
use super::grid::{Grid, Plane};
use super::measure::Measure;
use super::premise::{Premise, at_most, exactly, less, or};
use super::symbol::Sym;

/// Why one spot is not after another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Precedence {
    BeforeAll,
    ByRow,
    ByColumn,
}

/// Two spots, and why they are in order.
pub type Stretch = ([Spot; 2], Precedence);

/// Of two tables, the earlier one comes first.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum MemoLaw {
    Unchanged(Sym),
    Through([Sym; 3]),
    /// No more entries are marked than there are, nor more from a later one on.
    Limited(Sym),
    Ordered(Sym, Stretch),
    /// The marks from a spot on grow only by those that are regained. So do those up to another.
    After([Sym; 2], Spot),
    Between([Sym; 2], Stretch),
    /// An entry that is read or stored counts just if it is the mark.
    Counts(Access),
    /// No other entry regains its mark by a store.
    Replaced(Access),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum GrowthLaw {
    /// A table has no excess while no entry is above 1.
    Small(Sym),
    /// An entry that is read is within the plane and the excess, and a store raises that only as far as it must.
    Within(Access),
}

impl Precedence {
    /// The forms that it needs not to be negative.
    pub fn conditions(self, known: &PathCondition, grid: Grid, spots: [Spot; 2]) -> Vec<Form> {
        let [top, bottom] = spots.map(|it| known.val(it.row.0).offset(it.row.1));
        let [left, right] = spots.map(|it| known.val(it.column.0).offset(it.column.1));
        match self {
            Precedence::BeforeAll => vec![top.negated()],
            Precedence::ByRow => vec![top.below(&bottom)],
            Precedence::ByColumn => {
                vec![&bottom - &top, (&right - &left).scaled(&grid.arrangement.onward().into())]
            }
        }
    }
}

impl MemoLaw {
    pub fn is_about_order(&self) -> bool {
        matches!(self, MemoLaw::Ordered(..) | MemoLaw::Between(..))
    }

    pub fn stated(&self, known: &PathCondition, grid: Grid) -> Premise {
        let (MemoLaw::Ordered(_, (spots, why)) | MemoLaw::Between(_, (spots, why))) = *self else {
            return self.conclusion(known, grid);
        };
        let conditions = why.conditions(known, grid, spots).into_iter().rev();
        conditions.fold(self.conclusion(known, grid), |row, it| or(less(&it, &Form::ZERO), row))
    }

    /// What it says if its spots are in order.
    fn conclusion(&self, known: &PathCondition, grid: Grid) -> Premise {
        let from = |table: Sym, spot: Spot| known.before(&grid.ahead(table, spot).into());
        let regained = |[old, new]: [Sym; 2]| Form::of(new, Measure::Regained(grid, old));
        let kept = |[old, new]: [Sym; 2], part: &dyn Fn(Sym) -> Form| {
            at_most(&part(new), &(&part(old) + &regained([old, new])))
        };
        let last = |access: Access| access.yields.map_or(access.table, |it| it[1]);
        let own = |access: Access| {
            let spot = Spot { row: (access.row_index, 0), column: (access.column, 0) };
            &from(last(access), spot) - &from(last(access), grid.next(spot))
        };
        match *self {
            MemoLaw::Unchanged(a) => at_most(&regained([a, a]), &Form::ZERO),
            MemoLaw::Through([a, b, c]) => {
                at_most(&regained([a, c]), &(&regained([a, b]) + &regained([b, c])))
            }
            MemoLaw::Limited(a) => {
                at_most(&from(a, Spot::FIRST), &known.measured(a, grid.arrangement.entries()))
            }
            MemoLaw::Ordered(a, ([x, y], _)) => at_most(&from(a, y), &from(a, x)),
            MemoLaw::After(pair, x) => kept(pair, &|a| from(a, x)),
            MemoLaw::Between(pair, ([x, y], _)) => kept(pair, &|a| &from(a, x) - &from(a, y)),
            MemoLaw::Counts(access) => counts(known, grid, access.item, &own(access)),
            MemoLaw::Replaced(access) => {
                at_most(&regained([access.table, last(access)]), &own(access))
            }
        }
    }
}

/// That the form is positive just if the item is the mark.
fn counts(known: &PathCondition, grid: Grid, item: Sym, own: &Form) -> Premise {
    let (yes, no, value) = (less(&Form::ZERO, own), at_most(own, &Form::ZERO), known.val(item));
    match grid.mark.value().map(Form::constant) {
        Some(mark) => Premise::Or(
            [vec![yes], exactly(&value, &mark)].concat(),
            vec![no, or(less(&value, &mark), less(&mark, &value))],
        ),
        None if known.is_blank(item) => yes,
        None if known.number(item).is_some() => no,
        None => Premise::AtLeast0(Form::ZERO),
    }
}

impl GrowthLaw {
    pub fn stated(&self, known: &PathCondition, plane: Plane) -> Premise {
        let (over, one) = (|table: Sym| Form::of(table, Measure::Excess(plane)), Form::constant(1));
        let access = match *self {
            GrowthLaw::Within(access) => access,
            GrowthLaw::Small(table) => {
                let tallest = known.measured(table, plane.arrangement.tallest());
                return or(less(&one, &tallest), at_most(&over(table), &Form::ZERO));
            }
        };
        let height = known.measured(access.item, plane.height());
        let top = |table: Sym| &over(table) + &plane.over(known, [access.row_index, access.column]);
        match access.yields {
            None => or(at_most(&height, &one), at_most(&height, &top(access.table))),
            Some([_, new]) => {
                or(at_most(&over(new), &over(access.table)), at_most(&top(new), &height))
            }
        }
    }
}
