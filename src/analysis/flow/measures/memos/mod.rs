//! Finds a memo table, whose entries pay for the calls that fill them.

mod atoms;
mod growth;

use std::collections::BTreeSet;

use petgraph::graphmap::UnGraphMap;
use petgraph::visit::{Dfs, Walker};

use crate::analysis::flow::ids::CutId;
use crate::analysis::flow::logic::{
    Access, Arrangement, Atom, Form, Grid, Mark, Measure, PathCondition, Plane, Sym, rename,
};
use crate::analysis::flow::symbolic::{CutPoint, CutPoints, Passage, Role, Stop, passages};
use crate::arithmetic::linear::Int;
use crate::language::program::MethodId;

/// An array, or one of rows, of which a method tests one entry as it starts. It goes on to work if that has a mark.
pub struct Memo {
    pub method: MethodId,
    pub grid: Grid,
    /// The cut at which it starts.
    pub start: CutId,
    /// Those for the row and the column of the entry. A flat table has no row.
    keys: [Option<Key>; 2],
    /// The symbols of each cut that stand for the table.
    tables: BTreeSet<(CutId, Sym)>,
    /// The constant of which it stores remainders, if there is one. Then its results do not grow.
    pub modulus: Option<i64>,
    /// Else how they grow, if that is charged for, and a guess at how far above that plane they are.
    pub plane: Option<Plane>,
    lift: Form,
}

/// An argument of the method by its place in the keeper, and an offset.
type Key = (usize, i8);

/// The mark that a path has found in an item.
fn mark_of(known: &PathCondition, item: Sym) -> Option<Mark> {
    let is_at_most = |mark: &Mark| {
        let gap = mark.value().map(|it| &Form::constant(it) - &Form::of(item, Measure::Val));
        known.conditions().any(|it| Some(it) == gap.as_ref())
    };
    match known.shape(item) {
        _ if known.is_blank(item) => Some(Mark::Blank),
        Some((_, [])) => Some(Mark::Zero),
        _ => [Mark::MinusOne, Mark::Zero].into_iter().find(is_at_most),
    }
}

fn keeper<'c>(cut: &'c CutPoint) -> &'c [Sym] {
    cut.layout.frames.last().map_or(&[], |it| &it.stack)
}

/// The symbols of all cuts that paths and calls pass for this one, with or without stores on the way.
fn passed_around(cuts: &CutPoints, first: (CutId, Sym)) -> BTreeSet<(CutId, Sym)> {
    let mut links = UnGraphMap::<(CutId, Sym), ()>::new();
    let mut link = |from: CutId, given: &[Sym], to: CutId| {
        for (&sym, slot) in given.iter().zip((1..).map(Sym::Slot)) {
            let is_result =
                matches!((&cuts[from].role, sym), (Role::Call { .. }, Sym::Fresh(1, _)));
            if is_result || matches!(sym, Sym::Slot(_) | Sym::Input(_)) {
                links.add_edge((from, sym), (to, slot), ());
            }
        }
    };
    for (from, cut) in cuts.iter_enumerated() {
        for Passage { to, exit, .. } in passages(cuts, from) {
            link(from, &Vec::from_iter(exit.passed.iter().map(|&it| exit.known.unstored(it))), to);
        }
        if let Role::Call { summary, results, .. } = &cut.role {
            link(from, results, *summary);
        }
    }
    Dfs::new(&links, first).iter(&links).collect()
}

impl Memo {
    pub fn of(cuts: &CutPoints) -> Option<Memo> {
        let starts = cuts.indices().filter(|&it| cuts[it].is_start());
        let ways = starts.flat_map(|start| passages(cuts, start));
        let mut ways = ways.filter(|way| !matches!(cuts[way.to].role, Role::Summary));
        ways.find_map(|way| {
            [Arrangement::Flat, Arrangement::Along].into_iter().find_map(|arrangement| {
                let all = arrangement.accesses(&way.exit.known, &|it| matches!(it, Sym::Slot(_)));
                all.into_iter().find_map(|access| Memo::tested(cuts, way, arrangement, access))
            })
        })
    }

