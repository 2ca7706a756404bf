//! Cuts a program at the heads of its loops, and lists all paths from each cut to the next:
//! `coq/Flow/Explore.v`. A call is followed into its method, unless that is summarised.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use super::bands::Band;
use super::layout::{Layout, Place, Stop, calls, place};
use super::liveness::Liveness;
use super::safety::{alternatives, is_shunned, safety_conditions};
use super::state::{SymbolicState, Trace};
use super::summaries::summarised;
use super::task::{Operation, Task};
use crate::analysis::flow::ids::CutId;
use crate::analysis::flow::logic::{
    Fact, Form, Kind as Listing, PathCondition, Polyhedra, Premise, Sym, consequences,
};
use crate::arithmetic::linear::{Fuel, Int, Meter};
use crate::language::program::{Command, CommandId, CommandKind, Expr, Method, MethodId, Program};

/// More paths than this that meet at a command are cut there.
const PATHS: usize = 12;
/// So is a path of more steps, or with more decisions, than this.
const STEPS: u32 = 700;
const DECISIONS: usize = 40;
/// A loop that comes to no more commands than this is followed round by round.
const UNROLLED: usize = 8;
const FEW_ROUNDS: usize = 2;

/// The work for following all paths of a program to their ends.
const UNROLLING: u64 = 1_000_000;

/// The most cuts at one place.
const VARIANTS: usize = 4;

/// The most binary digits in a number that is worked out on a path.
const BITS: usize = 1 << 15;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    /// What is known has to be absurd.
    Impossible,
    /// The cost has just gone up.
    Ticked,
    /// The peak has to cover the one symbol that is passed.
    Peak,
    /// The attributes of `main` are passed.
    Ended,
    Arrived(CutId),
    /// A run that is followed leaves the places that it has to stay at.
    Escaped,
}

#[derive(Clone)]
pub struct Exit {
    pub ending: Ending,
    pub known: PathCondition,
    pub passed: Vec<Sym>,
    /// The time that the path is charged for, and that which it has taken.
    pub cost: u32,
    pub ticks: u32,
    /// The sum of the charges that it has to pay.
    pub charge: Form,
    pub clock: u32,
    pub trace: Trace,
}

/// A path from one step with several branches to the next.
#[derive(Default)]
pub struct Segment {
    /// What is known after its first step.
    pub known: PathCondition,
    /// Whether it is not followed, since that is absurd.
    pub is_absurd: bool,
    /// Only the last can arrive or end.
    pub exits: Vec<Exit>,
    /// The segments that follow.
    pub branches: Vec<usize>,
}

#[derive(Clone, Debug, Default)]
pub enum Role {
    #[default]
    Ordinary,
    /// Its paths start as the call returns. Only that of its segment [`DESCENT`] goes down into the method.
    Call {
        summary: CutId,
        /// A symbol for each slot there.
        results: Vec<Sym>,
        /// What its keeper holds. The top is last.
        kept: Vec<Sym>,
    },
    Summary,
    /// It stands for the steps of a run before the location from which that is followed.
    Lead,
    /// A run is followed no further.
    Rest,
}

pub const DESCENT: usize = 1;

pub struct CutPoint<'c> {
    pub place: Place,
    /// The method, among those that are summarised, that it lies in.
    pub within: Option<MethodId>,
    pub role: Role,
    pub layout: Layout,
    pub opening: SymbolicState<'c>,
    /// The first is the root of the others.
    pub segments: Vec<Segment>,
    /// The most steps on a path.
    pub longest: u32,
    /// For a run that is followed: the value of `any` at these times.
    pub choices: BTreeMap<u32, Int>,
    /// For such a run: what holds of the items of its arrays.
    pub bands: Vec<Band>,
}

pub type CutPoints<'c> = IndexVec<CutId, CutPoint<'c>>;

pub type Bands = IndexVec<CutId, Vec<Band>>;

/// For one run that is followed, and that must not fail.
pub struct FollowedRun<'c, 't> {
    pub beginning: Beginning<'c>,
    /// The value of each `any`.
    pub choice: &'t dyn Fn(&Expr) -> Int,
    pub kinds: &'t [Rc<Listing>],
    pub recursion: Recursion,
}

pub enum Beginning<'c> {
    /// The start of the program, with the command of `main` before which it is followed no further.
    Inputs(Layout, Option<CommandId>),
    /// A state of a run that never ends, at the first of the places that it keeps passing.
    Late(SymbolicState<'c>, Vec<Place>),
}

