//! From results to Coq text.

mod claims;
pub(crate) mod endless;
mod expression;
mod flow;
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
mod sizes;
pub mod statements;
mod values;
pub(crate) mod whole;
mod weighing;

pub(crate) use program::Dialect;
pub use frame::{Certificate, Theorem};
