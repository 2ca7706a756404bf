//! The potentials that have been found, and what they say of each edge: `coq/Flow/Counters.v`.

use std::collections::{BTreeMap, BTreeSet};

use dashu_int::ops::Abs;
use num_bigint::BigUint;

use super::chart::{Chart, Edge};
use super::consequences::Premise;
use super::farkas::{Given, Reason};
use super::form::{Atom, Form, Measure, Sym};
use super::knowledge::Fact;
use super::model::Model;
use super::premises;
use super::prices::{Prices, highest, value_of};
use super::region::Region;
use crate::linear::{Int, Tableau, from_big, to_big};
use crate::polynomial::{Claim, Hint, Node, Poly, prove_briefly, roughly, simplify};

/// A bound of more symbols than this gets a name.
const LONG: u32 = 60;
/// One of more symbols than this only gets an upper bound without a maximum.
const SIMPLIFIED: u32 = 20_000;
/// With more bases than this, an edge may only take those that rest on no limit, or whose newest limit its node has.
const BASES: usize = 12;
/// Beyond this degree, one bound is as good as another to the search.
const DEGREES: usize = 40;
/// The work for one try at a lower bound.
const IMPROVING: u64 = 4_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Counter {
    Once(u32),
    Falls(usize),
}

#[derive(Clone, Debug, Default)]
pub struct Potential {
    pub forms: BTreeMap<usize, Vec<Form>>,
    pub falls: BTreeSet<usize>,
    pub restarts: BTreeSet<usize>,
    /// If they are many, they are in the order of their newest limits.
    pub bases: Vec<Form>,
    /// Then, for each node, the positions of those that its edges may take.
    pub offered: BTreeMap<usize, Vec<usize>>,
    pub charges: BTreeMap<Counter, Form>,
    /// How many forms a node has, if it is a ranking in phases, and else 0.
    pub phases: usize,
}

/// A polynomial as it is claimed, and why it is at least the one that Coq works out.
#[derive(Clone)]
pub struct Bound {
    /// Variable `i` is attribute `i`. The one after those stands for the bound of the first potential, and so on.
    pub poly: Poly,
    pub computed: Poly,
    /// None if it is routine.
    pub hint: Option<Hint>,
    /// Whether others refer to it by its variable.
    pub is_named: bool,
    pub value: Int,
    /// Its value where each input is 100.
    pub estimate: f64,
}

pub struct Ledger<'l, 'm> {
    pub model: &'l Model<'m>,
    pub chart: &'l Chart,
    pub potentials: Vec<(Potential, Bound)>,
    /// The best counter that each edge advances and that never restarts.
    pub counted: Vec<Option<Counter>>,
    /// At each node, each potential's forms by their position.
    pub limits: Vec<Vec<(usize, usize)>>,
    /// For each edge that has been asked about, with the number of limits that it has taken in.
    pub prices: Vec<Option<(Prices, usize)>>,
    /// The value of each input in the search. It is far above the program's constants, as is its root.
    pub unit: Int,
    pub least: Int,
    /// The work at which to stop looking.
    pub limit: u64,
    /// How much more it may take to finish with what has been found.
    pub overdraft: u64,
}

impl Counter {
    pub fn potential(self) -> Option<usize> {
        if let Counter::Falls(index) = self { Some(index) } else { None }
    }

    pub fn gains(self, chart: &Chart, potentials: &[(Potential, Bound)], edge: usize) -> bool {
        let own = &chart.edges[edge];
        match self {
            Counter::Once(level) => chart.levels[own.from] < level && level <= chart.levels[own.to],
            Counter::Falls(index) => potentials[index].0.falls.contains(&edge),
        }
    }
}

impl Potential {
    pub fn forms_at(&self, node: usize) -> &[Form] {
        self.forms.get(&node).map_or(&[], Vec::as_slice)
    }

    pub fn has_many_bases(&self) -> bool {
        self.phases == 0 && self.bases.len() > BASES
    }

    /// `offering` of `Potentials.v`: the positions of the bases for a node with these limits.
    pub fn offering(&self, limits: impl IntoIterator<Item = usize>) -> Vec<usize> {
        let before =
            |key: Option<usize>| self.bases.partition_point(|base| newest_limit(base) < key);
        match self.has_many_bases() {
            true => (0..before(Some(0)))
                .chain(limits.into_iter().flat_map(|k| before(Some(k))..before(Some(k + 1))))
                .collect(),
            false => (0..self.bases.len()).collect(),
        }
    }

