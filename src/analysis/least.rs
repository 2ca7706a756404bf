//! A lower bound on cost, with the inputs that have it.

use crate::analysis::flow::{Confirming, Factor, Family, LowerBound, meter, routed, stated};
use crate::arithmetic::formula::{Formula, Function, Join};
use crate::arithmetic::linear::Meter;
use crate::language::limits::deep;
use crate::language::program::{CostBound, CostOrder, Gauge, InputMeasure, Program};
use crate::language::run::{Start, Value};

/// The work for one search. A recursion gets three times as much.
const WORK: u64 = 6_000_000;
/// The most terms of an order that are tried, and the most factors in one.
const TERMS: usize = 6;
const FACTORS: usize = 5;
/// The first parameter of the example, and the most bytes in one of its values.
const EXAMPLE: u64 = 4;
const PRINTED: usize = 400;
/// The first parameter of the inputs by which other measures are told.
const PROBED: [u64; 2] = [7, 23];

/// Whatever large values its measures are given, some input with those costs its order.
pub struct Least {
    pub(crate) found: LowerBound,
    pub(crate) measures: Vec<InputMeasure>,
    pub(crate) order: CostOrder,
    inputs: Vec<(String, String)>,
    example: Option<String>,
}

/// A name for each parameter: that of its input if it is one, and else a letter that no input has.
fn parameter_names(program: &Program, measures: &[InputMeasure]) -> Vec<String> {
    let letters =
        ["n", "m", "k"].map(String::from).into_iter().chain((1..).map(|it| format!("n{it}")));
    let mut free = letters.filter(|it| program.attribute(it).is_none());
    let name =
        |measure: &InputMeasure| match measure.path.is_empty() && measure.gauge == Gauge::Size {
            true => measure.name.clone(),
            false => free.next().expect("they never run out"),
        };
    measures.iter().map(name).collect()
}

impl Least {
    /// With as many terms of the order of an upper bound as it finds.
    pub(crate) fn search(
        program: &Program,
        upper: &CostOrder,
        confirms: Confirming,
    ) -> Option<Least> {
        let products = upper.products().into_iter().filter(|it| it.len() <= FACTORS).take(TERMS);
        let terms = products.filter_map(|factors| {
            factors
                .into_iter()
                .map(|(it, scale)| Some(((it.input, routed(program, it)?), scale)))
                .collect()
        });
        let terms = Some(Vec::from_iter(terms)).filter(|it| !it.is_empty())?;

        let fuel = Meter::default().fuel(if program.recurs() { 3 * WORK } else { WORK });
        let found = deep(|| meter(program, &terms, confirms, &fuel))?;
        let measures = Vec::from_iter(found.measures.iter().map(|&(x, it)| stated(program, x, it)));
        let at = |number: u8| Formula::Measure(measures[usize::from(number)].clone());
        let factor = |factor: Factor| match factor {
            Factor::Itself(i) => at(i),
            Factor::Log(i) => at(i).under(Function::Log),
            Factor::TimesLog(i, j) => at(i).join(Join::Product, at(j).under(Function::Log)),
            Factor::TwoTo(i) => at(i).under(Function::Exponential(2u8.into())),
            Factor::Power(_) => unreachable!("no power was asked for"),
        };
        let each = found.products.iter().filter_map(|tiers| {
            tiers.iter().map(|it| factor(it.factor)).reduce(|a, b| a.join(Join::Product, b))
        });
        let order = CostOrder::of(&each.reduce(|a, b| a.join(Join::Sum, b))?);
        let names = parameter_names(program, &measures);
        let given =
            program.inputs().iter().zip(&found.witness.inputs).filter(|it| *it.1 != Family::ZERO);
        let inputs =
            given.map(|(x, family)| (x.name.clone(), family.show(program, &names))).collect();
        let mut least = Least { found, measures, order, inputs, example: None };
        least.example = least.start(program, EXAMPLE, 1).words(program, PRINTED);
        Some(least)
    }

    /// The run on which the first parameter is `scale`, and each further one is larger by `gap`.
    pub(crate) fn start(&self, program: &Program, scale: u64, gap: u64) -> Start {
        let witness = &self.found.witness;
        let parameters = witness.spaced(scale, gap);
        let repeated = Vec::from_iter(
            (witness.choice != 0 && program.chooses()).then(|| witness.choice.into()),
        );
        Start { inputs: witness.at(&parameters), choices: vec![], repeated }
    }

    /// Whether the cost on its inputs is above every multiple of this.
    pub(crate) fn exceeds(&self, program: &Program, required: &CostBound) -> bool {
        let probes = PROBED.map(|scale| {
            let mut inputs = self.start(program, scale, scale / 2).inputs;
            inputs.resize(program.main.attributes, Value::EPS);
            inputs
        });
        // On them, another measure may be constant, or the same as one of its own.
        let values = |measure: &InputMeasure| probes.each_ref().map(|it| measure.on(program, it));
        let own = required.try_map(&|measure| match values(measure) {
            [low, high] if low == high => Ok(None),
            both => self.measures.iter().find(|it| values(it) == both).map(Some).ok_or(()),
        });
        own.is_ok_and(|own| self.order.exceeds(&CostOrder::of(&with_constants(&own))))
    }

    /// Such as `a.length^2`.
    pub fn order(&self) -> String {
        self.order.to_string()
    }

    /// Each input that is not 0 with its name, such as `a` and `[n, n-1, ..., 1]`.
    pub fn inputs(&self) -> &[(String, String)] {
        &self.inputs
    }

    /// A small one of those inputs, as the arguments of `oo2coq run`.
    pub fn example(&self) -> Option<&str> {
        self.example.as_deref()
    }

    /// The inputs in one line.
    pub(crate) fn words(&self) -> String {
        Vec::from_iter(self.inputs.iter().map(|(name, value)| format!("{name}={value}"))).join(" ")
    }
}

/// With 1 for each measure that is none.
fn with_constants(formula: &Formula<Option<&InputMeasure>>) -> CostBound {
    match formula {
        Formula::Number(number) => Formula::Number(number.clone()),
        Formula::Measure(measure) => {
            measure.cloned().map_or(Formula::Number(1u8.into()), Formula::Measure)
        }
        Formula::Binary(how, sides) => {
            with_constants(&sides[0]).join(*how, with_constants(&sides[1]))
        }
        Formula::Unary(function, inner) => with_constants(inner).under(function.clone()),
    }
}
