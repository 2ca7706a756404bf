//! Tries ever finer graphs and measures, for as long as some bound is missing or may be loose.

use std::collections::BTreeSet;

use super::attempt::Attempt;
use super::audit::audit;
use super::chart::Chart;
use super::code::Code;
use super::dossier::Dossier;
use super::endless::{self, Endless};
use super::form::Measure;
use super::graph::Graph;
use super::invariants::infer;
use super::knowledge::{Contract, Fact};
use super::ledger::Ledger;
use super::model::Model;
use super::paths::{self, Cut};
use super::refine::{Refinement, refine};
use super::trouble::Troubles;
use crate::linear::Tableau;
use crate::program::{ClassId, Program};

/// The work that one graph may take, and that which each command adds. It is counted in arithmetic
/// and never in time, so that every machine gives the same answer.
const BASE: u64 = 40_000_000;
const PER_COMMAND: u64 = 20_000;
/// How many times that all graphs together may take while time has no bound.
const RUNGS: u64 = 3;
/// The work for finer graphs once time has a bound: this much, or this multiple of what that took.
const POLISH: u64 = 2_000_000;
const POLISH_FACTOR: u64 = 4;
/// With more atoms at all nodes than this, only single atoms have invariants.
const THOROUGH: usize = 1_200;
/// The most measures of objects that are followed at once.
const FINER: usize = 9;

/// The degrees of the bounds that another search has found for the attributes, and then the peak.
pub struct Rivals(pub Vec<Option<usize>>);

pub struct Found {
    pub dossier: Option<Dossier>,
    pub endless: Option<Endless>,
    pub troubles: Troubles,
}

/// The lower the better: whether time has no bound, how many sizes have none, and then their degrees.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Score {
    untimed: bool,
    missing: usize,
    time: usize,
    sizes: usize,
    highest: usize,
}

struct Ladder<'r> {
    rivals: &'r Rivals,
    found: Found,
    best: Option<Score>,
    allowance: u64,
    began: u64,
    /// The work at which to stop.
    limit: u64,
}

pub fn trace(text: impl FnOnce() -> String) {
    if std::env::var_os("OO_TRACE").is_some() {
        eprintln!("[{}] {}", Tableau::work(), text());
    }
}

pub fn search(program: &Program, rivals: &Rivals) -> Found {
    let code = Code::new(program);
    let (began, allowance) = (Tableau::work(), BASE + PER_COMMAND * u64::from(code.commands));
    let found = Found { dossier: None, endless: None, troubles: Troubles::too_large(program) };
    let Some(cuts) = paths::of_program(&code, allowance) else { return found };
    let mut ladder = Ladder { rivals, found, best: None, allowance, began, limit: began + RUNGS * allowance };
    let (of_arrays, of_objects) = finer_measures(program, &cuts);
    let mut models = vec![Model::new(program, &cuts, of_arrays.clone())];
    let mut graphs = vec![ladder.plain(&models[0])];
    if ladder.best.is_none_or(|score| score.untimed) {
        ladder.found.endless = endless::search(&code);
        ladder.limit = ladder.limit.min(Tableau::work() + if ladder.found.endless.is_some() { POLISH } else { u64::MAX / 2 });
    }
    if !of_objects.is_empty() && !ladder.is_done() {
        models.push(Model::new(program, &cuts, [of_arrays, of_objects].concat()));
        graphs.push(ladder.plain(&models[1]));
    }
    for how in [Refinement::Decided, Refinement::Guards, Refinement::LastPath, Refinement::Steps] {
        for (model, plain) in models.iter().zip(&graphs) {
            let Some((graph, troubled)) = plain.as_ref().filter(|it| !ladder.is_done() && !it.1.is_empty()) else { continue };
            trace(|| format!("{how:?}"));
            let finer = refine(model, graph, troubled, how, ladder.next_limit()).filter(|finer| finer.nodes.len() > graph.nodes.len());
            finer.and_then(|finer| ladder.climb(model, finer));
        }
    }
    ladder.found
}

