//! All that one search has proved, and the inequalities that Coq will ask for.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::chart::Chart;
use super::farkas::Proof;
use super::form::{Form, Measure};
use super::layout::Layout;
use super::ledger::{Bound, Potential};
use super::model::Model;
use super::timing::Timing;
use crate::linear::{Int, is_positive};
use crate::polynomial::Poly;
use crate::span::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Goal {
    Final(usize),
    Peak,
    Time,
}

/// What a node stands for in the program.
pub struct Station {
    pub layout: Layout,
    pub span: Span,
    pub line: u32,
    /// For a run that is followed: the value of `any` at these times.
    pub choices: BTreeMap<u32, Int>,
}

/// A part of the certificate, which others may rest on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Part {
    Chart,
    /// By its node and its position there.
    Invariant(usize, usize),
    /// A potential's count and bound.
    Entry(usize),
    /// One of its forms.
    Form(usize, usize, usize),
}

/// One obligation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Key {
    Absurd(usize),
    /// On an edge, that with this position.
    Invariant(usize, usize),
    /// Of a potential on an edge: for the form with this position, or else that it can fall.
    Potential(usize, usize, Option<usize>),
    /// Of an explosion on an edge, that with this position.
    Pace(usize, usize),
}

#[derive(Default)]
pub struct Evidence {
    /// What each part that has been proved rests on.
    pub parts: FxHashMap<Part, Vec<Part>>,
    pub proofs: FxHashMap<Key, Proof>,
}

pub struct Dossier {
    pub chart: Chart,
    pub stations: Vec<Station>,
    pub finer: Vec<Measure>,
    pub longest: u32,
    pub potentials: Vec<(Potential, Bound)>,
    pub finals: Vec<Option<usize>>,
    pub peak: Option<usize>,
    pub timing: Option<Timing>,
    pub evidence: Evidence,
}

/// The obligations of a potential on an edge, in Coq's order.
pub fn targets(chart: &Chart, potential: &Potential, edge: usize) -> Vec<Option<usize>> {
    let forms = (0..potential.forms_at(chart.edges[edge].to).len()).map(Some);
    let fall = potential.falls.contains(&edge).then_some(None);
    if potential.phases > 0 {
        fall.into_iter().chain(forms).collect()
    } else {
        forms.chain(fall).collect()
    }
}

/// What the new form of a potential without phases may be within, beside what is paid. Each has a denial.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Allowance {
    Nothing,
    /// By its position at the node that the edge leaves.
    Form(usize),
    Base(usize),
}

/// Those of an edge in Coq's order, where the node that it leaves has these forms and bases.
pub fn allowances(
    potential: &Potential,
    edge: usize,
    forms: impl IntoIterator<Item = usize>,
    bases: Vec<usize>,
) -> Vec<Allowance> {
    let restarts = potential.restarts.contains(&edge);
    let forms = forms.into_iter().filter(|_| !restarts).map(Allowance::Form);
    let bases = bases.into_iter().filter(|_| restarts || potential.falls.is_empty());
    [Allowance::Nothing].into_iter().chain(forms).chain(bases.map(Allowance::Base)).collect()
}

/// The same with all that the search has at that node.
pub fn all_allowances(potential: &Potential, edge: usize, node: usize) -> Vec<Allowance> {
    allowances(potential, edge, 0..potential.forms_at(node).len(), potential.bases_at(node))
}

