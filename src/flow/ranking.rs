//! Bounds on how often edges are taken.

use std::collections::{BTreeMap, BTreeSet};

use super::chart::Edge;
use super::components::components;
use super::form::{Atom, Form};
use super::knowledge::{Contract, Fact};
use super::ledger::{Counter, Ledger, Potential};
use super::synthesis::{Solution, Synthesis, Template};
use crate::linear::Int;

/// The most phases of a ranking.
const PHASES: usize = 4;
/// The most edges of a cycle that are each tried on their own.
const TRIES: usize = 24;

type Nodes = BTreeSet<usize>;

/// The edges that lead to these nodes.
pub fn entering(ledger: &Ledger, nodes: &Nodes) -> Vec<usize> {
    nodes.iter().flat_map(|&node| ledger.chart.into[node].iter().copied()).collect()
}

fn open_edges(ledger: &Ledger, nodes: &Nodes) -> Vec<usize> {
    entering(ledger, nodes).into_iter().filter(|&edge| ledger.counted[edge].is_none()).collect()
}

/// The sets of nodes around which edges without a counter still lead, and which no such edge enters.
/// On the way it counts each edge that leaves such a set, or a single node.
fn open_cycles(ledger: &mut Ledger, component: &Nodes) -> Vec<Nodes> {
    let (edges, open) = (&ledger.chart.edges, open_edges(ledger, component));
    let mut cycles = vec![];
    for part in components(
        component.iter().copied(),
        open.iter().map(|&edge| (edges[edge].from, edges[edge].to)),
    ) {
        let entries: Vec<_> = entering(ledger, &part)
            .into_iter()
            .filter(|&edge| !part.contains(&edges[edge].from))
            .collect();
        let Some(counters) =
            entries.iter().map(|&edge| ledger.counted[edge]).collect::<Option<Vec<_>>>()
        else {
            continue;
        };
        let (staying, leaving): (Nodes, Nodes) = open
            .iter()
            .filter(|&&edge| part.contains(&edges[edge].from))
            .partition(|&&edge| part.contains(&edges[edge].to));
        if !leaving.is_empty() {
            let forms = part.iter().map(|&node| (node, vec![Form::constant(1)])).collect();
            let mut potential = Potential { forms, falls: leaving, ..Potential::default() };
            fewest(ledger, &entries, counters)
                .into_iter()
                .for_each(|counter| potential.charge(counter, &[Form::constant(1)]));
            ledger.enter(potential);
        }
        cycles.extend((!staying.is_empty()).then_some(part));
    }
    cycles
}

/// Of these counters, some that still count each of the edges.
fn fewest(ledger: &Ledger, edges: &[usize], mut counters: Vec<Counter>) -> Vec<Counter> {
    counters.sort_by_key(|&counter| (ledger.count(counter), counter));
    counters.dedup();
    for index in (0..counters.len()).rev() {
        let others = || counters.iter().enumerate().filter(|it| it.0 != index);
        if edges.iter().all(|&edge| others().any(|(_, &counter)| ledger.gains(counter, edge))) {
            counters.remove(index);
        }
    }
    counters
}

