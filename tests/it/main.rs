//! The tests of the binary and of the root API, one module for each topic.

mod annotations;
mod architecture;
mod archive;
mod archived_cost;
mod archived_java;
mod checking;
mod commands;
mod differential;
mod graph;
mod honesty;
mod java;
mod library;
mod make;
mod report;
mod support;
mod survey;
mod time;
mod tutorial;
mod verify;

/// As in the binary.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;
