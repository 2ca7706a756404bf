//! What a run that is followed knows of the items of its arrays: `coq/Runs/Bands.v`, case for case.

use super::operators::equal;
use crate::analysis::flow::logic::{
    Contract, Fact, Form, Measure, PathCondition, Sort, Sym, rename,
};
use crate::arithmetic::linear::is_negative;

/// A function of the index.
#[derive(Clone, Debug, PartialEq)]
pub struct Line {
    pub slope: i64,
    pub intercept: Form,
}

/// `sign` times the measure of the item, plus `limit` at its index, is not negative.
#[derive(Clone, Debug, PartialEq)]
pub struct Claim {
    pub sign: i64,
    pub measure: Measure,
    pub limit: Line,
}

/// The claims hold at each index at which `span` is not negative.
#[derive(Clone, Debug, PartialEq)]
pub struct Band {
    pub array: Sym,
    pub span: Line,
    pub claims: Vec<Claim>,
}

/// One of them holds. The first fact of each is its latest.
pub type Cases = Vec<Vec<Fact>>;

impl Line {
    /// As a span, it has each index.
    pub const ZERO: Line = Line { slope: 0, intercept: Form::ZERO };

    fn at(&self, index: &Form) -> Form {
        &index.scaled(&self.slope.into()) + &self.intercept
    }
}

impl Claim {
    fn on(&self, index: &Form, item: Sym) -> Form {
        &Form::of(item, self.measure).scaled(&self.sign.into()) + &self.limit.at(index)
    }
}

impl Band {
    /// In the terms of a path that leaves its location, or that passes it these for its slots.
    pub fn carried(&self, known: &PathCondition, passed: Option<&[Sym]>) -> Band {
        let line = |Line { slope, intercept }: &Line| Line {
            slope: *slope,
            intercept: passed
                .map_or_else(|| known.before(intercept), |it| known.after(it, intercept)),
        };
        let claims = self.claims.iter().map(|it| Claim { limit: line(&it.limit), ..*it });
        let array = passed.map_or(self.array, |it| rename(it, self.array));
        Band { array, span: line(&self.span), claims: claims.collect() }
    }

    pub fn forms(&self) -> impl Iterator<Item = &Form> {
        self.claims.iter().map(|it| &it.limit).chain([&self.span]).map(|it| &it.intercept)
    }

    /// Each way in which an item could break a claim, with the position of that. All are carried.
    pub fn breaches(&self, known: &PathCondition, earlier: &[Band]) -> Vec<(usize, PathCondition)> {
        let index = Form::of(Sym::AnyIndex, Measure::Val);
        let length = known.measured(self.array, Measure::Len);
        let inside = [self.span.at(&index), index.below(&length), index.clone()];
        let inside = known.with_all(inside.map(Fact::Nonneg).into());
        let cases = Origins { known, bands: earlier, item: Sym::AnyItem }.of(self.array, &index);
        let each = cases.into_iter().flat_map(|origin| {
            let known = inside.with_all(origin);
            let broken = self.claims.iter().map(|it| it.on(&index, Sym::AnyItem).negated());
            broken.map(move |form| known.with(Fact::Nonneg(form))).enumerate()
        });
        each.collect()
    }
}

/// The ways in which an item may have come about.
struct Origins<'o> {
    known: &'o PathCondition,
    bands: &'o [Band],
    item: Sym,
}

fn blank() -> Cases {
    vec![vec![]]
}

fn prefixed(facts: &[Fact], cases: Cases) -> Cases {
    cases.into_iter().map(|case| [facts, &case].concat()).collect()
}

fn given(form: Form, cases: Cases) -> Cases {
    match form.as_constant() {
        Some(number) if is_negative(&number) => vec![],
        Some(_) => cases,
        None => prefixed(&[Fact::Nonneg(form)], cases),
    }
}