/// Finds a counter for some more edges of a strongly connected component. Yields whether it has.
pub fn count_more(ledger: &mut Ledger, component: &Nodes) -> bool {
    let before = ledger.potentials.len();
    let cycles = open_cycles(ledger, component);
    if ledger.potentials.len() > before {
        return true;
    }
    let mut best = None::<(Int, Potential)>;
    for phases in [0].into_iter().chain(2..=PHASES) {
        for cycle in &cycles {
            let open = open_edges(ledger, cycle);
            let mut timed: Vec<_> = open
                .iter()
                .copied()
                .filter(|&edge| ledger.chart.edges[edge].exit.cost > 0)
                .collect();
            timed.sort_by_key(|&edge| {
                &ledger.model.cuts[ledger.chart.graph.nodes[ledger.chart.edges[edge].from].cut]
                    .place
            });
            let singles = timed
                .iter()
                .take(if timed.len() > 1 { TRIES } else { 0 })
                .map(std::slice::from_ref);
            let mut tried = Nodes::new();
            for targets in [&timed[..]].into_iter().chain(singles) {
                let is_whole = cycle == component
                    && entering(ledger, cycle).iter().all(|edge| {
                        open.contains(edge) || !cycle.contains(&ledger.chart.edges[*edge].from)
                    });
                for amortised in
                    [false, true].into_iter().filter(|&it| !it || phases == 0 && !is_whole)
                {
                    let is_ranked = targets.iter().all(|edge| tried.contains(edge));
                    if ledger.is_spent() || is_ranked && !amortised {
                        break;
                    }
                    let found = match phases {
                        0 if is_ranked => {
                            ledger.improving(|ledger| linear(ledger, component, targets, true))
                        }
                        0 => linear(
                            ledger,
                            if amortised { component } else { cycle },
                            targets,
                            amortised,
                        ),
                        _ => in_phases(ledger, cycle, targets, phases),
                    };
                    let Some(potential) = found else { continue };
                    let worth = ledger.worth(&potential);
                    if ledger.degree(&worth) <= 1 {
                        ledger.enter(potential);
                        return true;
                    }
                    tried.extend(&potential.falls);
                    if best.as_ref().is_none_or(|(least, _)| worth < *least) {
                        best = Some((worth, potential));
                    }
                }
            }
        }
        if best.is_some() {
            break;
        }
    }
    best.map(|(_, potential)| ledger.enter(potential)).is_some()
}

pub fn before(ledger: &Ledger, edge: usize, templates: &BTreeMap<usize, Template>) -> Template {
    let own = &ledger.chart.edges[edge];
    templates.get(&own.from).map(|it| it.map(|form| own.before(form))).unwrap_or_default()
}

pub fn after(ledger: &Ledger, edge: usize, templates: &BTreeMap<usize, Template>) -> Template {
    let own = &ledger.chart.edges[edge];
    templates.get(&own.to).map(|it| it.map(|form| own.after(form))).unwrap_or_default()
}

/// By how much the edge raises the forms.
pub fn rise(ledger: &Ledger, edge: usize, templates: &BTreeMap<usize, Template>) -> Template {
    after(ledger, edge, templates).minus(&before(ledger, edge, templates))
}

pub fn require_fall(
    synthesis: &mut Synthesis,
    ledger: &Ledger,
    edge: usize,
    templates: &BTreeMap<usize, Template>,
    falls: bool,
) {
    let step = Form::constant(u8::from(falls));
    synthesis.require(edge, Template::default().minus(&rise(ledger, edge, templates)).less(&step));
    if falls {
        synthesis.require(edge, before(ledger, edge, templates).less(&step));
    }
}

pub fn solved(
    solution: &Solution,
    templates: &BTreeMap<usize, Template>,
) -> BTreeMap<usize, Vec<Form>> {
    templates
        .iter()
        .map(|(&node, template)| (node, vec![solution.of(template)]))
        .filter(|(_, forms)| !forms[0].is_zero())
        .collect()
}

/// The one form of a potential at both ends of an edge.
pub fn ends(ledger: &Ledger, potential: &Potential, edge: usize) -> [Form; 2] {
    ends_of(&ledger.chart.edges[edge], |node| {
        potential.forms_at(node).first().cloned().unwrap_or_default()
    })
}

/// The forms of two nodes, at both ends of an edge between them.
pub fn ends_of(edge: &Edge, at: impl Fn(usize) -> Form) -> [Form; 2] {
    [edge.before(&at(edge.from)), edge.after(&at(edge.to))]
}

fn lowers(ledger: &mut Ledger, potential: &Potential, edge: usize) -> bool {
    let [old, new] = ends(ledger, potential, edge);
    let region = &mut ledger.on(edge).plain;
    region.implies(&new.below(&old)) && region.implies(&old.offset(-1))
}

