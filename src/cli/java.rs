//! What each answer about Java says besides its bounds: its entry, its range, and what it takes as given.

use std::fmt;

use serde::Serialize;

use crate::findings::{Findings, grouped};
use crate::java::{Integers, Translation};

#[derive(Serialize)]
pub struct Summary {
    entry: String,
    /// Whether the translation has just Java's runs.
    exact: bool,
    integers: Integers,
    assumes: Vec<String>,
    pub overflow: Overflow,
}

#[derive(Serialize)]
pub struct Overflow {
    /// The types that have an operation that may overflow, the narrowest first.
    types: Vec<&'static str>,
    /// The largest size of each input at which none does, if one is proved.
    safe_up_to: Option<u64>,
    /// Whether none does, whatever the inputs.
    never: bool,
}

impl Summary {
    pub fn new(java: &Translation, findings: &Findings) -> Summary {
        let (types, range) = (java.overflowing_types(), findings.range_of_all());
        let never = java.integers == Integers::Wrapping
            && (types.is_empty() || range.is_some_and(|it| it.is_all));
        Summary {
            entry: java.entry.clone(),
            exact: java.is_exact(),
            integers: java.integers,
            assumes: java.assumes(),
            overflow: Overflow { types, safe_up_to: range.and_then(|it| it.holds_up_to()), never },
        }
    }

    /// The lines after the bounds.
    pub fn text(&self) -> String {
        let overflow =
            (self.integers == Integers::Wrapping).then(|| format!("overflow: {}\n", self.overflow));
        overflow.unwrap_or_default() + &self.assumptions()
    }

    pub fn assumptions(&self) -> String {
        format!("assumes: {}\n", self.assumes.join("; "))
    }
}

/// The line before an answer.
pub fn heading(java: Option<&Translation>) -> String {
    java.map_or(String::new(), |java| format!("entry: {}\n", java.entry))
}

/// What stands after a bound that holds up to this size, if that is not for all inputs.
pub fn range(holds_up_to: Option<u64>) -> String {
    holds_up_to
        .map_or(String::new(), |size| format!("   (for inputs of size up to {})", grouped(size)))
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
