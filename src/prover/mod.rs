//! Finds Coq and has it check certificates.

mod command;
mod coq;
mod message;
mod workspace;

pub use coq::{Coq, Error};
pub use workspace::{Workspace, print_assumptions};
