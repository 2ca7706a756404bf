//! Bounds on the values at each node.
//!
//! An item is a measure at a node, or minus a value. On each edge an item is within a price, or
//! within an earlier item plus a price. Items that depend on each other share one potential. Where
//! that fails or is loose, a linear program looks for a sum that the loop keeps.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::{FxHashMap, FxHashSet};

use super::components::components;
use super::form::{Atom, Form, Measure, Sym};
use super::ledger::{Counter, Ledger, Potential, limit_form};
use super::premises;
use super::ranking::{self, entering};
use super::synthesis::Synthesis;
use crate::linear::{Int, is_positive};

/// The most earlier items that are tried for one item on one edge.
const SOURCES: usize = 8;

/// The weight of a product in a sum, which is above that of any atom.
const PRODUCT: u32 = 20;

type Nodes = BTreeSet<usize>;
pub type Item = (usize, Form);

#[derive(Clone)]
enum Local {
    Closed(Vec<Form>),
    /// In each case, within one of these items of the edge's start plus the price, or within a base.
    Follows {
        sources: Vec<Form>,
        rise: Vec<Form>,
        bases: Vec<Form>,
    },
    Unknown,
}

#[derive(Default)]
pub struct Sizes {
    /// The potential that bounds each item.
    pub solved: FxHashMap<Item, usize>,
    /// With the number of premises that the edge had.
    locals: FxHashMap<(usize, Form), (usize, Local)>,
    /// The items for which a sum has been looked for, with the number of counted edges at that time.
    summed: FxHashSet<(Item, usize)>,
    /// Whether the program has more than integers, so that a sum is worth a try even for a linear bound.
    pub prefers_sums: bool,
    /// Whether it leaves out for now what time seldom rests on: sums, steep bounds, and the contents of arrays.
    pub is_frugal: bool,
    /// The items that it has left out as steep.
    postponed: FxHashSet<Item>,
}

pub fn items(ledger: &Ledger, node: usize) -> Vec<Form> {
    let own = ledger.model.atoms[ledger.chart.graph.nodes[node].cut]
        .iter()
        .filter(|atom| matches!(atom, Atom::Of(Sym::Slot(_), _)));
    own.flat_map(|&atom| {
        [Some(Form::from(atom)), (!atom.is_unsigned()).then(|| -&Form::from(atom))]
    })
    .flatten()
    .chain(ledger.model.products[ledger.chart.graph.nodes[node].cut].iter().cloned())
    .collect()
}

/// The loops around a node within a component, the innermost first.
fn nest(ledger: &Ledger, component: &Nodes, node: usize) -> Vec<Nodes> {
    let (chart, mut all) = (ledger.chart, vec![component.clone()]);
    let place = |node: usize| &ledger.model.cuts[chart.graph.nodes[node].cut].place;
    loop {
        let around = &all[all.len() - 1];
        let head = around.iter().map(|&node| place(node)).min();
        let arcs: Vec<_> = entering(ledger, around)
            .into_iter()
            .map(|edge| (chart.edges[edge].from, chart.edges[edge].to))
            .filter(|arc| Some(place(arc.1)) != head)
            .collect();
        let inner = components(around.iter().copied(), arcs.iter().copied())
            .into_iter()
            .find(|part| part.contains(&node));
        match inner.filter(|part| part.len() > 1 || arcs.contains(&(node, node))) {
            Some(part) => all.push(part),
            None => return all.into_iter().rev().collect(),
        }
    }
}

impl Sizes {
    pub fn open(&self, ledger: &Ledger, nodes: &Nodes) -> Vec<Item> {
        let all = nodes
            .iter()
            .flat_map(|&node| items(ledger, node).into_iter().map(move |form| (node, form)));
        all.filter(|item| !self.solved.contains_key(item)).collect()
    }

