//! What is known of a program's cost: its time and its charges, over the measures of its inputs.

use std::fmt;

use serde::Serialize;

use crate::analysis::flow::{Costing, Effort, Goal, Proof, Quantities, search_cost, seems_endless};
use crate::analysis::time::Time;
use crate::arithmetic::formula::Formula;
use crate::arithmetic::polynomial::Poly;
use crate::language::diagnostic::Diagnostic;
use crate::language::limits::deep;
use crate::language::program::{CostBound, CostOrder, Program, VarId};
use crate::language::span::Span;

/// A time bound of a higher degree is not taken for the cost.
const DEGREE: u32 = 10_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum CostVerdict {
    Bounded,
    /// Some run never ends.
    Endless,
    Unknown,
}

/// A bound on the cost of every run, or why there is none.
pub struct Cost {
    pub(crate) found: Result<Bounded, Diagnostic>,
    /// Whether the search has met a run without end.
    pub(crate) seems_endless: bool,
}

pub(crate) struct Bounded {
    pub order: CostOrder,
    pub basis: Basis,
    /// How far to search a program that differs from this one in its overflows alone.
    pub effort: Effort,
    /// As in `@bound(cost <= ...)`, after the shared parts.
    pub text: String,
    pub parts: Vec<(String, String)>,
    /// The order of what each loop, method and charge adds itself.
    pub shares: Vec<(Span, CostOrder)>,
}

pub(crate) enum Basis {
    /// The program has no charges, and this is its time bound.
    Time,
    Search(CostBound, Box<Proof>),
}

impl CostVerdict {
    pub fn name(self) -> &'static str {
        match self {
            CostVerdict::Bounded => "bounded",
            CostVerdict::Endless => "endless",
            CostVerdict::Unknown => "unknown",
        }
    }
}

impl fmt::Display for CostVerdict {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// The bound of a proof about cost, and what its variables stand for.
pub(crate) fn proved_by(proof: &Proof) -> (&Poly, &Quantities) {
    proof.bound(Goal::Time).zip(proof.quantities.as_ref()).expect("it is about cost")
}

impl Cost {
    pub(crate) fn search(program: &Program, effort: Effort) -> Cost {
        Cost::unless_endless(program, effort, &|| None)
    }

    /// Before it gives up, it looks for a run without end of the program that `runs` yields.
    pub(crate) fn unless_endless<'r>(
        program: &Program,
        effort: Effort,
        runs: &dyn Fn() -> Option<&'r Program>,
    ) -> Cost {
        let is_endless = || runs().is_some_and(seems_endless);
        let (proof, effort) = match deep(|| search_cost(program, effort, &is_endless)) {
            Costing::Bounded(proof, effort) => (proof, effort),
            Costing::Unknown(cause) => return Cost::unknown(cause),
            Costing::Endless => {
                let cause = Diagnostic::error("some run may never end");
                return Cost { seems_endless: true, ..Cost::unknown(cause) };
            }
        };
        let (bound, quantities) = proved_by(&proof);
        let order = |part: &Poly| CostOrder::of(&quantities.formula(program, part));
        let shares = proof.results.timing.iter().flat_map(|timing| &timing.shares);
        let formula = quantities.formula(program, bound);
        Cost::of(Bounded {
            order: order(bound),
            text: formula.to_string(),
            parts: vec![],
            shares: shares.map(|(span, share)| (*span, order(share))).collect(),
            basis: Basis::Search(formula, proof),
            effort,
        })
    }

    /// None if the program has charges, or no time bound.
    pub(crate) fn by_time(program: &Program, time: &Time) -> Option<Cost> {
        let bound = time.bound().filter(|_| !program.charges())?;
        time.degree().filter(|degree| *degree <= DEGREE.into())?;
        let sizes = (0..program.main.attributes as u32).map(|x| program.size_of(VarId(x)));
        let mut orders = Vec::from_iter(sizes.map(Formula::Measure));
        let order = |part: &Poly, orders: &[CostBound]| {
            CostOrder::of(&Formula::of(part, &|x| orders[x as usize].clone()))
        };
        let degree = time.parts().degrees();
        for (_, part) in &time.parts().shared {
            // A part of a higher degree is in no bound on time.
            let part = if degree(part) <= DEGREE.into() { part } else { &Poly::zero() };
            orders.push(order(part, &orders).formula());
        }
        Some(Cost::of(Bounded {
            order: order(bound, &orders),
            text: time.show(program, bound),
            parts: time.parts().written_parts(program).into_iter().collect(),
            shares: time.shares.iter().map(|(span, it)| (*span, order(it, &orders))).collect(),
            basis: Basis::Time,
            effort: Effort::WHOLE,
        }))
    }

    fn of(bounded: Bounded) -> Cost {
        Cost { found: Ok(bounded), seems_endless: false }
    }

    /// The title of `cause` is the cause alone.
    pub(crate) fn unknown(cause: Diagnostic) -> Cost {
        let title = format!("no bound on cost: {}", cause.title);
        Cost::because(Diagnostic { title, ..cause })
    }

    pub(crate) fn because(reason: Diagnostic) -> Cost {
        Cost { found: Err(reason), seems_endless: false }
    }

    /// This one, unless it has no bound or the other has an order that is no higher.
    pub(crate) fn or_else(self, other: Option<Cost>) -> Cost {
        let is_as_good = |it: &Cost| {
            let (own, its) = (self.bounded(), it.bounded());
            own.zip(its).is_none_or(|(own, its)| its.order.is_within(&own.order))
        };
        other.filter(is_as_good).unwrap_or(self)
    }

    pub(crate) fn bounded(&self) -> Option<&Bounded> {
        self.found.as_ref().ok()
    }

    /// The bound and its proof, unless it has none or the one of time.
    pub(crate) fn searched(&self) -> Option<(&CostBound, &Proof)> {
        match &self.bounded()?.basis {
            Basis::Search(formula, proof) => Some((formula, proof)),
            Basis::Time => None,
        }
    }

    /// Such as `1 + 2*a.length*log(a.length)`. It may name [`Self::parts`].
    pub fn bound(&self) -> Option<&str> {
        Some(&self.bounded()?.text)
    }

    /// The shared parts of the bound, each after its name.
    pub fn parts(&self) -> &[(String, String)] {
        self.bounded().map_or(&[], |it| &it.parts)
    }

    /// Such as `a.length*log(a.length)`.
    pub fn order(&self) -> Option<String> {
        Some(self.bounded()?.order.to_string())
    }

    /// Why there is no bound.
    pub fn reason(&self) -> Option<&Diagnostic> {
        self.found.as_ref().err()
    }
}
