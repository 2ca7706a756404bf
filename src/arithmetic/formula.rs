//! Bounds on cost as people write them: with logarithms, roots and powers, over measures of any type.

use std::fmt::{self, Display};

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use super::polynomial::{Node, Poly};

/// The most binary digits in a power that is worked out.
const BITS: u64 = 1 << 16;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Formula<M> {
    Number(BigUint),
    Measure(M),
    Binary(Join, Box<[Formula<M>; 2]>),
    Unary(Function, Box<Formula<M>>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Join {
    Max,
    Sum,
    Product,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Function {
    /// The argument to this power.
    Power(u32),
    /// This number to the power of the argument.
    Exponential(BigUint),
    /// The number of binary digits.
    Log,
    /// It rounds down.
    Sqrt,
}

impl<M> Formula<M> {
    pub fn join(self, how: Join, other: Self) -> Self {
        Formula::Binary(how, Box::new([self, other]))
    }

    pub fn under(self, function: Function) -> Self {
        Formula::Unary(function, Box::new(self))
    }

    /// A polynomial, symbol for symbol, with a formula for each variable.
    pub fn of(poly: &Poly, variable: &dyn Fn(u32) -> Self) -> Self {
        let both = |how, a, b| Formula::of(a, variable).join(how, Formula::of(b, variable));
        match poly.node() {
            Node::Const(number) => Formula::Number(number.clone()),
            Node::Var(x) => variable(*x),
            Node::Add(a, b) => both(Join::Sum, a, b),
            Node::Mul(a, b) => both(Join::Product, a, b),
            Node::Max(a, b) => both(Join::Max, a, b),
            Node::Pow(a, n) => Formula::of(a, variable).under(Function::Power(*n)),
        }
    }

    pub fn try_map<N, E>(&self, change: &impl Fn(&M) -> Result<N, E>) -> Result<Formula<N>, E> {
        Ok(match self {
            Formula::Number(number) => Formula::Number(number.clone()),
            Formula::Measure(measure) => Formula::Measure(change(measure)?),
            Formula::Binary(how, sides) => {
                sides[0].try_map(change)?.join(*how, sides[1].try_map(change)?)
            }
            Formula::Unary(function, inner) => inner.try_map(change)?.under(function.clone()),
        })
    }

    /// Each once, in the order in which they first stand in it.
    pub fn measures(&self) -> Vec<&M>
    where
        M: PartialEq,
    {
        let (mut found, mut pending) = (vec![], vec![self]);
        while let Some(formula) = pending.pop() {
            match formula {
                Formula::Measure(measure) if !found.contains(&measure) => found.push(measure),
                Formula::Binary(_, sides) => pending.extend(sides.iter().rev()),
                Formula::Unary(_, inner) => pending.push(inner),
                _ => {}
            }
        }
        found
    }

    /// None if a power in it is astronomical.
    pub fn value(&self, measured: &dyn Fn(&M) -> BigUint) -> Option<BigUint> {
        let power = |base: &BigUint, exponent: u32| {
            (base.bits() * u64::from(exponent) <= BITS).then(|| base.pow(exponent))
        };
        Some(match self {
            Formula::Number(number) => number.clone(),
            Formula::Measure(measure) => measured(measure),
            Formula::Binary(how, sides) => {
                let (a, b) = (sides[0].value(measured)?, sides[1].value(measured)?);
                match how {
                    Join::Max => a.max(b),
                    Join::Sum => a + b,
                    Join::Product => a * b,
                }
            }
            Formula::Unary(function, inner) => {
                let inner = inner.value(measured)?;
                match function {
                    Function::Power(n) => power(&inner, *n)?,
                    Function::Exponential(base) => power(base, inner.to_u32()?)?,
                    Function::Log => inner.bits().into(),
                    Function::Sqrt => inner.sqrt(),
                }
            }
        })
    }

    /// The operands of a chain of one operator that associates to the left.
    pub fn operands(&self, of: Join) -> Vec<&Self> {
        let (mut operands, mut first) = (vec![], self);
        while let Formula::Binary(how, sides) = first
            && *how == of
        {
            operands.push(&sides[1]);
            first = &sides[0];
        }
        operands.push(first);
        operands.reverse();
        operands
    }
}

impl<M: Display> Formula<M> {
    /// A sum has level 0, a product 1, a power 2, and all else 3.
    fn written(&self, around: u8) -> String {
        let each =
            |how, level| Vec::from_iter(self.operands(how).iter().map(|it| it.written(level)));
        let (level, text) = match self {
            Formula::Number(number) => (3, number.to_string()),
            Formula::Measure(measure) => (3, measure.to_string()),
            Formula::Binary(Join::Max, _) => (3, format!("max({})", each(Join::Max, 0).join(", "))),
            Formula::Binary(Join::Sum, _) => (0, each(Join::Sum, 1).join(" + ")),
            Formula::Binary(Join::Product, _) => (1, each(Join::Product, 2).join("*")),
            Formula::Unary(Function::Power(n), inner) => (2, format!("{}^{n}", inner.written(3))),
            Formula::Unary(Function::Exponential(base), inner) => (2, format!("{base}^({inner})")),
            Formula::Unary(Function::Log, inner) => (3, format!("log({inner})")),
            Formula::Unary(Function::Sqrt, inner) => (3, format!("sqrt({inner})")),
        };
        if level < around { format!("({text})") } else { text }
    }
}

/// As in `@bound(cost <= ...)`.
impl<M: Display> Display for Formula<M> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.written(0))
    }
}
