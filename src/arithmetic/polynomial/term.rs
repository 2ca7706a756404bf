//! Polynomials as they are written: the `poly` of `coq/Trusted/Statements.v`.

use std::cmp::Ordering;
use std::hash::{Hash, Hasher};
use std::ops::{Add, Mul};
use std::sync::Arc;

use num_bigint::BigUint;
use num_traits::Zero;
use rustc_hash::{FxHashSet, FxHasher};

/// A max-polynomial over numbered variables. Cloning is cheap, and equality is
/// that of the written form: nothing is simplified unless asked for.
#[derive(Clone, Debug)]
pub struct Poly(Arc<Shared>);

#[derive(Debug)]
struct Shared {
    node: Node,
    hash: u64,
    size: u32,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Node {
    Var(u32),
    Const(BigUint),
    Add(Poly, Poly),
    Mul(Poly, Poly),
    Max(Poly, Poly),
    Pow(Poly, u32),
}

impl Poly {
    pub(crate) fn new(node: Node) -> Poly {
        let size = match &node {
            Node::Const(_) | Node::Var(_) => 1,
            Node::Add(a, b) | Node::Mul(a, b) | Node::Max(a, b) => {
                a.size().saturating_add(b.size()).saturating_add(1)
            }
            Node::Pow(a, _) => a.size().saturating_add(1),
        };
        let mut hasher = FxHasher::default();
        node.hash(&mut hasher);
        Poly(Arc::new(Shared { hash: hasher.finish(), size, node }))
    }

    pub(crate) fn constant(n: impl Into<BigUint>) -> Poly {
        Poly::new(Node::Const(n.into()))
    }

    pub(crate) fn zero() -> Poly {
        Poly::constant(0u32)
    }

    pub(crate) fn one() -> Poly {
        Poly::constant(1u32)
    }

    pub(crate) fn var(index: u32) -> Poly {
        Poly::new(Node::Var(index))
    }

    pub(crate) fn max(self, other: Poly) -> Poly {
        Poly::new(Node::Max(self, other))
    }

    pub(crate) fn pow(self, exponent: u32) -> Poly {
        Poly::new(Node::Pow(self, exponent))
    }

    /// `a + b + c`, or `0` for no terms.
    pub(crate) fn sum(terms: impl IntoIterator<Item = Poly>) -> Poly {
        terms.into_iter().reduce(Poly::add).unwrap_or_else(Poly::zero)
    }

    /// A maximum whose depth stays small however many cases it has.
    pub(crate) fn wide_maximum(cases: &[Poly]) -> Poly {
        const WIDTH: usize = 100;
        if cases.len() <= WIDTH {
            return Poly::maximum(cases.iter().cloned());
        }
        Poly::wide_maximum(&cases.chunks(WIDTH).map(Poly::wide_maximum).collect::<Vec<_>>())
    }

    /// `max(a, b, c)`, or `0` for no cases.
    pub(crate) fn maximum(cases: impl IntoIterator<Item = Poly>) -> Poly {
        cases.into_iter().reduce(Poly::max).unwrap_or_else(Poly::zero)
    }

    pub(crate) fn node(&self) -> &Node {
        &self.0.node
    }

    /// The number of symbols in the written form.
    pub(crate) fn size(&self) -> u32 {
        self.0.size
    }

    pub(crate) fn is_zero(&self) -> bool {
        matches!(self.node(), Node::Const(n) if n.is_zero())
    }

    pub(crate) fn as_var(&self) -> Option<u32> {
        match self.node() {
            Node::Var(x) => Some(*x),
            _ => None,
        }
    }

    pub(crate) fn has_maximum(&self) -> bool {
        match self.node() {
            Node::Const(_) | Node::Var(_) => false,
            Node::Add(a, b) | Node::Mul(a, b) => a.has_maximum() || b.has_maximum(),
            Node::Pow(a, _) => a.has_maximum(),
            Node::Max(..) => true,
        }
    }

    /// The degree if every variable has degree 1, and the length in bits of the largest constant.
    pub(crate) fn bulk(&self) -> (u64, u64) {
        match self.node() {
            Node::Const(n) => (0, n.bits()),
            Node::Var(_) => (1, 0),
            Node::Pow(a, n) => {
                let (degree, bits) = a.bulk();
                (degree.saturating_mul(u64::from(*n)), bits)
            }
            Node::Add(a, b) | Node::Max(a, b) | Node::Mul(a, b) => {
                let (a, b, product) = (a.bulk(), b.bulk(), matches!(self.node(), Node::Mul(..)));
                (if product { a.0.saturating_add(b.0) } else { a.0.max(b.0) }, a.1.max(b.1))
            }
        }
    }

    /// The cases of a maximum, or the polynomial alone.
    pub(crate) fn cases(&self) -> Vec<Poly> {
        self.operands(|node| matches!(node, Node::Max(..)))
    }

    /// The terms of a sum, or the polynomial alone.
    pub(crate) fn summands(&self) -> Vec<Poly> {
        self.operands(|node| matches!(node, Node::Add(..)))
    }

    /// The factors of a product, or the polynomial alone.
    pub(crate) fn factors(&self) -> Vec<Poly> {
        self.operands(|node| matches!(node, Node::Mul(..)))
    }

    fn operands(&self, of: impl Fn(&Node) -> bool) -> Vec<Poly> {
        let (mut operands, mut pending) = (vec![], vec![self]);
        while let Some(next) = pending.pop() {
            match next.node() {
                node @ (Node::Max(a, b) | Node::Add(a, b) | Node::Mul(a, b)) if of(node) => {
                    pending.extend([b, a])
                }
                _ => operands.push(next.clone()),
            }
        }
        operands
    }

