//! The order of the passes, from a unit as it is lowered to those that are printed.

use std::collections::BTreeSet;

use super::calls::Calls;
use super::effects::{Effects, effects};
use super::flow::Flow;
use super::references::Effort;
use super::{arena, copies, forgetting, nulls, references, tidy};
use crate::java::ir::{Expr, Refusal, Unit};

/// The steps and the work of each try. Shorter paths need less work, and forget more.
const EFFORTS: [(usize, usize); 4] = [(4, 200_000), (2, 400_000), (1, 1_000_000), (0, 100_000_000)];

/// Under these effects, copying the values of a unit does what Java does.
#[derive(Clone)]
pub struct Checked {
    pub effects: Vec<Effects>,
    pub calls: Calls,
}

/// Both have the same records, fields and variables.
pub struct Versions {
    pub for_bounds: (Unit, Checked),
    /// There is none if it would be the same.
    pub for_runs: Option<(Unit, Checked)>,
}

/// With copies for references, and if that forgets less, with indices for some. Each is true of the Java.
pub fn versions(mut unit: Unit) -> Refusal<(Versions, Option<Versions>)> {
    let mut flow = Flow::of(&mut unit);
    nulls::separate(&mut unit, &mut flow);
    unit.forms.narrow_result(flow.of_result());
    tidy::tidy(&mut unit, None);
    let nodes = flow.inner_nodes(&unit);
    let spare = (!nodes.is_empty()).then(|| unit.clone());
    let copying = both(unit, &mut flow)?;
    let losses = |it: &Versions| forgetting::losses(&it.for_bounds.0);
    let Some(mut unit) = spare.filter(|_| losses(&copying) > 0) else { return Ok((copying, None)) };
    arena::rewrite(&mut unit, &flow, &nodes);
    let mut flow = Flow::of(&mut unit);
    let Some(indexed) = both(unit, &mut flow).ok().filter(|it| losses(it) < losses(&copying))
    else {
        return Ok((copying, None));
    };
    let (mut for_bounds, mut for_runs) =
        (copying.for_bounds, indexed.for_runs.as_ref().unwrap_or(&indexed.for_bounds).clone());
    share_variables(&mut for_bounds.0, &mut for_runs.0);
    Ok((Versions { for_bounds, for_runs: Some(for_runs) }, Some(indexed)))
}

fn both(mut unit: Unit, flow: &mut Flow) -> Refusal<Versions> {
    forgetting::forget_identities(&mut unit);
    let differ = unit.has(|it| it.expressions().iter().any(|it| it.has(|it| *it == Expr::Exact)));
    let mut for_runs = differ.then(|| unit.clone());
    tidy::tidy(&mut unit, Some(false));
    copies::shorten(&mut unit);
    let checked = check(&mut unit, flow)?;
    let for_runs = for_runs.take().map(|mut other| {
        tidy::tidy(&mut other, Some(true));
        copies::shorten(&mut other);
        share_variables(&mut unit, &mut other);
        let checked = check(&mut other, flow)?;
        share_variables(&mut unit, &mut other);
        Refusal::Ok((other, checked))
    });
    Ok(Versions { for_runs: for_runs.transpose()?, for_bounds: (unit, checked) })
}

/// The variables that only one of them has are temporaries, or the unit's own.
fn share_variables(unit: &mut Unit, for_runs: &mut Unit) {
    unit.own_statics.clone_from(&for_runs.own_statics);
    for (first, second) in unit.methods.iter_mut().zip(&mut for_runs.methods) {
        let mut both = [&mut first.variables, &mut second.variables];
        both.sort_by_key(|it| it.len());
        let [fewer, more] = both;
        fewer.extend_from_slice(&more[fewer.len()..]);
    }
}

/// Forgets what the check on references finds, until that finds nothing.
fn check(unit: &mut Unit, flow: &mut Flow) -> Refusal<Checked> {
    let (calls, mut copied) = (Calls::of(unit), BTreeSet::new());
    let [mut effort, lesser @ ..] = EFFORTS.map(|(steps, work)| Effort { steps, work });
    let mut lesser = lesser.into_iter();
    loop {
        let effects = effects(unit, &calls, &copied);
        let faults = match references::check(unit, (&calls, &effects, flow), &mut effort) {
            Ok(faults) => faults,
            Err(refusal) => {
                effort = lesser.next().ok_or(refusal)?;
                continue;
            }
        };
        if !faults.outlived.is_empty() {
            copied.extend(faults.outlived);
        } else if !faults.overlapping.is_empty() {
            copied.extend(forgetting::copy_arguments(unit, flow, &faults.overlapping));
        } else if !faults.stale.is_empty() {
            forgetting::forget_places(unit, &faults.stale);
        } else {
            forgetting::forget_outputs(unit, &faults.outputs);
            return Ok(Checked { effects, calls });
        }
    }
}
