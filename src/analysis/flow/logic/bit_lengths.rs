//! The inequalities by which a value that doubles gains one binary digit: `coq/Rules/BitLengths.v`, row for row.

use super::condition::{Fact, PathCondition};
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

pub fn raised(known: &PathCondition, sym: Sym, exponent: Sym) -> Premise {
    let (value, top) = (known.val(sym), Form::of(exponent, Measure::Exp));
    let within = vec![at_most(&value, &top), at_most(&-&value, &top)];
    Premise::Or(vec![less(&known.size(exponent), &log(sym))], within)
}
