//! The front end for Java: one entry, with all that it reaches, becomes a program of our language.
//!
//! It is trusted. `docs/java.md` says what it reads and what it assumes.

mod domain;
mod entry;
mod excerpt;
mod forms;
mod ir;
mod javac;
mod lower;
mod names;
mod overflow;
mod passes;
mod primitive;
mod print;
mod project;
mod run;
mod tags;
mod translation;
mod values;
mod version;
mod widths;

pub use entry::Entry;
pub use excerpt::excerpt;
pub use javac::{Error as JavacError, Javac};
pub use project::Project;
pub use tags::Tags;
pub use translation::{Integers, Rendering, Translation};
pub use version::{Aim, Treatment, Version};
