//! Works through the [`TECHNIQUES`] while some bound is missing or may be loose, and keeps the best result.

mod cost;
mod progress;
mod techniques;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;

pub use self::cost::{Costing, Effort, search as search_cost};
use self::progress::Progress;
pub use self::progress::{Found, KnownBounds};
use self::techniques::{On, Share, Step, TECHNIQUES, Technique};
use super::attempt::Attempt;
use super::bounds::BoundTable;
use super::diagnosis::Diagnosis;
use super::explosion::Target;
use super::goal::Goal;
use super::ids::Locations;
use super::invariants::infer;
use super::measures::{Domain, Model, Uses, measures};
use super::proof::audit;
use super::refinement::{Refinement, refine};
use super::symbolic::{CutPoints, paths};
use super::system::{Graph, TransitionSystem};
use super::{explosion, nontermination};
use crate::arithmetic::linear::{Fuel, Meter};
use crate::language::program::Program;

/// The fuel for one transition system, and that which each command adds.
const BASE: u64 = 40_000_000;
const PER_COMMAND: u64 = 20_000;
/// How much less a program in the paper's language gets, if it has its answers already.
const LIGHT: u64 = 12;
/// For how many systems the pool has fuel at first.
const SYSTEMS: u64 = 3;
/// What is left of it once time has a bound, or as much as that took if it is more. It is half once all sizes have one too.
const POLISH: u64 = 4_000_000;
/// All the fuel for a program whose bounds are linear.
const TRIFLE: u64 = 250_000;
const TRIFLE_WITH_CALLS: u64 = 1_500_000;
/// With more atoms at all locations than this, only single atoms have invariants.
const THOROUGH: usize = 1_200;

/// A graph that has been searched, with its invariants.
struct Searched {
    graph: Graph,
    /// The locations that a finer one may help.
    suspects: Locations,
    /// The work that the invariants took, or half of all the work if the sizes dominate it.
    work: u64,
}

/// What has been done in one domain.
struct Tried<'m> {
    model: Model<'m>,
    /// With one location for each cut.
    plain: Option<Searched>,
    /// The finer graphs. Two refinements often give the same one.
    refined: Vec<Graph>,
}

struct Strategy<'m> {
    program: &'m Program,
    cuts: &'m CutPoints<'m>,
    uses: Uses,
    progress: Progress,
    pool: Fuel,
    /// The most fuel for one transition system.
    allowance: u64,
    /// The reading of the meter at the start.
    began: u64,
    taken: Vec<(Domain, Step)>,
    tried: BTreeMap<Domain, Tried<'m>>,
    /// The best first.
    leaders: Vec<Domain>,
}

/// The fuel that a search for these sizes is usually given.
pub fn fuel_for(program: &Program, goals: &[Goal], known: &KnownBounds) -> Fuel {
    let is_light = known.decide(goals) && program.beyond_classic().is_none();
    let base = if is_light { BASE / LIGHT } else { BASE };
    Meter::default().fuel(SYSTEMS * (base + PER_COMMAND * program.used_commands() as u64))
}

/// Bounds the time of `main` and the sizes in `goals`, or shows that they have no bound.
/// The fewer the goals, the less is done.
pub fn search(program: &Program, goals: &[Goal], known: KnownBounds, pool: Fuel) -> Found {
    let (fuel, is_timed) = (pool.left(), known.is_timed);
    let found = match &paths::of_program(program, &pool.share(fuel / SYSTEMS)) {
        Some(cuts) => by_techniques(program, cuts, (goals, known.clone()), pool.clone()),
        None => {
            let endless = program.recurs().then(|| nontermination::search(program, &pool.meter));
            Found { endless: endless.flatten(), ..Found::nothing(program) }
        }
    };
    let has =
        |found: &Found, goal: Goal| found.proof.as_ref().is_some_and(|it| it.bound(goal).is_some());
    if is_timed
        || has(&found, Goal::Time)
        || found.endless.is_some()
        || found.time_explodes.is_some()
    {
        return found;
    }
    // A program that works on fixed data may just be run to its end.
    let pool = pool.meter.fuel(fuel / SYSTEMS);
    let other = paths::unrolled(program, &pool)
        .map(|cuts| by_techniques(program, &cuts, (goals, known), pool));
    let is_better = |other: &Found| {
        has(other, Goal::Time) && goals.iter().all(|&it| has(other, it) || !has(&found, it))
    };
    other.filter(is_better).unwrap_or(found)
}

