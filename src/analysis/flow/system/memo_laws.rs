//! Chooses the laws of a memo table that a path gets.

use std::collections::{BTreeMap, BTreeSet};

use crate::analysis::flow::ids::CutId;
use crate::analysis::flow::logic::{
    Atom, Form, Grid, GrowthLaw, Law, Measure, MemoLaw, PathCondition, Polyhedra, Precedence, Spot,
    Stretch, Sym,
};
use crate::analysis::flow::measures::{Memo, Model};
use crate::arithmetic::linear::is_negative;

/// Those that tie these atoms together. Spots are compared only where these premises show their order.
pub fn memo_laws(
    (model, memo): (&Model, &Memo),
    (from, known): (CutId, &PathCondition),
    mut atoms: BTreeSet<Atom>,
    premises: &[&Form],
) -> Vec<Law> {
    let of_marks = |law: MemoLaw| Law::OfMemos(memo.grid, law.into());
    let of_growth = |law: GrowthLaw| Some(Law::OfGrowth(memo.plane?, law.into()));
    let mut laws = vec![];
    if model.cuts[from].within == Some(memo.method) {
        for access in memo.accesses(from, known) {
            laws.push(of_marks(MemoLaw::Counts(access)));
            laws.extend(access.yields.map(|_| of_marks(MemoLaw::Replaced(access))));
            laws.extend(of_growth(GrowthLaw::Within(access)));
        }
    } else {
        laws.extend(atoms.iter().filter_map(|&atom| {
            match atom {
                Atom::Of(table, Measure::Excess(_)) => of_growth(GrowthLaw::Small(table)),
                _ => (atom == memo.grid.ahead(atom.subject(), Spot::FIRST))
                    .then(|| of_marks(MemoLaw::Limited(atom.subject()))),
            }
        }));
    }
    laws.extend(atoms.iter().filter_map(|&atom| match atom {
        Atom::Of(sym, Measure::Debt(depth)) => known.number(sym).map(|_| Law::Owed(depth, sym)),
        _ => None,
    }));
    laws.iter().for_each(|law| law.stated(known).each_form(&mut |form| atoms.extend(form.atoms())));
    let mut plain = None::<Polyhedra>;
    let mut implies = |form: &Form| match form.as_constant() {
        Some(number) => !is_negative(&number),
        None => (plain.get_or_insert_with(|| {
            let mut all = Polyhedra::new(&model.meter);
            premises.iter().for_each(|form| _ = all.require(form));
            all
        }))
        .implies(form),
    };
    laws.extend(comparisons(known, memo.grid, &atoms, &mut implies).into_iter().map(of_marks));
    laws
}

fn comparisons(
    known: &PathCondition,
    grid: Grid,
    atoms: &BTreeSet<Atom>,
    implies: &mut dyn FnMut(&Form) -> bool,
) -> Vec<MemoLaw> {
    let (mut pairs, mut tables, mut spots) = (vec![], BTreeSet::new(), BTreeSet::new());
    for &atom in atoms {
        match atom {
            Atom::Of(new, Measure::Regained(_, old)) => pairs.push([old, new]),
            Atom::Suffix(table, Measure::Ahead(_, down, row), column, across) => {
                tables.insert(table);
                spots.insert(Spot { row: (row, down), column: (column, across) });
            }
            _ => {}
        }
    }
    let unchanged = pairs.extract_if(.., |[old, new]| old == new);
    let mut laws = Vec::from_iter(unchanged.map(|[table, _]| MemoLaw::Unchanged(table)));
    laws.extend(chained(known, &mut pairs));
    pairs.retain(|pair| pair.iter().all(|it| tables.contains(it)));
    let (starts, [ties, steps]) = ordered(spots, &mut |both| {
        let reasons = [Precedence::BeforeAll, Precedence::ByRow, Precedence::ByColumn];
        reasons.into_iter().find(|why| why.conditions(known, grid, both).iter().all(&mut *implies))
    });
    for &table in &tables {
        laws.extend(ties.iter().chain(&steps).map(|&it| MemoLaw::Ordered(table, it)));
    }
    for pair in pairs {
        laws.extend(starts.iter().map(|&it| MemoLaw::After(pair, it)));
        laws.extend(steps.iter().map(|&it| MemoLaw::Between(pair, it)));
    }
    laws
}

/// Adds each pair of tables that others lead through, unless the first of the two comes from a store.
fn chained(known: &PathCondition, pairs: &mut Vec<[Sym; 2]>) -> Vec<MemoLaw> {
    let (steps, mut laws, mut done) = (pairs.clone(), vec![], 0);
    while let Some(&[a, b]) = pairs.get(done) {
        done += 1;
        for &[_, c] in steps.iter().filter(|it| it[0] == b && it[1] != a && known.unstored(a) == a)
        {
            laws.push(MemoLaw::Through([a, b, c]));
            pairs.extend((!pairs.contains(&[a, c])).then_some([a, c]));
        }
    }
    laws
}

/// One of each set of equal spots, the stretches between it and the others, and those to the next later ones.
fn ordered(
    all: BTreeSet<Spot>,
    precedes: &mut dyn FnMut([Spot; 2]) -> Option<Precedence>,
) -> (Vec<Spot>, [Vec<Stretch>; 2]) {
    let pairs = all.iter().flat_map(|&a| all.iter().map(move |&b| [a, b])).filter(|[a, b]| a != b);
    let rising = BTreeMap::from_iter(pairs.filter_map(|it| Some((it, precedes(it)?))));
    let stretch = |both: [Spot; 2]| Some((both, *rising.get(&both)?));
    let (mut distinct, mut ties) = (vec![], vec![]);
    for spot in all {
        match distinct.iter().find_map(|&it| stretch([it, spot]).zip(stretch([spot, it]))) {
            Some((there, back)) => ties.extend([there, back]),
            None => distinct.push(spot),
        }
    }
    let is_next = |&[a, c]: &[Spot; 2]| {
        let is_between = |&b: &Spot| stretch([a, b]).and(stretch([b, c])).is_some();
        distinct.contains(&a) && distinct.contains(&c) && !distinct.iter().any(is_between)
    };
    let steps = rising.keys().copied().filter(is_next).filter_map(stretch).collect();
    (distinct, [ties, steps])
}
