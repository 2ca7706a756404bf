//! Polynomials multiplied out, with each maximum kept as an atom.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use num_bigint::{BigInt, BigUint};
use num_traits::{One, Signed, Zero};
use rustc_hash::FxHashSet;

use super::{Node, Poly};

/// No product is multiplied out to more terms than this.
const MAX_TERMS: usize = 20_000;
/// Nor to a monomial with more factors than this.
const MAX_FACTORS: usize = 2_000;
/// Nor a power, if that takes more factors than this in all.
const POWER_WORK: u128 = 4_000_000;

/// A product of atoms, each a variable or a maximum, in order and with repeats.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Monomial(Vec<Poly>);

/// A sum of monomials. Coefficients may be negative, so that it can be a difference.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Normal(BTreeMap<Monomial, BigInt>);

impl Monomial {
    pub fn of(atoms: impl IntoIterator<Item = Poly>) -> Monomial {
        let mut atoms: Vec<Poly> = atoms.into_iter().collect();
        atoms.sort();
        Monomial(atoms)
    }

    pub fn atoms(&self) -> &[Poly] {
        &self.0
    }

    pub fn maxima(&self) -> impl Iterator<Item = &Poly> {
        self.0.iter().filter(|atom| atom.as_var().is_none())
    }

    pub fn times(&self, other: &Monomial) -> Monomial {
        let mut atoms = [&self.0[..], &other.0].concat();
        if self.0.last().zip(other.0.first()).is_some_and(|(last, first)| last > first) {
            atoms.sort();
        }
        Monomial(atoms)
    }

    /// The monomial with one factor `atom` less, if it has one.
    pub fn without(&self, atom: &Poly) -> Option<Monomial> {
        let at = self.0.iter().position(|factor| factor == atom)?;
        let mut rest = self.clone();
        rest.0.remove(at);
        Some(rest)
    }

    /// The factors that `other` lacks.
    pub fn beyond(&self, other: &Monomial) -> Monomial {
        other.0.iter().fold(self.clone(), |rest, atom| rest.without(atom).unwrap_or(rest))
    }

    pub fn divided_by(&self, divisor: &Monomial) -> Option<Monomial> {
        divisor.0.iter().try_fold(self.clone(), |rest, atom| rest.without(atom))
    }

    pub fn mentions(&self, wanted: impl Fn(u32) -> bool) -> bool {
        self.0.iter().any(|atom| atom.mentions(&wanted))
    }

    /// `coefficient` times the monomial, as a person would write it.
    pub fn written(&self, coefficient: &BigUint) -> Poly {
        let powers = self.0.chunk_by(|a, b| a == b).map(|run| match run.len() {
            1 => run[0].clone(),
            n => run[0].clone().pow(n as u32),
        });
        let leading = (!coefficient.is_one()).then(|| Poly::constant(coefficient.clone()));
        leading.into_iter().chain(powers).reduce(|a, b| a * b).unwrap_or_else(Poly::one)
    }
}

impl Normal {
    pub fn term(monomial: Monomial, coefficient: BigInt) -> Normal {
        let mut normal = Normal::default();
        normal.add_term(monomial, coefficient);
        normal
    }

    pub fn one() -> Normal {
        Normal::term(Monomial::default(), BigInt::one())
    }

    pub fn atom(atom: Poly) -> Normal {
        Normal::term(Monomial(vec![atom]), BigInt::one())
    }

    /// The form that `normalise` in `coq/Arithmetic/NormalForm.v` computes; `None` if it is too large.
    pub fn of(poly: &Poly) -> Option<Normal> {
        Normal::with_maxima(poly, &mut |maximum| Some(Normal::atom(maximum.clone())))
    }

    /// Multiplies out, asking `maximum` for the form of each outermost maximum.
    pub fn with_maxima(
        poly: &Poly,
        maximum: &mut impl FnMut(&Poly) -> Option<Normal>,
    ) -> Option<Normal> {
        match poly.node() {
            Node::Const(n) => Some(Normal::term(Monomial::default(), n.clone().into())),
            Node::Var(_) => Some(Normal::atom(poly.clone())),
            Node::Max(..) => maximum(poly),
            Node::Add(a, b) => {
                Some(Normal::with_maxima(a, maximum)?.plus(Normal::with_maxima(b, maximum)?))
            }
            Node::Mul(..) => {
                let (vars, others): (Vec<Poly>, Vec<Poly>) =
                    poly.factors().into_iter().partition(|factor| factor.as_var().is_some());
                let vars = Normal::term(Monomial::of(vars), BigInt::one());
                others.iter().try_fold(vars, |product, other| {
                    product.times(&Normal::with_maxima(other, maximum)?)
                })
            }
            Node::Pow(a, n) => {
                let base = Normal::with_maxima(a, maximum)?;
                if let Some(atom) = base.as_atom().filter(|_| *n as usize <= MAX_FACTORS) {
                    return Some(Normal::term(
                        Monomial(vec![atom.clone(); *n as usize]),
                        BigInt::one(),
                    ));
                }
                // A sum of k terms has a power with at most (n + k - 1 choose k - 1) of them.
                let (k, power) = (base.0.len() as u128, u128::from(*n));
                let terms =
                    (1..k).try_fold(1u128, |terms, i| Some(terms.checked_mul(power + i)? / i))?;
                (terms.checked_mul(k * power * power)? <= POWER_WORK).then_some(())?;
                (0..*n).try_fold(Normal::one(), |power, _| power.times(&base))
            }
        }
    }

