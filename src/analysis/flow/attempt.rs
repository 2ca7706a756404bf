//! One search for all bounds, on one graph.

use std::collections::{BTreeMap, BTreeSet};

use super::accounting::{lacks_local_bound, total};
use super::bounds::{BoundTable, Potential, Results, Term, highest};
use super::goal::Goal;
use super::ids::{EdgeId, LocationId, Locations, PotentialId};
use super::logic::{Form, Measure, Sym};
use super::ranking::{count_more, entering};
use super::size;
use super::size::Sizes;
use super::system::slot;

/// The most bases of an attribute that are each tried alone.
const FEW: usize = 4;

pub struct Attempt<'l, 'm> {
    pub table: BoundTable<'l, 'm>,
    pub sizes: Sizes,
    /// The strongly connected components, in the order in which a run passes them.
    pub components: Vec<Locations>,
    pub results: Results,
    /// The sizes that it was asked for.
    pub goals: Vec<Goal>,
}

impl<'l, 'm> Attempt<'l, 'm> {
    /// Bounds time, and the sizes among `goals`. With none of those, it bounds only the sizes that time rests on.
    pub fn new(mut table: BoundTable<'l, 'm>, goals: Vec<Goal>) -> Self {
        let (system, mut levels) = (table.system, BTreeMap::<u32, Locations>::new());
        system.graph.locations.indices().skip(1).for_each(|location| {
            _ = levels.entry(system.levels[location]).or_default().insert(location)
        });
        let components: Vec<_> = levels.into_values().collect();
        let mut sizes = Sizes::default();
        sizes.prefers_sums = table.model.atoms.iter().flatten().any(|atom| atom.is_unsigned());
        for is_frugal in
            [true, false].into_iter().skip(usize::from(!table.model.tuning.counts_first))
        {
            sizes.is_frugal = is_frugal;
            components
                .iter()
                .for_each(|component| bound(&mut sizes, &mut table, component, &goals));
        }
        size::raise(&mut table);
        let term = if table.quantities.is_some() { Term::Cost } else { Term::Time };
        let timing = total(&mut table, &components, term);
        let solve = |&goal: &Goal| Some((goal, at_end(&sizes, &mut table, system.sink(goal))?));
        let results = Results { sizes: goals.iter().filter_map(solve).collect(), timing };
        Attempt { table, sizes, components, results, goals }
    }

    /// The degree of the bound of a potential.
    fn degree(&self, index: Option<PotentialId>) -> Option<usize> {
        Some(self.table.degree(&self.table.potentials[index?].1.value))
    }

    /// The locations of the components in which something has no bound, or one that may be loose.
    /// If there is none, those of all loops.
    pub fn suspects(&self) -> Locations {
        let table = &self.table;
        let is_suspect = |locations: &&Locations| {
            let edges = entering(table, locations);
            let is_loose = |&edge: &EdgeId| {
                table.counted[edge].is_none_or(|counter| table.degree(&table.count(counter)) > 1)
            };
            let is_large = |location: LocationId, form: Form| {
                self.degree(self.sizes.solved.get(&(location, form)).copied())
                    .is_none_or(|degree| degree > 1)
            };
            edges.iter().any(is_loose)
                || !self.goals.is_empty()
                    && locations.iter().any(|&location| {
                        size::items(table, location)
                            .into_iter()
                            .any(|form| is_large(location, form))
                    })
        };
        let is_loop = |locations: &&Locations| {
            entering(table, locations)
                .iter()
                .any(|&edge| locations.contains(&table.system.edges[edge].from))
        };
        let loops = self.components.iter().filter(is_loop);
        let suspects: BTreeSet<_> = loops.clone().filter(is_suspect).flatten().copied().collect();
        if suspects.is_empty() { loops.flatten().copied().collect() } else { suspects }
    }
}

/// Whether no size is needed for a charge, or for what a call passes.
fn has_charges_bounded(table: &mut BoundTable) -> bool {
    let mut edges = table.system.edges.indices();
    table.system.calls.iter().all(Option::is_none)
        && (table.quantities.is_none() || !edges.any(|edge| lacks_local_bound(table, edge)))
}

/// Finds sizes and counts in turn, until neither gives more.
fn bound(sizes: &mut Sizes, table: &mut BoundTable, component: &Locations, goals: &[Goal]) {
    while !(goals.is_empty() && table.counts_all() && has_charges_bounded(table)) {
        sizes.settle(table, component);
        let integers = size::of_integers(sizes, table, component);
        if table.is_spent()
            || !(integers || count_more(table, component) || sizes.unstick(table, component))
        {
            break;
        }
    }
}

/// A potential for the size of the value that the edges to a sink pass in this position.
fn at_end(
    sizes: &Sizes,
    table: &mut BoundTable,
    (location, position): (LocationId, usize),
) -> Option<PotentialId> {
    let (system, mut bases) = (table.system, vec![]);
    for &edge in &system.into[location] {
        let sym: Sym = system.edges[edge].exit.passed[position];
        bases.extend(sizes.of_symbol(table, edge, sym).filter(|_| !table.is_overdrawn())?);
    }
    let bases =
        if location == system.end_sink() { fewest(table, position, highest(bases)) } else { bases };
    let forms = BTreeMap::from([(location, vec![Form::of(slot(position), Measure::Size)])]);
    let index = table.enter(Potential { forms, bases, ..Potential::default() });
    table.potentials[index].1.is_named = false;
    Some(index)
}

/// Without the bases that a path only got by a test of its own, where another one does as well.
fn fewest(table: &mut BoundTable, position: usize, mut bases: Vec<Form>) -> Vec<Form> {
    let (system, edges) = (table.system, &table.system.into[table.system.end_sink()]);
    if !(2..=FEW).contains(&bases.len()) || edges.len() > FEW * FEW {
        return bases;
    }
    bases.sort_by_cached_key(|base| table.value(base));
    let suffices = |base: &&Form| {
        edges.iter().all(|&edge| {
            let own = &system.edges[edge];
            let sym = own.exit.passed[position];
            let sides = if own.known.number(sym).is_some() {
                vec![own.known.val(sym), -&own.known.val(sym)]
            } else {
                vec![own.known.size(sym)]
            };
            let mut polyhedra = table.with_size_bounds(edge);
            sides.iter().all(|side| polyhedra.implies(&(*base - side)))
        })
    };
    bases.iter().find(suffices).map_or(bases.clone(), |base| vec![base.clone()])
}