    /// Prices for the size of a symbol on an edge.
    pub fn of_symbol(&self, ledger: &mut Ledger, edge: usize, sym: Sym) -> Option<Vec<Form>> {
        let own = &ledger.chart.edges[edge];
        let is_number =
            ledger.model.is_number(ledger.chart.graph.nodes[own.from].cut, &own.known, sym);
        let (value, size) = (own.known.val(sym), own.known.size(sym));
        // A test may have left an input within a constant.
        let fixed = |ledger: &mut Ledger, form: &Form| {
            ledger.on(edge).plain.least(form).map(|least| Form::constant(-least).cover(&Form::ZERO))
        };
        if matches!(sym, Sym::Input(_))
            && own.known.number(sym).is_some()
            && ledger.chart.ticking() == 1
            && let Some((above, below)) = fixed(ledger, &-&value).zip(fixed(ledger, &value))
        {
            return Some(vec![above, below]);
        }
        let forms = if is_number { vec![-&value, value] } else { vec![size] };
        let each = forms.into_iter().map(|form| {
            match (self.solved.get(&(own.from, form.clone())), form.terms()) {
                (_, [(monomial, k)])
                    if monomial.iter().all(|atom| atom.is_parameter()) && is_positive(k) =>
                {
                    Some(vec![form])
                }
                (Some(&index), _)
                    if own.to == ledger.chart.sighting()
                        || ledger.degree(&ledger.count(Counter::Falls(index))) == 0
                            && own.exit.trail.is_empty() =>
                {
                    Some(vec![limit_form(index)])
                }
                _ => ledger.price(edge, &form),
            }
        });
        Some(each.collect::<Option<Vec<_>>>()?.concat())
    }

    fn local(&mut self, ledger: &mut Ledger, edge: usize, form: &Form) -> Local {
        let own = &ledger.chart.edges[edge];
        let after = own.after(form);
        let sources = items(ledger, own.from);
        if let Some(same) = sources.iter().find(|source| own.before(source) == after) {
            let tested =
                !self.solved.contains_key(&(own.from, same.clone())) && own.exit.trail.len() > 1;
            if !tested || ledger.price(edge, &after).is_none() {
                return Local::Follows { sources: vec![same.clone()], rise: vec![], bases: vec![] };
            }
        }
        let version = if after.varying().is_empty() { 0 } else { ledger.on(edge).premises.len() };
        if let Some((_, local)) =
            self.locals.get(&(edge, form.clone())).filter(|it| it.0 == version)
        {
            return local.clone();
        }
        let local = ledger.price(edge, &after).map(Local::Closed).unwrap_or_else(|| {
            let mut open: Vec<_> = sources
                .into_iter()
                .filter(|source| !self.solved.contains_key(&(own.from, source.clone())))
                .collect();
            open.sort_by_key(|source| {
                (
                    !source.atoms().all(|atom| after.coefficient(&[atom]).is_some()),
                    source != form,
                    source.atoms().map(coarseness).max(),
                )
            });
            let mut finer = open.clone();
            finer.retain(|source| !is_whole_of(source, form));
            let mut each = [&finer, &open].into_iter().skip(usize::from(finer == open));
            each.find_map(|open| follows(ledger, edge, &after, &open[..open.len().min(SOURCES)]))
                .unwrap_or(Local::Unknown)
        });
        self.locals.insert((edge, form.clone()), (version, local.clone()));
        local
    }

    /// Bounds all items of a component that can be bounded with the counters so far.
    pub fn settle(&mut self, ledger: &mut Ledger, component: &Nodes) {
        while !ledger.is_spent() && self.round(ledger, component) {}
    }

