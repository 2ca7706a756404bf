//! An inequality, or a choice between lists of them.

use super::form::{Atom, Form};
use super::measure::Measure;
use crate::arithmetic::linear::is_negative;

#[derive(Clone, Debug, PartialEq)]
pub enum Premise {
    AtLeast0(Form),
    /// All of the first, or all of the second.
    Or(Vec<Premise>, Vec<Premise>),
}

pub fn at_most(a: &Form, b: &Form) -> Premise {
    Premise::AtLeast0(b - a)
}

pub fn less(a: &Form, b: &Form) -> Premise {
    Premise::AtLeast0(a.below(b))
}

pub fn exactly(a: &Form, b: &Form) -> Vec<Premise> {
    vec![at_most(a, b), at_most(b, a)]
}

pub fn or(a: Premise, b: Premise) -> Premise {
    Premise::Or(vec![a], vec![b])
}

/// That the form is at most one of the others, or the last.
pub fn within_one(form: &Form, last: &Form, others: &[Form]) -> Premise {
    others.iter().rev().fold(at_most(form, last), |rest, other| or(at_most(form, other), rest))
}

impl Premise {
    /// The measure that it puts below one of several others, if that is the largest of some parts.
    pub fn maximum(&self) -> Option<Atom> {
        let Premise::Or(first, _) = self else { return None };
        let [Premise::AtLeast0(form)] = &first[..] else { return None };
        form.terms().iter().find_map(|(monomial, k)| {
            let is_largest =
                |atom: &Atom| atom.is_maximum() || matches!(atom, Atom::Of(_, Measure::Digits));
            monomial.first().copied().filter(|atom| is_largest(atom) && is_negative(k))
        })
    }

    /// What is left of it if each first side that is one inequality fails.
    pub fn last_case(&self) -> &Premise {
        match self {
            Premise::Or(_, second) if second.len() == 1 => second[0].last_case(),
            _ => self,
        }
    }

    pub fn each_form<'a>(&'a self, visit: &mut impl FnMut(&'a Form)) {
        match self {
            Premise::AtLeast0(form) => visit(form),
            Premise::Or(a, b) => a.iter().chain(b).for_each(|inner| inner.each_form(visit)),
        }
    }
}
