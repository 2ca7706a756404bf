//! Transition systems: locations with invariants, and the edges between them.

mod graph;
pub mod premises;
mod transitions;

pub use self::graph::{Arrival, Graph, Location, Transition};
pub use self::premises::{by_law, linear, monomials};
pub use self::transitions::{Duty, Edge, Plan, TransitionSystem, slot};
