//! The order of a formula: what is left without its constants and its dominated terms.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::{self, Display};

use num_bigint::BigUint;
use num_traits::{One, Zero};

use super::formula::{Formula, Function, Join};

/// A power is counted in these parts of 1, so that a root of a root has one.
const PARTS: u32 = 4;

/// With more terms than this, an order is rounded up to their least common multiple.
const TERMS: usize = 64;
/// The powers that a measure is tried at, from 0 on, and how many measures get one of their own.
const SPEEDS: u32 = 3;
const VARIED: usize = 5;

/// What an order is over. Each is taken to be at least 2.
pub trait Measure: Clone + Ord {
    /// Whether it is never above the other.
    fn is_within(&self, other: &Self) -> bool;
}

/// How a measure stands in a product.
#[derive(Clone, Copy)]
pub enum Scale {
    Itself,
    Log,
    TwoTo,
}

/// A product.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Term<M> {
    /// For each measure, its power and that of its logarithm.
    powers: BTreeMap<M, (u32, u32)>,
    /// For each exponent, its base.
    exponentials: BTreeMap<Formula<M>, BigUint>,
}

/// A sum of terms, of which none dominates another.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Growth<M>(BTreeSet<Term<M>>);

impl<M: Measure> Term<M> {
    fn one() -> Self {
        Term { powers: BTreeMap::new(), exponentials: BTreeMap::new() }
    }

    fn of(measure: &M, power: (u32, u32)) -> Self {
        Term { powers: BTreeMap::from([(measure.clone(), power)]), ..Term::one() }
    }

    fn merged(&self, other: &Self, join: fn(u32, u32) -> u32) -> Self {
        let mut both = self.clone();
        for (measure, &(power, logs)) in &other.powers {
            let own = both.powers.entry(measure.clone()).or_default();
            *own = (join(own.0, power), join(own.1, logs));
        }
        for (exponent, base) in &other.exponentials {
            *both.exponentials.entry(exponent.clone()).or_insert_with(One::one) *= base;
        }
        both
    }

    fn is_within(&self, other: &Self) -> bool {
        let base = |term: &Self, exponent| term.exponentials.get(exponent).cloned();
        let steeper = other.exponentials.keys().filter(|it| base(self, it) < base(other, it));
        let steeper = Vec::from_iter(steeper.map(|exponent| Growth::of(exponent)));
        // Each factor counts against the same measure of the other, or else against a larger one.
        let mut needed = BTreeMap::<&M, (u32, u32)>::new();
        for (measure, power) in &self.powers {
            let root = Growth::from(Term::of(measure, (1, 0)));
            if !steeper.iter().any(|exponent| root.is_within(exponent)) {
                let larger = other.powers.keys().filter(|it| measure.is_within(it));
                let against = larger.min_by_key(|it| *it != measure).unwrap_or(measure);
                let sum = needed.entry(against).or_default();
                *sum = (sum.0.saturating_add(power.0), sum.1.saturating_add(power.1));
            }
        }
        self.exponentials.keys().all(|it| base(self, it) <= base(other, it))
            && needed.iter().all(|(measure, power)| Some(power) <= other.powers.get(measure))
    }

    fn formula(&self) -> Formula<M> {
        let raised = |base: Formula<M>, n: u32| match n {
            0 => None,
            1 => Some(base),
            _ => Some(base.under(Function::Power(n))),
        };
        let measure = |it: &M| Formula::Measure(it.clone());
        let root = |it: Formula<M>| it.under(Function::Sqrt);
        let powers = self.powers.iter().flat_map(|(it, &(power, _))| {
            let parts = [power / PARTS, power % PARTS / 2, power % 2];
            let bases = [measure(it), root(measure(it)), root(root(measure(it)))];
            bases.into_iter().zip(parts).filter_map(|(base, n)| raised(base, n))
        });
        let logs = (self.powers.iter())
            .filter_map(|(it, &(_, logs))| raised(measure(it).under(Function::Log), logs));
        let exponentials = (self.exponentials.iter())
            .map(|(exponent, base)| exponent.clone().under(Function::Exponential(base.clone())));
        let factors = powers.chain(logs).chain(exponentials);
        factors.reduce(|a, b| a.join(Join::Product, b)).unwrap_or(Formula::Number(One::one()))
    }
}

impl<M: Measure> From<Term<M>> for Growth<M> {
    fn from(term: Term<M>) -> Self {
        Growth(BTreeSet::from([term]))
    }
}

/// An exponent without the numbers that are added to it. None if it is a number.
fn varying<M: Measure>(exponent: &Formula<M>) -> Option<Formula<M>> {
    let summands = exponent.operands(Join::Sum).into_iter().filter(|it| !it.measures().is_empty());
    summands.cloned().reduce(|a, b| a.join(Join::Sum, b))
}

