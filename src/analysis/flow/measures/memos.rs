//! Finds a memo table, and the measures by which its entries pay for the calls that fill them.

use std::collections::BTreeSet;

use crate::analysis::flow::ids::CutId;
use crate::analysis::flow::logic::{
    Atom, Contract, Fact, Form, Mark, Measure, PathCondition, Position, Sym, allowed_digits,
};
use crate::analysis::flow::symbolic::{CutPoint, CutPoints, Passage, Role, Stop, passages};
use crate::arithmetic::linear::is_positive;
use crate::language::program::{Arithmetic, MethodId};

/// An array of which a method tests one entry as it starts, and goes on to work if that has a mark.
#[derive(Clone, Copy)]
pub struct Memo {
    pub method: MethodId,
    pub mark: Mark,
    /// The start of the method, with the array and the position of the entry there.
    pub start: CutId,
    pub table: Sym,
    pub key: Position,
    /// Where its keeper holds that index.
    kept_at: usize,
    /// Whether its calls ask for later entries.
    pub looks_ahead: bool,
    /// The constant of which it stores remainders, if there is one. Then its results do not grow.
    pub modulus: Option<i64>,
}

/// The mark that a path has found in an item.
fn mark_of(known: &PathCondition, item: Sym) -> Option<Mark> {
    let is_at_most = |&number: &i8| {
        let gap = &Form::constant(number) - &Form::of(item, Measure::Val);
        known.conditions().any(|it| *it == gap)
    };
    match known.shape(item) {
        _ if known.is_blank(item) => Some(Mark::Blank),
        Some((_, [])) => Some(Mark::Valued(0)),
        _ => [-1, 0].into_iter().find(is_at_most).map(Mark::Valued),
    }
}

/// For each item that a path stores, the constant of which it is a remainder, if there is one.
fn stored(known: &PathCondition) -> impl Iterator<Item = Option<i64>> {
    let modulus = move |item: Sym| {
        known.facts().find_map(|fact| match fact {
            Fact::Yields(Contract::Arithmetic(Arithmetic::Remainder), operands, rest)
                if *rest == item =>
            {
                known.val(operands[1]).as_constant()?.word()
            }
            _ => None,
        })
    };
    known.facts().filter_map(move |fact| match fact {
        Fact::Yields(Contract::WithItem, operands, _) => Some(modulus(operands[0])),
        _ => None,
    })
}

fn keeper<'c>(cut: &'c CutPoint) -> &'c [Sym] {
    cut.layout.frames.last().map_or(&[], |it| &it.stack)
}

impl Memo {
    pub fn of(cuts: &CutPoints) -> Option<Memo> {
        let starts = cuts.indices().filter(|&it| cuts[it].is_start());
        let mut ways = starts.flat_map(|start| passages(cuts, start));
        ways.find_map(|way| way.exit.known.facts().find_map(|fact| Memo::tested(cuts, way, fact)))
    }

    fn tested(cuts: &CutPoints, way: Passage, fact: &Fact) -> Option<Memo> {
        let (known, method) = (&way.exit.known, cuts[way.from].within?);
        let Fact::Yields(Contract::Item, operands, item) = fact else { return None };
        let (table, mark) = (operands[0], mark_of(known, *item)?);
        let Atom::Suffix(Sym::Slot(_), _, index, offset) =
            known.suffix(table, Measure::Marked(mark), operands[1], 0)?
        else {
            return None;
        };
        let later = cuts.iter().filter(|it| it.within == Some(method) && !it.is_start());
        let stores =
            Vec::from_iter(later.flat_map(CutPoint::exits).flat_map(|it| stored(&it.known)));
        (!stores.is_empty() && !matches!(cuts[way.to].role, Role::Summary)).then_some(())?;
        let modulus = stores.into_iter().flatten().max();
        let kept_at = keeper(&cuts[way.from]).iter().position(|it| *it == index)?;
        let looks_ahead = way.exit.passed.iter().any(|&passed| {
            (&known.val(passed) - &known.val(index))
                .as_constant()
                .is_some_and(|it| is_positive(&it))
        });
        let (start, key) = (way.from, (index, offset));
        Some(Memo { method, mark, start, table, key, kept_at, looks_ahead, modulus })
    }

    /// Guesses at invariants: that each value at a cut has no more digits than the entry of the method may have.
    pub fn guesses(&self, cut: &CutPoint, atoms: &[Atom]) -> Vec<Form> {
        let allowed = atoms.iter().find_map(|atom| {
            let Atom::Of(table, Measure::Excess(slope)) = *atom else { return None };
            let index = (cut.within == Some(self.method)).then(|| keeper(cut)[self.kept_at])?;
            Some(allowed_digits(&cut.opening.known, slope, table, index))
        });
        let digits = atoms.iter().filter(|it| it.measure() == Measure::Log);
        digits.filter_map(|&it| Some(allowed.as_ref()? - &it.into())).collect()
    }

    /// Leaves the count of marks out of what is wanted at a cut, and adds what its tables have regained since the method started.
    /// Yields the atoms that count their marks: all, and those from the entries of the method and its callee on.
    pub fn windows(&self, cut: &CutPoint, wanted: &mut BTreeSet<Atom>) -> Vec<Atom> {
        let (measure, is_inside) = (Measure::Marked(self.mark), cut.within == Some(self.method));
        let marked = wanted.extract_if(.., |it| matches!(it.measure(), Measure::Marked(_)));
        let mut tables = BTreeSet::from_iter(marked.map(|it| it.subject()));
        let mut keys = vec![];
        if is_inside {
            let [kept, held] = cut.kept_and_held();
            for &old in tables.iter().filter(|it| kept.contains(it)) {
                let others = tables.iter().filter(|&it| *it != old && held.contains(it));
                wanted.extend(others.map(|&new| Atom::Of(new, Measure::Regained(self.mark, old))));
            }
            tables.retain(|it| held.contains(it));
            wanted.retain(|it| {
                held.contains(&it.subject())
                    || !it.is_maximum()
                        && !matches!(it.measure(), Measure::Debt(_) | Measure::Excess(_))
            });
            keys.push(keeper(cut)[self.kept_at]);
        }
        if let (Role::Call { kept, .. }, true) = (&cut.role, cut.place.1 == Stop::Call(self.method))
        {
            keys.push(kept[self.kept_at]);
        }
        let positions = keys.iter().flat_map(|&it| [0, 1].map(|by| (it, self.key.1 + by)));
        let of_table = |table: Sym| {
            let suffixes =
                positions.clone().map(move |(at, by)| Atom::Suffix(table, measure, at, by));
            suffixes.chain([Atom::Of(table, measure)])
        };
        BTreeSet::from_iter(tables.into_iter().flat_map(of_table)).into_iter().collect()
    }
}
