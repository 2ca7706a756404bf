//! Exact linear programming over the rationals. It knows nothing of programs.

mod simplex;

use dashu_int::ops::{Abs, DivEuclid, Gcd};
pub use simplex::{Least, Row, Tableau, Unknown, Vector};

pub type Int = dashu_int::IBig;

pub fn gcd(a: &Int, b: &Int) -> Int {
    if a.is_zero() { b.clone().abs() } else { a.gcd(b).into() }
}

pub fn lcm(a: &Int, b: &Int) -> Int {
    a / gcd(a, b) * b
}

/// The quotient by a positive number, rounded down.
pub fn floor(a: &Int, b: &Int) -> Int {
    a.div_euclid(b)
}

pub fn ceil(a: &Int, b: &Int) -> Int {
    -floor(&-a, b)
}

pub fn is_negative(a: &Int) -> bool {
    a.sign() == dashu_int::Sign::Negative
}

pub fn is_positive(a: &Int) -> bool {
    !is_negative(a) && !a.is_zero()
}

pub fn from_big(number: &num_bigint::BigInt) -> Int {
    Int::from_le_bytes(&number.to_signed_bytes_le())
}

pub fn to_big(number: &Int) -> num_bigint::BigInt {
    num_bigint::BigInt::from_signed_bytes_le(&number.to_le_bytes())
}
