//! Lower bounds, by metering functions along the runs of a family of inputs: `coq/Runs/LowerBounds.v`.
//!
//! Some [`inputs`] whose measured [`growth`] has the order are followed as far as that takes. Each factor of the
//! order is credit in a [`ledger`], which those runs have to spend. [`tiers`] finds the forms of that credit.

mod growth;
mod inputs;
mod ledger;
mod tiers;
mod windows;

use std::rc::Rc;

use self::inputs::{LEAST, Moulds};
use self::ledger::Moves;
pub use self::ledger::{Factor, Purse, Tier, moves};
pub use self::tiers::STEP_BITS;
use self::tiers::{Outlay, Rounds, rounds};
use super::bounds::BoundTable;
use super::family::{Family, Witness};
use super::ids::{CutId, LocationId};
use super::invariants::infer;
use super::logic::{Atom, Contract, Fact, Hole, Kind, Measure, Sym};
use super::proof::{Evidence, Proof, closure};
use super::pursuit::{Detail, Pursuit, Samples, guess, sample};
use super::refinement::split;
use super::symbolic::{Bands, Beginning, ConcreteState, FollowedRun, Recursion};
use super::system::TransitionSystem;
use crate::arithmetic::growth::Scale;
use crate::arithmetic::linear::Fuel;
use crate::language::program::{CommandId, Program, VarId};
use crate::language::run::Value;

/// The most families that are followed, and the most windows that are tried for one.
const FOLLOWED: usize = 4;
const WINDOWS: usize = 3;
/// The first parameter in the runs that are sampled. Each further one is larger.
const SAMPLED: [u64; 3] = [6, 9, 13];

pub struct LowerBound {
    pub witness: Witness,
    /// What each slot of the first location holds.
    pub slots: Vec<Family>,
    /// The measure that each parameter is, if it is about cost.
    pub measures: Vec<(VarId, Measure)>,
    /// The tiers of each term of the order.
    pub products: Vec<Vec<Tier>>,
    pub proof: Proof,
}

/// A product of measures of inputs, each on its scale.
pub type Term = Vec<((VarId, Measure), Scale)>;

/// Whether a run on these inputs really costs so much. A translation may be a guess.
pub type Confirming<'c> = &'c dyn Fn(&[Value], u64) -> bool;

/// A lower bound on cost with as many of these terms as it finds.
pub fn search(
    program: &Program,
    terms: &[Term],
    confirms: Confirming,
    fuel: &Fuel,
) -> Option<LowerBound> {
    let moulds = Moulds::of(program)?;
    let terms = Vec::from_iter(terms.iter().filter(|term| term.iter().all(|it| moulds.have(it.0))));
    let mut measures = Vec::from_iter(terms.iter().copied().flatten().map(|it| it.0));
    measures.sort();
    measures.dedup();
    (1..=usize::from(u8::MAX)).contains(&measures.len()).then_some(())?;
    let factor = |(measure, scale): &(_, Scale)| {
        let number = measures.partition_point(|it| it < measure) as u8;
        match scale {
            Scale::Itself => Factor::Itself(number),
            Scale::Log => Factor::Log(number),
            Scale::TwoTo => Factor::TwoTo(number),
        }
    };
    let products = Vec::from_iter(terms.iter().map(|term| Vec::from_iter(term.iter().map(factor))));
    let (measuring, mut best, mut postponed, mut tries) =
        (fuel.left() / 4, None::<LowerBound>, vec![], 0);
    let mut follow = |witness: &Witness, growing: Vec<(Vec<Factor>, growth::Growth)>| {
        let is_real = |it: &growth::Growth| confirms(&witness.at(&it.largest.0), it.largest.1);
        let proved = best.as_ref().map_or(0, |it| it.products.len());
        if growing.len() > proved && growing.iter().all(|it| is_real(&it.1)) {
            let commands = growing.iter().map(|it| it.1.commands).max().unwrap_or(0);
            let rest = program.main.commands.get(commands).map(|command| command.id);
            let products = Vec::from_iter(growing.into_iter().map(|it| it.0));
            let found = followed(program, (witness, rest), (&products, Outlay::Cost), fuel);
            best = found.filter(|it| it.products.len() > proved).or(best.take());
            tries += 1;
        }
        tries == FOLLOWED
            || fuel.is_spent()
            || best.as_ref().is_some_and(|it| it.products.len() == products.len())
    };
    let (mut is_done, mut measured) = (false, 0);
    for witness in moulds.witnesses(&measures) {
        let (began, meter) = (fuel.meter.spent(), &fuel.meter);
        let each = products
            .iter()
            .filter_map(|it| Some((it.clone(), growth::measured(program, &witness, it, meter)?)));
        let growing = Vec::from_iter(each);
        measured += meter.spent() - began;
        // One that has each term, and that finishes, is the better example.
        if growing.len() == products.len() && growing.iter().all(|it| it.1.finishes) {
            is_done = follow(&witness, growing);
        } else {
            postponed.push((witness, growing));
        }
        if is_done || measured > measuring {
            break;
        }
    }
    postponed.sort_by_key(|it| std::cmp::Reverse(it.1.len()));
    for (witness, growing) in postponed {
        is_done = is_done || follow(&witness, growing);
    }
    best.map(|found| LowerBound { measures, ..found })
}

