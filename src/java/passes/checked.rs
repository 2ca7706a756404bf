//! The order of the passes, from a unit as it is lowered to those that are printed.

use std::collections::BTreeSet;

use super::calls::Calls;
use super::effects::{Effects, effects};
use super::flow::Flow;
use super::references::Effort;
use super::{copies, forgetting, nulls, references, tidy};
use crate::java::ir::{Expr, Refusal, Unit};

/// The steps and the work of each try. Shorter paths need less work, and forget more.
const EFFORTS: [(usize, usize); 4] = [(4, 200_000), (2, 400_000), (1, 1_000_000), (0, 100_000_000)];

/// Under these effects, copying the values of a unit does what Java does.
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

pub fn versions(mut unit: Unit) -> Refusal<Versions> {
    let mut flow = Flow::of(&mut unit);
    nulls::separate(&mut unit, &mut flow);
    unit.forms.narrow_result(flow.of_result());
    tidy::tidy(&mut unit, None);
    let differ = unit.has(|it| it.expressions().iter().any(|it| it.has(|it| *it == Expr::Exact)));
    let mut for_runs = differ.then(|| unit.clone());
    tidy::tidy(&mut unit, Some(false));
    copies::shorten(&mut unit);
    let checked = check(&mut unit, &mut flow)?;
    let for_runs = for_runs.take().map(|mut other| {
        tidy::tidy(&mut other, Some(true));
        copies::shorten(&mut other);
        share_variables(&unit, &mut other);
        let checked = check(&mut other, &mut flow)?;
        share_variables(&other, &mut unit);
        Refusal::Ok((other, checked))
    });
    Ok(Versions { for_runs: for_runs.transpose()?, for_bounds: (unit, checked) })
}

fn share_variables(from: &Unit, to: &mut Unit) {
    to.methods
        .iter_mut()
        .zip(&from.methods)
        .for_each(|(to, from)| to.variables.clone_from(&from.variables));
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
