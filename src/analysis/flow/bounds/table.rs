//! The potentials that have been found, and what they say of each edge: `coq/Flow/Counters.v`.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};

use index_vec::{IndexVec, index_vec};
use num_bigint::BigUint;

use super::accounts::Accounts;
use super::local::{LocalBounds, highest, value_of};
use super::potential::{
    BASES, Bound, Counter, Pace, Potential, Potentials, newest_size_bound, size_bound_form,
};
use super::quantities::{Quantities, Quantity};
use crate::analysis::flow::ids::{EdgeId, LocationId, PotentialId};
use crate::analysis::flow::logic::{
    Atom, Fact, Form, Given, Law, Measure, Monomial, Part, Polyhedra, Premise, Reason, Sym,
};
use crate::analysis::flow::measures::Model;
use crate::analysis::flow::symbolic::CutPoint;
use crate::analysis::flow::system::{Edge, TransitionSystem, by_law, premises};
use crate::arithmetic::linear::{Fuel, Int, from_big, is_positive, to_big};
use crate::arithmetic::polynomial::{
    Claim, Hint, Node, Poly, prove, prove_briefly, roughly, simplify,
};
use crate::language::program::Gauge;

/// A bound of more symbols than this gets a name.
const LONG: u32 = 60;
/// One of more symbols than this only gets an upper bound without a maximum.
const SIMPLIFIED: u32 = 20_000;
/// Beyond this degree, one bound is as good as another to the search.
const DEGREES: usize = 40;
/// The most binary digits in an estimate.
const ESTIMATE_BITS: u64 = 1_024;
/// The work for one try at a lower bound. It is three times that with the rows of a table.
const IMPROVING: u64 = 4_000_000;

/// In a search for cost, the values of a logarithm and of a root, and the least value of an input.
const LOGARITHM: u64 = 1 << 10;
const ROOT: u64 = 1 << 20;
const INPUT: u64 = 1 << 40;

pub struct BoundTable<'l, 'm> {
    pub model: &'l Model<'m>,
    pub system: &'l TransitionSystem,
    pub potentials: Potentials,
    pub accounts: Accounts,
    /// In a search for cost, what the variables after the attributes stand for. Then no bound has a name.
    pub quantities: Option<RefCell<Quantities>>,
    /// The best counter that each edge advances and that never resets.
    pub counted: IndexVec<EdgeId, Option<Counter>>,
    /// At each location, each potential's forms by their position.
    pub size_bounds: IndexVec<LocationId, Vec<(PotentialId, usize)>>,
    /// For each edge that has been asked about, with the number of size bounds that it has taken in.
    pub local_bounds: IndexVec<EdgeId, Option<(LocalBounds, usize)>>,
    /// The value of each input in the search. It is far above the program's constants, as is its root.
    pub unit: Int,
    pub least: Int,
    /// The work for looking.
    fuel: Fuel,
    /// How much more it may take to finish with what has been found.
    pub overdraft: u64,
}

impl<'l, 'm> BoundTable<'l, 'm> {
    pub fn new(model: &'l Model<'m>, system: &'l TransitionSystem, fuel: Fuel) -> Self {
        let facts = system
            .edges
            .iter()
            .filter(|edge| edge.to < system.time_sink())
            .flat_map(|edge| edge.known.facts());
        let forms = facts.filter_map(|fact| match fact {
            Fact::Nonneg(form) | Fact::Integer(_, form) => Some(form),
            _ => None,
        });
        let forms =
            forms.chain(system.graph.locations.iter().flat_map(|location| &location.invariants));
        let least =
            forms.map(|form| form.constant_part().abs()).max().unwrap_or_default() * 16 + 64;
        let crossing = |edge: &Edge| {
            (system.levels[edge.from] < system.levels[edge.to])
                .then(|| Counter::Once(system.levels[edge.to]))
        };
        BoundTable {
            model,
            system,
            potentials: index_vec![],
            accounts: index_vec![],
            quantities: None,
            counted: system.edges.iter().map(crossing).collect(),
            size_bounds: index_vec![vec![]; system.levels.len()],
            local_bounds: system.edges.iter().map(|_| None).collect(),
            unit: &least * 4096,
            least,
            overdraft: fuel.left().max(1 << 21) / 2,
            fuel,
        }
    }

