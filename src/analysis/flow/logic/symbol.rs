//! The names of values.

use crate::analysis::flow::ids::PotentialId;
use crate::language::program::VarId;

/// A name for a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Sym {
    Zero,
    Input(VarId),
    /// The bound of the potential with this index.
    SizeBound(PotentialId),
    /// Any index of an array and the item there, in the proof of a band.
    AnyIndex,
    AnyItem,
    /// A number that a family of inputs grows with.
    Parameter(u8),
    /// As the path at hand starts. They are numbered from 1.
    Slot(u32),
    /// Made by a step of that path.
    Fresh(u32, u32),
}

impl Sym {
    /// Whether it means the same at every location.
    pub fn is_global(self) -> bool {
        !matches!(self, Sym::Slot(_) | Sym::Fresh(..))
    }
}
