//! Linear invariants: for each of some guessed forms at a location, the least value that it takes there.

mod projection;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;

use index_vec::{IndexVec, index_vec};
use rustc_hash::FxHashMap;

use self::projection::common_equations;
pub use self::projection::image;
use super::components::components;
use super::ids::{LocationId, Locations, START};
use super::logic::{Atom, Form, Measure, Polyhedra, Premise, Sym, consequences};
use super::measures::Model;
use super::symbolic::Role;
use super::system::premises::leans_on_a_type;
use super::system::{Graph, Location, Transition, with_summary};
use crate::arithmetic::linear::{Fuel, Int, Meter};

/// A location takes new guesses on its first visits, up to a number of them.
const OPEN_VISITS: u32 = 3;
const GUESSES: usize = 120;
/// With no more integers than this, each difference is a guess.
const FEW: usize = 7;
/// With this many lengths, those that are equal share their guesses.
const CROWD: usize = 3;

#[derive(Default)]
struct Guess {
    /// None if no least value is known.
    least: Option<Int>,
    lowered: u32,
}

#[derive(Default)]
struct State {
    guesses: BTreeMap<Form, Guess>,
    /// None while nothing reaches the location.
    invariants: Option<Vec<Form>>,
    visits: u32,
}

struct Search<'s, 'm> {
    model: &'s Model<'m>,
    graph: &'s Graph,
    transitions: Vec<Transition<'m>>,
    /// For each transition from a call that has returned, its summary.
    summaries: Vec<Option<LocationId>>,
    /// The transitions into each location, and those that assume its invariants.
    into: IndexVec<LocationId, Vec<usize>>,
    out_of: IndexVec<LocationId, Vec<usize>>,
    states: IndexVec<LocationId, State>,
    polyhedra: Vec<Option<Polyhedra>>,
    /// For each transition, the least values on arrival that have been worked out in its polyhedra.
    leasts: Vec<FxHashMap<Form, Option<Int>>>,
    thorough: bool,
}

/// Replaces the invariants of each location, which serve as guesses, and drops what they rule out.
/// None if the fuel runs out, or if a method that is summarised never returns.
pub fn infer(model: &Model, graph: &mut Graph, thorough: bool, fuel: &Fuel) -> Option<()> {
    let (transitions, count) = (graph.transitions(model), graph.locations.len());
    let mut into: IndexVec<LocationId, _> = index_vec![vec![]; count];
    let mut out_of = into.clone();
    let (calls, mut arcs) = (graph.summaries(model), vec![]);
    let summary = |it: &Transition| calls[it.from].filter(|_| !it.passage.descends(model.cuts));
    let summaries = Vec::from_iter(transitions.iter().map(summary));
    for (index, transition) in transitions.iter().enumerate() {
        into[transition.to].push(index);
        for from in [transition.from].into_iter().chain(summaries[index]) {
            out_of[from].push(index);
            arcs.push((from, transition.to));
        }
    }
    let order = components(graph.locations.indices(), arcs);
    let (states, polyhedra) =
        ((0..count).map(|_| State::default()).collect(), vec![None; transitions.len()]);
    let leasts = vec![FxHashMap::default(); transitions.len()];
    let mut search = Search {
        model,
        graph,
        transitions,
        summaries,
        into,
        out_of,
        states,
        polyhedra,
        leasts,
        thorough,
    };
    search.states[START].invariants = Some(vec![]);
    for component in order.iter().filter(|it| !it.contains(&START)) {
        search.settle(component, fuel)?;
    }
    let possible = Vec::from_iter((0..search.transitions.len()).map(|index| search.is_kept(index)));
    let states = search.states;
    graph
        .locations
        .iter_mut()
        .zip(states)
        .for_each(|(location, state)| location.invariants = state.invariants.unwrap_or_default());
    graph.prune(|index| possible[index]);
    let mut calls = graph.locations.iter().zip(graph.summaries(model));
    calls
        .all(|(own, summary)| {
            summary.is_some() || !matches!(model.cuts[own.cut].role, Role::Call { .. })
        })
        .then_some(())
}

/// How many of the guesses have one value.
fn equations(guesses: &BTreeMap<Form, Guess>) -> usize {
    let least = |form: &Form| guesses.get(form)?.least.as_ref();
    guesses.keys().filter(|it| least(it).is_some_and(|own| least(&-*it) == Some(&-own))).count()
}

