//! Tries ever finer graphs and measures, for as long as some bound is missing or may be loose.

use std::collections::BTreeSet;

use super::attempt::Attempt;
use super::audit::audit;
use super::chart::Chart;
use super::dossier::Dossier;
use super::endless::{self, Endless};
use super::explosion::{self, Explosion, Target};
use super::finer::{self, Finer};
use super::form::Measure;
use super::graph::Graph;
use super::invariants::infer;
use super::knowledge::{Contract, Fact};
use super::ledger::Ledger;
use super::model::Model;
use super::paths::{self, Cut};
use super::refine::{Refinement, refine};
use super::timing::Timing;
use super::trouble::Troubles;
use crate::linear::Tableau;
use crate::program::Program;

/// The work that one graph may take, and that which each command adds. It is counted in arithmetic
/// and never in time, so that every machine gives the same answer.
const BASE: u64 = 40_000_000;
const PER_COMMAND: u64 = 20_000;
/// How much less a program in the paper's language gets, if it has its answers already.
const LIGHT: u64 = 12;
/// How many times that all graphs together may take while time has no bound.
const RUNGS: u64 = 3;
/// The work for finer graphs once time has a bound, or as much as that took if it is more. It is half once all sizes have one too.
const POLISH: u64 = 4_000_000;
/// That for the graph which counts cells, while time is not linear.
const COUNTING: u64 = 6_000_000;
/// All the work for a program whose bounds are linear.
const TRIFLE: u64 = 250_000;
const TRIFLE_WITH_CALLS: u64 = 1_500_000;
/// Bounds of the same degree are better if none rises above the first share of its old value, and one falls below the second.
/// The second pair counts only in the paper's language, where a few more calls are worth a smaller size.
const MARGINS: [(f64, f64); 2] = [(1.0, 0.998), (1.05, 0.9)];
/// An estimate that no bound of a low degree has, unless its coefficients are large.
const HUGE: f64 = 1e10;
/// With more atoms at all nodes than this, only single atoms have invariants.
const THOROUGH: usize = 1_200;

/// What tells the two kinds of numeral apart, and how many guards are then each split by.
const GUARDS: usize = 6;
const NUMERALS: [Measure; 2] = [Measure::Unary, Measure::Digits];

/// What other searches have found.
pub struct Rivals {
    /// The degrees of the bounds of the attributes, and then of the peak.
    pub sizes: Vec<Option<usize>>,
    pub is_timed: bool,
    pub is_refuted: bool,
}

pub struct Found {
    pub dossier: Option<Dossier>,
    pub endless: Option<Endless>,
    pub sizes_explode: Option<Explosion>,
    pub time_explodes: Option<Explosion>,
    pub troubles: Troubles,
}

#[derive(Clone, Debug, PartialEq)]
struct Score {
    untimed: bool,
    /// How many sizes have no bound.
    missing: usize,
    /// The degree of time, and the sum of those of the sizes that are not linear.
    time: usize,
    sizes: usize,
    /// Each attribute's bound at one input, and that of time.
    estimates: Vec<f64>,
}

/// A graph with its invariants.
struct Climbed {
    graph: Graph,
    /// The nodes that a finer one may help.
    troubled: BTreeSet<usize>,
    /// The work that the invariants took, or with tables half of all the work.
    work: u64,
}

struct Ladder<'r> {
    rivals: &'r Rivals,
    found: Found,
    best: Option<Score>,
    allowance: u64,
    began: u64,
    trifle: u64,
    is_classic: bool,
    /// The work at which to stop.
    limit: u64,
    /// The finer graphs so far, with their measures. Two refinements often give the same one.
    refined: Vec<(Vec<Measure>, Graph)>,
}

impl Found {
    pub fn nothing(program: &Program) -> Found {
        Found {
            dossier: None,
            endless: None,
            sizes_explode: None,
            time_explodes: None,
            troubles: Troubles::too_large(program),
        }
    }
}

pub fn explode(program: &Program, target: Target) -> Option<Explosion> {
    explosion::search(program, target)
}

