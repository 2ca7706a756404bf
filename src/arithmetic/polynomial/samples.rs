//! A quick numeric test that spares the prover most false leads.

use num_bigint::BigUint;
use num_traits::{Signed, ToPrimitive};

use super::{Node, Normal, Poly};

const RANDOM_POINTS: u32 = 10;
const AIMED_POINTS: usize = 12;
/// A point at which an atom has more bits than this gives no verdict.
const BITS: u64 = 1_024;

/// Whether `slack` is at least 0 at a few telling points. `false` is certain, `true` is not.
pub fn plausible(slack: &Normal) -> bool {
    let mut wanting: Vec<_> =
        slack.terms().filter(|(_, k)| k.is_negative()).map(|(m, _)| m.atoms()).collect();
    wanting.sort_by_key(|atoms| atoms.len());
    let aimed = wanting.into_iter().flat_map(supports).take(AIMED_POINTS).all(|support| {
        let at = |size: u16| holds(slack, &|x| if support.contains(&x) { size } else { 0 });
        at(1) && at(997)
    });
    if !aimed {
        return false;
    }
    // A variable counts by its rank, so that the numbers of others have no say.
    let mut vars = Vec::from_iter(slack.vars());
    vars.sort_unstable();
    let rank = |x: u32| vars.partition_point(|&other| other < x) as u32;
    (0..RANDOM_POINTS).all(|point| holds(slack, &|x| scatter(point, rank(x))))
}

/// Small sets of variables that keep a product of atoms above 0.
fn supports(atoms: &[Poly]) -> Vec<Vec<u32>> {
    let cases: Vec<Vec<Poly>> = atoms.iter().map(Poly::cases).collect();
    let widest = cases.iter().map(Vec::len).max().unwrap_or(1);
    let support = |i: usize| cases.iter().flat_map(|c| c[i % c.len()].vars()).collect();
    (0..widest.min(AIMED_POINTS)).map(support).collect()
}

/// A fixed pseudo-random size for variable `x`.
fn scatter(point: u32, x: u32) -> u16 {
    let mut dice = fastrand::Rng::with_seed(u64::from(point) << 32 | u64::from(x));
    match (point % 2, dice.u8(..4)) {
        (_, 0) => 0,
        (0, 1) => dice.u16(100..1000),
        _ => dice.u8(1..6).into(),
    }
}

fn holds(slack: &Normal, size: &impl Fn(u32) -> u16) -> bool {
    in_words(slack, size).map_or_else(|| in_full(slack, size).unwrap_or(true), |value| value >= 0)
}

/// The value, if machine words hold it. That spares nearly all allocation.
fn in_words(slack: &Normal, size: &impl Fn(u32) -> u16) -> Option<i128> {
    fn value(term: &Poly, size: &impl Fn(u32) -> u16) -> Option<i128> {
        match term.node() {
            Node::Const(n) => n.to_i128(),
            Node::Var(x) => Some(size(*x).into()),
            Node::Add(a, b) => value(a, size)?.checked_add(value(b, size)?),
            Node::Mul(a, b) => value(a, size)?.checked_mul(value(b, size)?),
            Node::Max(a, b) => Some(value(a, size)?.max(value(b, size)?)),
            Node::Pow(a, n) => value(a, size)?.checked_pow(*n),
        }
    }
    slack.terms().try_fold(0i128, |sum, (monomial, coefficient)| {
        let times = |product: i128, atom| product.checked_mul(value(atom, size)?);
        sum.checked_add(monomial.atoms().iter().try_fold(coefficient.to_i128()?, times)?)
    })
}

fn in_full(slack: &Normal, size: &impl Fn(u32) -> u16) -> Option<bool> {
    let (mut have, mut need) = (BigUint::ZERO, BigUint::ZERO);
    for (monomial, coefficient) in slack.terms() {
        let atoms = monomial.atoms().iter().map(|atom| atom.eval_within(BITS, &|x| size(x).into()));
        let value = atoms.product::<Option<BigUint>>()? * coefficient.magnitude();
        *if coefficient.is_positive() { &mut have } else { &mut need } += value;
    }
    Some(need <= have)
}
