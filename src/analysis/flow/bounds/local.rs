//! Upper bounds on an edge, in terms of the inputs and of what has been bounded so far.
//!
//! Each such parameter is given a large number as its value. The multipliers that prove the
//! greatest value of a form then say which parameters bound it, and they prefer a low degree.

use std::collections::{BTreeMap, BTreeSet};

use crate::analysis::flow::logic::{
    Atom, Form, Known, Law, Measure, Monomial, PathCondition, Polyhedra, Premise, Reason, Sym,
};
use crate::analysis::flow::measures::Model;
use crate::analysis::flow::system::{by_law, linear, monomials, premises};
use crate::arithmetic::linear::{Int, Least, Row, Unknown, ceil, floor, is_negative, is_positive};

/// How far a factor is followed in the search for its bound.
const DEPTH: usize = 3;

/// The value of each parameter.
pub type Values<'v> = &'v dyn Fn(Atom) -> Int;

/// What is known on one edge.
pub struct LocalBounds {
    /// Each with the number of potentials that it may rest on.
    pub premises: Vec<Known>,
    pub needs: Vec<usize>,
    /// Without any bound or value.
    pub plain: Polyhedra,
    /// How many premises that has.
    plain_premises: usize,
    /// By the alternatives of maxima that it takes in.
    capped: BTreeMap<Vec<usize>, Capped>,
    /// The products that have no bound yet.
    products: Vec<Monomial>,
    spread: BTreeSet<Sym>,
    /// Whether the measures of inputs are parameters.
    for_cost: bool,
}

/// The polyhedra in which each parameter is at most its value.
struct Capped {
    polyhedra: Polyhedra,
    /// How many premises it has, and its constraints that give a product of parameters its value.
    applied: usize,
    valued: BTreeMap<u32, Monomial>,
    /// Whether the values have ruled out a case that can occur.
    spoilt: bool,
}

pub fn value_of(form: &Form, values: Values) -> Int {
    form.terms()
        .iter()
        .map(|(monomial, k)| monomial.iter().fold(k.clone(), |all, &atom| all * values(atom)))
        .sum()
}

/// Without those that another one covers.
pub fn highest(mut local_bounds: Vec<Form>) -> Vec<Form> {
    local_bounds.sort();
    local_bounds.dedup();
    let is_covered = |local_bound: &Form| {
        local_bound.is_zero()
            || local_bounds
                .iter()
                .any(|other| other != local_bound && other.cover(local_bound) == *other)
    };
    local_bounds.iter().filter(|local_bound| !is_covered(local_bound)).cloned().collect()
}

impl LocalBounds {
    pub fn new(
        mut all: Vec<Known>,
        known: &PathCondition,
        wanted: &[Form],
        for_cost: bool,
        model: &Model,
    ) -> Self {
        let (plain, applied) = (premises::polyhedra(&all, model), all.len());
        let present = monomials(&all, wanted);
        let products = present
            .iter()
            .filter(|it| it.len() > 1 && !it.iter().all(|atom| atom.is_parameter(for_cost)))
            .map(|it| (*it).clone())
            .collect();
        let atoms: BTreeSet<Atom> = present.into_iter().flatten().copied().collect();
        all.extend(premises::of_inputs(known, atoms.into_iter()));
        LocalBounds {
            needs: vec![0; all.len()],
            premises: all,
            plain,
            plain_premises: applied,
            capped: BTreeMap::new(),
            products,
            spread: BTreeSet::new(),
            for_cost,
        }
    }