pub fn search(program: &Program, rivals: &Rivals) -> Found {
    let (began, found) = (Tableau::work(), Found::nothing(program));
    let is_decided =
        rivals.is_refuted || rivals.is_timed && rivals.sizes.iter().all(Option::is_some);
    let is_classic = program.beyond_classic().is_none();
    let base = if is_decided && is_classic { BASE / LIGHT } else { BASE };
    let allowance = base + PER_COMMAND * program.used_commands() as u64;
    let Some(cuts) = paths::of_program(program, allowance) else { return found };
    let trifle = if program.used_methods().is_empty() { TRIFLE } else { TRIFLE_WITH_CALLS };
    let mut ladder = Ladder {
        rivals,
        found,
        best: None,
        allowance,
        began,
        trifle,
        is_classic,
        limit: began + RUNGS * allowance,
        refined: vec![],
    };
    let Finer { of_arrays, of_objects, of_trees, of_records } = finer::measures(program, &cuts);
    let with_arrays =
        |finer: Vec<Measure>| Model::new(program, &cuts, [of_arrays.clone(), finer].concat());
    let mut models = vec![with_arrays(vec![])];
    let mut graphs = vec![ladder.plain(&models[0])];
    ladder.refute(program);
    if ladder.lacks_sizes() && adds(&cuts) {
        ladder.tell_numerals_apart(&with_arrays(NUMERALS.to_vec()));
    }
    ladder.refine(&models[0], &graphs[0], Refinement::Decided);
    // Counting cells often lowers the degree of time, so it does not depend on what is left by now.
    if !of_objects[0].is_empty() && ladder.best.as_ref().is_some_and(|score| score.time > 1) {
        ladder.limit = ladder.limit.max(Tableau::work() + COUNTING.min(allowance));
    }
    for finer in of_objects {
        if !finer.is_empty() && !ladder.is_linear() && !ladder.is_done() {
            let before = ladder.best.clone();
            let model = with_arrays(finer);
            let graph = ladder.plain(&model);
            // It is refined only if it has helped, or if nothing has.
            if ladder.best != before || ladder.best.as_ref().is_none_or(|score| score.untimed) {
                models.insert(usize::from(ladder.best == before), model);
                graphs.insert(usize::from(ladder.best == before), graph);
            }
        }
    }
    let mut tried = vec![];
    for finer in of_trees {
        if ladder.lacks_an_answer() || ladder.best.as_ref().is_some_and(|score| score.time > 1) {
            let model = with_arrays(finer);
            tried.push((ladder.aside(|ladder| ladder.plain(&model)), model));
        }
    }
    for how in [
        Refinement::Decided,
        Refinement::Peeled,
        Refinement::Guards,
        Refinement::LastPath,
        Refinement::Steps,
    ] {
        for (model, plain) in models.iter().zip(&graphs).take(2) {
            if how != Refinement::Decided || model.finer != of_arrays {
                ladder.refine(model, plain, how);
            }
        }
    }
    for (plain, model) in tried.iter().rev() {
        if ladder.lacks_an_answer() {
            ladder.aside(|ladder| ladder.refine(model, plain, Refinement::Decided));
        }
    }
    if ladder.lacks_sizes() && !of_records.is_empty() {
        ladder.aside(|ladder| ladder.plain(&with_arrays(of_records)));
    }
    if !of_arrays.is_empty() && ladder.best.as_ref().is_some_and(Score::is_huge) {
        ladder.aside(|ladder| ladder.plain(&with_arrays(vec![Measure::Size])));
    }
    ladder.found
}

impl Score {
    /// Whether a bound may have a constant such as the least `int` as a factor.
    fn is_huge(&self) -> bool {
        self.estimates.iter().any(|estimate| (HUGE..f64::MAX).contains(estimate))
    }

    /// Whether it is worth a larger certificate: it has a lower degree, or a lower bound and no higher one.
    fn beats(&self, other: &Score, sizes_first: bool) -> bool {
        let degrees = |it: &Score| (it.untimed, it.missing, it.time.max(1), it.sizes);
        let pairs = || self.estimates.iter().zip(&other.estimates);
        let is_lower = MARGINS[..1 + usize::from(sizes_first)].iter().any(|(rise, fall)| {
            pairs().all(|(own, its)| *own <= its * rise)
                && pairs().any(|(own, its)| *own < its * fall)
        });
        degrees(self) < degrees(other)
            || degrees(self) == degrees(other) && (is_lower || self.time < other.time)
    }
}

