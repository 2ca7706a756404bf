//! What a refutation knows about an object. Mirrors `coq/Refutation/RefutationShapes.v`.

use std::sync::Arc;

use super::form::{Form, Symbol};
use crate::language::program::ClassId;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Shape {
    /// This unary numeral.
    Exactly(u64),
    /// A unary numeral: this many more than the rounds left in the `while` loop with this label.
    Counter(Symbol, u64),
    /// A unary numeral.
    AtLeast(Form),
    /// A binary numeral.
    Bits,
    /// At least so many binary digits, which are all 0.
    Zeros(Form),
    /// Any object of at least this size.
    Anything(Form),
    Built(ClassId, Arc<[Shape]>),
}

use Shape::{Anything, AtLeast, Bits, Built, Counter, Exactly, Zeros};

impl Shape {
    pub const EPS: Shape = Exactly(0);

    /// The numeral, or a bound on it where it is past the word size.
    pub fn numeral(count: Option<u64>) -> Shape {
        count.map_or_else(|| AtLeast(Form::number(u64::MAX)), Exactly)
    }

    pub fn build(class: ClassId, fields: Vec<Shape>) -> Shape {
        match (class, fields.as_slice()) {
            (ClassId::EPS, []) => Shape::EPS,
            (ClassId::S, [Exactly(n)]) => Shape::numeral(n.checked_add(1)),
            (ClassId::S, [Counter(label, n)]) => Counter(*label, n + 1),
            (ClassId::S, [AtLeast(form)]) => AtLeast(Form::number(1).plus(form)),
            _ => Built(class, fields.into()),
        }
    }

    /// The class and the fields, if the shape tells.
    pub fn parts(&self) -> Option<(ClassId, Vec<Shape>)> {
        let smaller = match self {
            Exactly(0) => return Some((ClassId::EPS, vec![])),
            Exactly(n) => Exactly(n - 1),
            Counter(label, n) => Counter(*label, n.checked_sub(1)?),
            AtLeast(form) => AtLeast(form.less(&Form::number(1))?),
            Built(class, fields) => return Some((*class, fields.to_vec())),
            Bits | Zeros(_) | Anything(_) => return None,
        };
        Some((ClassId::S, vec![smaller]))
    }

    pub fn is_unary(&self) -> bool {
        matches!(self, Exactly(_) | Counter(..) | AtLeast(_))
    }

    fn is_binary(&self) -> bool {
        match self {
            Exactly(0) | Bits | Zeros(_) => true,
            Built(ClassId::ZERO | ClassId::ONE, fields) => fields[0].is_binary(),
            _ => false,
        }
    }

    /// A lower bound on the size.
    pub fn least(&self) -> Form {
        match self {
            Exactly(n) | Counter(_, n) => Form::number(*n),
            AtLeast(form) | Zeros(form) | Anything(form) => form.clone(),
            Bits => Form::default(),
            Built(_, fields) => {
                let own = Form::number((!fields.is_empty()).into());
                fields.iter().fold(own, |sum, field| sum.plus(&field.least()))
            }
        }
    }

    /// What it costs to go through the shape.
    pub fn weight(&self) -> u64 {
        match self {
            Built(_, fields) => 1 + fields.iter().map(Shape::weight).sum::<u64>(),
            AtLeast(form) | Zeros(form) | Anything(form) => 1 + form.terms().len() as u64 / 4,
            _ => 1,
        }
    }

    /// The built-in `add`, and the classes that the receiver may have.
    pub fn sum(&self, other: &Shape) -> Option<(Shape, Vec<ClassId>)> {
        let sum = match (self, other) {
            (Exactly(m), Exactly(n)) => Shape::numeral(m.checked_add(*n)),
            _ if self.is_unary() && other.is_unary() => AtLeast(self.least().plus(&other.least())),
            _ if self.is_binary() && other.is_binary() => Bits,
            _ => return None,
        };
        let classes = match self.parts() {
            Some((class, _)) => vec![class],
            None if self.is_unary() => vec![ClassId::EPS, ClassId::S],
            None => vec![ClassId::EPS, ClassId::ZERO, ClassId::ONE],
        };
        Some((sum, classes))
    }

