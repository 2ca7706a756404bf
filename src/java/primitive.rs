//! Java's integral types.

use num_bigint::BigInt;
use serde::Deserialize;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Primitive {
    Boolean,
    Byte,
    Short,
    Char,
    Int,
    Long,
}

/// Each with its name, that of its box, and its bits.
const PRIMITIVES: [(Primitive, &str, &str, u32); 6] = [
    (Primitive::Boolean, "boolean", "java.lang.Boolean", 1),
    (Primitive::Byte, "byte", "java.lang.Byte", 8),
    (Primitive::Short, "short", "java.lang.Short", 16),
    (Primitive::Char, "char", "java.lang.Character", 16),
    (Primitive::Int, "int", "java.lang.Integer", 32),
    (Primitive::Long, "long", "java.lang.Long", 64),
];

impl Primitive {
    pub fn in_box(class: &str) -> Option<Primitive> {
        PRIMITIVES.iter().find(|it| it.2 == class).map(|it| it.0)
    }

    pub fn name(self) -> &'static str {
        PRIMITIVES[self as usize].1
    }

    pub fn box_name(self) -> &'static str {
        PRIMITIVES[self as usize].2
    }

    pub fn bits(self) -> u32 {
        PRIMITIVES[self as usize].3
    }

    /// How many values it has.
    pub fn count(self) -> i128 {
        1 << self.bits()
    }

    pub fn least(self) -> i128 {
        if matches!(self, Primitive::Boolean | Primitive::Char) { 0 } else { -self.count() / 2 }
    }

    pub fn greatest(self) -> i128 {
        self.least() + self.count() - 1
    }

    /// The value of this type with the same lowest bits.
    pub fn wrap(self, number: &BigInt) -> BigInt {
        ((number - self.least()) & BigInt::from(self.count() - 1)) + self.least()
    }

    pub fn widens_to(self, other: Primitive) -> bool {
        other.least() <= self.least() && self.greatest() <= other.greatest()
    }
}