    /// Takes in size bounds at the start of the edge, from the first `count` potentials.
    pub fn learn(&mut self, size_bounds: Vec<Known>, known: &PathCondition, count: usize) {
        let bounded: Vec<Atom> = linear(&size_bounds).flat_map(|(form, _)| form.atoms()).collect();
        self.premises.extend(size_bounds);
        for atom in bounded {
            let Atom::Of(sym @ Sym::Slot(_), Measure::Len | Measure::Largest(1)) = atom else {
                continue;
            };
            let factors = [Measure::Len, Measure::Largest(1)].map(|measure| Atom::Of(sym, measure));
            if !self.spread.contains(&sym)
                && factors.iter().all(|&it| self.upper_bound(it, 1).is_some())
            {
                self.spread.insert(sym);
                self.premises.push(by_law(known, Law::Spread(sym)));
                self.products.push(factors.into_iter().collect());
            }
        }
        for monomial in std::mem::take(&mut self.products) {
            match self.product_bounds(&monomial) {
                Some(rows) => self
                    .premises
                    .extend(rows.map(|(form, reason)| (Premise::AtLeast0(form), reason))),
                None => self.products.push(monomial),
            }
        }
        self.needs.resize(self.premises.len(), count);
    }

    /// A form over parameters that is at least the atom, which has no sign, with the reason for their difference.
    fn upper_bound(&self, atom: Atom, depth: usize) -> Option<(Form, Reason)> {
        if atom.is_parameter(self.for_cost) {
            return Some((atom.into(), Reason::Law(Law::Square(Form::ZERO))));
        }
        let rows = linear(&self.premises)
            .rev()
            .filter(|(form, _)| depth > 0 && form.coefficient(&[atom]) == Some(&Int::NEG_ONE));
        rows.into_iter().find_map(|(form, reason)| {
            let (mut top, mut terms) =
                (Form::constant(form.constant_part()), vec![(reason.clone(), Int::ONE)]);
            for (monomial, k) in form.varying().iter().filter(|term| term.0[..] != [atom]) {
                let other =
                    Some(monomial[0]).filter(|other| monomial.len() == 1 && other.is_unsigned())?;
                if is_negative(k) {
                    terms.push((Reason::Law(Law::Natural(other)), -k));
                } else {
                    let (its, why) = self.upper_bound(other, depth - 1)?;
                    top = &top + &its.scaled(k);
                    terms.extend((!other.is_parameter(self.for_cost)).then(|| (why, k.clone())));
                }
            }
            Some((top, Reason::Sum(terms.into())))
        })
    }

    /// Rows that put a product between a form over parameters and its negation.
    fn product_bounds(&self, monomial: &Monomial) -> Option<[(Form, Reason); 2]> {
        let factor = |&atom: &Atom| {
            let size =
                if atom.is_unsigned() { atom } else { Atom::Of(atom.subject(), Measure::Size) };
            let (top, why) = self.upper_bound(size, DEPTH)?;
            let laws = match atom.is_unsigned() {
                true => [
                    why.clone(),
                    Reason::Sum(
                        [(why, Int::ONE), (Reason::Law(Law::Natural(atom)), 2.into())].into(),
                    ),
                ],
                false => [Law::Within(atom), Law::Negated(atom.subject())]
                    .map(|law| why.clone().plus(Reason::Law(law))),
            };
            let [under, over] = laws;
            Some([(&top - &atom.into(), under), (&top + &atom.into(), over)])
        };
        let sum =
            |a: &(Form, Reason), b: &(Form, Reason), c: &(Form, Reason), d: &(Form, Reason)| {
                (&(&a.0 * &b.0) + &(&c.0 * &d.0), a.1.times(&b.1).plus(c.1.times(&d.1)))
            };
        let mut rows = factor(&monomial[0])?;
        for atom in monomial.iter().skip(1).take_while(|_| monomial.len() <= 6) {
            let ([under, over], [less, more]) = (&rows, &factor(atom)?);
            rows = [sum(under, more, over, less), sum(under, less, over, more)];
        }
        Some(rows)
    }

