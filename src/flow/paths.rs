//! Cuts a program at the heads of its loops, and lists all paths from each cut to the next:
//! `coq/Flow/Explore.v`. A call is followed into its method.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use dashu_int::ops::BitTest;
use rustc_hash::{FxHashMap, FxHashSet};

use super::consequences::{Premise, consequences};
use super::form::{Form, Sym};
use super::hazards::{alternatives, safeguards};
use super::kind::Kind as Listing;
use super::knowledge::{Fact, Knowledge};
use super::layout::{Layout, Place, place};
use super::liveness::Liveness;
use super::region::Region;
use super::sketch::{Sketch, Trail};
use super::task::{Operation, Task};
use crate::linear::{Int, Tableau};
use crate::program::{Command, Expr, Program};

/// More paths than this that meet at a command are cut there.
const PATHS: usize = 12;
/// So is a path of more steps, or with more decisions, than this.
const STEPS: u32 = 700;
const DECISIONS: usize = 40;
/// The most binary digits in a number that is worked out on a path.
const BITS: usize = 1 << 15;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    /// What is known has to be absurd.
    Impossible,
    /// The time has just gone up.
    Ticked,
    /// The peak has to cover the one symbol that is passed.
    Sighted,
    /// The attributes of `main` are passed.
    Ended,
    Arrived(usize),
}

#[derive(Clone)]
pub struct Exit {
    pub ending: Ending,
    pub known: Knowledge,
    pub passed: Vec<Sym>,
    /// The time that the path is charged for, and that which it has taken.
    pub cost: u32,
    pub ticks: u32,
    pub clock: u32,
    pub trail: Trail,
}

/// A path from one step with several branches to the next.
#[derive(Default)]
pub struct Stretch {
    /// What is known after its first step.
    pub known: Knowledge,
    /// Whether it is not followed, since that is absurd.
    pub is_absurd: bool,
    /// Only the last can arrive or end.
    pub exits: Vec<Exit>,
    /// The stretches that follow.
    pub branches: Vec<usize>,
}

pub struct Cut<'c> {
    pub place: Place,
    pub layout: Layout,
    pub opening: Sketch<'c>,
    /// The first is the root of the others.
    pub stretches: Vec<Stretch>,
    /// The most steps on a path.
    pub longest: u32,
    /// For a run that is followed: the value of `any` at these times.
    pub choices: BTreeMap<u32, Int>,
}

/// For one run that is followed, and that must not fail.
pub struct Trap<'t> {
    /// The places that it keeps passing, if it never ends.
    pub places: Option<FxHashSet<Place>>,
    /// The value of each `any`.
    pub choice: &'t dyn Fn(&Expr) -> Int,
    pub kinds: &'t [Rc<Listing>],
}

struct Path<'c> {
    sketch: Sketch<'c>,
    stretch: usize,
    seen: Vec<Sym>,
}

struct Explorer<'c, 't> {
    program: &'c Program,
    liveness: Liveness,
    trap: Option<&'t Trap<'t>>,
    cuts: Vec<Cut<'c>>,
    at: FxHashMap<Place, usize>,
    stale: BTreeSet<(Place, usize)>,
    /// The work at which to give up.
    limit: u64,
}

impl Exit {
    /// The peak covers each input as the run starts.
    pub fn sighting(input: Sym) -> Exit {
        Exit {
            ending: Ending::Sighted,
            known: Knowledge::default(),
            passed: vec![input],
            cost: 0,
            ticks: 0,
            clock: 1,
            trail: Trail::default(),
        }
    }
}

impl<'c> Cut<'c> {
    pub fn command(&self) -> Option<&'c Command> {
        self.opening.current.todo.station().map(|(command, _)| command)
    }

    pub fn exits(&self) -> impl Iterator<Item = &Exit> {
        self.stretches.iter().flat_map(|stretch| &stretch.exits)
    }
}

/// The first cut is where the program starts. None if it takes more than `work`.
pub fn of_program<'c>(program: &'c Program, work: u64) -> Option<Vec<Cut<'c>>> {
    let mut explorer = Explorer::new(program, None, work);
    explorer.add(Place::default(), Layout::default(), Sketch::entry(program));
    explorer.finish()
}

/// The same from the head of a loop, where each step that could fail or leave is an impossible exit.
/// The first cut only leads to the second, with what is known at the start.
pub fn of_trap<'c>(
    program: &'c Program,
    start: &Sketch<'c>,
    trap: &Trap,
    work: u64,
) -> Option<Vec<Cut<'c>>> {
    let mut explorer = Explorer::new(program, Some(trap), work);
    explorer.add(Place::default(), Layout::default(), start.clone());
    explorer.stale.clear();
    explorer.arrive(place(start)?, start)?;
    let mut cuts = explorer.finish()?;
    let exits = vec![exit(Ending::Arrived(1), start, cuts[1].layout.passed(start))];
    cuts[0].stretches = vec![Stretch { known: start.known.clone(), exits, ..Stretch::default() }];
    Some(cuts)
}

