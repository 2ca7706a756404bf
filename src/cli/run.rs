//! `oo2coq run`.

use serde::Serialize;

use super::arguments::Run;
use super::input::{Input, explained};
use super::json::{Keyed, Natural};
use super::{Failure, Status, output};
use crate::diagnostic::{Diagnostic, render};
use crate::java;
use crate::program::Program;
use crate::run::{self, Choices, Fault, Limits, Machine, Outcome, Value};

#[derive(Serialize)]
struct Store<'a> {
    attributes: Keyed<Held<'a>>,
    time: u64,
}

#[derive(Serialize)]
struct Held<'a> {
    value: &'a str,
    size: Natural,
}

pub fn run(arguments: &Run) -> Result<(), Failure> {
    let input = arguments.one.open()?;
    let program = input.program();
    let inputs = inputs(&input, &arguments.inputs)?;
    warn_of_overflow(&input, &inputs, arguments);
    let Outcome { result, time, .. } = timed(program, inputs, arguments);
    let values = result.map_err(|error| {
        let status = if error.is_out_of_memory() { Status::BadInput } else { Status::No };
        let mut diagnostic = error.diagnostic(&input.shown());
        diagnostic
            .notes
            .extend(error.is_out_of_steps().then(|| "--steps raises the limit".to_owned()));
        explained(status, &input.source, [&diagnostic])
    })?;
    let texts = run::show_all(program, &values).map_err(|e| Status::BadInput.because(e))?;
    let names = program.attributes().iter().map(|x| x.name.clone());
    if !arguments.json {
        let lines = names.zip(&texts).map(|(name, text)| format!("{name} = {text}\n"));
        return arguments
            .one
            .output
            .write(lines.chain([format!("time: {time}\n")]).collect::<String>());
    }
    let held = texts
        .iter()
        .zip(&values)
        .map(|(text, value)| Held { value: text, size: Natural(value.size()) });
    arguments.one.output.write_json(&Store { attributes: Keyed(names.zip(held).collect()), time })
}

fn timed(program: &Program, inputs: Vec<Value>, arguments: &Run) -> Outcome {
    let mut choices =
        Choices::new(arguments.choose.clone(), arguments.seed).repeating(arguments.repeat.clone());
    Machine::new(program).run(inputs, &mut choices, Limits::steps(arguments.steps))
}

/// Makes the run with a translation that stops at the first overflow. Its classes are the same.
fn warn_of_overflow(input: &Input, inputs: &[Value], arguments: &Run) -> Option<()> {
    let guarded =
        java::translate(&input.source, Some(&input.java()?.entry), java::Watch::Failing).ok()?;
    let error = timed(&guarded.program, inputs.to_vec(), arguments).result.err()?;
    let of = guarded.operation(error.span).filter(|_| matches!(*error.fault, Fault::Failed))?;
    let warning = Diagnostic::warning(format!("a value leaves the range of `{of}`"))
        .label(error.span, "Java would wrap this value, and this run keeps it exact");
    output::tell(&render(&input.source, &warning, output::colour()));
    Some(())
}

/// A value for each attribute, from words of the form `X=3`.
fn inputs(input: &Input, words: &[String]) -> Result<Vec<Value>, Failure> {
    let mut values = vec![None; input.program().inputs().len()];
    for word in words {
        let refuse = |cause: String| Status::BadInput.because(cause);
        let (name, text) = word.split_once('=').ok_or_else(|| {
            refuse(format!("`{word}` is not an input: write NAME=VALUE, as in `X=3`"))
        })?;
        let slot = values.get_mut(input.attribute(name)?.0 as usize).ok_or_else(|| {
            refuse(format!("`{name}` is an output: it starts as 0, and takes no value"))
        })?;
        let value = Value::parse(input.program(), text)
            .map_err(|error| refuse(format!("cannot read the value of `{name}`, {error}")))?;
        if slot.replace(value).is_some() {
            return Err(refuse(format!("`{name}` is given twice")));
        }
    }
    Ok(values.into_iter().map(|value| value.unwrap_or(Value::EPS)).collect())
}
