//! Max-polynomials over the naturals. Nothing here knows of programs.

mod display;
mod term;

pub use term::{Node, Poly};
