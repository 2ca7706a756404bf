//! Plots of measured times and sizes against their bounds.

use std::cmp::Reverse;

use minijinja::{Value, context};
use num_bigint::BigUint;
use num_traits::ToPrimitive;
use plotters::prelude::*;

use super::measure::{self, Point, Subject};
use super::{Findings, Timing, list};
use crate::analysis::time::Time;

const MOST_PLOTS: usize = 24;
/// A bound of a higher degree is too large to work out.
const HIGHEST_DEGREE: u32 = 10_000;
/// Above this size the vertical axis is logarithmic.
const LARGEST_LINEAR: u32 = 100_000;
const SIZE: (u32, u32) = (320, 200);
const MEASURED: RGBColor = RGBColor(194, 65, 12);
const LEAST: RGBColor = RGBColor(21, 128, 61);
const BOUND: RGBColor = RGBColor(29, 78, 216);

/// The plots: time, then the sizes without a bound, and then the others by falling degree.
pub fn figures(findings: &Findings, timing: &Timing) -> Value {
    let (program, bounds) = (findings.program, &findings.answer.bounds);
    let degree = bounds.degrees();
    let workable = |bound| degree(bound) <= HIGHEST_DEGREE.into();
    let parts_workable = bounds.shared.iter().all(|(_, part)| workable(part));
    let mut shown: Vec<_> = (findings.attributes.iter().map(|x| x.0 as usize))
        .filter(|&x| bounds.attributes[x].as_ref().is_none_or(|it| parts_workable && workable(it)))
        .collect();
    shown.sort_by_cached_key(|&x| {
        let bound = bounds.attributes[x].as_ref();
        (bound.map(|it| Reverse(degree(it))), bound.is_some_and(|it| it.as_var().is_some()))
    });
    shown.truncate(MOST_PLOTS);
    let is_workable = |time: &&Time| {
        time.degree().is_none_or(|degree| degree <= HIGHEST_DEGREE.into())
            && (time.parts().shared.is_empty() || parts_workable)
    };
    let time = Some(timing.time).filter(is_workable).map(|time| Subject {
        attribute: None,
        parts: time.parts(),
        bound: time.bound(),
    });
    let sizes = shown.iter().map(|&x| Subject {
        attribute: Some(x),
        parts: bounds,
        bound: bounds.attributes[x].as_ref(),
    });
    let subjects: Vec<_> = time.into_iter().chain(sizes).collect();
    let series = if subjects.is_empty() {
        vec![]
    } else {
        measure::points(findings, &subjects, timing.choice)
    };
    let figures = subjects.iter().zip(series).filter(|(_, points)| !points.is_empty());
    let figures = figures.map(|(subject, points)| {
        let name = subject.attribute.map_or("time", |x| &program.attributes()[x].name);
        let what = if subject.attribute.is_some() { "size" } else { "time" };
        let bound = subject.bound.map(|bound| subject.parts.readable(program)(bound).0);
        figure([name, what, "size of the input"], bound, &points, &[])
    });
    context! { figures => list(figures), left_out => findings.attributes.len() - shown.len() }
}

/// One plot: its name, what is measured, and over what. `floor` may have a lower bound for each point.
pub fn figure(
    [name, what, over]: [&str; 3],
    bound: Option<String>,
    points: &[Point],
    floor: &[BigUint],
) -> Value {
    context! {
        name, what, over, bound,
        // The picture holds numbers only, and none of the user's text.
        svg => Value::from_safe_string(svg(points, floor, over).expect("drawing into a string succeeds")),
        points => list(points.iter().map(|point| context! {
            input => brief(&point.input), measured => brief(&point.measured),
            bound => point.bound.as_ref().map(brief),
        })),
    }
}

/// Exact for all but huge numbers.
fn brief(n: &BigUint) -> String {
    if n.bits() <= 64 { n.to_string() } else { format!("about 10^{:.0}", log10(n)) }
}

/// Of any size of number; that of 0 is taken to be 0.
fn log10(n: &BigUint) -> f64 {
    let dropped = n.bits().saturating_sub(64);
    let kept = (n >> dropped).to_f64().unwrap_or_default().max(1.0);
    kept.log10() + dropped as f64 * std::f64::consts::LOG10_2
}

fn svg(
    points: &[Point],
    floor: &[BigUint],
    over: &str,
) -> Result<String, Box<dyn std::error::Error>> {
    let all = points.iter().flat_map(|point| point.bound.iter().chain([&point.measured]));
    let largest = all.max().cloned().unwrap_or_default();
    let logarithmic = largest > LARGEST_LINEAR.into();
    let height = |n: &BigUint| if logarithmic { log10(n) } else { n.to_f64().unwrap_or_default() };
    let label = |y: &f64| if logarithmic { format!("1e{y:.0}") } else { format!("{y:.0}") };
    let across = |point: &Point| point.input.to_u64().unwrap_or(u64::MAX >> 1);
    let last = points.last().map_or(0, across).max(2);
    let mut text = String::new();
    {
        let area = SVGBackend::with_string(&mut text, SIZE).into_drawing_area();
        let mut chart = ChartBuilder::on(&area)
            .margin(10)
            .x_label_area_size(32)
            .y_label_area_size(46)
            .build_cartesian_2d(0..last, 0.0..(height(&largest) * 1.05).max(5.0))?;
        chart
            .configure_mesh()
            .max_light_lines(1)
            .light_line_style(TRANSPARENT)
            .bold_line_style(BLACK.mix(0.08))
            .label_style(("sans-serif", 14))
            .x_labels(7)
            .y_labels(6)
            .x_desc(over)
            .y_label_formatter(&label)
            .draw()?;
        let bound = points.iter().filter_map(|it| Some((across(it), height(it.bound.as_ref()?))));
        chart.draw_series(LineSeries::new(bound, BOUND.stroke_width(2)))?;
        let floor = points.iter().zip(floor).map(|(point, it)| (across(point), height(it)));
        chart.draw_series(LineSeries::new(floor, LEAST.stroke_width(2)))?;
        let dot =
            |it: &Point| Circle::new((across(it), height(&it.measured)), 3, MEASURED.filled());
        chart.draw_series(points.iter().map(dot))?;
        area.present()?;
    }
    Ok(text)
}
