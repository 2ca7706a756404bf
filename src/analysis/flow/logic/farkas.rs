//! Proofs that premises contradict each other, as `coq/Flow/Farkas.v` checks them.

use std::rc::Rc;

use super::consequences::{Law, Rule};
use super::form::Form;
use super::polyhedra::Space;
use super::premise::Premise;
use crate::analysis::flow::ids::PotentialId;
use crate::arithmetic::linear::{Int, Meter, Tableau, Vector, gcd, is_negative};

/// The most case splits that one proof may try.
const SPLITS: u32 = 400;

/// A premise, by a name that does not depend on which others are printed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Given {
    /// By a case split: its number, and the position in the case.
    Case(u32, u32),
    NegatedGoal(u32),
    /// A potential, and which of its forms at the location.
    SizeBound(PotentialId, usize),
    Consequence(u32),
    Invariant(u32),
}

#[derive(Clone, Debug)]
pub enum Reason {
    Given(Given),
    Law(Law),
    Sum(Rc<[(Reason, Int)]>),
    Product(Rc<[Reason; 2]>),
    Rounded(Int, Rc<Reason>),
}

#[derive(Clone, Debug)]
pub enum FarkasProof {
    By(Reason),
    /// With the number of the split, and for each case how many premises it adds.
    Cases(Reason, u32, Box<[(usize, FarkasProof); 2]>),
}

/// A premise, and why it holds.
pub type Known = (Premise, Reason);

impl Reason {
    fn each_leaf(&self, visit: &mut dyn FnMut(&Reason)) {
        match self {
            Reason::Given(_) | Reason::Law(_) => visit(self),
            Reason::Sum(terms) => terms.iter().for_each(|(term, _)| term.each_leaf(visit)),
            Reason::Product(factors) => factors.iter().for_each(|factor| factor.each_leaf(visit)),
            Reason::Rounded(_, inner) => inner.each_leaf(visit),
        }
    }

    pub fn each_given(&self, visit: &mut impl FnMut(Given)) {
        self.each_leaf(&mut |it| {
            if let Reason::Given(given) = it {
                visit(*given)
            }
        });
    }

    pub fn times(&self, other: &Reason) -> Reason {
        Reason::Product(Rc::new([self.clone(), other.clone()]))
    }

    pub fn plus(self, other: Reason) -> Reason {
        Reason::Sum([(self, Int::ONE), (other, Int::ONE)].into())
    }
}

impl FarkasProof {
    fn each_reason(&self, visit: &mut dyn FnMut(&Reason)) {
        let (FarkasProof::By(reason) | FarkasProof::Cases(reason, ..)) = self;
        visit(reason);
        if let FarkasProof::Cases(_, _, cases) = self {
            cases.iter().for_each(|(_, case)| case.each_reason(visit));
        }
    }

    /// Those that have the laws which it cites.
    pub fn rules(&self) -> Vec<Rule> {
        let mut found = vec![];
        self.each_reason(&mut |reason| {
            reason.each_leaf(&mut |it| {
                if let Reason::Law(law) = it {
                    found.extend(law.rule())
                }
            })
        });
        found
    }

    pub fn each_given(&self, visit: &mut impl FnMut(Given)) {
        self.each_reason(&mut |reason| reason.each_given(visit));
    }

    fn needs_case(&self, split: u32) -> bool {
        let mut needed = false;
        self.each_given(&mut |given| {
            needed |= matches!(given, Given::Case(its, _) if its == split)
        });
        needed
    }
}

/// Premises that have not been found to contradict each other.
#[derive(Clone)]
pub struct Refuter {
    space: Space,
    tableau: Tableau,
    /// By the number of the constraint.
    reasons: Vec<(u32, Reason)>,
    alternatives: Vec<Rc<Known>>,
}

impl Refuter {
    pub fn new(meter: &Meter) -> Self {
        Refuter {
            space: Space::default(),
            tableau: Tableau::new(meter),
            reasons: vec![],
            alternatives: vec![],
        }
    }

