//! Finds linear forms, one for each node, that meet conditions on edges.
//!
//! A linear program proposes coefficients. Each corner or direction at which a condition fails
//! becomes a new constraint on them, until none is left.

use std::collections::BTreeMap;

use super::form::Form;
use super::ledger::Ledger;
use super::region::Region;
use crate::linear::{Int, Least, Row, Tableau, Unknown, Vector, gcd};

/// The most rounds of counterexamples.
const ROUNDS: usize = 120;
/// How much more the bound counts than the length of the forms.
const THRIFT: u32 = 64;

/// A form with unknown coefficients: `fixed` plus each unknown times its form.
#[derive(Clone, Default)]
pub struct Template {
    pub terms: Vec<(u32, Form)>,
    pub fixed: Form,
}

struct Condition {
    edge: usize,
    template: Template,
    /// The edge's priced region, if the condition is about that one.
    priced: Option<Region>,
}

#[derive(Default)]
pub struct Synthesis {
    /// An unknown is the difference of two natural ones, and each of those has this weight.
    weights: Vec<Int>,
    conditions: Vec<Condition>,
}

pub struct Solution {
    values: Vec<Int>,
}

impl Template {
    pub fn map(&self, change: impl Fn(&Form) -> Form) -> Template {
        Template { terms: self.terms.iter().map(|(unknown, form)| (*unknown, change(form))).collect(), fixed: change(&self.fixed) }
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
        Form::sum(template.terms.iter().map(|(unknown, form)| form.scaled(&self.values[*unknown as usize])))
    }
}

impl Synthesis {
    fn unknown(&mut self, weight: Int) -> u32 {
        self.weights.push(weight);
        self.weights.len() as u32 - 1
    }

    /// A form for each of these nodes.
    pub fn templates(&mut self, ledger: &Ledger, nodes: impl IntoIterator<Item = usize>) -> BTreeMap<usize, Template> {
        let template = |node: usize| {
            let atoms = ledger.model.atoms[ledger.chart.graph.nodes[node].cut].iter().map(|&atom| (Form::from(atom), 4));
            let terms = atoms.chain([(Form::constant(1), 1)]).map(|(form, weight)| (self.unknown(weight.into()), form));
            (node, Template { terms: terms.collect(), fixed: Form::ZERO })
        };
        nodes.into_iter().map(template).collect()
    }

    /// The form is to be natural wherever the edge is taken.
    pub fn require(&mut self, edge: usize, template: Template) {
        self.conditions.push(Condition { edge, template, priced: None });
    }

    /// The forms are to have a price on the edge, which is paid this often and should be low.
    pub fn pay(&mut self, ledger: &mut Ledger, edge: usize, templates: impl IntoIterator<Item = Template>, times: Int) -> Option<()> {
        let cost = Template { terms: vec![(self.unknown((times + 1) * THRIFT), Form::constant(1))], fixed: Form::ZERO };
        let region = ledger.priced_region(edge)?;
        let each = |template| Condition { edge, template: cost.clone().minus(&template), priced: Some(region.clone()) };
        self.conditions.extend(templates.into_iter().map(each));
        Some(())
    }

    pub fn solve(mut self, ledger: &mut Ledger) -> Option<Solution> {
        let count = self.weights.len() as u32;
        let halves = |unknown: u32| [2 * unknown, 2 * unknown + 1].map(Unknown::Natural);
        let objective = Row::new((0..count).flat_map(|u| halves(u).map(|half| (half, self.weights[u as usize].clone()))).collect(), Int::ZERO);
        let (mut tableau, mut numbers) = (Tableau::default(), 2 * count..);
        for _ in 0..ROUNDS {
            let Least::At(_) = tableau.minimise(objective.clone()) else { return None };
            let point = tableau.point();
            let value = |unknown: u32| halves(unknown).map(|half| point.get(half).cloned().unwrap_or_default());
            let mut solution = Solution { values: (0..count).map(value).map(|[up, down]| up - down).collect() };
            let mut is_done = true;
            // The prices are looked at only once the forms are right.
            for priced in [false, true] {
                for condition in self.conditions.iter_mut().filter(|it| it.priced.is_some() == priced) {
                    let form = &solution.of(&condition.template) + &condition.template.fixed.scaled(&point.denominator);
                    Tableau::spend(8 * condition.template.terms.len() as u64);
                    let region = condition.priced.as_mut().unwrap_or_else(|| &mut ledger.on(condition.edge).plain);
                    let Some(at) = region.counterexample(&form) else { continue };
                    is_done = false;
                    tableau.constrain(numbers.next()?, cut(region, &condition.template, &at)).ok()?;
                }
                if !is_done {
                    break;
                }
            }
            if is_done {
                let paid = |unknown: usize| self.weights[unknown] >= THRIFT.into();
                let own = solution.values.iter().enumerate().filter(|it| !paid(it.0));
                let divisor = own.fold(point.denominator.clone(), |all, (_, value)| gcd(&all, value));
                solution.values.iter_mut().for_each(|value| *value /= &divisor);
                return Some(solution);
            }
            if ledger.is_spent() {
                break;
            }
        }
        None
    }
}

/// The constraint on the unknowns that the template is natural at a point, or does not fall in a direction.
fn cut(region: &Region, template: &Template, at: &Vector) -> Row {
    let mut sums = BTreeMap::<u32, Int>::new();
    template.terms.iter().for_each(|(unknown, form)| *sums.entry(*unknown).or_default() += region.space.value(form, at));
    let terms = sums.into_iter().flat_map(|(unknown, k)| [(Unknown::Natural(2 * unknown + 1), -&k), (Unknown::Natural(2 * unknown), k)]);
    Row::new(terms.collect(), region.space.value(&template.fixed, at))
}
