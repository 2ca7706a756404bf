//! `oo2coq graph`.

use super::arguments::OneProgram;
use super::input::{self, explained};
use super::{Failure, Status};
use crate::language::program;

/// A recursive program is ill-formed, but its graph is printed all the same: it shows the cycle.
pub fn graph(one: &OneProgram) -> Result<(), Failure> {
    let OneProgram { file, start, output } = one;
    if start.is_java(file) || start.entry.is_some() {
        let input = one.open()?;
        return output.write(crate::report::graph::dot(&program::CallGraph::new(
            &input.shown(input.program()),
        )));
    }
    output.spare(file)?;
    let (_, source) = input::read(file)?;
    let refuse = |errors: Vec<_>| explained(Status::BadInput, &source, &errors);
    let (graph, cycles) = program::call_graph(&source).map_err(refuse)?;
    output.write(crate::report::graph::dot(&graph))?;
    if cycles.is_empty() { Ok(()) } else { Err(refuse(cycles)) }
}