/// What a run that is followed does at a call of a recursive method.
#[derive(Clone, Copy, PartialEq)]
pub enum Recursion {
    Followed,
    Summarised,
    /// The call never returns, so its callers are forgotten.
    Afresh,
}

/// A segment, with the cut at which it ends and the state there.
type Arrival<'c> = (usize, CutId, SymbolicState<'c>);

struct Path<'c> {
    state: SymbolicState<'c>,
    segment: usize,
    seen: Vec<Sym>,
}

struct Explorer<'c, 't> {
    program: &'c Program,
    liveness: Liveness,
    followed: Option<&'t FollowedRun<'c, 't>>,
    /// Whether the cuts and their layouts are given.
    is_settled: bool,
    /// Whether it makes no cut.
    unrolls: bool,
    /// By the number of the method.
    summarised: Vec<bool>,
    /// The calls of each such method.
    callers: FxHashMap<MethodId, Vec<CutId>>,
    cuts: CutPoints<'c>,
    /// A place has several only if their objects differ in class.
    at: FxHashMap<Place, Vec<CutId>>,
    stale: BTreeSet<(Place, CutId)>,
    fuel: Fuel,
}

impl Exit {
    /// The peak covers each input as the run starts.
    pub fn peak_obligation(input: Sym) -> Exit {
        Exit {
            ending: Ending::Peak,
            known: PathCondition::default(),
            passed: vec![input],
            cost: 0,
            ticks: 0,
            charge: Form::ZERO,
            clock: 1,
            trace: Trace::default(),
        }
    }
}

impl<'c> CutPoint<'c> {
    pub fn command(&self) -> Option<&'c Command> {
        match self.place.1 {
            Stop::Call(_) => self.opening.waiting.last()?.todo.pending_call(),
            _ => self.opening.current.todo.station().map(|(command, _)| command),
        }
    }

    /// Whether it is the head of a loop, or the start of a method that is summarised.
    pub fn is_head(&self) -> bool {
        matches!(self.place.1, Stop::Head | Stop::Entry(_))
    }

    /// Whether it is the start of such a method.
    pub fn is_start(&self) -> bool {
        matches!(self.place.1, Stop::Entry(_))
    }

    /// Within such a method: the symbols that it was called with, and those that are in use or returned.
    pub fn kept_and_held(&self) -> [Vec<Sym>; 2] {
        let Some((keeper, others)) = self.layout.frames.split_last() else {
            return [vec![], vec![]];
        };
        let results = if matches!(self.role, Role::Summary) { 2 } else { 0 };
        let (kept, returned) = keeper.stack.split_at(keeper.stack.len() - results);
        let held =
            others.iter().flat_map(|it| it.variables.iter().map(|it| &it.1).chain(&it.stack));
        [
            self.layout.with_parts(kept.to_vec()),
            self.layout.with_parts(held.chain(returned).copied()),
        ]
    }

    pub fn exits(&self) -> impl Iterator<Item = &Exit> {
        self.segments.iter().flat_map(|segment| &segment.exits)
    }
}

/// The first cut is where the program starts. None if the fuel runs out.
pub fn of_program<'c>(program: &'c Program, fuel: &Fuel) -> Option<CutPoints<'c>> {
    let mut explorer = Explorer::new(program, None, fuel);
    explorer.add(Place::default(), Layout::default(), SymbolicState::entry(program));
    explorer.finish()
}

/// With no other cut, if each loop and each recursion is seen to end within a few thousand steps in all.
pub fn unrolled<'c>(program: &'c Program, fuel: &Fuel) -> Option<CutPoints<'c>> {
    let fuel = &fuel.share(UNROLLING);
    let mut explorer =
        Explorer { unrolls: true, summarised: vec![], ..Explorer::new(program, None, fuel) };
    explorer.add(Place::default(), Layout::default(), SymbolicState::entry(program));
    explorer.finish()
}