impl Ladder<'_> {
    fn next_limit(&self) -> u64 {
        self.limit.min(Tableau::work() + self.allowance)
    }

    fn is_done(&self) -> bool {
        let is_linear = |score: Score| (!score.untimed || self.found.endless.is_some()) && score.missing == 0 && score.highest <= 1;
        self.best.is_some_and(is_linear) || Tableau::work() > self.limit
    }

    fn plain(&mut self, model: &Model) -> Option<(Graph, BTreeSet<usize>)> {
        self.climb(model, Graph::of(model))
    }

    /// Searches one graph. Yields it with its invariants, and with the nodes that a finer one may help.
    fn climb(&mut self, model: &Model, mut graph: Graph) -> Option<(Graph, BTreeSet<usize>)> {
        let limit = self.next_limit();
        let thorough = graph.nodes.iter().map(|node| model.atoms[node.cut].len()).sum::<usize>() <= THOROUGH;
        trace(|| format!("graph of {} nodes, finer {:?}", graph.nodes.len(), model.finer));
        infer(model, &mut graph, thorough, limit)?;
        trace(|| format!("inferred, {} nodes", graph.nodes.len()));
        let chart = Chart::new(model, graph);
        let with_peak = self.rivals.0.last().is_none_or(|peak| peak.is_none_or(|degree| degree > 1));
        let attempt = Attempt::new(Ledger::new(model, &chart, limit), with_peak);
        let time = attempt.timing.as_ref().map(|timing| attempt.ledger.degree(&timing.bound.value));
        let degrees: Vec<_> = attempt.finals.iter().chain([&attempt.peak]).map(|&index| attempt.degree(index)).collect();
        let troubled = attempt.troubled();
        trace(|| format!("{:?}", self.score(time, &degrees)));
        if std::env::var_os("OO_DUMP").is_some() {
            super::dump::dump(&attempt);
        }
        if self.best.is_none_or(|best| self.score(time, &degrees) < best) {
            let mut attempt = attempt;
            let troubles = Troubles::of(&mut attempt);
            let dossier = audit(attempt)?;
            trace(|| "audited".into());
            let proved = dossier.finals.iter().chain([&dossier.peak]).zip(degrees).map(|(index, degree)| index.and(degree));
            let score = self.score(dossier.timing.as_ref().and(time), &Vec::from_iter(proved));
            if self.best.is_none_or(|best| score < best) {
                if !score.untimed && self.best.is_none_or(|best| best.untimed) {
                    self.limit = self.limit.min(Tableau::work() + POLISH.max(POLISH_FACTOR * (Tableau::work() - self.began)));
                }
                (self.best, self.found.dossier, self.found.troubles) = (Some(score), Some(dossier), troubles);
            }
        }
        Some((chart.graph, troubled))
    }

    fn score(&self, time: Option<usize>, degrees: &[Option<usize>]) -> Score {
        let sizes: Vec<_> = degrees.iter().zip(&self.rivals.0).filter_map(|(own, rival)| own.iter().chain(rival).min().copied()).collect();
        let highest = sizes.iter().copied().chain(time).max().unwrap_or(0);
        Score { untimed: time.is_none(), missing: degrees.len() - sizes.len(), time: time.unwrap_or(0), sizes: sizes.iter().sum(), highest }
    }
}

/// The measures that the program's arrays call for, and those that its objects might.
fn finer_measures(program: &Program, cuts: &[Cut]) -> (Vec<Measure>, Vec<Measure>) {
    let (mut of_arrays, mut classes) = (BTreeSet::new(), BTreeSet::<ClassId>::new());
    for exit in cuts.iter().flat_map(|cut| &cut.stretches).filter_map(|stretch| stretch.exits.last()) {
        let is_item = |sym| exit.known.facts().any(|fact| matches!(fact, Fact::Yields(Contract::Item, _, item) if *item == sym));
        for fact in exit.known.facts() {
            match fact {
                Fact::Yields(Contract::Item | Contract::WithItem, operands, _) => {
                    of_arrays.insert(Measure::Largest(1));
                    if is_item(operands[operands.len() - 2]) {
                        of_arrays.extend([Measure::Largest(2), Measure::Longest(1)]);
                    }
                }
                Fact::Shape(_, class, fields) if fields.len() > 1 => drop(classes.insert(*class)),
                _ => {}
            }
        }
    }
    let widest = classes.iter().flat_map(|&class| (0..program.class(class).attributes.len() as u32).map(move |i| Measure::Widest(class, i)));
    (of_arrays.into_iter().collect(), classes.iter().copied().map(Measure::Nodes).chain(widest).take(FINER).collect())
}
