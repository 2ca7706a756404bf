//! Inference: from transitions and facts to postconditions, weights, thetas, the peak and the
//! bounds of `main`, each with its derivation.
//!
//! It works on demand. Asking for the bound of a term ([`bound`]) asks the summaries behind it
//! ([`known`]), and each kind of summary has a technique that answers: [`merge`] for methods and
//! branches, [`loops`] for loops.

mod bound;
mod chosen;
mod context;
mod failure;
mod finals;
mod joint;
mod known;
mod loops;
mod merge;
mod parts;
mod peak;
mod phrase;
mod run;
mod samples;
mod shown;
#[cfg(test)]
mod tests;
mod theta;

pub use failure::{Doubt, Failure, Growth, Rejected, Trouble};
pub use run::{Gaps, infer};
