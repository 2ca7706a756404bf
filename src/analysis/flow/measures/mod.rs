//! The numbers that stand for the values at each cut point.

mod domains;
mod model;
mod spread;

pub use self::domains::{Domain, Uses, measures};
pub use self::model::Model;
