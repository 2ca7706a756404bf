//! A bound as people like to read it: factored, and with its order.

use std::collections::BTreeMap;

use num_bigint::BigUint;

use super::{Monomial, Node, Normal, Poly};

/// The most symbols in a polynomial that is factored, and the most terms in an order.
const FACTORED: u32 = 400;
const TERMS: usize = 6;

/// The exponent of each variable.
type Powers = BTreeMap<u32, BigUint>;

/// The terms that no other one is a multiple of. None if they are many.
#[derive(Clone)]
pub struct Order(Option<Vec<Powers>>);

/// An equal polynomial with common factors taken out, wherever `length` says that this is shorter.
pub fn factored(poly: &Poly, length: &impl Fn(&Poly) -> usize) -> Poly {
    let inner =
        |maximum: &Poly| Poly::maximum(maximum.cases().iter().map(|case| factored(case, length)));
    let normal = (poly.size() <= FACTORED)
        .then(|| Normal::with_maxima(poly, &mut |maximum| Some(Normal::atom(inner(maximum)))));
    normal
        .flatten()
        .map(|normal| shortest(&normal, length))
        .filter(|it| length(it) < length(poly))
        .unwrap_or_else(|| poly.clone())
}

fn shortest(sum: &Normal, length: &impl Fn(&Poly) -> usize) -> Poly {
    let holders =
        |atom: &Poly| sum.terms().filter(|(monomial, _)| monomial.atoms().contains(atom)).count();
    let commonest = sum
        .terms()
        .flat_map(|(monomial, _)| monomial.atoms())
        .min_by_key(|&atom| std::cmp::Reverse(holders(atom)));
    let Some(atom) = commonest.filter(|&atom| holders(atom) > 1) else { return sum.written() };
    let (with, without) = (
        sum.filter(|it, _| it.atoms().contains(atom)),
        sum.filter(|it, _| !it.atoms().contains(atom)),
    );
    let all = with.terms().map(|(monomial, _)| monomial.clone());
    let common: Monomial =
        all.reduce(|common, next| common.beyond(&common.beyond(&next))).unwrap_or_default();
    let factors = [common.written(&1u32.into()), shortest(&with.quotient(&common), length)];
    let product = factors.iter().flat_map(Poly::factors).reduce(|a, b| a * b);
    let rest = (!without.is_zero()).then(|| shortest(&without, length).summands());
    let whole = Poly::sum(product.into_iter().chain(rest.into_iter().flatten()));
    if length(&whole) < length(&sum.written()) { whole } else { sum.written() }
}

impl Order {
    pub fn of_variable(x: u32) -> Order {
        Order(Some(vec![Powers::from([(x, 1u32.into())])]))
    }

    pub fn of(poly: &Poly, variable: &impl Fn(u32) -> Order) -> Order {
        let terms = |part: &Poly| Order::of(part, variable).0;
        let product = |a: &Powers, b: &Powers| {
            let mut all = a.clone();
            b.iter().for_each(|(x, n)| *all.entry(*x).or_default() += n);
            all
        };
        let all = || match poly.node() {
            Node::Const(_) => Some(Vec::from_iter((!poly.is_zero()).then(Powers::new))),
            Node::Var(x) => variable(*x).0,
            Node::Add(a, b) | Node::Max(a, b) => Some([terms(a)?, terms(b)?].concat()),
            Node::Mul(a, b) => {
                let others = terms(b)?;
                Some(
                    terms(a)?
                        .iter()
                        .flat_map(|own| others.iter().map(|other| product(own, other)))
                        .collect(),
                )
            }
            // A mixed term of a power is within the sum of the pure ones.
            Node::Pow(a, n) => Some(
                terms(a)?
                    .into_iter()
                    .map(|term| term.into_iter().map(|(x, k)| (x, k * *n)).collect())
                    .collect(),
            ),
        };
        Order(all().map(highest).filter(|terms| terms.len() <= 8 * TERMS))
    }

    /// Such as `O(N^2*M + K)`, for sizes of at least 1.
    pub fn show(&self, name: &impl Fn(u32) -> String) -> Option<String> {
        let power = |(x, n): (&u32, &BigUint)| {
            if *n == 1u32.into() { name(*x) } else { format!("{}^{n}", name(*x)) }
        };
        let term = |powers: &Powers| {
            if powers.is_empty() {
                "1".to_owned()
            } else {
                Vec::from_iter(powers.iter().map(power)).join("*")
            }
        };
        let terms = self.0.as_ref().filter(|terms| (1..=TERMS).contains(&terms.len()))?;
        Some(format!("O({})", Vec::from_iter(terms.iter().map(term)).join(" + ")))
    }
}

fn highest(mut terms: Vec<Powers>) -> Vec<Powers> {
    terms.sort_by_cached_key(|term| {
        (std::cmp::Reverse(term.values().sum::<BigUint>()), term.clone())
    });
    let mut kept: Vec<Powers> = vec![];
    for term in terms {
        if !kept
            .iter()
            .any(|other| term.iter().all(|(x, n)| other.get(x).is_some_and(|most| n <= most)))
        {
            kept.push(term);
        }
    }
    kept
}

#[cfg(test)]
mod tests {
    use super::*;

    fn name(x: u32) -> String {
        ["Rows", "Columns", "Depth"][x as usize].to_owned()
    }

    #[test]
    fn a_common_factor_is_taken_out_only_where_that_is_shorter() {
        let [a, b, c] = [0, 1, 2].map(Poly::var);
        let shown = |poly: Poly| factored(&poly, &|it| it.show(&name).len()).show(&name);
        assert_eq!(
            shown(a.clone() * b.clone() + b.clone() * c.clone() + a.clone()),
            "Rows*(Columns + 1) + Columns*Depth"
        );
        assert_eq!(shown(a.clone() + a.pow(2)), "Rows + Rows^2");
    }

    #[test]
    fn an_order_keeps_the_highest_terms() {
        let [a, b, c] = [0, 1, 2].map(Poly::var);
        let poly = (a.clone() + Poly::constant(3u32)).pow(2) * b.clone() + (a * b).max(c);
        assert_eq!(
            Order::of(&poly, &Order::of_variable).show(&name).unwrap(),
            "O(Rows^2*Columns + Depth)"
        );
    }
}