impl<M: Measure> Growth<M> {
    pub fn of(formula: &Formula<M>) -> Self {
        match formula {
            Formula::Number(number) if number.is_zero() => Growth(BTreeSet::new()),
            Formula::Number(_) => Term::one().into(),
            Formula::Measure(measure) => Term::of(measure, (PARTS, 0)).into(),
            Formula::Binary(how, sides) => {
                let [a, b] = [0, 1].map(|side| Growth::of(&sides[side]));
                match how {
                    Join::Product => a.times(&b),
                    Join::Sum | Join::Max => Growth::sum(a.0.into_iter().chain(b.0)),
                }
            }
            Formula::Unary(Function::Exponential(base), exponent) => {
                let varying = varying(exponent).filter(|_| *base > One::one());
                let exponentials = varying.map(|it| (it, base.clone())).into_iter().collect();
                Term { exponentials, ..Term::one() }.into()
            }
            Formula::Unary(Function::Power(n), inner) => {
                let inner = Growth::of(inner);
                (0..*n).fold(Term::one().into(), |all: Self, _| all.times(&inner))
            }
            Formula::Unary(Function::Sqrt, inner) => {
                Growth::sum(Growth::of(inner).0.into_iter().map(|mut term| {
                    term.powers
                        .values_mut()
                        .for_each(|it| *it = (it.0.div_ceil(2), it.1.div_ceil(2)));
                    term
                }))
            }
            Formula::Unary(Function::Log, inner) => {
                Growth::sum(Growth::of(inner).0.into_iter().flat_map(|term| {
                    let logs = term.powers.keys().map(|it| Term::of(it, (0, 1)));
                    let exponents = term.exponentials.keys().flat_map(|it| Growth::of(it).0);
                    Vec::from_iter(logs.chain(exponents).chain([Term::one()]))
                }))
            }
        }
    }

    fn sum(terms: impl Iterator<Item = Term<M>>) -> Self {
        let mut kept: Vec<Term<M>> = vec![];
        for term in terms {
            if !kept.iter().any(|other| term.is_within(other)) {
                kept.retain(|other| !other.is_within(&term));
                kept.push(term);
            }
            if kept.len() > TERMS {
                kept = vec![kept.iter().fold(Term::one(), |all, it| all.merged(it, u32::max))];
            }
        }
        Growth(kept.into_iter().collect())
    }

    fn times(&self, other: &Self) -> Self {
        let pairs = self.0.iter().flat_map(|a| other.0.iter().map(move |b| (a, b)));
        Growth::sum(pairs.map(|(a, b)| a.merged(b, u32::saturating_add)))
    }

    /// Whether each term is within one of the other's.
    pub fn is_within(&self, other: &Self) -> bool {
        let is_constant = |term: &Term<M>| *term == Term::one();
        self.0.iter().all(|own| is_constant(own) || other.0.iter().any(|it| own.is_within(it)))
    }

    /// Its terms as products of measures and logarithms, rounded down to whole powers, or as 2 to the power of a measure.
    pub fn products(&self) -> Vec<Vec<(&M, Scale)>> {
        let each = self.0.iter().map(|term| {
            match term.exponentials.keys().next() {
                Some(Formula::Measure(exponent)) => return vec![(exponent, Scale::TwoTo)],
                Some(_) => return vec![],
                None => {}
            }
            let times = |is_log: bool| {
                term.powers.iter().flat_map(move |(it, &(power, logs))| {
                    std::iter::repeat_n(
                        (it, if is_log { Scale::Log } else { Scale::Itself }),
                        if is_log { logs } else { power / PARTS } as usize,
                    )
                })
            };
            Vec::from_iter(times(false).chain(times(true)))
        });
        each.filter(|it| !it.is_empty()).collect()
    }

    /// Whether it is above every multiple of the other, if each measure grows like some small power of one number.
    /// That is more than not being within it: `a*b` is within no term of `a^2 + b^2`, and never exceeds it.
    pub fn exceeds(&self, other: &Self) -> bool {
        let both = self.formula().join(Join::Sum, other.formula());
        let measures = both.measures();
        (1..SPEEDS.pow(measures.len().min(VARIED) as u32)).any(|digits| {
            let speed = |measure: &M| {
                let at = measures.iter().take_while(|&&it| it != measure).count();
                digits / SPEEDS.pow(at.min(VARIED - 1) as u32) % SPEEDS
            };
            let of_term = |term: &Term<M>| {
                let growing = term.powers.iter().filter(|it| speed(it.0) > 0);
                let explodes =
                    term.exponentials.keys().flat_map(Formula::measures).any(|it| speed(it) > 0);
                let power: u64 = growing
                    .clone()
                    .map(|(it, power)| u64::from(speed(it)) * u64::from(power.0))
                    .sum();
                (explodes, power, growing.map(|it| u64::from(it.1.1)).sum::<u64>())
            };
            let [own, its] =
                [self, other].map(|it| it.0.iter().map(of_term).max().unwrap_or_default());
            !its.0 && own > its
        })
    }

    /// A key by which a lower order comes first, where each measure grows like this power of one variable.
    pub fn rank(&self, weight: impl Fn(&M) -> u32) -> (bool, u32, u32, usize) {
        let of_term = |term: &Term<M>| {
            let power = term.powers.iter().map(|(it, power)| weight(it).saturating_mul(power.0));
            let logs = term.powers.values().map(|power| power.1);
            let total = |sum: u32, more: u32| sum.saturating_add(more);
            (!term.exponentials.is_empty(), power.fold(0, total), logs.fold(0, total))
        };
        let (explodes, power, logs) = self.0.iter().map(of_term).max().unwrap_or_default();
        (explodes, power, logs, self.0.len().max(1))
    }

    pub fn is_exponential(&self) -> bool {
        self.rank(|_| 1).0
    }

    pub fn is_constant(&self) -> bool {
        matches!(self.rank(|_| 1), (false, 0, 0, _))
    }

    pub fn formula(&self) -> Formula<M> {
        let terms = self.0.iter().map(Term::formula);
        terms.reduce(|a, b| a.join(Join::Sum, b)).unwrap_or(Formula::Number(One::one()))
    }
}

impl<M: Measure + Display> Display for Growth<M> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.formula().fmt(f)
    }
}
