//! From a syntax tree to a checked, lowered program.

mod annotations;
mod builtin;
mod calls;
mod class;
mod constructor;
mod context;

mod counters;
mod declarations;
mod domain;
mod expression;
mod ir;
mod lower;
mod measures;

mod origins;
mod precedence;
mod remedy;
mod scope;
mod usage;
mod walk;

pub(crate) use crate::language::syntax::signs::{Arithmetic, Jump, Sign};
pub(crate) use builtin::Builtin;
pub use calls::CallGraph;
pub use class::ClassId;
pub(crate) use domain::{Domain, Shape, ShapeId};
pub use ir::*;
pub use measures::{CostBound, CostClaim, CostOrder, Gauge, InputMeasure, Selection};
pub(crate) use usage::{Usage, callees};
pub(crate) use walk::not_classic;

use crate::language::diagnostic::Diagnostic;
use crate::language::limits;
use crate::language::source::Source;
use crate::language::syntax;
use declarations::Declarations;

/// Reads, checks and lowers a program. The errors come in the order of the text.
pub fn load(source: &Source) -> Result<Program, Vec<Diagnostic>> {
    limits::with_deep_stack(|| {
        let (mut program, graph) = lower_all(source)?;
        let errors = precedence::cycles(&program, &graph);
        if !errors.is_empty() {
            return Err(finish(errors));
        }
        for (caller, ..) in graph.edges().filter(|&(.., on_cycle)| on_cycle) {
            program.methods[caller].cycle = Some(graph.component[caller]);
        }
        precedence::renumber(&mut program, &graph.callees_first());
        program.number_commands();
        Ok(program)
    })
}

pub fn from_text(text: &str) -> Result<Program, Vec<Diagnostic>> {
    load(&Source::new("program.oo", text))
}

/// The call graph of a program that has no fault other than unmarked recursion, with the errors for that.
pub fn call_graph(source: &Source) -> Result<(CallGraph, Vec<Diagnostic>), Vec<Diagnostic>> {
    limits::with_deep_stack(|| {
        let (program, graph) = lower_all(source)?;
        let errors = finish(precedence::cycles(&program, &graph));
        Ok((graph, errors))
    })
}

/// The program with its methods still in source order, and perhaps recursive.
fn lower_all(source: &Source) -> Result<(Program, CallGraph), Vec<Diagnostic>> {
    let mut errors = vec![];
    let Some(classes) = syntax::parse(&source.text, &mut errors) else {
        return Err(finish(errors));
    };
    let declarations = Declarations::new(&classes, &mut errors);
    let Some((program, uses)) = lower::program(source, declarations, &mut errors) else {
        return Err(finish(errors));
    };
    let graph = CallGraph::new(&program);
    counters::check_siblings(&program, &uses, &graph.callees_first(), &mut errors);
    if errors.is_empty() {
        return Ok((program, graph));
    }
    errors.extend(precedence::cycles(&program, &graph));
    Err(finish(errors))
}

fn finish(mut errors: Vec<Diagnostic>) -> Vec<Diagnostic> {
    errors.sort_by_key(|error| error.labels.first().map(|(span, _)| span.start));
    errors.dedup();
    if errors.len() > limits::ERRORS {
        errors.truncate(limits::ERRORS);
        errors.push(Diagnostic::error(format!("stopped after {} errors", limits::ERRORS)));
    }
    errors
}

/// Records an error, unless there are too many to show: a spelling hint is slow to make.
fn report(errors: &mut Vec<Diagnostic>, error: impl FnOnce() -> Diagnostic) {
    if errors.len() <= limits::ERRORS {
        errors.push(error());
    }
}

/// The error for a second declaration of one name.
fn declared_twice(
    what: &str,
    again: syntax::ast::Name,
    first: crate::language::span::Span,
) -> Diagnostic {
    Diagnostic::error(format!("{what} `{}` is declared twice", again.text))
        .label(again.span, "declared again here")
        .label(first, "first declared here")
        .note("rename or remove one of the two")
}