/// The same as [`of_program`] for one run, where each step that could fail or leave is an impossible exit.
/// With bands, it keeps the cuts that it has had without them.
pub fn of_run<'c, 't>(
    program: &'c Program,
    followed: &'t FollowedRun<'c, 't>,
    banded: Option<(&CutPoints<'c>, &Bands)>,
    fuel: &Fuel,
) -> Option<CutPoints<'c>> {
    let mut explorer = Explorer::new(program, Some(followed), fuel);
    let (layout, opening) = match &followed.beginning {
        Beginning::Inputs(layout, _) => {
            (layout.clone(), layout.opening(&SymbolicState::entry(program)))
        }
        Beginning::Late(start, _) => (Layout::default(), start.clone()),
    };
    explorer.add(Place::default(), layout, opening);
    if let Some((cuts, bands)) = banded {
        for cut in cuts.iter().skip(1) {
            explorer.add(cut.place.clone(), cut.layout.clone(), cut.opening.clone());
        }
        explorer.cuts.iter_mut().zip(bands).for_each(|(cut, own)| cut.bands.clone_from(own));
        explorer.is_settled = true;
    }
    explorer.finish()
}

impl FollowedRun<'_, '_> {
    /// The places that it has to stay at, if it never ends.
    fn places(&self) -> Option<&[Place]> {
        if let Beginning::Late(_, places) = &self.beginning { Some(places) } else { None }
    }

    fn rests_at(&self, place: &Place) -> bool {
        matches!(self.beginning, Beginning::Inputs(_, Some(last)) if *place == (vec![last], Stop::Command))
    }

    /// For each method, whether the places within it leave its callers out.
    pub fn roots(&self, program: &Program) -> Vec<bool> {
        let is_root =
            |method: &Method| self.recursion != Recursion::Followed && method.cycle.is_some();
        program.methods.iter().map(is_root).collect()
    }
}

fn summary_of(method: MethodId) -> Place {
    (vec![CommandId(u32::MAX)], Stop::Summary(method))
}

fn is_absurd(known: &PathCondition, meter: &Meter) -> bool {
    let mut polyhedra = Polyhedra::new(meter);
    consequences(known, &[])
        .iter()
        .filter(|it| matches!(it, Premise::AtLeast0(_)))
        .for_each(|it| polyhedra.assume(it));
    polyhedra.is_empty()
}

fn exit(ending: Ending, state: &SymbolicState, passed: Vec<Sym>) -> Exit {
    let (cost, charge) = match ending {
        Ending::Ticked | Ending::Arrived(_) | Ending::Escaped => (state.ticks, state.dues.clone()),
        _ => (0, Form::ZERO),
    };
    Exit {
        ending,
        known: state.known.clone(),
        passed,
        cost,
        ticks: state.ticks,
        charge,
        clock: state.clock,
        trace: state.trace.clone(),
    }
}

impl<'c, 't> Explorer<'c, 't> {
    fn new(program: &'c Program, followed: Option<&'t FollowedRun<'c, 't>>, fuel: &Fuel) -> Self {
        Explorer {
            program,
            liveness: Liveness::of(program),
            followed,
            is_settled: false,
            unrolls: false,
            summarised: followed.map_or_else(|| summarised(program), |it| it.roots(program)),
            callers: FxHashMap::default(),
            cuts: IndexVec::new(),
            at: FxHashMap::default(),
            stale: BTreeSet::new(),
            fuel: fuel.clone(),
        }
    }

    fn add(&mut self, place: Place, layout: Layout, opening: SymbolicState<'c>) -> CutId {
        self.at.entry(place.clone()).or_default().push(self.cuts.next_idx());
        self.stale.insert((place.clone(), self.cuts.next_idx()));
        let within = match place.1 {
            Stop::Summary(method) => Some(method),
            _ => match Vec::from_iter(opening.frames())[..] {
                [.., inside, keeper] if keeper.todo.0.is_empty() => inside.method,
                _ => None,
            },
        };
        if let Stop::Call(method) = place.1 {
            self.callers.entry(method).or_default().push(self.cuts.next_idx());
        }
        self.summary_changed(&place);
        let role = match (place.1, self.followed) {
            (Stop::Summary(_), _) => Role::Summary,
            (_, Some(run)) if run.rests_at(&place) => Role::Rest,
            (_, Some(run)) if run.places().is_some() && self.cuts.is_empty() => Role::Lead,
            _ => Role::Ordinary,
        };
        self.cuts.push(CutPoint {
            role,
            bands: vec![],
            within,
            place,
            layout,
            opening,
            segments: vec![],
            longest: 0,
            choices: BTreeMap::new(),
        })
    }

