//! The search for a bound on cost. It starts with the least that cost could depend on.

use std::collections::BTreeMap;

use super::{BASE, PER_COMMAND, THOROUGH};
use crate::analysis::flow::attempt::Attempt;
use crate::analysis::flow::bounds::BoundTable;
use crate::analysis::flow::diagnosis::Diagnosis;
use crate::analysis::flow::goal::Goal;
use crate::analysis::flow::ids::Locations;
use crate::analysis::flow::invariants::infer;
use crate::analysis::flow::logic::{Atom, Measure};
use crate::analysis::flow::measures::{Domain, Memo, Model, Reach, Uses, measures};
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

/// Each step, with the ranks at which it is worth taking, and the least depth of a search that takes it without a bound.
const STEPS: &[(Step, When, Depth)] = {
    use self::{Atoms::*, Depth::*, Domain::*, Refinement::*, Step::*};
    const LENGTHS: Atoms = Sliced(Reach::Lengths);
    const MAGNITUDES: Atoms = Sliced(Reach::Magnitudes);
    const ITEMS: Atoms = Sliced(Reach::Items);
    const MEMO: Atoms = Sliced(Reach::Memo);
    const CONTENTS: Atoms = Sliced(Reach::Contents);
    let (is_missing, is_exponential, is_power, is_steep): (When, When, When, When) = (
        |rank| rank.is_none(),
        |rank| rank.is_none_or(|it| it.0),
        |rank| rank.is_none_or(|it| it.1 > 0),
        |rank| rank.is_none_or(|it| it.1 > LINEAR),
    );
    &[
        (Bound(LENGTHS), is_missing, Brief),
        (Bound(MEMO), is_exponential, Brief),
        (Refine(MEMO, Contexts), is_exponential, Brief),
        (Bound(MAGNITUDES), is_power, Brief),
        (Bound(ITEMS), is_missing, Brief),
        (Bound(Sliced(Reach::Rows)), |rank| rank.is_none_or(|it| it.0 || it.1 > LINEAR), Fair),
        (Bound(CONTENTS), is_missing, Fair),
        (Refine(MAGNITUDES, Peeled), is_power, Fair),
        (Refine(LENGTHS, Decided), is_steep, Fair),
        (Refute, is_missing, Whole),
        (Refine(ITEMS, Peeled), is_missing, Whole),
        (Refine(LENGTHS, Peeled), is_missing, Whole),
        (Refine(LENGTHS, Guards), is_missing, Whole),
        (Refine(CONTENTS, Decided), is_missing, Whole),
        (Bound(All(Basic)), is_missing, Whole),
        (Bound(All(Counts)), is_missing, Whole),
        (Refine(LENGTHS, LastPath), is_missing, Whole),
        (Refine(LENGTHS, Steps), is_missing, Whole),
        (Bound(All(Shares)), is_missing, Whole),
        (Bound(All(Spines)), is_missing, Whole),
    ]
};

#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Depth {
    Brief,
    Fair,
    Whole,
}

/// How far a search goes.
#[derive(Clone, Copy, PartialEq)]
pub struct Effort {
    depth: Depth,
    /// Whether any linear bound will do.
    is_rough: bool,
}

impl Effort {
    pub const BRIEF: Effort = Effort { depth: Depth::Brief, is_rough: false };
    pub const FAIR: Effort = Effort { depth: Depth::Fair, is_rough: false };
    pub const WHOLE: Effort = Effort { depth: Depth::Whole, is_rough: false };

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

/// What is known of a bound.
#[derive(Default)]
struct Best {
    rank: Rank,
    measures: Vec<InputMeasure>,
}

struct Search<'m> {
    program: &'m Program,
    cuts: &'m CutPoints<'m>,
    uses: Uses,
    pool: Fuel,
    /// The most fuel for one transition system.
    allowance: u64,
    tried: BTreeMap<Atoms, Tried<'m>>,
    best: Best,
    /// The proof of the best bound, or else why there is none.
    found: Option<Result<Proof, Diagnostic>>,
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
    let mut search =
        Search { program, cuts, uses, pool, allowance, tried, best: Best::default(), found: None };
    let mut needed = Effort::FAIR;
    for &(step, when, depth) in STEPS {
        match (search.best.rank, step) {
            (None, _) if depth > effort.depth => break,
            (Some((false, ..=LINEAR, ..)), _) if effort.is_rough => break,
            (best, _) if !when(best) => continue,
            (_, Step::Refute) if is_endless() => return Some(Costing::Endless),
            (_, Step::Refute) => {}
            _ if search.pool.is_spent() => {}
            (_, Step::Bound(atoms)) => search.start(atoms),
            (_, Step::Refine(atoms, how)) => search.refine(atoms, how),
        }
        if depth == Depth::Whole {
            needed = Effort::WHOLE;
        }
    }
    Some(search.found?.map_or_else(Costing::Unknown, |it| Costing::Bounded(it.into(), needed)))
}

