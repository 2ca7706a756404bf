//! The search for a hint that `proves` in `coq/Arithmetic/Compare.v` accepts.
//!
//! A goal is its slack: the right side less the left, multiplied out. Each
//! step changes the slack exactly as Coq's does, so a hint found is a hint accepted.

use num_bigint::BigInt;
use num_traits::{One, Signed};

use super::samples::plausible;
use super::{Claim, Hint, Inequality, Monomial, Normal, Poly};

/// How hard to try.
#[derive(Clone, Copy)]
pub(super) struct Effort {
    /// The terms of all the goals that are visited.
    pub work: usize,
    /// How often to split on the order of two sizes, in a goal of at most `split_terms` terms.
    pub splits: u32,
    pub split_terms: usize,
}

const THOROUGH: Effort = Effort { work: 300_000, splits: 8, split_terms: 200 };
const BRIEF: Effort = Effort { work: 3_000, splits: 1, split_terms: 6 };
/// The most steps on one branch of a hint.
const DEEPEST: usize = 300;

/// A hint for the claim, if one is found. Of the hypotheses it uses those
/// that bound a variable from below, in order.
pub fn prove(claim: &Claim) -> Option<Hint> {
    prove_claim(claim, THOROUGH)
}

/// The same by a short search: for a step that can be done without.
pub fn prove_briefly(claim: &Claim) -> Option<Hint> {
    prove_claim(claim, BRIEF)
}

fn prove_claim(claim: &Claim, effort: Effort) -> Option<Hint> {
    let lower_bound = claim.given.iter().enumerate().find_map(|(i, hypothesis)| {
        let x = hypothesis.right.as_var().filter(|&x| !hypothesis.left.mentions(|y| y == x))?;
        Some((i, x, hypothesis.left.clone()))
    });
    let Some((i, x, least)) = lower_bound else {
        return prove_slack(&slack(&claim.goal)?, effort);
    };
    let shifted = |inequality: &Inequality| inequality.map(|side| shift(side, x, &least));
    let rest =
        Claim { given: claim.given.iter().map(shifted).collect(), goal: shifted(&claim.goal) };
    Some(Hint::Shift(x, least, hypothesis(i), Box::new(prove_claim(&rest, effort)?)))
}

pub(super) fn prove_slack(slack: &Normal, effort: Effort) -> Option<Hint> {
    if slack.terms().all(|(_, k)| k.is_positive()) {
        return Some(Hint::Done);
    }
    if !plausible(slack) {
        return None;
    }
    let mut prover = Prover { work: effort.work, depth: 0 };
    let has_maximum = slack.terms().any(|(m, k)| k.is_positive() && m.maxima().next().is_some());
    let splits = if slack.terms().count() <= effort.split_terms { effort.splits } else { 0 };
    prover.search(slack, 0).or_else(|| {
        let doubled = has_maximum.then(|| prover.search(&slack.clone().plus(slack.clone()), 0));
        let doubled = doubled.flatten().map(|hint| Hint::Double(Box::new(hint)));
        doubled.or_else(|| (1..=splits).find_map(|splits| prover.search(slack, splits)))
    })
}

/// The right side less the left.
pub fn slack(goal: &Inequality) -> Option<Normal> {
    Some(Normal::of(&goal.right)?.minus(&Normal::of(&goal.left)?))
}

pub(super) fn shift(poly: &Poly, x: u32, least: &Poly) -> Poly {
    poly.replace(&Poly::var(x), &(least.clone() + Poly::var(x)))
}

fn hypothesis(i: usize) -> Box<Hint> {
    Box::new(Hint::Use(Poly::one(), i, Box::new(Hint::Done)))
}

/// The slack once `amount` times `step` is spent.
fn spend(slack: &Normal, amount: &Normal, step: &Inequality) -> Option<Normal> {
    Some(slack.clone().minus(&amount.times(&self::slack(step)?)?))
}

struct Prover {
    work: usize,
    depth: usize,
}