    fn summary_changed(&mut self, place: &Place) {
        if let Stop::Summary(method) = place.1 {
            let callers = self.callers.get(&method).into_iter().flatten();
            self.stale.extend(callers.map(|&call| (self.cuts[call].place.clone(), call)));
        }
    }

    /// Where a path from this cut may stop.
    fn stop(&self, from: CutId, state: &SymbolicState) -> Option<Place> {
        let is_summarised = |id: &MethodId| self.summarised.get(id.0 as usize) == Some(&true);
        match state.current.method.filter(is_summarised) {
            Some(method)
                if state.waiting.last().is_some_and(|it| it.todo.pending_call().is_some()) =>
            {
                Some(match self.followed.map(|it| it.recursion) {
                    Some(Recursion::Afresh) => (vec![], Stop::Entry(method)),
                    _ => (calls(state).collect(), Stop::Call(method)),
                })
            }
            _ => match self.cuts[from].within {
                Some(method) if state.is_over() => Some(summary_of(method)),
                _ => place(state),
            },
        }
    }

    /// The state in which the paths of a cut start, and the way down if it is a call.
    fn begin(&mut self, index: CutId) -> Option<(Option<SymbolicState<'c>>, Vec<Arrival<'c>>)> {
        let (opening, program) = (self.cuts[index].opening.clone(), self.program);
        let method = match (self.cuts[index].place.1, &self.cuts[index].role) {
            (Stop::Call(method), _) => method,
            (_, Role::Summary | Role::Rest) => return Some((None, vec![])),
            (_, Role::Lead) => {
                let head = self.arrive(self.followed?.places()?[0].clone(), &opening)?;
                return Some((None, vec![(0, head, opening)]));
            }
            _ => return Some((Some(opening), vec![])),
        };
        let inside = opening.descended(program);
        let down = (DESCENT, self.arrive((vec![], Stop::Entry(method)), &inside)?, inside);
        let resumed = self.at.get(&summary_of(method)).map(|all| {
            let summary = all[0];
            let results = opening.results(program, &self.cuts[summary].layout);
            let resumed = opening.resumed(&self.cuts[summary].layout, &results);
            self.cuts[index].role = Role::Call { summary, results, kept: opening.kept(program) };
            resumed
        });
        Some((resumed, vec![down]))
    }

    /// Makes a cut at this place admit the state.
    fn arrive(&mut self, place: Place, state: &SymbolicState<'c>) -> Option<CutId> {
        let kinds = self.followed.map_or(&[][..], |followed| followed.kinds);
        let all = self.at.get(&place).map_or(&[][..], Vec::as_slice);
        let may_split = self.followed.is_none()
            && matches!(place.1, Stop::Head | Stop::Command)
            && all.len() < VARIANTS;
        let fitting = all.iter().find(|&&it| !self.cuts[it].layout.clashes(state));
        let Some(&index) = fitting.or(all.first().filter(|_| !may_split)) else {
            (!self.is_settled).then_some(())?;
            let layout = Layout::common(&self.liveness, state, state, kinds)?;
            let opening = layout.opening(state);
            return Some(self.add(place, layout, opening));
        };
        let cut = &mut self.cuts[index];
        let layout = Layout::common(&self.liveness, &cut.opening, state, kinds)?;
        if layout != cut.layout {
            (!self.is_settled).then_some(())?;
            (cut.opening, cut.layout) = (layout.opening(state), layout);
            self.summary_changed(&place);
            self.stale.insert((place, index));
        }
        Some(index)
    }

