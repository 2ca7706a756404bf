//! The search for a bound on cost. It starts with the least that cost could depend on.

use std::collections::BTreeMap;

use super::{BASE, PER_COMMAND, THOROUGH};
use crate::analysis::flow::attempt::Attempt;
use crate::analysis::flow::bounds::BoundTable;
use crate::analysis::flow::diagnosis::Diagnosis;
use crate::analysis::flow::goal::Goal;
use crate::analysis::flow::ids::Locations;
use crate::analysis::flow::invariants::infer;
use crate::analysis::flow::logic::Measure;
use crate::analysis::flow::measures::{Domain, Model, Reach, Uses, measures};
use crate::analysis::flow::proof::{Proof, audit};
use crate::analysis::flow::refinement::{Refinement, refine};
use crate::analysis::flow::symbolic::{CutPoints, paths};
use crate::analysis::flow::system::{Graph, TransitionSystem};
use crate::arithmetic::linear::{Fuel, Meter};
use crate::language::diagnostic::Diagnostic;
use crate::language::program::{
    CostOrder, Expr, Gauge, InputMeasure, Operator, Program, Selection, Sign,
};

/// The fuel for lowering an order, unless finding it took more.
const POLISH: u64 = 1_500_000;

/// How a linear order ranks, and one that depends on the values within an input.
const LINEAR: u32 = 4;
const HEAVY: u32 = 8;
/// A join in a chain is as much work as so many commands, since no cut parts it from the others.
const PER_JOIN: u64 = 12;

/// The atoms that a step follows.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Atoms {
    Sliced(Reach),
    All(Domain),
}

#[derive(Clone, Copy)]
enum Step {
    Bound(Atoms),
    Refine(Atoms, Refinement),
    Refute,
}

/// By [`CostOrder::rank`]. None is no bound.
type Rank = Option<(bool, u32, u32, usize)>;

type When = fn(Rank) -> bool;

/// Each step, with the ranks at which it is worth taking.
const STEPS: &[(Step, When)] = {
    use self::{Atoms::*, Domain::*, Refinement::*, Step::*};
    const LENGTHS: Atoms = Sliced(Reach::Lengths);
    const MAGNITUDES: Atoms = Sliced(Reach::Magnitudes);
    const ITEMS: Atoms = Sliced(Reach::Items);
    const CONTENTS: Atoms = Sliced(Reach::Contents);
    let (is_missing, is_power, is_steep): (When, When, When) = (
        |rank| rank.is_none(),
        |rank| rank.is_none_or(|it| it.1 > 0),
        |rank| rank.is_none_or(|it| it.1 > LINEAR),
    );
    &[
        (Bound(LENGTHS), is_missing),
        (Bound(MAGNITUDES), is_power),
        (Bound(ITEMS), is_missing),
        (Bound(CONTENTS), is_missing),
        (Refine(MAGNITUDES, Peeled), is_power),
        (Refine(LENGTHS, Decided), is_steep),
        (Refute, is_missing),
        (Refine(ITEMS, Peeled), is_missing),
        (Refine(LENGTHS, Peeled), is_missing),
        (Refine(LENGTHS, Guards), is_missing),
        (Refine(CONTENTS, Decided), is_missing),
        (Bound(All(Basic)), is_missing),
        (Bound(All(Counts)), is_missing),
        (Refine(LENGTHS, LastPath), is_missing),
        (Refine(LENGTHS, Steps), is_missing),
        (Bound(All(Shares)), is_missing),
        (Bound(All(Spines)), is_missing),
    ]
};

/// How far a search goes.
#[derive(Clone, Copy, PartialEq)]
pub struct Effort {
    /// It stops if so many [`STEPS`] give no bound.
    steps: usize,
    /// Whether any linear bound will do.
    is_rough: bool,
}

impl Effort {
    pub const BRIEF: Effort = Effort { steps: 3, is_rough: false };
    /// The steps before the search for a run without end.
    pub const FAIR: Effort = Effort { steps: 6, is_rough: false };
    pub const WHOLE: Effort = Effort { steps: STEPS.len(), is_rough: false };

    pub fn rough(self) -> Effort {
        Effort { is_rough: true, ..self }
    }
}

pub enum Costing {
    /// With the effort that a like program is worth.
    Bounded(Box<Proof>, Effort),
    Endless,
    /// A title is the cause alone.
    Unknown(Diagnostic),
}

struct Tried<'m> {
    model: Model<'m>,
    /// The plain graph with its invariants, and the locations that a finer one may help.
    plain: Option<(Graph, Locations)>,
}

struct Search<'m> {
    program: &'m Program,
    cuts: &'m CutPoints<'m>,
    uses: Uses,
    pool: Fuel,
    /// The most fuel for one transition system.
    allowance: u64,
    tried: BTreeMap<Atoms, Tried<'m>>,
    /// What it has taken so far.
    effort: Effort,
    best: Rank,
    found: Option<Costing>,
}

/// How many joins of arrays have another as an operand.
fn chained_joins(program: &Program) -> u64 {
    let is_join = |it: &Expr| matches!(it, Expr::Apply(Operator::Sign(Sign::Join), _));
    let mut count = 0;
    program.each_in_commands(&mut |it, _| {
        count += u64::from(
            is_join(it) && matches!(it, Expr::Apply(_, sides) if sides.iter().any(is_join)),
        );
    });
    count
}