impl Origins<'_> {
    fn alike(&self, other: Sym) -> Cases {
        let measure = if self.known.number(other).is_some() { Measure::Val } else { Measure::Len };
        let same = equal(&Form::of(self.item, measure), &self.known.measured(other, measure));
        vec![same.map(Fact::Nonneg).into()]
    }

    fn by_bands(&self, array: Sym, index: &Form) -> Cases {
        self.bands.iter().rev().filter(|it| it.array == array).fold(blank(), |others, band| {
            let claims = band.claims.iter().map(|it| Fact::Nonneg(it.on(index, self.item)));
            let (span, inside) =
                (band.span.at(index), prefixed(&Vec::from_iter(claims), others.clone()));
            [given(span.clone(), inside), given(span.negated(), others)].concat()
        })
    }

    /// It goes back through the facts to an array of the location.
    fn of(&self, array: Sym, index: &Form) -> Cases {
        let made = self.known.facts().filter_map(on_arrays).find(|it| it.2 == array);
        match made.map(|it| (it.0, it.1)) {
            None => self.by_bands(array, index),
            Some((Contract::Items, [])) => vec![],
            Some((Contract::Items, &[only]) | (Contract::Filled, &[_, only])) => self.alike(only),
            Some((Contract::WithItem, &[new, old, at])) => {
                let (before, at) = (self.of(old, index), self.known.val(at));
                if before == blank() {
                    return before;
                }
                let same = given(index - &at, given(&at - index, self.alike(new)));
                [same, given(index.below(&at), before.clone()), given(at.below(index), before)]
                    .concat()
            }
            Some((Contract::Slice, &[old, from, _])) => {
                self.of(old, &(index + &self.known.val(from)))
            }
            Some((Contract::Join, &[front, back])) => {
                let (before, length) =
                    (self.of(front, index), self.known.measured(front, Measure::Len));
                if before == blank() {
                    return before;
                }
                let beyond = index - &length;
                [given(beyond.negated(), before), given(beyond.clone(), self.of(back, &beyond))]
                    .concat()
            }
            Some(_) => blank(),
        }
    }
}

fn on_arrays(fact: &Fact) -> Option<(Contract, &[Sym], Sym)> {
    match fact {
        Fact::Yields(Contract::Arithmetic(_) | Contract::Add, ..) => None,
        Fact::Yields(contract, operands, result) => Some((*contract, operands, *result)),
        _ => None,
    }
}

/// What a path learns if its latest fact is an operation on arrays. The bands are those of its location.
pub fn learnt(known: &PathCondition, bands: &[Band]) -> Option<Cases> {
    let (contract, operands, result) = on_arrays(known.facts().next()?)?;
    let item = |array: Sym| known.sort(array).item();
    let sort = match (contract, operands) {
        (Contract::Item, &[array, index]) => {
            let own = match item(array) {
                Sort::Exactly(number) => Some(Fact::Integer(result, Form::constant(number))),
                Sort::AnyInteger => Some(Fact::Integer(result, Form::of(result, Measure::Val))),
                Sort::Never => Some(Fact::Nonneg(Form::constant(-1))),
                Sort::Unsorted => None,
                rows => Some(Fact::Holding(rows, result)),
            };
            let bands = &Vec::from_iter(bands.iter().map(|it| it.carried(known, None)));
            let cases = Origins { known, bands, item: result }.of(array, &known.val(index));
            return Some(prefixed(own.as_slice(), cases));
        }
        (Contract::Items, _) => Sort::rows(operands.iter().map(|&it| known.sort(it))),
        (Contract::Filled, &[_, only]) => Sort::rows([known.sort(only)]),
        (Contract::WithItem, &[new, old, _]) => Sort::rows([known.sort(new), item(old)]),
        (Contract::Slice, &[old, ..]) => Sort::rows([item(old)]),
        _ => Sort::rows(operands.iter().copied().map(item)),
    };
    Some(vec![vec![Fact::Holding(sort, result)]])
}
