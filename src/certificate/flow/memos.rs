//! The laws of memo tables, as `coq/Rules/Memos.v` and `coq/Rules/Excesses.v` name them.

use crate::analysis::flow::{
    Access, Grid, GrowthLaw, MemoLaw, Plane, Precedence, Spot, Stretch, Sym,
};

/// Its marker and its arrangement.
pub fn grid(Grid { mark, arrangement }: Grid) -> String {
    let marker = mark.value().map_or("Blank".to_owned(), |it| format!("(Valued ({it}))"));
    format!("{marker} {arrangement:?}")
}

pub fn plane(Plane { arrangement, in_digits, slopes: [down, across] }: Plane) -> String {
    format!("{arrangement:?} {in_digits} ({down}) ({across})")
}

/// Writes laws with these terms for their symbols.
#[derive(Clone, Copy)]
pub struct Laws<'a>(pub &'a dyn Fn(Sym) -> String);

impl Laws<'_> {
    fn syms(self, all: &[Sym]) -> String {
        Vec::from_iter(all.iter().map(|&it| self.0(it))).join(" ")
    }

    fn spot(self, Spot { row: (row, down), column: (column, across) }: Spot) -> String {
        format!("(Memos.Spot {} ({down}) {} ({across}))", self.0(row), self.0(column))
    }

    fn stretch(self, ([from, to], why): Stretch) -> String {
        let why = match why {
            Precedence::BeforeAll => "Before_all",
            Precedence::ByRow => "By_row",
            Precedence::ByColumn => "By_column",
        };
        format!("{} {} Memos.{why}", self.spot(from), self.spot(to))
    }

    /// After the first name if it is a read, and after the second if it is a store.
    fn access(self, [read, store]: [&str; 2], own: Access) -> String {
        let Access { table, row_index, row, column, item, yields } = own;
        let access =
            format!("(Accesses.Access {})", self.syms(&[table, row_index, row, column, item]));
        yields
            .map_or(format!("{read} {access}"), |it| format!("{store} {access} {}", self.syms(&it)))
    }

    pub fn of_marks(self, own: Grid, law: &MemoLaw) -> String {
        let law = match *law {
            MemoLaw::Unchanged(a) => format!("Unchanged {}", self.0(a)),
            MemoLaw::Through(all) => format!("Through {}", self.syms(&all)),
            MemoLaw::Limited(a) => format!("Limited {} {}", self.0(a), self.spot(Spot::FIRST)),
            MemoLaw::Ordered(a, it) => format!("Ordered {} {}", self.0(a), self.stretch(it)),
            MemoLaw::After(both, it) => format!("After {} {}", self.syms(&both), self.spot(it)),
            MemoLaw::Between(both, it) => {
                format!("Between {} {}", self.syms(&both), self.stretch(it))
            }
            MemoLaw::Counts(it) => self.access(["Found", "Put_in"], it),
            MemoLaw::Replaced(it) => self.access(["Replaced"; 2], it),
        };
        format!("Memos.about {} (Memos.{law})", grid(own))
    }

    pub fn of_growth(self, own: Plane, law: &GrowthLaw) -> String {
        let law = match *law {
            GrowthLaw::Small(table) => format!("Small {}", self.0(table)),
            GrowthLaw::Within(it) => self.access(["Taken_out", "Heightened"], it),
        };
        format!("Excesses.about {} (Excesses.{law})", plane(own))
    }
}
