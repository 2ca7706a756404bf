//! Runs that finish with a size or a time above every polynomial: `coq/Runs/Explosion.v`.
//!
//! A family of inputs on which measured runs seem to explode is followed from the start of the
//! program. Its paths get invariants as those of any program do, and then [`Paces`].

mod inputs;
mod pace;
mod probe;
mod shown;

use std::rc::Rc;

use self::inputs::{GROWING, witnesses};
pub use self::pace::Paces;
use self::probe::Probe;
use super::bounds::BoundTable;
use super::family::{Family, Witness};
use super::ids::EdgeId;
use super::invariants::infer;
use super::logic::{Form, Hole, Kind, Measure, Sym};
use super::measures::Model;
use super::metering::{self, LowerBound};
use super::proof::{Auditor, Evidence, Proof, closure};
use super::refinement::{Refinement, refine};
use super::symbolic::{Beginning, ConcreteState, CutPoints, FollowedRun, Recursion, paths};
use super::system::{Graph, TransitionSystem};
use crate::arithmetic::linear::{Fuel, Int, Meter};
use crate::language::program::{Program, VarId};
use crate::language::run::{self, Machine};

/// The most families that are followed.
const FOLLOWED: usize = 40;
/// The work for one of them, how much more for each command, and for how many there is work.
const WORK: (u64, u64) = (6_000_000, 20_000);
const WHOLE: u64 = 6;
/// For a work list whose items are each replaced by up to 4 smaller ones.
const OF_WORK_LISTS: [Measure; 4] =
    [Measure::Total, Measure::Debt(0), Measure::Powers(2), Measure::Powers(4)];
/// The most loops that are tried as the one that multiplies.
const HEADS: usize = 6;
/// The run from which the kinds of lists are told: its n, and its most steps.
const OBSERVED: (u64, u64) = (4, 5_000);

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
    let (machine, recurs) = (Machine::new(program), program.recurs());
    let work = WORK.0 + WORK.1 * program.used_commands() as u64;
    let (mut probe, pool, mut tried) = (Probe::new(&machine), meter.fuel(WHOLE * work), vec![]);
    let mut sums = |witness: &Witness| target.sums(program, probe.exploding(witness));
    for guess in witnesses(&machine) {
        if sums(&guess).is_empty() {
            continue;
        }
        for witness in [guess.clone().shrunk(program, &mut |it| !sums(it).is_empty()), guess] {
            (tried.len() < FOLLOWED && !pool.is_spent()).then_some(())?;
            if tried.contains(&witness) {
                continue;
            }
            let paced =
                (!recurs).then(|| followed(program, &witness, &sums(&witness), &pool.share(work)));
            let found = paced.flatten().map(|it| Explosion::Paced(it.into())).or_else(|| {
                (target == Target::Time).then_some(())?;
                let bound = metering::exponential(program, &witness, &pool.share(work / 4))?;
                Some(Explosion::Metered(bound.into()))
            });
            if found.is_some() {
                return found;
            }
            tried.push(witness);
        }
    }
    None
}

impl Target {
    /// From what [`Probe::exploding`] says, the lists of attributes that may explode together. An empty one stands for time.
    fn sums(self, program: &Program, measured: Vec<(usize, bool)>) -> Vec<Vec<usize>> {
        let (sizes, time): (Vec<_>, Vec<_>) =
            measured.into_iter().partition(|it| it.0 < program.main.attributes);
        if self == Target::Time {
            return time.iter().filter(|it| it.1).map(|_| vec![]).collect();
        }
        let (all, large) =
            (Vec::from_iter(sizes.iter().map(|it| it.0)), sizes.partition_point(|it| it.1));
        let alone = all[..large].chunks(1).take(2);
        let together = [&all[..large], &all].into_iter().filter(|it| large > 0 && it.len() > 1);
        let mut sums = Vec::from_iter(alone.chain(together).map(Vec::from));
        sums.dedup();
        sums
    }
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
    let holds_numbers = kinds.iter().any(|kind| kind.holes.contains(&Hole::Numeric));
    let measures = [&[][..]].into_iter().chain(holds_numbers.then_some(&OF_WORK_LISTS[..]));
    let counter =
        opening.slots.iter().position(|it| *it == GROWING).map(|at| Sym::Slot(at as u32 + 1));
    let (proof, paces, slack) = measures
        .into_iter()
        .find_map(|finer| in_some_graph((program, &cuts, finer), (sums, counter), fuel))?;
    Some(Paced { witness: witness.clone(), slots: opening.slots, proof, paces, slack })
}

/// What may explode, and a slot of the first location that holds n.
type Aim<'a> = (&'a [Vec<usize>], Option<Sym>);

fn in_some_graph(
    (program, cuts, finer): (&Program, &CutPoints, &[Measure]),
    aim: Aim,
    fuel: &Fuel,
) -> Option<(Proof, Paces, Int)> {
    let model = &Model::new(program, cuts, finer.to_vec(), &fuel.meter);
    let mut plain = Graph::of(model);
    infer(model, &mut plain, true, fuel)?;
    let all = plain.locations.indices().skip(1).collect();
    let refined = [Refinement::Decided, Refinement::Peeled, Refinement::Guards]
        .into_iter()
        .filter_map(|how| {
            let mut graph = refine(model, &plain, &all, how, fuel)
                .filter(|graph| graph.locations.len() > plain.locations.len())?;
            infer(model, &mut graph, true, fuel).map(|()| graph)
        });
    let mut graphs = [plain.clone()].into_iter().chain(refined);
    graphs.find_map(|graph| paced(model, &TransitionSystem::new(model, graph), aim, fuel))
}

fn paced(
    model: &Model,
    system: &TransitionSystem,
    (sums, counter): Aim,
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
    let rounds = heads.into_iter().take(HEADS).flat_map(|head| pace::rounds(model, system, head));
    let rising = |table: &mut BoundTable, paces: Paces, first: Form| {
        sums.iter().find_map(|sum| paces.rising(table, &first, sum.iter().map(measured).collect()))
    };
    let paces = match counter.filter(|_| model.finer.contains(&Measure::Powers(2))) {
        Some(n) => rising(table, ranked.draining(), Form::of(n, Measure::Powers(2)).offset(1)),
        None => rounds.into_iter().find_map(|growing| {
            let counted = ranked.counted(table, growing)?;
            rising(table, counted, Form::constant(1))
        }),
    }?;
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
