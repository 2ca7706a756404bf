//! At which cuts each length, suffix and finer measure is worth following.

use std::collections::BTreeSet;

use index_vec::{IndexVec, index_vec};
use rustc_hash::FxHashSet;

use crate::analysis::flow::components::numbered_components;
use crate::analysis::flow::ids::CutId;
use crate::analysis::flow::logic::Contract::{Item, WithItem};
use crate::analysis::flow::logic::{Atom, Fact, Measure, Sym, consequences};
use crate::analysis::flow::symbolic::{CutPoints, Exit, Passage, Role};
use crate::arithmetic::linear::Meter;

type Symbols = IndexVec<CutId, FxHashSet<Sym>>;
type Atoms = IndexVec<CutId, BTreeSet<Atom>>;

/// For each cut, the arrays into which a loop around it stores. Nothing is known of their suffixes.
fn written(cuts: &CutPoints, all: &[Passage]) -> Symbols {
    let mut found: Symbols = index_vec![FxHashSet::default(); cuts.len()];
    let part = numbered_components(cuts.len(), all.iter().map(|it| (it.from, it.to)));
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for Passage { from, to, exit, .. } in all.iter().filter(|it| part[it.from] == part[it.to]) {
            for (slot, given) in (1..).map(Sym::Slot).zip(&exit.passed) {
                let is_stored = || {
                    exit.known.facts().any(
                        |fact| matches!(fact, Fact::Yields(WithItem, _, array) if array == given),
                    )
                };
                changed |= (found[*from].contains(given)
                    || matches!(given, Sym::Fresh(..)) && is_stored())
                    && found[*to].insert(slot);
            }
        }
    }
    found
}

/// For each cut, the arrays that are seen to hold integers, there or at another cut.
fn flat(cuts: &CutPoints, all: &[Passage]) -> Symbols {
    let mut found: Symbols = index_vec![FxHashSet::default(); cuts.len()];
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for Passage { from, to, exit, .. } in all.iter().chain(all.iter().rev()) {
            let globals = cuts[*to].layout.symbols().into_iter().filter(|sym| sym.is_global());
            let moves = (1..).map(Sym::Slot).zip(exit.passed.iter().copied());
            let moves = Vec::from_iter(moves.chain(globals.map(|sym| (sym, sym))));
            let mut own = found[*from].clone();
            own.extend(moves.iter().filter(|it| found[*to].contains(&it.0)).map(|it| it.1));
            let is_integer = |sym: &Sym| exit.known.number(*sym).is_some();
            for fact in exit.known.facts() {
                match fact {
                    Fact::Yields(Item, operands, item) if is_integer(item) => {
                        own.insert(operands[0]);
                    }
                    Fact::Yields(WithItem, operands, array)
                        if is_integer(&operands[0]) || own.contains(array) =>
                    {
                        own.extend([operands[1], *array])
                    }
                    _ => {}
                }
            }
            for (slot, _) in moves.iter().filter(|it| own.contains(&it.1)) {
                changed |= found[*to].insert(*slot);
            }
            for sym in own.into_iter().filter(|sym| !matches!(sym, Sym::Fresh(..) | Sym::Zero)) {
                changed |= found[*from].insert(sym);
            }
        }
    }
    found
}

