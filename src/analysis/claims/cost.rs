//! `@bound(cost <= ...)`: how a claim follows from the bound that was found, or why it may not.

use super::counterexample::{self, Counterexample, Ran};
use super::refuted;
use crate::analysis::cost::{Cost, proved_by};
use crate::analysis::flow::{Quantities, Quantity};
use crate::arithmetic::polynomial::{Claim, Hint, Node, Poly, prove};
use crate::language::diagnostic::Diagnostic;
use crate::language::program::{CostClaim, Program};

/// The argument of a logarithm may be up to 2 to this power times that of the claim's.
const DOUBLINGS: u32 = 4;

/// The arguments of `cost_claim_follows` in `coq/Cost/CostClaims.v`.
pub struct Way {
    /// Each variable in turn, with the ceiling that takes its place.
    pub steps: Vec<(u32, Poly, Hint)>,
    pub last: Hint,
    pub claimed: Poly,
}

/// It adds the claim's own quantities to those of the bound.
pub fn lead(
    program: &Program,
    (found, quantities): (&Poly, &mut Quantities),
    claim: &CostClaim,
) -> Option<Way> {
    let claimed = quantities.polynomial(program, &claim.bound)?;
    let (named, mut bound, mut steps) = (claimed.vars(), found.clone(), vec![]);
    loop {
        if let Some(last) = prove(&Claim::new(bound.clone(), claimed.clone())) {
            return Some(Way { steps, last, claimed });
        }
        let foreign = bound.vars().into_iter().filter(|x| !named.contains(x));
        let (x, (ceiling, hint)) = foreign
            .filter_map(|x| Some((x, ceiling(quantities, x, &named)?)))
            .max_by_key(|it| it.0)?;
        bound = bound.subst(|y| if y == x { ceiling.clone() } else { Poly::var(y) });
        steps.push((x, ceiling, hint));
    }
}

/// What a variable is at most, by one of `named` if it can.
fn ceiling(quantities: &Quantities, x: u32, named: &[u32]) -> Option<(Poly, Hint)> {
    let plus = |poly: &Poly, k: u32| Poly::new(Node::Add(poly.clone(), Poly::constant(k)));
    let within = |small: Poly, large: Poly| prove(&Claim::new(small, large));
    let own = quantities.get(x)?;
    let alike = |&y: &u32| {
        let (k, hint) = match (own, quantities.get(y)?) {
            (Quantity::Logarithm(low), Quantity::Logarithm(high)) => {
                (0..=DOUBLINGS).find_map(|k| {
                    let times = Node::Mul(Poly::constant(1u32 << k), plus(high, 1));
                    Some((k, within(plus(low, 1), Poly::new(times))?))
                })?
            }
            (Quantity::Root(low), Quantity::Root(high)) => (0, within(low.clone(), high.clone())?),
            (Quantity::Power(base, low), Quantity::Power(higher, high)) if base <= higher => {
                (0, within(low.clone(), high.clone())?)
            }
            _ => return None,
        };
        Some((plus(&Poly::var(y), k), hint))
    };
    named.iter().find_map(alike).or_else(|| match own {
        Quantity::Measured(input, _) => Some((plus(&Poly::var(input.0), 0), Hint::Done)),
        Quantity::Logarithm(it) | Quantity::Root(it) => {
            Some((it.clone(), within(it.clone(), it.clone())?))
        }
        Quantity::Power(..) | Quantity::Binary(..) => None,
    })
}

/// The message for a claim, unless it follows.
pub fn failure(program: &Program, cost: &Cost, claim: &CostClaim) -> Option<Diagnostic> {
    let follows = |(found, quantities): (&Poly, &Quantities)| {
        lead(program, (found, &mut quantities.clone()), claim).is_some()
    };
    if cost.searched().map(|it| proved_by(it.1)).is_some_and(follows) {
        return None;
    }
    let judge = |ran: &Ran| {
        let allowed = claim.bound.value(&|measure| measure.on(program, ran.input))?;
        (*ran.cost > allowed).then(|| (ran.cost.clone(), allowed))
    };
    let found: Option<Counterexample<_>> = counterexample::find(program, &judge, None);
    let text = format!("cost <= {}", claim.bound);
    let failure = refuted((&text, claim.span), "the run comes to cost", found);
    Some(failure.note(match cost.bound() {
        Some(bound) => format!("the bound that was found is cost <= {bound}"),
        None => "no bound was found for cost".to_owned(),
    }))
}
