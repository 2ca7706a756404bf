//! Upper bounds on an edge, in terms of the inputs and of what has been bounded so far.
//!
//! Each such parameter is given a large number as its value. The multipliers that prove the
//! greatest value of a form then say which parameters bound it, and they prefer a low degree.

use std::collections::{BTreeMap, BTreeSet};

use super::consequences::{Law, Premise};
use super::farkas::{Known, Reason};
use super::form::{Atom, Form, Measure, Monomial, Sym};
use super::knowledge::Knowledge;
use super::premises::{self, by_law, linear, monomials};
use super::region::Region;
use crate::linear::{Int, Least, Row, Unknown, ceil, floor, is_negative, is_positive};

/// How far a factor is followed in the search for its bound.
const DEPTH: usize = 3;

/// The value of each parameter.
pub type Values<'v> = &'v dyn Fn(Atom) -> Int;

/// What is known on one edge.
pub struct Prices {
    /// Each with the number of potentials that it may rest on.
    pub premises: Vec<Known>,
    pub needs: Vec<usize>,
    /// Without any bound or value.
    pub plain: Region,
    /// How many premises that has.
    plain_premises: usize,
    /// By the alternatives of maxima that it takes in.
    priced: BTreeMap<Vec<usize>, Priced>,
    /// The products that have no bound yet.
    products: Vec<Monomial>,
    spread: BTreeSet<Sym>,
}

/// The region in which each parameter is at most its value.
struct Priced {
    region: Region,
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
pub fn highest(mut prices: Vec<Form>) -> Vec<Form> {
    prices.sort();
    prices.dedup();
    let is_covered = |price: &Form| {
        price.is_zero() || prices.iter().any(|other| other != price && other.cover(price) == *other)
    };
    prices.iter().filter(|price| !is_covered(price)).cloned().collect()
}

impl Prices {
    pub fn new(mut all: Vec<Known>, known: &Knowledge, wanted: &[Form]) -> Self {
        let (plain, applied) = (premises::region(&all), all.len());
        let present = monomials(&all, wanted);
        let products = present
            .iter()
            .filter(|it| it.len() > 1 && !it.iter().all(|atom| atom.is_parameter()))
            .map(|it| (*it).clone())
            .collect();
        let atoms: BTreeSet<Atom> = present.into_iter().flatten().copied().collect();
        all.extend(premises::of_inputs(known, atoms.into_iter()));
        Prices {
            needs: vec![0; all.len()],
            premises: all,
            plain,
            plain_premises: applied,
            priced: BTreeMap::new(),
            products,
            spread: BTreeSet::new(),
        }
    }

    /// Takes in limits at the start of the edge, from the first `count` potentials.
    pub fn learn(&mut self, limits: Vec<Known>, known: &Knowledge, count: usize) {
        let bounded: Vec<Atom> = linear(&limits).flat_map(|(form, _)| form.atoms()).collect();
        self.premises.extend(limits);
        for atom in bounded {
            let Atom::Of(sym @ Sym::Slot(_), Measure::Len | Measure::Largest(1)) = atom else {
                continue;
            };
            let factors = [Measure::Len, Measure::Largest(1)].map(|measure| Atom::Of(sym, measure));
            if !self.spread.contains(&sym)
                && factors.iter().all(|&it| self.ceiling(it, 1).is_some())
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
    fn ceiling(&self, atom: Atom, depth: usize) -> Option<(Form, Reason)> {
        if atom.is_parameter() {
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
                    let (its, why) = self.ceiling(other, depth - 1)?;
                    top = &top + &its.scaled(k);
                    terms.extend((!other.is_parameter()).then(|| (why, k.clone())));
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
            let (top, why) = self.ceiling(size, DEPTH)?;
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
    fn priced(&mut self, form: &Form, values: Values) -> Option<&mut Priced> {
        let maxima = self.maxima(form);
        let priced = self.priced.entry(maxima).or_insert_with_key(|maxima| {
            let mut region = self.plain.clone();
            maxima.iter().for_each(|&i| region.assume(&self.premises[i].0));
            Priced { region, applied: self.plain_premises, valued: BTreeMap::new(), spoilt: false }
        });
        let Priced { region, applied, valued, spoilt } = priced;
        let is_new = *applied < self.premises.len() || form.atoms().any(Atom::is_parameter);
        self.premises[*applied..].iter().for_each(|(premise, _)| region.assume(premise));
        *applied = self.premises.len();
        if is_new || valued.is_empty() {
            region.space.row(form);
            let parameters = region
                .space
                .monomials()
                .map(|it| it.0)
                .filter(|it| it.iter().all(|atom| atom.is_parameter()));
            let missing: BTreeSet<Monomial> =
                parameters.filter(|it| !valued.values().any(|done| done == *it)).cloned().collect();
            for monomial in missing {
                let (product, cases) = (Form::term(monomial.clone(), Int::ONE), region.cases.len());
                valued.insert(
                    region.require(&(-&product).offset(value_of(&product, values))),
                    monomial,
                );
                *spoilt |= region.cases.len() < cases;
            }
        }
        Some(priced).filter(|it| !it.spoilt)
    }

    /// The region in which each parameter is at most its value.
    pub fn region(&mut self, form: &Form, values: Values) -> Option<Region> {
        Some(self.priced(form, values)?.region.clone())
    }

    /// For each case, a price that is at least the form if there is one.
    pub fn of(&mut self, form: &Form, values: Values) -> Option<Vec<Option<Form>>> {
        let Priced { region, valued, .. } = self.priced(form, values)?;
        let row = region.space.row(&-form);
        let greatest =
            Vec::from_iter(region.cases.iter_mut().map(|case| match case.minimise(row.clone()) {
                Least::At(least) => Some(least),
                Least::Unbounded(_) => None,
            }));
        let price = |least: Row| {
            let (mut price, mut rest) = (Form::ZERO, -&least.constant);
            for (unknown, k) in &least.terms {
                let Unknown::Natural(number) = unknown else { continue };
                let Some(monomial) = valued.get(number) else { continue };
                rest -= value_of(&Form::term(monomial.clone(), k.clone()), values);
                price = &price + &Form::term(monomial.clone(), ceil(k, &least.denominator));
            }
            if is_positive(&rest) { price.offset(floor(&rest, &least.denominator)) } else { price }
        };
        Some(greatest.into_iter().map(|least| least.map(price)).collect())
    }
}
