//! Exact linear programming over the rationals. It knows nothing of programs.

mod fuel;
mod int;
mod simplex;

pub use fuel::{Fuel, Meter};
pub use int::{Int, ceil, floor, from_big, gcd, is_negative, is_positive, lcm, to_big};
pub use simplex::{Least, Row, Tableau, Unknown, Vector};