/// That the time on these inputs is at least a power of their one parameter.
pub fn exponential(program: &Program, witness: &Witness, fuel: &Fuel) -> Option<LowerBound> {
    let witness = &Witness { least: LEAST, ..witness.clone() };
    followed(program, (witness, None), (&[vec![Factor::Power(0)]], Outlay::Time), fuel)
}

/// Those of the lists in an input, and then the same with any integers in them.
fn kinds(slots: &[Family]) -> Vec<Rc<Kind>> {
    let own = slots
        .iter()
        .filter_map(|it| if let Family::Chain(kind, _) = it { Some(kind.clone()) } else { None });
    let wider = own.clone().map(|kind| {
        let holes = kind
            .holes
            .iter()
            .map(|it| if let Hole::Fixed(_) = it { Hole::Numeric } else { it.clone() });
        Rc::new(Kind { holes: holes.collect(), ..*kind })
    });
    own.chain(wider).collect()
}

/// Follows the runs up to the command `rest`, with ever finer bands.
fn followed(
    program: &Program,
    (witness, rest): (&Witness, Option<CommandId>),
    (products, outlay): (&[Vec<Factor>], Outlay),
    fuel: &Fuel,
) -> Option<LowerBound> {
    let opening = witness.opening(program, Measure::Total);
    let (beginning, kinds) = (Beginning::Inputs(opening.layout, rest), &kinds(&opening.slots));
    let run = FollowedRun {
        beginning,
        choice: &|_| witness.choice.into(),
        kinds,
        recursion: Recursion::Summarised,
    };
    let pursuit = Pursuit::new(program, &run, fuel)?;
    let runs = SAMPLED.iter().zip(2..).map(|(first, gap)| {
        let parameters = witness.spaced(*first, gap);
        (ConcreteState::new(program, witness.at(&parameters)), parameters)
    });
    let (samples, mut tried) = (sample(program, (&run, &pursuit.cuts), runs), None);
    // No band is known of what a call returns.
    let details: &[Detail] = match pursuit.cuts.iter().any(|cut| cut.within.is_some()) {
        true => &[Detail::Lengths],
        false if tests_items(&pursuit) => &[Detail::Whole, Detail::Parts],
        false => &[Detail::Lengths, Detail::Parts],
    };
    let (products, proof) = details.iter().find_map(|&detail| {
        let mut bands = Bands::from_iter(
            pursuit.cuts.iter().zip(&samples).map(|(cut, own)| guess(cut, own, detail)),
        );
        let given =
            (1..).map(Sym::Slot).zip(&opening.slots).filter_map(|(slot, family)| family.band(slot));
        bands[CutId::new(0)] = given
            .filter(|it| detail > Detail::Lengths || it.claims[0].measure == Measure::Len)
            .collect();
        (tried.replace(bands.clone()).as_ref() != Some(&bands)).then_some(())?;
        pursuit.closed(bands, |table, evidence| {
            metered(table, evidence, (products, outlay), (&samples, fuel))
        })
    })?;
    Some(LowerBound {
        witness: witness.clone(),
        slots: opening.slots,
        measures: vec![],
        products,
        proof,
    })
}

