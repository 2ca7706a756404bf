//! The proofs of the inequalities that the results rest on, in the order in which Coq asks for them.

mod audit;
mod obligations;
mod script;

pub use self::audit::{Auditor, audit, closure};
pub use self::obligations::{Evidence, Proof};
pub use self::script::{Script, Source, Step};
