//! Symbolic execution: each body is run once on unknown objects, callees first.
//!
//! It gives [`Transitions`](crate::analysis::weights::transition::Transitions) and the [`Facts`](crate::analysis::weights::facts::Facts)
//! that hold along them, and bounds nothing.

mod block;
mod calls;
mod execution;
mod joins;
mod routines;
#[cfg(test)]
mod tests;
mod walk;

pub use execution::{Assumed, Execution};
pub use routines::execute;
