//! What a page says of cost: its order, the costliest lines, and runs on the worst inputs that are found.

use minijinja::{Value as Context, context};
use num_bigint::{BigInt, BigUint};

use super::measure::Point;
use super::{Costing, Findings, list, plot};
use crate::analysis::answer::Remark;
use crate::analysis::cost::Cost;
use crate::analysis::least::Least;
use crate::language::program::{CostBound, CostOrder, Gauge, Program};
use crate::language::run::{self, Choices, Limits, Machine, Value};
use crate::language::span::Span;

const SCALES: [u64; 12] = [2, 4, 6, 8, 10, 12, 14, 16, 20, 24, 28, 32];
const GUESSES_PER_SCALE: usize = 4;
const STEPS_PER_RUN: u64 = 500_000;
/// No further scale is begun after this many steps.
const STEPS_IN_ALL: u64 = 10_000_000;
const MOST_LINES: usize = 3;

/// The item at a position of an array of some length: rising, falling, all alike, and mixed.
const ARRANGEMENTS: [fn(u64, u64) -> u64; 4] =
    [|at, _| at + 1, |at, length| length - at, |_, _| 1, |at, length| at * 7919 % (length + 1)];

pub fn section(findings: &Findings, costing: &Costing) -> Context {
    let (source, Costing { cost, verdict, range, least, is_tight, hang }) =
        (findings.source, costing);
    let mut lines = Vec::from_iter(costliest(cost).map(|it| (source.line(it.0.start), it.0.start)));
    lines.sort_unstable();
    lines.dedup_by_key(|it| it.0);
    let lines = lines.into_iter().take(MOST_LINES).map(|(line, at)| {
        let text = source.text[source.line_range(line)].trim();
        context! { line, number => source.line_in_file(at), text }
    });
    let (points, orders): (Vec<_>, Vec<_>) =
        points(findings.program, cost, *least).into_iter().unzip();
    let (bound, floor) = (cost.bound().map(str::to_owned), floor(&points, orders));
    let over = if has_lengths(cost) { "length of the input" } else { "size of the input" };
    context! {
            verdict => verdict.name(),
            order => cost.order(),
            bound => bound.clone(),
            parts => list(cost.parts().iter().map(|(name, part)| format!("{name} = {part}").into())),
            range => range.clone(),
            least => least.map(|it| context! { order => it.order(), inputs => it.words(), is_tight => *is_tight }),
    hang => hang.clone(),
    costliest => list(lines),
            figure => (points.len() > 1).then(|| plot::figure(["cost", "cost", over], bound, &points, &floor)),
        }
}

/// The shares that no other outgrows, unless they are constant.
fn costliest(cost: &Cost) -> impl Iterator<Item = &(Span, CostOrder)> {
    let all = cost.bounded().map_or(&[][..], |it| &it.shares);
    let is_outgrown =
        |own: &CostOrder| all.iter().any(|it| own.is_within(&it.1) && !it.1.is_within(own));
    all.iter().filter(move |it| !it.1.formula().measures().is_empty() && !is_outgrown(&it.1))
}

/// What each loop, method and charge adds itself.
pub fn shares(cost: &Cost) -> Vec<Remark> {
    let (all, hot) =
        (cost.bounded().map_or(&[][..], |it| &it.shares), Vec::from_iter(costliest(cost)));
    let remark = |share: &(Span, CostOrder)| {
        let mark = if hot.len() < all.len() && hot.contains(&share) { " (hot spot)" } else { "" };
        Remark {
            span: share.0,
            name: "cost".to_owned(),
            text: format!("cost O({}){mark}", share.1),
        }
    };
    all.iter().map(remark).collect()
}

fn has_lengths(cost: &Cost) -> bool {
    cost.bounded()
        .is_some_and(|it| it.order.formula().measures().iter().any(|it| it.gauge != Gauge::Size))
}

/// The value with each array at this length, and its integers in this arrangement.
fn arranged(value: &Value, length: u64, item: fn(u64, u64) -> u64) -> Value {
    let Some(items) = value.as_array() else { return value.clone() };
    let own = |at| match items.first().filter(|it| it.as_integer().is_none()) {
        Some(first)
            if first.as_array().is_some_and(|it| it.iter().all(|it| it.as_integer().is_some())) =>
        {
            arranged(first, length, item)
        }
        Some(first) => first.clone(),
        None => Value::integer(BigInt::from(item(at, length))),
    };
    Value::array((0..length).map(own).collect())
}

/// For each scale at which some run finished, the one that cost most. A bound by way of time has the plot of that.
/// Each comes with the value of the least order, if there is one.
fn points(program: &Program, cost: &Cost, least: Option<&Least>) -> Vec<(Point, Option<BigUint>)> {
    let Some((bound, _)) = cost.searched() else { return vec![] };
    let order = CostOrder::of(bound).formula();
    let (machine, mut steps, mut points) = (Machine::new(program), 0, Vec::<(Point, _)>::new());
    for scale in SCALES {
        let guesses = run::inputs(program, scale).into_iter().take(GUESSES_PER_SCALE);
        let mut inputs = Vec::from_iter(least.map(|it| it.start(program, scale, 0).inputs));
        for guess in guesses {
            let others =
                ARRANGEMENTS.map(|item| guess.iter().map(|it| arranged(it, scale, item)).collect());
            for input in others.into_iter().filter_map(|it| run::fitted(program, it)).chain([guess])
            {
                inputs.extend((!inputs.contains(&input)).then_some(input));
            }
        }
        let (mut worst, mut is_cut_short) = (None::<(BigUint, Vec<Value>)>, false);
        for mut input in inputs {
            input.truncate(program.inputs().len());
            input.resize(program.main.attributes, Value::EPS);
            let run =
                machine.run(input.clone(), &mut Choices::default(), Limits::steps(STEPS_PER_RUN));
            steps += run.steps;
            is_cut_short |= run.result.as_ref().is_err_and(|it| it.is_out_of_steps());
            if run.result.is_ok() && worst.as_ref().is_none_or(|it| it.0 < run.cost()) {
                worst = Some((run.cost(), input));
            }
        }
        // What is left would show too little.
        if is_cut_short || steps > STEPS_IN_ALL {
            break;
        }
        points.extend(worst.map(|(measured, input)| {
            let shown = order
                .measures()
                .into_iter()
                .filter(|it| (it.gauge != Gauge::Size) == has_lengths(cost));
            let largest = shown.map(|it| it.on(program, &input)).max().unwrap_or(scale.into());
            let value = |formula: &CostBound| formula.value(&|it| it.on(program, &input));
            (
                Point { input: largest, measured, bound: value(bound) },
                least.and_then(|it| value(&it.order.formula())),
            )
        }));
    }
    points.sort_by(|(a, _), (b, _)| (&a.input, &b.measured).cmp(&(&b.input, &a.measured)));
    points.dedup_by(|(a, _), (b, _)| a.input == b.input);
    points
}

/// A lower bound names no factor, so its order is drawn with the largest that keeps it under each point.
fn floor(points: &[Point], orders: Vec<Option<BigUint>>) -> Vec<BigUint> {
    let orders: Vec<BigUint> = orders.into_iter().collect::<Option<_>>().unwrap_or_default();
    let ratios =
        points.iter().map(|it| &it.measured).zip(&orders).filter(|it| *it.1 > BigUint::ZERO);
    let Some((cost, order)) = ratios.min_by(|a, b| (a.0 * b.1).cmp(&(b.0 * a.1))) else {
        return vec![];
    };
    orders.iter().map(|it| it * cost / order).collect()
}
