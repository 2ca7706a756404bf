//! The numbers that stand for the values at each cut point.

mod demand;
mod domains;
mod model;
mod spread;
mod tuning;

pub use self::demand::Reach;
pub use self::domains::{Domain, Uses, measures};
pub use self::model::Model;
