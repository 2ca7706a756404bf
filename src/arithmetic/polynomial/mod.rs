//! Max-polynomials over the naturals. Nothing here knows of programs.

mod claim;
mod display;
mod normal;
mod present;
mod prove;
mod replay;
mod routine;
mod samples;
mod simplify;
mod term;

pub use claim::{Claim, Hint, Inequality, falsify};
pub use normal::{Monomial, Normal};
pub(crate) use present::{Order, factored};
pub use prove::{prove, prove_briefly, slack};
pub(crate) use routine::roughly;
pub use simplify::{covering, dominated, dominators, simplified, simplify};
pub use term::{Node, Poly};
