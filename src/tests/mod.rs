//! The tests that pass through several stations, one module for each topic.

mod annotations;
mod baseline;
mod certificates;
mod cost;
mod diagnostics;
mod examples;
mod frame;
#[path = "../../tests/generate/mod.rs"]
pub mod generate;
mod generated;
mod interpreter;
mod least;
mod library;
mod lowering;
mod paper;
mod polynomial;
mod reading;
mod refutation;
mod rejection;
pub mod support;
mod time;

/// As in the binary.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;
