//! One search for all bounds, on one graph.

use std::collections::{BTreeMap, BTreeSet};

use super::chart::slot;
use super::form::{Form, Measure, Sym};
use super::ledger::{Ledger, Potential};
use super::premises;
use super::prices::highest;
use super::ranking::{count_more, entering};
use super::sizes::{self, Sizes};
use super::timing::{Timing, timing};

/// The most bases of an attribute that are each tried alone.
const FEW: usize = 4;

pub struct Attempt<'l, 'm> {
    pub ledger: Ledger<'l, 'm>,
    pub sizes: Sizes,
    /// The strongly connected components, in the order in which a run passes them.
    pub components: Vec<BTreeSet<usize>>,
    /// The potential that bounds each attribute at the end, and that for the peak.
    pub finals: Vec<Option<usize>>,
    pub peak: Option<usize>,
    pub timing: Option<Timing>,
}

impl<'l, 'm> Attempt<'l, 'm> {
    pub fn new(mut ledger: Ledger<'l, 'm>, with_peak: bool) -> Self {
        let (chart, mut levels) = (ledger.chart, BTreeMap::<u32, BTreeSet<usize>>::new());
        (1..chart.ticking())
            .for_each(|node| _ = levels.entry(chart.levels[node]).or_default().insert(node));
        let components: Vec<_> = levels.into_values().collect();
        let mut sizes = Sizes::default();
        sizes.prefers_sums = ledger.model.atoms.iter().flatten().any(|atom| atom.is_unsigned());
        // The contents of a table can take all the work, so its loops are counted first.
        for is_frugal in [true, false].into_iter().skip(usize::from(!ledger.model.has_tables())) {
            sizes.is_frugal = is_frugal;
            components.iter().for_each(|component| bound(&mut sizes, &mut ledger, component));
        }
        let timing = timing(&mut ledger);
        let attributes = 0..ledger.model.program.main.attributes;
        let finals = attributes.map(|x| at_end(&sizes, &mut ledger, chart.ending(), x)).collect();
        let peak = with_peak.then(|| at_end(&sizes, &mut ledger, chart.sighting(), 0)).flatten();
        Attempt { ledger, sizes, components, finals, peak, timing }
    }

    /// The degree of the bound of a potential.
    pub fn degree(&self, index: Option<usize>) -> Option<usize> {
        Some(self.ledger.degree(&self.ledger.potentials[index?].1.value))
    }

    /// The nodes of the components in which something has no bound, or one that may be loose.
    /// If there is none, those of all loops.
    pub fn troubled(&self) -> BTreeSet<usize> {
        let ledger = &self.ledger;
        let is_troubled = |nodes: &&BTreeSet<usize>| {
            let edges = entering(ledger, nodes);
            let is_loose = |&edge: &usize| {
                ledger.counted[edge].is_none_or(|counter| ledger.degree(&ledger.count(counter)) > 1)
            };
            let is_large = |node: usize, form: Form| {
                self.degree(self.sizes.solved.get(&(node, form)).copied())
                    .is_none_or(|degree| degree > 1)
            };
            edges.iter().any(is_loose)
                || nodes.iter().any(|&node| {
                    sizes::items(ledger, node).into_iter().any(|form| is_large(node, form))
                })
        };
        let is_loop = |nodes: &&BTreeSet<usize>| {
            entering(ledger, nodes)
                .iter()
                .any(|&edge| nodes.contains(&ledger.chart.edges[edge].from))
        };
        let loops = self.components.iter().filter(is_loop);
        let troubled: BTreeSet<_> = loops.clone().filter(is_troubled).flatten().copied().collect();
        if troubled.is_empty() { loops.flatten().copied().collect() } else { troubled }
    }
}

/// Finds sizes and counts in turn, until neither gives more.
fn bound(sizes: &mut Sizes, ledger: &mut Ledger, component: &BTreeSet<usize>) {
    loop {
        sizes.settle(ledger, component);
        let integers = sizes::of_integers(sizes, ledger, component);
        if ledger.is_spent()
            || !(integers || count_more(ledger, component) || sizes.unstick(ledger, component))
        {
            break;
        }
    }
}

/// A potential for the size of the value that the edges to one of the last nodes pass in this position.
fn at_end(sizes: &Sizes, ledger: &mut Ledger, node: usize, position: usize) -> Option<usize> {
    let (chart, mut bases) = (ledger.chart, vec![]);
    for &edge in &chart.into[node] {
        let sym: Sym = chart.edges[edge].exit.passed[position];
        bases.extend(sizes.of_symbol(ledger, edge, sym).filter(|_| !ledger.is_overdrawn())?);
    }
    let bases =
        if node == chart.ending() { fewest(ledger, position, highest(bases)) } else { bases };
    let forms = BTreeMap::from([(node, vec![Form::of(slot(position), Measure::Size)])]);
    let index = ledger.enter(Potential { forms, bases, ..Potential::default() });
    ledger.potentials[index].1.is_named = false;
    Some(index)
}

/// Without the bases that a path only got by a test of its own, where another one does as well.
fn fewest(ledger: &mut Ledger, position: usize, mut bases: Vec<Form>) -> Vec<Form> {
    let (chart, edges) = (ledger.chart, &ledger.chart.into[ledger.chart.ending()]);
    if !(2..=FEW).contains(&bases.len()) || edges.len() > FEW * FEW {
        return bases;
    }
    bases.sort_by_cached_key(|base| ledger.value(base));
    let suffices = |base: &&Form| {
        edges.iter().all(|&edge| {
            let (own, prices) = (&chart.edges[edge], ledger.on(edge));
            let sym = own.exit.passed[position];
            let sides = if own.known.number(sym).is_some() {
                vec![own.known.val(sym), -&own.known.val(sym)]
            } else {
                vec![own.known.size(sym)]
            };
            let mut region = premises::region(&prices.premises);
            sides.iter().all(|side| region.implies(&(*base - side)))
        })
    };
    bases.iter().find(suffices).map_or(bases.clone(), |base| vec![base.clone()])
}