/// Before its dearer steps it asks whether some run `is_endless`.
pub fn search(program: &Program, effort: Effort, is_endless: &dyn Fn() -> bool) -> Costing {
    let commands = program.used_commands() as u64 + PER_JOIN * chained_joins(program);
    let allowance = BASE / if program.recurs() { 2 } else { 4 } + PER_COMMAND * commands;
    let pool = Meter::default().fuel(2 * allowance);
    let found = match &paths::of_program(program, &pool.share(allowance)) {
        Some(cuts) => by_steps(program, cuts, (effort, is_endless), (pool.clone(), allowance)),
        None => is_endless().then_some(Costing::Endless),
    };
    let unrolled = || {
        let pool = pool.meter.fuel(allowance);
        let cuts = paths::unrolled(program, &pool)?;
        by_steps(program, &cuts, (Effort::BRIEF, &|| false), (pool, allowance))
            .filter(|it| matches!(it, Costing::Bounded(..)))
    };
    let is_open = effort != Effort::BRIEF && matches!(found, None | Some(Costing::Unknown(_)));
    let found = is_open.then(unrolled).flatten().or(found);
    found.unwrap_or_else(|| Costing::Unknown(Diagnosis::too_large(program).time))
}

fn by_steps<'m>(
    program: &'m Program,
    cuts: &'m CutPoints<'m>,
    (effort, is_endless): (Effort, &dyn Fn() -> bool),
    (pool, allowance): (Fuel, u64),
) -> Option<Costing> {
    let (uses, tried) = (Uses::of(cuts), BTreeMap::new());
    let mut search = Search {
        program,
        cuts,
        uses,
        pool,
        allowance,
        tried,
        effort: Effort::FAIR,
        best: None,
        found: None,
    };
    for (at, &(step, when)) in STEPS.iter().enumerate() {
        if at == Effort::FAIR.steps {
            search.effort = Effort::WHOLE;
        }
        match step {
            _ if !when(search.best) => {}
            Step::Refute if is_endless() => return Some(Costing::Endless),
            Step::Refute => {}
            _ if search.pool.is_spent() => {}
            Step::Bound(atoms) => search.start(atoms),
            Step::Refine(atoms, how) => search.refine(atoms, how),
        }
        match search.best {
            None if at + 1 == effort.steps => break,
            Some((false, ..=LINEAR, ..)) if effort.is_rough => break,
            _ => {}
        }
    }
    search.found
}

impl Search<'_> {
    fn start(&mut self, atoms: Atoms) {
        let (program, cuts, meter) = (self.program, self.cuts, &self.pool.meter);
        let mut model = match atoms {
            Atoms::Sliced(Reach::Magnitudes) if !self.needs_sizes() => return,
            Atoms::Sliced(reach) => Model::sliced(program, cuts, &self.uses.linked(), reach, meter),
            Atoms::All(domain) => match measures(program, &self.uses, domain) {
                Some(finer) => Model::new(program, cuts, finer, meter),
                None => return,
            },
        };
        let is_of_items = |it: &Measure| matches!(it, Measure::Val | Measure::Marked(_));
        if atoms == Atoms::Sliced(Reach::Items) && !model.finer.iter().any(is_of_items) {
            return;
        }
        model.tuning.shuns_widths = true;
        let plain = self.bound(&model, Graph::of(&model));
        self.tried.insert(atoms, Tried { model, plain });
    }

    /// Whether a quotient matters, or a factor that may be negative.
    fn needs_sizes(&self) -> bool {
        let is_nonlinear = |model: &Model| {
            model.slice.as_ref().is_some_and(|it| it.divides)
                || self.best.is_none() && model.sized.iter().any(|it| !it.is_empty())
        };
        self.tried.values().any(|it| is_nonlinear(&it.model))
    }

    fn refine(&mut self, atoms: Atoms, how: Refinement) {
        let Some(tried) = self.tried.remove(&atoms) else { return };
        if let Some((graph, suspects)) = &tried.plain
            && let Some(finer) =
                refine(&tried.model, graph, suspects, how, &self.pool.share(self.allowance))
            && finer.locations.len() > graph.locations.len()
        {
            self.bound(&tried.model, finer);
        }
        self.tried.insert(atoms, tried);
    }

    fn bound(&mut self, model: &Model, mut graph: Graph) -> Option<(Graph, Locations)> {
        let fuel = self.pool.share(self.allowance);
        let atoms: usize = graph.locations.iter().map(|it| model.atoms[it.cut].len()).sum();
        infer(model, &mut graph, atoms <= THOROUGH, &fuel)?;
        let system = TransitionSystem::new(model, graph);
        let mut attempt = Attempt::new(BoundTable::for_cost(model, &system, fuel), vec![]);
        let (suspects, rank) = (attempt.suspects(), rank(&attempt));
        if rank.is_some() && (self.best.is_none() || rank < self.best) {
            if let Some(proof) = audit(&mut attempt).filter(|it| it.bound(Goal::Time).is_some()) {
                if self.best.is_none() {
                    self.pool = self.pool.share(POLISH.max(model.meter.spent()));
                }
                (self.best, self.found) = (rank, Some(Costing::Bounded(proof.into(), self.effort)));
            }
        } else if self.found.is_none() {
            self.found = Some(Costing::Unknown(Diagnosis::of(&mut attempt).time));
        }
        Some((system.graph, suspects))
    }
}

fn rank(attempt: &Attempt) -> Rank {
    let table = &attempt.table;
    let bound = &table.accounts[attempt.results.timing.as_ref()?.account].1.poly;
    let formula = table.quantities.as_ref()?.borrow().formula(table.model.program, bound);
    let weight = |measure: &InputMeasure| {
        let is_integer = match measure.path.last() {
            None => table.model.integers.contains(&measure.input),
            Some(last) => *last != Selection::Items,
        };
        if measure.gauge != Gauge::Size || is_integer { 1 } else { HEAVY }
    };
    Some(CostOrder::of(&formula).rank(weight))
}