/// Without those that follow from the others. The shortest are kept first, and where an
/// atom may be a factor its own bounds stay.
fn irredundant(mut forms: Vec<Form>, has_factors: bool, meter: &Meter) -> Vec<Form> {
    forms.sort_by_key(|form| form.varying().len());
    let mut polyhedra = Polyhedra::new(meter);
    forms.retain(|form| !polyhedra.implies(form) && polyhedra.require(form) > 0);
    for index in (0..forms.len().saturating_sub(1)).rev() {
        if has_factors && forms[index].varying().len() == 1 {
            break;
        }
        let mut others = Polyhedra::new(meter);
        forms
            .iter()
            .enumerate()
            .filter(|it| it.0 != index)
            .for_each(|(_, form)| _ = others.require(form));
        if others.implies(&forms[index]) {
            forms.remove(index);
        }
    }
    forms
}

impl Search<'_, '_> {
    /// The values with which a transition can be taken so far, if there are any.
    fn polyhedra(&mut self, index: usize) -> Option<&mut Polyhedra> {
        if self.polyhedra[index].is_none() {
            let assumed = self.assumed(index)?;
            self.polyhedra[index] = Some(self.transitions[index].polyhedra(self.model, &assumed));
        }
        self.polyhedra[index].as_mut().filter(|it| !it.is_empty())
    }

    /// Coq has an edge down from each call, even where the invariants of that contradict each other.
    fn is_kept(&mut self, index: usize) -> bool {
        let Transition { from, to, passage, .. } = self.transitions[index];
        let is_reached = |location: LocationId| self.states[location].invariants.is_some();
        passage.descends(self.model.cuts) && is_reached(from) && is_reached(to)
            || self.polyhedra(index).is_some()
    }

    /// The invariants that hold on a transition. None while nothing reaches it.
    fn assumed(&self, index: usize) -> Option<Vec<Form>> {
        let Transition { from, passage, .. } = &self.transitions[index];
        let own = self.states[*from].invariants.as_ref()?;
        Some(match self.summaries[index] {
            Some(summary) => with_summary(
                self.model,
                passage.from,
                own,
                self.states[summary].invariants.as_ref()?,
            ),
            None => own.clone(),
        })
    }

    fn settle(&mut self, component: &Locations, fuel: &Fuel) -> Option<()> {
        let place = |location: LocationId| {
            (&self.model.cuts[self.graph.locations[location].cut].place, location)
        };
        let mut order: Vec<_> = component.iter().copied().collect();
        order.sort_by_key(|&location| place(location));
        let mut stale = component.clone();
        while !stale.is_empty() {
            for &location in &order {
                if stale.remove(&location) && self.visit(location) {
                    stale.extend(
                        self.out_of[location]
                            .iter()
                            .map(|&index| self.transitions[index].to)
                            .filter(|to| component.contains(to)),
                    );
                }
                (!fuel.is_spent()).then_some(())?;
            }
        }
        if order.iter().any(|&location| self.states[location].visits > 1) {
            order.iter().chain(&order).for_each(|&location| self.narrow(location));
        }
        for &location in &order {
            let has_factors =
                self.out_of[location].iter().any(|&index| self.transitions[index].multiplies());
            let fewer = self.states[location]
                .invariants
                .take()
                .map(|forms| irredundant(forms, has_factors, &fuel.meter));
            self.states[location].invariants = fewer;
        }
        Some(())
    }

    fn possible(&mut self, location: LocationId) -> Vec<usize> {
        self.into[location]
            .clone()
            .into_iter()
            .filter(|&index| self.polyhedra(index).is_some())
            .collect()
    }

    /// Each length that equals an earlier one on arrival, with that. Guesses about both would crowd out others.
    fn equal_lengths(&mut self, location: LocationId, incoming: &[usize]) -> BTreeMap<Atom, Atom> {
        let is_length =
            |it: &&Atom| matches!(it, Atom::Of(_, Measure::Len) | Atom::Of(Sym::Parameter(_), _));
        let all = Vec::from_iter(
            self.model.atoms[self.graph.locations[location].cut].iter().filter(is_length),
        );
        let (mut distinct, mut equal) = (vec![], BTreeMap::new());
        for &atom in
            all.iter().copied().filter(|_| all.len() >= CROWD && self.model.slice.is_some())
        {
            let is_equal = |&other: &Atom| {
                let gap = &Form::from(atom) - &other.into();
                [-&gap, gap].iter().all(|it| self.least(it, incoming) == Some(Int::ZERO))
            };
            match distinct.iter().copied().find(is_equal) {
                Some(other) => _ = equal.insert(atom, other),
                None => distinct.push(atom),
            }
        }
        equal
    }

