//! Polynomials with integer coefficients over the measures of symbols: `coq/Flow/Forms.v`.

use std::ops::{Add, Mul, Neg, Sub};

use smallvec::{SmallVec, smallvec};

use super::measure::Measure;
use super::symbol::Sym;
use crate::arithmetic::linear::{Int, floor, gcd, is_negative, is_positive};
use crate::language::program::Gauge;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Atom {
    Of(Sym, Measure),
    /// A measure of an array from an index plus an offset on.
    Suffix(Sym, Measure, Sym, i32),
}

/// Its atoms are in order.
pub type Monomial = SmallVec<[Atom; 1]>;

/// The terms are in order, so a constant comes first, and none is 0.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Form(Vec<(Monomial, Int)>);

impl Atom {
    pub fn subject(self) -> Sym {
        let (Atom::Of(sym, _) | Atom::Suffix(sym, ..)) = self;
        sym
    }

    pub fn measure(self) -> Measure {
        let (Atom::Of(_, measure) | Atom::Suffix(_, measure, ..)) = self;
        measure
    }

    /// Its subject, its index and the other symbol of its measure. The subject stands in for each that it lacks.
    pub fn symbols(self) -> [Sym; 3] {
        let subject = self.subject();
        let index = if let Atom::Suffix(_, _, index, _) = self { index } else { subject };
        [subject, index, self.measure().other().unwrap_or(subject)]
    }

    pub fn renamed(self, name: impl Fn(Sym) -> Sym) -> Atom {
        let (subject, measure) = (name(self.subject()), self.measure().renamed(&name));
        match self {
            Atom::Of(..) => Atom::Of(subject, measure),
            Atom::Suffix(_, _, index, offset) => {
                Atom::Suffix(subject, measure, name(index), offset)
            }
        }
    }

    pub fn is_unsigned(self) -> bool {
        !matches!(self, Atom::Of(_, Measure::Val))
    }

    /// Whether it is the largest size among some parts. Only bounds on sizes follow those.
    /// The longest row of a table is none, since it ranks the loop over a row.
    pub fn is_maximum(self) -> bool {
        match self {
            Atom::Of(_, Measure::Largest(_) | Measure::Widest(..)) => true,
            Atom::Of(_, measure @ Measure::Within(_)) => {
                measure.of_items().is_some() && measure.gauge() != Some(Gauge::Length)
            }
            _ => false,
        }
    }

    /// Whether it tells the two kinds of numeral apart. No ranking follows those.
    pub fn is_of_numerals(self) -> bool {
        matches!(self, Atom::Of(_, Measure::Unary | Measure::Digits))
    }

    /// Whether a bound may mention it: an earlier bound, the size of an input, or for cost any measure that has a name.
    pub fn is_parameter(self, for_cost: bool) -> bool {
        match self {
            Atom::Of(Sym::Input(_) | Sym::SizeBound(_), Measure::Size) => true,
            Atom::Of(Sym::Input(_), measure) => for_cost && measure.gauge().is_some(),
            _ => false,
        }
    }

    pub fn is_fresh(self) -> bool {
        self.symbols().iter().any(|sym| matches!(sym, Sym::Fresh(..)))
    }
}

impl From<Atom> for Form {
    fn from(atom: Atom) -> Form {
        Form(vec![(smallvec![atom], Int::ONE)])
    }
}

impl Form {
    pub const ZERO: Form = Form(vec![]);

    pub fn constant(number: impl Into<Int>) -> Form {
        Form::term(smallvec![], number.into())
    }

    pub fn of(sym: Sym, measure: Measure) -> Form {
        Atom::Of(sym, measure).into()
    }

    pub fn parameter(number: u8) -> Form {
        Form::of(Sym::Parameter(number), Measure::Val)
    }

    /// Whether it has one value throughout a run.
    pub fn is_fixed(&self) -> bool {
        self.atoms().all(|atom| matches!(atom.subject(), Sym::Parameter(_)))
    }

    pub fn term(monomial: Monomial, coefficient: Int) -> Form {
        if coefficient.is_zero() { Form::ZERO } else { Form(vec![(monomial, coefficient)]) }
    }

    pub fn sum(forms: impl IntoIterator<Item = Form>) -> Form {
        let mut terms: Vec<_> = forms.into_iter().flat_map(|form| form.0).collect();
        terms.sort_by(|a, b| a.0.cmp(&b.0));
        terms.dedup_by(|later, first| {
            later.0 == first.0 && {
                first.1 += &later.1;
                true
            }
        });
        terms.retain(|term| !term.1.is_zero());
        Form(terms)
    }

    pub fn terms(&self) -> &[(Monomial, Int)] {
        &self.0
    }

    /// The terms but the constant.
    pub fn varying(&self) -> &[(Monomial, Int)] {
        &self.0[usize::from(self.0.first().is_some_and(|term| term.0.is_empty()))..]
    }

    pub fn atoms(&self) -> impl Iterator<Item = Atom> + '_ {
        self.0.iter().flat_map(|term| term.0.iter().copied())
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    pub fn is_linear(&self) -> bool {
        self.0.iter().all(|term| term.0.len() <= 1)
    }

