//! Where a fact comes from, as the checker in `coq/Checker` knows the sources.

use super::ids::{DerivedId, InstanceId, PostId};
use super::point::Point;
use super::symbols::SymId;
use crate::language::program::VarId;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Source {
    Derived(DerivedId),
    Postcondition(InstanceId, PostId),
    /// A name is at most its term, or an input at most its size.
    Below(SymId),
    /// A term is at most its name.
    Above(SymId),
    /// What the guard or the call at this point told.
    Told(Point),
    /// This case of the peak is within the peak bound.
    PeakCase(usize),
    /// The class of an object that was built here.
    Built(SymId),
    /// The number that a literal spells.
    Spelt(SymId),
    /// From a class: the fields and the node are within the object.
    Opened(Box<Source>),
    /// From a class: the object is within its fields and its node.
    Closed(Box<Source>),
    /// One field is within the object.
    Inside(SymId, u32),
    /// So many of its first fields together are.
    Together(SymId, u32),
    /// What a variable holds is within the peak bound.
    Kept(VarId),
}
