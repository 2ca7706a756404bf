//! Finds Coq and has it check certificates.

mod cache;
mod coq;
mod workspace;

pub use cache::Cache;
pub use coq::{Coq, Error};
pub use workspace::{Workspace, print_assumptions};
