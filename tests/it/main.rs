//! The integration tests, one module for each topic.

mod diagnostics;
mod lowering;
mod reading;
mod frame;
mod library;
mod support;
