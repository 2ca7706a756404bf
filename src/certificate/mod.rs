//! From results to Coq text.

mod claims;
pub(crate) mod cost;
pub(crate) mod endless;
pub(crate) mod explosion;
mod expression;
pub mod finished;
mod flow;
mod frame;
mod interpreted;
pub mod layout;
pub(crate) mod least;
pub mod lemma;
pub mod library;
pub mod names;
pub mod paper;
mod program;
pub(crate) mod range;
pub(crate) mod scan;
pub mod sharp;
mod sizes;
pub mod statements;
mod values;
pub(crate) mod volumes;
mod weighing;
pub(crate) mod whole;

pub(crate) use frame::Said;
pub use frame::{Certificate, Subject, Theorem};
pub(crate) use program::Dialect;
