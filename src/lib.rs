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

#[doc(inline)]
pub use crate::{
    answer::{Answer, Bounds, Obstacle},
    certificate::Certificate,
    diagnostic::Diagnostic,
    polynomial::Poly,
    program::{Program, VarId, from_text},
    time::{Time, TimeVerdict},
    verdict::{Criterion, Findings, Verdict},
};

mod combined;
mod counting;
mod flow;
mod java;
mod linear;
mod runaway;
mod time;

// These keep their paths for the programs that use them, and are no part of the documented API.
#[doc(hidden)]
pub mod answer;
#[doc(hidden)]
pub mod archive;
#[doc(hidden)]
pub mod certificate;
#[doc(hidden)]
pub mod claims;
#[doc(hidden)]
pub mod cli;
#[doc(hidden)]
pub mod diagnostic;
#[doc(hidden)]
pub mod generate;
#[doc(hidden)]
pub mod graph;
#[doc(hidden)]
pub mod limits;
#[doc(hidden)]
pub mod paper;
#[doc(hidden)]
pub mod polynomial;
#[doc(hidden)]
pub mod program;
#[doc(hidden)]
pub mod prover;
#[doc(hidden)]
pub mod refute;
#[doc(hidden)]
pub mod report;
#[doc(hidden)]
pub mod run;
#[doc(hidden)]
pub mod source;
#[doc(hidden)]
pub mod span;
#[doc(hidden)]
pub mod syntax;
#[doc(hidden)]
pub mod system;
#[doc(hidden)]
pub mod verdict;
#[doc(hidden)]
pub mod weights;
