//! Polynomials and linear programming, all exact. Nothing here knows of programs.

pub mod linear;
pub mod polynomial;
