//! The atoms that are followed for a memo table.

use std::collections::BTreeSet;

use super::Memo;
use crate::analysis::flow::ids::CutId;
use crate::analysis::flow::logic::{Atom, Measure, PathCondition, Plane, Spot, Sym};
use crate::analysis::flow::symbolic::{CutPoint, CutPoints, Exit, Stop};

impl Memo {
    /// How many entries it has, which one each call is about, and what shows that no result is the mark. Each is a measure of a symbol on a path.
    pub fn wants<'m>(
        &self,
        cuts: &'m CutPoints<'m>,
    ) -> Vec<(CutId, &'m PathCondition, Sym, Measure)> {
        let arrangement = self.grid.arrangement;
        let mut wants = vec![];
        for (at, cut) in cuts.iter_enumerated() {
            let (known, own) = (&cut.opening.known, self.own_indices(cut));
            wants.extend(own.into_iter().flatten().map(|it| (at, known, it, Measure::Val)));
            if own.is_none() && cut.place.1 == Stop::Call(self.method) {
                let measures = self
                    .plane
                    .map(|_| arrangement.tallest())
                    .into_iter()
                    .chain([arrangement.entries()]);
                wants.extend(
                    measures.flat_map(|m| self.tables_at(at).map(move |it| (at, known, it, m))),
                );
            }
        }
        let start = &cuts[self.start].opening.known;
        wants.extend(self.lift.atoms().map(|it| (self.start, start, it.subject(), it.measure())));
        let floor = self.grid.mark.value().map(|it| Measure::Debt(it.unsigned_abs()));
        for (at, known, access) in self.all_accesses(cuts) {
            wants.extend(
                floor.map(|it| (at, known, access.yields.map_or(access.row, |it| it[1]), it)),
            );
            let measures =
                floor.map(|_| Measure::Val).into_iter().chain(self.plane.map(Plane::height));
            wants.extend(
                measures.filter(|_| access.yields.is_some()).map(|it| (at, known, access.item, it)),
            );
        }
        for (at, exits) in self.charged(cuts) {
            for (Exit { known, charge, .. }, plane) in
                exits.into_iter().filter_map(|it| Some((it, self.plane?)))
            {
                wants.extend(charge.atoms().map(|it| (at, known, it.subject(), plane.height())));
            }
        }
        wants
    }

    /// Whether an atom of a cut says what only the callers of the method need to know of the table.
    pub fn can_spare(&self, cuts: &CutPoints, at: CutId, atom: Atom) -> bool {
        let is_held = || cuts[at].kept_and_held()[1].contains(&atom.subject());
        cuts[at].within == Some(self.method)
            && self.is_table(at, atom.subject())
            && match atom.measure() {
                Measure::Cells => true,
                Measure::Debt(_) => !is_held(),
                _ => atom.is_maximum() && (self.modulus.is_none() || !is_held()),
            }
    }

    /// Adds to what is wanted at a cut the excess of its tables, and what they have regained since the method started.
    /// Yields the atoms that count their marks: all, and those from the entries of the method and of its callee on.
    pub fn windows(&self, (at, cut): (CutId, &CutPoint), wanted: &mut BTreeSet<Atom>) -> Vec<Atom> {
        let mut tables = Vec::from_iter(self.tables_at(at));
        if cut.within == Some(self.method) {
            let [kept, held] = cut.kept_and_held();
            for &old in tables.iter().filter(|it| kept.contains(it)) {
                let others = tables.iter().filter(|&it| *it != old && held.contains(it));
                wanted.extend(others.map(|&new| Atom::Of(new, Measure::Regained(self.grid, old))));
            }
            tables.retain(|it| held.contains(it));
        }
        let [down, across] = self.keys.map(|key| key.map_or(0, |it| it.1));
        let entries = self.own_indices(cut).into_iter().chain(self.asked_indices(cut));
        let entries =
            entries.map(|[row, column]| Spot { row: (row, down), column: (column, across.into()) });
        let spots = BTreeSet::from_iter(
            entries.flat_map(|it| [it, self.grid.next(it)]).chain([Spot::FIRST]),
        );
        wanted.extend(
            tables.iter().filter_map(|&it| Some(Atom::Of(it, Measure::Excess(self.plane?)))),
        );
        tables
            .iter()
            .flat_map(|&table| spots.iter().map(move |&it| self.grid.ahead(table, it)))
            .collect()
    }
}
