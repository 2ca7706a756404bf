//! The inequalities by which a search of a graph reads each list of neighbours once:
//! `coq/Rules/Rows.v` and `coq/Rules/Graphs.v`, row for row.

use super::condition::{Contract, Fact, PathCondition};
use super::form::{Atom, Form};
use super::measure::Measure;
use super::premise::{Premise, at_most, exactly, less, or};
use super::symbol::Sym;

/// One row of the rule about an atom.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct GraphLaw {
    pub atom: Atom,
    /// The index and the offset of the suffix that the first row compares a queue with.
    pub later: (Sym, i32),
    pub position: usize,
}

impl GraphLaw {
    pub fn stated(&self, known: &PathCondition) -> Premise {
        rows(known, self.atom, self.later).swap_remove(self.position)
    }
}

fn suffix(known: &PathCondition, array: Sym, measure: Measure, index: Sym, offset: i32) -> Form {
    known.before(&Atom::Suffix(array, measure, index, offset).into())
}

/// The share of one item in a measure of its array.
fn own(known: &PathCondition, array: Sym, measure: Measure, index: Sym) -> Form {
    &suffix(known, array, measure, index, 0) - &suffix(known, array, measure, index, 1)
}

pub fn cell_row(known: &PathCondition, fact: &Fact) -> Vec<Premise> {
    let Fact::Yields(contract, operands, r) = fact else { return vec![] };
    let len = |&sym: &Sym| known.measured(sym, Measure::Len);
    let cells = |&sym: &Sym| Form::of(sym, Measure::Cells);
    let most = match (contract, &operands[..]) {
        (Contract::Items, _) => Form::sum(operands.iter().map(len)),
        (Contract::Filled, [n, v]) => &known.val(*n) * &len(v),
        (Contract::Item, &[a, i]) => return exactly(&own(known, a, Measure::Cells, i), &len(r)),
        (Contract::WithItem, [v, a, i]) => {
            &(&cells(a) + &len(v)) - &own(known, *a, Measure::Cells, *i)
        }
        (Contract::Slice, [a, ..]) => cells(a),
        (Contract::Join, [a, b]) => &cells(a) + &cells(b),
        _ => return vec![],
    };
    vec![at_most(&cells(r), &most)]
}

fn marking(
    known: &PathCondition,
    fact: &Fact,
    marks: Sym,
    (mark, table): (i8, Sym),
) -> Option<Premise> {
    let Fact::Yields(Contract::WithItem, operands, r) = fact else { return None };
    let &[v, a, i] = (*r == marks).then_some(&operands[..])? else { return None };
    let [new, old] = [marks, a].map(|it| Form::of(it, Measure::Unseen(mark, table)));
    let was_seen = at_most(&own(known, a, Measure::Marked(mark), i), &Form::ZERO);
    let falls = at_most(&(&new + &own(known, table, Measure::Cells, i)), &old);
    let is_unseen = exactly(&known.val(v), &Form::constant(mark));
    Some(Premise::Or(is_unseen, vec![at_most(&new, &old), or(was_seen, falls)]))
}

fn queueing(known: &PathCondition, fact: &Fact, atom: Atom) -> Vec<Premise> {
    let (
        Fact::Yields(contract, operands, r),
        Atom::Suffix(keys, measure @ Measure::Queued(table), j, d),
    ) = (fact, atom)
    else {
        return vec![];
    };
    let (it, row) = (Form::from(atom), |&key: &Sym| own(known, table, Measure::Cells, key));
    let from = |array: Sym, index: Sym| suffix(known, array, measure, index, 0);
    vec![match (contract, &operands[..]) {
        (Contract::Item, &[a, i]) if a == keys => {
            return exactly(&own(known, a, measure, i), &row(r));
        }
        _ if *r != keys => return vec![],
        (Contract::WithItem, &[v, a, i]) => {
            let (old, start) = (Form::from(Atom::Suffix(a, measure, j, d)), known.val(j).offset(d));
            let changed = exactly(&(&it + &own(known, a, measure, i)), &(&old + &row(&v)));
            Premise::Or(
                [vec![at_most(&start, &known.val(i))], changed].concat(),
                [vec![less(&known.val(i), &start)], exactly(&it, &old)].concat(),
            )
        }
        (Contract::Items, _) => at_most(&it, &Form::sum(operands.iter().map(row))),
        (Contract::Slice, &[a, i, k]) => at_most(&(&it + &from(a, k)), &from(a, i)),
        (Contract::Join, &[a, b]) => at_most(&it, &(&from(a, Sym::Zero) + &from(b, Sym::Zero))),
        _ => return vec![],
    }]
}

fn rows(known: &PathCondition, atom: Atom, (k, e): (Sym, i32)) -> Vec<Premise> {
    let it = Form::from(atom);
    match atom {
        Atom::Of(table, Measure::Cells) => {
            vec![at_most(&it, &known.measured(table, Measure::Total))]
        }
        Atom::Of(marks, Measure::Unseen(mark, table)) => {
            let stores =
                known.facts().filter_map(|fact| marking(known, fact, marks, (mark, table)));
            [at_most(&it, &Form::of(table, Measure::Cells))].into_iter().chain(stores).collect()
        }
        Atom::Suffix(keys, measure @ Measure::Queued(_), j, d) => {
            let is_earlier = less(&known.val(k).offset(e), &known.val(j).offset(d));
            let order = or(is_earlier, at_most(&Atom::Suffix(keys, measure, k, e).into(), &it));
            [order]
                .into_iter()
                .chain(known.facts().flat_map(|fact| queueing(known, fact, atom)))
                .collect()
        }
        _ => vec![],
    }
}

/// Those about these atoms, and about the ones that they lead to.
pub fn graph_laws(
    known: &PathCondition,
    atoms: impl Iterator<Item = Atom>,
) -> Vec<(Premise, GraphLaw)> {
    let (given, mut found) = (Vec::from_iter(atoms), Vec::<(Premise, GraphLaw)>::new());
    let (mut all, mut done) = (given.clone(), 0);
    while let Some(&atom) = all.get(done) {
        done += 1;
        let skipped = match atom {
            Atom::Of(table, Measure::Cells) => {
                usize::from(!table.is_global() && !given.contains(&Atom::Of(table, Measure::Total)))
            }
            Atom::Of(..) => 0,
            Atom::Suffix(..) => 1,
        };
        let later = (Sym::Zero, 0);
        for (position, row) in rows(known, atom, later).into_iter().enumerate().skip(skipped) {
            if found.iter().all(|it| it.0 != row) {
                row.each_form(&mut |form| {
                    all.extend(Vec::from_iter(form.atoms().filter(|it| !all.contains(it))))
                });
                found.push((row, GraphLaw { atom, later, position }));
            }
        }
    }
    all.retain(|it| matches!(it.measure(), Measure::Queued(_)));
    for (&atom, &other) in all.iter().flat_map(|a| all.iter().map(move |b| (a, b))) {
        let (Atom::Suffix(keys, measure, j, d), Atom::Suffix(_, _, k, e)) = (atom, other) else {
            continue;
        };
        let gap = &known.val(k).offset(e) - &known.val(j).offset(d);
        if atom != other && other == Atom::Suffix(keys, measure, k, e) && !gap.is_plainly_negative()
        {
            let law = GraphLaw { atom, later: (k, e), position: 0 };
            found.push((law.stated(known), law));
        }
    }
    found
}