/// Adds each length and finer measure that some fact mentions, at all cuts that its symbol passes.
pub fn spread(
    cuts: &CutPoints,
    all: &[Passage],
    finer: &[Measure],
    numeric: &Symbols,
    wanted: &mut Atoms,
    meter: &Meter,
) {
    let is_fine = |atom: &Atom| !matches!(atom, Atom::Of(_, Measure::Val | Measure::Size));
    let mentioned = |exit: &Exit| {
        let mut atoms = BTreeSet::new();
        consequences(&exit.known, finer)
            .iter()
            .for_each(|row| row.each_form(&mut |form| atoms.extend(form.atoms().filter(is_fine))));
        atoms.extend(
            exit.passed
                .iter()
                .flat_map(|&sym| exit.known.val(sym).atoms().filter(is_fine).collect::<Vec<_>>()),
        );
        atoms
    };
    let symbols: IndexVec<CutId, _> = cuts.iter().map(|cut| cut.layout.symbols()).collect();
    let written = written(cuts, all);
    let flat = if finer.contains(&Measure::Largest(1)) { flat(cuts, all) } else { IndexVec::new() };
    let is_flat = |at: CutId, sym: Sym| flat.get(at).is_none_or(|flat| flat.contains(&sym));
    let add_exactly = |wanted: &mut Atoms, at: CutId, atom: Atom| {
        let [subject, index, _] = atom.symbols();
        let known = &cuts[at].opening.known;
        let is_of_numbers = matches!(atom.measure(), Measure::Powers(_));
        let opaque =
            known.shape(subject).is_none() && (is_of_numbers || !numeric[at].contains(&subject));
        let varies = subject == index
            || known.val(index).as_constant().is_none() && !written[at].contains(&subject);
        let is_deep = matches!(atom.measure(), Measure::Largest(2..) | Measure::Longest(_));
        opaque
            && varies
            && !(is_deep && is_flat(at, subject))
            && atom.symbols().iter().all(|sym| symbols[at].binary_search(sym).is_ok())
            && wanted[at].insert(atom)
    };
    let add = |wanted: &mut Atoms, at: CutId, atom: Atom| match atom {
        Atom::Suffix(array, measure, index, _) => {
            add_exactly(wanted, at, Atom::Suffix(array, measure, index, 0))
        }
        Atom::Of(..) => add_exactly(wanted, at, atom),
    };
    for (at, cut) in cuts.iter_enumerated() {
        for atom in
            cut.segments.iter().filter_map(|segment| segment.exits.last()).flat_map(mentioned)
        {
            add(wanted, at, atom);
        }
    }
    let on_path: Vec<_> = all.iter().map(|passage| mentioned(passage.exit)).collect();
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for (passage, own) in all.iter().zip(&on_path).chain(all.iter().zip(&on_path).rev()) {
            let Exit { known, passed, .. } = passage.exit;
            meter.spend(1 + (own.len() + wanted[passage.from].len()) as u64);
            let slots = |given: Sym| {
                (1..)
                    .map(Sym::Slot)
                    .zip(passed)
                    .filter(move |(_, it)| **it == given)
                    .map(|it| it.0)
                    .chain(given.is_global().then_some(given))
            };
            for atom in own.iter().chain(&wanted[passage.from]).copied().collect::<Vec<_>>() {
                for sym in slots(atom.subject()) {
                    match atom {
                        Atom::Of(_, measure) if is_fine(&atom) => {
                            changed |= add(wanted, passage.to, Atom::Of(sym, measure))
                        }
                        Atom::Of(..) => {}
                        Atom::Suffix(array, measure, index, _) => {
                            let moved = |given: Sym| {
                                known.suffix(array, measure, given, 0).is_some_and(|it| {
                                    it.symbols()[1] == index && index != Sym::Zero
                                })
                            };
                            for (slot, _) in
                                (1..).map(Sym::Slot).zip(passed).filter(|(_, given)| moved(**given))
                            {
                                changed |=
                                    add(wanted, passage.to, Atom::Suffix(sym, measure, slot, 0));
                            }
                        }
                    }
                }
            }
            if let Role::Call { summary, results, .. } = &cuts[passage.from].role {
                let afters = wanted[passage.to].iter().map(|&it| known.after(passed, &it.into()));
                let mut read = Vec::from_iter(own.iter().chain(&wanted[passage.from]).copied());
                afters.for_each(|form| read.extend(form.atoms()));
                for atom in read.into_iter().filter(|it| is_fine(it) && matches!(it, Atom::Of(..)))
                {
                    for (slot, _) in (1..).zip(results).filter(|it| *it.1 == atom.subject()) {
                        changed |= add(wanted, *summary, Atom::Of(Sym::Slot(slot), atom.measure()));
                    }
                }
            }
            for atom in wanted[passage.to].iter().copied().filter(is_fine).collect::<Vec<_>>() {
                for earlier in known.after(passed, &atom.into()).atoms() {
                    changed |= add(wanted, passage.from, earlier);
                    // A loop along one row has to know where the next row starts.
                    if let (Atom::Suffix(.., 0), Atom::Suffix(table, Measure::Size, _, 1)) =
                        (atom, earlier)
                        && passage.from != passage.to
                        && !is_flat(passage.from, table)
                    {
                        changed |= add_exactly(wanted, passage.from, earlier);
                    }
                }
            }
        }
    }
}
