//! The integration tests, one module for each topic.

mod archive;
mod checking;
mod commands;
mod corpus;
mod diagnostics;
mod frame;
mod graph;
mod interpreter;
mod library;
mod lowering;
mod make;
mod reading;
mod refutation;
mod report;
mod support;
mod verify;
