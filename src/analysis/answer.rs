//! What a search found, under either criterion: all that the commands show of it.

use num_bigint::BigUint;

use crate::arithmetic::polynomial::{Order, Poly, factored};
use crate::language::diagnostic::Diagnostic;
use crate::language::program::{Program, VarId};
use crate::language::span::Span;

/// A bound of more symbols than this is shown with its order.
const LONG: u32 = 12;

/// Bounds over the initial sizes.
///
/// Variable `i` is the `i`-th attribute of `main`; the shared parts are numbered after them.
#[derive(Clone, Debug, Default)]
pub struct Bounds {
    /// Named parts, each over the attributes and the parts before it.
    pub shared: Vec<(String, Poly)>,
    /// One entry for each attribute of `main`.
    pub attributes: Vec<Option<Poly>>,
    pub peak: Option<Poly>,
}

#[derive(Clone, Debug, Default)]
pub struct Answer {
    pub bounds: Bounds,
    /// Why the attributes without a bound have none.
    pub obstacles: Vec<Obstacle>,
    /// Annotations that fail, or that could be neither proved nor falsified.
    pub failures: Vec<Diagnostic>,
}

/// One reason, and the attributes that it leaves without a bound.
#[derive(Clone, Debug)]
pub struct Obstacle {
    pub attributes: Vec<VarId>,
    pub reason: Diagnostic,
}

/// A chosen polynomial or an obligation, as a report shows it.
#[derive(Clone, Debug)]
pub struct Remark {
    /// The method or the command that it belongs to.
    pub span: Span,
    /// Its name in the certificate.
    pub name: String,
    /// Such as `theta(move) = x + y + self`, or an inequality.
    pub text: String,
}

impl Answer {
    /// Whether a certificate can be made for these attributes.
    pub fn certifies(&self, attributes: &[VarId]) -> bool {
        self.failures.is_empty()
            && attributes.iter().all(|x| self.bounds.attributes[x.0 as usize].is_some())
    }
}

impl Bounds {
    /// One of the bounds, written as in annotations.
    pub fn show(&self, program: &Program, bound: &Poly) -> String {
        bound.show(&|x| match program.attributes().get(x as usize) {
            Some(attribute) => attribute.name.clone(),
            None => self.shared[x as usize - program.main.attributes].0.clone(),
        })
    }

    /// The name and the text of each shared part.
    pub(crate) fn written_parts(&self, program: &Program) -> Vec<(String, String)> {
        self.shared.iter().map(|(name, part)| (name.clone(), self.show(program, part))).collect()
    }

    /// A function that writes any of the bounds for people: factored, and with its order if it is long.
    pub(crate) fn readable<'a>(
        &'a self,
        program: &'a Program,
    ) -> impl Fn(&Poly) -> (String, Option<String>) + 'a {
        let mut orders: Vec<_> =
            (0..self.attributes.len() as u32).map(Order::of_variable).collect();
        for (_, part) in &self.shared {
            orders.push(Order::of(part, &|x| orders[x as usize].clone()));
        }
        move |bound| {
            let shown = self.show(program, &factored(bound, &|it| self.show(program, it).len()));
            let is_long =
                bound.size() > LONG || bound.mentions(|x| x as usize >= self.attributes.len());
            let order = is_long.then(|| {
                Order::of(bound, &|x| orders[x as usize].clone())
                    .show(&|x| self.show(program, &Poly::var(x)))
            });
            let order =
                order.flatten().filter(|order| bound.size() <= LONG || order.len() < shown.len());
            (shown, order)
        }
    }

    /// A function that gives the total degree of any of the bounds.
    pub fn degrees(&self) -> impl Fn(&Poly) -> BigUint {
        let mut known = vec![Some(BigUint::from(1u32)); self.attributes.len()];
        for (_, part) in &self.shared {
            known.push(part.degree(&|x| known[x as usize].clone()));
        }
        move |bound| bound.degree(&|x| known[x as usize].clone()).unwrap_or_default()
    }

    /// A function that gives the value of any of the bounds at these initial sizes.
    pub fn at(&self, sizes: &[BigUint]) -> impl Fn(&Poly) -> BigUint + use<> {
        let mut known = sizes.to_vec();
        for (_, part) in &self.shared {
            known.push(part.eval(&|x| known[x as usize].clone()));
        }
        move |bound| bound.eval(&|x| known[x as usize].clone())
    }
}
