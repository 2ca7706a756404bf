//! The integration tests, one module for each topic.

mod annotations;
mod archive;
mod checking;
mod commands;
mod corpus;
mod diagnostics;
mod examples;
mod frame;
mod graph;
mod interpreter;
mod library;
mod lowering;
mod make;
mod paper;
mod reading;
mod refutation;
mod report;
mod support;
mod verify;
mod generated;
mod polynomial;
mod rejection;
