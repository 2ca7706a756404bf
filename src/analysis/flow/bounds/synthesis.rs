//! Finds linear forms, one for each location, that meet conditions on edges.
//!
//! A linear program proposes coefficients. Each corner or direction at which a condition fails
//! becomes a new constraint on them, until none is left.

use std::collections::BTreeMap;
use std::ops::RangeFrom;

use super::accounts::Fund;
use super::potential::Counter;
use super::table::BoundTable;
use crate::analysis::flow::ids::{EdgeId, LocationId};
use crate::analysis::flow::logic::{Atom, Form, Measure, Polyhedra};
use crate::arithmetic::linear::{Int, Row, Tableau, Unknown, Vector, floor, gcd, is_negative};

/// The most rounds of counterexamples.
const ROUNDS: usize = 120;
/// The most programs that are solved in the search for integer coefficients.
const BRANCHES: usize = 14;
/// How much more the bound counts than the length of the forms.
const THRIFT: u32 = 64;

/// A form with unknown coefficients: `fixed` plus each unknown times its form.
#[derive(Clone, Default)]
pub struct Template {
    pub terms: Vec<(u32, Form)>,
    pub fixed: Form,
}

/// One for each of some locations.
pub type Templates = BTreeMap<LocationId, Template>;

struct Condition {
    edge: EdgeId,
    template: Template,
    /// The edge's capped polyhedra, if the condition is about that one.
    capped: Option<Polyhedra>,
}

#[derive(Default)]
pub struct Synthesis {
    /// An unknown is the difference of two natural ones, and each of those has this weight.
    weights: Vec<Int>,
    conditions: Vec<Condition>,
    /// The unknown for the local bound of each counter.
    costs: BTreeMap<Option<Fund>, u32>,
    /// Whether a local bound that is paid once is better than an equal one that is paid bit by bit.
    prefers_once: bool,
    /// Whether its forms count only the marks of a memo table.
    of_marks: bool,
}

pub struct Solution {
    values: Vec<Int>,
}

impl Template {
    pub fn is_zero(&self) -> bool {
        self.terms.is_empty() && self.fixed.is_zero()
    }

    pub fn map(&self, change: impl Fn(&Form) -> Form) -> Template {
        Template {
            terms: self.terms.iter().map(|(unknown, form)| (*unknown, change(form))).collect(),
            fixed: change(&self.fixed),
        }
    }

    pub fn plus(mut self, other: &Template) -> Template {
        self.terms.extend(other.terms.iter().cloned());
        Template { fixed: &self.fixed + &other.fixed, terms: self.terms }
    }

    pub fn minus(self, other: &Template) -> Template {
        self.plus(&other.map(|form| -form))
    }

    pub fn less(self, form: &Form) -> Template {
        Template { fixed: &self.fixed - form, ..self }
    }
}

impl Solution {
    /// The form, scaled by the same positive number as all others so that it has integer coefficients.
    pub fn of(&self, template: &Template) -> Form {
        Form::sum(
            template
                .terms
                .iter()
                .map(|(unknown, form)| form.scaled(&self.values[*unknown as usize])),
        )
    }
}

impl Synthesis {
    pub fn for_sum() -> Self {
        Synthesis { prefers_once: true, ..Synthesis::default() }
    }

    pub fn for_marks() -> Self {
        Synthesis { of_marks: true, ..Synthesis::for_sum() }
    }

    pub fn unknown(&mut self, weight: Int) -> u32 {
        self.weights.push(weight);
        self.weights.len() as u32 - 1
    }

    /// A form for each of these locations.
    pub fn templates(
        &mut self,
        table: &BoundTable,
        locations: impl IntoIterator<Item = LocationId>,
    ) -> Templates {
        let template = |location: LocationId| {
            let (all, idle) = match self.of_marks {
                true => (table.model.windows(table.system.cut(location)), vec![]),
                false if table.model.tuning.is_lean => {
                    (table.atoms(location), idle_atoms(table, location))
                }
                false => (table.atoms(location), vec![]),
            };
            let atoms = all
                .iter()
                .filter(|atom| !atom.is_maximum() && !atom.is_of_numerals() && !idle.contains(atom))
                .map(|&atom| (Form::from(atom), weight(atom)));
            let terms = atoms
                .chain([(Form::constant(1), 1)])
                .map(|(form, weight)| (self.unknown(weight.into()), form));
            (location, Template { terms: terms.collect(), fixed: Form::ZERO })
        };
        locations.into_iter().map(template).collect()
    }

    /// The form is to be natural wherever the edge is taken.
    pub fn require(&mut self, edge: EdgeId, template: Template) {
        self.conditions.push(Condition { edge, template, capped: None });
    }

