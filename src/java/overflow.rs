//! Up to which input size Java's integers do what exact ones do.
//!
//! The peak bound covers each integer that an operator yields. Where it is within a type, no
//! operation of that type overflows.

use std::collections::BTreeSet;
use std::fmt;

use num_bigint::BigUint;
use serde::Serialize;

use super::types::Primitive;
use crate::answer::Bounds;

#[derive(Clone, Debug, Serialize)]
pub struct Overflow {
    /// The types that have an operation that could overflow, the narrowest first.
    types: Vec<&'static str>,
    /// The largest size of each input at which none does, if one is proved.
    safe_up_to: Option<u64>,
    /// Whether none does, whatever the inputs.
    never: bool,
}

impl Overflow {
    pub(super) fn new(operations: impl Iterator<Item = Primitive>, bounds: &Bounds) -> Overflow {
        let types = BTreeSet::from_iter(operations);
        let mut overflow = Overflow {
            types: types.iter().map(|it| it.name()).collect(),
            safe_up_to: None,
            never: types.is_empty(),
        };
        let (Some(narrowest), Some(peak)) = (types.first(), &bounds.peak) else { return overflow };
        let (limit, degree) = (narrowest.greatest().into_parts().1, bounds.degrees()(peak));
        // Past this degree, the value at 2 is out of range, and may be too large to work out.
        let most: u64 = if degree > BigUint::from(64u8) { 1 } else { 1 << 63 };
        let is_safe =
            |size: u64| bounds.at(&vec![size.into(); bounds.attributes.len()])(peak) <= limit;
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

    /// Whether no operation could overflow at all.
    pub(super) fn is_impossible(&self) -> bool {
        self.types.is_empty()
    }
}

impl fmt::Display for Overflow {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let types = Vec::from_iter(self.types.iter().map(|name| format!("`{name}`"))).join(" or ");
        match self.safe_up_to {
            _ if self.is_impossible() => write!(f, "no operation can overflow"),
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
