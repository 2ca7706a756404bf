//! From a syntax tree to a checked, lowered program.

mod core;

pub use core::*;
