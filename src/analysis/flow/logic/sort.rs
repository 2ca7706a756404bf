//! Which items of an array are integers: `value_sort` of `coq/Flow/Kinds.v`.

use std::rc::Rc;

use super::kind::{Hole, fields};
use crate::arithmetic::linear::{Int, from_big};
use crate::language::program::ClassId;
use crate::language::run::Value;

/// How many arrays deep the sort of a value is told.
const DEPTH: usize = 4;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Sort {
    /// That of the items of an empty array.
    Never,
    Exactly(Int),
    AnyInteger,
    /// An array.
    Rows(Rc<Sort>),
    /// An object, with those of its attributes that are integers.
    OfClass(ClassId, Rc<[Hole]>),
    /// A binary numeral, with what it is as a guard if that is known.
    Bits(Option<bool>),
    Unsorted,
}

impl Hole {
    fn sort(&self) -> Sort {
        match self {
            Hole::Fixed(number) => Sort::Exactly(number.clone()),
            Hole::Numeric => Sort::AnyInteger,
            Hole::Link | Hole::Whatever => Sort::Unsorted,
        }
    }
}

impl Sort {
    pub fn of(value: &Value) -> Sort {
        Sort::within(value, DEPTH)
    }

    fn within(value: &Value, depth: usize) -> Sort {
        match (value.as_integer(), value.as_array()) {
            (Some(number), _) => Sort::Exactly(from_big(&number)),
            (_, Some(items)) if depth > 0 => {
                Sort::rows(items.iter().map(|item| Sort::within(item, depth - 1)))
            }
            (_, None) if depth > 0 => Sort::object(
                value.class(),
                fields(value).iter().map(|it| Sort::within(it, 0).number()),
            ),
            _ => Sort::Unsorted,
        }
    }

    pub fn object(class: ClassId, holes: impl Iterator<Item = Hole>) -> Sort {
        let holes = Rc::from_iter(holes);
        if holes.is_empty() || class == ClassId::S {
            Sort::Unsorted
        } else {
            Sort::OfClass(class, holes)
        }
    }

    /// That of an array whose items have these.
    pub fn rows(items: impl IntoIterator<Item = Sort>) -> Sort {
        Sort::Rows(items.into_iter().fold(Sort::Never, |all, item| all.joined(&item)).into())
    }

    /// That of an object with one attribute, of this sort, if it is a binary numeral.
    pub fn digit(class: ClassId, rest: &Sort) -> Option<Sort> {
        let truth = rest.bits().filter(|_| matches!(class, ClassId::ZERO | ClassId::ONE))?;
        Some(Sort::Bits((truth == Some(false)).then_some(class == ClassId::ONE)))
    }

    /// What it says of a guard, if it is a binary numeral.
    pub fn bits(&self) -> Option<Option<bool>> {
        match self {
            Sort::Exactly(number) if number.is_zero() => Some(Some(false)),
            Sort::Bits(truth) => Some(*truth),
            _ => None,
        }
    }

    /// What it says of an integer.
    pub fn number(self) -> Hole {
        match self {
            Sort::Exactly(number) => Hole::Fixed(number),
            Sort::AnyInteger => Hole::Numeric,
            _ => Hole::Whatever,
        }
    }

    pub fn is_array(&self) -> bool {
        matches!(self, Sort::Rows(_))
    }

    pub fn item(&self) -> Sort {
        if let Sort::Rows(item) = self { Sort::clone(item) } else { Sort::Unsorted }
    }

    pub fn joined(&self, other: &Sort) -> Sort {
        use Sort::{AnyInteger, Exactly, Never, OfClass, Rows, Unsorted};
        match (self, other) {
            (Never, only) | (only, Never) => only.clone(),
            (Exactly(a), Exactly(b)) if a == b => self.clone(),
            (Exactly(_) | AnyInteger, Exactly(_) | AnyInteger) => AnyInteger,
            (Rows(a), Rows(b)) => Rows(a.joined(b).into()),
            (OfClass(class, a), OfClass(other, b)) if class == other && a.len() == b.len() => {
                let each = a.iter().zip(&b[..]).map(|(a, b)| a.sort().joined(&b.sort()).number());
                OfClass(*class, each.collect())
            }
            _ => match self.bits().zip(other.bits()) {
                Some((a, b)) => Sort::Bits(a.filter(|_| a == b)),
                None => Unsorted,
            },
        }
    }

    pub fn includes(&self, narrow: &Sort) -> bool {
        self.joined(narrow) == *self
    }
}
