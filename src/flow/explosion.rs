//! Runs that finish with a size or a time above every polynomial: `coq/Flow/Explosion.v`.
//!
//! A family of inputs on which measured runs seem to explode is followed from the start of the
//! program. Its paths get invariants as those of any program do, and then [`Paces`].

use std::rc::Rc;

use super::audit::Auditor;
use super::chart::Chart;
use super::concrete::State;
use super::dossier::{Dossier, Part};
use super::family::{Family, Witness, witnesses};
use super::form::Measure;
use super::graph::Graph;
use super::invariants::infer;
use super::kind::Kind;
use super::ledger::Ledger;
use super::model::Model;
use super::pace::Paces;
use super::paths::{self, Trap};
use super::refine::{Refinement, refine};
use crate::linear::{Int, Tableau};
use crate::program::{Program, VarId};
use crate::run::Machine;

/// The most families that are measured, and that are followed.
const MEASURED: usize = 100;
const FOLLOWED: usize = 6;
/// The work for one family.
const WORK: u64 = 6_000_000;
/// The most loops that are tried as the one that multiplies.
const HEADS: usize = 6;
/// The run from which the kinds of lists are told: its n, and its most steps.
const OBSERVED: (u64, u64) = (2, 5_000);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Target {
    Sizes,
    Time,
}

pub struct Explosion {
    pub witness: Witness,
    /// What each slot of the first node holds.
    pub slots: Vec<Family>,
    pub dossier: Dossier,
    pub paces: Paces,
    pub slack: Int,
}

pub fn search(program: &Program, target: Target) -> Option<Explosion> {
    let (machine, attributes) = (Machine::new(program), program.main.attributes);
    let promising = witnesses(&machine).into_iter().take(MEASURED).filter_map(|witness| {
        let (sizes, time): (Vec<_>, Vec<_>) =
            witness.exploding(&machine).into_iter().partition(|&at| at < attributes);
        let sums = match target {
            Target::Time => Vec::from_iter(time.first().map(|_| vec![])),
            Target::Sizes => sizes
                .iter()
                .take(2)
                .map(|&x| vec![x])
                .chain((sizes.len() > 1).then(|| sizes.clone()))
                .chain((1..attributes).contains(&sizes.len()).then(|| (0..attributes).collect()))
                .collect(),
        };
        (!sums.is_empty()).then_some((witness, sums))
    });
    promising.take(FOLLOWED).find_map(|(witness, sums)| followed(program, &witness, &sums))
}

fn kinds_in_run(program: &Program, witness: &Witness) -> Vec<Rc<Kind>> {
    let mut state = State::new(program, witness.at(OBSERVED.0));
    let mut values: Vec<_> = state.values().collect();
    while state.steps < OBSERVED.1
        && state.largest() < OBSERVED.1
        && state.step(&|_| witness.choice.into()).is_some()
    {
        if state.head().is_some() {
            values.extend(state.values().filter(|value| value.as_integer().is_none()));
        }
    }
    Kind::observed(values)
}

/// Each of `sums` lists attributes that may explode together. An empty one stands for time.
fn followed(program: &Program, witness: &Witness, sums: &[Vec<usize>]) -> Option<Explosion> {
    let (kinds, limit) = (&kinds_in_run(program, witness), Tableau::work() + WORK);
    let witness = Witness {
        inputs: witness.inputs.iter().map(|family| family.with_kinds(kinds)).collect(),
        ..*witness
    };
    let (layout, slots) = witness.layout(program);
    let cuts = paths::of_course(
        program,
        layout,
        &Trap { places: None, choice: &|_| witness.choice.into(), kinds },
        WORK,
    )?;
    let model = Model::new(program, &cuts, vec![]);
    let mut plain = Graph::of(&model);
    infer(&model, &mut plain, true, limit)?;
    let all = (1..plain.nodes.len()).collect();
    let finer = [Refinement::Decided, Refinement::Peeled, Refinement::Guards]
        .into_iter()
        .filter_map(|how| {
            let mut graph = refine(&model, &plain, &all, how, limit)
                .filter(|graph| graph.nodes.len() > plain.nodes.len())?;
            infer(&model, &mut graph, true, limit).map(|()| graph)
        });
    let (dossier, paces, slack) = [plain.clone()]
        .into_iter()
        .chain(finer)
        .find_map(|graph| paced(&model, &Chart::new(&model, graph), sums, limit))?;
    Some(Explosion { witness: witness.clone(), slots, dossier, paces, slack })
}

fn paced(
    model: &Model,
    chart: &Chart,
    sums: &[Vec<usize>],
    limit: u64,
) -> Option<(Dossier, Paces, Int)> {
    let ledger = &mut Ledger::new(model, chart, limit);
    Auditor::new(ledger).holds(vec![Part::Chart]).then_some(())?;
    let ranked = Paces::ranked(ledger)?;
    let measured = |&x: &usize| {
        let is_number = |&edge: &usize| {
            let own = &chart.edges[edge];
            model.is_number(chart.graph.nodes[own.from].cut, &own.known, own.exit.passed[x])
        };
        (
            VarId(x as u32),
            if chart.into[chart.ending()].iter().all(is_number) {
                Measure::Val
            } else {
                Measure::Size
            },
        )
    };
    let mut heads: Vec<_> = (0..model.cuts.len()).filter(|&cut| model.cuts[cut].place.1).collect();
    heads.sort_by_key(|&cut| &model.cuts[cut].place);
    let paces = heads.into_iter().take(HEADS).find_map(|head| {
        let counted = ranked.counted(ledger, head)?;
        sums.iter().find_map(|sum| counted.rising(ledger, sum.iter().map(measured).collect()))
    })?;
    (0..12).map(|power| Int::from(16).pow(power)).find_map(|slack| {
        let mut auditor = Auditor::new(ledger);
        auditor.holds(vec![Part::Chart]).then_some(())?;
        for edge in 0..chart.edges.len() {
            paces
                .demands(chart, edge, &slack)
                .iter()
                .enumerate()
                .try_for_each(|(position, form)| auditor.shows(edge, position, form))?;
        }
        Some((Dossier::of_course(model, chart, auditor.evidence), paces.clone(), slack))
    })
}