/// Whether a test or a safety condition depends on the value of some item.
fn tests_items(pursuit: &Pursuit) -> bool {
    let model = pursuit.model(&pursuit.cuts);
    pursuit.cuts.iter_enumerated().any(|(id, cut)| {
        let mut facts = cut.segments.iter().filter_map(|it| it.exits.last()).flat_map(|exit| exit.known.facts());
        facts.any(|fact| matches!(fact, Fact::Yields(Contract::Item, _, item) if model.reads(id, Atom::Of(*item, Measure::Val))))
    })
}

type Metered = (Vec<Vec<Tier>>, Proof);

/// On the system as it is, or else split by the windows of a product that has no tiers there.
fn metered(
    table: &mut BoundTable,
    evidence: Evidence,
    (products, outlay): (&[Vec<Factor>], Outlay),
    (samples, fuel): (&Samples, &Fuel),
) -> Option<Metered> {
    let loops = rounds(table);
    let (plain, missing) = each_product(table, evidence, (products, outlay), &loops);
    let count = |found: &Option<Metered>| found.as_ref().map_or(0, |it| it.0.len());
    let guesses =
        missing.map(|factors| windows::guesses(table, samples, factors)).unwrap_or_default();
    let (model, table) = (table.model, &*table);
    let finer = guesses.iter().take(WINDOWS).find_map(|windows| {
        let tests = |location: LocationId| {
            let around = windows.iter().filter(|it| it.encloses(table, location));
            around.flat_map(|it| it.tests(table, table.system.cut(location))).collect()
        };
        let mut graph = split(model, &table.system.graph, &tests, fuel)?;
        infer(model, &mut graph, false, fuel)?;
        let system = TransitionSystem::new(model, graph);
        let table = &mut BoundTable::new(model, &system, fuel.clone());
        let evidence = closure(table, Evidence::default())?;
        let loops = windows::within(table, windows);
        Some(each_product(table, evidence, (products, outlay), &loops).0)
            .filter(|it| count(it) > count(&plain))?
    });
    finer.or(plain)
}

/// The products that have tiers, and the first that has none.
fn each_product<'p>(
    table: &mut BoundTable,
    mut evidence: Evidence,
    (products, outlay): (&'p [Vec<Factor>], Outlay),
    loops: &[Rounds],
) -> (Option<Metered>, Option<&'p Vec<Factor>>) {
    let (mut found, mut missing) = (vec![], None);
    for product in products {
        // Divide and conquer has one tier for both.
        let joined = match product[..] {
            [Factor::Itself(i), Factor::Log(j)]
                if table.system.calls.iter().any(Option::is_some) =>
            {
                Some(vec![Factor::TimesLog(i, j)])
            }
            _ => None,
        };
        let proved = joined.iter().chain([product]).find_map(|factors| {
            let tiers = outlay.tiers(table, factors, &Moves::new(), loops)?;
            Some((outlay.audit(table, &evidence, found.len(), &tiers)?, tiers))
        });
        match proved {
            Some((more, tiers)) => {
                evidence = more;
                found.push(tiers);
            }
            None => missing = missing.or(Some(product)),
        }
    }
    ((!found.is_empty()).then(|| (found, Proof::new(table.model, table.system, evidence))), missing)
}