    fn round(&mut self, ledger: &mut Ledger, component: &Nodes) -> bool {
        let mut open = self.open(ledger, component);
        open.retain(|item| {
            !(self.is_frugal && (self.postponed.contains(item) || is_contents(ledger, item)))
        });
        let numbers: FxHashMap<&Item, usize> = open.iter().zip(0..).collect();
        let chart = ledger.chart;
        let locals: Vec<Vec<(usize, Local)>> = open
            .iter()
            .map(|(node, form)| {
                chart.into[*node]
                    .iter()
                    .map(|&edge| (edge, self.local(ledger, edge, form)))
                    .collect()
            })
            .collect();
        let mut arcs = vec![];
        for (item, (edge, local)) in
            locals.iter().enumerate().flat_map(|(item, all)| all.iter().map(move |it| (item, it)))
        {
            let Local::Follows { sources, .. } = local else { continue };
            arcs.extend(sources.iter().filter_map(|source| {
                Some((*numbers.get(&(chart.edges[*edge].from, source.clone()))?, item))
            }));
        }
        let before = ledger.potentials.len() + self.solved.len();
        for group in components(0..open.len(), arcs) {
            let members: Vec<_> =
                group.iter().map(|&item| (&open[item], &locals[item][..])).collect();
            let Some(potential) = self.together(ledger, component, &members) else { continue };
            let (worth, first) = (ledger.worth(&potential), members[0].0);
            let is_steep = ledger.degree(&worth) > 1;
            if is_steep && self.is_frugal {
                self.postponed.extend(members.iter().map(|it| it.0.clone()));
                continue;
            }
            let is_loose = is_steep || self.prefers_sums && !potential.charges.is_empty();
            if is_loose && self.by_sum(ledger, component, first, Some(&worth)) {
                return true;
            }
            let mut spares = [1, 0].into_iter().skip(usize::from(!self.prefers_sums));
            let index = match spares
                .find_map(|spare| Some((inherited(ledger, &potential, &members, spare)?, spare)))
            {
                Some((index, spare)) => {
                    members.iter().for_each(|((node, form), _)| {
                        ledger.extend(index, *node, form.offset(spare))
                    });
                    index
                }
                None => ledger.enter(potential),
            };
            self.solved.extend(members.into_iter().map(|(item, _)| (item.clone(), index)));
        }
        ledger.potentials.len() + self.solved.len() > before
    }

    /// The potential of items that depend on each other, if all that they need is known.
    fn together(
        &self,
        ledger: &mut Ledger,
        component: &Nodes,
        members: &[(&Item, &[(usize, Local)])],
    ) -> Option<Potential> {
        let (mut potential, mut rises, mut alive) =
            (Potential::default(), BTreeMap::<usize, Vec<Form>>::new(), Nodes::new());
        for ((node, form), locals) in members {
            potential.forms.entry(*node).or_default().push(form.clone());
            for (edge, local) in *locals {
                let (sources, rise, bases) = match local {
                    Local::Closed(bases) => (&[][..], &[][..], bases),
                    Local::Follows { sources, rise, bases } => (&sources[..], &rise[..], bases),
                    Local::Unknown => return None,
                };
                potential.bases.extend(bases.iter().cloned());
                for source in
                    sources.iter().map(|source| (ledger.chart.edges[*edge].from, source.clone()))
                {
                    if members.iter().any(|(item, _)| **item == source) {
                        alive.insert(source.0);
                        rises.entry(*edge).or_default().extend(rise.iter().cloned());
                    } else {
                        let limit = limit_form(*self.solved.get(&source)?);
                        potential
                            .bases
                            .extend(rise.iter().chain([&Form::ZERO]).map(|rise| &limit + rise));
                    }
                }
            }
        }
        alive.extend(rises.keys().map(|&edge| ledger.chart.edges[edge].to));
        rises.retain(|_, rise| !rise.is_empty());
        let counters: Option<Vec<_>> = rises.keys().map(|&edge| ledger.counted[edge]).collect();
        let most = counters
            .iter()
            .flatten()
            .map(|&counter| ledger.count(counter))
            .max()
            .unwrap_or_default();
        // A counter of many edges may be above one for just these.
        let is_shared = most >= &ledger.unit * 2
            && rises.values().flatten().any(|rise| !rise.varying().is_empty());
        if counters.is_none() || ledger.degree(&most) > 1 || is_shared {
            let around = nest(ledger, component, members[0].0.0)
                .into_iter()
                .find(|it| alive.is_subset(it) && (is_shared || it != component));
            let local = around.and_then(|nodes| {
                ranking::local(ledger, &nodes, &Vec::from_iter(rises.keys().copied()))
            });
            if let Some(local) =
                local.filter(|local| counters.is_none() || ledger.worth(local) < most)
            {
                potential.restarts = local.restarts.clone();
                let counter = Counter::Falls(ledger.enter(local));
                rises.values().for_each(|rise| potential.charge(counter, rise));
                return Some(potential);
            }
        }
        rises.values().zip(counters?).for_each(|(rise, counter)| potential.charge(counter, rise));
        Some(potential)
    }

