//! Bounds on how often edges are taken.

mod paces;
#[cfg(test)]
mod tests;

use std::collections::{BTreeMap, BTreeSet};

use self::paces::paced;
use super::bounds::{BoundTable, Counter, Potential, Solution, Synthesis, Template, Templates};
use super::components::components;
use super::ids::{EdgeId, LocationId, Locations};
use super::logic::{Atom, Contract, Fact, Form};
use super::system::Edge;
use crate::arithmetic::linear::Int;

/// The most phases of a ranking.
const PHASES: usize = 4;
/// The most edges of a cycle that are each tried on their own.
const TRIES: usize = 24;

/// The edges that lead to these locations.
pub fn entering(table: &BoundTable, locations: &Locations) -> Vec<EdgeId> {
    locations.iter().flat_map(|&location| table.system.into[location].iter().copied()).collect()
}

fn open_edges(table: &BoundTable, locations: &Locations) -> Vec<EdgeId> {
    entering(table, locations).into_iter().filter(|&edge| table.counted[edge].is_none()).collect()
}

/// The sets of locations around which edges without a counter still lead, and which no such edge enters.
/// On the way it counts each edge that leaves such a set, or a single location.
fn open_cycles(table: &mut BoundTable, component: &Locations) -> Vec<Locations> {
    let (edges, open) = (&table.system.edges, open_edges(table, component));
    let mut cycles = vec![];
    for part in components(
        component.iter().copied(),
        open.iter().map(|&edge| (edges[edge].from, edges[edge].to)),
    ) {
        let entries: Vec<_> = entering(table, &part)
            .into_iter()
            .filter(|&edge| !part.contains(&edges[edge].from))
            .collect();
        let Some(counters) =
            entries.iter().map(|&edge| table.counted[edge]).collect::<Option<Vec<_>>>()
        else {
            continue;
        };
        let (staying, leaving): (BTreeSet<_>, BTreeSet<_>) = open
            .iter()
            .filter(|&&edge| part.contains(&edges[edge].from))
            .partition(|&&edge| part.contains(&edges[edge].to));
        if !leaving.is_empty() {
            let forms = part.iter().map(|&location| (location, vec![Form::constant(1)])).collect();
            let mut potential = Potential { forms, strict_edges: leaving, ..Potential::default() };
            fewest(table, &entries, counters)
                .into_iter()
                .for_each(|counter| potential.charge(counter, &[Form::constant(1)]));
            table.enter(potential);
        }
        cycles.extend((!staying.is_empty()).then_some(part));
    }
    cycles
}

/// Of these counters, some that still count each of the edges.
fn fewest(table: &BoundTable, edges: &[EdgeId], mut counters: Vec<Counter>) -> Vec<Counter> {
    counters.sort_by_key(|&counter| (table.count(counter), counter));
    counters.dedup();
    for index in (0..counters.len()).rev() {
        let others = || counters.iter().enumerate().filter(|it| it.0 != index);
        if edges.iter().all(|&edge| others().any(|(_, &counter)| table.gains(counter, edge))) {
            counters.remove(index);
        }
    }
    counters
}

/// Finds a counter for some more edges of a strongly connected component. Yields whether it has.
pub fn count_more(table: &mut BoundTable, component: &Locations) -> bool {
    let before = table.potentials.len();
    let cycles = open_cycles(table, component);
    if table.potentials.len() > before {
        return true;
    }
    let mut best = None::<(Int, Potential)>;
    let most = if table.model.tuning.is_lean { 0 } else { PHASES };
    for phases in [0].into_iter().chain(2..=most) {
        for cycle in &cycles {
            let open = open_edges(table, cycle);
            let mut timed: Vec<_> = open
                .iter()
                .copied()
                .filter(|&edge| table.system.edges[edge].exit.cost > 0)
                .collect();
            timed.sort_by_key(|&edge| &table.cut(table.system.edges[edge].from).place);
            let singles = timed
                .iter()
                .take(if timed.len() > 1 { TRIES } else { 0 })
                .map(std::slice::from_ref);
            let mut tried = BTreeSet::<EdgeId>::new();
            for targets in [&timed[..]].into_iter().chain(singles) {
                let is_whole = cycle == component
                    && entering(table, cycle).iter().all(|edge| {
                        open.contains(edge) || !cycle.contains(&table.system.edges[*edge].from)
                    });
                for amortised in
                    [false, true].into_iter().filter(|&it| !it || phases == 0 && !is_whole)
                {
                    let is_ranked = targets.iter().all(|edge| tried.contains(edge));
                    if table.is_spent() || is_ranked && !amortised {
                        break;
                    }
                    let found = match phases {
                        0 if is_ranked => {
                            table.improving(|table| linear(table, component, targets, true))
                        }
                        0 if amortised => linear(table, component, targets, true),
                        0 => paced_or_linear(table, cycle, targets),
                        _ => in_phases(table, cycle, targets, phases),
                    };
                    let Some(potential) = found else { continue };
                    let estimate = table.eval(&potential);
                    if table.degree(&estimate) <= 1 {
                        table.enter(potential);
                        return true;
                    }
                    tried.extend(&potential.strict_edges);
                    if best.as_ref().is_none_or(|(least, _)| estimate < *least) {
                        best = Some((estimate, potential));
                    }
                }
            }
        }
        if best.is_some() {
            break;
        }
    }
    best.map(|(_, potential)| table.enter(potential)).is_some()
}