/// A linear ranking on `nodes`. An edge that has a counter may set it afresh or, if `amortised`, raise it.
fn linear(
    ledger: &mut Ledger,
    nodes: &Nodes,
    targets: &[usize],
    amortised: bool,
) -> Option<Potential> {
    let (mut synthesis, edges) = (Synthesis::default(), entering(ledger, nodes));
    let templates = synthesis.templates(ledger, nodes.iter().copied());
    for &edge in &edges {
        let Some(counter) = ledger.counted[edge] else {
            require_fall(&mut synthesis, ledger, edge, &templates, targets.contains(&edge));
            continue;
        };
        let paid = if amortised {
            rise(ledger, edge, &templates)
        } else {
            after(ledger, edge, &templates)
        };
        synthesis.pay(ledger, edge, [paid], Some(counter))?;
    }
    let forms = solved(&synthesis.solve(ledger)?, &templates);
    let (found, open) = (charged(ledger, forms, &edges)?, open_edges(ledger, nodes));
    // The linear program is blind to rounding, so a guard may show a lower ranking.
    let guards = guards(ledger, nodes, &edges)
        .into_iter()
        .filter_map(|forms| charged(ledger, forms, &edges));
    let guards: Vec<_> = guards
        .filter(|own| own.falls.is_superset(&BTreeSet::from_iter(open.iter().copied())))
        .collect();
    [found].into_iter().chain(guards).min_by_key(|potential| ledger.worth(potential))
}

/// For a loop of one node that divides, each condition of its first round as a ranking.
fn guards(ledger: &Ledger, nodes: &Nodes, edges: &[usize]) -> Vec<BTreeMap<usize, Vec<Form>>> {
    let rounds = || {
        edges
            .iter()
            .map(|&edge| &ledger.chart.edges[edge])
            .filter(|edge| nodes.len() == 1 && edge.from == edge.to)
    };
    let divides = rounds()
        .flat_map(|edge| edge.known.facts())
        .any(|fact| matches!(fact, Fact::Yields(Contract::Arithmetic(_), ..)));
    let Some(first) = rounds().next().filter(|_| divides) else { return vec![] };
    let conditions = first
        .known
        .facts()
        .filter_map(|fact| if let Fact::Nonneg(form) = fact { Some(form) } else { None });
    conditions
        .filter(|form| !form.atoms().any(Atom::is_fresh))
        .map(|form| BTreeMap::from([(first.to, vec![form.offset(1)])]))
        .collect()
}

/// The potential with these forms, which the edges without a counter do not raise.
fn charged(
    ledger: &mut Ledger,
    forms: BTreeMap<usize, Vec<Form>>,
    edges: &[usize],
) -> Option<Potential> {
    let mut potential = Potential { forms, ..Potential::default() };
    for &edge in edges {
        let ([old, new], falls) =
            (ends(ledger, &potential, edge), lowers(ledger, &potential, edge));
        match ledger.counted[edge] {
            _ if falls => drop(potential.falls.insert(edge)),
            None => {}
            Some(counter) => {
                let both = [ledger.price(edge, &(&new - &old)), ledger.price(edge, &new)];
                potential.charge(
                    counter,
                    &both.into_iter().flatten().min_by_key(|prices| ledger.dearer(prices))?,
                );
            }
        }
    }
    Some(potential)
}

fn in_phases(
    ledger: &mut Ledger,
    nodes: &Nodes,
    targets: &[usize],
    depth: usize,
) -> Option<Potential> {
    let (mut synthesis, edges) = (Synthesis::default(), entering(ledger, nodes));
    let phases: Vec<_> =
        (0..depth).map(|_| synthesis.templates(ledger, nodes.iter().copied())).collect();
    let one = Form::constant(1);
    for &edge in &edges {
        if let Some(counter) = ledger.counted[edge] {
            let paid: Vec<_> = phases.iter().map(|phase| after(ledger, edge, phase)).collect();
            synthesis.pay(ledger, edge, paid, Some(counter))?;
        } else if targets.contains(&edge) {
            let mut earlier = Template::default();
            for phase in &phases {
                synthesis.require(edge, earlier.minus(&rise(ledger, edge, phase)).less(&one));
                earlier = before(ledger, edge, phase);
            }
            synthesis.require(edge, earlier.less(&one));
        } else {
            phases
                .iter()
                .for_each(|phase| require_fall(&mut synthesis, ledger, edge, phase, false));
        }
    }
    let solution = synthesis.solve(ledger)?;
    let forms = nodes
        .iter()
        .map(|node| (*node, phases.iter().map(|phase| solution.of(&phase[node])).collect()))
        .collect();
    let mut potential = Potential {
        forms,
        falls: targets.iter().copied().collect(),
        phases: depth,
        ..Potential::default()
    };
    let entries: Vec<_> =
        edges.into_iter().filter(|&edge| ledger.counted[edge].is_some()).collect();
    for &edge in &entries {
        let own = &ledger.chart.edges[edge];
        for form in potential.forms[&own.to].clone() {
            potential.bases.extend(ledger.price(edge, &own.after(&form))?);
        }
    }
    let counters = entries.iter().filter_map(|&edge| ledger.counted[edge]).collect();
    fewest(ledger, &entries, counters)
        .into_iter()
        .for_each(|counter| potential.charge(counter, std::slice::from_ref(&one)));
    Some(potential)
}