    /// Looks for a sum for some item that has no bound. Yields whether it has found one.
    pub fn unstick(&mut self, ledger: &mut Ledger, component: &Nodes) -> bool {
        let is_head = |node: usize| ledger.model.cuts[ledger.chart.graph.nodes[node].cut].place.1;
        let open: Vec<_> =
            self.open(ledger, component).into_iter().filter(|item| is_head(item.0)).collect();
        open.iter().any(|item| !ledger.is_spent() && self.by_sum(ledger, component, item, None))
    }

    /// Enters a linear potential that is at least the item, if there is one worth less than `rival`.
    fn by_sum(
        &mut self,
        ledger: &mut Ledger,
        component: &Nodes,
        item: &Item,
        rival: Option<&Int>,
    ) -> bool {
        let counted = entering(ledger, component)
            .into_iter()
            .filter(|&edge| ledger.counted[edge].is_some())
            .count();
        let is_needless = self.is_frugal
            || rival.is_some() && ledger.is_short()
            || ledger.model.has_numerals() && (rival.is_some() || !item.1.atoms().any(is_unary));
        if is_needless || !self.summed.insert((item.clone(), counted)) {
            return false;
        }
        let mut best = None::<(Int, Potential)>;
        for nodes in nest(ledger, component, item.0) {
            let is_steep = |ledger: &Ledger, node: usize, form: &Form| {
                let bound = self
                    .solved
                    .get(&(node, form.clone()))
                    .map(|&index| &ledger.potentials[index].1.value);
                form.atoms().any(|atom| !atom.subject().is_global())
                    && bound.is_none_or(|value| ledger.degree(value) > 1)
            };
            let search = |ledger: &mut Ledger| {
                kept_sum(ledger, &nodes, item, &|_, _, _| true)?
                    .or_else(|| kept_sum(ledger, &nodes, item, &is_steep)?)
            };
            let found = match rival.is_some() && ledger.model.has_tables() {
                true => ledger.improving(search),
                false => search(ledger),
            };
            let Some(potential) = found else { continue };
            let worth = ledger.worth(&potential);
            if best.as_ref().map(|it| &it.0).or(rival).is_none_or(|least| worth < *least) {
                best = Some((worth, potential));
            }
            if best.as_ref().is_some_and(|it| ledger.degree(&it.0) <= 1) {
                break;
            }
        }
        best.map(|(_, potential)| ledger.enter(potential)).is_some()
    }
}

/// Whether it measures the items of an array, and not just their number.
fn is_contents(ledger: &Ledger, (node, form): &Item) -> bool {
    let atoms = &ledger.model.atoms[ledger.chart.graph.nodes[*node].cut];
    form.atoms().any(|atom| {
        matches!(atom.measure(), Measure::Size | Measure::Largest(_))
            && atoms.contains(&Atom::Of(atom.subject(), Measure::Largest(1)))
    })
}

fn is_unary(atom: Atom) -> bool {
    matches!(atom, Atom::Of(_, Measure::Unary))
}

/// A value is best followed to the finest measure that it is within.
fn coarseness(atom: Atom) -> u8 {
    match atom {
        Atom::Of(_, Measure::Val) => 0,
        Atom::Of(_, Measure::Largest(depth) | Measure::Longest(depth)) => 10 - depth,
        Atom::Of(_, Measure::Size) => 12,
        _ => 11,
    }
}

/// Whether `part` is the largest item of an array, and `whole` the size of that array or of its rows.
/// The bound of the whole rests on the part, so the part had better not rest on the whole.
fn is_whole_of(whole: &Form, part: &Form) -> bool {
    part.atoms().filter(|part| matches!(part, Atom::Of(_, Measure::Largest(_)))).any(|part| {
        whole.atoms().any(|whole| {
            matches!(whole, Atom::Of(_, Measure::Size | Measure::Largest(_)))
                && whole.subject() == part.subject()
                && coarseness(part) < coarseness(whole)
        })
    })
}

