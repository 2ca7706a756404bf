//! The names under which a certificate has proved the sup-interpretation, for both criteria to use.

use crate::language::program::MethodId;

/// The Coq terms for a program's sup-interpretation.
pub struct Interpreted {
    pub assignment: String,
    pub theta: String,
    /// The proof that they are a `sup_interpretation`.
    pub theorem: String,
    /// The thetas as a list, and the proof of each.
    pub listed: String,
    pub proofs: String,
    /// The thetas that are defined as functions on `N`. `None` is the built-in `add`.
    pub functions: Vec<(Option<MethodId>, String)>,
}
