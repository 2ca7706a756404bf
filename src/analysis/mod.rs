//! The searches for bounds and refutations. None is trusted: each hands over what Coq needs to check it.

pub mod answer;
pub mod claims;
pub mod combined;
pub mod cost;
pub mod counting;
pub mod flow;
pub mod least;
pub mod paper;
pub mod shared;
pub mod time;
pub mod weights;