    /// The likeliest first, and apart from those the equations that all arrivals share.
    fn guesses(
        &self,
        location: LocationId,
        incoming: &[usize],
        equal: &BTreeMap<Atom, Atom>,
    ) -> [Vec<Form>; 2] {
        let atoms = &Vec::from_iter(
            self.model.atoms[self.graph.locations[location].cut]
                .iter()
                .copied()
                .filter(|atom| !atom.is_maximum() || self.model.tuning.guesses_maxima),
        );
        let Location { cut, invariants, .. } = &self.graph.locations[location];
        let mut all = invariants.clone();
        all.extend(
            self.model.memo().into_iter().flat_map(|it| it.guesses(self.model.cuts, *cut, atoms)),
        );
        let plain = atoms.iter().map(|&atom| {
            equal.get(&atom).map_or(atom.into(), |&it| &Form::from(atom) - &it.into())
        });
        all.extend(plain.flat_map(|form| [form.clone(), -&form]));
        if !self.thorough {
            return [all, vec![]];
        }
        let mut finer = self.model.finer.clone();
        finer.retain(|&it| !Atom::Of(Sym::Zero, it).is_maximum());
        let image = |&index: &usize| {
            let transition = &self.transitions[index];
            let rows = consequences(&transition.known(), &finer).into_iter();
            let is_read = |form: &Form| {
                form.atoms().all(|atom| self.model.reads(transition.passage.from, atom))
            };
            let rows = rows.flat_map(|row| match row {
                Premise::AtLeast0(form) => vec![form],
                // These are only guesses, and the first case of a division is the usual one.
                Premise::Or(first, _)
                    if self.model.slice.is_some() || transition.ends_at_a_call(self.model) =>
                {
                    (first.into_iter())
                        .filter_map(|it| {
                            if let Premise::AtLeast0(form) = it { Some(form) } else { None }
                        })
                        .collect()
                }
                Premise::Or(..) => vec![],
            });
            let (rows, held) = (rows.filter(is_read), self.assumed(index).unwrap_or_default());
            image(transition.passage.exit, atoms, rows.chain(held).collect(), self.model)
        };
        let images: Vec<_> = incoming.iter().map(image).collect();
        let mut more: Vec<Form> = images.concat();
        more.extend(
            images
                .iter()
                .skip(1)
                .flat_map(|other| common_equations(&images[0], other))
                .flat_map(|form| [-&form, form]),
        );
        // The equations that all arrivals share with what has held so far, as in Karr's analysis.
        let held = self.states[location].invariants.as_ref().filter(|_| images.len() > 2);
        let common = |all: Vec<Form>, other: &Vec<Form>| {
            common_equations(&all, other).into_iter().flat_map(|form| [-&form, form]).collect()
        };
        let shared = held.map(|it| images.iter().fold(it.clone(), common)).unwrap_or_default();
        more.extend(shared.iter().cloned());
        let numbers: Vec<Form> = atoms
            .iter()
            .filter(|it| {
                matches!(it, Atom::Of(_, Measure::Val | Measure::Len)) && !equal.contains_key(it)
            })
            .map(|&it| it.into())
            .collect();
        if numbers.len() <= FEW {
            more.extend(numbers.iter().flat_map(|a| numbers.iter().map(move |b| a - b)));
        }
        for form in more.iter_mut().filter(|_| !equal.is_empty()) {
            *form = form.substitute(|atom| (*equal.get(&atom).unwrap_or(&atom)).into());
        }
        more.sort_by_key(|form| form.varying().len());
        [[all, more].concat(), shared]
    }

    fn least(&mut self, form: &Form, incoming: &[usize]) -> Option<Int> {
        let mut found = None::<Int>;
        for &index in incoming {
            let own = self.least_on(form, index)?;
            found = found.into_iter().chain([own]).min();
        }
        found
    }