    /// The alternatives of the maxima that the form may depend on.
    fn maxima(&self, form: &Form) -> Vec<usize> {
        let plain = &self.premises[..self.plain_premises];
        if plain.iter().all(|it| it.0.maximum().is_none()) {
            return vec![];
        }
        let signed = |form: &Form, sign: bool| -> Vec<Atom> {
            form.terms()
                .iter()
                .filter(|term| is_positive(&term.1) == sign)
                .flat_map(|term| term.0.clone())
                .collect()
        };
        let numbers = form
            .atoms()
            .filter(|atom| !atom.is_unsigned())
            .map(|atom| Atom::Of(atom.subject(), Measure::Size));
        let mut above: BTreeSet<Atom> = signed(form, true).into_iter().chain(numbers).collect();
        for _ in 0..2 {
            for (premise, _) in plain {
                premise.each_form(&mut |row| {
                    if signed(row, false).iter().any(|atom| above.contains(atom)) {
                        above.extend(signed(row, true));
                    }
                });
            }
        }
        (0..plain.len())
            .filter(|&i| {
                plain[i].0.maximum().is_some_and(|whole| {
                    above.contains(&whole) && matches!(whole.subject(), Sym::Fresh(_, 0))
                })
            })
            .collect()
    }

    /// `form` is about to be asked about.
    fn capped(&mut self, form: &Form, values: Values) -> Option<&mut Capped> {
        let maxima = self.maxima(form);
        let capped = self.capped.entry(maxima).or_insert_with_key(|maxima| {
            let mut polyhedra = self.plain.clone();
            maxima.iter().for_each(|&i| polyhedra.assume(&self.premises[i].0));
            Capped {
                polyhedra,
                applied: self.plain_premises,
                valued: BTreeMap::new(),
                spoilt: false,
            }
        });
        let Capped { polyhedra, applied, valued, spoilt } = capped;
        let is_new =
            *applied < self.premises.len() || form.atoms().any(|it| it.is_parameter(self.for_cost));
        self.premises[*applied..].iter().for_each(|(premise, _)| polyhedra.assume(premise));
        *applied = self.premises.len();
        if is_new || valued.is_empty() {
            polyhedra.space.row(form);
            let parameters = polyhedra
                .space
                .monomials()
                .map(|it| it.0)
                .filter(|it| it.iter().all(|atom| atom.is_parameter(self.for_cost)));
            let missing: BTreeSet<Monomial> =
                parameters.filter(|it| !valued.values().any(|done| done == *it)).cloned().collect();
            for monomial in missing {
                let (product, cases) =
                    (Form::term(monomial.clone(), Int::ONE), polyhedra.cases.len());
                valued.insert(
                    polyhedra.require(&(-&product).offset(value_of(&product, values))),
                    monomial,
                );
                *spoilt |= polyhedra.cases.len() < cases;
            }
        }
        Some(capped).filter(|it| !it.spoilt)
    }

    /// The polyhedra in which each parameter is at most its value.
    pub fn polyhedra(&mut self, form: &Form, values: Values) -> Option<Polyhedra> {
        Some(self.capped(form, values)?.polyhedra.clone())
    }

    /// For each case, a local bound that is at least the form if there is one.
    pub fn of(&mut self, form: &Form, values: Values) -> Option<Vec<Option<Form>>> {
        let Capped { polyhedra, valued, .. } = self.capped(form, values)?;
        let row = polyhedra.space.row(&-form);
        let greatest =
            Vec::from_iter(polyhedra.cases.iter_mut().map(
                |case| match case.minimise(row.clone()) {
                    Least::At(least) => Some(least),
                    Least::Unbounded(_) => None,
                },
            ));
        let local_bound = |least: Row| {
            let (mut local_bound, mut rest) = (Form::ZERO, -&least.constant);
            for (unknown, k) in &least.terms {
                let Unknown::Natural(number) = unknown else { continue };
                let Some(monomial) = valued.get(number) else { continue };
                rest -= value_of(&Form::term(monomial.clone(), k.clone()), values);
                local_bound =
                    &local_bound + &Form::term(monomial.clone(), ceil(k, &least.denominator));
            }
            if is_positive(&rest) {
                local_bound.offset(floor(&rest, &least.denominator))
            } else {
                local_bound
            }
        };
        Some(greatest.into_iter().map(|least| least.map(local_bound)).collect())
    }
}
