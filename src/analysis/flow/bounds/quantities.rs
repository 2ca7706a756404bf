//! What the variables of a bound on cost stand for: `coq/Flow/Quantities.v`.

use num_bigint::BigUint;

use crate::analysis::flow::logic::{Measure, Part};
use crate::arithmetic::formula::{Formula, Function, Join};
use crate::arithmetic::polynomial::Poly;
use crate::language::program::{ClassId, CostBound, InputMeasure, Program, Selection, VarId};

#[derive(Clone, Debug, PartialEq)]
pub enum Quantity {
    Measured(VarId, Measure),
    Logarithm(Poly),
    Root(Poly),
    Power(BigUint, Poly),
    /// At least the first to the power of the second.
    Binary(Poly, Poly),
}

/// The first variables are the sizes of the attributes, and these follow.
#[derive(Clone, Debug)]
pub struct Quantities {
    attributes: u32,
    all: Vec<Quantity>,
}

impl Quantity {
    pub fn arguments(&self) -> Vec<&Poly> {
        match self {
            Quantity::Measured(..) => vec![],
            Quantity::Logarithm(it) | Quantity::Root(it) | Quantity::Power(_, it) => vec![it],
            Quantity::Binary(base, exponent) => vec![base, exponent],
        }
    }
}

impl Quantities {
    pub fn new(program: &Program) -> Self {
        Quantities { attributes: program.main.attributes.max(1) as u32, all: vec![] }
    }

    pub fn get(&self, variable: u32) -> Option<&Quantity> {
        self.all.get(variable.checked_sub(self.attributes)? as usize)
    }

    /// Each with its variable.
    pub fn numbered(&self) -> impl Iterator<Item = (u32, &Quantity)> {
        (self.attributes..).zip(&self.all)
    }

    pub fn variable(&mut self, quantity: Quantity) -> u32 {
        if let Quantity::Measured(input, Measure::Size) = quantity {
            return input.0;
        }
        let known = self.all.iter().position(|it| *it == quantity);
        self.attributes
            + known.unwrap_or_else(|| {
                self.all.push(quantity);
                self.all.len() - 1
            }) as u32
    }

    /// What a polynomial over them means, symbol for symbol as Coq works it out.
    pub fn formula(&self, program: &Program, poly: &Poly) -> CostBound {
        let inner = |poly: &Poly| self.formula(program, poly);
        Formula::of(poly, &|x| match self.get(x) {
            None => Formula::Measure(program.size_of(VarId(x))),
            Some(Quantity::Measured(input, measure)) => {
                Formula::Measure(stated(program, *input, *measure))
            }
            Some(Quantity::Logarithm(it)) => inner(it).under(Function::Log),
            Some(Quantity::Root(it)) => inner(it).under(Function::Sqrt),
            Some(Quantity::Power(base, it)) => inner(it).under(Function::Exponential(base.clone())),
            Some(Quantity::Binary(base, it)) => (inner(it))
                .join(Join::Product, inner(base).under(Function::Log))
                .under(Function::Exponential(2u8.into())),
        })
    }

    /// The inverse of [`Self::formula`]. None if a measure lies too deep.
    pub fn polynomial(&mut self, program: &Program, formula: &CostBound) -> Option<Poly> {
        use crate::arithmetic::polynomial::Node;
        let quantity = match formula {
            Formula::Number(number) => return Some(Poly::constant(number.clone())),
            Formula::Measure(measure) => {
                let is_it = |it: &&Quantity| matches!(it, Quantity::Measured(x, own) if stated(program, *x, *own) == *measure);
                let known = self.all.iter().find(is_it).cloned();
                known.or_else(|| {
                    Some(Quantity::Measured(measure.input, routed(program, measure)?))
                })?
            }
            Formula::Binary(how, sides) => {
                let a = self.polynomial(program, &sides[0])?;
                let b = self.polynomial(program, &sides[1])?;
                return Some(Poly::new(match how {
                    Join::Max => Node::Max(a, b),
                    Join::Sum => Node::Add(a, b),
                    Join::Product => Node::Mul(a, b),
                }));
            }
            Formula::Unary(function, inner) => {
                let inner = self.polynomial(program, inner)?;
                match function {
                    Function::Power(n) => return Some(Poly::new(Node::Pow(inner, *n))),
                    Function::Exponential(base) => Quantity::Power(base.clone(), inner),
                    Function::Log => Quantity::Logarithm(inner),
                    Function::Sqrt => Quantity::Root(inner),
                }
            }
        };
        Some(Poly::var(self.variable(quantity)))
    }
}

/// `as_stated` of `coq/Cost/Measuring.v`.
pub fn stated(program: &Program, input: VarId, measure: Measure) -> InputMeasure {
    let whole = program.size_of(input);
    let Some((parts, gauge)) = measure.stated() else { return whole };
    let selection = |part| match part {
        Part::Items => Selection::Items,
        Part::Field(class, i) => Selection::Attribute(program.class(class).attributes[i].clone()),
    };
    InputMeasure { path: parts.into_iter().map(selection).collect(), gauge, ..whole }
}

/// The inverse of [`stated`].
pub fn routed(program: &Program, measure: &InputMeasure) -> Option<Measure> {
    measure.path.iter().rev().try_fold(Measure::of(measure.gauge), |inner, selection| {
        inner.within(match selection {
            Selection::Items => Part::Items,
            Selection::Attribute(name) => {
                (0..).map(ClassId).zip(&program.classes).find_map(|(id, class)| {
                    Some(Part::Field(id, class.attributes.iter().position(|it| it == name)?))
                })?
            }
        })
    })
}
