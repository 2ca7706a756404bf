//! Polynomial bounds on the time and the sizes of programs in a small object-oriented language, checked by Coq.
//!
//! Read a program with [`from_text`], ask [`Findings`] for its verdict and bounds, and print the
//! [`Certificate`]:
//!
//! ```
//! use oo2coq::{Findings, Verdict};
//!
//! let text = "Class main { var N, A, X; loop N { X.add(A); } }";
//! let program = oo2coq::from_text(text).expect("it is well formed");
//! let findings = Findings::of(&program);
//! assert_eq!(findings.verdict(), Verdict::Polynomial);
//!
//! let bounds = &findings.answer().bounds;
//! let x = program.attribute("X").unwrap();
//! let bound = bounds.attributes[x.0 as usize].as_ref().unwrap();
//! assert_eq!(bounds.show(&program, bound), "X + N*A");
//!
//! let coq_file = findings.proof().unwrap().standalone();
//! assert!(coq_file.contains("Theorem polynomial_bound"));
//! ```
//!
//! The search is not trusted: a bound is proved once `coqc` has accepted that file.
//! `docs/architecture.md` maps the modules.

pub use crate::analysis::answer::{Answer, Bounds, Obstacle};
pub use crate::analysis::cost::{Cost, CostVerdict};
pub use crate::analysis::least::Least;
pub use crate::analysis::time::{Time, TimeVerdict};
pub use crate::arithmetic::polynomial::Poly;
pub use crate::certificate::Certificate;
pub use crate::cli::main;
pub use crate::findings::{Criterion, Findings, Verdict};
pub use crate::java_files::{JavaEnd, JavaEntry, JavaFiles, JavaMethod, JavaRun};
pub use crate::language::diagnostic::Diagnostic;
pub use crate::language::program::{Program, VarId, Variable, from_text};

mod analysis;
mod archive;
mod arithmetic;
mod certificate;
mod cli;
mod findings;
mod java;
mod java_files;
mod language;
mod prover;
mod report;
mod system;
#[cfg(test)]
mod tests;