    pub fn coefficient(&self, monomial: &[Atom]) -> Option<&Int> {
        self.0.binary_search_by(|term| term.0[..].cmp(monomial)).ok().map(|at| &self.0[at].1)
    }

    pub fn constant_part(&self) -> Int {
        self.coefficient(&[]).cloned().unwrap_or_default()
    }

    pub fn as_constant(&self) -> Option<Int> {
        self.varying().is_empty().then(|| self.constant_part())
    }

    pub fn offset(&self, by: impl Into<Int>) -> Form {
        self + &Form::constant(by)
    }

    pub fn scaled(&self, factor: &Int) -> Form {
        if factor.is_zero() {
            Form::ZERO
        } else {
            Form(self.0.iter().map(|(m, k)| (m.clone(), k * factor)).collect())
        }
    }

    /// The form that is not negative just where `self < other`.
    pub fn below(&self, other: &Form) -> Form {
        (other - self).offset(-1)
    }

    /// The form that is not negative just where this one is negative.
    pub fn negated(&self) -> Form {
        self.below(&Form::ZERO)
    }

    pub fn without_constant(&self) -> Form {
        Form(self.varying().to_vec())
    }

    /// The greatest common divisor of the coefficients of [`Self::varying`].
    pub fn content(&self) -> Int {
        self.varying()
            .iter()
            .fold(Int::ZERO, |all, term| if all.is_one() { all } else { gcd(&all, &term.1) })
    }

    /// Divided by its content. Among integers it is negative just where it was.
    pub fn rounded(&self) -> Form {
        match self.content() {
            divisor if divisor <= Int::ONE => self.clone(),
            divisor => {
                Form::sum(self.0.iter().map(|(m, k)| Form::term(m.clone(), floor(k, &divisor))))
            }
        }
    }

    pub fn substitute(&self, mut meaning: impl FnMut(Atom) -> Form) -> Form {
        Form::sum(self.0.iter().map(|(monomial, k)| match monomial[..] {
            [atom] if k.is_one() => meaning(atom),
            _ => {
                monomial.iter().fold(Form::constant(k.clone()), |all, &atom| &all * &meaning(atom))
            }
        }))
    }

    /// Whether it is negative at first sight, as the sum of a refutation has to be.
    pub fn is_plainly_negative(&self) -> bool {
        let never_positive =
            |(m, k): &(Monomial, Int)| is_negative(k) && m.iter().all(|atom| atom.is_unsigned());
        self.0.first().is_some_and(|term| term.0.is_empty()) && self.0.iter().all(never_positive)
    }

    /// Term by term, the larger of the two and 0.
    pub fn cover(&self, other: &Form) -> Form {
        let surplus =
            |form: Form| Form(form.0.into_iter().filter(|term| is_positive(&term.1)).collect());
        surplus(self + &surplus(other - self))
    }

    fn merged(&self, other: &Form, sign: impl Fn(&Int) -> Int) -> Form {
        let mut terms = Vec::with_capacity(self.0.len() + other.0.len());
        let mut others = other.0.iter().peekable();
        for (monomial, own) in &self.0 {
            while let Some((before, k)) = others.next_if(|term| term.0 < *monomial) {
                terms.push((before.clone(), sign(k)));
            }
            let sum = others
                .next_if(|term| term.0 == *monomial)
                .map_or_else(|| own.clone(), |(_, k)| own + sign(k));
            if !sum.is_zero() {
                terms.push((monomial.clone(), sum));
            }
        }
        terms.extend(others.map(|(monomial, k)| (monomial.clone(), sign(k))));
        Form(terms)
    }
}

impl Add for &Form {
    type Output = Form;
    fn add(self, other: &Form) -> Form {
        self.merged(other, Int::clone)
    }
}

impl Sub for &Form {
    type Output = Form;
    fn sub(self, other: &Form) -> Form {
        self.merged(other, |k| -k)
    }
}

impl Neg for &Form {
    type Output = Form;
    fn neg(self) -> Form {
        self.scaled(&Int::NEG_ONE)
    }
}

impl Mul for &Form {
    type Output = Form;
    fn mul(self, other: &Form) -> Form {
        let pairs = self.0.iter().flat_map(|a| other.0.iter().map(move |b| (a, b)));
        Form::sum(pairs.map(|((a, j), (b, k))| {
            let mut monomial: Monomial = a.iter().chain(b).copied().collect();
            monomial.sort_unstable();
            Form::term(monomial, j * k)
        }))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn equal_polynomials_are_equal_forms() {
        let [x, y] = [1, 2].map(|k| Form::of(Sym::Slot(k), Measure::Val));
        assert_eq!(&(&x + &y) * &(&x - &y), &(&x * &x) - &(&y * &y));
        assert_eq!(x.scaled(&2.into()).offset(-1).rounded(), x.offset(-1));
        assert_eq!(x.offset(-3).cover(&y.offset(-1)), &x + &y);
    }
}
