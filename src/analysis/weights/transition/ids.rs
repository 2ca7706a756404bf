//! One type of index for each table, so that none is taken for another.

use index_vec::define_index_type;

define_index_type! {
    /// A place where paths meet.
    pub struct SummaryId = u32;
}

define_index_type! {
    /// A summary taken as true at a point.
    pub struct InstanceId = u32;
}

define_index_type! {
    /// A routine that one call may dispatch to.
    pub struct TargetId = u32;
}

define_index_type! {
    /// Something that a variable comes to hold.
    pub struct StoreId = u32;
}

define_index_type! {
    /// A postcondition, among those of one summary.
    pub struct PostId = u32;
}

define_index_type! {
    /// A derived fact.
    pub struct DerivedId = u32;
}

define_index_type! {
    /// A named polynomial.
    pub struct DefinitionId = u32;
}

define_index_type! {
    /// A named lemma.
    pub struct ObligationId = u32;
}
