//! Proves each inequality that a result rests on. A result that lacks one proof is dropped.

use rustc_hash::{FxHashMap, FxHashSet};

use super::attempt::Attempt;
use super::chart::Duty;
use super::consequences::Law;
use super::dossier::{
    Allowance, Dossier, Evidence, Goal, Key, Part, Station, all_allowances, denials, edges_of,
    roots, targets,
};
use super::farkas::{Given, Known, Proof, Reason, Refuter};
use super::form::{Atom, Form, Measure, Sym};
use super::knowledge::Knowledge;
use super::ledger::{Ledger, newest_limit};
use super::premises::{self, by_law, linear};
use crate::linear::is_positive;

pub struct Auditor<'a, 'l, 'm> {
    ledger: &'a mut Ledger<'l, 'm>,
    pub evidence: Evidence,
    failed: FxHashSet<Part>,
    /// For each edge, its premises that rest on no potential.
    refuters: FxHashMap<usize, Result<Refuter, Proof>>,
}

/// The results of an attempt that have a proof. None if even its chart has none.
pub fn audit(attempt: &mut Attempt) -> Option<Dossier> {
    let Attempt { ledger, finals, peak, timing, .. } = attempt;
    let (chart, model) = (ledger.chart, ledger.model);
    let mut auditor = Auditor::new(ledger);
    auditor.holds(vec![Part::Chart]).then_some(())?;
    let mut holds = |goal: Goal| {
        roots(chart, (finals, *peak, timing.as_ref()), goal)
            .is_some_and(|parts| auditor.holds(parts))
    };
    let (has_time, has_peak) = (holds(Goal::Time), holds(Goal::Peak));
    let proved = (0..finals.len()).map(|x| finals[x].filter(|_| holds(Goal::Final(x)))).collect();
    Some(Dossier {
        evidence: auditor.evidence,
        chart: chart.clone(),
        stations: Station::all(model, chart),
        finer: model.finer.clone(),
        longest: chart.longest(model),
        potentials: ledger.potentials.clone(),
        finals: proved,
        peak: peak.filter(|_| has_peak),
        timing: timing.clone().filter(|_| has_time),
    })
}

fn learn<'k>(
    mut refuter: Refuter,
    premises: impl IntoIterator<Item = &'k Known>,
) -> Result<Refuter, Proof> {
    premises.into_iter().try_for_each(|(premise, reason)| refuter.learn(premise, reason))?;
    Ok(refuter)
}

/// The proof that Coq finds by itself, if there is one.
fn routine(denials: &[Form], premises: &[Known]) -> Option<Proof> {
    let given = linear(premises).filter(|(_, reason)| matches!(reason, Reason::Given(_)));
    let mut pairs =
        given.flat_map(|premise| denials.iter().zip(0..).map(move |denial| (premise, denial)));
    let ((_, reason), (_, i)) =
        pairs.find(|((form, _), (denial, _))| (*form + denial).is_plainly_negative())?;
    Some(Proof::By(Reason::Given(Given::Denial(i)).plus(reason.clone())))
}

/// For each size that the denials make large, that it is the value or minus the value.
fn signs(known: &Knowledge, denials: &[Form]) -> Vec<Known> {
    let terms = denials.iter().take(1).flat_map(Form::varying).filter(|term| is_positive(&term.1));
    let sized = terms.filter_map(|term| {
        if let [Atom::Of(sym, Measure::Size)] = term.0[..] { Some(sym) } else { None }
    });
    sized.map(|sym| by_law(known, Law::Sign(sym))).collect()
}

impl<'a, 'l, 'm> Auditor<'a, 'l, 'm> {
    pub fn new(ledger: &'a mut Ledger<'l, 'm>) -> Self {
        Auditor {
            ledger,
            evidence: Evidence::default(),
            failed: FxHashSet::default(),
            refuters: FxHashMap::default(),
        }
    }

    /// Whether these parts have a proof, as have all that they rest on.
    pub fn holds(&mut self, mut pending: Vec<Part>) -> bool {
        let mut fresh = vec![];
        while let Some(part) = pending.pop() {
            if self.evidence.parts.contains_key(&part) {
                continue;
            }
            let Some(mut needs) =
                (!self.failed.contains(&part)).then(|| self.prove(part)).flatten()
            else {
                self.failed.insert(part);
                fresh.iter().for_each(|part| drop(self.evidence.parts.remove(part)));
                return false;
            };
            needs.sort_unstable();
            needs.dedup();
            pending.extend(&needs);
            self.evidence.parts.insert(part, needs);
            fresh.push(part);
        }
        true
    }

    /// Proves that a form is natural on an edge, as one more thing that the chart rests on.
    pub fn shows(&mut self, edge: usize, position: usize, form: &Form) -> Option<()> {
        let (key, from) = (Key::Pace(edge, position), self.ledger.chart.edges[edge].from);
        let (proof, mut needs) = (self.on_edge(edge, 0, &[form.denied()])?, vec![]);
        proof.each_given(&mut |given| needs.extend(self.part_of(key, from, given)));
        self.holds(needs.clone()).then_some(())?;
        self.evidence.parts.get_mut(&Part::Chart)?.extend(needs);
        self.evidence.proofs.insert(key, proof);
        Some(())
    }

