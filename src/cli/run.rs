//! `oo2coq run`.

use serde::Serialize;

use super::arguments::Run;
use super::input::{Input, explained};
use super::json::{Keyed, Natural};
use super::{Failure, Status, java, output};
use crate::language::diagnostic::render;
use crate::language::program::{Program, VarId};
use crate::language::run::{self, Choices, Limits, Machine, RunError, Value};

#[derive(Serialize)]
struct Store<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    entry: Option<&'a str>,
    attributes: Keyed<Held<'a>>,
    time: u64,
    cost: Natural,
}

#[derive(Serialize)]
struct Held<'a> {
    value: &'a str,
    size: Natural,
}

pub fn run(arguments: &Run) -> Result<(), Failure> {
    arguments.one.output.write(printed(&arguments.one.open()?, arguments)?)
}

pub fn printed(input: &Input, arguments: &Run) -> Result<String, Failure> {
    let (inputs, limits) = (inputs(input, &arguments.inputs)?, Limits::steps(arguments.steps));
    let mut choices =
        Choices::new(arguments.choose.clone(), arguments.seed).repeating(arguments.repeat.clone());
    let (program, outcome) = match input.java() {
        None => (input.program(), Machine::new(input.program()).run(inputs, &mut choices, limits)),
        Some(java) => {
            let run = java.run(&inputs, &choices, limits);
            let run = run.map_err(|error| explained(Status::BadInput, &input.source, [&error]))?;
            if let Some(warning) = &run.overflow {
                output::tell(&render(&input.source, warning, output::colour()));
            }
            (run.program, run.outcome)
        }
    };
    let cost = outcome.cost();
    let (values, time) = (outcome.result.map_err(|it| failure(input, program, &it))?, outcome.time);
    let texts = run::show_all(program, &values).map_err(|e| Status::BadInput.because(e))?;
    let names = program.attributes().iter().map(|x| x.name.clone());
    if !arguments.json {
        let shown = (0..)
            .map(VarId)
            .zip(&values)
            .zip(texts)
            .map(|((x, value), text)| input.java().map_or(text, |java| java.show(x, value)));
        let lines: String =
            names.zip(shown).map(|(name, text)| format!("{name} = {text}\n")).collect();
        let cost = if cost == time.into() { String::new() } else { format!("cost: {cost}\n") };
        return Ok(format!("{}{lines}time: {time}\n{cost}", java::heading(input.java())));
    }
    let held = texts
        .iter()
        .zip(&values)
        .map(|(text, value)| Held { value: text, size: Natural(value.size()) });
    let entry = input.java().map(|java| &*java.entry);
    Ok(output::json(&Store {
        entry,
        attributes: Keyed(names.zip(held).collect()),
        time,
        cost: Natural(cost),
    }))
}

fn failure(input: &Input, program: &Program, error: &RunError) -> Failure {
    let status = if error.is_out_of_memory() { Status::BadInput } else { Status::No };
    let mut diagnostic = error.diagnostic(&input.shown(program));
    diagnostic.notes.extend(error.is_out_of_steps().then(|| "--steps raises the limit".to_owned()));
    input.java().into_iter().for_each(|java| java.reword(&mut diagnostic));
    explained(status, &input.source, [&diagnostic])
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
    Ok(match input.java() {
        Some(java) => java.start(values),
        None => values.into_iter().map(Option::unwrap_or_default).collect(),
    })
}
