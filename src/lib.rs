//! Polynomial size bounds for a small object-oriented language, checked by Coq.
//!
//! `docs/architecture.md` maps the modules.

pub mod analysis;

pub mod answer;

pub mod certificate;

pub mod diagnostic;

pub mod graph;

pub mod limits;

pub mod polynomial;

pub mod program;

pub mod report;

pub mod source;

pub mod span;

pub mod syntax;

pub mod generate;

pub mod refute;

pub mod run;

pub mod claims;

pub mod paper;

pub mod prover;

pub mod system;

pub mod cli;

pub mod archive;

pub mod verdict;
