//! The numbers of classes, and those that every program has.

/// An index into the classes of a program.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ClassId(pub u32);

impl ClassId {
    pub const EPS: ClassId = ClassId(0);
    pub const S: ClassId = ClassId(1);
    pub const ZERO: ClassId = ClassId(2);
    pub const ONE: ClassId = ClassId(3);
    /// The classes that always exist, and that `: Nat` stands for.
    pub const NUMERALS: [ClassId; 4] = [Self::EPS, Self::S, Self::ZERO, Self::ONE];
}
