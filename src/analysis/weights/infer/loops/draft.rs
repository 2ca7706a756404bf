//! The parts of a weight: for the header values that feed on each other, a polynomial that no round makes larger.
//!
//! A weight is `max(measures, resets) + potential + time * gain`. The *measures*
//! are sums of header values: whatever a round makes of one is another, plus at most the
//! *gain*, or a *reset* that does not depend on them. The *potential* is a sum of
//! other header values that pays for part of the gain as it shrinks.

use std::rc::Rc;

use num_traits::One;

use super::entry::{by_cases, lift_rest};
use super::rounds::{after_round, headers_in, is_header};
use crate::analysis::weights::infer::context::Context;
use crate::analysis::weights::infer::failure::{Failure, Found, Growth, Trouble};
use crate::analysis::weights::infer::known::tracked;
use crate::analysis::weights::infer::parts::{Fold, fold, reach_by_anatomy};
use crate::analysis::weights::proof::Chain;
use crate::analysis::weights::transition::{SummaryId, SymId};
use crate::arithmetic::polynomial::{Normal, Poly};

/// The most measures that a weight has beyond those that it was asked for.
const MEASURES: usize = 24;

/// What a weight is wanted for.
#[derive(Clone)]
pub struct Request {
    pub summary: SummaryId,
    pub members: Vec<SymId>,
    pub measures: Vec<Normal>,
    /// Whether the members have weights already, so that their entry values can bound what is left over.
    pub bounded: bool,
}

/// The parts of a weight.
pub struct Draft {
    /// Each measure, and what a round makes of it plus the potential.
    pub steps: Vec<(Normal, Chain)>,
    pub potential: Normal,
    pub resets: Vec<Poly>,
    /// The gains over the header values, and over the entry values.
    pub gains: Vec<(Normal, Poly)>,
}

impl Draft {
    pub fn gain(&self) -> Poly {
        largest(self.gains.iter().map(|gain| gain.1.clone()).collect())
    }
}

/// The maximum, simplified if the prover can follow.
pub fn largest(mut cases: Vec<Poly>) -> Poly {
    cases.retain(|case| !case.is_zero());
    cases.sort();
    cases.dedup();
    let mut chain = Chain::new(Poly::maximum(cases));
    chain.simplify();
    chain.top
}

pub fn with_potential(measure: &Normal, potential: &Normal) -> Poly {
    Poly::sum([measure, potential].into_iter().filter(|part| !part.is_zero()).map(Normal::written))
}

/// Finds the measures, resets and gains that go with a potential.
pub fn make_draft(
    cx: &mut Context,
    request: &Request,
    potential: Normal,
    strict: bool,
) -> Found<Draft> {
    let summary = request.summary;
    let (mut members, mut measures) = (request.members.clone(), request.measures.clone());
    let payers: Vec<SymId> = headers_in(cx, summary, &potential.written());
    let at = cx.transitions.round_end(summary).unwrap_or(cx.transitions.loops[&summary].start);
    // Folding loses too much under a power, as in `Head^2 + Tail^2 <= L^2`.
    let squares = potential.terms().any(|(m, _)| {
        m.atoms().iter().filter(|atom| atom.mentions(|x| payers.contains(&x))).count() > 1
    });
    let mut draft = Draft { steps: vec![], potential, resets: vec![], gains: vec![] };
    while let Some(measure) = measures.get(draft.steps.len()).cloned() {
        let mut chain =
            after_round(cx, summary, &with_potential(&measure, &draft.potential), strict)?;
        if measure.as_atom().is_none() {
            // Parts that are added up may have been folded into the access path around them.
            let around = |&header: &SymId| {
                request.members.iter().any(|&member| cx.symbols.within(member, &[header]))
            };
            members.extend(chain.top.vars().into_iter().filter(around));
        }
        by_cases(cx, summary, &mut chain, &[&members[..], &payers].concat(), |cx, case| {
            if squares
                && reach_by_anatomy(cx, case, &with_potential(&measure, &draft.potential), at)
            {
                return Ok(());
            }
            fold(cx, case, at, |cx, part, _| match is_header(cx, summary, part) {
                false => Fold::Never,
                true if members.contains(&part) || payers.contains(&part) => Fold::Never,
                true if !tracked(cx, part) || cx.symbols.within(part, &payers) => Fold::Always,
                true => Fold::Never,
            });
            let whole = Normal::of(&case.top).ok_or(Failure::TooLarge)?;
            let paid = whole.common(&draft.potential);
            let fed = whole.minus(&paid).filter(|m, _| m.mentions(|x| members.contains(&x)));
            let linear = fed.filter(|m, _| matches!(m.atoms(), [atom] if atom.as_var().is_some()));
            let once = linear.terms().fold(Normal::default(), |sum, (m, _)| {
                sum.plus(Normal::term(m.clone(), One::one()))
            });
            if once != fed && !request.bounded {
                let growth = if linear == fed { Growth::Added } else { Growth::Multiplied };
                return Err(no_weight(cx, summary, &request.members, growth));
            }
            let (rest, lifted) = lift_rest(cx, summary, case, paid.plus(once.clone()))?;
            if once.is_zero() && !measure.is_zero() {
                // A reset beside a potential is a measure without header values.
                if !lifted.is_zero() && !draft.potential.is_zero() && !measures.contains(&once) {
                    measures.push(once);
                }
                draft.resets.push(lifted);
                return Ok(());
            }
            draft.gains.push((rest, lifted));
            if !measures.iter().any(|known| once.within(known)) {
                measures.push(once);
            }
            Ok(())
        })?;
        if measures.len() > request.measures.len() + MEASURES {
            return Err(no_weight(cx, summary, &request.members, Growth::Added));
        }
        draft.steps.push((measure, chain));
    }
    Ok(draft)
}

/// The failure of these header values to have a weight.
pub fn no_weight(cx: &Context, header: SummaryId, members: &[SymId], growth: Growth) -> Failure {
    let of = &cx.transitions.summaries[header];
    let holds = |shape: &SymId| members.iter().any(|&member| cx.symbols.root(member) == *shape);
    let holders = of.changed.iter().zip(&of.shapes).filter(|(_, shape)| holds(shape));
    let names = members.iter().map(|&member| cx.label(member).to_string()).collect();
    let variables = holders.map(|(x, _)| *x).collect();
    Failure::NoWeight(Rc::new(Trouble { header, names, variables, growth }))
}
