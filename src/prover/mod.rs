//! Finds Coq and has it check certificates.

mod cache;
mod command;
mod coq;
mod message;
mod workspace;

pub use cache::Cache;
pub use coq::{Coq, Error};
pub use workspace::{Workspace, print_assumptions};
