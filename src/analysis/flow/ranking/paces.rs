//! Rankings that take a logarithm or a root of rounds: `coq/Cost/Paces.v`.

use super::{after, before, entering, fewest, rise, solved};
use crate::analysis::flow::bounds::{BoundTable, Pace, Potential, Synthesis, Template};
use crate::analysis::flow::ids::{EdgeId, Locations};
use crate::analysis::flow::logic::{Atom, Contract, Fact, Form, Measure, Sym};
use crate::analysis::flow::system::Edge;
use crate::arithmetic::linear::{Int, is_negative};

/// The integer whose square a test on the edge limits.
fn squared(edge: &Edge) -> Option<Form> {
    edge.known.conditions().flat_map(Form::varying).find_map(|(monomial, k)| match monomial[..] {
        [a @ Atom::Of(Sym::Slot(_), Measure::Val), b] if a == b && is_negative(k) => Some(a.into()),
        _ => None,
    })
}

/// The paces that the arithmetic on these edges could keep up.
fn likely(table: &BoundTable, edges: &[EdgeId], targets: &[EdgeId]) -> Vec<Pace> {
    let (system, mut divides, mut multiplies) = (table.system, false, false);
    for own in edges.iter().map(|&edge| &system.edges[edge]) {
        let is_read =
            |sym: Sym| table.model.reads(system.cut(own.from), Atom::Of(sym, Measure::Val));
        divides |= own.known.facts().any(
            |fact| matches!(fact, Fact::Yields(Contract::Arithmetic(_), _, result) if is_read(*result)),
        );
        multiplies |= table.atoms(own.to).iter().any(|&atom| {
            let after = own.after(&atom.into());
            let growing = after.varying().iter().filter(|term| !is_negative(&term.1));
            growing.map(|term| &term.1).sum::<Int>() > Int::ONE
        });
    }
    let climbs = targets.iter().all(|&edge| squared(&system.edges[edge]).is_some());
    let paces = [
        (Pace::Shrinks(1), divides),
        (Pace::Grows(1), multiplies),
        (Pace::Climbs, climbs),
        (Pace::Shrinks(2), divides),
        (Pace::Grows(4), multiplies && divides),
        (Pace::Shrinks(16), divides),
    ];
    paces.into_iter().filter(|it| it.1).map(|it| it.0).collect()
}

/// A ranking of `targets` at some pace, if the search is for cost.
pub fn paced(
    table: &mut BoundTable,
    locations: &Locations,
    targets: &[EdgeId],
) -> Option<Potential> {
    table.quantities.as_ref()?;
    let edges = entering(table, locations);
    let open = Vec::from_iter(edges.iter().copied().filter(|&it| table.counted[it].is_none()));
    let mut paces = likely(table, &open, targets).into_iter();
    paces.find_map(|pace| at_pace(table, locations, &edges, targets, pace))
}

fn at_pace(
    table: &mut BoundTable,
    locations: &Locations,
    edges: &[EdgeId],
    targets: &[EdgeId],
    pace: Pace,
) -> Option<Potential> {
    let (mut synthesis, one) = (Synthesis::default(), Form::constant(1));
    let templates = synthesis.templates(table, locations.iter().copied());
    let times = |template: &Template, k: u32| template.map(|form| form.scaled(&k.into()));
    let shrinks = matches!(pace, Pace::Shrinks(_));
    for &edge in edges {
        let (old, new) = (before(table, edge, &templates), after(table, edge, &templates));
        let conditions = match pace {
            _ if table.counted[edge].is_some() => {
                if shrinks {
                    synthesis.pay(table, edge, [new], None)?;
                }
                vec![]
            }
            Pace::Shrinks(_) if !targets.contains(&edge) => vec![old.minus(&new)],
            _ if !targets.contains(&edge) => vec![rise(table, edge, &templates)],
            Pace::Shrinks(c) => vec![times(&old, c).minus(&times(&new, c + 1)), old.less(&one)],
            Pace::Grows(c) => {
                synthesis.pay(table, edge, [old.clone()], None)?;
                vec![times(&new, c).minus(&times(&old, c + 1)), old.less(&one)]
            }
            Pace::Climbs => {
                let gap = old.clone().less(&squared(&table.system.edges[edge])?);
                vec![new.minus(&old).less(&one), times(&gap, 1), gap.map(|form| -form), old]
            }
        };
        conditions.into_iter().for_each(|it| synthesis.require(edge, it));
    }
    let mut forms = solved(&synthesis.solve(table)?, &templates);
    locations.iter().for_each(|&it| _ = forms.entry(it).or_insert_with(|| vec![Form::ZERO]));
    let strict_edges = targets.iter().copied().collect();
    let mut potential = Potential { forms, strict_edges, pace: Some(pace), ..Potential::default() };
    let entries = Vec::from_iter(edges.iter().copied().filter(|&it| table.counted[it].is_some()));
    for &edge in if shrinks { &entries[..] } else { targets } {
        let [old, new] = super::ends(table, &potential, edge);
        let limited = match pace {
            Pace::Shrinks(_) => new,
            Pace::Grows(_) => old,
            Pace::Climbs => &old * &old,
        };
        potential.bases.extend(table.local_bound(edge, &limited)?);
    }
    let counters = entries.iter().filter_map(|&edge| table.counted[edge]).collect();
    for counter in fewest(table, &entries, counters) {
        potential.charge(counter, std::slice::from_ref(&one));
    }
    Some(potential)
}