fn paced_or_linear(
    table: &mut BoundTable,
    locations: &Locations,
    targets: &[EdgeId],
) -> Option<Potential> {
    let both = [paced(table, locations, targets), linear(table, locations, targets, false)];
    both.into_iter().flatten().min_by_key(|potential| table.eval(potential))
}

/// One counter of these recursive calls along each walk, which bounds how deep they go.
pub fn depth(table: &mut BoundTable, calls: &BTreeSet<EdgeId>) -> Option<Counter> {
    let system = table.system;
    let level = system.levels[system.edges[*calls.first()?].to];
    let locations =
        Locations::from_iter(system.levels.indices().filter(|&it| system.levels[it] == level));
    let (counted, targets) = (table.counted.clone(), Vec::from_iter(calls.iter().copied()));
    for edge in entering(table, &locations) {
        table.counted[edge].take_if(|_| locations.contains(&system.edges[edge].from));
    }
    let is_inside = |&edge: &EdgeId| {
        [system.edges[edge].from, system.edges[edge].to].iter().all(|it| locations.contains(it))
    };
    let found = targets
        .iter()
        .all(is_inside)
        .then(|| paced_or_linear(table, &locations, &targets))
        .flatten();
    table.counted = counted;
    let found = found.filter(|it| it.strict_edges.is_superset(calls)).or_else(|| {
        // Else each is counted by the edges that lead to it.
        let sites = Locations::from_iter(calls.iter().map(|&edge| system.edges[edge].from));
        let forms = sites.iter().map(|&location| (location, vec![Form::constant(1)])).collect();
        let mut potential =
            Potential { forms, strict_edges: calls.clone(), ..Potential::default() };
        for edge in entering(table, &sites) {
            potential.charge(table.counted[edge]?, &[Form::constant(1)]);
        }
        Some(potential)
    })?;
    Some(Counter::Ranking(table.enter(found)))
}

pub fn before(table: &BoundTable, edge: EdgeId, templates: &Templates) -> Template {
    let own = &table.system.edges[edge];
    templates.get(&own.from).map(|it| it.map(|form| own.before(form))).unwrap_or_default()
}

pub fn after(table: &BoundTable, edge: EdgeId, templates: &Templates) -> Template {
    let own = &table.system.edges[edge];
    templates.get(&own.to).map(|it| it.map(|form| own.after(form))).unwrap_or_default()
}

/// By how much the edge raises the forms.
pub fn rise(table: &BoundTable, edge: EdgeId, templates: &Templates) -> Template {
    after(table, edge, templates).minus(&before(table, edge, templates))
}

pub fn require_fall(
    synthesis: &mut Synthesis,
    table: &BoundTable,
    edge: EdgeId,
    templates: &Templates,
    falls: bool,
) {
    let step = Form::constant(u8::from(falls));
    synthesis.require(edge, Template::default().minus(&rise(table, edge, templates)).less(&step));
    if falls {
        synthesis.require(edge, before(table, edge, templates).less(&step));
    }
}

pub fn solved(solution: &Solution, templates: &Templates) -> BTreeMap<LocationId, Vec<Form>> {
    templates
        .iter()
        .map(|(&location, template)| (location, vec![solution.of(template)]))
        .filter(|(_, forms)| !forms[0].is_zero())
        .collect()
}

/// The one form of a potential at both ends of an edge.
pub fn ends(table: &BoundTable, potential: &Potential, edge: EdgeId) -> [Form; 2] {
    ends_of(&table.system.edges[edge], |location| {
        potential.forms_at(location).first().cloned().unwrap_or_default()
    })
}

/// The forms of two locations, at both ends of an edge between them.
pub fn ends_of(edge: &Edge, at: impl Fn(LocationId) -> Form) -> [Form; 2] {
    [edge.before(&at(edge.from)), edge.after(&at(edge.to))]
}