    fn finish(mut self) -> Option<CutPoints<'c>> {
        // What a path passes can be told only once no layout changes any more.
        let mut arrivals = FxHashMap::default();
        while let Some((_, index)) = self.stale.pop_first() {
            arrivals.insert(index, self.explore(index)?);
        }
        let never_returns =
            |cut: &CutPoint| matches!((cut.place.1, &cut.role), (Stop::Call(_), Role::Ordinary));
        (!self.cuts.iter().any(never_returns)).then_some(())?;
        for (index, (segment, target, state)) in
            arrivals.into_iter().flat_map(|(index, all)| all.into_iter().map(move |it| (index, it)))
        {
            let passed = self.cuts[target].layout.passed(&state);
            self.cuts[index].segments[segment].exits.push(exit(
                Ending::Arrived(target),
                &state,
                passed,
            ));
        }
        Some(self.cuts)
    }

    /// Takes all paths on together in the order of the source, to see how many meet at each command.
    fn explore(&mut self, index: CutId) -> Option<Vec<Arrival<'c>>> {
        let (first, mut arrivals) = self.begin(index)?;
        let cut = &mut self.cuts[index];
        let starts = [first.as_ref().unwrap_or(&cut.opening)].into_iter();
        let starts = starts.chain(arrivals.iter().filter(|it| it.0 == DESCENT).map(|down| &down.2));
        let segments = starts.map(|it| Segment { known: it.known.clone(), ..Segment::default() });
        (cut.segments, cut.choices) = (segments.collect(), BTreeMap::new());
        let mut moving =
            Vec::from_iter(first.map(|state| Path { state, segment: 0, seen: vec![] }));
        let mut resting = BTreeMap::<Place, Vec<Path>>::new();
        loop {
            while let Some(path) = moving.pop() {
                for next in self.advance(index, path)? {
                    match self.stop(index, &next.state) {
                        Some(place) => resting.entry(place).or_default().push(next),
                        None => moving.push(next),
                    }
                }
            }
            let Some((place, paths)) = resting.pop_first() else { return Some(arrivals) };
            let is_long =
                |path: &Path| path.state.clock > STEPS || path.state.trace.len() > DECISIONS;
            let crowded = !self.is_settled && (paths.len() > PATHS || paths.iter().any(is_long));
            let is_cut = crowded
                || self.at.contains_key(&place)
                || self.followed.is_some_and(|it| it.rests_at(&place));
            let places = self.followed.and_then(FollowedRun::places);
            if self.unrolls && paths.len() + resting.len() > PATHS {
                return None;
            }
            let is_short = paths.iter().all(|it| is_at_a_short_loop(&it.state, self.followed));
            if self.unrolls
                || (place.1 == Stop::Command || is_short) && (places.is_some() || !is_cut)
            {
                moving = paths;
                continue;
            }
            for Path { mut state, segment, .. } in paths {
                if let Stop::Entry(_) = place.1 {
                    state.waiting = Rc::default();
                }
                match places.is_none_or(|places| places.contains(&place)) {
                    true => arrivals.push((segment, self.arrive(place.clone(), &state)?, state)),
                    false => self.cuts[index].segments[segment].exits.push(exit(
                        Ending::Escaped,
                        &state,
                        vec![],
                    )),
                }
            }
        }
    }

    /// One step. None if the work is used up, or two paths want different choices at one time.
    fn advance(&mut self, index: CutId, path: Path<'c>) -> Option<Vec<Path<'c>>> {
        if self.followed.is_none() {
            return self.step(index, path);
        }
        let cases = alternatives(self.program, &path.state, &self.cuts[index].bands);
        let (forks, mut paths) = (cases.len() > 1, vec![]);
        for (facts, state) in cases.iter().zip(std::iter::repeat_n(path.state, cases.len())) {
            let (known, mut segment) = (state.known.with_all(facts.clone()), path.segment);
            if forks {
                let is_absurd = is_shunned(&state, &known) || is_absurd(&known, &self.fuel.meter);
                let segments = &mut self.cuts[index].segments;
                segment = segments.len();
                segments[path.segment].branches.push(segment);
                segments.push(Segment { known: known.clone(), is_absurd, ..Segment::default() });
                if is_absurd {
                    continue;
                }
            }
            paths.extend(self.step(
                index,
                Path { state: SymbolicState { known, ..state }, segment, seen: vec![] },
            )?);
        }
        Some(paths)
    }

    fn step(
        &mut self,
        index: CutId,
        Path { state, segment, mut seen }: Path<'c>,
    ) -> Option<Vec<Path<'c>>> {
        self.fuel.meter.spend(8 + u64::from(state.clock) / 16 + state.waiting.len() as u64);
        let cut = &mut self.cuts[index];
        cut.longest = cut.longest.max(state.clock);
        let exits = &mut cut.segments[segment].exits;
        let (task, now, mut choice) = (state.current.todo.0.last().copied(), state.clock, None);
        if let Some(followed) =
            self.followed.filter(|followed| followed.places().is_some() || !state.is_over())
        {
            let Some(conditions) = safety_conditions(self.program, &state) else {
                exits.push(exit(Ending::Impossible, &state, vec![]));
                return Some(vec![]);
            };
            let failing = |form: &Form| Exit {
                known: state.known.with(Fact::Nonneg(form.negated())),
                ..exit(Ending::Impossible, &state, vec![])
            };
            exits.extend(conditions.iter().map(failing));
            if let Some(Task::Evaluate(any @ Expr::Any)) = task {
                let value = (followed.choice)(any);
                choice = Some(
                    Some(&*cut.choices.entry(now).or_insert(value.clone()))
                        .filter(|it| **it == value)?
                        .clone(),
                );
            }
        } else if state.is_over() {
            let attributes = state.current.cells[..self.program.main.attributes].iter().copied();
            let last = exit(Ending::Ended, &state, attributes.collect::<Option<_>>()?);
            // Any other path has paid as its cost went up.
            let paying = Exit { cost: state.ticks, charge: state.dues.clone(), ..last.clone() };
            exits.push(if self.followed.is_some() { paying } else { last });
            return Some(vec![]);
        }
        let (stored, mut next) = (stored(task, &state), vec![]);
        let (ticks, dues) = (state.ticks, state.dues.clone());
        state.step(self.program, &mut next);
        let (forks, mut paths) = (next.len() > 1, vec![]);
        for mut state in next {
            if let Some(value) = &choice {
                state.known = state
                    .known
                    .with(Fact::Integer(Sym::Fresh(now, 0), Form::constant(value.clone())));
            }
            let mut own = segment;
            if forks {
                own = cut.segments.len();
                cut.segments[segment].branches.push(own);
                cut.segments.push(Segment {
                    known: state.known.clone(),
                    is_absurd: is_absurd(&state.known, &self.fuel.meter),
                    ..Segment::default()
                });
            }
            if cut.segments[own].is_absurd {
                continue;
            }
            let mut seen = if forks { seen.clone() } else { std::mem::take(&mut seen) };
            if self.followed.is_none() {
                let yielded = matches!(task, Some(Task::Operate(operation, _)) if !matches!(operation, Operation::Number(_) | Operation::New(_)));
                let watched = stored.iter().chain(state.current.stack.last().filter(|_| yielded));
                let sights: Vec<_> = watched.copied().filter(|sym| !seen.contains(sym)).collect();
                let exits = &mut cut.segments[own].exits;
                let has_spent = state.ticks != ticks || state.dues != dues;
                exits.extend(has_spent.then(|| exit(Ending::Ticked, &state, vec![])));
                exits.extend(sights.iter().map(|&sym| exit(Ending::Peak, &state, vec![sym])));
                seen.extend(sights);
            }
            if is_huge(&state.known) {
                return None;
            }
            paths.push(Path { state, segment: own, seen });
        }
        (!self.fuel.is_spent()).then_some(paths)
    }
}

