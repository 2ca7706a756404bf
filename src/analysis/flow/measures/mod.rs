//! The numbers that stand for the values at each cut point.

mod demand;
mod domains;
mod memos;
mod model;
mod spread;
mod tuning;

pub use self::demand::Reach;
pub use self::domains::{Domain, Uses, measures};
pub use self::memos::Memo;
pub use self::model::Model;
