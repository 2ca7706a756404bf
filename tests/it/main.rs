//! The integration tests, one module for each topic.

mod annotations;
mod architecture;
mod archive;
mod baseline;
mod certificates;
mod checking;
mod commands;
mod corpus;
mod diagnostics;
mod examples;
mod frame;
mod generated;
mod graph;
mod honesty;
mod interpreter;
mod library;
mod lowering;
mod make;
mod paper;
mod polynomial;
mod reading;
mod refutation;
mod rejection;
mod report;
mod support;
mod verify;
