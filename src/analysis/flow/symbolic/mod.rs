//! Symbolic execution: from a program to its cut points and the paths between them.

mod bands;
mod concrete;
mod layout;
mod liveness;
mod operators;
mod passage;
pub mod paths;
mod safety;
mod state;
mod summaries;
mod task;

pub use self::bands::{Band, Claim, Line};
pub use self::concrete::ConcreteState;
pub use self::layout::{FrameLayout, Layout, Place, Stop};
pub use self::passage::{Passage, passages};
pub use self::paths::{
    Bands, Beginning, CutPoint, CutPoints, Ending, Exit, FollowedRun, Recursion, Role,
};
#[cfg(test)]
pub use self::state::SymbolicState;
pub use self::state::Turn;
