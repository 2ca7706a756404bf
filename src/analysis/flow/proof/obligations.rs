//! All that one search has proved, and the inequalities that Coq will ask for.

use std::collections::{BTreeMap, BTreeSet};

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use crate::analysis::flow::bounds::{
    Accounts, Books, Pace, Potential, Potentials, Quantities, Results,
};
use crate::analysis::flow::goal::Goal;
use crate::analysis::flow::ids::{AccountId, EdgeId, LocationId, PotentialId};
use crate::analysis::flow::logic::{FarkasProof, Form, Measure, Sym};
use crate::analysis::flow::measures::Model;
use crate::analysis::flow::symbolic::{Band, CutPoint, Layout, Role, Stop};
use crate::analysis::flow::system::TransitionSystem;

use crate::arithmetic::linear::{Int, is_positive};
use crate::arithmetic::polynomial::Poly;
use crate::language::span::Span;

/// What a location stands for in the program.
pub struct Station {
    pub layout: Layout,
    pub span: Span,
    pub line: u32,
    /// For a call that is summarised, what its keeper holds. The top is last.
    pub kept: Vec<Sym>,
    /// For a run that is followed: the value of `any` at these times.
    pub choices: BTreeMap<u32, Int>,
    pub bands: Vec<Band>,
    /// Whether it is followed no further from here, and whether its callers are forgotten here.
    pub rests: bool,
    pub is_afresh: bool,
}

/// A part of the certificate, which others may rest on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Part {
    System,
    /// By its location and its position there.
    Invariant(LocationId, usize),
    /// A potential's count and bound.
    Entry(PotentialId),
    /// One of its forms.
    Form(PotentialId, LocationId, usize),
    Account(AccountId),
}

/// One obligation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Key {
    Absurd(usize),
    /// On an edge, that with this position.
    Invariant(EdgeId, usize),
    /// Of a potential on an edge: for the form with this position, or else that it can fall.
    Potential(PotentialId, EdgeId, Option<usize>),
    /// Of an account on an edge, that with this position.
    Account(AccountId, EdgeId, usize),
    /// Of an explosion, or of the product with this number in a lower bound: that with this position on an edge.
    Demand(usize, EdgeId, usize),
}

#[derive(Clone, Default)]
pub struct Evidence {
    /// What each part that has been proved rests on.
    pub parts: FxHashMap<Part, Vec<Part>>,
    pub proofs: FxHashMap<Key, FarkasProof>,
}

pub struct Proof {
    pub system: TransitionSystem,
    pub stations: IndexVec<LocationId, Station>,
    pub finer: Vec<Measure>,
    /// The most steps on a path.
    pub longest: u32,
    pub potentials: Potentials,
    pub accounts: Accounts,
    /// If it is about cost.
    pub quantities: Option<Quantities>,
    pub results: Results,
    pub evidence: Evidence,
}

/// The obligations of a potential on an edge, in Coq's order.
pub fn targets(
    system: &TransitionSystem,
    potentials: &Potentials,
    potential: &Potential,
    edge: EdgeId,
) -> Vec<Option<usize>> {
    if let Some(pace) = potential.pace {
        return (0..pace_demands(system, potentials, (potential, pace), edge).len())
            .map(Some)
            .collect();
    }
    if potential.power.is_some() {
        return vec![];
    }
    let forms = (0..potential.forms_at(system.edges[edge].to).len()).map(Some);
    let fall = potential.strict_edges.contains(&edge).then_some(None);
    if potential.phases > 0 {
        fall.into_iter().chain(forms).collect()
    } else {
        forms.chain(fall).collect()
    }
}

/// What the new form of a potential without phases may be within, beside what is paid. Each has a negated goal.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Allowance {
    Nothing,
    /// By its position at the location that the edge leaves.
    Form(usize),
    Base(usize),
}

/// Those of an edge in Coq's order, where the location that it leaves has these forms and bases.
pub fn allowances(
    potential: &Potential,
    edge: EdgeId,
    forms: impl IntoIterator<Item = usize>,
    bases: Vec<usize>,
) -> Vec<Allowance> {
    let resets = potential.resets.contains(&edge);
    let forms = forms.into_iter().filter(|_| !resets).map(Allowance::Form);
    let bases = bases.into_iter().filter(|_| resets || potential.strict_edges.is_empty());
    [Allowance::Nothing].into_iter().chain(forms).chain(bases.map(Allowance::Base)).collect()
}

/// The same with all that the search has at that location.
pub fn all_allowances(potential: &Potential, edge: EdgeId, location: LocationId) -> Vec<Allowance> {
    allowances(potential, edge, 0..potential.forms_at(location).len(), potential.bases_at(location))
}

/// What the counters that an edge advances pay into a potential.
fn paid(system: &TransitionSystem, all: &Potentials, potential: &Potential, edge: EdgeId) -> Form {
    let charges = potential.charges.iter().filter(|it| it.0.gains(system, all, edge));
    Form::sum(charges.map(|it| it.1.clone()))
}

