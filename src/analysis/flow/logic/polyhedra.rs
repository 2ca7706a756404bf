//! The values that meet some premises, as a union of polyhedra. Each monomial is one dimension.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::form::{Form, Monomial};
use super::premise::Premise;
use crate::arithmetic::linear::{
    Int, Least, Meter, Row, Tableau, Unknown, Vector, ceil, is_negative,
};

/// The most polyhedra in a polyhedra. An alternative that would make more is left out.
const CASES: usize = 48;

/// Numbers the dimensions and the constraints. A monomial that has no sign is a natural unknown.
#[derive(Clone, Default)]
pub struct Space {
    dimensions: Rc<FxHashMap<Monomial, Unknown>>,
    numbers: u32,
}

#[derive(Clone)]
pub struct Polyhedra {
    pub space: Space,
    pub cases: Vec<Tableau>,
}

impl Space {
    pub fn number(&mut self) -> u32 {
        self.numbers += 1;
        self.numbers
    }

    pub fn row(&mut self, form: &Form) -> Row {
        let mut dimension = |monomial: &Monomial| match self.dimensions.get(monomial) {
            Some(&known) => known,
            None => {
                let kind = if monomial.iter().all(|atom| atom.is_unsigned()) {
                    Unknown::Natural
                } else {
                    Unknown::Free
                };
                let fresh = kind(self.number());
                Rc::make_mut(&mut self.dimensions).insert(monomial.clone(), fresh);
                fresh
            }
        };
        Row::new(
            form.varying().iter().map(|(monomial, k)| (dimension(monomial), k.clone())).collect(),
            form.constant_part(),
        )
    }

    pub fn monomials(&self) -> impl Iterator<Item = (&Monomial, Unknown)> {
        self.dimensions.iter().map(|(monomial, unknown)| (monomial, *unknown))
    }

    /// The value at a point, times its denominator, or the slope in a direction.
    pub fn value(&self, form: &Form, at: &Vector) -> Int {
        let terms = form
            .varying()
            .iter()
            .filter_map(|(monomial, k)| Some(at.get(*self.dimensions.get(monomial)?)? * k));
        terms.sum::<Int>() + form.constant_part() * &at.denominator
    }
}

impl Polyhedra {
    /// All values.
    pub fn new(meter: &Meter) -> Self {
        Polyhedra { space: Space::default(), cases: vec![Tableau::new(meter)] }
    }

    pub fn is_empty(&self) -> bool {
        self.cases.is_empty()
    }

    /// Keeps the values at which the form is not negative. Yields the number of that constraint.
    pub fn require(&mut self, form: &Form) -> u32 {
        let (row, number) = (self.space.row(&form.rounded()), self.space.number());
        self.cases.retain_mut(|case| case.constrain(number, row.clone()).is_ok());
        number
    }

    pub fn assume(&mut self, premise: &Premise) {
        match premise {
            Premise::AtLeast0(form) => drop(self.require(form)),
            Premise::Or(first, second) => {
                let mut all = vec![];
                for case in std::mem::take(&mut self.cases) {
                    let settled = [first, second].iter().any(|side| self.settles(&case, side));
                    if settled || all.len() + 2 > CASES {
                        all.push(case);
                        continue;
                    }
                    let [mut left, mut right] = [first, second].map(|side| {
                        self.cases = vec![case.clone()];
                        side.iter().for_each(|inner| self.assume(inner));
                        std::mem::take(&mut self.cases)
                    });
                    // A case in which the other side holds too lies within that side's.
                    if !left.is_empty() {
                        right.retain(|case| !self.settles(case, first));
                    }
                    if !right.is_empty() {
                        left.retain(|case| !self.settles(case, second));
                    }
                    all.extend(left.into_iter().chain(right));
                }
                self.cases = all;
            }
        }
    }

    /// Whether this side of an alternative holds anyway.
    fn settles(&mut self, case: &Tableau, side: &[Premise]) -> bool {
        let [Premise::AtLeast0(form)] = side else { return false };
        matches!(case.clone().minimise(self.space.row(form)), Least::At(least) if !is_negative(&least.constant))
    }

    /// The greatest integer that the form is nowhere below, if there is one and the polyhedra is not empty.
    pub fn least(&mut self, form: &Form) -> Option<Int> {
        let (row, mut found) = (self.space.row(form), None::<Int>);
        for case in &mut self.cases {
            let Least::At(least) = case.minimise(row.clone()) else { return None };
            found = found.into_iter().chain([ceil(&least.constant, &least.denominator)]).min();
        }
        found
    }

    pub fn implies(&mut self, form: &Form) -> bool {
        self.is_empty() || self.least(form).is_some_and(|least| !is_negative(&least))
    }

    pub fn allows(&mut self, form: &Form) -> bool {
        !self.implies(&form.negated())
    }

    /// A corner at which the form is negative, or a direction in which it falls.
    pub fn counterexample(&mut self, form: &Form) -> Option<Vector> {
        let row = self.space.row(form);
        self.cases.iter_mut().find_map(|case| match case.minimise(row.clone()) {
            Least::At(least) => is_negative(&least.constant).then(|| case.point()),
            Least::Unbounded(direction) => Some(direction),
        })
    }
}