    pub fn terms(&self) -> impl Iterator<Item = (&Monomial, &BigInt)> {
        self.0.iter()
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    /// The one atom that this is, if it is no more.
    pub fn as_atom(&self) -> Option<&Poly> {
        let (monomial, coefficient) = self.0.first_key_value()?;
        (self.0.len() == 1 && monomial.0.len() == 1 && coefficient.is_one()).then(|| &monomial.0[0])
    }

    pub fn vars(&self) -> FxHashSet<u32> {
        let mut vars = FxHashSet::default();
        for atom in self.0.keys().flat_map(Monomial::atoms) {
            atom.each_var(&mut |x| _ = vars.insert(x));
        }
        vars
    }

    pub fn coefficient(&self, monomial: &Monomial) -> BigInt {
        self.0.get(monomial).cloned().unwrap_or_default()
    }

    pub fn add_term(&mut self, monomial: Monomial, coefficient: BigInt) {
        match self.0.entry(monomial) {
            Entry::Vacant(_) if coefficient.is_zero() => {}
            Entry::Vacant(slot) => drop(slot.insert(coefficient)),
            Entry::Occupied(mut slot) => {
                *slot.get_mut() += coefficient;
                if slot.get().is_zero() {
                    slot.remove();
                }
            }
        }
    }

    pub fn plus(self, other: Normal) -> Normal {
        let (mut long, short) =
            if self.0.len() >= other.0.len() { (self, other) } else { (other, self) };
        for (monomial, coefficient) in short.0 {
            long.add_term(monomial, coefficient);
        }
        long
    }

    pub fn minus(mut self, other: &Normal) -> Normal {
        for (monomial, coefficient) in &other.0 {
            self.add_term(monomial.clone(), -coefficient);
        }
        self
    }

    pub fn times(&self, other: &Normal) -> Option<Normal> {
        let longest = |normal: &Normal| normal.0.keys().map(|m| m.0.len()).max().unwrap_or(0);
        if self.0.len() * other.0.len() > MAX_TERMS || longest(self) + longest(other) > MAX_FACTORS
        {
            return None;
        }
        let mut product = Normal::default();
        for (m, j) in &self.0 {
            for (n, k) in &other.0 {
                product.add_term(m.times(n), j * k);
            }
        }
        Some(product)
    }

    /// The terms that `keep` accepts.
    pub fn filter(&self, keep: impl Fn(&Monomial, &BigInt) -> bool) -> Normal {
        Normal(
            self.0
                .iter()
                .filter(|(m, k)| keep(m, k))
                .map(|(m, k)| (m.clone(), k.clone()))
                .collect(),
        )
    }

    /// The terms with a positive coefficient.
    pub fn surplus(&self) -> Normal {
        self.filter(|_, k| k.is_positive())
    }

    /// The terms with a negative coefficient, negated.
    pub fn deficit(&self) -> Normal {
        Normal::default().minus(&self.filter(|_, k| k.is_negative()))
    }

    /// Whether no coefficient is above that of `other`.
    pub fn within(&self, other: &Normal) -> bool {
        self.0.iter().all(|(m, k)| other.0.get(m).is_some_and(|limit| k <= limit))
    }

    /// The smaller of each pair of coefficients.
    pub fn common(&self, other: &Normal) -> Normal {
        let shared =
            |(m, k): (&Monomial, &BigInt)| Some((m.clone(), k.min(other.0.get(m)?).clone()));
        Normal(self.0.iter().filter_map(shared).collect())
    }

    /// The larger of each pair of coefficients.
    pub fn cover(self, other: &Normal) -> Normal {
        let missing = other.clone().minus(&self).surplus();
        self.plus(missing)
    }

    /// What multiplies `divisor` in the terms that hold it.
    pub fn quotient(&self, divisor: &Monomial) -> Normal {
        Normal(
            self.0.iter().filter_map(|(m, k)| Some((m.divided_by(divisor)?, k.clone()))).collect(),
        )
    }

    /// A sum without negative terms as a person would write it: low degrees first, the constant last.
    pub fn written(&self) -> Poly {
        let mut terms: Vec<_> = self.0.iter().collect();
        terms.sort_by_key(|(m, _)| m.0.len().wrapping_sub(1));
        Poly::sum(terms.into_iter().map(|(m, k)| m.written(k.magnitude())))
    }
}
