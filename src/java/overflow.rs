//! Up to which input size Java's integers do what exact ones do.
//!
//! The peak bound covers each integer that an operator yields. Where it is within a type, no
//! operation of that type overflows. But it covers constants, arrays and wider types too, so a
//! second translation scales each operation until its results dwarf all of those.

use std::collections::BTreeSet;
use std::fmt;

use num_bigint::{BigInt, BigUint};
use serde::Serialize;

use super::types::Primitive;
use crate::answer::Bounds;

const SCALED_BITS: u32 = 128;
/// The safe sizes that are good enough, with one type and with two. The first is below what a square gives.
const AMPLE: [u64; 2] = [1 << 15, 1 << 24];

pub(super) const SCALING: &str = "\
The same translation, but each int that an operation yields is also multiplied by 2^96,
and each long by 2^64. So while its peak bound is below 2^127, each of those is within its type.";

/// What a translation does with the result of an operation that could overflow, besides using it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Watch {
    Not,
    /// The run fails if it is outside its type. So it does for a parameter of the entry.
    Failing,
    /// It is multiplied by the scale of its type, for the peak to see.
    Scaling,
}

#[derive(Clone, Debug, Serialize)]
pub struct Overflow {
    /// The types that have an operation that could overflow, the narrowest first.
    types: Vec<&'static str>,
    /// The largest size of each input at which none does, if one is proved.
    safe_up_to: Option<u64>,
    /// Whether none does, whatever the inputs.
    never: bool,
}

/// What brings the greatest value of a type to about `2^127`.
pub(super) fn scale(of: Primitive) -> BigInt {
    BigInt::from(1) << (SCALED_BITS - of.bits())
}

impl Overflow {
    pub(super) fn new(operations: impl Iterator<Item = Primitive>, bounds: &Bounds) -> Overflow {
        let types = BTreeSet::from_iter(operations);
        let names = types.iter().map(|it| it.name()).collect();
        match types.first() {
            Some(narrowest) => Overflow::within(names, bounds, narrowest.bits()),
            None => Overflow { types: names, safe_up_to: None, never: true },
        }
    }

    /// From the bounds of the translation that scales.
    pub(super) fn scaled(&self, bounds: &Bounds) -> Overflow {
        Overflow::within(self.types.clone(), bounds, SCALED_BITS)
    }

    /// Up to which size the peak fits a signed integer with that many bits.
    fn within(types: Vec<&'static str>, bounds: &Bounds, bits: u32) -> Overflow {
        let mut overflow = Overflow { types, safe_up_to: None, never: false };
        let Some(peak) = &bounds.peak else { return overflow };
        let (limit, degree) = (BigUint::from(1u8) << (bits - 1), bounds.degrees()(peak));
        // Past this degree, the value at 2 is out of range, and may be too large to work out.
        let most: u64 = if degree > BigUint::from(bits) { 1 } else { 1 << 63 };
        let is_safe =
            |size: u64| bounds.at(&vec![size.into(); bounds.attributes.len()])(peak) < limit;
        if is_safe(0) {
            let (mut safe, mut beyond) = (0, most + 1);
            while beyond - safe > 1 {
                let middle = safe + (beyond - safe) / 2;
                *(if is_safe(middle) { &mut safe } else { &mut beyond }) = middle;
            }
            overflow.never = degree == BigUint::ZERO;
            overflow.safe_up_to = (!overflow.never).then_some(safe);
        }
        overflow
    }

    /// Whether a second search is worth its time.
    pub(super) fn is_modest(&self) -> bool {
        !self.never
            && self.safe_up_to.is_none_or(|size| size < AMPLE[usize::from(self.types.len() > 1)])
    }

    /// Whether it is worth a longer certificate.
    pub(super) fn beats(&self, other: &Overflow) -> bool {
        self.never || self.safe_up_to > other.safe_up_to.map(|size| size.saturating_mul(2))
    }
}

impl fmt::Display for Overflow {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let types = Vec::from_iter(self.types.iter().map(|name| format!("`{name}`"))).join(" or ");
        match self.safe_up_to {
            _ if self.types.is_empty() => write!(f, "no operation can overflow"),
            _ if self.never => write!(f, "no {types} overflows"),
            Some(size) => write!(
                f,
                "no {types} overflows while every input has a size of at most {}",
                grouped(size)
            ),
            None => write!(f, "could not prove that no {types} overflows"),
        }
    }
}

fn grouped(number: u64) -> String {
    if number < 1000 {
        number.to_string()
    } else {
        format!("{},{:03}", grouped(number / 1000), number % 1000)
    }
}