    /// Calls `visit` on each occurrence of a variable, from left to right.
    pub(crate) fn each_var(&self, visit: &mut impl FnMut(u32)) {
        match self.node() {
            Node::Const(_) => {}
            Node::Var(x) => visit(*x),
            Node::Add(a, b) | Node::Mul(a, b) | Node::Max(a, b) => {
                a.each_var(visit);
                b.each_var(visit);
            }
            Node::Pow(a, _) => a.each_var(visit),
        }
    }

    /// The variables, in the order in which they first occur.
    pub(crate) fn vars(&self) -> Vec<u32> {
        let (mut seen, mut vars) = (FxHashSet::default(), vec![]);
        self.each_var(&mut |x| {
            if seen.insert(x) {
                vars.push(x);
            }
        });
        vars
    }

    pub(crate) fn mentions(&self, wanted: impl Fn(u32) -> bool) -> bool {
        let mut found = false;
        self.each_var(&mut |x| found = found || wanted(x));
        found
    }

    /// Replaces the outermost subterms for which `with` has a replacement.
    pub(crate) fn rewrite(&self, with: &mut impl FnMut(&Poly) -> Option<Poly>) -> Poly {
        if let Some(replacement) = with(self) {
            return replacement;
        }
        let (a, b, make): (_, _, fn(Poly, Poly) -> Node) = match self.node() {
            Node::Const(_) | Node::Var(_) => return self.clone(),
            Node::Pow(a, n) => return a.rewrite(with).pow(*n),
            Node::Add(a, b) => (a, b, Node::Add),
            Node::Mul(a, b) => (a, b, Node::Mul),
            Node::Max(a, b) => (a, b, Node::Max),
        };
        let (new_a, new_b) = (a.rewrite(with), b.rewrite(with));
        if Arc::ptr_eq(&a.0, &new_a.0) && Arc::ptr_eq(&b.0, &new_b.0) {
            return self.clone();
        }
        Poly::new(make(new_a, new_b))
    }

    /// Puts a polynomial in the place of each variable.
    pub(crate) fn subst(&self, mut with: impl FnMut(u32) -> Poly) -> Poly {
        self.rewrite(&mut |part| part.as_var().map(&mut with))
    }

    /// Puts `new` wherever `old` is written.
    pub(crate) fn replace(&self, old: &Poly, new: &Poly) -> Poly {
        self.rewrite(&mut |part| (part == old).then(|| new.clone()))
    }

    pub(crate) fn eval(&self, value: &impl Fn(u32) -> BigUint) -> BigUint {
        match self.node() {
            Node::Const(n) => n.clone(),
            Node::Var(x) => value(*x),
            Node::Add(a, b) => a.eval(value) + b.eval(value),
            Node::Mul(a, b) => a.eval(value) * b.eval(value),
            Node::Max(a, b) => a.eval(value).max(b.eval(value)),
            Node::Pow(a, n) => a.eval(value).pow(*n),
        }
    }

    /// The exact value, unless it or a part of it has more than `bits` bits.
    pub(crate) fn eval_within(
        &self,
        bits: u64,
        value: &impl Fn(u32) -> BigUint,
    ) -> Option<BigUint> {
        let part = |part: &Poly| part.eval_within(bits, value);
        let result = match self.node() {
            Node::Const(n) => n.clone(),
            Node::Var(x) => value(*x),
            Node::Add(a, b) => part(a)? + part(b)?,
            Node::Mul(a, b) => part(a)? * part(b)?,
            Node::Max(a, b) => part(a)?.max(part(b)?),
            Node::Pow(a, n) => part(a)
                .filter(|base| base.bits().saturating_sub(1) * u64::from(*n) <= bits)?
                .pow(*n),
        };
        (result.bits() <= bits).then_some(result)
    }

    /// Whether it is above 0 where all its variables are 0.
    pub(crate) fn has_constant(&self) -> bool {
        self.degree(&|_| None).is_some()
    }

    /// The total degree, given that of each variable. The zero polynomial has none.
    pub(crate) fn degree(&self, of_var: &impl Fn(u32) -> Option<BigUint>) -> Option<BigUint> {
        match self.node() {
            Node::Const(n) => (!n.is_zero()).then(BigUint::zero),
            Node::Var(x) => of_var(*x),
            Node::Add(a, b) | Node::Max(a, b) => a.degree(of_var).max(b.degree(of_var)),
            Node::Mul(a, b) => Some(a.degree(of_var)? + b.degree(of_var)?),
            Node::Pow(_, 0) => Some(BigUint::zero()),
            Node::Pow(a, n) => Some(a.degree(of_var)? * *n),
        }
    }
}

impl PartialEq for Poly {
    fn eq(&self, other: &Poly) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
            || (self.0.hash == other.0.hash && self.0.node == other.0.node)
    }
}

impl Eq for Poly {}

impl Ord for Poly {
    fn cmp(&self, other: &Poly) -> Ordering {
        if Arc::ptr_eq(&self.0, &other.0) { Ordering::Equal } else { self.node().cmp(other.node()) }
    }
}

impl PartialOrd for Poly {
    fn partial_cmp(&self, other: &Poly) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Hash for Poly {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.hash);
    }
}

impl Add for Poly {
    type Output = Poly;

    fn add(self, other: Poly) -> Poly {
        Poly::new(Node::Add(self, other))
    }
}

impl Mul for Poly {
    type Output = Poly;

    fn mul(self, other: Poly) -> Poly {
        Poly::new(Node::Mul(self, other))
    }
}
