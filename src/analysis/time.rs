//! What is known of a program's running time.

use std::fmt;

use num_bigint::BigUint;
use serde::Serialize;

use crate::analysis::answer::Bounds;
use crate::arithmetic::polynomial::Poly;
use crate::language::diagnostic::Diagnostic;
use crate::language::program::Program;
use crate::language::span::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum TimeVerdict {
    Polynomial,
    /// Some run never ends.
    Endless,
    /// For every polynomial some run takes longer.
    Superpolynomial,
    Unknown,
}

/// A bound on the rounds and calls of every run, or why there is none.
#[derive(Clone, Debug)]
pub struct Time {
    pub(crate) parts: Bounds,
    pub(crate) bound: Result<Poly, Diagnostic>,
    /// What each loop and each method adds itself.
    pub(crate) shares: Vec<(Span, Poly)>,
}

impl TimeVerdict {
    pub fn name(self) -> &'static str {
        match self {
            TimeVerdict::Polynomial => "polynomial",
            TimeVerdict::Endless => "endless",
            TimeVerdict::Superpolynomial => "superpolynomial",
            TimeVerdict::Unknown => "unknown",
        }
    }
}

impl fmt::Display for TimeVerdict {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl Time {
    /// Variable `i` is the initial size of attribute `i`. Those of [`Self::parts`] follow.
    pub fn bound(&self) -> Option<&Poly> {
        self.bound.as_ref().ok()
    }

    /// Why there is no bound.
    pub fn reason(&self) -> Option<&Diagnostic> {
        self.bound.as_ref().err()
    }

    /// The shared parts of the bound. No attribute has a bound there.
    pub fn parts(&self) -> &Bounds {
        &self.parts
    }

    pub fn show(&self, program: &Program, bound: &Poly) -> String {
        self.parts.show(program, bound)
    }

    pub fn degree(&self) -> Option<BigUint> {
        self.bound().map(self.parts.degrees())
    }

    /// The value of the bound at these initial sizes, one for each attribute.
    pub fn at(&self, sizes: &[BigUint]) -> Option<BigUint> {
        self.bound().map(self.parts.at(sizes))
    }
}