/// The same for a run that finishes, and that starts the program with this layout.
pub fn of_course<'c>(
    program: &'c Program,
    first: Layout,
    trap: &Trap,
    work: u64,
) -> Option<Vec<Cut<'c>>> {
    let (mut explorer, opening) =
        (Explorer::new(program, Some(trap), work), first.opening(&Sketch::entry(program)));
    explorer.add(Place::default(), first, opening);
    explorer.finish()
}

fn is_absurd(known: &Knowledge) -> bool {
    let mut region = Region::default();
    consequences(known, &[])
        .iter()
        .filter(|it| matches!(it, Premise::AtLeast0(_)))
        .for_each(|it| region.assume(it));
    region.is_empty()
}

fn exit(ending: Ending, sketch: &Sketch, passed: Vec<Sym>) -> Exit {
    let cost = if matches!(ending, Ending::Ticked | Ending::Arrived(_)) { sketch.ticks } else { 0 };
    Exit {
        ending,
        known: sketch.known.clone(),
        passed,
        cost,
        ticks: sketch.ticks,
        clock: sketch.clock,
        trail: sketch.trail.clone(),
    }
}

impl<'c, 't> Explorer<'c, 't> {
    fn new(program: &'c Program, trap: Option<&'t Trap<'t>>, work: u64) -> Self {
        Explorer {
            program,
            liveness: Liveness::of(program),
            trap,
            cuts: vec![],
            at: FxHashMap::default(),
            stale: BTreeSet::new(),
            limit: Tableau::work() + work,
        }
    }

    fn add(&mut self, place: Place, layout: Layout, opening: Sketch<'c>) -> usize {
        self.at.insert(place.clone(), self.cuts.len());
        self.stale.insert((place.clone(), self.cuts.len()));
        self.cuts.push(Cut {
            place,
            layout,
            opening,
            stretches: vec![],
            longest: 0,
            choices: BTreeMap::new(),
        });
        self.cuts.len() - 1
    }

    /// Makes the cut at this place admit the sketch.
    fn arrive(&mut self, place: Place, sketch: &Sketch<'c>) -> Option<usize> {
        let kinds = self.trap.map_or(&[][..], |trap| trap.kinds);
        let Some(&index) = self.at.get(&place) else {
            let layout = Layout::common(&self.liveness, sketch, sketch, kinds)?;
            let opening = layout.opening(sketch);
            return Some(self.add(place, layout, opening));
        };
        let cut = &mut self.cuts[index];
        let layout = Layout::common(&self.liveness, &cut.opening, sketch, kinds)?;
        if layout != cut.layout {
            (cut.opening, cut.layout) = (layout.opening(sketch), layout);
            self.stale.insert((place, index));
        }
        Some(index)
    }

