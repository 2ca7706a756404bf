//! Integers of any size. Nearly all in a search fit in a word, where they are several times as fast.

use std::cmp::Ordering;
use std::sync::Arc;
use std::{fmt, iter, ops};

use dashu_int::IBig;
use dashu_int::ops::{BitTest, DivEuclid, Gcd};
use num_bigint::BigInt;

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Int {
    Word(i64),
    /// It does not fit in a word.
    Long(Arc<IBig>),
}

use Int::{Long, Word};

impl Int {
    pub const ZERO: Int = Word(0);
    pub const ONE: Int = Word(1);
    pub const NEG_ONE: Int = Word(-1);

    fn of(long: IBig) -> Int {
        i64::try_from(&long).map_or_else(|_| Long(long.into()), Word)
    }

    fn long(&self) -> IBig {
        match self {
            Word(word) => (*word).into(),
            Long(long) => IBig::clone(long),
        }
    }

    /// By the first function if that has a result, and else by the second.
    #[inline]
    fn with(
        &self,
        other: &Int,
        on_words: impl Fn(i64, i64) -> Option<i64>,
        on_longs: fn(IBig, IBig) -> IBig,
    ) -> Int {
        #[inline(never)]
        fn slowly(a: &Int, b: &Int, on_longs: fn(IBig, IBig) -> IBig) -> Int {
            Int::of(on_longs(a.long(), b.long()))
        }
        let quick = self.word().zip(other.word()).and_then(|(a, b)| on_words(a, b));
        quick.map_or_else(|| slowly(self, other, on_longs), Word)
    }

    #[inline]
    pub fn word(&self) -> Option<i64> {
        if let Word(word) = self { Some(*word) } else { None }
    }

    #[inline]
    pub fn is_zero(&self) -> bool {
        matches!(self, Word(0))
    }

    #[inline]
    pub fn is_one(&self) -> bool {
        matches!(self, Word(1))
    }

    pub fn signum(&self) -> Int {
        Word(self.cmp(&Int::ZERO) as i64)
    }

    pub fn abs(&self) -> Int {
        self * self.signum()
    }

    pub fn pow(&self, exponent: usize) -> Int {
        Int::of(self.long().pow(exponent))
    }

    /// The binary digits of its absolute value.
    #[inline]
    pub fn bit_len(&self) -> usize {
        match self {
            Word(word) => word.unsigned_abs().bit_len(),
            Long(long) => long.bit_len(),
        }
    }
}

pub fn gcd(a: &Int, b: &Int) -> Int {
    let euclid = |a: i64, b: i64| {
        let (mut a, mut b) = (a.unsigned_abs(), b.unsigned_abs());
        while a != 0 {
            (a, b) = (b % a, a);
        }
        b.try_into().ok()
    };
    a.with(b, euclid, |a, b| a.gcd(b).into())
}

pub fn lcm(a: &Int, b: &Int) -> Int {
    a / gcd(a, b) * b
}

/// The quotient by a positive number, rounded down.
pub fn floor(a: &Int, b: &Int) -> Int {
    a.with(b, i64::checked_div_euclid, IBig::div_euclid)
}

pub fn ceil(a: &Int, b: &Int) -> Int {
    -floor(&-a, b)
}

#[inline]
pub fn is_negative(a: &Int) -> bool {
    *a < Int::ZERO
}

#[inline]
pub fn is_positive(a: &Int) -> bool {
    *a > Int::ZERO
}

pub fn from_big(number: &BigInt) -> Int {
    Int::of(IBig::from_le_bytes(&number.to_signed_bytes_le()))
}

pub fn to_big(number: &Int) -> BigInt {
    BigInt::from_signed_bytes_le(&number.long().to_le_bytes())
}

macro_rules! from_primitives {
    ($($primitive:ty)*) => {$(
        impl From<$primitive> for Int {
            #[inline]
            fn from(number: $primitive) -> Int {
                (number as i128).try_into().map_or_else(|_| Int::of(number.into()), Word)
            }
        }
    )*};
}
from_primitives!(u8 u32 u64 usize i8 i32 i64);

impl From<&Int> for Int {
    #[inline]
    fn from(number: &Int) -> Int {
        number.clone()
    }
}

macro_rules! operators {
    ($($operator:ident $name:ident $checked:ident $($assigning:ident $assign:ident)?,)*) => {$(
        impl<T: Into<Int>> ops::$operator<T> for &Int {
            type Output = Int;
            #[inline]
            fn $name(self, other: T) -> Int {
                self.with(&other.into(), i64::$checked, ops::$operator::$name)
            }
        }

        impl<T: Into<Int>> ops::$operator<T> for Int {
            type Output = Int;
            #[inline]
            fn $name(self, other: T) -> Int {
                ops::$operator::$name(&self, other)
            }
        }

        $(impl<T: Into<Int>> ops::$assigning<T> for Int {
            #[inline]
            fn $assign(&mut self, other: T) {
                *self = ops::$operator::$name(&*self, other);
            }
        })?
    )*};
}
operators! {
    Add add checked_add AddAssign add_assign,
    Sub sub checked_sub SubAssign sub_assign,
    Mul mul checked_mul,
    Div div checked_div DivAssign div_assign,
    Rem rem checked_rem,
}

impl ops::Neg for &Int {
    type Output = Int;
    #[inline]
    fn neg(self) -> Int {
        Int::ZERO - self
    }
}

impl ops::Neg for Int {
    type Output = Int;
    #[inline]
    fn neg(self) -> Int {
        -&self
    }
}

impl<T: Into<Int>> iter::Sum<T> for Int {
    fn sum<I: Iterator<Item = T>>(terms: I) -> Int {
        terms.fold(Int::ZERO, |all, term| all + term)
    }
}

impl Ord for Int {
    #[inline]
    fn cmp(&self, other: &Int) -> Ordering {
        match (self, other) {
            (Word(a), Word(b)) => a.cmp(b),
            (Long(a), Long(b)) => a.cmp(b),
            (Long(long), _) => IBig::cmp(long, &IBig::ZERO),
            (_, Long(long)) => IBig::ZERO.cmp(long),
        }
    }
}

impl PartialOrd for Int {
    #[inline]
    fn partial_cmp(&self, other: &Int) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Default for Int {
    fn default() -> Int {
        Int::ZERO
    }
}

impl fmt::Display for Int {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(&self.long(), f)
    }
}

impl fmt::Debug for Int {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_ends_of_a_word_make_no_difference() {
        let ends = [0, 1, 6, 1 << 32, 1 << 63, 1 << 64].into_iter().flat_map(|it: i128| [it, -it]);
        let all = Vec::from_iter(ends.flat_map(|it| [it - 1, it, it + 1]).map(BigInt::from));
        for (a, b) in all.iter().flat_map(|a| all.iter().map(move |b| (a, b))) {
            let (x, y) = (from_big(a), from_big(b));
            assert_eq!([&x + &y, &x - &y, &x * &y], [a + b, a - b, a * b].map(|it| from_big(&it)));
            assert_eq!((x.cmp(&y), x.bit_len() as u64, to_big(&-&x)), (a.cmp(b), a.bits(), -a));
            if !y.is_zero() {
                assert_eq!([&x / &y, &x % &y], [a / b, a % b].map(|it| from_big(&it)));
                assert!(gcd(&(&x / gcd(&x, &y)), &(&y / gcd(&x, &y))).is_one());
            }
        }
    }
}
