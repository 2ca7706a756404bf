//! Where `Routine` of `coq/Arithmetic/Routine.v` proves a claim, so that no hint has to be printed.

use super::prove::{shift, slack};
use super::{Claim, Hint, Node, Normal, Poly};

/// Coq is left to go through no more cases of a side than this, and no more symbols in all.
const CASES: usize = 32;
const SYMBOLS: u64 = 20_000;

impl Claim {
    pub(crate) fn is_routine(&self) -> bool {
        let each = || {
            (0..self.given.len())
                .rfold(Hint::Done, |rest, i| Hint::Use(Poly::one(), i, Box::new(rest)))
        };
        let Some(gap) = slack(&self.goal) else { return false };
        if gap.deficit().is_zero() || each().proves(self) {
            return true;
        }
        let Some((rough, right)) = roughly(&self.goal.left).zip(Normal::of(&self.goal.right))
        else {
            return false;
        };
        rough.within(&right) || self.shifted().and_then(|it| it.holds_by_cases()).is_some()
    }

    /// With `t + x` written for `x`, for each hypothesis `t <= x` in turn.
    fn shifted(&self) -> Option<Claim> {
        (0..self.given.len()).try_fold(self.clone(), |claim, i| {
            let (least, Some(x)) = (&claim.given[i].left, claim.given[i].right.as_var()) else {
                return Some(claim);
            };
            Normal::of(least).filter(|_| {
                !least.mentions(|y| y == x) && u64::from(least.size()) * 100 < SYMBOLS
            })?;
            let shifted = |side: &Poly| shift(side, x, least);
            Some(Claim {
                given: claim.given.iter().map(|it| it.map(shifted)).collect(),
                goal: claim.goal.map(shifted),
            })
        })
    }

    fn holds_by_cases(&self) -> Option<()> {
        let (left, right) = (spread_out(&self.goal.left)?, spread_out(&self.goal.right)?);
        let symbols = |cases: &[Poly]| cases.iter().map(|case| u64::from(case.size())).sum::<u64>();
        (symbols(&left) * right.len() as u64 + symbols(&right) * left.len() as u64 <= SYMBOLS)
            .then_some(())?;
        let normal = |cases: &[Poly]| cases.iter().map(Normal::of).collect::<Option<Vec<_>>>();
        let (left, right) = (normal(&left)?, normal(&right)?);
        left.iter().all(|small| right.iter().any(|large| small.within(large))).then_some(())
    }
}

/// An upper bound without a maximum: each has the largest coefficients of its cases. That it is one is routine.
pub fn roughly(poly: &Poly) -> Option<Normal> {
    Normal::with_maxima(poly, &mut |maximum| {
        maximum
            .cases()
            .iter()
            .try_fold(Normal::default(), |all, case| Some(all.cover(&roughly(case)?)))
    })
}

/// Polynomials without a maximum of which this is the largest, unless they are too many.
fn spread_out(poly: &Poly) -> Option<Vec<Poly>> {
    let paired = |a: &Poly, b: &Poly, make: fn(Poly, Poly) -> Node| {
        let (firsts, seconds) = (spread_out(a)?, spread_out(b)?);
        Some(
            firsts
                .iter()
                .flat_map(|a| seconds.iter().map(move |b| Poly::new(make(a.clone(), b.clone()))))
                .collect(),
        )
    };
    let cases: Vec<Poly> = match poly.node() {
        _ if u64::from(poly.size()) > SYMBOLS => return None,
        Node::Const(_) | Node::Var(_) => vec![poly.clone()],
        Node::Max(a, b) => [spread_out(a)?, spread_out(b)?].concat(),
        Node::Add(a, b) => paired(a, b, Node::Add)?,
        Node::Mul(a, b) => paired(a, b, Node::Mul)?,
        Node::Pow(a, n) => spread_out(a)?.into_iter().map(|case| case.pow(*n)).collect(),
    };
    Some(cases).filter(|cases| cases.len() <= CASES)
}

#[cfg(test)]
mod tests {
    use super::super::Inequality;
    use super::*;

    #[test]
    fn cases_and_lower_bounds_are_routine_and_an_order_is_not() {
        let [x, y, z] = [0, 1, 2].map(Poly::var);
        assert!(
            Claim::new(
                x.clone().max(y.clone()) + z.clone(),
                (x.clone() + z.clone()).max(z.clone() + y.clone())
            )
            .is_routine()
        );
        let given = vec![
            Inequality::new(y.clone() + Poly::one(), x.clone()),
            Inequality::new(z.clone(), y.clone()),
        ];
        assert!(Claim { given, ..Claim::new(z.clone() * z, x.clone() * y.clone()) }.is_routine());
        assert!(!Claim::new(x.clone() * y.clone(), x.pow(2).max(y.pow(2))).is_routine());
    }
}
