//! The values that the attributes of a translated program can have in its source language.
//!
//! A bound holds for all values. A witness has to be one of these.

use index_vec::{IndexVec, define_index_type};
use num_bigint::BigInt;

use super::class::ClassId;

define_index_type! { pub struct ShapeId = u32; }

#[derive(Clone, Debug, Default)]
pub struct Domain {
    pub shapes: IndexVec<ShapeId, Shape>,
    /// That of each attribute of `main`.
    pub attributes: Vec<ShapeId>,
}

#[derive(Clone, Debug)]
pub enum Shape {
    Any,
    /// No value is known to be one.
    Unknown,
    /// From the first to the second, both included.
    Integer(BigInt, BigInt),
    /// With the shape of its items, and its length if that is fixed.
    Array(ShapeId, Option<usize>),
    /// An array with one item of each shape.
    Items(Vec<ShapeId>),
    /// Of one of these classes, each with the shapes of its attributes.
    Object(Vec<(ClassId, Vec<ShapeId>)>),
    /// The object of this class, which has no attributes, or else a value of that shape.
    Or(ClassId, ShapeId),
}
