//! One HTML page with all that was found about a program. It loads nothing and runs no script.

mod calls;
mod cost;
pub mod graph;
mod measure;
mod plot;

use minijinja::{Environment, Value, context};

use crate::analysis::answer::{Answer, Bounds, Remark};
use crate::analysis::cost::{Cost, CostVerdict};
use crate::analysis::least::Least;
use crate::analysis::time::{Time, TimeVerdict};
use crate::arithmetic::polynomial::Poly;
use crate::language::diagnostic::{Diagnostic, render};
use crate::language::program::{Program, VarId};
use crate::language::run;
use crate::language::source::Source;
use crate::language::span::Span;

/// What the page is made from.
pub struct Findings<'a> {
    pub source: &'a Source,
    pub program: &'a Program,
    pub answer: &'a Answer,
    /// Those that were asked about, in order: the page leaves the others out.
    pub attributes: &'a [VarId],
    /// `polynomial`, `superpolynomial` or `unknown`.
    pub verdict: &'a str,
    pub criterion: &'a str,
    pub check: Check,
    /// The sup-interpretations and the weights, which stand beside their lines.
    pub polynomials: Vec<Remark>,
    pub obligations: Vec<Remark>,
    /// For a refuted program, the input of each scale on which it runs away.
    pub witness: Option<&'a dyn Fn(u64) -> Vec<run::Value>>,
}

/// Whether Coq has seen the result.
pub enum Check {
    /// This version of Coq accepted these theorems, and they rest on no axiom.
    Accepted { version: String, theorems: Vec<String> },
    /// It has not, for this reason.
    NotMade(String),
}

/// What the page says of time.
pub(crate) struct Timing<'a> {
    pub time: &'a Time,
    pub verdict: TimeVerdict,
    /// Whether sizes were asked for too.
    pub with_sizes: bool,
    /// The value of every `any` in the runs of the witness.
    pub choice: i8,
}

/// What the page says of cost.
pub(crate) struct Costing<'a> {
    pub cost: &'a Cost,
    pub verdict: CostVerdict,
    /// The largest integer and length for which it holds. None is any.
    pub range: Option<String>,
    pub least: Option<&'a Least>,
    pub is_tight: bool,
    /// An input past that range on which it never ends.
    pub hang: Option<String>,
}

/// What the page says of a Java method.
pub(crate) struct Java<'a> {
    pub entry: &'a str,
    pub assumes: Vec<String>,
    /// Whether the translation has just Java's runs.
    pub is_exact: bool,
    /// The largest size of input for which the sizes hold, and time. None is any.
    pub ranges: [Option<String>; 2],
}

/// Without `timing`, the page is about the cost alone.
pub(crate) fn page(
    findings: &Findings,
    timing: Option<&Timing>,
    costing: Option<&Costing>,
    java: Option<Java>,
) -> String {
    let Findings { source, program, answer, .. } = *findings;
    let is_asked = |x: &VarId| findings.attributes.binary_search(x).is_ok();
    let obstacles = answer.obstacles.iter().filter(|it| it.attributes.iter().any(is_asked));
    let reasons = obstacles
        .map(|obstacle| &obstacle.reason)
        .chain(&answer.failures)
        .chain(timing.and_then(|it| it.time.reason()).or(costing.and_then(|it| it.cost.reason())));
    let shares = match (costing.filter(|it| it.cost.searched().is_some()), timing) {
        (None, Some(timing)) => shares(program, timing.time),
        _ => costing.map_or(vec![], |it| cost::shares(it.cost)),
    };
    let check = match &findings.check {
        Check::Accepted { version, theorems } => {
            context! { version => version.as_str(), theorems => theorems.clone() }
        }
        Check::NotMade(reason) => context! { reason => reason.as_str() },
    };
    let entry = java.as_ref().map(|it| it.entry.to_owned());
    let java = java.map(|Java { entry, assumes, is_exact, ranges: [sizes, time] }| {
        context! { entry, assumes => assumes.join("; "), is_exact, sizes, time }
    });
    let named = Source::new(file_name(source), &source.text);
    let context = context! {
        // The folder is left out, so that the page is the same wherever it is made.
        name => file_name(source),
        version => env!("CARGO_PKG_VERSION"),
        java,
        verdict => findings.verdict,
        only => program.some_attributes(findings.attributes).join(", "),
        finishes => findings.witness.is_some() || run::finished_run(program).is_some(),
        criterion => findings.criterion,
        failed => !answer.failures.is_empty(),
        check,
        bounds => bounds(findings),
        time => timing.map(|timing| time(program, timing)),
        cost => costing.map(|it| cost::section(findings, it)),
        refuted => findings.witness.is_some(),
        reasons => list(reasons.map(|it| reason(&named, it))),
        growth => timing.map(|it| plot::figures(findings, it)),
        lines => lines(source, &[&findings.polynomials[..], &shares].concat()),
        obligations => list(findings.obligations.iter().map(|it| remark(source, it))),
        calls => (!program.methods.is_empty()).then(|| calls::drawing(program, entry.as_deref())),
    };
    filled("page.html", include_str!("page.html"), context)
}

