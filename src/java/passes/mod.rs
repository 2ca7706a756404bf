//! What is found out about a unit, and done to it, before it is printed.

pub mod effects;
pub mod intervals;
pub mod nulls;
pub mod references;
mod sharing;
pub mod steering;