    /// The forms are to have a low local bound on the edge. It is paid for each gain of the counter, or else once.
    pub fn pay(
        &mut self,
        table: &mut BoundTable,
        edge: EdgeId,
        templates: impl IntoIterator<Item = Template>,
        counter: Option<Counter>,
    ) -> Option<()> {
        self.pay_from(table, edge, templates, counter.map(Fund::Outer))
    }

    /// The same for each unit of any sum.
    pub fn pay_from(
        &mut self,
        table: &mut BoundTable,
        edge: EdgeId,
        templates: impl IntoIterator<Item = Template>,
        fund: Option<Fund>,
    ) -> Option<()> {
        let times = fund.map_or(Int::ONE, |fund| table.worth(fund));
        let is_dearer = (times <= Int::ONE) != self.prefers_once;
        let weight = times.max(Int::ONE) * (THRIFT + if is_dearer { THRIFT / 16 } else { 0 });
        let unknown = self.costs.get(&fund).copied().unwrap_or_else(|| self.unknown(weight));
        self.costs.insert(fund, unknown);
        let cost = Template { terms: vec![(unknown, Form::constant(1))], fixed: Form::ZERO };
        let polyhedra = table.capped_polyhedra(edge)?;
        let each = |template| Condition {
            edge,
            template: cost.clone().minus(&template),
            capped: Some(polyhedra.clone()),
        };
        self.conditions.extend(templates.into_iter().map(each));
        Some(())
    }

    /// Integer coefficients: a multiple of the best rational ones, or better ones by branch and bound.
    pub fn solve(mut self, table: &mut BoundTable) -> Option<Solution> {
        let mut numbers = 2 * self.weights.len() as u32..;
        let (mut pending, mut best) =
            (vec![Tableau::new(&table.model.meter)], None::<(Int, Solution)>);
        for _ in 0..BRANCHES {
            let Some(mut tableau) = pending.pop() else { break };
            let Some((mut solution, denominator)) = self.relax(table, &mut tableau, &mut numbers)
            else {
                continue;
            };
            let cost: Int = solution
                .values
                .iter()
                .zip(&self.weights)
                .map(|(value, weight)| value.abs() * weight)
                .sum();
            if best.as_ref().is_some_and(|(least, _)| least * &denominator <= cost) {
                continue;
            }
            let own = || {
                (0..)
                    .zip(&solution.values)
                    .filter(|(unknown, _)| self.weights[*unknown as usize] < THRIFT.into())
            };
            let divisor = own().fold(denominator.clone(), |all, (_, value)| gcd(&all, value));
            let broken = own()
                .filter(|(_, value)| !(*value % &denominator).is_zero())
                .max_by_key(|(unknown, _)| &self.weights[*unknown as usize]);
            if let Some((unknown, value)) = broken {
                let below = floor(value, &denominator);
                let mut sides = [(Int::ONE, -&below - 1), (Int::NEG_ONE, below)];
                // Away from 0 first, since a ranking stays one when it is made larger.
                if !is_negative(value) {
                    sides.reverse();
                }
                for (sign, constant) in sides {
                    let (mut side, [up, down]) = (tableau.clone(), halves(unknown));
                    let row = Row::new(vec![(down, -&sign), (up, sign)], constant);
                    let is_possible = side.cut(vec![(numbers.next()?, row)], self.objective());
                    pending.extend(is_possible.map(|()| side));
                }
            }
            let cost = cost / &divisor;
            if best.as_ref().is_none_or(|(least, _)| cost < *least) {
                solution.values.iter_mut().for_each(|value| *value /= &divisor);
                best = Some((cost, solution));
            }
        }
        best.map(|(_, solution)| solution)
    }

    /// The best rational coefficients, over their denominator. Small ones are preferred for a cost, since
    /// credit could else have the value that the search gives an input, in the place of the input.
    fn relax(
        &mut self,
        table: &mut BoundTable,
        tableau: &mut Tableau,
        numbers: &mut RangeFrom<u32>,
    ) -> Option<(Solution, Int)> {
        let (solution, denominator) = self.settle(table, tableau, numbers)?;
        if !self.prefers_once || table.quantities.is_none() {
            return Some((solution, denominator));
        }
        let is_limited = |it: &u32| self.weights[*it as usize] < THRIFT.into();
        let limited = Vec::from_iter((0..self.weights.len() as u32).filter(is_limited));
        let (most, top): (Int, Int) = (&table.least * 16, table.unit.pow(2));
        let suspect = &most * &denominator..top * &denominator;
        let sizes = limited.iter().map(|&it| &solution.values[it as usize]).map(Int::abs);
        if sizes.max().is_some_and(|it| suspect.contains(&it)) {
            let mut within = tableau.clone();
            let limit = |half: Unknown| Row::new(vec![(half, Int::NEG_ONE)], most.clone());
            let limits = limited.into_iter().flat_map(halves).map(limit);
            let limits = limits.zip(&mut *numbers).map(|(row, number)| (number, row));
            if within.cut(limits.collect(), self.objective()).is_some()
                && let Some(smaller) = self.settle(table, &mut within, numbers)
            {
                *tableau = within;
                return Some(smaller);
            }
        }
        Some((solution, denominator))
    }

