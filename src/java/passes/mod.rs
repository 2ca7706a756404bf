//! What is found out about a unit, and done to it, before it is printed.

mod arena;
pub mod calls;
pub mod checked;
mod copies;
pub mod effects;
pub mod flow;
mod forgetting;
pub mod intervals;
mod lifetimes;
mod nulls;
mod references;
mod sharing;
pub mod steering;
mod summaries;
mod tidy;
