//! The shape of an input.

use super::value::Value;
use crate::language::program::ClassId;

/// Binary numerals take room, so they stop growing with the scale here.
pub(super) const MAX_DIGITS: u64 = 10_000;

/// An input whose numerals have yet to get their sizes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Pattern {
    /// No command looked at it.
    Unused,
    /// A unary numeral of any size.
    Unary,
    /// A binary numeral of any size.
    Binary,
    /// This very unary numeral.
    Numeral(u64),
    Object(ClassId, Vec<Pattern>),
}

impl Pattern {
    /// The value in which every free numeral has this size.
    pub fn at(&self, size: u64) -> Value {
        self.fill(&mut |_| size)
    }

    /// The value in which `size` gives each free numeral its size, from left to right.
    pub fn fill(&self, size: &mut impl FnMut(&Pattern) -> u64) -> Value {
        match self {
            Pattern::Unused | Pattern::Unary => size(self).into(),
            Pattern::Binary => Value::binary(&vec![true; size(self).min(MAX_DIGITS) as usize]),
            Pattern::Numeral(count) => (*count).into(),
            Pattern::Object(class, fields) => {
                Value::object(*class, fields.iter().map(|field| field.fill(size)).collect())
            }
        }
    }
}
