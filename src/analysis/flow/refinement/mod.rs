//! Splits control: makes a copy of a location for each combination of some tests that can hold there.

#[cfg(test)]
mod tests;

use std::collections::BTreeSet;

use index_vec::{IndexVec, index_vec};
use rustc_hash::FxHashMap;

use super::components::numbered_components;
use super::ids::{LocationId, Locations, START};
use super::invariants::image;
use super::logic::{Atom, Fact, Form, Measure, Polyhedra};
use super::measures::Model;
use super::symbolic::{Role, passages};
use super::system::{Arrival, Graph, Location, Transition};
use crate::arithmetic::linear::Fuel;

/// The most tests at a location, the most that arrivals are split by, and the most copies.
const TESTS: usize = 10;
const SPLITS: usize = 5;
const COPIES: usize = 14;
/// A call has one way down, so for that all splits count as done.
const DOWN: usize = usize::MAX;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Refinement {
    /// By the guards that an arrival decides anyway.
    Decided,
    /// The same, with a first round on its own.
    Peeled,
    /// By the path that led to the location.
    LastPath,
    /// By the guards, whether an arrival decides them or not.
    Guards,
    /// By the guard with this position alone.
    Guard(usize),
    /// By whether each changing step goes up or down.
    Steps,
    /// By the guards with which a method starts, so that each base case has a summary of its own.
    Contexts,
}

/// What tells a copy from the others: the location, the way in, the tests that hold, and the context.
type Key = (LocationId, Option<usize>, Vec<Form>, usize);

/// For each location the tests that are split by, and those that are only looked at.
type Tests = IndexVec<LocationId, [Vec<Form>; 2]>;

struct Refiner {
    tests: Tests,
    keys: IndexVec<LocationId, Key>,
    numbers: FxHashMap<Key, LocationId>,
    copies: IndexVec<LocationId, usize>,
    /// The context of the copy whose arrivals are made.
    context: usize,
    /// If each start of a method is a context: those so far, by the tests that hold.
    contexts: Option<Vec<Vec<Form>>>,
}

/// Refines the locations in `troubled` of a graph that has no splits. Its invariants are only guesses.
pub fn refine(
    model: &Model,
    graph: &Graph,
    suspects: &Locations,
    how: Refinement,
    fuel: &Fuel,
) -> Option<Graph> {
    let transitions = graph.transitions(model);
    if how == Refinement::Contexts {
        let tests = base_cases(model, graph, &transitions);
        return copied(model, graph, (tests, Some(vec![])), &|_, _, _| None, fuel);
    }
    let component =
        numbered_components(graph.locations.len(), transitions.iter().map(|it| (it.from, it.to)));
    let inside: Vec<_> = transitions
        .iter()
        .filter(|it| suspects.contains(&it.from) && component[it.from] == component[it.to])
        .collect();
    let way = |old: LocationId, to: LocationId, position: usize| {
        ((how == Refinement::Decided || component[old] == component[to]) && suspects.contains(&to))
            .then_some(if how == Refinement::LastPath { old.index() << 16 | position } else { 0 })
    };
    copied(model, graph, (tests(model, graph, &transitions, &inside, how), None), &way, fuel)
}

/// Splits each location of such a graph by these tests.
pub fn split(
    model: &Model,
    graph: &Graph,
    tests: &dyn Fn(LocationId) -> Vec<Form>,
    fuel: &Fuel,
) -> Option<Graph> {
    let tests = graph.locations.indices().map(|location| [tests(location), vec![]]);
    copied(model, graph, (tests.collect(), None), &|_, _, _| None, fuel)
}

