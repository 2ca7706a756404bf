//! Credit that a run has yet to spend: `coq/Runs/Ledger.v` and `coq/Runs/Spending.v`.

use std::collections::{BTreeMap, BTreeSet};

use crate::analysis::flow::bounds::{BoundTable, Template};
use crate::analysis::flow::ids::{EdgeId, LocationId, START};
use crate::analysis::flow::logic::Form;
use crate::analysis::flow::symbolic::Role;
use crate::analysis::flow::system::{Slope, TransitionSystem};
use crate::arithmetic::linear::Int;

/// A factor of an order, by the numbers of its parameters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Factor {
    Itself(u8),
    Log(u8),
    /// The first times the logarithm of the second.
    TimesLog(u8, u8),
    /// Some number above 1 to that power.
    Power(u8),
    TwoTo(u8),
}

/// Credit is `plain`, and `weight` times a logarithm of `top / bottom` or a power of `top`.
#[derive(Clone, Default)]
pub struct Stash {
    pub plain: Template,
    pub weight: Template,
    pub top: Template,
    pub bottom: Template,
}

/// What a move does with the weighted credit.
#[derive(Clone, Copy, Debug)]
pub enum Turn {
    Keeps,
    /// The ratio or the exponent falls by one step at most.
    Lowers,
    Exhausts,
}

/// A location has one, and a call has another for what it lends to its method.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Purse {
    Own(LocationId),
    Lent(LocationId),
}

pub type Moves = BTreeSet<EdgeId>;

/// The credit for one factor. It can be got rid of only on a move that feeds the next tier, or else that costs.
#[derive(Clone)]
pub struct Tier {
    pub factor: Factor,
    /// The moves on which it gains the factor. The first tier has none, and starts with it.
    pub feeding: Moves,
    pub stashes: BTreeMap<Purse, Stash>,
    pub turns: BTreeMap<EdgeId, Turn>,
}

/// The edges that Coq numbers as moves, in its order.
pub fn moves(system: &TransitionSystem) -> impl Iterator<Item = EdgeId> {
    system.edges.indices().filter(|&edge| system.edges[edge].to != system.peak_sink())
}

pub fn source(system: &TransitionSystem, edge: EdgeId) -> Purse {
    let own = &system.edges[edge];
    if own.slope == Slope::Down { Purse::Lent(own.from) } else { Purse::Own(own.from) }
}

pub fn purses(table: &BoundTable, location: LocationId) -> Vec<Purse> {
    match (location < table.system.time_sink()).then(|| &table.cut(location).role) {
        None | Some(Role::Summary | Role::Rest) => vec![],
        Some(Role::Call { .. }) => vec![Purse::Own(location), Purse::Lent(location)],
        Some(_) => vec![Purse::Own(location)],
    }
}

pub fn fixed(form: Form) -> Template {
    Template { terms: vec![], fixed: form }
}

impl Stash {
    pub fn map(&self, change: impl Fn(&Template) -> Template) -> Stash {
        let [plain, weight, top, bottom] = self.parts().map(change);
        Stash { plain, weight, top, bottom }
    }

    pub fn parts(&self) -> [&Template; 4] {
        [&self.plain, &self.weight, &self.top, &self.bottom]
    }
}

impl Factor {
    pub fn is_power(self) -> bool {
        matches!(self, Factor::Power(_) | Factor::TwoTo(_))
    }

    fn income(self, step: &Int) -> Stash {
        let (weight, top) = match self {
            Factor::Itself(i) => {
                return Stash { plain: fixed(Form::parameter(i)), ..Stash::default() };
            }
            // The last rounds of a recursion need not double.
            Factor::TwoTo(i) => {
                let top = Form::parameter(i).offset(-7).scaled(step);
                let all = [Form::constant(64), Form::constant(256), top, Form::constant(step)];
                let [plain, weight, top, bottom] = all.map(fixed);
                return Stash { plain, weight, top, bottom };
            }
            Factor::Log(i) | Factor::Power(i) => (Form::constant(1), i),
            Factor::TimesLog(i, j) => (Form::parameter(i), j),
        };
        let [weight, top, bottom] =
            [weight, Form::parameter(top), Form::constant(step.clone())].map(fixed);
        Stash { plain: Template::default(), weight, top, bottom }
    }
}

impl Tier {
    /// The forms that have to be natural on a move that shows `spent` for the credit that it gets rid of, in Coq's order.
    pub fn demands(
        &self,
        table: &BoundTable,
        edge: EdgeId,
        spent: &Form,
        step: &Int,
    ) -> Vec<Template> {
        let (own, income) = (&table.system.edges[edge], self.factor.income(step));
        let held = |purse: Purse| self.stashes.get(&purse).cloned().unwrap_or_default();
        let mut old = match source(table.system, edge) {
            Purse::Own(START) if self.feeding.is_empty() => income.clone(),
            purse => held(purse).map(|it| it.map(|form| own.before(form))),
        };
        let mut demands = vec![];
        if self.feeding.contains(&edge) {
            old.plain = old.plain.plus(&income.plain);
            if !income.weight.is_zero() {
                demands.push(Template::default().minus(&old.weight));
                old = Stash { plain: old.plain, ..income };
            }
        }
        let each = purses(table, own.to).into_iter().map(held);
        let news = Vec::from_iter(each.map(|it| it.map(|it| it.map(|form| own.after(form)))));
        let pairs = self.shifts(self.turns.get(&edge).copied(), &old, &news, spent, step);
        demands.extend(pairs.into_iter().map(|(low, high)| high.minus(&low)));
        demands
    }

    /// Pairs of which the first is at most the second.
    fn shifts(
        &self,
        turn: Option<Turn>,
        old: &Stash,
        news: &[Stash],
        spent: &Form,
        step: &Int,
    ) -> Vec<(Template, Template)> {
        let (is_power, zero) = (self.factor.is_power(), Template::default);
        let stepped = |template: &Template| template.map(|form| form.scaled(step));
        let weighted = Vec::from_iter(news.iter().filter(|it| !it.weight.is_zero()));
        let left = news.iter().fold(fixed(spent.scaled(step)), |all, it| all.plus(&it.plain));
        let weights = weighted.iter().fold(zero(), |all, it| all.plus(&it.weight));
        let Stash { plain, weight, top, bottom } = old.clone();
        let mut pairs = match turn {
            None => vec![(plain, left), (weight, zero())],
            Some(Turn::Keeps) => vec![(plain, left), (weight, weights)],
            Some(Turn::Lowers) => {
                let wanted = if is_power { weight.clone().plus(&weight) } else { weight.clone() };
                vec![(plain.plus(&weight), left), (zero(), weight), (wanted, weights)]
            }
            Some(Turn::Exhausts) => {
                vec![(plain, left), (top.clone(), if is_power { zero() } else { stepped(&bottom) })]
            }
        };
        for new in weighted {
            pairs.push((zero(), new.weight.clone()));
            pairs.extend(match turn {
                Some(Turn::Keeps) => {
                    vec![(top.clone(), new.top.clone()), (new.bottom.clone(), bottom.clone())]
                }
                Some(Turn::Lowers) if is_power => {
                    vec![(top.clone(), new.top.clone().less(&Form::constant(-step)))]
                }
                Some(Turn::Lowers) => {
                    vec![(top.clone(), stepped(&new.top)), (new.bottom.clone(), stepped(&bottom))]
                }
                _ => vec![],
            });
        }
        pairs
    }
}
