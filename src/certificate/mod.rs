//! From results to Coq text.

mod frame;
pub mod layout;
pub mod library;
pub mod names;
mod program;
pub mod statements;

pub use frame::{Certificate, Theorem};
