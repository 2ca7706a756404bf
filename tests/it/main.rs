//! The integration tests, one module for each topic.

mod diagnostics;
mod frame;
mod graph;
mod library;
mod lowering;
mod reading;
mod frame;
mod interpreter;
mod library;
mod support;
