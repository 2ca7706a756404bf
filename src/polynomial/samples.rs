//! A quick numeric test that spares the prover most false leads.

use num_traits::{Signed, ToPrimitive};

use super::{Normal, Poly};

const RANDOM_POINTS: u32 = 10;
const AIMED_POINTS: usize = 12;

/// Whether `slack` is at least 0 at a few telling points. `false` is certain, `true` is not.
pub fn plausible(slack: &Normal) -> bool {
    let mut wanting: Vec<_> =
        slack.terms().filter(|(_, k)| k.is_negative()).map(|(m, _)| m.atoms()).collect();
    wanting.sort_by_key(|atoms| atoms.len());
    let aimed = wanting.into_iter().flat_map(supports).take(AIMED_POINTS).all(|support| {
        let at = |size: f64| holds(slack, &|x| if support.contains(&x) { size } else { 0.0 });
        at(1.0) && at(997.0)
    });
    aimed && (0..RANDOM_POINTS).all(|point| holds(slack, &|x| scatter(point, x)))
}

/// Small sets of variables that keep a product of atoms above 0.
fn supports(atoms: &[Poly]) -> Vec<Vec<u32>> {
    let cases: Vec<Vec<Poly>> = atoms.iter().map(Poly::cases).collect();
    let widest = cases.iter().map(Vec::len).max().unwrap_or(1);
    let support = |i: usize| cases.iter().flat_map(|c| c[i % c.len()].vars()).collect();
    (0..widest.min(AIMED_POINTS)).map(support).collect()
}

/// A fixed pseudo-random size for variable `x`.
fn scatter(point: u32, x: u32) -> f64 {
    let mut dice = fastrand::Rng::with_seed(u64::from(point) << 32 | u64::from(x));
    match (point % 2, dice.u8(..4)) {
        (_, 0) => 0.0,
        (0, 1) => f64::from(dice.u16(100..1000)),
        _ => f64::from(dice.u8(1..6)),
    }
}

fn holds(slack: &Normal, size: &impl Fn(u32) -> f64) -> bool {
    let (mut have, mut need) = (0.0, 0.0);
    for (monomial, coefficient) in slack.terms() {
        let product: f64 = monomial.atoms().iter().map(|atom| atom.estimate(size)).product();
        let value = coefficient.magnitude().to_f64().unwrap_or(f64::INFINITY) * product;
        *if coefficient.is_positive() { &mut have } else { &mut need } += value;
    }
    // An overflow gives no verdict.
    need <= have * (1.0 + 1e-9) || !need.is_finite() || have.is_nan()
}