    /// Those that the search has for an edge from this node.
    pub fn bases_at(&self, node: usize) -> Vec<usize> {
        self.offered.get(&node).cloned().unwrap_or_else(|| self.offering([]))
    }

    pub fn charge(&mut self, counter: Counter, prices: &[Form]) {
        for price in prices.iter().filter(|price| !price.is_zero()) {
            let own = self.charges.entry(counter).or_default();
            *own = own.cover(price);
        }
    }
}

pub fn newest_limit(price: &Form) -> Option<usize> {
    price
        .atoms()
        .filter_map(|atom| {
            if let Sym::Limit(index) = atom.subject() { Some(index as usize) } else { None }
        })
        .max()
}

pub fn limit_form(index: usize) -> Form {
    Form::of(Sym::Limit(index as u32), Measure::Size)
}

impl<'l, 'm> Ledger<'l, 'm> {
    pub fn new(model: &'l Model<'m>, chart: &'l Chart, limit: u64) -> Self {
        let facts = chart
            .edges
            .iter()
            .filter(|edge| edge.to < chart.ticking())
            .flat_map(|edge| edge.known.facts());
        let forms = facts.filter_map(|fact| match fact {
            Fact::Nonneg(form) | Fact::Integer(_, form) => Some(form),
            _ => None,
        });
        let forms = forms.chain(chart.graph.nodes.iter().flat_map(|node| &node.invariants));
        let least =
            forms.map(|form| form.constant_part().abs()).max().unwrap_or_default() * 16 + 64;
        let crossing = |edge: &Edge| {
            (chart.levels[edge.from] < chart.levels[edge.to])
                .then(|| Counter::Once(chart.levels[edge.to]))
        };
        Ledger {
            model,
            chart,
            potentials: vec![],
            counted: chart.edges.iter().map(crossing).collect(),
            limits: vec![vec![]; chart.levels.len()],
            prices: chart.edges.iter().map(|_| None).collect(),
            unit: &least * 4096,
            least,
            limit,
            overdraft: limit.saturating_sub(Tableau::work()).max(1 << 21) / 2,
        }
    }

    pub fn is_spent(&self) -> bool {
        Tableau::work() > self.limit
    }

    /// Keeps a search for a lower bound from taking the work that missing ones need.
    pub fn improving<T>(&mut self, search: impl FnOnce(&mut Self) -> T) -> T {
        let limit = self.limit;
        self.limit = limit.min(Tableau::work() + IMPROVING);
        let result = search(self);
        self.limit = limit;
        result
    }

    /// Whether an answer is still missing, and half of the work for it is done.
    pub fn is_short(&self) -> bool {
        self.overdraft > 0 && Tableau::work() + self.overdraft > self.limit
    }

    /// Whether even what only finishes the search is given up.
    pub fn is_overdrawn(&self) -> bool {
        Tableau::work() > self.limit + self.overdraft
    }

    pub fn gains(&self, counter: Counter, edge: usize) -> bool {
        counter.gains(self.chart, &self.potentials, edge)
    }

    pub fn count(&self, counter: Counter) -> Int {
        match counter {
            Counter::Once(_) => Int::ONE,
            Counter::Falls(index) => self.potentials[index].1.value.clone(),
        }
    }

    /// The value of a price, at the inputs that the search thinks of.
    pub fn value(&self, price: &Form) -> Int {
        value_of(price, &|atom| match atom.subject() {
            Sym::Limit(index) => self.potentials[index as usize].1.value.clone(),
            _ => self.unit.clone(),
        })
    }

    /// The degree of a bound, by its value.
    pub fn degree(&self, value: &Int) -> usize {
        let steps = std::iter::successors(Some(&self.unit / 16), |step| Some(step * &self.unit));
        steps.take(DEGREES).take_while(|step| step <= value).count()
    }

    pub fn worth(&self, potential: &Potential) -> Int {
        let base = potential.bases.iter().map(|base| self.value(base)).max().unwrap_or_default();
        let charged: Int = potential
            .charges
            .iter()
            .map(|(counter, price)| self.count(*counter) * self.value(price))
            .sum();
        let worth = if potential.phases > 0 {
            charged * potential.phases * (base + 1)
        } else {
            base + charged
        };
        worth.min(self.unit.pow(DEGREES))
    }