    pub fn for_cost(model: &'l Model<'m>, system: &'l TransitionSystem, fuel: Fuel) -> Self {
        let mut table = BoundTable::new(model, system, fuel);
        table.least = table.least.min((INPUT >> 12).into());
        table.unit = (&table.least * 4096u32).max(INPUT.into());
        BoundTable { quantities: Some(Quantities::new(model.program).into()), ..table }
    }

    pub fn is_parameter(&self, atom: Atom) -> bool {
        atom.is_parameter(self.quantities.is_some())
    }

    /// The value of a measure of an input. For cost, a length is far below the values that an input holds.
    fn of_input(&self, atom: Atom) -> Int {
        let is_integer =
            matches!(atom.subject(), Sym::Input(x) if self.model.integers.contains(&x));
        let in_array = || atom.measure().stated().is_some_and(|it| it.0.contains(&Part::Items));
        match (atom.measure(), atom.measure().gauge()) {
            _ if self.quantities.is_none() => self.unit.clone(),
            (Measure::Size, _) if !is_integer => self.unit.pow(4),
            (_, Some(Gauge::Size)) if in_array() => self.unit.pow(3),
            (_, Some(Gauge::Nodes)) => &self.unit * 2,
            _ => self.unit.clone(),
        }
    }

    /// The value of a bound that is no polynomial.
    pub fn astronomical(&self) -> Int {
        self.unit.pow(8)
    }

    /// Whether a value is below another by more than a constant.
    pub fn is_far_below(&self, small: &Int, large: &Int) -> bool {
        small * 64 < *large
    }

    pub fn cut(&self, location: LocationId) -> &'m CutPoint<'m> {
        &self.model.cuts[self.system.cut(location)]
    }

