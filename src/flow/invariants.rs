//! Linear invariants: for each of some guessed forms at a node, the least value that it takes there.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::components::components;
use super::consequences::{Premise, consequences};
use super::form::{Atom, Form, Measure, Sym};
use super::graph::{Graph, Transition};
use super::model::Model;
use super::project::{common_equations, image};
use super::region::Region;
use crate::linear::{Int, Tableau};

/// A node takes new guesses on its first visits, up to a number of them.
const OPEN_VISITS: u32 = 3;
const GUESSES: usize = 120;
/// With no more integers than this, each difference is a guess.
const FEW: usize = 7;

#[derive(Default)]
struct Guess {
    /// None if no least value is known.
    least: Option<Int>,
    lowered: u32,
}

#[derive(Default)]
struct State {
    guesses: BTreeMap<Form, Guess>,
    /// None while nothing reaches the node.
    invariants: Option<Vec<Form>>,
    visits: u32,
}

struct Search<'s, 'm> {
    model: &'s Model<'m>,
    graph: &'s Graph,
    transitions: Vec<Transition<'m>>,
    /// The transitions into, and out of, each node.
    into: Vec<Vec<usize>>,
    out_of: Vec<Vec<usize>>,
    states: Vec<State>,
    regions: Vec<Option<Region>>,
    /// For each transition, the least values on arrival that have been worked out in its region.
    leasts: Vec<FxHashMap<Form, Option<Int>>>,
    thorough: bool,
}

/// Replaces the invariants of each node, which serve as guesses, and drops what they rule out.
/// None if it comes to the work `limit`.
pub fn infer(model: &Model, graph: &mut Graph, thorough: bool, limit: u64) -> Option<()> {
    let (transitions, count) = (graph.transitions(model), graph.nodes.len());
    let (mut into, mut out_of) = (vec![vec![]; count], vec![vec![]; count]);
    for (index, transition) in transitions.iter().enumerate() {
        into[transition.to].push(index);
        out_of[transition.from].push(index);
    }
    let order = components(0..count, transitions.iter().map(|it| (it.from, it.to)));
    let (states, regions) =
        ((0..count).map(|_| State::default()).collect(), vec![None; transitions.len()]);
    let leasts = vec![FxHashMap::default(); transitions.len()];
    let mut search =
        Search { model, graph, transitions, into, out_of, states, regions, leasts, thorough };
    search.states[0].invariants = Some(vec![]);
    for component in order.iter().filter(|it| !it.contains(&0)) {
        search.settle(component, limit)?;
    }
    let possible: Vec<bool> =
        (0..search.transitions.len()).map(|index| search.region(index).is_some()).collect();
    let states = search.states;
    graph
        .nodes
        .iter_mut()
        .zip(states)
        .for_each(|(node, state)| node.invariants = state.invariants.unwrap_or_default());
    graph.prune(|index| possible[index]);
    Some(())
}

