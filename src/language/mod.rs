//! The `.oo` language: from the bytes of a file to a checked program, and its runs.

pub mod diagnostic;
pub mod limits;
pub mod program;
pub mod run;
pub mod source;
pub mod span;
pub mod syntax;