/// How a form of an edge depends on items that have no bound yet.
fn follows(ledger: &mut Ledger, edge: usize, after: &Form, open: &[Form]) -> Option<Local> {
    let own = &ledger.chart.edges[edge];
    let mut best = None::<(&Form, Vec<Form>)>;
    for source in open {
        let Some(rise) = ledger.price(edge, &(after - &own.before(source))) else { continue };
        let degree = ledger.degree(&ledger.dearer(&rise));
        if best.as_ref().is_none_or(|(_, least)| degree < ledger.degree(&ledger.dearer(least))) {
            best = Some((source, rise));
        }
        if degree == 0 {
            break;
        }
    }
    let whole = best.map(|(source, rise)| {
        (rise.is_empty(), Local::Follows { sources: vec![source.clone()], rise, bases: vec![] })
    });
    match whole {
        Some((true, local)) => Some(local),
        // A maximum is within the sum of its cases too, so those are looked at first.
        _ => by_cases(ledger, edge, after, open).or(whole.map(|it| it.1)),
    }
}

/// The same where each case of the edge has its own answer.
fn by_cases(ledger: &mut Ledger, edge: usize, after: &Form, open: &[Form]) -> Option<Local> {
    let own = &ledger.chart.edges[edge];
    let mut cases = ledger.price_each(edge, after).filter(|cases| cases.len() > 1)?;
    let (mut sources, mut rise, bases) =
        (vec![], vec![], cases.iter().flatten().cloned().collect());
    let answers: Vec<_> = open
        .iter()
        .map(|source| ledger.price_each(edge, &(after - &own.before(source))))
        .collect::<Option<_>>()?;
    answers.iter().all(|prices| prices.len() == cases.len()).then_some(())?;
    for (case, _) in cases.iter_mut().enumerate().filter(|it| it.1.is_none()) {
        let each = open
            .iter()
            .zip(&answers)
            .filter_map(|(source, prices)| Some((source, prices.get(case)?.clone()?)));
        let (source, price) = each.min_by_key(|(source, price)| {
            let value = ledger.value(price);
            (ledger.degree(&value), open.iter().any(|part| is_whole_of(source, part)), value)
        })?;
        sources.extend((!sources.contains(source)).then(|| source.clone()));
        rise.extend((!price.is_zero()).then_some(price));
    }
    Some(Local::Follows { sources, rise, bases })
}

/// The earlier potential that can take these items in, since each is within one of its own or of them,
/// with this much to spare.
fn inherited(
    ledger: &mut Ledger,
    potential: &Potential,
    members: &[(&Item, &[(usize, Local)])],
    spare: u8,
) -> Option<usize> {
    let bases = super::prices::highest(potential.bases.clone());
    let Sym::Limit(index) = bases.first()?.atoms().next()?.subject() else { return None };
    let (index, chart) = (index as usize, ledger.chart);
    let is_within = |(edge, form): (usize, &Form)| {
        let (own, earlier) = (&chart.edges[edge], &ledger.potentials[index].0);
        let ours = members.iter().filter(|it| it.0.0 == own.from).map(|it| it.0.1.offset(spare));
        let olds = earlier.forms_at(own.from).iter().cloned().chain(ours);
        let gaps: Vec<_> =
            olds.map(|old| &own.before(&old) - &own.after(&form.offset(spare))).collect();
        !earlier.restarts.contains(&edge)
            && (gaps.iter().any(Form::is_zero)
                || gaps.iter().take(SOURCES).any(|gap| ledger.on(edge).plain.implies(gap)))
    };
    let mut each =
        members.iter().flat_map(|(item, locals)| locals.iter().map(|it| (it.0, &item.1)));
    (bases == [limit_form(index)] && potential.charges.is_empty() && each.all(is_within))
        .then_some(index)
}