    fn objective(&self) -> Row {
        let both = |(unknown, weight): (u32, &Int)| halves(unknown).map(|it| (it, weight.clone()));
        Row::new((0..).zip(&self.weights).flat_map(both).collect(), Int::ZERO)
    }

    /// Adds a cut for each condition that the optimum breaks, until it breaks none.
    fn settle(
        &mut self,
        table: &mut BoundTable,
        tableau: &mut Tableau,
        numbers: &mut RangeFrom<u32>,
    ) -> Option<(Solution, Int)> {
        let (unknowns, objective) = (0..self.weights.len() as u32, self.objective());
        for _ in 0..ROUNDS {
            let point = tableau.point();
            let value = |unknown: u32| {
                halves(unknown).map(|half| point.get(half).cloned().unwrap_or_default())
            };
            let solution = Solution {
                values: unknowns.clone().map(value).map(|[up, down]| up - down).collect(),
            };
            let mut cuts = vec![];
            // The local bounds are looked at only once the forms are right.
            for capped in [false, true] {
                for condition in
                    self.conditions.iter_mut().filter(|it| it.capped.is_some() == capped)
                {
                    let form = &solution.of(&condition.template)
                        + &condition.template.fixed.scaled(&point.denominator);
                    table.model.meter.spend(8 * condition.template.terms.len() as u64);
                    let polyhedra = condition
                        .capped
                        .as_mut()
                        .unwrap_or_else(|| &mut table.on(condition.edge).plain);
                    let Some(at) = polyhedra.counterexample(&form) else { continue };
                    cuts.push((numbers.next()?, cut(polyhedra, &condition.template, &at)));
                    (!table.is_overdrawn()).then_some(())?;
                }
                if !cuts.is_empty() {
                    break;
                }
            }
            if cuts.is_empty() {
                return Some((solution, point.denominator));
            }
            if table.is_spent() {
                break;
            }
            tableau.cut(cuts, objective.clone())?;
        }
        None
    }
}

/// Those that serve only the invariants of a location, and the lengths that equal another atom there.
fn idle_atoms(table: &BoundTable, location: LocationId) -> Vec<Atom> {
    let (cut, invariants) =
        (table.cut(location), &table.system.graph.locations[location].invariants);
    let [mut kept, held] = cut.within.map(|_| cut.kept_and_held()).unwrap_or_default();
    kept.retain(|it| !held.contains(it));
    let is_idle = |atom: &Atom| match *atom {
        _ if kept.contains(&atom.subject()) => true,
        Atom::Suffix(_, Measure::Marked(_), ..) => true,
        Atom::Of(_, Measure::Regained(..) | Measure::Log | Measure::Excess(_)) => true,
        Atom::Of(_, Measure::Debt(_)) => table.model.memo().is_some(),
        Atom::Of(_, Measure::Len) => table
            .atoms(location)
            .iter()
            .filter(|it| *it < atom && !kept.contains(&it.subject()))
            .any(|&other| {
                let gap = &Form::from(*atom) - &other.into();
                invariants.contains(&gap) && invariants.contains(&-&gap)
            }),
        _ => false,
    };
    table.atoms(location).iter().copied().filter(is_idle).collect()
}

fn halves(unknown: u32) -> [Unknown; 2] {
    [2 * unknown, 2 * unknown + 1].map(Unknown::Natural)
}

/// Among forms that give one bound, those over plain values read best.
fn weight(atom: Atom) -> u32 {
    match atom {
        Atom::Of(_, Measure::Val | Measure::Len) => 4,
        Atom::Of(_, Measure::Size) => 5,
        Atom::Of(..) => 6,
        Atom::Suffix(..) => 12,
    }
}

/// The constraint on the unknowns that the template is natural at a point, or does not fall in a direction.
fn cut(polyhedra: &Polyhedra, template: &Template, at: &Vector) -> Row {
    let mut sums = BTreeMap::<u32, Int>::new();
    template.terms.iter().for_each(|(unknown, form)| {
        *sums.entry(*unknown).or_default() += polyhedra.space.value(form, at)
    });
    let terms = sums.into_iter().flat_map(|(unknown, k)| {
        [(Unknown::Natural(2 * unknown + 1), -&k), (Unknown::Natural(2 * unknown), k)]
    });
    Row::new(terms.collect(), polyhedra.space.value(&template.fixed, at))
}