/// `pace_demands` of `coq/Cost/Paces.v`: for each obligation, its negated goals.
fn pace_demands(
    system: &TransitionSystem,
    all: &Potentials,
    (potential, pace): (&Potential, Pace),
    edge: EdgeId,
) -> Vec<Vec<Form>> {
    let own = &system.edges[edge];
    let old = potential.forms_at(own.from).first().map(|form| own.before(form));
    let new = potential.forms_at(own.to).first().map(|form| own.after(form));
    let within_bases = |form: &Form| {
        Vec::from_iter([&Form::ZERO].into_iter().chain(&potential.bases).map(|it| it.below(form)))
    };
    let times = |form: &Form, k: u32| form.scaled(&k.into());
    let enters =
        paid(system, all, potential, edge).as_constant().is_some_and(|it| is_positive(&it));
    match (potential.strict_edges.contains(&edge), old, new, pace) {
        (false, _, None, _) => vec![],
        (false, _, Some(new), Pace::Shrinks(_)) if enters => vec![within_bases(&new)],
        (false, ..) if enters => vec![],
        (_, None, ..) => vec![vec![]],
        (false, Some(old), Some(new), Pace::Shrinks(_)) => vec![vec![old.below(&new)]],
        (false, Some(old), Some(new), _) => vec![vec![new.below(&old)]],
        (true, Some(old), new, _) => {
            let (mut before, step) = match pace {
                Pace::Shrinks(c) => {
                    (vec![vec![-&old]], new.map(|it| times(&old, c).below(&times(&it, c + 1))))
                }
                Pace::Grows(c) => (
                    vec![vec![-&old], within_bases(&old)],
                    new.map(|it| times(&it, c).below(&times(&old, c + 1))),
                ),
                Pace::Climbs => (
                    vec![vec![old.negated()], within_bases(&(&old * &old))],
                    new.map(|it| &old - &it),
                ),
            };
            before.extend(step.map(|goal| vec![goal]));
            before
        }
    }
}

/// The forms of which one has to be negative: `demands` and `phase_demands` in Coq.
pub fn negated_goals(
    system: &TransitionSystem,
    potentials: &Potentials,
    index: PotentialId,
    edge: EdgeId,
    target: Option<usize>,
) -> Vec<Form> {
    let (potential, own) = (&potentials[index].0, &system.edges[edge]);
    let (falls, resets) =
        (potential.strict_edges.contains(&edge), potential.resets.contains(&edge));
    if let Some(pace) = potential.pace {
        return pace_demands(system, potentials, (potential, pace), edge)
            .swap_remove(target.unwrap_or(0));
    }
    let paid = paid(system, potentials, potential, edge);
    let old: Vec<_> = potential
        .forms_at(own.from)
        .iter()
        .filter(|_| !resets)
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
pub fn edges_of(system: &TransitionSystem, potential: &Potential) -> BTreeSet<EdgeId> {
    potential
        .forms
        .keys()
        .flat_map(|&location| &system.into[location])
        .chain(&potential.strict_edges)
        .copied()
        .collect()
}

/// The parts that a goal rests on directly, if it has a bound.
pub fn roots(system: &TransitionSystem, results: &Results, goal: Goal) -> Option<Vec<Part>> {
    let own = match goal {
        Goal::Time => vec![Part::Account(results.timing.as_ref()?.account)],
        _ => vec![Part::Form(*results.sizes.get(&goal)?, system.sink(goal).0, 0)],
    };
    Some([vec![Part::System], own].concat())
}

impl Proof {
    /// One without bounds.
    pub fn new(model: &Model, system: &TransitionSystem, evidence: Evidence) -> Proof {
        let cuts = system.graph.locations.iter().map(|location| &model.cuts[location.cut]);
        let station = |cut: &CutPoint| {
            let entered = if let Stop::Entry(method) = cut.place.1 {
                Some(model.program.method(method))
            } else {
                None
            };
            let own = cut.command().map(|command| (command.span, command.line));
            let (span, line) = own.unwrap_or((entered.map(|it| it.span).unwrap_or_default(), 0));
            let kept = if let Role::Call { kept, .. } = &cut.role { kept.clone() } else { vec![] };
            Station {
                layout: cut.layout.clone(),
                span,
                line,
                kept,
                choices: cut.choices.clone(),
                bands: cut.bands.clone(),
                rests: matches!(cut.role, Role::Rest),
                is_afresh: entered.is_some() && cut.within.is_none(),
            }
        };
        Proof {
            system: system.clone(),
            longest: cuts.clone().map(|cut| cut.longest).max().unwrap_or(0),
            stations: cuts.map(station).collect(),
            finer: model.finer.clone(),
            potentials: Potentials::new(),
            accounts: Accounts::new(),
            quantities: None,
            results: Results::default(),
            evidence,
        }
    }

    /// Variable `i` is attribute `i`. After those, each stands for the bound of a potential.
    pub fn bound(&self, goal: Goal) -> Option<&Poly> {
        Some(&self.results.bound(self.books(), goal)?.poly)
    }

    pub fn books(&self) -> Books<'_> {
        Books { system: &self.system, potentials: &self.potentials, accounts: &self.accounts }
    }

    /// All that these goals rest on.
    pub fn needed(&self, goals: &[Goal]) -> BTreeSet<Part> {
        let mut pending: Vec<_> = goals
            .iter()
            .flat_map(|&goal| roots(&self.system, &self.results, goal))
            .flatten()
            .chain([Part::System])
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
    pub fn named(&self, goals: &[Goal]) -> Vec<PotentialId> {
        let entries = self
            .needed(goals)
            .into_iter()
            .filter_map(|part| if let Part::Entry(index) = part { Some(index) } else { None });
        entries.filter(|&index| self.potentials[index].1.is_named).collect()
    }
}