/// The forms of which one has to be negative: `demands` and `phase_demands` in Coq.
pub fn denials(
    chart: &Chart,
    potentials: &[(Potential, Bound)],
    index: usize,
    edge: usize,
    target: Option<usize>,
) -> Vec<Form> {
    let (potential, own) = (&potentials[index].0, &chart.edges[edge]);
    let (falls, restarts) = (potential.falls.contains(&edge), potential.restarts.contains(&edge));
    let paid = Form::sum(
        potential
            .charges
            .iter()
            .filter(|(counter, _)| counter.gains(chart, potentials, edge))
            .map(|it| it.1.clone()),
    );
    let old: Vec<_> = potential
        .forms_at(own.from)
        .iter()
        .filter(|_| !restarts)
        .map(|form| own.before(form))
        .collect();
    let new =
        target.map_or(Form::ZERO, |position| own.after(&potential.forms_at(own.to)[position]));
    if potential.phases == 0 {
        let new = new.offset(u8::from(falls));
        let allowed = |allowance: Allowance| match allowance {
            Allowance::Nothing => paid.clone(),
            Allowance::Form(position) => &paid + &old[position],
            Allowance::Base(position) => &paid + &potential.bases[position],
        };
        let all = all_allowances(potential, edge, own.from);
        return all.into_iter().map(|allowance| allowed(allowance).below(&new)).collect();
    }
    match target {
        _ if !falls && paid.as_constant().is_some_and(|it| is_positive(&it)) => {
            [&Form::ZERO].into_iter().chain(&potential.bases).map(|base| base.below(&new)).collect()
        }
        _ if old.is_empty() => vec![],
        None => vec![-&old[old.len() - 1]],
        Some(i) if falls => {
            vec![&(&new - &old[i]) - i.checked_sub(1).map_or(&Form::ZERO, |before| &old[before])]
        }
        Some(i) => vec![old[i].below(&new)],
    }
}

/// The edges on which a potential has obligations.
pub fn edges_of(chart: &Chart, potential: &Potential) -> BTreeSet<usize> {
    potential
        .forms
        .keys()
        .flat_map(|&node| &chart.into[node])
        .chain(&potential.falls)
        .copied()
        .collect()
}

/// The parts that a goal rests on directly, if it has a bound.
pub fn roots(
    chart: &Chart,
    (finals, peak, timing): (&[Option<usize>], Option<usize>, Option<&Timing>),
    goal: Goal,
) -> Option<Vec<Part>> {
    let own = match goal {
        Goal::Final(x) => vec![Part::Form(finals[x]?, chart.ending(), 0)],
        Goal::Peak => vec![Part::Form(peak?, chart.sighting(), 0)],
        Goal::Time => timing?
            .rates
            .keys()
            .filter_map(|counter| counter.potential())
            .map(Part::Entry)
            .collect(),
    };
    Some([vec![Part::Chart], own].concat())
}

impl Station {
    pub fn all(model: &Model, chart: &Chart) -> Vec<Station> {
        let cuts = chart.graph.nodes.iter().map(|node| &model.cuts[node.cut]);
        let station = |cut: &super::paths::Cut| {
            let (span, line) =
                cut.command().map_or((Span::default(), 0), |command| (command.span, command.line));
            Station { layout: cut.layout.clone(), span, line, choices: cut.choices.clone() }
        };
        cuts.map(station).collect()
    }
}

impl Dossier {
    /// One without bounds, for a run that is followed.
    pub fn of_course(model: &Model, chart: &Chart, evidence: Evidence) -> Dossier {
        let (stations, longest) = (Station::all(model, chart), chart.longest(model));
        Dossier {
            chart: chart.clone(),
            stations,
            finer: vec![],
            longest,
            potentials: vec![],
            finals: vec![],
            peak: None,
            timing: None,
            evidence,
        }
    }

    /// Variable `i` is attribute `i`. After those, each stands for the bound of a potential.
    pub fn bound(&self, goal: Goal) -> Option<&Poly> {
        Some(
            &match goal {
                Goal::Final(x) => &self.potentials[self.finals[x]?].1,
                Goal::Peak => &self.potentials[self.peak?].1,
                Goal::Time => &self.timing.as_ref()?.bound,
            }
            .poly,
        )
    }

    /// All that these goals rest on.
    pub fn needed(&self, goals: &[Goal]) -> BTreeSet<Part> {
        let results = (&self.finals[..], self.peak, self.timing.as_ref());
        let mut pending: Vec<_> = goals
            .iter()
            .flat_map(|&goal| roots(&self.chart, results, goal))
            .flatten()
            .chain([Part::Chart])
            .collect();
        let mut all = BTreeSet::new();
        while let Some(part) = pending.pop() {
            if all.insert(part) {
                pending.extend(&self.evidence.parts[&part]);
            }
        }
        all
    }

    /// The potentials whose bounds have a name, of those that these goals rest on.
    pub fn named(&self, goals: &[Goal]) -> Vec<usize> {
        let entries = self
            .needed(goals)
            .into_iter()
            .filter_map(|part| if let Part::Entry(index) = part { Some(index) } else { None });
        entries.filter(|&index| self.potentials[index].1.is_named).collect()
    }
}
