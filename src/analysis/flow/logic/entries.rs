//! The entries of a memo table, as atoms name them and as paths read and store them: `coq/Rules/Accesses.v`.

use super::condition::{Contract, Fact, PathCondition};
use super::form::{Atom, Form};
use super::grid::{Arrangement, Grid, Mark, Plane};
use super::measure::{Measure, Part};
use super::symbol::Sym;

/// An entry, by two indices with their offsets.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Spot {
    pub row: (Sym, i8),
    pub column: (Sym, i32),
}

/// A read or a store of one entry. In a flat table the row is the table itself, and its index is 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Access {
    pub table: Sym,
    pub row_index: Sym,
    pub row: Sym,
    pub column: Sym,
    pub item: Sym,
    /// For a store, the row and the table that it yields.
    pub yields: Option<[Sym; 2]>,
}

impl Mark {
    pub fn value(self) -> Option<i8> {
        match self {
            Mark::MinusOne => Some(-1),
            Mark::Zero => Some(0),
            Mark::Blank => None,
        }
    }
}

impl Arrangement {
    /// From a column to the next.
    pub fn onward(self) -> i32 {
        if self == Arrangement::Against { -1 } else { 1 }
    }

    /// The number of entries.
    pub fn entries(self) -> Measure {
        if self == Arrangement::Flat { Measure::Len } else { Measure::Cells }
    }

    /// The size of the largest entry.
    pub fn tallest(self) -> Measure {
        let items = |it: Measure| it.within(Part::Items).expect("a route has room for two steps");
        items(if self == Arrangement::Flat { Measure::Size } else { items(Measure::Size) })
    }

    /// All that a path reads and stores of the tables that `is_table` accepts.
    pub fn accesses(self, known: &PathCondition, is_table: &dyn Fn(Sym) -> bool) -> Vec<Access> {
        let put_back = |[table, index, new]: [Sym; 3]| {
            known.facts().find_map(|fact| match fact {
                Fact::Yields(Contract::WithItem, operands, whole)
                    if operands[..2] == [new, table]
                        && known.val(operands[2]) == known.val(index) =>
                {
                    Some(*whole)
                }
                _ => None,
            })
        };
        let access = |fact: &Fact| {
            let (row, column, item, new) = match fact {
                Fact::Yields(Contract::Item, of, item) => (of[0], of[1], *item, None),
                Fact::Yields(Contract::WithItem, of, new) => (of[1], of[2], of[0], Some(*new)),
                _ => return None,
            };
            let is_flat = self == Arrangement::Flat;
            let (table, row_index) = if is_flat { (row, Sym::Zero) } else { known.read_at(row)? };
            let yields = match new {
                Some(new) if is_flat => Some([new, new]),
                Some(new) => Some([new, put_back([table, row_index, new])?]),
                None => None,
            };
            is_table(table).then_some(Access { table, row_index, row, column, item, yields })
        };
        known.facts().filter_map(access).collect()
    }
}

impl Grid {
    /// The marks of a table from a spot on.
    pub fn ahead(self, table: Sym, Spot { row, column }: Spot) -> Atom {
        Atom::Suffix(table, Measure::Ahead(self, row.1, row.0), column.0, column.1)
    }

    pub fn next(self, spot: Spot) -> Spot {
        Spot { column: (spot.column.0, spot.column.1 + self.arrangement.onward()), ..spot }
    }
}

impl Plane {
    /// The measure that is the height of an entry.
    pub fn height(self) -> Measure {
        if self.in_digits { Measure::Log } else { Measure::Val }
    }

    /// Its own height over a row and a column.
    pub fn over(self, known: &PathCondition, indices: [Sym; 2]) -> Form {
        let each = indices.into_iter().zip(self.slopes);
        Form::sum(each.map(|(index, slope)| known.val(index).scaled(&slope.into())))
    }
}

impl Spot {
    /// It is before all entries.
    pub const FIRST: Spot = Spot { row: (Sym::Zero, -1), column: (Sym::Zero, 0) };
}