impl Prover {
    fn search(&mut self, slack: &Normal, splits: u32) -> Option<Hint> {
        let deficit = slack.deficit();
        if deficit.is_zero() {
            return Some(Hint::Done);
        }
        self.work = self.work.saturating_sub(slack.terms().count());
        if self.work == 0 || self.depth == DEEPEST || !plausible(slack) {
            return None;
        }
        self.depth += 1;
        let hint = self.step(slack, &deficit, splits);
        self.depth -= 1;
        hint
    }

    fn step(&mut self, slack: &Normal, deficit: &Normal, splits: u32) -> Option<Hint> {
        let maxima = deficit.terms().flat_map(|(m, _)| m.maxima().map(move |atom| (m, atom)));
        match maxima.max_by_key(|(_, atom)| atom.size()) {
            Some((wanting, maximum)) => self
                .swap(slack, wanting, maximum, splits)
                .or_else(|| self.pick(slack, wanting, true))
                .or_else(|| self.split(slack, maximum, splits)),
            None => {
                let (wanting, _) = deficit.terms().max_by_key(|(m, _)| m.atoms().len())?;
                self.pick(slack, wanting, false).or_else(|| self.order(slack, wanting, splits))
            }
        }
    }

    /// Pays for a maximum on the left with a larger one on the right, or with all its cases.
    fn swap(
        &mut self,
        slack: &Normal,
        wanting: &Monomial,
        largest: &Poly,
        splits: u32,
    ) -> Option<Hint> {
        let (needed, surplus) = (-slack.coefficient(wanting), slack.surplus());
        let mut offers: Vec<(usize, Inequality, BigInt)> = vec![];
        for (monomial, coefficient) in
            surplus.terms().filter(|(m, _)| m.atoms().len() == wanting.atoms().len())
        {
            // Each swap makes the two monomials agree in one more factor.
            let (own, other) = (wanting.beyond(monomial), monomial.beyond(wanting));
            let Some(maximum) = own.maxima().max_by_key(|atom| atom.size()) else { continue };
            let vars = maximum.vars();
            let fits = |larger: &&Poly| vars.iter().all(|&x| larger.mentions(|y| y == x));
            let offer = |larger: &Poly| {
                (
                    own.atoms().len(),
                    Inequality::new(maximum.clone(), larger.clone()),
                    coefficient.min(&needed).clone(),
                )
            };
            offers.extend(other.maxima().filter(fits).map(offer));
        }
        offers.sort_by_key(|(distance, step, _)| (*distance, step.right.size()));
        let cases: Option<Vec<Normal>> = largest.cases().iter().map(Normal::of).collect();
        let cover = cases?.iter().fold(Normal::default(), Normal::cover);
        if cover.within(&surplus.quotient(&wanting.without(largest)?)) {
            offers.push((0, Inequality::new(largest.clone(), cover.written()), needed));
        }
        offers.into_iter().find_map(|(_, step, amount)| {
            self.work = self.work.checked_sub(2)?;
            let amount = Normal::term(wanting.without(&step.left)?, amount);
            let (gap, after) = (self::slack(&step)?, spend(slack, &amount, &step)?);
            (plausible(&gap) && plausible(&after)).then_some(())?;
            let why = self.split(&gap, &step.left, 0)?;
            let rest = self.search(&after, splits)?;
            Some(Hint::Swap(amount.written(), step, Box::new(why), Box::new(rest)))
        })
    }