impl Ladder<'_> {
    /// Looks for runs that show a missing bound to be out of reach. With those, little is left to find.
    fn refute(&mut self, program: &Program) {
        let (found, began) = (&mut self.found, Tableau::work());
        let is_untimed = self.best.as_ref().is_none_or(|score| score.untimed);
        if is_untimed {
            found.endless = (!self.rivals.is_timed).then(|| endless::search(program)).flatten();
            found.time_explodes = (!self.rivals.is_timed && found.endless.is_none())
                .then(|| explosion::search(program, Target::Time))
                .flatten();
        }
        let is_missing = |x: usize| {
            self.rivals.sizes[x].is_none()
                && found.dossier.as_ref().is_none_or(|it| it.finals[x].is_none())
        };
        if !self.rivals.is_refuted && (0..program.main.attributes).any(is_missing) {
            found.sizes_explode = explosion::search(program, Target::Sizes);
        }
        let explodes = self.rivals.is_refuted || found.sizes_explode.is_some();
        self.limit += Tableau::work() - began;
        if found.endless.is_some()
            || found.time_explodes.is_some()
            || explodes && (!is_untimed || self.rivals.is_timed)
        {
            self.limit =
                self.limit.min(Tableau::work() + if explodes { self.trifle } else { POLISH });
        }
    }

    /// Has work of its own, so that the other graphs lose none of theirs.
    fn tell_numerals_apart(&mut self, model: &Model) {
        let (began, graph) = (Tableau::work(), self.plain(model));
        for how in (0..GUARDS).map(Refinement::Guard).chain([Refinement::Decided]) {
            if self.lacks_sizes() && Tableau::work() < began + self.allowance {
                self.refine(model, &graph, how);
            }
        }
        if self.lacks_sizes() {
            self.limit += Tableau::work() - began;
        }
    }

    /// Gives a search work of its own, which is little unless an answer is missing.
    fn aside<T>(&mut self, search: impl FnOnce(&mut Self) -> T) -> T {
        let (before, left) = (self.best.clone(), self.limit.saturating_sub(Tableau::work()));
        self.limit =
            Tableau::work() + if self.lacks_an_answer() { self.allowance / 2 } else { POLISH / 2 };
        let result = search(self);
        let is_settled = self.best != before && self.is_polishing();
        self.limit = Tableau::work() + if is_settled { left.min(POLISH / 2) } else { left };
        result
    }

    fn next_limit(&self) -> u64 {
        self.limit.min(Tableau::work() + self.allowance)
    }

    fn is_linear(&self) -> bool {
        self.best.as_ref().is_some_and(|score| {
            (!score.untimed || self.found.endless.is_some())
                && score.missing == 0
                && score.time <= 1
                && score.sizes == 0
        })
    }

    /// Whether some size has no bound, and is not known to explode.
    fn lacks_sizes(&self) -> bool {
        !self.rivals.is_refuted
            && self.found.sizes_explode.is_none()
            && self.best.as_ref().is_none_or(|score| score.missing > 0)
    }

    /// Whether time or some size has no bound, and no run shows why.
    fn lacks_an_answer(&self) -> bool {
        let is_untimed =
            !self.rivals.is_timed && self.best.as_ref().is_none_or(|score| score.untimed);
        self.found.endless.is_none()
            && self.found.time_explodes.is_none()
            && (is_untimed || self.lacks_sizes())
    }

    /// Whether an answer is still missing, and not just a better one.
    fn is_open(&self, score: &Score) -> bool {
        score.untimed || score.missing > 0 && self.is_classic && !self.rivals.is_refuted
    }

    fn is_polishing(&self) -> bool {
        self.best.as_ref().is_some_and(|best| !self.is_open(best))
    }

    fn is_done(&self) -> bool {
        Tableau::work() > self.limit
    }

    fn refine(&mut self, model: &Model, plain: &Option<Climbed>, how: Refinement) {
        let Some(Climbed { graph, troubled, work }) =
            plain.as_ref().filter(|it| !self.is_done() && !it.troubled.is_empty())
        else {
            return;
        };
        // Invariants are about half the work, and take about as long for each node as before.
        let is_in_reach = |finer: &Graph| {
            let expected =
                2 * work * (finer.nodes.len() as u64 - 1) / (graph.nodes.len() as u64 - 1);
            // Splitting nodes seldom helps sizes, so with linear time it has to be cheap.
            let is_dear = expected > TRIFLE_WITH_CALLS
                && self.best.as_ref().is_some_and(|best| best.time <= 1 && best.missing == 0);
            !self.is_polishing() || !is_dear && Tableau::work() + expected < self.limit
        };
        let finer = refine(model, graph, troubled, how, self.next_limit())
            .filter(|finer| finer.nodes.len() > graph.nodes.len() && is_in_reach(finer));
        let new =
            finer.map(|finer| (model.finer.clone(), finer)).filter(|it| !self.refined.contains(it));
        if let Some(new) = new {
            self.refined.push(new.clone());
            self.climb(model, new.1);
        }
    }

    fn plain(&mut self, model: &Model) -> Option<Climbed> {
        self.climb(model, Graph::of(model))
    }

    /// Searches one graph.
    fn climb(&mut self, model: &Model, mut graph: Graph) -> Option<Climbed> {
        let limit = self.next_limit();
        let thorough =
            graph.nodes.iter().map(|node| model.atoms[node.cut].len()).sum::<usize>() <= THOROUGH;
        let began = Tableau::work();
        infer(model, &mut graph, thorough, limit)?;
        let mut work = Tableau::work() - began;
        let chart = Chart::new(model, graph);
        let with_peak =
            self.rivals.sizes.last().is_none_or(|peak| peak.is_none_or(|degree| degree > 1));
        let mut ledger = Ledger::new(model, &chart, limit);
        if self.is_polishing() {
            ledger.overdraft = 0;
        }
        let attempt = Attempt::new(ledger, with_peak);
        if model.has_tables() {
            work = (Tableau::work() - began) / 2;
        }
        let (score, troubled) = (
            self.score(&attempt.ledger, &attempt.finals, attempt.peak, attempt.timing.as_ref()),
            attempt.troubled(),
        );
        if self.best.as_ref().is_none_or(|best| score.beats(best, self.is_classic)) {
            let mut attempt = attempt;
            let troubles = Troubles::of(&mut attempt);
            let dossier = audit(&mut attempt)?;
            let score =
                self.score(&attempt.ledger, &dossier.finals, dossier.peak, dossier.timing.as_ref());
            if self.best.as_ref().is_none_or(|best| score.beats(best, self.is_classic)) {
                let (was_open, is_open) = (!self.is_polishing(), self.is_open(&score));
                let polish = if score.missing > 0 { POLISH } else { POLISH / 2 };
                (self.best, self.found.dossier, self.found.troubles) =
                    (Some(score), Some(dossier), troubles);
                if self.is_linear() {
                    self.limit = self.limit.min(self.began + self.trifle);
                } else if was_open && !is_open {
                    let spent = Tableau::work() - self.began;
                    self.limit =
                        self.limit.min(Tableau::work() + polish.min(self.allowance / 2).max(spent));
                }
            }
        }
        Some(Climbed { graph: chart.graph, troubled, work })
    }

    fn score(
        &self,
        ledger: &Ledger,
        finals: &[Option<usize>],
        peak: Option<usize>,
        timing: Option<&Timing>,
    ) -> Score {
        let bounds: Vec<_> = finals
            .iter()
            .chain([&peak])
            .map(|index| Some(&ledger.potentials[(*index)?].1))
            .collect();
        let degrees = bounds.iter().map(|bound| bound.map(|it| ledger.degree(&it.value)));
        let sizes: Vec<_> = degrees
            .zip(&self.rivals.sizes)
            .filter_map(|(own, rival)| own.iter().chain(rival).min().copied())
            .collect();
        let time = timing.map(|timing| ledger.degree(&timing.bound.value));
        let estimates = bounds[..finals.len()]
            .iter()
            .copied()
            .chain([timing.map(|it| &it.bound)])
            .map(|bound| bound.map_or(f64::MAX, |it| it.estimate));
        let steep = sizes.iter().filter(|&&degree| degree > 1).sum();
        Score {
            untimed: time.is_none(),
            missing: bounds.len() - sizes.len(),
            time: time.unwrap_or(0),
            sizes: steep,
            estimates: estimates.collect(),
        }
    }
}

/// Whether the built-in `add` is called on what may be no integer.
fn adds(cuts: &[Cut]) -> bool {
    let mut facts = cuts.iter().flat_map(Cut::exits).flat_map(|exit| exit.known.facts());
    facts.any(|fact| matches!(fact, Fact::Yields(Contract::Add, ..)))
}