    /// The bound of a potential, as others refer to it.
    pub fn reference(&self, index: usize) -> Poly {
        let bound = &self.potentials[index].1;
        if bound.is_named {
            Poly::var((self.model.program.main.attributes + index) as u32)
        } else {
            bound.poly.clone()
        }
    }

    /// `ceiling` of `Counters.v`, symbol for symbol.
    fn ceiling(&self, price: &Form) -> Poly {
        let factor = |atom: Atom| match atom.subject() {
            Sym::Input(x) => Poly::var(x.0),
            Sym::Limit(index) => self.reference(index as usize),
            _ => Poly::zero(),
        };
        price.terms().iter().rev().fold(Poly::zero(), |rest, (monomial, k)| {
            let coefficient: BigUint = to_big(k).into_parts().1;
            let term = monomial.iter().rev().fold(Poly::constant(coefficient), |all, &atom| {
                Poly::new(Node::Mul(factor(atom), all))
            });
            Poly::new(Node::Add(term, rest))
        })
    }

    pub fn dearest(&self, charges: &BTreeMap<Counter, Form>) -> Poly {
        charges.iter().rev().fold(Poly::zero(), |rest, (counter, price)| {
            let most = if let Counter::Falls(index) = counter {
                self.reference(*index)
            } else {
                Poly::one()
            };
            Poly::new(Node::Add(Poly::new(Node::Mul(self.ceiling(price), most)), rest))
        })
    }

    pub fn shortened(&self, computed: Poly, value: Int) -> Bound {
        Tableau::spend(40 * u64::from(computed.size().min(SIMPLIFIED)));
        let exact =
            (computed.size() <= SIMPLIFIED).then(|| simplify(&computed)).and_then(|simpler| {
                Some((prove_briefly(&Claim::new(computed.clone(), simpler.clone()))?, simpler))
            });
        let rough =
            || roughly(&computed).map(|it| it.written()).filter(|it| it.size() < computed.size());
        let (poly, hint) = match exact {
            Some((hint, simpler)) => (simpler, Some(hint)),
            None => rough().map_or((computed.clone(), Some(Hint::Done)), |poly| (poly, None)),
        };
        let named = |x: u32| {
            (x as usize)
                .checked_sub(self.model.program.main.attributes)
                .map_or(100.0, |index| self.potentials[index].1.estimate)
        };
        Bound {
            is_named: poly.size() > LONG,
            estimate: poly.estimate(&named),
            poly,
            computed,
            hint,
            value,
        }
    }

    /// Leaves out each base that another one covers and can stand in for.
    fn arrange_bases(&self, potential: &mut Potential) {
        potential.bases.sort_by_cached_key(newest_limit);
        let alike = potential.bases.chunk_by(|a, b| newest_limit(a) == newest_limit(b));
        potential.bases = alike.flat_map(|bases| highest(bases.to_vec())).collect();
        if potential.bases.len() <= BASES * BASES {
            let fewer = highest(potential.bases.clone());
            if fewer.len() <= BASES || potential.phases > 0 {
                potential.bases = fewer;
            }
        }
        if potential.has_many_bases() {
            let origins: BTreeSet<_> = potential
                .forms
                .keys()
                .flat_map(|&node| &self.chart.into[node])
                .map(|&edge| self.chart.edges[edge].from)
                .collect();
            let offer = |node: usize| {
                (
                    node,
                    potential.offering(BTreeSet::from_iter(
                        self.limits[node].iter().map(|limit| limit.0),
                    )),
                )
            };
            potential.offered = origins.into_iter().map(offer).collect();
        }
    }

    /// Yields its index. The edges that it counts better than before now have it as their counter.
    pub fn enter(&mut self, mut potential: Potential) -> usize {
        self.arrange_bases(&mut potential);
        let base = potential
            .bases
            .iter()
            .rev()
            .fold(Poly::zero(), |rest, base| Poly::new(Node::Max(self.ceiling(base), rest)));
        let charged = self.dearest(&potential.charges);
        let computed = Poly::new(match potential.phases {
            0 => Node::Add(base, charged),
            depth => Node::Mul(
                charged,
                Poly::new(Node::Mul(
                    Poly::constant(depth),
                    Poly::new(Node::Add(base, Poly::one())),
                )),
            ),
        });
        let mut bound = self.shortened(computed, self.worth(&potential));
        if let Node::Const(exact) = bound.poly.node() {
            bound.value = from_big(&exact.clone().into());
        }
        let index = self.potentials.len();
        for &edge in potential.falls.iter().filter(|_| potential.restarts.is_empty()) {
            if self.counted[edge].is_none_or(|old| bound.value < self.count(old)) {
                self.counted[edge] = Some(Counter::Falls(index));
            }
        }
        for (&node, forms) in potential.forms.iter().filter(|_| potential.phases == 0) {
            self.limits[node].extend((0..forms.len()).map(|position| (index, position)));
        }
        self.potentials.push((potential, bound));
        index
    }

