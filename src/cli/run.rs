//! `oo2coq run`.

use serde::Serialize;

use super::arguments::Run;
use super::input::{Input, explained};
use super::json::{Keyed, Natural};
use super::{Failure, Status, java, output};
use crate::java::{Aim, Translation, Treatment};
use crate::language::diagnostic::{Diagnostic, render};
use crate::language::program::{Program, VarId};
use crate::language::run::{self, Choices, Limits, Machine, Outcome, RunError, Value};

#[derive(Serialize)]
struct Store<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    entry: Option<&'a str>,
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
    let inputs = inputs(&input, &arguments.inputs)?;
    let (mut values, time) = match input.java() {
        Some(java) => of_java(&input, java, inputs, arguments)?,
        None => {
            let Outcome { result, time, .. } = timed(input.program(), inputs, arguments).0;
            (result.map_err(|error| failure(&input, input.program(), &error))?, time)
        }
    };
    for (java, (x, value)) in input.java().iter().cycle().zip((0..).map(VarId).zip(&mut values)) {
        *value = java.with_eps(x, value);
    }
    let texts = run::show_all(input.program(), &values).map_err(|e| Status::BadInput.because(e))?;
    let names = input.program().attributes().iter().map(|x| x.name.clone());
    if !arguments.json {
        let shown = (0..)
            .map(VarId)
            .zip(&values)
            .zip(texts)
            .map(|((x, value), text)| input.java().map_or(text, |java| java.show(x, value)));
        let lines: String =
            names.zip(shown).map(|(name, text)| format!("{name} = {text}\n")).collect();
        return arguments
            .one
            .output
            .write(format!("{}{lines}time: {time}\n", java::heading(input.java())));
    }
    let held = texts
        .iter()
        .zip(&values)
        .map(|(text, value)| Held { value: text, size: Natural(value.size()) });
    let entry = input.java().map(|java| &*java.entry);
    arguments.one.output.write_json(&Store {
        entry,
        attributes: Keyed(names.zip(held).collect()),
        time,
    })
}

/// With the number of choices that it has made.
fn timed(program: &Program, inputs: Vec<Value>, arguments: &Run) -> (Outcome, usize) {
    let mut choices =
        Choices::new(arguments.choose.clone(), arguments.seed).repeating(arguments.repeat.clone());
    let timed = Machine::new(program).run(inputs, &mut choices, Limits::steps(arguments.steps));
    (timed, choices.used().len())
}

fn failure(input: &Input, program: &Program, error: &RunError) -> Failure {
    let status = if error.is_out_of_memory() { Status::BadInput } else { Status::No };
    let mut diagnostic = error.diagnostic(&input.shown(program));
    diagnostic.notes.extend(error.is_out_of_steps().then(|| "--steps raises the limit".to_owned()));
    input.java().into_iter().for_each(|java| java.reword(&mut diagnostic));
    explained(status, &input.source, [&diagnostic])
}

/// The run is made on a version that stops at an overflow, and only if it does again on one that wraps.
fn of_java(
    input: &Input,
    java: &Translation,
    inputs: Vec<Value>,
    arguments: &Run,
) -> Result<(Vec<Value>, u64), Failure> {
    let refuse = |error: Diagnostic| explained(Status::BadInput, &input.source, [&error]);
    let on = |treatment| {
        let program = &java.rendering(java.uniform(Aim::Run, treatment)).map_err(refuse)?.program;
        Ok::<_, Failure>((program, timed(program, inputs.clone(), arguments)))
    };
    let mut ran = on(Treatment::Failing)?;
    let stop = ran.1.0.result.as_ref().err().map(|error| error.span);
    if let Some((span, of)) = stop.and_then(|span| Some((span, java.operation_at(span)?))) {
        ran = on(Treatment::Wrapped)?;
        if ran.1.0.result.as_ref().is_ok() {
            let warning = Diagnostic::warning(format!("a value leaves the range of `{of}`"));
            output::tell(&render(
                &input.source,
                &warning.label(span, "it wraps, as in Java"),
                output::colour(),
            ));
        }
    }
    let (program, (Outcome { result, time, .. }, chosen)) = ran;
    let unknown = |span, why: &str| {
        Diagnostic::error("cannot tell what Java does in this run").label(span, why)
    };
    if let Some(span) =
        java.seeded().filter(|_| chosen > arguments.choose.len() && arguments.repeat.is_empty())
    {
        return Err(refuse(
            unknown(span, "what this yields is not worked out").note("--choose gives its values"),
        ));
    }
    match result {
        Ok(values) => Ok((values, time)),
        Err(error) => Err(match java.doubts().into_iter().find(|doubt| doubt.0 == error.span) {
            Some((span, why)) => refuse(unknown(span, why)),
            None => failure(input, program, &error),
        }),
    }
}

/// A value for each attribute, from words of the form `X=3`.
fn inputs(input: &Input, words: &[String]) -> Result<Vec<Value>, Failure> {
    let mut values = vec![None; input.program().inputs().len()];
    for word in words {
        let refuse = |cause: String| Status::BadInput.because(cause);
        let (name, text) = word.split_once('=').ok_or_else(|| {
            refuse(format!("`{word}` is not an input: write NAME=VALUE, as in `X=3`"))
        })?;
        let x = input.attribute(name)?;
        let slot = values.get_mut(x.0 as usize).ok_or_else(|| {
            refuse(format!("`{name}` is an output: it starts as 0, and takes no value"))
        })?;
        let value = match input.java() {
            Some(java) => java.parse(x, text),
            None => Value::parse(input.program(), text).map_err(|error| error.to_string()),
        };
        let value =
            value.map_err(|error| refuse(format!("cannot read the value of `{name}`, {error}")))?;
        if slot.replace(value).is_some() {
            return Err(refuse(format!("`{name}` is given twice")));
        }
    }
    // A class whose fields are given has been initialised.
    for (flag, fields) in input.java().into_iter().flat_map(Translation::flags) {
        let is_given = fields.iter().any(|&field| values[field].is_some());
        values[flag].get_or_insert(u64::from(is_given).into());
    }
    Ok(values.into_iter().map(|value| value.unwrap_or(Value::EPS)).collect())
}