/// A count of `targets` that starts afresh whenever a run enters `nodes`.
pub fn local(ledger: &mut Ledger, nodes: &Nodes, targets: &[usize]) -> Option<Potential> {
    let (mut synthesis, edges) = (Synthesis::default(), entering(ledger, nodes));
    let templates = synthesis.templates(ledger, nodes.iter().copied());
    let restarts: Nodes = edges
        .iter()
        .copied()
        .filter(|&edge| !nodes.contains(&ledger.chart.edges[edge].from))
        .collect();
    for &edge in &edges {
        match restarts.contains(&edge) {
            true => {
                let paid = after(ledger, edge, &templates);
                synthesis.pay(ledger, edge, [paid], None)?;
            }
            false => {
                require_fall(&mut synthesis, ledger, edge, &templates, targets.contains(&edge))
            }
        }
    }
    let forms = solved(&synthesis.solve(ledger)?, &templates);
    let mut potential =
        Potential { forms, falls: targets.iter().copied().collect(), ..Potential::default() };
    for &edge in &restarts {
        let [_, new] = ends(ledger, &potential, edge);
        potential.bases.extend(ledger.price(edge, &new)?);
    }
    Some(Potential { restarts, ..potential })
}

/// Of these edges without a counter, one that takes time and is to blame, with a form that it
/// lowers if only the price of that is missing.
pub fn culprit(ledger: &mut Ledger, open: &[usize]) -> Option<(usize, Option<Form>)> {
    let (chart, arcs) = (
        ledger.chart,
        open.iter().map(|&edge| (ledger.chart.edges[edge].from, ledger.chart.edges[edge].to)),
    );
    let inside = |nodes: &Nodes| -> Vec<usize> {
        open.iter()
            .copied()
            .filter(|&edge| {
                nodes.contains(&chart.edges[edge].from) && nodes.contains(&chart.edges[edge].to)
            })
            .collect()
    };
    let parts = components(arcs.clone().map(|arc| arc.1), arcs);
    let (nodes, edges) =
        parts.iter().map(|part| (part, inside(part))).find(|(_, edges)| !edges.is_empty())?;
    let timed: Vec<_> =
        edges.iter().copied().filter(|&edge| chart.edges[edge].exit.cost > 0).take(TRIES).collect();
    let mut falling = None;
    for &target in &timed {
        let mut synthesis = Synthesis::default();
        let templates = synthesis.templates(ledger, nodes.iter().copied());
        edges.iter().for_each(|&edge| {
            require_fall(&mut synthesis, ledger, edge, &templates, edge == target)
        });
        falling = falling.or_else(|| {
            Some((target, Some(synthesis.solve(ledger)?.of(&templates[&chart.edges[target].from]))))
        });
    }
    // An edge that no form ranks even on its own is a better example than one that others undo.
    let is_hopeless = |&&edge: &&usize| {
        let (mut synthesis, own) = (Synthesis::default(), &chart.edges[edge]);
        let templates = synthesis.templates(ledger, [own.from]);
        require_fall(&mut synthesis, ledger, edge, &templates, true);
        own.from == own.to && synthesis.solve(ledger).is_none()
    };
    falling.or_else(|| Some((*timed.iter().find(is_hopeless).or(timed.first())?, None)))
}