/// A linear potential on `nodes` that is at least the item, and that only edges with a counter raise.
/// Its terms are among those that `takes` accepts. The inner result is none if they would need huge coefficients.
fn kept_sum(
    ledger: &mut Ledger,
    nodes: &Nodes,
    (node, form): &Item,
    takes: &dyn Fn(&Ledger, usize, &Form) -> bool,
) -> Option<Option<Potential>> {
    let (mut synthesis, edges, chart) =
        (Synthesis::for_sum(), entering(ledger, nodes), ledger.chart);
    let mut templates = synthesis.templates(ledger, nodes.iter().copied());
    for (&node, template) in &mut templates {
        let cut = chart.graph.nodes[node].cut;
        // The unary parts take the place of the sizes.
        for (_, term) in template.terms.iter_mut().filter(|_| ledger.model.has_numerals()) {
            *term = term.substitute(|atom| {
                let own = Atom::Of(atom.subject(), Measure::Unary);
                if ledger.model.atoms[cut].contains(&own) { own } else { atom }.into()
            });
        }
        let stocks = &ledger.model.stocks[cut];
        template
            .terms
            .extend(stocks.iter().map(|stock| (synthesis.unknown(PRODUCT.into()), stock.clone())));
    }
    templates
        .iter_mut()
        .for_each(|(&node, template)| template.terms.retain(|term| takes(ledger, node, &term.1)));
    for &edge in &edges {
        let (own, rise) = (&chart.edges[edge], ranking::rise(ledger, edge, &templates));
        if own.to == *node {
            synthesis
                .require(edge, ranking::after(ledger, edge, &templates).less(&own.after(form)));
        }
        match (nodes.contains(&own.from), ledger.counted[edge]) {
            (false, _) => synthesis.pay(ledger, edge, [rise], None)?,
            (true, Some(counter)) => synthesis.pay(ledger, edge, [rise], Some(counter))?,
            (true, None) => synthesis.require(edge, rise.map(|form| -form)),
        }
    }
    let mut potential = Potential {
        forms: ranking::solved(&synthesis.solve(ledger)?, &templates),
        ..Potential::default()
    };
    // A huge coefficient only stands in for the value that the search gives a parameter.
    if potential
        .forms
        .values()
        .flatten()
        .flat_map(Form::terms)
        .any(|(_, k)| k * k.signum() > ledger.least)
    {
        return Some(None);
    }
    for &edge in &edges {
        let [old, new] = ranking::ends(ledger, &potential, edge);
        match (nodes.contains(&chart.edges[edge].from), ledger.counted[edge]) {
            (false, _) => potential.bases.extend(ledger.price(edge, &new)?),
            (true, Some(counter)) => {
                potential.charge(counter, &ledger.price(edge, &(&new - &old))?)
            }
            (true, None) => {}
        }
    }
    // A bound has no negative terms, so the forms take up what it has to spare.
    if let [base] = &super::prices::highest(potential.bases.clone())[..] {
        let spare =
            edges.iter().filter(|&&edge| !nodes.contains(&chart.edges[edge].from)).map(|&edge| {
                let [_, new] = ranking::ends(ledger, &potential, edge);
                premises::region(&ledger.on(edge).premises)
                    .least(&(base - &new))
                    .unwrap_or_default()
            });
        if let Some(spare) = spare.min().filter(is_positive) {
            potential.forms = nodes
                .iter()
                .map(|&node| {
                    (
                        node,
                        vec![
                            Form::sum(potential.forms_at(node).iter().cloned())
                                .offset(spare.clone()),
                        ],
                    )
                })
                .collect();
        }
    }
    Some(Some(potential))
}

/// Bounds the size of each integer that needs it, once its value is bounded on both sides. Yields whether it has.
pub fn of_integers(sizes: &mut Sizes, ledger: &mut Ledger, component: &Nodes) -> bool {
    let before = sizes.solved.len();
    for &node in component {
        for &sym in &ledger.model.sized[ledger.chart.graph.nodes[node].cut] {
            let (value, item) = (Form::of(sym, Measure::Val), (node, Form::of(sym, Measure::Size)));
            if sizes.solved.contains_key(&item)
                || ![-&value, value]
                    .into_iter()
                    .all(|form| sizes.solved.contains_key(&(node, form)))
            {
                continue;
            }
            let chart = ledger.chart;
            let each = chart.into[node].iter().map(|&edge| {
                let after = chart.edges[edge].after(&Form::of(sym, Measure::Val));
                Some([ledger.price(edge, &after)?, ledger.price(edge, &-&after)?].concat())
            });
            let Some(bases) = each.collect::<Option<Vec<_>>>() else { continue };
            let forms = BTreeMap::from([(node, vec![item.1.clone()])]);
            sizes.solved.insert(
                item,
                ledger.enter(Potential { forms, bases: bases.concat(), ..Potential::default() }),
            );
        }
    }
    sizes.solved.len() > before
}
