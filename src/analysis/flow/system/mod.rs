//! Transition systems: locations with invariants, and the edges between them.

mod graph;
mod memo_laws;
pub mod premises;
mod transitions;

pub use self::graph::{Arrival, Graph, Location, Transition, with_summary};
pub use self::premises::{by_law, linear, monomials};
pub use self::transitions::{Duty, Edge, Plan, Slope, TransitionSystem, slot};
