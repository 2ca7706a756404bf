//! The interpreter: objects, runs as `coq/Trusted/Semantics.v` defines them, and inputs to run on.

mod choices;
mod code;
mod domain;
mod error;
mod evaluate;
mod explore;
mod inputs;
mod machine;
mod measure;
pub(crate) mod operators;
mod pattern;
#[cfg(test)]
mod peak;
mod text;
mod value;
mod watcher;

pub use choices::Choices;
pub(crate) use domain::{fitted, has_shape};
pub use error::RunError;
pub use inputs::{Start, finished_run, inputs, patterns};
pub use machine::{Limits, Machine, Outcome};
pub use pattern::Pattern;
pub use text::show_all;
pub(crate) use value::ARRAY;
pub use value::Value;