impl Search<'_> {
    fn start(&mut self, atoms: Atoms) {
        let (program, cuts, meter) = (self.program, self.cuts, &self.pool.meter);
        let mut model = match atoms {
            Atoms::Sliced(Reach::Magnitudes) if !self.needs_sizes() => return,
            Atoms::Sliced(Reach::Rows) if !self.reads_rows() => return,
            Atoms::Sliced(Reach::Memo) if Memo::of(cuts).is_none() => return,
            Atoms::Sliced(reach) => Model::sliced(program, cuts, &self.uses.linked(), reach, meter),
            Atoms::All(domain) => match measures(program, &self.uses, domain) {
                Some(finer) => Model::new(program, cuts, finer, meter),
                None => return,
            },
        };
        let is_of_items = |it: &Measure| matches!(it, Measure::Val | Measure::Marked(_));
        let is_unseen = |it: &Atom| matches!(it.measure(), Measure::Unseen(..));
        let weighs_rows = || {
            model.atoms.iter().flatten().any(is_unseen)
                || model.slice.iter().any(|it| it.gathers_rows)
        };
        match atoms {
            Atoms::Sliced(Reach::Items) if !model.finer.iter().any(is_of_items) => return,
            Atoms::Sliced(Reach::Rows) if !weighs_rows() => return,
            // Few programs get this far, and what is left for polishing would not do.
            Atoms::Sliced(Reach::Rows | Reach::Memo) => self.pool.add(self.allowance),
            _ => {}
        }
        model.tuning.shuns_widths = true;
        let plain = self.bound(&model, Graph::of(&model));
        self.tried.insert(atoms, Tried { model, plain });
    }

    /// Whether the length of a row of some table matters.
    fn reads_rows(&self) -> bool {
        let mut measures = self.tried.values().flat_map(|it| &it.model.finer);
        measures.any(|it| it.of_items() == Some(Measure::Len))
    }

    /// Whether a quotient matters, or a factor that may be negative.
    fn needs_sizes(&self) -> bool {
        let is_nonlinear = |model: &Model| {
            model.slice.as_ref().is_some_and(|it| it.divides)
                || self.best.rank.is_none() && model.sized.iter().any(|it| !it.is_empty())
        };
        self.tried.values().any(|it| is_nonlinear(&it.model))
    }

    /// Whether it counts all nodes of an input whose length has sufficed. Of a matrix they are its square.
    fn widens(&self, new: &InputMeasure) -> bool {
        let mut old = self.best.measures.iter().filter(|it| it.input == new.input).peekable();
        new.gauge == Gauge::Nodes
            && old.peek().is_some()
            && old.all(|it| it.gauge == Gauge::Length && it.path.is_empty())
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
        let (suspects, own) = (attempt.suspects(), ranked(&attempt).unwrap_or_default());
        let is_lower = own.rank < self.best.rank && !own.measures.iter().any(|it| self.widens(it));
        if own.rank.is_some() && (self.best.rank.is_none() || is_lower) {
            if let Some(proof) = audit(&mut attempt).filter(|it| it.bound(Goal::Time).is_some()) {
                if self.best.rank.is_none() {
                    self.pool = self.pool.share(POLISH.max(model.meter.spent()));
                }
                (self.best, self.found) = (own, Some(Ok(proof)));
            }
        } else if self.found.is_none() {
            self.found = Some(Err(Diagnosis::of(&mut attempt).time));
        }
        Some((system.graph, suspects))
    }
}

fn ranked(attempt: &Attempt) -> Option<Best> {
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
    let measures = formula.measures().into_iter().cloned().collect();
    Some(Best { rank: Some(CostOrder::of(&formula).rank(weight)), measures })
}