fn by_techniques<'m>(
    program: &'m Program,
    cuts: &'m CutPoints<'m>,
    (goals, known): (&[Goal], KnownBounds),
    pool: Fuel,
) -> Found {
    let (began, allowance, found) =
        (pool.meter.spent(), pool.left() / SYSTEMS, Found::nothing(program));
    let is_classic = program.beyond_classic().is_none();
    let progress = Progress { goals: goals.to_vec(), known, is_classic, found, best: None };
    let (uses, (taken, tried, leaders)) = (Uses::of(cuts), Default::default());
    let mut strategy =
        Strategy { program, cuts, uses, progress, pool, allowance, began, taken, tried, leaders };
    TECHNIQUES.iter().for_each(|technique| strategy.apply(technique));
    strategy.progress.found
}

impl Strategy<'_> {
    /// Gives a technique its share, and settles with the pool afterwards.
    fn apply(&mut self, technique: &Technique) {
        let domains: Vec<_> = match technique.on {
            On::One(domain) => {
                Vec::from_iter(measures(self.program, &self.uses, domain).map(|_| domain))
            }
            On::Leaders => self.leaders.iter().copied().take(2).collect(),
        };
        if domains.is_empty() || !(technique.when)(&self.progress) {
            return;
        }
        let (meter, left) = (self.pool.meter.clone(), self.pool.left());
        let (began, before) = (meter.spent(), self.progress.best.clone());
        match technique.share {
            Share::Pool | Share::Trial => {}
            Share::AtLeast(work) => self.pool = meter.fuel(left.max(work.min(self.allowance))),
            Share::Own if self.progress.is_open() => self.pool = meter.fuel(self.allowance / 2),
            Share::Own => self.pool = meter.fuel(POLISH / 2),
        }
        for &step in technique.steps {
            let is_late =
                matches!(technique.share, Share::Trial) && meter.spent() > began + self.allowance;
            for &domain in &domains {
                if !is_late
                    && (technique.when)(&self.progress)
                    && !self.taken.contains(&(domain, step))
                {
                    self.take(domain, step, technique.share);
                }
            }
        }
        match technique.share {
            Share::Trial if (technique.when)(&self.progress) => {
                self.pool.add(meter.spent() - began)
            }
            Share::Own if self.progress.best != before && self.progress.is_polishing() => {
                self.pool = meter.fuel(left.min(POLISH / 2))
            }
            Share::Own => self.pool = meter.fuel(left),
            _ => {}
        }
    }

    fn take(&mut self, domain: Domain, step: Step, share: Share) {
        self.taken.push((domain, step));
        match step {
            Step::Refute => self.refute(),
            _ if self.pool.is_spent() => {}
            Step::Bound => {
                let finer = measures(self.program, &self.uses, domain).unwrap_or_default();
                let model = Model::new(self.program, self.cuts, finer, &self.pool.meter);
                let before = self.progress.best.clone();
                let plain = self.bound(&model, Graph::of(&model));
                self.tried.insert(domain, Tried { model, plain, refined: vec![] });
                // A domain leads if it has helped, and comes second if nothing has.
                match share {
                    Share::Trial | Share::Own => {}
                    _ if self.progress.best != before => self.leaders.insert(0, domain),
                    _ if self.progress.time().is_none() => {
                        self.leaders.insert(self.leaders.len().min(1), domain)
                    }
                    _ => {}
                }
            }
            Step::Refine(how) => {
                let Some(mut tried) = self.tried.remove(&domain) else { return };
                if let Some(finer) =
                    self.finer(&tried, how).filter(|it| !tried.refined.contains(it))
                {
                    tried.refined.push(finer.clone());
                    self.bound(&tried.model, finer);
                }
                self.tried.insert(domain, tried);
            }
        }
    }

    fn trifle(&self) -> u64 {
        if self.program.used_methods().is_empty() { TRIFLE } else { TRIFLE_WITH_CALLS }
    }

    fn refute(&mut self) {
        let (program, meter, progress) =
            (self.program, self.pool.meter.clone(), &mut self.progress);
        let began = meter.spent();
        if progress.lacks_time() {
            progress.found.endless = nontermination::search(program, &meter);
        }
        if progress.lacks_time() && progress.found.endless.is_none() {
            progress.found.time_explodes = explosion::search(program, Target::Time, &meter);
        }
        let is_missing = |goal: &Goal| {
            matches!(goal, Goal::Final(_))
                && !progress.known.degrees.contains_key(goal)
                && progress.found.proof.as_ref().is_none_or(|it| it.bound(*goal).is_none())
        };
        // In the paper's language they are sought before this search starts.
        if !progress.is_classic && progress.goals.iter().any(is_missing) {
            progress.found.sizes_explode = explosion::search(program, Target::Sizes, &meter);
        }
        self.pool.add(meter.spent() - began);
        // With such runs, little is left to find.
        let progress = &self.progress;
        if progress.sizes_explode() && (progress.time_explodes() || !progress.lacks_time()) {
            self.pool = self.pool.share(self.trifle());
        } else if progress.time_explodes() {
            self.pool = self.pool.share(POLISH);
        }
    }

    /// A refinement of the plain graph, if it is finer and worth a search.
    fn finer(&self, tried: &Tried, how: Refinement) -> Option<Graph> {
        let Searched { graph, suspects, work } =
            tried.plain.as_ref().filter(|it| !it.suspects.is_empty())?;
        let finer = refine(&tried.model, graph, suspects, how, &self.pool.share(self.allowance))?;
        let [old, new] = [graph, &finer].map(|it| it.locations.len() as u64 - 1);
        // Invariants are about half the work, and take about as long for each location as before.
        let expected = 2 * work * new / old;
        // Splitting locations seldom helps sizes, so with linear time it has to be cheap.
        let is_dear = expected > TRIFLE_WITH_CALLS
            && !self.progress.has_steep_time()
            && self.progress.best.as_ref().is_some_and(|best| best.missing == 0);
        let is_in_reach = !self.progress.is_polishing() || !is_dear && expected < self.pool.left();
        (new > old && is_in_reach).then_some(finer)
    }

    /// Searches one graph.
    fn bound(&mut self, model: &Model, mut graph: Graph) -> Option<Searched> {
        let (fuel, began) = (self.pool.share(self.allowance), model.meter.spent());
        let atoms: usize =
            graph.locations.iter().map(|location| model.atoms[location.cut].len()).sum();
        infer(model, &mut graph, atoms <= THOROUGH, &fuel)?;
        let mut work = model.meter.spent() - began;
        let system = TransitionSystem::new(model, graph);
        let mut table = BoundTable::new(model, &system, fuel);
        if self.progress.is_polishing() {
            table.overdraft = 0;
        }
        // A linear peak is as good as any.
        let mut goals = self.progress.goals.clone();
        goals.retain(|goal| {
            *goal != Goal::Peak
                || self.progress.known.degrees.get(goal).is_none_or(|&degree| degree > 1)
        });
        let mut attempt = Attempt::new(table, goals);
        if model.tuning.sizes_dominate {
            work = (model.meter.spent() - began) / 2;
        }
        let suspects = attempt.suspects();
        if self.progress.gains_by(&self.progress.score(&attempt.table, &attempt.results)) {
            self.adopt(&mut attempt)?;
        }
        Some(Searched { graph: system.graph, suspects, work })
    }

    /// Keeps the results that have a proof, if they are still the best. None if the system itself has none.
    fn adopt(&mut self, attempt: &mut Attempt) -> Option<()> {
        let (diagnosis, proof) = (Diagnosis::of(attempt), audit(attempt)?);
        let (trifle, progress) = (self.trifle(), &mut self.progress);
        let score = progress.score(&attempt.table, &proof.results);
        if !progress.gains_by(&score) {
            return Some(());
        }
        let (was_polishing, spent) =
            (progress.is_polishing(), self.pool.meter.spent() - self.began);
        let polish = if score.missing > 0 { POLISH } else { POLISH / 2 };
        (progress.best, progress.found.proof, progress.found.diagnosis) =
            (Some(score), Some(proof), diagnosis);
        if !progress.may_be_loose() {
            self.pool = self.pool.share(trifle.saturating_sub(spent));
        } else if progress.is_polishing() && !was_polishing {
            self.pool = self.pool.share(polish.min(self.allowance / 2).max(spent));
        }
        Some(())
    }
}