/// `way` tells apart the passages with some position, from one location to another.
fn copied(
    model: &Model,
    graph: &Graph,
    (tests, contexts): (Tests, Option<Vec<Vec<Form>>>),
    way: &dyn Fn(LocationId, LocationId, usize) -> Option<usize>,
    fuel: &Fuel,
) -> Option<Graph> {
    let mut refiner = Refiner {
        tests,
        keys: index_vec![],
        numbers: FxHashMap::default(),
        copies: index_vec![0; graph.locations.len()],
        context: 0,
        contexts,
    };
    refiner.copy((START, None, vec![], 0));
    let mut locations = IndexVec::new();
    while let Some((old, _, holding, context)) = refiner.keys.get(locations.len()).cloned() {
        refiner.context = context;
        let location = &graph.locations[old];
        let invariants = [&location.invariants[..], &holding].concat();
        let mut arrivals = vec![];
        for (position, (passage, arrival)) in
            passages(model.cuts, location.cut).zip(&location.arrivals).enumerate()
        {
            let &Arrival::To(to) = arrival else {
                arrivals.push(Arrival::Nowhere);
                continue;
            };
            let transition = Transition { from: old, to, passage, splits: vec![] };
            let done = if passage.descends(model.cuts) { DOWN } else { 0 };
            let polyhedra = transition.polyhedra(model, &invariants);
            if done > 0 && polyhedra.is_empty() {
                let context = refiner.entered(&[]);
                arrivals.push(Arrival::To(refiner.copy((
                    to,
                    way(old, to, position),
                    vec![],
                    context,
                ))));
                continue;
            }
            arrivals.push(refiner.arrive(&transition, way(old, to, position), polyhedra, done));
        }
        locations.push(Location { cut: location.cut, context, invariants, arrivals });
        (!fuel.is_spent()).then_some(())?;
    }
    Some(Graph { locations })
}

impl Refiner {
    fn copy(&mut self, mut key: Key) -> LocationId {
        if !self.numbers.contains_key(&key) && self.copies[key.0] >= COPIES {
            key = (key.0, Some(0), vec![], key.3);
        }
        *self.numbers.entry(key.clone()).or_insert_with(|| {
            self.copies[key.0] += 1;
            self.keys.push(key)
        })
    }

    /// The context of a method that starts with these tests holding.
    fn entered(&mut self, holding: &[Form]) -> usize {
        let Some(all) = &mut self.contexts else { return 0 };
        all.iter().position(|it| it == holding).unwrap_or_else(|| {
            all.push(holding.to_vec());
            all.len() - 1
        })
    }

    fn arrive(
        &mut self,
        transition: &Transition,
        way: Option<usize>,
        mut polyhedra: Polyhedra,
        done: usize,
    ) -> Arrival {
        if polyhedra.is_empty() {
            return Arrival::Nowhere;
        }
        let [splitting, others] = &self.tests[transition.to];
        let open =
            splitting.iter().enumerate().skip(done).map(|(i, test)| (i, transition.after(test)));
        if let Some((i, test)) = open
            .into_iter()
            .find(|(_, test)| polyhedra.allows(test) && polyhedra.allows(&test.negated()))
        {
            let sides = [test.clone(), test.negated()].map(|assumed| {
                let mut side = polyhedra.clone();
                side.require(&assumed);
                self.arrive(transition, way, side, i + 1)
            });
            return Arrival::Split(test, Box::new(sides));
        }
        let both = splitting.iter().chain(others).flat_map(|test| [test.clone(), test.negated()]);
        let holding =
            Vec::from_iter(both.filter(|test| polyhedra.implies(&transition.after(test))));
        let context = if done == DOWN { self.entered(&holding) } else { self.context };
        Arrival::To(self.copy((transition.to, way, holding, context)))
    }
}

/// The guards on its arguments under which a method returns at once, as tests at its start and at each call.
fn base_cases(model: &Model, graph: &Graph, all: &[Transition]) -> Tests {
    let cut = |location: LocationId| &model.cuts[graph.locations[location].cut];
    let mut tests: Tests = index_vec![Default::default(); graph.locations.len()];
    for way in
        all.iter().filter(|it| cut(it.from).is_start() && matches!(cut(it.to).role, Role::Summary))
    {
        let (own, atoms) = (&mut tests[way.from][0], &model.atoms[way.passage.from]);
        for guard in way.passage.exit.known.conditions().map(Form::rounded) {
            let is_new = !own.contains(&guard) && !own.contains(&guard.negated());
            if is_new && own.len() < SPLITS && guard.atoms().all(|it| atoms.contains(&it)) {
                own.push(guard);
            }
        }
    }
    for down in all.iter().filter(|it| it.passage.descends(model.cuts)) {
        tests[down.from][0] = tests[down.to][0].iter().map(|it| down.after(it)).collect();
    }
    tests
}

