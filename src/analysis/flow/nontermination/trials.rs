//! Small inputs, and answers to `any`, on which a run may not end.

use std::cell::RefCell;
use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use crate::analysis::flow::symbolic::ConcreteState;
use crate::arithmetic::linear::{Int, from_big, to_big};
use crate::language::program::{Expr, Program};
use crate::language::run::{self, Start, Value};

/// The most items in an array of an input.
const LONGEST: u64 = 110;
/// How many more choices and steps of a run are looked at, to tell which choices repeat.
const CHOICES: usize = 1_152;
const STEPS: u64 = 30_000;

/// One way to start a run and to answer each `any`.
pub struct Trial {
    pub inputs: Vec<Value>,
    choices: RefCell<(FxHashMap<*const Expr, Int>, fastrand::Rng)>,
    numbers: Vec<Int>,
}

impl Trial {
    /// The choices of the run for some time on, as a part that repeats after one that does not.
    pub fn start(&self, mut state: ConcreteState) -> Start {
        let (most, last) = (state.choices.len() + CHOICES, state.steps + STEPS);
        while state.choices.len() < most
            && state.steps < last
            && state.largest() < u64::MAX
            && state.step(&|any| self.choice(any)).is_some()
        {}
        let all = state.choices;
        let prefix = |period: usize| {
            (0..all.len() - period).rfind(|&i| all[i] != all[i + period]).map_or(0, |i| i + 1)
        };
        let cycles = (1..=all.len() / 4)
            .map(|period| (prefix(period), period))
            .find(|(prefix, _)| 2 * prefix <= all.len());
        let (prefix, period) = cycles.unwrap_or((all.len(), 0));
        Start {
            inputs: self.inputs.clone(),
            choices: all[..prefix].to_vec(),
            repeated: all[prefix..][..period].to_vec(),
        }
    }

    pub fn choice(&self, any: &Expr) -> Int {
        let (chosen, dice) = &mut *self.choices.borrow_mut();
        chosen
            .entry(any)
            .or_insert_with(|| self.numbers[dice.usize(..self.numbers.len())].clone())
            .clone()
    }
}

/// Small numbers, and those around the program's constants.
pub fn numbers(program: &Program) -> Vec<Int> {
    let mut constants = BTreeSet::new();
    program.each_in_commands(&mut |expression, _| {
        if let Expr::Unary(n) = expression {
            constants.insert(from_big(&n.clone().into()));
        }
    });
    let around = constants
        .iter()
        .take(40)
        .flat_map(|constant| [-1, 0, 1, 2].map(|by| constant + by))
        .flat_map(|number| [-&number, number]);
    let mut all: Vec<Int> =
        BTreeSet::from_iter(around.chain((-3..=5).chain([8, 13, -7, 21, -20]).map(Int::from)))
            .into_iter()
            .collect();
    all.sort_by_key(|number| (number.abs(), -number));
    all
}

/// One for each seed. The later ones draw on more of these numbers.
pub fn trials<'t>(
    program: &'t Program,
    numbers: &'t [Int],
) -> impl Iterator<Item = Option<Trial>> + 't {
    let patterns =
        Vec::from_iter((0..4).flat_map(|scale| run::inputs(program, scale).into_iter().take(6)));
    (0..).zip(patterns.into_iter().cycle()).map(move |(seed, pattern)| {
        let mut dice = fastrand::Rng::with_seed(seed);
        let some = numbers[..numbers.len().min(2 + seed as usize / 4)].to_vec();
        let inputs = pattern.iter().take(program.inputs().len()).map(|value| {
            varied(value, seed % 4 > 0, &mut || {
                Value::integer(to_big(&some[dice.usize(..some.len())]))
            })
        });
        let inputs = run::fitted(program, inputs.collect())?;
        Some(Trial { inputs, choices: (FxHashMap::default(), dice).into(), numbers: some })
    })
}

/// The value with other integers in it, and if it `is_stretched` with arrays of other lengths.
fn varied(value: &Value, is_stretched: bool, number: &mut dyn FnMut() -> Value) -> Value {
    let mut fields = vec![];
    if value.as_integer().is_some() {
        return number();
    }
    if let Some(items @ [_, ..]) = value.as_array().filter(|_| is_stretched) {
        let length = number().capped_size().min(LONGEST) as usize;
        return Value::array(
            items.iter().cycle().take(length).map(|item| varied(item, true, number)).collect(),
        );
    }
    value.push_fields(&mut fields);
    let is_list_end = |field: &Value| *field == Value::EPS && value.as_array().is_none();
    Value::object(
        value.class(),
        fields
            .iter()
            .map(
                |field| {
                    if is_list_end(field) {
                        Value::EPS
                    } else {
                        varied(field, is_stretched, number)
                    }
                },
            )
            .collect(),
    )
}
