//! Exact linear programming over the rationals. It knows nothing of programs.

mod fuel;
mod simplex;

use dashu_int::ops::{Abs, DivEuclid, Gcd};
pub use fuel::{Fuel, Meter};
pub use simplex::{Least, Row, Tableau, Unknown, Vector};

pub type Int = dashu_int::IBig;

/// Most numbers fit in a word, where arithmetic is several times as fast.
#[inline]
fn word(number: &Int) -> Option<i32> {
    i32::try_from(number).ok()
}

/// The map from `x` and `y` to `a*x + b*y`.
struct Combination<'a> {
    factors: [&'a Int; 2],
    words: Option<(i32, i32)>,
}

impl<'a> Combination<'a> {
    fn new(a: &'a Int, b: &'a Int) -> Self {
        Combination { factors: [a, b], words: word(a).zip(word(b)) }
    }

    #[inline]
    fn of(&self, x: &Int, y: &Int) -> Int {
        let product = |a: i32, b: i32| i128::from(i64::from(a) * i64::from(b));
        match (self.words, word(x), word(y)) {
            (Some((a, b)), Some(x), Some(y)) => (product(a, x) + product(b, y)).into(),
            _ => self.factors[0] * x + self.factors[1] * y,
        }
    }
}

/// `divisor` is positive.
fn divide(number: &mut Int, divisor: &Int) {
    match word(number).zip(word(divisor)) {
        Some((a, b)) => *number = (a / b).into(),
        None => *number /= divisor,
    }
}

pub fn gcd(a: &Int, b: &Int) -> Int {
    match word(a).zip(word(b)) {
        Some((a, b)) => {
            let (mut a, mut b) = (a.unsigned_abs(), b.unsigned_abs());
            while a != 0 {
                (a, b) = (b % a, a);
            }
            b.into()
        }
        None if a.is_zero() => b.clone().abs(),
        None => a.gcd(b).into(),
    }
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