    fn tested(
        cuts: &CutPoints,
        way: Passage,
        arrangement: Arrangement,
        read: Access,
    ) -> Option<Memo> {
        let (known, start, method) = (&way.exit.known, way.from, cuts[way.from].within?);
        let key = |index: Sym| {
            let Atom::Suffix(_, _, sym, offset) =
                known.suffix(read.table, Measure::Len, index, 0)?
            else {
                return None;
            };
            Some((keeper(&cuts[start]).iter().position(|it| *it == sym)?, offset.try_into().ok()?))
        };
        let row = if arrangement == Arrangement::Flat { None } else { Some(key(read.row_index)?) };
        let mut memo = Memo {
            method,
            grid: Grid { mark: mark_of(known, read.item)?, arrangement },
            start,

            keys: [row, Some(key(read.column)?)],
            tables: passed_around(cuts, (start, read.table)),
            modulus: None,
            plane: None,
            lift: Form::ZERO,
        };
        memo.all_accesses(cuts)
            .any(|(at, _, it)| at != start && it.yields.is_some())
            .then_some(())?;
        let directions = memo.directions(cuts);
        if row.is_some() && directions[0] * directions[1] < 0 {
            memo.grid.arrangement = Arrangement::Against;
        }
        memo.guess_growth(cuts, directions);
        Some(memo)
    }

    /// What a path from this cut reads and stores of the table.
    pub fn accesses(&self, from: CutId, known: &PathCondition) -> Vec<Access> {
        self.grid.arrangement.accesses(known, &|it| self.is_table(from, known.unstored(it)))
    }

    pub fn is_table(&self, at: CutId, sym: Sym) -> bool {
        self.tables.contains(&(at, sym))
    }

    /// Those that the layout of a cut has.
    fn tables_at(&self, at: CutId) -> impl Iterator<Item = Sym> {
        self.tables.range((at, Sym::Zero)..(at, Sym::Fresh(0, 0))).map(|it| it.1)
    }

    /// The paths from the cuts of the method to other cuts.
    fn ways<'m>(&self, cuts: &'m CutPoints<'m>) -> impl Iterator<Item = Passage<'m>> {
        let inside = cuts.indices().filter(|&it| cuts[it].within == Some(self.method));
        inside.flat_map(|at| passages(cuts, at))
    }

    /// All that the method reads and stores of the table, each with its cut and its path.
    fn all_accesses<'m>(
        &self,
        cuts: &'m CutPoints<'m>,
    ) -> impl Iterator<Item = (CutId, &'m PathCondition, Access)> {
        self.ways(cuts).flat_map(|Passage { from, exit, .. }| {
            self.accesses(from, &exit.known).into_iter().map(move |it| (from, &exit.known, it))
        })
    }

    /// The indices of the row and the column, among the symbols that a keeper holds.
    fn indices(&self, kept: &[Sym]) -> [Sym; 2] {
        self.keys.map(|key| key.map_or(Sym::Zero, |it| kept[it.0]))
    }

    /// Those of the method's own entry, at a cut within it.
    fn own_indices(&self, cut: &CutPoint) -> Option<[Sym; 2]> {
        (cut.within == Some(self.method)).then(|| self.indices(keeper(cut)))
    }

    /// Those of the entry that a call asks for.
    fn asked_indices(&self, cut: &CutPoint) -> Option<[Sym; 2]> {
        let Role::Call { kept, .. } = &cut.role else { return None };
        (cut.place.1 == Stop::Call(self.method)).then(|| self.indices(kept))
    }

    /// Whether its calls ask for later rows and columns, by 1, or for earlier ones. It is 0 for the columns if all leave the row.
    fn directions(&self, cuts: &CutPoints) -> [i8; 2] {
        let moves = self.ways(cuts).filter_map(|Passage { from, to, exit, .. }| {
            let (own, asked) = (self.own_indices(&cuts[from])?, self.asked_indices(&cuts[to])?);
            Some([0, 1].map(|it| {
                let gap =
                    &exit.known.val(rename(&exit.passed, asked[it])) - &exit.known.val(own[it]);
                let sum: Int = gap.terms().iter().map(|term| &term.1).sum();
                if gap.is_zero() {
                    0
                } else if sum < Int::ZERO {
                    -1
                } else {
                    1
                }
            }))
        });
        let moves: Vec<[i8; 2]> = moves.collect();
        let rows = moves.iter().map(|it| it[0]).find(|it| *it != 0);
        [rows, moves.iter().find(|it| it[0] == 0).map(|it| it[1])].map(Option::unwrap_or_default)
    }
}