/// The page of a survey. Each row has its cells, and whether it fails.
pub(crate) fn survey(
    head: &[String],
    rows: &[(Vec<String>, bool)],
    totals: &[(usize, String)],
) -> String {
    let rows = list(
        rows.iter().map(|(cells, fails)| context! { cells => cells.clone(), fails => *fails }),
    );
    let totals = list(
        totals.iter().map(|(count, what)| context! { count => *count, what => what.as_str() }),
    );
    let context =
        context! { head => head.to_vec(), rows, totals, version => env!("CARGO_PKG_VERSION") };
    filled("survey.html", include_str!("survey.html"), context)
}

fn filled(name: &str, template: &str, context: Value) -> String {
    // The name's ending turns escaping on.
    Environment::new()
        .render_named_str(name, template, context)
        .expect("the template fits its context")
        + "\n"
}

fn file_name(source: &Source) -> &str {
    source.name.rsplit('/').next().unwrap_or_default()
}

fn list(items: impl Iterator<Item = Value>) -> Value {
    items.collect::<Vec<_>>().into()
}

/// The title goes above the underlined source, where a narrow screen can wrap it.
fn reason(source: &Source, reason: &Diagnostic) -> Value {
    let text = render(source, reason, false);
    let underlined = text.split_once('\n').map_or("", |(_, rest)| rest.trim_end());
    context! { title => reason.title.as_str(), source => underlined }
}

/// A function that makes the row of any of these bounds.
fn rows<'a>(
    program: &'a Program,
    bounds: &'a Bounds,
) -> impl Fn(&str, Option<&Poly>) -> Value + 'a {
    let (degree, readable) = (bounds.degrees(), bounds.readable(program));
    move |name, bound| {
        let (shown, order) = bound.map(&readable).unzip();
        context! { name, bound => shown, order => order.flatten(), degree => bound.map(|bound| degree(bound).to_string()) }
    }
}

fn time(program: &Program, Timing { time, verdict, with_sizes, .. }: &Timing) -> Value {
    let row = rows(program, time.parts());
    let shared = list(time.parts().shared.iter().map(|(name, part)| row(name, Some(part))));
    context! { verdict => verdict.name(), with_sizes => *with_sizes, row => row("time", time.bound()), shared }
}

/// What each loop and each method adds to the time itself. Those of the highest degree are the hot spots.
fn shares(program: &Program, time: &Time) -> Vec<Remark> {
    let (degree, readable) = (time.parts().degrees(), time.parts().readable(program));
    let degrees = || time.shares.iter().map(|it| degree(&it.1));
    let highest = degrees().max().filter(|most| degrees().any(|other| other < *most));
    let remark = |(span, share): &(Span, Poly)| {
        let hot = if Some(degree(share)) == highest { " (hot spot)" } else { "" };
        Remark {
            span: *span,
            name: "time".to_owned(),
            text: format!("time ≤ {}{hot}", readable(share).0),
        }
    };
    time.shares.iter().map(remark).collect()
}

fn bounds(&Findings { program, answer, attributes, .. }: &Findings) -> Value {
    let (bounds, row) = (&answer.bounds, rows(program, &answer.bounds));
    let attributes =
        attributes.iter().map(|&x| (program.main.variable(x), &bounds.attributes[x.0 as usize]));
    context! {
        attributes => list(attributes.map(|(x, bound)| row(&x.name, bound.as_ref()))),
        peak => row("peak", bounds.peak.as_ref()),
        shared => list(bounds.shared.iter().map(|(name, part)| row(name, Some(part)))),
    }
}

fn remark(source: &Source, remark: &Remark) -> Value {
    context! {
        line => source.line(remark.span.start),
        number => source.line_in_file(remark.span.start),
        name => remark.name.as_str(),
        text => remark.text.as_str(),
    }
}

fn lines(source: &Source, remarks: &[Remark]) -> Value {
    let mut lines: Vec<_> = source.text.lines().map(|text| (text, vec![])).collect();
    for it in remarks {
        lines[source.line(it.span.start) as usize - 1].1.push(remark(source, it));
    }
    let lines = lines.into_iter().zip(source.numbers());
    list(lines.map(|((text, remarks), number)| context! { text, remarks, number }))
}
