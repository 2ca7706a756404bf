//! `proves` of `coq/Arithmetic/Compare.v`, for hints that were put together and not found by the prover.

use super::prove::{shift, slack};
use super::{Claim, Hint, Inequality, Poly};

impl Hint {
    /// Whether Coq accepts this hint for the claim.
    pub fn proves(&self, claim: &Claim) -> bool {
        self.replay(&claim.given, &claim.goal).is_some()
    }

    fn replay(&self, known: &[Inequality], goal: &Inequality) -> Option<()> {
        let add = |k: &Poly, step: &Inequality, rest: &Hint| {
            let side = |side: &Poly, other: &Poly| side.clone() + k.clone() * other.clone();
            rest.replay(
                known,
                &Inequality::new(side(&goal.left, &step.right), side(&goal.right, &step.left)),
            )
        };
        let assuming = |first: Inequality| [&[first], known].concat();
        match self {
            Hint::Done => slack(goal)?.deficit().is_zero().then_some(()),
            Hint::Use(k, i, rest) => add(k, known.get(*i)?, rest),
            Hint::Swap(k, step, why, rest) => {
                why.replay(known, step).and_then(|()| add(k, step, rest))
            }
            Hint::Pick(k, maximum, i, rest) => {
                add(k, &Inequality::new(maximum.cases().get(*i)?.clone(), maximum.clone()), rest)
            }
            Hint::Split(maximum, each) => {
                let (slack, cases) = (slack(goal)?, maximum.cases());
                let (left, right) = (slack.deficit().written(), slack.surplus().written());
                (cases.len() == each.len()).then_some(())?;
                let case =
                    |case: &Poly| Inequality::new(left.replace(maximum, case), right.clone());
                each.iter().zip(&cases).try_for_each(|(hint, one)| hint.replay(known, &case(one)))
            }
            Hint::Order(order, first, second) => {
                first.replay(&assuming(order.clone()), goal)?;
                let converse =
                    Inequality::new(order.right.clone() + Poly::one(), order.left.clone());
                second.replay(&assuming(converse), goal)
            }
            Hint::Shift(x, least, why, rest) => {
                why.replay(known, &Inequality::new(least.clone(), Poly::var(*x)))?;
                let shifted =
                    |inequality: &Inequality| inequality.map(|side| shift(side, *x, least));
                rest.replay(&known.iter().map(shifted).collect::<Vec<_>>(), &shifted(goal))
            }
            Hint::Double(rest) => rest.replay(known, &goal.map(|side| side.clone() + side.clone())),
        }
    }
}
