//! The `@bound` annotations: each follows from the bound that was found, or a run exceeds it,
//! or neither could be shown.

pub(crate) mod cost;
mod counterexample;
pub(crate) mod theta;

use num_bigint::BigUint;

use self::counterexample::{Counterexample, Ran};
use crate::analysis::answer::Bounds;
use crate::analysis::time::Time;
use crate::arithmetic::polynomial::{self, Hint, Normal, Poly, prove, prove_briefly, simplify};
use crate::language::diagnostic::Diagnostic;
use crate::language::program::{Annotation, Claim, Program, VarId};
use crate::language::span::Span;

/// The most symbols that a bound may have while its shared parts are written out.
const MAX_OPENED: u32 = 5_000;

/// The claims about these attributes, each as its attribute and its bound.
pub fn about<'a>(
    program: &'a Program,
    only: &[VarId],
) -> impl Iterator<Item = (VarId, &'a Annotation)> {
    let all = program.claims.iter().filter_map(|claim| Some((claim.attribute()?, &claim.bound)));
    all.filter(|(x, _)| only.contains(x))
}

/// The claims about these attributes that do not follow from `bounds`.
pub fn failures(program: &Program, bounds: &Bounds, only: &[VarId]) -> Vec<Diagnostic> {
    about(program, only).filter_map(|claim| failure(program, bounds, claim)).collect()
}

/// Whether a claim about an attribute follows from `bounds`.
pub fn follows(bounds: &Bounds, (x, claimed): (VarId, &Annotation)) -> bool {
    bounds.attributes[x.0 as usize]
        .as_ref()
        .is_some_and(|found| lead(bounds, found, &claimed.poly).is_some())
}

/// The message for such a claim, unless it follows.
pub fn failure(
    program: &Program,
    bounds: &Bounds,
    (x, claimed): (VarId, &Annotation),
) -> Option<Diagnostic> {
    let (name, x) = (&program.main.variable(x).name, x.0 as usize);
    let (found, result) = (bounds.attributes[x].as_ref(), format!("{name} ends with size"));
    doubt(program, (bounds, found), claimed, (name, &result), &|ran| Some(ran.last?[x].size()))
}

/// How a claim follows from a bound with these shared parts: the `way` of `coq/Arithmetic/Claims.v`.
/// Each step opens the shared parts by one level, and the last one ends in the claim.
pub(crate) fn lead(bounds: &Bounds, found: &Poly, claimed: &Poly) -> Option<Vec<(Poly, Hint)>> {
    let (mut way, opened) = open_all(bounds, found)?;
    way.push((claimed.clone(), prove(&polynomial::Claim::new(opened, claimed.clone()))?));
    Some(way)
}

/// A bound over the attributes alone, after the steps that lead to it.
pub(crate) fn open_all(bounds: &Bounds, found: &Poly) -> Option<(Vec<(Poly, Hint)>, Poly)> {
    let attributes = bounds.attributes.len() as u32;
    let part = |y: u32| Some(bounds.shared[y.checked_sub(attributes)? as usize].1.clone());
    let (mut way, mut bound) = (vec![], found.clone());
    loop {
        let opened = bound.subst(|y| part(y).unwrap_or_else(|| Poly::var(y)));
        if opened.size() > MAX_OPENED || Normal::of(&opened).is_none() {
            return None;
        }
        if !opened.mentions(|y| y >= attributes) {
            return Some((way, opened));
        }
        let simpler = simplify(&opened);
        let hint = prove_briefly(&polynomial::Claim::new(opened.clone(), simpler.clone()));
        let step = hint.map_or((opened, Hint::Done), |hint| (simpler, hint));
        bound = step.0.clone();
        way.push(step);
    }
}

/// The message for a claim about time, unless it follows from the bound that was found.
pub(crate) fn time_failure(program: &Program, time: &Time, claim: &Claim) -> Option<Diagnostic> {
    let (found, words) = ((time.parts(), time.bound()), ("time", "the run comes to time"));
    doubt(program, found, &claim.bound, words, &|ran| Some(ran.time.into()))
}

/// The message for a claim, unless it follows from the bound that was found.
fn doubt(
    program: &Program,
    (bounds, found): (&Bounds, Option<&Poly>),
    claimed: &Annotation,
    (name, result): (&str, &str),
    measured: &dyn Fn(&Ran) -> Option<BigUint>,
) -> Option<Diagnostic> {
    if found.and_then(|found| lead(bounds, found, &claimed.poly)).is_some() {
        return None;
    }
    let text = format!("{name} <= {}", bounds.show(program, &claimed.poly));
    let gap = found.and_then(|found| open_all(bounds, found)).and_then(|(_, found)| {
        polynomial::falsify(&polynomial::Claim::new(found, claimed.poly.clone()))
    });
    let judge = |ran: &Ran| {
        let allowed = claimed.poly.eval(&|x| ran.input[x as usize].size());
        Some((measured(ran)?, allowed)).filter(|(size, most)| size > most)
    };
    let exceeding = counterexample::find(program, &judge, gap.as_deref());
    let failure = refuted((&text, claimed.span), result, exceeding);
    Some(match found {
        Some(found) if !found.mentions(|y| y as usize >= bounds.attributes.len()) => failure
            .note(format!("the bound that was found is {name} <= {}", bounds.show(program, found))),
        Some(_) => failure,
        None => failure.note(format!("no bound was found for {name}")),
    })
}

/// The message for a claim that does not follow, with a run that exceeds it if one is known.
fn refuted(
    (claim, span): (&str, Span),
    result: &str,
    exceeding: Option<Counterexample<(BigUint, BigUint)>>,
) -> Diagnostic {
    match exceeding {
        Some(Counterexample { input, excess: (size, allowed) }) => {
            Diagnostic::error(format!("the claim {claim} is false"))
                .label(span, "a run exceeds this bound")
                .note(format!("on the input {input}"))
                .note(format!("{result} {size}, and the claim allows {allowed}"))
        }
        None => {
            Diagnostic::error(format!("oo2coq can neither prove nor falsify the claim {claim}"))
                .label(span, "no proof was found, and no run that exceeds it")
        }
    }
}