    pub fn learn(&mut self, premise: &Premise, reason: &Reason) -> Result<(), FarkasProof> {
        let Premise::AtLeast0(form) = premise else {
            self.alternatives.push(Rc::new((premise.clone(), reason.clone())));
            return Ok(());
        };
        let (number, content) = (self.space.number(), form.content());
        let exact = content.is_zero() || (form.constant_part() % &content).is_zero();
        self.reasons.push((
            number,
            if exact { reason.clone() } else { Reason::Rounded(content, Rc::new(reason.clone())) },
        ));
        let row = if exact { self.space.row(form) } else { self.space.row(&form.rounded()) };
        self.tableau
            .constrain(number, row)
            .map_err(|multiples| FarkasProof::By(self.sum(multiples)))
    }

    /// The sum of these multiples of constraints. That a measure is not negative goes without saying.
    fn sum(&self, mut multiples: Vec<(u32, Int)>) -> Reason {
        multiples.sort();
        let reason = |(number, k): (u32, Int)| Some((self.reason(number)?.clone(), k));
        let terms: Vec<_> = multiples.into_iter().filter_map(reason).collect();
        let divisor = terms.iter().fold(Int::ZERO, |all, (_, k)| gcd(&all, k));
        Reason::Sum(terms.into_iter().map(|(reason, k)| (reason, k / &divisor)).collect())
    }

    fn reason(&self, number: u32) -> Option<&Reason> {
        self.reasons.binary_search_by_key(&number, |it| it.0).ok().map(|at| &self.reasons[at].1)
    }

    /// A proof that these forms cannot all be natural too.
    pub fn refute(&self, negated_goals: &[Form]) -> Option<FarkasProof> {
        let mut all = self.clone();
        for (form, i) in negated_goals.iter().zip(0..) {
            if let Err(proof) =
                all.learn(&Premise::AtLeast0(form.clone()), &Reason::Given(Given::NegatedGoal(i)))
            {
                return Some(proof);
            }
        }
        all.by_cases(&mut 0)
    }

    fn holds(&self, premise: &Premise, point: &Vector) -> bool {
        match premise {
            Premise::AtLeast0(form) => !is_negative(&self.space.value(&form.rounded(), point)),
            Premise::Or(first, second) => {
                [first, second].iter().any(|side| side.iter().all(|it| self.holds(it, point)))
            }
        }
    }

    /// Splits on an alternative that the point at hand violates. A case that makes no use of its
    /// own premises is a proof of the whole.
    fn by_cases(mut self, splits: &mut u32) -> Option<FarkasProof> {
        let point = self.tableau.point();
        let violated = self
            .alternatives
            .iter()
            .position(|it| !self.holds(&it.0, &point))
            .filter(|_| *splits < SPLITS)?;
        let chosen = self.alternatives.remove(violated);
        let (Premise::Or(first, second), reason) = &*chosen else { return None };
        *splits += 1;
        let (split, mut cases) = (*splits, vec![]);
        for side in [first, second] {
            let mut case = self.clone();
            let learnt = side.iter().zip(0..).try_for_each(|(premise, i)| {
                case.learn(premise, &Reason::Given(Given::Case(split, i)))
            });
            let proof = learnt.err().or_else(|| case.by_cases(splits))?;
            if !proof.needs_case(split) {
                return Some(proof);
            }
            cases.push((side.len(), proof));
        }
        Some(FarkasProof::Cases(reason.clone(), split, Box::new(cases.try_into().ok()?)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::flow::logic::PathCondition;
    use crate::analysis::flow::logic::{Measure, Sym};

    #[test]
    fn a_size_is_bounded_case_by_case() {
        let (x, mut refuter) = (Sym::Slot(1), Refuter::new(&Meter::default()));
        let (value, size) = (Form::of(x, Measure::Val), Form::of(x, Measure::Size));
        for (premise, i) in [
            Law::Sign(x).stated(&PathCondition::default()),
            Premise::AtLeast0(value.offset(3)),
            Premise::AtLeast0((-&value).offset(5)),
        ]
        .iter()
        .zip(0..)
        {
            refuter.learn(premise, &Reason::Given(Given::Consequence(i))).unwrap();
        }
        assert!(matches!(refuter.refute(&[size.offset(-6)]), Some(FarkasProof::Cases(..))));
        assert!(refuter.refute(&[size.offset(-5)]).is_none());
    }
}
