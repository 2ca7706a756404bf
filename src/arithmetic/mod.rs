//! Polynomials and linear programming, all exact. Nothing here knows of programs.

pub mod formula;
pub mod growth;
pub mod linear;
pub mod polynomial;