/// Whether it is at the head of a `loop` that has few rounds left, and nothing in them to tell paths apart.
/// A run that is followed to its end takes few of those paths, so there the rounds may hold anything.
fn is_at_a_short_loop(state: &SymbolicState, followed: Option<&FollowedRun>) -> bool {
    let Some(Task::Rounds(Command { kind: CommandKind::Loop { body, .. }, .. })) =
        state.current.todo.0.last()
    else {
        return false;
    };
    let is_plain = |it: &Command| match &it.kind {
        CommandKind::Call(call) => call.targets.is_empty(),
        kind => matches!(kind, CommandKind::Assign(..)),
    };
    let left = state.current.stack.last().and_then(|&it| state.known.val(it).as_constant());
    left.is_some_and(|left| match followed {
        None => left * body.len() <= UNROLLED.into() && body.iter().all(is_plain),
        Some(run) => {
            run.recursion == Recursion::Followed
                && run.places().is_none()
                && left <= FEW_ROUNDS.into()
        }
    })
}

fn is_huge(known: &PathCondition) -> bool {
    matches!(known.facts().next(), Some(Fact::Integer(_, form)) if form.terms().iter().any(|term| term.1.bit_len() > BITS))
}

/// The operands that a task is about to store in variables, the top one first.
fn stored(task: Option<Task>, state: &SymbolicState) -> Vec<Sym> {
    let count = match task {
        Some(Task::Put(Some(_)) | Task::PutBack(..)) => 1,
        Some(Task::Dispatch(call)) => call.arguments.len() + 1,
        _ => 0,
    };
    state.current.stack.iter().rev().take(count).copied().collect()
}
