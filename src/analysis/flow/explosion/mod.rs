//! Runs that finish with a size or a time above every polynomial: `coq/Runs/Explosion.v`.
//!
//! A family of inputs on which measured runs seem to explode is followed from the start of the
//! program. Its paths get invariants as those of any program do, and then [`Paces`].

mod inputs;
mod pace;

use std::rc::Rc;

use self::inputs::witnesses;
pub use self::pace::Paces;
use super::bounds::BoundTable;
use super::family::{Family, Witness};
use super::ids::EdgeId;
use super::invariants::infer;
use super::logic::{Kind, Measure};
use super::measures::Model;
use super::metering::{self, LowerBound};
use super::proof::{Auditor, Evidence, Proof, closure};
use super::refinement::{Refinement, refine};
use super::symbolic::{Beginning, ConcreteState, FollowedRun, Recursion, paths};
use super::system::{Graph, TransitionSystem};
use crate::arithmetic::linear::{Fuel, Int, Meter};
use crate::language::program::{Program, VarId};
use crate::language::run::{self, Machine};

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

pub enum Explosion {
    /// The runs finish.
    Paced(Box<Paced>),
    /// Their time is at least a power of the parameter.
    Metered(Box<LowerBound>),
}

impl Explosion {
    pub fn witness(&self) -> &Witness {
        match self {
            Explosion::Paced(found) => &found.witness,
            Explosion::Metered(found) => &found.witness,
        }
    }

    /// An attribute that ends large. There is none if it is about time.
    pub fn attribute(&self) -> Option<VarId> {
        let Explosion::Paced(found) = self else { return None };
        found.paces.grown.first().map(|it| it.0)
    }
}

pub struct Paced {
    pub witness: Witness,
    /// What each slot of the first location holds.
    pub slots: Vec<Family>,
    pub proof: Proof,
    pub paces: Paces,
    pub slack: Int,
}

pub fn search(program: &Program, target: Target, meter: &Meter) -> Option<Explosion> {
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
    let recurs = program.recurs();
    promising.take(FOLLOWED).find_map(|(witness, sums)| {
        let paced =
            (!recurs).then(|| followed(program, &witness, &sums, &meter.fuel(WORK))).flatten();
        paced.map(|it| Explosion::Paced(it.into())).or_else(|| {
            (target == Target::Time).then_some(())?;
            metering::exponential(program, &witness, &meter.fuel(WORK / 4))
                .map(|it| Explosion::Metered(it.into()))
        })
    })
}

fn kinds_in_run(program: &Program, witness: &Witness) -> Vec<Rc<Kind>> {
    let mut state = ConcreteState::new(program, witness.at(&[OBSERVED.0]));
    let mut values: Vec<_> = state.values().collect();
    while state.steps < OBSERVED.1
        && state.largest() < OBSERVED.1
        && state.step(&|_| witness.choice.into()).is_some()
    {
        if state.head(&[]).is_some() {
            values.extend(state.values().filter(|value| value.as_integer().is_none()));
        }
    }
    Kind::observed(values)
}

/// Each of `sums` lists attributes that may explode together. An empty one stands for time.
fn followed(
    program: &Program,
    witness: &Witness,
    sums: &[Vec<usize>],
    fuel: &Fuel,
) -> Option<Paced> {
    let kinds = &kinds_in_run(program, witness);
    let witness = Witness {
        inputs: witness.inputs.iter().map(|family| family.with_kinds(kinds)).collect(),
        ..*witness
    };
    (run::fitted(program, witness.at(&[OBSERVED.0]))? == witness.at(&[OBSERVED.0])).then_some(())?;
    let opening = witness.opening(program, Measure::Size);
    let followed = FollowedRun {
        beginning: Beginning::Inputs(opening.layout, None),
        choice: &|_| witness.choice.into(),
        kinds,
        recursion: Recursion::Followed,
    };
    let cuts = paths::of_run(program, &followed, None, fuel)?;
    let model = Model::new(program, &cuts, vec![], &fuel.meter);
    let mut plain = Graph::of(&model);
    infer(&model, &mut plain, true, fuel)?;
    let all = plain.locations.indices().skip(1).collect();
    let finer = [Refinement::Decided, Refinement::Peeled, Refinement::Guards]
        .into_iter()
        .filter_map(|how| {
            let mut graph = refine(&model, &plain, &all, how, fuel)
                .filter(|graph| graph.locations.len() > plain.locations.len())?;
            infer(&model, &mut graph, true, fuel).map(|()| graph)
        });
    let (proof, paces, slack) = [plain.clone()]
        .into_iter()
        .chain(finer)
        .find_map(|graph| paced(&model, &TransitionSystem::new(&model, graph), sums, fuel))?;
    Some(Paced { witness: witness.clone(), slots: opening.slots, proof, paces, slack })
}

fn paced(
    model: &Model,
    system: &TransitionSystem,
    sums: &[Vec<usize>],
    fuel: &Fuel,
) -> Option<(Proof, Paces, Int)> {
    let table = &mut BoundTable::new(model, system, fuel.clone());
    let evidence = closure(table, Evidence::default())?;
    let ranked = Paces::ranked(table)?;
    let measured = |&x: &usize| {
        let is_number = |&edge: &EdgeId| {
            let own = &system.edges[edge];
            model.is_number(system.cut(own.from), &own.known, own.exit.passed[x])
        };
        (
            VarId(x as u32),
            if system.into[system.end_sink()].iter().all(is_number) {
                Measure::Val
            } else {
                Measure::Size
            },
        )
    };
    let mut heads: Vec<_> = model.cuts.indices().filter(|&cut| model.cuts[cut].is_head()).collect();
    heads.sort_by_key(|&cut| &model.cuts[cut].place);
    let paces = heads.into_iter().take(HEADS).find_map(|head| {
        let counted = ranked.counted(table, head)?;
        sums.iter().find_map(|sum| counted.rising(table, sum.iter().map(measured).collect()))
    })?;
    (0..12).map(|power| Int::from(16).pow(power)).find_map(|slack| {
        let mut auditor = Auditor::new(table);
        auditor.evidence = evidence.clone();
        for edge in system.edges.indices() {
            paces
                .demands(system, edge, &slack)
                .iter()
                .enumerate()
                .try_for_each(|(position, form)| auditor.shows(0, edge, position, form))?;
        }
        Some((Proof::new(model, system, auditor.evidence), paces.clone(), slack))
    })
}