fn tests(
    model: &Model,
    graph: &Graph,
    all: &[Transition],
    inside: &[&Transition],
    how: Refinement,
) -> Tests {
    let atoms = |location: LocationId| &model.atoms[graph.locations[location].cut];
    let add = |tests: &mut Vec<Form>, location: LocationId, form: &Form| {
        let form = form.rounded();
        let fits =
            !form.varying().is_empty() && form.atoms().all(|atom| atoms(location).contains(&atom));
        if fits && tests.len() < TESTS && !tests.contains(&form) && !tests.contains(&form.negated())
        {
            let mut polyhedra = Polyhedra::new(&model.meter);
            graph.locations[location]
                .invariants
                .iter()
                .for_each(|invariant| _ = polyhedra.require(invariant));
            tests.extend(
                (polyhedra.allows(&form) && polyhedra.allows(&form.negated())).then_some(form),
            );
        }
    };
    let conditions = |transition: &Transition| -> Vec<Form> {
        let facts = transition.passage.exit.known.facts();
        let mut forms: Vec<_> = facts
            .filter_map(|fact| match fact {
                Fact::Nonneg(form)
                    if !model.tuning.splits_on_unary_parts
                        || !form.atoms().any(Atom::is_unsigned) =>
                {
                    Some(form.clone())
                }
                Fact::Tested(sym, truth) if model.tuning.splits_on_unary_parts => {
                    Some((-&Form::of(*sym, Measure::Unary)).offset(u8::from(*truth)))
                }
                Fact::Shape(sym, _, fields) if fields.is_empty() => {
                    Some(-&Form::of(*sym, Measure::Size))
                }
                _ => None,
            })
            .collect();
        forms.reverse();
        forms
    };
    let mut guards: IndexVec<LocationId, _> = index_vec![vec![]; graph.locations.len()];
    let mut steps = guards.clone();
    for transition in inside {
        conditions(transition)
            .iter()
            .for_each(|form| add(&mut guards[transition.from], transition.from, form));
    }
    for transition in inside.iter().filter(|it| how == Refinement::Steps && it.from == it.to) {
        let values = atoms(transition.from)
            .iter()
            .filter(|atom| matches!(atom, Atom::Of(_, Measure::Val)))
            .map(|&atom| Form::from(atom));
        for form in conditions(transition)
            .into_iter()
            .filter(|form| !form.atoms().any(Atom::is_fresh))
            .chain(values)
        {
            add(&mut steps[transition.from], transition.from, &(&transition.after(&form) - &form));
        }
    }
    // A test matters wherever the values that it reads come from.
    for transition in
        inside.iter().rev().cycle().take(2 * inside.len()).filter(|it| it.from != it.to)
    {
        for tests in [&mut guards, &mut steps] {
            for form in tests[transition.to].clone() {
                add(&mut tests[transition.from], transition.from, &transition.after(&form));
            }
        }
    }
    let mut results = guards.clone();
    let entered: BTreeSet<_> = inside.iter().map(|it| it.to).collect();
    for transition in all.iter().filter(|it| entered.contains(&it.to)) {
        let after =
            image(transition.passage.exit, atoms(transition.to), conditions(transition), model);
        after
            .iter()
            .filter(|form| form.varying().len() <= 2)
            .for_each(|form| add(&mut results[transition.to], transition.to, form));
    }
    let each = |((guards, steps), results): ((Vec<Form>, Vec<Form>), Vec<Form>)| {
        let mut splitting = match how {
            Refinement::Decided | Refinement::Peeled => return [vec![], results],
            Refinement::LastPath | Refinement::Contexts => return [vec![], vec![]],
            Refinement::Guard(i) => return [Vec::from_iter(guards.into_iter().nth(i)), vec![]],
            Refinement::Guards => guards,
            Refinement::Steps => [steps, guards].concat(),
        };
        let others = splitting.split_off(splitting.len().min(SPLITS));
        [splitting, others]
    };
    guards.into_iter().zip(steps).zip(results).map(each).collect()
}
