//! The front end for Java: one entry, with all that it reaches, becomes a program of our language.
//!
//! It is trusted. `docs/java.md` says what it reads and what it assumes.

mod classes;
mod effects;
mod entry;
mod ir;
mod lower;
mod overflow;
mod print;
mod project;
mod references;
mod sharing;
mod translation;
mod tree;
mod types;

pub use entry::Entry;
pub use overflow::{Overflow, Watch};
pub use project::{Project, Trees, translate, translate_kept};
pub use translation::Translation;
