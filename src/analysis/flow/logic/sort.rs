//! Which items of an array are integers: `value_sort` of `coq/Flow/Kinds.v`.

use std::rc::Rc;

use crate::arithmetic::linear::{Int, from_big};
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
    Unsorted,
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
            _ => Sort::Unsorted,
        }
    }

    /// That of an array whose items have these.
    pub fn rows(items: impl IntoIterator<Item = Sort>) -> Sort {
        Sort::Rows(items.into_iter().fold(Sort::Never, |all, item| all.joined(&item)).into())
    }

    pub fn is_array(&self) -> bool {
        matches!(self, Sort::Rows(_))
    }

    pub fn item(&self) -> Sort {
        if let Sort::Rows(item) = self { Sort::clone(item) } else { Sort::Unsorted }
    }

    pub fn joined(&self, other: &Sort) -> Sort {
        use Sort::{AnyInteger, Exactly, Never, Rows, Unsorted};
        match (self, other) {
            (Never, only) | (only, Never) => only.clone(),
            (Exactly(a), Exactly(b)) if a == b => self.clone(),
            (Exactly(_) | AnyInteger, Exactly(_) | AnyInteger) => AnyInteger,
            (Rows(a), Rows(b)) => Rows(a.joined(b).into()),
            _ => Unsorted,
        }
    }

    pub fn includes(&self, narrow: &Sort) -> bool {
        self.joined(narrow) == *self
    }
}