fn lowers(table: &mut BoundTable, potential: &Potential, edge: EdgeId) -> bool {
    let [old, new] = ends(table, potential, edge);
    let polyhedra = &mut table.on(edge).plain;
    polyhedra.implies(&new.below(&old)) && polyhedra.implies(&old.offset(-1))
}

/// A linear ranking on `nodes`. An edge that has a counter may set it afresh or, if `amortised`, raise it.
fn linear(
    table: &mut BoundTable,
    locations: &Locations,
    targets: &[EdgeId],
    amortised: bool,
) -> Option<Potential> {
    let (mut synthesis, edges) = (Synthesis::default(), entering(table, locations));
    let templates = synthesis.templates(table, locations.iter().copied());
    for &edge in &edges {
        let Some(counter) = table.counted[edge] else {
            require_fall(&mut synthesis, table, edge, &templates, targets.contains(&edge));
            continue;
        };
        let paid =
            if amortised { rise(table, edge, &templates) } else { after(table, edge, &templates) };
        synthesis.pay(table, edge, [paid], Some(counter))?;
    }
    let forms = solved(&synthesis.solve(table)?, &templates);
    let (found, open) = (charged(table, forms, &edges)?, open_edges(table, locations));
    let is_steep = table.degree(&table.eval(&found)) > 1;
    // The linear program is blind to rounding, so a guard may show a lower ranking.
    let guards = guards(table, locations, &edges, is_steep)
        .into_iter()
        .filter_map(|forms| charged(table, forms, &edges));
    let guards: Vec<_> = guards
        .filter(|own| own.strict_edges.is_superset(&BTreeSet::from_iter(open.iter().copied())))
        .collect();
    // Of two rankings with one value, a person names the inputs in the loop's own guard.
    let inputs = |it: &Potential| {
        BTreeSet::from_iter(it.charges.values().flat_map(Form::atoms).map(Atom::subject))
    };
    let (other, alike): (Vec<_>, Vec<_>) =
        guards.into_iter().partition(|it| is_steep && inputs(it) != inputs(&found));
    other.into_iter().chain([found]).chain(alike).min_by_key(|potential| table.eval(potential))
}

/// For a loop of one location, conditions of its first round as rankings: each if it divides, and else the first if it `is_steep`.
fn guards(
    table: &BoundTable,
    locations: &Locations,
    edges: &[EdgeId],
    is_steep: bool,
) -> Vec<BTreeMap<LocationId, Vec<Form>>> {
    let rounds = || {
        edges
            .iter()
            .map(|&edge| &table.system.edges[edge])
            .filter(|edge| locations.len() == 1 && edge.from == edge.to)
    };
    let divides = rounds()
        .flat_map(|edge| edge.known.facts())
        .any(|fact| matches!(fact, Fact::Yields(Contract::Arithmetic(_), ..)));
    let Some(first) = rounds().next().filter(|_| divides || is_steep) else { return vec![] };
    let conditions =
        Vec::from_iter(first.known.conditions().filter(|form| !form.atoms().any(Atom::is_fresh)));
    let skipped = if divides { 0 } else { conditions.len().saturating_sub(1) };
    conditions[skipped..]
        .iter()
        .map(|form| BTreeMap::from([(first.to, vec![form.offset(1)])]))
        .collect()
}

/// The potential with these forms, which the edges without a counter do not raise.
fn charged(
    table: &mut BoundTable,
    forms: BTreeMap<LocationId, Vec<Form>>,
    edges: &[EdgeId],
) -> Option<Potential> {
    let mut potential = Potential { forms, ..Potential::default() };
    for &edge in edges {
        let ([old, new], falls) = (ends(table, &potential, edge), lowers(table, &potential, edge));
        match table.counted[edge] {
            _ if falls => drop(potential.strict_edges.insert(edge)),
            None => {}
            Some(counter) => {
                let both = [table.local_bound(edge, &(&new - &old)), table.local_bound(edge, &new)];
                potential.charge(
                    counter,
                    &both
                        .into_iter()
                        .flatten()
                        .min_by_key(|local_bounds| table.dearer(local_bounds))?,
                );
            }
        }
    }
    Some(potential)
}

