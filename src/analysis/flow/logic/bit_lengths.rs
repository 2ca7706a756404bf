//! The inequalities by which a value that doubles gains one binary digit: `coq/Rules/BitLengths.v`, row for row.

use super::condition::{Contract, Fact, PathCondition};
use super::form::{Atom, Form, Monomial};
use super::measure::Measure;
use super::premise::{Premise, at_most, less, or, within_one};
use super::symbol::Sym;
use crate::arithmetic::linear::Int;

fn log(sym: Sym) -> Form {
    Form::of(sym, Measure::Log)
}

/// A term as a sum of so many numbers with these digits. None if it is a product or a measure.
fn copies((monomial, k): &(Monomial, Int)) -> Option<(Int, Form)> {
    match monomial[..] {
        [] => Some((Int::ONE, Form::constant(k.abs().bit_len()))),
        [Atom::Of(sym, Measure::Val)] => Some((k.abs(), log(sym))),
        _ => None,
    }
}

impl Form {
    /// How many binary digits it can have beyond those of its longest part, if it is a sum of integers.
    pub fn carry(&self) -> Option<usize> {
        let count: Int = self.terms().iter().map(|it| Some(copies(it)?.0)).sum::<Option<_>>()?;
        Some((count.max(Int::ONE) - Int::ONE).bit_len())
    }
}

pub fn log_row(fact: &Fact) -> Vec<Premise> {
    let (sym, form) = match fact {
        Fact::Integer(sym, form) => (sym, form),
        Fact::Shape(sym, _, fields) if fields.is_empty() => {
            return vec![at_most(&log(*sym), &Form::ZERO)];
        }
        _ => return vec![],
    };
    if *form == Form::of(*sym, Measure::Val) {
        return vec![or(at_most(&log(*sym), form), at_most(&log(*sym), &-form))];
    }
    Vec::from_iter(form.carry().map(|carry| {
        let limits = form.terms().iter().filter_map(copies).map(|it| it.1.offset(carry));
        within_one(&log(*sym), &Form::ZERO, &Vec::from_iter(limits))
    }))
}

/// How many digits an item may have without adding to the excess of its array.
pub fn allowed_digits(known: &PathCondition, slope: i8, array: Sym, index: Sym) -> Form {
    let start = if slope < 0 { known.measured(array, Measure::Len) } else { Form::ZERO };
    (&known.val(index) - &start).scaled(&slope.into())
}

pub fn excess_row(known: &PathCondition, fact: &Fact, slope: i8) -> Vec<Premise> {
    let Fact::Yields(contract, operands, r) = fact else { return vec![] };
    let over = |array: Sym| Form::of(array, Measure::Excess(slope));
    let allowed = |array: Sym, index: Sym| allowed_digits(known, slope, array, index);
    vec![match (contract, &operands[..]) {
        (Contract::Filled, &[_, v]) => at_most(&over(*r), &log(v)),
        (Contract::Item, &[a, i]) => at_most(&log(*r), &(&over(a) + &allowed(a, i))),
        (Contract::WithItem, &[v, a, i]) => {
            or(at_most(&over(*r), &over(a)), at_most(&(&over(*r) + &allowed(a, i)), &log(v)))
        }
        _ => return vec![],
    }]
}

pub fn raised(known: &PathCondition, sym: Sym, exponent: Sym) -> Premise {
    let (value, top) = (known.val(sym), Form::of(exponent, Measure::Exp));
    let within = vec![at_most(&value, &top), at_most(&-&value, &top)];
    Premise::Or(vec![less(&known.size(exponent), &log(sym))], within)
}