    fn least_on(&mut self, form: &Form, index: usize) -> Option<Int> {
        if let Some(known) = self.leasts[index].get(form) {
            return known.clone();
        }
        let after = self.transitions[index].after(form);
        let least = after.as_constant().or_else(|| self.polyhedra(index)?.least(&after));
        self.leasts[index].insert(form.clone(), least.clone());
        least
    }

    /// Whether the transition leads from a location to itself, and leaves the form as it is.
    fn keeps(&self, index: usize, form: &Form) -> bool {
        let transition = &self.transitions[index];
        transition.from == transition.to
            && transition.after(form) == transition.passage.exit.known.before(form)
    }

    /// Weakens the invariants until they hold on arrival. Yields whether they have changed.
    fn visit(&mut self, location: LocationId) -> bool {
        let incoming = self.possible(location);
        if incoming.is_empty() {
            return false;
        }
        let mut guesses = std::mem::take(&mut self.states[location].guesses);
        let is_patient = self.model.tuning.waits_for_summaries
            && self.model.cuts[self.graph.locations[location].cut].within.is_some();
        let floors =
            [1, 0, -1].into_iter().chain(self.model.memo().and_then(|it| Some(-it.modulus?)));
        let had = if is_patient { equations(&guesses) } else { 0 };
        for (form, guess) in &mut guesses {
            let Some(old) = &guess.least else { continue };
            let changing =
                Vec::from_iter(incoming.iter().copied().filter(|&index| !self.keeps(index, form)));
            let new = self.least(form, &changing);
            if new.as_ref().is_none_or(|new| new < old) {
                guess.lowered += 1;
                // What keeps falling is held at the next floor, and given up below the last.
                guess.least = new.and_then(|new| {
                    if guess.lowered <= self.model.tuning.exact_falls {
                        Some(new)
                    } else {
                        floors.clone().map(Int::from).find(|floor| *floor <= new)
                    }
                });
            }
        }
        self.states[location].visits += 1;
        // An equation that is lost may leave a longer one.
        let patience = match is_patient {
            true if equations(&guesses) < had => 8,
            true => 3,
            false => 1,
        };
        if self.states[location].visits <= OPEN_VISITS * patience {
            let given_up = guesses.values().filter(|it| is_patient && it.least.is_none()).count();
            let equal = self.equal_lengths(location, &incoming);
            let [likely, shared] = self.guesses(location, &incoming, &equal);
            let likely = likely.iter().map(|form| (form, GUESSES + given_up));
            for (form, room) in
                likely.chain(shared.iter().filter(|_| is_patient).map(|it| (it, usize::MAX)))
            {
                let form = form.rounded().without_constant();
                if !form.is_zero() && guesses.len() < room && !guesses.contains_key(&form) {
                    let least = self.least(&form, &incoming);
                    guesses.insert(form, Guess { least, lowered: 0 });
                }
            }
        }
        self.publish(location, guesses)
    }

    /// Takes back what [`Self::visit`] gave up without need.
    fn narrow(&mut self, location: LocationId) {
        let incoming = self.possible(location);
        let mut guesses = std::mem::take(&mut self.states[location].guesses);
        for (form, guess) in
            guesses.iter_mut().filter(|(_, guess)| guess.lowered > 0 || guess.least.is_none())
        {
            let mut lowering = incoming.clone();
            lowering.retain(|&index| {
                let transition = &self.transitions[index];
                let rise = (transition.from == location)
                    .then(|| &transition.after(form) - &transition.passage.exit.known.before(form));
                !rise.is_some_and(|rise| {
                    rise.is_zero()
                        || self.polyhedra(index).is_some_and(|polyhedra| polyhedra.implies(&rise))
                })
            });
            guess.least = guess.least.take().max(self.least(form, &lowering));
        }
        if self.states[location].invariants.is_some() {
            self.publish(location, guesses);
        }
    }

    fn publish(&mut self, location: LocationId, guesses: BTreeMap<Form, Guess>) -> bool {
        let invariants = Some(
            guesses
                .iter()
                .filter_map(|(form, guess)| Some(form.offset(-guess.least.as_ref()?)))
                .filter(|form| !(self.model.tuning.shuns_widths && leans_on_a_type(form)))
                .collect(),
        );
        let changed = self.states[location].invariants != invariants;
        if changed {
            for &index in &self.out_of[location] {
                self.polyhedra[index] = None;
                self.leasts[index].clear();
            }
        }
        (self.states[location].guesses, self.states[location].invariants) = (guesses, invariants);
        changed
    }
}
