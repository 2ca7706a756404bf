//! Guesses at invariants: what a path makes true of the location that it leads to.

use std::collections::{BTreeMap, BTreeSet};

use crate::analysis::flow::logic::{Atom, Form, Monomial, Sym};
use crate::analysis::flow::measures::Model;
use crate::analysis::flow::symbolic::Exit;
use crate::arithmetic::linear::{Int, Meter, is_negative};

/// Sets the slots of the location that a path leads to apart from those of the location that it leaves.
const LATER: u32 = 1 << 24;
/// The most inequalities that an elimination keeps, and the most terms in a guess.
const ROWS: usize = 70;
const TERMS: usize = 5;

fn renamed(atom: Atom, number: impl Fn(u32) -> u32) -> Atom {
    atom.renamed(|sym| if let Sym::Slot(k) = sym { Sym::Slot(number(k)) } else { sym })
}

/// A positive multiple of `form`, plus the multiple of `by` that cancels `monomial`.
fn cancel(form: &Form, by: &Form, monomial: &Monomial, meter: &Meter) -> Form {
    let Some((own, other)) = form.coefficient(monomial).zip(by.coefficient(monomial)) else {
        return form.clone();
    };
    meter.spend(6 * (form.terms().len() + by.terms().len()) as u64);
    (&form.scaled(other) - &by.scaled(own)).scaled(&other.signum())
}

/// The strongest of each set of parallel inequalities, the shortest first. Of too many, a patient search keeps the equations.
fn strongest(rows: impl IntoIterator<Item = Form>, model: &Model) -> Vec<Form> {
    let mut least = BTreeMap::<Form, Int>::new();
    for row in rows.into_iter().filter(|row| !row.varying().is_empty()).map(|row| row.rounded()) {
        let constant = row.constant_part();
        least
            .entry(row.without_constant())
            .and_modify(|old| *old = constant.clone().min(old.clone()))
            .or_insert(constant);
    }
    let mut rows: Vec<_> =
        least.into_iter().map(|(form, constant)| form.offset(constant)).collect();
    if rows.len() > ROWS && model.tuning.waits_for_summaries {
        let all = BTreeSet::from_iter(rows.iter().cloned());
        rows.sort_by_cached_key(|row| (!all.contains(&-row), row.varying().len()));
        rows.truncate(ROWS);
    }
    rows.sort_by_key(|row| row.varying().len());
    rows.truncate(ROWS);
    rows
}

/// Inequalities over `atoms` of the next location that follow from `rows`, by Fourier and Motzkin.
pub fn image(exit: &Exit, atoms: &[Atom], mut rows: Vec<Form>, model: &Model) -> Vec<Form> {
    let meter = &model.meter;
    let is_later =
        |atom: &Atom| atom.symbols().iter().any(|sym| matches!(sym, Sym::Slot(k) if *k > LATER));
    let stays = |monomial: &Monomial| {
        monomial.iter().all(|atom| {
            is_later(atom)
                || atom.symbols().iter().all(|sym| sym.is_global()) && atoms.contains(atom)
        })
    };
    let own = atoms.iter().filter(|atom| !atom.symbols().iter().all(|sym| sym.is_global()));
    let mut equations: Vec<Form> = own
        .map(|&atom| {
            &Form::from(renamed(atom, |k| k + LATER))
                - &exit.known.after(&exit.passed, &atom.into())
        })
        .collect();
    equations.sort_by_key(|equation| std::cmp::Reverse(equation.varying().len()));
    while let Some(equation) = equations.pop() {
        match equation.varying().iter().rev().find(|term| !stays(&term.0)) {
            Some((monomial, _)) => rows
                .iter_mut()
                .chain(&mut equations)
                .for_each(|row| *row = cancel(row, &equation, monomial, meter)),
            None => rows.extend([-&equation, equation]),
        }
    }
    let mut doomed: BTreeSet<Monomial> = rows
        .iter()
        .flat_map(Form::varying)
        .map(|term| term.0.clone())
        .filter(|it| !stays(it))
        .collect();
    let signs = |rows: &[Form], monomial: &Monomial| -> [Vec<usize>; 2] {
        [false, true].map(|sign| {
            (0..rows.len())
                .filter(|&i| rows[i].coefficient(monomial).is_some_and(|k| is_negative(k) == sign))
                .collect()
        })
    };
    while let Some(monomial) = doomed
        .iter()
        .min_by_key(|it| signs(&rows, it).iter().map(Vec::len).product::<usize>())
        .cloned()
    {
        meter.spend((doomed.len() * rows.len()) as u64);
        doomed.remove(&monomial);
        rows.extend(
            monomial
                .iter()
                .all(|atom| atom.is_unsigned())
                .then(|| Form::term(monomial.clone(), Int::ONE)),
        );
        let [above, below] = signs(&rows, &monomial);
        let pairs = above.iter().flat_map(|&i| below.iter().map(move |&j| (i, j))).take(ROWS);
        let sums: Vec<_> =
            pairs.map(|(i, j)| cancel(&rows[i], &rows[j], &monomial, meter)).collect();
        rows = strongest(
            rows.into_iter().filter(|row| row.coefficient(&monomial).is_none()).chain(sums),
            model,
        );
    }
    let short = strongest(rows, model).into_iter().filter(|row| row.varying().len() <= TERMS);
    short.map(|row| row.substitute(|atom| renamed(atom, |k| k % LATER).into())).collect()
}

/// The equations that follow from the equations among each of two sets of inequalities, by Zassenhaus.
pub fn common_equations(first: &[Form], second: &[Form]) -> Vec<Form> {
    let equations = |rows: &[Form]| -> Vec<Form> {
        rows.iter().filter(|row| -*row < **row && rows.contains(&-*row)).cloned().collect()
    };
    let mut pairs: Vec<_> = equations(first).into_iter().map(|row| [row.clone(), row]).collect();
    pairs.extend(equations(second).into_iter().map(|row| [row, Form::ZERO]));
    let mut common = vec![];
    while let Some([sum, part]) = pairs.pop() {
        let Some((monomial, pivot)) = sum.terms().last() else {
            common.extend((!part.varying().is_empty()).then(|| part.rounded()));
            continue;
        };
        for [other, its_part] in &mut pairs {
            if let Some(own) = other.coefficient(monomial).cloned() {
                *other = &other.scaled(pivot) - &sum.scaled(&own);
                *its_part = &its_part.scaled(pivot) - &part.scaled(&own);
            }
        }
    }
    common
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::flow::logic::Measure;

    #[test]
    fn two_points_give_the_line_through_them() {
        let [x, y] = [1, 2].map(|k| Form::of(Sym::Slot(k), Measure::Val));
        let point = |a: i32, b: i32| {
            [x.offset(-a), y.offset(-b)]
                .into_iter()
                .flat_map(|form| [-&form, form])
                .collect::<Vec<_>>()
        };
        let line = (&y - &x.scaled(&2.into())).offset(-3);
        let found = common_equations(&point(0, 3), &point(1, 5));
        assert!(found == [line.clone()] || found == [-&line], "{found:?}");
    }
}
