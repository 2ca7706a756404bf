//! One type of index for each table, so that none is taken for another.

use std::collections::BTreeSet;

use index_vec::define_index_type;

define_index_type! {
    /// A cut point of the program.
    pub struct CutId = u32;
}

define_index_type! {
    /// A location of a transition system: a cut point, or one of several copies of it.
    pub struct LocationId = u32;
}

define_index_type! {
    /// A path between two locations.
    pub struct EdgeId = u32;
}

define_index_type! {
    /// An entry of the bound table.
    pub struct PotentialId = u32;
}

define_index_type! {
    /// An account, which bounds a sum along whole runs.
    pub struct AccountId = u32;
}

pub type Locations = BTreeSet<LocationId>;

/// Where runs start.
pub const START: LocationId = LocationId::from_raw_unchecked(0);