/// Without those that follow from the others. The shortest are kept first, and where an
/// atom may be a factor its own bounds stay.
fn irredundant(mut forms: Vec<Form>, has_factors: bool) -> Vec<Form> {
    forms.sort_by_key(|form| form.varying().len());
    let mut region = Region::default();
    forms.retain(|form| !region.implies(form) && region.require(form) > 0);
    for index in (0..forms.len().saturating_sub(1)).rev() {
        if has_factors && forms[index].varying().len() == 1 {
            break;
        }
        let mut others = Region::default();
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
    fn region(&mut self, index: usize) -> Option<&mut Region> {
        let transition = &self.transitions[index];
        let invariants = self.states[transition.from].invariants.as_ref()?;
        Some(self.regions[index].get_or_insert_with(|| transition.region(self.model, invariants)))
            .filter(|it| !it.is_empty())
    }

    fn settle(&mut self, component: &BTreeSet<usize>, limit: u64) -> Option<()> {
        let place = |node: usize| (&self.model.cuts[self.graph.nodes[node].cut].place, node);
        let mut order: Vec<_> = component.iter().copied().collect();
        order.sort_by_key(|&node| place(node));
        let mut stale = component.clone();
        while !stale.is_empty() {
            for &node in &order {
                if stale.remove(&node) && self.visit(node) {
                    stale.extend(
                        self.out_of[node]
                            .iter()
                            .map(|&index| self.transitions[index].to)
                            .filter(|to| component.contains(to)),
                    );
                }
                (Tableau::work() < limit).then_some(())?;
            }
        }
        if order.iter().any(|&node| self.states[node].visits > 1) {
            order.iter().chain(&order).for_each(|&node| self.narrow(node));
        }
        for &node in &order {
            let has_factors =
                self.out_of[node].iter().any(|&index| self.transitions[index].multiplies());
            let fewer =
                self.states[node].invariants.take().map(|forms| irredundant(forms, has_factors));
            self.states[node].invariants = fewer;
        }
        Some(())
    }

    fn possible(&mut self, node: usize) -> Vec<usize> {
        self.into[node].clone().into_iter().filter(|&index| self.region(index).is_some()).collect()
    }

    fn guesses(&self, node: usize, incoming: &[usize]) -> Vec<Form> {
        let atoms = &Vec::from_iter(
            self.model.atoms[self.graph.nodes[node].cut]
                .iter()
                .copied()
                .filter(|atom| !atom.is_maximum()),
        );
        let mut all = self.graph.nodes[node].invariants.clone();
        all.extend(atoms.iter().flat_map(|&atom| [atom.into(), -&Form::from(atom)]));
        if !self.thorough {
            return all;
        }
        let image = |&index: &usize| {
            let transition = &self.transitions[index];
            let rows = consequences(
                &transition.known(),
                &Vec::from_iter(
                    self.model
                        .finer
                        .iter()
                        .copied()
                        .filter(|&it| !Atom::Of(Sym::Zero, it).is_maximum()),
                ),
            )
            .into_iter();
            let rows =
                rows.filter_map(
                    |row| if let Premise::AtLeast0(form) = row { Some(form) } else { None },
                );
            image(
                transition.passage.exit,
                atoms,
                rows.chain(self.states[transition.from].invariants.iter().flatten().cloned())
                    .collect(),
            )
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
        let numbers: Vec<Form> = atoms
            .iter()
            .filter(|it| matches!(it, Atom::Of(_, Measure::Val | Measure::Len)))
            .map(|&it| it.into())
            .collect();
        if numbers.len() <= FEW {
            more.extend(numbers.iter().flat_map(|a| numbers.iter().map(move |b| a - b)));
        }
        more.sort_by_key(|form| form.varying().len());
        [all, more].concat()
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
        let least = after.as_constant().or_else(|| self.region(index)?.least(&after));
        self.leasts[index].insert(form.clone(), least.clone());
        least
    }

    /// Whether the transition leads from a node to itself, and leaves the form as it is.
    fn keeps(&self, index: usize, form: &Form) -> bool {
        let transition = &self.transitions[index];
        transition.from == transition.to
            && transition.after(form) == transition.passage.exit.known.before(form)
    }

    /// Weakens the invariants until they hold on arrival. Yields whether they have changed.
    fn visit(&mut self, node: usize) -> bool {
        let incoming = self.possible(node);
        if incoming.is_empty() {
            return false;
        }
        let mut guesses = std::mem::take(&mut self.states[node].guesses);
        for (form, guess) in &mut guesses {
            let Some(old) = &guess.least else { continue };
            let changing =
                Vec::from_iter(incoming.iter().copied().filter(|&index| !self.keeps(index, form)));
            let new = self.least(form, &changing);
            if new.as_ref().is_none_or(|new| new < old) {
                guess.lowered += 1;
                // What keeps falling is held at the next of 1, 0 and -1, and given up below that.
                guess.least = new.and_then(|new| {
                    if guess.lowered < 2 {
                        Some(new)
                    } else {
                        (new >= Int::NEG_ONE).then(|| new.min(Int::ONE))
                    }
                });
            }
        }
        self.states[node].visits += 1;
        if self.states[node].visits <= OPEN_VISITS {
            for form in
                self.guesses(node, &incoming).iter().map(|form| form.rounded().without_constant())
            {
                if !form.is_zero() && guesses.len() < GUESSES && !guesses.contains_key(&form) {
                    let least = self.least(&form, &incoming);
                    guesses.insert(form, Guess { least, lowered: 0 });
                }
            }
        }
        self.publish(node, guesses)
    }

    /// Takes back what [`Self::visit`] gave up without need.
    fn narrow(&mut self, node: usize) {
        let incoming = self.possible(node);
        let mut guesses = std::mem::take(&mut self.states[node].guesses);
        for (form, guess) in
            guesses.iter_mut().filter(|(_, guess)| guess.lowered > 0 || guess.least.is_none())
        {
            let mut lowering = incoming.clone();
            lowering.retain(|&index| {
                let transition = &self.transitions[index];
                let rise = (transition.from == node)
                    .then(|| &transition.after(form) - &transition.passage.exit.known.before(form));
                !rise.is_some_and(|rise| {
                    rise.is_zero() || self.region(index).is_some_and(|region| region.implies(&rise))
                })
            });
            guess.least = guess.least.take().max(self.least(form, &lowering));
        }
        if self.states[node].invariants.is_some() {
            self.publish(node, guesses);
        }
    }

    fn publish(&mut self, node: usize, guesses: BTreeMap<Form, Guess>) -> bool {
        let invariants = Some(
            guesses
                .iter()
                .filter_map(|(form, guess)| Some(form.offset(-guess.least.as_ref()?)))
                .collect(),
        );
        let changed = self.states[node].invariants != invariants;
        if changed {
            for &index in &self.out_of[node] {
                self.regions[index] = None;
                self.leasts[index].clear();
            }
        }
        (self.states[node].guesses, self.states[node].invariants) = (guesses, invariants);
        changed
    }
}
