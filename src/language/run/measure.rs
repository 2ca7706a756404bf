//! The measures of values that a bound on cost is stated in.

use num_bigint::BigUint;

use super::Value;
use crate::language::program::{ClassId, Gauge, InputMeasure, Program, Selection};

/// Those of an object. An integer and an array have none.
fn attributes(value: &Value) -> Option<(ClassId, Vec<Value>)> {
    (value.as_integer().is_none() && value.as_array().is_none()).then(|| {
        let mut fields = vec![];
        value.push_fields(&mut fields);
        (value.class(), fields)
    })
}

fn nodes(value: &Value) -> usize {
    let (mut count, mut pending) = (0, vec![value.clone()]);
    while let Some(value) = pending.pop() {
        let items = value.as_array().unwrap_or_default();
        let fields = attributes(&value).map(|it| it.1).unwrap_or_default();
        count += items.len() + usize::from(!fields.is_empty());
        pending.extend(items.iter().cloned().chain(fields));
    }
    count
}

impl InputMeasure {
    /// Its value on these inputs of the program. One that is not given is 0.
    pub fn on(&self, program: &Program, inputs: &[Value]) -> BigUint {
        let parts = |value: Value, selection: &Selection<String>| match selection {
            Selection::Items => value.as_array().unwrap_or_default().to_vec(),
            Selection::Attribute(name) => {
                Vec::from_iter(attributes(&value).and_then(|(class, fields)| {
                    let position =
                        program.class(class).attributes.iter().position(|it| it == name)?;
                    fields.into_iter().nth(position)
                }))
            }
        };
        let input = Vec::from_iter(inputs.get(self.input.0 as usize).cloned());
        let reached = self.path.iter().fold(input, |values, selection| {
            values.into_iter().flat_map(|value| parts(value, selection)).collect()
        });
        let gauged = |value: &Value| match self.gauge {
            Gauge::Size => value.size(),
            Gauge::Length => value.as_array().map_or(0, <[Value]>::len).into(),
            Gauge::Nodes => nodes(value).into(),
        };
        reached.iter().map(gauged).max().unwrap_or_default()
    }
}