    fn finish(mut self) -> Option<Vec<Cut<'c>>> {
        // What a path passes can be told only once no layout changes any more.
        let mut arrivals = FxHashMap::default();
        while let Some((_, index)) = self.stale.pop_first() {
            arrivals.insert(index, self.explore(index)?);
        }
        for (index, (stretch, target, sketch)) in
            arrivals.into_iter().flat_map(|(index, all)| all.into_iter().map(move |it| (index, it)))
        {
            let passed = self.cuts[target].layout.passed(&sketch);
            self.cuts[index].stretches[stretch].exits.push(exit(
                Ending::Arrived(target),
                &sketch,
                passed,
            ));
        }
        Some(self.cuts)
    }

    /// Takes all paths on together in the order of the source, to see how many meet at each command.
    fn explore(&mut self, index: usize) -> Option<Vec<(usize, usize, Sketch<'c>)>> {
        let cut = &mut self.cuts[index];
        (cut.stretches, cut.choices) = (
            vec![Stretch { known: cut.opening.known.clone(), ..Stretch::default() }],
            BTreeMap::new(),
        );
        let mut moving = vec![Path { sketch: cut.opening.clone(), stretch: 0, seen: vec![] }];
        let (mut resting, mut arrivals) = (BTreeMap::<Place, Vec<Path>>::new(), vec![]);
        loop {
            while let Some(path) = moving.pop() {
                for next in self.advance(index, path)? {
                    match place(&next.sketch) {
                        Some(place) => resting.entry(place).or_default().push(next),
                        None => moving.push(next),
                    }
                }
            }
            let Some((place, paths)) = resting.pop_first() else { return Some(arrivals) };
            let is_long =
                |path: &Path| path.sketch.clock > STEPS || path.sketch.trail.len() > DECISIONS;
            let crowded =
                paths.len() > PATHS || paths.iter().any(is_long) || self.at.contains_key(&place);
            let places = self.trap.and_then(|trap| trap.places.as_ref());
            if !place.1 && (places.is_some() || !crowded) {
                moving = paths;
                continue;
            }
            for Path { sketch, stretch, .. } in paths {
                match places.is_none_or(|places| places.contains(&place)) {
                    true => arrivals.push((stretch, self.arrive(place.clone(), &sketch)?, sketch)),
                    false => self.cuts[index].stretches[stretch].exits.push(exit(
                        Ending::Arrived(usize::MAX),
                        &sketch,
                        vec![],
                    )),
                }
            }
        }
    }

    /// One step. None if the work is used up, or two paths want different choices at one time.
    fn advance(
        &mut self,
        index: usize,
        Path { sketch, stretch, mut seen }: Path<'c>,
    ) -> Option<Vec<Path<'c>>> {
        Tableau::spend(8 + u64::from(sketch.clock) / 16 + sketch.waiting.len() as u64);
        let cut = &mut self.cuts[index];
        cut.longest = cut.longest.max(sketch.clock);
        if let Some(cases) = self.trap.and_then(|_| alternatives(self.program, &sketch)) {
            let mut paths = vec![];
            for (known, is_absurd) in cases {
                let own = cut.stretches.len();
                cut.stretches[stretch].branches.push(own);
                cut.stretches.push(Stretch {
                    known: known.clone(),
                    is_absurd,
                    ..Stretch::default()
                });
                paths.extend((!is_absurd).then(|| Path {
                    sketch: Sketch { known, ..sketch.clone() },
                    stretch: own,
                    seen: vec![],
                }));
            }
            return Some(paths);
        }
        let exits = &mut cut.stretches[stretch].exits;
        let (task, now, mut choice) = (sketch.current.todo.0.last().copied(), sketch.clock, None);
        if let Some(trap) = self.trap.filter(|trap| trap.places.is_some() || !sketch.is_over()) {
            let Some(conditions) = safeguards(self.program, &sketch) else {
                exits.push(exit(Ending::Impossible, &sketch, vec![]));
                return Some(vec![]);
            };
            let failing = |form: &Form| Exit {
                known: sketch.known.with(Fact::Nonneg(form.denied())),
                ..exit(Ending::Impossible, &sketch, vec![])
            };
            exits.extend(conditions.iter().map(failing));
            if let Some(Task::Evaluate(any @ Expr::Any)) = task {
                let value = (trap.choice)(any);
                choice = Some(
                    Some(&*cut.choices.entry(now).or_insert(value.clone()))
                        .filter(|it| **it == value)?
                        .clone(),
                );
            }
        } else if sketch.is_over() {
            let attributes = sketch.current.cells[..self.program.main.attributes].iter().copied();
            exits.push(exit(Ending::Ended, &sketch, attributes.collect::<Option<_>>()?));
            return Some(vec![]);
        }
        let (stored, ticks, mut next) = (stored(task, &sketch), sketch.ticks, vec![]);
        sketch.step(self.program, &mut next);
        let (forks, mut paths) = (next.len() > 1, vec![]);
        for mut sketch in next {
            if let Some(value) = &choice {
                sketch.known = sketch
                    .known
                    .with(Fact::Integer(Sym::Fresh(now, 0), Form::constant(value.clone())));
            }
            let mut own = stretch;
            if forks {
                own = cut.stretches.len();
                cut.stretches[stretch].branches.push(own);
                cut.stretches.push(Stretch {
                    known: sketch.known.clone(),
                    is_absurd: is_absurd(&sketch.known),
                    ..Stretch::default()
                });
            }
            if cut.stretches[own].is_absurd {
                continue;
            }
            let mut seen = if forks { seen.clone() } else { std::mem::take(&mut seen) };
            if self.trap.is_none() {
                let yielded = matches!(task, Some(Task::Operate(operation, _)) if !matches!(operation, Operation::Number(_) | Operation::New(_)));
                let watched = stored.iter().chain(sketch.current.stack.last().filter(|_| yielded));
                let sights: Vec<_> = watched.copied().filter(|sym| !seen.contains(sym)).collect();
                let exits = &mut cut.stretches[own].exits;
                exits
                    .extend((sketch.ticks != ticks).then(|| exit(Ending::Ticked, &sketch, vec![])));
                exits.extend(sights.iter().map(|&sym| exit(Ending::Sighted, &sketch, vec![sym])));
                seen.extend(sights);
            }
            if is_huge(&sketch.known) {
                return None;
            }
            paths.push(Path { sketch, stretch: own, seen });
        }
        (Tableau::work() < self.limit).then_some(paths)
    }
}

fn is_huge(known: &Knowledge) -> bool {
    matches!(known.facts().next(), Some(Fact::Integer(_, form)) if form.terms().iter().any(|term| term.1.bit_len() > BITS))
}

/// The operands that a task is about to store in variables, the top one first.
fn stored(task: Option<Task>, sketch: &Sketch) -> Vec<Sym> {
    let count = match task {
        Some(Task::Put(Some(_)) | Task::PutBack(..)) => 1,
        Some(Task::Dispatch(call)) => call.arguments.len() + 1,
        _ => 0,
    };
    sketch.current.stack.iter().rev().take(count).copied().collect()
}
