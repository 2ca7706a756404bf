//! From results to Coq text.

mod claims;
pub mod finished;
mod frame;
mod interpreted;
pub mod layout;
pub mod lemma;
pub mod library;
pub mod names;
pub mod paper;
mod program;
pub mod refutation;
pub(crate) mod scan;
pub mod sharp;
pub mod statements;
mod weighing;

pub use frame::{Certificate, Theorem};
