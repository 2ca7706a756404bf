//! The paths of one run that cannot fail, with bands for its arrays: `coq/Runs/Pursuit.v`.
//!
//! The bands are guessed from [`samples`] of real runs. Those that some path does not keep are dropped, as in Houdini.

mod guesses;
mod samples;

use std::collections::BTreeSet;

pub use self::guesses::{Detail, guess};
pub use self::samples::{Samples, sample};
use super::bounds::BoundTable;
use super::invariants::infer;
use super::measures::{Model, Reach};
use super::proof::{Auditor, Evidence, closure};
use super::symbolic::{Bands, CutPoints, FollowedRun, paths};
use super::system::{Graph, TransitionSystem};
use crate::arithmetic::linear::Fuel;
use crate::language::program::Program;

/// How often claims are dropped before the run is given up.
const ROUNDS: usize = 4;

/// A run, with the cuts that it has without bands.
pub struct Pursuit<'p, 'c> {
    pub program: &'c Program,
    pub followed: &'p FollowedRun<'c, 'p>,
    pub cuts: CutPoints<'c>,
    pub fuel: &'p Fuel,
}

impl<'p, 'c> Pursuit<'p, 'c> {
    pub fn new(
        program: &'c Program,
        followed: &'p FollowedRun<'c, 'p>,
        fuel: &'p Fuel,
    ) -> Option<Self> {
        Some(Pursuit {
            program,
            followed,
            cuts: paths::of_run(program, followed, None, fuel)?,
            fuel,
        })
    }

    pub fn model<'m>(&self, cuts: &'m CutPoints<'m>) -> Model<'m>
    where
        'c: 'm,
    {
        let linked = BTreeSet::from_iter(self.followed.kinds.iter().map(|kind| kind.class));
        let mut model = Model::sliced(self.program, cuts, &linked, Reach::Safety, &self.fuel.meter);
        model.tuning.waits_for_summaries = true;
        model
    }

    /// Hands `finish` a system with the proof that no path fails or leaves it, under those of the bands that hold.
    pub fn closed<T>(
        &self,
        mut bands: Bands,
        finish: impl FnOnce(&mut BoundTable, Evidence) -> Option<T>,
    ) -> Option<T> {
        for _ in 0..ROUNDS {
            let banded = match bands.iter().all(Vec::is_empty) {
                true => None,
                false => Some(paths::of_run(
                    self.program,
                    self.followed,
                    Some((&self.cuts, &bands)),
                    self.fuel,
                )?),
            };
            let model = self.model(banded.as_ref().unwrap_or(&self.cuts));
            let mut graph = Graph::of(&model);
            infer(&model, &mut graph, true, self.fuel)?;
            let system = TransitionSystem::new(&model, graph);
            let mut table = BoundTable::new(&model, &system, self.fuel.clone());
            let mut auditor = Auditor::new(&mut table);
            let broken = auditor.broken_claims();

            if broken.is_empty() {
                let kept = auditor.evidence;
                let evidence = closure(&mut table, kept)?;
                return finish(&mut table, evidence);
            }
            for (cut, [band, claim]) in broken.into_iter().rev() {
                bands[cut][band].claims.remove(claim);
            }
            bands.iter_mut().for_each(|all| all.retain(|band| !band.claims.is_empty()));
        }
        None
    }
}