    fn prove(&mut self, part: Part) -> Option<Vec<Part>> {
        let (chart, mut needs) = (self.ledger.chart, vec![]);
        let keys: Vec<Key> = match part {
            Part::Chart => (0..chart.duties.len())
                .filter(|&duty| matches!(chart.duties[duty], Duty::Absurd(..)))
                .map(Key::Absurd)
                .collect(),
            Part::Invariant(node, position) => {
                chart.into[node].iter().map(|&edge| Key::Invariant(edge, position)).collect()
            }
            Part::Form(index, node, position) => {
                needs.push(Part::Entry(index));
                chart.into[node]
                    .iter()
                    .map(|&edge| Key::Potential(index, edge, Some(position)))
                    .collect()
            }
            Part::Entry(index) => {
                let potential = &self.ledger.potentials[index].0;
                needs.extend(
                    potential
                        .charges
                        .keys()
                        .filter_map(|counter| counter.potential())
                        .map(Part::Entry),
                );
                let atoms =
                    potential.bases.iter().chain(potential.charges.values()).flat_map(Form::atoms);
                needs.extend(atoms.filter_map(|atom| {
                    if let Sym::Limit(other) = atom.subject() {
                        Some(Part::Entry(other as usize))
                    } else {
                        None
                    }
                }));
                let keys = |edge: usize| {
                    targets(chart, potential, edge)
                        .into_iter()
                        .map(move |target| Key::Potential(index, edge, target))
                };
                match potential.phases {
                    0 => potential
                        .falls
                        .iter()
                        .map(|&edge| Key::Potential(index, edge, None))
                        .collect(),
                    _ => edges_of(chart, potential).into_iter().flat_map(keys).collect(),
                }
            }
        };
        for key in keys {
            let (node, proof) = self.obligation(key)?;
            proof.each_given(&mut |given| needs.extend(self.part_of(key, node, given)));
            self.evidence.proofs.insert(key, proof);
        }
        Some(needs)
    }

    /// What a premise of an obligation at this node rests on.
    fn part_of(&self, key: Key, node: usize, given: Given) -> Option<Part> {
        match (given, key) {
            (Given::Invariant(position), _) => Some(Part::Invariant(node, position as usize)),
            (Given::Limit(index, position), _) => {
                Some(Part::Form(index as usize, node, position as usize))
            }
            (Given::Denial(number), Key::Potential(index, edge, _)) => {
                let potential =
                    Some(&self.ledger.potentials[index].0).filter(|it| it.phases == 0)?;
                match all_allowances(potential, edge, node)[number as usize] {
                    Allowance::Form(position) => Some(Part::Form(index, node, position)),
                    // One of many bases is on offer only where its limit is.
                    Allowance::Base(position) if potential.has_many_bases() => {
                        Some(Part::Form(newest_limit(&potential.bases[position])?, node, 0))
                    }
                    _ => None,
                }
            }
            _ => None,
        }
    }

    /// The proof, with the node that its path leaves.
    fn obligation(&mut self, key: Key) -> Option<(usize, Proof)> {
        let chart = self.ledger.chart;
        let (edge, proof) = match key {
            Key::Absurd(duty) => {
                let Duty::Absurd(node, known) = &chart.duties[duty] else { return None };
                let own = &chart.graph.nodes[*node];
                let all =
                    premises::of_path(self.ledger.model, own.cut, known, &[], &own.invariants);
                let proof = routine(&[Form::ZERO], &all).or_else(|| {
                    learn(Refuter::default(), &all).map_or_else(Some, |refuter| refuter.refute(&[]))
                });
                return Some((*node, proof?));
            }
            Key::Pace(..) => return None,
            Key::Invariant(edge, position) => {
                let own = &chart.edges[edge];
                (
                    edge,
                    self.on_edge(
                        edge,
                        0,
                        &[own.after(&chart.graph.nodes[own.to].invariants[position]).denied()],
                    ),
                )
            }
            Key::Potential(index, edge, target) => {
                let denials = denials(chart, &self.ledger.potentials, index, edge, target);
                let is_priced = denials
                    .iter()
                    .flat_map(Form::atoms)
                    .any(|atom| matches!(atom.subject(), Sym::Limit(_)));
                let plain = (!is_priced).then(|| self.on_edge(edge, 0, &denials)).flatten();
                (edge, plain.or_else(|| self.on_edge(edge, index, &denials)))
            }
        };
        Some((chart.edges[edge].from, proof?))
    }

    /// Refutes the denials with the help of the first `count` potentials.
    fn on_edge(&mut self, edge: usize, count: usize, denials: &[Form]) -> Option<Proof> {
        if let Some(i) = denials.iter().position(Form::is_plainly_negative) {
            return Some(Proof::By(Reason::Given(Given::Denial(i as u32))));
        }
        let known = &self.ledger.chart.edges[edge].known;
        let prices = self.ledger.on(edge);
        let [plain, usable] =
            [0, count].map(|count| prices.needs.partition_point(|&needs| needs <= count));
        routine(denials, &prices.premises[..usable]).or_else(|| {
            let base = self
                .refuters
                .entry(edge)
                .or_insert_with(|| learn(Refuter::default(), &prices.premises[..plain]));
            let signs = signs(known, denials);
            let all = base
                .clone()
                .and_then(|base| learn(base, prices.premises[plain..usable].iter().chain(&signs)));
            all.map_or_else(Some, |refuter| refuter.refute(denials))
        })
    }
}