fn in_phases(
    table: &mut BoundTable,
    locations: &Locations,
    targets: &[EdgeId],
    depth: usize,
) -> Option<Potential> {
    let (mut synthesis, edges) = (Synthesis::default(), entering(table, locations));
    let phases: Vec<_> =
        (0..depth).map(|_| synthesis.templates(table, locations.iter().copied())).collect();
    let one = Form::constant(1);
    for &edge in &edges {
        if let Some(counter) = table.counted[edge] {
            let paid: Vec<_> = phases.iter().map(|phase| after(table, edge, phase)).collect();
            synthesis.pay(table, edge, paid, Some(counter))?;
        } else if targets.contains(&edge) {
            let mut earlier = Template::default();
            for phase in &phases {
                synthesis.require(edge, earlier.minus(&rise(table, edge, phase)).less(&one));
                earlier = before(table, edge, phase);
            }
            synthesis.require(edge, earlier.less(&one));
        } else {
            phases.iter().for_each(|phase| require_fall(&mut synthesis, table, edge, phase, false));
        }
    }
    let solution = synthesis.solve(table)?;
    let forms = locations
        .iter()
        .map(|location| {
            (*location, phases.iter().map(|phase| solution.of(&phase[location])).collect())
        })
        .collect();
    let mut potential = Potential {
        forms,
        strict_edges: targets.iter().copied().collect(),
        phases: depth,
        ..Potential::default()
    };
    let entries: Vec<_> = edges.into_iter().filter(|&edge| table.counted[edge].is_some()).collect();
    for &edge in &entries {
        let own = &table.system.edges[edge];
        for form in potential.forms[&own.to].clone() {
            potential.bases.extend(table.local_bound(edge, &own.after(&form))?);
        }
    }
    let counters = entries.iter().filter_map(|&edge| table.counted[edge]).collect();
    fewest(table, &entries, counters)
        .into_iter()
        .for_each(|counter| potential.charge(counter, std::slice::from_ref(&one)));
    Some(potential)
}

/// A count of `targets` that starts afresh whenever a run enters `nodes`.
pub fn local(
    table: &mut BoundTable,
    locations: &Locations,
    targets: &[EdgeId],
) -> Option<Potential> {
    let (mut synthesis, edges) = (Synthesis::default(), entering(table, locations));
    let templates = synthesis.templates(table, locations.iter().copied());
    let resets: BTreeSet<_> = edges
        .iter()
        .copied()
        .filter(|&edge| !locations.contains(&table.system.edges[edge].from))
        .collect();
    for &edge in &edges {
        match resets.contains(&edge) {
            true => {
                let paid = after(table, edge, &templates);
                synthesis.pay(table, edge, [paid], None)?;
            }
            false => require_fall(&mut synthesis, table, edge, &templates, targets.contains(&edge)),
        }
    }
    let forms = solved(&synthesis.solve(table)?, &templates);
    let mut potential = Potential {
        forms,
        strict_edges: targets.iter().copied().collect(),
        ..Potential::default()
    };
    for &edge in &resets {
        let [_, new] = ends(table, &potential, edge);
        potential.bases.extend(table.local_bound(edge, &new)?);
    }
    Some(Potential { resets, ..potential })
}

/// Of these edges without a counter, one that takes time and is to blame, with a form that it
/// lowers if only the local bound of that is missing.
pub fn culprit(table: &mut BoundTable, open: &[EdgeId]) -> Option<(EdgeId, Option<Form>)> {
    let (system, arcs) = (
        table.system,
        open.iter().map(|&edge| (table.system.edges[edge].from, table.system.edges[edge].to)),
    );
    let inside = |locations: &Locations| -> Vec<EdgeId> {
        open.iter()
            .copied()
            .filter(|&edge| {
                locations.contains(&system.edges[edge].from)
                    && locations.contains(&system.edges[edge].to)
            })
            .collect()
    };
    let parts = components(arcs.clone().map(|arc| arc.1), arcs);
    let (locations, edges) =
        parts.iter().map(|part| (part, inside(part))).find(|(_, edges)| !edges.is_empty())?;
    let timed: Vec<_> = edges
        .iter()
        .copied()
        .filter(|&edge| system.edges[edge].exit.cost > 0)
        .take(TRIES)
        .collect();
    let mut falling = None;
    for &target in &timed {
        let mut synthesis = Synthesis::default();
        let templates = synthesis.templates(table, locations.iter().copied());
        edges.iter().for_each(|&edge| {
            require_fall(&mut synthesis, table, edge, &templates, edge == target)
        });
        falling = falling.or_else(|| {
            Some((target, Some(synthesis.solve(table)?.of(&templates[&system.edges[target].from]))))
        });
    }
    // An edge that no form ranks even on its own is a better example than one that others undo.
    let is_hopeless = |&&edge: &&EdgeId| {
        let (mut synthesis, own) = (Synthesis::default(), &system.edges[edge]);
        let templates = synthesis.templates(table, [own.from]);
        require_fall(&mut synthesis, table, edge, &templates, true);
        own.from == own.to && synthesis.solve(table).is_none()
    };
    falling.or_else(|| Some((*timed.iter().find(is_hopeless).or(timed.first())?, None)))
}