    pub fn atoms(&self, location: LocationId) -> &'l [Atom] {
        &self.model.atoms[self.system.cut(location)]
    }

    /// Whether each edge has a counter.
    pub fn counts_all(&self) -> bool {
        self.counted.iter().all(Option::is_some)
    }

    pub fn is_spent(&self) -> bool {
        self.fuel.is_spent()
    }

    /// Keeps a search for a lower bound from taking the work that missing ones need.
    pub fn improving<T>(&mut self, search: impl FnOnce(&mut Self) -> T) -> T {
        let whole = self.fuel.clone();
        self.fuel = whole.share(IMPROVING * if self.model.tuning.weighs_rows { 3 } else { 1 });
        let result = search(self);
        self.fuel = whole;
        result
    }

    /// Whether an answer is still missing, and half of the work for it is done.
    pub fn is_short(&self) -> bool {
        self.fuel.left() < self.overdraft
    }

    /// Whether even what only finishes the search is given up.
    pub fn is_overdrawn(&self) -> bool {
        self.fuel.debt() > self.overdraft
    }

    pub fn gains(&self, counter: Counter, edge: EdgeId) -> bool {
        counter.gains(self.system, &self.potentials, edge)
    }

    pub fn count(&self, counter: Counter) -> Int {
        match counter {
            Counter::Once(_) => Int::ONE,
            Counter::Ranking(index) => self.potentials[index].1.value.clone(),
        }
    }

    /// The value of a local bound, at the inputs that the search thinks of.
    pub fn value(&self, local_bound: &Form) -> Int {
        value_of(local_bound, &|atom| match atom.subject() {
            Sym::SizeBound(index) => self.potentials[index].1.value.clone(),
            _ => self.of_input(atom),
        })
    }

    /// The degree of a bound, by its value.
    pub fn degree(&self, value: &Int) -> usize {
        // A logarithm counts as one more.
        let first = self.quantities.as_ref().map_or(&self.unit / 16, |_| (LOGARITHM / 2).into());
        let steps = std::iter::successors(Some(first), |step| Some(step * &self.unit));
        steps.take(DEGREES).take_while(|step| step <= value).count()
    }

    pub fn eval(&self, potential: &Potential) -> Int {
        let base = potential.bases.iter().map(|base| self.value(base)).max().unwrap_or_default();
        let charged: Int = potential
            .charges
            .iter()
            .map(|(counter, local_bound)| self.count(*counter) * self.value(local_bound))
            .sum();
        let estimate = match potential.pace {
            Some(_) if self.degree(&base) == 0 => charged * base,
            Some(Pace::Shrinks(c) | Pace::Grows(c)) => charged * LOGARITHM * c,
            Some(Pace::Climbs) => charged * ROOT,
            None if potential.power.is_some() => self.astronomical(),
            None if potential.phases > 0 => charged * potential.phases * (base + 1),
            None => base + charged,
        };
        estimate.min(self.unit.pow(DEGREES))
    }

    /// The bound of a potential, as others refer to it.
    pub fn reference(&self, index: PotentialId) -> Poly {
        let bound = &self.potentials[index].1;
        if bound.is_named {
            Poly::var((self.model.program.main.attributes + index.index()) as u32)
        } else {
            bound.poly.clone()
        }
    }

    pub fn most_gains(&self, counter: Counter) -> Poly {
        counter.potential().map_or(Poly::one(), |index| self.reference(index))
    }

    /// `as_poly` of `Counters.v`, symbol for symbol.
    pub fn upper_bound(&self, local_bound: &Form) -> Poly {
        let factor = |atom: Atom| match atom.subject() {
            Sym::Input(x) => Poly::var(self.quantities.as_ref().map_or(x.0, |all| {
                all.borrow_mut().variable(Quantity::Measured(x, atom.measure()))
            })),
            Sym::SizeBound(index) => self.reference(index),
            _ => Poly::zero(),
        };
        local_bound.terms().iter().rev().fold(Poly::zero(), |rest, (monomial, k)| {
            let coefficient: BigUint = to_big(k).into_parts().1;
            let term = monomial.iter().rev().fold(Poly::constant(coefficient), |all, &atom| {
                Poly::new(Node::Mul(factor(atom), all))
            });
            Poly::new(Node::Add(term, rest))
        })
    }

    fn dearest(&self, charges: &BTreeMap<Counter, Form>) -> Poly {
        charges.iter().rev().fold(Poly::zero(), |rest, (counter, local_bound)| {
            let most = self.most_gains(*counter);
            Poly::new(Node::Add(Poly::new(Node::Mul(self.upper_bound(local_bound), most)), rest))
        })
    }

    pub fn shortened(&self, computed: Poly, value: Int) -> Bound {
        self.model.meter.spend(40 * u64::from(computed.size().min(SIMPLIFIED)));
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
                .filter(|_| self.quantities.is_none())
                .map_or(Some(100u32.into()), |index| self.potentials[index].1.estimate.clone())
        };
        Bound {
            is_named: poly.size() > LONG && self.quantities.is_none(),
            estimate: poly.eval_within(ESTIMATE_BITS, &|x| {
                named(x).unwrap_or_else(|| BigUint::from(2u32) << ESTIMATE_BITS)
            }),
            poly,
            computed,
            hint,
            value,
        }
    }

    /// Leaves out each base that another one covers and can stand in for.
    fn arrange_bases(&self, potential: &mut Potential) {
        potential.bases.sort_by_cached_key(newest_size_bound);
        let alike = potential.bases.chunk_by(|a, b| newest_size_bound(a) == newest_size_bound(b));
        potential.bases = alike.flat_map(|bases| highest(bases.to_vec())).collect();
        if potential.bases.len() <= BASES * BASES {
            let fewer = highest(potential.bases.clone());
            if fewer.len() <= BASES || !potential.is_direct() {
                potential.bases = fewer;
            }
        }
        if potential.has_many_bases() {
            let origins: BTreeSet<_> = potential
                .forms
                .keys()
                .flat_map(|&location| &self.system.into[location])
                .map(|&edge| self.system.edges[edge].from)
                .collect();
            let offer = |location: LocationId| {
                (
                    location,
                    potential.offering(BTreeSet::from_iter(
                        self.size_bounds[location].iter().map(|size_bound| size_bound.0),
                    )),
                )
            };
            potential.offered = origins.into_iter().map(offer).collect();
        }
    }

    /// `rounds` of `Paces.v`, for a potential whose bases come to `base`.
    fn rounds(&self, pace: Pace, base: Poly, potential: &mut Potential) -> Poly {
        let simpler = simplify(&base);
        let hint = prove(&Claim::new(base.clone(), simpler.clone()));
        let (argument, hint) = hint.map_or((base, Hint::Done), |hint| (simpler, hint));
        let mut all = self.quantities.as_ref().expect("only cost has paces").borrow_mut();
        let (x, rounds): (_, &dyn Fn(Poly) -> Node) = match pace {
            Pace::Climbs => (Quantity::Root(argument), &|x| Node::Add(x, Poly::one())),
            Pace::Shrinks(c) | Pace::Grows(c) => {
                (Quantity::Logarithm(argument), &move |x| Node::Mul(Poly::constant(c), x))
            }
        };
        Poly::new(rounds(Poly::var(potential.rounds.insert((all.variable(x), hint)).0)))
    }

    /// Yields its index. The edges that it counts better than before now have it as their counter.
    pub fn enter(&mut self, mut potential: Potential) -> PotentialId {
        self.arrange_bases(&mut potential);
        let base =
            potential.bases.iter().rev().fold(Poly::zero(), |rest, base| {
                Poly::new(Node::Max(self.upper_bound(base), rest))
            });
        let charged = self.dearest(&potential.charges);
        let power = potential.power.as_ref().map(|it| Poly::var(it.1));
        let computed = Poly::new(match (potential.pace, potential.phases) {
            (Some(pace), _) => Node::Mul(charged, self.rounds(pace, base, &mut potential)),
            (_, 0) => Node::Add(base, charged),
            (_, depth) => Node::Mul(
                charged,
                Poly::new(Node::Mul(
                    Poly::constant(depth),
                    Poly::new(Node::Add(base, Poly::one())),
                )),
            ),
        });
        let mut bound = self.shortened(power.unwrap_or(computed), self.eval(&potential));
        if let Node::Const(exact) = bound.poly.node() {
            bound.value = from_big(&exact.clone().into());
        }
        let index = self.potentials.next_idx();
        for &edge in potential.strict_edges.iter().filter(|_| potential.resets.is_empty()) {
            if self.counted[edge].is_none_or(|old| bound.value < self.count(old)) {
                self.counted[edge] = Some(Counter::Ranking(index));
            }
        }
        for (&location, forms) in potential.forms.iter().filter(|_| potential.is_direct()) {
            self.size_bounds[location].extend((0..forms.len()).map(|position| (index, position)));
        }
        self.potentials.push((potential, bound))
    }

    /// Gives a potential one more form, which no edge raises above those that it has.
    pub fn extend(&mut self, index: PotentialId, location: LocationId, form: Form) {
        let forms = self.potentials[index].0.forms.entry(location).or_default();
        self.size_bounds[location].push((index, forms.len()));
        forms.push(form);
    }

    pub fn size_bound_at(
        &self,
        location: LocationId,
        (index, position): (PotentialId, usize),
    ) -> Form {
        &size_bound_form(index) - &self.potentials[index].0.forms[&location][position]
    }

    /// All that is known on an edge by now.
    pub fn on(&mut self, edge: EdgeId) -> &mut LocalBounds {
        let own = &self.system.edges[edge];
        let (mut local_bounds, taken) = self.local_bounds[edge].take().unwrap_or_else(|| {
            let location = &self.system.graph.locations[own.from];
            let mut wanted = self.model.wanted(location.cut, &own.exit);
            wanted.extend(self.model.windows_on(location.cut, &own.exit));
            let all = premises::of_path(
                self.model,
                location.cut,
                &own.known,
                &wanted,
                self.system.assumed_on(edge),
            );
            let mut local_bounds =
                LocalBounds::new(all, &own.known, &wanted, self.quantities.is_some(), self.model);
            local_bounds.learn(vec![], &own.known, 0);
            (local_bounds, 0)
        });
        let mut fresh = self.size_bounds[own.from][taken..].to_vec();
        fresh.sort_unstable();
        // A ranking's own size bound would only slow the search.
        fresh.retain(|size_bound| self.potentials[size_bound.0].0.strict_edges.is_empty());
        for group in fresh.chunk_by(|a, b| a.0 == b.0) {
            let size_bounds = group.iter().map(|&size_bound| {
                (
                    Premise::AtLeast0(own.before(&self.size_bound_at(own.from, size_bound))),
                    Reason::Given(Given::SizeBound(size_bound.0, size_bound.1)),
                )
            });
            let needs = local_bounds.needs.last().copied().unwrap_or(0).max(group[0].0.index() + 1);
            let power = self.potentials[group[0].0].0.power.iter();
            let raised = power.flat_map(|&(exponent, ..)| {
                let law = move |it: Atom| Law::Raised(it.subject(), Sym::SizeBound(exponent));
                own.exit.charge.atoms().map(move |it| by_law(&own.known, law(it)))
            });
            local_bounds.learn(size_bounds.chain(raised).collect(), &own.known, needs);
        }
        &mut self.local_bounds[edge].insert((local_bounds, self.size_bounds[own.from].len())).0
    }

    /// The values on an edge, under all that is known by now.
    pub fn with_size_bounds(&mut self, edge: EdgeId) -> Polyhedra {
        let model = self.model;
        premises::polyhedra(&self.on(edge).premises, model)
    }

    fn with_values<T>(
        &mut self,
        edge: EdgeId,
        ask: impl FnOnce(&mut LocalBounds, &dyn Fn(Atom) -> Int) -> T,
    ) -> T {
        self.on(edge);
        let mut local_bounds = self.local_bounds[edge].take().expect("it was just made");
        // Of two equal bounds, each case of an edge then takes the same.
        let values = |atom: Atom| match atom.subject() {
            Sym::SizeBound(index) => &self.potentials[index].1.value + &self.least + index.index(),
            _ => self.of_input(atom),
        };
        let answer = ask(&mut local_bounds.0, &values);
        self.local_bounds[edge] = Some(local_bounds);
        answer
    }

    /// Local bounds of which one is at least this form of the edge.
    pub fn local_bound(&mut self, edge: EdgeId, form: &Form) -> Option<Vec<Form>> {
        match form.as_constant() {
            Some(_) => Some(highest(vec![form.cover(&Form::ZERO)])),
            None => {
                let found =
                    highest(self.local_bound_each(edge, form)?.into_iter().collect::<Option<_>>()?);
                // A test may put one input within another, which is then no better a bound.
                let is_as_low = |own: &Form| {
                    let is_other =
                        |it: &Form| it.atoms().any(|atom| own.atoms().all(|it| it != atom));
                    found.iter().any(is_other) && self.value(own) <= self.dearer(&found)
                };
                Some(self.of_inputs(form).filter(is_as_low).map_or(found, |own| vec![own]))
            }
        }
    }

    /// A local bound on a sum of lengths of inputs that has just those inputs.
    fn of_inputs(&self, form: &Form) -> Option<Form> {
        let is_length = |(monomial, k): &(Monomial, Int)| {
            matches!(monomial[..], [Atom::Of(Sym::Input(_), Measure::Len)]) && is_positive(k)
        };
        let parameter = |atom: Atom| {
            if self.is_parameter(atom) {
                atom.into()
            } else {
                Form::of(atom.subject(), Measure::Size)
            }
        };
        form.varying().iter().all(is_length).then(|| form.substitute(parameter).cover(&Form::ZERO))
    }

    /// A local bound for each case of the edge that has one.
    pub fn local_bound_each(&mut self, edge: EdgeId, form: &Form) -> Option<Vec<Option<Form>>> {
        self.with_values(edge, |local_bounds, values| local_bounds.of(form, values))
    }

    /// The values on an edge, if each parameter has the value that the search thinks of.
    pub fn capped_polyhedra(&mut self, edge: EdgeId) -> Option<Polyhedra> {
        let atoms = self.atoms(self.system.edges[edge].from).iter();
        let wanted =
            Form::sum(atoms.filter(|&&atom| self.is_parameter(atom)).map(|&atom| atom.into()));
        self.with_values(edge, |local_bounds, values| local_bounds.polyhedra(&wanted, values))
    }

    pub fn dearer(&self, local_bounds: &[Form]) -> Int {
        local_bounds.iter().map(|local_bound| self.value(local_bound)).max().unwrap_or_default()
    }
}