    /// Lowers a maximum on the right to one of its cases, to pay for `wanting`.
    /// With `verbatim`, only a case that holds the maxima of `wanting` will do.
    fn pick(&mut self, slack: &Normal, wanting: &Monomial, verbatim: bool) -> Option<Hint> {
        let vars = wanting.written(&One::one()).vars();
        let needed = -slack.coefficient(wanting);
        for (monomial, coefficient) in slack.terms().filter(|(_, k)| k.is_positive()) {
            if !vars.iter().all(|&x| monomial.mentions(|y| y == x)) {
                continue;
            }
            let mut maxima: Vec<&Poly> = monomial.maxima().collect();
            maxima.dedup();
            let mut amounts =
                vec![coefficient.min(&needed).clone(), coefficient.clone(), BigInt::one()];
            amounts.dedup();
            for maximum in maxima {
                let cofactor = monomial.without(maximum)?;
                for (i, case) in maximum.cases().into_iter().enumerate() {
                    let supplied =
                        |&x: &u32| case.mentions(|y| y == x) || cofactor.mentions(|y| y == x);
                    let holds_maxima =
                        || case.size() >= wanting.maxima().map(Poly::size).max().unwrap_or(0);
                    if !vars.iter().all(supplied) || verbatim && !holds_maxima() {
                        continue;
                    }
                    let step = Inequality::new(case, maximum.clone());
                    for amount in &amounts {
                        let amount = Normal::term(cofactor.clone(), amount.clone());
                        if let Some(rest) = self.search(&spend(slack, &amount, &step)?, 0) {
                            return Some(Hint::Pick(
                                amount.written(),
                                maximum.clone(),
                                i,
                                Box::new(rest),
                            ));
                        }
                        self.work.checked_sub(1)?;
                    }
                }
            }
        }
        None
    }

    /// Takes the cases of the largest maximum on the left one by one.
    fn split(&mut self, slack: &Normal, maximum: &Poly, splits: u32) -> Option<Hint> {
        let (left, right) = (slack.deficit().written(), slack.surplus());
        let each = maximum.cases().into_iter().map(|case| {
            self.search(&right.clone().minus(&Normal::of(&left.replace(maximum, &case))?), splits)
        });
        Some(Hint::Split(maximum.clone(), each.collect::<Option<_>>()?))
    }

    /// Splits on whether a size is 0, or on which of two sizes is the larger.
    fn order(&mut self, slack: &Normal, wanting: &Monomial, splits: u32) -> Option<Hint> {
        let splits = splits.checked_sub(1).filter(|_| self.work > 0)?;
        let goal = Inequality::new(slack.deficit().written(), slack.surplus().written());
        let vars = wanting.written(&One::one()).vars();
        let others = goal.right.vars();
        let mut shifted = |x: u32, least: Poly| {
            self.work.checked_sub(1)?;
            let rest =
                self.search(&self::slack(&goal.map(|side| shift(side, x, &least)))?, splits)?;
            Some(Box::new(Hint::Shift(x, least, hypothesis(0), Box::new(rest))))
        };
        for &x in &vars {
            for &y in others.iter().filter(|&&y| y != x && (y > x || !vars.contains(&y))) {
                let Some(first) = shifted(y, Poly::var(x)) else { continue };
                let Some(second) = shifted(x, Poly::var(y) + Poly::one()) else { continue };
                return Some(Hint::Order(
                    Inequality::new(Poly::var(x), Poly::var(y)),
                    first,
                    second,
                ));
            }
        }
        let candidates = if vars.is_empty() { &others } else { &vars };
        candidates.iter().find_map(|&x| {
            let positive = Inequality::new(Poly::one(), Poly::var(x));
            let rest =
                self.search(&self::slack(&goal.map(|side| shift(side, x, &Poly::one())))?, splits)?;
            let first = Hint::Shift(x, Poly::one(), hypothesis(0), Box::new(rest));
            Some(Hint::Order(positive, Box::new(first), Box::new(self.at_zero(slack, x, splits)?)))
        })
    }

    /// Proves the goal from the hypothesis `x + 1 <= 1`, which makes each multiple of `x` free.
    fn at_zero(&mut self, slack: &Normal, x: u32, splits: u32) -> Option<Hint> {
        let atom = Monomial::of([Poly::var(x)]);
        let free = slack.deficit().quotient(&atom);
        let rest = slack.clone().plus(free.times(&Normal::atom(Poly::var(x)))?);
        Some(Hint::Use(free.written(), 0, Box::new(self.search(&rest, splits)?)))
    }
}
