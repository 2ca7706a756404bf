//! The inequalities by which an entry of a memo table that is filled stays filled: `coq/Rules/Memos.v`.

use std::collections::BTreeSet;

use super::condition::{Contract, Fact, PathCondition};
use super::form::{Atom, Form};
use super::measure::{Mark, Measure};
use super::premise::{Premise, at_most, exactly, less, or};
use super::symbol::Sym;
use crate::arithmetic::linear::is_negative;

/// An index and an offset.
pub type Position = (Sym, i32);

/// Of two tables, the earlier one comes first.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum MemoLaw {
    Unchanged(Sym),
    Through([Sym; 3]),
    /// The later suffix has no more marks.
    Ordered(Sym, [Position; 2]),
    /// The marks before a position grow only by those that are regained. So do those from it on, or up to another.
    Before([Sym; 2], Position),
    After([Sym; 2], Position),
    Between([Sym; 2], [Position; 2]),
}

fn regained(mark: Mark, [old, new]: [Sym; 2]) -> Form {
    Form::of(new, Measure::Regained(mark, old))
}

fn value(known: &PathCondition, (index, offset): Position) -> Form {
    known.val(index).offset(offset)
}

impl MemoLaw {
    pub fn stated(&self, known: &PathCondition, mark: Mark) -> Premise {
        let from = |array: Sym, at: Position| known.from(array, Measure::Marked(mark), at);
        let in_order = |[first, second]: [Position; 2], row: Premise| {
            or(less(&value(known, second), &value(known, first)), row)
        };
        let kept = |[old, new]: [Sym; 2], part: &dyn Fn(Sym) -> Form| {
            at_most(&part(new), &(&part(old) + &regained(mark, [old, new])))
        };
        match *self {
            MemoLaw::Unchanged(a) => at_most(&regained(mark, [a, a]), &Form::ZERO),
            MemoLaw::Through([a, b, c]) => at_most(
                &regained(mark, [a, c]),
                &(&regained(mark, [a, b]) + &regained(mark, [b, c])),
            ),
            MemoLaw::Ordered(a, [j, k]) => in_order([j, k], at_most(&from(a, k), &from(a, j))),
            MemoLaw::Before(pair, j) => {
                kept(pair, &|a| &known.measured(a, Measure::Marked(mark)) - &from(a, j))
            }
            MemoLaw::After(pair, j) => kept(pair, &|a| from(a, j)),
            MemoLaw::Between(pair, [j, k]) => {
                in_order([j, k], kept(pair, &|a| &from(a, j) - &from(a, k)))
            }
        }
    }
}

pub fn filling_row(known: &PathCondition, fact: &Fact, mark: Mark) -> Vec<Premise> {
    let Fact::Yields(contract, operands, r) = fact else { return vec![] };
    let own = |a: Sym, i: Sym| {
        let [here, next] = [0, 1].map(|offset| known.from(a, Measure::Marked(mark), (i, offset)));
        &here - &next
    };
    let filled = |a: Sym, i: Sym| {
        Vec::from([regained(mark, [a, *r]), own(*r, i)].map(|it| at_most(&it, &Form::ZERO)))
    };
    match (contract, &operands[..], mark) {
        (Contract::WithItem, &[v, a, i], Mark::Valued(number)) => {
            vec![Premise::Or(filled(a, i), exactly(&known.val(v), &Form::constant(number)))]
        }
        (Contract::WithItem, &[v, a, i], Mark::Blank) if known.number(v).is_some() => filled(a, i),
        (Contract::Item, &[a, i], Mark::Blank) if known.is_blank(*r) => {
            vec![less(&Form::ZERO, &own(a, i))]
        }
        _ => vec![],
    }
}

/// Those that tie these atoms together. Positions are compared only where `implies` shows their order.
pub fn memo_laws(
    known: &PathCondition,
    (mark, atoms): (Mark, &BTreeSet<Atom>),
    implies: &mut dyn FnMut(&Form) -> bool,
) -> Vec<MemoLaw> {
    let (mut pairs, mut tables, mut positions) = (vec![], BTreeSet::new(), BTreeSet::new());
    for &atom in atoms {
        match atom {
            Atom::Of(new, Measure::Regained(_, old)) => pairs.push([old, new]),
            Atom::Suffix(table, measure, index, offset) if measure == Measure::Marked(mark) => {
                tables.insert(table);
                positions.insert((index, offset));
            }
            _ => {}
        }
    }
    let unchanged = pairs.extract_if(.., |[old, new]| old == new);
    let mut laws = Vec::from_iter(unchanged.map(|[table, _]| MemoLaw::Unchanged(table)));
    laws.extend(chained(&mut pairs));
    pairs.retain(|pair| pair.iter().all(|it| tables.contains(it)));
    let (starts, ties, steps) = ordered(positions, &mut |[first, second]| {
        let gap = &value(known, second) - &value(known, first);
        gap.as_constant().map_or_else(|| implies(&gap), |it| !is_negative(&it))
    });
    for &table in &tables {
        laws.extend(ties.iter().chain(&steps).map(|&it| MemoLaw::Ordered(table, it)));
    }
    for pair in pairs {
        laws.extend(
            starts.iter().flat_map(|&it| [MemoLaw::Before(pair, it), MemoLaw::After(pair, it)]),
        );
        laws.extend(steps.iter().map(|&it| MemoLaw::Between(pair, it)));
    }
    laws
}

/// Adds each pair of tables that two others lead through.
fn chained(pairs: &mut Vec<[Sym; 2]>) -> Vec<MemoLaw> {
    let (mut laws, mut done) = (vec![], 0);
    while let Some(&last) = pairs.get(done) {
        let orders = Vec::from_iter(pairs[..done].iter().flat_map(|&it| [[it, last], [last, it]]));
        for [[a, b], [_, c]] in orders.into_iter().filter(|[[a, b], [from, c]]| b == from && a != c)
        {
            laws.push(MemoLaw::Through([a, b, c]));
            pairs.extend((!pairs.contains(&[a, c])).then_some([a, c]));
        }
        done += 1;
    }
    laws
}

type Steps = Vec<[Position; 2]>;

/// One of each set of equal positions, the steps between it and the others, and those to the next greater ones.
fn ordered(
    all: BTreeSet<Position>,
    is_rising: &mut dyn FnMut([Position; 2]) -> bool,
) -> (Vec<Position>, Steps, Steps) {
    let pairs = all.iter().flat_map(|&a| all.iter().map(move |&b| [a, b]));
    let rising = BTreeSet::from_iter(pairs.filter(|&[a, b]| a != b && is_rising([a, b])));
    let (mut distinct, mut ties) = (vec![], vec![]);
    for position in all {
        let both_ways = |&it: &Position| [[it, position], [position, it]];
        match distinct.iter().map(both_ways).find(|it| it.iter().all(|it| rising.contains(it))) {
            Some(steps) => ties.extend(steps),
            None => distinct.push(position),
        }
    }
    let is_next = |&[a, c]: &[Position; 2]| {
        let is_between = |&b: &Position| rising.contains(&[a, b]) && rising.contains(&[b, c]);
        distinct.contains(&a) && distinct.contains(&c) && !distinct.iter().any(is_between)
    };
    let steps = rising.iter().copied().filter(is_next).collect();
    (distinct, ties, steps)
}