    /// For a chain of objects with one field each that ends in a known numeral: the least of 2
    /// and the number that it spells in binary, if it is binary.
    fn literal(&self) -> Option<Option<u8>> {
        match self {
            Exactly(n) => Some((*n == 0).then_some(0)),
            Built(class, fields) if fields.len() == 1 => {
                let digit = [ClassId::ZERO, ClassId::ONE].iter().position(|digit| digit == class);
                Some(fields[0].literal()?.zip(digit).map(|(rest, d)| (2 * rest + d as u8).min(2)))
            }
            _ => None,
        }
    }

    /// If the shape tells: whether it encodes 1, 0 or neither.
    pub fn truth(&self) -> Option<Option<bool>> {
        match (self, self.literal()) {
            (Exactly(1), _) => Some(Some(true)),
            (_, Some(number)) => Some(number.filter(|&n| n < 2).map(|n| n == 1)),
            (Zeros(_), _) => Some(Some(false)),
            (Built(digit @ (ClassId::ZERO | ClassId::ONE), rest), _)
                if matches!(rest[..], [Zeros(_)]) =>
            {
                Some(Some(*digit == ClassId::ONE))
            }
            (Built(class, _), _) => (!ClassId::NUMERALS.contains(class)).then_some(None),
            _ => (self.is_unary() && self.least().constant() >= 2).then_some(None),
        }
    }

    /// A shape that holds whatever either holds.
    pub fn join(&self, other: &Shape) -> Shape {
        match (self, other) {
            _ if self == other => self.clone(),
            (Built(class, left), Built(same, right)) if class == same => {
                Built(*class, left.iter().zip(right.iter()).map(|(a, b)| a.join(b)).collect())
            }
            (Zeros(left), Zeros(right)) => Zeros(left.meet(right)),
            _ if self.is_unary() && other.is_unary() => AtLeast(self.least().meet(&other.least())),
            _ if self.is_binary() && other.is_binary() => Bits,
            _ => Anything(self.least().meet(&other.least())),
        }
    }

    /// Changes each form, from left to right.
    pub fn reform(&self, change: &mut impl FnMut(&Form) -> Form) -> Shape {
        match self {
            AtLeast(form) => AtLeast(change(form)),
            Zeros(form) => Zeros(change(form)),
            Anything(form) => Anything(change(form)),
            Built(class, fields) => {
                Built(*class, fields.iter().map(|f| f.reform(change)).collect())
            }
            _ => self.clone(),
        }
    }

    /// For each form of this shape, which must hold `narrow`: how far `narrow` is above it.
    pub fn excesses(&self, narrow: &Shape, onto: &mut Vec<Form>) -> Option<()> {
        match (self, narrow) {
            (AtLeast(form) | Zeros(form) | Anything(form), _) => {
                onto.push(narrow.least().less(form)?)
            }
            (Built(_, wide), Built(_, narrow)) => {
                wide.iter().zip(narrow.iter()).try_for_each(|(w, n)| w.excesses(n, onto))?;
            }
            _ => {}
        }
        Some(())
    }

    /// The part that these field positions lead to.
    pub fn at(&self, path: &[usize]) -> Option<&Shape> {
        path.iter().try_fold(self, |shape, &index| match shape {
            Built(_, fields) => fields.get(index),
            _ => None,
        })
    }

    pub fn put(&mut self, path: &[usize], part: Shape) -> Option<()> {
        match (path, self) {
            ([], whole) => *whole = part,
            ([index, path @ ..], Built(_, fields)) => {
                Arc::make_mut(fields).get_mut(*index)?.put(path, part)?;
            }
            _ => return None,
        }
        Some(())
    }

    /// The paths to the unary numerals in it.
    pub fn numerals(&self) -> Vec<Vec<usize>> {
        let Built(_, fields) = self else { return vec![vec![]; self.is_unary().into()] };
        let inside = |(index, field): (usize, &Shape)| {
            field.numerals().into_iter().map(move |path| [vec![index], path].concat())
        };
        fields.iter().enumerate().flat_map(inside).collect()
    }
}
