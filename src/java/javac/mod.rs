//! The JDK's compiler says what the text means. A helper in Java runs it, and hands over a typed tree.

mod jdk;
mod models;
mod sorts;
mod tree;

pub use jdk::{Error, Javac};
pub use sorts::Sort;
pub use tree::*;