    /// Gives a potential one more form, which no edge raises above those that it has.
    pub fn extend(&mut self, index: usize, node: usize, form: Form) {
        let forms = self.potentials[index].0.forms.entry(node).or_default();
        self.limits[node].push((index, forms.len()));
        forms.push(form);
    }

    pub fn limit_at(&self, node: usize, (index, position): (usize, usize)) -> Form {
        &limit_form(index) - &self.potentials[index].0.forms[&node][position]
    }

    /// All that is known on an edge by now.
    pub fn on(&mut self, edge: usize) -> &mut Prices {
        let own = &self.chart.edges[edge];
        let (mut prices, taken) = self.prices[edge].take().unwrap_or_else(|| {
            let node = &self.chart.graph.nodes[own.from];
            let wanted = self.model.wanted(node.cut, &own.exit);
            let mut prices = Prices::new(
                premises::of_path(self.model, node.cut, &own.known, &wanted, &node.invariants),
                &own.known,
                &wanted,
            );
            prices.learn(vec![], &own.known, 0);
            (prices, 0)
        });
        let mut fresh = self.limits[own.from][taken..].to_vec();
        fresh.sort_unstable();
        // A ranking's own limit would only slow the search.
        fresh.retain(|limit| self.potentials[limit.0].0.falls.is_empty());
        for group in fresh.chunk_by(|a, b| a.0 == b.0) {
            let limits = group.iter().map(|&limit| {
                (
                    Premise::AtLeast0(own.before(&self.limit_at(own.from, limit))),
                    Reason::Given(Given::Limit(limit.0 as u32, limit.1 as u32)),
                )
            });
            let needs = prices.needs.last().copied().unwrap_or(0).max(group[0].0 + 1);
            prices.learn(limits.collect(), &own.known, needs);
        }
        &mut self.prices[edge].insert((prices, self.limits[own.from].len())).0
    }

    fn with_values<T>(
        &mut self,
        edge: usize,
        ask: impl FnOnce(&mut Prices, &dyn Fn(Atom) -> Int) -> T,
    ) -> T {
        self.on(edge);
        let (potentials, least, unit) = (&self.potentials, &self.least, &self.unit);
        // Of two equal bounds, each case of an edge then takes the same.
        let values = |atom: Atom| match atom.subject() {
            Sym::Limit(index) => &potentials[index as usize].1.value + least + index,
            _ => unit.clone(),
        };
        ask(&mut self.prices[edge].as_mut().expect("it was just made").0, &values)
    }

    /// Prices of which one is at least this form of the edge.
    pub fn price(&mut self, edge: usize, form: &Form) -> Option<Vec<Form>> {
        match form.as_constant() {
            Some(_) => Some(highest(vec![form.cover(&Form::ZERO)])),
            None => Some(highest(self.price_each(edge, form)?.into_iter().collect::<Option<_>>()?)),
        }
    }

    /// A price for each case of the edge that has one.
    pub fn price_each(&mut self, edge: usize, form: &Form) -> Option<Vec<Option<Form>>> {
        self.with_values(edge, |prices, values| prices.of(form, values))
    }

    /// The values on an edge, if each parameter has the value that the search thinks of.
    pub fn priced_region(&mut self, edge: usize) -> Option<Region> {
        let atoms =
            self.model.atoms[self.chart.graph.nodes[self.chart.edges[edge].from].cut].iter();
        let wanted = Form::sum(atoms.filter(|atom| atom.is_parameter()).map(|&atom| atom.into()));
        self.with_values(edge, |prices, values| prices.region(&wanted, values))
    }

    pub fn dearer(&self, prices: &[Form]) -> Int {
        prices.iter().map(|price| self.value(price)).max().unwrap_or_default()
    }
}
