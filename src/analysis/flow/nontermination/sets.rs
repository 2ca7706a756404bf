//! Recurrent sets: `coq/Runs/Endless.v`.
//!
//! The paths from a late state of a run are searched for invariants as those of a program are. If these rule
//! out each exit and each error, the run never ends.

use num_bigint::BigInt;

use super::trials::Trial;
use crate::analysis::flow::bounds::BoundTable;
use crate::analysis::flow::diagnosis::in_layout;
use crate::analysis::flow::ids::{CutId, LocationId, START};
use crate::analysis::flow::invariants::infer;
use crate::analysis::flow::logic::{Form, Kind, Sym};
use crate::analysis::flow::measures::Model;
use crate::analysis::flow::proof::{Evidence, Proof, Script, closure};
use crate::analysis::flow::pursuit::{Detail, Pursuit, guess, sample};
use crate::analysis::flow::refinement::{Refinement, refine};
use crate::analysis::flow::symbolic::{
    Bands, Beginning, ConcreteState, FollowedRun, Place, Recursion, passages,
};
use crate::analysis::flow::system::{Arrival, Graph, Location, TransitionSystem};
use crate::arithmetic::linear::Fuel;
use crate::language::program::Program;
use crate::language::run::Value;

/// The longest cycle of heads that gets a location for each.
pub const PERIOD: usize = 12;

pub struct RecurrentSet {
    /// After this many steps and these choices the run is at the second location, with these values in its slots.
    pub steps: u64,
    pub choices: Vec<BigInt>,
    pub slots: Vec<Value>,
    /// The first location only leads to the second.
    pub proof: Proof,
}

impl RecurrentSet {
    /// The location at which the run is stopped.
    pub const HEAD: LocationId = LocationId::from_raw_unchecked(1);

    /// What holds each time that the run comes back to its loop, if that is the same each time.
    pub fn invariants(&self, program: &Program) -> Vec<String> {
        let (system, stations) = (&self.proof.system, &self.proof.stations);
        if stations.iter().skip(2).any(|other| other.span == stations[Self::HEAD].span) {
            return vec![];
        }
        let forms: Vec<_> = Script::new(&self.proof, &[])
            .invariants(Self::HEAD)
            .into_iter()
            .map(|i| &system.graph.locations[Self::HEAD].invariants[i])
            .collect();
        let shown = forms
            .iter()
            .filter(|form| !forms.contains(&&-**form) || -**form < ***form)
            .map(|form| {
                let [larger, smaller] = [(*form).clone(), -*form].map(|side| {
                    in_layout(program, &stations[Self::HEAD].layout, &side.cover(&Form::ZERO))
                });
                format!("{larger} {} {smaller}", if forms.contains(&&-*form) { "==" } else { ">=" })
            });
        shown.collect()
    }
}

/// `heads` are the place of the state, and then those that its run passes.
pub fn search(
    program: &Program,
    (trial, recursion): (&Trial, Recursion),
    state: &ConcreteState,
    heads: &[Place],
    fuel: &Fuel,
) -> Option<RecurrentSet> {
    let own = if recursion == Recursion::Afresh { state.alone() } else { state.clone() };
    let kinds = &Kind::observed(own.values());
    let ((start, values), mut places) = (own.symbolic(kinds), vec![]);
    heads.iter().for_each(|head| places.extend((!places.contains(head)).then(|| head.clone())));
    let beginning = Beginning::Late(start.clone(), places);
    let followed = FollowedRun { beginning, kinds, choice: &|any| trial.choice(any), recursion };
    let pursuit = Pursuit::new(program, &followed, fuel)?;
    let proof = without_bands(&pursuit, &heads[1..]).or_else(|| with_bands(&pursuit, own))?;
    let value = |sym: &Sym| {
        if let Sym::Fresh(_, i) = sym { values[*i as usize].clone() } else { Value::EPS }
    };
    let slots = pursuit.cuts[1].layout.passed(&start).iter().map(value).collect();
    Some(RecurrentSet { choices: state.choices.clone(), steps: state.steps, slots, proof })
}

fn without_bands(pursuit: &Pursuit, later: &[Place]) -> Option<Proof> {
    let (model, fuel) =
        (Model::new(pursuit.program, &pursuit.cuts, vec![], &pursuit.fuel.meter), pursuit.fuel);
    let mut plain = Graph::of(&model);
    infer(&model, &mut plain, true, fuel)?;
    let all = plain.locations.indices().skip(1).collect();
    let refined = [Refinement::Peeled, Refinement::Guards]
        .into_iter()
        .filter_map(|how| refine(&model, &plain, &all, how, fuel));
    let heads = [std::slice::from_ref(&pursuit.cuts[1].place), later].concat();
    let unrolled = (2..=PERIOD).filter(|&period| {
        heads.len() >= period && heads.iter().zip(&heads[period..]).all(|(a, b)| a == b)
    });
    let unrolled = unrolled.take(3).filter_map(|period| cycle(&model, &heads[..period]));
    let finer =
        refined.filter(|graph| graph.locations.len() > plain.locations.len()).chain(unrolled);
    let finer = finer.filter_map(|mut graph| infer(&model, &mut graph, true, fuel).map(|()| graph));
    [plain.clone()].into_iter().chain(finer).find_map(|graph| closed(&model, graph))
}

fn with_bands(pursuit: &Pursuit, state: ConcreteState) -> Option<Proof> {
    state.values().any(|value| value.as_array().is_some()).then_some(())?;
    let samples = sample(pursuit.program, (pursuit.followed, &pursuit.cuts), [(state, vec![])]);
    let each = pursuit.cuts.iter().zip(&samples).map(|(cut, own)| guess(cut, own, Detail::Parts));
    let bands = Some(Bands::from_iter(each)).filter(|all| all.iter().any(|it| !it.is_empty()))?;
    pursuit.closed(bands, |table, evidence| {
        is_entered(&table.system.graph).then(|| Proof::new(table.model, table.system, evidence))
    })
}

fn is_entered(graph: &Graph) -> bool {
    graph.locations[START].arrivals == [Arrival::To(RecurrentSet::HEAD)]
}

/// A location for each of these heads, which leads only to the next.
fn cycle(model: &Model, heads: &[Place]) -> Option<Graph> {
    let cuts: Vec<CutId> = heads
        .iter()
        .map(|head| model.cuts.position(|cut| cut.place == *head))
        .collect::<Option<_>>()?;
    let location = |(position, cut): (usize, CutId)| {
        let next = position % cuts.len();
        let arrivals = passages(model.cuts, cut).map(|passage| {
            if passage.to == cuts[next] {
                Arrival::To(RecurrentSet::HEAD + next)
            } else {
                Arrival::Nowhere
            }
        });
        Location { cut, context: 0, invariants: vec![], arrivals: arrivals.collect() }
    };
    Some(Graph {
        locations: [CutId::new(0)]
            .into_iter()
            .chain(cuts.iter().copied())
            .enumerate()
            .map(location)
            .collect(),
    })
}

/// The proof that no path leaves the graph.
fn closed(model: &Model, graph: Graph) -> Option<Proof> {
    is_entered(&graph).then_some(())?;
    let system = TransitionSystem::new(model, graph);
    let mut table = BoundTable::new(model, &system, model.meter.fuel(0));
    Some(Proof::new(model, &system, closure(&mut table, Evidence::default())?))
}
